//! Whether some word has two accepting runs, by searching the automaton's product with itself.
//!
//! A state of the product automaton is a pair of states that one word leads to. Each pair also
//! carries a flag that says whether the two runs have been in different states so far. Two
//! different accepting runs on one word are then the same thing as a path to a flagged pair of
//! accepting states. The pairs are finitely many, so a plain search decides it.
//!
//! # Example
//!
//! In Glushkov's automaton for `a*a*`, the word `a` leads to the first position and to the second,
//! and both accept, so it is ambiguous. In that for `a*a` the runs diverge in the same way, but
//! only the second position accepts, and they never meet again.

use rustc_hash::FxHashSet;

use super::Nfa;
use crate::budget::{Budget, Budgeted};

/// Comparing the letters of two arcs.
const ARC_PAIR: usize = 5;

/// Expects an automaton with one initial state and no ε-arcs, such as Glushkov's.
pub(crate) fn is_ambiguous(nfa: &Nfa, budget: &Budget) -> Budgeted<bool> {
    let mut pending: Vec<_> = nfa.initial.iter().map(|&start| (start, start, false)).collect();
    let mut seen = FxHashSet::default();
    while let Some((ours, theirs, diverged)) = pending.pop() {
        if diverged && nfa.accepting[ours as usize] && nfa.accepting[theirs as usize] {
            return Ok(true);
        }
        for (our_letters, a) in nfa.arcs_from(ours) {
            for (their_letters, b) in nfa.arcs_from(theirs) {
                budget.charge(ARC_PAIR)?;
                let pair = (a.min(b), a.max(b), diverged || a != b);
                let overlap = our_letters.zip(their_letters).is_some_and(|(x, y)| x.intersects(y));
                if overlap && seen.insert(pair) {
                    pending.push(pair);
                }
            }
        }
    }
    Ok(false)
}
