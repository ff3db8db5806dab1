//! Boolean formulas as reduced ordered decision diagrams (Bryant 1986).
//!
//! A formula is a constant, or a branch on its least variable. Equal branches are stored once, and
//! none has two equal sides, so formulas with one truth table have one id. That is what makes them
//! fit to be the states of an automaton: `x ∨ (x ∧ y)` is the same state as `x`.
//!
//! No crate for these charges a budget from inside one operation, which may take exponential time.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Budgeted, Exhausted, cost};
use crate::ids::{Id, define_id};
use crate::matching::Numbering;

/// Caps memory when the budget is only a deadline.
const MOST_BRANCHES: usize = 1 << 22;
/// Caps the stack. All recursions over formulas count toward it together.
const MOST_DEPTH: usize = 3000;

define_id! {
    /// One of some [`Formulas`].
    pub(super) Formula
}

impl Formula {
    pub(super) const FALSE: Self = Self(0);
    pub(super) const TRUE: Self = Self(1);
    const CONSTANTS: usize = 2;

    pub(super) fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub(super) fn is_constant(self) -> bool {
        self.index() < Self::CONSTANTS
    }
}

/// `yes` if the variable holds, and else `no`. Both have only greater variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Branch<Variable> {
    pub(super) variable: Variable,
    pub(super) yes: Formula,
    pub(super) no: Formula,
}

/// How deep a recursion is.
#[derive(Clone, Copy, Default)]
pub(super) struct Depth(usize);

impl Depth {
    pub(super) fn deeper(self) -> Budgeted<Self> {
        if self.0 < MOST_DEPTH { Ok(Self(self.0 + 1)) } else { Err(Exhausted) }
    }
}

pub(super) struct Formulas<'a, Variable> {
    branches: Numbering<Branch<Variable>>,
    /// Earlier results of [`Self::choose`].
    chosen: FxHashMap<[Formula; 3], Formula>,
    budget: &'a Budget,
}

impl<'a, Variable: Copy + Ord + Hash> Formulas<'a, Variable> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self { branches: Numbering::default(), chosen: FxHashMap::default(), budget }
    }

    pub(super) fn count(&self) -> usize {
        self.branches.len() + Formula::CONSTANTS
    }

    /// `None` for a constant.
    pub(super) fn branch(&self, formula: Formula) -> Option<Branch<Variable>> {
        self.branches.get_index(formula.index().checked_sub(Formula::CONSTANTS)?).copied()
    }

    pub(super) fn variable(&mut self, variable: Variable) -> Budgeted<Formula> {
        self.add(Branch { variable, yes: Formula::TRUE, no: Formula::FALSE })
    }

    fn add(&mut self, branch: Branch<Variable>) -> Budgeted<Formula> {
        if branch.yes == branch.no {
            return Ok(branch.yes);
        }
        self.budget.charge(cost::LOOKUP)?;
        if self.branches.len() >= MOST_BRANCHES {
            return Err(Exhausted);
        }
        Ok(Formula::from_index(self.branches.insert_full(branch).0 + Formula::CONSTANTS))
    }

    /// `yes` where `test` holds, and `no` elsewhere. Every connective is a case of this.
    pub(super) fn choose(
        &mut self,
        test: Formula,
        yes: Formula,
        no: Formula,
        depth: Depth,
    ) -> Budgeted<Formula> {
        let yes = if yes == test { Formula::TRUE } else { yes };
        let no = if no == test { Formula::FALSE } else { no };
        let Some(top) = self.branch(test).filter(|_| yes != no) else {
            return Ok(if test == Formula::FALSE { no } else { yes });
        };
        if (yes, no) == (Formula::TRUE, Formula::FALSE) {
            return Ok(test);
        }
        self.budget.charge(cost::LOOKUP)?;
        let key = [test, yes, no];
        if let Some(&known) = self.chosen.get(&key) {
            return Ok(known);
        }
        let others = [yes, no].into_iter().filter_map(|formula| self.branch(formula));
        let variable = others.map(|branch| branch.variable).fold(top.variable, Ord::min);
        let [test, yes, no] = key.map(|formula| match self.branch(formula) {
            Some(branch) if branch.variable == variable => (branch.yes, branch.no),
            _ => (formula, formula),
        });
        let depth = depth.deeper()?;
        let (yes, no) =
            (self.choose(test.0, yes.0, no.0, depth)?, self.choose(test.1, yes.1, no.1, depth)?);
        let result = self.add(Branch { variable, yes, no })?;
        if self.chosen.len() >= MOST_BRANCHES {
            self.chosen.clear();
        }
        self.chosen.insert(key, result);
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_equal_exactly_if_their_truth_tables_are() {
        let (budget, mut rng) = (Budget::unlimited(), fastrand::Rng::with_seed(1));
        let mut formulas = Formulas::new(&budget);
        let mut known = vec![(Formula::FALSE, 0_u16), (Formula::TRUE, u16::MAX)];
        for (variable, table) in [0xAAAA, 0xCCCC, 0xF0F0, 0xFF00].into_iter().enumerate() {
            known.push((formulas.variable(variable).unwrap(), table));
        }
        for _ in 0..2000 {
            let [test, yes, no] = [(); 3].map(|()| known[rng.usize(..known.len())]);
            let formula = formulas.choose(test.0, yes.0, no.0, Depth::default()).unwrap();
            let table = test.1 & yes.1 | !test.1 & no.1;
            assert!(known.iter().all(|other| (other.0 == formula) == (other.1 == table)));
            if known.iter().all(|other| other.1 != table) {
                known.push((formula, table));
            }
        }
        assert!(known.len() > 500);
    }
}
