//! How fast a pattern is, as one value that can be compared.

use crate::backtracking::{Backtracking, DEFAULT_STEPS, Growth, backtracking, exponential};
use crate::budget::Budget;
use crate::matching::Call;
use crate::syntax::Pattern;

/// The most growth that is possible. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Speed {
    Linear,
    Degree(u32),
    /// Of some degree that is not known.
    Polynomial,
    /// Proved, but no slow text is known either.
    NotExponential,
    /// Exponential, or not known at all.
    Unbounded,
}

impl Speed {
    /// Whether this is proved to be less than `original`.
    pub(super) fn is_better_than(self, original: &Measured) -> bool {
        match (original.speed, original.verdict.growth) {
            (Self::Degree(_), _) | (_, Growth::Exponential) => self < original.speed,
            (speed, _) => self == Self::Linear && speed != Self::Linear,
        }
    }

    pub(crate) fn growth(self) -> Growth {
        match self {
            Self::Linear => Growth::Linear,
            Self::Degree(_) | Self::Polynomial => Growth::Polynomial,
            Self::NotExponential | Self::Unbounded => Growth::Unknown,
        }
    }
}

/// The worst of some calls.
#[derive(Clone)]
pub(super) struct Measured {
    pub(super) speed: Speed,
    pub(super) call: Call,
    pub(super) verdict: Backtracking,
}

pub(super) fn measure(pattern: &Pattern, calls: &[Call], budget: &Budget) -> Option<Measured> {
    let of_call = |&call: &Call| {
        let steps = || DEFAULT_STEPS.max(budget.left() / 32);
        let verdict = budget.within(steps(), |budget| backtracking(pattern, call, budget));
        let is_bounded =
            || budget.within(steps(), |budget| exponential(pattern, call, budget)).is_none();
        let speed = match verdict.growth {
            Growth::Linear => Speed::Linear,
            Growth::Polynomial => verdict.degree.map_or(Speed::Polynomial, Speed::Degree),
            Growth::Unknown if is_bounded() => Speed::NotExponential,
            Growth::Unknown | Growth::Exponential => Speed::Unbounded,
        };
        Measured { speed, call, verdict }
    };
    calls.iter().rev().map(of_call).max_by_key(|it| (it.speed, it.verdict.witness.is_some()))
}
