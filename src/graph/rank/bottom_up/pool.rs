//! The subtrees that a level hands on to the next.

use std::cmp::Reverse;

use super::ordered::OrderedGraph;
use super::trie::{TrieEntry, Tries};
use crate::budget::{Budget, Budgeted};
use crate::graph_core::rank::row::Width;
use crate::graph_core::rank::set::Set;
use crate::graph_core::workers::Workers;

/// How many subtrees one job checks.
const CHUNK: usize = 1024;

/// The operations on sets that sort a subtree twice and enter it in a trie.
const SORTING: usize = 60;

/// A connected set with a tree of some height, which may become a subtree of the whole.
#[derive(Clone)]
pub(super) struct Subtree<W> {
    pub(super) members: Set<W>,
    /// The neighbours of the members, all of which must end up above the root.
    pub(super) boundary: Set<W>,
    pub(super) size: u32,
    pub(super) boundary_size: u32,
    pub(super) root: u32,
    pub(super) height: u32,
}

/// Keeps the best subtree for each set, unless it lies inside a subtree with a smaller boundary.
/// The result is sorted by boundary.
pub(super) fn prune<W: Width>(
    ordered: &OrderedGraph<W>,
    mut subtrees: Vec<Subtree<W>>,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<Vec<Subtree<W>>> {
    let all = &ordered.matrix.all;
    budget.charge(SORTING * all.cost() * subtrees.len())?;
    subtrees.sort_unstable_by(|a, b| {
        let rank = |subtree: &Subtree<W>| (subtree.height, Reverse(subtree.root));
        b.members.cmp(&a.members).then_with(|| rank(a).cmp(&rank(b)))
    });
    subtrees.dedup_by(|a, b| a.members == b.members);

    let widest = subtrees.iter().map(|subtree| subtree.boundary_size).max().unwrap_or(0);
    let entry = |subtree: &Subtree<W>| TrieEntry {
        key: all.clone().minus(&subtree.members),
        extra: subtree.boundary.clone(),
        number: subtree.boundary_size,
    };
    let entries: Vec<_> =
        subtrees.iter().filter(|subtree| subtree.boundary_size < widest).map(entry).collect();
    let mut outsides = Tries::with_capacity(entries.len());
    let tree = outsides.add(&entries);
    drop(entries);

    let check = |chunk: usize, budget: &Budget| {
        let is_needed = |subtree: &Subtree<W>| {
            let holds = |other: &TrieEntry<W>| {
                other.number < subtree.boundary_size && !other.key.meets(&subtree.members)
            };
            let mut visits = 0;
            let needed = outsides.next(&mut tree.clone(), &mut visits, holds).is_none();
            budget.charge(visits * all.cost()).map(|()| needed)
        };
        subtrees[chunk * CHUNK..].iter().take(CHUNK).map(is_needed).collect::<Budgeted<Vec<bool>>>()
    };
    let mut needed =
        workers.map(subtrees.len().div_ceil(CHUNK), budget, &check)?.into_iter().flatten();
    subtrees.retain(|_| needed.next() == Some(true));
    subtrees.sort_unstable_by(|a, b| {
        a.boundary.cmp(&b.boundary).then_with(|| a.members.cmp(&b.members))
    });
    Ok(subtrees)
}
