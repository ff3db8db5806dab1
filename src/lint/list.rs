//! Pattern lists. They are read as a corpus is, and each pattern is then found in its record.

use std::ops::Range;
use std::path::Path;

use super::settings::Settings;
use crate::corpus::{CorpusFormat, Reader};
use crate::source::literal::{Closer, Literal, QuotedText, Quoting};
use crate::source::{Facts, FileScan, Gap, Site, SourceText, Usage};

/// A line or a cell that `end` would end. In a quoted cell the quote is doubled.
fn plain(end: char) -> Quoting {
    let (closer, doubles_quote) = (Closer::EndOfField, end == '"');
    Quoting { closer, doubles_quote, ..Quoting::verbatim(end) }
}

pub(super) fn scan(path: &Path, text: &str, settings: &Settings) -> FileScan {
    let (mut scan, source, mut done) = (FileScan::default(), SourceText::new(text.to_owned()), 0);
    let mut reader = match Reader::of_text(path, text, settings.slashes) {
        Ok(reader) => reader,
        Err(failure) => return FileScan::unread(Gap::Unreadable(failure.error.to_string())),
    };
    for record in &mut reader {
        let record = match record {
            Ok(record) => record,
            Err(failure) => {
                scan.gaps.push((done, Gap::Unreadable(failure.error.to_string())));
                break;
            }
        };
        let (written, format) = record.written();
        let (written, cell) = (written.to_owned(), record.pattern_cell());
        let (place, entry) = record.into_entry(&settings.analysis);
        let from = source.line_start(place.line as usize).max(done);
        let range = text[from..].find(&written).map(|at| from + at..from + at + written.len());
        let range = range.unwrap_or(from..from);
        done = range.end;
        if let Some(defect) = entry.defect {
            scan.gaps.push((range.start, Gap::Unreadable(defect.message)));
            continue;
        }
        let pattern = entry.pattern.unwrap_or_default();
        let candidates = match format {
            CorpusFormat::Text => Vec::from_iter(
                written.find(&pattern).map(|at| (at..at + pattern.len(), plain('\n'))),
            ),
            CorpusFormat::Json | CorpusFormat::JsonLines => json_strings(&written),
            CorpusFormat::Csv | CorpusFormat::Tsv => {
                Vec::from_iter(cell.map(|(range, end)| (range, plain(end))))
            }
        };
        let (literal, usage) = (
            literal(text, range.clone(), candidates, pattern),
            Usage::STORED.with(Facts::HAS_START),
        );
        scan.sites
            .push(Site { call: range, ..Site::new(literal, entry.flags, entry.dialect, usage) });
    }
    FileScan { notes: reader.notes().to_vec(), ..scan }
}

/// The first of `candidates`, which are places in `record`, that spells `pattern`. Failing that it
/// is the whole record, and has no fix.
fn literal(
    source: &str,
    record: Range<usize>,
    candidates: Vec<(Range<usize>, Quoting)>,
    pattern: String,
) -> Literal {
    let read = |(at, quoting): (Range<usize>, Quoting)| {
        let content = record.start + at.start..record.start + at.end;
        let quotes = usize::from(quoting.quote == '"');
        let whole = content.start - quotes..content.end + quotes;
        Literal::read(source, whole, QuotedText { content, quoting })
    };
    let inside = candidates.into_iter().filter(|(at, _)| at.end <= record.len());
    let found = inside.filter_map(read).find(|literal| literal.text == pattern);
    found.unwrap_or(Literal::unspelled(pattern, record))
}

/// The strings that follow a key named `pattern`, or the one that the record is.
fn json_strings(record: &str) -> Vec<(Range<usize>, Quoting)> {
    let (mut strings, mut start, mut is_escaped) = (Vec::new(), None, false);
    for (at, byte) in record.bytes().enumerate() {
        if byte == b'"' && !is_escaped {
            match start.take() {
                Some(start) => strings.push(start..at),
                None => start = Some(at + 1),
            }
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    let is_key = |at: usize| record[strings[at].clone()].trim().eq_ignore_ascii_case("pattern");
    let values = (0..strings.len()).filter(|&at| strings.len() == 1 || (at > 0 && is_key(at - 1)));
    values.map(|at| (strings[at].clone(), Quoting::JSON)).collect()
}
