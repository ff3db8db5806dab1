//! Finite automata over letters, and the standard constructions between them.

mod ambiguity;
mod bideterminism;
mod classes;
mod dfa;
mod equivalence;
mod glushkov;
mod minimize;
mod nfa;
mod subsets;
mod suffixes;
#[cfg(test)]
mod tests;
mod thompson;
mod universal;

pub(crate) use ambiguity::is_ambiguous;
pub(crate) use bideterminism::{Obstacle, bideterminism_obstacle};
pub(crate) use classes::Classes;
pub(crate) use dfa::{DEAD, Dfa};
pub(crate) use equivalence::{counterexample, equivalent};
pub(crate) use glushkov::{glushkov, glushkov_with_groups};
pub(crate) use minimize::minimize;
pub(crate) use nfa::Nfa;
pub(crate) use subsets::determinize;
pub(crate) use suffixes::SuffixSets;
pub(crate) use thompson::thompson;
pub(crate) use universal::{ClosedSets, universal};

use crate::budget::{Budget, Budgeted};

/// The minimal deterministic automaton for the language of `nfa`, without a dead state.
pub(crate) fn minimal_dfa(nfa: &Nfa, budget: &Budget) -> Budgeted<Dfa> {
    minimize(&determinize(nfa, budget)?, budget)
}
