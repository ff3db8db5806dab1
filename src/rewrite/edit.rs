//! A rewritten node, with what is known of it.

use super::claims::{Keeps, UpperBy};
use crate::syntax::Node;

/// A node that meets its goal.
pub(super) struct Edit {
    pub(super) node: Node,
    pub(super) quality: Quality,
}

/// What is known of all the pieces that an edit changed. A goal ranks edits by this.
#[derive(Clone, Copy)]
pub(super) struct Quality {
    pub(super) keeps: Keeps,
    pub(super) by: UpperBy,
    pub(super) unambiguous: bool,
    pub(super) added_length: i64,
    /// The most that a piece keeps at the price of not being the shortest.
    pub(super) paid_for: Keeps,
    /// A piece is too long to write, and stands unchanged in the node.
    pub(super) omitted: bool,
}

impl Quality {
    pub(super) const UNCHANGED: Self = Self {
        keeps: Keeps::Captures,
        by: UpperBy::Written,
        unambiguous: true,
        added_length: 0,
        paid_for: Keeps::Language,
        omitted: false,
    };

    /// The quality of two edits side by side.
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            keeps: self.keeps.min(other.keeps),
            by: self.by.max(other.by),
            unambiguous: self.unambiguous && other.unambiguous,
            added_length: self.added_length + other.added_length,
            paid_for: self.paid_for.max(other.paid_for),
            omitted: self.omitted || other.omitted,
        }
    }
}
