//! How long a backtracking engine can take, and the texts that show it.

mod ambiguity;
mod choices;
mod closure;
mod compile;
mod contexts;
mod inquiry;
mod leads;
mod matcher;
mod memory;
mod paths;
mod program;
mod shape;
#[cfg(test)]
mod tests;
mod verdict;
mod witness;

pub(crate) use verdict::Doubt;
pub use verdict::{Backtracking, Growth};

use self::inquiry::{Question, inquire};
use self::shape::Shape;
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
pub(crate) fn backtracking(pattern: &Pattern, call: Call, budget: &Budget) -> Backtracking {
    let verdict = match budget.charge(pattern.text.len()) {
        Ok(()) if Shape::of(&pattern.root).has_few_paths() => None,
        Ok(()) => inquire(pattern, call, Question::Growth, budget),
        Err(exhausted) => Some(Backtracking::unknown(exhausted.into())),
    };
    verdict.unwrap_or(Backtracking::of(Growth::Linear))
}

/// A cheaper question than [`backtracking`]. `None` is a proof that the growth is not exponential;
/// otherwise the verdict is exponential or unknown.
pub(crate) fn exponential(pattern: &Pattern, call: Call, budget: &Budget) -> Option<Backtracking> {
    let is_possible = shape::repeats_a_choice(&pattern.root);
    is_possible.then(|| inquire(pattern, call, Question::IsExponential, budget)).flatten()
}
