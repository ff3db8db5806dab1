//! Telling a file's encoding from its bytes.

use std::io;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How a file's text is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Storage {
    pub(crate) encoding: &'static Encoding,
    /// The length of the byte order mark.
    pub(crate) mark: usize,
}

impl Storage {
    /// What the first bytes of a file show: a byte order mark, or the zero bytes of UTF-16.
    pub(crate) fn declared(start: &[u8]) -> Option<Self> {
        if let Some((encoding, mark)) = Encoding::for_bom(start) {
            return Some(Self { encoding, mark });
        }
        let pairs = start[..start.len().min(512)].chunks_exact(2);
        let zeros = |side: usize| {
            pairs.clone().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count()
        };
        let found = [(UTF_16LE, 1), (UTF_16BE, 0)]
            .into_iter()
            .find(|&(_, side)| 2 * zeros(side) > pairs.len());
        found.map(|(encoding, _)| Self { encoding, mark: 0 })
    }
}

/// Why a file that starts so cannot be read as text.
pub(super) fn unreadable_kind(start: &[u8]) -> Option<&'static str> {
    match start {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            Some("the file is UTF-32; save it as UTF-8")
        }
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            Some("the file is a workbook or an archive; save it as CSV, or unpack it")
        }
        [0x1F, 0x8B, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] | [0xFD, b'7', b'z', b'X', ..] => {
            Some("the file is compressed; unpack it first")
        }
        _ => None,
    }
}

/// The text of a file without its byte order mark. What is neither marked, UTF-16 nor valid UTF-8
/// is Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> io::Result<(String, Storage)> {
    let invalid = |message: String| io::Error::new(io::ErrorKind::InvalidData, message);
    if let Some(message) = unreadable_kind(bytes) {
        return Err(invalid(message.to_owned()));
    }
    let storage = Storage::declared(bytes).unwrap_or_else(|| Storage {
        encoding: if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 },
        mark: 0,
    });
    let (text, has_errors) = storage.encoding.decode_without_bom_handling(&bytes[storage.mark..]);
    if has_errors {
        let line =
            text.split('\u{FFFD}').next().map_or(0, |before| before.matches('\n').count()) + 1;
        return Err(invalid(format!("line {line} is not valid {}", storage.encoding.name())));
    }
    Ok((text.into_owned(), storage))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let text = "é+ €\n";
        let wide = |order: fn(u16) -> [u8; 2], text: &str| {
            text.encode_utf16().flat_map(order).collect::<Vec<_>>()
        };
        let marked = format!("\u{FEFF}{text}");
        for bytes in [
            text.into(),
            marked.clone().into(),
            b"\xE9+ \x80\n".into(),
            wide(u16::to_le_bytes, &marked),
            wide(u16::to_be_bytes, &marked),
            wide(u16::to_le_bytes, text),
            wide(u16::to_be_bytes, text),
        ] {
            assert_eq!(decode(&bytes).unwrap().0, text, "{bytes:?}");
        }
        let error = decode(b"\xEF\xBB\xBFa\nb\xFF").unwrap_err();
        assert_eq!(error.to_string(), "line 2 is not valid UTF-8");
    }
}
