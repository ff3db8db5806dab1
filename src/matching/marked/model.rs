//! Patterns as graphs that leave nothing open, side by side over one alphabet.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, cost};
use crate::expr::Alphabet;
use crate::graph::Digraph;
use crate::ids::{Id, IdVec};
use crate::matching::Numbering;
use crate::matching::call::Call;
use crate::matching::choices::{Choice, Choices, NodeId};
use crate::matching::compile::{KeptGroups, compile_keeping};
use crate::matching::error::{ModelError, Modelled};
use crate::matching::program::{Direction, Instruction, SetId};
use crate::syntax::{CharSet, Pattern};

/// Every count is written out, as no automaton can keep a counter.
const MOST_COPIES: u32 = u32::MAX - 1;

/// The start or the end of a group. Group 0 is the whole match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Boundary {
    pub(crate) group: u32,
    pub(crate) is_end: bool,
}

/// A change to the groups.
#[derive(Clone, Debug)]
pub(super) enum Write {
    Set(Boundary),
    Unset(Range<u32>),
}

impl Write {
    pub(super) fn changes(&self, boundary: Boundary) -> bool {
        match self {
            Self::Set(written) => *written == boundary,
            Self::Unset(groups) => groups.contains(&boundary.group),
        }
    }
}

/// A [`Choice`] whose outcome the text decides.
#[derive(Clone, Debug)]
pub(super) enum Step {
    Fail,
    /// The end of a lookaround's body.
    LookEnd,
    Matched,
    Read {
        set: SetId,
        backward: bool,
        next: NodeId,
    },
    Split(NodeId, NodeId),
    Look {
        body: NodeId,
        yes: NodeId,
        no: NodeId,
        turn: Option<Direction>,
    },
    Atomic(NodeId),
    Commit(NodeId),
    Write(Write, NodeId),
}

impl Step {
    fn successors(&self) -> impl Iterator<Item = NodeId> + Clone {
        let nodes = match *self {
            Self::Fail | Self::LookEnd | Self::Matched => [None; 3],
            Self::Read { next, .. } | Self::Atomic(next) | Self::Commit(next) => {
                [Some(next), None, None]
            }
            Self::Write(_, next) => [Some(next), None, None],
            Self::Split(first, second) => [Some(first), Some(second), None],
            Self::Look { body, yes, no, .. } => [body, yes, no].map(Some),
        };
        nodes.into_iter().flatten()
    }
}

/// One call of one pattern, with no choice that may go either way.
pub(crate) struct ExactGraph {
    choices: Choices,
    writes: FxHashMap<NodeId, Write>,
}

impl ExactGraph {
    /// A graph that says which spans match, and nothing of groups.
    pub(crate) fn new(pattern: &Pattern, call: Call, budget: &Budget) -> Result<Self, ModelError> {
        Self::keeping(KeptGroups::Referenced, pattern, call, budget)
    }

    pub(super) fn keeping(
        kept: KeptGroups,
        pattern: &Pattern,
        call: Call,
        budget: &Budget,
    ) -> Modelled<Self> {
        let program = compile_keeping(kept, pattern, call, MOST_COPIES, budget)?;
        if program.has_counters() {
            return Err(ModelError::Exhausted);
        }
        if program.has_calls() {
            return Err(ModelError::Unmodelled);
        }
        let choices = Choices::new(pattern, &program, kept == KeptGroups::All, budget)?;
        let is_open = |choice: &Choice| {
            matches!(choice, Choice::Either(..) | Choice::OneOf(..) | Choice::Unsure(_))
        };
        if choices.nodes.iter().any(is_open) {
            return Err(ModelError::Unmodelled);
        }
        // Where every group is kept, a capture has its group's number.
        let write = |&(node, instruction)| match &program.instructions[instruction] {
            Instruction::Open(capture, _) => {
                Some((node, Write::Set(Boundary { group: capture.0, is_end: false })))
            }
            Instruction::Close(capture, _) => {
                Some((node, Write::Set(Boundary { group: capture.0, is_end: true })))
            }
            Instruction::Unset(all, _) => Some((node, Write::Unset(all.start.0..all.end.0))),
            _ => None,
        };
        Ok(Self { writes: choices.writes.iter().filter_map(write).collect(), choices })
    }
}

/// The graphs of some patterns as one.
pub(crate) struct Model {
    pub(super) steps: IdVec<NodeId, Step>,
    /// Where each pattern starts.
    pub(super) starts: Vec<NodeId>,
    pub(crate) alphabet: Alphabet,
    pub(super) letters: IdVec<SetId, Bits>,
}

impl Model {
    pub(crate) fn of(graphs: &[&ExactGraph], budget: &Budget) -> Budgeted<Self> {
        let (mut steps, mut starts) = (IdVec::default(), Vec::new());
        let mut sets = Numbering::<&CharSet>::default();
        for ExactGraph { choices, writes } in graphs {
            let ranges: usize = choices.sets.iter().map(|set| set.ranges().len()).sum();
            budget.charge(cost::SETUP + cost::PUSH * choices.nodes.len() + ranges)?;
            let set_ids: IdVec<SetId, SetId> =
                choices.sets.iter().map(|set| SetId::from_index(sets.insert_full(set).0)).collect();
            let first = steps.len();
            let moved = |node: NodeId| NodeId::from_index(first + node.index());
            starts.push(moved(choices.start));
            for (node, choice) in choices.nodes.entries() {
                steps.push(match *choice {
                    Choice::Accept if node == choices.matched => Step::Matched,
                    Choice::Accept => Step::LookEnd,
                    Choice::Read(read, next) => Step::Read {
                        set: set_ids[read.set],
                        backward: read.backward,
                        next: moved(next),
                    },
                    Choice::Split(next, other) => match writes.get(&node) {
                        Some(write) => Step::Write(write.clone(), moved(next)),
                        None => Step::Split(moved(next), moved(other)),
                    },
                    Choice::Look { body, yes, no, turn } => {
                        Step::Look { body: moved(body), yes: moved(yes), no: moved(no), turn }
                    }
                    Choice::Atomic(next) => Step::Atomic(moved(next)),
                    Choice::Commit(next) => Step::Commit(moved(next)),
                    // An exact graph has only the first of these.
                    Choice::Fail | Choice::Either(..) | Choice::OneOf(..) | Choice::Unsure(_) => {
                        Step::Fail
                    }
                });
            }
        }
        let sets: Vec<CharSet> = sets.into_iter().cloned().collect();
        let (alphabet, letters) = Alphabet::of(&sets, budget)?;
        Ok(Self { steps, starts, alphabet, letters: letters.into_iter().collect() })
    }

    /// For each node, whether a run from it can change `boundary`.
    pub(super) fn reaches_write(
        &self,
        boundary: Boundary,
        budget: &Budget,
    ) -> Budgeted<IdVec<NodeId, bool>> {
        budget.charge(cost::LOOKUP * self.steps.len())?;
        let arcs = self
            .steps
            .entries()
            .flat_map(|(from, step)| step.successors().map(move |to| (from.0, to.0)));
        let graph = Digraph::from_arcs(self.steps.len(), arcs);
        let mut pending: Vec<NodeId> = NodeId::below(self.steps.len())
            .filter(|&node| matches!(&self.steps[node], Step::Write(write, _) if write.changes(boundary)))
            .collect();
        let mut reaches = IdVec::filled(false, self.steps.len());
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut reaches[node], true) {
                pending.extend(graph.predecessors(node.0).iter().map(|&before| NodeId(before)));
            }
        }
        Ok(reaches)
    }
}
