//! What the text on both sides of a position decides.
//!
//! Whether a node succeeds at a position is a regular property of the text. Tests that read
//! backward are settled by a deterministic automaton over the prefix, and tests that read forward
//! by one that runs over the suffix from its end. A *context* is a state of each. Every text has
//! exactly one path of contexts, and a context gives the outcome of every node: which lookarounds
//! hold, and which second choices are never tried because the first succeeds.
//!
//! For example, take `a*b` and the loop's choice, whose first way reads an `a`. That way succeeds
//! exactly if the suffix starts with some `a` and then a `b`. Reading the text from its end, an
//! automaton knows this at each position. In `aab` it holds at the first two positions, so an
//! engine never leaves the loop there. In `aac` it holds nowhere, so every way out is tried.

use super::Numbering;
use super::choices::{Choice, ChoiceGraph, NodeId};
use super::program::{ReadKind, SetId};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted, cost};
use crate::ids::{Id, IdVec, define_id};

const MOST_OUTCOMES: usize = 8 << 20;
/// The steps that it costs to work out the outcome of one node, and to start on one letter.
const OUTCOME_COST: usize = 3;
const LETTER_COST: usize = 15;

define_id! {
    /// A state of the prefix automaton together with one of the suffix automaton.
    pub(crate) ContextId
}

/// The ways in which a run from some node might end. Bit `k` is a failure after leaving `k` atomic
/// groups, whose choices are then skipped; the top bit is success.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Outcomes(u16);

impl Outcomes {
    const FAILURE: Self = Self(1);
    const SUCCESS: Self = Self(1 << 15);
    const EITHER: Self = Self(Self::FAILURE.0 | Self::SUCCESS.0);
    const ANY: Self = Self(u16::MAX);

    /// Whether the next choice might be tried.
    pub(crate) fn may_backtrack(self) -> bool {
        self.0 & Self::FAILURE.0 != 0
    }

    pub(crate) fn may_succeed(self) -> bool {
        self.0 & Self::SUCCESS.0 != 0
    }

    pub(crate) fn may_fail(self) -> bool {
        self.0 & !Self::SUCCESS.0 != 0
    }

    pub(crate) fn is_certain(self) -> bool {
        self.0.is_power_of_two()
    }

    /// The outcomes of `choice`, given those of its inputs.
    fn of(choice: Choice, known: &[Self]) -> Self {
        let of = |node: NodeId| known[node.index()];
        let only_if = |condition, node| if condition { of(node).0 } else { 0 };
        let parts = |node| (of(node).0 & Self::SUCCESS.0, of(node).0 & !Self::SUCCESS.0);
        Self(match choice {
            Choice::Fail => Self::FAILURE.0,
            Choice::Accept => Self::SUCCESS.0,
            Choice::Read(..) | Choice::Unsure(_) => Self::ANY.0,
            Choice::Split(a, b) => of(a).0 & !Self::FAILURE.0 | only_if(of(a).may_backtrack(), b),
            Choice::Either(a, b) | Choice::OneOf(a, b) => of(a).0 | of(b).0,
            Choice::Look { body, yes, no, .. } => {
                only_if(of(body).may_succeed(), yes) | only_if(of(body).may_fail(), no)
            }
            Choice::Atomic(body) => {
                let (success, failures) = parts(body);
                success | failures >> 1 | failures & Self::FAILURE.0
            }
            Choice::Commit(next) => match parts(next) {
                // Too deep to count, so no longer known.
                (_, failures) if failures >= 1 << 14 => Self::ANY.0,
                (success, failures) => success | failures << 1,
            },
        })
    }
}

/// A move to the context of the next position.
pub(crate) struct Move {
    pub(crate) letters: Bits,
    pub(crate) to: ContextId,
}

pub(crate) struct Contexts {
    /// The outcome of each node, for each context in turn.
    outcomes: Vec<Outcomes>,
    node_count: usize,
    /// The moves from each context, in the order of their targets.
    pub(crate) moves: IdVec<ContextId, Vec<Move>>,
    /// The contexts that a text can start in.
    pub(crate) first: Vec<ContextId>,
    /// The letter and context that start a shortest way to the end of the text.
    toward_end: IdVec<ContextId, Option<(u32, ContextId)>>,
}

/// A state of either automaton: the reads toward its side that do not simply fail, with their
/// outcomes. At the edge of the text there are none, and that state has the number 0.
type Side = Vec<(NodeId, Outcomes)>;

/// A context, as the numbers of its two states.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Sides {
    prefix: usize,
    suffix: usize,
}

struct FollowedRead<'a> {
    node: NodeId,
    letters: &'a Bits,
    next: NodeId,
}

/// The reads in one direction, of the kinds up to `precision`.
fn followed_reads(
    graph: &ChoiceGraph,
    backward: bool,
    precision: ReadKind,
) -> Vec<FollowedRead<'_>> {
    let reads = NodeId::below(graph.nodes.len()).filter_map(|node| match graph.nodes[node] {
        Choice::Read(read, next) if read.backward == backward && read.kind <= precision => {
            Some(FollowedRead { node, letters: &graph.letters[read.set], next })
        }
        _ => None,
    });
    reads.collect()
}

/// The number of `side` among `states`, which it joins if it is new. Letters in a row often lead
/// to one state, so the `last` result is tried before hashing.
fn number(states: &mut Numbering<Side>, side: &Side, last: usize) -> usize {
    if states[last] == *side {
        return last;
    }
    states.get_index_of(side).unwrap_or_else(|| states.insert_full(side.clone()).0)
}

impl Contexts {
    /// One context, in which nothing is known.
    pub(crate) fn unknown(graph: &ChoiceGraph) -> Self {
        let only = ContextId(0);
        Self {
            outcomes: vec![Outcomes::ANY; graph.nodes.len()],
            node_count: graph.nodes.len(),
            moves: IdVec::from_iter([vec![Move {
                letters: graph.letters[SetId::ANY].clone(),
                to: only,
            }]]),
            first: vec![only],
            toward_end: IdVec::from_iter([None]),
        }
    }

    /// The contexts that follow the kinds of read up to `precision`. Other reads may have any
    /// outcome. Of two equally short suffixes, the one whose letters come first in `letters` is
    /// kept.
    ///
    /// The search starts from the end of the text, and finds the contexts one letter earlier.
    pub(crate) fn new(
        graph: &ChoiceGraph,
        precision: ReadKind,
        letters: &[u32],
        budget: &Budget,
    ) -> Budgeted<Self> {
        let node_count = graph.nodes.len();
        let blank = blank_outcomes(graph, precision);
        let prefixes = PrefixAutomaton::new(graph, precision, &blank, letters, budget)?;
        let ahead = followed_reads(graph, false, precision);
        let mut suffixes = Numbering::from_iter([Side::new()]);
        let mut contexts: Numbering<Sides> =
            (0..prefixes.states.len()).map(|prefix| Sides { prefix, suffix: 0 }).collect();
        let mut toward_end = IdVec::filled(None, contexts.len());
        let mut moves: IdVec<ContextId, Vec<Move>> = contexts.iter().map(|_| Vec::new()).collect();
        let (mut outcomes, mut alive, mut side) = (Vec::new(), Vec::new(), Side::new());
        let mut to = ContextId(0);
        while let Some(&Sides { prefix, suffix }) = contexts.get_index(to.index()) {
            budget.charge(cost::INSERTION + OUTCOME_COST * node_count)?;
            if outcomes.len() > MOST_OUTCOMES {
                return Err(Exhausted);
            }
            outcomes.extend_from_slice(&blank);
            let here = &mut outcomes[to.index() * node_count..];
            for &(node, outcome) in prefixes.states[prefix].iter().chain(&suffixes[suffix]) {
                here[node.index()] = outcome;
            }
            evaluate(graph, &graph.order, here);
            alive.clear();
            alive.extend(ahead.iter().filter(|read| here[read.next.index()] != Outcomes::FAILURE));
            // The state of the suffix automaton one letter earlier.
            let mut earlier = 0;
            for arrivals in prefixes.arrivals[prefix].chunk_by(|a, b| a.letter == b.letter) {
                budget.charge(
                    LETTER_COST + cost::ARC * alive.len() + cost::LOOKUP * arrivals.len(),
                )?;
                let letter = letters[arrivals[0].letter];
                side.clear();
                for read in alive.iter().filter(|read| read.letters.contains(letter)) {
                    side.push((read.node, here[read.next.index()]));
                }
                earlier = number(&mut suffixes, &side, earlier);
                for arrival in arrivals {
                    let (from, is_new) =
                        contexts.insert_full(Sides { prefix: arrival.from, suffix: earlier });
                    let from = ContextId::from_index(from);
                    if is_new {
                        moves.push(Vec::new());
                        toward_end.push(Some((letter, to)));
                    }
                    match moves[from].last_mut() {
                        Some(last) if last.to == to => last.letters.insert(letter),
                        _ => moves[from].push(Move { letters: Bits::single(letter), to }),
                    }
                }
            }
            to.0 += 1;
        }
        let first = ContextId::below(contexts.len()).filter(|id| contexts[id.index()].prefix == 0);
        Ok(Self { outcomes, node_count, moves, first: first.collect(), toward_end })
    }

    /// The outcome of each node.
    pub(crate) fn outcomes(&self, context: ContextId) -> &[Outcomes] {
        &self.outcomes[context.index() * self.node_count..][..self.node_count]
    }

    /// The letters of a shortest suffix that gives a position this context.
    pub(crate) fn suffix(&self, context: ContextId) -> impl Iterator<Item = u32> {
        std::iter::successors(self.toward_end[context], |&(_, next)| self.toward_end[next])
            .map(|(letter, _)| letter)
    }
}

/// The outcomes of the nodes without inputs, where every read that is followed fails.
fn blank_outcomes(graph: &ChoiceGraph, precision: ReadKind) -> Vec<Outcomes> {
    let has_atomic = graph.nodes.iter().any(|choice| matches!(choice, Choice::Atomic(_)));
    let unknown = if has_atomic { Outcomes::ANY } else { Outcomes::EITHER };
    let outcome = |choice: &Choice| match choice {
        Choice::Accept => Outcomes::SUCCESS,
        Choice::Read(read, _) if read.kind > precision => unknown,
        _ => Outcomes::FAILURE,
    };
    graph.nodes.iter().map(outcome).collect()
}

fn evaluate(graph: &ChoiceGraph, order: &[NodeId], outcomes: &mut [Outcomes]) {
    for &node in order {
        outcomes[node.index()] = Outcomes::of(graph.nodes[node], outcomes);
    }
}

/// A transition of the prefix automaton, seen from its target.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    /// An index in the list of letters.
    letter: usize,
    from: usize,
}

/// The deterministic automaton that settles the reads that go backward.
struct PrefixAutomaton {
    states: Numbering<Side>,
    /// The transitions into each state, in order.
    arrivals: Vec<Vec<Arrival>>,
}

impl PrefixAutomaton {
    fn new(
        graph: &ChoiceGraph,
        precision: ReadKind,
        blank: &[Outcomes],
        letters: &[u32],
        budget: &Budget,
    ) -> Budgeted<Self> {
        budget.charge(cost::VISIT * blank.len())?;
        let behind = followed_reads(graph, true, precision);
        let mut needed = vec![false; blank.len()];
        behind.iter().for_each(|read| needed[read.next.index()] = true);
        for &node in graph.order.iter().rev() {
            if needed[node.index()] {
                graph.nodes[node].inputs().for_each(|input| needed[input.index()] = true);
            }
        }
        let order: Vec<_> =
            graph.order.iter().copied().filter(|&node| needed[node.index()]).collect();
        let mut ahead = followed_reads(graph, false, ReadKind::Match);
        ahead.retain(|read| needed[read.node.index()]);

        let mut states = Numbering::from_iter([Side::new()]);
        let (mut arrivals, mut from) = (vec![Vec::new()], 0);
        let (mut here, mut side) = (blank.to_vec(), Side::new());
        while let Some(state) = states.get_index(from) {
            behind.iter().for_each(|read| here[read.node.index()] = Outcomes::FAILURE);
            state.iter().for_each(|&(node, outcome)| here[node.index()] = outcome);
            let mut to = 0;
            for (index, &letter) in letters.iter().enumerate() {
                let node_count = behind.len() + ahead.len() + order.len();
                budget.charge(cost::LOOKUP + OUTCOME_COST * node_count)?;
                // A lookahead inside a lookbehind is known as far as one letter decides it.
                for read in &ahead {
                    here[read.node.index()] = match graph.nodes[read.next] {
                        _ if !read.letters.contains(letter) => Outcomes::FAILURE,
                        Choice::Accept => Outcomes::SUCCESS,
                        _ => Outcomes::ANY,
                    };
                }
                evaluate(graph, &order, &mut here);
                side.clear();
                for read in &behind {
                    if here[read.next.index()] != Outcomes::FAILURE && read.letters.contains(letter)
                    {
                        side.push((read.node, here[read.next.index()]));
                    }
                }
                to = number(&mut states, &side, to);
                arrivals.resize(states.len(), Vec::new());
                arrivals[to].push(Arrival { letter: index, from });
            }
            from += 1;
        }
        arrivals.iter_mut().for_each(|arrivals| arrivals.sort_unstable());
        Ok(Self { states, arrivals })
    }
}
