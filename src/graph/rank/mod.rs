//! Cycle rank: quick bounds first, and then an exact search until they meet.
//!
//! The methods and what each guarantees are described in `docs/cycle-rank.md`.

mod bottom_up;
mod contraction;
mod dissection;
mod matrix;
mod minor;
mod part;
#[cfg(test)]
pub(super) mod reference;
mod row;
#[cfg(test)]
pub(super) mod samples;
mod set;
mod standing;
#[cfg(test)]
mod tests;
mod top_down;

use self::contraction::Contraction;
use self::part::{Part, SPLIT_STEPS};
use self::row::Width;
use self::set::Wide;
use self::standing::{Score, Standing};
use super::workers::Workers;
use super::{Bounds, Digraph, Forest};
use crate::budget::{Budget, Budgeted};

/// The steps of a first search, which settles most small parts sooner than other bounds are found.
const FIRST_SEARCH_STEPS: u64 = 1 << 20;
const LARGEST_FIRST_SEARCHED: usize = 64;

/// The sizes of the minors and subgraphs that are searched for a lower bound, and the steps for each.
const SAMPLE_SIZES: [usize; 3] = [256, 64, 32];
const SAMPLE_STEPS: u64 = 1 << 22;

/// Proven bounds on the cycle rank, and a forest of height `upper`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rank {
    pub(crate) lower: u32,
    pub(crate) upper: u32,
    pub(crate) forest: Forest,
}

/// One pass over the parts that are not settled yet.
type Stage = fn(&mut Standing, &Budget, &Workers) -> Budgeted<()>;

const EXACT: &[Stage] = &[search_briefly, contract, dissect, sample_subtrees, search];

/// The best bounds within `budget`, on this thread. Even with no steps it gives a greedy forest.
pub(crate) fn cycle_rank(graph: &Digraph, budget: &Budget) -> Rank {
    solve(graph, budget, &Workers::new(1), &mut |_| {})
}

pub(super) fn solve(
    graph: &Digraph,
    budget: &Budget,
    workers: &Workers,
    progress: &mut dyn FnMut(Bounds),
) -> Rank {
    run(graph, EXACT, budget, workers, progress)
}

/// Bounds in polynomial time.
pub(super) fn approximate(graph: &Digraph, budget: &Budget, workers: &Workers) -> Rank {
    run(graph, &[contract, dissect, sample_subtrees], budget, workers, &mut |_| {})
}

fn run(
    graph: &Digraph,
    stages: &[Stage],
    budget: &Budget,
    workers: &Workers,
    progress: &mut dyn FnMut(Bounds),
) -> Rank {
    let mut parts = part::split(graph);
    let upper = parts.first().map_or(0, Part::height);
    // After bypassing, a part is one loop, or each of its vertices has two successors or more.
    let mut score = Score { bounds: Bounds { lower: upper.min(2), upper }, progress };
    (score.progress)(score.bounds);
    let _ = budget.charge(SPLIT_STEPS * graph.size()).and_then(|()| {
        stages
            .iter()
            .try_for_each(|&stage| run_stage(stage, &mut parts, &mut score, budget, workers))
    });
    let forest = Forest::from_order(graph, part::joint_order(&parts));
    Rank { lower: score.bounds.lower, upper: forest.height(), forest }
}

fn run_stage(
    stage: Stage,
    parts: &mut [Part],
    score: &mut Score,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<()> {
    parts.sort_by_key(|part| std::cmp::Reverse(part.height()));
    let mut done = 0;
    for index in 0..parts.len() {
        let others = parts.get(index + 1).map_or(0, Part::height).max(done);
        let mut standing = Standing { part: &mut parts[index], others, score };
        if standing.is_settled() {
            break;
        }
        stage(&mut standing, budget, workers)?;
        done = done.max(standing.upper());
    }
    Ok(())
}

fn search_briefly(standing: &mut Standing, budget: &Budget, workers: &Workers) -> Budgeted<()> {
    if standing.graph().vertex_count() <= LARGEST_FIRST_SEARCHED {
        let steps = FIRST_SEARCH_STEPS.min(budget.left() / 2);
        let _ = budget.within(steps, |part| search(standing, part, workers));
    }
    budget.spend(0)
}

fn dissect(standing: &mut Standing, budget: &Budget, workers: &Workers) -> Budgeted<()> {
    // Some steps are held back for the stages that follow.
    let _ =
        budget.within(budget.left() / 4 * 3, |part| dissection::dissect(standing, part, workers));
    budget.spend(0)
}

/// Raises the lower bound to the degrees of minors, and to the ranks of some small ones.
fn contract(standing: &mut Standing, budget: &Budget, workers: &Workers) -> Budgeted<()> {
    let _ = budget.within(budget.left() / 3, |part| {
        part.charge(20 * standing.graph().size())?;
        let mut contraction = Contraction::new(standing.graph());
        let sizes = sample_sizes(standing).chain([0]);
        let minors: Budgeted<_> = sizes.map(|size| contraction.shrink_to(size, part)).collect();
        standing.raise(contraction.bound);
        search_samples(minors?, standing, part, workers)
    });
    budget.spend(0)
}

/// Raises the lower bound to the ranks of some small subgraphs at the foot of the forest.
fn sample_subtrees(standing: &mut Standing, budget: &Budget, workers: &Workers) -> Budgeted<()> {
    let subtree = |size| {
        budget.charge(15 * standing.graph().size()).map(|()| standing.part.tallest_subtree(size))
    };
    let subgraphs = sample_sizes(standing).map(subtree).collect::<Budgeted<_>>()?;
    search_samples(subgraphs, standing, budget, workers)
}

fn sample_sizes(standing: &Standing) -> impl Iterator<Item = usize> + use<> {
    let count = standing.graph().vertex_count();
    SAMPLE_SIZES.into_iter().filter(move |&size| 2 * size <= count)
}

/// `samples` come largest first, and none has a greater rank than the graph.
fn search_samples(
    mut samples: Vec<Digraph>,
    standing: &mut Standing,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<()> {
    while let Some(sample) = samples.pop().filter(|_| !standing.is_settled()) {
        let rank =
            budget.within(SAMPLE_STEPS, |part| run(&sample, &[search], part, workers, &mut |_| {}));
        standing.raise(rank.lower);
    }
    budget.spend(0)
}

fn search(standing: &mut Standing, budget: &Budget, workers: &Workers) -> Budgeted<()> {
    match standing.graph().vertex_count() {
        0..=64 => search_in::<[u64; 1]>(standing, budget, workers),
        65..=128 => search_in::<[u64; 2]>(standing, budget, workers),
        129..=256 => search_in::<[u64; 4]>(standing, budget, workers),
        _ => search_in::<Wide>(standing, budget, workers),
    }
}

fn search_in<W: Width>(
    standing: &mut Standing,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<()> {
    if standing.graph().is_symmetric() {
        bottom_up::settle::<W>(standing, budget, workers)?;
    }
    if standing.is_settled() { Ok(()) } else { top_down::settle::<W>(standing, budget, workers) }
}
