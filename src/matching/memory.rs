//! The captures that an automaton can afford to remember: short ones over few characters, such as
//! the quote that opened a string, and those that only a condition reads.

use super::Numbering;
use super::program::{Capture, CaptureId, Instruction, Program, Read, ReadKind};
use crate::ids::{Id, define_id};
use crate::syntax::{Flags, Pattern};

const MOST_CAPTURES: usize = 6;
/// A text is remembered if it fits one of these: its greatest length, and its different characters.
const SHORT_TEXTS: [(u32, u32); 3] = [(1, 40), (4, 8), (8, 2)];

define_id! {
    /// One state of the remembered captures.
    pub(super) MemoryId
}

impl MemoryId {
    /// No capture is open or set.
    pub(super) const BLANK: Self = Self(0);
}

/// What is known of a capture's value.
pub(super) enum Recall {
    Unknown,
    Unset,
    /// Empty if no backreference reads the capture.
    Text(Vec<u32>),
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Slot {
    /// The text so far, while the group is open.
    open: Option<Vec<u32>>,
    text: Option<Vec<u32>>,
}

struct Remembered {
    capture: CaptureId,
    /// A backreference reads it. Otherwise it only matters whether it is set.
    has_text: bool,
}

/// The states of the remembered captures that have been met so far.
pub(super) struct Memories {
    remembered: Vec<Remembered>,
    /// Each has a slot for each remembered capture.
    states: Numbering<Vec<Slot>>,
}

impl Memories {
    pub(super) fn new(pattern: &Pattern, program: &Program) -> Self {
        let has_calls = program.has_calls();
        let remembered: Vec<_> = CaptureId::below(program.captures.len())
            .filter(|&capture| !has_calls && is_affordable(pattern, &program.captures[capture]))
            .map(|capture| Remembered {
                capture,
                has_text: !program.captures[capture].backreferences.is_empty(),
            })
            .take(MOST_CAPTURES)
            .collect();
        let blank = vec![Slot::default(); remembered.len()];
        Self { remembered, states: Numbering::from_iter([blank]) }
    }

    fn number(&mut self, state: Vec<Slot>) -> MemoryId {
        MemoryId::from_index(self.states.insert_full(state).0)
    }

    pub(super) fn recall(&self, memory: MemoryId, capture: CaptureId) -> Recall {
        match self.remembered.iter().position(|one| one.capture == capture) {
            Some(slot) => {
                self.states[memory.index()][slot].text.clone().map_or(Recall::Unset, Recall::Text)
            }
            None => Recall::Unknown,
        }
    }

    /// The memory after an instruction that writes registers.
    pub(super) fn after(&mut self, memory: MemoryId, instruction: &Instruction) -> MemoryId {
        if self.remembered.is_empty() {
            return memory;
        }
        let mut state = self.states[memory.index()].clone();
        for (slot, &Remembered { capture, has_text }) in state.iter_mut().zip(&self.remembered) {
            match *instruction {
                Instruction::Open(opened, _) if opened == capture && has_text => {
                    slot.open = Some(Vec::new())
                }
                Instruction::Close(closed, _) if closed == capture => {
                    slot.text = Some(slot.open.take().unwrap_or_default());
                }
                Instruction::Unset(ref unset, _) if unset.contains(&capture) => {
                    *slot = Slot::default()
                }
                _ => {}
            }
        }
        self.number(state)
    }

    /// Whether the character that `read` takes becomes part of a remembered text.
    pub(super) fn records(&self, memory: MemoryId, read: Read) -> bool {
        read.kind == ReadKind::Match
            && !self.remembered.is_empty()
            && self.states[memory.index()].iter().any(|slot| slot.open.is_some())
    }

    pub(super) fn after_reading(&mut self, memory: MemoryId, character: u32) -> MemoryId {
        let mut state = self.states[memory.index()].clone();
        state
            .iter_mut()
            .filter_map(|slot| slot.open.as_mut())
            .for_each(|text| text.push(character));
        self.number(state)
    }
}

fn is_affordable(pattern: &Pattern, capture: &Capture) -> bool {
    let ranges = capture.characters.ranges();
    let is_uncased = |character| {
        let mut caseless =
            capture.backreferences.iter().filter(|flags| flags.has(Flags::IGNORE_CASE));
        caseless.all(|&flags| pattern.fold(character, flags).ranges() == [(character, character)])
    };
    let is_short = || {
        let count: u32 = ranges.iter().map(|&(first, last)| last - first + 1).sum();
        let fits = |&(length, most)| {
            capture.longest.is_some_and(|longest| longest <= length) && count <= most
        };
        SHORT_TEXTS.iter().any(fits)
            && ranges.iter().flat_map(|&(first, last)| first..=last).all(is_uncased)
    };
    capture.is_read && !capture.in_lookaround && (capture.backreferences.is_empty() || is_short())
}
