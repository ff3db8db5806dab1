//! The reads that one thread leads to before the next letter: its ε-closure, with paths counted.
//!
//! Two reads are *rivals* if one thread can come to both. Reads that lie on two sides of a node
//! which takes only one of its ways are not: which way is unknown here, but the engine knows.
//! In `a|a` the two reads are rivals. In `(?(1)a|a)` they are not, whatever is known of group 1.

use crate::bits::Bits;
use crate::budget::cost;
use crate::ids::{Id, IdVec};
use crate::matching::{Choice, ChoiceGraph, NodeId, Outcomes, Read};

pub(super) struct ClosureRead {
    pub(super) read: Read,
    pub(super) next: NodeId,
    /// Two or more paths lead to it.
    pub(super) doubled: bool,
}

pub(super) struct Closure<'a> {
    graph: &'a ChoiceGraph,
    /// The paths to each node, counted up to two.
    counts: IdVec<NodeId, u8>,
    /// For each visited node, its index in `visited`.
    indexes: IdVec<NodeId, u32>,
    /// Each node comes after all those that it leads to.
    visited: Vec<NodeId>,
    /// A node, and whether it is being left.
    stack: Vec<(NodeId, bool)>,
    has_one_of: bool,
    pub(super) reads: Vec<ClosureRead>,
    /// Whether every outcome that was consulted so far was certain.
    pub(super) is_exact: bool,
}

/// Where a thread goes from a node: to all of `all`, and to one of `one`.
#[derive(Default)]
struct Ways {
    all: [Option<NodeId>; 2],
    one: [Option<NodeId>; 2],
    is_uncertain: bool,
}

impl Ways {
    fn of(choice: Choice, outcomes: &[Outcomes]) -> Self {
        let none = Self::default();
        match choice {
            Choice::Fail | Choice::Accept | Choice::Read(..) => none,
            Choice::Atomic(next) | Choice::Commit(next) => Self { all: [Some(next), None], ..none },
            Choice::Unsure(next) => Self { all: [Some(next), None], is_uncertain: true, ..none },
            Choice::Either(a, b) => Self { all: [Some(a), Some(b)], is_uncertain: true, ..none },
            Choice::OneOf(a, b) => Self { one: [Some(a), Some(b)], is_uncertain: true, ..none },
            Choice::Split(first, second) => {
                let outcome = outcomes[first.index()];
                let all = [Some(first), outcome.may_backtrack().then_some(second)];
                Self { all, is_uncertain: !outcome.is_certain(), ..none }
            }
            Choice::Look { body, yes, no, turn } => {
                let outcome = outcomes[body.index()];
                Self {
                    all: [turn.is_none().then_some(body), None],
                    one: [outcome.may_succeed().then_some(yes), outcome.may_fail().then_some(no)],
                    is_uncertain: !outcome.is_certain(),
                }
            }
        }
    }
}

impl<'a> Closure<'a> {
    pub(super) fn new(graph: &'a ChoiceGraph) -> Self {
        Self {
            graph,
            counts: IdVec::filled(0, graph.nodes.len()),
            indexes: IdVec::filled(0, graph.nodes.len()),
            visited: Vec::new(),
            stack: Vec::new(),
            has_one_of: false,
            reads: Vec::new(),
            is_exact: true,
        }
    }

    /// Finds the reads that lead to a loop, and returns the steps that it took.
    pub(super) fn explore(&mut self, start: NodeId, outcomes: &[Outcomes]) -> usize {
        let ChoiceGraph { nodes, reaches_loop, .. } = self.graph;
        let matters = |&node: &NodeId| reaches_loop[node];
        self.visited.drain(..).for_each(|node| self.counts[node] = 0);
        self.has_one_of = false;
        self.stack.extend(Some(start).filter(matters).map(|start| (start, false)));
        while let Some((node, is_leaving)) = self.stack.pop() {
            let count = &mut self.counts[node];
            if is_leaving {
                self.indexes[node] = self.visited.len() as u32;
                self.visited.push(node);
            } else if *count < 2 {
                *count += 1;
                self.stack.extend((*count == 1).then_some((node, true)));
                let ways = Ways::of(nodes[node], outcomes);
                self.is_exact &= !ways.is_uncertain;
                self.has_one_of |= ways.one.iter().all(|way| way.as_ref().is_some_and(matters));
                for way in [ways.one[1], ways.one[0], ways.all[1], ways.all[0]] {
                    self.stack.extend(way.filter(matters).map(|next| (next, false)));
                }
            }
        }
        self.reads.clear();
        for &node in &self.visited {
            if let Choice::Read(read, next) = nodes[node] {
                self.reads.push(ClosureRead { read, next, doubled: self.counts[node] > 1 });
            }
        }
        cost::PUSH * self.visited.len()
    }

    /// The steps that [`Self::rivals`] takes.
    pub(super) fn cost_of_rivals(&self) -> usize {
        usize::from(self.has_one_of)
            * self.visited.len()
            * (cost::ALLOCATION + self.reads.len() / 8)
    }

    /// The rivals of each read, by their indexes in `reads`. `None` if all paths are rivals.
    pub(super) fn rivals(&self, outcomes: &[Outcomes]) -> Option<Vec<Bits>> {
        if !self.has_one_of {
            return None;
        }
        let choice = |node: NodeId| self.graph.nodes[node];
        let is_read = |node: NodeId| matches!(choice(node), Choice::Read(..));
        // Each branch is tried, and is one of up to two visited nodes.
        let branches = |node: NodeId| {
            let Ways { all, one, .. } = Ways::of(choice(node), outcomes);
            let index_of =
                |node: NodeId| (self.counts[node] > 0).then(|| self.indexes[node] as usize);
            [[all[0], None], [all[1], None], one].map(|ways| ways.map(|way| way.and_then(index_of)))
        };
        let (mut below, mut read_count) = (Vec::<Bits>::new(), 0);
        for &node in &self.visited {
            let mut reads = if is_read(node) { Bits::single(read_count) } else { Bits::default() };
            read_count += u32::from(is_read(node));
            branches(node)
                .iter()
                .flatten()
                .flatten()
                .for_each(|&way| reads.union_with(&below[way]));
            below.push(reads);
        }
        let mut rivals = vec![Bits::default(); self.visited.len()];
        for (at, &node) in self.visited.iter().enumerate().rev() {
            let branches = branches(node);
            for (index, branch) in branches.iter().enumerate() {
                for &way in branch.iter().flatten() {
                    let (earlier, rest) = rivals.split_at_mut(at);
                    earlier[way].union_with(&rest[0]);
                    let others = branches.iter().enumerate().filter(|other| other.0 != index);
                    for &other in others.flat_map(|other| other.1).flatten() {
                        earlier[way].union_with(&below[other]);
                    }
                }
            }
        }
        let of_reads = self.visited.iter().zip(rivals).filter(|(node, _)| is_read(**node));
        Some(of_reads.map(|(_, rivals)| rivals).collect())
    }
}
