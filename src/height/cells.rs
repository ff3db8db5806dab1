//! The cell graph: each word of the language follows exactly one path in it.
//!
//! A cell pairs a state of the minimal automaton (its row: what was read) with a suffix set that
//! holds the state (its column: what is left to read).

use std::collections::VecDeque;

use super::Loop;
use crate::automata::{Dfa, SuffixSets};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::graph::Digraph;

/// Caps memory when the budget is only a deadline.
const MAX_ARCS: usize = 1 << 23;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell {
    pub(super) row: u32,
    pub(super) column: u32,
}

/// Cells that are strongly connected and have an arc.
pub(super) struct Component {
    pub(super) cells: Vec<Cell>,
    /// The target and class of each arc out of each cell.
    pub(super) arcs: Vec<Vec<(u32, u32)>>,
}

/// The components of the cell graph, smallest first.
pub(super) fn components(
    minimal: &Dfa,
    suffixes: &SuffixSets,
    budget: &Budget,
) -> Budgeted<Vec<Component>> {
    let suffix_arcs = || {
        let lists = (0..).zip(&suffixes.successors);
        lists.flat_map(|(set, list)| list.iter().map(move |&(_, next)| (set, next)))
    };
    budget.charge(8 * (minimal.cost() + suffix_arcs().count()))?;
    // A cycle of cells stays inside one component of rows and one of columns.
    let row_parts = parts(&minimal.digraph());
    let column_parts = parts(&Digraph::from_arcs(suffixes.states.len(), suffix_arcs()));
    let mut cells = Vec::new();
    for (row, holding) in (0..).zip(&suffixes.holding) {
        if row_parts[row as usize].is_some() {
            budget.charge(holding.cost() + holding.len())?;
            let columns = holding.iter().filter(|&column| column_parts[column as usize].is_some());
            cells.extend(columns.map(|column| Cell { row, column }));
        }
    }
    let mut arcs = Vec::new();
    for (source, cell) in (0..).zip(&cells) {
        let successors = &suffixes.successors[cell.column as usize];
        budget.charge(20 + 2 * successors.len())?;
        for &(class, column) in successors {
            let row = minimal.row(cell.row)[class as usize];
            if row_parts[row as usize] == row_parts[cell.row as usize]
                && column_parts[column as usize] == column_parts[cell.column as usize]
                && let Ok(target) = cells.binary_search(&Cell { row, column })
            {
                budget.charge(20)?;
                arcs.push((source, target as u32, class));
            }
        }
        if arcs.len() > MAX_ARCS {
            return Err(Exhausted);
        }
    }
    let graph = Digraph::from_arcs(cells.len(), arcs.iter().map(|arc| (arc.0, arc.1)));
    let mut places = vec![None; cells.len()];
    let mut components = Vec::new();
    for members in graph.cyclic_components() {
        for (index, &member) in (0..).zip(&members) {
            places[member as usize] = Some((components.len(), index));
        }
        let cells = members.iter().map(|&member| cells[member as usize]).collect();
        components.push(Component { cells, arcs: vec![Vec::new(); members.len()] });
    }
    for (source, target, class) in arcs {
        if let (Some(source), Some(target)) = (places[source as usize], places[target as usize])
            && source.0 == target.0
        {
            components[source.0].arcs[source.1 as usize].push((target.1, class));
        }
    }
    components.sort_by_key(|component| component.cells.len());
    Ok(components)
}

/// For each vertex on a cycle, the number of its strong component.
fn parts(graph: &Digraph) -> Vec<Option<usize>> {
    let mut parts = vec![None; graph.vertex_count()];
    for (number, members) in graph.cyclic_components().iter().enumerate() {
        members.iter().for_each(|&member| parts[member as usize] = Some(number));
    }
    parts
}

/// Each cell of a closed walk, with the class that leads on from it.
pub(super) type Cycle = Vec<(u32, u32)>;

impl Component {
    /// A shortest path of one or more arcs through `within`.
    pub(super) fn path(&self, from: u32, to: u32, within: &Bits) -> Vec<(u32, u32)> {
        // The start has a number of its own, so that the path may return to it.
        let start = self.cells.len() as u32;
        shortest_path(self.cells.len() + 1, start, to, |at| {
            let cell = if at == start { from } else { at };
            let inside = self.arcs[cell as usize].iter().filter(|arc| within.contains(arc.0));
            inside.map(move |&(target, class)| ((cell, class), target))
        })
    }

    /// The shortest words of the language that go round `cycle`.
    pub(super) fn loop_of(&self, mut cycle: Cycle, minimal: &Dfa, suffixes: &SuffixSets) -> Loop {
        // States are numbered breadth first, so the least cell is where a reader meets the loop.
        let first = (0..cycle.len()).min_by_key(|&index| cycle[index].0).unwrap_or(0);
        cycle.rotate_left(first);
        let start = self.cells[cycle.first().map_or(0, |step| step.0) as usize];
        let letters = |classes: Vec<u32>| -> Vec<Bits> {
            classes.iter().map(|&class| minimal.classes[class as usize].clone()).collect()
        };
        let prefix = shortest_path(minimal.state_count(), 0, start.row, |state| {
            (0..).zip(minimal.row(state).iter().copied())
        });
        let suffix = shortest_path(suffixes.states.len(), start.column, 0, |set| {
            suffixes.successors[set as usize].iter().copied()
        });
        let pump = cycle.iter().map(|step| step.1).collect();
        Loop { prefix: letters(prefix), pump: letters(pump), suffix: letters(suffix) }
    }
}

/// The labels on a shortest path. `arcs` gives labels and targets; those out of range are skipped.
pub(super) fn shortest_path<Label: Copy, I: Iterator<Item = (Label, u32)>>(
    count: usize,
    from: u32,
    to: u32,
    arcs: impl Fn(u32) -> I,
) -> Vec<Label> {
    let mut origins = vec![None; count];
    let mut queue = VecDeque::from([from]);
    while let Some(vertex) = queue.pop_front().filter(|&vertex| vertex != to) {
        for (label, target) in arcs(vertex).filter(|arc| arc.1 != from) {
            if let Some(origin @ None) = origins.get_mut(target as usize) {
                *origin = Some((vertex, label));
                queue.push_back(target);
            }
        }
    }
    let steps = std::iter::successors(origins[to as usize], |step| origins[step.0 as usize]);
    let mut labels: Vec<Label> = steps.map(|step| step.1).collect();
    labels.reverse();
    labels
}
