//! Simulated annealing on a topological order of the vertices that are kept (Galinier, Lemamou and
//! Bouzidi 2013). A move keeps one more vertex, just after its predecessors or just before its
//! successors, and gives up the neighbours that are then on the wrong side.
//!
//! Every arc between kept vertices runs forwards in the order, so they have no cycle, and the
//! others are a feedback set after every move. Moves that lose ground are allowed with a chance
//! that falls over the run, which lets it leave a local optimum.
//!
//! # Example
//!
//! On the ring 0 → 1 → 2 → 0, start with all three taken. Any two can be put in order without
//! giving up another. The third must come both after one of them and before the other, so one stays
//! taken.

use fastrand::Rng;

use super::cuts::select_arcs;
use crate::budget::{Budget, Budgeted};
use crate::graph_core::Digraph;

/// The place of a vertex that is in the feedback set.
const OUT: u64 = 0;
const SPACING: u64 = 1 << 38;

/// The share of the temperature that is left after each stage, out of 256.
const COOLING: u64 = 240;
const STAGES: u64 = 40;

/// Building the first order, for each vertex and arc.
const ORDERING: usize = 10;
/// Drawing a move.
const DRAW: usize = 3;
/// Weighing a move, beside reading the neighbours.
const MOVE: usize = 8;
/// How many neighbours are read in a step.
const NEIGHBOURS_PER_STEP: usize = 2;
/// A move that is made costs this many times as much.
const MADE_MOVE_FACTOR: usize = 3;
/// Spacing the order out anew, for each vertex.
const RESPACING: usize = 20;
/// How many vertices of a set are copied in a step.
const COPIED_PER_STEP: usize = 8;

pub(super) struct Annealing<'a> {
    /// It has no loops.
    pub(super) graph: &'a Digraph,
    /// A guide: vertices with a share near 1 are seldom tried.
    pub(super) shares: Option<&'a [f64]>,
    /// The chance at the start that a move may lose one more vertex, out of 2¹⁶.
    pub(super) temperature: u64,
    /// A set of this size ends the run.
    pub(super) enough: u32,
    pub(super) steps: u64,
}

impl Annealing<'_> {
    /// A feedback set no larger than `start`.
    pub(super) fn run(&self, start: &[u32], budget: &Budget) -> Vec<u32> {
        let mut best = start.to_vec();
        if budget.charge(ORDERING * self.graph.size()).is_err() {
            return best;
        }
        let mut order = Order::new(self.graph, start);
        let _ = self.cool(&mut order, &mut best, budget);
        if order.set.len() < best.len() { order.set } else { best }
    }

    fn cool(&self, order: &mut Order, best: &mut Vec<u32>, budget: &Budget) -> Budgeted<()> {
        let mut chance = self.temperature;
        let mut rng = Rng::with_seed(self.steps ^ chance);
        for _ in 0..STAGES {
            let mut spent = 0;
            while spent < self.steps / STAGES && order.set.len() > self.enough as usize {
                let index = rng.u32(..order.set.len() as u32) as usize;
                let vertex = order.set[index] as usize;
                let (mut bearable, draw, mut bar) = (1, u64::from(rng.u32(..)), chance << 16);
                while draw < bar {
                    (bearable, bar) = (bearable + 1, (bar * chance) >> 16);
                }
                let mut steps = DRAW;
                let is_wanted = |shares: &[f64]| rng.f64() < 0.05 + 4.0 * (1.0 - shares[vertex]);
                if order.rivals[vertex] as usize <= bearable && self.shares.is_none_or(is_wanted) {
                    // Copying takes time, so it waits for a move that may lose, and for a gain that
                    // is worth it.
                    if bearable > 1 && order.set.len() + order.set.len() / 1024 < best.len() {
                        best.clone_from(&order.set);
                        steps += best.len() / COPIED_PER_STEP;
                    }
                    steps += order.try_move(index, rng.bool(), bearable);
                }
                spent += steps as u64;
                budget.charge(steps)?;
            }
            chance = chance * COOLING / 256;
        }
        Ok(())
    }
}

struct Order<'a> {
    graph: &'a Digraph,
    /// Rising along each arc between kept vertices.
    places: Vec<u64>,
    set: Vec<u32>,
    edges: Digraph,
    /// How many kept vertices each is on a cycle of two with. This rules most moves out at once.
    rivals: Vec<u32>,
}

impl<'a> Order<'a> {
    fn new(graph: &'a Digraph, set: &[u32]) -> Self {
        let mut waiting: Vec<usize> =
            graph.vertices().map(|v| graph.predecessors(v).len()).collect();
        for &vertex in set {
            waiting[vertex as usize] = usize::MAX;
            graph.successors(vertex).iter().for_each(|&next| waiting[next as usize] -= 1);
        }
        let mut ready: Vec<u32> = graph.vertices().filter(|&v| waiting[v as usize] == 0).collect();
        let (places, rivals) = (vec![OUT; waiting.len()], vec![0; waiting.len()]);
        let edges = select_arcs(graph, true);
        let mut order = Self { graph, places, set: set.to_vec(), edges, rivals };
        let mut place = 0;
        while let Some(vertex) = ready.pop() {
            place += 1;
            order.put(vertex, place);
            for &next in graph.successors(vertex) {
                waiting[next as usize] -= 1;
                ready.extend((waiting[next as usize] == 0).then_some(next));
            }
        }
        order.spread();
        order
    }

    /// Moves `vertex` into the order or out of it.
    fn put(&mut self, vertex: u32, place: u64) {
        self.places[vertex as usize] = place;
        for &other in self.edges.successors(vertex) {
            let rivals = &mut self.rivals[other as usize];
            *rivals = if place == OUT { *rivals - 1 } else { *rivals + 1 };
        }
    }

    /// Makes room between the places.
    fn spread(&mut self) {
        let mut kept: Vec<u32> = self.graph.vertices().collect();
        kept.retain(|&vertex| self.places[vertex as usize] != OUT);
        kept.sort_by_key(|&vertex| self.places[vertex as usize]);
        let spacing = SPACING.min((1 << 62) / (kept.len() as u64 + 1));
        for (rank, vertex) in (0..).zip(kept) {
            self.places[vertex as usize] = (1 << 62) + rank * spacing;
        }
    }

    /// Keeps `set[index]` if that gives up at most `bearable` others. Returns the steps taken.
    fn try_move(&mut self, index: usize, is_after: bool, bearable: usize) -> usize {
        let vertex = self.set[index];
        let (before, after) = (self.graph.predecessors(vertex), self.graph.successors(vertex));
        let (firm, yielding) = if is_after { (before, after) } else { (after, before) };
        // Negation turns the order round and leaves `OUT` as it is.
        let view = |place: u64| if is_after { place } else { place.wrapping_neg() };
        let seen = |other: &u32| view(self.places[*other as usize]);
        let low = firm.iter().map(seen).max().unwrap_or(OUT);
        let clashes = |place: u64| place.wrapping_sub(1) < low;
        let steps = MOVE + (firm.len() + yielding.len()) / NEIGHBOURS_PER_STEP;
        if yielding.iter().map(seen).filter(|&place| clashes(place)).count() > bearable {
            return steps;
        }
        let high = yielding.iter().map(seen).filter(|&place| place > low).min();
        let place = match (low, high) {
            (OUT, None) => 1 << 63,
            (OUT, Some(high)) => high - SPACING.min(high / 2),
            (_, high) => low + SPACING.min((high.unwrap_or(u64::MAX) - low) / 2),
        };
        if place == low || Some(place) == high {
            self.spread();
            return RESPACING * self.places.len();
        }
        self.set.swap_remove(index);
        for &other in yielding {
            if clashes(view(self.places[other as usize])) {
                self.put(other, OUT);
                self.set.push(other);
            }
        }
        self.put(vertex, view(place));
        MADE_MOVE_FACTOR * steps
    }
}
