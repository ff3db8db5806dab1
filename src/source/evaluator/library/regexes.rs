//! Regexes that a program runs on its own constants, as it fills in a template of a pattern.
//! They are run by the reference matcher, on a budget.

use std::ops::Range;
use std::rc::Rc;

use super::Modelled;
use crate::budget::Budget;
use crate::matching::{Call, Searcher};
use crate::source::evaluator::state::Evaluator;
use crate::source::evaluator::text::Text;
use crate::source::evaluator::value::{Arguments, Outcome, Regex, Value};
use crate::syntax::parse;

/// How many of the matcher's steps make one of the evaluator's.
const MATCHER_STEPS: u64 = 60;

/// The bytes of a match, and then of each group.
type Groups = Vec<Option<Range<usize>>>;

impl Evaluator<'_> {
    /// JavaScript's `source`, in which nothing would end a literal.
    pub(in crate::source::evaluator) fn source_of(&self, regex: &Regex) -> Text {
        let (text, mut result, mut done) = (&regex.source, Text::default(), 0);
        let (mut is_escaped, mut in_class) = (false, false);
        for (at, character) in text.with_holes().char_indices() {
            let was_escaped = std::mem::take(&mut is_escaped);
            let spelled = match character {
                '\n' => r"\n",
                '\r' => r"\r",
                '\u{2028}' => r"\u2028",
                '\u{2029}' => r"\u2029",
                _ if was_escaped => continue,
                '/' if !in_class => r"\/",
                _ => {
                    (is_escaped, in_class) =
                        (character == '\\', character == '[' || (in_class && character != ']'));
                    continue;
                }
            };
            result.push(&text.slice(done..at));
            result.push(&Text::computed(&spelled[usize::from(was_escaped)..]));
            done = at + character.len_utf8();
        }
        result.push(&text.slice(done..text.with_holes().len()));
        if result.with_holes().is_empty() { Text::computed("(?:)") } else { result }
    }

    /// The first match or all of them. `None` if they cannot be worked out exactly.
    pub(super) fn matches_in(
        &mut self,
        regex: &Regex,
        text: &Text,
        all: bool,
    ) -> Outcome<Option<Vec<Groups>>> {
        let (Some(source), Some(string)) = (regex.source.known(), text.known()) else {
            return Ok(None);
        };
        self.charge(10 + source.len() + string.len() / 4)?;
        let budget = Budget::steps(MATCHER_STEPS * self.steps.saturating_sub(self.floor) as u64);
        let before = budget.left();
        let search = || {
            // Each character is then one unit in every dialect.
            (string.chars().all(|it| it < '\u{10000}') && !regex.flags.contains('y'))
                .then_some(())?;
            let pattern = parse(source, Some(regex.dialect), &regex.flags).ok()?;
            let searcher = Searcher::new(&pattern, Call::Search, &budget).ok()?;
            let units: Vec<u32> = string.chars().map(u32::from).collect();
            let offsets: Vec<usize> =
                string.char_indices().map(|it| it.0).chain([string.len()]).collect();
            let (mut found, mut from) = (Vec::new(), 0);
            while from <= units.len() && (all || found.is_empty()) {
                let result = searcher
                    .find(&units, from, &budget)
                    .ok()
                    .filter(|it| it.is_end_exact && it.are_groups_exact)?;
                let Some(groups) = result.groups else { break };
                let span = groups[0]
                    .clone()
                    .filter(|span| !(span.is_empty() && pattern.engine().retries_empty_matches))?;
                from = span.end + usize::from(span.is_empty());
                found.push(
                    groups
                        .into_iter()
                        .map(|group| group.map(|it| offsets[it.start]..offsets[it.end]))
                        .collect(),
                );
            }
            Some(found)
        };
        let found = search();
        self.charge(((before - budget.left()) / MATCHER_STEPS) as usize)?;
        Ok(found)
    }

    pub(super) fn replace_in_script(
        &mut self,
        text: &Rc<Text>,
        pattern: &Value,
        replacement: &Value,
        all: bool,
    ) -> Modelled {
        let string = text.with_holes();
        let found = match (pattern, pattern.as_str()) {
            (Value::Regex(regex), _) => self.matches_in(regex, text, regex.flags.contains('g'))?,
            (_, Some(old)) if !old.is_empty() => Some(
                string
                    .match_indices(old)
                    .take(if all { usize::MAX } else { 1 })
                    .map(|it| vec![Some(it.0..it.0 + old.len())])
                    .collect(),
            ),
            _ => None,
        };
        let (Some(found), mut places) = (found, Vec::new()) else { return Ok(None) };
        for groups in found {
            let Some(whole) = groups[0].clone() else { return Ok(None) };
            let value = match replacement {
                Value::Text(template) => self.expanded(
                    template,
                    text,
                    &script_references(template.with_holes(), &groups, string.len()),
                )?,
                Value::Closure(_) | Value::Bound(_) => {
                    let group = |it: &Option<Range<usize>>| {
                        it.clone().map_or(Value::Undefined, |it| text.slice(it).into())
                    };
                    let place = [
                        Value::Integer(string[..whole.start].chars().count() as i64),
                        Value::Text(text.clone()),
                    ];
                    Some(self.invoke(
                        replacement,
                        None,
                        Arguments::of(Vec::from_iter(groups.iter().map(group).chain(place))),
                    )?)
                }
                Value::Integer(_) | Value::Unknown(_) => Some(replacement.clone()),
                _ => None,
            };
            let Some(value) = value else { return Ok(None) };
            places.push((whole, value));
        }
        self.replaced(text, places).map(Some)
    }

    /// Python's `sub`.
    pub(super) fn substitute(
        &mut self,
        pattern: &Value,
        replacement: &Value,
        text: &Rc<Text>,
    ) -> Modelled {
        let found = match pattern {
            Value::Regex(regex) => self.matches_in(regex, text, true)?,
            Value::Text(source) => self.matches_in(
                &Regex {
                    source: source.clone(),
                    flags: String::new(),
                    dialect: self.runtime.dialect,
                },
                text,
                true,
            )?,
            _ => None,
        };
        let (Some(found), Value::Text(template), mut places) =
            (found.filter(|_| !text.is_bytes), replacement, Vec::new())
        else {
            return Ok(None);
        };
        for groups in found {
            let value =
                self.expanded(template, text, &python_references(template.with_holes(), &groups))?;
            let Some(place) = groups[0].clone().zip(value) else { return Ok(None) };
            places.push(place);
        }
        self.replaced(text, places).map(Some)
    }

    fn expanded(
        &mut self,
        template: &Text,
        text: &Text,
        references: &Option<References>,
    ) -> Modelled {
        let Some(references) = references else { return Ok(None) };
        let places =
            references.iter().map(|(place, part)| (place.clone(), text.slice(part.clone()).into()));
        self.replaced(template, places.collect()).map(Some)
    }
}

/// Places in a replacement, each with the part of the text that goes there.
type References = Vec<(Range<usize>, Range<usize>)>;

/// `$$`, `$&`, `` $` ``, `$'` and `$1`. `None` if it has one by name.
fn script_references(template: &str, groups: &Groups, length: usize) -> Option<References> {
    let (whole, mut references, mut done) = (groups[0].clone()?, Vec::new(), 0);
    while let Some(start) = template[done..].find('$').map(|at| done + at) {
        let after = &template[start + 1..];
        let numbered = |digits: usize| {
            let number = after
                .get(..digits)
                .filter(|it| it.bytes().all(|it| it.is_ascii_digit()))?
                .parse::<usize>()
                .ok()?;
            groups
                .get(number)
                .filter(|_| number > 0)
                .map(|group| (start..start + 1 + digits, group.clone().unwrap_or(0..0)))
        };
        let reference = match after.as_bytes().first() {
            Some(b'$') => Some((start + 1..start + 2, 0..0)),
            Some(b'&') => Some((start..start + 2, whole.clone())),
            Some(b'`') => Some((start..start + 2, 0..whole.start)),
            Some(b'\'') => Some((start..start + 2, whole.end..length)),
            Some(b'<') if groups.len() > 1 => return None,
            _ => numbered(2).or_else(|| numbered(1)),
        };
        done = reference.as_ref().map_or(start + 1, |it| it.0.end);
        references.extend(reference);
    }
    Some(references)
}

/// `\\`, `\1` and `\g<1>`. `None` if it has another escape of a letter or a digit.
fn python_references(template: &str, groups: &Groups) -> Option<References> {
    let (mut references, mut done) = (Vec::new(), 0);
    while let Some(start) = template[done..].find('\\').map(|at| done + at) {
        let group =
            |digit: &u8| Some(groups.get(usize::from(digit - b'0'))?.clone().unwrap_or(0..0));
        let reference = match &template.as_bytes()[start + 1..] {
            [b'\\', ..] => Some((start + 1..start + 2, 0..0)),
            [digit @ b'1'..=b'9', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_digit) => {
                Some((start..start + 2, group(digit)?))
            }
            [b'g', b'<', digit @ b'0'..=b'9', b'>', ..] => Some((start..start + 5, group(digit)?)),
            [other, ..] if other.is_ascii_punctuation() => None,
            _ => return None,
        };
        done = reference.as_ref().map_or(start + 2, |it| it.0.end);
        references.extend(reference);
    }
    Some(references)
}
