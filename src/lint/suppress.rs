//! Comments that switch rules off: `starheight: ignore[RULE, …]` and `starheight: ignore-file[…]`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::rules::RuleId;
use crate::source::Site;
use crate::source::SourceText;

pub(super) const MARKER: &str = "starheight:";

#[derive(Default)]
pub(super) struct Suppressions {
    whole_file: Vec<RuleId>,
    by_line: FxHashMap<usize, Vec<RuleId>>,
    /// What could not be read, and why.
    pub(super) mistakes: Vec<(Range<usize>, String)>,
}

impl Suppressions {
    /// `comments` are in the order of the text.
    pub(super) fn read(source: &SourceText, comments: &[Range<usize>]) -> Self {
        let mut found = Self::default();
        for (index, comment) in comments.iter().enumerate() {
            let text = source.text.get(comment.clone()).unwrap_or("");
            for (at, _) in text.match_indices(MARKER) {
                // Prose can name the tool too.
                if !text[..at].trim_end_matches([' ', '\t']).ends_with(['/', '*', '#', '\n', '!'])
                    && !text[..at].trim_end().ends_with("<!--")
                {
                    continue;
                }
                let directive = text[at + MARKER.len()..].trim_start_matches([' ', '\t']);
                let start = comment.end - directive.len();
                match found.parse(directive, start) {
                    Some((true, rules)) => found.whole_file.extend(rules),
                    Some((false, rules)) => {
                        let line = covered_line(source, &comments[index..]);
                        found.by_line.entry(line).or_default().extend(rules);
                    }
                    None => {}
                }
            }
        }
        found
    }

    /// Whether `directive`, which is at `start` in the file, is for the whole file, and its rules.
    fn parse(&mut self, directive: &str, start: usize) -> Option<(bool, Vec<RuleId>)> {
        let is_outside = |c: char| !c.is_alphanumeric() && !matches!(c, '-' | '_');
        let verb = directive.split(is_outside).next().unwrap_or("");
        let rest = directive[verb.len()..].trim_start_matches([' ', '\t']);
        let mut refuse = |cause: &str| {
            self.mistakes.push((start..start + verb.len(), cause.to_owned()));
            None
        };
        let is_for_file = match verb {
            "ignore" => false,
            "ignore-file" => true,
            _ => return refuse("expected `ignore` or `ignore-file`"),
        };
        let Some(list) = rest.strip_prefix('[') else {
            // `ignore max-height` must not switch off the other rules too.
            let is_bare = !rest.starts_with(|c: char| c.is_alphanumeric() || "(:=".contains(c));
            let expected = "expected rules in square brackets; a reason goes after `--`";
            return if is_bare {
                Some((is_for_file, RuleId::all().collect()))
            } else {
                refuse(expected)
            };
        };
        let Some((names, _)) = list.split_once(']') else { return refuse("the `[` is not closed") };
        let (mut rules, mut at) = (Vec::new(), start + directive.len() - list.len());
        for name in names.split(',') {
            match name.trim().parse() {
                Ok(rule) => rules.push(rule),
                Err(cause) => {
                    let first = at + name.len() - name.trim_start().len();
                    self.mistakes.push((first..first + name.trim().len(), cause));
                }
            }
            at += name.len() + 1;
        }
        Some((is_for_file, rules))
    }

    fn covers_line(&self, rule: RuleId, line: usize) -> bool {
        self.by_line.get(&line).is_some_and(|rules| rules.contains(&rule))
    }

    pub(super) fn covers(&self, rule: RuleId, source: &SourceText, offset: usize) -> bool {
        self.whole_file.contains(&rule) || self.covers_line(rule, source.line(offset))
    }

    /// A comment counts on any line of the literal, on the first and last of its call, and on the first
    /// of each string that it is made of.
    pub(super) fn covers_site(&self, rule: RuleId, source: &SourceText, site: &Site) -> bool {
        let mut lines = source.line(site.literal.range.start)..=source.line(site.literal.range.end);
        let strings = site.literal.string_starts();
        [site.call.start, site.call.end]
            .into_iter()
            .chain(strings)
            .any(|at| self.covers(rule, source, at))
            || lines.any(|line| self.covers_line(rule, line))
    }
}

/// The line of the first of `comments` if it follows code there, and else the next line with code.
fn covered_line(source: &SourceText, comments: &[Range<usize>]) -> usize {
    let start = comments[0].start;
    let before = source.text[source.line_around(start).start..start].trim();
    // JSX puts a comment in braces.
    if !matches!(before, "" | "{") {
        return source.line(start);
    }
    let mut at = start;
    for comment in comments {
        if comment.start != at {
            break;
        }
        let after = &source.text[comment.end..];
        at = source.text.len() - after.strip_prefix('}').unwrap_or(after).trim_start().len();
    }
    source.line(at)
}
