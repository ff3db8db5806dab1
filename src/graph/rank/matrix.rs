//! A digraph whose subgraphs are sets of bits, for the exact searches.

use smallvec::{SmallVec, smallvec};

use super::row::{Row, Width};
use super::set::Set;
use crate::graph_core::Digraph;

/// Finding a path keeps one set for each of its vertices, in at most this much memory.
const PATH_BYTES: usize = 32 << 20;

pub(super) struct Matrix<W: Width> {
    pub(super) successors: Rows<W>,
    pub(super) predecessors: Rows<W>,
    pub(super) all: Set<W>,
    pub(super) none: Set<W>,
    /// The steps that an operation on a row costs on average.
    pub(super) row_cost: usize,
    pub(super) mean_degree: u32,
}

/// The neighbours of each vertex in one direction.
pub(super) struct Rows<W: Width>(Vec<W::Row>);

impl<W: Width> Matrix<W> {
    /// `graph` must have a vertex.
    pub(super) fn new(graph: &Digraph) -> Self {
        let count = graph.vertex_count();
        let rows = |neighbours: fn(&Digraph, u32) -> &[u32]| -> Rows<W> {
            Rows(
                graph.vertices().map(|vertex| Row::new(count, neighbours(graph, vertex))).collect(),
            )
        };
        let successors = rows(Digraph::successors);
        Self {
            row_cost: successors.0.iter().map(Row::cost).sum::<usize>() / count,
            mean_degree: (graph.arc_count() / count) as u32,
            successors,
            predecessors: rows(Digraph::predecessors),
            all: Set::of(count, graph.vertices()),
            none: Set::empty(count),
        }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.successors.0.len()
    }

    pub(super) fn single(&self, vertex: u32) -> Set<W> {
        self.none.clone().with(vertex)
    }

    pub(super) fn has_loop(&self, vertex: u32) -> bool {
        self.successors.of(vertex).has(vertex)
    }

    /// Whether `strong` has every arc within `set` that `weak` has, so that deleting it from `set`
    /// leaves a subgraph of what deleting `weak` leaves.
    pub(super) fn dominates(&self, strong: u32, weak: u32, set: &Set<W>) -> bool {
        let covers =
            |rows: &Rows<W>| rows.of(weak).is_covered(rows.of(strong), set, [strong, weak]);
        covers(&self.successors)
            && covers(&self.predecessors)
            && self.has_loop(strong) >= self.has_loop(weak)
    }

    /// The strong components of `set` that have an arc, by Kosaraju's algorithm.
    pub(super) fn cyclic_components(&self, set: Set<W>) -> impl Iterator<Item = Set<W>> {
        let mut finished = self.successors.postorder(set.clone());
        let mut rest = set;
        std::iter::from_fn(move || {
            loop {
                let vertex = finished.pop()?;
                if !rest.contains(vertex) {
                    continue;
                }
                // Nothing that is left leads into the component of this vertex from outside.
                if self.predecessors.of(vertex).first_in(&rest, 0).is_none() {
                    rest.remove(vertex);
                    continue;
                }
                let component = self.predecessors.reach(self.single(vertex), &rest);
                rest = rest.clone().minus(&component);
                return Some(component);
            }
        })
    }
}

impl<W: Width> Rows<W> {
    pub(super) fn of(&self, vertex: u32) -> &W::Row {
        &self.0[vertex as usize]
    }

    fn postorder(&self, mut unseen: Set<W>) -> SmallVec<[u32; 64]> {
        // The search path grows down from the end, and the finished vertices up from the start.
        let count = unseen.len() as usize;
        let mut slots = smallvec![0; count];
        let (mut top, mut last) = (count, 0);
        for finished in 0..count {
            let mut next = match slots.get(top) {
                Some(&vertex) => self.of(vertex).first_in(&unseen, last),
                None => unseen.first_from(last),
            };
            while let Some(vertex) = next {
                top -= 1;
                slots[top] = vertex;
                unseen.remove(vertex);
                next = self.of(vertex).first_in(&unseen, 0);
            }
            last = slots[top];
            slots[finished] = last;
            top += 1;
        }
        slots
    }

    /// `start` and what it reaches inside `within`.
    pub(super) fn reach(&self, start: Set<W>, within: &Set<W>) -> Set<W> {
        Row::reach(&self.0, start, within)
    }

    /// The vertices, but for the last, of a shortest path with an arc from `start` to `goal` inside
    /// `within`. `None` if there is none, or it is too long for [`PATH_BYTES`].
    pub(super) fn path(&self, start: Set<W>, goal: &Set<W>, within: &Set<W>) -> Option<Set<W>> {
        let mut layers: SmallVec<[Set<W>; 16]> = SmallVec::new();
        let (mut reached, mut layer) = (start.clone(), start);
        loop {
            if layer.is_empty() || layers.len() * layer.bytes() > PATH_BYTES {
                return None;
            }
            let next =
                layer.iter().fold(layer.cleared(), |all, vertex| self.of(vertex).add_to(all));
            layers.push(layer);
            if next.meets(goal) {
                break;
            }
            layer = next.and(within).minus(&reached);
            reached = reached.or(&layer);
        }
        let (mut path, mut wanted) = (goal.cleared(), goal.clone());
        for layer in layers.iter().rev() {
            let vertex = layer.iter().find(|&v| self.of(v).first_in(&wanted, 0).is_some())?;
            path.insert(vertex);
            wanted = goal.cleared().with(vertex);
        }
        Some(path)
    }
}
