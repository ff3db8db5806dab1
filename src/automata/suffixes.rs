//! Suffix sets: for each word y, the states of a minimal automaton that accept y.
//!
//! The set of the empty word is the accepting states, and the set of `ay` is the states that `a`
//! takes into the set of `y`. So the sets are found by the subset construction on the reversed
//! automaton. Read forwards, a suffix set is a guess about the rest of the input: the input is
//! accepted exactly if the present state lies in the suffix set of what is left.
//!
//! # Example
//!
//! The minimal automaton of `a*b*` has state 0 for "still in the `a`s" and state 1 for "in the
//! `b`s". Both accept the empty word and `b`, and only state 0 accepts `a` or `ab`. So there are
//! two suffix sets, {0, 1} and {0}. No state accepts `ba`, and the empty set is left out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{ClassId, Dfa, StateId};
use crate::bits::IdSet;
use crate::budget::cost::{ARC, VISIT};
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::ids::{Id, IdVec, define_id};

/// Caps the words held in sets and tables, for when the budget is only a deadline.
const MAX_WORDS: usize = 1 << 23;
/// The words that a suffix set takes beside its members and its successors.
const SET_OVERHEAD: usize = 16;

define_id! {
    /// One of the [`SuffixSets`].
    pub(crate) SuffixSetId
}

impl SuffixSetId {
    /// The suffix set of the empty word, which is the accepting states.
    pub(crate) const END: Self = Self(0);
}

pub(crate) struct SuffixSets {
    /// The states in each non-empty suffix set.
    pub(crate) states: IdVec<SuffixSetId, IdSet<StateId>>,
    /// For each state, the suffix sets that hold it.
    pub(crate) holding: IdVec<StateId, IdSet<SuffixSetId>>,
    /// For each suffix set, every class and suffix set that can follow: the set of `ay` lists
    /// the class of `a` with the set of `y`.
    pub(crate) successors: IdVec<SuffixSetId, Vec<(ClassId, SuffixSetId)>>,
    /// If false, sets and successors are missing, and `holding` lacks the sets that have nothing
    /// before them yet.
    pub(crate) is_complete: bool,
}

impl SuffixSets {
    pub(crate) fn of(minimal: &Dfa, budget: &Budget) -> Budgeted<Self> {
        Self::explore(minimal, usize::MAX, |_| 0, budget)
    }

    /// All the suffix sets if there are at most `most`. Otherwise about that many, with a
    /// preference for those that hold few states.
    pub(crate) fn smallest(minimal: &Dfa, most: usize, budget: &Budget) -> Budgeted<Self> {
        match Self::explore(minimal, most, |_| 0, budget)? {
            all if all.is_complete => Ok(all),
            _ => Self::explore(minimal, most, IdSet::len, budget),
        }
    }

    /// Finds what can come before `most` of the sets, those of least `priority` first.
    fn explore(
        minimal: &Dfa,
        most: usize,
        priority: fn(&IdSet<StateId>) -> usize,
        budget: &Budget,
    ) -> Budgeted<Self> {
        let (count, class_count) = (minimal.state_count(), minimal.classes.len());
        // The words of one set of states, and of a set together with its share of `holding`.
        let (set_words, stored_words) = (count / 64, count / 32);
        budget.charge(ARC * minimal.cost())?;
        let mut incoming = IdVec::filled(Vec::new(), count);
        for (source, class, target) in minimal.transitions() {
            incoming[target].push((source, class));
        }
        let mut found = IndexSet::<IdSet<StateId>, FxBuildHasher>::default();
        found.insert(minimal.states().filter(|&state| minimal.accepting[state]).collect());
        let mut holding = IdVec::filled(IdSet::default(), count);
        let mut successors = IdVec::filled(Vec::new(), 1);
        // For each class, the states that it takes into the set at hand.
        let mut preimages = IdVec::filled(IdSet::default(), class_count);
        let (mut pending, mut done) = (BinaryHeap::from([Reverse((0, SuffixSetId::END))]), 0);
        while done < most
            && let Some(Reverse((_, next))) = pending.pop()
        {
            let set = &found[next.index()];
            if found.len() * (stored_words + class_count + SET_OVERHEAD) > MAX_WORDS {
                return Err(Exhausted);
            }
            budget.charge(class_count * (set_words + VISIT) + stored_words)?;
            for state in set.iter() {
                budget.charge(ARC + ARC * incoming[state].len())?;
                holding[state].insert(next);
                incoming[state].iter().for_each(|&(from, class)| preimages[class].insert(from));
            }
            for (class, preimage) in preimages.entries_mut().filter(|entry| !entry.1.is_empty()) {
                let (index, is_new) = found.insert_full(std::mem::take(preimage));
                if is_new {
                    pending.push(Reverse((priority(&found[index]), successors.push(Vec::new()))));
                }
                successors[SuffixSetId::from_index(index)].push((class, next));
            }
            done += 1;
        }
        Ok(Self {
            states: found.into_iter().collect(),
            holding,
            successors,
            is_complete: pending.is_empty(),
        })
    }
}
