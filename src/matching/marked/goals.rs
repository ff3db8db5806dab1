//! What a run from some node does, as a formula in what the reads at its position do.
//!
//! A choice is an "or", and a lookaround an "if". An atomic group is an "if" too: where its first
//! way gets to the end of the group, the second is never tried. So beside "does it succeed?" a node
//! is asked "does it get to the end of this group?". That is the reading of Berglund, van der Merwe,
//! Watson and Weideman (2017). Match order is the same thing for the pattern as a whole.
//!
//! For example, `(?>a|ab)c` succeeds if: `a` gets to the end of the group and then `c` succeeds; or
//! `a` does not get there, and `abc` succeeds. On `abc` that is false.

use rustc_hash::FxHashMap;

use super::formula::{Depth, Formula, Formulas};
use super::model::{Boundary, Model, Step, Write};
use crate::budget::{Budget, Budgeted, cost};
use crate::ids::IdVec;
use crate::matching::choices::NodeId;
use crate::matching::program::{Direction, SetId};

/// What is asked of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Ask {
    /// It gets to the end of the atomic group that is this many deep. 0 is the end of the pattern,
    /// or of the lookaround that the run is in.
    Reaches(u16),
    /// It can end at the mark.
    EndsAtMark,
    /// The first run that succeeds changes the boundary.
    Writes,
    /// That run's last change puts the boundary at the mark.
    WritesAtMark,
}

impl Ask {
    pub(super) const SUCCEEDS: Self = Self::Reaches(0);

    /// Whether the answer is no once the mark has been passed.
    pub(super) fn needs_mark(self) -> bool {
        matches!(self, Self::EndsAtMark | Self::WritesAtMark)
    }
}

/// A question, with where the run stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Goal {
    pub(super) ask: Ask,
    /// The atomic groups around the run, inside its innermost lookaround.
    open_groups: u16,
    backward: bool,
}

impl Goal {
    pub(super) const BEHIND: Self = Self { ask: Ask::SUCCEEDS, open_groups: 0, backward: true };

    pub(super) fn outermost(ask: Ask) -> Self {
        Self { ask, open_groups: 0, backward: false }
    }

    fn asking(self, ask: Ask) -> Self {
        Self { ask, ..self }
    }
}

/// Something that is true or false at the present position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Variable {
    /// The mark is here.
    Mark,
    /// Whatever follows the pattern matches from here.
    Rest,
    /// A run from this read meets the goal.
    Read(NodeId, Goal),
}

pub(super) struct Goals<'a> {
    model: &'a Model,
    pub(super) formulas: Formulas<'a, Variable>,
    /// The boundary that is asked about, and the nodes from which it can change.
    boundary: Option<(Boundary, IdVec<NodeId, bool>)>,
    /// What a run comes to at the end of the pattern.
    rest: Formula,
    known: FxHashMap<(NodeId, Goal), Formula>,
    /// One node for all reads that are alike, such as those of every `\b`.
    twins: FxHashMap<(SetId, bool, NodeId), NodeId>,
    budget: &'a Budget,
}

impl<'a> Goals<'a> {
    /// With `has_rest`, a run that gets to the end of the pattern may still fail.
    pub(super) fn new(
        model: &'a Model,
        boundary: Option<Boundary>,
        has_rest: bool,
        budget: &'a Budget,
    ) -> Budgeted<Self> {
        let boundary = match boundary {
            Some(boundary) => Some((boundary, model.reaches_write(boundary, budget)?)),
            None => None,
        };
        let mut formulas = Formulas::new(budget);
        let rest = if has_rest { formulas.variable(Variable::Rest)? } else { Formula::TRUE };
        let (known, twins) = Default::default();
        Ok(Self { model, formulas, boundary, rest, known, twins, budget })
    }

    /// The node that stands for `node` in variables.
    pub(super) fn twin(&mut self, node: NodeId) -> NodeId {
        match self.model.steps[node] {
            Step::Read { set, backward, next } => {
                *self.twins.entry((set, backward, next)).or_insert(node)
            }
            _ => node,
        }
    }

    /// Whether a run from `node` meets `goal`.
    pub(super) fn of(&mut self, node: NodeId, goal: Goal, depth: Depth) -> Budgeted<Formula> {
        let is_about_writes = matches!(goal.ask, Ask::Writes | Ask::WritesAtMark);
        if is_about_writes && !self.boundary.as_ref().is_some_and(|boundary| boundary.1[node]) {
            return Ok(Formula::FALSE);
        }
        self.budget.charge(cost::PUSH)?;
        if let Some(&known) = self.known.get(&(node, goal)) {
            return Ok(known);
        }
        self.budget.charge(cost::INSERTION)?;
        let formula = self.work_out(node, goal, depth.deeper()?)?;
        self.known.insert((node, goal), formula);
        Ok(formula)
    }

    fn work_out(&mut self, node: NodeId, goal: Goal, depth: Depth) -> Budgeted<Formula> {
        let innermost = goal.asking(Ask::Reaches(goal.open_groups));
        match self.model.steps[node] {
            Step::Fail => Ok(Formula::FALSE),
            Step::LookEnd => Ok(Formula::TRUE),
            Step::Matched if goal.ask == Ask::EndsAtMark => self.formulas.variable(Variable::Mark),
            Step::Matched => Ok(self.rest),
            Step::Read { .. } => {
                let read = self.twin(node);
                self.formulas.variable(Variable::Read(read, goal))
            }
            Step::Split(first, second) => {
                // Outside atomic groups, any run that ends at the mark will do.
                let is_free = goal == Goal::outermost(Ask::EndsAtMark);
                let is_final = self.of(first, if is_free { goal } else { innermost }, depth)?;
                let (first, second) = (self.of(first, goal, depth)?, self.of(second, goal, depth)?);
                self.formulas.choose(is_final, first, second, depth)
            }
            Step::Look { body, yes, no, turn } => {
                let backward = turn.map_or(goal.backward, |turn| turn == Direction::Backward);
                let inside = Goal { backward, ..Goal::outermost(Ask::SUCCEEDS) };
                let holds = self.of(body, inside, depth)?;
                let in_body = match goal.ask {
                    Ask::Writes | Ask::WritesAtMark => {
                        self.of(body, inside.asking(goal.ask), depth)?
                    }
                    _ => Formula::FALSE,
                };
                let (yes, no) =
                    (self.last_write(in_body, yes, goal, depth)?, self.of(no, goal, depth)?);
                self.formulas.choose(holds, yes, no, depth)
            }
            // A lookbehind with an atomic part has one length, or else the pattern has a quirk.
            Step::Atomic(next) | Step::Commit(next) if goal.backward => self.of(next, goal, depth),
            Step::Atomic(next) => {
                self.of(next, Goal { open_groups: goal.open_groups + 1, ..goal }, depth)
            }
            Step::Commit(_) if goal == innermost => Ok(Formula::TRUE),
            Step::Commit(next) => {
                self.of(next, Goal { open_groups: goal.open_groups - 1, ..goal }, depth)
            }
            Step::Write(ref write, next) => {
                let is_asked = self.boundary.as_ref().is_some_and(|asked| write.changes(asked.0));
                let here = match (goal.ask, write) {
                    (Ask::Writes, _) if is_asked => Formula::TRUE,
                    (Ask::WritesAtMark, Write::Set(_)) if is_asked => {
                        self.formulas.variable(Variable::Mark)?
                    }
                    (Ask::WritesAtMark, Write::Unset(_)) if is_asked => Formula::FALSE,
                    _ => return self.of(next, goal, depth),
                };
                self.last_write(here, next, goal, depth)
            }
        }
    }

    /// The answer to `goal` from `next` on, or `earlier` if that run succeeds and writes nothing.
    fn last_write(
        &mut self,
        earlier: Formula,
        next: NodeId,
        goal: Goal,
        depth: Depth,
    ) -> Budgeted<Formula> {
        let later = self.of(next, goal, depth)?;
        if earlier == Formula::FALSE {
            return Ok(later);
        }
        let succeeds = self.of(next, goal.asking(Ask::SUCCEEDS), depth)?;
        let stands = self.formulas.choose(succeeds, earlier, Formula::FALSE, depth)?;
        let is_overwritten = self.of(next, goal.asking(Ask::Writes), depth)?;
        self.formulas.choose(is_overwritten, later, stands, depth)
    }
}
