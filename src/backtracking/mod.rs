//! How long a backtracking engine can take, and the texts that show it.
//!
//! An engine's work on a text is the number of threads that it tries. Those are the paths of an
//! automaton, so the question is one of *ambiguity*: how fast the number of paths on one word can
//! grow. An automaton without unbounded ambiguity proves linear time. One with it suggests a
//! *witness*, a text with a part to pump, and a verdict is given only if a run confirms that.
//!
//! | File | Job |
//! |---|---|
//! | `screen` | Clears simple patterns by their syntax tree |
//! | `product`, `closure` | The automaton whose paths are the engine's threads |
//! | `ambiguity` | Finds exponential and infinite degree of ambiguity (EDA and IDA) in it |
//! | `candidates` | The pumps that are worth a run, and the bound on the degree |
//! | `witness`, `confirm` | Spells a slow text, and counts the steps on it |
//! | `classify` | Tries automata from coarse to exact, until the verdict is settled |

mod ambiguity;
mod candidates;
mod classify;
mod closure;
mod confirm;
mod product;
mod screen;
mod stack;
#[cfg(test)]
mod tests;
mod verdict;
mod witness;

#[cfg(feature = "cli")]
pub(crate) use stack::loops_over_groups;
pub(crate) use verdict::UnknownReason;
pub use verdict::{Backtracking, Growth};

use self::classify::{Question, classify};
use crate::budget::Budget;
pub(crate) use crate::matching::Call;
use crate::matching::Extent;
use crate::syntax::Pattern;

/// About a tenth of a second.
pub(crate) const DEFAULT_STEPS: u64 = 30_000_000;

/// The worst case of one call, in an engine that backtracks, whatever the dialect's own does.
pub(crate) fn backtracking(pattern: &Pattern, call: Call, budget: &Budget) -> Backtracking {
    let verdict = match budget.charge(pattern.text.len()) {
        Ok(()) if Extent::of(&pattern.root).has_few_paths() => None,
        Ok(()) => classify(pattern, call, Question::Growth, budget),
        Err(exhausted) => Some(Backtracking::unknown(exhausted.into())),
    };
    verdict.unwrap_or(Backtracking::of(Growth::Linear))
}

/// A cheaper question than [`backtracking`]. `None` is a proof that the growth is not exponential;
/// otherwise the verdict is exponential or unknown.
pub(crate) fn exponential(pattern: &Pattern, call: Call, budget: &Budget) -> Option<Backtracking> {
    let is_possible = screen::repeats_a_choice(&pattern.root);
    is_possible.then(|| classify(pattern, call, Question::IsExponential, budget)).flatten()
}
