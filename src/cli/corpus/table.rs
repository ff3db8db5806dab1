//! Rows as CSV.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::cli::row::RowError;
use crate::corpus::CorpusRow;
use crate::display::visible;
use crate::{Backtracking, Dialect, Keeps};

/// The fields of the JSON, with those of `backtracking`, `error` and `language` spread out. New
/// columns go last, as a reader may count them.
const COLUMNS: [&str; 29] = [
    "pattern",
    "dialect",
    "flags",
    "status",
    "written_height",
    "lower",
    "upper",
    "lower_by",
    "upper_by",
    "dfa_states",
    "bideterministic",
    "opaque",
    "rewrite",
    "rewrite_keeps",
    "rewrite_omitted",
    "backtracking",
    "prefix",
    "pump",
    "suffix",
    "error",
    "error_cause",
    "error_start",
    "error_end",
    "meta",
    "kept",
    "language_lower",
    "language_upper",
    "language_dfa_states",
    "language_bideterministic",
];
const COLUMNS_BEFORE_META: usize = 23;

pub(super) fn write_header(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", COLUMNS.join(","))
}

/// `is_shown` says that the output is a terminal, which must not be sent control characters.
pub(super) fn write_row(row: &CorpusRow, is_shown: bool, out: &mut Vec<u8>) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(512).from_writer(out);
    for cell in cells(row)? {
        let cell = if is_shown { visible(&cell) } else { Cow::Borrowed(&*cell) };
        writer.write_field(without_formula(&cell).as_bytes())?;
    }
    writer.write_record(None::<&str>)?;
    writer.flush()
}

fn shown(value: Option<impl ToString>) -> Cow<'static, str> {
    value.map_or("".into(), |value| value.to_string().into())
}

fn cells(row: &CorpusRow) -> io::Result<Vec<Cow<'_, str>>> {
    let mut cells: Vec<Cow<str>> = Vec::with_capacity(COLUMNS.len());
    match &row.result {
        Ok(report) => {
            cells.extend(
                [&report.pattern, report.dialect.name(), &report.flags, report.status.name()]
                    .map(Cow::from),
            );
            cells.extend(
                [report.written_height, report.lower, report.upper]
                    .map(|height| shown(Some(height))),
            );
            cells.extend([
                report.lower_by.name().into(),
                report.upper_by.name().into(),
                shown(report.dfa_states),
                shown(report.bideterministic),
                serde_json::to_string(&report.opaque)?.into(),
                report.rewrite.as_deref().unwrap_or_default().into(),
                report.rewrite_keeps.map_or("", Keeps::name).into(),
                shown(Some(report.rewrite_omitted)),
            ]);
            if let Some(Backtracking { growth, prefix, pump, suffix, .. }) = &report.backtracking {
                cells.push(growth.name().into());
                cells.extend(
                    [prefix, pump, suffix].map(|text| text.as_deref().unwrap_or_default().into()),
                );
            }
            cells.resize(COLUMNS_BEFORE_META, "".into());
        }
        Err(refusal) => {
            let RowError { message, start, end } = RowError::of(&refusal.reason, &row.place);
            let pattern = refusal.pattern.as_deref().unwrap_or_default();
            cells.extend(
                [pattern, refusal.dialect.map_or("", Dialect::name), &refusal.flags, "error"]
                    .map(Cow::from),
            );
            let error = [
                message.into(),
                refusal.reason.cause().into(),
                shown(Some(start)),
                shown(Some(end)),
            ];
            cells.resize(COLUMNS_BEFORE_META - error.len(), "".into());
            cells.extend(error);
        }
    }
    cells.push(row.meta.as_str().into());
    let report = row.result.as_ref().ok();
    let kept =
        report.and_then(|report| report.kept.as_ref()).map(serde_json::to_string).transpose()?;
    let language = report.and_then(|report| report.language);
    cells.extend([
        shown(kept),
        shown(language.map(|it| it.lower)),
        shown(language.map(|it| it.upper)),
        shown(language.map(|it| it.dfa_states)),
        shown(language.map(|it| it.bideterministic)),
    ]);
    Ok(cells)
}

/// Puts an apostrophe before what a spreadsheet would run. Text that already looks so treated
/// gets one too, so that the step can be undone.
fn without_formula(cell: &str) -> Cow<'_, str> {
    let text = cell.trim_start_matches('\'');
    let is_formula = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{cell}").into() } else { cell.into() }
}
