//! Where the number of paths grows without bound, by the criteria of Weber and Seidl (1991).
//!
//! It doubles with each pump exactly if some state has two cycles on one word. Failing that, it
//! grows as a polynomial exactly if one word leads from `p` to `p`, from `p` to `q`, and from `q` to
//! `q`. Then `p` and `q` have the same context, so only such pairs are searched.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::paths::{Edge, Paths};
use super::program::{Loop, NO_LOOP};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted};
use crate::graph::Digraph;

const ACYCLIC: u32 = u32::MAX;

/// A word that makes more paths each time it is read at `state`.
#[derive(Clone, Debug)]
pub(super) struct Pump {
    pub(super) state: u32,
    pub(super) word: Vec<Bits>,
    /// The innermost loops that its cycles go through.
    pub(super) owners: Vec<u32>,
}

impl Pump {
    fn new(state: u32, steps: Vec<Step>) -> Self {
        let mut owners: Vec<_> = steps.iter().flat_map(|step| step.owners).collect();
        owners.sort_unstable();
        owners.dedup();
        Self { state, word: steps.into_iter().map(|step| step.letters).collect(), owners }
    }
}

/// A pump that leaks threads from one component into another.
pub(super) struct Link {
    pub(super) to: usize,
    pub(super) pump: Pump,
}

/// One letter of a pump.
#[derive(Clone)]
struct Step {
    letters: Bits,
    owners: [u32; 2],
}

impl Step {
    fn along(a: &Edge, b: &Edge) -> Self {
        Self { letters: a.letters.intersection(&b.letters), owners: [a.owner, b.owner] }
    }
}

/// A breadth-first search that remembers how it came to each place.
struct Search<T> {
    places: Vec<(T, Option<(usize, Step)>)>,
    numbers: FxHashMap<T, u32>,
}

impl<T: Copy + Eq + Hash> Search<T> {
    fn from(starts: impl IntoIterator<Item = T>) -> Self {
        let places: Vec<_> = starts.into_iter().map(|start| (start, None)).collect();
        Self { numbers: places.iter().map(|place| place.0).zip(0..).collect(), places }
    }

    fn get(&self, index: usize) -> Option<T> {
        self.places.get(index).map(|place| place.0)
    }

    fn reach(&mut self, place: T, from: usize, step: impl FnOnce() -> Step) -> u32 {
        *self.numbers.entry(place).or_insert_with(|| {
            self.places.push((place, Some((from, step()))));
            self.places.len() as u32 - 1
        })
    }

    /// The start that led to the place at `index`, and the steps from there.
    fn trace(&self, mut index: usize) -> (T, Vec<Step>) {
        let mut steps = Vec::new();
        while let Some((before, step)) = &self.places[index].1 {
            steps.push(step.clone());
            index = *before;
        }
        steps.reverse();
        (self.places[index].0, steps)
    }
}

/// The strong components of an automaton that have a cycle.
pub(super) struct Cycles<'a> {
    paths: &'a Paths,
    graph: Digraph,
    components: Vec<Vec<u32>>,
    component_of: Vec<u32>,
    /// The edges of each state that stay in its component.
    inner: Vec<Vec<&'a Edge>>,
    /// How often each component can go round; infinite unless counts bound all its loops.
    pub(super) rounds: Vec<f64>,
}

impl<'a> Cycles<'a> {
    pub(super) fn new(paths: &'a Paths, loops: &[Loop], budget: &Budget) -> Budgeted<Self> {
        budget.charge(20 * (paths.states.len() + paths.edges.len()))?;
        let arcs = paths.edges.iter().map(|edge| (edge.from, edge.to));
        let graph = Digraph::from_arcs(paths.states.len(), arcs);
        let components = graph.cyclic_components();
        let mut component_of = vec![ACYCLIC; paths.states.len()];
        for (number, states) in (0..).zip(&components) {
            states.iter().for_each(|&state| component_of[state as usize] = number);
        }
        let mut inner = vec![Vec::new(); paths.states.len()];
        let mut rounds = vec![1.0_f64; components.len()];
        for edge in &paths.edges {
            let component = component_of[edge.from as usize];
            if component != ACYCLIC && component == component_of[edge.to as usize] {
                inner[edge.from as usize].push(edge);
                // A cycle in no loop comes from a call, or from trying a body everywhere.
                let most = if edge.owner == NO_LOOP {
                    f64::INFINITY
                } else {
                    loops[edge.owner as usize].rounds
                };
                rounds[component as usize] = rounds[component as usize].max(most);
            }
        }
        Ok(Self { paths, graph, components, component_of, inner, rounds })
    }

    /// The pairs of edges that read a letter together while both states stay in their components.
    fn together(
        &self,
        (a, b): (u32, u32),
        budget: &Budget,
    ) -> Budgeted<impl Iterator<Item = (&'a Edge, &'a Edge)> + use<'a>> {
        let (ours, theirs) = (&self.inner[a as usize], &self.inner[b as usize]);
        let mut compared = 0;
        let mut pairs = smallvec::SmallVec::<[_; 8]>::new();
        for &edge in ours {
            let first = theirs.partition_point(|other| other.context < edge.context);
            for &other in theirs[first..].iter().take_while(|other| other.context == edge.context) {
                compared += edge.letters.cost();
                if edge.letters.intersects(&other.letters) {
                    budget.charge(20)?;
                    pairs.push((edge, other));
                }
            }
        }
        budget.charge(20 + 4 * ours.len() + compared)?;
        Ok(pairs.into_iter())
    }

    /// A shortest way for two states to reach `goal` together, which must be possible.
    fn route(&self, start: (u32, u32), goal: (u32, u32), budget: &Budget) -> Budgeted<Vec<Step>> {
        let mut search = Search::from([start]);
        let mut index = 0;
        while let Some(pair) = search.get(index) {
            if pair == goal {
                return Ok(search.trace(index).1);
            }
            for (a, b) in self.together(pair, budget)? {
                search.reach((a.to, b.to), index, || Step::along(a, b));
            }
            index += 1;
        }
        Ok(Vec::new())
    }

    /// A short cycle through each of the first few edges of `component`, from those of `first` on.
    pub(super) fn shortest(
        &self,
        component: usize,
        first: u32,
        budget: &Budget,
    ) -> Budgeted<Vec<Pump>> {
        const EDGES: usize = 8;
        let others = self.components[component].iter().copied().filter(|&state| state != first);
        let edges = [first].into_iter().chain(others).flat_map(|state| &self.inner[state as usize]);
        let cycle = |edge: &&Edge| {
            let back = self.route((edge.to, edge.to), (edge.from, edge.from), budget)?;
            Ok(Pump::new(edge.from, [vec![Step::along(edge, edge)], back].concat()))
        };
        edges.take(EDGES).map(cycle).collect()
    }

    /// Two cycles on one word in `component`: two paths that part and meet again.
    pub(super) fn doubling(&self, component: usize, budget: &Budget) -> Budgeted<Option<Pump>> {
        let mut search =
            Search::from(self.components[component].iter().map(|&state| (state, state)));
        let mut index = 0;
        while let Some(pair) = search.get(index) {
            for (a, b) in self.together(pair, budget)? {
                if a.wins && b.wins || pair.0 == pair.1 && !self.paths.can_part(a, b) {
                    continue;
                }
                if a.to != b.to {
                    search.reach((a.to.min(b.to), a.to.max(b.to)), index, || Step::along(a, b));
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
    pub(super) fn later(&self, component: usize, budget: &Budget) -> Budgeted<Bits> {
        let start = self.components[component][0];
        let (mut seen, mut later, mut stack) = (Bits::single(start), Bits::default(), vec![start]);
        budget.charge(self.component_of.len() / 32)?;
        while let Some(state) = stack.pop() {
            budget.charge(4 + 2 * self.graph.successors(state).len())?;
            let own = self.component_of[state as usize];
            if own != ACYCLIC && own as usize != component {
                later.insert(own);
            }
            for &next in self.graph.successors(state) {
                if !seen.contains(next) {
                    seen.insert(next);
                    stack.push(next);
                }
            }
        }
        Ok(later)
    }

    /// A link from the component `from` to each of `targets` that has one.
    pub(super) fn links(
        &self,
        from: usize,
        targets: &Bits,
        budget: &Budget,
    ) -> Budgeted<Vec<Link>> {
        let context = |state: u32| self.paths.states[state as usize].context;
        let mut sources = self.components[from].clone();
        sources.sort_by_key(|&state| context(state));
        let mut pairs = Vec::new();
        for &q in targets.iter().flat_map(|target| &self.components[target as usize]) {
            let first = sources.partition_point(|&p| context(p) < context(q));
            let before = pairs.len();
            let partners = sources[first..].iter().take_while(|&&p| context(p) == context(q));
            pairs.extend(partners.map(|&p| (p, q)));
            budget.charge(8 + 40 * (pairs.len() - before))?;
        }
        pairs.sort_unstable();
        let number = |pair| pairs.binary_search(&pair).ok();
        let mut arcs = Vec::new();
        for (index, &pair) in (0..).zip(&pairs) {
            let next = self
                .together(pair, budget)?
                .filter(|(_, b)| !b.wins)
                .filter_map(|(a, b)| number((a.to, b.to)));
            arcs.extend(next.map(|next| (index, next as u32)));
        }
        if arcs.is_empty() {
            return Ok(Vec::new());
        }
        budget.charge(100 + 30 * arcs.len())?;
        let (mut linked, mut links) = (Bits::default(), Vec::new());
        for cycle in Digraph::from_arcs(pairs.len(), arcs).cyclic_components() {
            let cycle: Vec<_> = cycle.into_iter().map(|index| pairs[index as usize]).collect();
            let to = self.component_of[cycle[0].1 as usize];
            if !linked.contains(to)
                && let Some(pump) = self.leak(&cycle, budget)?
            {
                linked.insert(to);
                links.push(Link { to: to as usize, pump });
            }
        }
        Ok(links)
    }

    /// A word on which a third thread crosses from one state of a pair to the other, while the pair
    /// stays in `cycle`, a sorted strong component of pairs. Any pair of it serves as the start.
    fn leak(&self, cycle: &[(u32, u32)], budget: &Budget) -> Budgeted<Option<Pump>> {
        let start = cycle[0];
        let mut search = Search::from([(start, start.0)]);
        let mut index = 0;
        while let Some((pair, crossing)) = search.get(index) {
            if crossing == pair.1 {
                let mut steps = search.trace(index).1;
                steps.extend(self.route(pair, start, budget)?);
                return Ok(Some(Pump::new(start.0, steps)));
            }
            let edges = self.paths.edges_from(crossing);
            for (a, b) in self
                .together(pair, budget)?
                .filter(|(a, b)| cycle.binary_search(&(a.to, b.to)).is_ok())
            {
                let both = Step::along(a, b);
                let first = edges.partition_point(|edge| edge.context < a.context);
                for edge in edges[first..].iter().take_while(|edge| edge.context == a.context) {
                    budget.charge(edge.letters.cost())?;
                    // Every pump makes a new thread, and at most one of them can win.
                    let may_cross = std::ptr::eq(edge, a)
                        || !edge.wins && (crossing != pair.0 || self.paths.can_part(a, edge));
                    if may_cross && edge.letters.intersects(&both.letters) {
                        budget.charge(25)?;
                        let letters =
                            || Step { letters: both.letters.intersection(&edge.letters), ..both };
                        search.reach(((a.to, b.to), edge.to), index, letters);
                    }
                }
            }
            index += 1;
        }
        Ok(None)
    }
}
