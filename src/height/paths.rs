//! Shortest paths by breadth-first search, for the words that show a bound.

use std::collections::VecDeque;

use crate::ids::{Id, IdVec};

/// The labels on a shortest path among `count` vertices. `arcs` gives labels and targets.
pub(super) fn shortest_path<
    Vertex: Id + Eq,
    Label: Copy,
    Arcs: Iterator<Item = (Label, Vertex)>,
>(
    count: usize,
    from: Vertex,
    to: Vertex,
    arcs: impl Fn(Vertex) -> Arcs,
) -> Vec<Label> {
    let mut origins = IdVec::filled(None, count);
    let mut queue = VecDeque::from([from]);
    while let Some(vertex) = queue.pop_front().filter(|&vertex| vertex != to) {
        for (label, target) in arcs(vertex).filter(|arc| arc.1 != from) {
            if origins[target].is_none() {
                origins[target] = Some((vertex, label));
                queue.push_back(target);
            }
        }
    }
    let steps = std::iter::successors(origins[to], |step| origins[step.0]);
    let mut labels: Vec<Label> = steps.map(|step| step.1).collect();
    labels.reverse();
    labels
}
