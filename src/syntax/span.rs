//! Places in a pattern's text.

use std::ops::Range;

/// Bytes `start..end` of the pattern. A node that was built and not parsed has an empty span.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Span {
    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub(crate) fn contains(self, offset: usize) -> bool {
        self.range().contains(&offset)
    }

    /// Whether they share a byte, or one is a place strictly inside the other.
    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }
}
