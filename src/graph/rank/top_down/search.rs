//! Decides whether a strongly connected set has rank at most k, by trying each root.
//!
//! The set has rank at most k if, for some root, every strong component of the rest has rank at
//! most k − 1. A refusal comes with a *core*: a strongly connected subset that needs the rank too.
//! A root for rank k must lie in every core of rank k, as deleting any other vertex leaves that
//! core whole. So each core rules out all vertices outside it, and cores with no common vertex,
//! once they are joined by paths, make one of rank k + 1.
//!
//! # Example
//!
//! Has the two-way path 0 – 1 – 2 – 3 rank 1? Deleting 1 leaves the cycle {2, 3}, a core of rank 1,
//! so 0 need not be tried. Deleting 2 leaves the core {0, 1}, which rules out 3. No root is left,
//! and the two cores together are a core of rank 2.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cores::Cores;
use crate::budget::cost::{ALLOCATION, ARC, LOOKUP};
use crate::budget::{Budget, Budgeted};
use crate::graph_core::rank::matrix::{Matrix, Rows};
use crate::graph_core::rank::row::{Row, Width};
use crate::graph_core::rank::set::Set;

/// Lower ranks are decided sooner than looked up.
const LEAST_TABLED_RANK: u32 = 2;

/// From how many vertices a short cycle is sought.
const CYCLE_STARTS: u32 = 8;

/// The cost of a piece of work, in operations whose steps depend on the size of the graph.
#[derive(Clone, Copy)]
struct Operations {
    sets: usize,
    rows_per_vertex: usize,
}

const COLLECTING: Operations = Operations { sets: 5, rows_per_vertex: 3 };
const SPLITTING: Operations = Operations { sets: 10, rows_per_vertex: 4 };
const TRYING_ROOT: Operations = Operations { sets: 5, rows_per_vertex: 1 };
const PEELING: Operations = Operations { sets: 3, rows_per_vertex: 2 };
const SORTING_ROOTS: Operations = Operations { sets: 1, rows_per_vertex: 6 };
const CONNECTING: Operations = Operations { sets: 10, rows_per_vertex: 2 };
const PATH: Operations = Operations { sets: 10, rows_per_vertex: 1 };

/// The operations on sets for one layer of a search for a path, for checking a set's size, and for
/// narrowing the roots down to a core.
const LAYER_OPERATIONS: usize = 4;
const SIZE_OPERATIONS: usize = 5;
const NARROWING_OPERATIONS: usize = 2;

/// What is known about the rank of a strongly connected set.
#[derive(Clone, Copy)]
pub(super) struct KnownRank {
    pub(super) lower: u32,
    pub(super) upper: u32,
    /// Gives `upper`.
    pub(super) root: u32,
}

impl KnownRank {
    pub(super) fn fits(upper: u32, root: u32) -> Self {
        Self { lower: 0, upper, root }
    }

    fn needs(lower: u32) -> Self {
        Self { lower, upper: u32::MAX, root: 0 }
    }
}

pub(super) type Table<W> = FxHashMap<Set<W>, KnownRank>;

pub(super) fn record<W: Width>(table: &mut Table<W>, set: Set<W>, new: KnownRank) {
    let old = table.entry(set).or_insert(new);
    *old = KnownRank {
        lower: old.lower.max(new.lower),
        ..if new.upper < old.upper { new } else { *old }
    };
}

pub(super) enum Decision<W> {
    Root(u32),
    Core(Set<W>),
}

impl<W> Decision<W> {
    fn into_core(self) -> Option<Set<W>> {
        match self {
            Self::Root(_) => None,
            Self::Core(core) => Some(core),
        }
    }
}

pub(super) struct CoreSearch<'a, W: Width> {
    matrix: &'a Matrix<W>,
    /// What earlier searches found. Others may be reading it too.
    earlier: &'a Table<W>,
    table: &'a mut Table<W>,
    /// By the rank that they need.
    cores: &'a mut [Cores<W>],
    budget: &'a Budget,
    /// Once the budget has run out, the roots that the outermost call had not ruled out.
    pub(super) open_roots: Vec<u32>,
}

type Reasons<W> = SmallVec<[Set<W>; 8]>;

impl<'a, W: Width> CoreSearch<'a, W> {
    pub(super) fn new(
        matrix: &'a Matrix<W>,
        earlier: &'a Table<W>,
        table: &'a mut Table<W>,
        cores: &'a mut [Cores<W>],
        budget: &'a Budget,
    ) -> Self {
        Self { matrix, earlier, table, cores, budget, open_roots: Vec::new() }
    }

    /// An order that gives `set` a forest of at most `rank` levels, which it must have.
    pub(super) fn collect(&mut self, set: Set<W>, rank: u32) -> Budgeted<Vec<u32>> {
        let (mut order, mut open) = (Vec::new(), vec![(set, rank)]);
        while let Some((set, rank)) = open.pop() {
            self.charge(COLLECTING, set.len())?;
            for component in self.matrix.cyclic_components(set) {
                if let Decision::Root(root) = self.decide(&component, rank)? {
                    order.push(root);
                    open.push((component.without(root), rank - 1));
                }
            }
        }
        Ok(order)
    }

    /// A core of `set` that needs more than `rank`, if there is one.
    pub(super) fn refute(&mut self, set: Set<W>, rank: u32) -> Budgeted<Option<Set<W>>> {
        // The set is often strongly connected, and then it may be known.
        if let Some(decision) = self.look_up(&set, rank)? {
            return Ok(decision.into_core());
        }
        self.charge(SPLITTING, set.len())?;
        for component in self.matrix.cyclic_components(set.clone()) {
            let decision = if component == set {
                self.compute(&set, rank)
            } else {
                self.decide(&component, rank)
            };
            if let Some(core) = decision?.into_core() {
                return Ok(Some(core));
            }
        }
        Ok(None)
    }

    /// `set` must be strongly connected.
    pub(super) fn decide(&mut self, set: &Set<W>, rank: u32) -> Budgeted<Decision<W>> {
        self.look_up(set, rank)?.map_or_else(|| self.compute(set, rank), Ok)
    }

    fn look_up(&self, set: &Set<W>, rank: u32) -> Budgeted<Option<Decision<W>>> {
        self.budget.charge(SIZE_OPERATIONS * set.cost())?;
        if let Some(root) = set.first().filter(|_| set.len() <= rank) {
            return Ok(Some(Decision::Root(root)));
        }
        if rank < LEAST_TABLED_RANK {
            return Ok(None);
        }
        self.budget.charge(LOOKUP)?;
        let mut entries =
            [self.earlier, &*self.table].into_iter().filter_map(|table| table.get(set));
        Ok(entries.find_map(|entry| {
            let fits = (entry.upper <= rank).then_some(Decision::Root(entry.root));
            fits.or_else(|| (entry.lower > rank).then(|| Decision::Core(set.clone())))
        }))
    }

    fn compute(&mut self, set: &Set<W>, rank: u32) -> Budgeted<Decision<W>> {
        let decision = if rank == 0 {
            Decision::Core(self.short_cycle(set)?)
        } else {
            self.branch(set, rank)?
        };
        let entry = match &decision {
            Decision::Root(root) => KnownRank::fits(rank, *root),
            Decision::Core(core) => {
                self.budget.charge(ALLOCATION + ARC * core.len() as usize)?;
                self.cores[rank as usize + 1].add(core.clone());
                KnownRank::needs(rank + 1)
            }
        };
        if rank >= LEAST_TABLED_RANK {
            record(self.table, set.clone(), entry);
        }
        Ok(decision)
    }

    fn branch(&mut self, set: &Set<W>, rank: u32) -> Budgeted<Decision<W>> {
        let matrix = self.matrix;
        if let Some(core) = self.dense_core(set, rank)? {
            return Ok(Decision::Core(core));
        }
        let outside = matrix.all.clone().minus(set);
        let known = &self.cores[rank as usize];
        self.budget.charge(LOOKUP + known.cost() * outside.len() as usize)?;
        let mut open = set.clone();
        let mut reasons = Reasons::new();
        for core in known.avoiding(&outside) {
            self.budget.charge(NARROWING_OPERATIONS * core.cost())?;
            if !open.is_within(core) {
                open = open.and(core);
                reasons.push(core.clone());
                if open.is_empty() {
                    break;
                }
            }
        }
        let roots = self.by_degree(&open, set)?;
        let mut refuted = matrix.none.clone();
        let mut stand_ins = matrix.none.clone();
        for &root in &roots {
            if !open.contains(root) {
                continue;
            }
            self.charge(TRYING_ROOT, refuted.len())?;
            if let Some(strong) = refuted.iter().find(|&other| matrix.dominates(other, root, set)) {
                stand_ins = stand_ins.with(strong);
                open = open.without(root);
                continue;
            }
            let outcome = self.refute(set.clone().without(root), rank - 1).inspect_err(|_| {
                self.open_roots = roots.iter().copied().filter(|&v| open.contains(v)).collect();
            });
            let Some(core) = outcome? else { return Ok(Decision::Root(root)) };
            open = open.and(&core);
            refuted = refuted.with(root);
            reasons.push(core);
        }
        // The core that refuted a vertex serves for one that it dominates, once the two are swapped.
        if stand_ins.is_empty() {
            drop_needless(&mut reasons, set);
        }
        let union = reasons.iter().fold(stand_ins, Set::or);
        Ok(Decision::Core(self.connect(union, set)?))
    }

    /// A core in which each vertex has more than `rank` successors, or predecessors, if there is
    /// one.
    fn dense_core(&self, set: &Set<W>, rank: u32) -> Budgeted<Option<Set<W>>> {
        if rank >= self.matrix.mean_degree {
            return Ok(None);
        }
        for rows in [&self.matrix.successors, &self.matrix.predecessors] {
            let mut dense = set.clone();
            while dense.len() > rank {
                self.charge(PEELING, dense.len())?;
                let before = dense.clone();
                for vertex in before.iter() {
                    if rows.of(vertex).count_in(&dense) <= rank {
                        dense.remove(vertex);
                    }
                }
                if dense == before {
                    return self.connect(dense, set).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// The vertices of `open`, those with the most pairs of arcs through them in `set` first.
    fn by_degree(&self, open: &Set<W>, set: &Set<W>) -> Budgeted<SmallVec<[u32; 32]>> {
        let Matrix { successors, predecessors, .. } = self.matrix;
        let pairs =
            |v| successors.of(v).count_in(set).saturating_mul(predecessors.of(v).count_in(set));
        let mut scored: SmallVec<[_; 32]> = open.iter().map(|v| (Reverse(pairs(v)), v)).collect();
        self.charge(SORTING_ROOTS, scored.len() as u32)?;
        scored.sort_unstable();
        Ok(scored.into_iter().map(|(_, vertex)| vertex).collect())
    }

    /// A small strongly connected set between `core` and `set`.
    fn connect(&self, mut core: Set<W>, set: &Set<W>) -> Budgeted<Set<W>> {
        let Some(start) = core.first() else { return Ok(set.clone()) };
        for rows in [&self.matrix.successors, &self.matrix.predecessors] {
            let mut reached = self.matrix.single(start);
            while core != *set {
                self.charge(CONNECTING, core.len())?;
                reached = rows.reach(reached, &core);
                if reached == core {
                    break;
                }
                let missed = core.clone().minus(&reached);
                core = core.or(&self.path(rows, reached.clone(), &missed, set)?);
            }
        }
        Ok(core)
    }

    fn short_cycle(&self, set: &Set<W>) -> Budgeted<Set<W>> {
        let mut shortest = set.clone();
        for vertex in set.iter().step_by(set.len().div_ceil(CYCLE_STARTS) as usize) {
            let start = self.matrix.single(vertex);
            let cycle = self.path(&self.matrix.successors, start.clone(), &start, set)?;
            shortest = std::cmp::min_by_key(shortest, cycle, Set::len);
        }
        Ok(shortest)
    }

    /// A short path in `set`, or else all of `set`.
    fn path(&self, rows: &Rows<W>, start: Set<W>, goal: &Set<W>, set: &Set<W>) -> Budgeted<Set<W>> {
        let path = rows.path(start, goal, set).unwrap_or_else(|| set.clone());
        // The search has a layer for each vertex of the path, and meets about half of the set.
        let sets = PATH.sets + LAYER_OPERATIONS * path.len() as usize;
        self.charge(Operations { sets, ..PATH }, set.len() / 2).map(|()| path)
    }

    #[inline]
    fn charge(&self, work: Operations, vertices: u32) -> Budgeted<()> {
        let rows = work.rows_per_vertex * vertices as usize;
        self.budget.charge(work.sets * self.matrix.all.cost() + rows * self.matrix.row_cost)
    }
}

/// Leaves out cores that the others do not need in order to have no common vertex.
fn drop_needless<W: Width>(reasons: &mut Reasons<W>, set: &Set<W>) {
    let mut before = Reasons::new();
    let mut common = set.clone();
    for core in reasons.iter() {
        before.push(common.clone());
        common = common.and(core);
    }
    let mut after = set.clone();
    for (index, before) in before.iter().enumerate().rev() {
        if before.meets(&after) {
            after = after.and(&reasons[index]);
        } else {
            reasons.swap_remove(index);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph_core::rank::samples::path;

    #[test]
    fn two_cores_with_no_common_vertex_make_a_higher_one() {
        let (matrix, budget) = (Matrix::<[u64; 1]>::new(&path(4)), Budget::unlimited());
        let (earlier, mut table) = (Table::default(), Table::default());
        let mut cores = vec![Cores::new(4); 3];
        let mut search = CoreSearch::new(&matrix, &earlier, &mut table, &mut cores, &budget);
        assert!(matches!(search.decide(&matrix.all, 1), Ok(Decision::Core(_))));
        let of_rank = |rank: usize| -> Vec<Vec<u32>> {
            cores[rank].avoiding(&matrix.none).map(|core| core.iter().collect()).collect()
        };
        assert_eq!(of_rank(1), [[2, 3], [0, 1]]);
        assert_eq!(of_rank(2), [[0, 1, 2, 3]]);
    }
}
