//! Where the number of paths grows without bound, by the criteria of Weber and Seidl (1991).
//!
//! - **EDA**, exponential degree of ambiguity: some state has two different cycles on one word.
//!   Each copy of the word then doubles the paths. `(?:a|a)*` has it, with the word `a`.
//! - **IDA**, infinite degree of ambiguity: one word leads from `p` to `p`, from `p` to `q`, and
//!   from `q` to `q`. A path can then cross over in any copy of the word. `a*a*` has it, with the
//!   word `a`.
//!
//! The paths grow exponentially exactly if there is EDA. Failing that, they are unbounded exactly
//! if there is IDA, and the longest chain of such pairs gives the degree of the polynomial.
//!
//! Both are found by running two or three copies of the automaton on one word. A cycle stays in one
//! strong component, and all copies share one path of contexts, so only such tuples are searched.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::product::{Edge, ProductAutomaton, StateId};
use crate::bits::{Bits, IdSet};
use crate::budget::{Budget, Budgeted, cost};
use crate::graph::Digraph;
use crate::ids::{Id, IdVec, define_id};
use crate::matching::{Loop, LoopId};

/// The steps that it costs to reach a triple of states.
const TRIPLE_COST: usize = 25;
/// How many edges of a component get a shortest cycle.
const CYCLE_EDGES: usize = 8;

define_id! {
    /// A strong component that has a cycle.
    pub(super) ComponentId
}

/// The states of two copies of the automaton.
type Pair = (StateId, StateId);

/// A word that makes more paths each time it is read at `state`.
#[derive(Clone, Debug)]
pub(super) struct Pump {
    pub(super) state: StateId,
    pub(super) word: Vec<Bits>,
    /// The innermost loops that its cycles go through.
    pub(super) loops: Vec<LoopId>,
    /// The offsets of the reads that its two cycles make where they first differ.
    pub(super) rivals: [Option<u32>; 2],
}

impl Pump {
    fn new(state: StateId, steps: Vec<Step>) -> Self {
        let mut loops: Vec<_> = steps.iter().flat_map(|step| step.loops).collect();
        loops.sort_unstable();
        loops.dedup();
        let parting =
            steps.iter().find(|step| step.offsets[0] != step.offsets[1]).or(steps.first());
        let rivals = parting.map_or([None; 2], |step| step.offsets);
        Self { state, word: steps.into_iter().map(|step| step.letters).collect(), loops, rivals }
    }
}

/// IDA between two components.
pub(super) struct Link {
    pub(super) to: ComponentId,
    pub(super) pump: Pump,
}

/// One letter of a pump.
#[derive(Clone)]
struct Step {
    letters: Bits,
    loops: [LoopId; 2],
    offsets: [Option<u32>; 2],
}

impl Step {
    fn along(a: &Edge, b: &Edge) -> Self {
        let letters = a.letters.intersection(&b.letters);
        Self { letters, loops: [a.in_loop, b.in_loop], offsets: [a.offset, b.offset] }
    }
}

/// A breadth-first search. It holds each tuple of states in the order in which it was found, with
/// the index of the tuple before it and the step between them.
struct BreadthFirst<T>(IndexMap<T, Option<(usize, Step)>, FxBuildHasher>);

impl<T: Copy + Eq + Hash> BreadthFirst<T> {
    fn from(starts: impl IntoIterator<Item = T>) -> Self {
        Self(starts.into_iter().map(|start| (start, None)).collect())
    }

    fn get(&self, index: usize) -> Option<T> {
        self.0.get_index(index).map(|(tuple, _)| *tuple)
    }

    fn visit(&mut self, tuple: T, from: usize, step: impl FnOnce() -> Step) {
        self.0.entry(tuple).or_insert_with(|| Some((from, step())));
    }

    /// The start that led to the tuple at `index`, and the steps from there.
    fn trace(&self, mut index: usize) -> (T, Vec<Step>) {
        let mut steps = Vec::new();
        while let Some((before, step)) = &self.0[index] {
            steps.push(step.clone());
            index = *before;
        }
        steps.reverse();
        (self.0.keys()[index], steps)
    }
}

/// The strong components of an automaton that have a cycle.
pub(super) struct Components<'a> {
    product: &'a ProductAutomaton,
    graph: Digraph,
    members: IdVec<ComponentId, Vec<StateId>>,
    component_of: IdVec<StateId, Option<ComponentId>>,
    /// The edges of each state that stay in its component.
    inner: IdVec<StateId, Vec<&'a Edge>>,
    /// How often each component can go round; infinite unless counts bound all its loops.
    pub(super) rounds: IdVec<ComponentId, f64>,
}

impl<'a> Components<'a> {
    pub(super) fn new(
        product: &'a ProductAutomaton,
        loops: &IdVec<LoopId, Loop>,
        budget: &Budget,
    ) -> Budgeted<Self> {
        let state_count = product.states.len();
        budget.charge(cost::LOOKUP * (state_count + product.edges.len()))?;
        let arcs = product.edges.iter().map(|edge| (edge.from.0, edge.to.0));
        let graph = Digraph::from_arcs(state_count, arcs);
        let as_states = |vertices: Vec<u32>| vertices.into_iter().map(StateId).collect();
        let members: IdVec<ComponentId, Vec<_>> =
            graph.cyclic_components().into_iter().map(as_states).collect();
        let mut component_of = IdVec::filled(None, state_count);
        for component in ComponentId::below(members.len()) {
            members[component].iter().for_each(|&state| component_of[state] = Some(component));
        }
        let mut inner = IdVec::filled(Vec::new(), state_count);
        let mut rounds = IdVec::filled(1.0_f64, members.len());
        for edge in &product.edges {
            if let Some(component) = component_of[edge.from]
                && component_of[edge.to] == Some(component)
            {
                inner[edge.from].push(edge);
                let most = match edge.in_loop {
                    // A cycle in no loop comes from a call, or from trying a body everywhere.
                    LoopId::NONE => f64::INFINITY,
                    in_loop => loops[in_loop].rounds,
                };
                rounds[component] = rounds[component].max(most);
            }
        }
        Ok(Self { product, graph, members, component_of, inner, rounds })
    }

    /// The pairs of edges that read a letter together while both states stay in their components.
    fn edge_pairs(
        &self,
        (a, b): Pair,
        budget: &Budget,
    ) -> Budgeted<impl Iterator<Item = (&'a Edge, &'a Edge)> + use<'a>> {
        let (ours, theirs) = (&self.inner[a], &self.inner[b]);
        let mut compared = 0;
        let mut pairs = SmallVec::<[_; 8]>::new();
        for &edge in ours {
            let first = theirs.partition_point(|other| other.context < edge.context);
            for &other in theirs[first..].iter().take_while(|other| other.context == edge.context) {
                compared += edge.letters.cost();
                if edge.letters.intersects(&other.letters) {
                    budget.charge(cost::LOOKUP)?;
                    pairs.push((edge, other));
                }
            }
        }
        budget.charge(cost::LOOKUP + cost::VISIT * ours.len() + compared)?;
        Ok(pairs.into_iter())
    }

    /// A shortest way for two states to reach `goal` together, which must be possible.
    fn route(&self, start: Pair, goal: Pair, budget: &Budget) -> Budgeted<Vec<Step>> {
        let mut search = BreadthFirst::from([start]);
        let mut index = 0;
        while let Some(pair) = search.get(index) {
            if pair == goal {
                return Ok(search.trace(index).1);
            }
            for (a, b) in self.edge_pairs(pair, budget)? {
                search.visit((a.to, b.to), index, || Step::along(a, b));
            }
            index += 1;
        }
        Ok(Vec::new())
    }

    /// A short cycle through each of the first few edges of `component`, from those of `first` on.
    pub(super) fn short_cycles(
        &self,
        component: ComponentId,
        first: StateId,
        budget: &Budget,
    ) -> Budgeted<Vec<Pump>> {
        let others = self.members[component].iter().copied().filter(|&state| state != first);
        let edges = [first].into_iter().chain(others).flat_map(|state| &self.inner[state]);
        let cycle = |edge: &&Edge| {
            let back = self.route((edge.to, edge.to), (edge.from, edge.from), budget)?;
            Ok(Pump::new(edge.from, [vec![Step::along(edge, edge)], back].concat()))
        };
        edges.take(CYCLE_EDGES).map(cycle).collect()
    }

    /// Two cycles on one word in `component`: two paths that diverge and meet again.
    pub(super) fn find_eda(
        &self,
        component: ComponentId,
        budget: &Budget,
    ) -> Budgeted<Option<Pump>> {
        let mut search =
            BreadthFirst::from(self.members[component].iter().map(|&state| (state, state)));
        let mut index = 0;
        while let Some(pair) = search.get(index) {
            for (a, b) in self.edge_pairs(pair, budget)? {
                if a.wins && b.wins || pair.0 == pair.1 && !self.product.can_diverge(a, b) {
                    continue;
                }
                if a.to != b.to {
                    search.visit((a.to.min(b.to), a.to.max(b.to)), index, || Step::along(a, b));
                } else {
                    let (start, mut steps) = search.trace(index);
                    steps.push(Step::along(a, b));
                    steps.extend(self.route((a.to, a.to), start, budget)?);
                    return Ok(Some(Pump::new(start.0, steps)));
                }
            }
            index += 1;
        }
        Ok(None)
    }

    /// The other components that `component` leads to.
    pub(super) fn reachable(
        &self,
        component: ComponentId,
        budget: &Budget,
    ) -> Budgeted<IdSet<ComponentId>> {
        let start = self.members[component][0].0;
        let (mut seen, mut found, mut stack) = (Bits::single(start), IdSet::default(), vec![start]);
        budget.charge(self.component_of.len() / u32::BITS as usize)?;
        while let Some(state) = stack.pop() {
            budget.charge(cost::VISIT + cost::ARC * self.graph.successors(state).len())?;
            if let Some(own) = self.component_of[StateId(state)]
                && own != component
            {
                found.insert(own);
            }
            for &next in self.graph.successors(state) {
                if !seen.contains(next) {
                    seen.insert(next);
                    stack.push(next);
                }
            }
        }
        Ok(found)
    }

    /// A link from the component `from` to each of `targets` that has one.
    ///
    /// The cycles at `p` and at `q` are one cycle in the graph of pairs. So each strong component
    /// of that graph is searched once for the third path.
    pub(super) fn find_ida(
        &self,
        from: ComponentId,
        targets: &IdSet<ComponentId>,
        budget: &Budget,
    ) -> Budgeted<Vec<Link>> {
        let context = |state: StateId| self.product.states[state].context;
        let mut sources = self.members[from].clone();
        sources.sort_by_key(|&state| context(state));
        let mut pairs = Vec::new();
        for &q in targets.iter().flat_map(|target| &self.members[target]) {
            let first = sources.partition_point(|&p| context(p) < context(q));
            let before = pairs.len();
            let partners = sources[first..].iter().take_while(|&&p| context(p) == context(q));
            pairs.extend(partners.map(|&p| (p, q)));
            budget.charge(cost::PUSH + cost::INSERTION * (pairs.len() - before))?;
        }
        pairs.sort_unstable();
        let number = |pair| pairs.binary_search(&pair).ok();
        let mut arcs = Vec::new();
        for (index, &pair) in (0..).zip(&pairs) {
            let next = self
                .edge_pairs(pair, budget)?
                .filter(|(_, b)| !b.wins)
                .filter_map(|(a, b)| number((a.to, b.to)));
            arcs.extend(next.map(|next| (index, next as u32)));
        }
        if arcs.is_empty() {
            return Ok(Vec::new());
        }
        budget.charge(cost::SETUP + cost::ALLOCATION * arcs.len())?;
        let (mut linked, mut links) = (IdSet::default(), Vec::new());
        for cycle in Digraph::from_arcs(pairs.len(), arcs).cyclic_components() {
            let cycle: Vec<Pair> = cycle.into_iter().map(|index| pairs[index as usize]).collect();
            if let Some(to) = self.component_of[cycle[0].1]
                && !linked.contains(to)
                && let Some(pump) = self.crossing_path(&cycle, budget)?
            {
                linked.insert(to);
                links.push(Link { to, pump });
            }
        }
        Ok(links)
    }

    /// A word on which a third thread crosses from one state of a pair to the other, while the pair
    /// stays in `cycle`, a sorted strong component of pairs. Any pair of it serves as the start.
    fn crossing_path(&self, cycle: &[Pair], budget: &Budget) -> Budgeted<Option<Pump>> {
        let start = cycle[0];
        let mut search = BreadthFirst::from([(start, start.0)]);
        let mut index = 0;
        while let Some((pair, crossing)) = search.get(index) {
            if crossing == pair.1 {
                let mut steps = search.trace(index).1;
                steps.extend(self.route(pair, start, budget)?);
                return Ok(Some(Pump::new(start.0, steps)));
            }
            let edges = self.product.edges_from(crossing);
            let stays = |(a, b): &(&Edge, &Edge)| cycle.binary_search(&(a.to, b.to)).is_ok();
            for (a, b) in self.edge_pairs(pair, budget)?.filter(stays) {
                let both = Step::along(a, b);
                let first = edges.partition_point(|edge| edge.context < a.context);
                for edge in edges[first..].iter().take_while(|edge| edge.context == a.context) {
                    budget.charge(edge.letters.cost())?;
                    // Every pump makes a new thread, and at most one of them can win.
                    let may_cross = std::ptr::eq(edge, a)
                        || !edge.wins && (crossing != pair.0 || self.product.can_diverge(a, edge));
                    if may_cross && edge.letters.intersects(&both.letters) {
                        budget.charge(TRIPLE_COST)?;
                        let step =
                            || Step { letters: both.letters.intersection(&edge.letters), ..both };
                        search.visit(((a.to, b.to), edge.to), index, step);
                    }
                }
            }
            index += 1;
        }
        Ok(None)
    }
}
