//! Suffix sets: for each word y, the states of a minimal automaton that accept y.
//!
//! They are the states of the determinised reversal. Read forwards, a suffix set is a guess about
//! the rest of the input.

use rustc_hash::FxHashMap;

use super::Dfa;
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted};

/// Caps the words held in sets and tables, for when the budget is only a deadline.
const MAX_WORDS: usize = 1 << 23;

pub(crate) struct SuffixSets {
    /// The states in each non-empty suffix set. Set 0 belongs to the empty word.
    pub(crate) states: Vec<Bits>,
    /// For each state, the suffix sets that hold it.
    pub(crate) holding: Vec<Bits>,
    /// For each suffix set, every class and suffix set that can follow: the set of `ay` lists
    /// the class of `a` with the set of `y`.
    pub(crate) successors: Vec<Vec<(u32, u32)>>,
}

impl SuffixSets {
    pub(crate) fn of(minimal: &Dfa, budget: &Budget) -> Budgeted<Self> {
        let count = minimal.state_count();
        budget.charge(2 * minimal.cost())?;
        let mut incoming = vec![Vec::new(); count];
        for (source, class, target) in minimal.transitions() {
            incoming[target as usize].push((source, class));
        }
        let accepting: Bits =
            (0..count as u32).filter(|&s| minimal.accepting[s as usize]).collect();
        let mut numbers = FxHashMap::from_iter([(accepting.clone(), 0)]);
        let mut sets = Self {
            states: vec![accepting],
            holding: vec![Bits::default(); count],
            successors: vec![Vec::new()],
        };
        let mut before = vec![Bits::default(); minimal.classes.len()];
        let mut next = 0;
        while let Some(set) = sets.states.get(next as usize) {
            if sets.states.len() * (count / 32 + before.len() + 16) > MAX_WORDS {
                return Err(Exhausted);
            }
            budget.charge(before.len() * (count / 64 + 4) + count / 32)?;
            for state in set.iter() {
                budget.charge(2 + 2 * incoming[state as usize].len())?;
                sets.holding[state as usize].insert(next);
                incoming[state as usize]
                    .iter()
                    .for_each(|&(from, class)| before[class].insert(from));
            }
            for (class, set) in (0..).zip(&mut before).filter(|(_, set)| !set.is_empty()) {
                let number = *numbers.entry(std::mem::take(set)).or_insert_with_key(|set| {
                    sets.states.push(set.clone());
                    sets.successors.push(Vec::new());
                    sets.states.len() as u32 - 1
                });
                sets.successors[number as usize].push((class, next));
            }
            next += 1;
        }
        Ok(sets)
    }
}
