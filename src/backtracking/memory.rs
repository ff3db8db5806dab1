//! The captures that an automaton can afford to remember: short ones over few characters, such as
//! the quote that opened a string, and those that only a condition reads.

use rustc_hash::FxHashMap;

use super::program::{Capture, Op, Program, Reach, Read, capture_registers};
use crate::syntax::{Flags, Pattern};

const MOST_CAPTURES: usize = 6;
/// A text is remembered if it fits one of these: its greatest length, and its different characters.
const SHORT_TEXTS: [(u32, u32); 3] = [(1, 40), (4, 8), (8, 2)];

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

/// Numbers each state of the remembered captures. In state 0 none is open or set.
pub(super) struct Memories {
    /// The capture of each slot, and whether its text matters.
    kept: Vec<(u32, bool)>,
    states: Vec<Vec<Slot>>,
    numbers: FxHashMap<Vec<Slot>, u32>,
}

impl Memories {
    pub(super) fn new(pattern: &Pattern, program: &Program) -> Self {
        let has_calls = program.ops.iter().any(|op| matches!(op, Op::Call { .. }));
        let captures = (0..).zip(&program.captures).filter(|_| !has_calls);
        let kept: Vec<_> = captures
            .filter(|(_, capture)| is_affordable(pattern, capture))
            .map(|(index, capture)| (index, capture.backreferences > 0))
            .take(MOST_CAPTURES)
            .collect();
        let blank = vec![Slot::default(); kept.len()];
        let mut memories = Self { kept, states: Vec::new(), numbers: FxHashMap::default() };
        memories.number(blank);
        memories
    }

    fn number(&mut self, state: Vec<Slot>) -> u32 {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() as u32 - 1
        })
    }

    pub(super) fn recall(&self, memory: u32, capture: u32) -> Recall {
        match self.kept.iter().position(|kept| kept.0 == capture) {
            Some(slot) => {
                self.states[memory as usize][slot].text.clone().map_or(Recall::Unset, Recall::Text)
            }
            None => Recall::Unknown,
        }
    }

    /// The memory after an instruction that writes registers.
    pub(super) fn after(&mut self, memory: u32, op: &Op) -> u32 {
        if self.kept.is_empty() {
            return memory;
        }
        let mut state = self.states[memory as usize].clone();
        for (slot, &(capture, has_text)) in state.iter_mut().zip(&self.kept) {
            match *op {
                Op::Open(opened, _) if opened == capture && has_text => {
                    slot.open = Some(Vec::new())
                }
                Op::Close(closed, _) if closed == capture => {
                    slot.text = Some(slot.open.take().unwrap_or_default());
                }
                Op::Clear(ref cleared, _)
                    if cleared.contains(&capture_registers(capture).start) =>
                {
                    *slot = Slot::default();
                }
                _ => {}
            }
        }
        self.number(state)
    }

    /// Whether the character that `read` takes becomes part of a remembered text.
    pub(super) fn records(&self, memory: u32, read: Read) -> bool {
        read.reach == Reach::Whole
            && self.states[memory as usize].iter().any(|slot| slot.open.is_some())
    }

    pub(super) fn after_reading(&mut self, memory: u32, character: u32) -> u32 {
        let mut state = self.states[memory as usize].clone();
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
        let flags = pattern.flags.with(Flags::ASCII, false) | Flags::IGNORE_CASE;
        pattern.fold(character, flags).ranges() == [(character, character)]
    };
    let is_short = || {
        let count: u32 = ranges.iter().map(|&(first, last)| last - first + 1).sum();
        let fits = |&(length, most)| {
            capture.longest.is_some_and(|longest| longest <= length) && count <= most
        };
        SHORT_TEXTS.iter().any(fits)
            && (!capture.ignores_case || ranges.iter().flat_map(|&(a, b)| a..=b).all(is_uncased))
    };
    !capture.in_lookaround && (capture.backreferences == 0 || is_short())
}
