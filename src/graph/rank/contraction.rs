//! Lower bounds from minors, whose rank is never above that of the graph.
//!
//! Deleting a vertex lowers the least out-degree by at most 1, and only an acyclic digraph has a
//! vertex without successors, so the least out-degree is a lower bound. So is the least in-degree.
//! Contracting at the vertex of least degree makes both grow.
//!
//! # Example
//!
//! The corners of a 3 × 3 grid have two neighbours, so its least degree shows only a rank of 2.
//! Contracting the corners leaves a wheel, in which every vertex has three or more. That shows 3.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::minor::{IN, Minor, OUT};
use crate::budget::{Budget, Budgeted};
use crate::graph_core::Digraph;
use crate::graph_core::separator::scramble;

/// Above this degree it costs too much to count the neighbours that two vertices share.
const MOST_COMPARED: usize = 16;

/// Moving one arc from a vertex to another, in ordered sets.
const CONTRACTED_ARC: usize = 60;

pub(super) struct Contraction {
    minor: Minor,
    symmetric: bool,
    /// Degrees and their vertices, for each side, with ties scattered over the graph.
    /// Some entries are out of date.
    queues: [BinaryHeap<Reverse<(usize, u32, u32)>>; 2],
    /// The best lower bound so far.
    pub(super) bound: u32,
}

impl Contraction {
    pub(super) fn new(graph: &Digraph) -> Self {
        let symmetric = graph.is_symmetric();
        let bound = if symmetric { path_bound(graph) } else { 0 };
        Self { minor: Minor::new(graph), symmetric, queues: Default::default(), bound }
    }

    /// Contracts until at most `count` vertices are left, and returns that minor.
    pub(super) fn shrink_to(&mut self, count: usize, budget: &Budget) -> Budgeted<Digraph> {
        while self.minor.vertex_count() > count {
            while let Some(vertex) = self.minor.next_changed() {
                for side in [OUT, IN] {
                    let degree = self.minor.degree(side, vertex);
                    self.queues[side].push(Reverse((degree, scramble(vertex), vertex)));
                }
            }
            let (Some(out), Some(into)) = (self.least(OUT), self.least(IN)) else { break };
            self.bound = self.bound.max(out.0.max(into.0) as u32);
            let (side, vertex) = if out <= into { (OUT, out.1) } else { (IN, into.1) };
            budget.charge(
                CONTRACTED_ARC
                    * (1 + self.minor.degree(OUT, vertex) + self.minor.degree(IN, vertex)),
            )?;
            self.contract(side, vertex);
        }
        Ok(self.minor.to_digraph().0)
    }

    fn least(&mut self, side: usize) -> Option<(usize, u32)> {
        loop {
            let &Reverse((degree, _, vertex)) = self.queues[side].peek()?;
            if self.minor.name(vertex).is_some() && self.minor.degree(side, vertex) == degree {
                return Some((degree, vertex));
            }
            self.queues[side].pop();
        }
    }

    fn contract(&mut self, side: usize, vertex: u32) {
        let minor = &mut self.minor;
        let behind = minor.neighbours(1 - side, vertex);
        // The arcs that the two have in common are lost.
        let loss = |&other: &u32| {
            let theirs = minor.neighbours(1 - side, other);
            let shared = behind.iter().take(MOST_COMPARED).filter(|end| theirs.contains(end));
            (shared.count(), theirs.len(), scramble(other ^ vertex))
        };
        let others = minor.neighbours(side, vertex).iter().copied().filter(|&end| end != vertex);
        let Some(other) = others.min_by_key(loss) else { return drop(minor.remove(vertex)) };
        if self.symmetric {
            minor.cut_edge(vertex, other);
        } else {
            // With one arc left on this side, the vertex is bypassed.
            minor.cut_side(side, vertex);
        }
        minor.merge(other, vertex);
    }
}

/// A two-way path of n vertices has rank ⌊log₂ n⌋. `graph` must be symmetric and connected.
fn path_bound(graph: &Digraph) -> u32 {
    let farthest = |start| {
        let distances = graph.distances(start, Digraph::successors);
        distances.into_iter().zip(0..).max().unwrap_or_default()
    };
    (farthest(farthest(0).1).0 + 1).ilog2()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph_core::rank::samples::grid;

    #[test]
    fn a_minor_has_a_greater_least_degree() {
        let mut contraction = Contraction::new(&grid(3, 3));
        contraction.shrink_to(0, &Budget::unlimited()).unwrap();
        assert_eq!(contraction.bound, 3);
    }
}
