//! The reference matcher: it runs a program on one text, and counts its steps.
//!
//! It is a plain backtracking engine with one addition. What happens after a choice depends only on
//! the thread and its registers, so a choice that has failed once will fail again at the same cost.
//! The matcher remembers that cost, and adds it when it meets the choice again. So it gives the
//! count of a plain engine without doing the work, even where that would take years.
//!
//! For example, `(?:a|a)*b` on forty `a` has 2⁴⁰ paths. After the first branch has failed at some
//! position, the second comes to a choice that is already known, so each position is run only once.

use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Numbering;
use super::program::{
    CaptureId, CaptureRegisters, Instruction, InstructionId, Program, RegisterId,
};
use crate::budget::{Budget, Budgeted, Exhausted, cost};
use crate::ids::{Id, IdVec};
use crate::syntax::{Flags, Pattern};

/// Counting stops here.
pub(crate) const MOST_STEPS: f64 = 1e60;
const MOST_FRAMES: usize = 1 << 20;
/// What one instruction costs the budget, and what a call adds to that.
const INSTRUCTION_COST: usize = 3;
const CALL_COST: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Run {
    /// Where the match ended, if there was one.
    pub(crate) end: Option<usize>,
    pub(crate) steps: f64,
}

/// Runs `program` on `text` from the position `from`.
pub(crate) fn run(
    pattern: &Pattern,
    program: &Program,
    text: &[u32],
    from: usize,
    budget: &Budget,
) -> Budgeted<Run> {
    Matcher::new(pattern, program, text, budget)?.run(from)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    instruction: InstructionId,
    at: u32,
    fresh: u32,
}

impl Thread {
    fn to(self, instruction: InstructionId) -> Self {
        Self { instruction, ..self }
    }
}

#[derive(Clone, Copy)]
enum Frame {
    Retry(Thread),
    Restore {
        register: RegisterId,
        value: u32,
    },
    /// Popped when both ways of a choice have failed.
    Choice {
        thread: Thread,
        steps_before: f64,
    },
    /// Holds the thread that goes on if the body fails, and where it goes instead if not.
    Look {
        no: Thread,
        yes: InstructionId,
    },
    Atomic,
}

/// Where an open call returns to, and the registers that it then restores.
#[derive(Clone, PartialEq, Eq, Hash)]
struct OpenCall {
    next: InstructionId,
    registers: Vec<u32>,
}

pub(super) struct Matcher<'a> {
    pattern: &'a Pattern,
    program: &'a Program,
    text: &'a [u32],
    budget: &'a Budget,
    registers: IdVec<RegisterId, u32>,
    /// A 64-bit hash of the registers, kept up to date as they change.
    fingerprint: u64,
    frames: Vec<Frame>,
    /// The steps that each failed choice took, by its thread and the fingerprint.
    failures: FxHashMap<(Thread, u64), f64>,
    /// [`RegisterId::CALL`] holds an index here, plus one.
    calls: Numbering<OpenCall>,
    steps: f64,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(
        pattern: &'a Pattern,
        program: &'a Program,
        text: &'a [u32],
        budget: &'a Budget,
    ) -> Budgeted<Self> {
        budget.charge(cost::SETUP + text.len() + program.register_count)?;
        Ok(Self {
            pattern,
            program,
            text,
            budget,
            registers: IdVec::filled(0, program.register_count),
            fingerprint: 0,
            frames: Vec::with_capacity(4 * text.len()),
            failures: FxHashMap::with_capacity_and_hasher(2 * text.len(), FxBuildHasher),
            calls: Numbering::default(),
            steps: 0.0,
        })
    }

    pub(super) fn run(&mut self, from: usize) -> Budgeted<Run> {
        let mut thread =
            Some(Thread { instruction: self.program.start, at: from as u32, fresh: 0 });
        while let Some(current) = thread.filter(|_| self.steps < MOST_STEPS) {
            if current.instruction == InstructionId::MATCHED {
                return Ok(Run { end: Some(current.at as usize), steps: self.steps });
            }
            thread = self.step(current)?.or_else(|| self.backtrack());
        }
        Ok(Run { end: None, steps: self.steps })
    }

    /// Every position at which a match from `from` can end, in ascending order.
    pub(super) fn ends(&mut self, from: usize) -> Budgeted<Vec<usize>> {
        let mut thread =
            Some(Thread { instruction: self.program.start, at: from as u32, fresh: 0 });
        let mut ends = Vec::new();
        while let Some(current) = thread {
            if current.instruction == InstructionId::MATCHED {
                ends.push(current.at as usize);
            }
            thread = self.step(current)?.or_else(|| self.backtrack());
        }
        ends.sort_unstable();
        ends.dedup();
        Ok(ends)
    }

    /// Where the text of `capture` is, if it is set.
    pub(super) fn span(&self, capture: CaptureId) -> Option<Range<usize>> {
        let CaptureRegisters { start, end, .. } = capture.registers();
        let position = |register| (self.get(register) as usize).checked_sub(1);
        Some(position(start)?..position(end)?)
    }

    /// The thread after one instruction, or `None` if it failed.
    fn step(&mut self, thread: Thread) -> Budgeted<Option<Thread>> {
        self.budget.charge(INSTRUCTION_COST)?;
        if self.frames.len() > MOST_FRAMES {
            return Err(Exhausted);
        }
        self.steps += 1.0;
        let next = match self.program.instructions[thread.instruction] {
            Instruction::Fail | Instruction::Matched | Instruction::Opaque(..) => return Ok(None),
            Instruction::Read(read, instruction) => {
                let at = if read.backward { thread.at.wrapping_sub(1) } else { thread.at + 1 };
                let character = self.text.get(if read.backward { at } else { thread.at } as usize);
                let set = &self.program.sets[read.set];
                let fits = character.is_some_and(|&character| set.contains(character));
                return Ok(fits.then_some(Thread { instruction, at, fresh: 0 }));
            }
            Instruction::Split(first, second) => return self.choose(thread, first, second),
            Instruction::Look { body, yes, no, .. } => {
                self.frames.push(Frame::Look { no: thread.to(no), yes });
                return Ok(Some(Thread { instruction: body, fresh: 0, ..thread }));
            }
            Instruction::LookEnd => {
                let Some(Frame::Look { no, yes }) = self.cut()? else { return Ok(None) };
                return Ok(Some(no.to(yes)));
            }
            Instruction::Atomic(next) => {
                self.frames.push(Frame::Atomic);
                next
            }
            Instruction::Commit(next) => self.cut().map(|_| next)?,
            Instruction::BeginRound(instruction) => {
                return Ok(Some(Thread { instruction, fresh: thread.fresh + 1, ..thread }));
            }
            Instruction::EndRound { consumed, .. } if thread.fresh == 0 => consumed,
            Instruction::EndRound { empty, .. } => {
                return Ok(Some(Thread { instruction: empty, fresh: thread.fresh - 1, ..thread }));
            }
            Instruction::Count { counter, min, max, lazy, body, exit, .. } => {
                match self.get(counter) {
                    count if count < min => body,
                    count if Some(count) == max => exit,
                    _ if lazy => return self.choose(thread, exit, body),
                    _ => return self.choose(thread, body, exit),
                }
            }
            Instruction::Increment { counter, cap, next } => {
                self.set(counter, cap.min(self.get(counter).saturating_add(1)));
                next
            }
            Instruction::AfterEmptyRound { counter, unchecked, again, otherwise, .. } => {
                if self.get(counter) <= unchecked { again } else { otherwise }
            }
            Instruction::ResetCounter(counter, next) => {
                self.clear(counter.index()..counter.index() + 1).map(|()| next)?
            }
            Instruction::Unset(Range { start, end }, next) => {
                self.clear(start.registers().entry.index()..end.registers().entry.index())?;
                next
            }
            Instruction::Open(capture, next) => {
                self.set(capture.registers().entry, thread.at + 1);
                next
            }
            Instruction::Close(capture, next) => {
                let CaptureRegisters { entry, start, end } = capture.registers();
                // In a lookbehind, a group is entered at its end.
                let (entered, left) = (self.get(entry), thread.at + 1);
                self.set(entry, 0);
                self.set(start, entered.min(left));
                self.set(end, entered.max(left));
                next
            }
            Instruction::Backreference { capture, flags, read, next } => {
                return self.repeat_capture(thread.to(next), capture, flags, read.backward);
            }
            Instruction::IfSet { capture, yes, .. } if self.span(capture).is_some() => yes,
            Instruction::IfSet { no, .. } => no,
            Instruction::Call { body, next, .. } => self.call(next).map(|()| body)?,
            Instruction::Return { .. } => {
                let open = self.calls[self.get(RegisterId::CALL) as usize - 1].clone();
                self.budget.charge(cost::LOOKUP + open.registers.len())?;
                for (register, value) in RegisterId::below(open.registers.len()).zip(open.registers)
                {
                    self.set(register, value);
                }
                open.next
            }
        };
        Ok(Some(thread.to(next)))
    }

    fn choose(
        &mut self,
        thread: Thread,
        first: InstructionId,
        second: InstructionId,
    ) -> Budgeted<Option<Thread>> {
        self.budget.charge(cost::LOOKUP)?;
        if let Some(steps) = self.failures.get(&(thread, self.fingerprint)) {
            self.steps += steps;
            return Ok(None);
        }
        self.frames.push(Frame::Choice { thread, steps_before: self.steps });
        self.frames.push(Frame::Retry(thread.to(second)));
        Ok(Some(thread.to(first)))
    }

    fn backtrack(&mut self) -> Option<Thread> {
        loop {
            match self.frames.pop()? {
                Frame::Retry(thread) | Frame::Look { no: thread, .. } => return Some(thread),
                Frame::Restore { register, value } => self.write(register, value),
                Frame::Choice { thread, steps_before } => {
                    self.failures.insert((thread, self.fingerprint), self.steps - steps_before);
                }
                Frame::Atomic => {}
            }
        }
    }

    /// Drops the innermost open lookaround or atomic group, with the choices made inside it.
    fn cut(&mut self) -> Budgeted<Option<Frame>> {
        let is_mark = |frame: &Frame| matches!(frame, Frame::Look { .. } | Frame::Atomic);
        let Some(depth) = self.frames.iter().rposition(is_mark) else { return Ok(None) };
        self.budget.charge(self.frames.len() - depth)?;
        let (mark, mut kept) = (self.frames[depth], depth);
        for index in depth..self.frames.len() {
            if matches!(self.frames[index], Frame::Restore { .. }) {
                self.frames[kept] = self.frames[index];
                kept += 1;
            }
        }
        self.frames.truncate(kept);
        Ok(Some(mark))
    }

    fn call(&mut self, next: InstructionId) -> Budgeted<()> {
        self.budget.charge(CALL_COST + cost::PUSH * self.registers.len())?;
        let (index, _) =
            self.calls.insert_full(OpenCall { next, registers: self.registers.to_vec() });
        self.set(RegisterId::CALL, index as u32 + 1);
        Ok(())
    }

    fn clear(&mut self, registers: Range<usize>) -> Budgeted<()> {
        self.budget.charge(registers.len())?;
        registers.for_each(|register| self.set(RegisterId::from_index(register), 0));
        Ok(())
    }

    fn repeat_capture(
        &mut self,
        thread: Thread,
        capture: CaptureId,
        flags: Flags,
        backward: bool,
    ) -> Budgeted<Option<Thread>> {
        let captured = match self.span(capture).and_then(|span| self.text.get(span)) {
            None => return Ok(self.pattern.engine().unset_reference_matches.then_some(thread)),
            Some([]) => return Ok(Some(thread)),
            Some(captured) => captured,
        };
        let (at, length) = (thread.at as usize, captured.len());
        let end = if backward { at.wrapping_sub(length) } else { at + length };
        let Some(here) = self.text.get(if backward { end..at } else { at..end }) else {
            return Ok(None);
        };
        let ignores_case = flags.has(Flags::IGNORE_CASE);
        let is_same = |&(&a, &b): &(&u32, &u32)| {
            a == b || ignores_case && self.pattern.fold(a, flags).contains(b)
        };
        let same = captured.iter().zip(here).take_while(is_same).count();
        self.budget.charge(same + if ignores_case { cost::ALLOCATION } else { 0 })?;
        self.steps += same as f64;
        Ok((same == length).then_some(Thread { at: end as u32, fresh: 0, ..thread }))
    }

    fn get(&self, register: RegisterId) -> u32 {
        self.registers[register]
    }

    /// Changes a register until the matcher backtracks past this point.
    fn set(&mut self, register: RegisterId, value: u32) {
        if self.get(register) != value {
            self.frames.push(Frame::Restore { register, value: self.get(register) });
            self.write(register, value);
        }
    }

    fn write(&mut self, register: RegisterId, value: u32) {
        let old = std::mem::replace(&mut self.registers[register], value);
        self.fingerprint ^= scramble(register, old) ^ scramble(register, value);
    }
}

/// The finaliser of SplitMix64.
fn scramble(register: RegisterId, value: u32) -> u64 {
    let mut bits = (register.index() as u64) << 32 | u64::from(value);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}
