//! Format strings: `%s` and `{}`. A field with a width or another conversion becomes a hole.

use std::ops::Range;
use std::rc::Rc;

use crate::source::evaluator::state::Evaluator;
use crate::source::evaluator::text::Text;
use crate::source::evaluator::unknown::Cause;
use crate::source::evaluator::value::{Arguments, Outcome, Value};

/// Which argument a field takes.
enum Field<'t> {
    Next,
    Numbered(usize),
    Named(&'t str),
}

/// A place in a format. It has no field if it is the second of a doubled character.
struct Slot<'t> {
    range: Range<usize>,
    field: Option<Field<'t>>,
    /// What may stand there for the result to be known: any string or integer, or only an integer.
    takes: Takes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Takes {
    Any,
    Integer,
    Nothing,
}

impl Evaluator<'_> {
    /// Python's `format % values`.
    pub(in crate::source::evaluator) fn percent_format(
        &mut self,
        format: &Rc<Text>,
        values: &Value,
    ) -> Outcome {
        let items = match values {
            Value::List(cell) => self.store.get(*cell),
            _ => Value::Items(Rc::new(vec![values.clone()])),
        };
        let Some(slots) = format.known().and_then(percent_slots) else {
            return Ok(self.unknown_from([&Value::Text(format.clone())]));
        };
        self.each(&items, &mut |this, items| {
            let arguments = match items {
                Value::Items(items)
                    if !matches!(values, Value::Unknown(_))
                        || slots.iter().flat_map(|it| &it.field).count() == 1 =>
                {
                    Arguments::of(&items[..])
                }
                _ => Arguments {
                    others: Some(this.unknown_from([items, values])),
                    ..Arguments::default()
                },
            };
            this.filled(&format.as_format("%"), &slots, &arguments, Some(values))
        })
    }

    pub(super) fn printf(&mut self, format: &Value, values: &[Value]) -> Outcome {
        match (format, format.as_str().and_then(percent_slots)) {
            (Value::Text(format), Some(slots)) => {
                self.filled(&format.as_format("%"), &slots, &Arguments::of(values), None)
            }
            _ => Ok(self.unknown_from([format])),
        }
    }

    pub(super) fn brace_format(&mut self, format: &Value, arguments: &Arguments) -> Outcome {
        match (format, format.as_str().and_then(brace_slots)) {
            (Value::Text(format), Some(slots)) => {
                self.filled(&format.as_format("{}"), &slots, arguments, None)
            }
            _ => Ok(self.unknown_from([format])),
        }
    }

    /// A named field is taken from `map` if there is one, and else from the keywords.
    fn filled(
        &mut self,
        format: &Text,
        slots: &[Slot],
        arguments: &Arguments,
        map: Option<&Value>,
    ) -> Outcome {
        let (mut places, mut next) = (Vec::new(), 0..);
        for Slot { range, field, takes } in slots {
            let value = match (field, map) {
                (None, _) => Some(Text::default().into()),
                (Some(Field::Next), _) => arguments.get(next.next(), "").cloned(),
                (Some(Field::Numbered(position)), _) => arguments.get(Some(*position), "").cloned(),
                (Some(Field::Named(name)), Some(map)) => {
                    Some(self.index(map, &Text::computed(*name).into())?)
                }
                (Some(Field::Named(name)), None) => arguments.get(None, name).cloned(),
            };
            let unknown = self.unknown(Cause::RunTime);
            let value = value.as_ref().unwrap_or(&unknown).map(&mut |leaf| match (leaf, takes) {
                (Value::Unknown(_), _) | (_, Takes::Any) | (Value::Integer(_), Takes::Integer) => {
                    leaf.clone()
                }
                _ => unknown.clone(),
            });
            places.push((range.clone(), value));
        }
        self.replaced(format, places)
    }
}

/// The slots of `%s`, `%(name)s`, `%2$s` and `%[2]s`. `None` if the format has others.
fn percent_slots(format: &str) -> Option<Vec<Slot<'_>>> {
    let (mut slots, mut done, mut has_index) = (Vec::new(), 0, false);
    while let Some(start) = format[done..].find('%').map(|at| done + at) {
        let after = &format[start + 1..];
        if after.starts_with('%') {
            slots.push(Slot { range: start + 1..start + 2, field: None, takes: Takes::Any });
            done = start + 2;
            continue;
        }
        let numbered =
            |digits: &str| Some(Field::Numbered(digits.parse::<usize>().ok()?.checked_sub(1)?));
        let digits = after.bytes().take_while(u8::is_ascii_digit).count();
        let (field, rest) = if let Some(inside) = after.strip_prefix('(') {
            inside.split_once(')').map(|(name, rest)| (Field::Named(name), rest))?
        } else if let Some(inside) = after.strip_prefix('[') {
            has_index = true;
            inside.split_once(']').and_then(|(number, rest)| Some((numbered(number)?, rest)))?
        } else if let Some(rest) = after[digits..].strip_prefix('$') {
            (numbered(&after[..digits])?, rest)
        } else {
            // In Go the next argument is then the one after that index.
            (!has_index).then_some((Field::Next, after))?
        };
        let options = rest.bytes().take_while(|it| b"0123456789.-+# ".contains(it)).count();
        let takes = match rest.as_bytes().get(options)? {
            b's' | b'v' if options == 0 => Takes::Any,
            b'd' | b'i' if options == 0 => Takes::Integer,
            letter => {
                (letter.is_ascii_alphabetic() && *letter != b'n').then_some(Takes::Nothing)?
            }
        };
        done = format.len() - rest.len() + options + 1;
        slots.push(Slot { range: start..done, field: Some(field), takes });
    }
    Some(slots)
}

/// The slots of `{}`, `{0}` and `{name}`.
fn brace_slots(format: &str) -> Option<Vec<Slot<'_>>> {
    let (mut slots, mut done) = (Vec::new(), 0);
    while let Some(start) = format[done..].find(['{', '}']).map(|at| done + at) {
        let rest = &format[start..];
        if rest.starts_with("{{") || rest.starts_with("}}") {
            slots.push(Slot { range: start + 1..start + 2, field: None, takes: Takes::Any });
            done = start + 2;
            continue;
        }
        let (inside, _) =
            rest.strip_prefix('{')?.split_once('}').filter(|it| !it.0.contains(['{', '*']))?;
        let (name, options) =
            inside.split_at(inside.find([':', '!', '.', '[']).unwrap_or(inside.len()));
        let field = if name.is_empty() {
            Field::Next
        } else {
            name.parse().map_or(Field::Named(name), Field::Numbered)
        };
        let takes = match options {
            "" | ":s" | "!s" => Takes::Any,
            ":d" => Takes::Integer,
            _ => Takes::Nothing,
        };
        done = start + inside.len() + 2;
        slots.push(Slot { range: start..done, field: Some(field), takes });
    }
    Some(slots)
}
