//! Cycle rank by its definition: lower the height of a first forest until that is refuted.

use rustc_hash::FxHashMap;

use super::workers::Workers;
use super::{Bounds, Digraph, Forest};
use crate::budget::{Budget, Budgeted};

/// Proven bounds on the cycle rank, and a forest of height `upper`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rank {
    pub(crate) lower: u32,
    pub(crate) upper: u32,
    pub(crate) forest: Forest,
}

pub(crate) fn cycle_rank(graph: &Digraph, budget: &Budget) -> Rank {
    solve(graph, budget, &Workers::new(1), &mut |_| {})
}

pub(super) fn approximate(graph: &Digraph, budget: &Budget, _: &Workers) -> Rank {
    budget.within(1 << 24, |part| cycle_rank(graph, part))
}

pub(super) fn solve(
    graph: &Digraph,
    budget: &Budget,
    _: &Workers,
    progress: &mut dyn FnMut(Bounds),
) -> Rank {
    let mut order: Vec<u32> = graph.vertices().collect();
    order.sort_by_key(|&v| {
        std::cmp::Reverse(graph.successors(v).len() * graph.predecessors(v).len())
    });
    let mut forest = Forest::from_order(graph, order);
    let mut lower = forest.height().min(1);
    let all: Vec<u32> = graph.vertices().collect();
    let mut known = FxHashMap::default();
    while lower < forest.height() {
        match order_within(graph, &all, lower, &mut known, budget) {
            Ok(Some(order)) => forest = Forest::from_order(graph, order),
            Ok(None) => lower += 1,
            Err(_) => break,
        }
    }
    progress(Bounds { lower, upper: forest.height() });
    Rank { lower, upper: forest.height(), forest }
}

fn order_within(
    graph: &Digraph,
    vertices: &[u32],
    height: u32,
    known: &mut FxHashMap<(Vec<u32>, u32), Option<Vec<u32>>>,
    budget: &Budget,
) -> Budgeted<Option<Vec<u32>>> {
    budget.charge(100 + 30 * vertices.len())?;
    let mut order = Vec::new();
    for component in graph.induced(vertices).cyclic_components() {
        let key = (component.iter().map(|&v| vertices[v as usize]).collect::<Vec<_>>(), height);
        if height > 0 && !known.contains_key(&key) {
            let mut found = None;
            for &root in &key.0 {
                let rest: Vec<u32> = key.0.iter().copied().filter(|&v| v != root).collect();
                if let Some(below) = order_within(graph, &rest, height - 1, known, budget)? {
                    found = Some([vec![root], below].concat());
                    break;
                }
            }
            known.insert(key.clone(), found);
        }
        let Some(Some(found)) = known.get(&key) else { return Ok(None) };
        order.extend(found);
    }
    Ok(Some(order))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_way_paths() {
        for n in 1..20u32 {
            let path =
                Digraph::from_arcs(n as usize, (1..n).flat_map(|v| [(v - 1, v), (v, v - 1)]));
            let rank = cycle_rank(&path, &Budget::unlimited());
            assert_eq!((rank.lower, rank.upper), (n.ilog2(), n.ilog2()));
        }
    }
}
