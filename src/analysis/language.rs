//! The height of what a pattern really matches from end to end, with no opaque part kept.

use serde::Serialize;

use super::status::Status;
use crate::automata::{bideterminism_obstacle, minimal_dfa};
use crate::budget::Budget;
use crate::matching::marked::plain_language;
use crate::rewrite::plain_heights;
use crate::syntax::Pattern;

/// The plain language of the texts that a pattern matches from end to end.
///
/// Its height can be above the written one, as assertions can do the work of stars.
///
/// ```
/// let mut config = starheight::Config::default();
/// config.automata = true;
/// let language = starheight::analyze("^(?=(?:aa)*$)(?:aaa)*$", &config)?.language.unwrap();
/// assert_eq!((language.dfa_states, language.upper), (6, 1));
/// # Ok::<(), starheight::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Language {
    /// Whether `lower` and `upper` meet.
    pub status: Status,
    /// No pattern for it without opaque parts is lower than this.
    pub lower: u32,
    /// One is this low.
    pub upper: u32,
    /// The states of its minimal automaton, without a dead one.
    pub dfa_states: usize,
    /// Whether that automaton is also deterministic backwards.
    pub bideterministic: bool,
}

impl Language {
    pub(super) fn of(pattern: &Pattern, budget: &Budget) -> Option<Self> {
        let language = plain_language(pattern, budget).ok()?;
        let minimal = minimal_dfa(&language.automaton, budget).ok()?;
        let (lower, upper) = plain_heights(pattern, &minimal, language.alphabet, budget);
        Some(Self {
            status: Status::of(lower, upper),
            lower,
            upper,
            dfa_states: minimal.state_count(),
            bideterministic: bideterminism_obstacle(&minimal).is_none(),
        })
    }
}
