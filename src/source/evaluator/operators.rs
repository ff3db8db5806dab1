//! Joining strings, arithmetic and comparisons.

use std::rc::Rc;

use super::branches::whether;
use super::paths::{Decision, Test};
use super::state::Evaluator;
use super::text::Text;
use super::unknown::Cause;
use super::value::{Outcome, Value};
use crate::source::program::Operator;

/// A string that is put together stops at this many bytes. No dialect takes so long a pattern.
const MOST_LENGTH: usize = 4 << 20;

impl Evaluator<'_> {
    /// `value` as a string. Anything but a string or an integer is a hole.
    pub(super) fn text_of(&mut self, value: &Value) -> Rc<Text> {
        match value {
            Value::Text(text) => text.clone(),
            Value::Integer(value) => Rc::new(Text::computed(value.to_string())),
            Value::Unknown(unknown) => Rc::new(Text::hole(unknown.clone())),
            Value::Regex(regex) if self.runtime.has_script_objects => {
                let (mut text, mut flags) =
                    (Text::computed("/"), Vec::from_iter(regex.flags.chars()));
                flags.sort_unstable();
                text.push(&self.source_of(regex));
                text.push(&Text::computed(format!("/{}", String::from_iter(flags))));
                Rc::new(text)
            }
            Value::Regex(regex) if !self.runtime.passes_self => regex.source.clone(),
            _ => Rc::new(Text::hole(Rc::new(self.new_unknown(Cause::NotText)))),
        }
    }

    /// `values` as strings, joined.
    pub(super) fn concat(&mut self, values: &[Value]) -> Outcome {
        let mut result = Value::from(Text::default());
        // Two choices at a time, so that too many of them end as one hole.
        for run in values.split_inclusive(|value| matches!(value, Value::Either(_))) {
            result = self.each_of(&[&[result], run].concat(), &mut |this, values| {
                let mut joined = Text::default();
                for value in values {
                    let text = this.text_of(value);
                    this.charge(text.cost())?;
                    if joined.with_holes().len() + text.with_holes().len() > MOST_LENGTH {
                        return Ok(this.unknown(Cause::Limit));
                    }
                    joined.push(&text);
                }
                Ok(joined.into())
            })?;
        }
        Ok(result)
    }

    /// `+`, from left to right.
    pub(super) fn sum(&mut self, terms: &[Value]) -> Outcome {
        let is_text = |value: &Value| {
            matches!(value, Value::Text(_)) || matches!(value, Value::Unknown(it) if it.is_escaped)
        };
        let mut total = terms[0].clone();
        for (index, term) in terms.iter().enumerate().skip(1) {
            if is_text(&total) {
                return self.concat(&[&[total], &terms[index..]].concat());
            }
            total = self.each_of(&[total, term.clone()], &mut |this, pair| match pair {
                _ if pair.iter().any(is_text) => this.concat(pair),
                [Value::Integer(a), Value::Integer(b)] => Ok(this.integer(a.checked_add(*b))),
                [Value::List(a), Value::List(b)] if this.runtime.passes_self => {
                    let items = this.joined_items(&[this.store.get(*a), this.store.get(*b)])?;
                    Ok(this.list(items))
                }
                _ => Ok(this.unknown_from(pair)),
            })?;
        }
        Ok(total)
    }

    /// Only what fits 32 bits is the same in every language.
    fn integer(&mut self, value: Option<i64>) -> Value {
        value
            .filter(|&it| i32::try_from(it).is_ok())
            .map_or_else(|| self.unknown(Cause::RunTime), Value::Integer)
    }

    /// Neither side is an `Either`.
    pub(super) fn binary(&mut self, operator: Operator, left: &Value, right: &Value) -> Outcome {
        Ok(match (operator, left, right) {
            (Operator::Equal | Operator::LooselyEqual, ..) => {
                self.equal(left, right, operator == Operator::LooselyEqual)?
            }
            (Operator::In, ..) => self.contains(right, left)?,
            (Operator::Less, Value::Integer(a), Value::Integer(b)) => Value::Bool(a < b),
            (Operator::Greater, Value::Integer(a), Value::Integer(b)) => Value::Bool(a > b),
            (_, &Value::Integer(a), &Value::Integer(b)) => self.integer(match operator {
                Operator::Subtract => a.checked_sub(b),
                Operator::Multiply => a.checked_mul(b),
                Operator::Modulo => a.checked_rem(b).filter(|_| a >= 0 && b > 0),
                Operator::BitOr => Some(a | b),
                Operator::BitAnd => Some(a & b),
                _ => u32::try_from(b)
                    .ok()
                    .filter(|&by| by < 31)
                    .and_then(|by| a.checked_mul(1 << by)),
            }),
            (Operator::Modulo, Value::Text(format), _) if self.runtime.passes_self => {
                self.percent_format(format, right)?
            }
            (Operator::Multiply, Value::Text(text), &Value::Integer(count))
            | (Operator::Multiply, &Value::Integer(count), Value::Text(text))
                if self.runtime.passes_self =>
            {
                self.repeated(text, count)?
            }
            (Operator::Multiply, &Value::List(cell), &Value::Integer(count @ 0..=1000))
                if self.runtime.passes_self =>
            {
                let items = self.joined_items(&vec![self.store.get(cell); count as usize])?;
                self.list(items)
            }
            (_, Value::Unknown(unknown), Value::Integer(constant)) => {
                let key = (unknown.id, format!("{} {constant}", operator as u8).into());
                let new = self.unknown_from([left]);
                self.known.results.entry(key).or_insert(new).clone()
            }
            _ => self.unknown_from([left, right]),
        })
    }

    pub(super) fn equal(&mut self, left: &Value, right: &Value, is_loose: bool) -> Outcome {
        let is_loose_null = is_loose || !self.runtime.has_script_objects;
        let constant = |value: &Value| match value {
            Value::Undefined if !is_loose_null => Some("undefined".to_owned()),
            Value::Undefined | Value::Null => Some("null".to_owned()),
            Value::Bool(it) => Some(it.to_string()),
            Value::Integer(it) => Some(it.to_string()),
            _ => value.as_str().map(|it| format!("'{it}")),
        };
        let is_same_type = std::mem::discriminant(left) == std::mem::discriminant(right);
        let has_null = (left.is_nothing() || right.is_nothing())
            && !(is_loose && self.runtime.zero_text_is_false);
        Ok(match ((left, constant(left)), (right, constant(right))) {
            ((Value::Unknown(unknown), _), (other, Some(constant)))
            | ((other, Some(constant)), (Value::Unknown(unknown), _)) => {
                let count = self.known.constants.len() as u32;
                let number = *self.known.constants.entry(constant).or_insert(count);
                let is_true = matches!(self.truth(other)?, Value::Bool(true));
                whether(Decision {
                    subject: unknown.id,
                    test: Test::Equals(number, is_true),
                    is_free: unknown.is_free(),
                })
            }
            ((_, Some(a)), (_, Some(b)))
                if is_same_type || has_null || (!is_loose && !self.runtime.passes_self) =>
            {
                Value::Bool(a == b)
            }
            ((Value::Unknown(_), _), _) | (_, (Value::Unknown(_), _)) => {
                self.open_question([left, right])
            }
            _ if has_null => Value::Bool(false),
            _ if left.is_same_as(right) => Value::Bool(true),
            _ => self.open_question([left, right]),
        })
    }
}
