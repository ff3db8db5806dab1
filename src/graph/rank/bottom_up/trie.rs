//! A radix tree over sorted sets, laid out in preorder, in which a query skips whole subtrees.

use std::ops::Range;

use crate::graph_core::rank::set::{Set, Words};

/// An entry, or what all entries of a subtree have in common.
#[derive(Clone)]
pub(super) struct TrieEntry<W> {
    pub(super) key: Set<W>,
    pub(super) extra: Set<W>,
    /// For a subtree, the least among its entries.
    pub(super) number: u32,
}

struct TrieNode<W> {
    common: TrieEntry<W>,
    /// The node after this subtree.
    skip: u32,
}

/// Holds any number of trees, each a range of nodes.
pub(super) struct Tries<W> {
    nodes: Vec<TrieNode<W>>,
}

impl<W: Words> Tries<W> {
    pub(super) fn with_capacity(entries: usize) -> Self {
        Self { nodes: Vec::with_capacity(2 * entries) }
    }

    /// Adds a tree. Queries are fast if `entries` are sorted by key.
    pub(super) fn add(&mut self, entries: &[TrieEntry<W>]) -> Range<usize> {
        let start = self.nodes.len();
        let mut open = vec![entries];
        while let Some(run @ [first, ..]) = open.pop() {
            let skip = (self.nodes.len() + 2 * run.len() - 1) as u32;
            self.nodes.push(TrieNode { common: first.clone(), skip });
            if let [_, .., last] = run {
                let split = match first.key.last_difference(&last.key) {
                    Some(vertex) => run.partition_point(|entry| !entry.key.contains(vertex)),
                    None => run.len() / 2,
                };
                let (low, high) = run.split_at(split.clamp(1, run.len() - 1));
                open.extend([high, low]);
            }
        }
        for index in (start..self.nodes.len()).rev() {
            if self.nodes[index].skip as usize > index + 1 {
                let low = &self.nodes[index + 1];
                let (low, high) = (&low.common, &self.nodes[low.skip as usize].common);
                self.nodes[index].common = TrieEntry {
                    key: low.key.clone().and(&high.key),
                    extra: low.extra.clone().and(&high.extra),
                    number: low.number.min(high.number),
                };
            }
        }
        start..self.nodes.len()
    }

    /// The next entry in `rest` that `accept` holds for. It must hold for what the entry has in
    /// common with any others too. Each node that is visited adds 1 to `visits`.
    pub(super) fn next(
        &self,
        rest: &mut Range<usize>,
        visits: &mut usize,
        accept: impl Fn(&TrieEntry<W>) -> bool,
    ) -> Option<&TrieEntry<W>> {
        while rest.start < rest.end {
            *visits += 1;
            let node = &self.nodes[rest.start];
            if accept(&node.common) {
                rest.start += 1;
                if node.skip as usize == rest.start {
                    return Some(&node.common);
                }
            } else {
                rest.start = node.skip as usize;
            }
        }
        None
    }
}
