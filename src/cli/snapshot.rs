//! `starheight snapshot`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::styling::{AnsiColor, Style};
use serde_json::{Value, json};
use similar::{Algorithm, ChangeTag};

use super::input::PatternFiles;
use super::options::{Common, TextOrJson};
use super::rewrite::levels;
use super::{Failure, Outcome};
use crate::corpus::snapshot::{Difference, Snapshot, SnapshotBlock};
use crate::display::{counted, visible};
use crate::{Config, Keeps, files};

/// Compares the heights and rewrites of some patterns with stored ones
#[derive(clap::Args)]
#[command(after_help = r"A mismatch prints a diff, and the exit status is 1.

Examples:
  starheight snapshot patterns.txt --file heights.snap --update
  starheight snapshot patterns.txt --file heights.snap")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: PatternFiles,
    /// The snapshot file
    #[arg(long, value_name = "SNAPSHOT")]
    file: PathBuf,
    /// Stores the results in place of the old ones
    #[arg(long)]
    update: bool,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
    /// What a rewrite must be proved to keep: whether a text matches, also the span, also the groups
    #[arg(long, default_value = "language", value_parser = levels())]
    keep: Keeps,
    #[command(flatten)]
    common: Common,
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    let path = &arguments.file;
    let old_text = read_stored(arguments)?;
    let stored = Snapshot::parse(old_text.as_deref().unwrap_or_default());
    let stored = stored.map_err(|error| Failure::in_file(path, error))?;
    let current = analyze(arguments)?;
    let differences = stored.differences(&current);

    let is_new = old_text.as_deref().is_none_or(|text| text.trim().is_empty());
    let is_written = arguments.update && (is_new || !differences.is_empty());
    if is_written {
        // A checkout with CRLF keeps it, so that only the changed lines differ.
        let has_crlf = old_text.is_some_and(|text| text.contains("\r\n"));
        let text = if has_crlf { current.text().replace('\n', "\r\n") } else { current.text() };
        store(path, &text)
            .map_err(|error| Failure::in_file(path, format_args!("cannot be written: {error}")))?;
    }

    let printed = match arguments.format {
        TextOrJson::Json => writeln!(out, "{}", as_json(&current, &differences, is_written)),
        TextOrJson::Text => {
            let shown = if arguments.update { &[][..] } else { &differences };
            write_diff(path, shown, out).and_then(|()| {
                let verdict = verdict(&current, &differences, is_written);
                writeln!(out, "{}: {verdict}", visible(&path.to_string_lossy()))
            })
        }
    };
    // A mismatch must not pass because no one read the diff.
    printed.map_err(Failure::from).or_else(Failure::unless_closed_pipe)?;
    Ok(if arguments.update || differences.is_empty() { Outcome::Clean } else { Outcome::Findings })
}

/// `None` if the file is yet to be made.
fn read_stored(arguments: &Arguments) -> Result<Option<String>, Failure> {
    let path = &arguments.file;
    if path == Path::new("-") {
        return Err(Failure::new("--file needs a file, not standard input"));
    }
    if let Ok(real) = path.canonicalize()
        && arguments
            .input
            .files
            .iter()
            .any(|input| input.canonicalize().is_ok_and(|input| input == real))
    {
        return Err(Failure::in_file(path, "this is given both as patterns and as the snapshot"));
    }
    match files::read_text(path) {
        Ok(text) => Ok(Some(text)),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Failure::in_file(path, error)),
        Err(_) if arguments.update => Ok(None),
        Err(_) => Err(Failure::in_file(path, "there is no such snapshot; --update makes it")),
    }
}

fn analyze(arguments: &Arguments) -> Result<Snapshot, Failure> {
    let config = Config { keep: arguments.keep, ..arguments.common.config() };
    let mut snapshot = Snapshot::default();
    arguments.input.open(false)?.analyze(
        &config,
        arguments.common.limits.jobs(),
        |row, blocks: &mut Vec<_>| blocks.push(SnapshotBlock::of(row)),
        |blocks| {
            blocks
                .into_iter()
                .try_for_each(|block| block.map(|block| snapshot.add(block)).map_err(Failure::new))
        },
    )?;
    Ok(snapshot)
}

fn store(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    files::write_atomically(path, text.as_bytes())
}

/// The improvements, and the other differences.
fn set_apart_improvements<'a>(
    differences: &'a [Difference],
) -> (Vec<&'a Difference<'a>>, Vec<&'a Difference<'a>>) {
    differences.iter().partition(|difference| difference.cause().is_improvement())
}

fn verdict(current: &Snapshot, differences: &[Difference], is_written: bool) -> String {
    let patterns = counted(current.count(), "pattern");
    let (improved, others) = set_apart_improvements(differences);
    let kinds = ["changed", "added", "removed"]
        .map(|kind| (others.iter().filter(|difference| difference.kind() == kind).count(), kind));
    let counts = kinds.into_iter().chain([(improved.len(), "improved")]).filter(|it| it.0 > 0);
    let counts: String = counts.map(|(count, kind)| format!(", {count} {kind}")).collect();
    match (is_written, differences) {
        (true, _) => format!("stored {patterns}{counts}"),
        (false, []) => format!("{patterns}, no differences"),
        (false, _) if others.is_empty() => format!(
            "{patterns}{counts}; no pattern changed, and starheight only proves more or finds a lower rewrite, so run again with --update"
        ),
        (false, _) => format!("{patterns}{counts}; if that is meant, run again with --update"),
    }
}

fn write_diff(path: &Path, differences: &[Difference], out: &mut dyn Write) -> io::Result<()> {
    if differences.is_empty() {
        return Ok(());
    }
    let has_colour = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
    let paint = |colour: AnsiColor| if has_colour { colour.on_default() } else { Style::new() };
    writeln!(out, "--- {}\n+++ the results now\n", visible(&path.to_string_lossy()))?;
    let (improved, others) = set_apart_improvements(differences);
    for (index, difference) in others.iter().chain(&improved).enumerate() {
        if index == others.len() {
            writeln!(
                out,
                "# The same patterns, of which starheight now proves more or finds a lower rewrite:\n"
            )?;
        }
        let [old, new] = [difference.stored, difference.current]
            .map(|block| block.into_iter().flat_map(SnapshotBlock::lines).collect::<Vec<_>>());
        for change in similar::capture_diff_slices(Algorithm::Myers, &old, &new)
            .iter()
            .flat_map(|step| step.iter_changes(&old, &new))
        {
            let style = match change.tag() {
                ChangeTag::Equal => Style::new(),
                ChangeTag::Delete => paint(AnsiColor::Red),
                ChangeTag::Insert => paint(AnsiColor::Green),
            };
            writeln!(out, "{style}{}{}{style:#}", change.tag(), visible(change.value_ref()))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn as_json(current: &Snapshot, differences: &[Difference], is_written: bool) -> Value {
    let fields = |block: &SnapshotBlock| Value::from_iter(block.0.iter().cloned());
    let listed = differences.iter().map(|difference| {
        json!({
            "kind": difference.kind(),
            "cause": difference.cause(),
            "stored": difference.stored.map(fields),
            "current": difference.current.map(fields),
        })
    });
    json!({ "patterns": current.count(), "updated": is_written, "differences": Value::from_iter(listed) })
}
