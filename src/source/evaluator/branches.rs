//! Taking both arms of a condition that is not known, and joining what they did.
//!
//! Each arm starts from the same memory. A cell that they leave different then holds both values, as
//! a [`Value::Either`]. An operation on such a value takes both arms again.

use super::paths::{Decision, Test};
use super::state::{Evaluator, ObjectKind};
use super::store::Mark;
use super::unknown::Cause;
use super::value::{Outcome, Stop, Value};

/// A value with more alternatives than this is unknown.
const MOST_VALUES: usize = 64;
/// A statement with more ways to end is given up.
const MOST_ENDS: usize = 200;

type Arm<'f, 'a> = &'f mut dyn FnMut(&mut Evaluator<'a>, bool) -> Outcome;

impl<'a> Evaluator<'a> {
    pub(super) fn new_decision(&mut self) -> Decision {
        Decision { subject: self.new_unknown(Cause::RunTime).id, test: Test::IsTrue, is_free: true }
    }

    /// Evaluates `arm` for each outcome of `decision` that is possible.
    pub(super) fn fork(&mut self, decision: Decision, arm: Arm<'_, 'a>) -> Outcome {
        let [(may_hold, cost), (may_fail, _)] =
            [true, false].map(|holds| self.paths.allows((decision, holds)));
        self.charge(2 + cost)?;
        let mut take = |this: &mut Self, holds: bool| {
            this.paths.assumed.push((decision, holds));
            let outcome = arm(this, holds);
            this.paths.assumed.pop();
            outcome
        };
        if !(may_hold && may_fail) {
            return if may_hold || may_fail { take(self, may_hold) } else { Err(Stop::DeadEnd) };
        }
        let mark = self.store.mark();
        let yes = take(self, true);
        self.charge(self.store.cost_since(mark))?;
        if let Err(Stop::Limit) = yes {
            return yes;
        }
        let after_yes = self.store.roll_back(mark);
        let second = self.store.mark();
        match (yes, take(self, false)) {
            (Ok(yes), Ok(no)) => {
                self.charge(self.store.cost_since(second))?;
                let mut on_yes = self.store.before(second);
                on_yes.extend(after_yes);
                for (cell, (value, _)) in on_yes {
                    let joined = Value::either(decision, &value, &self.store.get(cell));
                    let joined = self.bounded(joined)?;
                    self.store.set(cell, joined);
                }
                self.bounded(Value::either(decision, &yes, &no))
            }
            (Ok(yes), Err(Stop::DeadEnd)) => {
                self.store.roll_back(second);
                after_yes.into_iter().for_each(|(cell, value)| self.store.restore(cell, value));
                self.paths.exclude_arm((decision, false));
                Ok(yes)
            }
            (_, no) => no.inspect(|_| self.paths.exclude_arm((decision, true))),
        }
    }

    /// `value`, unless it has too many alternatives.
    pub(super) fn bounded(&mut self, value: Value) -> Outcome {
        let value = self.without_guesses(value);
        match value.leaf_count() {
            count if count <= MOST_VALUES => Ok(value),
            count if value.may_exit() => {
                if count <= MOST_ENDS {
                    Ok(value)
                } else {
                    Err(Stop::Limit)
                }
            }
            _ => {
                self.escape(&value)?;
                Ok(self.unknown(Cause::Limit))
            }
        }
    }

    /// Two values of which only one is ever had are no alternatives, so together they are unknown.
    fn without_guesses(&mut self, value: Value) -> Value {
        let Value::Either(it) = &value else { return value };
        let is_truth = |leaf: &(_, &Value)| matches!(leaf.1, Value::Bool(_));
        if !it.decision.is_free && !value.may_exit() && !value.leaves().iter().all(is_truth) {
            return self.unknown(Cause::NotModelled);
        }
        let (yes, no) = (self.without_guesses(it.yes.clone()), self.without_guesses(it.no.clone()));
        if yes.is_same_as(&it.yes) && no.is_same_as(&it.no) {
            value
        } else {
            Value::either(it.decision, &yes, &no)
        }
    }

    /// Evaluates `work` for each value that `value` may be.
    pub(super) fn each(
        &mut self,
        value: &Value,
        work: &mut dyn FnMut(&mut Self, &Value) -> Outcome,
    ) -> Outcome {
        match value {
            Value::Either(it) => self.fork(it.decision, &mut |this, holds| {
                this.each(if holds { &it.yes } else { &it.no }, work)
            }),
            _ => work(self, value),
        }
    }

    /// The same for several values at once.
    pub(super) fn each_of(
        &mut self,
        values: &[Value],
        work: &mut dyn FnMut(&mut Self, &[Value]) -> Outcome,
    ) -> Outcome {
        let Some(open) = values.iter().position(|value| matches!(value, Value::Either(_))) else {
            return work(self, values);
        };
        self.deeper(|this| {
            this.each(&values[open], &mut |this, leaf| {
                this.charge(values.len())?;
                let mut chosen = values.to_vec();
                chosen[open] = leaf.clone();
                this.each_of(&chosen, work)
            })
        })
    }

    /// Whether `value` counts as true, as a `Bool` or an `Either` of them.
    pub(super) fn truth(&mut self, value: &Value) -> Outcome {
        self.each(value, &mut |this, leaf| {
            let is_script = this.runtime.has_script_objects;
            Ok(Value::Bool(match leaf {
                Value::Undefined | Value::Null => false,
                Value::Bool(value) => *value,
                Value::Integer(value) => *value != 0,
                Value::Text(text)
                    if text.known().is_none() && text.pieces().count() == text.holes().count() =>
                {
                    return Ok(this.open_question([leaf]));
                }
                Value::Text(text) => {
                    !(text.with_holes().is_empty()
                        || this.runtime.zero_text_is_false && text.with_holes() == "0")
                }
                Value::List(cell) if !is_script => return this.truth(&this.store.get(*cell)),
                Value::Items(items) => !items.is_empty(),
                Value::Object(object)
                    if !is_script && this.objects[*object].kind == ObjectKind::Map =>
                {
                    return Ok(this.keys(*object).map_or_else(
                        || this.open_question([leaf]),
                        |keys| Value::Bool(!keys.is_empty()),
                    ));
                }
                Value::Unknown(unknown) => {
                    return Ok(whether(Decision {
                        subject: unknown.id,
                        test: Test::IsTrue,
                        is_free: unknown.is_free(),
                    }));
                }
                _ => true,
            }))
        })
    }

    /// True or false, and nothing says which.
    pub(super) fn open_question<'v>(
        &mut self,
        about: impl IntoIterator<Item = &'v Value>,
    ) -> Value {
        let is_free = self.derived(about).is_free();
        whether(Decision { is_free, ..self.new_decision() })
    }

    /// Evaluates `arm` for each outcome of `condition`, once.
    pub(super) fn branch(&mut self, condition: &Value, arm: Arm<'_, 'a>) -> Outcome {
        let truth = self.truth(condition)?;
        let is_true = |leaf: &Value| matches!(leaf, Value::Bool(true));
        if let Value::Unknown(_) = truth {
            return self.branch(&truth, arm);
        } else if truth.leaf_count() <= 2 {
            return self.each(&truth, &mut |this, leaf| arm(this, is_true(leaf)));
        }
        // Several paths lead to one arm, so a new decision stands for them, and is tied to theirs.
        let leaves = truth.leaves();
        self.charge(leaves.len() * leaves.len())?;
        let key: Vec<_> =
            leaves.iter().filter(|leaf| is_true(leaf.1)).map(|leaf| leaf.0.clone()).collect();
        let decision = self.known.conditions.get(&key).copied().unwrap_or_else(|| {
            let is_free = leaves.iter().flat_map(|leaf| &leaf.0).all(|it| it.0.is_free);
            let decision = Decision { is_free, ..self.new_decision() };
            for (path, leaf) in &leaves {
                self.paths.exclude_for_good([&path[..], &[(decision, !is_true(leaf))]].concat());
            }
            decision
        });
        self.known.conditions.insert(key, decision);
        self.fork(decision, arm)
    }

    /// Makes unknown all that has been written since `mark`, apart from variables that were new.
    pub(super) fn forget_changes(&mut self, mark: Mark) {
        self.steps = self.steps.saturating_sub(self.store.cost_since(mark));
        for (cell, (old, _)) in self.store.before(mark) {
            if !matches!(old, Value::Unset) {
                let changed = self.unknown(Cause::Changed);
                self.store.set(cell, changed);
            }
        }
    }
}

pub(super) fn whether(decision: Decision) -> Value {
    Value::either(decision, &Value::Bool(true), &Value::Bool(false))
}
