//! Forests by divide and conquer on balanced separators (Gruber 2012, section 4.2).

use super::part::{Part, SPLIT_STEPS, joint_order, split};
use crate::budget::{Budget, Budgeted};
use crate::graph::separator::balanced_separator;
use crate::graph::workers::Workers;

/// The vertices and arcs that the trials for the top separator visit together, within limits.
const TRIAL_WORK: usize = 1 << 20;
const FEWEST_TRIALS: usize = 3;
const MOST_TRIALS: usize = 28;

/// What one more trial at each level may cost in all, for each vertex and arc.
const STEPS_PER_TRIAL: u64 = 2000;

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
    let affordable = budget.left() / (STEPS_PER_TRIAL * part.graph.size() as u64);
    let now = affordable.clamp(1, trials.min(count) as u64) as usize;
    let mut order = balanced_separator(&part.graph, now, budget, workers)?;
    let above = order.len() as u32;
    if above >= part.height() {
        return Ok(());
    }
    budget.charge(SPLIT_STEPS * part.graph.size())?;
    let mut pieces = split(&part.graph.without(&order));
    let mut enough = enough.saturating_sub(above);
    let mut waiting: usize = pieces.iter().map(|piece| piece.graph.size()).sum();
    for piece in &mut pieces {
        // If steps are short, all pieces stop at about the same depth.
        let size = piece.graph.size();
        let share = u128::from(budget.left()) * size as u128 / waiting as u128;
        let _ = budget.within(share as u64, |part| divide(piece, enough, trials, part, workers));
        enough = enough.max(piece.height());
        waiting -= size;
    }
    order.extend(joint_order(&pieces));
    part.offer(order);
    budget.spend(0)
}
