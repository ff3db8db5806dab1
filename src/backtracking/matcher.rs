//! A backtracking matcher that counts its steps.
//!
//! It remembers what each failed choice cost, and adds that when it meets the choice again. So it
//! gives the count of a plain engine without doing the work, even where that would take years.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::program::{CALL_REGISTER, Op, Pc, Program, capture_registers};
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::syntax::{Flags, Pattern};

/// Counting stops here.
pub(super) const COUNTLESS: f64 = 1e60;
const MOST_FRAMES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Run {
    /// Where the match ended, if there was one.
    pub(super) end: Option<usize>,
    pub(super) steps: f64,
}

/// Runs `program` on `text` from the position `from`.
pub(super) fn run(
    pattern: &Pattern,
    program: &Program,
    text: &[u32],
    from: usize,
    budget: &Budget,
) -> Budgeted<Run> {
    budget.charge(100 + text.len() + program.register_count as usize)?;
    let mut machine = Machine {
        pattern,
        program,
        text,
        budget,
        registers: vec![0; program.register_count as usize],
        fingerprint: 0,
        frames: Vec::with_capacity(4 * text.len()),
        failures: FxHashMap::with_capacity_and_hasher(2 * text.len(), FxBuildHasher),
        calls: Vec::new(),
        call_numbers: FxHashMap::default(),
        steps: 0.0,
    };
    let mut thread = Some(Thread { pc: program.start, at: from as u32, fresh: 0 });
    while let Some(current) = thread.filter(|_| machine.steps < COUNTLESS) {
        if matches!(program.ops[current.pc as usize], Op::Matched) {
            return Ok(Run { end: Some(current.at as usize), steps: machine.steps });
        }
        thread = machine.step(current)?.or_else(|| machine.backtrack());
    }
    Ok(Run { end: None, steps: machine.steps })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    pc: Pc,
    at: u32,
    fresh: u32,
}

impl Thread {
    fn to(self, pc: Pc) -> Self {
        Self { pc, ..self }
    }
}

#[derive(Clone, Copy)]
enum Frame {
    Retry(Thread),
    Restore {
        register: u32,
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
        yes: Pc,
    },
    Atomic,
}

/// Where an open call returns to, and the registers that it then restores.
type OpenCall = (Pc, Vec<u32>);

struct Machine<'a> {
    pattern: &'a Pattern,
    program: &'a Program,
    text: &'a [u32],
    budget: &'a Budget,
    registers: Vec<u32>,
    /// A 64-bit hash of the registers, kept up to date as they change.
    fingerprint: u64,
    frames: Vec<Frame>,
    failures: FxHashMap<(Thread, u64), f64>,
    calls: Vec<OpenCall>,
    call_numbers: FxHashMap<OpenCall, u32>,
    steps: f64,
}

impl Machine<'_> {
    /// The thread after one instruction, or `None` if it failed.
    fn step(&mut self, thread: Thread) -> Budgeted<Option<Thread>> {
        self.budget.charge(3)?;
        if self.frames.len() > MOST_FRAMES {
            return Err(Exhausted);
        }
        self.steps += 1.0;
        let next = match self.program.ops[thread.pc as usize] {
            Op::Fail | Op::Matched => return Ok(None),
            Op::Read(read, pc) => {
                let at = if read.backward { thread.at.wrapping_sub(1) } else { thread.at + 1 };
                let character = self.text.get(if read.backward { at } else { thread.at } as usize);
                let set = &self.program.sets[read.set as usize];
                let fits = character.is_some_and(|&character| set.contains(character));
                return Ok(fits.then_some(Thread { pc, at, fresh: 0 }));
            }
            Op::Split(first, second) => return self.choose(thread, first, second),
            Op::Look { body, yes, no, .. } => {
                self.frames.push(Frame::Look { no: thread.to(no), yes });
                return Ok(Some(Thread { pc: body, fresh: 0, ..thread }));
            }
            Op::LookEnd => {
                let Some(Frame::Look { no, yes }) = self.cut()? else { return Ok(None) };
                return Ok(Some(no.to(yes)));
            }
            Op::Atomic(next) => {
                self.frames.push(Frame::Atomic);
                next
            }
            Op::Commit(next) => self.cut().map(|_| next)?,
            Op::Begin(pc) => return Ok(Some(Thread { pc, fresh: thread.fresh + 1, ..thread })),
            Op::End { consumed, .. } if thread.fresh == 0 => consumed,
            Op::End { empty, .. } => {
                return Ok(Some(Thread { pc: empty, fresh: thread.fresh - 1, ..thread }));
            }
            Op::Count { register, min, max, lazy, body, exit, .. } => match self.get(register) {
                count if count < min => body,
                count if Some(count) == max => exit,
                _ if lazy => return self.choose(thread, exit, body),
                _ => return self.choose(thread, body, exit),
            },
            Op::Increment { register, cap, next } => {
                self.set(register, cap.min(self.get(register).saturating_add(1)));
                next
            }
            Op::Idle { register, until, again, .. } if self.get(register) <= until => again,
            Op::Idle { otherwise, .. } => otherwise,
            Op::Clear(ref registers, next) => {
                self.budget.charge(registers.len())?;
                registers.clone().for_each(|register| self.set(register, 0));
                next
            }
            Op::Open(capture, next) => {
                self.set(capture_registers(capture).start, thread.at + 1);
                next
            }
            Op::Close(capture, next) => {
                let entry = capture_registers(capture).start;
                let (entered, left) = (self.get(entry), thread.at + 1);
                self.set(entry, 0);
                self.set(entry + 1, entered.min(left));
                self.set(entry + 2, entered.max(left));
                next
            }
            Op::Backreference { capture, flags, read, next } => {
                return self.repeat_capture(thread.to(next), capture, flags, read.backward);
            }
            Op::IfSet { capture, yes, .. } if self.captured(capture).is_some() => yes,
            Op::IfSet { no, .. } => no,
            Op::Call { body, next, .. } => self.call(next).map(|()| body)?,
            Op::Return { .. } => {
                let (next, saved) = self.calls[self.get(CALL_REGISTER) as usize - 1].clone();
                self.budget.charge(20 + saved.len())?;
                (0..).zip(saved).for_each(|(register, value)| self.set(register, value));
                next
            }
        };
        Ok(Some(thread.to(next)))
    }

    fn choose(&mut self, thread: Thread, first: Pc, second: Pc) -> Budgeted<Option<Thread>> {
        self.budget.charge(20)?;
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
        let Some(place) = self.frames.iter().rposition(is_mark) else { return Ok(None) };
        self.budget.charge(self.frames.len() - place)?;
        let (mark, mut kept) = (self.frames[place], place);
        for index in place..self.frames.len() {
            if matches!(self.frames[index], Frame::Restore { .. }) {
                self.frames[kept] = self.frames[index];
                kept += 1;
            }
        }
        self.frames.truncate(kept);
        Ok(Some(mark))
    }

    fn call(&mut self, next: Pc) -> Budgeted<()> {
        self.budget.charge(60 + 8 * self.registers.len())?;
        let open = (next, self.registers.clone());
        let number = *self.call_numbers.entry(open).or_insert_with_key(|open| {
            self.calls.push(open.clone());
            self.calls.len() as u32
        });
        self.set(CALL_REGISTER, number);
        Ok(())
    }

    fn captured(&self, capture: u32) -> Option<&[u32]> {
        let entry = capture_registers(capture).start;
        let [start, end] = [1, 2].map(|offset| (self.get(entry + offset) as usize).checked_sub(1));
        self.text.get(start?..end?)
    }

    fn repeat_capture(
        &mut self,
        thread: Thread,
        capture: u32,
        flags: Flags,
        backward: bool,
    ) -> Budgeted<Option<Thread>> {
        let captured = match self.captured(capture) {
            None => return Ok(self.program.unset_matches.then_some(thread)),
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
        self.budget.charge(same + if ignores_case { 30 } else { 0 })?;
        self.steps += same as f64;
        Ok((same == length).then_some(Thread { at: end as u32, fresh: 0, ..thread }))
    }

    fn get(&self, register: u32) -> u32 {
        self.registers[register as usize]
    }

    /// Changes a register until the machine backtracks past this point.
    fn set(&mut self, register: u32, value: u32) {
        if self.get(register) != value {
            self.frames.push(Frame::Restore { register, value: self.get(register) });
            self.write(register, value);
        }
    }

    fn write(&mut self, register: u32, value: u32) {
        let old = std::mem::replace(&mut self.registers[register as usize], value);
        self.fingerprint ^= scramble(register, old) ^ scramble(register, value);
    }
}

/// The finaliser of SplitMix64.
fn scramble(register: u32, value: u32) -> u64 {
    let mut bits = u64::from(register) << 32 | u64::from(value);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}
