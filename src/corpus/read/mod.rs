//! Cutting files into records. Only that must be done in order; a record's fields are read later,
//! on any thread.

mod format;
mod json;
mod lines;
mod table;

use std::fmt::{self, Display};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;
pub(crate) use format::CorpusFormat;
use format::Framing;
use lines::{next_line, take_line};

use super::defect::Defect;
use super::entry::CorpusEntry;
use crate::Config;
use crate::files::{self, TextStream};
use crate::syntax::Delimited;

#[derive(Clone, Copy, Default)]
pub(crate) struct ReadOptions {
    /// `None` goes by each file's extension and first lines.
    pub(crate) format: Option<CorpusFormat>,
    pub(crate) encoding: Option<&'static Encoding>,
    /// Patterns are written as `/pattern/flags`.
    pub(crate) slashes: bool,
}

/// Where a record starts.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct RecordOrigin {
    #[serde(serialize_with = "serialize_name")]
    pub(crate) file: Arc<str>,
    pub(crate) line: u64,
}

fn serialize_name<S: serde::Serializer>(name: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(name)
}

impl Display for RecordOrigin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.file, self.line)
    }
}

/// A file that cannot be read at all, or no further.
#[derive(Debug)]
pub(crate) struct FileError {
    pub(crate) path: PathBuf,
    pub(crate) error: io::Error,
}

pub(crate) struct Record {
    place: RecordOrigin,
    text: Result<String, Defect>,
    kind: RecordKind,
    slashes: bool,
    /// About how many bytes of all the files are read with this record.
    pub(crate) progress: u64,
}

enum RecordKind {
    Pattern,
    Json,
    Cells(Arc<table::TableHeader>),
}

impl Record {
    pub(super) fn size(&self) -> usize {
        self.text.as_ref().map_or(0, String::len)
    }

    /// The record as it stands in the file, and whether it is text, JSON or a table's row.
    pub(crate) fn written(&self) -> (&str, CorpusFormat) {
        let format = match self.kind {
            RecordKind::Pattern => CorpusFormat::Text,
            RecordKind::Json => CorpusFormat::Json,
            RecordKind::Cells(_) => CorpusFormat::Csv,
        };
        (self.text.as_deref().unwrap_or_default(), format)
    }

    /// In a table's row, the bytes of the pattern's cell, less any quotes, and the character that
    /// would end it.
    pub(crate) fn pattern_cell(&self) -> Option<(Range<usize>, char)> {
        let RecordKind::Cells(header) = &self.kind else { return None };
        header.pattern_cell(self.text.as_ref().ok()?)
    }

    /// `defaults` gives the dialect and the flags where the record does not.
    pub(crate) fn into_entry(self, defaults: &Config) -> (RecordOrigin, CorpusEntry) {
        let mut entry = match (self.text, self.kind) {
            (Ok(text), RecordKind::Json) => CorpusEntry::of_json(&text, defaults),
            (Ok(text), RecordKind::Cells(header)) => match header.fields(&text) {
                Ok(fields) => CorpusEntry::of_fields(fields, defaults),
                Err(defect) => CorpusEntry::new(Err(defect), defaults),
            },
            (text, _) => CorpusEntry::new(text, defaults),
        };
        if self.slashes {
            entry.strip_slashes();
        }
        (self.place, entry)
    }
}

/// The records of some files, one file after another.
pub(crate) struct Reader {
    waiting: std::vec::IntoIter<PathBuf>,
    current: Option<OpenFile>,
    options: ReadOptions,
    size: Option<u64>,
    finished_size: u64,
    notes: Vec<String>,
}

struct OpenFile {
    path: PathBuf,
    name: Arc<str>,
    stream: TextStream,
    framing: Framing,
    /// Whether every record so far has the form `/pattern/flags`; `None` before the first.
    is_slashed: Option<bool>,
    /// The first line whose pattern ends in a space, and how many do.
    padded: Option<(u64, u64)>,
}

impl Reader {
    /// Fails at once if a file is missing, rather than after the work on those before it.
    pub(crate) fn open(paths: &[PathBuf], options: ReadOptions) -> Result<Self, FileError> {
        let mut size = Some(0);
        for path in paths {
            let length = length(path).map_err(|error| FileError { path: path.clone(), error })?;
            size = size.zip(length).map(|(size, length)| size + length);
        }
        let mut waiting = Vec::from(paths).into_iter();
        let current = waiting.next().map(|path| OpenFile::new(path, options)).transpose()?;
        Ok(Self { waiting, current, options, size, finished_size: 0, notes: Vec::new() })
    }

    /// The records of text that is already decoded. `path` only tells its format.
    pub(crate) fn of_text(path: &Path, text: &str, slashes: bool) -> Result<Self, FileError> {
        let options = ReadOptions { format: None, encoding: Some(encoding_rs::UTF_8), slashes };
        let source = Box::new(io::Cursor::new(text.to_owned()));
        let current = Some(OpenFile::of_source(path.into(), Ok(source), options)?);
        let waiting = Vec::new().into_iter();
        Ok(Self { waiting, current, options, size: None, finished_size: 0, notes: Vec::new() })
    }

    /// The bytes of all the files, unless one is a pipe.
    pub(crate) fn size(&self) -> Option<u64> {
        self.size
    }

    /// The guesses made about the files that were read to their end.
    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether the next record may have to be waited for.
    pub(super) fn is_drained(&self) -> bool {
        self.current.as_ref().is_none_or(|file| file.stream.ahead().trim_ascii_start().is_empty())
    }

    fn try_next(&mut self) -> Result<Option<Record>, FileError> {
        while let Some(file) = &mut self.current {
            let found = file.next();
            file.stream.check().map_err(|error| FileError { path: file.path.clone(), error })?;
            let progress = self.finished_size + file.stream.position();
            if let Some((line, text, kind)) = found {
                let place = RecordOrigin { file: file.name.clone(), line };
                return Ok(Some(Record {
                    place,
                    text,
                    kind,
                    slashes: self.options.slashes,
                    progress,
                }));
            }
            self.finished_size = progress;
            let name = &file.name;
            if file.stream.has_guessed() {
                self.notes.push(format!(
                    "{name} is not UTF-8 and was read as Windows-1252; --encoding names another"
                ));
            }
            if file.is_slashed == Some(true) && !self.options.slashes {
                self.notes.push(format!(
                    "every line of {name} looks like /pattern/flags; --slashes reads them so"
                ));
            }
            if let Some((line, count)) = file.padded.filter(|_| !self.options.slashes) {
                let more =
                    if count > 1 { format!(", as do {} more", count - 1) } else { String::new() };
                self.notes.push(format!(
                    "line {line} of {name} ends in white space{more}; that is read as a part of the pattern"
                ));
            }
            self.current =
                self.waiting.next().map(|path| OpenFile::new(path, self.options)).transpose()?;
        }
        Ok(None)
    }
}

impl Iterator for Reader {
    type Item = Result<Record, FileError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.try_next().inspect_err(|_| self.current = None).transpose()
    }
}

/// Whether `line` ends in white space that its author may not have seen. A backslash shows it is meant.
fn ends_in_space(line: &str) -> bool {
    line.strip_suffix(char::is_whitespace)
        .is_some_and(|rest| (rest.len() - rest.trim_end_matches('\\').len()) % 2 == 0)
}

fn length(path: &Path) -> io::Result<Option<u64>> {
    if path == Path::new("-") {
        return Ok(None);
    }
    let metadata = std::fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(io::Error::other("this is a directory; name the files in it"));
    }
    Ok(metadata.is_file().then_some(metadata.len()))
}

impl OpenFile {
    fn new(path: PathBuf, options: ReadOptions) -> Result<Self, FileError> {
        let source = files::open(&path);
        Self::of_source(path, source, options)
    }

    fn of_source(
        path: PathBuf,
        source: io::Result<Box<dyn io::Read + Send>>,
        options: ReadOptions,
    ) -> Result<Self, FileError> {
        let start = || {
            let mut stream = TextStream::new(source?, options.encoding)?;
            let framing = Framing::detect(&mut stream, &path, options.format);
            stream.check()?;
            Ok((stream, framing?))
        };
        let (stream, framing) = start().map_err(|error| FileError { path: path.clone(), error })?;
        let name = files::shown(&path).into();
        Ok(Self { path, name, stream, framing, is_slashed: None, padded: None })
    }

    fn next(&mut self) -> Option<(u64, Result<String, Defect>, RecordKind)> {
        let stream = &mut self.stream;
        match &mut self.framing {
            Framing::Lines => {
                let length = next_line(stream, |_| false)?;
                let (line, text) = (stream.line(), take_line(stream, length));
                let has_slashes =
                    || text.as_deref().is_ok_and(|text| Delimited::read(text, None).is_some());
                self.is_slashed = Some(self.is_slashed != Some(false) && has_slashes());
                if text.as_deref().is_ok_and(ends_in_space) {
                    self.padded.get_or_insert((line, 0)).1 += 1;
                }
                Some((line, text, RecordKind::Pattern))
            }
            Framing::JsonLines => {
                let length = next_line(stream, |line| line.trim_ascii_start().is_empty())?;
                Some((stream.line(), take_line(stream, length), RecordKind::Json))
            }
            Framing::JsonValues(values) => {
                values.next(stream).map(|(line, text)| (line, text, RecordKind::Json))
            }
            Framing::Table(header) => {
                let length = header.next_row(stream)?;
                Some((stream.line(), take_line(stream, length), RecordKind::Cells(header.clone())))
            }
        }
    }
}
