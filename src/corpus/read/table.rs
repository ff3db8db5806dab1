//! CSV and TSV.
//!
//! Rows are split here, and not by the `csv` crate, which never refuses a row. It reads `"a"+` as
//! `a+`, which changes a pattern in silence, and lets an unclosed quote swallow the rows after it.
//! Nor does it tell where a cell stands or whether it was quoted, which a fix needs. Here a row
//! spans lines only if it is then well formed. On well-formed rows the two agree, as a test shows.

use std::borrow::Cow;
use std::ops::Range;

use super::lines::{RECORD_LIMIT, next_line};
use crate::corpus::defect::Defect;
use crate::corpus::entry::{Field, FieldValue};
use crate::files::TextStream;

const KNOWN: [&str; 3] = ["pattern", "flags", "dialect"];

pub(super) struct TableHeader {
    layout: TableLayout,
    names: Vec<String>,
    /// The line as it stands in the file.
    raw: Vec<u8>,
}

#[derive(Clone, Copy)]
struct TableLayout {
    /// `None` for a single column.
    separator: Option<u8>,
    /// A space follows each separator.
    is_padded: bool,
    /// Much TSV knows no quoting, so quotes that no writer would have added are part of the text.
    has_literal_quotes: bool,
}

struct TableCell {
    /// Without the quotes around it.
    range: Range<usize>,
    is_quoted: bool,
}

#[derive(PartialEq, Eq)]
enum Flaw {
    UnclosedQuote,
    TextAfterQuote,
}

impl TableHeader {
    /// The header that `line` is, if it names a `pattern` column. `usual` is tried first.
    pub(super) fn parse(line: &[u8], usual: u8) -> Option<Self> {
        let mut header = [usual, b'\t', b';', b','].into_iter().find_map(|separator| {
            let mut places = memchr::memchr_iter(separator, line).peekable();
            let is_padded = places.peek().is_some()
                && places.all(|at| matches!(line.get(at + 1), Some(b' ') | None))
                && line.contains(&b' ');
            let layout =
                TableLayout { separator: Some(separator), is_padded, has_literal_quotes: false };
            let cells = layout.split(line, 1 << 16).ok()?.0;
            let name = |cell: &TableCell| {
                let name = String::from_utf8_lossy(&line[cell.range.clone()]).replace("\"\"", "\"");
                name.trim_start_matches('\u{FEFF}').trim().to_owned()
            };
            let header = Self { layout, names: cells.iter().map(name).collect(), raw: Vec::new() };
            (header.count("pattern") > 0).then_some(header)
        })?;
        header.layout.has_literal_quotes =
            header.layout.separator == Some(b'\t') && !line.starts_with(b"\"");
        if header.names.len() == 1 {
            header.layout.separator = None;
        }
        Some(header)
    }

    fn count(&self, name: &str) -> usize {
        self.names.iter().filter(|other| other.eq_ignore_ascii_case(name)).count()
    }

    /// Whether this is too like a header to be a pattern. Below the first line that takes more.
    pub(super) fn is_evident(&self, is_first_line: bool) -> bool {
        let is_plain = |name: &String| !name.contains(['\\', '*', '+', '|', '^', '$', '[', '{']);
        self.count("flags") + self.count("dialect") > 0
            || (is_first_line && self.names.len() > 1 && self.names.iter().all(is_plain))
    }

    pub(super) fn checked(self, raw: Vec<u8>) -> Result<Self, String> {
        match KNOWN.into_iter().find(|name| self.count(name) > 1) {
            Some(name) => Err(format!("the header names the column `{name}` twice")),
            None => Ok(Self { raw, ..self }),
        }
    }

    /// Moves to the next row that has any text, and gives its length.
    pub(super) fn next_row(&self, stream: &mut TextStream) -> Option<usize> {
        // Joined files repeat their header.
        let is_header = |line: &[u8]| {
            self.names.len() > 1
                && line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line) == self.raw
        };
        let length = next_line(stream, |line| self.is_blank(line) || is_header(line))?;
        let (line, quoting) =
            (&stream.ahead()[..length], TableLayout { has_literal_quotes: false, ..self.layout });
        let is_open = length <= RECORD_LIMIT
            && line.contains(&b'"')
            && quoting.split(line, self.names.len()).err() == Some(Flaw::UnclosedQuote);
        Some(if is_open {
            self.spanning_row(stream, quoting, length).unwrap_or(length)
        } else {
            length
        })
    }

    fn is_blank(&self, line: &[u8]) -> bool {
        let Some(separator) = self.layout.separator else { return false };
        let is_empty = |(cells, _): (Vec<TableCell>, _)| {
            cells.len() == 1 && !line.contains(&b'"')
                || cells.iter().all(|cell| cell.range.is_empty())
        };
        line.iter().all(|&byte| byte == separator || byte == b' ' || byte == b'"')
            && self.layout.split(line, self.names.len()).is_ok_and(is_empty)
    }

    /// The length of a row whose first line, of `length` bytes, ends inside quotes.
    fn spanning_row(
        &self,
        stream: &mut TextStream,
        quoting: TableLayout,
        mut length: usize,
    ) -> Option<usize> {
        let width = self.names.len();
        loop {
            length = (2 * length + 256).min(RECORD_LIMIT + 1);
            let text = stream.peek(length);
            let is_all = text.len() < length;
            match quoting.split(text, width) {
                Ok((cells, end)) if end < text.len() || is_all => {
                    let is_whole_row = |line: &[u8]| {
                        line.is_empty() || memchr::memchr_iter(b'\t', line).count() + 1 == width
                    };
                    let are_rows = self.layout.has_literal_quotes
                        && text[..end].split(is_line_end).all(is_whole_row);
                    return (cells.len() == width && !are_rows).then_some(end);
                }
                Ok(_) | Err(Flaw::UnclosedQuote) if !is_all && length <= RECORD_LIMIT => {}
                _ => return None,
            }
        }
    }

    /// The bytes of the pattern's cell, less any quotes, and the character that would end it.
    pub(super) fn pattern_cell(&self, row: &str) -> Option<(Range<usize>, char)> {
        let column = self.names.iter().position(|name| name.eq_ignore_ascii_case("pattern"))?;
        let (cells, _) = self.layout.split(row.as_bytes(), self.names.len()).ok()?;
        let cell = cells.into_iter().nth(column)?;
        let end = if cell.is_quoted { b'"' } else { self.layout.separator.unwrap_or(b'\n') };
        Some((cell.range, end.into()))
    }

    pub(super) fn fields<'a>(&'a self, row: &'a str) -> Result<Vec<Field<'a>>, Defect> {
        let width = self.names.len();
        let (cells, _) = self.layout.split(row.as_bytes(), width).map_err(|flaw| match flaw {
            Flaw::UnclosedQuote => Defect::new("invalid_quoting", "a quote is never closed"),
            Flaw::TextAfterQuote => {
                let message =
                    "text follows a closing quote; a quoted field doubles each quote in it";
                Defect::new("invalid_quoting", message)
            }
        })?;
        if cells.len() != width {
            let message = match cells.len() {
                count if count < width => {
                    format!("the row has {count} of the header's {width} fields")
                }
                _ => format!(
                    "the row has more than the header's {width} fields; a field with a separator in it needs quotes"
                ),
            };
            return Err(Defect::new("wrong_field_count", message));
        }
        let field = |(index, (cell, name)): (usize, (TableCell, &'a String))| {
            let text = &row[cell.range];
            let name: Cow<str> = match name.as_str() {
                "" if text.is_empty() => return None,
                "" => format!("column {}", index + 1).into(),
                name => name.into(),
            };
            let has_quotes = cell.is_quoted && text.contains('"');
            Some((
                name,
                FieldValue::Text(if has_quotes {
                    text.replace("\"\"", "\"").into()
                } else {
                    text.into()
                }),
            ))
        };
        Ok(cells.into_iter().zip(&self.names).enumerate().filter_map(field).collect())
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

impl TableLayout {
    /// The cells of the row that `text` starts with, and its length. It stops at one cell more
    /// than `width`.
    fn split(self, text: &[u8], width: usize) -> Result<(Vec<TableCell>, usize), Flaw> {
        let (mut cells, mut start) = (Vec::new(), 0);
        loop {
            let cell = self.cell(text, start)?;
            let end = cell.range.end + usize::from(cell.is_quoted);
            cells.push(cell);
            if text.get(end).is_none_or(is_line_end) || cells.len() > width {
                return Ok((cells, end));
            }
            start = end + 1 + usize::from(self.is_padded && text.get(end + 1) == Some(&b' '));
        }
    }

    fn cell(self, text: &[u8], start: usize) -> Result<TableCell, Flaw> {
        if text.get(start) == Some(&b'"') {
            let needs_quotes = |range: &Range<usize>| {
                range.is_empty()
                    || text[range.clone()].iter().any(|byte| b"\"\t\r\n,".contains(byte))
            };
            match self.quoted(text, start + 1) {
                Ok(range) if !self.has_literal_quotes || needs_quotes(&range) => {
                    return Ok(TableCell { range, is_quoted: true });
                }
                Err(flaw) if !self.has_literal_quotes => return Err(flaw),
                _ => {}
            }
        }
        let length = text[start..].iter().position(|byte| self.ends_cell(byte));
        Ok(TableCell {
            range: start..length.map_or(text.len(), |length| start + length),
            is_quoted: false,
        })
    }

    fn quoted(self, text: &[u8], start: usize) -> Result<Range<usize>, Flaw> {
        let mut end = start;
        loop {
            end += memchr::memchr(b'"', &text[end..]).ok_or(Flaw::UnclosedQuote)?;
            match text.get(end + 1) {
                Some(b'"') => end += 2,
                Some(byte) if !self.ends_cell(byte) => return Err(Flaw::TextAfterQuote),
                _ => return Ok(start..end),
            }
        }
    }

    fn ends_cell(self, byte: &u8) -> bool {
        is_line_end(byte) || Some(*byte) == self.separator
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(row: &str) -> Result<Vec<String>, &'static str> {
        let header = TableHeader::parse(b"id,pattern,note", b',').unwrap();
        let text = |(_, value): Field| match value {
            FieldValue::Text(text) => text.into_owned(),
            FieldValue::Json(_) => unreachable!("a cell is text"),
        };
        Ok(header.fields(row).map_err(|defect| defect.cause)?.into_iter().map(text).collect())
    }

    #[test]
    fn what_the_csv_crate_writes_reads_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let parts = ["a", "é", " ", ",", ";", "\t", "\"", "\\", "\n", "\r\n"];
        for _ in 0..2000 {
            let cells: [String; 3] = std::array::from_fn(|_| {
                (0..random.usize(..4)).map(|_| parts[random.usize(..parts.len())]).collect()
            });
            let mut writer = csv::Writer::from_writer(Vec::new());
            writer.write_record(&cells).unwrap();
            let row = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            assert_eq!(split(&row), Ok(cells.to_vec()), "{row:?}");
        }
    }

    #[test]
    fn a_row_that_the_csv_crate_would_change_is_refused() {
        let row = r#"1,"a"+,"#;
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(row.as_bytes());
        assert_eq!(&reader.records().next().unwrap().unwrap()[1], "a+");
        assert_eq!(split(row), Err("invalid_quoting"));
    }
}
