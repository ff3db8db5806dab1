//! Whether a file is code, and in which language, or a page, a schema or a list of patterns.

use std::path::Path;

use crate::source::documents::Document;
use crate::source::{Language, languages};

#[derive(Clone, Copy)]
pub(super) enum FileKind {
    Code(&'static dyn Language),
    Document(Document),
    /// In any format of a corpus.
    List,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

impl FileKind {
    pub(super) fn of_path(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "regex" | "regexes" | "patterns" => Some(Self::List),
            extension => languages::of_extension(extension)
                .map(Self::Code)
                .or(Document::of_extension(extension).map(Self::Document)),
        }
    }

    /// For a file that was asked for by name, and that [`Self::of_path`] does not know.
    pub(super) fn of_named(path: &Path, start: &[u8]) -> Option<Self> {
        let first_line = start.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let interpreter = first_line.strip_prefix(b"#!/").map(String::from_utf8_lossy);
        match (extension(path).as_str(), interpreter) {
            ("", Some(line)) => languages::of_interpreter(&line).map(Self::Code),
            ("" | "txt" | "list" | "lst" | "jsonl" | "ndjson" | "json" | "csv" | "tsv", _) => {
                Some(Self::List)
            }
            _ => None,
        }
    }

    /// Whether it is JSON or YAML, which is read only if it turns out to be a schema.
    pub(super) fn is_data(self) -> bool {
        matches!(self, Self::Document(document) if document.is_data())
    }

    pub(super) fn language(self) -> Option<&'static dyn Language> {
        match self {
            Self::Code(language) => Some(language),
            Self::Document(_) | Self::List => None,
        }
    }
}
