//! Branch and bound. Each node reduces its digraph, splits it into strong components, and bounds
//! each by a linear programme that starts from its parent's.

use fixedbitset::FixedBitSet;

use super::annealing::anneal;
use super::cuts::Finder;
use super::greedy::{drop_needless, greedy_set};
use super::kernel::Kernel;
use super::relaxation::{Proof, Relaxation, UNIT, round_up};
use crate::budget::{Budget, Budgeted};
use crate::graph::Digraph;

/// The search recurses, and each level holds a few copies of its digraph.
const DEEPEST: usize = 400;
const LARGEST_HELD: usize = 1 << 23;

/// A lower bound, and the smallest feedback set found.
pub(super) fn solve(graph: &Digraph, budget: &Budget) -> (u32, Vec<u32>) {
    let mut kernel = Kernel::new(graph);
    let _ = budget.within(budget.left() / 2, |part| kernel.reduce(part));
    let mut parts = Part::split(&kernel, &Relaxation::new(graph.vertex_count()), budget);
    let mut sets: Vec<Vec<u32>> = parts.iter().map(|part| greedy_set(&part.graph)).collect();
    let mut effort = 1 << 10;
    let mut is_open = true;
    while is_open && budget.charge(0).is_ok() {
        is_open = false;
        for (part, set) in parts.iter_mut().zip(&mut sets) {
            if (part.lower as usize) < set.len() {
                let steps = (part.graph.size() as u64).saturating_mul(effort);
                *set = anneal(&part.graph, set, part.lower, steps / 4, budget);
                budget.within(steps.saturating_mul(4), |budget| {
                    let _ = part.bound(set.len() as u32, 200, budget);
                    let depth = Depth { levels: 0, held: 0 };
                    if let Some(better) = part.branch(set.len() as u32, depth, budget) {
                        *set = better;
                    }
                });
                is_open |= (part.lower as usize) < set.len();
            }
        }
        effort = effort.saturating_mul(4);
    }
    let lower = kernel.offset + parts.iter().map(|part| part.lower).sum::<u32>();
    let whole = parts.iter().zip(&sets).flat_map(|(part, set)| part.original(set));
    (lower, kernel.lift(&whole.collect::<Vec<_>>()))
}

#[derive(Clone, Copy)]
struct Depth {
    levels: usize,
    held: usize,
}

/// A strong component of a kernel.
struct Part {
    /// What each vertex is in the kernel.
    vertices: Vec<u32>,
    graph: Digraph,
    relaxation: Relaxation,
    proof: Proof,
    lower: u32,
}

impl Part {
    /// Smallest first.
    fn split(kernel: &Kernel, relaxation: &Relaxation, budget: &Budget) -> Vec<Self> {
        let rest = kernel.graph();
        let _ = budget.charge(30 * rest.size());
        let mut components = rest.cyclic_components();
        components.sort_by_key(Vec::len);
        let relaxations = relaxation.split(kernel, &components, budget);
        let part = |(vertices, relaxation): (Vec<u32>, Relaxation)| {
            let (graph, proof) = (rest.induced(&vertices), relaxation.proof());
            Self { vertices, graph, relaxation, lower: round_up(proof.total).max(1), proof }
        };
        components.into_iter().zip(relaxations).map(part).collect()
    }

    fn original(&self, set: &[u32]) -> impl Iterator<Item = u32> {
        set.iter().map(|&vertex| self.vertices[vertex as usize])
    }

    /// Raises the lower bound, until it reaches `limit` or stalls.
    fn bound(&mut self, limit: u32, rounds: usize, budget: &Budget) -> Budgeted<()> {
        budget.charge(15 * self.graph.size())?;
        let finder = Finder::new(&self.graph);
        let mut stalls = 0;
        for _ in 0..rounds {
            if self.lower >= limit || stalls == 3 {
                break;
            }
            self.relaxation.prune();
            finder.add_rows(&mut self.relaxation, budget)?;
            self.relaxation.improve(20, budget)?;
            let proof = self.relaxation.proof();
            stalls = if proof.total > self.proof.total + UNIT / 50 { 0 } else { stalls + 1 };
            if proof.total > self.proof.total {
                self.lower = self.lower.max(round_up(proof.total));
                self.proof = proof;
            }
        }
        Ok(())
    }

    /// Keeps the vertices with the least shares first.
    fn rounded_set(&self, budget: &Budget) -> Budgeted<Vec<u32>> {
        let share = |vertex: u32| self.relaxation.shares[vertex as usize];
        let mut order: Vec<u32> = self.graph.vertices().collect();
        order.sort_by(|&a, &b| share(a).total_cmp(&share(b)));
        let mut set = FixedBitSet::with_capacity(order.len());
        set.insert_range(..);
        drop_needless(&self.graph, &mut set, order, budget)?;
        Ok(set.ones().map(|vertex| vertex as u32).collect())
    }

    /// The smallest set found with fewer than `limit` vertices. Unless the search is cut short,
    /// `lower` rises to the size of that set, or to `limit` if there is none.
    fn branch(&mut self, mut limit: u32, depth: Depth, budget: &Budget) -> Option<Vec<u32>> {
        if self.lower >= limit {
            return None;
        }
        let mut best =
            Some(self.rounded_set(budget).ok()?).filter(|set| (set.len() as u32) < limit);
        limit = best.as_ref().map_or(limit, |set| set.len() as u32);
        let depth = Depth { levels: depth.levels + 1, held: depth.held + self.graph.size() };
        if depth.levels > DEEPEST || depth.held > LARGEST_HELD {
            return best;
        }
        let pivot = self.pivot();
        let mut least = u32::MAX;
        let is_likely_taken = self.relaxation.shares[pivot as usize] > 0.5;
        for is_taken in [is_likely_taken, !is_likely_taken] {
            if self.lower >= limit || budget.charge(0).is_err() {
                return best;
            }
            let Some(kernel) = self.decide(pivot, is_taken, limit) else { continue };
            let (lower, set) = self.explore(kernel, limit, depth, budget);
            least = least.min(lower);
            if let Some(set) = set {
                limit = set.len() as u32;
                best = Some(set);
            }
        }
        // The branches leave out only sets of `limit` vertices or more.
        self.lower = self.lower.max(least.min(limit));
        best
    }

    fn pivot(&self) -> u32 {
        let score = |vertex: u32| {
            let share = self.relaxation.shares[vertex as usize];
            let degree =
                self.graph.successors(vertex).len() + self.graph.predecessors(vertex).len();
            (share * (1.0 - share) + 0.001) * degree as f64
        };
        self.graph.vertices().max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0)
    }

    /// Decides `pivot`, and each vertex that the proof decides for sets of fewer than `limit`
    /// vertices. `None` if these clash.
    fn decide(&self, pivot: u32, is_taken: bool, limit: u32) -> Option<Kernel> {
        let room = i64::from(limit - 1) * UNIT - self.proof.total;
        let forced = (0..).zip(&self.proof.margins).filter(|(_, margin)| margin.abs() > room);
        let mut choices: Vec<_> = forced.map(|(vertex, &margin)| (margin > 0, vertex)).collect();
        choices.push((!is_taken, pivot));
        choices.sort_unstable();
        let mut kernel = Kernel::new(&self.graph);
        for (is_kept, vertex) in choices {
            if !is_kept {
                kernel.take(vertex);
            } else if !kernel.keep(vertex) {
                return None;
            }
        }
        Some(kernel)
    }

    /// A lower bound for a branch, and a set of fewer than `limit` vertices if one is found.
    fn explore(
        &self,
        mut kernel: Kernel,
        limit: u32,
        depth: Depth,
        budget: &Budget,
    ) -> (u32, Option<Vec<u32>>) {
        if kernel.reduce(budget).is_err() {
            return (0, None);
        }
        let mut parts = Self::split(&kernel, &self.relaxation, budget);
        let mut lower = kernel.offset + parts.iter().map(|part| part.lower).sum::<u32>();
        for part in &mut parts {
            let others = lower - part.lower;
            let _ = part.bound(limit.saturating_sub(others), 20, budget);
            lower = others + part.lower;
        }
        let (mut whole, mut others) = (Vec::new(), lower);
        for part in &mut parts {
            let before = part.lower;
            let set = part.branch(limit.saturating_sub(others - before), depth, budget);
            lower += part.lower - before;
            let Some(set) = set else { return (lower, None) };
            others += set.len() as u32 - before;
            whole.extend(part.original(&set));
        }
        (lower, (others < limit).then(|| kernel.lift(&whole)))
    }
}
