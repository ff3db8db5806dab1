//! Runs two programs side by side on all texts at once.
//!
//! Each keeps its live threads in the order a backtracking engine would try them. A thread that
//! matches ends all after it, and the last match stands. So the two return the same on every text
//! if they always match at the same steps. For groups, each pair of threads also carries the slots
//! in which they may differ.

use rustc_hash::FxHashSet;

use super::program::{Instruction, Program};
use crate::automata::Classes;
use crate::budget::{Budget, Budgeted, Exhausted};

/// Caps memory when the budget is only a deadline.
const MAX_WORDS: usize = 1 << 24;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// For each side, where each thread is and which of its slots are unset.
    threads: [Vec<(u32, u64)>; 2],
    /// Row by row, for each thread of the first side against each of the second.
    differing: Vec<u64>,
}

/// A thread on its way through one position.
#[derive(Clone, Copy)]
struct Thread {
    at: u32,
    parent: usize,
    /// How many of the iterations around it began at this position.
    fresh: u32,
    marked: u64,
    cleared: u64,
}

/// The next class, or `None` at the end, and the tests guessed so far.
#[derive(Clone, Copy)]
struct Situation {
    class: Option<u32>,
    guessed: u64,
    holding: u64,
}

#[derive(Default)]
struct Step {
    advanced: Vec<Thread>,
    matched: Option<Thread>,
}

/// Whether the programs that start at `starts` always return the same end and the same slots.
pub(super) fn agree(program: &Program, starts: [u32; 2], budget: &Budget) -> Budgeted<bool> {
    let classes = Classes::of(&program.labels, budget)?;
    let mut runner = Runner {
        program,
        classes: &classes,
        visited: vec![(0, 0); program.instructions.len()],
        round: 0,
        stack: Vec::new(),
        budget,
    };
    let tracks_slots = program.has_groups();
    let threads = starts.map(|start| vec![(start, if tracks_slots { u64::MAX } else { 0 })]);
    let mut pending = vec![State { threads, differing: vec![0; usize::from(tracks_slots)] }];
    let (mut seen, mut words) = (FxHashSet::default(), 0);
    let mut steps = [Step::default(), Step::default()];
    let mut situations = Vec::new();
    while let Some(state) = pending.pop() {
        let next_classes = (0..classes.letters.len() as u32).map(Some).chain([None]);
        situations.extend(next_classes.map(|class| Situation { class, guessed: 0, holding: 0 }));
        'situations: while let Some(situation) = situations.pop() {
            for (threads, step) in state.threads.iter().zip(&mut steps) {
                if let Some(test) = runner.run(threads, situation, step)? {
                    let guessed = situation.guessed | test;
                    let guesses = [situation.holding, situation.holding | test];
                    situations.extend(guesses.map(|holding| Situation {
                        guessed,
                        holding,
                        ..situation
                    }));
                    continue 'situations;
                }
            }
            match (steps[0].matched, steps[1].matched) {
                (None, None) => {}
                (Some(ours), Some(theirs))
                    if !tracks_slots || state.differences(ours, theirs) == 0 => {}
                _ => return Ok(false),
            }
            if steps.iter().all(|step| step.advanced.is_empty()) {
                continue;
            }
            let next = state.after(&steps, tracks_slots);
            let size =
                20 + 2 * (next.threads[0].len() + next.threads[1].len() + next.differing.len());
            budget.charge(size)?;
            if !seen.contains(&next) {
                words += size;
                if words > MAX_WORDS {
                    return Err(Exhausted);
                }
                seen.insert(next.clone());
                pending.push(next);
            }
        }
    }
    Ok(true)
}

impl State {
    fn unset(&self, side: usize, thread: Thread) -> u64 {
        (self.threads[side][thread.parent].1 | thread.cleared) & !thread.marked
    }

    fn differences(&self, ours: Thread, theirs: Thread) -> u64 {
        let before = self.differing[ours.parent * self.threads[1].len() + theirs.parent];
        let touched = ours.marked | ours.cleared | theirs.marked | theirs.cleared;
        let equal = (ours.marked & theirs.marked) | (self.unset(0, ours) & self.unset(1, theirs));
        (before | touched) & !equal
    }

    fn after(&self, steps: &[Step; 2], tracks_slots: bool) -> Self {
        let threads = [0, 1].map(|side| {
            steps[side]
                .advanced
                .iter()
                .map(|&thread| (thread.at, self.unset(side, thread)))
                .collect()
        });
        let rows = steps[0].advanced.iter().filter(|_| tracks_slots);
        let pairs =
            rows.flat_map(|&ours| steps[1].advanced.iter().map(move |&theirs| (ours, theirs)));
        Self {
            threads,
            differing: pairs.map(|(ours, theirs)| self.differences(ours, theirs)).collect(),
        }
    }
}

struct Runner<'a> {
    program: &'a Program<'a>,
    classes: &'a Classes,
    /// For each instruction, the last round that reached it and with which values of `fresh`.
    visited: Vec<(u64, u64)>,
    round: u64,
    stack: Vec<Thread>,
    budget: &'a Budget,
}

impl Runner<'_> {
    /// Takes `threads` through one position, or returns the bit of a test that needs a guess.
    fn run(
        &mut self,
        threads: &[(u32, u64)],
        situation: Situation,
        step: &mut Step,
    ) -> Budgeted<Option<u64>> {
        self.round += 1;
        step.advanced.clear();
        step.matched = None;
        self.stack.clear();
        let start = |(parent, &(at, _))| Thread { at, parent, fresh: 0, marked: 0, cleared: 0 };
        self.stack.extend(threads.iter().enumerate().rev().map(start));
        let reads = |label: u32| {
            situation
                .class
                .is_some_and(|class| self.classes.of_label[label as usize].contains(class))
        };
        while let Some(thread) = self.stack.pop() {
            self.budget.charge(3)?;
            let instruction = &self.program.instructions[thread.at as usize];
            // Reading ends every iteration's freshness, so only the first arrival counts.
            let fresh = if matches!(instruction, Instruction::Read(..)) { 0 } else { thread.fresh };
            let bit = 1u64.checked_shl(fresh).ok_or(Exhausted)?;
            let visited = &mut self.visited[thread.at as usize];
            let earlier = if visited.0 == self.round { visited.1 } else { 0 };
            *visited = (self.round, earlier | bit);
            if earlier & bit != 0 {
                continue;
            }
            let to = |at: u32| Thread { at, ..thread };
            match *instruction {
                Instruction::Match => {
                    step.matched = Some(thread);
                    break;
                }
                Instruction::Read(label, next) => {
                    step.advanced.extend(reads(label).then(|| to(next)))
                }
                Instruction::Choose(ref choices) => {
                    self.stack.extend(choices.iter().rev().map(|&at| to(at)))
                }
                Instruction::Mark(slots, at) => {
                    self.stack.push(Thread { marked: thread.marked | slots, ..to(at) });
                }
                Instruction::Clear(slots, at) => {
                    let (marked, cleared) = (thread.marked & !slots, thread.cleared | slots);
                    self.stack.push(Thread { marked, cleared, ..to(at) });
                }
                Instruction::Enter(at) => self.stack.push(Thread { fresh: fresh + 1, ..to(at) }),
                Instruction::Leave { consumed, .. } if fresh == 0 => self.stack.push(to(consumed)),
                Instruction::Leave { empty, .. } => {
                    self.stack.extend(empty.map(|at| Thread { fresh: fresh - 1, ..to(at) }));
                }
                Instruction::Test(number, next) => {
                    let (test, bit) = (&self.program.tests[number as usize], 1 << number);
                    let known = match situation.class {
                        None => test.at_end,
                        Some(_) if reads(test.sure) => Some(true),
                        Some(_) => (!reads(test.possible)).then_some(false),
                    };
                    if known.is_none() && situation.guessed & bit == 0 {
                        return Ok(Some(bit));
                    }
                    let holds = known.unwrap_or(situation.holding & bit != 0);
                    self.stack.extend((holds != test.negated).then(|| to(next)));
                }
            }
        }
        Ok(None)
    }
}
