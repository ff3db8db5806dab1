//! Lowering a forest by rebuilding its deepest subtrees.
//!
//! Each round takes a subtree that has a deepest leaf, of a size that is chosen by chance, and tries
//! other forests for its vertices. One is kept if it is lower, or as low with no more vertices near its
//! foot. The whole forest gets lower once every deepest subtree has.
//!
//! | Attempt | Suits |
//! |---|---|
//! | A new separator at the top, of any balance. Its components keep their order, and those that are too high are treated alike. | Meshes, expanders |
//! | Elimination from the leaves up, if the digraph is symmetric | Sparse graphs, and the order within separators |
//!
//! # Example
//!
//! The order 0, 1, 2, … gives a two-way path of seven a chain of height 6. The separator {3} leaves two
//! chains of height 2, and their middle vertices make that 1.

use std::cmp::Reverse;

use fastrand::Rng;

use super::component::{ReducedComponent, joint_order};
use super::elimination::{Weights, eliminate};
use super::subproblem::Subproblem;
use crate::budget::{Budget, Budgeted};
use crate::graph_core::partition::Balance;
use crate::graph_core::separator::annealed_separator;

/// Cutting a subtree out and putting it back, for each vertex and arc of the whole.
const ROUND: usize = 25;
/// A subtree is worked on for this many times as long.
const WORK_PER_ROUND: u64 = 4;
/// The fewest vertices of a subtree that is chosen.
const SMALLEST: usize = 16;

/// Below this many vertices, elimination is as good as a separator.
const SMALLEST_DIVIDED: usize = 12;
/// How many cuts are tried for one separator, and the sweeps of annealing for each.
const TRIALS: usize = 3;
const SWEEPS: usize = 200;

/// Goes on until the component is solved, or a long time has not lowered it. For each vertex and arc,
/// that is `patience` steps times the square of the gap between the bounds.
pub(super) fn rebuild(
    subproblem: &mut Subproblem,
    seed: u64,
    patience: u64,
    budget: &Budget,
) -> Budgeted<()> {
    let patience = patience.saturating_mul(subproblem.graph().size() as u64);
    let patience = |gap: u32| patience.saturating_mul(u64::from(gap + 1).pow(2));
    let mut rebuilder = Rebuilder { rng: Rng::with_seed(seed), budget };
    let mut last_gain = (subproblem.upper(), budget.left());
    while !subproblem.is_solved()
        && last_gain.1 - budget.left() < patience(subproblem.upper() - subproblem.lower())
    {
        let outcome = rebuilder.round(subproblem.component);
        if subproblem.upper() < last_gain.0 {
            last_gain = (subproblem.upper(), budget.left());
            subproblem.raise(0);
        }
        outcome?;
    }
    Ok(())
}

struct Rebuilder<'a> {
    rng: Rng,
    budget: &'a Budget,
}

impl Rebuilder<'_> {
    fn round(&mut self, whole: &mut ReducedComponent) -> Budgeted<()> {
        let (size, count) = (whole.graph.size(), whole.graph.vertex_count());
        self.budget.charge(ROUND * size)?;
        let limit = (count * 3 / 2) >> self.rng.u32(..=(2 * count / SMALLEST).max(1).ilog2());
        let limit = self.rng.usize(limit / 2..=limit);
        let end = self.budget.left().saturating_sub(WORK_PER_ROUND * (ROUND * size) as u64);
        let Some((above, mut subtree)) = whole.deepest_subtree(limit, &mut self.rng) else {
            return self.attempt(whole);
        };
        let (height, mut outcome) = (subtree.height(), Ok(()));
        while outcome.is_ok() && self.budget.left() > end && subtree.height() == height {
            outcome = self.attempt(&mut subtree);
        }
        let order = above.into_iter().chain(joint_order(std::slice::from_ref(&subtree)));
        whole.offer_for_subtree(order.collect());
        outcome
    }

    fn attempt(&mut self, piece: &mut ReducedComponent) -> Budgeted<()> {
        let before = self.budget.left();
        self.divide(piece, piece.height().saturating_sub(2))?;
        let end = self.budget.left().saturating_sub((before - self.budget.left()) / 2);
        while piece.graph.is_symmetric() && self.budget.left() > end {
            self.eliminate(piece)?;
        }
        Ok(())
    }

    fn eliminate(&mut self, piece: &mut ReducedComponent) -> Budgeted<()> {
        if piece.graph.is_symmetric() {
            let weights = Weights::random(&mut self.rng);
            let order =
                eliminate(&piece.graph, piece.forest(), weights, &mut self.rng, self.budget)?;
            order.map(|order| piece.offer_if_no_worse(order, self.budget)).transpose()?;
        }
        Ok(())
    }

    /// A height of `enough` needs no more work.
    fn divide(&mut self, piece: &mut ReducedComponent, enough: u32) -> Budgeted<()> {
        let height = piece.height();
        self.budget.charge(ROUND)?;
        if height <= enough.max(1) {
            return Ok(());
        } else if piece.graph.vertex_count() < SMALLEST_DIVIDED && piece.graph.is_symmetric() {
            return self.eliminate(piece);
        }
        let mut order = self.separator(piece)?;
        let above = order.len() as u32;
        if above > height || above == 0 {
            return Ok(());
        }
        let mut children = piece.without(&order, self.budget)?;
        children.sort_by_key(|child| Reverse((child.height(), child.graph.vertex_count())));
        let mut enough = enough.saturating_sub(above);
        for child in &mut children {
            if child.height() > enough {
                self.eliminate(child)?;
                self.divide(child, enough)?;
            }
            enough = enough.max(child.height());
            // Elimination can win back a little.
            if above + enough > height + height / 10 + 1 {
                return Ok(());
            }
        }
        order.extend(joint_order(&children));
        let mut rival = piece.with_order(order, self.budget)?;
        self.eliminate(&mut rival)?;
        self.eliminate(&mut rival)?;
        piece.offer_if_no_worse(rival.forest().order(), self.budget)
    }

    /// The best of a few, for a balance that is chosen by chance.
    fn separator(&mut self, piece: &ReducedComponent) -> Budgeted<Vec<u32>> {
        // The vertices that are high in the forest so far show where the graph is hard to cut.
        let heights = piece.forest().subtree_heights();
        let power = self.rng.u32(..3);
        let weights: Vec<_> =
            heights.iter().map(|height| (height + 1).min(1000).pow(power)).collect();
        let price = f64::from(piece.height()) * (0.3 + 0.9 * self.rng.f64());
        let balance = Balance { weights: &weights, price, limit: 0.5 + 0.35 * self.rng.f64() };
        annealed_separator(&piece.graph, balance, TRIALS, SWEEPS, &mut self.rng, self.budget)
    }
}
