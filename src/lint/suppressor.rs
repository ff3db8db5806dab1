//! Writing the comment that suppresses a finding.
//!
//! The end of a line may be inside a string, a tag or JSX text. So each place is only a guess, and is
//! taken if a new scan sees the same regexes, and a comment that covers the finding.

use super::edit::{TextEdit, apply};
use super::findings::{Checked, Finding};
use super::suppress::{MARKER, Suppressions};
use crate::source::{FileScan, Site, SourceText};

/// `comments` are the ways to open and close one.
pub(super) fn suppression(
    checked: &Checked,
    finding: &Finding,
    comments: &[[&str; 2]],
    scan: &dyn Fn(&str) -> FileScan,
) -> Option<TextEdit> {
    let site = finding.site?;
    let works = |edit: &TextEdit| {
        let source = SourceText::new(apply(&checked.source.text, 0, std::iter::once(edit)));
        let found = scan(&source.text);
        // PHP's parser lists the text outside its tags among the comments.
        let is_in_comment = found.comments.iter().any(|comment| {
            comment.contains(&(edit.range.start + edit.text.trim_end().len() - 1))
                && comments.iter().any(|[open, _]| source.text[comment.start..].starts_with(open))
        });
        is_in_comment
            && checked.has_shape_of(&found)
            && found
                .sites
                .iter()
                .zip(&checked.sites)
                .all(|(new, old)| new.literal.text == old.literal.text)
            && Suppressions::read(&source, &found.comments).covers_site(
                finding.rule,
                &source,
                &found.sites[site.0],
            )
    };
    guesses(&checked.source, checked.site(site), finding.rule.name(), comments)
        .into_iter()
        .find(works)
}

/// A new line comes last, as it would part the code from a comment such as
/// `eslint-disable-next-line`.
fn guesses(source: &SourceText, site: &Site, rule: &str, comments: &[[&str; 2]]) -> Vec<TextEdit> {
    let insert = |at: usize, text: String| TextEdit { range: at..at, text };
    let text_of = |line: usize| source.line_around(source.line_start(line));
    let (first, list) = (source.line(site.literal.range.start), format!("{MARKER} ignore["));
    let mut lines = vec![first, source.line(site.literal.range.end), source.line(site.call.end)];
    lines.dedup();
    let mut guesses = Vec::new();
    for line in lines.iter().chain([&(first - 1).max(1)]).map(|&line| text_of(line)) {
        let found = source.text[line.clone()].rfind(&list);
        guesses.extend(found.map(|at| insert(line.start + at + list.len(), format!("{rule}, "))));
    }
    // Nothing may follow a backslash that continues a line, the opening of a heredoc, or the end of PHP.
    let continues = |line: usize| {
        let text = &source.text[text_of(line)];
        text.ends_with('\\') || text.contains("<<<") || text.contains("?>")
    };
    let own = &source.text[text_of(first)];
    let indent = &own[..own.len() - own.trim_start_matches([' ', '\t']).len()];
    let line_end = if source.text.contains("\r\n") { "\r\n" } else { "\n" };
    let mut new_lines = Vec::new();
    for [open, close] in comments {
        let comment = format!("{open} {list}{rule}]{close}");
        if *open == "/*" {
            guesses.push(insert(site.literal.range.start, format!("{comment} ")));
            continue;
        }
        // Python's style asks for two spaces.
        let gap = if *open == "#" { "  " } else { " " };
        let ends = lines.iter().filter(|&&line| !continues(line)).map(|&line| text_of(line).end);
        guesses.extend(ends.map(|at| insert(at, format!("{gap}{comment}"))));
        if *open != "//" && (first == 1 || !continues(first - 1)) {
            new_lines.push(insert(text_of(first).start, format!("{indent}{comment}{line_end}")));
        }
    }
    [guesses, new_lines].concat()
}
