//! Graph files. docs/graphs.md describes the formats.

mod arrows;
pub(crate) mod dot;
mod edges;
mod fields;
mod pace;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fmt::Display;
use std::path::Path;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::analysis::Automaton;
use crate::graph::Digraph;

const VERTEX_LIMIT: usize = 1 << 22;
const ARC_LIMIT: usize = 1 << 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// An arc a line, as `from to`; also CSV and TSV
    Edges,
    /// Graphviz
    Dot,
    /// PACE 2020: `p tdp N M`, then an undirected edge a line
    Gr,
    /// PACE 2022: `N M 0`, then the successors of a vertex a line
    Metis,
    /// An automaton, as `starheight automaton --format json` prints it
    Json,
}

impl Format {
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "edges" | "edgelist" | "csv" | "tsv" => Self::Edges,
            "dot" | "gv" => Self::Dot,
            "gr" => Self::Gr,
            "metis" => Self::Metis,
            "json" => Self::Json,
            _ => return None,
        })
    }
}

/// Why a file was refused, with the line where there is one.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Refusal(String);

impl Refusal {
    fn at(line: usize, cause: impl Display) -> Self {
        Self(format!("line {line}: {cause}"))
    }
}

/// A piece of the file, quoted for a message.
fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// The lines of `text`, trimmed, with their numbers.
fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim))
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct NamedGraph {
    pub(crate) graph: Digraph,
    names: Names,
}

#[derive(Debug, PartialEq, Eq)]
enum Names {
    CountedFrom(u32),
    Listed(Vec<String>),
}

impl NamedGraph {
    /// Without a format, the content decides.
    pub(crate) fn read(text: &str, format: Option<Format>) -> Result<Self, Refusal> {
        // DOS tools end a file with Ctrl-Z, and old Mac ones end a line with a lone CR.
        let text = text.trim_end_matches('\x1A');
        let text: Cow<str> =
            if text.contains('\n') { text.into() } else { text.replace('\r', "\n").into() };
        if let Some(place) = text.find('\0') {
            let line = text[..place].matches('\n').count() + 1;
            return Err(Refusal::at(
                line,
                "this is binary data; a compressed graph must be unpacked",
            ));
        }
        match format {
            Some(Format::Edges) => edges::read(&text),
            Some(Format::Dot) => dot::read(&text),
            Some(Format::Gr) => pace::read_gr(&text),
            Some(Format::Metis) => pace::read_metis(&text),
            Some(Format::Json) => read_automaton(&text),
            None => read_by_content(&text),
        }
    }

    pub(crate) fn name(&self, vertex: u32) -> Cow<'_, str> {
        match &self.names {
            Names::CountedFrom(first) => (first + vertex).to_string().into(),
            Names::Listed(names) => names[vertex as usize].as_str().into(),
        }
    }

    /// Adds the reverse of each arc.
    pub(crate) fn make_undirected(&mut self) {
        let arcs = self.graph.arcs().flat_map(|(from, to)| [(from, to), (to, from)]);
        self.graph = Digraph::from_arcs(self.graph.vertex_count(), arcs);
    }
}

fn read_by_content(text: &str) -> Result<NamedGraph, Refusal> {
    if text.trim_start().starts_with('{') {
        return read_automaton(text);
    }
    if dot::is_likely(text) {
        return dot::read(text);
    }
    if pace::is_likely_gr(text) {
        return pace::read_gr(text);
    }
    let Some((line, has_flags)) = pace::possible_metis_header(text) else {
        return edges::read(text);
    };
    match (pace::read_metis(text), edges::read(text)) {
        (Ok(_), Ok(list)) if !has_flags || list.graph.arc_count() > 1 => Err(Refusal::at(
            line,
            "this could be a METIS header or an arc; say which with --input-format metis or edges",
        )),
        (Err(_), Ok(list)) if !has_flags || list.graph.arc_count() > 1 => Ok(list),
        (Err(_), Err(refusal)) if !has_flags => Err(refusal),
        (metis, _) => metis,
    }
}

fn read_automaton(text: &str) -> Result<NamedGraph, Refusal> {
    let automaton = Automaton::from_json(text).map_err(|error| {
        Refusal(format!("{error}; JSON must be an automaton, as `starheight automaton` prints it"))
    })?;
    let arcs = automaton.transitions.iter().map(|arc| (arc.from, arc.to));
    let graph = Digraph::from_arcs(automaton.states, arcs);
    Ok(NamedGraph { graph, names: Names::CountedFrom(0) })
}

/// Collects a graph whose vertices have names.
#[derive(Default)]
struct Builder {
    vertices: IndexSet<String, FxBuildHasher>,
    arcs: Vec<(u32, u32)>,
}

impl Builder {
    fn vertex(&mut self, name: &str) -> Result<u32, String> {
        if let Some(vertex) = self.vertices.get_index_of(name) {
            return Ok(vertex as u32);
        }
        let vertex = self.vertices.len();
        if vertex == VERTEX_LIMIT {
            return Err(format!("there are more vertices than the limit of {VERTEX_LIMIT}"));
        }
        self.vertices.insert(name.to_owned());
        Ok(vertex as u32)
    }

    fn arc(&mut self, from: u32, to: u32, is_two_way: bool) -> Result<(), String> {
        self.arcs.push((from, to));
        self.arcs.extend(is_two_way.then_some((to, from)));
        check_arc_count(self.arcs.len())
    }

    /// Vertices are in the order of their first mention, or of their values if all are integers.
    fn finish(self) -> NamedGraph {
        let mut named: Vec<(String, u32)> = self.vertices.into_iter().zip(0..).collect();
        if named.iter().all(|entry| entry.0.parse::<i64>().is_ok()) {
            named.sort_by_cached_key(|entry| entry.0.parse::<i64>().ok());
        }
        let mut places = vec![0; named.len()];
        (0..).zip(&named).for_each(|(place, entry)| places[entry.1 as usize] = place);
        let arcs = self.arcs.into_iter().map(|(a, b)| (places[a as usize], places[b as usize]));
        let graph = Digraph::from_arcs(named.len(), arcs);
        NamedGraph { graph, names: Names::Listed(named.into_iter().map(|entry| entry.0).collect()) }
    }
}

fn check_arc_count(count: usize) -> Result<(), String> {
    if count > ARC_LIMIT {
        return Err(format!("there are more arcs than the limit of {ARC_LIMIT}"));
    }
    Ok(())
}
