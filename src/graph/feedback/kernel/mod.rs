//! A digraph that shrinks as vertices are decided, and the way back from its feedback sets.
//!
//! A vertex that is taken is deleted. One that is kept is deleted too, after its predecessors are
//! joined to its successors, so that every cycle through it is still there. The rules in `rules.rs`
//! decide a vertex only if some smallest set agrees. So a smallest set of the whole has `offset`
//! more vertices than one of what is left, and [`Kernel::lift`] turns the second into the first.
//!
//! Two opposite arcs are held as an edge: one of its ends is in every feedback set, so no cycle
//! through it matters.
//!
//! # Example
//!
//! The cycles 0 → 1 → 0 and 1 → 2 → 3 → 1 share vertex 1. That is the only neighbour of 0, and
//! breaks every cycle that 0 would, so 0 is kept and 1 is taken. No cycle is left, and the set is
//! {1}.

mod rules;

use std::collections::VecDeque;

use crate::budget::cost::VISIT;
use crate::graph_core::Digraph;

/// The lists of a vertex: the tails and heads of its one-way arcs, and the ends of its edges.
const IN: usize = 0;
const OUT: usize = 1;
const EDGES: usize = 2;

/// A rule may add this many links more than it removes.
const GROWTH: usize = 16;

/// Building the lists, for each vertex and arc.
const BUILDING: usize = 15;
/// Adding a vertex to a sorted list or taking one out, beside shifting the rest.
const LIST_EDIT: usize = 10;
/// How many entries of a list are shifted in a step.
const SHIFTED_PER_STEP: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Open,
    Taken,
    Kept,
    /// It is one of a pair, of which exactly one is taken.
    Paired(u32),
}

/// `inner` is taken unless all of `clique` is, and otherwise `outer`.
struct Funnel {
    inner: u32,
    outer: u32,
    clique: Vec<u32>,
}

pub(super) struct Kernel {
    /// Each list is ascending.
    lists: Vec<[Vec<u32>; 3]>,
    pub(super) fates: Vec<Fate>,
    funnels: Vec<Funnel>,
    /// How many more vertices a set has after lifting.
    pub(super) offset: u32,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// Scratch counts, 0 between uses.
    marks: Vec<u8>,
    steps: usize,
}

fn has(list: &[u32], vertex: u32) -> bool {
    list.binary_search(&vertex).is_ok()
}

impl Kernel {
    /// Takes the vertices that have loops.
    pub(super) fn new(graph: &Digraph) -> Self {
        let fate = |vertex| if graph.has_arc(vertex, vertex) { Fate::Taken } else { Fate::Open };
        let fates: Vec<Fate> = graph.vertices().map(fate).collect();
        let is_open = |vertex: u32| fates[vertex as usize] == Fate::Open;
        let lists = |vertex| {
            let (tails, heads) = (graph.predecessors(vertex), graph.successors(vertex));
            let select = |list: &[u32], other: &[u32], is_shared: bool| {
                let is_wanted =
                    |&v: &u32| is_open(vertex) && is_open(v) && has(other, v) == is_shared;
                list.iter().copied().filter(is_wanted).collect()
            };
            [select(tails, heads, false), select(heads, tails, false), select(heads, tails, true)]
        };
        Self {
            lists: graph.vertices().map(lists).collect(),
            offset: graph.vertices().filter(|&vertex| !is_open(vertex)).count() as u32,
            funnels: Vec::new(),
            queue: graph.vertices().collect(),
            is_queued: vec![true; fates.len()],
            marks: vec![0; fates.len()],
            steps: BUILDING * graph.size(),
            fates,
        }
    }

    /// What is left. A vertex that is no longer open has no arcs.
    pub(super) fn graph(&self) -> Digraph {
        let arcs = (0..).zip(&self.lists).flat_map(|(from, lists)| {
            lists[OUT].iter().chain(&lists[EDGES]).map(move |&to| (from, to))
        });
        Digraph::from_arcs(self.lists.len(), arcs)
    }

    /// Turns a feedback set of what is left into one of the whole.
    pub(super) fn lift(&self, set: &[u32]) -> Vec<u32> {
        let mut is_taken: Vec<bool> = self.fates.iter().map(|&fate| fate == Fate::Taken).collect();
        set.iter().for_each(|&vertex| is_taken[vertex as usize] = true);
        for Funnel { inner, outer, clique } in self.funnels.iter().rev() {
            let is_covered = clique.iter().all(|&vertex| is_taken[vertex as usize]);
            is_taken[*if is_covered { outer } else { inner } as usize] = true;
        }
        (0..).zip(is_taken).filter_map(|(vertex, is_taken)| is_taken.then_some(vertex)).collect()
    }

    /// Puts `vertex` in the set.
    pub(super) fn take(&mut self, vertex: u32) {
        if self.fates[vertex as usize] == Fate::Open {
            self.remove(vertex, Fate::Taken);
            self.offset += 1;
        }
    }

    /// Leaves `vertex` out of the set, and joins its predecessors to its successors. Returns false
    /// if it is taken already.
    pub(super) fn keep(&mut self, vertex: u32) -> bool {
        if self.fates[vertex as usize] != Fate::Open {
            return self.fates[vertex as usize] == Fate::Kept;
        }
        self.lists[vertex as usize][EDGES].clone().into_iter().for_each(|other| self.take(other));
        let [tails, heads, _] = self.remove(vertex, Fate::Kept);
        tails.iter().for_each(|&tail| heads.iter().for_each(|&head| self.add_arc(tail, head)));
        true
    }

    fn edges(&self, vertex: u32) -> &[u32] {
        &self.lists[vertex as usize][EDGES]
    }

    /// Whether keeping `vertex` adds few arcs.
    pub(super) fn is_cheap_to_keep(&self, vertex: u32) -> bool {
        let [tails, heads, _] = self.lists[vertex as usize].each_ref().map(Vec::len);
        tails.saturating_mul(heads) <= tails + heads + GROWTH
    }

    fn wake(&mut self, vertex: u32) {
        if !std::mem::replace(&mut self.is_queued[vertex as usize], true) {
            self.queue.push_back(vertex);
        }
    }

    fn remove(&mut self, vertex: u32, fate: Fate) -> [Vec<u32>; 3] {
        self.fates[vertex as usize] = fate;
        let lists = std::mem::take(&mut self.lists[vertex as usize]);
        for (list, opposite) in lists.iter().zip([OUT, IN, EDGES]) {
            list.iter().for_each(|&other| _ = self.unlink(other, opposite, vertex));
        }
        lists
    }

    fn add_arc(&mut self, from: u32, to: u32) {
        if has(self.edges(from), to) {
            self.steps += VISIT;
        } else if self.unlink(from, IN, to) {
            self.unlink(to, OUT, from);
            self.link(from, EDGES, to);
            self.link(to, EDGES, from);
        } else {
            self.link(from, OUT, to);
            self.link(to, IN, from);
        }
    }

    fn link(&mut self, vertex: u32, side: usize, other: u32) {
        let list = &mut self.lists[vertex as usize][side];
        self.steps += LIST_EDIT + list.len() / SHIFTED_PER_STEP;
        if let Err(place) = list.binary_search(&other) {
            list.insert(place, other);
            self.wake(vertex);
        }
    }

    /// Returns whether `other` was there.
    fn unlink(&mut self, vertex: u32, side: usize, other: u32) -> bool {
        let list = &mut self.lists[vertex as usize][side];
        self.steps += LIST_EDIT + list.len() / SHIFTED_PER_STEP;
        let Ok(place) = list.binary_search(&other) else { return false };
        list.remove(place);
        self.wake(vertex);
        true
    }
}
