//! A digraph that shrinks by deletions and contractions.
//!
//! If u → v is the only arc into v, then every cycle through v passes u, and merging the two keeps
//! the cycle rank. The same holds for the only arc out of a vertex. This is called bypassing v.
//!
//! The rank is kept because deleting u breaks every cycle that deleting v would. So some best
//! forest never deletes v, and the merged vertex can play the part of u.
//!
//! # Example
//!
//! In the ring 0 → 1 → 2 → 0, each vertex has one arc out. Two bypasses leave one vertex with a
//! loop, which shows that the rank is 1.

use std::collections::BTreeSet;

use crate::graph_core::Digraph;

/// Indexes the two directions of [`Minor::neighbours`]; `1 - side` is the other one.
pub(super) const OUT: usize = 0;
pub(super) const IN: usize = 1;

pub(super) struct Minor {
    /// Ordered sets, as the order of a hash set differs between machines.
    neighbours: [Vec<BTreeSet<u32>>; 2],
    /// The original vertex that each one stands for, or `None` once it is gone.
    names: Vec<Option<u32>>,
    vertex_count: usize,
    /// The vertices whose arcs changed since [`Self::next_changed`] last gave them.
    changed: Vec<u32>,
    is_changed: Vec<bool>,
}

impl Minor {
    /// Every vertex starts as changed.
    pub(super) fn new(graph: &Digraph) -> Self {
        let sets = |neighbours: fn(&Digraph, u32) -> &[u32]| {
            let set = |vertex| {
                let mut set = BTreeSet::new();
                set.extend(neighbours(graph, vertex));
                set
            };
            graph.vertices().map(set).collect()
        };
        Self {
            neighbours: [sets(Digraph::successors), sets(Digraph::predecessors)],
            names: graph.vertices().map(Some).collect(),
            vertex_count: graph.vertex_count(),
            changed: graph.vertices().collect(),
            is_changed: vec![true; graph.vertex_count()],
        }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    pub(super) fn name(&self, vertex: u32) -> Option<u32> {
        self.names[vertex as usize]
    }

    pub(super) fn neighbours(&self, side: usize, vertex: u32) -> &BTreeSet<u32> {
        &self.neighbours[side][vertex as usize]
    }

    pub(super) fn degree(&self, side: usize, vertex: u32) -> usize {
        self.neighbours(side, vertex).len()
    }

    pub(super) fn next_changed(&mut self) -> Option<u32> {
        loop {
            let vertex = self.changed.pop()?;
            self.is_changed[vertex as usize] = false;
            if self.name(vertex).is_some() {
                return Some(vertex);
            }
        }
    }

    fn touch(&mut self, vertex: u32) {
        if !std::mem::replace(&mut self.is_changed[vertex as usize], true) {
            self.changed.push(vertex);
        }
    }

    /// Deletes all arcs on one side of `vertex`, and returns their other ends.
    pub(super) fn cut_side(&mut self, side: usize, vertex: u32) -> BTreeSet<u32> {
        let ends = std::mem::take(&mut self.neighbours[side][vertex as usize]);
        for &end in &ends {
            self.neighbours[1 - side][end as usize].remove(&vertex);
            self.touch(end);
        }
        ends
    }

    pub(super) fn cut_edge(&mut self, a: u32, b: u32) {
        for side in &mut self.neighbours {
            side[a as usize].remove(&b);
            side[b as usize].remove(&a);
        }
    }

    pub(super) fn remove(&mut self, vertex: u32) -> [BTreeSet<u32>; 2] {
        self.names[vertex as usize] = None;
        self.vertex_count -= 1;
        [OUT, IN].map(|side| self.cut_side(side, vertex))
    }

    /// Makes one vertex of two, with the name of `kept`. An arc between them becomes a loop.
    pub(super) fn merge(&mut self, kept: u32, other: u32) {
        // Moving the fewer arcs keeps a whole sequence of merges near linear.
        let degree = |vertex| self.degree(OUT, vertex) + self.degree(IN, vertex);
        let (stays, goes) =
            if degree(kept) < degree(other) { (other, kept) } else { (kept, other) };
        self.names[stays as usize] = self.name(kept);
        for (side, ends) in self.remove(goes).into_iter().enumerate() {
            for end in ends.into_iter().map(|end| if end == goes { stays } else { end }) {
                self.neighbours[side][stays as usize].insert(end);
                self.neighbours[1 - side][end as usize].insert(stays);
            }
        }
        self.touch(stays);
    }

    /// Takes `vertex` out if that keeps the cycle rank for lack of arcs on one side.
    pub(super) fn bypass(&mut self, vertex: u32) -> bool {
        let side = if self.degree(OUT, vertex) <= self.degree(IN, vertex) { OUT } else { IN };
        if self.degree(side, vertex) > 1 || self.neighbours(side, vertex).contains(&vertex) {
            return false;
        }
        match self.cut_side(side, vertex).first() {
            Some(&only) => self.merge(only, vertex),
            None => drop(self.remove(vertex)),
        }
        true
    }

    /// What is left, and the name of each of its vertices.
    pub(super) fn to_digraph(&self) -> (Digraph, Vec<u32>) {
        let mut numbers = vec![0; self.names.len()];
        let mut names = Vec::with_capacity(self.vertex_count);
        for (number, name) in numbers.iter_mut().zip(&self.names) {
            *number = names.len() as u32;
            names.extend(name);
        }
        let arcs = (numbers.iter().zip(&self.neighbours[OUT]))
            .flat_map(|(&from, ends)| ends.iter().map(move |&to| (from, to)))
            .map(|(from, to)| (from, numbers[to as usize]));
        (Digraph::from_arcs(names.len(), arcs), names)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_shrinks_to_a_loop() {
        let mut minor = Minor::new(&Digraph::from_arcs(3, [(0, 1), (1, 2), (2, 0)]));
        let mut bypassed = 0;
        while let Some(vertex) = minor.next_changed() {
            bypassed += u32::from(minor.bypass(vertex));
        }
        assert_eq!((bypassed, minor.to_digraph().0), (2, Digraph::from_arcs(1, [(0, 0)])));
    }
}
