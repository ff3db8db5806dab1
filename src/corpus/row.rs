//! What becomes of one record: a report, or the reason why it has none.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::defect::Defect;
use super::entry::CorpusEntry;
use super::read::{Record, RecordOrigin};
use crate::{Config, Dialect, ParseError, Report};

/// What became of one record.
pub(crate) struct CorpusRow {
    pub(crate) place: RecordOrigin,
    /// The record's other fields, as a JSON object on one line.
    pub(crate) meta: String,
    pub(crate) result: Result<Report, RefusedRecord>,
}

/// A record that has no report, with as much of it as could be read.
pub(crate) struct RefusedRecord {
    pub(crate) pattern: Option<String>,
    pub(crate) dialect: Option<Dialect>,
    pub(crate) flags: String,
    pub(crate) reason: Reason,
}

pub(crate) enum Reason {
    Pattern(ParseError),
    Record(Defect),
}

impl Reason {
    pub(crate) fn cause(&self) -> &'static str {
        match self {
            Self::Pattern(error) => error.cause(),
            Self::Record(defect) => defect.cause,
        }
    }

    pub(crate) fn explanation(&self) -> String {
        match self {
            Self::Pattern(error) => error.to_string(),
            Self::Record(defect) => defect.message.to_string(),
        }
    }

    /// A refused pattern reads the same wherever it stands. A damaged record may have nothing but
    /// its place to be known by.
    pub(crate) fn message(&self, place: &RecordOrigin) -> String {
        match self {
            Self::Pattern(_) => self.explanation(),
            Self::Record(_) => {
                format!("{}, line {}: {}", place.file, place.line, self.explanation())
            }
        }
    }
}

impl CorpusRow {
    /// `defaults` gives the dialect and the flags where the record does not.
    pub(crate) fn analyze(record: Record, defaults: &Config) -> Self {
        Self::analyze_with(record, defaults, crate::analyze)
    }

    fn analyze_with(
        record: Record,
        defaults: &Config,
        analyze: impl Fn(&str, &Config) -> Result<Report, ParseError>,
    ) -> Self {
        let (place, CorpusEntry { pattern, dialect, flags, meta, defect }) =
            record.into_entry(defaults);
        let config = Config { dialect, flags, ..*defaults };
        let attempt = || analyze(pattern.as_deref().unwrap_or_default(), &config);
        let (dialect, reason) = match defect {
            Some(defect) => (dialect, Reason::Record(defect)),
            None => match catch_unwind(AssertUnwindSafe(attempt)) {
                Ok(Ok(report)) => return Self { place, meta, result: Ok(report) },
                Ok(Err(error)) => (Some(error.dialect()), Reason::Pattern(error)),
                Err(_) => {
                    let message = "the analysis failed, which is a bug in starheight";
                    (dialect, Reason::Record(Defect::new("internal_error", message)))
                }
            },
        };
        Self {
            place,
            meta,
            result: Err(RefusedRecord { pattern, dialect, flags: config.flags, reason }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::{ReadOptions, Reader};

    #[test]
    fn a_panic_becomes_a_row() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("list.txt");
        std::fs::write(&path, "\na+\n").unwrap();
        let record =
            Reader::open(&[path], ReadOptions::default()).unwrap().next().unwrap().unwrap();
        let row = CorpusRow::analyze_with(record, &Config::default(), |_, _| panic!("on purpose"));
        let refusal = row.result.unwrap_err();
        assert_eq!(
            (refusal.pattern.as_deref(), refusal.reason.cause()),
            (Some("a+"), "internal_error")
        );
        assert!(refusal.reason.message(&row.place).contains("list.txt, line 2: "));
    }
}
