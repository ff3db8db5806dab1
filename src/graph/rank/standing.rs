//! The bounds so far, as seen from the part that is being worked on.

use super::part::Part;
use crate::graph_core::{Bounds, Digraph};

/// What holds for the whole graph.
pub(super) struct Score<'a> {
    pub(super) bounds: Bounds,
    pub(super) progress: &'a mut dyn FnMut(Bounds),
}

pub(super) struct Standing<'a, 'b> {
    pub(super) part: &'a mut Part,
    /// The greatest height among the other parts.
    pub(super) others: u32,
    pub(super) score: &'a mut Score<'b>,
}

impl Standing<'_, '_> {
    pub(super) fn graph(&self) -> &Digraph {
        &self.part.graph
    }

    /// A bound for the whole graph; the rank of this part may be lower.
    pub(super) fn lower(&self) -> u32 {
        self.score.bounds.lower
    }

    pub(super) fn upper(&self) -> u32 {
        self.part.height()
    }

    /// Whether more work on this part would change nothing.
    pub(super) fn is_settled(&self) -> bool {
        self.upper() <= self.lower()
    }

    pub(super) fn offer(&mut self, order: Vec<u32>) {
        self.part.offer(order);
        self.raise(0);
    }

    /// Takes a proven lower bound, and reports the bounds if either has changed.
    pub(super) fn raise(&mut self, lower: u32) {
        let bounds =
            Bounds { lower: self.lower().max(lower), upper: self.upper().max(self.others) };
        if std::mem::replace(&mut self.score.bounds, bounds) != bounds {
            (self.score.progress)(bounds);
        }
    }
}
