//! Forests by divide and conquer on balanced separators (Gruber 2012, section 4.2).
//!
//! The vertices of a separator go at the top of the forest, one below another. Each strong
//! component that is left is treated in the same way. It has at most three quarters of the
//! vertices, so there are O(log n) levels of separators. The result is only an order of the
//! vertices, and any order gives a valid forest, so a poor separator can cost height but cannot
//! make a bound wrong.
//!
//! # Example
//!
//! The middle vertex of a two-way path of seven leaves two paths of three, and their middle
//! vertices leave no cycle. That is a forest of height 2, where taking the vertices from one end
//! gives 6.

use super::component::{ReducedComponent, SPLIT_STEPS, joint_order, split};
use super::subproblem::Subproblem;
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
pub(super) fn dissect(
    subproblem: &mut Subproblem,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<()> {
    let trials = trials(subproblem);
    Dissection { trials, workers }.run(subproblem, budget)
}

fn trials(subproblem: &Subproblem) -> usize {
    (TRIAL_WORK / subproblem.graph().size()).clamp(FEWEST_TRIALS, MOST_TRIALS)
}

struct Dissection<'a> {
    trials: usize,
    workers: &'a Workers,
}

impl Dissection<'_> {
    fn run(&self, subproblem: &mut Subproblem, budget: &Budget) -> Budgeted<()> {
        let enough = subproblem.lower();
        let outcome = self.divide(subproblem.component, enough, budget);
        subproblem.raise(0);
        outcome
    }

    /// A height of `enough` needs no more work.
    fn divide(
        &self,
        component: &mut ReducedComponent,
        enough: u32,
        budget: &Budget,
    ) -> Budgeted<()> {
        // Only a component of one vertex has a rank below 2.
        if component.height() <= enough.max(2) {
            return Ok(());
        }
        let count = component.graph.vertex_count();
        let affordable = budget.left() / (STEPS_PER_TRIAL * component.graph.size() as u64);
        let trials = affordable.clamp(1, self.trials.min(count) as u64) as usize;
        let mut order = balanced_separator(&component.graph, trials, budget, self.workers)?;
        let above = order.len() as u32;
        if above >= component.height() {
            return Ok(());
        }
        budget.charge(SPLIT_STEPS * component.graph.size())?;
        let mut children = split(&component.graph.without(&order));
        let mut enough = enough.saturating_sub(above);
        let mut waiting: usize = children.iter().map(|child| child.graph.size()).sum();
        for child in &mut children {
            // If steps are short, all children stop at about the same depth.
            let size = child.graph.size();
            let share = u128::from(budget.left()) * size as u128 / waiting as u128;
            let _ = budget.within(share as u64, |budget| self.divide(child, enough, budget));
            enough = enough.max(child.height());
            waiting -= size;
        }
        order.extend(joint_order(&children));
        component.offer(order);
        budget.check_limits()
    }
}
