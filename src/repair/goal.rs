//! What a repair is for, and what it must keep.

use crate::matching::Call;
use crate::rewrite::Keeps;

#[derive(Clone)]
pub(crate) struct RepairGoal {
    pub(crate) aim: Aim,
    pub(crate) keep: Keeps,
    /// The groups that [`Keeps::Captures`] is about.
    pub(crate) groups: ReadGroups,
    /// The growth to lower is the worst of these.
    pub(crate) calls: Vec<Call>,
    pub(crate) allows_lookbehind: bool,
    /// Otherwise polynomial growth gets little effort, and no start guard.
    pub(crate) wants_linear: bool,
    /// Whether exponential time may be traded for a lookahead in each round of a loop.
    pub(crate) allows_pruning: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    Growth,
    /// Fewer loops that save a frame for each character.
    Stack,
    /// The first, and then the second.
    Both,
}

/// Which groups some code reads. The others need not keep their values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ReadGroups(u64);

impl ReadGroups {
    /// All of them, or at least how many there are.
    pub(crate) const ALL: Self = Self(u64::MAX);

    pub(crate) fn has(self, number: u32, is_named: bool) -> bool {
        let has_bit = |bit: u32| self.0.checked_shr(bit).is_some_and(|bits| bits & 1 == 1);
        self == Self::ALL || has_bit(number) || (is_named && has_bit(0))
    }
}

#[cfg(feature = "lint")]
impl ReadGroups {
    pub(crate) const NONE: Self = Self(0);
    /// Those that have a name. Group 0 has no bit of its own, as it is the match.
    pub(crate) const NAMED: Self = Self(1);

    pub(crate) fn numbered(number: u32) -> Self {
        if number == 0 { Self::NONE } else { 1_u64.checked_shl(number).map_or(Self::ALL, Self) }
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
