//! Whether some word has two accepting runs, by searching the automaton's product with itself.

use rustc_hash::FxHashSet;

use super::Nfa;
use crate::budget::{Budget, Budgeted};

/// Expects an automaton with one initial state and no ε-arcs, such as Glushkov's.
pub(crate) fn is_ambiguous(nfa: &Nfa, budget: &Budget) -> Budgeted<bool> {
    let mut pending: Vec<_> = nfa.initial.iter().map(|&start| (start, start, false)).collect();
    let mut seen = FxHashSet::default();
    while let Some((ours, theirs, parted)) = pending.pop() {
        if parted && nfa.accepting[ours as usize] && nfa.accepting[theirs as usize] {
            return Ok(true);
        }
        for (our_letters, a) in nfa.arcs_from(ours) {
            for (their_letters, b) in nfa.arcs_from(theirs) {
                budget.charge(5)?;
                let pair = (a.min(b), a.max(b), parted || a != b);
                let overlap = our_letters.zip(their_letters).is_some_and(|(x, y)| x.intersects(y));
                if overlap && seen.insert(pair) {
                    pending.push(pair);
                }
            }
        }
    }
    Ok(false)
}
