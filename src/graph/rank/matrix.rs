//! A digraph as rows of bits, for the exact searches.

use smallvec::{SmallVec, smallvec};

use super::set::{Set, Words};
use crate::budget::{Budget, Budgeted};
use crate::graph::Digraph;

pub(super) struct Matrix<W> {
    pub(super) successors: Rows<W>,
    pub(super) predecessors: Rows<W>,
    pub(super) all: Set<W>,
    pub(super) none: Set<W>,
}

/// The neighbours of each vertex in one direction.
pub(super) struct Rows<W>(Vec<Set<W>>);

impl<W: Words> Matrix<W> {
    pub(super) fn new(graph: &Digraph, budget: &Budget) -> Budgeted<Self> {
        let count = graph.vertex_count();
        budget.charge(graph.size() + count * (count / 16))?;
        let rows = |neighbours: fn(&Digraph, u32) -> &[u32]| {
            let row = |vertex| Set::of(count, neighbours(graph, vertex).iter().copied());
            Rows(graph.vertices().map(row).collect())
        };
        Ok(Self {
            successors: rows(Digraph::successors),
            predecessors: rows(Digraph::predecessors),
            all: Set::of(count, graph.vertices()),
            none: Set::empty(count),
        })
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.successors.0.len()
    }

    pub(super) fn single(&self, vertex: u32) -> Set<W> {
        self.none.clone().with(vertex)
    }

    pub(super) fn has_loop(&self, vertex: u32) -> bool {
        self.successors.of(vertex).contains(vertex)
    }

    /// Whether `strong` has every arc within `set` that `weak` has, so that deleting it from `set`
    /// leaves a subgraph of what deleting `weak` leaves.
    pub(super) fn dominates(&self, strong: u32, weak: u32, set: &Set<W>) -> bool {
        let covers = |rows: &Rows<W>| {
            let extra = rows.of(weak).clone().and(set).minus(rows.of(strong));
            extra.without(strong).without(weak).is_empty()
        };
        covers(&self.successors)
            && covers(&self.predecessors)
            && self.has_loop(strong) >= self.has_loop(weak)
    }

    /// The strong components of `set` that have an arc, by Kosaraju's algorithm.
    pub(super) fn cyclic_components(&self, set: Set<W>) -> impl Iterator<Item = Set<W>> {
        let mut finished = self.successors.postorder(set.clone());
        let mut rest = set;
        std::iter::from_fn(move || {
            while !rest.is_empty() {
                let vertex = finished.pop()?;
                if rest.contains(vertex) {
                    let component = self.predecessors.reach(self.single(vertex), &rest);
                    rest = rest.clone().minus(&component);
                    if component.meets(self.successors.of(vertex)) {
                        return Some(component);
                    }
                }
            }
            None
        })
    }
}

impl<W: Words> Rows<W> {
    pub(super) fn of(&self, vertex: u32) -> &Set<W> {
        &self.0[vertex as usize]
    }

    /// `known` and the neighbours of `set`.
    fn spread(&self, set: &Set<W>, known: Set<W>) -> Set<W> {
        set.iter().fold(known, |all, vertex| all.or(self.of(vertex)))
    }

    fn postorder(&self, mut unseen: Set<W>) -> SmallVec<[u32; 64]> {
        // The search path grows down from the end, and the finished vertices up from the start.
        let count = unseen.len() as usize;
        let mut slots = smallvec![0; count];
        let mut top = count;
        for finished in 0..count {
            let mut next = match slots.get(top) {
                Some(&vertex) => unseen.clone().and(self.of(vertex)).first(),
                None => unseen.first(),
            };
            while let Some(vertex) = next {
                top -= 1;
                slots[top] = vertex;
                unseen = unseen.without(vertex);
                next = unseen.clone().and(self.of(vertex)).first();
            }
            slots[finished] = slots[top];
            top += 1;
        }
        slots
    }

    /// `start` and what it reaches inside `within`.
    pub(super) fn reach(&self, start: Set<W>, within: &Set<W>) -> Set<W> {
        let (mut reached, mut layer) = (start.clone(), start);
        while !layer.is_empty() {
            layer = self.spread(&layer, layer.clone()).and(within).minus(&reached);
            reached = reached.or(&layer);
        }
        reached
    }

    /// `base` and the vertices, but for the last, of a shortest path with an arc from `start` to
    /// `goal` inside `within`. All of `within` if there is no such path.
    pub(super) fn add_path(
        &self,
        base: Set<W>,
        start: Set<W>,
        goal: &Set<W>,
        within: &Set<W>,
    ) -> Set<W> {
        let mut layers: SmallVec<[Set<W>; 16]> = SmallVec::new();
        let (mut reached, mut layer) = (start.clone(), start);
        let mut wanted = loop {
            if layer.is_empty() {
                return within.clone();
            }
            let next = self.spread(&layer, layer.cleared()).and(within);
            layers.push(layer);
            if next.meets(goal) {
                break goal.clone();
            }
            layer = next.minus(&reached);
            reached = reached.or(&layer);
        };
        let mut path = base;
        for layer in layers.iter().rev() {
            if let Some(vertex) = layer.iter().find(|&vertex| self.of(vertex).meets(&wanted)) {
                path = path.with(vertex);
                wanted = layer.cleared().with(vertex);
            }
        }
        path
    }
}
