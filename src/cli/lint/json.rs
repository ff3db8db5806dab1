//! `lint --format json`.

use std::io::Write;
use std::ops::Range;

use serde::Serialize;

use super::findings;
use super::summary::LintSummary;
use crate::cli::Failure;
use crate::lint::baseline::BaselineEntry;
use crate::lint::paths::path_text;
use crate::lint::{Finding, Fix, LintRun, Linted, Severity, SiteId};
use crate::lint::{pieces, wording};
use crate::source::{Position, SourceText};
use crate::{Backtracking, Dialect, Keeps};

#[derive(Serialize)]
struct LintDocument<'a> {
    findings: Vec<FindingRow<'a>>,
    patterns: Vec<PatternRow<'a>>,
    unresolved: Vec<UnresolvedRow<'a>>,
    stale: Vec<StaleRow<'a>>,
    #[serde(flatten)]
    summary: &'a LintSummary,
}

#[derive(Serialize)]
struct PatternRow<'a> {
    path: String,
    #[serde(flatten)]
    region: Region,
    pattern: &'a str,
    flags: &'a str,
    dialect: Option<Dialect>,
    observes: Option<&'static str>,
    composed: bool,
}

#[derive(Serialize)]
struct UnresolvedRow<'a> {
    path: String,
    line: usize,
    column: usize,
    reason: &'a str,
}

#[derive(Serialize)]
struct StaleRow<'a> {
    baseline: String,
    #[serde(flatten)]
    entry: &'a BaselineEntry,
}

#[derive(Serialize)]
struct PieceRow<'a> {
    path: String,
    line: usize,
    column: usize,
    text: &'a str,
}

#[derive(Serialize)]
struct Region {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Serialize)]
struct FindingRow<'a> {
    #[serde(flatten)]
    pattern: PatternRow<'a>,
    rule: &'static str,
    severity: Severity,
    message: String,
    help: Option<String>,
    fix: Option<FixRow<'a>>,
    backtracking: Option<&'a Backtracking>,
    pieces: Vec<PieceRow<'a>>,
    partial: bool,
}

#[derive(Serialize)]
struct FixRow<'a> {
    replacement: &'a str,
    safe: bool,
    keeps: Keeps,
    note: String,
    edits: Vec<EditRow<'a>>,
}

#[derive(Serialize)]
struct EditRow<'a> {
    #[serde(flatten)]
    region: Region,
    text: &'a str,
}

pub(super) fn write(
    run: &LintRun,
    summary: &LintSummary,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    let files = &run.files;
    let stale = run.baselines.iter().filter(|it| it.update.is_none()).flat_map(|baseline| {
        baseline.stale.iter().map(|entry| StaleRow { baseline: path_text(&baseline.path), entry })
    });
    let patterns =
        files.iter().flat_map(|file| file.checked.site_ids().map(|id| pattern(file, id)));
    let findings = findings(files).map(|(file, found)| finding(file, found)).collect();
    serde_json::to_writer(
        &mut *out,
        &LintDocument {
            findings,
            patterns: patterns.collect(),
            unresolved: files.iter().flat_map(unresolved).collect(),
            stale: stale.collect(),
            summary,
        },
    )?;
    Ok(writeln!(out)?)
}

fn unresolved(file: &Linted) -> impl Iterator<Item = UnresolvedRow<'_>> {
    file.checked.unresolved.iter().map(|place| {
        let Position { line, column } = file.checked.source.position(place.range.start);
        UnresolvedRow { path: path_text(&file.path), line, column, reason: &place.reason }
    })
}

fn region(source: &SourceText, range: &Range<usize>) -> Region {
    let (start, end) = (source.position(range.start), source.position(range.end));
    Region { line: start.line, column: start.column, end_line: end.line, end_column: end.column }
}

fn pattern(file: &Linted, id: SiteId) -> PatternRow<'_> {
    let site = file.checked.site(id);
    PatternRow {
        path: path_text(&file.path),
        region: region(&file.checked.source, &site.literal.range),
        pattern: &site.literal.text,
        flags: &site.flags,
        dialect: Some(file.checked.dialect(id)),
        observes: Some(site.usage.name()),
        composed: site.is_composed,
    }
}

fn finding<'a>(file: &'a Linted, finding: &'a Finding) -> FindingRow<'a> {
    let source = &file.checked.source;
    let of_file = || PatternRow {
        path: path_text(&file.path),
        region: region(source, &finding.range),
        pattern: "",
        flags: "",
        dialect: file.dialect,
        observes: None,
        composed: false,
    };
    FindingRow {
        pattern: finding.site.map_or_else(of_file, |id| pattern(file, id)),
        rule: finding.rule.name(),
        severity: finding.level,
        message: wording::message(finding),
        help: wording::help(finding),
        fix: finding.fix.as_ref().filter(|fix| !fix.edits.is_empty()).map(|it| fix(source, it)),
        backtracking: finding.diagnostic.backtracking.as_ref(),
        pieces: pieces::at_fault(&file.checked, finding)
            .into_iter()
            .map(|it| PieceRow {
                path: it.path(&file.path),
                line: it.position.line,
                column: it.position.column,
                text: it.text,
            })
            .collect(),
        partial: finding.site.is_some_and(|id| file.checked.site(id).is_partial()),
    }
}

fn fix<'a>(source: &SourceText, fix: &'a Fix) -> FixRow<'a> {
    let edits = fix.edits.iter();
    FixRow {
        replacement: &fix.offer.text,
        safe: fix.is_safe(),
        keeps: fix.offer.keeps,
        note: wording::safety(fix),
        edits: edits
            .map(|it| EditRow { region: region(source, &it.range), text: &it.text })
            .collect(),
    }
}
