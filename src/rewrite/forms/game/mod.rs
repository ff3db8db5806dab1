//! Finds an automaton of low cycle rank inside the universal automaton, by solving a game.
//!
//! A position is a closed set (where the run is) with a suffix set that contains it (what the rest
//! of the word is like). The opponent picks the next letter and suffix set. We follow, and may
//! first jump to any larger closed set. A *hub* is a closed set that forgets the suffix set: one
//! state, and so one star. With height 0 we win if the word must end. With height h we win through
//! a hub if, at height h − 1, we can always get back to it or on to a position already won.
//!
//! Every run of the result is a run of the universal automaton, so it accepts no wrong word.
//!
//! For example, the minimal automaton of `(?:a*b)*` has a loop at each of its two states, and so
//! the rank 2. But from either state we may jump to the hub that has both, loop there on any
//! letter, and leave it once the suffix is known to be a last `b`. That gives `(?:[ab]*b)?`.

mod board;
mod twins;

use board::{Board, Hub, Move, PositionId};
use twins::merge_twins;

use crate::automata::{ClosedSetId, ClosedSets, Dfa, Nfa, SuffixSets};
use crate::budget::{Budget, Budgeted, cost};
use crate::height::Weights;
use crate::ids::{Id, IdVec, define_id};

/// The steps that it costs to win one position, to tell one of its sources, and to start on a hub.
const POSITION_COST: usize = 6;
const SOURCE_COST: usize = 3;
const HUB_COST: usize = 10;

pub(super) enum Outcome {
    Won(Nfa),
    /// The game is lost with these closed sets, but there are more.
    NeedsMoreSets,
    Lost,
}

/// An automaton for the language with cycle rank at most `height`, using the first `most_sets`
/// closed sets.
pub(super) fn low_automaton(
    minimal: &Dfa,
    suffixes: &SuffixSets,
    weights: &Weights,
    height: u32,
    most_sets: usize,
    budget: &Budget,
) -> Budgeted<Outcome> {
    let sets = ClosedSets::of(minimal, suffixes, most_sets, budget)?;
    let board = Board::new(minimal, suffixes, &sets, weights, budget)?;
    let starts: Vec<PositionId> = board.positions_of(ClosedSetId::START).collect();
    let mut game = Game::new(&board, budget);
    if !game.win(height, &starts, true)? {
        return Ok(if sets.len() >= most_sets { Outcome::NeedsMoreSets } else { Outcome::Lost });
    }
    let (nfa, labels) = game.automaton(minimal, &starts)?;
    merge_twins(&nfa, &labels, height, weights, budget).map(Outcome::Won)
}

define_id! {
    /// One use of a hub.
    VisitId
}

/// A state of the result: its closed set, and the positions whose moves it makes.
#[derive(Clone)]
struct Visit {
    set: ClosedSetId,
    served: Vec<PositionId>,
}

/// How much had been won at some point, so that the game can go back to it.
#[derive(Clone, Copy)]
struct Mark {
    trail: usize,
    visits: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Strategy {
    /// The position is not won.
    Open,
    /// Every move leads to a position that is won.
    Follow,
    /// Jump to this use of a hub.
    Visit(VisitId),
}

struct Game<'a> {
    board: &'a Board<'a>,
    strategies: IdVec<PositionId, Strategy>,
    /// For a position that is won, the most weight that a letter leading to it may have.
    headroom: IdVec<PositionId, u32>,
    /// For each position, how many moves lead to an open one.
    open_moves: IdVec<PositionId, u32>,
    /// The positions that are won, in order.
    trail: Vec<PositionId>,
    /// Positions that may have no open move left.
    ready: Vec<PositionId>,
    visits: Vec<Visit>,
    budget: &'a Budget,
}

impl<'a> Game<'a> {
    fn new(board: &'a Board<'a>, budget: &'a Budget) -> Self {
        let count = board.positions.len();
        let open_moves: IdVec<PositionId, u32> =
            PositionId::below(count).map(|at| board.moves.of(at).len() as u32).collect();
        Self {
            board,
            strategies: IdVec::filled(Strategy::Open, count),
            headroom: IdVec::filled(0, count),
            ready: PositionId::below(count).filter(|&at| open_moves[at] == 0).collect(),
            open_moves,
            trail: Vec::new(),
            visits: Vec::new(),
            budget,
        }
    }

    fn is_open(&self, position: PositionId) -> bool {
        self.strategies[position] == Strategy::Open
    }

    fn can_follow(&self, position: PositionId) -> bool {
        self.open_moves[position] == 0
            && self
                .board
                .moves
                .of(position)
                .iter()
                .all(|&Move { class, target }| self.board.weights[class] <= self.headroom[target])
    }

    fn take(&mut self, position: PositionId, strategy: Strategy, height: u32) -> Budgeted<()> {
        self.strategies[position] = strategy;
        self.headroom[position] = height;
        self.trail.push(position);
        let sources = self.board.sources.of(position);
        for &source in sources {
            self.open_moves[source] -= 1;
            if self.open_moves[source] == 0 {
                self.ready.push(source);
            }
        }
        self.budget.charge(POSITION_COST + SOURCE_COST * sources.len())
    }

    fn mark(&self) -> Mark {
        Mark { trail: self.trail.len(), visits: self.visits.len() }
    }

    fn undo(&mut self, Mark { trail, visits }: Mark) {
        for position in self.trail.drain(trail..) {
            self.strategies[position] = Strategy::Open;
            self.board.sources.of(position).iter().for_each(|&at| self.open_moves[at] += 1);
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

    /// Wins what it can with `height` until all of `targets` are won, and returns whether they are.
    /// A search that `is_greedy` takes the hub that wins the most each time, which makes for fewer
    /// stars.
    fn win(&mut self, height: u32, targets: &[PositionId], is_greedy: bool) -> Budgeted<bool> {
        let hubs = &self.board.hubs;
        let (mut next, mut failures) = (0, 0);
        loop {
            self.follow_where_safe(height)?;
            self.budget.charge(cost::ARC + targets.len() / 2)?;
            if !targets.iter().any(|&position| self.is_open(position)) {
                return Ok(true);
            }
            if height == 0 || failures == hubs.len() {
                return Ok(false);
            }
            if is_greedy && height == 1 {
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
                    |&&at: &&PositionId| self.board.positions[at].set.0 < self.board.state_count;
                let gain = self.trail[mark.trail..].iter().filter(is_cell).count();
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
        let Hub { set, inside } = &board.hubs[hub];
        self.budget.charge(HUB_COST + cost::ARC * board.sets.within(*set).len())?;
        let mut served: Vec<PositionId> =
            board.positions_of(*set).filter(|&at| self.is_open(at)).collect();
        let mark = self.mark();
        while !served.is_empty() {
            self.budget.charge(cost::LOOKUP + served.len() * (inside.len() + cost::VISIT))?;
            let visit = Strategy::Visit(VisitId::from_index(self.visits.len()));
            self.visits.push(Visit { set: *set, served: served.clone() });
            for &position in &served {
                let suffix = board.positions[position].suffix;
                for at in inside.iter().map(|&inner| board.position(inner, suffix)) {
                    if self.is_open(at) {
                        self.take(at, visit, height - 1)?;
                    }
                }
            }
            let after = served.iter().flat_map(|&at| board.moves.of(at)).map(|step| step.target);
            let targets: Vec<PositionId> = if height > 1 { after.collect() } else { Vec::new() };
            self.win(height - 1, &targets, false)?;
            let count = served.len();
            served.retain(|&position| self.can_follow(position));
            if served.len() == count {
                // From outside, a letter that leads here is not under the hub's star.
                for &position in &self.trail[mark.trail..] {
                    self.headroom[position] = height;
                    self.ready.extend(board.sources.of(position));
                }
                return Ok(true);
            }
            self.undo(mark);
        }
        Ok(false)
    }

    /// The strategy as an automaton, with the closed set of each state.
    fn automaton(&self, minimal: &Dfa, starts: &[PositionId]) -> Budgeted<(Nfa, Vec<ClosedSetId>)> {
        let board = self.board;
        let mut nfa = Nfa::default();
        let mut states = rustc_hash::FxHashMap::default();
        let mut served: Vec<Visit> = Vec::new();
        let mut state_of = |position: PositionId, nfa: &mut Nfa, served: &mut Vec<_>| {
            // All the positions that jump to one use of a hub share a state.
            let strategy = self.strategies[position];
            let key = (strategy, (strategy == Strategy::Follow).then_some(position));
            if let Some(&state) = states.get(&key) {
                return Ok(state);
            }
            served.push(match strategy {
                Strategy::Visit(visit) => self.visits[visit.index()].clone(),
                _ => Visit { set: board.positions[position].set, served: vec![position] },
            });
            nfa.add_state(self.budget).inspect(|&state| _ = states.insert(key, state))
        };
        for &start in starts {
            let state = state_of(start, &mut nfa, &mut served)?;
            nfa.initial.push(state);
        }
        let mut source = 0;
        while let Some(Visit { set, served: positions }) = served.get(source).cloned() {
            nfa.accepting[source] = board.sets.is_accepting(set);
            for &Move { class, target } in positions.iter().flat_map(|&at| board.moves.of(at)) {
                self.budget.charge(cost::LOOKUP)?;
                let target = state_of(target, &mut nfa, &mut served)?;
                nfa.add_arc(source as u32, Some(&minimal.classes[class]), target);
            }
            source += 1;
        }
        Ok((nfa, served.into_iter().map(|state| state.set).collect()))
    }
}

#[cfg(test)]
mod tests {
    use crate::rewrite::forms::Method;
    use crate::rewrite::forms::cases::{check, with_method};

    #[test]
    fn the_game_is_won_where_the_minimal_automaton_is_too_high() {
        let cases = [("(a*b)*", "([ab]*b)?"), ("(a+b+)*", "(a[ab]*b)?"), ("(a|ba*b)*", "-")];
        check(&cases, with_method(Method::Universal, 1));
    }

    #[test]
    fn a_language_of_height_two_is_won_at_height_two() {
        let cases = [("((a|ba*b)+)*", "(a|ba*b)*")];
        check(&cases, with_method(Method::Universal, 2));
    }
}
