//! Whether a file is code, and in which language, or a page, a schema or a list of patterns.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use super::list;
use super::settings::Settings;
use crate::source::documents::Document;
use crate::source::{self, FileScan, Gap, Language, Project, ScanEffort, Surroundings, languages};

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

    /// [`Self::of_path`], unless `settings` say that a file which is not code is a list.
    pub(super) fn under(settings: &Settings, path: &Path, absolute: &Path) -> Option<Self> {
        let is_list = || settings.pattern_files.covers(absolute).then_some(Self::List);
        let own = Self::of_path(path);
        own.filter(|kind| kind.language().is_some()).or_else(is_list).or(own)
    }

    /// `None` for data that is no schema. A bug that one file brings out must cost no other file.
    pub(super) fn scan(
        self,
        text: &str,
        path: &Path,
        settings: &Settings,
        project: &Project,
        effort: ScanEffort,
    ) -> Option<FileScan> {
        let around = Surroundings { path, project, wrappers: &settings.compile_functions, effort };
        let scan = || match self {
            Self::Code(language) => Some(source::scan(text, language, around)),
            Self::Document(document) => document.scan(text, around),
            Self::List => Some(list::scan(path, text, settings)),
        };
        let failed =
            || Gap::Unreadable("reading the file failed, which is a bug in starheight".to_owned());
        catch_unwind(AssertUnwindSafe(scan)).unwrap_or_else(|_| Some(FileScan::unread(failed())))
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

    /// The ways to open and close a comment in such a file. Which one fits depends on the place.
    pub(super) fn comments(self, path: &Path) -> Vec<[&'static str; 2]> {
        match self {
            Self::Code(language) => language.comments().to_vec(),
            Self::Document(Document::Yaml) => vec![["#", ""]],
            Self::Document(Document::Json) if extension(path) == "jsonc" => {
                vec![["//", ""], ["/*", " */"]]
            }
            Self::Document(Document::Json) | Self::List => Vec::new(),
            Self::Document(_) => vec![["//", ""], ["/*", " */"], ["<!--", " -->"]],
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
