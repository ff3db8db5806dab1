//! Telling a file's format from its name and its first lines.

use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::json::Values;
use super::table::TableHeader;
use crate::files::TextStream;

/// How far into a file its format must show, in lines that are not blank and in bytes.
const LINES: usize = 20;
const BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CorpusFormat {
    Text,
    JsonLines,
    Json,
    Csv,
    Tsv,
}

/// How a file is cut into records.
pub(super) enum Framing {
    Lines,
    JsonLines,
    JsonValues(Values),
    Table(Arc<TableHeader>),
}

impl Framing {
    /// Moves past the title and the header of a table.
    pub(super) fn detect(
        stream: &mut TextStream,
        path: &Path,
        format: Option<CorpusFormat>,
    ) -> io::Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let format = format.unwrap_or_else(|| match extension.as_str() {
            "jsonl" | "ndjson" => CorpusFormat::JsonLines,
            "json" => CorpusFormat::Json,
            "csv" => CorpusFormat::Csv,
            "tsv" | "tab" => CorpusFormat::Tsv,
            _ => sniff(stream, extension == "txt"),
        });
        Ok(match format {
            CorpusFormat::Text => Self::Lines,
            _ if line_after(stream, 0).is_none() => Self::Lines,
            CorpusFormat::Json | CorpusFormat::JsonLines if spans_lines(stream, format) => {
                Self::JsonValues(Values::default())
            }
            CorpusFormat::Json | CorpusFormat::JsonLines => Self::JsonLines,
            CorpusFormat::Csv | CorpusFormat::Tsv => {
                Self::Table(Arc::new(find_header(stream, format)?))
            }
        })
    }
}

/// Whether JSON is other than a record a line, whatever its name says. The first line that starts
/// like JSON decides.
fn spans_lines(stream: &mut TextStream, format: CorpusFormat) -> bool {
    let mut from = 0;
    for _ in 0..LINES {
        let Some(range) = line_after(stream, from) else { break };
        from = range.end;
        match stream.ahead()[range].trim_ascii() {
            b"{" | b"[" => return true,
            line @ [b'[', ..] => {
                return format == CorpusFormat::Json || after(line, b"[{").is_some();
            }
            line @ [b'{', ..] => return format == CorpusFormat::Json && !line.ends_with(b"}"),
            [b'"', ..] => break,
            _ => {}
        }
    }
    false
}

/// The first line from the offset `from` on that is not blank.
fn line_after(stream: &mut TextStream, mut from: usize) -> Option<Range<usize>> {
    loop {
        stream.byte(from)?;
        if from >= BYTES {
            return Some(from..from);
        }
        let end = stream.line_end(from, BYTES);
        if !stream.ahead()[from..end].trim_ascii().is_empty() {
            return Some(from..end);
        }
        from = end + 1;
    }
}

/// What follows `marks` in `text`, which may have spaces before each.
fn after<'a>(text: &'a [u8], marks: &[u8]) -> Option<&'a [u8]> {
    marks.iter().try_fold(text, |rest, &mark| rest.trim_ascii_start().strip_prefix(&[mark]))
}

/// Nearly any line is a pattern, so only what no one would write as a pattern shows another format.
fn sniff(stream: &mut TextStream, is_named_text: bool) -> CorpusFormat {
    let mut from = 0;
    for index in 0..LINES {
        let Some(range) = line_after(stream, from) else { break };
        from = range.end;
        let line = stream.ahead()[range].trim_ascii();
        let is_first = index == 0;
        if TableHeader::parse(line, b',').is_some_and(|header| header.is_evident(is_first)) {
            return CorpusFormat::Csv;
        }
        if after(line, b"{\"").is_some() && names_pattern(line) && (is_first || !is_named_text) {
            return CorpusFormat::JsonLines;
        }
        if !is_first {
            continue;
        }
        if (after(line, b"[{\"").is_some() && names_pattern(line))
            || (!is_named_text && lists_strings(line))
        {
            return CorpusFormat::Json;
        }
        if matches!(line, b"[" | b"{" | b"[{") {
            let next = line_after(stream, from).map(|range| stream.ahead()[range].trim_ascii());
            if matches!(next, Some([b'{' | b'"', ..] | b"]")) {
                return CorpusFormat::Json;
            }
        }
    }
    CorpusFormat::Text
}

fn names_pattern(line: &[u8]) -> bool {
    const KEY: &[u8] = b"\"pattern\"";
    let mut places = line.windows(KEY.len()).enumerate();
    places.any(|(at, key)| {
        key.eq_ignore_ascii_case(KEY) && after(&line[at + KEY.len()..], b":").is_some()
    })
}

/// `["a", "b"]` is also a class, but not a likely one.
fn lists_strings(line: &[u8]) -> bool {
    let mut values = serde_json::Deserializer::from_slice(after(line, b"[").unwrap_or_default())
        .into_iter::<String>();
    let has_second = values.next().is_some_and(|first| first.is_ok())
        && after(line, b"[")
            .and_then(|rest| after(&rest[values.byte_offset()..], b",\""))
            .is_some();
    let is_json = || {
        serde_json::from_slice::<Vec<String>>(line).map_or_else(|error| error.is_eof(), |_| true)
    };
    line == b"[]" || (has_second && is_json())
}

fn find_header(stream: &mut TextStream, format: CorpusFormat) -> io::Result<TableHeader> {
    let separator = if format == CorpusFormat::Tsv { b'\t' } else { b',' };
    let mut first = None;
    for _ in 0..LINES {
        let Some(range) = line_after(stream, 0) else { break };
        stream.advance(range.start);
        let (line, raw) = (stream.line(), stream.ahead()[..range.len()].to_vec());
        let text =
            stream.take(raw.len()).unwrap_or_else(|_| String::from_utf8_lossy(&raw).into_owned());
        if let Some(header) = TableHeader::parse(text.as_bytes(), separator) {
            // A title may be the one word "Pattern", above the real header.
            let next = line_after(stream, 0)
                .and_then(|range| TableHeader::parse(&stream.ahead()[range], separator));
            if !header.is_evident(true) && next.is_some_and(|next| next.is_evident(true)) {
                continue;
            }
            return header
                .checked(raw)
                .map_err(|cause| io::Error::other(format!("line {line}: {cause}")));
        }
        first.get_or_insert_with(|| text.chars().take(80).collect::<String>());
    }
    Err(io::Error::other(format!(
        "no header names a `pattern` column; the file starts with `{}`. \
         Add one, or use --input-format text for a pattern a line",
        first.unwrap_or_default()
    )))
}
