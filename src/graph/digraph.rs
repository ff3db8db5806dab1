//! A digraph on the vertices `0..n`, stored as sorted successor and predecessor lists.

use std::collections::VecDeque;

use super::adjacency::AdjacencyLists;
use super::components::{Components, REMOVED};

/// A digraph that may have loops and has no parallel arcs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Digraph {
    successors: AdjacencyLists,
    predecessors: AdjacencyLists,
    is_symmetric: bool,
}

impl Digraph {
    /// Both ends of each arc must be below `vertex_count`. Duplicates are merged.
    pub(crate) fn from_arcs(
        vertex_count: usize,
        arcs: impl IntoIterator<Item = (u32, u32)>,
    ) -> Self {
        let mut arcs: Vec<_> = arcs.into_iter().collect();
        arcs.sort_unstable();
        arcs.dedup();
        Self::of_sorted(vertex_count, &arcs)
    }

    fn of_sorted(vertex_count: usize, arcs: &[(u32, u32)]) -> Self {
        let (mut successors, mut predecessors) =
            (AdjacencyLists::default(), AdjacencyLists::default());
        successors.fill(vertex_count, arcs.iter().copied());
        predecessors.fill(vertex_count, arcs.iter().map(|&(from, to)| (to, from)));
        Self { is_symmetric: successors == predecessors, successors, predecessors }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.successors.len()
    }

    pub(crate) fn arc_count(&self) -> usize {
        self.successors.arc_count()
    }

    pub(crate) fn vertices(&self) -> std::ops::Range<u32> {
        0..self.vertex_count() as u32
    }

    pub(crate) fn arcs(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        self.vertices().flat_map(|from| self.successors(from).iter().map(move |&to| (from, to)))
    }

    /// In ascending order.
    pub(crate) fn successors(&self, vertex: u32) -> &[u32] {
        self.successors.of(vertex)
    }

    /// In ascending order.
    pub(crate) fn predecessors(&self, vertex: u32) -> &[u32] {
        self.predecessors.of(vertex)
    }

    pub(crate) fn has_arc(&self, from: u32, to: u32) -> bool {
        self.successors(from).binary_search(&to).is_ok()
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        self.is_symmetric
    }

    /// The steps that one pass over the graph costs.
    pub(super) fn size(&self) -> usize {
        self.vertex_count() + self.arc_count()
    }

    /// How many steps to `neighbours` each vertex is from `start`; `u32::MAX` if it is not reached.
    pub(super) fn distances(&self, start: u32, neighbours: fn(&Self, u32) -> &[u32]) -> Vec<u32> {
        let mut distances = vec![u32::MAX; self.vertex_count()];
        distances[start as usize] = 0;
        let mut queue = VecDeque::from([start]);
        while let Some(vertex) = queue.pop_front() {
            for &next in neighbours(self, vertex) {
                if distances[next as usize] == u32::MAX {
                    distances[next as usize] = distances[vertex as usize] + 1;
                    queue.push_back(next);
                }
            }
        }
        distances
    }

    /// The same vertices, and the arcs that touch none of `removed`.
    pub(super) fn without(&self, removed: &[u32]) -> Self {
        let mut kept = vec![true; self.vertex_count()];
        for &vertex in removed {
            kept[vertex as usize] = false;
        }
        let arcs = self.arcs().filter(|&(from, to)| kept[from as usize] && kept[to as usize]);
        Self::from_arcs(self.vertex_count(), arcs)
    }

    /// The strong components that have an arc, each in ascending order, by their least vertex.
    pub(crate) fn cyclic_components(&self) -> Vec<Vec<u32>> {
        self.cyclic_components_without(&[])
    }

    /// The same for what is left without the vertices `removed`.
    pub(super) fn cyclic_components_without(&self, removed: &[u32]) -> Vec<Vec<u32>> {
        let mut components = Components::default();
        let labels = components.label_without(&self.successors, removed);
        let mut slots = vec![None; labels.len()];
        let mut cyclic: Vec<Vec<u32>> = Vec::new();
        for vertex in self.vertices() {
            let label = labels[vertex as usize];
            if label != REMOVED
                && self.successors(vertex).iter().any(|&next| labels[next as usize] == label)
            {
                let slot = *slots[label as usize].get_or_insert_with(|| {
                    cyclic.push(Vec::new());
                    cyclic.len() - 1
                });
                cyclic[slot].push(vertex);
            }
        }
        cyclic
    }

    /// [`Self::induced`] for each of some disjoint sets, in linear time.
    pub(super) fn induced_each(&self, sets: &[Vec<u32>]) -> Vec<Self> {
        let mut places = vec![(usize::MAX, 0); self.vertex_count()];
        for (index, set) in sets.iter().enumerate() {
            (0..).zip(set).for_each(|(place, &vertex)| places[vertex as usize] = (index, place));
        }
        let mut arcs = Vec::new();
        let induced = |(index, set): (usize, &Vec<u32>)| {
            arcs.clear();
            for (from, &vertex) in (0..).zip(set) {
                let ends = self.successors(vertex).iter().map(|&next| places[next as usize]);
                arcs.extend(ends.filter(|end| end.0 == index).map(|end| (from, end.1)));
            }
            Self::of_sorted(set.len(), &arcs)
        };
        sets.iter().enumerate().map(induced).collect()
    }

    /// The subgraph on `vertices`, which are ascending; `vertices[i]` becomes `i`.
    pub(crate) fn induced(&self, vertices: &[u32]) -> Self {
        let arcs = (0..).zip(vertices).flat_map(|(from, &vertex)| {
            let inside = |next| vertices.binary_search(next).ok();
            self.successors(vertex).iter().filter_map(inside).map(move |to| (from, to as u32))
        });
        Self::from_arcs(vertices.len(), arcs)
    }
}
