//! The universal automaton (Conway 1971; Lombardy and Sakarovitch 2008), into which every
//! automaton for the language maps.
//!
//! Its states are the closed sets: the non-empty intersections of suffix sets. Here a closed set is
//! named by the suffix sets that contain it, so a larger closed set has a *smaller* name.

use rustc_hash::FxHashMap;

use super::{DEAD, Dfa, Nfa, SuffixSets};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted};

/// Caps memory when the budget is only a deadline.
const MAX_CLOSED_SETS: usize = 1 << 16;

/// Closed sets, with every one that they lead to. The first are the closures of the minimal
/// automaton's states, under the same numbers.
pub(crate) struct ClosedSets {
    /// For each closed set, the suffix sets that contain it.
    pub(crate) within: Vec<Bits>,
    numbers: FxHashMap<Bits, u32>,
    class_count: usize,
    /// The least closed set that holds the image of each closed set on each class.
    steps: Vec<u32>,
}

impl ClosedSets {
    /// The closed sets in order of how many states generate them, until there are `wanted`.
    pub(crate) fn of(
        minimal: &Dfa,
        suffixes: &SuffixSets,
        wanted: usize,
        budget: &Budget,
    ) -> Budgeted<Self> {
        let mut sets = Self {
            within: Vec::new(),
            numbers: FxHashMap::default(),
            class_count: minimal.classes.len(),
            steps: Vec::new(),
        };
        for holding in &suffixes.holding {
            sets.number(holding.clone(), budget)?;
        }
        let mut next = 0;
        while next < sets.within.len() && sets.within.len() < wanted {
            for holding in &suffixes.holding {
                sets.number(sets.within[next].intersection(holding), budget)?;
            }
            next += 1;
        }
        let mut images = vec![Bits::default(); sets.class_count];
        let mut next = 0;
        while let Some(within) = sets.within.get(next) {
            for suffix in within.iter() {
                let successors = &suffixes.successors[suffix as usize];
                budget.charge(1 + 2 * successors.len())?;
                successors.iter().for_each(|&(class, after)| images[class as usize].insert(after));
            }
            for image in &mut images {
                let number = sets.number(std::mem::take(image), budget)?;
                sets.steps.push(number);
            }
            next += 1;
        }
        Ok(sets)
    }

    fn number(&mut self, within: Bits, budget: &Budget) -> Budgeted<u32> {
        budget.charge(4 + 2 * within.cost())?;
        if within.is_empty() {
            return Ok(DEAD);
        }
        if self.within.len() * within.cost().div_ceil(64) >= MAX_CLOSED_SETS {
            return Err(Exhausted);
        }
        Ok(*self.numbers.entry(within).or_insert_with_key(|within| {
            self.within.push(within.clone());
            self.within.len() as u32 - 1
        }))
    }

    pub(crate) fn len(&self) -> usize {
        self.within.len()
    }

    pub(crate) fn step(&self, set: u32, class: usize) -> u32 {
        self.steps[set as usize * self.class_count + class]
    }

    /// Whether every state of `inner` is in `outer`. Nothing includes [`DEAD`].
    pub(crate) fn includes(&self, outer: u32, inner: u32) -> bool {
        inner != DEAD && self.within[outer as usize].is_subset(&self.within[inner as usize])
    }

    pub(crate) fn is_accepting(&self, set: u32) -> bool {
        self.within[set as usize].contains(0)
    }

    /// The letters that lead every state of `source` into `target`.
    pub(crate) fn letters_between(&self, minimal: &Dfa, source: u32, target: u32) -> Bits {
        let mut letters = Bits::default();
        for (class, members) in minimal.classes.iter().enumerate() {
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
    let states = 0..sets.len() as u32;
    for source in states.clone() {
        nfa.reserve_arcs(sets.len() * (minimal.classes.len() + 4), budget)?;
        nfa.accepting[source as usize] = sets.is_accepting(source);
        nfa.initial.extend(sets.includes(source, 0).then_some(source));
        for target in states.clone() {
            let letters = sets.letters_between(minimal, source, target);
            if !letters.is_empty() {
                nfa.add_arc(source, Some(&letters), target);
            }
        }
    }
    Ok(nfa)
}
