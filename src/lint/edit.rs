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
use crate::source::literal::{Closer, Literal, LiteralWriter, QuotedText, SpelledCharacter};
use crate::syntax::parse;

/// Comparing takes quadratic time, so a pattern with more tokens than this is replaced whole.
const DIFF_LIMIT: usize = 10_000;
const COMPARISON_STEPS: u64 = 30_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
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

/// Edits that turn `old` into `new`, one for each run of changed lines, less what is the same at its ends.
pub(crate) fn edits_between(old: &str, new: &str) -> Vec<TextEdit> {
    let [old_lines, new_lines] = [old, new].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let (mut edits, mut done) = (Vec::new(), 0);
    for change in capture_diff_slices(Algorithm::Myers, &old_lines, &new_lines) {
        let (before, after) =
            (old_lines[change.old_range()].concat(), new_lines[change.new_range()].concat());
        let length = |(one, other): (char, char)| (one == other).then_some(one.len_utf8());
        let head: usize = before.chars().zip(after.chars()).map_while(length).sum();
        let ends = before[head..].chars().rev().zip(after[head..].chars().rev());
        let tail: usize = ends.map_while(length).sum();
        if before != after {
            let text = after[head..after.len() - tail].to_owned();
            edits.push(TextEdit { range: done + head..done + before.len() - tail, text });
        }
        done += before.len();
    }
    edits
}

/// Edits that make `site` mean `rewrite`, and the pattern that they spell. That differs from `rewrite`
/// where the literal needs an escape.
pub(super) struct Edited {
    pub(super) pattern: String,
    pub(super) edits: Vec<TextEdit>,
    /// The strings have been decoded again, and spell it. Otherwise only a new scan of the file can say.
    pub(super) is_confirmed: bool,
}

/// The ways to write `rewrite` into `site`, the smallest first.
pub(super) fn edits(source: &str, site: &Site, dialect: Dialect, rewrite: &str) -> Vec<Edited> {
    let literal = &site.literal;
    let spelled = literal.characters(source);
    if spelled.is_empty() {
        return Vec::new();
    }
    // An empty line is no pattern, and `//` is a comment.
    let rewrite = if rewrite.is_empty() { "(?:)" } else { rewrite };
    let [old, new] = [&literal.text, rewrite].map(|text| text.chars().collect::<Vec<_>>());
    let [old, new] = [tokens(&old), tokens(&new)];
    let editor = Editor { source, literal, dialect, spelled: &spelled, old: &old, new: &new };
    let can_reread = !site.is_composed && editor.reread(&[]).as_ref() == Some(&literal.text);
    let checked = |(pattern, edits): (String, Vec<TextEdit>)| {
        let is_right = (!can_reread || editor.reread(&edits).as_ref() == Some(&pattern))
            && (pattern == rewrite || means_the_same(&pattern, rewrite, dialect, &site.flags));
        is_right.then_some(Edited { pattern, edits, is_confirmed: can_reread })
    };
    let least = (old.len().max(new.len()) <= DIFF_LIMIT).then(|| {
        capture_diff_slices(Algorithm::Myers, &old, &new)
            .iter()
            .map(|change| change.as_tag_tuple())
            .collect()
    });
    // What is kept can run into what is new, as `\0` does into a digit.
    let whole = vec![(DiffTag::Replace, 0..old.len(), 0..new.len())];
    least.into_iter().chain([whole]).filter_map(|changes| checked(editor.edit(changes)?)).collect()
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
    /// `None` if a change falls in a piece that may not be edited.
    fn edit(
        &self,
        changes: Vec<(DiffTag, Range<usize>, Range<usize>)>,
    ) -> Option<(String, Vec<TextEdit>)> {
        let (mut pattern, mut edits, mut done) = (String::new(), Vec::new(), 0_usize);
        let editable = |it: &SpelledCharacter| self.literal.pieces[it.piece].editable();
        for (tag, old, new) in changes {
            let count: usize = self.old[old.clone()].iter().map(|token| token.len()).sum();
            let (before, spelled) =
                (self.spelled[..done].last(), &self.spelled[done..done + count]);
            done += count;
            if tag == DiffTag::Equal {
                pattern.extend(self.old[old].iter().copied().flatten());
                continue;
            }
            spelled.iter().all(|it| editable(it).is_some()).then_some(())?;
            // New text takes the place of the first old character, or else stands beside a neighbour.
            // One in the call's own text is best, as no other pattern shares it.
            let sides = [
                before.map(|it| (it, it.range.end)),
                self.spelled.get(done).map(|it| (it, it.range.start)),
            ];
            let beside = sides
                .into_iter()
                .flatten()
                .filter(|it| editable(it.0).is_some())
                .min_by_key(|it| !self.literal.range.contains(&it.0.range.start));
            let (neighbour, at) = spelled.first().map(|it| (it, it.range.start)).or(beside)?;
            let (string, doubled) = editable(neighbour)?;
            let written = if self.literal.range.contains(&at) {
                &self.literal.range
            } else {
                &string.content
            };
            let writer = LiteralWriter {
                quoting: string.quoting,
                dialect: self.dialect,
                written: &self.source[written.clone()],
            };
            let mut text = String::new();
            self.new[new].iter().for_each(|token| writer.push(token, &mut pattern, &mut text));
            let text = text
                .chars()
                .flat_map(|it| std::iter::repeat_n(it, 1 + usize::from(doubled.contains(it))))
                .collect();
            // The second of a doubled character is in no piece.
            let end = |last: &SpelledCharacter| {
                let is_doubled = editable(last)
                    .is_some_and(|it| it.1.contains(&self.source[last.range.clone()]));
                last.range.end + usize::from(is_doubled)
            };
            let runs = spelled.chunk_by(|one, next| one.piece == next.piece);
            let mut ranges = runs.map(|run| run[0].range.start..end(&run[run.len() - 1]));
            let at =
                if spelled.is_empty() && at == neighbour.range.end { end(neighbour) } else { at };
            edits.push(TextEdit { range: ranges.next().unwrap_or(at..at), text });
            edits.extend(ranges.map(|range| TextEdit { range, text: String::new() }));
        }
        // A piece may stand twice in the pattern, and get the same edit twice.
        edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        edits.dedup();
        edits
            .is_sorted_by(|one, next| one.range.end <= next.range.start)
            .then_some((pattern, edits))
    }

    /// The pattern that the strings spell after `edits`, if each piece is a whole string.
    fn reread(&self, edits: &[TextEdit]) -> Option<String> {
        let (mut rest, mut pattern) = (edits, String::new());
        for piece in &self.literal.pieces {
            let QuotedText { content, quoting } = piece.editable()?.0;
            let own =
                rest.split_off(..rest.partition_point(|edit| edit.range.end <= content.end))?;
            let edited = apply(&self.source[content.clone()], content.start, own.iter());
            if quoting.closer == Closer::Context
                || !quoting.holds(&edited, &self.source[content.end..])
            {
                return None;
            }
            pattern +=
                &QuotedText { content: 0..edited.len(), quoting: *quoting }.decode(&edited)?;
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
