//! Directed path decompositions, as orders of the vertices.
//!
//! The boundary of a prefix of the order is its predecessors outside it. Each vertex with the
//! boundary of the prefix that it ends is a bag, and some order gives a narrowest decomposition.
//!
//! # Example
//!
//! In the ring 0 → 1 → 2 → 0, take the order 0, 1, 2. Vertex 0 needs its predecessor 2, which stays
//! in the boundary until it is placed. The bags are {0, 2} and {1, 2}, and the width is 1.

use std::collections::BTreeSet;

use crate::graph_core::{Digraph, Forest};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Layout {
    /// Each vertex in order, with how many of `arrivals` are in some bag up to its own.
    steps: Vec<(u32, usize)>,
    /// The vertices in the order of their first bags.
    arrivals: Vec<u32>,
}

impl Layout {
    pub(super) fn new(graph: &Digraph, order: &[u32]) -> Self {
        let mut has_arrived = vec![false; graph.vertex_count()];
        let (mut steps, mut arrivals) = (Vec::new(), Vec::new());
        for vertex in order {
            for &needed in graph.predecessors(*vertex).iter().chain([vertex]) {
                if !std::mem::replace(&mut has_arrived[needed as usize], true) {
                    arrivals.push(needed);
                }
            }
            steps.push((*vertex, arrivals.len()));
        }
        Self { steps, arrivals }
    }

    pub(super) fn width(&self) -> u32 {
        (1..).zip(&self.steps).map(|(placed, step)| step.1 as u32 - placed).max().unwrap_or(0)
    }

    /// An order for the reversed digraph that is no wider: the same bags, backwards.
    pub(super) fn reversed_order(&self) -> Vec<u32> {
        self.arrivals.iter().rev().copied().collect()
    }

    /// Without the bags that lie within the one before.
    pub(super) fn bags(&self) -> impl Iterator<Item = Vec<u32>> {
        let (mut bag, mut arrived) = (BTreeSet::new(), 0);
        self.steps.iter().filter_map(move |&(vertex, end)| {
            let new = &self.arrivals[std::mem::replace(&mut arrived, end)..end];
            bag.extend(new);
            let members = (!new.is_empty()).then(|| bag.iter().copied().collect());
            bag.remove(&vertex);
            members
        })
    }
}

/// An order that is no wider than `forest` is high: each vertex comes after the subtrees below it,
/// and those are in topological order. Then a boundary holds only ancestors.
pub(super) fn order_of_forest(graph: &Digraph, forest: &Forest) -> Vec<u32> {
    let tree = Tree::new(&Forest::spanning(graph, forest.order()), graph.vertex_count());
    let joins = graph.arcs().filter_map(|(from, to)| tree.diverging_ancestors(from, to));
    let joins = Digraph::from_arcs(graph.vertex_count(), joins);
    let mut waiting: Vec<usize> = joins.vertices().map(|v| joins.predecessors(v).len()).collect();
    let mut ready: Vec<u32> = joins.vertices().filter(|&v| waiting[v as usize] == 0).collect();
    let mut children = vec![Vec::new(); graph.vertex_count() + 1];
    while let Some(vertex) = ready.pop() {
        children[tree.0[vertex as usize].parent as usize].push(vertex);
        for &next in joins.successors(vertex) {
            waiting[next as usize] -= 1;
            ready.extend((waiting[next as usize] == 0).then_some(next));
        }
    }
    let (mut order, mut open) = (Vec::new(), children.pop().unwrap_or_default());
    while let Some(vertex) = open.pop() {
        order.push(vertex);
        open.extend(&children[vertex as usize]);
    }
    order.reverse();
    order
}

/// A forest under one more root, which comes last.
struct Tree(Vec<Ancestry>);

#[derive(Clone, Copy)]
struct Ancestry {
    depth: u32,
    parent: u32,
    /// An ancestor, so placed that any other is O(log n) moves away (Myers 1983).
    jump: u32,
}

impl Tree {
    fn new(forest: &Forest, count: usize) -> Self {
        let top = count as u32;
        let mut nodes = vec![Ancestry { depth: 0, parent: top, jump: top }; count + 1];
        for vertex in forest.order() {
            let parent = forest.parent(vertex).unwrap_or(top);
            let above = nodes[parent as usize];
            let far = nodes[above.jump as usize];
            let is_even = above.depth - far.depth == far.depth - nodes[far.jump as usize].depth;
            let jump = if is_even { far.jump } else { parent };
            nodes[vertex as usize] = Ancestry { depth: above.depth + 1, parent, jump };
        }
        Self(nodes)
    }

    /// The two siblings above `first` and `second`, unless one of those is above the other.
    fn diverging_ancestors(&self, first: u32, second: u32) -> Option<(u32, u32)> {
        let node = |vertex: u32| self.0[vertex as usize];
        let depth = node(first).depth.min(node(second).depth);
        let [mut first, mut second] = [first, second].map(|mut vertex| {
            while node(vertex).depth > depth {
                let Ancestry { parent, jump, .. } = node(vertex);
                vertex = if node(jump).depth >= depth { jump } else { parent };
            }
            vertex
        });
        while node(first).parent != node(second).parent {
            let (a, b) = (node(first), node(second));
            (first, second) =
                if a.jump == b.jump { (a.parent, b.parent) } else { (a.jump, b.jump) };
        }
        (first != second).then_some((first, second))
    }
}

impl Forest {
    /// Like [`Forest::from_order`], and each vertex that is left on no cycle is a leaf. On a
    /// symmetric digraph this is a treedepth decomposition.
    pub(crate) fn spanning(graph: &Digraph, order: impl IntoIterator<Item = u32>) -> Self {
        let arcs = graph.arcs().chain(graph.vertices().map(|vertex| (vertex, vertex)));
        Self::from_order(&Digraph::from_arcs(graph.vertex_count(), arcs), order)
    }
}
