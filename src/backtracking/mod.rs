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
//! | `rows` | Heavy work without a loop |
//! | `overlap` | The two parts that a slow text can go through |
//! | `stack` | The loops that save a frame for each round |

mod ambiguity;
mod candidates;
mod classify;
mod closure;
mod confirm;
mod overlap;
mod product;
mod rows;
mod screen;
mod stack;
#[cfg(test)]
mod tests;
mod verdict;
mod witness;

pub(crate) use overlap::Overlap;
pub(crate) use stack::{CharacterLoop, character_loops, saves_frames};
pub(crate) use verdict::UnknownReason;
pub use verdict::{Backtracking, Growth};
pub(crate) use witness::Witness;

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
        Ok(()) => of_call(pattern, call, Question::Growth, budget)
            .filter(|verdict| verdict.growth != Growth::Linear)
            .or_else(|| of_rows(pattern, call, budget)),
        Err(exhausted) => Some(Backtracking::unknown(exhausted.into())),
    };
    verdict.unwrap_or(Backtracking::of(Growth::Linear))
}

/// A cheaper question than [`backtracking`]. `None` is a proof that the growth is not exponential;
/// otherwise the verdict is exponential or unknown.
pub(crate) fn exponential(pattern: &Pattern, call: Call, budget: &Budget) -> Option<Backtracking> {
    let is_possible = screen::repeats_a_choice(&pattern.root);
    let verdict = is_possible.then(|| of_call(pattern, call, Question::IsExponential, budget));
    verdict.flatten().or_else(|| of_rows(pattern, call, budget))
}

fn of_rows(pattern: &Pattern, call: Call, budget: &Budget) -> Option<Backtracking> {
    rows::has_heavy_row(pattern, call, budget).then(|| Backtracking::unknown(UnknownReason::Heavy))
}

fn of_call(
    pattern: &Pattern,
    call: Call,
    question: Question,
    budget: &Budget,
) -> Option<Backtracking> {
    match call {
        Call::SearchAll if screen::is_anchored(&pattern.root) => {
            classify(pattern, Call::Search, question, budget)
        }
        Call::SearchAll => of_all_matches(pattern, question, budget),
        _ => classify(pattern, call, question, budget),
    }
}

/// The exact automaton of all searches is the largest. Their work lies between that of the first
/// and that of an attempt at every position, which often settles it.
fn of_all_matches(pattern: &Pattern, question: Question, budget: &Budget) -> Option<Backtracking> {
    let ask = |call, question| {
        budget.within(budget.left() / 4 * 3, |budget| classify(pattern, call, question, budget))
    };
    let has = |verdict: &Option<Backtracking>, growth| {
        verdict.as_ref().is_some_and(|verdict| verdict.growth == growth)
    };
    let first = ask(Call::Search, question);
    if has(&first, Growth::Exponential) || has(&first, Growth::Unknown) {
        return first;
    }
    let every = ask(Call::EveryStart, question)?;
    let first_degree = first.as_ref().and_then(|first| first.degree);
    if every.growth == Growth::Linear || (every.degree.is_some() && every.degree == first_degree) {
        return first;
    }
    match ask(Call::SearchAll, question) {
        all if has(&all, Growth::Unknown)
            && has(&first, Growth::Polynomial)
            && every.growth == Growth::Polynomial =>
        {
            first.map(|first| Backtracking { degree: None, ..first })
        }
        all => all,
    }
}
