//! Taking the text of one record from a stream, within a limit on its size.

use crate::corpus::defect::Defect;
use crate::files::TextStream;

/// The longest record, in bytes: room for the longest pattern with its escapes.
pub(super) const RECORD_LIMIT: usize = 16 << 20;

/// Moves to the next line that is not blank, and gives its length, or one more than the limit.
pub(super) fn next_line(
    stream: &mut TextStream,
    is_blank: impl Fn(&[u8]) -> bool,
) -> Option<usize> {
    /// What DOS programs put at the end of a file.
    const END_MARK: &[u8] = b"\x1A";
    loop {
        stream.byte(0)?;
        let length = stream.line_end(0, RECORD_LIMIT + 1);
        let line = &stream.ahead()[..length];
        if !(line.is_empty() || is_blank(line) || (line == END_MARK && stream.byte(3).is_none())) {
            return Some(length);
        }
        stream.advance(length.max(1));
    }
}

pub(super) fn take_line(stream: &mut TextStream, length: usize) -> Result<String, Defect> {
    if length > RECORD_LIMIT {
        stream.skip_line();
        return Err(too_large());
    }
    take(stream, length)
}

pub(super) fn take(stream: &mut TextStream, length: usize) -> Result<String, Defect> {
    stream.take(length).map_err(|encoding| {
        let name = encoding.name();
        let message = format!("the text is not valid {name}; --encoding names another encoding");
        Defect::new("invalid_encoding", message)
    })
}

pub(super) fn too_large() -> Defect {
    let message = format!("the record is longer than the limit of {} MiB", RECORD_LIMIT >> 20);
    Defect::new("record_too_large", message)
}
