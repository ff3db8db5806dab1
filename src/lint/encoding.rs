//! Decoding a source file so that it can be written back byte for byte.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::scan::Language;
use crate::files::{self, Storage};

/// The largest file that is parsed. Its tree takes some tens of times as much memory.
const SIZE_LIMIT: usize = 32 << 20;

#[derive(Clone, Copy)]
pub(super) struct Stored {
    storage: Storage,
    /// Nothing in the file says what its bytes beyond ASCII mean.
    pub(super) is_guessed: bool,
}

/// An error is the cause, in words.
pub(super) fn decode(bytes: &[u8], language: Language) -> Result<(String, Stored), String> {
    if bytes.len() > SIZE_LIMIT {
        return Err(format!("the file is larger than the limit of {} MiB", SIZE_LIMIT >> 20));
    }
    let label = coding_line(bytes).filter(|_| language == Language::Python && !bytes.is_ascii());
    if let Some(label) = label.filter(|_| Storage::declared(bytes).is_none()) {
        let encoding = python_encoding(&label)
            .ok_or_else(|| format!("the file declares the encoding {label}, which is not known"))?;
        if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
            let storage = Storage { encoding, mark: 0 };
            return Ok((text.into_owned(), Stored { storage, is_guessed: false }));
        }
    }
    let (text, storage) = files::decode(bytes).map_err(|error| error.to_string())?;
    // Code can have a zero in a string, but not many.
    if text.bytes().take(4096).filter(|&byte| byte == 0).count() > 16 {
        return Err("the file is not text".to_owned());
    }
    Ok((text, Stored { storage, is_guessed: storage.encoding == WINDOWS_1252 }))
}

/// The name in a `# coding: NAME` on one of the first two lines.
fn coding_line(bytes: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(512)]);
    start.lines().take(2).filter(|line| line.trim_start().starts_with('#')).find_map(|line| {
        let after = line.split_once("coding")?.1.strip_prefix([':', '='])?.trim_start();
        let is_outside = |c: char| !c.is_ascii_alphanumeric() && !matches!(c, '-' | '_' | '.');
        after.split(is_outside).next().map(str::to_ascii_lowercase)
    })
}

fn python_encoding(label: &str) -> Option<&'static Encoding> {
    let label = match label {
        "cp932" => "sjis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ if label.starts_with("utf") => "utf-8",
        _ => label,
    };
    let spellings = [label.to_owned(), label.replace('_', "-"), label.replace(['_', '-'], "")];
    spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}

impl Stored {
    /// Whether the file's bytes are its text, after any byte order mark.
    pub(super) fn utf8_mark(self) -> Option<&'static str> {
        let mark = if self.storage.mark > 0 { "\u{FEFF}" } else { "" };
        (self.storage.encoding == UTF_8).then_some(mark)
    }

    /// `None` if the encoding lacks a character.
    pub(super) fn encode(self, text: &str) -> Option<Vec<u8>> {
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
