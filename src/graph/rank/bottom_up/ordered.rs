//! A symmetric graph, renumbered so that greater vertices are preferred near the top of a tree.

use std::cmp::Reverse;

use crate::budget::{Budget, Budgeted};
use crate::graph_core::Digraph;
use crate::graph_core::rank::matrix::Matrix;
use crate::graph_core::rank::row::Width;
use crate::graph_core::rank::set::Set;

/// The operations on rows that tell whether one vertex dominates another.
const DOMINANCE_ROWS: usize = 2;

pub(super) struct OrderedGraph<W: Width> {
    pub(super) matrix: Matrix<W>,
    neighbours: Vec<Set<W>>,
    /// The vertex of the given graph that each one stands for.
    pub(super) names: Vec<u32>,
    /// For each vertex, the greater ones that dominate it. None of them is ever below it.
    pub(super) dominators: Vec<Set<W>>,
    /// The converse of `dominators`.
    pub(super) dominated: Vec<Set<W>>,
}

impl<W: Width> OrderedGraph<W> {
    pub(super) fn new(graph: &Digraph, budget: &Budget) -> Budgeted<Self> {
        let count = graph.vertex_count();
        // Any order is sound. Subtrees are few if central vertices of high degree lead.
        let mut keys = Vec::with_capacity(count);
        for vertex in graph.vertices() {
            budget.charge(graph.size())?;
            let remoteness: u32 = graph.distances(vertex, Digraph::successors).iter().sum();
            keys.push((graph.successors(vertex).len(), Reverse(remoteness), vertex));
        }
        keys.sort_unstable();
        let names: Vec<u32> = keys.into_iter().map(|(_, _, vertex)| vertex).collect();
        let mut numbers = vec![0; count];
        for (number, &name) in (0..).zip(&names) {
            numbers[name as usize] = number;
        }
        let arcs = graph.arcs().map(|(from, to)| (numbers[from as usize], numbers[to as usize]));
        let graph = Digraph::from_arcs(count, arcs);
        let matrix = Matrix::<W>::new(&graph);
        let row = |vertex| Set::of(count, graph.successors(vertex).iter().copied());
        let neighbours = graph.vertices().map(row).collect();

        let mut dominators = vec![matrix.none.clone(); count];
        let mut dominated = dominators.clone();
        for strong in graph.vertices() {
            budget.charge(DOMINANCE_ROWS * strong as usize * matrix.row_cost)?;
            for weak in (0..strong).filter(|&weak| matrix.dominates(strong, weak, &matrix.all)) {
                dominators[weak as usize].insert(strong);
                dominated[strong as usize].insert(weak);
            }
        }
        Ok(Self { matrix, neighbours, names, dominators, dominated })
    }

    pub(super) fn neighbours(&self, vertex: u32) -> &Set<W> {
        &self.neighbours[vertex as usize]
    }

    /// The least height of a tree with this root. A loop counts as a leaf below its vertex.
    pub(super) fn least_height(&self, vertex: u32) -> u32 {
        1 + u32::from(self.matrix.has_loop(vertex))
    }
}
