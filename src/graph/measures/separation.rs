//! The weak separator number: the largest, over all vertex sets, of a least balanced separator.
//!
//! Only strongly connected sets matter. To balance any other, delete the vertices of a separator of
//! its largest component one by one, and stop early if that component is no longer too large.
//!
//! A set is balanced if no strong component has more than half of it, rounded up. If one has, a
//! separator must delete a vertex of that component, so the least size for a set follows from those
//! for its subsets, and a table holds them all. A larger digraph gets lower bounds from its dense
//! core.
//!
//! # Example
//!
//! Deleting one vertex of a two-way triangle leaves a component of two vertices out of two, which
//! is too many, so its number is 2. In a one-way triangle that leaves no cycle, and the number is
//! 1.

use super::peeling::peel;
use crate::bits::members;
use crate::budget::cost::ARC;
use crate::budget::{Budget, Budgeted};
use crate::graph_core::{Bounds, Digraph};

/// A table has a byte for each subset.
const LARGEST_TABLE: usize = 26;
/// The sizes of the dense cores of a larger component that give lower bounds: first by a table,
/// and then as single sets, each for so many steps.
const TABLED_CORE: usize = 20;
const SINGLE_CORES: [usize; 5] = [26, 32, 40, 50, 64];
const SINGLE_CORE_STEPS: u64 = 1 << 27;

/// Peeling a component down to its core, for each vertex and arc.
const PEELING: usize = 50;

/// Tightens `known`. `graph` has no loops.
pub(super) fn solve(graph: &Digraph, mut known: Bounds, budget: &Budget) -> Bounds {
    let mut components = graph.cyclic_components();
    components.sort_by_key(Vec::len);
    let mut unsettled = 0;
    for vertices in components {
        let most = known.upper.min(vertices.len() as u32 - 1);
        let mut bounds = Bounds { lower: known.lower, upper: most };
        if known.lower < most && tighten(&graph.induced(&vertices), &mut bounds, budget) != Ok(true)
        {
            unsettled = unsettled.max(most);
        }
        known.lower = bounds.lower;
    }
    Bounds { lower: known.lower, upper: known.lower.max(unsettled) }
}

/// Raises the lower bound, and returns whether no subset could raise it further.
fn tighten(graph: &Digraph, bounds: &mut Bounds, budget: &Budget) -> Budgeted<bool> {
    let count = graph.vertex_count();
    budget.charge(PEELING * graph.size())?;
    let peeled = peel(graph, u32::saturating_mul);
    let core = |size: usize| {
        let mut vertices: Vec<u32> = peeled.iter().rev().take(size).map(|entry| entry.0).collect();
        vertices.sort_unstable();
        SmallDigraph::new(&graph.induced(&vertices))
    };
    for size in SINGLE_CORES {
        let _ = budget.within(SINGLE_CORE_STEPS, |budget| core(size).try_whole(bounds, budget));
        if size >= count {
            break;
        }
    }
    let is_whole = count <= LARGEST_TABLE;
    core(if is_whole { count } else { TABLED_CORE }).try_subsets(bounds, budget)?;
    Ok(is_whole)
}

/// A digraph of at most 64 vertices, whose sets are words.
struct SmallDigraph {
    successors: Vec<u64>,
    predecessors: Vec<u64>,
}

fn reach(neighbours: &[u64], start: u64, within: u64) -> u64 {
    let (mut reached, mut layer) = (0, start);
    while layer != 0 {
        reached |= layer;
        layer = members(layer).fold(0, |next, v| next | neighbours[v]) & within & !reached;
    }
    reached
}

impl SmallDigraph {
    fn new(graph: &Digraph) -> Self {
        let word = |list: &[u32]| list.iter().map(|vertex| 1 << vertex).sum();
        Self {
            successors: graph.vertices().map(|v| word(graph.successors(v))).collect(),
            predecessors: graph.vertices().map(|v| word(graph.predecessors(v))).collect(),
        }
    }

    /// The strong component with more than half of `set`, rounded up, if there is one.
    fn oversized(&self, mut set: u64) -> Option<u64> {
        let half = set.count_ones().div_ceil(2);
        while set.count_ones() > half {
            // A component lies wholly inside or outside what a vertex reaches.
            let start = set & set.wrapping_neg();
            let after = reach(&self.successors, start, set);
            if after.count_ones() <= half {
                set &= !after;
                continue;
            }
            let component = reach(&self.predecessors, start, after);
            if component.count_ones() > half {
                return Some(component);
            }
            set = after & !component;
        }
        None
    }

    fn try_whole(&self, bounds: &mut Bounds, budget: &Budget) -> Budgeted<()> {
        let whole = u64::MAX >> (64 - self.successors.len());
        while !bounds.is_exact() && !self.can_balance(whole, whole, bounds.lower, budget)? {
            bounds.lower += 1;
        }
        Ok(())
    }

    /// Whether deleting at most `size` of `deletable` balances `set`.
    fn can_balance(
        &self,
        set: u64,
        mut deletable: u64,
        size: u32,
        budget: &Budget,
    ) -> Budgeted<bool> {
        budget.charge(ARC * self.successors.len())?;
        let Some(component) = self.oversized(set) else { return Ok(true) };
        for vertex in members(if size == 0 { 0 } else { component & deletable }) {
            deletable &= !(1 << vertex);
            if self.can_balance(set & !(1 << vertex), deletable, size - 1, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn try_subsets(&self, bounds: &mut Bounds, budget: &Budget) -> Budgeted<()> {
        // The size of a least separator of each subset.
        let mut sizes = vec![0u8];
        for set in 1..1u64 << self.successors.len() {
            if bounds.is_exact() {
                break;
            }
            budget.charge(ARC * self.successors.len())?;
            let least = |component| members(component).map(|v| sizes[set as usize ^ 1 << v]).min();
            let size = self.oversized(set).and_then(least).map_or(0, |size| size + 1);
            bounds.lower = bounds.lower.max(size.into());
            sizes.push(size);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph_core::rank::samples::two_way;

    #[test]
    fn a_two_way_triangle_needs_a_larger_separator() {
        let arcs = [(0, 1), (1, 2), (2, 0)];
        for (graph, number) in [(two_way(3, arcs), 2), (Digraph::from_arcs(3, arcs), 1)] {
            let found = solve(&graph, Bounds { lower: 0, upper: 3 }, &Budget::unlimited());
            assert_eq!(found, Bounds { lower: number, upper: number });
        }
    }
}
