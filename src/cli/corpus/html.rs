//! The report as one web page.
//!
//! Rows stream into a block of JSON Lines that the page's script reads. No `<` is written there,
//! and the script sets only text, so nothing in the input can become markup.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;

use crate::Dialect;
use crate::corpus::{CorpusRow, Summary};

const PAGE: &str = include_str!("report.html");

pub(super) fn write_start(out: &mut dyn Write) -> io::Result<()> {
    let page = PAGE
        .replace("<style></style>", concat!("<style>\n", include_str!("report.css"), "</style>"));
    writeln!(out, "{page}<script type=\"application/jsonl\" id=\"rows\">")
}

/// An array in the order that `readRow` in report.js expects, as field names would double the page.
pub(super) fn write_row(row: &CorpusRow, out: &mut Vec<u8>) -> io::Result<()> {
    let origin = (&*row.place.file, row.place.line, &row.meta);
    match &row.result {
        Ok(report) => {
            let heights = (report.written_height, report.lower, report.upper);
            let growth = report.backtracking.as_ref().map(|found| found.growth);
            let result = (heights, &report.rewrite, report.rewrite_keeps, growth);
            write_data(&(&report.pattern, report.dialect, &report.flags, origin, result), out)
        }
        Err(refusal) => {
            let error = (refusal.reason.cause(), refusal.reason.message(&row.place));
            let (pattern, dialect) = (
                refusal.pattern.as_deref().unwrap_or_default(),
                refusal.dialect.map_or("", Dialect::name),
            );
            write_data(&(pattern, dialect, &refusal.flags, origin, (), error), out)
        }
    }
}

pub(super) fn write_end(
    summary: &Summary,
    files: &[PathBuf],
    out: &mut dyn Write,
) -> io::Result<()> {
    let files: Vec<_> = files.iter().map(|path| path.to_string_lossy()).collect();
    writeln!(out, "</script>\n<script type=\"application/json\" id=\"summary\">")?;
    write_data(&(files, summary), out)?;
    writeln!(
        out,
        "</script>\n<script type=\"module\">\n{}</script>\n</body>\n</html>",
        include_str!("report.js")
    )
}

fn write_data(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", serde_json::to_string(value)?.replace('<', r"\u003c"))
}
