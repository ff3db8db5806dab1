//! The automaton whose paths are the threads that a backtracking engine tries.
//!
//! A state is a node of the choice graph in a context. It leaves out the choices that the context
//! shows are never tried, and keeps duplicate paths. The body of a lookahead is one more thread.
//! So the engine's work on a text is, within a constant, the number of paths over its prefixes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::choices::Choices;
use super::closure::{Closure, Reached};
use super::contexts::Contexts;
use super::program::{NO_LOOP, Reach, Read};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted};

/// The node of the state that reads any text and starts a thread at each position.
const EVERYWHERE: u32 = u32::MAX;

pub(super) struct Edge {
    pub(super) letters: Bits,
    pub(super) from: u32,
    pub(super) to: u32,
    /// The context of `to`.
    pub(super) context: u32,
    /// The innermost loop around the read.
    pub(super) owner: u32,
    /// The match cannot fail after it, so the engine takes it on one path at most.
    pub(super) wins: bool,
    /// The place of its read among those of `from`.
    place: u32,
    /// It stands for two or more paths.
    doubled: bool,
}

pub(super) struct State {
    node: u32,
    pub(super) context: u32,
    /// In the order of their contexts.
    edges: Range<usize>,
    rivals: Option<Vec<Bits>>,
    /// The last edge of a shortest path from the start.
    arrival: Option<usize>,
}

pub(super) struct Paths {
    /// Nearest to the start first.
    pub(super) states: Vec<State>,
    pub(super) edges: Vec<Edge>,
    /// Whether every path is really tried on some text.
    pub(super) is_exact: bool,
}

impl Paths {
    /// The threads of the pattern itself.
    pub(super) fn from_start(
        choices: &Choices,
        contexts: &Contexts,
        budget: &Budget,
    ) -> Budgeted<Self> {
        Self::build(choices, contexts, choices.start, choices.start, budget)
    }

    /// The threads of a lookaround's `body`, if it is tried at every position.
    pub(super) fn from_everywhere(
        choices: &Choices,
        contexts: &Contexts,
        body: u32,
        budget: &Budget,
    ) -> Budgeted<Self> {
        Self::build(choices, contexts, EVERYWHERE, body, budget)
    }

    fn build(
        choices: &Choices,
        contexts: &Contexts,
        start: u32,
        body: u32,
        budget: &Budget,
    ) -> Budgeted<Self> {
        budget.charge(choices.nodes.len() + 20 * contexts.first.len())?;
        let mut numbers = FxHashMap::default();
        let mut number = |states: &mut Vec<State>, node, context, arrival| {
            *numbers.entry((node, context)).or_insert_with(|| {
                states.push(State { node, context, edges: 0..0, rivals: None, arrival });
                states.len() as u32 - 1
            })
        };
        let (mut states, mut edges) = (Vec::new(), Vec::new());
        contexts.first.iter().for_each(|&context| _ = number(&mut states, start, context, None));
        let mut closure = Closure::new(choices);
        let mut from = 0;
        while let Some(&State { node, context, .. }) = states.get(from as usize) {
            let outcomes = contexts.outcomes(context);
            let steps = closure.explore(if node == EVERYWHERE { body } else { node }, outcomes);
            let (first_edge, moves) = (edges.len(), &contexts.moves[context as usize]);
            budget.charge(30 + steps + closure.cost_of_rivals())?;
            budget.charge(2 * moves.len() * closure.reads.len())?;
            if node == EVERYWHERE {
                let read = Read { set: 0, backward: false, reach: Reach::Far, owner: NO_LOOP };
                closure.reads.push(Reached { read, next: EVERYWHERE, doubled: false });
            } else {
                states[from as usize].rivals = closure.rivals(outcomes);
            }
            for step in moves {
                for (place, &Reached { read, next, doubled }) in (0..).zip(&closure.reads) {
                    let set = &choices.letters[read.set as usize];
                    if set.intersects(&step.letters) {
                        budget.charge(30 + 4 * set.cost())?;
                        edges.push(Edge {
                            letters: set.intersection(&step.letters),
                            from,
                            to: number(&mut states, next, step.to, Some(edges.len())),
                            context: step.to,
                            owner: read.owner,
                            wins: read.reach == Reach::Whole
                                && !contexts.outcomes(step.to)[next as usize].may_fail(),
                            place,
                            doubled,
                        });
                    }
                }
            }
            states[from as usize].edges = first_edge..edges.len();
            from += 1;
        }
        Ok(Self { states, edges, is_exact: closure.is_exact })
    }

    pub(super) fn edges_from(&self, state: u32) -> &[Edge] {
        &self.edges[self.states[state as usize].edges.clone()]
    }

    /// Whether one thread can become two along these edges, which read one letter from one state.
    pub(super) fn can_part(&self, a: &Edge, b: &Edge) -> bool {
        match &self.states[a.from as usize].rivals {
            Some(rivals) => rivals[a.place as usize].contains(b.place),
            None => a.place != b.place || a.doubled,
        }
    }

    /// The letters along a shortest path to `state`.
    pub(super) fn prefix(&self, state: u32) -> Vec<Bits> {
        let arrival =
            |state: u32| self.states[state as usize].arrival.map(|edge| &self.edges[edge]);
        let edges = std::iter::successors(arrival(state), |edge| arrival(edge.from));
        let mut prefix: Vec<_> = edges.map(|edge| edge.letters.clone()).collect();
        prefix.reverse();
        prefix
    }
}
