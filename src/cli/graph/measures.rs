//! `starheight graph measures`.

use std::io::Write;

use petgraph::graph::NodeIndex;
use serde::Serialize;

use super::{Input, MORE_WORK, Range, spinner, write_json};
use crate::cli::Failure;
use crate::cli::options::TextOrJson;
use crate::graph::{self, Measures};

/// The most names in all the bags of a decomposition that is printed. They can be n² in number.
const MOST_IN_TEXT: usize = 1000;
const MOST_IN_JSON: usize = 5_000_000;

/// Finds the cycle rank, the directed pathwidth and the weak separator number
#[derive(clap::Args)]
#[command(after_help = "Examples:
  starheight graph measures imports.dot
  starheight graph measures grid.gr --timeout 5 --format json")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
}

#[derive(Serialize)]
struct Document {
    cycle_rank: Range,
    pathwidth: Pathwidth,
    separator_number: Range,
}

#[derive(Serialize)]
struct Pathwidth {
    #[serde(flatten)]
    range: Range,
    decomposition: Option<Vec<Vec<String>>>,
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<(), Failure> {
    let named = arguments.input.read()?;
    let progress = spinner("measures");
    let found = graph::measures(&named.to_petgraph(), &arguments.input.config());
    drop(progress);
    let ranges = [found.cycle_rank, found.pathwidth, found.separator_number].map(Range::from);
    let [cycle_rank, pathwidth, separator_number] = ranges;
    if arguments.format == TextOrJson::Json {
        let decomposition = bags(&found, MOST_IN_JSON)
            .map(|bags| bags.iter().map(|bag| named.names_of(bag)).collect());
        let pathwidth = Pathwidth { range: pathwidth, decomposition };
        return write_json(&Document { cycle_rank, pathwidth, separator_number }, out);
    }
    writeln!(out, "graph               {}", named.size_text())?;
    writeln!(out, "cycle rank          {cycle_rank}")?;
    writeln!(out, "directed pathwidth  {pathwidth}")?;
    writeln!(out, "separator number    {separator_number}")?;
    if !cycle_rank.is_exact() || !pathwidth.is_exact() {
        writeln!(out, "                    {MORE_WORK}")?;
    }
    let Some(bags) = bags(&found, MOST_IN_TEXT) else {
        return Ok(writeln!(out, "decomposition       too long for text; see --format json")?);
    };
    for (index, bag) in bags.iter().enumerate() {
        let title = if index == 0 { "decomposition" } else { "" };
        writeln!(out, "{title:20}{{{}}}", named.listed(bag))?;
    }
    Ok(())
}

fn bags(found: &Measures<NodeIndex>, mut room: usize) -> Option<Vec<Vec<NodeIndex>>> {
    let fit = |bag: Vec<_>| {
        room = room.checked_sub(bag.len())?;
        Some(bag)
    };
    found.decomposition().map(fit).collect()
}
