//! The operations on strings. Those that look at the characters need a string with no hole.

use std::ops::Range;
use std::rc::Rc;

use super::Modelled;
use super::escapes::escaped;
use crate::source::evaluator::state::Evaluator;
use crate::source::evaluator::text::Text;
use crate::source::evaluator::unknown::Cause;
use crate::source::evaluator::value::{Arguments, Outcome, Value};
use crate::source::program::Operation;

/// No pattern repeats a string more often.
const MOST_COPIES: i64 = 10_000;

impl Evaluator<'_> {
    pub(super) fn of_strings(&mut self, operation: Operation, values: &[Value]) -> Modelled {
        let (text, rest) = match (operation, values) {
            (Operation::BuiltText, [builder @ Value::List(_)]) => {
                return self
                    .apply(Operation::Join("").plain(), Arguments::of([builder.clone()]))
                    .map(Some);
            }
            (
                Operation::ToText | Operation::BuiltText,
                [
                    value @ (Value::Integer(_)
                    | Value::Regex(_)
                    | Value::Text(_)
                    | Value::Unknown(_)),
                ],
            ) => {
                return Ok(Some(Value::Text(self.text_of(value))));
            }
            (Operation::CharOfCode, &[Value::Integer(code)]) => {
                let limit = if self.runtime.counts_bytes {
                    0x80
                } else if self.runtime.passes_self {
                    u32::MAX
                } else {
                    0x10000
                };
                return Ok(u32::try_from(code)
                    .ok()
                    .filter(|&it| it < limit)
                    .and_then(char::from_u32)
                    .map(|it| Text::computed(it).into()));
            }
            (Operation::Concat, [Value::Text(_), ..]) => return self.concat(values).map(Some),
            (Operation::Repeat, [Value::Text(text), Value::Integer(count)]) => {
                return self.repeated(text, *count).map(Some);
            }
            (Operation::Substitute, [pattern, replacement, Value::Text(text)]) => {
                return self.substitute(pattern, replacement, text);
            }
            (Operation::Test, [Value::Regex(regex), Value::Text(text)])
                if !regex.flags.contains(['g', 'y']) =>
            {
                return Ok(self
                    .matches_in(regex, text, false)?
                    .map(|found| Value::Bool(!found.is_empty())));
            }
            (_, [Value::Text(text), rest @ ..]) if text.known().is_some() => (text, rest),
            _ => return Ok(None),
        };
        self.charge(text.cost())?;
        let (string, first) = (text.with_holes(), rest.first().and_then(Value::as_str));
        Ok(Some(match (operation, first, rest) {
            (
                Operation::ToBytes(is_bytes),
                None | Some("ascii" | "utf-8" | "utf8" | "latin-1" | "latin1"),
                _,
            ) if string.is_ascii() && rest.len() == usize::from(first.is_some()) => {
                let mut converted = Text::clone(text);
                converted.is_bytes = is_bytes;
                converted.into()
            }
            (Operation::Lower, _, []) if string.is_ascii() => {
                text.derived(string.to_ascii_lowercase()).into()
            }
            (Operation::Upper, _, []) if string.is_ascii() => {
                text.derived(string.to_ascii_uppercase()).into()
            }
            (Operation::Escape(style), _, [] | [Value::Text(_) | Value::Null])
                if first.is_some() || !matches!(rest, [Value::Text(_)]) =>
            {
                return Ok(escaped(string, style, first).map(|it| text.derived(it).into()));
            }
            // The languages differ on which other characters are white space, and PHP on `a..z`.
            (Operation::Trim { start, end }, characters, [] | [Value::Text(_)])
                if characters.map_or(rest.is_empty() && has_plain_spaces(string), |it| {
                    !it.contains("..")
                }) =>
            {
                let is_trimmed = |it: char| characters.unwrap_or(" \t\r\n").contains(it);
                let from = if start {
                    string.len() - string.trim_start_matches(is_trimmed).len()
                } else {
                    0
                };
                text.slice(
                    from..if end {
                        string.trim_end_matches(is_trimmed).len().max(from)
                    } else {
                        string.len()
                    },
                )
                .into()
            }
            (Operation::StartsWith, Some(part), [_]) => Value::Bool(string.starts_with(part)),
            (Operation::EndsWith, Some(part), [_]) => Value::Bool(string.ends_with(part)),
            (Operation::Contains, Some(part), [_]) => Value::Bool(string.contains(part)),
            (Operation::Dedent, _, [])
                if has_plain_spaces(string) && !string.contains(['\t', '\r']) =>
            {
                let margins = margins(string).map(|range| (range, Text::default().into()));
                self.replaced(text, margins.collect())?
            }
            (Operation::Split, ..) => return self.split(text, rest),
            (Operation::Replace, Some(old), [_, new @ Value::Text(_)]) if !old.is_empty() => {
                let places =
                    string.match_indices(old).map(|(at, _)| (at..at + old.len(), new.clone()));
                self.replaced(text, places.collect())?
            }
            (Operation::ReplaceInScript { all }, _, [pattern, replacement]) => {
                return self.replace_in_script(text, pattern, replacement, all);
            }
            _ => return Ok(self.by_position(operation, text, rest)),
        }))
    }

    fn by_position(&self, operation: Operation, text: &Text, rest: &[Value]) -> Option<Value> {
        let string = text.with_holes();
        // Each character must be one position in this language.
        let limit = if self.runtime.counts_bytes {
            '\u{80}'
        } else if self.runtime.passes_self {
            char::MAX
        } else {
            '\u{10000}'
        };
        string.chars().all(|it| it < limit).then_some(())?;
        let length = string.chars().count();
        let offset =
            |position: usize| string.char_indices().nth(position).map_or(string.len(), |it| it.0);
        let range = match (operation, rest) {
            (Operation::Length, []) => return Some(Value::Integer(length as i64)),
            (Operation::IndexOf, [part]) => {
                return Some(Value::Integer(
                    string
                        .find(part.as_str()?)
                        .map_or(-1, |at| string[..at].chars().count() as i64),
                ));
            }
            (Operation::CodeOfChar, [] | [Value::Integer(0)]) => {
                return Some(Value::Integer(u32::from(string.chars().next()?).into()));
            }
            (Operation::CharAt, &[Value::Integer(at)]) => {
                let at = usize::try_from(if at < 0 && self.runtime.passes_self {
                    at + length as i64
                } else {
                    at
                })
                .ok()
                .filter(|&at| at < length)?;
                at..at + 1
            }
            (Operation::Slice, _) => slice_range(length, rest)?,
            (Operation::Substring, _)
                if rest.iter().all(|it| !matches!(it, Value::Integer(..0))) =>
            {
                slice_range(length, rest).filter(|it| {
                    !it.is_empty()
                        || !matches!(rest, [Value::Integer(a), Value::Integer(b)] if a > b)
                })?
            }
            (Operation::Substr, [_]) => slice_range(length, rest)?,
            (Operation::Substr, &[_, Value::Integer(count)]) => {
                let start = slice_range(length, &rest[..1])?.start;
                match usize::try_from(count) {
                    Ok(count) => start..length.min(start.saturating_add(count)),
                    Err(_) => self.runtime.counts_bytes.then(|| slice_range(length, rest))??,
                }
            }
            _ => return None,
        };
        Some(text.slice(offset(range.start)..offset(range.end)).into())
    }

    pub(in crate::source::evaluator) fn repeated(
        &mut self,
        text: &Rc<Text>,
        count: i64,
    ) -> Outcome {
        match count {
            0..=MOST_COPIES => self.concat(&vec![Value::Text(text.clone()); count as usize]),
            _ => Ok(self.unknown(Cause::Limit)),
        }
    }

    /// `text` with a new value for each of these ranges, which are in order.
    pub(super) fn replaced(&mut self, text: &Text, places: Vec<(Range<usize>, Value)>) -> Outcome {
        self.charge(places.len() * text.cost().min(1 + text.pieces().count()))?;
        let (mut parts, mut done) = (Vec::new(), 0);
        for (range, value) in places {
            parts.extend([text.slice(done..range.start).into(), value]);
            done = range.end;
        }
        parts.push(text.slice(done..text.with_holes().len()).into());
        self.concat(&parts)
    }

    fn split(&mut self, text: &Rc<Text>, rest: &[Value]) -> Modelled {
        let string = text.with_holes();
        let is_script = self.runtime.has_script_objects;
        let (gaps, drops_empty): (Vec<_>, _) = match (rest, rest.first().and_then(Value::as_str)) {
            ([], _) if !is_script && has_plain_spaces(string) => (
                string
                    .match_indices(|it: char| it.is_ascii_whitespace())
                    .map(|it| it.0..it.0 + 1)
                    .collect(),
                true,
            ),
            ([_], Some("")) if is_script && string.chars().all(|it| it < '\u{10000}') => {
                (string.char_indices().map(|it| it.0..it.0).collect(), true)
            }
            ([_], Some(gap)) if !gap.is_empty() => {
                (string.match_indices(gap).map(|it| it.0..it.0 + gap.len()).collect(), false)
            }
            ([Value::Regex(regex)], _) if is_script => {
                let found = self.matches_in(regex, text, true)?;
                let gaps = found.and_then(|all| {
                    all.iter()
                        .map(|groups| {
                            groups[0].clone().filter(|it| groups.len() == 1 && !it.is_empty())
                        })
                        .collect()
                });
                let Some(gaps) = gaps else { return Ok(None) };
                (gaps, false)
            }
            _ => return Ok(None),
        };
        self.charge(gaps.len() * (1 + text.pieces().count() / 4))?;
        let (starts, ends) = (
            [0].into_iter().chain(gaps.iter().map(|gap| gap.end)),
            gaps.iter().map(|gap| gap.start).chain([string.len()]),
        );
        let parts = starts
            .zip(ends)
            .filter(|(start, end)| start < end || !drops_empty)
            .map(|(start, end)| text.slice(start..end).into());
        Ok(Some(self.list_of(parts.collect())))
    }
}

/// The spaces that all lines start with, and all those of a line that has nothing else.
fn margins(string: &str) -> impl Iterator<Item = Range<usize>> {
    let indentation = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let shared = string
        .split('\n')
        .filter(|line| !line.trim().is_empty())
        .map(indentation)
        .min()
        .unwrap_or(0);
    string.split('\n').scan(0, move |next, line| {
        let start = std::mem::replace(next, *next + line.len() + 1);
        Some(start..start + if line.trim().is_empty() { line.len() } else { shared })
    })
}

/// Whether its only white space is that on which every language agrees.
fn has_plain_spaces(string: &str) -> bool {
    string.chars().all(|it| {
        " \t\r\n".contains(it) || !(it.is_whitespace() || it.is_control() || it == '\u{FEFF}')
    })
}

/// The positions from a start to an end. Each may be missing, or count back from `length`.
pub(super) fn slice_range(length: usize, bounds: &[Value]) -> Option<Range<usize>> {
    let position = |index: usize, default: usize| match bounds.get(index) {
        Some(&Value::Integer(at)) => {
            Some(if at < 0 { at.saturating_add(length as i64) } else { at }.clamp(0, length as i64)
                as usize)
        }
        None | Some(Value::Undefined) => Some(default),
        _ => None,
    };
    let (start, end) = (position(0, 0)?, position(1, length)?);
    (bounds.len() <= 2).then_some(start..end.max(start))
}
