//! The subset construction, one state at a time, so that a search can stop early.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::nfa::{Arc, EPSILON};
use super::{Classes, DEAD, Dfa, Nfa};
use crate::budget::{Budget, Budgeted, Exhausted};

/// Caps the words held in subsets and table rows, for when the budget is only a deadline.
const MAX_WORDS: usize = 1 << 26;
/// What a state's allocation and table entry take, in words and in steps.
const STATE_OVERHEAD: usize = 32;

pub(super) struct Subsets<'a> {
    nfa: &'a Nfa,
    pub(super) classes: Classes,
    /// The sorted NFA states of each state found so far, in breadth-first order.
    pub(super) members: Vec<Rc<[u32]>>,
    numbers: FxHashMap<Rc<[u32]>, u32>,
    has_epsilon: bool,
    words: usize,
    arcs: Vec<Arc>,
    targets: Vec<Vec<u32>>,
    marked: Vec<bool>,
}

impl<'a> Subsets<'a> {
    pub(super) fn new(nfa: &'a Nfa, budget: &Budget) -> Budgeted<Self> {
        budget.charge(nfa.cost() + 100)?;
        let classes = Classes::of(&nfa.labels, budget)?;
        let has_epsilon = nfa.arcs.iter().flatten().any(|arc| arc.label == EPSILON);
        let mut subsets = Self {
            nfa,
            targets: vec![Vec::new(); classes.letters.len()],
            classes,
            members: Vec::new(),
            numbers: FxHashMap::default(),
            has_epsilon,
            words: 0,
            arcs: Vec::new(),
            marked: vec![false; if has_epsilon { nfa.state_count() } else { 0 }],
        };
        let mut initial = nfa.initial.clone();
        initial.sort_unstable();
        initial.dedup();
        subsets.number(&mut initial, budget)?;
        Ok(subsets)
    }

    /// Appends the successor of `state` on each class to `row`.
    pub(super) fn expand(
        &mut self,
        state: usize,
        row: &mut Vec<u32>,
        budget: &Budget,
    ) -> Budgeted<()> {
        self.arcs.clear();
        for &member in self.members[state].iter() {
            let arcs = &self.nfa.arcs[member as usize];
            budget.charge(1 + 3 * arcs.len())?;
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
            row.push(self.number(set, budget)?);
            set.clear();
        }
        self.targets = targets;
        Ok(())
    }

    fn number(&mut self, set: &mut Vec<u32>, budget: &Budget) -> Budgeted<u32> {
        if set.is_empty() {
            return Ok(DEAD);
        }
        if self.has_epsilon {
            self.close(set, budget)?;
        }
        budget.charge(4 + set.len() / 2)?;
        if let Some(&number) = self.numbers.get(set.as_slice()) {
            return Ok(number);
        }
        budget.charge(STATE_OVERHEAD + set.len())?;
        self.words += STATE_OVERHEAD + set.len() + self.classes.letters.len();
        if self.words > MAX_WORDS {
            return Err(Exhausted);
        }
        let (members, number) = (Rc::from(set.as_slice()), self.members.len() as u32);
        self.numbers.insert(Rc::clone(&members), number);
        self.members.push(members);
        Ok(number)
    }

    fn close(&mut self, set: &mut Vec<u32>, budget: &Budget) -> Budgeted<()> {
        set.iter().for_each(|&state| self.marked[state as usize] = true);
        let mut next = 0;
        while let Some(&state) = set.get(next) {
            next += 1;
            let arcs = &self.nfa.arcs[state as usize];
            budget.charge(4 + arcs.len())?;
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
    let (mut table, mut accepting) = (Vec::new(), Vec::new());
    while let Some(members) = subsets.members.get(accepting.len()) {
        accepting.push(members.iter().any(|&member| nfa.accepting[member as usize]));
        subsets.expand(accepting.len() - 1, &mut table, budget)?;
    }
    Ok(Dfa { classes: subsets.classes.letters, table, accepting })
}
