//! A strong component of a kernel, and its bounds.

use fixedbitset::FixedBitSet;

use super::cuts::RowFinder;
use super::greedy::drop_needless;
use super::kernel::Kernel;
use super::relaxation::{DualBound, Relaxation, UNIT};
use crate::budget::{Budget, Budgeted};
use crate::graph_core::Digraph;

/// A round that raises the bound by less has stalled.
const LEAST_RISE: i64 = UNIT / 25;
/// Sums of rows are sought once other rows fall short by less than this for each vertex.
const SHORTFALL_BEFORE_SUMS: f64 = 0.1;
/// The programme is run up to so many times a round, until its prices prove nearly what its shares
/// add up to.
const RUNS: usize = 3;
const NEARLY: f64 = 0.3;

/// Splitting a kernel into components, for each vertex and arc.
const SPLITTING: usize = 30;
/// Telling two-way arcs from the others, for each vertex and arc.
const PREPARING_FINDER: usize = 15;
/// One vertex's share of sorting the vertices.
const SORTED_VERTEX: usize = 30;

pub(super) struct KernelComponent {
    /// What each vertex is in the kernel.
    vertices: Vec<u32>,
    pub(super) graph: Digraph,
    pub(super) relaxation: Relaxation,
    /// The best so far.
    pub(super) proof: DualBound,
    pub(super) lower: u32,
    /// Seeds the next search for rows.
    attempts: u64,
}

impl KernelComponent {
    /// Smallest first. `relaxation` is that of the digraph that `kernel` was made from.
    pub(super) fn split(kernel: &Kernel, relaxation: &Relaxation, budget: &Budget) -> Vec<Self> {
        let rest = kernel.graph();
        let _ = budget.charge(SPLITTING * rest.size());
        let mut components = rest.cyclic_components();
        components.sort_by_key(Vec::len);
        let relaxations = relaxation.split(kernel, &components, budget);
        let build = |(vertices, relaxation): (Vec<u32>, Relaxation)| {
            let (graph, proof) = (rest.induced(&vertices), relaxation.proof());
            Self { vertices, graph, relaxation, lower: proof.bound().max(1), proof, attempts: 0 }
        };
        components.into_iter().zip(relaxations).map(build).collect()
    }

    /// The vertices of the kernel that `set` stands for.
    pub(super) fn original(&self, set: &[u32]) -> impl Iterator<Item = u32> {
        set.iter().map(|&vertex| self.vertices[vertex as usize])
    }

    /// Raises the lower bound, until it reaches `limit` or stalls for `patience` rounds.
    pub(super) fn bound(&mut self, limit: u32, patience: u32, budget: &Budget) -> Budgeted<()> {
        if self.lower >= limit {
            return Ok(());
        }
        budget.charge(PREPARING_FINDER * self.graph.size())?;
        self.attempts += 1;
        let mut finder = RowFinder::new(&self.graph, self.attempts);
        let (mut stalls, mut mark, mut sums) = (0, 0, false);
        while self.lower < limit && stalls < patience {
            self.relaxation.prune();
            let shortfall = finder.add_rows(&mut self.relaxation, sums, budget)?;
            sums = shortfall < SHORTFALL_BEFORE_SUMS * self.graph.vertex_count() as f64;
            self.improve_prices(limit, budget)?;
            stalls += 1;
            if self.proof.total > mark + LEAST_RISE {
                (stalls, mark) = (0, self.proof.total);
            }
        }
        Ok(())
    }

    fn improve_prices(&mut self, limit: u32, budget: &Budget) -> Budgeted<()> {
        let before = self.relaxation.estimate();
        for _ in 0..RUNS {
            self.relaxation.improve(budget)?;
            let (proof, estimate) = (self.relaxation.proof(), self.relaxation.estimate());
            let gap = estimate - proof.total as f64 / UNIT as f64;
            if proof.total > self.proof.total {
                self.lower = self.lower.max(proof.bound());
                self.proof = proof;
            }
            let is_hopeless = estimate < f64::from(limit - 1);
            if self.lower >= limit || (is_hopeless && gap < NEARLY.max(estimate - before)) {
                break;
            }
        }
        Ok(())
    }

    /// A minimal feedback set that keeps the vertices with the least shares first.
    pub(super) fn rounded_set(&self, budget: &Budget) -> Budgeted<Vec<u32>> {
        let share = |vertex: u32| self.relaxation.shares[vertex as usize];
        let mut order: Vec<u32> = self.graph.vertices().collect();
        budget.charge(SORTED_VERTEX * order.len())?;
        order.sort_by(|&a, &b| share(a).total_cmp(&share(b)));
        let mut set = FixedBitSet::with_capacity(order.len());
        set.insert_range(..);
        drop_needless(&self.graph, &mut set, order, budget)?;
        Ok(set.ones().map(|vertex| vertex as u32).collect())
    }
}
