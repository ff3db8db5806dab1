//! Text that is read a piece at a time, in any usual encoding.
//!
//! A reader looks ahead by offsets from the current position, finds the end of a record among
//! bytes in which ASCII stands for itself, and only then decodes it. So a damaged byte costs one
//! record. LF, CRLF and CR each end a line.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, WINDOWS_1252};

use super::encoding::{Storage, unreadable_kind};

const CHUNK: usize = 1 << 16;
/// Stands for what a decoder refused. It is never valid UTF-8.
const DAMAGED: u8 = 0xFF;

/// What becomes of a record that is not UTF-8.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fallback {
    /// No such record has been seen, and this many that are UTF-8 but not ASCII.
    Undecided(usize),
    Windows1252,
    /// The text is known to be in this encoding.
    Refuse(&'static Encoding),
}

pub(crate) struct TextStream {
    source: Option<Box<dyn Read + Send>>,
    decoder: Option<Decoder>,
    fallback: Fallback,
    buffer: Vec<u8>,
    start: usize,
    line: u64,
    follows_return: bool,
    bytes_read: u64,
    failure: Option<io::Error>,
}

impl TextStream {
    /// A byte order mark outranks `encoding`, which outranks a guess.
    pub(crate) fn new(
        source: Box<dyn Read + Send>,
        encoding: Option<&'static Encoding>,
    ) -> io::Result<Self> {
        let mut stream = Self {
            source: Some(source),
            decoder: None,
            fallback: Fallback::Undecided(0),
            buffer: Vec::new(),
            start: 0,
            line: 1,
            follows_return: false,
            bytes_read: 0,
            failure: None,
        };
        if stream.peek(4).contains(&0) {
            stream.peek(512);
        }
        stream.check()?;
        if let Some(message) = unreadable_kind(&stream.buffer) {
            return Err(io::Error::new(io::ErrorKind::InvalidData, message));
        }
        let declared = Storage::declared(&stream.buffer);
        let named = encoding.map(|encoding| Storage { encoding, mark: 0 });
        if let Some(storage) = declared.filter(|storage| storage.mark > 0).or(named).or(declared) {
            stream.fallback = Fallback::Refuse(storage.encoding);
            stream.buffer.drain(..storage.mark);
            if storage.encoding != UTF_8 {
                stream.decoder = Some(storage.encoding.new_decoder_without_bom_handling());
                stream.transcode(0);
            }
        }
        Ok(stream)
    }

    /// The line of the current position, from 1.
    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// About how many bytes of the source lie before the current position.
    pub(crate) fn position(&self) -> u64 {
        self.bytes_read.saturating_sub(self.ahead().len() as u64)
    }

    /// What has been read beyond the current position.
    pub(crate) fn ahead(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// The next `count` bytes, or all that are left.
    pub(crate) fn peek(&mut self, count: usize) -> &[u8] {
        while self.ahead().len() < count && self.read_more() {}
        &self.ahead()[..count.min(self.ahead().len())]
    }

    #[inline]
    pub(crate) fn byte(&mut self, offset: usize) -> Option<u8> {
        self.ahead().get(offset).copied().or_else(|| self.peek(offset + 1).get(offset).copied())
    }

    /// The offset at which the line through `from` ends, or `limit` if that comes first.
    pub(crate) fn line_end(&mut self, mut from: usize, limit: usize) -> usize {
        loop {
            let end = self.ahead().len().min(limit);
            if let Some(found) = memchr::memchr2(b'\n', b'\r', &self.ahead()[from.min(end)..end]) {
                return from + found;
            }
            if end == limit || !self.read_more() {
                return end;
            }
            from = from.max(end);
        }
    }

    pub(crate) fn advance(&mut self, count: usize) {
        let passed = &self.buffer[self.start..self.start + count];
        for at in memchr::memchr2_iter(b'\n', b'\r', passed) {
            let follows_return =
                if at == 0 { self.follows_return } else { passed[at - 1] == b'\r' };
            self.line += u64::from(passed[at] == b'\r' || !follows_return);
        }
        if let Some(&last) = passed.last() {
            self.follows_return = last == b'\r';
        }
        self.start += count;
    }

    /// Moves to the end of the line, however long it is.
    pub(crate) fn skip_line(&mut self) {
        while let length @ 1.. = self.line_end(0, CHUNK) {
            self.advance(length);
        }
    }

    /// Decodes the next `count` bytes and moves past them, or says which encoding they break.
    pub(crate) fn take(&mut self, count: usize) -> Result<String, &'static Encoding> {
        let text = match str::from_utf8(&self.ahead()[..count]).map(str::to_owned) {
            Ok(text) => {
                if let Fallback::Undecided(seen) = &mut self.fallback {
                    *seen += usize::from(!text.is_ascii());
                }
                Ok(text)
            }
            Err(_) => self.decode_otherwise(count),
        };
        self.advance(count);
        text
    }

    /// Whether some text was taken to be Windows-1252 because it is not UTF-8.
    pub(crate) fn has_guessed(&self) -> bool {
        self.fallback == Fallback::Windows1252
    }

    /// A failure to read looks like the end of the text until this is asked.
    pub(crate) fn check(&mut self) -> io::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    fn decode_otherwise(&mut self, count: usize) -> Result<String, &'static Encoding> {
        if let Fallback::Undecided(seen) = self.fallback {
            // The runs of other bytes than ASCII vote: a damaged UTF-8 file has valid ones too.
            let runs = self.peek(count + CHUNK).split(u8::is_ascii).filter(|run| !run.is_empty());
            let votes = runs.map(|run| if str::from_utf8(run).is_ok() { 1 } else { -1 });
            let is_utf8 = seen as i64 + votes.sum::<i64>() >= 0;
            self.fallback = if is_utf8 { Fallback::Refuse(UTF_8) } else { Fallback::Windows1252 };
        }
        let bytes = &self.ahead()[..count];
        let is_unassigned = |byte: &u8| matches!(byte, 0x81 | 0x8D | 0x8F | 0x90 | 0x9D);
        match self.fallback {
            Fallback::Refuse(encoding) => Err(encoding),
            _ if bytes.iter().any(is_unassigned) => Err(UTF_8),
            _ => Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()),
        }
    }

    /// Returns false if the source had already ended.
    #[cold]
    fn read_more(&mut self) -> bool {
        let Some(source) = &mut self.source else { return false };
        self.buffer.drain(..std::mem::take(&mut self.start));
        let kept = self.buffer.len();
        self.buffer.resize(kept + CHUNK, 0);
        let count = loop {
            match source.read(&mut self.buffer[kept..]) {
                Ok(count) => break count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    self.failure = Some(error);
                    break 0;
                }
            }
        };
        self.buffer.truncate(kept + count);
        self.bytes_read += count as u64;
        if count == 0 {
            self.source = None;
        }
        self.transcode(kept);
        true
    }

    /// Turns the buffer from `from` on into UTF-8, if the text is in another encoding.
    fn transcode(&mut self, from: usize) {
        let Some(decoder) = &mut self.decoder else { return };
        let raw = self.buffer.split_off(from);
        let (mut rest, mut piece) = (&raw[..], [0; 4096]);
        loop {
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(rest, &mut piece, self.source.is_none());
            self.buffer.extend_from_slice(&piece[..written]);
            rest = &rest[read..];
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => self.buffer.push(DAMAGED),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives a byte at a time, as a slow pipe may.
    struct Trickle(io::Cursor<Vec<u8>>);

    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    fn lines(bytes: &[u8]) -> Vec<String> {
        let source = Box::new(Trickle(io::Cursor::new(bytes.to_vec())));
        let mut stream = TextStream::new(source, None).unwrap();
        let mut lines = Vec::new();
        while stream.byte(0).is_some() {
            match (stream.line(), stream.line_end(0, usize::MAX)) {
                (_, 0) => stream.advance(1),
                (line, end) => {
                    let text = stream.take(end).unwrap_or_else(|not| format!("not {}", not.name()));
                    lines.push(format!("{line} {text}"));
                }
            }
        }
        lines
    }

    #[test]
    fn characters_and_line_ends_may_straddle_reads() {
        let text = "\u{FEFF}é\r\n\r\n😀 \rb\n\nc";
        let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.as_bytes(), &wide] {
            assert_eq!(lines(bytes), ["1 é", "3 😀 ", "4 b", "6 c"]);
        }
    }

    #[test]
    fn damage_costs_one_line() {
        assert_eq!(lines(b"a\xFF\n\xC3\xA9\n"), ["1 not UTF-8", "2 é"]);
        assert_eq!(
            lines(b"\xFF\xFE\x41\xD8\n\0b\0\n\0c"),
            ["1 not UTF-16LE", "2 b", "3 not UTF-16LE"]
        );
    }

    #[test]
    fn text_that_is_mostly_not_utf8_is_windows_1252() {
        assert_eq!(lines(b"[\xC4\xDF\x80]\n\xE9\n\x81"), ["1 [Äß€]", "2 é", "3 not UTF-8"]);
    }
}
