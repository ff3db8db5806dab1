//! The formats of the PACE challenges of 2020 (`.gr`) and 2022 (`.metis`).

use super::{
    ARC_LIMIT, NamedGraph, Names, Refusal, VERTEX_LIMIT, check_arc_count, excerpt, numbered_lines,
};
use crate::graph::Digraph;

struct Header {
    line: usize,
    vertices: usize,
    links: usize,
    /// What the format calls its links.
    noun: &'static str,
}

impl Header {
    fn new(line: usize, [vertices, links]: [&str; 2], noun: &'static str) -> Result<Self, Refusal> {
        let count = |field: &str, noun: &str, limit: usize| {
            let cause = match field.parse() {
                Ok(count) if count <= limit => return Ok(count),
                _ if is_number(field) => {
                    format!("the header claims {field:.40} {noun}, more than the limit of {limit}")
                }
                _ => format!("expected the number of {noun}, but found {}", excerpt(field)),
            };
            Err(Refusal::at(line, cause))
        };
        let vertices = count(vertices, "vertices", VERTEX_LIMIT)?;
        Ok(Self { line, vertices, links: count(links, noun, ARC_LIMIT)?, noun })
    }

    fn vertex(&self, field: &str, line: usize) -> Result<u32, Refusal> {
        let cause = match field.parse::<u32>() {
            Ok(number) if (1..=self.vertices).contains(&(number as usize)) => return Ok(number - 1),
            _ if is_number(field) => format!(
                "there is no vertex {field:.40}: the header has {}, numbered from 1",
                self.vertices
            ),
            _ => format!("expected the number of a vertex, but found {}", excerpt(field)),
        };
        Err(Refusal::at(line, cause))
    }

    fn mismatch(&self, found: usize) -> Refusal {
        let Self { line, links, noun, .. } = *self;
        Refusal::at(
            line,
            format_args!("the header claims {links} {noun}, but the file has {found}"),
        )
    }

    fn graph(&self, arcs: Vec<(u32, u32)>) -> NamedGraph {
        NamedGraph { graph: Digraph::from_arcs(self.vertices, arcs), names: Names::CountedFrom(1) }
    }
}

fn is_number(field: &str) -> bool {
    field.bytes().all(|byte| byte.is_ascii_digit())
}

/// Enough fields to tell whether a line has too many.
fn first_fields(text: &str) -> Vec<&str> {
    text.split_whitespace().take(5).collect()
}

fn gr_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    numbered_lines(text)
        .filter(|(_, text)| !text.is_empty() && !text.starts_with(['c', 'C', '%', '#']))
}

pub(super) fn is_likely_gr(text: &str) -> bool {
    gr_lines(text).next().is_some_and(|(_, header)| match first_fields(header)[..] {
        ["p" | "P", "tdp", ..] => true,
        ["p" | "P", _, vertices, edges] => is_number(vertices) && is_number(edges),
        _ => false,
    })
}

pub(super) fn read_gr(text: &str) -> Result<NamedGraph, Refusal> {
    let mut lines = gr_lines(text);
    let (line, first) = lines.next().unwrap_or((1, ""));
    let header = match first_fields(first)[..] {
        ["p" | "P", _, vertices, edges] => Header::new(line, [vertices, edges], "edges")?,
        _ => return Err(bad_header(line, "p tdp VERTICES EDGES", first)),
    };
    let mut arcs = Vec::new();
    for (line, text) in lines {
        let ([from, to] | ["e", from, to]) = first_fields(text)[..] else {
            let cause = format!("expected the two ends of an edge, but found {}", excerpt(text));
            return Err(Refusal::at(line, cause));
        };
        let (from, to) = (header.vertex(from, line)?, header.vertex(to, line)?);
        arcs.extend([(from, to), (to, from)]);
        check_arc_count(arcs.len()).map_err(|cause| Refusal::at(line, cause))?;
    }
    if arcs.len() != 2 * header.links {
        return Err(header.mismatch(arcs.len() / 2));
    }
    Ok(header.graph(arcs))
}

fn bad_header(line: usize, form: &str, found: &str) -> Refusal {
    let found = if found.is_empty() { "nothing".to_owned() } else { excerpt(found) };
    Refusal::at(line, format_args!("expected the header `{form}`, but found {found}"))
}

/// From the header on. A blank line after it is a vertex.
fn metis_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = numbered_lines(text).filter(|(_, text)| !text.starts_with(['%', '#']));
    lines.skip_while(|(_, text)| text.is_empty())
}

/// The line of what may be a header, and whether it ends in the flags `0`.
pub(super) fn possible_metis_header(text: &str) -> Option<(usize, bool)> {
    let (line, header) = metis_lines(text).next()?;
    let fields = first_fields(header);
    let is_header = matches!(fields[..], [_, _] | [_, _, "0" | "000"]);
    (is_header && fields.iter().copied().all(is_number)).then_some((line, fields.len() == 3))
}

pub(super) fn read_metis(text: &str) -> Result<NamedGraph, Refusal> {
    let mut lines = metis_lines(text);
    let (line, first) = lines.next().unwrap_or((1, ""));
    let header = match first_fields(first)[..] {
        [vertices, arcs] | [vertices, arcs, "0" | "00" | "000"] => {
            Header::new(line, [vertices, arcs], "arcs")?
        }
        [_, _, flags, ..] if is_number(flags) => {
            let cause = format!("the flags {} ask for weights, which are not read", excerpt(flags));
            return Err(Refusal::at(line, cause));
        }
        _ => return Err(bad_header(line, "VERTICES ARCS 0", first)),
    };
    let mut arcs = Vec::new();
    for (from, (line, text)) in (0..).zip(lines) {
        if from as usize >= header.vertices && !text.is_empty() {
            let cause = format!(
                "this line would be vertex {}, but the header has {} (a blank line is a vertex too)",
                from + 1,
                header.vertices
            );
            return Err(Refusal::at(line, cause));
        }
        for field in text.split_whitespace() {
            arcs.push((from, header.vertex(field, line)?));
            check_arc_count(arcs.len()).map_err(|cause| Refusal::at(line, cause))?;
        }
    }
    // Editors drop blank lines at the end, so it is the arcs that show whether the file is whole.
    let found = arcs.len();
    let named = header.graph(arcs);
    // METIS itself counts an undirected edge once, and lists it at both ends.
    if found == header.links || (found == 2 * header.links && named.graph.is_symmetric()) {
        return Ok(named);
    }
    Err(header.mismatch(found))
}
