//! Finding the elements of a JSON array, or values that follow one another, without parsing them.
//!
//! A parser gives up at the first fault. This goes on at the next element, by rules that never
//! apply to valid JSON. In `[{"a": 1, {"a": 2}]` the second `{` stands where no value can, so it ends
//! the broken element and starts the next.

use super::lines::{RECORD_LIMIT, take, too_large};
use crate::corpus::defect::Defect;
use crate::files::TextStream;

#[derive(Default)]
pub(super) struct Values {
    is_in_array: bool,
}

impl Values {
    /// The line and the text of the next element.
    pub(super) fn next(
        &mut self,
        stream: &mut TextStream,
    ) -> Option<(u64, Result<String, Defect>)> {
        loop {
            match stream.byte(0) {
                None => {
                    let defect =
                        Defect::new("invalid_json", "invalid JSON: the array is never closed");
                    return std::mem::take(&mut self.is_in_array)
                        .then(|| (stream.line(), Err(defect)));
                }
                Some(b'[') if !self.is_in_array => self.is_in_array = true,
                Some(b']') if self.is_in_array => self.is_in_array = false,
                Some(b',' | b' ' | b'\t' | b'\r' | b'\n' | b'\x1A') => {}
                Some(_) => break,
            }
            stream.advance(1);
        }
        let line = stream.line();
        let (mut element, mut length, mut is_too_large) = (Element::default(), 0, false);
        while let Some(byte) = stream.byte(length) {
            if let Some(end) = element.read(byte, length, stream) {
                length = end.max(usize::from(!is_too_large));
                break;
            }
            length += 1;
            if length > RECORD_LIMIT {
                stream.advance(std::mem::take(&mut length));
                is_too_large = true;
            }
        }
        if stream.ahead().len() == length && !element.open.is_empty() {
            // The file was cut inside this element, whose own error says so.
            self.is_in_array = false;
        }
        if is_too_large {
            stream.advance(length);
            return Some((line, Err(too_large())));
        }
        Some((line, take(stream, length)))
    }
}

#[derive(Default)]
struct Element {
    /// The brackets that are open.
    open: Vec<u8>,
    /// The last byte outside strings that is not a space.
    previous: u8,
    is_in_string: bool,
    is_escaped: bool,
    /// A string went wrong, so brackets may have been missed.
    is_broken: bool,
}

impl Element {
    /// Reads the byte at the offset `at`, and gives the element's length once that is known.
    fn read(&mut self, byte: u8, at: usize, stream: &mut TextStream) -> Option<usize> {
        if self.is_in_string {
            return self.read_in_string(byte, at, stream);
        }
        let innermost = self.open.last().copied();
        match byte {
            b'"' => self.is_in_string = true,
            b'{' if at > 0
                && self.previous != b':'
                && (innermost != Some(b'[') || self.is_broken) =>
            {
                return Some(at);
            }
            b'{' | b'[' if self.open.len() < RECORD_LIMIT => self.open.push(byte),
            b']' if innermost != Some(b'[') && self.open.len() <= 1 => return Some(at),
            b']' | b'}' => {
                while self.open.pop().is_some_and(|opener| byte == b'}' && opener != b'{') {}
                if self.open.is_empty() {
                    return Some(at + 1);
                }
            }
            b',' | b'\n' | b'\r' if innermost.is_none() => return Some(at),
            _ => {}
        }
        if !byte.is_ascii_whitespace() {
            self.previous = byte;
        }
        None
    }

    fn read_in_string(&mut self, byte: u8, at: usize, stream: &mut TextStream) -> Option<usize> {
        let is_escaped = std::mem::take(&mut self.is_escaped);
        match byte {
            b'\n' | b'\r' if self.open.is_empty() => return Some(at),
            b'\n' | b'\r' => (self.is_in_string, self.is_broken) = (false, true),
            _ if is_escaped => {}
            b'\\' => self.is_escaped = true,
            b'"' if may_end_string(stream, at) => self.is_in_string = false,
            b'"' => {
                self.is_broken = true;
                // In `"a}, {"pattern"` the quote opens the first key of the next element.
                let before = stream.ahead()[..at].trim_ascii_end().strip_suffix(b"{")?;
                return before.trim_ascii_end().ends_with(b",").then_some(before.len());
            }
            _ => {}
        }
        None
    }
}

/// Whether what follows the quote at `at` can follow a string.
fn may_end_string(stream: &mut TextStream, at: usize) -> bool {
    let next = (at + 1..at + 64).map_while(|offset| stream.byte(offset)).find(|&byte| byte != b' ');
    matches!(next, None | Some(b',' | b':' | b'}' | b']' | b'\t' | b'\n' | b'\r'))
}
