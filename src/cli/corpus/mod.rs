//! `starheight corpus`.

mod html;
mod summary;
mod table;

use std::io::{IsTerminal, Write};

use clap::ValueEnum;

use super::input::PatternFiles;
use super::options::{Common, GoalOptions};
use super::rewrite::levels;
use super::{Failure, Outcome, row};
use crate::corpus::{CorpusRow, Summary};
use crate::{Config, Keeps};

/// Analyses every pattern in some files: a summary, a row for each, or a web page
#[derive(clap::Args)]
#[command(
    after_help = r"Records have `pattern`, and may have `flags` and `dialect`; other fields come back under `meta`.
A bad record is a row with the status `error`, and the exit status stays 0.

Examples:
  starheight corpus patterns.txt
  starheight corpus regexes.jsonl --backtracking --format jsonl > rows.jsonl
  starheight corpus export.csv --dialect python --format html > report.html
  starheight corpus --slashes --dialect js - < literals.txt"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: PatternFiles,
    /// What to print: the summary as text or json, a row for each pattern as jsonl or csv, or both as html
    #[arg(long, value_enum, default_value = "text")]
    format: CorpusOutput,
    /// Builds the minimal DFA of every pattern, not only where the heights need it
    #[arg(long)]
    automata: bool,
    /// Also works out how long a backtracking engine can take
    #[arg(long)]
    backtracking: bool,
    /// What a rewrite must be proved to keep: whether a text matches, also the span, also the groups
    #[arg(long, default_value = "language", value_parser = levels())]
    keep: Keeps,
    #[command(flatten)]
    goal: GoalOptions,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum CorpusOutput {
    Text,
    Json,
    Jsonl,
    Csv,
    Html,
}

/// What some rows that follow one another add to the output.
#[derive(Default)]
struct OutputBatch {
    bytes: Vec<u8>,
    summary: Summary,
}

pub(super) fn run(arguments: &Arguments, out: &mut (dyn Write + Send)) -> Result<Outcome, Failure> {
    let Arguments { format, automata, backtracking, keep, .. } = *arguments;
    let config = Config {
        automata,
        backtracking,
        keep,
        ..arguments.goal.added_to(arguments.common.config())
    };
    let rows = arguments.input.open(!matches!(format, CorpusOutput::Text | CorpusOutput::Json))?;
    let is_shown = std::io::stdout().is_terminal();
    match format {
        CorpusOutput::Csv => table::write_header(out)?,
        CorpusOutput::Html => html::write_start(out)?,
        _ => {}
    }
    let add = |row: CorpusRow, batch: &mut OutputBatch| {
        let written = match format {
            CorpusOutput::Jsonl => row::write_line(&row, &mut batch.bytes),
            CorpusOutput::Csv => table::write_row(&row, is_shown, &mut batch.bytes),
            CorpusOutput::Html => html::write_row(&row, &mut batch.bytes),
            CorpusOutput::Text | CorpusOutput::Json => Ok(()),
        };
        written.expect("writing to memory does not fail");
        if !matches!(format, CorpusOutput::Jsonl | CorpusOutput::Csv) {
            batch.summary.add(row);
        }
    };
    let mut total = Summary::default();
    rows.analyze(&config, arguments.common.limits.jobs(), add, |batch| {
        total.merge(batch.summary);
        out.write_all(&batch.bytes)?;
        Ok(out.flush()?)
    })?;
    match format {
        CorpusOutput::Text => summary::write(&total, out)?,
        CorpusOutput::Json => writeln!(out, "{}", serde_json::to_string(&total)?)?,
        CorpusOutput::Html => html::write_end(&total, &arguments.input.files, out)?,
        CorpusOutput::Jsonl | CorpusOutput::Csv => {}
    }
    Ok(Outcome::Clean)
}
