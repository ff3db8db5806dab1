//! The positions and moves of the game.

use crate::automata::{ClassId, ClosedSetId, ClosedSets, Dfa, SuffixSetId, SuffixSets};
use crate::bits::IdSet;
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::height::Weights;
use crate::ids::{Id, IdVec};

/// Caps memory when the budget is only a deadline.
const MAX_PAIRS: usize = 1 << 22;

pub(super) struct Board<'a> {
    pub(super) sets: &'a ClosedSets,
    /// The closed set and suffix set of each position, in order.
    pub(super) positions: Vec<(ClosedSetId, SuffixSetId)>,
    /// The position of each pair, at `closed set × suffix_count + suffix set`.
    numbers: Vec<u32>,
    suffix_count: usize,
    /// The class and target of each move of the opponent.
    pub(super) moves: Lists<(ClassId, u32)>,
    pub(super) sources: Lists<u32>,
    pub(super) weights: IdVec<ClassId, u32>,
    /// Each closed set that some word leads back into, with the closed sets inside it.
    pub(super) hubs: Vec<(ClosedSetId, Vec<ClosedSetId>)>,
    pub(super) state_count: u32,
}

pub(super) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    pub(super) fn of(&self, index: u32) -> &[T] {
        &self.items[self.starts[index as usize] as usize..self.starts[index as usize + 1] as usize]
    }
}

impl<'a> Board<'a> {
    pub(super) fn new(
        minimal: &Dfa,
        suffixes: &SuffixSets,
        sets: &'a ClosedSets,
        weights: &Weights,
        budget: &Budget,
    ) -> Budgeted<Self> {
        let suffix_count = suffixes.states.len();
        if sets.len() * suffix_count > MAX_PAIRS {
            return Err(Exhausted);
        }
        budget.charge(sets.len() * suffix_count)?;
        let positions: Vec<(ClosedSetId, SuffixSetId)> = sets
            .ids()
            .flat_map(|set| sets.within(set).iter().map(move |suffix| (set, suffix)))
            .collect();
        let mut numbers = vec![u32::MAX; sets.len() * suffix_count];
        for (number, &(set, suffix)) in (0..).zip(&positions) {
            numbers[set.index() * suffix_count + suffix.index()] = number;
        }
        let mut moves = Lists { starts: vec![0], items: Vec::new() };
        let mut sources = Lists { starts: vec![0; positions.len() + 1], items: Vec::new() };
        for &(set, suffix) in &positions {
            let successors = &suffixes.successors[suffix];
            budget.charge(4 + 6 * successors.len())?;
            for &(class, after) in successors {
                let target = numbers[sets.step(set, class).index() * suffix_count + after.index()];
                moves.items.push((class, target));
                sources.starts[target as usize] += 1;
            }
            if moves.items.len() > 4 * MAX_PAIRS {
                return Err(Exhausted);
            }
            moves.starts.push(moves.items.len() as u32);
        }
        (1..sources.starts.len())
            .for_each(|index| sources.starts[index] += sources.starts[index - 1]);
        sources.items = vec![0; moves.items.len()];
        for source in 0..positions.len() as u32 {
            for &(_, target) in moves.of(source) {
                sources.starts[target as usize] -= 1;
                sources.items[sources.starts[target as usize] as usize] = source;
            }
        }
        let weights = minimal.classes.iter().map(|class| weights.heaviest(class)).collect();
        let (hubs, state_count) =
            (hubs(sets, minimal.classes.len(), budget)?, minimal.state_count() as u32);
        Ok(Self {
            sets,
            positions,
            numbers,
            suffix_count,
            moves,
            sources,
            weights,
            hubs,
            state_count,
        })
    }

    pub(super) fn position(&self, set: ClosedSetId, suffix: SuffixSetId) -> u32 {
        self.numbers[set.index() * self.suffix_count + suffix.index()]
    }

    pub(super) fn positions_of(&self, set: ClosedSetId) -> impl Iterator<Item = u32> + '_ {
        self.sets.within(set).iter().map(move |suffix| self.position(set, suffix))
    }
}

fn hubs(
    sets: &ClosedSets,
    class_count: usize,
    budget: &Budget,
) -> Budgeted<Vec<(ClosedSetId, Vec<ClosedSetId>)>> {
    let mut hubs = Vec::new();
    for hub in sets.ids() {
        let (mut seen, mut stack, mut returns) = (IdSet::default(), vec![hub], false);
        while let Some(set) = stack.pop().filter(|_| !returns) {
            budget.charge(4 + 2 * class_count)?;
            for next in ClassId::below(class_count).map(|class| sets.step(set, class)) {
                if next != ClosedSetId::DEAD && !seen.contains(next) {
                    returns |= sets.includes(hub, next);
                    seen.insert(next);
                    stack.push(next);
                }
            }
        }
        if returns {
            budget.charge(3 * sets.len())?;
            hubs.push((hub, sets.ids().filter(|&set| sets.includes(hub, set)).collect()));
        }
    }
    Ok(hubs)
}
