//! Runs two programs side by side on all texts at once.
//!
//! Each keeps its live threads in the order a backtracking engine would try them. A thread that
//! matches ends all after it, and the last match stands. So the two return the same on every text
//! if they always match at the same steps. Two threads that come to one instruction at one position
//! have the same future, so only the first is kept, and there are finitely many states to visit.
//!
//! For groups, each pair of threads also carries the *slots* in which they may differ. A group has
//! two slots, for its start and its end. A slot becomes equal when both threads write it at the
//! same position, or both unset it, and none may differ at a match.
//!
//! For example, after an `a`, `a|ab` has matched and dropped its second thread, while `ab|a` has
//! matched and kept its first. On a `b` only the second side matches again, so the orders differ.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::opaque::PositionTests;
use crate::automata::Classes;
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted, cost};
use crate::ids::{Id, IdVec};
use crate::matching::{CaptureId, ExprProgram, Instruction, InstructionId, ModelError, SetId};

/// Caps memory when the budget is only a deadline.
const MAX_WORDS: usize = 1 << 24;
/// The steps that it costs to take a thread through one instruction.
const INSTRUCTION_COST: usize = 3;
/// Their slots fill one word.
const MOST_GROUPS: usize = 32;

/// A set of slots.
type Slots = u64;

fn start_slot(capture: CaptureId) -> Slots {
    1 << (2 * capture.index())
}

fn all_slots(captures: &Range<CaptureId>) -> Slots {
    let each = (captures.start.index()..captures.end.index()).map(CaptureId::from_index);
    each.map(|capture| 0b11 * start_slot(capture)).sum()
}

/// A state of the product automaton.
#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// The threads of each side.
    threads: [Vec<WaitingThread>; 2],
    /// Row by row, for each thread of the first side against each of the second.
    differing: Vec<Slots>,
}

/// A thread between two positions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct WaitingThread {
    at: InstructionId,
    unset: Slots,
}

/// A thread on its way through one position.
#[derive(Clone, Copy)]
struct Thread {
    at: InstructionId,
    /// The index of the waiting thread that it came from.
    parent: usize,
    /// How many of the rounds around it began at this position.
    fresh: u32,
    written: Slots,
    cleared: Slots,
}

/// What both sides see at one position.
#[derive(Clone, Copy)]
struct Input {
    /// The class of the next letter, or `None` at the end of the text.
    class: Option<u32>,
    /// The tests that have been guessed so far, and those of them that hold.
    guessed: u64,
    holding: u64,
}

/// What became of one side's threads at one position.
#[derive(Default)]
struct Step {
    advanced: Vec<Thread>,
    matched: Option<Thread>,
}

/// Whether the programs that start at `starts` always return the same end and the same slots.
pub(super) fn agree(
    program: &ExprProgram,
    tests: &PositionTests,
    starts: [InstructionId; 2],
    budget: &Budget,
) -> Result<bool, ModelError> {
    if program.groups.len() > MOST_GROUPS {
        return Err(ModelError::Unmodelled);
    }
    let classes = Classes::of(&program.sets.iter().cloned().collect::<Vec<Bits>>(), budget)?;
    let mut runner = Runner {
        instructions: program.instructions(),
        tests,
        classes: &classes,
        visits: IdVec::filled(Visits::default(), program.instructions().len()),
        run_count: 0,
        stack: Vec::new(),
        budget,
    };
    let tracks_slots = !program.groups.is_empty();
    let unset = if tracks_slots { Slots::MAX } else { 0 };
    let threads = starts.map(|at| vec![WaitingThread { at, unset }]);
    let mut pending = vec![State { threads, differing: vec![0; usize::from(tracks_slots)] }];
    let (mut seen, mut words) = (FxHashSet::default(), 0);
    let mut steps = [Step::default(), Step::default()];
    let mut inputs = Vec::new();
    while let Some(state) = pending.pop() {
        let next_classes = (0..classes.letters.len() as u32).map(Some).chain([None]);
        inputs.extend(next_classes.map(|class| Input { class, guessed: 0, holding: 0 }));
        'inputs: while let Some(input) = inputs.pop() {
            for (threads, step) in state.threads.iter().zip(&mut steps) {
                if let Some(test) = runner.run(threads, input, step)? {
                    let guessed = input.guessed | test;
                    let guesses = [input.holding, input.holding | test];
                    inputs.extend(guesses.map(|holding| Input { guessed, holding, ..input }));
                    continue 'inputs;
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
            let entries = next.threads[0].len() + next.threads[1].len() + next.differing.len();
            let size = cost::LOOKUP + cost::ARC * entries;
            budget.charge(size)?;
            if !seen.contains(&next) {
                words += size;
                if words > MAX_WORDS {
                    return Err(ModelError::Exhausted);
                }
                seen.insert(next.clone());
                pending.push(next);
            }
        }
    }
    Ok(true)
}

impl State {
    fn unset(&self, side: usize, thread: Thread) -> Slots {
        (self.threads[side][thread.parent].unset | thread.cleared) & !thread.written
    }

    fn differences(&self, ours: Thread, theirs: Thread) -> Slots {
        let before = self.differing[ours.parent * self.threads[1].len() + theirs.parent];
        let touched = ours.written | ours.cleared | theirs.written | theirs.cleared;
        let equal = (ours.written & theirs.written) | (self.unset(0, ours) & self.unset(1, theirs));
        (before | touched) & !equal
    }

    fn after(&self, steps: &[Step; 2], tracks_slots: bool) -> Self {
        let threads = [0, 1].map(|side| {
            let wait =
                |&thread: &Thread| WaitingThread { at: thread.at, unset: self.unset(side, thread) };
            steps[side].advanced.iter().map(wait).collect()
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

/// The threads that came to one instruction in the last run that reached it.
#[derive(Clone, Copy, Default)]
struct Visits {
    run: u64,
    /// A bit for each value of [`Thread::fresh`].
    fresh: u64,
}

struct Runner<'a> {
    instructions: &'a IdVec<InstructionId, Instruction>,
    tests: &'a PositionTests,
    classes: &'a Classes,
    visits: IdVec<InstructionId, Visits>,
    run_count: u64,
    stack: Vec<Thread>,
    budget: &'a Budget,
}

impl Runner<'_> {
    /// Takes `threads` through one position, or returns the bit of a test that needs a guess.
    fn run(
        &mut self,
        threads: &[WaitingThread],
        input: Input,
        step: &mut Step,
    ) -> Budgeted<Option<u64>> {
        self.run_count += 1;
        step.advanced.clear();
        step.matched = None;
        self.stack.clear();
        let start = |(parent, &WaitingThread { at, .. })| Thread {
            at,
            parent,
            fresh: 0,
            written: 0,
            cleared: 0,
        };
        self.stack.extend(threads.iter().enumerate().rev().map(start));
        let reads = |set: SetId| {
            input.class.is_some_and(|class| self.classes.of_label[set.index()].contains(class))
        };
        while let Some(thread) = self.stack.pop() {
            let instruction = &self.instructions[thread.at];
            // A chain of splits is one alternation. Its last split and its branches pay for it.
            if !matches!(*instruction, Instruction::Split(_, second)
                if matches!(self.instructions[second], Instruction::Split(..)))
            {
                self.budget.charge(INSTRUCTION_COST)?;
            }
            // Reading ends every round's freshness, so only the first arrival counts.
            let fresh = if matches!(instruction, Instruction::Read(..)) { 0 } else { thread.fresh };
            let bit = 1u64.checked_shl(fresh).ok_or(Exhausted)?;
            let visits = &mut self.visits[thread.at];
            let earlier = if visits.run == self.run_count { visits.fresh } else { 0 };
            *visits = Visits { run: self.run_count, fresh: earlier | bit };
            if earlier & bit != 0 {
                continue;
            }
            let to = |at| Thread { at, ..thread };
            let writing = |slot: Slots, at| Thread { written: thread.written | slot, ..to(at) };
            let next = match *instruction {
                Instruction::Matched => {
                    step.matched = Some(thread);
                    break;
                }
                Instruction::Read(read, next) => {
                    if reads(read.set) {
                        step.advanced.push(to(next));
                    }
                    continue;
                }
                Instruction::Split(first, second) => {
                    self.stack.push(to(second));
                    to(first)
                }
                Instruction::Open(capture, at) => writing(start_slot(capture), at),
                Instruction::Close(capture, at) => writing(start_slot(capture) << 1, at),
                Instruction::Unset(ref captures, at) => {
                    let slots = all_slots(captures);
                    Thread {
                        written: thread.written & !slots,
                        cleared: thread.cleared | slots,
                        ..to(at)
                    }
                }
                Instruction::BeginRound(at) => Thread { fresh: fresh + 1, ..to(at) },
                Instruction::EndRound { consumed, .. } if fresh == 0 => to(consumed),
                Instruction::EndRound { empty, .. } => Thread { fresh: fresh - 1, ..to(empty) },
                Instruction::Opaque(id, next) => {
                    let (test, bit) = (&self.tests.0[id], 1 << id.index());
                    let known = match input.class {
                        None => test.at_end,
                        Some(_) if reads(test.sure) => Some(true),
                        Some(_) => (!reads(test.possible)).then_some(false),
                    };
                    if known.is_none() && input.guessed & bit == 0 {
                        return Ok(Some(bit));
                    }
                    if known.unwrap_or(input.holding & bit != 0) == test.negated {
                        continue;
                    }
                    to(next)
                }
                Instruction::Fail => continue,
                // The program of an expression has no other instruction. If it did, that is no
                // proof.
                _ => return Err(Exhausted),
            };
            self.stack.push(next);
        }
        Ok(None)
    }
}
