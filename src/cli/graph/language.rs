//! `starheight graph language`.

use std::io::Write;

use clap::ValueEnum;

use super::{Input, counted_vertices, note};
use crate::cli::Failure;
use crate::display::quoted;
use crate::walks::Walks;

/// Prints an automaton for the closed walks, whose star height is the graph's cycle rank
///
/// The automaton is bideterministic, with a letter for each arc. If the graph is not strongly
/// connected, a word has one closed walk in each strong component that has an arc, in turn.
/// A graph without cycles gives the language of the empty word.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  starheight graph language imports.dot > walks.json
  starheight graph language imports.dot --binary | starheight analyze --automaton -")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Spells the arcs with the two letters a and b
    #[arg(long)]
    binary: bool,
    /// Takes only the closed walks from this vertex; the height is then the rank of its component
    #[arg(long, value_name = "VERTEX", allow_hyphen_values = true)]
    start: Option<String>,
    /// What to print; the JSON is what `analyze --automaton` reads
    #[arg(long, value_enum, default_value = "json")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Json,
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<(), Failure> {
    let (named, path) = (arguments.input.read()?, &arguments.input.file);
    let walks = match &arguments.start {
        None => Walks::of(&named.graph),
        Some(name) => {
            let start = named.graph.vertices().find(|&vertex| named.name(vertex) == *name);
            let unknown =
                || Failure::in_file(path, format_args!("there is no vertex {}", quoted(name)));
            Walks::from_vertex(&named.graph, start.ok_or_else(unknown)?)
        }
    };
    let automaton = match arguments.binary {
        true => walks.binary_automaton(),
        false => walks.automaton(&|vertex| named.name(vertex).into_owned()),
    };
    let automaton = automaton.map_err(|_| {
        Failure::in_file(
            path,
            "the automaton would pass the limit of a million arcs or 4194304 states",
        )
    })?;
    let left_out = named.graph.vertex_count() - walks.vertices.len();
    match (walks.starts.len(), &arguments.start) {
        (0, _) => note("the only closed walk is the empty one, so the star height is 0"),
        (1, _) if left_out == 0 => {}
        (1, None) => note(format_args!("left out {} on no cycle", counted_vertices(left_out))),
        (1, Some(_)) => note(format_args!(
            "left out {} of other strong components, so the star height may be below the graph's rank",
            counted_vertices(left_out)
        )),
        (count, _) => note(format_args!(
            "the graph has {count} strong components with cycles; a word has a closed walk in each in turn, so the star height is still the graph's rank"
        )),
    }
    match arguments.format {
        Format::Json => Ok(writeln!(out, "{}", automaton.to_json())?),
    }
}
