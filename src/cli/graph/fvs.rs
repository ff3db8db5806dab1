//! `starheight graph fvs`.

use std::io::Write;

use clap::ValueEnum;
use serde::Serialize;

use super::{Input, MORE_WORK, Range, note, spinner, write_json};
use crate::cli::Failure;
use crate::display::counted;
use crate::graph;
use crate::graph_formats::NamedGraph;

/// Finds a smallest feedback vertex set: vertices without which no directed cycle is left
#[derive(clap::Args)]
#[command(after_help = "Examples:
  starheight graph fvs imports.dot
  starheight graph fvs circuit.metis --timeout 60 --format json
  starheight graph fvs imports.dot --all-minimal | head")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Lists every set from which no vertex can be dropped, a line each, as they are found
    #[arg(long)]
    all_minimal: bool,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// The bounds and the set
    Text,
    /// {status, lower, upper, vertices}; with --all-minimal, {sets, complete}
    Json,
    /// Like json; with --all-minimal, an array a line
    Jsonl,
}

#[derive(Serialize)]
struct Document {
    #[serde(flatten)]
    range: Range,
    vertices: Vec<String>,
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<(), Failure> {
    let named = arguments.input.read()?;
    if arguments.all_minimal {
        return list_minimal(&named, arguments, out);
    }
    let progress = spinner("feedback vertex set");
    let found = graph::feedback_set(&named.to_petgraph(), &arguments.input.config());
    drop(progress);
    let range = Range::new(found.lower, found.upper);
    if arguments.format != Format::Text {
        return write_json(&Document { range, vertices: named.names_of(&found.vertices) }, out);
    }
    writeln!(out, "graph         {}\nsmallest set  {range}", named.size_text())?;
    if !range.is_exact() {
        writeln!(out, "              {MORE_WORK}")?;
    }
    match &found.vertices[..] {
        [] => writeln!(out, "vertices      none, as the graph has no cycle")?,
        vertices => writeln!(out, "vertices      {}", named.listed(vertices))?,
    }
    Ok(())
}

fn list_minimal(
    named: &NamedGraph,
    arguments: &Arguments,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    let mut sets = graph::minimal_feedback_sets(&named.to_petgraph(), &arguments.input.config());
    let mut count = 0;
    if arguments.format == Format::Json {
        write!(out, "{{\"sets\":[")?;
    }
    for set in sets.by_ref() {
        match arguments.format {
            Format::Text => writeln!(out, "{}", named.listed(&set))?,
            Format::Jsonl => write_json(&named.names_of(&set), out)?,
            Format::Json => {
                writeln!(out, "{}", if count == 0 { "" } else { "," })?;
                serde_json::to_writer(&mut *out, &named.names_of(&set))?;
            }
        }
        out.flush()?;
        count += 1;
        if set.is_empty() && arguments.format == Format::Text {
            note("the graph has no cycle, so the one minimal set is empty");
        }
    }
    if arguments.format == Format::Json {
        writeln!(out, "\n],\"complete\":{}}}", sets.is_complete())?;
    } else if !sets.is_complete() {
        let listed = counted(count, "set");
        note(format_args!(
            "stopped at a limit after {listed}, and there may be more; see --budget and --timeout"
        ));
    }
    Ok(())
}
