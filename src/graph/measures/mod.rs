//! Cycle rank, directed pathwidth and the weak separator number, each of which bounds the others:
//! s ≤ dpw ≤ r ≤ R_s(n) − 1 on loop-free digraphs (Gruber 2012, section 2.2).

mod layout;
mod pathwidth;
mod peeling;
mod separation;
#[cfg(test)]
mod tests;

use std::time::Instant;

use petgraph::visit::{GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use self::layout::Layout;
use super::api::number;
use super::{Bounds, Config, Digraph, rank};
use crate::budget::Budget;

/// Proven bounds on three measures of a graph whose nodes are named by `N`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measures<N> {
    /// See [`rank()`](super::rank()).
    pub cycle_rank: Bounds,
    /// The directed pathwidth: the least width of a directed path decomposition.
    pub pathwidth: Bounds,
    /// The most nodes that must be deleted from a set of nodes so that no strong component has
    /// more than half of the rest, rounded up.
    pub separator_number: Bounds,
    nodes: Vec<N>,
    layout: Layout,
}

impl<N: Copy> Measures<N> {
    /// The bags of a directed path decomposition, none with more than `pathwidth.upper + 1` nodes.
    ///
    /// The bags that hold a node are consecutive, and the tail of an arc is in a bag no later than
    /// one that holds its head.
    pub fn decomposition(&self) -> impl Iterator<Item = Vec<N>> {
        self.layout
            .bags()
            .map(|bag| bag.iter().map(|&vertex| self.nodes[vertex as usize]).collect())
    }
}

/// The three measures of `graph`, or the best bounds found within the limits of `config`.
/// Loops count for the cycle rank only.
///
/// ```
/// use starheight::graph::{self, Config, petgraph::graph::UnGraph};
///
/// let path = UnGraph::<(), ()>::from_edges((1..8).map(|node| (node - 1, node)));
/// let measures = graph::measures(&path, &Config::default());
/// assert_eq!((measures.cycle_rank.lower, measures.cycle_rank.upper), (3, 3));
/// assert_eq!((measures.pathwidth.upper, measures.separator_number.upper), (1, 1));
/// assert!(measures.decomposition().all(|bag| bag.len() == 2));
/// ```
pub fn measures<G>(graph: G, config: &Config) -> Measures<G::NodeId>
where
    G: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable + GraphProp,
{
    let budget = config.start();
    let (digraph, nodes) = number(graph);
    let rank =
        share(&budget, 2, |budget| rank::solve(&digraph, budget, &config.workers(), &mut |_| {}));
    let plain = Digraph::from_arcs(nodes.len(), digraph.arcs().filter(|(from, to)| from != to));
    let largest = plain.cyclic_components().iter().map(Vec::len).max().unwrap_or(0) as u32;
    // A loop adds at most 1 to the rank.
    let plain_rank =
        rank.lower - u32::from(plain.arc_count() < digraph.arc_count()).min(rank.lower);
    let least = (1..largest).find(|&size| recurrence(size, largest) > plain_rank).unwrap_or(0);

    let (lower, layout) =
        share(&budget, 2, |budget| pathwidth::solve(&plain, &rank.forest, least, budget));
    let upper = layout.width();
    let separator_number = separation::solve(&plain, Bounds { lower: least, upper }, &budget);
    let lower = lower.max(separator_number.lower);
    Measures {
        cycle_rank: Bounds { lower: rank.lower.max(lower), upper: rank.upper },
        pathwidth: Bounds { lower, upper },
        separator_number,
        nodes,
        layout,
    }
}

/// R_k(n), the height of cutting `count` vertices in half again and again by `separator` of them.
/// The paper's closed form k·log(n/k) is too low on small graphs.
fn recurrence(separator: u32, count: u32) -> u32 {
    if count <= separator {
        return count;
    }
    separator + recurrence(separator, (count - separator).div_ceil(2))
}

/// Runs `work` on one part in `parts` of the steps and the time that are left.
fn share<T>(budget: &Budget, parts: u32, work: impl FnOnce(&Budget) -> T) -> T {
    let (granted, now) = (budget.left() / u64::from(parts), Instant::now());
    let deadline = budget.deadline().map(|end| now + end.saturating_duration_since(now) / parts);
    let part = Budget::new(granted, deadline);
    let result = work(&part);
    // A passed deadline empties the part, which the whole can bear: half of no limit is no limit.
    let _ = budget.spend(granted - part.left());
    result
}
