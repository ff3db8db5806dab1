//! Forests by divide and conquer on balanced separators (Gruber 2012, section 4.2).

use super::part::{Part, SPLIT_STEPS, joint_order, split};
use super::standing::Standing;
use crate::budget::{Budget, Budgeted};
use crate::graph_core::separator::balanced_separator;
use crate::graph_core::workers::Workers;

/// The vertices and arcs that the trials for the top separator visit together, within limits.
const TRIAL_WORK: usize = 1 << 20;
const FEWEST_TRIALS: usize = 3;
const MOST_TRIALS: usize = 28;

/// What one more trial at each level may cost in all, for each vertex and arc.
const STEPS_PER_TRIAL: u64 = 2000;

/// Lowers the forest if it can.
pub(super) fn dissect(standing: &mut Standing, budget: &Budget, workers: &Workers) -> Budgeted<()> {
    let trials = trials(standing);
    Dissection { trials, seed: 0, workers }.run(standing, budget)
}

/// Dissects with one seed after another until the part is settled or the budget runs out.
pub(super) fn dissect_again(
    standing: &mut Standing,
    seed: &mut u32,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<()> {
    while !standing.is_settled() {
        *seed = seed.wrapping_add(1);
        // The best separator need not give the best forest, so a narrow choice has its turn too.
        let trials = 1 + *seed as usize % trials(standing);
        Dissection { trials, seed: *seed, workers }.run(standing, budget)?;
    }
    Ok(())
}

fn trials(standing: &Standing) -> usize {
    (TRIAL_WORK / standing.graph().size()).clamp(FEWEST_TRIALS, MOST_TRIALS)
}

struct Dissection<'a> {
    trials: usize,
    seed: u32,
    workers: &'a Workers,
}

impl Dissection<'_> {
    fn run(&self, standing: &mut Standing, budget: &Budget) -> Budgeted<()> {
        let enough = standing.lower();
        let outcome = self.divide(standing.part, enough, budget);
        standing.raise(0);
        outcome
    }

    /// A height of `enough` needs no more work.
    fn divide(&self, part: &mut Part, enough: u32, budget: &Budget) -> Budgeted<()> {
        // Only a part of one vertex has a rank below 2.
        if part.height() <= enough.max(2) {
            return Ok(());
        }
        let count = part.graph.vertex_count();
        let affordable = budget.left() / (STEPS_PER_TRIAL * part.graph.size() as u64);
        let trials = affordable.clamp(1, self.trials.min(count) as u64) as usize;
        let mut order = balanced_separator(&part.graph, trials, self.seed, budget, self.workers)?;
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
            let _ = budget.within(share as u64, |part| self.divide(piece, enough, part));
            enough = enough.max(piece.height());
            waiting -= size;
        }
        order.extend(joint_order(&pieces));
        part.offer(order);
        budget.spend(0)
    }
}
