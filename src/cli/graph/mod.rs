//! `starheight graph`: what its commands share.

mod fvs;
mod language;
mod measures;
mod rank;

use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::Subcommand;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use petgraph::graph::{DiGraph, NodeIndex};
use serde::Serialize;

use super::options::Limits;
use super::{Failure, Outcome};
use crate::display::{counted, quoted, visible};
use crate::graph::{Bounds, Config};
use crate::graph_formats::{Format, NamedGraph};
use crate::{Status, files};

/// Runs the graph algorithms on any digraph
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  printf 'a b\nb a\nb c\nc a\n' | starheight graph rank -
  starheight graph fvs imports.dot --format json
  starheight graph measures grid.gr --timeout 5
  starheight graph language imports.dot | starheight analyze --automaton -")]
pub(super) struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Rank(rank::Arguments),
    Fvs(fvs::Arguments),
    Measures(measures::Arguments),
    Language(language::Arguments),
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    match &arguments.command {
        Command::Rank(arguments) => rank::run(arguments, out),
        Command::Fvs(arguments) => fvs::run(arguments, out),
        Command::Measures(arguments) => measures::run(arguments, out),
        Command::Language(arguments) => language::run(arguments, out),
    }
    .map(|()| Outcome::Clean)
}

#[derive(clap::Args)]
struct Input {
    /// An edge list, DOT, PACE .gr or .metis, or automaton JSON; - is standard input
    file: PathBuf,
    /// How to read the file [default: by its extension, or else its content]
    #[arg(long, value_enum, value_name = "FORMAT")]
    input_format: Option<Format>,
    /// Reads each arc as running both ways
    #[arg(long)]
    undirected: bool,
    #[command(flatten)]
    limits: Limits,
}

impl Input {
    fn read(&self) -> Result<NamedGraph, Failure> {
        let path = &self.file;
        let text = files::read_text(path).map_err(|error| Failure::in_file(path, error))?;
        let mut named = NamedGraph::read(&text, self.input_format.or(Format::of_path(path)))
            .map_err(|refusal| Failure::in_file(path, refusal))?;
        if named.graph.vertex_count() == 0 {
            // The result matters more than a note that cannot be written.
            let _ = writeln!(
                std::io::stderr(),
                "note: {} has no vertices",
                visible(&files::shown(path))
            );
        }
        if self.undirected {
            named.make_undirected();
        }
        Ok(named)
    }

    fn config(&self) -> Config {
        let Limits { budget, timeout, .. } = self.limits;
        Config { budget, timeout, threads: self.limits.jobs() }
    }
}

impl NamedGraph {
    fn to_petgraph(&self) -> DiGraph<(), ()> {
        let mut graph = DiGraph::with_capacity(self.graph.vertex_count(), self.graph.arc_count());
        self.graph.vertices().for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(self.graph.arcs());
        graph
    }

    fn name_of(&self, node: NodeIndex) -> String {
        self.name(node.index() as u32).into_owned()
    }

    fn names_of(&self, nodes: &[NodeIndex]) -> Vec<String> {
        nodes.iter().map(|&node| self.name_of(node)).collect()
    }

    /// A name for a reader, in quotes unless it is one plain word.
    fn shown(&self, node: NodeIndex) -> String {
        let name = self.name_of(node);
        let is_plain = !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || c == '"');
        if is_plain { visible(&name).into_owned() } else { quoted(&name) }
    }

    fn listed(&self, nodes: &[NodeIndex]) -> String {
        nodes.iter().map(|&node| self.shown(node)).collect::<Vec<_>>().join(" ")
    }

    /// Such as "4 vertices, 5 arcs".
    fn size_text(&self) -> String {
        let graph = &self.graph;
        let links = if graph.arc_count() > 0 && graph.is_symmetric() {
            counted(graph.arcs().filter(|(from, to)| from <= to).count(), "undirected edge")
        } else {
            counted(graph.arc_count(), "arc")
        };
        format!("{}, {links}", counted_vertices(graph.vertex_count()))
    }
}

fn counted_vertices(count: usize) -> String {
    format!("{count} {}", if count == 1 { "vertex" } else { "vertices" })
}

/// Bounds as they are printed.
#[derive(Clone, Copy, Serialize)]
struct Range {
    status: Status,
    lower: u32,
    upper: u32,
}

impl Range {
    fn new(lower: u32, upper: u32) -> Self {
        Self { status: if lower == upper { Status::Exact } else { Status::Bounded }, lower, upper }
    }

    fn is_exact(self) -> bool {
        self.status == Status::Exact
    }
}

impl From<Bounds> for Range {
    fn from(bounds: Bounds) -> Self {
        Self::new(bounds.lower, bounds.upper)
    }
}

impl std::fmt::Display for Range {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.is_exact() {
            true => write!(formatter, "{} (exact)", self.upper),
            false => write!(formatter, "between {} and {}", self.lower, self.upper),
        }
    }
}

const MORE_WORK: &str = "a larger --budget or a --timeout may narrow the bounds";

fn write_json(value: &impl Serialize, out: &mut dyn Write) -> Result<(), Failure> {
    serde_json::to_writer(&mut *out, value)?;
    Ok(writeln!(out)?)
}

fn note(message: impl std::fmt::Display) {
    // A note that cannot be written is no reason to fail.
    let _ = writeln!(std::io::stderr(), "note: {message}");
}

/// A line on standard error, if that is a terminal, that is cleared when dropped.
fn spinner(message: &'static str) -> ProgressBar {
    if !std::io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}");
    let spinner = ProgressBar::new_spinner()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        .with_message(message)
        .with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(120));
    spinner
}
