//! The meaning of each expression.

use std::rc::Rc;

use super::state::{Evaluator, Frame, ObjectKind};
use super::text::{Origin, Text};
use super::unknown::Cause;
use super::value::{Outcome, Regex, Stop, Value};
use crate::source::program::{Constant, Exit, Expr, ExprId, Logic};

/// How deep expressions, calls and imports may nest together.
const MOST_DEPTH: usize = 400;

impl Evaluator<'_> {
    pub(super) fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.depth += 1;
        let outcome = if self.depth > MOST_DEPTH { Err(Stop::Limit) } else { work(self) };
        self.depth -= 1;
        outcome
    }

    /// The value of an expression that is used as one.
    pub(super) fn value(&mut self, at: &Frame, id: ExprId) -> Outcome {
        let flow = self.flow(at, id)?;
        if !flow.may_exit() {
            return Ok(flow);
        }
        let unknown = self.unknown(Cause::RunTime);
        Ok(flow.map(&mut |leaf| if leaf.may_exit() { &unknown } else { leaf }.clone()))
    }

    pub(super) fn values(&mut self, at: &Frame, ids: &[ExprId]) -> Outcome<Vec<Value>> {
        ids.iter().map(|&id| self.value(at, id)).collect()
    }

    /// Its value, or how it leaves its block.
    pub(super) fn flow(&mut self, at: &Frame, id: ExprId) -> Outcome {
        self.charge(1)?;
        let outer = std::mem::replace(&mut self.here, (at.module, id));
        let outcome = self.deeper(|this| this.dispatch(at, id));
        self.here = outer;
        outcome
    }

    fn dispatch(&mut self, at: &Frame, id: ExprId) -> Outcome {
        Ok(match at.program.expr(id) {
            Expr::Unknown(parts) => {
                let values = self.values(at, parts)?;
                values.iter().try_for_each(|value| self.escape(value))?;
                self.unknown_from(&values)
            }
            Expr::Constant(Constant::Text(text)) => {
                Text::new(text.to_string(), Origin::Derived(self.here)).into()
            }
            Expr::Constant(constant) => constant.into(),
            Expr::Quoted(quoted) => {
                self.charge(quoted.content.len() / 64)?;
                let Some(string) = quoted.decode(&at.program.source) else {
                    return Ok(self.unknown(Cause::NotText));
                };
                let mut text = Text::new(
                    string,
                    Origin::Written { literal: self.here, offset: 0, doubled: "" },
                );
                text.is_bytes = quoted.quoting.is_bytes;
                text.into()
            }
            Expr::Regex(pattern, flags) => match self.value(at, *pattern)? {
                Value::Text(source) => Value::Regex(Rc::new(Regex {
                    source,
                    flags: flags.to_string(),
                    dialect: self.runtime.dialect,
                })),
                other => other,
            },
            Expr::Template(parts) => {
                let values = self.values(at, parts)?;
                self.concat(&values)?
            }
            Expr::List(items) => self.list_literal(at, items)?,
            Expr::Map(entries) => self.map_literal(at, entries)?,
            Expr::Function(function) => self.closure(at.scope, *function),
            Expr::Class { bases, body } => self.class(at, bases, *body)?,
            Expr::Operation(operation) => Value::Builtin(operation.plain()),
            Expr::Sink(sink) => Value::Sink(at.module, *sink),

            Expr::Variable(variable) => self.read(at, *variable)?,
            Expr::Global(name) => self.global(at.module, name)?,
            Expr::Import(..) => self.import(self.here)?,
            Expr::This | Expr::Super => self.this(at),
            Expr::Arguments => self.arguments_as_list(at),
            Expr::Member(object, name) => self.member_of(at, *object, name)?.1,
            Expr::Index(object, key) => {
                let values = self.values(at, &[*object, *key])?;
                self.each_of(&values, &mut |this, values| this.index(&values[0], &values[1]))?
            }

            Expr::Sum(terms) => {
                let values = self.values(at, terms)?;
                self.sum(&values)?
            }
            Expr::Binary(operator, left, right) => {
                let values = self.values(at, &[*left, *right])?;
                self.each_of(&values, &mut |this, values| {
                    this.binary(*operator, &values[0], &values[1])
                })?
            }
            Expr::Not(operand) => {
                let value = self.value(at, *operand)?;
                self.truth(&value)?.map(&mut |leaf| {
                    if let Value::Bool(it) = leaf { Value::Bool(!it) } else { leaf.clone() }
                })
            }
            Expr::Logic(logic, left, right) => self.logic(at, *logic, [*left, *right])?,
            Expr::Call(call) => self.call_expression(at, call)?,
            Expr::Pair(..)
            | Expr::Spread(_)
            | Expr::Keyword(..)
            | Expr::SpreadKeywords(_)
            | Expr::Default(..) => self.unknown(Cause::RunTime),

            Expr::Assign(target, value) => {
                let is_import = matches!(
                    (at.program.expr(*target), at.program.expr(*value)),
                    (Expr::Variable(_) | Expr::Member(..), Expr::Import(..))
                );
                let value = if is_import {
                    Value::Import((at.module, *value))
                } else {
                    self.value(at, *value)?
                };
                self.assign(at, *target, value.clone())?;
                value
            }
            Expr::Block(statements) => self.block(at, statements)?,
            Expr::Sequence(statements) => self.statements(at, statements)?,
            Expr::If(condition, yes, no) => {
                let condition = self.value(at, *condition)?;
                self.branch(&condition, &mut |this, holds| {
                    this.flow(at, if holds { *yes } else { *no })
                })?
            }
            &Expr::While { condition, body, update } => {
                self.while_loop(at, [condition, body, update])?
            }
            &Expr::ForEach { target, items, body } => self.for_each(at, [target, items, body])?,
            Expr::OneOf(parts) => self.one_of(at, parts)?,
            Expr::Breakable(body) => self.breakable(at, *body)?,
            Expr::Try { body, handler } => self.try_statement(at, *body, *handler)?,
            Expr::Exit(exit, value) => Value::Exit(*exit, Rc::new(self.value(at, *value)?)),
            Expr::Returning(body) => self.flow(at, *body)?.map(&mut |leaf| {
                if leaf.may_exit() {
                    leaf.clone()
                } else {
                    Value::Exit(Exit::Return, Rc::new(leaf.clone()))
                }
            }),
            Expr::Throw => return Err(Stop::DeadEnd),
        })
    }

    fn logic(&mut self, at: &Frame, logic: Logic, [left, right]: [ExprId; 2]) -> Outcome {
        let left = self.value(at, left)?;
        let condition = match logic {
            Logic::OrIfNull => {
                self.each(&left, &mut |this, leaf| this.equal(leaf, &Value::Null, true))?
            }
            Logic::And | Logic::Or => left.clone(),
        };
        self.branch(&condition, &mut |this, holds| match holds == (logic == Logic::Or) {
            true => this.each(&left, &mut |_, leaf| Ok(leaf.clone())),
            false => this.value(at, right),
        })
    }

    fn list_literal(&mut self, at: &Frame, items: &[ExprId]) -> Outcome {
        let mut parts = Vec::new();
        for run in items.split_inclusive(|&item| matches!(at.program.expr(item), Expr::Spread(_))) {
            let spread = run.last().and_then(|&last| {
                if let Expr::Spread(list) = at.program.expr(last) { Some(*list) } else { None }
            });
            parts.push(Value::Items(Rc::new(
                self.values(at, &run[..run.len() - usize::from(spread.is_some())])?,
            )));
            if let Some(list) = spread {
                let list = self.value(at, list)?;
                parts.push(self.contents(&list)?);
            }
        }
        let items = self.joined_items(&parts)?;
        Ok(self.list(items))
    }

    fn map_literal(&mut self, at: &Frame, entries: &[ExprId]) -> Outcome {
        let map = Value::Object(self.object(ObjectKind::Map, Vec::new()));
        for &entry in entries {
            match *at.program.expr(entry) {
                Expr::Pair(key, value) => {
                    let (key, value) = (self.value(at, key)?, self.value(at, value)?);
                    self.set_index(&map, &key, &value)?;
                }
                Expr::Spread(other) => {
                    let other = self.value(at, other)?;
                    self.update(&map, &other)?;
                }
                _ => self.escape(&map)?,
            }
        }
        Ok(map)
    }
}
