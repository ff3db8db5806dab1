//! The bounds so far, as seen from the component that is being worked on.

use super::component::ReducedComponent;
use crate::graph_core::{Bounds, Digraph};

/// What holds for the whole graph.
pub(super) struct OverallBounds<'a> {
    pub(super) bounds: Bounds,
    pub(super) progress: &'a mut dyn FnMut(Bounds),
}

pub(super) struct Subproblem<'a, 'b> {
    pub(super) component: &'a mut ReducedComponent,
    /// The greatest height among the other components.
    pub(super) others: u32,
    pub(super) overall: &'a mut OverallBounds<'b>,
}

impl Subproblem<'_, '_> {
    pub(super) fn graph(&self) -> &Digraph {
        &self.component.graph
    }

    /// A bound for the whole graph; the rank of this component may be lower.
    pub(super) fn lower(&self) -> u32 {
        self.overall.bounds.lower
    }

    pub(super) fn upper(&self) -> u32 {
        self.component.height()
    }

    /// Whether more work on this component would change nothing.
    pub(super) fn is_solved(&self) -> bool {
        self.upper() <= self.lower()
    }

    pub(super) fn offer(&mut self, order: Vec<u32>) {
        self.component.offer(order);
        self.raise(0);
    }

    /// Takes a proven lower bound, and reports the bounds if either has changed.
    pub(super) fn raise(&mut self, lower: u32) {
        let bounds =
            Bounds { lower: self.lower().max(lower), upper: self.upper().max(self.others) };
        if std::mem::replace(&mut self.overall.bounds, bounds) != bounds {
            (self.overall.progress)(bounds);
        }
    }
}
