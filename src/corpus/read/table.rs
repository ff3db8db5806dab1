//! CSV and TSV.
//!
//! A general CSV reader lets an unclosed quote swallow the rows after it, and repairs stray quotes
//! in silence, which changes a pattern. Here a row spans lines only if it is then well formed.

use std::borrow::Cow;
use std::ops::Range;

use super::{Defect, RECORD_LIMIT, next_line};
use crate::corpus::entry::{Field, Value};
use crate::files::TextStream;

const KNOWN: [&str; 3] = ["pattern", "flags", "dialect"];

pub(super) struct Header {
    layout: Layout,
    names: Vec<String>,
    /// The line as it stands in the file.
    raw: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Layout {
    /// `None` for a single column.
    separator: Option<u8>,
    /// A space follows each separator.
    is_padded: bool,
    /// Much TSV knows no quoting, so quotes that no writer would have added are part of the text.
    has_literal_quotes: bool,
}

struct Cell {
    /// Without the quotes around it.
    range: Range<usize>,
    is_quoted: bool,
}

#[derive(PartialEq, Eq)]
enum Flaw {
    UnclosedQuote,
    TextAfterQuote,
}

impl Header {
    /// The header that `line` is, if it names a `pattern` column. `usual` is tried first.
    pub(super) fn parse(line: &[u8], usual: u8) -> Option<Self> {
        let mut header = [usual, b'\t', b';', b','].into_iter().find_map(|separator| {
            let mut places = memchr::memchr_iter(separator, line).peekable();
            let is_padded = places.peek().is_some()
                && places.all(|at| matches!(line.get(at + 1), Some(b' ') | None))
                && line.contains(&b' ');
            let layout =
                Layout { separator: Some(separator), is_padded, has_literal_quotes: false };
            let cells = layout.split(line, 1 << 16).ok()?.0;
            let name = |cell: &Cell| {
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
            (&stream.ahead()[..length], Layout { has_literal_quotes: false, ..self.layout });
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
        let is_empty = |(cells, _): (Vec<Cell>, _)| {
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
        quoting: Layout,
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
        let field = |(index, (cell, name)): (usize, (Cell, &'a String))| {
            let text = &row[cell.range];
            let name: Cow<str> = match name.as_str() {
                "" if text.is_empty() => return None,
                "" => format!("column {}", index + 1).into(),
                name => name.into(),
            };
            let has_quotes = cell.is_quoted && text.contains('"');
            Some((
                name,
                Value::Text(if has_quotes {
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

impl Layout {
    /// The cells of the row that `text` starts with, and its length. It stops at one cell more
    /// than `width`.
    fn split(self, text: &[u8], width: usize) -> Result<(Vec<Cell>, usize), Flaw> {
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

    fn cell(self, text: &[u8], start: usize) -> Result<Cell, Flaw> {
        if text.get(start) == Some(&b'"') {
            let needs_quotes = |range: &Range<usize>| {
                range.is_empty()
                    || text[range.clone()].iter().any(|byte| b"\"\t\r\n,".contains(byte))
            };
            match self.quoted(text, start + 1) {
                Ok(range) if !self.has_literal_quotes || needs_quotes(&range) => {
                    return Ok(Cell { range, is_quoted: true });
                }
                Err(flaw) if !self.has_literal_quotes => return Err(flaw),
                _ => {}
            }
        }
        let length = text[start..].iter().position(|byte| self.ends_cell(byte));
        Ok(Cell {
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
