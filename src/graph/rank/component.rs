//! The reduced strong components that the rest of the solver works on.
//!
//! The rank of a digraph is the greatest among its strong components, and bypassing a vertex keeps
//! the rank (see `minor.rs`). So each component is shrunk as far as that goes. It then gets a
//! greedy forest, so that there is an upper bound before any search has begun.
//!
//! # Example
//!
//! A ring of three vertices with an arc into a two-way triangle has two components. The ring
//! shrinks to one vertex with a loop, of height 1. The triangle cannot shrink, and has height 2.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::minor::{IN, Minor, OUT};
use crate::budget::{Budget, Budgeted};
use crate::graph_core::separator::scramble;
use crate::graph_core::{Digraph, Forest};

/// The steps that [`split`] takes for each vertex and arc.
pub(super) const SPLIT_STEPS: usize = 120;
/// Building a forest from an order: once, and for each vertex, arc and level of bisection.
const FOREST_SETUP: usize = 200;
const FOREST_STEPS: usize = 4;

/// A strong component in which no vertex can be bypassed, with the best forest found for it.
pub(super) struct ReducedComponent {
    pub(super) graph: Digraph,
    /// The vertex of the whole graph that each vertex stands for.
    names: Vec<u32>,
    forest: Forest,
}

/// The components of `graph` with greedy forests, tallest first, in near-linear time.
/// The rank of `graph` is the greatest of theirs.
pub(super) fn split(graph: &Digraph) -> Vec<ReducedComponent> {
    let reduced = |vertices: Vec<u32>| {
        let (graph, names) = if vertices.len() == graph.vertex_count() {
            reduce(graph)
        } else {
            reduce(&graph.induced(&vertices))
        };
        let names = names.into_iter().map(|vertex| vertices[vertex as usize]).collect();
        ReducedComponent { forest: Forest::from_order(&graph, greedy_order(&graph)), graph, names }
    };
    let mut components: Vec<ReducedComponent> =
        graph.cyclic_components().into_iter().map(reduced).collect();
    components.sort_by_key(|component| Reverse(component.height()));
    components
}

/// An order of the whole graph's vertices that gives each component its forest.
pub(super) fn joint_order(components: &[ReducedComponent]) -> impl Iterator<Item = u32> {
    components.iter().flat_map(|component| {
        component.forest.order().into_iter().map(|v| component.names[v as usize])
    })
}

impl ReducedComponent {
    pub(super) fn height(&self) -> u32 {
        self.forest.height()
    }

    /// The strong component of a tallest subtree that has at most `limit` eliminated vertices.
    pub(super) fn tallest_subtree(&self, limit: usize) -> Digraph {
        let order = self.forest.order();
        let (heights, sizes) = (self.forest.subtree_heights(), self.forest.subtree_sizes());
        let small = order.iter().copied().filter(|&vertex| sizes[vertex as usize] <= limit);
        let root = small.max_by_key(|&vertex| (heights[vertex as usize], sizes[vertex as usize]));
        let above: Vec<u32> = self.forest.branch(root).skip(1).collect();
        let components = self.graph.cyclic_components_without(&above);
        let component =
            components.iter().find(|vertices| root.is_some_and(|v| vertices.contains(&v)));
        self.graph.induced(component.map_or(&[], Vec::as_slice))
    }

    pub(super) fn forest(&self) -> &Forest {
        &self.forest
    }

    /// A largest subtree with a deepest leaf and at most `limit` eliminated vertices, and the vertices
    /// above it. `None` if that is the whole.
    pub(super) fn deepest_subtree(&self, limit: usize, rng: &mut Rng) -> Option<(Vec<u32>, Self)> {
        let (forest, order) = (&self.forest, self.forest.order());
        let sizes = forest.subtree_sizes();
        let deepest = order.partition_point(|&v| forest.depth(v) < Some(forest.height() - 1));
        let branch = forest.branch(Some(order[rng.usize(deepest..order.len())]));
        let (inside, mut above): (Vec<_>, Vec<_>) =
            branch.partition(|&v| sizes[v as usize] <= limit.max(1));
        above.reverse();
        let mut components = self.graph.cyclic_components_without(above.first().map(|_| &above)?);
        components.retain(|vertices| vertices.binary_search(&inside[0]).is_ok());
        Some((above, self.parts(components).pop()?))
    }

    /// The components without the vertices `removed`, each with the order that it has now if no better
    /// is at hand.
    pub(super) fn without(&self, removed: &[u32], budget: &Budget) -> Budgeted<Vec<Self>> {
        if self.graph.is_symmetric() {
            budget.charge(3 * self.forest_steps())?;
            return Ok(self.parts(self.graph.cyclic_components_without(removed)));
        }
        budget.charge(SPLIT_STEPS * self.graph.size() + self.forest_steps())?;
        let mut children = split(&self.graph.without(removed));
        for child in &mut children {
            child.offer(self.order_of(&child.names));
        }
        Ok(children)
    }

    fn parts(&self, components: Vec<Vec<u32>>) -> Vec<Self> {
        let part = |(graph, names): (Digraph, Vec<u32>)| Self {
            forest: Forest::from_order(&graph, self.order_of(&names)),
            graph,
            names,
        };
        self.graph.induced_each(&components).into_iter().zip(components).map(part).collect()
    }

    /// The places of `vertices`, in the order of the forest.
    fn order_of(&self, vertices: &[u32]) -> Vec<u32> {
        let depths = vertices.iter().map(|&vertex| self.forest.depth(vertex));
        let mut order: Vec<_> =
            depths.zip(0..).filter_map(|(depth, at)| Some((depth?, at))).collect();
        order.sort_unstable();
        order.into_iter().map(|(_, at)| at).collect()
    }

    fn forest_steps(&self) -> usize {
        let levels = if self.graph.is_symmetric() { 1 } else { self.graph.vertex_count().ilog2() };
        FOREST_SETUP + FOREST_STEPS * levels as usize * self.graph.size()
    }

    pub(super) fn with_order(&self, order: Vec<u32>, budget: &Budget) -> Budgeted<Self> {
        budget.charge(self.forest_steps())?;
        let forest = Forest::from_order(&self.graph, order);
        Ok(Self { graph: self.graph.clone(), names: Vec::new(), forest })
    }

    /// Takes the forest of `order` unless it has a higher [`Forest::cost`].
    pub(super) fn offer_if_no_worse(&mut self, order: Vec<u32>, budget: &Budget) -> Budgeted<()> {
        let forest = Forest::from_order(&self.graph, order);
        if forest.cost() <= self.forest.cost() {
            self.forest = forest;
        }
        budget.charge(self.forest_steps())
    }

    /// `order` has the vertices above a subtree, and then a new order for that.
    pub(super) fn offer_for_subtree(&mut self, order: Vec<u32>) {
        let forest = Forest::from_order(&self.graph, order.into_iter().chain(self.forest.order()));
        if forest.height() <= self.height() {
            self.forest = forest;
        }
    }

    #[cfg(test)]
    pub(super) fn forget_forest(&mut self) {
        self.forest = Forest::from_order(&self.graph, []);
    }

    /// Takes the forest of `order` if it is lower.
    pub(super) fn offer(&mut self, order: Vec<u32>) {
        let forest = Forest::from_order(&self.graph, order);
        if forest.height() < self.height() {
            self.forest = forest;
        }
    }
}

fn reduce(graph: &Digraph) -> (Digraph, Vec<u32>) {
    let mut minor = Minor::new(graph);
    while let Some(vertex) = minor.next_changed() {
        minor.bypass(vertex);
    }
    minor.to_digraph()
}

/// Takes the vertex with the most pairs of arcs through it, and bypasses what it can, in turns.
fn greedy_order(graph: &Digraph) -> Vec<u32> {
    let pairs = |minor: &Minor, v| minor.degree(OUT, v) as u64 * minor.degree(IN, v) as u64;
    let mut minor = Minor::new(graph);
    let mut queue = BinaryHeap::new();
    let mut order = Vec::new();
    loop {
        while let Some(vertex) = minor.next_changed() {
            if !minor.bypass(vertex) {
                // Scattered ties split a long path evenly enough.
                queue.push((pairs(&minor, vertex), scramble(vertex), vertex));
            }
        }
        let Some((score, _, vertex)) = queue.pop() else { return order };
        if score == pairs(&minor, vertex) {
            order.extend(minor.name(vertex));
            minor.remove(vertex);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_component_is_shrunk_and_gets_a_forest() {
        let ring = [(0, 1), (1, 2), (2, 0), (2, 3)];
        let triangle = [(3, 4), (4, 3), (4, 5), (5, 4), (5, 3), (3, 5)];
        let components = split(&Digraph::from_arcs(6, ring.into_iter().chain(triangle)));
        let sizes = components.iter().map(|found| (found.graph.vertex_count(), found.height()));
        assert!(sizes.eq([(3, 2), (1, 1)]));
    }
}
