//! Whether a height is settled.

use serde::{Deserialize, Serialize};

/// Whether the bounds meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// They do: the star height is known.
    Exact,
    /// The star height lies between them.
    Bounded,
}

impl Status {
    pub(super) fn of(lower: u32, upper: u32) -> Self {
        if lower == upper { Self::Exact } else { Self::Bounded }
    }

    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Bounded => "bounded",
        }
    }
}
