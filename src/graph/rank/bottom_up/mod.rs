//! The exact search for symmetric digraphs, whose rank is treedepth − 1.
//!
//! As in Bute (Trimble 2020), it builds only subtrees that exist, lowest first. A *subtree* is a
//! connected set with a tree of height h: a root, with lower subtrees as its children. Its
//! neighbours, the *boundary*, all lie above it, so in a tree of k levels there are at most k − h
//! of them. The graph has a tree of k levels exactly if this yields a subtree with no boundary.
//!
//! Most subtrees are never needed. Label each vertex of a tree with the height of its subtree, and
//! among the trees take the one that is best at the highest label where they differ: fewer vertices
//! with that label, or else a greater sum of them. Each rule below names a change that would give a
//! better tree, so this one tree obeys them all at once:
//!
//! 1. A subtree has the least height of its set, and the greatest root for that height.
//! 2. A root with only one child of the next height is greater than that child's root; else swap.
//! 3. No vertex is above a greater one that dominates it; else swap.
//! 4. No child lies inside a set that has a smaller boundary and a tree lower than the parent's.
//!    Else take a least cut between the two boundaries, contract the disjoint paths from the
//!    child's boundary to it, and hang the enlarged set there: a high label is freed.
//! 5. Likewise no subtree can take in a boundary vertex at the same height, if that vertex has just
//!    one neighbour farther out, which is greater and can take over its label.
//!
//! # Example
//!
//! Has the path 0 – 1 – 2 a tree of two levels? A subtree of height 1 may have one neighbour, which
//! leaves {0} and {2}. The root 1 takes both as its children and has no boundary, so it has. In a
//! path of four, no root is next to both ends, so the same search shows that two levels are too
//! few.

mod grow;
mod ordered;
mod pool;
mod trie;

use rustc_hash::FxHashMap;

use self::grow::Level;
use self::ordered::OrderedGraph;
use self::pool::{Subtree, prune};
use super::rebuilding::rebuild;
use super::row::Width;
use super::set::Set;
use super::subproblem::Subproblem;
use crate::budget::{Budget, Budgeted};
use crate::graph_core::workers::Workers;

const POOL_BYTES: usize = 128 << 20;

/// How many roots are grown at a time.
const BATCH: usize = 16;

/// Smaller pools are not worth handing to another thread.
const LEAST_PARALLEL_POOL: usize = 1000;

/// The full searches get this many times the steps that go to the upper bound.
const FULL_SHARE: u64 = 2;

enum Outcome {
    Found(Vec<u32>),
    Refuted,
    /// The beam left out some subtrees, and the others make no tree.
    Missed,
    OutOfMemory,
}

/// Raises the lower bound by full searches, and lowers the upper one by beam searches and
/// rebuilding. It stops when the bounds meet or the subtrees outgrow their memory.
pub(super) fn close_gap<W: Width>(
    subproblem: &mut Subproblem,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<()> {
    let count = subproblem.graph().vertex_count();
    if count > capacity::<W>(count) {
        return Ok(());
    }
    let ordered = OrderedGraph::<W>::new(subproblem.graph(), budget)?;
    let (mut full_steps, mut beam_steps, mut beam) = (0, 0, 1);
    let mut full_fits = true;
    while !subproblem.is_solved() {
        let full = full_fits && full_steps / FULL_SHARE <= beam_steps;
        let (rank, width) =
            if full { (subproblem.lower(), usize::MAX) } else { (subproblem.upper() - 1, beam) };
        let before = budget.left();
        let outcome = search(&ordered, rank + 1, width, budget, workers)?;
        match outcome {
            Outcome::Found(order) => subproblem.offer(order),
            Outcome::Refuted => subproblem.raise(rank + 1),
            Outcome::Missed => {
                beam *= 2;
                let steps = before - budget.left();
                let _ = budget
                    .within(steps, |budget| rebuild(subproblem, beam as u64, u64::MAX, budget));
            }
            Outcome::OutOfMemory if full => full_fits = false,
            Outcome::OutOfMemory => break,
        }
        *(if full { &mut full_steps } else { &mut beam_steps }) += before - budget.left();
    }
    Ok(())
}

/// How many new subtrees a level may have.
fn capacity<W: Width>(vertex_count: usize) -> usize {
    POOL_BYTES / (2 * Set::<W>::empty(vertex_count).bytes() + 16)
}

/// Looks for a tree of at most `depth` levels, leaves included.
fn search<W: Width>(
    ordered: &OrderedGraph<W>,
    depth: u32,
    beam: usize,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<Outcome> {
    let count = ordered.matrix.vertex_count();
    let capacity = capacity::<W>(count);
    let alone = Workers::new(1);
    let mut pool: Vec<Subtree<W>> = Vec::new();
    let mut roots = Vec::new();
    let mut complete = true;
    for height in 1..=depth {
        let workers = if pool.len() < LEAST_PARALLEL_POOL { &alone } else { workers };
        let widest_boundary = depth - height;
        let level =
            Level { ordered, pool: &pool, height, widest_boundary, beam, room: capacity / 8 };
        let mut touching = vec![Vec::new(); count];
        for (place, subtree) in (0..).zip(&pool) {
            subtree.boundary.iter().for_each(|vertex| touching[vertex as usize].push(place));
        }
        let mut subtrees = Vec::new();
        for first in (0..count).step_by(BATCH) {
            let grow = |index: usize, budget: &Budget| {
                level.grow((first + index) as u32, &touching[first + index], budget)
            };
            for grown in workers.map(BATCH.min(count - first), budget, &grow)? {
                complete &= grown.complete;
                subtrees.extend(grown.subtrees);
            }
            if subtrees.len() > capacity
                || roots.len() > 2 * capacity
                || (beam == usize::MAX && !complete)
            {
                return Ok(Outcome::OutOfMemory);
            }
        }
        if let Some(whole) = subtrees.iter().find(|subtree| subtree.boundary_size == 0) {
            roots.push((whole.members.clone(), whole.root));
            return Ok(Outcome::Found(read_order(ordered, roots)));
        }
        subtrees
            .extend(pool.into_iter().filter(|subtree| subtree.boundary_size <= widest_boundary));
        pool = prune(ordered, subtrees, budget, workers)?;
        let known = roots.len();
        roots.extend(
            pool.iter()
                .filter(|subtree| subtree.height == height)
                .map(|subtree| (subtree.members.clone(), subtree.root)),
        );
        // A root with a loop needs no child of height 1.
        if roots.len() == known && height > 1 {
            break;
        }
    }
    Ok(if complete { Outcome::Refuted } else { Outcome::Missed })
}

/// Follows the roots down from the whole graph. Of two subtrees of one set, the first is lower.
fn read_order<W: Width>(ordered: &OrderedGraph<W>, roots: Vec<(Set<W>, u32)>) -> Vec<u32> {
    let roots: FxHashMap<_, _> = roots.into_iter().rev().collect();
    let (mut order, mut open) = (Vec::new(), vec![ordered.matrix.all.clone()]);
    while let Some(set) = open.pop() {
        if let Some(&root) = roots.get(&set) {
            order.push(ordered.names[root as usize]);
            open.extend(ordered.matrix.cyclic_components(set.without(root)));
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph_core::rank::samples::path;

    #[test]
    fn two_levels_hold_a_path_of_three_but_not_of_four() {
        let budget = &Budget::unlimited();
        let in_two_levels = |count| {
            let ordered = OrderedGraph::<[u64; 1]>::new(&path(count), budget).unwrap();
            search(&ordered, 2, usize::MAX, budget, &Workers::new(1)).unwrap()
        };
        assert!(matches!(in_two_levels(3), Outcome::Found(order) if order == [1]));
        assert!(matches!(in_two_levels(4), Outcome::Refuted));
    }
}
