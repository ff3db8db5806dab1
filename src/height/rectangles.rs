//! The rectangle rank: the cell graph's cycle rank, where one step deletes a whole rectangle.
//!
//! Two cells fit one rectangle when each one's row is in the other's column, and a set of cells
//! fits one when every two do. So rectangles are never listed. The search grows one, cell by cell,
//! each time cutting a part that is still too high.

use rustc_hash::FxHashMap;

use super::cells::{self, Component};
use super::{Goal, LowerBound, LowerBy};
use crate::automata::{Dfa, SuffixSets};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted};

/// Caps the memory of the masks, and the depth of the search.
const MAX_CELLS: usize = 1 << 13;
const MAX_DEPTH: u32 = 400;
const MAX_REMEMBERED: usize = 1 << 16;

pub(super) fn raise(
    bound: &mut LowerBound,
    minimal: &Dfa,
    suffixes: &SuffixSets,
    goal: Goal,
    budget: &Budget,
) -> Budgeted<()> {
    let weights: Vec<u32> =
        minimal.classes.iter().map(|class| goal.weights.heaviest(class)).collect();
    for component in cells::components(minimal, suffixes, budget)? {
        if bound.height >= goal.ceiling {
            break;
        }
        let mut search = Search::new(&component, suffixes, &weights, budget)?;
        let all: Bits = (0..component.cells.len() as u32).collect();
        while bound.height < goal.ceiling && search.exceeds(&all, bound.height)? {
            let cycles = goal.wants_loops.then(|| search.essential_cycles(&all, bound.height));
            let loops = cycles.unwrap_or_default().into_iter().map(|cycle| {
                let classes: Vec<u32> = cycle.iter().map(|step| step.1).collect();
                cells::loop_at(minimal, suffixes, component.cells[cycle[0].0 as usize], &classes)
            });
            let by = if bound.height == 0 { LowerBy::Infinite } else { LowerBy::RectangleRank };
            *bound = LowerBound { loops: loops.collect(), ..LowerBound::new(bound.height + 1, by) };
        }
    }
    Ok(())
}

/// Each cell of a cycle, with the class that leads on from it.
type Cycle = Vec<(u32, u32)>;

struct Search<'a> {
    component: &'a Component,
    successors: Vec<Bits>,
    predecessors: Vec<Bits>,
    /// For each cell, the cells that fit a rectangle with it.
    fitting: Vec<Bits>,
    /// The source, target and weight of each arc that has weight.
    heavy: Vec<(u32, u32, u32)>,
    known: FxHashMap<(Bits, u32), bool>,
    depth: u32,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    fn new(
        component: &'a Component,
        suffixes: &SuffixSets,
        weights: &[u32],
        budget: &'a Budget,
    ) -> Budgeted<Self> {
        let Component { cells, arcs } = component;
        if cells.len() > MAX_CELLS {
            return Err(Exhausted);
        }
        budget.charge(cells.len() * (cells.len() + 30))?;
        let mut successors = vec![Bits::default(); cells.len()];
        let (mut predecessors, mut fitting) = (successors.clone(), successors.clone());
        let mut heavy = Vec::new();
        for (source, cell) in (0..).zip(cells) {
            for &(target, class) in &arcs[source as usize] {
                successors[source as usize].insert(target);
                predecessors[target as usize].insert(source);
                heavy.extend((weights[class as usize] > 0).then_some((
                    source,
                    target,
                    weights[class as usize],
                )));
            }
            let (rows, columns) =
                (&suffixes.states[cell.column as usize], &suffixes.holding[cell.row as usize]);
            let fits = (0..)
                .zip(cells)
                .filter(|(_, other)| rows.contains(other.row) && columns.contains(other.column));
            fitting[source as usize] = fits.map(|(number, _)| number).collect();
        }
        let known = FxHashMap::default();
        Ok(Self { component, successors, predecessors, fitting, heavy, known, depth: 0, budget })
    }

    /// Whether the strongly connected `cells` have a rank above `height`.
    fn exceeds(&mut self, cells: &Bits, height: u32) -> Budgeted<bool> {
        self.budget.charge(10 + cells.cost() + self.heavy.len())?;
        let is_too_heavy = |&(source, target, weight): &(u32, u32, u32)| {
            weight >= height && cells.contains(source) && cells.contains(target)
        };
        if height == 0 || self.heavy.iter().any(is_too_heavy) {
            return Ok(true);
        }
        let key = (cells.clone(), height);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let exceeds = !self.can_cut(cells.clone(), cells.clone(), height - 1)?;
        if self.known.len() >= MAX_REMEMBERED {
            self.known.clear();
        }
        self.known.insert(key, exceeds);
        Ok(exceeds)
    }

    /// Whether deleting a rectangle made of `choices` brings `cells` down to `height`.
    fn can_cut(&mut self, mut cells: Bits, mut choices: Bits, height: u32) -> Budgeted<bool> {
        self.budget.charge(10 + choices.len() * choices.cost())?;
        // A cell that fits every other choice may as well be deleted.
        let free: Bits = choices
            .iter()
            .filter(|&cell| choices.is_subset(&self.fitting[cell as usize]))
            .collect();
        (cells, choices) = (cells.difference(&free), choices.difference(&free));
        if self.too_high(&cells.difference(&choices), height)?.is_some() {
            return Ok(false);
        }
        if choices.is_empty() {
            return Ok(true);
        }
        let Some(mut part) = self.too_high(&cells, height)? else { return Ok(true) };
        if height == 0 {
            part = self.short_cycle(&part)?.iter().map(|step| step.0).collect();
        }
        if self.depth == MAX_DEPTH {
            return Err(Exhausted);
        }
        for cell in part.intersection(&choices).iter() {
            let single = Bits::single(cell);
            choices = choices.difference(&single);
            let fitting = choices.intersection(&self.fitting[cell as usize]);
            self.depth += 1;
            let found = self.can_cut(cells.difference(&single), fitting, height);
            self.depth -= 1;
            if found? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A strong component of `cells` with a rank above `height`.
    fn too_high(&mut self, cells: &Bits, height: u32) -> Budgeted<Option<Bits>> {
        let mut rest = cells.clone();
        while let Some(cell) = rest.first() {
            let ahead = self.reached(&self.successors, cell, &rest)?;
            let part = if ahead.contains(cell) {
                self.reached(&self.predecessors, cell, &ahead)?
            } else {
                Bits::single(cell)
            };
            if ahead.contains(cell) && self.exceeds(&part, height)? {
                return Ok(Some(part));
            }
            rest = rest.difference(&part);
        }
        Ok(None)
    }

    /// The cells of `within` that one or more arcs lead to from `start`.
    fn reached(&self, arcs: &[Bits], start: u32, within: &Bits) -> Budgeted<Bits> {
        let mut reached = Bits::default();
        let mut front = arcs[start as usize].intersection(within);
        while !front.is_empty() {
            self.budget.charge((front.len() + 6) * within.cost())?;
            reached.union_with(&front);
            let mut next = Bits::default();
            front.iter().for_each(|cell| next.union_with(&arcs[cell as usize]));
            front = next.intersection(within).difference(&reached);
        }
        Ok(reached)
    }

    /// A loop of the strongly connected `cells`, or else a shortest cycle through the first.
    fn short_cycle(&self, cells: &Bits) -> Budgeted<Cycle> {
        self.budget.charge(8 * cells.len() + self.successors.len() / 4)?;
        let looping = cells.iter().find(|&cell| self.successors[cell as usize].contains(cell));
        let Some(start) = looping.or(cells.first()) else { return Ok(Vec::new()) };
        let mut origins = vec![None; self.successors.len()];
        let mut queue = std::collections::VecDeque::from([start]);
        while let Some(cell) = queue.pop_front().filter(|_| origins[start as usize].is_none()) {
            for &(target, class) in &self.component.arcs[cell as usize] {
                if cells.contains(target) && origins[target as usize].is_none() {
                    origins[target as usize] = Some((cell, class));
                    queue.push_back(target);
                }
            }
        }
        let before = |step: &(u32, u32)| origins[step.0 as usize].filter(|_| step.0 != start);
        let mut cycle: Cycle = std::iter::successors(origins[start as usize], before).collect();
        cycle.reverse();
        Ok(cycle)
    }

    /// Cycles that show why `cells` exceed `height`: those of a least subgraph that still does,
    /// enough of them to cover its cells. The work is only for explaining, so it is not charged.
    fn essential_cycles(&mut self, cells: &Bits, height: u32) -> Vec<Cycle> {
        const ALLOWANCE: u64 = 2_000_000;
        let allowance = Budget::steps(ALLOWANCE);
        let mut search = Search {
            successors: self.successors.clone(),
            predecessors: self.predecessors.clone(),
            fitting: self.fitting.clone(),
            heavy: self.heavy.clone(),
            known: self.known.clone(),
            budget: &allowance,
            ..*self
        };
        search.cover(cells.clone(), height).unwrap_or_default()
    }

    fn cover(&mut self, mut cells: Bits, height: u32) -> Budgeted<Vec<Cycle>> {
        for cell in cells.clone().iter() {
            if cells.contains(cell) {
                let without = cells.difference(&Bits::single(cell));
                cells = self.too_high(&without, height)?.unwrap_or(cells);
            }
        }
        // A cycle that avoids a cell is what defeats the rectangles through that cell.
        let mut cycles: Vec<Cycle> = Vec::new();
        for cell in cells.iter() {
            let avoids = |cycle: &Cycle| cycle.iter().all(|step| step.0 != cell);
            let mut rest = cells.difference(&Bits::single(cell));
            while !cycles.iter().any(avoids)
                && let Some(part) = self.too_high(&rest, 0)?
            {
                cycles.push(self.short_cycle(&part)?);
                rest = rest.difference(&part);
            }
        }
        for cell in cells.iter() {
            if self.successors[cell as usize].contains(cell) {
                let cycle = self.short_cycle(&Bits::single(cell))?;
                if !cycles.contains(&cycle) {
                    cycles.push(cycle);
                }
            }
        }
        cycles.extend(self.tour(&cells, &cycles)?);
        Ok(cycles)
    }

    /// A closed walk that joins `cycles`, as they only conflict because each can follow the others.
    fn tour(&self, cells: &Bits, cycles: &[Cycle]) -> Budgeted<Option<Cycle>> {
        let stops: Vec<u32> = cycles.iter().map(|cycle| cycle[0].0).collect();
        let mut tour = Cycle::new();
        for (index, &from) in stops.iter().enumerate() {
            self.budget.charge(8 * self.successors.len())?;
            let arcs = |cell: u32| {
                let inside =
                    self.component.arcs[cell as usize].iter().filter(|arc| cells.contains(arc.0));
                inside.map(move |&(target, class)| ((cell, class), target))
            };
            let to = stops[(index + 1) % stops.len()];
            tour.extend(cells::shortest_path(self.successors.len(), from, to, arcs));
        }
        Ok((!tour.is_empty()).then_some(tour))
    }
}
