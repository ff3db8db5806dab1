//! The universal automaton (Conway 1971; Lombardy and Sakarovitch 2008), into which every
//! automaton for the language maps.
//!
//! Its states are the *closed sets*: the non-empty intersections of suffix sets. A letter leads
//! from S to T if the minimal automaton takes every state of S into T. S is initial if it holds
//! the start, and accepting if all its states accept. Along any run, the state of the minimal
//! automaton stays inside the closed set, so no wrong word is accepted. Each word of the language
//! is, by the run through the least closed sets that hold the minimal automaton's states.
//!
//! Here a closed set is named by the suffix sets that contain it, so a larger closed set has a
//! *smaller* name. The least closed set that holds two others is the intersection of their names.
//!
//! # Example
//!
//! The minimal automaton of `a+` has the start 0 and the accepting state 1. Its suffix sets are
//! {1}, for the empty word, and {0, 1}, for every other. These are its closed sets too. {0, 1} is
//! initial and {1} accepts. As `a` takes both states to 1, it leads from each closed set to each.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{ClassId, Dfa, Nfa, SuffixSetId, SuffixSets};
use crate::bits::{Bits, IdSet};
use crate::budget::cost::{ARC, VISIT, WORD};
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::ids::{Id, IdVec, define_id};

/// Caps memory when the budget is only a deadline.
const MAX_CLOSED_SETS: usize = 1 << 16;
/// A longer name counts as several closed sets towards that cap.
const WORDS_PER_CLOSED_SET: usize = 64;
/// Hashing one word of a name, and comparing it.
const HASHED_WORD: usize = 2;

define_id! {
    /// One of the [`ClosedSets`].
    pub(crate) ClosedSetId
}

impl ClosedSetId {
    /// The least closed set that holds the start of the minimal automaton.
    pub(crate) const START: Self = Self(0);
    /// Where a letter leads if no suffix is accepted from all the states after it.
    pub(crate) const DEAD: Self = Self(u32::MAX);
}

/// Closed sets, with every one that they lead to. The first are the closures of the minimal
/// automaton's states, under the same numbers.
pub(crate) struct ClosedSets {
    /// For each closed set, the suffix sets that contain it.
    names: IndexSet<IdSet<SuffixSetId>, FxBuildHasher>,
    class_count: usize,
    /// The table of [`Self::step`], with a row for each closed set.
    steps: Vec<ClosedSetId>,
}

impl ClosedSets {
    /// The closed sets in order of how many states generate them, until there are `wanted`.
    pub(crate) fn of(
        minimal: &Dfa,
        suffixes: &SuffixSets,
        wanted: usize,
        budget: &Budget,
    ) -> Budgeted<Self> {
        let class_count = minimal.classes.len();
        let mut sets = Self { names: IndexSet::default(), class_count, steps: Vec::new() };
        for holding in suffixes.holding.iter() {
            sets.intern(holding.clone(), budget)?;
        }
        let mut next = 0;
        while next < sets.len() && sets.len() < wanted {
            for holding in suffixes.holding.iter() {
                sets.intern(sets.names[next].intersection(holding), budget)?;
            }
            next += 1;
        }
        let mut images = IdVec::filled(IdSet::default(), class_count);
        let mut next = 0;
        while let Some(name) = sets.names.get_index(next) {
            for suffix in name.iter() {
                let successors = &suffixes.successors[suffix];
                budget.charge(WORD + ARC * successors.len())?;
                successors.iter().for_each(|&(class, after)| images[class].insert(after));
            }
            for (_, image) in images.entries_mut() {
                let target = sets.intern(std::mem::take(image), budget)?;
                sets.steps.push(target);
            }
            next += 1;
        }
        Ok(sets)
    }

    /// The closed set of this name, which is added if it is new.
    fn intern(&mut self, name: IdSet<SuffixSetId>, budget: &Budget) -> Budgeted<ClosedSetId> {
        budget.charge(VISIT + HASHED_WORD * name.cost())?;
        if name.is_empty() {
            return Ok(ClosedSetId::DEAD);
        }
        if self.len() * name.cost().div_ceil(WORDS_PER_CLOSED_SET) >= MAX_CLOSED_SETS {
            return Err(Exhausted);
        }
        Ok(ClosedSetId::from_index(self.names.insert_full(name).0))
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = ClosedSetId> + Clone + use<> {
        ClosedSetId::below(self.len())
    }

    /// The suffix sets that contain `set`.
    #[inline]
    pub(crate) fn within(&self, set: ClosedSetId) -> &IdSet<SuffixSetId> {
        &self.names[set.index()]
    }

    /// The least closed set that holds the states to which `class` takes those of `set`.
    pub(crate) fn step(&self, set: ClosedSetId, class: ClassId) -> ClosedSetId {
        self.steps[set.index() * self.class_count + class.index()]
    }

    /// Whether every state of `inner` is in `outer`. Nothing includes [`ClosedSetId::DEAD`].
    pub(crate) fn includes(&self, outer: ClosedSetId, inner: ClosedSetId) -> bool {
        inner != ClosedSetId::DEAD && self.within(outer).is_subset(self.within(inner))
    }

    pub(crate) fn is_accepting(&self, set: ClosedSetId) -> bool {
        self.within(set).contains(SuffixSetId::END)
    }

    /// The letters that lead every state of `source` into `target`.
    fn letters_between(&self, minimal: &Dfa, source: ClosedSetId, target: ClosedSetId) -> Bits {
        let mut letters = Bits::default();
        for (class, members) in minimal.classes.entries() {
            if self.includes(target, self.step(source, class)) {
                letters.union_with(members);
            }
        }
        letters
    }
}

pub(crate) fn universal(minimal: &Dfa, budget: &Budget) -> Budgeted<Nfa> {
    let suffixes = SuffixSets::of(minimal, budget)?;
    let sets = ClosedSets::of(minimal, &suffixes, usize::MAX, budget)?;
    let mut nfa = Nfa::with_states(sets.len());
    for source in sets.ids() {
        nfa.reserve_arcs(sets.len() * (minimal.classes.len() + VISIT), budget)?;
        nfa.accepting[source.index()] = sets.is_accepting(source);
        nfa.initial.extend(sets.includes(source, ClosedSetId::START).then_some(source.0));
        for target in sets.ids() {
            let letters = sets.letters_between(minimal, source, target);
            if !letters.is_empty() {
                nfa.add_arc(source.0, Some(&letters), target.0);
            }
        }
    }
    Ok(nfa)
}
