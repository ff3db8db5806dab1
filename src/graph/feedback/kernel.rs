//! Reductions, which shrink a digraph and keep a way back from its feedback sets.
//!
//! Two opposite arcs are held as an edge: one of its ends is in every feedback set, so no cycle
//! through it matters. The rules for arcs are those of Levy and Low (1988) and Lin and Jou (2000).
//! Those for edges come from vertex cover (Xiao and Nagamochi 2013).

use std::collections::VecDeque;

use crate::budget::{Budget, Budgeted};
use crate::graph::Digraph;

/// The lists of a vertex: the tails and heads of its one-way arcs, and the ends of its edges.
const IN: usize = 0;
const OUT: usize = 1;
const EDGES: usize = 2;

/// A rule may add this many links more than it removes.
const GROWTH: usize = 16;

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
    pub(super) fn new(graph: &Digraph) -> Self {
        let lists = |vertex| {
            let (tails, heads) = (graph.predecessors(vertex), graph.successors(vertex));
            let select = |list: &[u32], other: &[u32], is_shared: bool| {
                list.iter()
                    .copied()
                    .filter(|&v| v != vertex && has(other, v) == is_shared)
                    .collect()
            };
            [select(tails, heads, false), select(heads, tails, false), select(heads, tails, true)]
        };
        let count = graph.vertex_count();
        let mut kernel = Self {
            lists: graph.vertices().map(lists).collect(),
            fates: vec![Fate::Open; count],
            funnels: Vec::new(),
            offset: 0,
            queue: graph.vertices().collect(),
            is_queued: vec![true; count],
            marks: vec![0; count],
            steps: 15 * graph.size(),
        };
        graph.vertices().filter(|&v| graph.has_arc(v, v)).for_each(|v| kernel.take(v));
        kernel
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

    /// Applies the rules until none fits. The kernel is sound even if this fails.
    pub(super) fn reduce(&mut self, budget: &Budget) -> Budgeted<()> {
        loop {
            let before = self.offset;
            while let Some(vertex) = self.queue.pop_front() {
                self.is_queued[vertex as usize] = false;
                budget.charge(std::mem::take(&mut self.steps) + 10)?;
                if self.fates[vertex as usize] == Fate::Open {
                    self.reduce_at(vertex);
                }
            }
            self.drop_acyclic_arcs();
            budget.charge(std::mem::take(&mut self.steps))?;
            if self.queue.is_empty() && self.offset == before {
                return Ok(());
            }
            // Some rules look further than the neighbours, which are all that a change wakes.
            (0..self.lists.len() as u32).for_each(|vertex| self.wake(vertex));
        }
    }

    fn reduce_at(&mut self, vertex: u32) {
        let [tails, heads, _] = self.lists[vertex as usize].each_ref().map(Vec::len);
        let is_cheap = tails.saturating_mul(heads) <= tails + heads + GROWTH;
        // If the predecessors are a clique, at most one is kept, and it can stand in for `vertex`.
        if is_cheap && (self.is_clique(vertex, IN) || self.is_clique(vertex, OUT)) {
            self.keep(vertex);
        } else if self.is_unconfined(vertex) {
            self.take(vertex);
        } else if self.is_plain(vertex) {
            self.fold_funnel(vertex);
        } else {
            self.drop_dominated_arcs(vertex);
        }
    }

    fn edges(&self, vertex: u32) -> &[u32] {
        &self.lists[vertex as usize][EDGES]
    }

    /// Whether `vertex` has edges only.
    fn is_plain(&self, vertex: u32) -> bool {
        let [tails, heads, _] = &self.lists[vertex as usize];
        tails.is_empty() && heads.is_empty()
    }

    /// Whether edges join all the neighbours of `vertex` on one side.
    fn is_clique(&mut self, vertex: u32, side: usize) -> bool {
        let lists = &self.lists[vertex as usize];
        let members = lists[side].iter().chain(&lists[EDGES]);
        members.clone().enumerate().all(|(index, &first)| {
            members.clone().skip(index + 1).all(|&second| {
                self.steps += 4;
                has(&self.lists[first as usize][EDGES], second)
            })
        })
    }

    /// Whether some smallest set has `vertex`. Suppose that none has, and grow a set of vertices
    /// that all keep. A neighbour of just one of them could swap with it, unless another of
    /// its neighbours is kept: if only one could be, that one joins, and if none, we are done.
    fn is_unconfined(&mut self, vertex: u32) -> bool {
        const KEPT: u8 = 3;
        let (mut border, mut kept) = (Vec::new(), Vec::new());
        let mut next = Some(vertex);
        let mut is_refuted = false;
        while let Some(joining) = next.take().filter(|_| !is_refuted && kept.len() < 8) {
            kept.push(joining);
            self.marks[joining as usize] = KEPT;
            for &other in &self.lists[joining as usize][EDGES] {
                border.extend((self.marks[other as usize] == 0).then_some(other));
                self.marks[other as usize] = (self.marks[other as usize] + 1).min(2);
            }
            self.steps += 10 + border.len();
            for &child in border.iter().filter(|&&child| self.marks[child as usize] == 1) {
                let lists = &self.lists[child as usize];
                // A cycle through the child needs a predecessor and a successor that are kept.
                let is_live = |&other: &u32| matches!(self.marks[other as usize], 0 | KEPT);
                self.steps += 4;
                if lists[IN].iter().any(is_live) && lists[OUT].iter().any(is_live) {
                    continue;
                }
                let mut free = lists[EDGES].iter().filter(|&&other| {
                    self.steps += 1;
                    self.marks[other as usize] == 0
                });
                match (free.next(), free.next()) {
                    (None, _) => is_refuted = true,
                    (Some(&only), None) => next = Some(only),
                    _ => {}
                }
                if is_refuted {
                    break;
                }
            }
        }
        border.iter().chain(&kept).for_each(|&other| self.marks[other as usize] = 0);
        is_refuted
    }

    /// If all neighbours of `inner` but a plain `outer` are a clique, some smallest set has just one
    /// of the two, so it has that clique or the other neighbours of `outer`. Edges can say so.
    fn fold_funnel(&mut self, inner: u32) {
        let members = &self.lists[inner as usize][EDGES];
        let mut steps = 0;
        let mut gap = |without: Option<u32>| {
            let members = members.iter().copied().filter(|&member| Some(member) != without);
            members.clone().enumerate().find_map(|(index, first)| {
                let mut later = members.clone().skip(index + 1).inspect(|_| steps += 4);
                Some([first, later.find(|&second| !has(self.edges(first), second))?])
            })
        };
        let ends = gap(None).into_iter().flatten();
        let outer = ends.filter(|&end| self.is_plain(end)).find(|&end| gap(Some(end)).is_none());
        self.steps += steps;
        let Some(outer) = outer else { return };
        let others = |of: u32, not: u32| -> Vec<u32> {
            let is_apart = |&other: &u32| other != not && !has(self.edges(not), other);
            self.edges(of).iter().copied().filter(is_apart).collect()
        };
        let (clique, beyond) = (others(inner, outer), others(outer, inner));
        let removed = self.edges(inner).len() + self.edges(outer).len();
        self.steps += 4 * removed;
        if clique.len().saturating_mul(beyond.len()) > removed + GROWTH {
            return;
        }
        for shared in self.edges(inner).to_vec() {
            if shared != outer && has(self.edges(outer), shared) {
                self.take(shared);
            }
        }
        self.remove(inner, Fate::Paired(outer));
        self.remove(outer, Fate::Paired(inner));
        for (&near, &far) in
            clique.iter().flat_map(|near| beyond.iter().map(move |far| (near, far)))
        {
            self.add_arc(near, far);
            self.add_arc(far, near);
        }
        self.funnels.push(Funnel { inner, outer, clique });
        self.offset += 1;
    }

    /// Drops an arc at `vertex` if every cycle through it has a chord, and so a shorter cycle in it.
    fn drop_dominated_arcs(&mut self, vertex: u32) {
        for (side, opposite) in [(OUT, IN), (IN, OUT)] {
            for other in self.lists[vertex as usize][side].clone() {
                let theirs = &self.lists[other as usize];
                let is_dominated = self.lists[vertex as usize][opposite].iter().all(|&behind| {
                    self.steps += 6;
                    has(&theirs[opposite], behind) || has(&theirs[EDGES], behind)
                });
                if is_dominated {
                    self.unlink(vertex, side, other);
                    self.unlink(other, opposite, vertex);
                }
            }
        }
    }

    /// Drops the one-way arcs that are on no cycle of such arcs.
    fn drop_acyclic_arcs(&mut self) {
        let arcs = (0..)
            .zip(&self.lists)
            .flat_map(|(from, lists)| lists[OUT].iter().map(move |&to| (from, to)));
        let graph = Digraph::from_arcs(self.lists.len(), arcs);
        self.steps += 12 * graph.size();
        let mut labels: Vec<u32> = graph.vertices().collect();
        for component in graph.cyclic_components() {
            component.iter().for_each(|&vertex| labels[vertex as usize] = component[0]);
        }
        for vertex in graph.vertices() {
            for side in [IN, OUT] {
                let list = &mut self.lists[vertex as usize][side];
                let before = list.len();
                list.retain(|&other| labels[other as usize] == labels[vertex as usize]);
                if list.len() < before {
                    self.wake(vertex);
                }
            }
        }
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
            self.steps += 4;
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
        self.steps += 10 + list.len() / 32;
        if let Err(place) = list.binary_search(&other) {
            list.insert(place, other);
            self.wake(vertex);
        }
    }

    /// Returns whether `other` was there.
    fn unlink(&mut self, vertex: u32, side: usize, other: u32) -> bool {
        let list = &mut self.lists[vertex as usize][side];
        self.steps += 10 + list.len() / 32;
        let Ok(place) = list.binary_search(&other) else { return false };
        list.remove(place);
        self.wake(vertex);
        true
    }
}
