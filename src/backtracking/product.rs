//! The product of the choice graph and its contexts: an automaton whose paths are the threads that
//! a backtracking engine tries.
//!
//! A state is a node of the choice graph in a context. It leaves out the choices that the context
//! shows are never tried, and keeps duplicate paths. The body of a lookahead is one more thread.
//! Every text has exactly one path of contexts, so the engine's work on a text is, within a
//! constant, the number of paths over its prefixes.
//!
//! For example, in `(?:a|a)*` the first branch succeeds in every context, as nothing after it can
//! fail. The second gets no edge, and the product is unambiguous. In `(?:a|a)*b` there is a context
//! in which no `b` is coming, and there both branches get one.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::closure::{Closure, ClosureRead};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, cost};
use crate::ids::{Id, IdVec, define_id};
use crate::matching::{ChoiceGraph, ContextId, Contexts, LoopId, NodeId, Read, ReadKind, SetId};

define_id! {
    /// A state of the product automaton.
    pub(super) StateId
}

pub(super) struct Edge {
    pub(super) letters: Bits,
    pub(super) from: StateId,
    pub(super) to: StateId,
    /// The context of `to`.
    pub(super) context: ContextId,
    /// The innermost loop around the read.
    pub(super) in_loop: LoopId,
    /// See [`Read::offset`].
    pub(super) offset: Option<u32>,
    /// The match cannot fail after it, so the engine takes it on one path at most.
    pub(super) wins: bool,
    /// The index of its read among those of `from`.
    read_index: u32,
    /// It stands for two or more paths.
    doubled: bool,
}

pub(super) struct State {
    /// `None` in the state that reads any text and starts a thread at each position.
    node: Option<NodeId>,
    pub(super) context: ContextId,
    /// In the order of their contexts.
    edges: Range<usize>,
    rivals: Option<Vec<Bits>>,
    /// The last edge of a shortest path from the start.
    arrival: Option<usize>,
}

pub(super) struct ProductAutomaton {
    /// Nearest to the start first.
    pub(super) states: IdVec<StateId, State>,
    pub(super) edges: Vec<Edge>,
    /// Whether every path is really tried on some text.
    pub(super) is_exact: bool,
}

impl ProductAutomaton {
    /// The threads of the pattern itself.
    pub(super) fn from_start(
        graph: &ChoiceGraph,
        contexts: &Contexts,
        budget: &Budget,
    ) -> Budgeted<Self> {
        Self::build(graph, contexts, Some(graph.start), graph.start, budget)
    }

    /// The threads of a lookaround's `body`, if it is tried at every position.
    pub(super) fn from_everywhere(
        graph: &ChoiceGraph,
        contexts: &Contexts,
        body: NodeId,
        budget: &Budget,
    ) -> Budgeted<Self> {
        Self::build(graph, contexts, None, body, budget)
    }

    fn build(
        graph: &ChoiceGraph,
        contexts: &Contexts,
        start: Option<NodeId>,
        body: NodeId,
        budget: &Budget,
    ) -> Budgeted<Self> {
        budget.charge(graph.nodes.len() + cost::LOOKUP * contexts.first.len())?;
        let mut numbers = FxHashMap::default();
        let mut number = |states: &mut IdVec<StateId, State>, node, context, arrival| {
            *numbers.entry((node, context)).or_insert_with(|| {
                states.push(State { node, context, edges: 0..0, rivals: None, arrival })
            })
        };
        let (mut states, mut edges) = (IdVec::default(), Vec::new());
        contexts.first.iter().for_each(|&context| _ = number(&mut states, start, context, None));
        let mut closure = Closure::new(graph);
        let mut from = StateId(0);
        while let Some(&State { node, context, .. }) = states.get(from) {
            let outcomes = contexts.outcomes(context);
            let steps = closure.explore(node.unwrap_or(body), outcomes);
            let (first_edge, moves) = (edges.len(), &contexts.moves[context]);
            budget.charge(cost::ALLOCATION + steps + closure.cost_of_rivals())?;
            budget.charge(cost::ARC * moves.len() * closure.reads.len())?;
            let restart = if node.is_some() {
                states[from].rivals = closure.rivals(outcomes);
                None
            } else {
                // One more read takes any letter, and leads back to this state's node.
                let (set, kind, in_loop) = (SetId::ANY, ReadKind::LongLook, LoopId::NONE);
                let read = Read { set, backward: false, kind, in_loop, offset: None };
                closure.reads.push(ClosureRead { read, next: body, doubled: false });
                Some(closure.reads.len() - 1)
            };
            for step in moves {
                for (read_index, &ClosureRead { read, next, doubled }) in
                    closure.reads.iter().enumerate()
                {
                    let set = &graph.letters[read.set];
                    if set.intersects(&step.letters) {
                        budget.charge(cost::ALLOCATION + cost::VISIT * set.cost())?;
                        let target = (restart != Some(read_index)).then_some(next);
                        edges.push(Edge {
                            letters: set.intersection(&step.letters),
                            from,
                            to: number(&mut states, target, step.to, Some(edges.len())),
                            context: step.to,
                            in_loop: read.in_loop,
                            offset: read.offset,
                            wins: read.kind == ReadKind::Match
                                && !contexts.outcomes(step.to)[next.index()].may_fail(),
                            read_index: read_index as u32,
                            doubled,
                        });
                    }
                }
            }
            states[from].edges = first_edge..edges.len();
            from.0 += 1;
        }
        Ok(Self { states, edges, is_exact: closure.is_exact })
    }

    pub(super) fn edges_from(&self, state: StateId) -> &[Edge] {
        &self.edges[self.states[state].edges.clone()]
    }

    /// Whether one thread can become two along these edges, which read one letter from one state.
    pub(super) fn can_diverge(&self, a: &Edge, b: &Edge) -> bool {
        match &self.states[a.from].rivals {
            Some(rivals) => rivals[a.read_index as usize].contains(b.read_index),
            None => a.read_index != b.read_index || a.doubled,
        }
    }

    /// The letters along a shortest path to `state`.
    pub(super) fn prefix(&self, state: StateId) -> Vec<Bits> {
        let arrival = |state: StateId| self.states[state].arrival.map(|edge| &self.edges[edge]);
        let edges = std::iter::successors(arrival(state), |edge| arrival(edge.from));
        let mut prefix: Vec<_> = edges.map(|edge| edge.letters.clone()).collect();
        prefix.reverse();
        prefix
    }
}
