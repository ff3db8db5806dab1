//! Balanced separators of strongly connected digraphs, found by flows.
//!
//! A trial lines the vertices up from one vertex to another and finds a least set that meets every
//! path from the first few to the last few. No strong component of the rest has vertices of both
//! groups, so groups of a quarter or more always give a balanced separator.
//!
//! # Example
//!
//! On a two-way path of seven vertices, a trial with groups of half the vertices lines the path up
//! from end to end. The groups share the middle vertex, which is the cut and leaves two paths of
//! three.

use fastrand::Rng;

use super::Digraph;
use super::flow::{least_cut, least_cut_sides};
use super::partition::{Balance, anneal};
use super::workers::Workers;
use crate::budget::{Budget, Budgeted};

/// The share of the vertices in each group, in percent, for one trial after another.
/// The first is balanced on any graph; small groups leave the flow more room to find a bottleneck.
const GROUP_SHARES: [usize; 7] = [34, 50, 42, 25, 46, 15, 8];

/// Smaller graphs are not worth handing to another thread.
const LEAST_PARALLEL_SIZE: usize = 2000;

/// A trial without its flow: once, and for each vertex and arc.
const TRIAL_SETUP: usize = 200;
const LINING_UP: usize = 15;

struct Separator {
    vertices: Vec<u32>,
    /// How many vertices are outside the largest strong component that is left.
    gain: usize,
}

/// A set without which no strong component has more than three quarters of the vertices, of which
/// there must be two or more. It is the best of `trials`, and need not be a least such set.
pub(super) fn balanced_separator(
    graph: &Digraph,
    trials: usize,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<Vec<u32>> {
    let alone = Workers::new(1);
    let workers = if graph.size() < LEAST_PARALLEL_SIZE { &alone } else { workers };
    let found = workers.map(trials, budget, &|trial, budget| try_cut(graph, trial, 0, budget))?;
    let best = found
        .into_iter()
        .filter(|separator| 4 * separator.gain >= graph.vertex_count())
        .min_by(|a, b| {
            let weigh = |a: &Separator, b: &Separator| a.vertices.len() as u64 * b.gain as u64;
            weigh(a, b).cmp(&weigh(b, a)).then(b.gain.cmp(&a.gain))
        });
    Ok(best.map_or_else(|| graph.vertices().collect(), |separator| separator.vertices))
}

/// The cheapest of `trials` cuts under `balance`, each made smaller by `sweeps` of annealing.
pub(super) fn annealed_separator(
    graph: &Digraph,
    balance: Balance,
    trials: usize,
    sweeps: usize,
    rng: &mut Rng,
    budget: &Budget,
) -> Budgeted<Vec<u32>> {
    let total = balance.weights.iter().map(|&weight| u64::from(weight)).sum::<u64>();
    let weight = |vertex: &u32| u64::from(balance.weights[*vertex as usize]);
    let (mut best, mut least) = (Vec::new(), f64::INFINITY);
    for _ in 0..trials {
        budget.charge(TRIAL_SETUP + LINING_UP * graph.size())?;
        let line = line_up(graph, rng.usize(2..5), rng.u32(..));
        let share = (total as f64 * (1.0 - balance.limit) * (0.4 + 0.6 * rng.f64())) as u64;
        let group = |line: &mut dyn Iterator<Item = &u32>| {
            let mut left = share;
            1 + line
                .take_while(|vertex| {
                    left.checked_sub(weight(vertex)).map(|rest| left = rest).is_some()
                })
                .count()
        };
        let (sources, sinks) = (group(&mut line.iter()), group(&mut line.iter().rev()));
        let sides = least_cut_sides(graph, &line[..sources], &line[line.len() - sinks..], budget)?;
        let separator = anneal(graph, sides, balance, sweeps, rng, budget)?;
        let parts = graph.cyclic_components_without(&separator);
        let heaviest = parts.iter().map(|part| part.iter().map(weight).sum::<u64>()).max();
        let cost = balance.cost(separator.len(), heaviest.unwrap_or(0) as f64 / total as f64);
        if cost < least {
            (best, least) = (separator, cost);
        }
    }
    Ok(best)
}

fn try_cut(graph: &Digraph, trial: usize, seed: u32, budget: &Budget) -> Budgeted<Separator> {
    budget.charge(TRIAL_SETUP + LINING_UP * graph.size())?;
    let count = graph.vertex_count();
    let line = line_up(graph, trial, seed);
    let group = (count * GROUP_SHARES[trial % GROUP_SHARES.len()]).div_ceil(100);
    let vertices = least_cut(graph, &line[..group], &line[count - group..], budget)?;
    let largest = graph.cyclic_components_without(&vertices).iter().map(Vec::len).max();
    Ok(Separator { vertices, gain: count - largest.unwrap_or(0) })
}

/// The vertices, from those close after a source to those close before a sink.
fn line_up(graph: &Digraph, trial: usize, seed: u32) -> Vec<u32> {
    let pick =
        |end: usize| (scramble(scramble(seed) ^ end as u32) as usize % graph.vertex_count()) as u32;
    let farthest = |distances: &[u32]| graph.vertices().max_by_key(|&v| distances[v as usize]);
    let (mut source, mut sink) = (pick(2 * trial), pick(2 * trial + 1));
    // Ends that are far apart suit long graphs, and arbitrary ones give variety.
    let spread = trial == 1 || trial.is_multiple_of(3);
    if spread {
        source = farthest(&graph.distances(sink, Digraph::predecessors)).unwrap_or(source);
    }
    let from_source = graph.distances(source, Digraph::successors);
    if spread || source == sink {
        sink = farthest(&from_source).unwrap_or(sink);
    }
    let to_sink = graph.distances(sink, Digraph::predecessors);
    let mut line: Vec<u32> = graph.vertices().collect();
    line.sort_by_cached_key(|&vertex| {
        let (after, before) = (from_source[vertex as usize], to_sink[vertex as usize]);
        let lead = i64::from(after) - i64::from(before);
        (lead, if lead < 0 { i64::from(after) } else { -i64::from(before) })
    });
    line
}

/// A fixed stand-in for a random number.
pub(super) fn scramble(seed: u32) -> u32 {
    let spread = seed.wrapping_add(1).wrapping_mul(0x9E37_79B9);
    let mixed = (spread ^ (spread >> 15)).wrapping_mul(0x85EB_CA6B);
    mixed ^ (mixed >> 13)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph_core::rank::samples::any;
    use crate::graph_core::rank::samples::path;

    #[test]
    fn the_first_trial_is_balanced() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..300 {
            let whole = any(&mut rng, 2 + round % 40);
            for component in whole.cyclic_components().iter().filter(|vertices| vertices.len() > 1)
            {
                let graph = whole.induced(component);
                let cut = try_cut(&graph, 0, round, &Budget::unlimited()).unwrap().vertices;
                let left = graph.without(&cut).cyclic_components();
                assert!(left.iter().all(|rest| 4 * rest.len() <= 3 * component.len()), "{graph:?}");
            }
        }
    }

    #[test]
    fn a_path_is_cut_in_the_middle() {
        let cut = try_cut(&path(7), 1, 0, &Budget::unlimited()).unwrap();
        assert_eq!((cut.vertices, cut.gain), (vec![3], 4));
    }
}
