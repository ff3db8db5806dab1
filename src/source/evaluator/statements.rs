//! Blocks, loops and `try`.
//!
//! The value of a statement says how it ended: it is an [`Value::Exit`], or an `Either` with some, if
//! it may leave its block. What follows is evaluated once, for the paths that go on.

use std::rc::Rc;

use super::state::{Evaluator, Frame};
use super::unknown::Cause;
use super::value::{Outcome, Stop, Value};
use crate::source::program::{Constant, Exit, Expr, ExprId};

/// The most steps for the rounds of one loop.
const LOOP_STEPS: usize = 100_000;
/// A loop that may have been left in this many rounds is not followed round by round.
const MOST_EXITS: usize = 40;

type Work<'f, 'a> = &'f mut dyn FnMut(&mut Evaluator<'a>) -> Outcome;

/// `flow` without the exits of these kinds, which have come to their end.
fn caught(flow: &Value, kinds: &[Exit]) -> Value {
    flow.map(&mut |leaf| match leaf {
        Value::Exit(kind, _) if !kinds.contains(kind) => leaf.clone(),
        _ => Value::Undefined,
    })
}

impl<'a> Evaluator<'a> {
    /// Takes steps until there is none, or all paths have left. It has the value of the last.
    fn sequence(&mut self, step: &mut dyn FnMut(&mut Self) -> Option<Outcome>) -> Outcome {
        let (mut pending, mut last) = (Vec::new(), Ok(Value::Undefined));
        while last.as_ref().is_ok_and(|last| !last.always_exits()) {
            if let Some(flow) = last.as_ref().ok().filter(|last| last.may_exit()) {
                pending.push((flow.clone(), self.store.mark(), self.paths.mark()));
                flow.leaves()
                    .into_iter()
                    .filter(|leaf| leaf.1.may_exit())
                    .for_each(|leaf| self.paths.exclude(leaf.0));
                last = self.charge(flow.leaf_count().pow(2)).map(|()| Value::Undefined);
            } else if let Some(next) = step(self) {
                last = next;
            } else {
                break;
            }
        }
        for (flow, mark, exclusions) in pending.into_iter().rev() {
            self.paths.release(exclusions);
            let join = |left: &dyn Fn(&Value) -> Value, gone_on: &Value| {
                flow.map(&mut |leaf| if leaf.may_exit() { left(leaf) } else { gone_on.clone() })
            };
            last = match last {
                Ok(value) => {
                    self.charge(self.store.cost_since(mark) * flow.leaf_count())?;
                    for (cell, (old, _)) in self.store.before(mark) {
                        let joined = self.bounded(join(&|_| old.clone(), &self.store.get(cell)))?;
                        self.store.set(cell, joined);
                    }
                    self.bounded(join(&Value::clone, &value))
                }
                Err(Stop::DeadEnd) => {
                    self.store.roll_back(mark);
                    flow.leaves().into_iter().filter(|leaf| !leaf.1.may_exit()).for_each(|leaf| {
                        self.paths.exclude([&self.paths.assumed[..], &leaf.0].concat())
                    });
                    Ok(join(&Value::clone, &Value::Unset))
                }
                limit => limit,
            };
        }
        last
    }

    /// The value of the last of `statements`, or their exits.
    pub(super) fn statements(&mut self, at: &Frame, statements: &[ExprId]) -> Outcome {
        let mut rest = statements.iter();
        self.sequence(&mut |this| Some(this.flow(at, *rest.next()?)))
    }

    pub(super) fn block(&mut self, at: &Frame, statements: &[ExprId]) -> Outcome {
        Ok(caught(&self.statements(at, statements)?, &[]))
    }

    pub(super) fn breakable(&mut self, at: &Frame, body: ExprId) -> Outcome {
        Ok(self.flow(at, body)?.map(&mut |leaf| {
            if let Value::Exit(Exit::Break, _) = leaf { Value::Undefined } else { leaf.clone() }
        }))
    }

    pub(super) fn while_loop(
        &mut self,
        at: &Frame,
        [condition, body, update]: [ExprId; 3],
    ) -> Outcome {
        let round = |this: &mut Self| {
            let mut parts = [body, update].into_iter();
            this.sequence(&mut |this| {
                Some(this.flow(at, parts.next()?).map(|flow| caught(&flow, &[Exit::Continue])))
            })
        };
        let any_round = &mut |this: &mut Self| {
            let holds = this.value(at, condition)?;
            this.branch(&holds, &mut |this, holds| {
                if holds { round(this) } else { Ok(Value::Undefined) }
            })
        };
        let is_endless = matches!(at.program.expr(condition), Expr::Constant(Constant::Bool(true)));
        let most_exits = if is_endless { 0 } else { MOST_EXITS };
        let mut next_round = |this: &mut Self| match this
            .value(at, condition)
            .and_then(|holds| this.truth(&holds))
        {
            Ok(Value::Bool(holds)) => holds.then(|| round(this)),
            Ok(_) => Some(Err(Stop::Limit)),
            Err(stop) => Some(Err(stop)),
        };
        self.rounds(most_exits, &mut next_round, any_round)
    }

    pub(super) fn for_each(&mut self, at: &Frame, [target, items, body]: [ExprId; 3]) -> Outcome {
        let round = |this: &mut Self, item: Value| {
            this.assign(at, target, item)?;
            Ok(caught(&this.flow(at, body)?, &[Exit::Continue]))
        };
        let list = self.value(at, items)?;
        let contents = self.contents(&list)?;
        let any_round = &mut |this: &mut Self| {
            this.here = (at.module, items);
            let item = this.unknown_from([&contents]);
            round(this, item)
        };
        self.each(&contents, &mut |this, items| {
            let Value::Items(items) = items else { return this.unknown_rounds(any_round) };
            let mut rest = items.iter();
            this.rounds(MOST_EXITS, &mut |this| Some(round(this, rest.next()?.clone())), any_round)
        })
    }

    /// Goes round by round as far as the limits allow, and then takes any number of `any_round`.
    fn rounds(
        &mut self,
        most_exits: usize,
        next_round: &mut dyn FnMut(&mut Self) -> Option<Outcome>,
        any_round: Work<'_, 'a>,
    ) -> Outcome {
        let (mark, exclusions, mut exits) = (self.store.mark(), self.paths.mark(), 0);
        let followed = self.limited(LOOP_STEPS, |this| {
            this.sequence(&mut |this| {
                let round = if exits > most_exits {
                    Err(Stop::Limit)
                } else {
                    this.charge(1).map(|()| next_round(this)).transpose()?.and_then(|flow| flow)
                };
                exits += usize::from(round.as_ref().is_ok_and(Value::may_exit));
                Some(round)
            })
        });
        if let Err(Stop::Limit) = followed {
            self.paths.release(exclusions);
            self.forget_changes(mark);
            return self.unknown_rounds(any_round);
        }
        Ok(caught(&followed?, &[Exit::Break]))
    }

    /// A first round shows what the loop changes. With that unknown, a second stands for every round.
    fn unknown_rounds(&mut self, round: Work<'_, 'a>) -> Outcome {
        if !self.run.is_rehearsal {
            self.run.is_rehearsal = true;
            let rehearsed = self.muted(|this| this.perhaps(round));
            self.run.is_rehearsal = false;
            rehearsed?;
        }
        Ok(caught(&self.perhaps(round)?, &[Exit::Break]))
    }

    /// `work` may or may not be done, so what it changes is unknown. So is what it returns.
    fn perhaps(&mut self, work: Work<'_, 'a>) -> Outcome {
        let (mark, exclusions, here) = (self.store.mark(), self.paths.mark(), self.here);
        let flow = work(self);
        self.paths.release(exclusions);
        self.here = here;
        self.forget_changes(mark);
        let flow = match flow {
            Err(Stop::DeadEnd) => Value::Undefined,
            flow => flow?,
        };
        Ok(self.some_exit_of(&[flow]))
    }

    /// A statement that may end as any of `flows` does, or else go on.
    fn some_exit_of(&mut self, flows: &[Value]) -> Value {
        let mut result = Value::Undefined;
        for exit in [Exit::Return, Exit::Break, Exit::Continue] {
            if flows
                .iter()
                .flat_map(Value::leaves)
                .any(|leaf| matches!(leaf.1, Value::Exit(kind, _) if *kind == exit))
            {
                let left = Value::Exit(exit, Rc::new(self.unknown(Cause::RunTime)));
                result = Value::either(self.new_decision(), &left, &result);
            }
        }
        result
    }

    pub(super) fn one_of(&mut self, at: &Frame, parts: &[ExprId]) -> Outcome {
        let (start, mut flows) = (self.store.mark(), Vec::new());
        for &part in parts {
            let mark = self.store.mark();
            flows.push(self.perhaps(&mut |this| this.flow(at, part))?);
            self.store.roll_back(mark);
        }
        self.forget_changes(start);
        let value = self.unknown(Cause::RunTime);
        Ok(self
            .some_exit_of(&flows)
            .map(&mut |leaf| if leaf.may_exit() { leaf } else { &value }.clone()))
    }

    /// The handler may start at any point of the body, so it knows nothing of what that changes.
    pub(super) fn try_statement(&mut self, at: &Frame, body: ExprId, handler: ExprId) -> Outcome {
        let (decision, mark, exclusions) =
            (self.new_decision(), self.store.mark(), self.paths.mark());
        let (unknowns, mut may_throw) = (self.unknowns, true);
        let flow = self.fork(decision, &mut |this, succeeds| {
            if succeeds {
                let flow = this.flow(at, body);
                may_throw =
                    flow.is_err() || this.unknowns != unknowns || this.paths.mark() != exclusions;
                this.paths.release(exclusions);
                return flow;
            }
            may_throw.then_some(()).ok_or(Stop::DeadEnd)?;
            this.forget_changes(mark);
            this.flow(at, handler)
        })?;
        Ok(caught(&flow, &[]))
    }
}
