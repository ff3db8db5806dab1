//! Repeats, with each dialect's rule for an iteration that consumes nothing.
//!
//! JavaScript fails an optional iteration that is empty. The others keep it and leave the loop,
//! except that PCRE2 writes a bounded count out and so never checks.

use std::ops::Range;

use super::{Compiler, Scope};
use crate::backtracking::Doubt;
use crate::backtracking::program::{FAIL, Op, Pc};
use crate::backtracking::shape::count_choices;
use crate::dialect::EmptyRound;
use crate::syntax::{Greed, Pattern, Repeat, Span};

/// A count with at most this many paths is written out up to `SHORT_COUNT` copies at any setting.
const FEW_PATHS: f64 = 256.0;
const SHORT_COUNT: u32 = 32;
/// Short counts that give this many ways in all are as slow as loops, and are read as such.
const MANY_CHOICES: f64 = 1e7;

pub(super) fn short_count(pattern: &Pattern, most_copies: u32) -> u32 {
    let choices = count_choices(&pattern.root, &(most_copies + 1..=SHORT_COUNT));
    if choices < MANY_CHOICES { SHORT_COUNT } else { 0 }
}

/// A repeat, and what each of its iterations needs.
struct Plan<'a> {
    repeat: &'a Repeat,
    span: Span,
    nullable: bool,
    /// The captures that each iteration starts without.
    cleared: Option<Range<u32>>,
    scope: Scope,
    exit: Pc,
}

impl<'a> Compiler<'a> {
    pub(super) fn repeat(
        &mut self,
        span: Span,
        repeat: &'a Repeat,
        scope: Scope,
        next: Pc,
    ) -> Result<Pc, Doubt> {
        let is_possessive = repeat.greed == Greed::Possessive;
        let body = self.shape(&repeat.body)?;
        let resets_groups = self.pattern.engine().resets_groups_each_round;
        let mut plan = Plan {
            repeat,
            span,
            nullable: body.shortest == 0,
            cleared: if resets_groups { self.registers_inside(&repeat.body) } else { None },
            scope,
            exit: if is_possessive { self.push(Op::Commit(next)) } else { next },
        };
        let count = repeat.max.unwrap_or(repeat.min).max(1);
        let copies = scope.copies.saturating_mul(count);
        let is_short =
            copies <= self.short_count && body.repeated(repeat.min, Some(count)).paths <= FEW_PATHS;
        let start = if count == 1 || copies <= self.most_copies || is_short {
            plan.scope.copies = copies;
            self.written_out(plan)?
        } else {
            self.counted(plan)?
        };
        Ok(if is_possessive { self.push(Op::Atomic(start)) } else { start })
    }

    fn iteration(&mut self, plan: &Plan<'a>, next: Pc) -> Result<Pc, Doubt> {
        // Python makes each iteration of a possessive repeat atomic.
        let is_atomic = plan.repeat.greed == Greed::Possessive
            && plan.repeat.min > 1
            && self.pattern.engine().possessive_rounds_are_atomic;
        let compile = if is_atomic { Self::atomic } else { Self::node };
        let body = compile(self, &plan.repeat.body, plan.scope, next)?;
        Ok(plan.cleared.clone().map_or(body, |registers| self.push(Op::Clear(registers, body))))
    }

    /// An iteration that goes to `empty` if it consumes nothing.
    fn checked(&mut self, plan: &Plan<'a>, consumed: Pc, empty: Pc) -> Result<Pc, Doubt> {
        if !plan.nullable || consumed == empty {
            return self.iteration(plan, consumed);
        }
        let end = self.push(Op::End { consumed, empty });
        let body = self.iteration(plan, end)?;
        Ok(self.push(Op::Begin(body)))
    }

    fn checks_emptiness(&self, plan: &Plan) -> bool {
        self.pattern.engine().empty_round != EmptyRound::EndsUnboundedRepeat
            || plan.repeat.max.is_none()
    }

    fn after_empty(&self, exit: Pc) -> Pc {
        if self.pattern.engine().empty_round == EmptyRound::Fails { FAIL } else { exit }
    }

    /// Whether the last required iteration of an unbounded loop is checked like an optional one.
    fn checks_last_required(&self, plan: &Plan) -> bool {
        plan.repeat.max.is_none()
            && !matches!(
                self.pattern.engine().empty_round,
                EmptyRound::Fails | EmptyRound::EndsRepeat
            )
    }

    fn choice(plan: &Plan, body: Pc) -> Op {
        match plan.repeat.greed {
            Greed::Lazy => Op::Split(plan.exit, body),
            Greed::Greedy | Greed::Possessive => Op::Split(body, plan.exit),
        }
    }

    fn written_out(&mut self, mut plan: Plan<'a>) -> Result<Pc, Doubt> {
        let (mut required, mut start) = (plan.repeat.min, plan.exit);
        let empty = self.after_empty(plan.exit);
        if let Some(max) = plan.repeat.max {
            for _ in required..max {
                let empty = if self.checks_emptiness(&plan) { empty } else { start };
                let body = self.checked(&plan, start, empty)?;
                start = self.push(Self::choice(&plan, body));
            }
        } else {
            let outside = plan.scope;
            plan.scope.owner = self.add_loop(plan.span, outside, None, None);
            start = self.push(Op::Fail);
            let body = self.checked(&plan, start, empty)?;
            self.program.ops[start as usize] = Self::choice(&plan, body);
            if required > 0 && (!plan.nullable || self.checks_last_required(&plan)) {
                (required, start) = (required - 1, body);
            }
            plan.scope = outside;
        }
        (0..required).try_fold(start, |next, _| self.iteration(&plan, next))
    }

    fn counted(&mut self, mut plan: Plan<'a>) -> Result<Pc, Doubt> {
        let Repeat { min, max, greed, .. } = *plan.repeat;
        plan.scope.owner = self.add_loop(plan.span, plan.scope, max, Some(max.unwrap_or(min)));
        let register = self.program.register_count;
        self.program.register_count += 1;
        // A counter is zero outside its loop, so that the matcher sees equal threads as equal.
        let exit = self.push(Op::Clear(register..register + 1, plan.exit));
        let head = self.push(Op::Fail);
        let until = match self.checks_emptiness(&plan) {
            true => min - u32::from(self.checks_last_required(&plan)),
            false => u32::MAX,
        };
        let idles = plan.nullable && until > 0;
        let otherwise = self.after_empty(exit);
        let idle = Op::Idle { register, until, again: head, otherwise, exit };
        let empty = if idles { self.push(idle) } else { otherwise };
        let next = self.checked(&plan, head, empty)?;
        let body =
            self.push(Op::Increment { register, cap: max.unwrap_or(min.saturating_add(1)), next });
        let lazy = greed == Greed::Lazy;
        self.program.ops[head as usize] = Op::Count { register, min, max, lazy, idles, body, exit };
        Ok(self.push(Op::Clear(register..register + 1, if min > 0 { body } else { head })))
    }
}
