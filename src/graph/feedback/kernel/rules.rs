//! The reduction rules. Those for arcs are from Levy and Low (1988) and Lin and Jou (2000), and
//! those for edges come from vertex cover (Xiao and Nagamochi 2013).

use super::{EDGES, Fate, Funnel, GROWTH, IN, Kernel, OUT, has};
use crate::budget::cost::{ARC, VISIT, WORD};
use crate::budget::{Budget, Budgeted};
use crate::graph_core::Digraph;

/// The steps of the search for a chordless cycle through one arc.
const CHORD_STEPS: usize = 2000;
/// The largest set that is grown to show that a vertex is unconfined.
const MOST_CONFINED: usize = 8;

/// Taking up one vertex, beside reading its lists.
const VERTEX: usize = 10;
/// Looking for one neighbour in two lists.
const DOMINANCE: usize = 6;
/// Finding the strong components, for each vertex and arc.
const FINDING_COMPONENTS: usize = 12;

impl Kernel {
    /// Applies the rules until none fits. The kernel is sound even if this fails.
    pub(in super::super) fn reduce(&mut self, budget: &Budget) -> Budgeted<()> {
        loop {
            let before = self.offset;
            while let Some(vertex) = self.queue.pop_front() {
                self.is_queued[vertex as usize] = false;
                budget.charge(std::mem::take(&mut self.steps) + VERTEX)?;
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

    /// Also drops each arc that a short search shows to be on no chordless cycle. Any other cycle
    /// has a shorter one among its vertices.
    pub(in super::super) fn reduce_by_chords(&mut self, budget: &Budget) -> Budgeted<()> {
        let mut blocks = vec![0; self.lists.len()];
        loop {
            for tail in 0..self.lists.len() as u32 {
                for head in self.lists[tail as usize][OUT].clone() {
                    let chords = self.lists[tail as usize][OUT].iter().chain(self.edges(tail));
                    let mut left = CHORD_STEPS;
                    chords.clone().for_each(|&other| blocks[other as usize] += 1);
                    let may_close = self.may_close(head, tail, &mut blocks, &mut left);
                    chords.clone().for_each(|&other| blocks[other as usize] -= 1);
                    budget.charge(CHORD_STEPS - left + ARC * chords.count())?;
                    if !may_close {
                        self.unlink(tail, OUT, head);
                        self.unlink(head, IN, tail);
                    }
                }
            }
            if self.queue.is_empty() {
                return Ok(());
            }
            self.reduce(budget)?;
        }
    }

    /// Whether a chordless path that ends at `last` may go on to its `first` vertex. `blocks`
    /// counts the links that would be chords for each vertex.
    fn may_close(&self, last: u32, first: u32, blocks: &mut [u32], left: &mut usize) -> bool {
        let lists = &self.lists[last as usize];
        *left = left.saturating_sub(VERTEX + ARC * lists.iter().map(Vec::len).sum::<usize>());
        if *left == 0 || has(&lists[OUT], first) {
            return true;
        }
        lists.iter().flatten().for_each(|&other| blocks[other as usize] += 1);
        let may_close = lists[OUT]
            .iter()
            .any(|&next| blocks[next as usize] == 1 && self.may_close(next, first, blocks, left));
        lists.iter().flatten().for_each(|&other| blocks[other as usize] -= 1);
        may_close
    }

    fn reduce_at(&mut self, vertex: u32) {
        // If the predecessors are a clique, at most one is kept, and it can stand in for `vertex`.
        if self.is_cheap_to_keep(vertex)
            && (self.is_clique(vertex, IN) || self.is_clique(vertex, OUT))
        {
            self.keep(vertex);
        } else if self.is_unconfined(vertex) {
            self.take(vertex);
        } else if self.is_plain(vertex) {
            self.fold_funnel(vertex);
        } else {
            self.drop_dominated_arcs(vertex);
        }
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
                self.steps += VISIT;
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
        while let Some(joining) = next.take().filter(|_| !is_refuted && kept.len() < MOST_CONFINED)
        {
            kept.push(joining);
            self.marks[joining as usize] = KEPT;
            for &other in &self.lists[joining as usize][EDGES] {
                border.extend((self.marks[other as usize] == 0).then_some(other));
                self.marks[other as usize] = (self.marks[other as usize] + 1).min(2);
            }
            self.steps += VERTEX + border.len();
            for &child in border.iter().filter(|&&child| self.marks[child as usize] == 1) {
                let lists = &self.lists[child as usize];
                // A cycle through the child needs a predecessor and a successor that are kept.
                let is_live = |&other: &u32| matches!(self.marks[other as usize], 0 | KEPT);
                self.steps += VISIT;
                if lists[IN].iter().any(is_live) && lists[OUT].iter().any(is_live) {
                    continue;
                }
                let mut free = lists[EDGES].iter().filter(|&&other| {
                    self.steps += WORD;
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

    /// If all neighbours of `inner` but a plain `outer` are a clique, some smallest set has just
    /// one of the two, so it has that clique or the other neighbours of `outer`. Edges can say so.
    fn fold_funnel(&mut self, inner: u32) {
        let members = &self.lists[inner as usize][EDGES];
        let mut steps = 0;
        let mut gap = |without: Option<u32>| {
            let members = members.iter().copied().filter(|&member| Some(member) != without);
            members.clone().enumerate().find_map(|(index, first)| {
                let mut later = members.clone().skip(index + 1).inspect(|_| steps += VISIT);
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
        self.steps += VISIT * removed;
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

    /// Drops an arc at `vertex` if every cycle through it has a chord, and so a shorter cycle in
    /// it.
    fn drop_dominated_arcs(&mut self, vertex: u32) {
        for (side, opposite) in [(OUT, IN), (IN, OUT)] {
            for other in self.lists[vertex as usize][side].clone() {
                let theirs = &self.lists[other as usize];
                let is_dominated = self.lists[vertex as usize][opposite].iter().all(|&behind| {
                    self.steps += DOMINANCE;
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
        self.steps += FINDING_COMPONENTS * graph.size();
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
}
