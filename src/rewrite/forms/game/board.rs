//! The positions and moves of the game.

use crate::automata::{ClassId, ClosedSetId, ClosedSets, Dfa, SuffixSetId, SuffixSets};
use crate::bits::IdSet;
use crate::budget::{Budget, Budgeted, Exhausted, cost};
use crate::height::Weights;
use crate::ids::{Id, IdVec, define_id};

/// Caps memory when the budget is only a deadline.
const MAX_PAIRS: usize = 1 << 22;

/// The steps that it costs to add one move, and to compare two closed sets.
const MOVE_COST: usize = 6;
const INCLUSION_COST: usize = 3;

define_id! {
    /// A position of the game.
    pub(super) PositionId
}

/// Where the run is, and what the rest of the word is like.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) set: ClosedSetId,
    pub(super) suffix: SuffixSetId,
}

/// A move of the opponent.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) class: ClassId,
    pub(super) target: PositionId,
}

/// A closed set that some word leads back into.
pub(super) struct Hub {
    pub(super) set: ClosedSetId,
    /// The closed sets that can jump to it.
    pub(super) inside: Vec<ClosedSetId>,
}

pub(super) struct Board<'a> {
    pub(super) sets: &'a ClosedSets,
    pub(super) positions: IdVec<PositionId, Position>,
    /// The position of each pair, at `closed set × suffix_count + suffix set`.
    numbers: Vec<PositionId>,
    suffix_count: usize,
    pub(super) moves: Lists<Move>,
    /// The positions that have a move to each.
    pub(super) sources: Lists<PositionId>,
    pub(super) weights: IdVec<ClassId, u32>,
    pub(super) hubs: Vec<Hub>,
    pub(super) state_count: u32,
}

/// A list for each position, all in one vector.
pub(super) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    pub(super) fn of(&self, position: PositionId) -> &[T] {
        &self.items
            [self.starts[position.index()] as usize..self.starts[position.index() + 1] as usize]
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
        let positions: IdVec<PositionId, Position> = sets
            .ids()
            .flat_map(|set| sets.within(set).iter().map(move |suffix| Position { set, suffix }))
            .collect();
        let mut numbers = vec![PositionId(u32::MAX); sets.len() * suffix_count];
        for (number, &Position { set, suffix }) in positions.entries() {
            numbers[set.index() * suffix_count + suffix.index()] = number;
        }
        let mut moves = Lists { starts: vec![0], items: Vec::new() };
        let mut sources = Lists { starts: vec![0; positions.len() + 1], items: Vec::new() };
        for &Position { set, suffix } in positions.iter() {
            let successors = &suffixes.successors[suffix];
            budget.charge(cost::VISIT + MOVE_COST * successors.len())?;
            for &(class, after) in successors {
                let target = numbers[sets.step(set, class).index() * suffix_count + after.index()];
                moves.items.push(Move { class, target });
                sources.starts[target.index()] += 1;
            }
            if moves.items.len() > 4 * MAX_PAIRS {
                return Err(Exhausted);
            }
            moves.starts.push(moves.items.len() as u32);
        }
        (1..sources.starts.len())
            .for_each(|index| sources.starts[index] += sources.starts[index - 1]);
        sources.items = vec![PositionId(0); moves.items.len()];
        for source in PositionId::below(positions.len()) {
            for &Move { target, .. } in moves.of(source) {
                sources.starts[target.index()] -= 1;
                sources.items[sources.starts[target.index()] as usize] = source;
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

    pub(super) fn position(&self, set: ClosedSetId, suffix: SuffixSetId) -> PositionId {
        self.numbers[set.index() * self.suffix_count + suffix.index()]
    }

    pub(super) fn positions_of(&self, set: ClosedSetId) -> impl Iterator<Item = PositionId> + '_ {
        self.sets.within(set).iter().map(move |suffix| self.position(set, suffix))
    }
}

fn hubs(sets: &ClosedSets, class_count: usize, budget: &Budget) -> Budgeted<Vec<Hub>> {
    let mut hubs = Vec::new();
    for hub in sets.ids() {
        let (mut seen, mut stack, mut returns) = (IdSet::default(), vec![hub], false);
        while let Some(set) = stack.pop().filter(|_| !returns) {
            budget.charge(cost::VISIT + cost::ARC * class_count)?;
            for next in ClassId::below(class_count).map(|class| sets.step(set, class)) {
                if next != ClosedSetId::DEAD && !seen.contains(next) {
                    returns |= sets.includes(hub, next);
                    seen.insert(next);
                    stack.push(next);
                }
            }
        }
        if returns {
            budget.charge(INCLUSION_COST * sets.len())?;
            let inside = sets.ids().filter(|&set| sets.includes(hub, set)).collect();
            hubs.push(Hub { set: hub, inside });
        }
    }
    Ok(hubs)
}
