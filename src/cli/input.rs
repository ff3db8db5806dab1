//! Files of patterns, as `corpus` and `snapshot` take them.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use encoding_rs::Encoding;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use super::Failure;
use crate::Config;
use crate::corpus::{
    CorpusFormat, CorpusRow, FileError, ReadOptions, Reader, Record, Stop, in_order,
};
use crate::display::visible;

#[derive(clap::Args)]
pub(super) struct PatternFiles {
    /// Text with a pattern a line, JSON Lines, a JSON array, CSV or TSV; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    /// The format of the files; auto goes by the extension, then by the first lines
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "auto")]
    input_format: InputFormat,
    /// The encoding of files with no byte order mark, such as shift_jis [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// Reads each pattern as /pattern/flags
    #[arg(long)]
    slashes: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum InputFormat {
    Auto,
    Text,
    Jsonl,
    Json,
    Csv,
    Tsv,
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("expected a name such as utf-8, windows-1251 or shift_jis")
}

impl From<FileError> for Failure {
    fn from(FileError { path, error }: FileError) -> Self {
        Self::in_file(&path, error)
    }
}

/// The files, ready to be worked through.
pub(super) struct OpenCorpus {
    reader: Reader,
    /// A bar would get in the way of what is printed or typed on its terminal.
    shows_progress: bool,
}

impl PatternFiles {
    pub(super) fn open(&self, prints_rows: bool) -> Result<OpenCorpus, Failure> {
        let format = match self.input_format {
            InputFormat::Auto => None,
            InputFormat::Text => Some(CorpusFormat::Text),
            InputFormat::Jsonl => Some(CorpusFormat::JsonLines),
            InputFormat::Json => Some(CorpusFormat::Json),
            InputFormat::Csv => Some(CorpusFormat::Csv),
            InputFormat::Tsv => Some(CorpusFormat::Tsv),
        };
        let options = ReadOptions { format, encoding: self.encoding, slashes: self.slashes };
        let is_typed =
            self.files.iter().any(|path| path == Path::new("-")) && io::stdin().is_terminal();
        let is_busy = is_typed || (prints_rows && io::stdout().is_terminal());
        Ok(OpenCorpus {
            reader: Reader::open(&self.files, options)?,
            shows_progress: io::stderr().is_terminal() && !is_busy,
        })
    }
}

#[derive(Default)]
struct Batch<T> {
    results: T,
    count: u64,
    progress: u64,
}

impl OpenCorpus {
    /// Calls `add` on each row, on any thread, and `write` on what it gathers, in input order.
    pub(super) fn analyze<T: Default + Send>(
        mut self,
        config: &Config,
        jobs: usize,
        add: impl Fn(CorpusRow, &mut T) + Sync,
        mut write: impl FnMut(T) -> Result<(), Failure> + Send,
    ) -> Result<(), Failure> {
        let bar = self.shows_progress.then(|| progress_bar(self.reader.size()));
        let work = |record: Record, batch: &mut Batch<T>| {
            (batch.count, batch.progress) = (batch.count + 1, record.progress);
            add(CorpusRow::analyze(record, config), &mut batch.results);
        };
        let mut count = 0;
        let result = in_order(&mut self.reader, jobs, work, |batch| {
            count += batch.count;
            if let Some(bar) = &bar {
                bar.set_position(batch.progress);
                bar.set_message(HumanCount(count).to_string());
            }
            write(batch.results)
        });
        bar.inspect(ProgressBar::finish_and_clear);
        for note in self.reader.notes() {
            // The rows matter more than a note that cannot be written.
            let _ = writeln!(io::stderr(), "note: {}", visible(note));
        }
        result.map_err(|stop| match stop {
            Stop::Reading(error) => error.into(),
            Stop::Writing(failure) => failure,
            Stop::NoThread(error) => Failure::new(format_args!("cannot start a thread: {error}")),
        })
    }
}

fn progress_bar(size: Option<u64>) -> ProgressBar {
    let (bar, template) = match size {
        Some(size) => {
            (ProgressBar::new(size), "{wide_bar} {percent:>3}%  {msg} patterns, {eta} left")
        }
        None => (ProgressBar::no_length(), "{msg} patterns in {elapsed}"),
    };
    bar.with_style(
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
    )
    .with_message("0")
}
