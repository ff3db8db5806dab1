//! The search for repairs: one proved edit at a time, each chosen by a run of the slow text.

use rustc_hash::FxHashSet;

use super::change::changed_spans;
use super::cost::{Measured, Speed, measure};
use super::edits::Editor;
use super::goal::{Aim, RepairGoal};
use super::probe::{Effect, Probe};
use super::proof::{keeps, keeps_if_pruned, keeps_in_searches};
use super::stack::new_stack_loop;
use crate::backtracking::{CharacterLoop, Witness, character_loops};
use crate::budget::Budget;
use crate::rewrite::{Groups, Request, minimize, runs_faithfully, translate_with_weights};
use crate::syntax::{CharSet, Greed, GroupKind, Kind, Node, Pattern, Span, print, reparse};

/// The steps that it costs to print one byte and parse it twice.
const BYTE_COST: usize = 100;
/// How many proved edits are followed up, at the start and later.
const FIRST_WIDTH: usize = 4;
const LATER_WIDTH: usize = 2;
const MOST_EDITS: usize = 16;
const MOST_PRUNINGS: usize = 4;
/// A repair may be this many times as long as the original, and this many bytes more.
const MOST_LENGTH: (usize, usize) = (20, 400);
/// One proof or one run may take this share of the budget.
const SHARE_OF_ONE_TRY: u64 = 80;
/// A lookaround or an atomic part is as hard to read as this many more characters.
const OPAQUE_PART_WEIGHT: usize = 6;

/// A pattern that is proved to keep what was asked, and to be better than the original.
#[derive(Clone)]
pub(crate) struct Repair {
    pub(crate) pattern: Pattern,
    pub(crate) speed: Speed,
    /// It has a start guard, so it is the same only where a search starts as usual.
    pub(crate) has_start_guard: bool,
    pub(crate) may_take_more_stack: bool,
    /// It has the first atomic part of a pattern, which older engines still in use refuse.
    pub(crate) needs_newer_engine: bool,
    /// Each round of some loop looks ahead to the end of the match.
    pub(crate) is_pruned: bool,
    /// How many loops save a frame for each character.
    pub(crate) character_loops: usize,
    weight: usize,
}

impl Repair {
    /// Whether it is proved not to be exponential, which one that only saves stack need not be.
    pub(crate) fn is_bounded(&self) -> bool {
        self.speed < Speed::Unbounded
    }
}

/// The repairs that were found, the best first.
pub(crate) fn repairs(pattern: &Pattern, goal: &RepairGoal, budget: &Budget) -> Vec<Repair> {
    if !is_repairable(pattern) {
        return Vec::new();
    }
    let Some(measured) = measure(pattern, &goal.calls, budget) else { return Vec::new() };
    let start =
        State { pattern: pattern.clone(), measured, has_start_guard: false, prunings: 0, edits: 0 };
    let steps = budget.left() / SHARE_OF_ONE_TRY;
    let (seen, furthest) = (FxHashSet::default(), Some(start.clone()));
    let mut search = Search { start: &start, goal, steps, seen, found: Vec::new(), furthest };
    search.seen.insert(pattern.text.clone());
    if goal.aim != Aim::Stack {
        let share = if goal.aim == Aim::Both { budget.left() / 8 * 7 } else { budget.left() };
        // Polynomial growth is far more common, and matters less.
        let share = if start.measured.speed == Speed::Unbounded { share } else { share / 4 };
        budget.within(share, |budget| search.lower_growth(&start, budget));
        if goal.allows_pruning && start.measured.speed == Speed::Unbounded {
            search.prune(budget);
        }
    }
    if goal.aim != Aim::Growth {
        let best = search.found.iter().min_by_key(|found| rank(&found.0, goal));
        search.lower_stack(best.map_or(&start, |best| &best.1).clone(), budget);
    }
    let mut found: Vec<Repair> = search.found.into_iter().map(|found| found.0).collect();
    found.sort_by_cached_key(|repair| rank(repair, goal));
    found
}

pub(super) fn is_repairable(pattern: &Pattern) -> bool {
    let groups = Groups::of(pattern);
    let is_modelled = !groups.has_control_verb && !groups.is_tangled && !groups.has_recursion;
    is_modelled && pattern.engine().has_match_order
}

/// `pattern` with a lookahead in each round of one of the `slow` loops, if that is proved.
pub(super) fn pruned(
    pattern: &Pattern,
    slow: &[Span],
    goal: &RepairGoal,
    budget: &Budget,
) -> Option<Pattern> {
    budget.charge(BYTE_COST * pattern.text.len()).ok()?;
    let editor = Editor::new(pattern, pattern.root.span, CharSet::default(), false, budget);
    let root = editor.with_pruned_loop(slow)?;
    let new = reparse(pattern, &print(pattern, &root)?)?;
    (runs_faithfully(pattern, &new) && keeps_if_pruned([pattern, &new], &root, goal)).then_some(new)
}

/// Less is better.
fn rank(repair: &Repair, goal: &RepairGoal) -> impl Ord + use<> {
    let loops = if goal.aim == Aim::Growth { 0 } else { repair.character_loops };
    (repair.speed, repair.may_take_more_stack, repair.needs_newer_engine, loops, repair.weight)
}

/// How hard `pattern` is to read, and to review as a change to `original`.
fn weight(original: &Pattern, pattern: &Pattern) -> usize {
    let changed = changed_spans(&original.text, &pattern.text)[0].range().len();
    let mut weight = pattern.text.len() + changed / 4;
    pattern.root.walk(&mut |node| {
        let is_look = matches!(node.kind, Kind::Group(GroupKind::Look { .. }, _));
        weight += OPAQUE_PART_WEIGHT * usize::from(is_look || is_atomic(node));
    });
    weight
}

fn is_atomic(node: &Node) -> bool {
    matches!(node.kind, Kind::Group(GroupKind::Atomic, _))
        || node.as_repeat().is_some_and(|repeat| repeat.greed == Greed::Possessive)
}

/// A pattern that is proved to stand for the original.
#[derive(Clone)]
struct State {
    pattern: Pattern,
    measured: Measured,
    has_start_guard: bool,
    /// How many of its loops look ahead in each round.
    prunings: usize,
    edits: usize,
}

struct Guess {
    pattern: Pattern,
    kind: GuessKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum GuessKind {
    Edit,
    /// It may hold only in a search.
    Guard,
    /// It has a proof of its own, as a lower pattern does.
    Proved,
}

struct Search<'a> {
    start: &'a State,
    goal: &'a RepairGoal,
    /// The most for one proof.
    steps: u64,
    /// The texts of the states so far.
    seen: FxHashSet<String>,
    found: Vec<(Repair, State)>,
    /// The state that `prune` goes on from.
    furthest: Option<State>,
}

impl Search<'_> {
    /// Follows up a few edits of `state`, and returns the best speed that they lead to.
    fn lower_growth(&mut self, state: &State, budget: &Budget) -> Speed {
        let mut best = state.measured.speed;
        let Some(witness) =
            state.measured.verdict.witness.as_ref().filter(|_| state.edits < MOST_EDITS)
        else {
            return best;
        };
        let Some(probe) = Probe::new(&state.pattern, state.measured.call, witness, budget) else {
            return best;
        };
        let mut width = if state.edits == 0 { FIRST_WIDTH } else { LATER_WIDTH };
        let mut guesses = self.guesses(state, witness, budget).into_iter();
        // Those that only slow the growth down come after all that stop it.
        let mut partial: Vec<(f64, Guess)> = Vec::new();
        while width > 0 && budget.check().is_ok() {
            let guess = match guesses.next() {
                Some(guess) => match budget
                    .within(self.steps, |it| probe.effect_on(&guess.pattern, it))
                {
                    Effect::Cures => guess,
                    Effect::Eases(excess) => {
                        partial
                            .insert(partial.partition_point(|it| it.0 > excess), (excess, guess));
                        continue;
                    }
                    Effect::None => continue,
                },
                None if best < state.measured.speed => break,
                None => match partial.pop() {
                    Some((_, guess)) => guess,
                    None => break,
                },
            };
            let Some(next) = self.step(state, guess, budget) else { continue };
            self.note_progress(&next);
            let is_harmless = !next.measured.speed.is_better_than(&self.start.measured)
                || self.record(&next, budget);
            let is_enough = next.measured.speed < Speed::Unbounded && !self.goal.wants_linear;
            let share =
                if is_enough { self.steps.min(budget.left() / 2) } else { budget.left() / 4 * 3 };
            let reached = budget.within(share, |budget| self.lower_growth(&next, budget));
            best = best.min(reached);
            if self.found.iter().any(|found| is_flawless(&found.0))
                && (state.edits > 0 || next.measured.speed == Speed::Linear)
            {
                break;
            }
            // An edit that takes more stack does not use up the turn of one that takes none.
            // Nor does any, while exponential time has no cure at all.
            let is_urgent = self.found.is_empty() && self.start.measured.speed == Speed::Unbounded;
            width -=
                usize::from((is_harmless || state.edits > 0) && !(is_urgent && state.edits == 0));
        }
        best
    }

    /// Lets one slow loop after another look ahead, and cures what each lookahead has copied.
    fn prune(&mut self, budget: &Budget) -> Option<()> {
        while self.found.is_empty() {
            let state = self.furthest.take().filter(|it| it.prunings < MOST_PRUNINGS)?;
            let pattern = pruned(&state.pattern, &state.measured.verdict.loops, self.goal, budget)?;
            let guess = Guess { pattern, kind: GuessKind::Proved };
            let next = self.step(&state, guess, budget)?;
            let next = State { prunings: state.prunings + 1, edits: 1, ..next };
            self.note_progress(&next);
            if next.measured.speed < Speed::Unbounded {
                self.record(&next, budget);
            }
            budget.within(budget.left() / 2, |budget| self.lower_growth(&next, budget));
        }
        Some(())
    }

    /// Keeps the first of the states whose slow loop stands in no lookahead.
    fn note_progress(&mut self, state: &State) {
        let holds_slow_loop = |node: &Node| {
            matches!(node.kind, Kind::Group(GroupKind::Look { .. }, _))
                && state
                    .measured
                    .verdict
                    .loops
                    .iter()
                    .any(|span| span.start > node.span.start && span.end < node.span.end)
        };
        if self.furthest.is_none() && !state.pattern.root.any(&holds_slow_loop) {
            self.furthest = Some(state.clone());
        }
    }

    /// Edits one loop of `state` after another, for as long as the growth stays as it is.
    fn lower_stack(&mut self, mut state: State, budget: &Budget) {
        let mut left_alone = 0;
        while let loops = character_loops(&state.pattern)
            && let Some(CharacterLoop { span, characters, .. }) = loops.get(left_alone).cloned()
            && budget.check().is_ok()
        {
            let editor = Editor::new(&state.pattern, span, characters, false, budget);
            let roots = editor.against_frames().unwrap_or_default();
            let mut guesses = self.printed(&state.pattern, roots, GuessKind::Edit, budget);
            guesses.retain(|guess| character_loops(&guess.pattern).len() < loops.len());
            guesses.sort_by_cached_key(|guess| self.cost_of(&guess.pattern));
            let next = guesses.into_iter().find_map(|guess| {
                let next = self.step(&state, guess, budget)?;
                let is_no_worse = next.measured.verdict.is_no_worse_than(&state.measured.verdict)
                    && next.measured.speed <= state.measured.speed;
                (is_no_worse && !self.takes_more_stack(&state.pattern, &next.pattern, budget))
                    .then_some(next)
            });
            match next {
                Some(next) => {
                    self.record(&next, budget);
                    state = next;
                }
                None => left_alone += 1,
            }
        }
    }

    /// The likeliest to be merged first.
    fn guesses(&self, state: &State, witness: &Witness, budget: &Budget) -> Vec<Guess> {
        let (pattern, loops) = (&state.pattern, &state.measured.verdict.loops);
        let focus = match (loops.first(), loops.iter().map(|span| span.end).max()) {
            (Some(first), Some(end)) => Span { start: first.start, end },
            _ => pattern.root.span,
        };
        let pumped = CharSet::from_ranges(witness.pump.iter().map(|&it| (it, it)));
        let mut guesses = budget.within(budget.left() / 3, |budget| {
            let editor = Editor::new(pattern, focus, pumped, self.goal.allows_lookbehind, budget);
            // Those on a loop come last, and have its spelling.
            let guards = editor.with_guards().unwrap_or_default().into_iter().rev().collect();
            let mut guesses = self.printed(pattern, guards, GuessKind::Guard, budget);
            let edits = editor.against_ambiguity().unwrap_or_default();
            guesses.extend(self.printed(pattern, edits, GuessKind::Edit, budget));
            guesses
        });
        if state.edits == 0 && pattern.written_height() > 1 {
            let lower = budget.within(self.steps, |budget| self.lower(pattern, budget));
            guesses.splice(..0, lower.map(|pattern| Guess { pattern, kind: GuessKind::Proved }));
        }
        let mut texts = FxHashSet::default();
        guesses.retain(|guess| texts.insert(guess.pattern.text.clone()));
        guesses.sort_by_cached_key(|guess| self.cost_of(&guess.pattern));
        guesses
    }

    fn cost_of(&self, pattern: &Pattern) -> impl Ord + use<> {
        (self.needs_newer_engine(pattern), weight(&self.start.pattern, pattern))
    }

    fn needs_newer_engine(&self, pattern: &Pattern) -> bool {
        pattern.engine().has_atomic_parts_of_late
            && pattern.root.any(&is_atomic)
            && !self.start.pattern.root.any(&is_atomic)
    }

    fn lower(&self, pattern: &Pattern, budget: &Budget) -> Option<Pattern> {
        let (mut translator, root) = translate_with_weights(pattern, budget).ok()?;
        let request = Request {
            keep: self.goal.keep,
            needs_text: true,
            prefers_short: true,
            wants_loops: false,
        };
        reparse(
            pattern,
            &minimize(pattern, &mut translator, &root, request, budget).upper.rewrite?.0,
        )
    }

    fn printed(
        &self,
        pattern: &Pattern,
        roots: Vec<Node>,
        kind: GuessKind,
        budget: &Budget,
    ) -> Vec<Guess> {
        let original = &self.start.pattern;
        let most_length = MOST_LENGTH.0 * original.text.len() + MOST_LENGTH.1;
        let guess = |root: Node| {
            budget.charge(BYTE_COST * pattern.text.len()).ok()?;
            let text = print(pattern, &root)
                .filter(|text| text.len() <= most_length && !self.seen.contains(text))?;
            let pattern = reparse(pattern, &text).filter(|it| runs_faithfully(original, it))?;
            Some(Guess { pattern, kind })
        };
        roots.into_iter().filter_map(guess).collect()
    }

    /// The state after `guess`, if that is proved.
    fn step(
        &mut self,
        state: &State,
        Guess { pattern, kind }: Guess,
        budget: &Budget,
    ) -> Option<State> {
        let (patterns, goal) = ([&state.pattern, &pattern], self.goal);
        if self.seen.contains(&pattern.text) {
            return None;
        }
        // After pruning, only a small piece can be proved at all.
        let steps = if state.prunings > 0 { self.steps / 8 } else { self.steps };
        let holds_anywhere = kind == GuessKind::Proved
            || budget.within(steps, |budget| keeps(patterns, goal, budget));
        let holds = holds_anywhere
            || (kind == GuessKind::Guard
                && goal.wants_linear
                && budget
                    .within(2 * self.steps, |budget| keeps_in_searches(patterns, goal, budget)));
        holds.then(|| self.seen.insert(pattern.text.clone()))?;
        let measured = measure(&pattern, &goal.calls, budget)?;
        let has_start_guard = state.has_start_guard || !holds_anywhere;
        Some(State {
            pattern,
            measured,
            has_start_guard,
            prunings: state.prunings,
            edits: state.edits + 1,
        })
    }

    fn takes_more_stack(&self, old: &Pattern, new: &Pattern, budget: &Budget) -> bool {
        budget.within(self.steps, |budget| new_stack_loop(old, new, budget)).is_some()
    }

    /// Adds `state` to the results, and returns whether it takes no more stack.
    fn record(&mut self, state: &State, budget: &Budget) -> bool {
        let may_take_more_stack =
            self.takes_more_stack(&self.start.pattern, &state.pattern, budget);
        let repair = Repair {
            pattern: state.pattern.clone(),
            speed: state.measured.speed,
            has_start_guard: state.has_start_guard,
            may_take_more_stack,
            needs_newer_engine: self.needs_newer_engine(&state.pattern),
            is_pruned: state.prunings > 0,
            character_loops: character_loops(&state.pattern).len(),
            weight: weight(&self.start.pattern, &state.pattern),
        };
        self.found.push((repair, state.clone()));
        !may_take_more_stack
    }
}

fn is_flawless(repair: &Repair) -> bool {
    repair.speed == Speed::Linear && !repair.may_take_more_stack
}
