//! Directed elimination forests (Gruber 2012, section 2.1).
//!
//! Each strong component with an arc has one root, and the trees below a root are those of its
//! component without it. The cycle rank is the least height of such a forest. An order of the
//! vertices fixes a forest: the root of each component is its first vertex.
//!
//! It is built in O(m log n) by Tarjan's hierarchical clustering (1983), which adds the vertices
//! last to first. A vertex that closes new cycles is the first of the component that they form, so
//! it becomes the parent of the roots that it joins. The time at which each arc first lies on a
//! cycle is found by bisection, for all arcs at once.
//!
//! # Example
//!
//! Take the two-way path 0 – 1 – 2 – 3. The order 0, 1, 2 takes one vertex off the end each time,
//! and gives a chain of height 3. The order 1, 2 leaves only the cycle of 2 and 3 below the root 1,
//! and gives height 2. Vertices 0 and 3 are then on no cycle, and are not in the forest.

use petgraph::unionfind::UnionFind;

use super::Digraph;
use super::adjacency::AdjacencyLists;
use super::components::Components;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Forest {
    parents: Vec<Option<u32>>,
    depths: Vec<Option<u32>>,
    height: u32,
}

impl Forest {
    /// The forest that prefers the vertices of `order`, first to last, and then all others.
    /// A vertex counts where it first occurs.
    pub(crate) fn from_order(graph: &Digraph, order: impl IntoIterator<Item = u32>) -> Self {
        let count = graph.vertex_count();
        // The work below names each vertex by the time at which it is added.
        let mut times = vec![u32::MAX; count];
        let mut added = vec![0; count];
        let mut time = count;
        for vertex in order.into_iter().chain(graph.vertices()) {
            if times[vertex as usize] == u32::MAX {
                time -= 1;
                times[vertex as usize] = time as u32;
                added[time] = vertex;
            }
        }
        let mut clusters = Clusters::new(count);
        if graph.is_symmetric() {
            // Each arc lies on a cycle as soon as both its ends are there.
            for (time, &vertex) in (0..).zip(&added) {
                let ends = graph.successors(vertex).iter().map(|&next| times[next as usize]);
                clusters.merge(ends.filter(|&end| end <= time), time);
            }
        } else {
            let timed = |(from, to): (u32, u32)| (times[from as usize], times[to as usize]);
            clusters.join(&mut Vec::from_iter(graph.arcs().map(timed)), 0, count as u32);
        }

        let mut forest = Self { parents: vec![None; count], depths: vec![None; count], height: 0 };
        for time in (0..count).rev().filter(|&time| clusters.eliminated[time]) {
            let parent = clusters.parents[time].map(|parent| added[parent as usize]);
            let depth = parent.and_then(|parent| forest.depth(parent)).map_or(0, |above| above + 1);
            forest.parents[added[time] as usize] = parent;
            forest.depths[added[time] as usize] = Some(depth);
            forest.height = forest.height.max(depth + 1);
        }
        forest
    }

    /// 0 for a root, and `None` for a vertex that is not eliminated.
    pub(crate) fn depth(&self, vertex: u32) -> Option<u32> {
        self.depths[vertex as usize]
    }

    /// `None` for a root, and for a vertex that is not eliminated.
    pub(crate) fn parent(&self, vertex: u32) -> Option<u32> {
        self.parents[vertex as usize]
    }

    /// The eliminated vertices by depth, which is an order that gives this forest.
    pub(crate) fn order(&self) -> Vec<u32> {
        let entries =
            (0..).zip(&self.depths).filter_map(|(vertex, depth)| Some(((*depth)?, vertex)));
        let mut by_depth = AdjacencyLists::default();
        by_depth.fill(self.height as usize, entries);
        by_depth.into_targets()
    }

    /// The height of each vertex's subtree; 0 for one that is not eliminated.
    pub(super) fn subtree_heights(&self) -> Vec<u32> {
        let mut heights = vec![0; self.depths.len()];
        for vertex in self.order().into_iter().rev() {
            heights[vertex as usize] += 1;
            if let Some(parent) = self.parent(vertex) {
                heights[parent as usize] = heights[vertex as usize].max(heights[parent as usize]);
            }
        }
        heights
    }

    /// How many eliminated vertices each vertex's subtree has; 1 for one that is not eliminated.
    pub(super) fn subtree_sizes(&self) -> Vec<usize> {
        let mut sizes = vec![1; self.depths.len()];
        for vertex in self.order().into_iter().rev() {
            if let Some(parent) = self.parent(vertex) {
                sizes[parent as usize] += sizes[vertex as usize];
            }
        }
        sizes
    }

    /// `vertex`, and those above it up to its root.
    pub(super) fn branch(&self, vertex: Option<u32>) -> impl Iterator<Item = u32> {
        std::iter::successors(vertex, |&below| self.parent(below))
    }

    /// 1 for the deepest vertices and the height for a root; 0 for one that is not eliminated.
    pub(super) fn levels_above_deepest(&self) -> Vec<u32> {
        self.depths.iter().map(|depth| depth.map_or(0, |depth| self.height - depth)).collect()
    }

    /// The height, and then how crowded the lowest levels are: each counts for half of the one below.
    pub(super) fn cost(&self) -> (u32, u64) {
        let weight = |depth: &u32| (1_u64 << 30).checked_shr(self.height - depth).unwrap_or(0);
        (self.height, self.depths.iter().flatten().map(weight).sum())
    }

    /// The number of vertices on a longest path down from a root.
    pub(crate) fn height(&self) -> u32 {
        self.height
    }
}

/// The strong components among the vertices added so far.
struct Clusters {
    sets: UnionFind<u32>,
    /// The last vertex of each cluster, at the cluster's representative.
    tops: Vec<u32>,
    parents: Vec<Option<u32>>,
    eliminated: Vec<bool>,
    /// Numbers the clusters that some arcs touch from 0; `u32::MAX` between uses.
    numbers: Vec<u32>,
    numbered: Vec<u32>,
    contracted: Vec<(u32, u32)>,
    lists: AdjacencyLists,
    components: Components,
}

impl Clusters {
    fn new(count: usize) -> Self {
        Self {
            sets: UnionFind::new(count),
            tops: (0..count as u32).collect(),
            parents: vec![None; count],
            eliminated: vec![false; count],
            numbers: vec![u32::MAX; count],
            numbered: Vec::new(),
            contracted: Vec::new(),
            lists: AdjacencyLists::default(),
            components: Components::default(),
        }
    }

    /// Merges along `arcs`, each of which first lies on a cycle at a time in `first..=last`.
    /// The time after the last vertex stands for never.
    fn join(&mut self, arcs: &mut [(u32, u32)], first: u32, last: u32) {
        if arcs.is_empty() || first as usize == self.tops.len() {
            return;
        }
        if first == last {
            // Each cluster on a new cycle is the tail of one of its arcs.
            return self.merge(arcs.iter().map(|arc| arc.0), first);
        }
        let middle = first.midpoint(last);
        let early = self.move_cyclic_to_front(arcs, middle);
        let (early, late) = arcs.split_at_mut(early);
        self.join(early, first, middle);
        self.join(late, middle + 1, last);
    }

    /// Makes `root` the parent of the cluster of each of `members`.
    fn merge(&mut self, members: impl Iterator<Item = u32>, root: u32) {
        for from in members {
            self.eliminated[root as usize] = true;
            let top = self.tops[self.sets.find_mut(from) as usize];
            if top != root {
                self.parents[top as usize] = Some(root);
                self.sets.union(root, from);
                self.tops[self.sets.find_mut(root) as usize] = root;
            }
        }
    }

    /// Returns how many of `arcs` lie on a cycle at `time`.
    fn move_cyclic_to_front(&mut self, arcs: &mut [(u32, u32)], time: u32) -> usize {
        self.contracted.clear();
        for index in 0..arcs.len() {
            let (from, to) = arcs[index];
            if from.max(to) <= time {
                arcs.swap(index, self.contracted.len());
                let arc = (self.number(from), self.number(to));
                self.contracted.push(arc);
            }
        }
        self.lists.fill(self.numbered.len(), self.contracted.iter().copied());
        for cluster in self.numbered.drain(..) {
            self.numbers[cluster as usize] = u32::MAX;
        }
        let labels = self.components.label(&self.lists);
        let mut cyclic = 0;
        for (index, &(from, to)) in self.contracted.iter().enumerate() {
            if labels[from as usize] == labels[to as usize] {
                arcs.swap(index, cyclic);
                cyclic += 1;
            }
        }
        cyclic
    }

    fn number(&mut self, vertex: u32) -> u32 {
        let cluster = self.sets.find_mut(vertex);
        if self.numbers[cluster as usize] == u32::MAX {
            self.numbers[cluster as usize] = self.numbered.len() as u32;
            self.numbered.push(cluster);
        }
        self.numbers[cluster as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph_core::rank::samples::path;

    #[test]
    fn the_order_decides_the_height() {
        assert_eq!(Forest::from_order(&path(4), [0, 1, 2]).height(), 3);
        let forest = Forest::from_order(&path(4), [1, 2]);
        assert_eq!((forest.height(), forest.order(), forest.parent(2)), (2, vec![1, 2], Some(1)));
    }
}
