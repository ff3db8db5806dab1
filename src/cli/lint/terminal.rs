//! Diagnostics in the style of rustc.

use std::io::Write;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use anstream::adapter::strip_str;
use anstream::{AutoStream, ColorChoice};

use super::findings;
use super::snippet::Excerpt;
use super::summary::LintSummary;
use crate::cli::Failure;
use crate::display::visible;
use crate::lint::paths::path_text;
use crate::lint::{Finding, Linted, MOST_UNDERLINES, Severity, Underline};
use crate::lint::{pieces, wording};
use crate::source::{Position, Unresolved};

/// Excerpts are already short, so the renderer need not cut them.
const WIDTH: usize = 1000;

pub(super) fn write(
    files: &[Linted],
    summary: &LintSummary,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    let is_plain = AutoStream::choice(&std::io::stdout()) == ColorChoice::Never;
    let renderer = if is_plain { Renderer::plain() } else { Renderer::styled() }.term_width(WIDTH);
    for (file, finding) in findings(files) {
        writeln!(out, "{}\n", render(&renderer, file, finding))?;
    }
    let unresolved =
        files.iter().flat_map(|file| file.checked.unresolved.iter().map(move |it| (file, it)));
    let mut unresolved = unresolved.filter(|_| summary.shows_unresolved).peekable();
    while let Some((file, Unresolved { range, reason })) = unresolved.next() {
        let Position { line, column } = file.checked.source.position(range.start);
        writeln!(
            out,
            "{}",
            visible(&format!("{}:{line}:{column}: unresolved: {reason}", path_text(&file.path)))
        )?;
        unresolved.peek().map_or_else(|| writeln!(out), |_| Ok(()))?;
    }
    Ok(writeln!(out, "{summary}")?)
}

fn render(renderer: &Renderer, file: &Linted, finding: &Finding) -> String {
    let source = &file.checked.source;
    let level = if finding.level == Severity::Error { Level::ERROR } else { Level::WARNING };
    let place = source.position(finding.range.start);
    let path = visible(&path_text(&file.path)).into_owned();
    let mut group = (level.primary_title(wording::message(finding)).id(finding.rule.name()))
        .element(Origin::path(path).line(place.line).char_column(place.column));
    let (ranges, labels): (Vec<_>, Vec<_>) = marks(file, finding).into_iter().unzip();
    if !ranges.is_empty() && !source.text.is_empty() {
        let excerpt = Excerpt::new(source, &ranges);
        let underline = |(range, label)| AnnotationKind::Primary.span(range).label(label);
        let underlines = excerpt.marks.into_iter().zip(labels).map(underline);
        group = group.element(
            Snippet::source(excerpt.text).line_start(excerpt.first_line).annotations(underlines),
        );
    }
    let whole =
        pieces::notes(&file.checked, finding).into_iter().map(|text| Level::NOTE.message(text));
    let help = wording::help(finding).map(|text| Level::HELP.message(text));
    let note = finding.fix.as_ref().map(|fix| Level::NOTE.message(wording::safety(fix)));
    let rendered = renderer.render(&[group.elements(whole).elements(help).elements(note)]);
    // The renderer would take a column from the excerpt, so that has no path, and this is its label.
    let is_empty_label = |line: &str| strip_str(line).to_string().trim() == ":::";
    rendered.lines().filter(|line| !is_empty_label(line)).collect::<Vec<_>>().join("\n")
}

/// What to underline in the file, with any label.
fn marks(file: &Linted, finding: &Finding) -> Vec<(Range<usize>, Option<&'static str>)> {
    let (mut spans, label) = match &finding.diagnostic.underline {
        Underline::Nothing => return Vec::new(),
        Underline::Whole => (Vec::new(), None),
        Underline::Spans(spans, label) => (spans.clone(), *label),
    };
    spans.truncate(MOST_UNDERLINES);
    spans.sort_by_key(|span| span.end);
    let Some(site) = finding.site.filter(|_| !spans.is_empty()) else {
        return vec![(finding.range.clone(), None)];
    };
    let mut ranges = file.checked.site(site).literal.locate(&file.checked.source.text, &spans);
    ranges.truncate(2 * MOST_UNDERLINES);
    ranges.sort_by_key(|range| range.end);
    let last = ranges.len() - 1;
    let labelled = |(index, range)| (range, label.filter(|_| index == last));
    ranges.into_iter().enumerate().map(labelled).collect()
}
