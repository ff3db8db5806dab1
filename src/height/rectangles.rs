//! The rectangle rank: the cell graph's cycle rank, where one step deletes a whole rectangle.
//!
//! Two cells fit one rectangle when each one's row is in the other's column, and a set of cells
//! fits one when every two do. So rectangles are never listed. The search grows one, cell by cell,
//! each time cutting a small part that is still too high. If it fails, the parts that it met form
//! a *core*: whatever joins them strongly is too high as well.

use rustc_hash::FxHashSet;

use super::cells::{self, Component, Cycle};
use super::{BoundQuery, EXPLAINING_STEPS, LowerBound, LowerBy};
use crate::automata::{Dfa, SuffixSets};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted};

/// These cap memory, and the depth of the search.
const MAX_CELLS: usize = 1 << 13;
const MAX_DEPTH: u32 = 400;
const MAX_REMEMBERED: usize = 1 << 14;

pub(super) fn raise(
    bound: &mut LowerBound,
    minimal: &Dfa,
    suffixes: &SuffixSets,
    query: BoundQuery,
    budget: &Budget,
) -> Budgeted<()> {
    let weights: Vec<u32> =
        minimal.classes.iter().map(|class| query.weights.heaviest(class)).collect();
    for component in cells::components(minimal, suffixes, budget)? {
        if bound.height >= query.ceiling {
            break;
        }
        let rectangles = Rectangles::new(&component, suffixes, &weights, budget)?;
        let mut search = Search::new(&rectangles, budget);
        let all: Bits = (0..component.cells.len() as u32).collect();
        while bound.height < query.ceiling
            && let Some(part) = search.above(&all, bound.height)?
        {
            let explain = || {
                Search::new(&rectangles, &Budget::steps(EXPLAINING_STEPS))
                    .cycles(part, bound.height)
            };
            let cycles = query.wants_loops.then(explain).and_then(Result::ok).unwrap_or_default();
            let loops = cycles.into_iter().map(|cycle| component.loop_of(cycle, minimal, suffixes));
            let by = if bound.height == 0 { LowerBy::Infinite } else { LowerBy::RectangleRank };
            *bound = LowerBound { loops: loops.collect(), ..LowerBound::new(bound.height + 1, by) };
        }
    }
    Ok(())
}

struct Rectangles<'a> {
    component: &'a Component,
    successors: Vec<Bits>,
    predecessors: Vec<Bits>,
    /// For each cell, the cells that fit a rectangle with it.
    fitting: Vec<Bits>,
    /// The source, target and weight of each arc that has weight.
    heavy: Vec<(u32, u32, u32)>,
}

impl<'a> Rectangles<'a> {
    fn new(
        component: &'a Component,
        suffixes: &SuffixSets,
        weights: &[u32],
        budget: &Budget,
    ) -> Budgeted<Self> {
        let Component { cells, arcs } = component;
        if cells.len() > MAX_CELLS {
            return Err(Exhausted);
        }
        budget.charge(cells.len() * (cells.len() / 16 + 30))?;
        let mut successors = vec![Bits::default(); cells.len()];
        let (mut predecessors, mut heavy) = (successors.clone(), Vec::new());
        for (source, arcs) in (0..).zip(arcs) {
            for &(target, class) in arcs {
                successors[source as usize].insert(target);
                predecessors[target as usize].insert(source);
                let weight = weights[class as usize];
                heavy.extend((weight > 0).then_some((source, target, weight)));
            }
        }
        let cells_where = |test: &dyn Fn(&cells::Cell) -> bool| -> Budgeted<Bits> {
            budget.charge(cells.len())?;
            Ok((0..).zip(cells).filter(|cell| test(cell.1)).map(|cell| cell.0).collect())
        };
        let (mut by_row, mut by_column) =
            (rustc_hash::FxHashMap::default(), rustc_hash::FxHashMap::default());
        let mut fitting = Vec::new();
        for &cells::Cell { row, column } in cells {
            if let std::collections::hash_map::Entry::Vacant(entry) = by_row.entry(row) {
                entry.insert(cells_where(&|other| {
                    suffixes.holding[row as usize].contains(other.column)
                })?);
            }
            if let std::collections::hash_map::Entry::Vacant(entry) = by_column.entry(column) {
                entry.insert(cells_where(&|other| {
                    suffixes.states[column as usize].contains(other.row)
                })?);
            }
            fitting.push(by_row[&row].intersection(&by_column[&column]));
        }
        Ok(Self { component, successors, predecessors, fitting, heavy })
    }
}

struct Search<'a> {
    graph: &'a Rectangles<'a>,
    /// For each height, the cores that are above it.
    cores: Vec<Vec<Bits>>,
    /// Parts with a height that they are not above.
    low: FxHashSet<(Bits, u32)>,
    depth: u32,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Rectangles<'a>, budget: &'a Budget) -> Self {
        Self { graph, cores: Vec::new(), low: FxHashSet::default(), depth: 0, budget }
    }

    /// If the strongly connected `cells` have a rank above `height`, a small part that has too.
    fn above(&mut self, cells: &Bits, height: u32) -> Budgeted<Option<Bits>> {
        if height == 0 {
            return Ok(Some(self.short_cycle(cells)?.iter().map(|step| step.0).collect()));
        }
        self.cores.resize(self.cores.len().max(height as usize + 1), Vec::new());
        let cores = &self.cores[height as usize];
        self.budget.charge(10 + self.graph.heavy.len() + cores.len() * 2)?;
        let heavy = self.graph.heavy.iter().filter(|arc| arc.2 >= height);
        let mut heavy = heavy.map(|arc| Bits::from_iter([arc.0, arc.1]));
        let known = heavy.find(|ends| ends.is_subset(cells));
        if let Some(core) =
            known.as_ref().or_else(|| cores.iter().rev().find(|core| core.is_subset(cells)))
        {
            return self.joined(core, cells).map(Some);
        }
        let key = (cells.clone(), height);
        let mut parts = Vec::new();
        if self.low.contains(&key)
            || self.can_cut(cells.clone(), cells.clone(), height - 1, &mut parts)?
        {
            if self.low.len() >= MAX_REMEMBERED {
                self.low.clear();
            }
            self.low.insert(key);
            return Ok(None);
        }
        let mut core = Bits::default();
        parts.iter().for_each(|part| core.union_with(part));
        let joined = self.joined(&core, cells)?;
        if self.cores[height as usize].len() < MAX_REMEMBERED {
            self.cores[height as usize].push(core);
        }
        Ok(Some(joined))
    }

    /// Whether deleting a rectangle made of `choices` brings `cells` down to `height`. If not,
    /// every such rectangle misses one of `parts`, which are all above `height`.
    fn can_cut(
        &mut self,
        mut cells: Bits,
        mut choices: Bits,
        height: u32,
        parts: &mut Vec<Bits>,
    ) -> Budgeted<bool> {
        self.budget.charge(10 + (choices.len() + 2 * parts.len()) * cells.cost())?;
        // A cell that fits every other choice may as well be deleted.
        let is_free = |&cell: &u32| choices.is_subset(&self.graph.fitting[cell as usize]);
        let free: Bits = choices.iter().filter(is_free).collect();
        (cells, choices) = (cells.difference(&free), choices.difference(&free));
        let standing = parts.iter().filter(|part| part.is_subset(&cells));
        let cuts = match standing.map(|part| part.intersection(&choices)).min_by_key(Bits::len) {
            Some(cuts) => cuts,
            None => {
                let mut part = self.part_above(&cells.difference(&choices), height)?;
                if part.is_none() && !choices.is_empty() {
                    part = self.part_above(&cells, height)?;
                }
                let Some(part) = part else { return Ok(true) };
                let cuts = part.intersection(&choices);
                parts.push(part);
                cuts
            }
        };
        if self.depth == MAX_DEPTH {
            return Err(Exhausted);
        }
        for cell in cuts.iter() {
            let single = Bits::single(cell);
            choices = choices.difference(&single);
            let fitting = choices.intersection(&self.graph.fitting[cell as usize]);
            self.depth += 1;
            let is_cut = self.can_cut(cells.difference(&single), fitting, height, parts);
            self.depth -= 1;
            if is_cut? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A strongly connected part of `cells` with a rank above `height`.
    fn part_above(&mut self, cells: &Bits, height: u32) -> Budgeted<Option<Bits>> {
        let mut pending = vec![cells.clone()];
        while let Some(rest) = pending.pop() {
            let Some(cell) = rest.first() else { continue };
            let mut ahead = self.reached(&self.graph.successors, cell, &rest)?;
            let mut component = Bits::single(cell);
            if ahead.contains(cell) {
                component = self.reached(&self.graph.predecessors, cell, &ahead)?;
                if let Some(part) = self.above(&component, height)? {
                    return Ok(Some(part));
                }
            }
            // No component lies partly ahead of the cell.
            ahead.insert(cell);
            pending.extend([rest.difference(&ahead), ahead.difference(&component)]);
        }
        Ok(None)
    }

    /// The cells of `within` that one or more arcs lead to from `start`.
    fn reached(&self, arcs: &[Bits], start: u32, within: &Bits) -> Budgeted<Bits> {
        let mut reached = Bits::default();
        let mut front = arcs[start as usize].intersection(within);
        self.budget.charge(6 * within.cost())?;
        while !front.is_empty() {
            self.budget.charge((front.len() + 6) * within.cost())?;
            reached.union_with(&front);
            let mut next = Bits::default();
            front.iter().for_each(|cell| next.union_with(&arcs[cell as usize]));
            front = next.intersection(within).difference(&reached);
        }
        Ok(reached)
    }

    /// `core` with paths through the strongly connected `cells` that make it strongly connected.
    fn joined(&self, core: &Bits, cells: &Bits) -> Budgeted<Bits> {
        let mut joined = core.clone();
        let Some(root) = core.first() else { return Ok(joined) };
        for arcs in [&self.graph.successors, &self.graph.predecessors] {
            self.budget.charge(cells.len() * (2 * cells.cost() + 4) + arcs.len() / 4)?;
            let mut origins = vec![root; arcs.len()];
            let mut unseen = cells.difference(&Bits::single(root));
            // Cells that are taken already go first, so that paths add few new ones.
            let mut queue = std::collections::VecDeque::from([root]);
            while let Some(cell) = queue.pop_front() {
                let next = arcs[cell as usize].intersection(&unseen);
                unseen = unseen.difference(&next);
                for target in next.iter() {
                    origins[target as usize] = cell;
                    if joined.contains(target) {
                        queue.push_front(target)
                    } else {
                        queue.push_back(target)
                    }
                }
            }
            for mut cell in joined.clone().iter() {
                while !joined.contains(origins[cell as usize]) {
                    cell = origins[cell as usize];
                    joined.insert(cell);
                }
            }
        }
        Ok(joined)
    }

    fn short_cycle(&self, cells: &Bits) -> Budgeted<Cycle> {
        self.budget.charge(8 * cells.len() + self.graph.successors.len() / 4)?;
        let looping =
            cells.iter().find(|&cell| self.graph.successors[cell as usize].contains(cell));
        Ok(looping
            .or(cells.first())
            .map_or(Vec::new(), |start| self.graph.component.path(start, start, cells)))
    }

    /// Cycles that show why `cells` are above `height`: some that lie apart in a least such part,
    /// and one that tours them.
    fn cycles(&mut self, mut cells: Bits, height: u32) -> Budgeted<Vec<Cycle>> {
        for cell in cells.clone().iter() {
            if cells.contains(cell) {
                cells = self
                    .part_above(&cells.difference(&Bits::single(cell)), height)?
                    .unwrap_or(cells);
            }
        }
        let mut cycles: Vec<Cycle> = Vec::new();
        for cell in cells.iter().filter(|&cell| self.graph.successors[cell as usize].contains(cell))
        {
            cycles.push(self.short_cycle(&Bits::single(cell))?);
        }
        // Each cell needs a cycle that avoids it, or a star there would do.
        for cell in cells.iter() {
            if cycles.iter().all(|cycle| cycle.iter().any(|step| step.0 == cell))
                && let Some(part) = self.part_above(&cells.difference(&Bits::single(cell)), 0)?
            {
                cycles.push(self.short_cycle(&part)?);
            }
        }
        let mut stops: Vec<u32> = cycles.iter().map(|cycle| cycle[0].0).collect();
        stops.sort_unstable();
        stops.dedup();
        stops.extend(cells.first().filter(|_| stops.is_empty()));
        self.budget.charge(8 * stops.len() * self.graph.successors.len())?;
        let legs = stops.iter().zip(stops.iter().cycle().skip(1));
        cycles.push(
            legs.flat_map(|(&from, &to)| self.graph.component.path(from, to, &cells)).collect(),
        );
        Ok(cycles)
    }
}
