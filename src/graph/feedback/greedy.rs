//! Quick feedback sets, and making a set minimal.
//!
//! A vertex with no predecessor or no successor is on no cycle, and can be deleted without being
//! taken. The greedy method deletes every vertex, either in that way or by taking it. The first
//! vertex of a cycle to go still has its neighbours on it, so it is taken, and the set meets the
//! cycle.
//!
//! # Example
//!
//! Of the cycles 0 → 1 → 0 and 1 → 2 → 3 → 1, vertex 1 has the most paths through it: two arcs in
//! times two out. It is taken, and the others then fall away.

use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;

use crate::budget::{Budget, Budgeted};
use crate::graph_core::Digraph;

/// Making the table of marks, of which a step clears several.
const TABLE: usize = 20;
const CLEARED_PER_STEP: usize = 4;
/// Taking a vertex from the queue, beside reading its successors.
const DEQUEUING: usize = 3;

/// Drops each vertex that is on no cycle for want of a predecessor or a successor, and takes the
/// one with the most paths through it when there is none such. It needs O(m log n) time.
pub(super) fn greedy_set(graph: &Digraph) -> Vec<u32> {
    let degrees = |v| [graph.predecessors(v).len() as u64, graph.successors(v).len() as u64];
    let mut left: Vec<Option<[u64; 2]>> = graph.vertices().map(|v| Some(degrees(v))).collect();
    let urgency = |vertex, [ins, outs]: [u64; 2]| {
        if ins * outs == 0 || graph.has_arc(vertex, vertex) { u64::MAX } else { ins * outs }
    };
    let mut queue: BinaryHeap<_> = graph.vertices().map(|v| (urgency(v, degrees(v)), v)).collect();
    let mut set = Vec::new();
    while let Some((queued, vertex)) = queue.pop() {
        let Some(degrees) = left[vertex as usize] else { continue };
        if urgency(vertex, degrees) < queued {
            queue.push((urgency(vertex, degrees), vertex));
            continue;
        }
        left[vertex as usize] = None;
        set.extend((!degrees.contains(&0)).then_some(vertex));
        for (side, list) in
            [graph.successors(vertex), graph.predecessors(vertex)].iter().enumerate()
        {
            for &next in *list {
                if let Some(degrees) = &mut left[next as usize] {
                    degrees[side] -= 1;
                    queue.extend((degrees[side] == 0).then_some((u64::MAX, next)));
                }
            }
        }
    }
    set
}

/// Drops from `set` each of `candidates` in turn that lies on no cycle outside it.
pub(super) fn drop_needless(
    graph: &Digraph,
    set: &mut FixedBitSet,
    candidates: impl IntoIterator<Item = u32>,
    budget: &Budget,
) -> Budgeted<()> {
    budget.charge(TABLE + graph.vertex_count() / CLEARED_PER_STEP)?;
    let mut seen_from = vec![u32::MAX; graph.vertex_count()];
    let mut queue = Vec::new();
    for start in candidates {
        set.remove(start as usize);
        queue.clear();
        queue.push(start);
        let (mut done, mut steps) = (0, 0);
        while done < queue.len() && seen_from[start as usize] != start {
            let successors = graph.successors(queue[done]);
            for &next in successors {
                if !set.contains(next as usize) && seen_from[next as usize] != start {
                    seen_from[next as usize] = start;
                    queue.push(next);
                }
            }
            (done, steps) = (done + 1, steps + DEQUEUING + successors.len());
        }
        set.set(start as usize, seen_from[start as usize] == start);
        budget.charge(steps)?;
    }
    Ok(())
}
