//! Bideterministic languages whose star height is the cycle rank of a given digraph
//! (Gruber 2012, section 4, with McNaughton's theorem).
//!
//! The automaton is the digraph itself, with a letter of its own on each arc and one vertex as both
//! start and end. A letter then fixes the state before it and the state after it, so the automaton
//! is bideterministic, and its cycle rank is the height of its language. The two public functions
//! have an example each.

use std::collections::BTreeMap;

use petgraph::visit::{GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use crate::analysis::{Automaton, Error, Meaning, Transition};
use crate::graph::{Digraph, number};

/// Each arc takes a character, and there are not many more of those.
const ARC_LIMIT: usize = 1_000_000;
/// The most that automaton JSON may have.
const STATE_LIMIT: usize = 1 << 22;

/// The automaton of the closed walks from the first node of `graph`, with a letter for each arc.
/// It is minimal and bideterministic, and its language has the cycle rank of `graph` as its height.
///
/// For that to hold on any digraph, nodes on no cycle are left out, and a word has a closed walk
/// from the first node of each strong component in turn, with a further letter between them.
/// An acyclic digraph gives the language of the empty word.
///
/// It fails with [`Error::TooLarge`] past a million arcs.
///
/// ```
/// use starheight::graph::{self, petgraph::graph::UnGraph};
///
/// let triangle = UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 0)]);
/// let report = graph::language(&triangle)?.analyze(&starheight::Config::default())?;
/// assert_eq!((report.lower, report.upper), (2, 2));
/// # Ok::<(), starheight::Error>(())
/// ```
pub fn language<G>(graph: G) -> Result<Automaton, Error>
where
    G: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable + GraphProp,
{
    let (digraph, nodes) = number(graph);
    Walks::of(&digraph).automaton(&|vertex| graph.to_index(nodes[vertex as usize]).to_string())
}

/// Like [`language()`], over the letters `a` and `b`. The arcs are numbered from 1 so that those
/// with the same tail or the same head differ, and arc i is spelled aⁱbaⁱ.
///
/// It fails with [`Error::TooLarge`] past a million arcs or 2²² states.
///
/// ```
/// use starheight::graph::{self, petgraph::graph::DiGraph};
///
/// // The language is (abaaba)*.
/// let ring = DiGraph::<(), ()>::from_edges([(0, 1), (1, 0)]);
/// assert_eq!(graph::binary_language(&ring)?.state_count(), 6);
/// # Ok::<(), starheight::Error>(())
/// ```
pub fn binary_language<G>(graph: G) -> Result<Automaton, Error>
where
    G: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable + GraphProp,
{
    Walks::of(&number(graph).0).binary_automaton()
}

/// Strong components in a row, as the states and arcs of an automaton.
pub(crate) struct Walks {
    /// The vertex that each state stands for; empty for an acyclic digraph.
    pub(crate) vertices: Vec<u32>,
    /// The state at which the walks of each component start.
    pub(crate) starts: Vec<u32>,
    arcs: Vec<(u32, u32)>,
}

impl Walks {
    pub(crate) fn of(graph: &Digraph) -> Self {
        let mut walks = Self { vertices: Vec::new(), starts: Vec::new(), arcs: Vec::new() };
        graph.cyclic_components().iter().for_each(|component| walks.append(graph, component, 0));
        walks
    }

    /// The closed walks from `start` alone, which stay in its strong component.
    #[cfg(feature = "cli")]
    pub(crate) fn from_vertex(graph: &Digraph, start: u32) -> Self {
        let mut walks = Self { vertices: Vec::new(), starts: Vec::new(), arcs: Vec::new() };
        for component in graph.cyclic_components() {
            if let Ok(place) = component.binary_search(&start) {
                walks.append(graph, &component, place as u32);
            }
        }
        walks
    }

    fn append(&mut self, graph: &Digraph, component: &[u32], start: u32) {
        let base = self.vertices.len() as u32;
        self.arcs.extend(self.starts.last().map(|&before| (before, base + start)));
        self.arcs.extend(graph.induced(component).arcs().map(|(a, b)| (base + a, base + b)));
        self.starts.push(base + start);
        self.vertices.extend(component);
    }

    /// Each label is `from→to`, and stands for a character of its own.
    pub(crate) fn automaton(&self, name: &dyn Fn(u32) -> String) -> Result<Automaton, Error> {
        if self.arcs.len() > ARC_LIMIT {
            return Err(Error::TooLarge);
        }
        let letters = ('a'..='z').chain('A'..='Z').chain('一'..=char::MAX).map(u32::from);
        let (mut transitions, mut labels) = (Vec::new(), BTreeMap::new());
        for (&(from, to), letter) in self.arcs.iter().zip(letters) {
            let [tail, head] = [from, to].map(|state| name(self.vertices[state as usize]));
            let mut label = format!("{tail}→{head}");
            // A name may have an arrow in it.
            while labels.contains_key(&label) {
                label.push('′');
            }
            labels.insert(label.clone(), Meaning::Ranges(vec![(letter, letter)]));
            transitions.push(Transition { from, to, label: Some(label) });
        }
        Ok(self.finish(self.vertices.len(), transitions, labels))
    }

    /// The paper's code aⁱbʳ⁺¹⁻ⁱ is not bideterministic in general. Here each state has one chain
    /// of `a` out and one in, and a `b` joins them at depth i. Bypassing the chains gives the
    /// digraph back, so the rank stays.
    pub(crate) fn binary_automaton(&self) -> Result<Automaton, Error> {
        if self.arcs.len() > ARC_LIMIT {
            return Err(Error::TooLarge);
        }
        let (mut transitions, mut states) = (Vec::new(), self.vertices.len());
        let mut add = |from, letter: &str, to| {
            transitions.push(Transition { from, to, label: Some(letter.to_owned()) });
        };
        let chains = || (0..).take(states).map(Chain::new).collect::<Vec<_>>();
        let (mut outgoing, mut incoming) = (chains(), chains());
        for &(from, to) in &self.arcs {
            let (out, into) = (&mut outgoing[from as usize], &mut incoming[to as usize]);
            let mut depth = out.first_free.max(into.first_free);
            while out.is_taken(depth) || into.is_taken(depth) {
                depth += 1;
            }
            let leaves = out.take(depth, &mut states, |near, far| add(near, "a", far));
            let enters = into.take(depth, &mut states, |near, far| add(far, "a", near));
            add(leaves, "b", enters);
            if states > STATE_LIMIT {
                return Err(Error::TooLarge);
            }
        }
        transitions.sort_by_key(|arc| arc.from);
        Ok(self.finish(states, transitions, BTreeMap::new()))
    }

    fn finish(
        &self,
        states: usize,
        transitions: Vec<Transition>,
        labels: BTreeMap<String, Meaning>,
    ) -> Automaton {
        Automaton {
            kind: None,
            syntax: None,
            states: states.max(1),
            initial: vec![self.starts.first().copied().unwrap_or(0)],
            accepting: vec![self.starts.last().copied().unwrap_or(0)],
            transitions,
            labels,
            obstacle: None,
        }
    }
}

struct Chain {
    /// The state at each depth, from the vertex itself at 0, and whether an arc uses that depth.
    links: Vec<(u32, bool)>,
    first_free: usize,
}

impl Chain {
    fn new(state: u32) -> Self {
        Self { links: vec![(state, true)], first_free: 1 }
    }

    fn is_taken(&self, depth: usize) -> bool {
        self.links.get(depth).is_some_and(|link| link.1)
    }

    /// The state at `depth`. New states are counted in `states`, and joined on by `join`.
    fn take(&mut self, depth: usize, states: &mut usize, mut join: impl FnMut(u32, u32)) -> u32 {
        while self.links.len() <= depth {
            join(self.links[self.links.len() - 1].0, *states as u32);
            self.links.push((*states as u32, false));
            *states += 1;
        }
        self.links[depth].1 = true;
        while self.is_taken(self.first_free) {
            self.first_free += 1;
        }
        self.links[depth].0
    }
}
