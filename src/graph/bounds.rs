//! What every search in this module answers with.

/// Proven bounds on a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// The number is at least this.
    pub lower: u32,
    /// The number is at most this.
    pub upper: u32,
}

impl Bounds {
    /// Whether the bounds meet.
    pub fn is_exact(&self) -> bool {
        self.lower == self.upper
    }
}
