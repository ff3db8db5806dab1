//! Finds an automaton of low cycle rank inside the universal automaton, by solving a game.
//!
//! A position is a closed set (where the run is) with a suffix set that contains it (what the rest
//! of the word is like). The opponent picks the next letter and suffix set. We follow, and may first
//! jump to any larger closed set. A *hub* is a closed set that forgets the suffix set: one state,
//! and so one star. With height 0 we win if the word must end. With height h we win through a
//! hub if, at height h − 1, we can always get back to it or on to a position already won.
//!
//! Every run of the result is a run of the universal automaton, so it accepts no wrong word.

mod board;
mod twins;

use board::Board;
use twins::merge_twins;

use crate::automata::{ClosedSetId, ClosedSets, Dfa, Nfa, SuffixSets};
use crate::budget::{Budget, Budgeted};
use crate::height::Weights;

/// An automaton for the language with cycle rank at most `height`, using the first `wanted` closed
/// sets. Without one, tells whether more closed sets exist.
pub(super) fn low_automaton(
    minimal: &Dfa,
    suffixes: &SuffixSets,
    weights: &Weights,
    (height, wanted): (u32, usize),
    budget: &Budget,
) -> Budgeted<Result<Nfa, bool>> {
    let sets = ClosedSets::of(minimal, suffixes, wanted, budget)?;
    let board = Board::new(minimal, suffixes, &sets, weights, budget)?;
    let starts: Vec<u32> = board.positions_of(ClosedSetId::START).collect();
    let mut game = Game::new(&board, budget);
    if !game.win(height, &starts, true)? {
        return Ok(Err(sets.len() >= wanted));
    }
    let (nfa, labels) = game.automaton(minimal, &starts)?;
    merge_twins(&nfa, &labels, height, weights, budget).map(Ok)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Strategy {
    Open,
    Follow,
    /// Jump to this use of a hub.
    Visit(u32),
}

struct Game<'a> {
    board: &'a Board<'a>,
    strategies: Vec<Strategy>,
    /// For a position that is won, the most weight that a letter leading to it may have.
    headroom: Vec<u32>,
    /// For each position, how many moves lead to an open one.
    open_moves: Vec<u32>,
    /// The positions that are won, in order.
    trail: Vec<u32>,
    /// Positions that may have no open move left.
    ready: Vec<u32>,
    /// Each use of a hub: its closed set and the positions that it serves.
    visits: Vec<(ClosedSetId, Vec<u32>)>,
    budget: &'a Budget,
}

impl<'a> Game<'a> {
    fn new(board: &'a Board<'a>, budget: &'a Budget) -> Self {
        let count = board.positions.len();
        let open_moves: Vec<u32> =
            (0..count as u32).map(|at| board.moves.of(at).len() as u32).collect();
        Self {
            board,
            strategies: vec![Strategy::Open; count],
            headroom: vec![0; count],
            ready: (0..count as u32).filter(|&at| open_moves[at as usize] == 0).collect(),
            open_moves,
            trail: Vec::new(),
            visits: Vec::new(),
            budget,
        }
    }

    fn is_open(&self, position: u32) -> bool {
        self.strategies[position as usize] == Strategy::Open
    }

    fn can_follow(&self, position: u32) -> bool {
        self.open_moves[position as usize] == 0
            && self
                .board
                .moves
                .of(position)
                .iter()
                .all(|&(class, target)| self.board.weights[class] <= self.headroom[target as usize])
    }

    fn take(&mut self, position: u32, strategy: Strategy, height: u32) -> Budgeted<()> {
        self.strategies[position as usize] = strategy;
        self.headroom[position as usize] = height;
        self.trail.push(position);
        let sources = self.board.sources.of(position);
        for &source in sources {
            self.open_moves[source as usize] -= 1;
            if self.open_moves[source as usize] == 0 {
                self.ready.push(source);
            }
        }
        self.budget.charge(6 + 3 * sources.len())
    }

    fn mark(&self) -> (usize, usize) {
        (self.trail.len(), self.visits.len())
    }

    fn undo(&mut self, (trail, visits): (usize, usize)) {
        for position in self.trail.drain(trail..) {
            self.strategies[position as usize] = Strategy::Open;
            self.board
                .sources
                .of(position)
                .iter()
                .for_each(|&at| self.open_moves[at as usize] += 1);
        }
        self.visits.truncate(visits);
        self.ready.clear();
    }

    fn follow_where_safe(&mut self, height: u32) -> Budgeted<()> {
        while let Some(position) = self.ready.pop() {
            if self.is_open(position) && self.can_follow(position) {
                self.take(position, Strategy::Follow, height)?;
            }
        }
        Ok(())
    }

    /// Wins what it can with `height` until all of `goal` is won, and returns whether it is.
    /// A `choosy` search takes the hub that wins the most each time, which makes for fewer stars.
    fn win(&mut self, height: u32, goal: &[u32], choosy: bool) -> Budgeted<bool> {
        let hubs = &self.board.hubs;
        let (mut next, mut failures) = (0, 0);
        loop {
            self.follow_where_safe(height)?;
            self.budget.charge(2 + goal.len() / 2)?;
            if !goal.iter().any(|&position| self.is_open(position)) {
                return Ok(true);
            }
            if height == 0 || failures == hubs.len() {
                return Ok(false);
            }
            if choosy && height == 1 {
                let Some(best) = self.best_hub()? else { return Ok(false) };
                next = best;
            }
            failures = if self.win_through(next, height)? { 0 } else { failures + 1 };
            next = (next + 1) % hubs.len();
        }
    }

    fn best_hub(&mut self) -> Budgeted<Option<usize>> {
        let (mark, mut best) = (self.mark(), None);
        for hub in 0..self.board.hubs.len() {
            if self.win_through(hub, 1)? {
                let is_cell =
                    |&&at: &&u32| self.board.positions[at as usize].0.0 < self.board.state_count;
                let gain = self.trail[mark.0..].iter().filter(is_cell).count();
                best = best.max(Some((gain, std::cmp::Reverse(hub))));
                self.undo(mark);
            }
        }
        Ok(best.map(|best| best.1.0))
    }

    /// Assumes that the hub serves all its open positions, and drops those that it fails until
    /// none is left to drop. Returns whether it serves any.
    fn win_through(&mut self, hub: usize, height: u32) -> Budgeted<bool> {
        let board = self.board;
        let (set, inside) = &board.hubs[hub];
        self.budget.charge(10 + 2 * board.sets.within(*set).len())?;
        let mut served: Vec<u32> =
            board.positions_of(*set).filter(|&at| self.is_open(at)).collect();
        let mark = self.mark();
        while !served.is_empty() {
            self.budget.charge(20 + served.len() * (inside.len() + 4))?;
            let visit = Strategy::Visit(self.visits.len() as u32);
            self.visits.push((*set, served.clone()));
            for &position in &served {
                let suffix = board.positions[position as usize].1;
                for at in inside.iter().map(|&inner| board.position(inner, suffix)) {
                    if self.is_open(at) {
                        self.take(at, visit, height - 1)?;
                    }
                }
            }
            let after = served.iter().flat_map(|&at| board.moves.of(at)).map(|step| step.1);
            let goal: Vec<u32> = if height > 1 { after.collect() } else { Vec::new() };
            self.win(height - 1, &goal, false)?;
            let count = served.len();
            served.retain(|&position| self.can_follow(position));
            if served.len() == count {
                // From outside, a letter that leads here is not under the hub's star.
                for &position in &self.trail[mark.0..] {
                    self.headroom[position as usize] = height;
                    self.ready.extend(board.sources.of(position));
                }
                return Ok(true);
            }
            self.undo(mark);
        }
        Ok(false)
    }

    /// The strategy as an automaton, with the closed set of each state.
    fn automaton(&self, minimal: &Dfa, starts: &[u32]) -> Budgeted<(Nfa, Vec<u32>)> {
        let board = self.board;
        let mut nfa = Nfa::default();
        let mut states = rustc_hash::FxHashMap::default();
        let mut served: Vec<(ClosedSetId, Vec<u32>)> = Vec::new();
        let mut state_of = |position: u32, nfa: &mut Nfa, served: &mut Vec<_>| {
            let key = match self.strategies[position as usize] {
                Strategy::Visit(visit) => (true, visit),
                _ => (false, position),
            };
            if let Some(&state) = states.get(&key) {
                return Ok(state);
            }
            served.push(match key {
                (true, visit) => self.visits[visit as usize].clone(),
                _ => (board.positions[position as usize].0, vec![position]),
            });
            nfa.add_state(self.budget).inspect(|&state| _ = states.insert(key, state))
        };
        for &start in starts {
            let state = state_of(start, &mut nfa, &mut served)?;
            nfa.initial.push(state);
        }
        let mut source = 0;
        while let Some((set, positions)) = served.get(source).cloned() {
            nfa.accepting[source] = board.sets.is_accepting(set);
            for &(class, target) in positions.iter().flat_map(|&at| board.moves.of(at)) {
                self.budget.charge(20)?;
                let target = state_of(target, &mut nfa, &mut served)?;
                nfa.add_arc(source as u32, Some(&minimal.classes[class]), target);
            }
            source += 1;
        }
        Ok((nfa, served.into_iter().map(|(set, _)| set.0).collect()))
    }
}
