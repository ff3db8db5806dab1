//! The JSON of one pattern: its report, or the same fields for one that was refused.

use std::io;

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

use crate::corpus::{Place, Reason, Refusal, Row};
use crate::{Dialect, ParseError, Report};

#[derive(Serialize)]
pub(super) struct Analyzed<'a> {
    #[serde(flatten)]
    report: &'a Report,
    error: (),
}

impl<'a> From<&'a Report> for Analyzed<'a> {
    fn from(report: &'a Report) -> Self {
        Self { report, error: () }
    }
}

pub(super) struct Refused<'a> {
    pub(super) pattern: Option<&'a str>,
    pub(super) dialect: Option<Dialect>,
    pub(super) flags: &'a str,
    pub(super) error: Fault,
}

#[derive(Serialize)]
pub(super) struct Fault {
    pub(super) message: String,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl Fault {
    /// A fault in a record, and not in its pattern, has an empty span.
    pub(super) fn of(reason: &Reason, place: &Place) -> Self {
        let span = if let Reason::Pattern(error) = reason { error.span() } else { 0..0 };
        Self { message: reason.message(place), start: span.start, end: span.end }
    }
}

/// A line of `corpus --format jsonl`: the same fields, then `meta`.
pub(super) fn write_line(row: &Row, out: &mut Vec<u8>) -> io::Result<()> {
    match &row.result {
        Ok(report) => serde_json::to_writer(&mut *out, &Analyzed::from(report))?,
        Err(Refusal { pattern, dialect, flags, reason }) => {
            let (pattern, error) = (pattern.as_deref(), Fault::of(reason, &row.place));
            serde_json::to_writer(
                &mut *out,
                &Refused { pattern, dialect: *dialect, flags, error },
            )?;
        }
    }
    // `meta` is JSON already, so it goes in as it is, before the closing brace.
    out.pop();
    for text in [",\"meta\":", &row.meta, "}\n"] {
        out.extend_from_slice(text.as_bytes());
    }
    Ok(())
}

impl<'a> Refused<'a> {
    pub(super) fn new(pattern: &'a str, flags: &'a str, error: &ParseError) -> Self {
        let fault =
            Fault { message: error.to_string(), start: error.span().start, end: error.span().end };
        Self { pattern: Some(pattern), dialect: Some(error.dialect()), flags, error: fault }
    }
}

impl Serialize for Refused<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("pattern", &self.pattern)?;
        map.serialize_entry("dialect", &self.dialect)?;
        map.serialize_entry("flags", self.flags)?;
        map.serialize_entry("status", "error")?;
        for field in [
            "written_height",
            "lower",
            "upper",
            "lower_by",
            "upper_by",
            "dfa_states",
            "bideterministic",
        ] {
            map.serialize_entry(field, &())?;
        }
        map.serialize_entry("opaque", &[(); 0])?;
        map.serialize_entry("rewrite", &())?;
        map.serialize_entry("rewrite_keeps", &())?;
        map.serialize_entry("rewrite_omitted", &false)?;
        map.serialize_entry("backtracking", &())?;
        map.serialize_entry("error", &self.error)?;
        map.end()
    }
}
