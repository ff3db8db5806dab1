//! `lint --format github`: workflow commands, which GitHub Actions shows as annotations.

use std::io::Write;

use super::findings;
use super::summary::LintSummary;
use crate::cli::Failure;
use crate::display::visible;
use crate::lint::Linted;
use crate::lint::paths::path_text;
use crate::lint::{pieces, wording};

pub(super) fn write(
    files: &[Linted],
    summary: &LintSummary,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    for (file, finding) in findings(files) {
        let [start, end] =
            [finding.range.start, finding.range.end].map(|at| file.checked.source.position(at));
        let mut place = format!("line={},endLine={}", start.line, end.line);
        // GitHub takes columns only within one line.
        if start.line == end.line {
            place += &format!(",col={},endColumn={}", start.column, end.column);
        }
        let lines = [wording::message(finding)]
            .into_iter()
            .chain(pieces::notes(&file.checked, finding))
            .chain(wording::help(finding))
            .chain(finding.fix.as_ref().map(wording::safety));
        let message = lines.map(|line| data(&line)).collect::<Vec<_>>().join("%0A");
        let path = property(&path_text(&file.path));
        let (level, rule) = (finding.level.name(), finding.rule);
        writeln!(out, "::{level} file={path},{place},title=starheight ({rule})::{message}")?;
    }
    for file in files.iter().filter(|_| summary.shows_unresolved) {
        for place in &file.checked.unresolved {
            let line = file.checked.source.line(place.range.start);
            writeln!(
                out,
                "::notice file={},line={line},title=starheight (unresolved)::{}",
                property(&path_text(&file.path)),
                data(&place.reason)
            )?;
        }
    }
    // Standard output has annotations and nothing else.
    let _ = writeln!(std::io::stderr(), "{summary}");
    Ok(())
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

fn data(text: &str) -> String {
    visible(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}
