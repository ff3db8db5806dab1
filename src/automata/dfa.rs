//! Deterministic automata as dense tables over classes of letters.

use super::Nfa;
use crate::bits::Bits;
use crate::graph::Digraph;

/// The target of a missing transition.
pub(crate) const DEAD: u32 = u32::MAX;

/// State 0 is the start. The empty language has no states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dfa {
    pub(crate) classes: Vec<Bits>,
    pub(super) table: Vec<u32>,
    pub(crate) accepting: Vec<bool>,
}

impl Dfa {
    pub(crate) fn state_count(&self) -> usize {
        self.accepting.len()
    }

    /// The steps that one pass over the table costs.
    pub(crate) fn cost(&self) -> usize {
        self.table.len() + self.accepting.len()
    }

    /// The target of `state` on each class.
    pub(crate) fn row(&self, state: u32) -> &[u32] {
        &self.table[state as usize * self.classes.len()..][..self.classes.len()]
    }

    /// The source, class and target of every transition.
    pub(crate) fn transitions(&self) -> impl Iterator<Item = (u32, usize, u32)> + '_ {
        (0..self.state_count() as u32).flat_map(move |source| {
            let live = self.row(source).iter().enumerate().filter(|(_, target)| **target != DEAD);
            live.map(move |(class, &target)| (source, class, target))
        })
    }

    pub(crate) fn digraph(&self) -> Digraph {
        let arcs = self.transitions().map(|(source, _, target)| (source, target));
        Digraph::from_arcs(self.state_count(), arcs)
    }

    /// The same automaton, with one arc for each pair of joined states.
    pub(crate) fn to_nfa(&self) -> Nfa {
        let mut nfa = Nfa::with_states(self.state_count());
        nfa.accepting.clone_from(&self.accepting);
        nfa.initial.extend((self.state_count() > 0).then_some(0));
        let mut arcs = Vec::new();
        for source in 0..self.state_count() as u32 {
            arcs.clear();
            arcs.extend(self.row(source).iter().zip(&self.classes).filter(|arc| *arc.0 != DEAD));
            arcs.sort_unstable_by_key(|arc| arc.0);
            for parallel in arcs.chunk_by(|a, b| a.0 == b.0) {
                let mut letters = Bits::default();
                parallel.iter().for_each(|arc| letters.union_with(arc.1));
                nfa.add_arc(source, Some(&letters), *parallel[0].0);
            }
        }
        nfa
    }
}
