//! The JSON of one pattern: its report, or the same fields for one that was refused.

use std::io;

use serde::Serialize;

use crate::corpus::{CorpusRow, Reason, RecordOrigin, RefusedRecord};
use crate::{Dialect, ParseError, Report};

pub(super) struct Refused<'a> {
    pub(super) pattern: Option<&'a str>,
    pub(super) dialect: Option<Dialect>,
    pub(super) flags: &'a str,
    pub(super) error: RowError,
}

#[derive(Serialize)]
pub(super) struct RowError {
    pub(super) message: String,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl RowError {
    /// A fault in a record, and not in its pattern, has an empty span.
    pub(super) fn of(reason: &Reason, place: &RecordOrigin) -> Self {
        let span = if let Reason::Pattern(error) = reason { error.span() } else { 0..0 };
        Self { message: reason.message(place), start: span.start, end: span.end }
    }
}

impl<'a> Refused<'a> {
    pub(super) fn new(pattern: &'a str, flags: &'a str, error: &ParseError) -> Self {
        let fault = RowError {
            message: error.to_string(),
            start: error.span().start,
            end: error.span().end,
        };
        Self { pattern: Some(pattern), dialect: Some(error.dialect()), flags, error: fault }
    }
}

/// The line that `analyze --format json` prints.
pub(super) fn write_report(
    result: Result<&Report, &Refused>,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let mut line = Vec::new();
    write_fields(result, &mut line)?;
    line.extend_from_slice(b"}\n");
    out.write_all(&line)
}

/// A line of `corpus --format jsonl`: the same fields, then `meta`.
pub(super) fn write_line(row: &CorpusRow, out: &mut Vec<u8>) -> io::Result<()> {
    match &row.result {
        Ok(report) => write_fields(Ok(report), out)?,
        Err(RefusedRecord { pattern, dialect, flags, reason }) => {
            let (pattern, error) = (pattern.as_deref(), RowError::of(reason, &row.place));
            write_fields(Err(&Refused { pattern, dialect: *dialect, flags, error }), out)?;
        }
    }
    // `meta` is JSON already, so it goes in as it is.
    for text in [",\"meta\":", &row.meta, "}\n"] {
        out.extend_from_slice(text.as_bytes());
    }
    Ok(())
}

/// An object without its closing brace. Writing the keys as they are, where serde would look for
/// characters to escape, saves a tenth of the time of a plain row.
fn write_fields(result: Result<&Report, &Refused>, out: &mut Vec<u8>) -> io::Result<()> {
    let report = result.ok();
    macro_rules! field {
        ($name:ident) => {
            field!($name, report.map(|report| &report.$name))
        };
        ($name:ident, $value:expr) => {{
            out.extend_from_slice(concat!(",\"", stringify!($name), "\":").as_bytes());
            serde_json::to_writer(&mut *out, &$value)?;
        }};
    }
    let (pattern, dialect, flags, status) = match result {
        Ok(report) => {
            (Some(&*report.pattern), Some(report.dialect), &*report.flags, report.status.name())
        }
        Err(refused) => (refused.pattern, refused.dialect, refused.flags, "error"),
    };
    out.extend_from_slice(b"{\"pattern\":");
    serde_json::to_writer(&mut *out, &pattern)?;
    field!(dialect, dialect);
    field!(flags, flags);
    field!(status, status);
    field!(written_height);
    field!(lower);
    field!(upper);
    field!(lower_by);
    field!(upper_by);
    field!(dfa_states);
    field!(bideterministic);
    field!(opaque, report.map_or(&[][..], |report| &report.opaque));
    field!(kept);
    field!(language);
    field!(rewrite);
    field!(rewrite_keeps);
    field!(rewrite_omitted, report.is_some_and(|report| report.rewrite_omitted));
    field!(repair);
    field!(release_differences, report.map_or(&[][..], |report| &report.release_differences));
    field!(backtracking);
    field!(error, result.err().map(|refused| &refused.error));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;

    #[test]
    fn a_report_has_the_fields_that_the_library_serialises() {
        let config = Config { automata: true, backtracking: true, ..Config::default() };
        let report = crate::analyze(r#"^(?:"\w+)+$"#, &config).unwrap();
        let mut line = Vec::new();
        write_report(Ok(&report), &mut line).unwrap();
        let whole = serde_json::to_string(&report).unwrap();
        let expected = format!("{},\"error\":null}}\n", &whole[..whole.len() - 1]);
        assert_eq!(String::from_utf8(line).unwrap(), expected);
    }
}
