//! Decoding a source file so that it can be written back byte for byte.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::language::Language;
use crate::files::{self, Storage};

/// The largest file that is parsed. Its tree takes some tens of times as much memory.
pub(crate) const SIZE_LIMIT: usize = 32 << 20;

#[derive(Clone, Copy)]
pub(crate) struct SourceEncoding {
    storage: Storage,
    /// Nothing in the file says what its bytes beyond ASCII mean.
    pub(crate) is_guessed: bool,
}

pub(crate) fn check_size(bytes: &[u8]) -> Result<(), String> {
    if bytes.len() > SIZE_LIMIT {
        return Err(format!("the file is larger than the limit of {} MiB", SIZE_LIMIT >> 20));
    }
    Ok(())
}

/// `language` is `None` for a file that is not code. An error is the cause, in words.
pub(crate) fn decode(
    bytes: &[u8],
    language: Option<&dyn Language>,
) -> Result<(String, SourceEncoding), String> {
    check_size(bytes)?;
    if let Some(language) = language.filter(|_| Storage::declared(bytes).is_none())
        && let Some(encoding) = language.declared_encoding(bytes)?
        && let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes)
    {
        let storage = Storage { encoding, mark: 0 };
        return Ok((text.into_owned(), SourceEncoding { storage, is_guessed: false }));
    }
    let (text, storage) = files::decode(bytes).map_err(|error| error.to_string())?;
    // Code can have a zero in a string, but not many.
    if text.bytes().take(4096).filter(|&byte| byte == 0).count() > 16 {
        return Err("the file is not text".to_owned());
    }
    Ok((text, SourceEncoding { storage, is_guessed: storage.encoding == WINDOWS_1252 }))
}

impl SourceEncoding {
    pub(crate) fn name(self) -> &'static str {
        self.storage.encoding.name()
    }

    /// `None` if the encoding lacks a character.
    pub(crate) fn encode(self, text: &str) -> Option<Vec<u8>> {
        let Storage { encoding, mark } = self.storage;
        let marked = if mark > 0 { format!("\u{FEFF}{text}") } else { text.to_owned() };
        if encoding == UTF_16LE || encoding == UTF_16BE {
            let order = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Some(marked.encode_utf16().flat_map(order).collect());
        }
        let (bytes, _, lacks_some) = encoding.encode(&marked);
        (!lacks_some).then(|| bytes.into_owned())
    }
}
