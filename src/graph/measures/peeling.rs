//! Peeling the thinnest vertex off a digraph again and again, which leaves its dense core.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph_core::Digraph;

/// The vertices as they go, each with the `weight` of its in- and out-degree at that time.
pub(super) fn peel(graph: &Digraph, weight: fn(u32, u32) -> u32) -> Vec<(u32, u32)> {
    let degrees = |v| [graph.predecessors(v).len() as u32, graph.successors(v).len() as u32];
    let mut left: Vec<Option<[u32; 2]>> = graph.vertices().map(|v| Some(degrees(v))).collect();
    let entry = |vertex, [ins, outs]: [u32; 2]| Reverse((weight(ins, outs), vertex));
    let mut queue: BinaryHeap<_> = graph.vertices().map(|v| entry(v, degrees(v))).collect();
    let mut peeled = Vec::new();
    while let Some(Reverse((weight, vertex))) = queue.pop() {
        if left[vertex as usize].take().is_none() {
            continue;
        }
        peeled.push((vertex, weight));
        for (side, list) in
            [graph.successors(vertex), graph.predecessors(vertex)].iter().enumerate()
        {
            for &next in *list {
                if let Some(degrees) = &mut left[next as usize] {
                    degrees[side] -= 1;
                    queue.push(entry(next, *degrees));
                }
            }
        }
    }
    peeled
}
