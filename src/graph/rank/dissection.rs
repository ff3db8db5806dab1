//! Forests by divide and conquer on balanced separators (Gruber 2012, section 4.2).

use super::part::{Part, SPLIT_STEPS, joint_order, split};
use crate::budget::{Budget, Budgeted};
use crate::graph::separator::balanced_separator;
use crate::graph::workers::Workers;

/// The vertices and arcs that the trials for the top separator visit together, within limits.
const TRIAL_WORK: usize = 1 << 20;
const FEWEST_TRIALS: usize = 3;
const MOST_TRIALS: usize = 28;

/// Lowers the forest of `part` if it can. A height of `enough` needs no more work.
pub(super) fn dissect(
    part: &mut Part,
    enough: u32,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<()> {
    let trials = (TRIAL_WORK / part.graph.size()).clamp(FEWEST_TRIALS, MOST_TRIALS);
    divide(part, enough, trials, budget, workers)
}

fn divide(
    part: &mut Part,
    enough: u32,
    trials: usize,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<()> {
    // Only a part of one vertex has a rank below 2.
    if part.height() <= enough.max(2) {
        return Ok(());
    }
    let count = part.graph.vertex_count();
    let mut order = balanced_separator(&part.graph, trials.min(count), budget, workers)?;
    let above = order.len() as u32;
    if above >= part.height() {
        return Ok(());
    }
    budget.charge(SPLIT_STEPS * part.graph.size())?;
    let mut pieces = split(&part.graph.without(&order));
    let mut enough = enough.saturating_sub(above);
    let outcome = pieces.iter_mut().try_for_each(|piece| {
        divide(piece, enough, trials, budget, workers)?;
        enough = enough.max(piece.height());
        Ok(())
    });
    order.extend(joint_order(&pieces));
    part.offer(order);
    outcome
}
