//! Finds heavy work that no loop causes.
//!
//! A row of thirty `x?` has a billion paths. That is a constant, so the growth is linear, but no
//! engine gets through it. So where the choices of a pattern multiply to very many, a beam search
//! looks for a text on which as many threads are alive at once, and a run then counts its steps.
//!
//! A state of the search has the number of threads at each node. It is ranked by the paths that
//! those threads still have before them, and dropped once these are too few to matter.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use rustc_hash::FxHashSet;

use super::confirm::HEAVY;
use crate::bits::Bits;
use crate::budget::{Budget, cost};
use crate::ids::{Id, IdVec};
use crate::matching::{Call, Choice, ChoiceGraph, ModelError, NodeId, SetId, compile, run};
use crate::syntax::{Kind, Node, Pattern};

const BEAM_WIDTH: usize = 6;
const LONGEST_TEXT: usize = 1000;
/// Larger counts keep a counter. The search for ambiguity deals with those.
const MOST_COPIES: u32 = 8;
/// A text is run again when it has this many times the threads.
const GROWTH_BETWEEN_RUNS: f64 = 4.0;

/// Whether a text was found that takes more than [`HEAVY`] steps a character.
pub(super) fn has_heavy_row(pattern: &Pattern, call: Call, budget: &Budget) -> bool {
    choices(&pattern.root) > HEAVY && find_heavy_text(pattern, call, budget) == Ok(true)
}

/// The ways through `node`, if a long repeat goes round twice at most.
fn choices(node: &Node) -> f64 {
    let inside = node.children().map(choices);
    match &node.kind {
        Kind::Alternation(_) => inside.sum(),
        Kind::Repeat(repeat) => {
            let body = choices(&repeat.body);
            let most = repeat.max.filter(|&max| max <= MOST_COPIES);
            let longest: f64 = (0..most.unwrap_or(1)).map(|_| body).product();
            longest + most.map_or(1.0, |most| f64::from(most.saturating_sub(repeat.min)))
        }
        _ => inside.product(),
    }
}

/// How many threads are at each of some nodes, in the order of the nodes.
type Threads = Vec<(NodeId, u64)>;

fn find_heavy_text(pattern: &Pattern, call: Call, budget: &Budget) -> Result<bool, ModelError> {
    let graph =
        ChoiceGraph::new(pattern, &compile(pattern, Call::Match, MOST_COPIES, budget)?, budget)?;
    let (program, ahead) = (compile(pattern, call, MOST_COPIES, budget)?, paths_ahead(&graph));
    let letters = graph.letters[SetId::ANY].iter();
    let samples: Vec<_> =
        letters.filter_map(|it| graph.alphabet.sample(&Bits::single(it))).collect();
    let promise = |threads: &Threads| -> f64 {
        threads.iter().map(|&(node, count)| count as f64 * ahead[node]).sum()
    };
    let mut beam: Vec<(Threads, Vec<u32>)> = vec![(vec![(graph.start, 1)], Vec::new())];
    let (mut seen, mut enough_to_run) = (FxHashSet::default(), HEAVY);
    while beam.first().is_some_and(|best| best.1.len() < LONGEST_TEXT) {
        let mut next = Vec::new();
        for (threads, text) in &beam {
            let reads = reads_of(&graph, threads);
            budget.charge(
                cost::ARC * graph.nodes.len() + samples.len() * (cost::LOOKUP + reads.len()),
            )?;
            let alive: f64 = reads.iter().map(|read| read.2 as f64).sum();
            if alive >= enough_to_run {
                enough_to_run = GROWTH_BETWEEN_RUNS * alive;
                for ending in samples.iter().map(|sample| Some(sample.0)).chain([None]) {
                    let text: Vec<u32> = text.iter().copied().chain(ending).collect();
                    if run(pattern, &program, &text, 0, budget)?.steps > HEAVY * text.len() as f64 {
                        return Ok(true);
                    }
                }
            }
            for &(character, letter) in &samples {
                let taken = reads.iter().filter(|read| graph.letters[read.0].contains(letter));
                let threads = merged(taken.map(|read| (read.1, read.2)).collect());
                if promise(&threads) > HEAVY && seen.insert(threads.clone()) {
                    budget.charge(cost::SETUP + text.len())?;
                    next.push((threads, [text, &[character][..]].concat()));
                }
            }
        }
        next.sort_by(|a, b| promise(&b.0).total_cmp(&promise(&a.0)));
        next.truncate(BEAM_WIDTH);
        beam = next;
    }
    Ok(false)
}

fn merged(mut threads: Threads) -> Threads {
    threads.sort_unstable();
    let total = |same: &[(NodeId, u64)]| same.iter().map(|it| it.1).fold(0, u64::saturating_add);
    threads.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, total(same))).collect()
}

/// The set, the successor and the number of threads of each read that `threads` come to.
fn reads_of(graph: &ChoiceGraph, threads: &Threads) -> Vec<(SetId, NodeId, u64)> {
    let mut counts = IdVec::filled(0_u64, graph.nodes.len());
    threads.iter().for_each(|&(node, count)| counts[node] = count);
    for &node in graph.order.iter().rev() {
        let count = counts[node];
        for input in graph.nodes[node].inputs().filter(|_| count > 0) {
            counts[input] = counts[input].saturating_add(count);
        }
    }
    let reads = graph.nodes.entries().filter_map(|(node, choice)| match *choice {
        Choice::Read(read, next) if counts[node] > 0 && !read.backward => {
            Some((read.set, next, counts[node]))
        }
        _ => None,
    });
    reads.collect()
}

/// About how many paths start at each node, if a loop goes round once.
fn paths_ahead(graph: &ChoiceGraph) -> IdVec<NodeId, f64> {
    let arcs = graph
        .nodes
        .entries()
        .flat_map(|(from, node)| node.successors().map(move |to| (from.0, to.0)));
    let start = graph.start.0;
    let digraph = DiGraph::<(), ()>::from_edges(arcs.chain([(start, start)]));
    let mut search = DfsPostOrder::new(&digraph, NodeIndex::from(start));
    let last_first: Vec<_> = std::iter::from_fn(|| search.next(&digraph)).collect();
    let mut ahead = IdVec::filled(0.0, graph.nodes.len());
    // The second pass tells the body of a loop what comes after it.
    for node in last_first.iter().chain(&last_first).map(|it| NodeId::from_index(it.index())) {
        let choice = graph.nodes[node];
        let own = if matches!(choice, Choice::Accept) { 1.0 } else { 0.0 };
        ahead[node] = own + choice.successors().map(|next| ahead[next]).sum::<f64>();
    }
    ahead
}
