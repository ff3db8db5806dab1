//! Repeats, with each engine's rule for a round that consumes nothing.
//!
//! A repeat is *written out*, with a copy of its body for each count and a loop if it is unbounded,
//! or else it keeps a counter. Both ways match alike.
//!
//! Engines differ in just two things here: from which round on they check for an empty one, and
//! whether such a round then fails or ends the repeat. Take `(?:|a)*` on `aa`. The first round
//! tries the empty branch. Where that ends the repeat, the match is empty. Where it fails, the
//! round goes on to `a`, and so does the next, and the match is `aa`.

use super::assembler::{Compiled, FrontEnd, Scope};
use crate::dialect::EmptyRound;
use crate::ids::Id;
use crate::matching::program::{CaptureId, Instruction, InstructionId};
use crate::syntax::{Greed, Span};

/// A repeat, as a front end describes it.
pub(super) struct Repetition<'a, Tree> {
    pub(super) body: &'a Tree,
    pub(super) min: u32,
    pub(super) max: Option<u32>,
    pub(super) greed: Greed,
    pub(super) span: Span,
    /// False only if every match of the body consumes something.
    pub(super) can_be_empty: bool,
    /// The captures in the body, in order. They matter only to an engine that resets them.
    pub(super) captures: Vec<CaptureId>,
    pub(super) is_written_out: bool,
}

impl<'a, Tree> Repetition<'a, Tree> {
    pub(super) fn compile(
        self,
        front: &mut impl FrontEnd<'a, Tree = Tree>,
        scope: Scope,
        next: InstructionId,
    ) -> Compiled {
        let is_possessive = self.greed == Greed::Possessive;
        let exit = if is_possessive { front.code().push(Instruction::Commit(next)) } else { next };
        let start = if self.is_written_out {
            self.written_out(front, scope, exit)?
        } else {
            self.with_counter(front, scope, exit)?
        };
        Ok(if is_possessive { front.code().push(Instruction::Atomic(start)) } else { start })
    }

    /// How many rounds go by before the engine starts to check for an empty one.
    fn unchecked_rounds(&self, rule: EmptyRound) -> u32 {
        match rule {
            EmptyRound::Fails | EmptyRound::EndsRepeat => self.min,
            EmptyRound::EndsRepeatEvenIfRequired => 0,
            EmptyRound::EndsUnboundedRepeat | EmptyRound::Unspecified => match self.max {
                Some(_) => u32::MAX,
                None => self.min.saturating_sub(1),
            },
        }
    }

    fn written_out(
        &self,
        front: &mut impl FrontEnd<'a, Tree = Tree>,
        scope: Scope,
        exit: InstructionId,
    ) -> Compiled {
        let rule = front.code().engine.empty_round;
        let unchecked = self.unchecked_rounds(rule);
        // Where a round goes if it is empty, given how many came before it.
        let if_empty = |before: u32, next| {
            if before < unchecked { next } else { after_empty_round(rule, exit) }
        };
        let (mut required, mut start) = (self.min, exit);
        if let Some(max) = self.max {
            for before in (required..max).rev() {
                let body = self.round(front, scope, start, if_empty(before, start))?;
                start = front.code().push(self.choice(body, exit));
            }
        } else {
            let inside = front.code().add_loop(self.span, scope, None, None);
            start = front.code().reserve();
            let body = self.round(front, inside, start, after_empty_round(rule, exit))?;
            front.code().instructions[start] = self.choice(body, exit);
            // The last required round shares the loop's code, unless only the loop is checked.
            if required > 0 && (!self.can_be_empty || unchecked < required) {
                (required, start) = (required - 1, body);
            }
        }
        (0..required)
            .rev()
            .try_fold(start, |next, before| self.round(front, scope, next, if_empty(before, next)))
    }

    fn with_counter(
        &self,
        front: &mut impl FrontEnd<'a, Tree = Tree>,
        scope: Scope,
        next: InstructionId,
    ) -> Compiled {
        let Self { min, max, .. } = *self;
        let code = front.code();
        let inside = code.add_loop(self.span, scope, max, Some(max.unwrap_or(min)));
        let counter = code.add_counter();
        // A counter is zero outside its loop, so that the matcher sees equal threads as equal.
        let exit = code.push(Instruction::ResetCounter(counter, next));
        let head = code.reserve();
        let unchecked = self.unchecked_rounds(code.engine.empty_round);
        let passes_empty_rounds = self.can_be_empty && unchecked > 0;
        let otherwise = after_empty_round(code.engine.empty_round, exit);
        let empty = if passes_empty_rounds {
            let again = head;
            code.push(Instruction::AfterEmptyRound { counter, unchecked, again, otherwise, exit })
        } else {
            otherwise
        };
        let round = self.round(front, inside, head, empty)?;
        let code = front.code();
        let cap = max.unwrap_or(min.saturating_add(1));
        let body = code.push(Instruction::Increment { counter, cap, next: round });
        let lazy = self.greed == Greed::Lazy;
        code.instructions[head] =
            Instruction::Count { counter, min, max, lazy, passes_empty_rounds, body, exit };
        Ok(code.push(Instruction::ResetCounter(counter, if min > 0 { body } else { head })))
    }

    /// One round, which goes on by whether it consumed anything.
    fn round(
        &self,
        front: &mut impl FrontEnd<'a, Tree = Tree>,
        scope: Scope,
        consumed: InstructionId,
        empty: InstructionId,
    ) -> Compiled {
        let engine = front.code().engine;
        let is_checked = self.can_be_empty && consumed != empty;
        let end = match is_checked {
            true => front.code().push(Instruction::EndRound { consumed, empty }),
            false => consumed,
        };
        let is_atomic =
            self.greed == Greed::Possessive && self.min > 1 && engine.possessive_rounds_are_atomic;
        let mut start = match is_atomic {
            true => front.atomic(self.body, scope, end)?,
            false => front.compile(self.body, scope, end)?,
        };
        if engine.resets_groups_each_round {
            for run in self.captures.chunk_by(|a, b| a.index() + 1 == b.index()) {
                let captures = run[0]..CaptureId::from_index(run[0].index() + run.len());
                start = front.code().push(Instruction::Unset(captures, start));
            }
        }
        Ok(if is_checked { front.code().push(Instruction::BeginRound(start)) } else { start })
    }

    /// The choice between one more round and leaving.
    fn choice(&self, body: InstructionId, exit: InstructionId) -> Instruction {
        match self.greed {
            Greed::Lazy => Instruction::Split(exit, body),
            Greed::Greedy | Greed::Possessive => Instruction::Split(body, exit),
        }
    }
}

/// Where a round goes that was checked and found empty.
fn after_empty_round(rule: EmptyRound, exit: InstructionId) -> InstructionId {
    if rule == EmptyRound::Fails { InstructionId::FAIL } else { exit }
}
