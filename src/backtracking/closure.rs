//! The reads that one thread leads to before the next letter.
//!
//! Two reads are *rivals* if one thread can come to both. Reads that lie on two sides of a node
//! which takes only one of its ways are not: which way is unknown here, but the engine knows.

use super::choices::{Choice, Choices};
use super::contexts::Outcomes;
use super::program::Read;
use crate::bits::Bits;

pub(super) struct Reached {
    pub(super) read: Read,
    pub(super) next: u32,
    /// Two or more paths lead to it.
    pub(super) doubled: bool,
}

pub(super) struct Closure<'a> {
    choices: &'a Choices,
    /// The paths to each node, counted up to two.
    counts: Vec<u8>,
    /// For each visited node, its place in `visited`.
    places: Vec<u32>,
    /// Each node comes after all those that it leads to.
    visited: Vec<u32>,
    /// A node, and whether it is being left.
    stack: Vec<(u32, bool)>,
    has_one_of: bool,
    pub(super) reads: Vec<Reached>,
    /// Whether every outcome that was consulted so far was certain.
    pub(super) is_exact: bool,
}

/// Where a thread goes from a node: to all of `all`, and to one of `one`.
#[derive(Default)]
struct Ways {
    all: [Option<u32>; 2],
    one: [Option<u32>; 2],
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
                let outcome = outcomes[first as usize];
                let all = [Some(first), outcome.may_backtrack().then_some(second)];
                Self { all, is_uncertain: !outcome.is_certain(), ..none }
            }
            Choice::Look { body, yes, no, turn } => {
                let outcome = outcomes[body as usize];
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
    pub(super) fn new(choices: &'a Choices) -> Self {
        Self {
            choices,
            counts: vec![0; choices.nodes.len()],
            places: vec![0; choices.nodes.len()],
            visited: Vec::new(),
            stack: Vec::new(),
            has_one_of: false,
            reads: Vec::new(),
            is_exact: true,
        }
    }

    /// Finds the reads that lead to a loop, and returns the steps that it took.
    pub(super) fn explore(&mut self, start: u32, outcomes: &[Outcomes]) -> usize {
        let Choices { nodes, reaches_loop, .. } = self.choices;
        let matters = |&node: &u32| reaches_loop[node as usize];
        self.visited.drain(..).for_each(|node| self.counts[node as usize] = 0);
        self.has_one_of = false;
        self.stack.extend(Some(start).filter(matters).map(|start| (start, false)));
        while let Some((node, is_leaving)) = self.stack.pop() {
            let count = &mut self.counts[node as usize];
            if is_leaving {
                self.places[node as usize] = self.visited.len() as u32;
                self.visited.push(node);
            } else if *count < 2 {
                *count += 1;
                self.stack.extend((*count == 1).then_some((node, true)));
                let ways = Ways::of(nodes[node as usize], outcomes);
                self.is_exact &= !ways.is_uncertain;
                self.has_one_of |= ways.one.iter().all(|way| way.as_ref().is_some_and(matters));
                for way in [ways.one[1], ways.one[0], ways.all[1], ways.all[0]] {
                    self.stack.extend(way.filter(matters).map(|next| (next, false)));
                }
            }
        }
        self.reads.clear();
        for &node in &self.visited {
            if let Choice::Read(read, next) = nodes[node as usize] {
                self.reads.push(Reached { read, next, doubled: self.counts[node as usize] > 1 });
            }
        }
        8 * self.visited.len()
    }

    /// The steps that [`Self::rivals`] takes.
    pub(super) fn cost_of_rivals(&self) -> usize {
        usize::from(self.has_one_of) * self.visited.len() * (30 + self.reads.len() / 8)
    }

    /// The rivals of each read, by their places in `reads`. `None` if all paths are rivals.
    pub(super) fn rivals(&self, outcomes: &[Outcomes]) -> Option<Vec<Bits>> {
        if !self.has_one_of {
            return None;
        }
        let choice = |node: u32| self.choices.nodes[node as usize];
        let is_read = |node: u32| matches!(choice(node), Choice::Read(..));
        // Each branch is tried, and is one of up to two places.
        let branches = |node: u32| {
            let Ways { all, one, .. } = Ways::of(choice(node), outcomes);
            let place = |node: u32| {
                (self.counts[node as usize] > 0).then(|| self.places[node as usize] as usize)
            };
            [[all[0], None], [all[1], None], one].map(|ways| ways.map(|way| way.and_then(place)))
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
        for (place, &node) in self.visited.iter().enumerate().rev() {
            let branches = branches(node);
            for (index, branch) in branches.iter().enumerate() {
                for &way in branch.iter().flatten() {
                    let (earlier, rest) = rivals.split_at_mut(place);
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
