//! How long a backtracking engine can take, and the texts that show it.

mod shape;
mod verdict;

pub(crate) use verdict::Doubt;
pub use verdict::{Backtracking, Growth};

use crate::budget::Budget;
use crate::syntax::Pattern;

/// About a tenth of a second.
pub(crate) const DEFAULT_STEPS: u64 = 30_000_000;

/// How the pattern is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Call {
    /// At each position in turn, until it matches. The sticky flag makes this a `Match`.
    Search,
    /// At the start only.
    Match,
    /// At the start only, and it must reach the end.
    FullMatch,
}

/// The worst case of one call, in an engine that backtracks, whatever the dialect's own does.
pub(crate) fn backtracking(pattern: &Pattern, _call: Call, budget: &Budget) -> Backtracking {
    match budget.charge(pattern.text.len()) {
        Ok(()) if shape::has_few_paths(&pattern.root) => Backtracking::of(Growth::Linear),
        Ok(()) => Backtracking::unknown(Doubt::Unconfirmed),
        Err(exhausted) => Backtracking::unknown(exhausted.into()),
    }
}

/// A cheaper question than [`backtracking`]. `None` is a proof that the growth is not exponential;
/// otherwise the verdict is exponential or unknown.
pub(crate) fn exponential(pattern: &Pattern, call: Call, budget: &Budget) -> Option<Backtracking> {
    let verdict =
        shape::repeats_a_choice(&pattern.root).then(|| backtracking(pattern, call, budget));
    verdict.filter(|verdict| matches!(verdict.growth, Growth::Exponential | Growth::Unknown))
}
