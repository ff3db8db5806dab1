//! The paper's memoised recurrence, written as plainly as possible, for at most 32 vertices.
//!
//! It takes the maximum over strong components, where the paper's proof has the minimum.
//! The benchmark includes this file, so it uses nothing from the crate.

use std::collections::HashMap;

pub(crate) fn plain_rank(vertex_count: usize, arcs: &[(u32, u32)]) -> u32 {
    let (successors, predecessors) = (vec![0; vertex_count], vec![0; vertex_count]);
    let mut plain = Plain { successors, predecessors, ranks: HashMap::new() };
    for &(from, to) in arcs {
        plain.successors[from as usize] |= 1 << to;
        plain.predecessors[to as usize] |= 1 << from;
    }
    plain.rank(((1u64 << vertex_count) - 1) as u32)
}

struct Plain {
    successors: Vec<u32>,
    predecessors: Vec<u32>,
    /// Of strongly connected sets.
    ranks: HashMap<u32, u32>,
}

impl Plain {
    fn rank(&mut self, mut set: u32) -> u32 {
        let mut greatest = 0;
        while let Some(vertex) = members(set).next() {
            let component =
                reach(&self.successors, vertex, set) & reach(&self.predecessors, vertex, set);
            if component & self.successors[vertex] != 0 {
                greatest = greatest.max(self.strong_rank(component));
            }
            set &= !component;
        }
        greatest
    }

    fn strong_rank(&mut self, set: u32) -> u32 {
        if let Some(&rank) = self.ranks.get(&set) {
            return rank;
        }
        let rank = 1 + members(set).map(|root| self.rank(set & !(1 << root))).min().unwrap_or(0);
        self.ranks.insert(set, rank);
        rank
    }
}

fn members(set: u32) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

fn reach(neighbours: &[u32], start: usize, within: u32) -> u32 {
    let (mut reached, mut layer) = (0, 1 << start);
    while layer != 0 {
        reached |= layer;
        layer =
            members(layer).fold(0, |next, vertex| next | neighbours[vertex]) & within & !reached;
    }
    reached
}
