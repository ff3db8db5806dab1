//! Turning a rewrite into the smallest edits of the literal that it sits in.
//!
//! The old and new patterns are compared by Myers's diff, and only the characters that differ are
//! written, escaped for the string that they land in. The edited strings are then decoded again,
//! and the edits are kept only if they spell the rewrite. So `'\x41' + '(?:b+)+'`, rewritten to
//! `Ab+`, loses `(?:` and `)+` and keeps the author's `\x41`.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::Dialect;
use crate::budget::Budget;
use crate::expr::Translator;
use crate::source::Site;
use crate::source::literal::{Literal, LiteralWriter, QuotedText, SpelledCharacter};
use crate::syntax::parse;

/// Comparing takes quadratic time, so a pattern with more tokens than this is replaced whole.
const DIFF_LIMIT: usize = 10_000;
const COMPARISON_STEPS: u64 = 30_000_000;

#[derive(Clone, Debug)]
pub(crate) struct TextEdit {
    pub(crate) range: Range<usize>,
    pub(crate) text: String,
}

/// `text` after `edits`, which are in order and do not overlap. `text` starts at byte `start`.
pub(crate) fn apply<'e>(
    text: &str,
    start: usize,
    edits: impl Iterator<Item = &'e TextEdit>,
) -> String {
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result.push_str(&text[copied..edit.range.start - start]);
        result.push_str(&edit.text);
        copied = edit.range.end - start;
    }
    result + &text[copied..]
}

/// The edits that make `site` mean `rewrite`, and the pattern that they spell. That differs from
/// `rewrite` where the literal needs an escape.
pub(super) fn edits(
    source: &str,
    site: &Site,
    dialect: Dialect,
    rewrite: &str,
) -> Option<(String, Vec<TextEdit>)> {
    let literal = &site.literal;
    let spelled = literal.characters(source);
    if !literal.is_editable() || spelled.is_empty() {
        return None;
    }
    // An empty line is no pattern, and `//` is a comment.
    let rewrite = if rewrite.is_empty() { "(?:)" } else { rewrite };
    let [old, new] = [&literal.text, rewrite].map(|text| text.chars().collect::<Vec<_>>());
    let [old, new] = [tokens(&old), tokens(&new)];
    let editor = Editor { source, literal, dialect, spelled: &spelled, old: &old, new: &new };
    let whole = [(DiffTag::Replace, 0..old.len(), 0..new.len())];
    let is_right = |(pattern, edits): &(String, Vec<TextEdit>)| {
        editor.reread(edits).as_ref() == Some(pattern)
            && (pattern == rewrite || means_the_same(pattern, rewrite, dialect, &site.flags))
    };
    let least = (old.len().max(new.len()) <= DIFF_LIMIT).then(|| {
        let changes = capture_diff_slices(Algorithm::Myers, &old, &new);
        editor.edit(changes.iter().map(|change| change.as_tag_tuple()))
    });
    // What is kept can run into what is new, as `\0` does into a digit.
    least.filter(is_right).or_else(|| Some(editor.edit(whole.into_iter())).filter(is_right))
}

/// Characters, each with its backslash if it has one.
fn tokens(mut characters: &[char]) -> Vec<&[char]> {
    let next = || {
        let length = if characters.first()? == &'\\' { characters.len().min(2) } else { 1 };
        characters.split_off(..length)
    };
    std::iter::from_fn(next).collect()
}

struct Editor<'a> {
    source: &'a str,
    literal: &'a Literal,
    dialect: Dialect,
    spelled: &'a [SpelledCharacter],
    old: &'a [&'a [char]],
    new: &'a [&'a [char]],
}

impl Editor<'_> {
    fn edit(
        &self,
        changes: impl Iterator<Item = (DiffTag, Range<usize>, Range<usize>)>,
    ) -> (String, Vec<TextEdit>) {
        let (mut pattern, mut edits, mut done) = (String::new(), Vec::new(), 0_usize);
        for (tag, old, new) in changes {
            let count: usize = self.old[old.clone()].iter().map(|token| token.len()).sum();
            let (before, spelled) = (done.checked_sub(1), &self.spelled[done..done + count]);
            done += count;
            if tag == DiffTag::Equal {
                pattern.extend(self.old[old].iter().copied().flatten());
                continue;
            }
            // New text takes the place of the first old character, or follows the one before.
            let (part, at) = match (spelled.first(), before.map(|index| &self.spelled[index])) {
                (Some(first), _) => (first.part, first.range.start),
                (None, Some(last)) => (last.part, last.range.end),
                (None, None) => (self.spelled[0].part, self.spelled[0].range.start),
            };
            let written = &self.source[self.literal.range.clone()];
            let quoting = self.literal.parts[part].quoting;
            let writer = LiteralWriter { quoting, dialect: self.dialect, written };
            let mut text = String::new();
            self.new[new].iter().for_each(|token| writer.push(token, &mut pattern, &mut text));
            let runs = spelled.chunk_by(|one, next| one.part == next.part);
            let mut ranges = runs.map(|run| run[0].range.start..run[run.len() - 1].range.end);
            edits.push(TextEdit { range: ranges.next().unwrap_or(at..at), text });
            edits.extend(ranges.map(|range| TextEdit { range, text: String::new() }));
        }
        (pattern, edits)
    }

    /// The pattern that the parts spell after `edits`.
    fn reread(&self, edits: &[TextEdit]) -> Option<String> {
        if !edits.is_sorted_by(|one, next| one.range.end <= next.range.start) {
            return None;
        }
        let (mut rest, mut pattern) = (edits, String::new());
        for QuotedText { content, quoting, .. } in &self.literal.parts {
            let own =
                rest.split_off(..rest.partition_point(|edit| edit.range.end <= content.end))?;
            let edited = apply(&self.source[content.clone()], content.start, own.iter());
            if !quoting.holds(&edited, &self.source[content.end..]) {
                return None;
            }
            let all = 0..edited.len();
            pattern +=
                &Literal::read(&edited, all.clone(), vec![QuotedText::new(all, *quoting)])?.text;
        }
        Some(pattern)
    }
}

/// An escape is not the same as its character everywhere: not in a group's name, or as a space
/// that the `x` flag ignores.
fn means_the_same(one: &str, other: &str, dialect: Dialect, flags: &str) -> bool {
    let compare = || {
        let [one, other] = [one, other].map(|text| parse(text, Some(dialect), flags).ok());
        let (one, other) = (one?, other?);
        let budget = Budget::steps(COMPARISON_STEPS);
        let mut translator = Translator::new(&[&one, &other], &budget).ok()?;
        Some(translator.expr(&one, &one.root)? == translator.expr(&other, &other.root)?)
    };
    compare() == Some(true)
}
