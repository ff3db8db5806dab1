//! Branch and bound, for what the bounds leave open.
//!
//! A pivot vertex is either kept or taken, so the better of those two branches is the optimum. Each
//! branch reduces its digraph, splits it into strong components, and bounds each by a linear
//! programme that starts from its parent's. It is dropped once its bound reaches the size of the
//! best set.
//!
//! # Example
//!
//! In a two-way ring of five, keeping vertex 0 forces both its neighbours into the set, and the
//! edge that is left needs one more. Taking it leaves a path of four, which needs two more. Both
//! make 3.

use super::annealing::Annealing;
use super::component::KernelComponent;
use super::kernel::Kernel;
use super::relaxation::UNIT;
use crate::budget::Budget;

/// The search recurses, and each level holds a few copies of its digraph.
const DEEPEST: usize = 400;
const LARGEST_HELD: usize = 1 << 23;
const PATIENCE: u32 = 2;
const TEMPERATURE: u64 = 200;

#[derive(Clone, Copy)]
pub(super) struct Branching<'a> {
    budget: &'a Budget,
    /// The steps of annealing at a node, for each vertex and arc.
    pub(super) annealing: u64,
    depth: usize,
    /// The vertices and arcs of all the levels above.
    held: usize,
}

impl<'a> Branching<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self { budget, annealing: 200, depth: 0, held: 0 }
    }

    /// The smallest set found with fewer than `limit` vertices. Unless the search is cut short,
    /// the component's lower bound rises to the size of that set, or to `limit` if there is none.
    pub(super) fn search(
        self,
        component: &mut KernelComponent,
        mut limit: u32,
    ) -> Option<Vec<u32>> {
        if component.lower >= limit {
            return None;
        }
        let annealing = Annealing {
            graph: &component.graph,
            shares: Some(&component.relaxation.shares),
            temperature: TEMPERATURE,
            enough: component.lower,
            steps: self.annealing * component.graph.size() as u64,
        };
        let found = annealing.run(&component.rounded_set(self.budget).ok()?, self.budget);
        let mut best = Some(found).filter(|set| (set.len() as u32) < limit);
        limit = best.as_ref().map_or(limit, |set| set.len() as u32);

        let pivot = pivot(component);
        let joins = component
            .graph
            .predecessors(pivot)
            .len()
            .saturating_mul(component.graph.successors(pivot).len());
        let below =
            Self { depth: self.depth + 1, held: self.held + component.graph.size(), ..self };
        if below.depth > DEEPEST || below.held.saturating_add(joins) > LARGEST_HELD {
            return best;
        }
        let mut least = u32::MAX;
        for is_kept in [true, false] {
            if component.lower >= limit || self.budget.check().is_err() {
                return best;
            }
            let Some(kernel) = decide(component, pivot, is_kept, limit) else { continue };
            let (lower, set) = below.explore(component, kernel, limit);
            least = least.min(lower);
            if let Some(set) = set {
                limit = set.len() as u32;
                best = Some(set);
            }
        }
        // The branches leave out only sets of `limit` vertices or more.
        component.lower = component.lower.max(least.min(limit));
        best
    }

    /// A lower bound for a branch, and a set of fewer than `limit` vertices if one is found.
    fn explore(
        self,
        parent: &KernelComponent,
        mut kernel: Kernel,
        limit: u32,
    ) -> (u32, Option<Vec<u32>>) {
        if kernel.reduce(self.budget).is_err() {
            return (0, None);
        }
        let mut components = KernelComponent::split(&kernel, &parent.relaxation, self.budget);
        let mut lower =
            kernel.offset + components.iter().map(|component| component.lower).sum::<u32>();
        for component in &mut components {
            let others = lower - component.lower;
            let _ = component.bound(limit.saturating_sub(others), PATIENCE, self.budget);
            lower = others + component.lower;
        }
        // The sets that are found so far, and the lower bounds of the other components.
        let (mut whole, mut size) = (Vec::new(), lower);
        for component in &mut components {
            let before = component.lower;
            let set = self.search(component, limit.saturating_sub(size - before));
            lower += component.lower - before;
            let Some(set) = set else { return (lower, None) };
            size += set.len() as u32 - before;
            whole.extend(component.original(&set));
        }
        (lower, (size < limit).then(|| kernel.lift(&whole)))
    }
}

/// An undecided vertex among undecided neighbours.
fn pivot(component: &KernelComponent) -> u32 {
    let KernelComponent { graph, relaxation, .. } = component;
    let fractionality = |vertex: u32| {
        let share = relaxation.shares[vertex as usize];
        share * (1.0 - share) + 0.001
    };
    let score = |vertex: u32| {
        let neighbours = graph.successors(vertex).iter().chain(graph.predecessors(vertex));
        (fractionality(vertex) * neighbours.map(|&other| fractionality(other)).sum::<f64>(), vertex)
    };
    graph.vertices().map(score).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |best| best.1)
}

/// Decides `pivot`, and the vertices that the proof decides for sets of fewer than `limit`.
/// `None` if these clash.
fn decide(component: &KernelComponent, pivot: u32, is_kept: bool, limit: u32) -> Option<Kernel> {
    let room = i64::from(limit - 1) * UNIT - component.proof.total;
    let margins = (0..).zip(&component.proof.margins);
    let mut kernel = Kernel::new(&component.graph);
    if !is_kept {
        kernel.take(pivot);
    }
    margins
        .clone()
        .filter(|&(_, &margin)| -margin > room)
        .for_each(|(vertex, _)| kernel.take(vertex));
    if is_kept && !kernel.keep(pivot) {
        return None;
    }
    for (vertex, _) in margins.filter(|&(_, &margin)| margin > room) {
        if kernel.is_cheap_to_keep(vertex) && !kernel.keep(vertex) {
            return None;
        }
    }
    Some(kernel)
}
