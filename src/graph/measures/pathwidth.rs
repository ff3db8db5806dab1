//! Directed pathwidth, by a search over the prefixes of an order that remembers those that fail.
//!
//! The width of an order is the largest boundary of a prefix (see `layout.rs`). To find an order of
//! width k, the search extends a prefix by each vertex that keeps the boundary within k. What can
//! follow a prefix depends only on its set of vertices, so a set that has failed once is not tried
//! again. If the empty prefix fails, the pathwidth is above k.
//!
//! # Example
//!
//! In the ring 0 → 1 → 2 → 0, whichever vertex comes first has a predecessor outside the prefix, so
//! width 0 fails at once. With width 1 any start will do, and the rest follow without a choice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::layout::{Layout, order_of_forest};
use super::peeling::peel;
use crate::budget::cost::{ARC, INSERTION, VISIT};
use crate::budget::{Budget, Budgeted};
use crate::graph_core::{Digraph, Forest};

/// The search may hold a list of vertices for each vertex.
const LARGEST_SEARCHED: usize = 4096;
/// The bytes that one search may spend on remembering.
const MEMORY: usize = 128 << 20;
const FIRST_STEPS: u64 = 1 << 14;

/// A greedy order and a peeling, for each vertex and arc.
const ESTIMATING: usize = 100;
/// Starting a search and measuring its order, for each vertex and arc.
const STARTING_SEARCH: usize = 10;
/// Keeping a sorted list of choices, beside looking at each vertex.
const BRANCHING: usize = 60;
/// How many vertices of a prefix are hashed and copied in a step.
const HASHED_PER_STEP: usize = 32;

/// A lower bound of at least `lower`, and the narrowest layout found. `graph` has no loops.
pub(super) fn solve(
    graph: &Digraph,
    forest: &Forest,
    mut lower: u32,
    budget: &Budget,
) -> (u32, Layout) {
    // Each strong component is one stretch of this order, and can be rearranged by itself.
    let mut order = order_of_forest(graph, forest);
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &vertex)| places[vertex as usize] = place);
    let vertex_sets = graph.cyclic_components();
    let mut components = Vec::new();
    for vertices in &vertex_sets {
        let graph = graph.induced(vertices);
        let mut order: Vec<u32> = graph.vertices().collect();
        order.sort_by_key(|&index| places[vertices[index as usize] as usize]);
        let start = places[vertices[order[0] as usize] as usize];
        let mut component =
            OrderedComponent { width: Layout::new(&graph, &order).width(), graph, order };
        let _ = component.estimate(&mut lower, budget);
        components.push((component, vertices, start));
    }
    components.sort_by_key(|(component, ..)| Reverse(component.width));
    for (component, vertices, start) in &mut components {
        let _ = component.close_gap(&mut lower, budget);
        for (slot, &index) in order[*start..].iter_mut().zip(&component.order) {
            *slot = vertices[index as usize];
        }
    }
    (lower, Layout::new(graph, &order))
}

/// A strong component, with its best order so far.
struct OrderedComponent {
    graph: Digraph,
    order: Vec<u32>,
    width: u32,
}

impl OrderedComponent {
    /// The digraph and its reverse have one width, but one may be far easier.
    fn directions(&self) -> Vec<Digraph> {
        let arcs = self.graph.arcs().map(|(from, to)| (to, from));
        let reverse = Digraph::from_arcs(self.graph.vertex_count(), arcs);
        let mut both = vec![self.graph.clone(), reverse];
        both.dedup();
        both
    }

    fn offer(&mut self, direction: &Digraph, mut order: Vec<u32>) {
        if *direction != self.graph {
            order = Layout::new(direction, &order).reversed_order();
        }
        let width = Layout::new(&self.graph, &order).width();
        if width < self.width {
            (self.order, self.width) = (order, width);
        }
    }

    fn estimate(&mut self, lower: &mut u32, budget: &Budget) -> Budgeted<()> {
        for direction in self.directions() {
            if self.width > *lower {
                budget.charge(ESTIMATING * direction.size())?;
                self.offer(&direction, greedy_order(&direction));
                // The first vertex of any subgraph has all its predecessors in its bag.
                let degrees = peel(&direction, |ins, _| ins).into_iter().map(|entry| entry.1);
                *lower = degrees.fold(*lower, u32::max);
            }
        }
        Ok(())
    }

    /// Works on both bounds in both directions by turns, with more steps each time that none moves.
    fn close_gap(&mut self, lower: &mut u32, budget: &Budget) -> Budgeted<()> {
        if self.width <= *lower || self.graph.vertex_count() > LARGEST_SEARCHED {
            return Ok(());
        }
        let directions = self.directions();
        let mut failures = vec![Failures::default(); directions.len()];
        let mut steps = FIRST_STEPS;
        loop {
            let before = (*lower, self.width);
            for (graph, failures) in directions.iter().zip(&mut failures) {
                for is_from_above in [true, false] {
                    if self.width <= *lower {
                        return Ok(());
                    }
                    budget.charge(STARTING_SEARCH * graph.size())?;
                    let width = if is_from_above { self.width - 1 } else { *lower };
                    match budget.within(steps, |budget| search(graph, width, failures, budget)) {
                        Ok(Some(order)) => self.offer(graph, order),
                        Ok(None) => *lower = width + 1,
                        Err(_) => {}
                    }
                }
            }
            if before == (*lower, self.width) {
                steps = steps.saturating_mul(2);
            }
        }
    }
}

/// The start of an order. A vertex has arrived if it is placed or in the boundary.
struct Prefix<'a> {
    graph: &'a Digraph,
    order: Vec<u32>,
    placed: FixedBitSet,
    /// How many of a vertex and its successors are placed.
    claims: Vec<u32>,
    /// How many of a vertex and its predecessors have not arrived.
    missing: Vec<u32>,
    arrived: u32,
    /// The vertices for which `missing` has fallen.
    changed: Vec<u32>,
    steps: usize,
}

impl<'a> Prefix<'a> {
    fn new(graph: &'a Digraph) -> Self {
        Self {
            graph,
            order: Vec::new(),
            placed: FixedBitSet::with_capacity(graph.vertex_count()),
            claims: vec![0; graph.vertex_count()],
            missing: graph.vertices().map(|v| graph.predecessors(v).len() as u32 + 1).collect(),
            arrived: 0,
            changed: Vec::new(),
            steps: 0,
        }
    }

    /// The size of the boundary if `vertex` came next.
    fn width_after(&self, vertex: u32) -> u32 {
        self.arrived + self.missing[vertex as usize] - self.order.len() as u32 - 1
    }

    /// Lower is better.
    fn promise(&self, vertex: u32) -> (u32, Reverse<u32>) {
        (self.missing[vertex as usize], Reverse(self.claims[vertex as usize]))
    }

    fn place(&mut self, vertex: u32) {
        self.order.push(vertex);
        self.placed.insert(vertex as usize);
        for &needed in self.graph.predecessors(vertex).iter().chain([&vertex]) {
            self.claims[needed as usize] += 1;
            self.steps += ARC;
            if self.claims[needed as usize] == 1 {
                self.arrived += 1;
                for &next in self.graph.successors(needed).iter().chain([&needed]) {
                    self.missing[next as usize] -= 1;
                    self.changed.push(next);
                    self.steps += ARC;
                }
            }
        }
    }

    /// Places each vertex that does not enlarge the boundary. The boundary's size is submodular,
    /// so doing that early never harms.
    fn place_free_vertices(&mut self) {
        while let Some(vertex) = self.changed.pop() {
            if self.missing[vertex as usize] <= 1 && !self.placed.contains(vertex as usize) {
                self.place(vertex);
            }
        }
    }

    fn truncate(&mut self, length: usize) {
        for vertex in self.order.drain(length..) {
            self.placed.remove(vertex as usize);
            for &needed in self.graph.predecessors(vertex).iter().chain([&vertex]) {
                self.claims[needed as usize] -= 1;
                if self.claims[needed as usize] == 0 {
                    self.arrived -= 1;
                    for &next in self.graph.successors(needed).iter().chain([&needed]) {
                        self.missing[next as usize] += 1;
                    }
                }
            }
        }
    }
}

fn greedy_order(graph: &Digraph) -> Vec<u32> {
    let mut prefix = Prefix::new(graph);
    let mut queue: BinaryHeap<_> =
        graph.vertices().map(|v| Reverse((prefix.promise(v), 0, v))).collect();
    while let Some(Reverse((_, _, vertex))) = queue.pop() {
        if !prefix.placed.contains(vertex as usize) {
            prefix.place(vertex);
            let changed = std::mem::take(&mut prefix.changed);
            queue.extend(
                changed.iter().map(|&v| Reverse((prefix.promise(v), prefix.order.len(), v))),
            );
        }
    }
    prefix.order
}

/// The greatest width within which each prefix is known to have no continuation.
type Failures = FxHashMap<FixedBitSet, u32>;

/// An order of at most this `width`, if there is one.
fn search(
    graph: &Digraph,
    width: u32,
    failures: &mut Failures,
    budget: &Budget,
) -> Budgeted<Option<Vec<u32>>> {
    let count = graph.vertex_count();
    let mut prefix = Prefix::new(graph);
    // The length of each open prefix, and the vertices that are yet to be tried after it.
    let mut open: Vec<(usize, Vec<u32>)> = Vec::new();
    loop {
        if prefix.order.len() == count {
            return Ok(Some(prefix.order));
        }
        budget.charge(INSERTION + count / HASHED_PER_STEP + std::mem::take(&mut prefix.steps))?;
        if failures.get(&prefix.placed).is_none_or(|&failed| failed < width) {
            let unplaced = prefix.placed.zeroes().map(|vertex| vertex as u32);
            let mut choices: Vec<u32> =
                unplaced.filter(|&v| prefix.width_after(v) <= width).collect();
            budget.charge(BRANCHING + count + VISIT * choices.len())?;
            choices.sort_by_key(|&vertex| Reverse(prefix.promise(vertex)));
            open.push((prefix.order.len(), choices));
        }
        loop {
            let Some((length, choices)) = open.last_mut() else { return Ok(None) };
            prefix.truncate(*length);
            if let Some(vertex) = choices.pop() {
                prefix.place(vertex);
                prefix.place_free_vertices();
                break;
            }
            if failures.len() * (96 + count / 8) < MEMORY {
                failures.insert(prefix.placed.clone(), width);
            }
            open.pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_has_width_one() {
        let ring = Digraph::from_arcs(3, [(0, 1), (1, 2), (2, 0)]);
        let order =
            |width| search(&ring, width, &mut Failures::default(), &Budget::unlimited()).unwrap();
        assert_eq!(order(0), None);
        assert_eq!(Layout::new(&ring, &order(1).unwrap()).width(), 1);
        assert!(Layout::new(&ring, &[0, 1, 2]).bags().eq([[0, 2], [1, 2]]));
    }
}
