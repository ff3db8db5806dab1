//! Rows that hold for every feedback set, and that the present shares do not meet.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::relaxation::{Relaxation, Row};
use crate::budget::{Budget, Budgeted};
use crate::graph::Digraph;

/// A row that falls short by less is not worth having.
const LEAST_SHORTFALL: f64 = 0.02;
/// Path lengths are counted in these parts of a share.
const GRAIN: f64 = 65536.0;

pub(super) struct Finder {
    /// The arcs that have an opposite one.
    pub(super) edges: Digraph,
    arcs: Digraph,
}

impl Finder {
    pub(super) fn new(graph: &Digraph) -> Self {
        let select = |is_edge: bool| {
            let arcs = graph.arcs().filter(|&(from, to)| graph.has_arc(to, from) == is_edge);
            Digraph::from_arcs(graph.vertex_count(), arcs)
        };
        Self { edges: select(true), arcs: select(false) }
    }

    /// Adds rows, and returns by how much they fall short in all.
    pub(super) fn add_rows(&self, relaxation: &mut Relaxation, budget: &Budget) -> Budgeted<f64> {
        let Relaxation { rows, shares } = relaxation;
        let mut found = Vec::new();
        self.find_cliques(shares, &mut found, budget)?;
        self.find_cycles(shares, &mut found, budget)?;
        let shortfall = found.iter().map(|row| -row.slack(shares)).sum();
        rows.append(&mut found);
        budget.charge(50 * rows.len())?;
        rows.sort_by(|a, b| a.vertices.cmp(&b.vertices).then(b.need.cmp(&a.need)));
        rows.dedup_by(|later, first| {
            let is_same = later.vertices == first.vertices;
            first.price += if is_same { later.price } else { 0.0 };
            is_same
        });
        Ok(shortfall)
    }

    /// All but one vertex of a clique are taken.
    fn find_cliques(&self, shares: &[f64], found: &mut Vec<Row>, budget: &Budget) -> Budgeted<()> {
        let room = |vertex: u32| 1.0 - shares[vertex as usize];
        for start in self.edges.vertices().filter(|&vertex| room(vertex) > LEAST_SHORTFALL) {
            let mut neighbours = self.edges.successors(start).to_vec();
            budget.charge(10 + 5 * neighbours.len())?;
            neighbours.sort_by(|&a, &b| room(b).total_cmp(&room(a)));
            for &second in neighbours.iter().take(4).filter(|&&v| room(v) > LEAST_SHORTFALL) {
                let (mut clique, mut open) = (vec![start], neighbours.clone());
                let (mut next, mut total) = (Some(second), room(start));
                while let Some(vertex) = next {
                    if total <= 1.0 + LEAST_SHORTFALL && room(vertex) == 0.0 {
                        break;
                    }
                    budget.charge(10 + 4 * open.len())?;
                    clique.push(vertex);
                    total += room(vertex);
                    open.retain(|&other| self.edges.has_arc(vertex, other));
                    next = open.first().copied();
                }
                if total > 1.0 + LEAST_SHORTFALL {
                    let need = clique.len() as u32 - 1;
                    found.push(Row::new(clique, need));
                    break;
                }
            }
        }
        Ok(())
    }

    /// A vertex of each cycle is taken. This finds a lightest cycle through each vertex that is on
    /// none found before, by Dijkstra's algorithm.
    fn find_cycles(&self, shares: &[f64], found: &mut Vec<Row>, budget: &Budget) -> Budgeted<()> {
        let count = self.arcs.vertex_count();
        // The small toll makes short cycles win among light ones.
        let weight = |vertex: u32| (shares[vertex as usize] * GRAIN) as u32 + 16;
        let limit = ((1.0 - LEAST_SHORTFALL) * GRAIN) as u32;
        let (mut seen_from, mut before) = (vec![u32::MAX; count], vec![0; count]);
        let mut is_covered = vec![false; count];
        let mut queue = BinaryHeap::new();
        for start in self.arcs.vertices() {
            if is_covered[start as usize] {
                continue;
            }
            queue.clear();
            queue.push(Reverse((weight(start), start)));
            seen_from[start as usize] = start;
            while let Some(Reverse((length, vertex))) = queue.pop() {
                let successors = self.arcs.successors(vertex);
                budget.charge(15 + 3 * successors.len())?;
                if successors.contains(&start) {
                    let back = |&at: &u32| (at != start).then(|| before[at as usize]);
                    let cycle: Vec<u32> = std::iter::successors(Some(vertex), back).collect();
                    cycle.iter().for_each(|&member| is_covered[member as usize] = true);
                    found.push(Row::new(cycle, 1));
                    break;
                }
                for &next in successors {
                    let length = length + weight(next).min(limit);
                    if seen_from[next as usize] != start && length < limit {
                        (seen_from[next as usize], before[next as usize]) = (start, vertex);
                        queue.push(Reverse((length, next)));
                    }
                }
            }
        }
        Ok(())
    }
}
