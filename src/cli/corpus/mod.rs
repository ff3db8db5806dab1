//! `starheight corpus`.

mod html;
mod summary;
mod table;

use std::io::{IsTerminal, Write};

use clap::ValueEnum;

use super::input::Input;
use super::options::Common;
use super::rewrite::levels;
use super::{Failure, Outcome, row};
use crate::corpus::{Row, Summary};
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
    input: Input,
    /// What to print: the summary as text or json, a row for each pattern as jsonl or csv, or both as html
    #[arg(long, value_enum, default_value = "text")]
    format: Output,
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
    common: Common,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Output {
    Text,
    Json,
    Jsonl,
    Csv,
    Html,
}

/// What some rows that follow one another add to the output.
#[derive(Default)]
struct Piece {
    bytes: Vec<u8>,
    summary: Summary,
}

pub(super) fn run(arguments: &Arguments, out: &mut (dyn Write + Send)) -> Result<Outcome, Failure> {
    let Arguments { format, automata, backtracking, keep, .. } = *arguments;
    let config = Config { automata, backtracking, keep, ..arguments.common.config() };
    let rows = arguments.input.open(!matches!(format, Output::Text | Output::Json))?;
    let is_shown = std::io::stdout().is_terminal();
    match format {
        Output::Csv => table::write_header(out)?,
        Output::Html => html::write_start(out)?,
        _ => {}
    }
    let add = |row: Row, piece: &mut Piece| {
        let written = match format {
            Output::Jsonl => row::write_line(&row, &mut piece.bytes),
            Output::Csv => table::write_row(&row, is_shown, &mut piece.bytes),
            Output::Html => html::write_row(&row, &mut piece.bytes),
            Output::Text | Output::Json => Ok(()),
        };
        written.expect("writing to memory does not fail");
        if !matches!(format, Output::Jsonl | Output::Csv) {
            piece.summary.add(row);
        }
    };
    let mut total = Summary::default();
    rows.analyze(&config, arguments.common.limits.jobs(), add, |piece| {
        total.merge(piece.summary);
        out.write_all(&piece.bytes)?;
        Ok(out.flush()?)
    })?;
    match format {
        Output::Text => summary::write(&total, out)?,
        Output::Json => writeln!(out, "{}", serde_json::to_string(&total)?)?,
        Output::Html => html::write_end(&total, &arguments.input.files, out)?,
        Output::Jsonl | Output::Csv => {}
    }
    Ok(Outcome::Clean)
}
