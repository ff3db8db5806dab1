//! All minimal feedback sets with polynomial delay (Schwikowski and Speckenmeyer 2002).
//!
//! A move swaps a vertex of a minimal set for its successors and makes the result minimal. Moves
//! reach any target: swap the vertex that is first in the topological order of what the target
//! leaves, and all that comes in is later. The walk is depth first, and reports a set on entering
//! it at even depths and on leaving it at odd ones, so that no long stretch is silent.
//!
//! # Example
//!
//! The cycles 0 → 1 → 0 and 1 → 2 → 3 → 1 have the minimal set {1}. Swapping 1 for its successors
//! gives {0, 2}, and swapping 2 there gives {0, 3}. Every other move leads to one of these three.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::greedy::{drop_needless, greedy_set};
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::graph_core::Digraph;

/// The bytes that the sets seen so far may take.
const MEMORY: usize = 1 << 30;

/// Copying a set, looking it up and keeping it.
const REMEMBERING: usize = 100;

#[derive(Debug)]
pub(super) struct Traversal {
    graph: Digraph,
    seen: FxHashSet<FixedBitSet>,
    /// Each open set, with the first vertex that is yet to be swapped.
    path: Vec<(FixedBitSet, usize)>,
}

impl Traversal {
    pub(super) fn new(graph: Digraph) -> Self {
        Self { graph, seen: FxHashSet::default(), path: Vec::new() }
    }

    /// It must not be called again after it fails.
    pub(super) fn next(&mut self, budget: &Budget) -> Budgeted<Option<FixedBitSet>> {
        let count = self.graph.vertex_count();
        let mut found = self.seen.is_empty().then(|| {
            let mut set = FixedBitSet::with_capacity(count);
            set.extend(greedy_set(&self.graph).iter().map(|&vertex| vertex as usize));
            set
        });
        loop {
            if let Some(mut set) = found.take() {
                let members: Vec<u32> = set.ones().map(|vertex| vertex as u32).collect();
                drop_needless(&self.graph, &mut set, members, budget)?;
                budget.charge(REMEMBERING)?;
                if 2 * self.seen.len() * (64 + count / 8) > MEMORY {
                    return Err(Exhausted);
                }
                if self.seen.insert(set.clone()) {
                    self.path.push((set.clone(), 0));
                    if self.path.len() % 2 == 1 {
                        return Ok(Some(set));
                    }
                }
            }
            let Some((set, next)) = self.path.last_mut() else { return Ok(None) };
            let Some(vertex) = (*next..count).find(|&vertex| set.contains(vertex)) else {
                let left = self.path.pop().map(|(set, _)| set);
                if self.path.len() % 2 == 1 {
                    return Ok(left);
                }
                continue;
            };
            *next = vertex + 1;
            if !self.graph.has_arc(vertex as u32, vertex as u32) {
                let swapped = found.insert(set.clone());
                swapped.remove(vertex);
                swapped.extend(self.graph.successors(vertex as u32).iter().map(|&v| v as usize));
            }
        }
    }
}
