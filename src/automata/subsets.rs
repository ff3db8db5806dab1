//! The subset construction, one state at a time, so that a search can stop early.
//!
//! A state of the result is the set of all NFA states that some word leads to, ε-arcs included. The
//! set after one more letter depends only on that set and the letter, so the result is
//! deterministic. A word is accepted if its set has an accepting state. Only the sets that some
//! word reaches are built, but there can be exponentially many, so both steps and memory are
//! capped.
//!
//! # Example
//!
//! Glushkov's automaton for `[ab]*a` has the start 0, state 1 for `[ab]` and state 2 for `a`. From
//! {0}, `a` leads to {1, 2} and `b` to {1}, and the same holds from each of those. So there are
//! three subsets, of which {1, 2} accepts.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::nfa::{Arc, EPSILON};
use super::{Classes, Dfa, Nfa, StateId};
use crate::budget::cost::{SETUP, VISIT, WORD};
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::ids::{Id, IdVec};

/// Caps the words held in subsets and table rows, for when the budget is only a deadline.
const MAX_WORDS: usize = 1 << 26;
/// What a state's allocation and table entry take, in words and in steps.
const STATE_OVERHEAD: usize = 32;
/// Copying an arc, and its share of sorting the copies.
const SORTED_ARC: usize = 3;
/// How many members of a subset are hashed in one step.
const MEMBERS_PER_WORD: usize = 2;

pub(super) struct Subsets<'a> {
    nfa: &'a Nfa,
    pub(super) classes: Classes,
    /// The sorted NFA states of each state found so far, in breadth-first order.
    pub(super) members: IdVec<StateId, Rc<[u32]>>,
    /// The converse. One `IndexSet` could be both, but this is looked up for every transition, and
    /// with its extra step building large automata took a tenth more instructions.
    states: FxHashMap<Rc<[u32]>, StateId>,
    has_epsilon: bool,
    /// The memory taken so far.
    words: usize,
    // Scratch space: the arcs out of a subset, their targets by class, and the states in a closure.
    arcs: Vec<Arc>,
    targets: Vec<Vec<u32>>,
    marked: Vec<bool>,
}

impl<'a> Subsets<'a> {
    pub(super) fn new(nfa: &'a Nfa, budget: &Budget) -> Budgeted<Self> {
        budget.charge(nfa.cost() + SETUP)?;
        let classes = Classes::of(&nfa.labels, budget)?;
        let has_epsilon = nfa.arcs.iter().flatten().any(|arc| arc.label == EPSILON);
        let mut subsets = Self {
            nfa,
            targets: vec![Vec::new(); classes.letters.len()],
            classes,
            members: IdVec::default(),
            states: FxHashMap::default(),
            has_epsilon,
            words: 0,
            arcs: Vec::new(),
            marked: vec![false; if has_epsilon { nfa.state_count() } else { 0 }],
        };
        let mut initial = nfa.initial.clone();
        initial.sort_unstable();
        initial.dedup();
        subsets.intern(&mut initial, budget)?;
        Ok(subsets)
    }

    /// Appends the successor of `state` on each class to `row`.
    pub(super) fn expand(
        &mut self,
        state: StateId,
        row: &mut Vec<StateId>,
        budget: &Budget,
    ) -> Budgeted<()> {
        self.arcs.clear();
        for &member in self.members[state].iter() {
            let arcs = &self.nfa.arcs[member as usize];
            budget.charge(WORD + SORTED_ARC * arcs.len())?;
            self.arcs.extend(arcs.iter().filter(|arc| arc.label != EPSILON));
        }
        self.arcs.sort_unstable();
        self.arcs.dedup();
        let mut targets = std::mem::take(&mut self.targets);
        for arc in &self.arcs {
            let classes = &self.classes.of_label[arc.label as usize];
            budget.charge(classes.cost() + classes.len())?;
            classes.iter().for_each(|class| targets[class as usize].push(arc.target));
        }
        budget.charge(targets.len())?;
        for set in &mut targets {
            set.dedup();
            row.push(self.intern(set, budget)?);
            set.clear();
        }
        self.targets = targets;
        Ok(())
    }

    /// The state for the ε-closure of `set`, which is added if it is new.
    fn intern(&mut self, set: &mut Vec<u32>, budget: &Budget) -> Budgeted<StateId> {
        if set.is_empty() {
            return Ok(StateId::DEAD);
        }
        if self.has_epsilon {
            self.close(set, budget)?;
        }
        budget.charge(VISIT + set.len() / MEMBERS_PER_WORD)?;
        if let Some(&state) = self.states.get(set.as_slice()) {
            return Ok(state);
        }
        budget.charge(STATE_OVERHEAD + set.len())?;
        self.words += STATE_OVERHEAD + set.len() + self.classes.letters.len();
        if self.words > MAX_WORDS {
            return Err(Exhausted);
        }
        let members = Rc::from(set.as_slice());
        let state = self.members.push(Rc::clone(&members));
        self.states.insert(members, state);
        Ok(state)
    }

    /// Adds the states that ε-arcs lead to, and sorts the set.
    fn close(&mut self, set: &mut Vec<u32>, budget: &Budget) -> Budgeted<()> {
        set.iter().for_each(|&state| self.marked[state as usize] = true);
        let mut next = 0;
        while let Some(&state) = set.get(next) {
            next += 1;
            let arcs = &self.nfa.arcs[state as usize];
            budget.charge(VISIT + arcs.len())?;
            for arc in arcs.iter().filter(|arc| arc.label == EPSILON) {
                if !std::mem::replace(&mut self.marked[arc.target as usize], true) {
                    set.push(arc.target);
                }
            }
        }
        set.iter().for_each(|&state| self.marked[state as usize] = false);
        set.sort_unstable();
        Ok(())
    }
}

/// The deterministic automaton of the non-empty subsets that can be reached.
pub(crate) fn determinize(nfa: &Nfa, budget: &Budget) -> Budgeted<Dfa> {
    let mut subsets = Subsets::new(nfa, budget)?;
    let (mut table, mut accepting) = (Vec::new(), IdVec::default());
    while let Some(members) = subsets.members.get(StateId::from_index(accepting.len())) {
        let state = accepting.push(members.iter().any(|&member| nfa.accepting[member as usize]));
        subsets.expand(state, &mut table, budget)?;
    }
    Ok(Dfa { classes: subsets.classes.letters.into_iter().collect(), table, accepting })
}
