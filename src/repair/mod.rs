//! Patterns that match alike, in less time or with less stack.
//!
//! Slow matching comes from ambiguity and not from height, so a repair may keep the height or raise
//! it. The search follows the slow text:
//!
//! 1. `backtracking` gives a slow text, and the loops that it goes round.
//! 2. `edits` guesses small changes to those loops.
//! 3. `probe` runs the text on each guess, and `search` keeps those on which it has become quick.
//! 4. `proof` takes the shortest of them that is proved to match alike.
//! 5. The result may be slow on another text, so it goes back to step 1.
//!
//! For example, `^(\w+\s?)+$` is slow on `aaa…!`. Making the space a must cures that, but is not
//! proved, as a last word has none. The same edit in all rounds but the last one is:
//! `^(?:\w+\s)*(\w+\s?)$`, whose growth is linear.

mod change;
mod cost;
mod edits;
mod goal;
mod probe;
mod proof;
mod search;
mod stack;
#[cfg(test)]
mod tests;
mod tree;

#[cfg(feature = "lint")]
pub(crate) use change::changed_spans;
pub(crate) use goal::{Aim, ReadGroups, RepairGoal};
pub(crate) use search::{Repair, repairs};
pub(crate) use stack::new_stack_loop;

/// About three seconds. Few patterns take a tenth of it.
pub(crate) const DEFAULT_STEPS: u64 = 1_000_000_000;
