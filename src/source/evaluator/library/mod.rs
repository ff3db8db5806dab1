//! The functions that the languages' libraries share, by their [`Operation`].
//!
//! Each is modelled only for the arguments on which all its languages agree. For others its result is
//! unknown.

mod escapes;
mod formats;
mod lists;
mod regexes;
mod strings;

use std::rc::Rc;

use super::state::{Evaluator, ObjectKind};
use super::text::Text;
use super::unknown::Cause;
use super::value::{Arguments, Bound, Outcome, Value};
use crate::source::program::{Builtin, Operation};

/// `None` if the arguments are not among those that are modelled.
type Modelled = Outcome<Option<Value>>;

/// A method of the library that is called on another receiver, as in `[].slice.call(list)`.
fn rebound(callee: &Value, this: &Value) -> Value {
    callee.map(&mut |leaf| match leaf {
        Value::Bound(it) if matches!(it.callee, Value::Builtin(_)) && it.this.is_some() => {
            Value::Bound(Rc::new(Bound {
                callee: it.callee.clone(),
                this: Some(this.clone()),
                arguments: it.arguments.clone(),
            }))
        }
        _ => leaf.clone(),
    })
}

impl Evaluator<'_> {
    pub(in crate::source::evaluator) fn apply(
        &mut self,
        Builtin(operation, order): Builtin,
        mut arguments: Arguments,
    ) -> Outcome {
        if !order.is_empty() {
            let given = std::mem::take(&mut arguments.positional);
            arguments.positional =
                order.iter().map_while(|&position| given.get(position).cloned()).collect();
            if arguments.positional.len() != given.len() {
                arguments.positional = given;
                return self.not_modelled(Operation::Update, &arguments);
            }
        }
        if let Some(result) = self.with_any_arguments(operation, &arguments)? {
            return Ok(result);
        } else if arguments.others.is_some()
            || (!arguments.keywords.is_empty() && !matches!(operation, Operation::Sort { .. }))
        {
            return self.not_modelled(operation, &arguments);
        }
        self.each_of(&arguments.positional, &mut |this, values| {
            let result = match this.of_strings(operation, values)? {
                None => this.of_lists(operation, values, &arguments.keywords)?,
                result => result,
            };
            match result.map_or_else(|| this.of_values(operation, values), |it| Ok(Some(it)))? {
                Some(result) => Ok(result),
                None => this.not_modelled(operation, &Arguments::of(values)),
            }
        })
    }

    fn not_modelled(&mut self, operation: Operation, arguments: &Arguments) -> Outcome {
        let mut result = self.derived(arguments.values().chain([&Value::Undefined]));
        let adds_backslashes = matches!(operation, Operation::ReplaceInScript { .. })
            && matches!(arguments.get(Some(2), "").and_then(Value::as_str), Some(r"\$&" | r"\$1"));
        result.is_escaped = matches!(operation, Operation::Escape(_)) || adds_backslashes;
        let is_at_stake = |value: &&Value| {
            operation.changes_its_subject()
                || matches!(value, Value::Closure(_) | Value::Bound(_) | Value::Sink(..))
        };
        arguments.values().filter(is_at_stake).try_for_each(|value| self.escape(value))?;
        Ok(Value::Unknown(Rc::new(result)))
    }

    /// The operations that take keywords, or that need not know which value each argument has.
    fn with_any_arguments(&mut self, operation: Operation, arguments: &Arguments) -> Modelled {
        let after = |count: usize| Arguments {
            positional: arguments.positional[count..].to_vec(),
            ..arguments.clone()
        };
        let bound = |callee: &Value, this: Option<&Value>, arguments| {
            Value::Bound(Rc::new(Bound { callee: callee.clone(), this: this.cloned(), arguments }))
        };
        let is_complete = arguments.others.is_none();
        Ok(Some(match (operation, &arguments.positional[..]) {
            (Operation::Same, [subject, ..]) => subject.clone(),
            (Operation::ListOf, items) if is_complete => self.list_of(items.to_vec()),
            (Operation::Push, [list, items @ ..]) if is_complete => {
                self.extend(list, &Value::Items(Rc::new(items.to_vec())))?
            }
            (Operation::BraceFormat, [format, ..]) => {
                self.each(format, &mut |this, format| this.brace_format(format, &after(1)))?
            }
            (Operation::Printf, [format, values @ ..]) if is_complete => {
                self.each(format, &mut |this, format| this.printf(format, values))?
            }
            (Operation::Update | Operation::ToMap, values) if is_complete => {
                let new = (operation == Operation::ToMap)
                    .then(|| Value::Object(self.object(ObjectKind::Map, Vec::new())));
                let all = Vec::from_iter(new.into_iter().chain(values.iter().cloned()));
                let Some((target, sources)) = all.split_first() else { return Ok(None) };
                sources.iter().try_for_each(|source| self.update(target, source))?;
                arguments.keywords.iter().try_for_each(|(name, value)| {
                    self.set_index(target, &Text::computed(&**name).into(), value)
                })?;
                target.clone()
            }
            (Operation::Call, [callee, this, ..]) => {
                self.invoke(&rebound(callee, this), Some(this), after(2))?
            }
            (Operation::Apply, [callee, this, list]) => {
                let mut arguments = Arguments::default();
                self.spread(list, &mut arguments)?;
                self.invoke(&rebound(callee, this), Some(this), arguments)?
            }
            (Operation::Bind, [callee, this, ..]) => bound(
                &rebound(callee, this),
                Some(this).filter(|_| !matches!(callee, Value::Builtin(_))),
                after(2),
            ),
            (Operation::Partial, [callee, ..]) => bound(callee, None, after(1)),
            _ => return Ok(None),
        }))
    }

    /// The operations on maps and types.
    fn of_values(&mut self, operation: Operation, values: &[Value]) -> Modelled {
        let or_default = |found: Value, default: &Value| {
            found.map(&mut |leaf| if let Value::Absent = leaf { default } else { leaf }.clone())
        };
        Ok(Some(match (operation, values) {
            (Operation::Get, [Value::Object(map), key, default @ ..]) => {
                let Some(key) = key.as_str() else { return Ok(None) };
                or_default(self.find(*map, key)?, default.first().unwrap_or(&Value::Null))
            }
            (Operation::GetMember, [object, Value::Text(name)]) if name.known().is_some() => {
                self.member(object, name.with_holes())?
            }
            (Operation::Has, [map @ Value::Object(_), key]) => self.contains(map, key)?,
            (Operation::Copy, [map @ Value::Object(_)]) => {
                self.apply(Operation::ToMap.plain(), Arguments::of([map.clone()]))?
            }
            (Operation::Copy, [other]) => other.clone(),
            (Operation::Locals, [class @ Value::Object(object)])
                if self.objects[*object].kind == ObjectKind::Class =>
            {
                class.clone()
            }
            (Operation::ClassOf, [value]) => Text::computed(match value {
                Value::Text(_) => "[object String]",
                Value::Regex(_) => "[object RegExp]",
                Value::List(_) => "[object Array]",
                _ => return Ok(None),
            })
            .into(),
            (Operation::ListOfLength, &[Value::Integer(length @ 0..=1000)]) => {
                self.list_of(vec![Value::Undefined; length as usize])
            }
            (Operation::Inherit, [base]) => {
                Value::Object(self.object(ObjectKind::Map, vec![base.clone()]))
            }
            (Operation::DefineProperty, [object, key, descriptor]) => {
                let value = match self.member(descriptor, "get")? {
                    Value::Undefined => self.member(descriptor, "value")?,
                    _ => self.unknown(Cause::RunTime),
                };
                self.set_index(object, key, &value)?;
                object.clone()
            }
            (Operation::TypeOf, [value]) => Text::computed(match value {
                Value::Undefined => "undefined",
                Value::Bool(_) => "boolean",
                Value::Integer(_) => "number",
                Value::Text(_) => "string",
                Value::Null | Value::Regex(_) | Value::List(_) => "object",
                Value::Object(object) if self.objects[*object].kind != ObjectKind::Class => {
                    "object"
                }
                Value::Closure(_) | Value::Bound(_) | Value::Builtin(_) => "function",
                Value::Unknown(unknown) => {
                    let new = self.unknown_from([value]);
                    return Ok(Some(
                        self.known
                            .results
                            .entry((unknown.id, "type of".into()))
                            .or_insert(new)
                            .clone(),
                    ));
                }
                _ => return Ok(None),
            })
            .into(),
            (Operation::IsList, [value]) if !matches!(value, Value::Unknown(_)) => {
                Value::Bool(matches!(value, Value::List(_)))
            }
            (Operation::IsCallable, [Value::Text(_) | Value::Regex(_) | Value::List(_)]) => {
                Value::Bool(false)
            }
            (Operation::IsInstance, [value, class]) => {
                return Ok(self.is_instance(value, class).map(Value::Bool));
            }
            _ => return Ok(None),
        }))
    }

    /// Only for strings, regexes and lists, and the library's own names for those.
    fn is_instance(&self, value: &Value, class: &Value) -> Option<bool> {
        let name = match class {
            Value::List(cell) => {
                let Value::Items(classes) = self.store.get(*cell) else { return None };
                let answers: Vec<_> =
                    classes
                        .iter()
                        .map(|it| {
                            if let Value::List(_) = it { None } else { self.is_instance(value, it) }
                        })
                        .collect();
                return answers
                    .contains(&Some(true))
                    .then_some(true)
                    .or(answers.iter().all(Option::is_some).then_some(false));
            }
            Value::Builtin(Builtin(Operation::ToText, _)) if self.runtime.passes_self => "str",
            Value::Builtin(Builtin(Operation::ToList, _)) => "list or tuple",
            Value::Builtin(Builtin(Operation::ToMap, _)) => "dict",
            Value::Object(_) | Value::Closure(_) => "own",
            Value::Unknown(unknown) => unknown.path.as_deref()?.rsplit('.').next()?,
            _ => return None,
        };
        let is_sequence = matches!(name, "Iterable" | "Sequence" | "Collection");
        let is_known = is_sequence
            || matches!(
                name,
                "str"
                    | "bytes"
                    | "list or tuple"
                    | "dict"
                    | "Mapping"
                    | "own"
                    | "RegExp"
                    | "Pattern"
                    | "Array"
            );
        is_known.then_some(match value {
            Value::Text(text) => is_sequence || name == if text.is_bytes { "bytes" } else { "str" },
            Value::Regex(_) => matches!(name, "RegExp" | "Pattern"),
            Value::List(_) if name != "list or tuple" => is_sequence || name == "Array",
            Value::Undefined | Value::Null => false,
            _ => return None,
        })
    }
}
