//! The operations on lists, and those that make a list of a map.

use std::rc::Rc;

use super::Modelled;
use super::strings::slice_range;
use crate::source::evaluator::state::{Evaluator, ObjectKind};
use crate::source::evaluator::text::Text;
use crate::source::evaluator::unknown::Cause;
use crate::source::evaluator::value::{Arguments, Outcome, Value};
use crate::source::program::Operation;

/// A longer list is unknown.
const MOST_ITEMS: usize = 20_000;

fn items(values: impl IntoIterator<Item = Value>) -> Value {
    Value::Items(Rc::new(values.into_iter().collect()))
}

impl Evaluator<'_> {
    /// What a loop over `value` gives: `Items`, an unknown value, or an `Either` of those.
    pub(in crate::source::evaluator) fn contents(&mut self, value: &Value) -> Outcome {
        self.each(value, &mut |this, leaf| {
            let known = match leaf {
                Value::List(cell) => Some(this.store.get(*cell)),
                Value::Items(_) => Some(leaf.clone()),
                Value::Object(map) if this.objects[*map].kind == ObjectKind::Map => {
                    this.keys(*map).map(items)
                }
                Value::Text(text)
                    if text.known().is_some()
                        && this.paths.assumed.iter().all(|it| it.0.is_free)
                        && !text.is_bytes
                        && !this.runtime.counts_bytes =>
                {
                    this.charge(text.with_holes().len() * (1 + text.pieces().count() / 4))?;
                    Some(items(
                        text.with_holes()
                            .char_indices()
                            .map(|(at, it)| text.slice(at..at + it.len_utf8()).into()),
                    ))
                }
                _ => None,
            };
            Ok(known.unwrap_or_else(|| this.unknown_from([leaf])))
        })
    }

    /// The same, but the values of a map.
    pub(in crate::source::evaluator) fn values_of(&mut self, value: &Value) -> Outcome {
        match (value, self.contents(value)?) {
            (Value::Object(_), Value::Items(keys)) => keys
                .iter()
                .map(|key| self.index(value, key))
                .collect::<Outcome<Vec<_>>>()
                .map(items),
            (_, contents) => Ok(contents),
        }
    }

    /// The items of `parts` in a row. Each part is as [`Self::contents`] gives it.
    pub(in crate::source::evaluator) fn joined_items(&mut self, parts: &[Value]) -> Outcome {
        self.each_of(parts, &mut |this, parts| {
            let mut all = Vec::new();
            for part in parts {
                let Value::Items(items) = part else { return Ok(this.unknown_from([part])) };
                this.charge(1 + items.len() / 8)?;
                all.extend_from_slice(items);
            }
            Ok(if all.len() > MOST_ITEMS { this.unknown(Cause::Limit) } else { items(all) })
        })
    }

    /// Adds `added` to the end of `list`, and returns what a builder does.
    pub(super) fn extend(&mut self, list: &Value, added: &Value) -> Outcome {
        self.each(list, &mut |this, list| {
            let Value::List(cell) = *list else {
                this.escape(list)?;
                return Ok(this.unknown_from([list]));
            };
            let longer = this.joined_items(&[this.store.get(cell), added.clone()])?;
            this.store.set(cell, longer);
            Ok(if this.runtime.has_script_objects {
                this.unknown(Cause::RunTime)
            } else {
                list.clone()
            })
        })
    }

    /// Whether `whole` has `part` as an item, a key or a part of its text.
    pub(in crate::source::evaluator) fn contains(
        &mut self,
        whole: &Value,
        part: &Value,
    ) -> Outcome {
        let is_plain = |value: &Value| {
            value.as_str().is_some() || matches!(value, Value::Integer(_) | Value::Null)
        };
        Ok(match (whole, whole.as_str().zip(part.as_str())) {
            (_, Some((whole, part))) => Value::Bool(whole.contains(part)),
            (Value::List(_), _) if self.runtime.has_script_objects => {
                self.open_question([part, whole])
            }
            (_, None) => match self.contents(whole)? {
                Value::Items(items) if is_plain(part) && items.iter().all(is_plain) => {
                    self.charge(items.len() / 4)?;
                    let key = if self.runtime.has_script_objects {
                        Value::Text(self.text_of(part))
                    } else {
                        part.clone()
                    };
                    Value::Bool(items.iter().any(|item| item.is_same_as(&key)))
                }
                _ => self.open_question([part, whole]),
            },
        })
    }

    pub(super) fn of_lists(
        &mut self,
        operation: Operation,
        values: &[Value],
        keywords: &[(Rc<str>, Value)],
    ) -> Modelled {
        let made = match (operation, values) {
            (
                Operation::Range,
                [Value::Integer(end)] | [Value::Integer(_), Value::Integer(end)],
            ) => {
                let start = if let [Value::Integer(start), _] = values { *start } else { 0 };
                let count = usize::try_from(end.saturating_sub(start)).unwrap_or(0);
                self.charge(count.min(MOST_ITEMS) / 4)?;
                if count > MOST_ITEMS {
                    self.unknown(Cause::Limit)
                } else {
                    items((start..*end).map(Value::Integer))
                }
            }
            (Operation::ToList, []) => items([]),
            (Operation::ToList, [value])
            | (Operation::Copy, [value @ Value::List(_)])
            | (Operation::Keys, [value @ Value::Object(_)]) => self.contents(value)?,
            (Operation::Values, [value]) => self.values_of(value)?,
            (Operation::Extend, [list, added]) => {
                return self.contents(added).and_then(|added| self.extend(list, &added)).map(Some);
            }
            (Operation::Concat, [Value::List(_), ..]) => {
                let part = |value: &Value| {
                    if let Value::List(_) | Value::Unknown(_) = value {
                        self.contents(value)
                    } else {
                        Ok(items([value.clone()]))
                    }
                };
                let parts = values.iter().map(part).collect::<Outcome<Vec<_>>>()?;
                self.joined_items(&parts)?
            }
            (_, [subject @ (Value::List(_) | Value::Object(_) | Value::Text(_)), rest @ ..])
                if takes_items(operation, subject) =>
            {
                // PHP joins and maps the values of a map, and Python its keys.
                let is_by_key = self.runtime.passes_self || operation == Operation::Entries;
                let contents =
                    if is_by_key { self.contents(subject)? } else { self.values_of(subject)? };
                let result = self.each(&contents, &mut |this, contents| {
                    let known = if let Value::Items(items) = contents {
                        this.of_items(operation, subject, items, rest, keywords)?
                    } else {
                        None
                    };
                    known.map_or_else(
                        || {
                            this.not_modelled(
                                operation,
                                &Arguments::of([std::slice::from_ref(contents), values].concat()),
                            )
                        },
                        Ok,
                    )
                });
                return result.map(Some);
            }
            _ => return Ok(None),
        };
        Ok(Some(self.list(made)))
    }

    fn of_items(
        &mut self,
        operation: Operation,
        subject: &Value,
        all: &[Value],
        rest: &[Value],
        keywords: &[(Rc<str>, Value)],
    ) -> Modelled {
        self.charge(all.len() / 4)?;
        let mut numbered = all.iter().zip((0..).map(Value::Integer));
        let is_script = self.runtime.has_script_objects;
        let call = |this: &mut Self, function: &Value, (item, index): (&Value, Value)| {
            this.invoke(
                function,
                None,
                Arguments::of(if is_script {
                    vec![item.clone(), index, subject.clone()]
                } else {
                    vec![item.clone()]
                }),
            )
        };
        let made = match (operation, rest) {
            (Operation::Length, []) => return Ok(Some(Value::Integer(all.len() as i64))),
            (Operation::Join(default), [] | [_]) => {
                let separator =
                    rest.first().cloned().unwrap_or_else(|| Text::computed(default).into());
                let parts: Vec<_> =
                    all.iter().flat_map(|item| [separator.clone(), item.clone()]).skip(1).collect();
                return self.concat(&parts).map(Some);
            }
            (Operation::Slice, _) => {
                return Ok(
                    slice_range(all.len(), rest).map(|range| self.list_of(all[range].to_vec()))
                );
            }
            (Operation::Keys, []) if !is_script => items(numbered.map(|it| it.1)),
            (Operation::Keys, []) => {
                items((0..all.len()).map(|index| Text::computed(index.to_string()).into()))
            }
            (Operation::Entries | Operation::Enumerate, []) => {
                let entry = |(item, index): (&Value, Value)| {
                    let pair = if let (Value::Object(_), Operation::Entries) = (subject, operation)
                    {
                        vec![item.clone(), self.index(subject, item)?]
                    } else {
                        vec![index, item.clone()]
                    };
                    Ok(self.list_of(pair))
                };
                items(numbered.map(entry).collect::<Outcome<Vec<_>>>()?)
            }
            (Operation::Zip, [other]) => {
                let Value::Items(others) = self.contents(other)? else { return Ok(None) };
                items(
                    all.iter()
                        .zip(&*others)
                        .map(|(a, b)| self.list_of(vec![a.clone(), b.clone()]))
                        .collect::<Vec<_>>(),
                )
            }
            (Operation::Map | Operation::ForEach, [function]) => {
                items(numbered.map(|it| call(self, function, it)).collect::<Outcome<Vec<_>>>()?)
            }
            (Operation::Filter, [] | [_]) => {
                let mut kept = Vec::new();
                for (item, index) in numbered {
                    let test = match rest {
                        [function] if !function.is_nothing() => {
                            call(self, function, (item, index))?
                        }
                        _ => item.clone(),
                    };
                    let Value::Bool(is_kept) = self.truth(&test)? else { return Ok(None) };
                    kept.extend(is_kept.then(|| item.clone()));
                }
                items(kept)
            }
            (Operation::Reduce, [function, start @ ..]) => {
                let Some(start) = start.first().or_else(|| numbered.next().map(|it| it.0)).cloned()
                else {
                    return Ok(None);
                };
                return numbered
                    .try_fold(start, |total, (item, index)| {
                        self.invoke(function, None, Arguments::of([total, item.clone(), index]))
                    })
                    .map(Some);
            }
            (Operation::Reverse { .. }, []) => items(all.iter().rev().cloned()),
            (Operation::Sort { .. }, []) => match self.sorted(all, keywords)? {
                Some(sorted) => items(sorted),
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some(match subject {
            Value::List(cell) if operation.changes_its_subject() => {
                self.store.set(*cell, made);
                subject.clone()
            }
            _ => self.list(made),
        }))
    }

    /// ASCII strings in their order, or by Python's `key` and `reverse`.
    fn sorted(
        &mut self,
        all: &[Value],
        keywords: &[(Rc<str>, Value)],
    ) -> Outcome<Option<Vec<Value>>> {
        let keyword = |name: &str| keywords.iter().find(|it| *it.0 == *name).map(|it| &it.1);
        let (mut keyed, is_reversed) = match keyword("reverse") {
            None | Some(Value::Bool(false)) => (Vec::new(), false),
            Some(Value::Bool(true)) => (Vec::new(), true),
            _ => return Ok(None),
        };
        for item in all {
            self.charge(4)?;
            let key = keyword("key").map_or(Ok(item.clone()), |key| {
                self.invoke(key, None, Arguments::of([item.clone()]))
            })?;
            keyed.push(match (&key, key.as_str().filter(|it| it.is_ascii())) {
                (Value::Integer(number), _) if self.runtime.passes_self => {
                    ((*number, String::new()), item.clone())
                }
                (_, Some(string)) => ((0, string.to_owned()), item.clone()),
                _ => return Ok(None),
            });
        }
        keyed.sort_by(|a, b| if is_reversed { b.0.cmp(&a.0) } else { a.0.cmp(&b.0) });
        Ok(Some(keyed.into_iter().map(|it| it.1).collect()))
    }
}

/// Whether `operation` goes through the items of `subject`.
fn takes_items(operation: Operation, subject: &Value) -> bool {
    match operation {
        Operation::Join(_)
        | Operation::Map
        | Operation::Filter
        | Operation::Zip
        | Operation::Entries
        | Operation::Enumerate
        | Operation::Sort { .. } => true,
        Operation::Length
        | Operation::Slice
        | Operation::Keys
        | Operation::ForEach
        | Operation::Reduce
        | Operation::Reverse { .. } => matches!(subject, Value::List(_)),
        _ => false,
    }
}
