//! The automaton whose paths are the threads that a backtracking engine tries.
//!
//! A state is a node of the choice graph in a context. It leaves out the choices that the context
//! shows are never tried, and keeps duplicate paths. The body of a lookahead is one more thread.
//! So the engine's work on a text is, within a constant, the number of paths over its prefixes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::choices::{Choice, Choices};
use super::contexts::{Contexts, Outcomes};
use super::program::NO_LOOP;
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
    /// It stands for two or more paths.
    pub(super) doubled: bool,
}

pub(super) struct State {
    node: u32,
    pub(super) context: u32,
    /// In the order of their contexts.
    pub(super) edges: Range<usize>,
    /// The last edge of a shortest path from the start.
    pub(super) arrival: Option<usize>,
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
                states.push(State { node, context, edges: 0..0, arrival });
                states.len() as u32 - 1
            })
        };
        let (mut states, mut edges) = (Vec::new(), Vec::new());
        contexts.first.iter().for_each(|&context| _ = number(&mut states, start, context, None));
        let mut closure = Closure::new(choices);
        let mut from = 0;
        while let Some(&State { node, context, .. }) = states.get(from as usize) {
            closure
                .explore(if node == EVERYWHERE { body } else { node }, contexts.outcomes(context));
            if node == EVERYWHERE {
                closure.reads.push((&choices.letters[0], EVERYWHERE, NO_LOOP, false));
            }
            let (first_edge, moves) = (edges.len(), &contexts.moves[context as usize]);
            budget
                .charge(30 + 6 * closure.visited.len() + 2 * moves.len() * closure.reads.len())?;
            for step in moves {
                for &(set, next, owner, doubled) in &closure.reads {
                    if set.intersects(&step.letters) {
                        budget.charge(30 + 4 * set.cost())?;
                        let to = number(&mut states, next, step.to, Some(edges.len()));
                        let letters = set.intersection(&step.letters);
                        edges.push(Edge { letters, from, to, context: step.to, owner, doubled });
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

/// The reads that a node leads to at one position.
struct Closure<'a> {
    choices: &'a Choices,
    /// The paths to each node, counted up to two.
    counts: Vec<u8>,
    visited: Vec<u32>,
    stack: Vec<u32>,
    /// The letters, next node and owner of each, and whether it is reached twice.
    reads: Vec<(&'a Bits, u32, u32, bool)>,
    is_exact: bool,
}

impl<'a> Closure<'a> {
    fn new(choices: &'a Choices) -> Self {
        let (visited, stack, reads) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            choices,
            counts: vec![0; choices.nodes.len()],
            visited,
            stack,
            reads,
            is_exact: true,
        }
    }

    fn explore(&mut self, start: u32, outcomes: &[Outcomes]) {
        self.visited.drain(..).for_each(|node| self.counts[node as usize] = 0);
        self.stack.push(start);
        while let Some(node) = self.stack.pop() {
            let count = &mut self.counts[node as usize];
            if *count == 2 || !self.choices.reaches_loop[node as usize] {
                continue;
            }
            *count += 1;
            if *count == 1 {
                self.visited.push(node);
            }
            match self.choices.nodes[node as usize] {
                Choice::Split(first, second) => {
                    self.is_exact &= outcomes[first as usize].is_certain();
                    self.stack.extend(outcomes[first as usize].may_backtrack().then_some(second));
                    self.stack.push(first);
                }
                Choice::Look { body, yes, no, turn } => {
                    self.is_exact &= outcomes[body as usize].is_certain();
                    self.stack.extend(outcomes[body as usize].may_succeed().then_some(yes));
                    self.stack.extend(outcomes[body as usize].may_fail().then_some(no));
                    self.stack.extend(turn.is_none().then_some(body));
                }
                choice => {
                    self.is_exact &= !matches!(choice, Choice::Either(..) | Choice::Unsure(_));
                    self.stack.extend(choice.inputs());
                }
            }
        }
        self.reads.clear();
        for &node in &self.visited {
            if let Choice::Read(read, next) = self.choices.nodes[node as usize] {
                let letters = &self.choices.letters[read.set as usize];
                self.reads.push((letters, next, read.owner, self.counts[node as usize] > 1));
            }
        }
    }
}
