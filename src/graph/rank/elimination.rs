//! Forests of a symmetric digraph, from the leaves up.
//!
//! Eliminating a vertex makes it the root of the subtrees that it touches. Their neighbours must all
//! go above it, so they count as neighbours of one another from then on. The vertex to take is one that
//! has few neighbours and would be low, and that was low in the forest so far. That last term keeps good
//! separators, and lets their vertices sink into a short branch that alone needs them.
//!
//! Degrees are found only when a vertex comes to the front of the queue, which holds lower bounds. The
//! idea is that of Sallow (Wrochna, PACE 2020).
//!
//! # Example
//!
//! On the path 0 – 1 – 2 – 3 – 4 – 5 – 6, taking an end each time gives a chain. Once height counts for
//! more than degree, the even vertices go first, then 1 and 5, and 3 is the root.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use crate::budget::{Budget, Budgeted};
use crate::graph_core::{Digraph, Forest};

/// Setting up, for each vertex and arc; and one turn at the front of the queue, without its lists.
const SETUP: usize = 10;
const TURN: usize = 25;

/// What each term of a vertex's score counts for. The least score goes first.
#[derive(Clone, Copy)]
pub(super) struct Weights {
    pub(super) degree: u64,
    pub(super) height: u64,
    /// For each level of the earlier forest.
    pub(super) earlier: u64,
    /// Those levels count from the deepest leaf, and not from a vertex's own.
    pub(super) is_by_depth: bool,
    /// The most that chance adds.
    pub(super) noise: u64,
}

impl Weights {
    /// Of all kinds, as no one suits every graph.
    pub(super) fn random(rng: &mut Rng) -> Self {
        let mut scale = |most: u32| (64 + rng.u64(..64)) << rng.u32(..=most);
        let (degree, height, earlier, noise) = (scale(4), scale(4), scale(5), scale(4) / 4);
        Self {
            degree,
            height,
            earlier: if rng.u8(..5) == 0 { 0 } else { earlier },
            is_by_depth: rng.bool(),
            noise,
        }
    }
}

struct Elimination {
    /// For a vertex that is left: its neighbours, and the subtrees that it touches, each named by a
    /// vertex of it. For the root of a subtree: that subtree's neighbours.
    lists: Vec<Vec<u32>>,
    /// `LEFT`, or a vertex nearer to the root of the same subtree, or itself for a root.
    above: Vec<u32>,
    /// The turn in which each vertex was last met.
    marks: Vec<u32>,
    turn: u32,
}

const LEFT: u32 = u32::MAX;

/// An order, roots first. `None` once it is sure to give a higher forest than `earlier`.
pub(super) fn eliminate(
    graph: &Digraph,
    earlier: &Forest,
    weights: Weights,
    rng: &mut Rng,
    budget: &Budget,
) -> Budgeted<Option<Vec<u32>>> {
    budget.charge(SETUP * graph.size())?;
    let count = graph.vertex_count();
    let others = |v| Vec::from_iter(graph.successors(v).iter().copied().filter(|&it| it != v));
    let lists: Vec<_> = graph.vertices().map(others).collect();
    let mut degrees: Vec<_> = lists.iter().map(Vec::len).collect();
    let mut heights: Vec<_> = graph.vertices().map(|v| u32::from(graph.has_arc(v, v))).collect();
    let levels = if weights.is_by_depth {
        earlier.levels_above_deepest()
    } else {
        earlier.subtree_heights()
    };
    let fixed = |&level: &u32| weights.earlier * u64::from(level) + rng.u64(..=weights.noise);
    let fixed: Vec<_> = levels.iter().map(fixed).collect();
    let score = |v: usize, degrees: &[usize], heights: &[u32]| {
        weights.degree * degrees[v] as u64 + weights.height * u64::from(heights[v]) + fixed[v]
    };
    let mut queued: Vec<_> = (0..count).map(|v| score(v, &degrees, &heights)).collect();
    let mut queue: BinaryHeap<_> = queued.iter().copied().zip(0..).map(Reverse).collect();
    let mut state = Elimination { lists, above: vec![LEFT; count], marks: vec![0; count], turn: 0 };
    let (mut order, mut around) = (Vec::with_capacity(count), Vec::new());
    while let Some(Reverse((least, vertex))) = queue.pop() {
        let v = vertex as usize;
        if state.above[v] != LEFT || least != queued[v] {
            continue;
        }
        // Finding the degree is costly, and what is known may send the vertex back already.
        if score(v, &degrees, &heights) <= least {
            budget.charge(state.find_neighbours(vertex, &mut around))?;
            degrees[v] = around.len();
        }
        budget.charge(TURN)?;
        queued[v] = score(v, &degrees, &heights);
        if queued[v] > least {
            queue.push(Reverse((queued[v], vertex)));
            continue;
        } else if heights[v] as usize + around.len() > earlier.height() as usize {
            return Ok(None);
        }
        for next in around.iter().map(|&next| next as usize) {
            heights[next] = heights[next].max(heights[v] + 1);
            degrees[next] = degrees[next].max(around.len()) - 1;
            let now = score(next, &degrees, &heights);
            if now < queued[next] {
                queued[next] = now;
                queue.push(Reverse((now, next as u32)));
            }
        }
        state.make_root(vertex, &around);
        order.push(vertex);
    }
    order.reverse();
    Ok(Some(order))
}

impl Elimination {
    fn root(&mut self, mut vertex: u32) -> u32 {
        while self.above[vertex as usize] != vertex {
            let higher = self.above[self.above[vertex as usize] as usize];
            self.above[vertex as usize] = higher;
            vertex = higher;
        }
        vertex
    }

    fn is_new(&mut self, vertex: u32) -> bool {
        std::mem::replace(&mut self.marks[vertex as usize], self.turn) != self.turn
    }

    /// Fills `around`, and tidies the list of `vertex`. Returns the steps taken.
    fn find_neighbours(&mut self, vertex: u32, around: &mut Vec<u32>) -> usize {
        self.turn += 1;
        self.is_new(vertex);
        around.clear();
        let mut own = std::mem::take(&mut self.lists[vertex as usize]);
        let mut steps = 2 * own.len();
        own.retain_mut(|other| {
            if self.above[*other as usize] == LEFT {
                around.extend(self.is_new(*other).then_some(*other));
                return true;
            }
            *other = self.root(*other);
            let is_new = self.is_new(*other);
            let (theirs, marks, turn) = (&self.lists[*other as usize], &mut self.marks, self.turn);
            if is_new {
                steps += theirs.len() / 2;
                let is_unmet = |&it: &u32| std::mem::replace(&mut marks[it as usize], turn) != turn;
                around.extend(theirs.iter().copied().filter(is_unmet));
            }
            is_new
        });
        self.lists[vertex as usize] = own;
        steps
    }

    /// Right after [`Self::find_neighbours`] has given `around`.
    fn make_root(&mut self, vertex: u32, around: &[u32]) {
        let mut own = std::mem::take(&mut self.lists[vertex as usize]);
        for &other in &own {
            if self.above[other as usize] != LEFT {
                self.above[other as usize] = vertex;
                self.lists[other as usize] = Vec::new();
            }
        }
        own.clear();
        own.extend(around);
        (self.lists[vertex as usize], self.above[vertex as usize]) = (own, vertex);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph_core::rank::samples::{path, random};

    #[test]
    fn height_turns_a_chain_into_a_balanced_tree() {
        let (graph, rng) = (path(7), &mut Rng::with_seed(1));
        let chain = Forest::from_order(&graph, []);
        let weights = Weights { degree: 1, height: 10, earlier: 0, is_by_depth: false, noise: 0 };
        let order = eliminate(&graph, &chain, weights, rng, &Budget::unlimited()).unwrap().unwrap();
        assert_eq!((chain.height(), Forest::from_order(&graph, order).height()), (6, 2));
    }

    #[test]
    fn an_order_is_given_only_if_its_forest_is_no_higher() {
        let (rng, mut given) = (&mut Rng::with_seed(2), 0);
        for round in 0..500 {
            let graph = random(rng, 2 + round % 30, 1.0);
            let earlier = Forest::from_order(&graph, []);
            let found =
                eliminate(&graph, &earlier, Weights::random(rng), rng, &Budget::unlimited());
            let Some(order) = found.unwrap() else { continue };
            assert_eq!(order.len(), graph.vertex_count());
            assert!(Forest::from_order(&graph, order).height() <= earlier.height(), "{graph:?}");
            given += 1;
        }
        assert!(given > 300);
    }
}
