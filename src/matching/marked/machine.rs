//! Carries formulas along a text, one letter at a time.
//!
//! A formula at one position speaks of the reads there. Once the letter is known, a read that goes
//! forward has either failed, or is worth what its successor is at the next position. Putting that
//! in for each variable gives the formula at the next position. At the end of the text every such
//! read fails, and a constant is left.
//!
//! A read that goes backward is settled by the text so far, so the *history* keeps what each is
//! worth. That is a formula too, as a lookbehind may hold a lookahead that is not yet decided.

use rustc_hash::FxHashMap;

use super::formula::{Branch, Depth, Formula};
use super::goals::{Ask, Goal, Goals, Variable};
use super::model::{Boundary, Model, Step};
use crate::bits::{Bits, IdSet};
use crate::budget::{Budget, Budgeted, cost};
use crate::ids::{Id, define_id};
use crate::matching::Numbering;
use crate::matching::choices::NodeId;
use crate::matching::program::SetId;

define_id! {
    /// What every backward read is worth at one position.
    pub(super) HistoryId
}

impl HistoryId {
    /// At the start of the text, where they all fail.
    pub(super) const START: Self = Self(0);
}

/// All that there is to know at one position.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) history: HistoryId,
    /// `None` at the end of the text.
    pub(super) letter: Option<u32>,
    pub(super) has_mark: bool,
    pub(super) rest_matches: bool,
}

/// What some formulas depend on at their position.
pub(super) struct Dependencies {
    /// The letters that they do not tell apart.
    pub(super) classes: Vec<Bits>,
    pub(super) on_rest: bool,
}

pub(super) struct Machine<'a> {
    model: &'a Model,
    goals: Goals<'a>,
    /// The backward reads, in the order of a history.
    behind: Numbering<NodeId>,
    histories: Numbering<Vec<Formula>>,
    next_histories: FxHashMap<(HistoryId, u32), HistoryId>,
    /// For each formula, the last pass that met it, and its result in that pass.
    seen: Vec<(u64, Formula)>,
    pass: u64,
    budget: &'a Budget,
}

impl<'a> Machine<'a> {
    pub(super) fn new(
        model: &'a Model,
        boundary: Option<Boundary>,
        has_rest: bool,
        budget: &'a Budget,
    ) -> Budgeted<Self> {
        budget.charge(cost::SETUP + model.steps.len())?;
        let mut goals = Goals::new(model, boundary, has_rest, budget)?;
        let behind: Numbering<NodeId> = NodeId::below(model.steps.len())
            .filter(|&node| matches!(model.steps[node], Step::Read { backward: true, .. }))
            .map(|node| goals.twin(node))
            .collect();
        let histories = Numbering::from_iter([vec![Formula::FALSE; behind.len()]]);
        let (next_histories, seen) = Default::default();
        Ok(Self { model, goals, behind, histories, next_histories, seen, pass: 0, budget })
    }

    /// The formula for a run of pattern number `side` that starts here.
    pub(super) fn start(&mut self, side: usize, ask: Ask) -> Budgeted<Formula> {
        self.goals.of(self.model.starts[side], Goal::outermost(ask), Depth::default())
    }

    fn begin_pass(&mut self) {
        self.pass += 1;
        self.seen.resize(self.goals.formulas.count(), (0, Formula::FALSE));
    }

    pub(super) fn dependencies(
        &mut self,
        formulas: &[Formula],
        history: HistoryId,
    ) -> Budgeted<Dependencies> {
        self.begin_pass();
        let set_of = |node: NodeId| match self.model.steps[node] {
            Step::Read { set, .. } => set,
            _ => SetId::ANY,
        };
        let mut sets: IdSet<SetId> = self.behind.iter().map(|&node| set_of(node)).collect();
        let mut pending = [formulas, &self.histories[history.index()]].concat();
        // A lookbehind may start with a lookahead, which the next history has to follow.
        let (mut on_rest, mut work) = (false, cost::ALLOCATION);
        for &node in &self.behind {
            if let Step::Read { next, .. } = self.model.steps[node] {
                pending.push(self.goals.of(next, Goal::BEHIND, Depth::default())?);
            }
        }
        self.seen.resize(self.goals.formulas.count(), (0, Formula::FALSE));
        while let Some(formula) = pending.pop() {
            work += cost::VISIT;
            if let Some(branch) = self.goals.formulas.branch(formula)
                && std::mem::replace(&mut self.seen[formula.index()].0, self.pass) != self.pass
            {
                match branch.variable {
                    Variable::Read(node, _) => sets.insert(set_of(node)),
                    Variable::Rest => on_rest = true,
                    Variable::Mark => {}
                }
                pending.extend([branch.yes, branch.no]);
            }
        }
        self.budget.charge(work)?;
        let mut classes = vec![self.model.letters[SetId::ANY].clone()];
        for letters in sets.iter().map(|set| &self.model.letters[set]) {
            self.budget.charge(classes.len() * letters.cost())?;
            for index in 0..classes.len() {
                if classes[index].intersects(letters) && !classes[index].is_subset(letters) {
                    classes.push(classes[index].difference(letters));
                    classes[index] = classes[index].intersection(letters);
                }
            }
        }
        Ok(Dependencies { classes, on_rest })
    }

    /// `formulas` at the position after `here`. At the end of the text they become constants.
    pub(super) fn advance<const N: usize>(
        &mut self,
        mut formulas: [Formula; N],
        here: Position,
    ) -> Budgeted<[Formula; N]> {
        self.begin_pass();
        for formula in &mut formulas {
            *formula = self.substitute(*formula, here, Depth::default())?;
        }
        Ok(formulas)
    }

    pub(super) fn history_after(&mut self, history: HistoryId, letter: u32) -> Budgeted<HistoryId> {
        if self.behind.is_empty() {
            return Ok(history);
        }
        self.budget.charge(cost::PUSH)?;
        if let Some(&known) = self.next_histories.get(&(history, letter)) {
            return Ok(known);
        }
        self.budget.charge(cost::INSERTION + cost::PUSH * self.behind.len())?;
        let here = Position { history, letter: Some(letter), has_mark: false, rest_matches: false };
        let mut values = vec![Formula::FALSE; self.behind.len()];
        for (index, value) in values.iter_mut().enumerate() {
            if let Step::Read { set, next, .. } = self.model.steps[self.behind[index]]
                && self.model.letters[set].contains(letter)
            {
                // From the next position, the read steps back over this letter to here.
                let after_read = self.goals.of(next, Goal::BEHIND, Depth::default())?;
                [*value] = self.advance([after_read], here)?;
            }
        }
        let next = HistoryId::from_index(self.histories.insert_full(values).0);
        self.next_histories.insert((history, letter), next);
        Ok(next)
    }

    fn substitute(&mut self, formula: Formula, here: Position, depth: Depth) -> Budgeted<Formula> {
        let Some(Branch { variable, yes, no }) = self.goals.formulas.branch(formula) else {
            return Ok(formula);
        };
        if let (pass, result) = self.seen[formula.index()]
            && pass == self.pass
        {
            return Ok(result);
        }
        self.budget.charge(cost::VISIT)?;
        let depth = depth.deeper()?;
        let result = match self.value(variable, here, depth)? {
            Formula::FALSE => self.substitute(no, here, depth)?,
            Formula::TRUE => self.substitute(yes, here, depth)?,
            value => {
                let (yes, no) =
                    (self.substitute(yes, here, depth)?, self.substitute(no, here, depth)?);
                self.goals.formulas.choose(value, yes, no, depth)?
            }
        };
        self.seen[formula.index()] = (self.pass, result);
        Ok(result)
    }

    /// What `variable` is worth, as a formula at the next position.
    fn value(&mut self, variable: Variable, here: Position, depth: Depth) -> Budgeted<Formula> {
        let (node, goal) = match variable {
            Variable::Mark => return Ok(Formula::constant(here.has_mark)),
            Variable::Rest => return Ok(Formula::constant(here.rest_matches)),
            Variable::Read(node, goal) => (node, goal),
        };
        match self.model.steps[node] {
            Step::Read { backward: false, set, next } => {
                let fits =
                    here.letter.is_some_and(|letter| self.model.letters[set].contains(letter));
                let is_too_late = here.has_mark && goal.ask.needs_mark();
                if fits && !is_too_late {
                    self.goals.of(next, goal, depth)
                } else {
                    Ok(Formula::FALSE)
                }
            }
            _ => {
                let history = &self.histories[here.history.index()];
                let kept = self.behind.get_index_of(&node).map_or(Formula::FALSE, |at| history[at]);
                self.substitute(kept, here, depth)
            }
        }
    }
}
