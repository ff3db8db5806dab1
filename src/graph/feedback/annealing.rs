//! Simulated annealing on a topological order of the vertices that are kept (Galinier, Lemamou and
//! Bouzidi 2013). A move keeps one more vertex, just after its predecessors or just before its
//! successors, and gives up the neighbours that are then on the wrong side.

use fastrand::Rng;

use crate::budget::Budget;
use crate::graph::Digraph;

/// The place of a vertex that is in the feedback set.
const OUT: u64 = 0;
const SPACING: u64 = 1 << 38;

/// The chance of a move that loses one vertex, out of 2¹⁶, at the start; and the share of it that
/// is left after each stage, out of 256.
const FIRST_CHANCE: u64 = 6000;
const COOLING: u64 = 230;
const STAGES: u64 = 40;

struct Order<'a> {
    graph: &'a Digraph,
    /// Rising along each arc between kept vertices.
    places: Vec<u64>,
    set: Vec<u32>,
}

/// A feedback set no larger than `start`, after about `steps` or once it has only `enough`
/// vertices. `graph` has no loops.
pub(super) fn anneal(
    graph: &Digraph,
    start: &[u32],
    enough: u32,
    steps: u64,
    budget: &Budget,
) -> Vec<u32> {
    let mut best = start.to_vec();
    if budget.charge(4 * graph.size()).is_err() {
        return best;
    }
    let mut order = Order::new(graph, start);
    let (mut rng, mut chance) = (Rng::with_seed(steps), FIRST_CHANCE);
    // The best set is copied only before a move that loses.
    let mut is_running = true;
    for _ in 0..STAGES {
        let mut spent = 0;
        while is_running && spent <= steps / STAGES {
            if order.set.len() <= enough as usize {
                break;
            }
            let index = rng.u32(..order.set.len() as u32) as usize;
            let (mut bearable, draw, mut bar) = (1, rng.u64(..1 << 32), chance << 16);
            while draw < bar {
                (bearable, bar) = (bearable + 1, (bar * chance) >> 16);
            }
            let mut cost = 0;
            if bearable > 1 && order.set.len() < best.len() {
                best.clone_from(&order.set);
                cost += best.len() / 8;
            }
            cost += order.try_move(index, rng.bool(), bearable);
            spent += cost as u64;
            is_running = budget.charge(cost).is_ok();
        }
        chance = chance * COOLING / 256;
    }
    if order.set.len() < best.len() { order.set } else { best }
}

impl<'a> Order<'a> {
    fn new(graph: &'a Digraph, set: &[u32]) -> Self {
        let mut waiting: Vec<usize> =
            graph.vertices().map(|v| graph.predecessors(v).len()).collect();
        for &vertex in set {
            waiting[vertex as usize] = usize::MAX;
            graph.successors(vertex).iter().for_each(|&next| {
                waiting[next as usize] -= 1;
            });
        }
        let mut ready: Vec<u32> = graph.vertices().filter(|&v| waiting[v as usize] == 0).collect();
        let mut order = Self { graph, places: vec![OUT; graph.vertex_count()], set: set.to_vec() };
        let mut place = 0;
        while let Some(vertex) = ready.pop() {
            place += 1;
            order.places[vertex as usize] = place;
            for &next in graph.successors(vertex) {
                waiting[next as usize] -= 1;
                ready.extend((waiting[next as usize] == 0).then_some(next));
            }
        }
        order.spread();
        order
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
        let steps = 8 + (firm.len() + yielding.len()) / 2;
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
            return 20 * self.places.len();
        }
        self.set.swap_remove(index);
        for &other in yielding {
            if clashes(view(self.places[other as usize])) {
                self.places[other as usize] = OUT;
                self.set.push(other);
            }
        }
        self.places[vertex as usize] = view(place);
        3 * steps
    }
}
