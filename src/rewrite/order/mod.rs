//! Proves that two expressions match in the same order, so that a search returns the same span
//! and the same groups. docs/rewrites.md has the argument.

mod product;
mod program;

pub(super) use program::can_be_empty;
use program::{MATCH, NoProof, Program};

use crate::budget::Budget;
use crate::expr::{Expr, Translator};
use crate::syntax::Dialect;

/// What an engine does after the expressions that are compared.
#[derive(Clone, Default)]
pub(crate) struct Sequel {
    /// What follows in the pattern, as far as it is modelled. It has no groups.
    pub(crate) following: Vec<Expr>,
    /// The first way through all that is final, as at the end of an atomic group. Otherwise
    /// anything may come next.
    pub(crate) is_final: bool,
}

/// Whether it is proved that each of `exprs`, with `sequel` after it, ends at the same place on
/// every text and gives its groups the same values. Lookarounds in them must not hold groups
/// that matter.
pub(crate) fn same_order(
    exprs: [&Expr; 2],
    sequel: &Sequel,
    translator: &Translator,
    dialect: Dialect,
    budget: &Budget,
) -> bool {
    let prove = || -> Result<bool, NoProof> {
        let mut program = Program::new(translator, dialect, budget);
        let mut next = if sequel.is_final { MATCH } else { program.open_end()? };
        for item in sequel.following.iter().rev() {
            next = program.compile(item, next)?;
        }
        let starts = [program.compile(exprs[0], next)?, program.compile(exprs[1], next)?];
        Ok(product::agree(&program, starts, budget)?)
    };
    prove().unwrap_or(false)
}
