//! What the text on both sides of a position decides.
//!
//! Whether a node succeeds at a position is a regular property of the text. Tests that read
//! backward are settled by a deterministic automaton over the prefix, and tests that read forward
//! by one that runs over the suffix from its end. A *context* is a state of each. Every text has
//! exactly one path of contexts, and a context gives the outcome of every node: which lookarounds
//! hold, and which second choices are never tried because the first succeeds.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::choices::{Choice, Choices};
use super::program::Reach;
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted};

const MOST_OUTCOMES: usize = 8 << 20;

/// The ways in which a run from some node might end. Bit `k` is a failure after leaving `k` atomic
/// groups, whose choices are then skipped; the top bit is success.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Outcomes(u16);

impl Outcomes {
    const FAILURE: Self = Self(1);
    const SUCCESS: Self = Self(1 << 15);
    const EITHER: Self = Self(Self::FAILURE.0 | Self::SUCCESS.0);
    const ANY: Self = Self(u16::MAX);

    /// Whether the next choice might be tried.
    pub(super) fn may_backtrack(self) -> bool {
        self.0 & Self::FAILURE.0 != 0
    }

    pub(super) fn may_succeed(self) -> bool {
        self.0 & Self::SUCCESS.0 != 0
    }

    pub(super) fn may_fail(self) -> bool {
        self.0 & !Self::SUCCESS.0 != 0
    }

    pub(super) fn is_certain(self) -> bool {
        self.0.is_power_of_two()
    }

    /// The outcomes of `choice`, given those of its inputs.
    fn of(choice: Choice, known: &[Self]) -> Self {
        let of = |node: u32| known[node as usize];
        let only_if = |condition, node| if condition { of(node).0 } else { 0 };
        let parts = |node| (of(node).0 & Self::SUCCESS.0, of(node).0 & !Self::SUCCESS.0);
        Self(match choice {
            Choice::Fail => Self::FAILURE.0,
            Choice::Accept => Self::SUCCESS.0,
            Choice::Read(..) | Choice::Unsure(_) => Self::ANY.0,
            Choice::Split(a, b) => of(a).0 & !Self::FAILURE.0 | only_if(of(a).may_backtrack(), b),
            Choice::Either(a, b) | Choice::OneOf(a, b) => of(a).0 | of(b).0,
            Choice::Look { body, yes, no, .. } => {
                only_if(of(body).may_succeed(), yes) | only_if(of(body).may_fail(), no)
            }
            Choice::Atomic(body) => {
                let (success, failures) = parts(body);
                success | failures >> 1 | failures & Self::FAILURE.0
            }
            Choice::Commit(next) => match parts(next) {
                // Too deep to count, so no longer known.
                (_, failures) if failures >= 1 << 14 => Self::ANY.0,
                (success, failures) => success | failures << 1,
            },
        })
    }
}

/// A move to the context of the next position.
pub(super) struct Move {
    pub(super) letters: Bits,
    pub(super) to: u32,
}

pub(super) struct Contexts {
    /// The outcome of each node, for each context in turn.
    outcomes: Vec<Outcomes>,
    node_count: usize,
    /// The moves from each context, in the order of their targets.
    pub(super) moves: Vec<Vec<Move>>,
    /// The contexts that a text can start in.
    pub(super) first: Vec<u32>,
    /// The letter and context that start a shortest way to the end of the text.
    toward_end: Vec<Option<(u32, u32)>>,
}

/// The reads in one direction that do not simply fail, with their outcomes.
type Side = Vec<(u16, Outcomes)>;

/// The reads in one direction that are followed: each node, its letters and the node after it.
struct Reads<'a>(Vec<(u16, &'a Bits, u32)>);

impl<'a> Reads<'a> {
    fn new(choices: &'a Choices, backward: bool, reach: Reach) -> Self {
        let reads = (0..=u16::MAX).zip(&choices.nodes).filter_map(|(node, choice)| match *choice {
            Choice::Read(read, next) if read.backward == backward && read.reach <= reach => {
                Some((node, &choices.letters[read.set as usize], next))
            }
            _ => None,
        });
        Self(reads.collect())
    }

    /// The reads that do not fail if their letter is there, given the outcomes beyond it.
    fn alive(&self, beyond: &[Outcomes]) -> impl Iterator<Item = (&'a Bits, (u16, Outcomes))> {
        let reads =
            self.0.iter().map(|&(node, letters, next)| (letters, (node, beyond[next as usize])));
        reads.filter(|read| read.1.1 != Outcomes::FAILURE)
    }
}

struct Numbering<T> {
    items: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    fn starting_with(item: &T) -> Self {
        let mut numbering = Self { items: Vec::new(), numbers: FxHashMap::default() };
        numbering.number(item);
        numbering
    }

    fn number(&mut self, item: &T) -> u32 {
        self.numbers.get(item).copied().unwrap_or_else(|| {
            self.numbers.insert(item.clone(), self.items.len() as u32);
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }
}

impl Contexts {
    /// One context, in which nothing is known.
    pub(super) fn blind(choices: &Choices) -> Self {
        Self {
            outcomes: vec![Outcomes::ANY; choices.nodes.len()],
            node_count: choices.nodes.len(),
            moves: vec![vec![Move { letters: choices.letters[0].clone(), to: 0 }]],
            first: vec![0],
            toward_end: vec![None],
        }
    }

    /// The contexts that follow the reads up to `reach`. Other reads may have any outcome. Of two
    /// equally short suffixes, the one whose letters come first in `letters` is kept.
    pub(super) fn new(
        choices: &Choices,
        reach: Reach,
        letters: &[u32],
        budget: &Budget,
    ) -> Budgeted<Self> {
        let node_count = choices.nodes.len();
        let [behind, ahead] = [true, false].map(|backward| Reads::new(choices, backward, reach));
        let is_atomic = |choice: &Choice| matches!(choice, Choice::Atomic(_));
        let open =
            if choices.nodes.iter().any(is_atomic) { Outcomes::ANY } else { Outcomes::EITHER };
        let mut blank = vec![open; node_count];
        for (outcome, choice) in blank.iter_mut().zip(&choices.nodes) {
            match choice {
                Choice::Accept => *outcome = Outcomes::SUCCESS,
                Choice::Read(read, _) if read.reach > reach => {}
                _ => *outcome = Outcomes::FAILURE,
            }
        }
        let (lefts, arrivals) = prefixes(choices, &behind, &blank, letters, budget)?;
        let mut rights = Numbering::starting_with(&Side::new());
        let mut pairs = Numbering::starting_with(&(0, 0));
        (1..lefts.len() as u32).for_each(|left| _ = pairs.number(&(left, 0)));
        let mut toward_end = vec![None; lefts.len()];
        let mut moves: Vec<Vec<Move>> = lefts.iter().map(|_| Vec::new()).collect();
        let (mut outcomes, mut alive, mut side) = (Vec::new(), Vec::new(), Side::new());
        let mut to = 0;
        while let Some(&(left, right)) = pairs.items.get(to as usize) {
            budget.charge(40 + 3 * node_count)?;
            if outcomes.len() > MOST_OUTCOMES {
                return Err(Exhausted);
            }
            outcomes.extend_from_slice(&blank);
            let here = &mut outcomes[to as usize * node_count..];
            for &(node, outcome) in lefts[left as usize].iter().chain(&rights.items[right as usize])
            {
                here[usize::from(node)] = outcome;
            }
            evaluate(choices, &choices.order, here);
            alive.clear();
            alive.extend(ahead.alive(here));
            for arrivals in arrivals[left as usize].chunk_by(|a, b| a.0 == b.0) {
                budget.charge(15 + 2 * alive.len() + 20 * arrivals.len())?;
                let letter = letters[arrivals[0].0];
                side.clear();
                side.extend(alive.iter().filter(|read| read.0.contains(letter)).map(|read| read.1));
                let right = rights.number(&side);
                for &(_, left) in arrivals {
                    let from = pairs.number(&(left, right)) as usize;
                    if from == moves.len() {
                        moves.push(Vec::new());
                        toward_end.push(Some((letter, to)));
                    }
                    match moves[from].last_mut() {
                        Some(last) if last.to == to => last.letters.insert(letter),
                        _ => moves[from].push(Move { letters: Bits::single(letter), to }),
                    }
                }
            }
            to += 1;
        }
        let first = (0..).zip(&pairs.items).filter(|(_, pair)| pair.0 == 0).map(|(first, _)| first);
        Ok(Self { outcomes, node_count, moves, first: first.collect(), toward_end })
    }

    pub(super) fn outcomes(&self, context: u32) -> &[Outcomes] {
        &self.outcomes[context as usize * self.node_count..][..self.node_count]
    }

    /// The letters of a shortest suffix that gives a position this context.
    pub(super) fn suffix(&self, context: u32) -> impl Iterator<Item = u32> {
        let first = self.toward_end[context as usize];
        std::iter::successors(first, |&(_, next)| self.toward_end[next as usize]).map(|step| step.0)
    }
}

fn evaluate(choices: &Choices, order: &[u32], outcomes: &mut [Outcomes]) {
    for &node in order {
        outcomes[node as usize] = Outcomes::of(choices.nodes[node as usize], outcomes);
    }
}

/// For one state: the place in `letters` of each letter that leads to it, and the state before.
type Arrivals = Vec<(usize, u32)>;

/// The automaton over prefixes. State 0 is the start of the text.
fn prefixes(
    choices: &Choices,
    behind: &Reads,
    blank: &[Outcomes],
    letters: &[u32],
    budget: &Budget,
) -> Budgeted<(Vec<Side>, Vec<Arrivals>)> {
    budget.charge(4 * blank.len())?;
    let mut needed = vec![false; blank.len()];
    behind.0.iter().for_each(|read| needed[read.2 as usize] = true);
    for &node in choices.order.iter().rev() {
        if needed[node as usize] {
            choices.nodes[node as usize].inputs().for_each(|input| needed[input as usize] = true);
        }
    }
    let order: Vec<_> =
        choices.order.iter().copied().filter(|&node| needed[node as usize]).collect();
    let mut peeks = Reads::new(choices, false, Reach::Whole);
    peeks.0.retain(|read| needed[usize::from(read.0)]);

    let mut states = Numbering::starting_with(&Side::new());
    let (mut arrivals, mut from) = (vec![Arrivals::new()], 0);
    let (mut here, mut side) = (blank.to_vec(), Side::new());
    while let Some(state) = states.items.get(from as usize) {
        behind.0.iter().for_each(|read| here[usize::from(read.0)] = Outcomes::FAILURE);
        state.iter().for_each(|&(node, outcome)| here[usize::from(node)] = outcome);
        for (place, &letter) in letters.iter().enumerate() {
            budget.charge(20 + 3 * (behind.0.len() + peeks.0.len() + order.len()))?;
            // A lookahead inside a lookbehind is known as far as one letter decides it.
            for &(node, set, next) in &peeks.0 {
                here[usize::from(node)] = match choices.nodes[next as usize] {
                    _ if !set.contains(letter) => Outcomes::FAILURE,
                    Choice::Accept => Outcomes::SUCCESS,
                    _ => Outcomes::ANY,
                };
            }
            evaluate(choices, &order, &mut here);
            side.clear();
            side.extend(
                behind.alive(&here).filter(|read| read.0.contains(letter)).map(|read| read.1),
            );
            let to = states.number(&side) as usize;
            arrivals.resize(states.items.len(), Arrivals::new());
            arrivals[to].push((place, from));
        }
        from += 1;
    }
    arrivals.iter_mut().for_each(|arrivals| arrivals.sort_unstable());
    Ok((states.items, arrivals))
}
