//! Proves that two expressions match in the same order, so that a search returns the same span
//! and the same groups.
//!
//! Both are compiled by [`crate::matching`], and `product` runs them side by side on all texts at
//! once. What is not known, such as whether a lookaround holds or what follows the expressions, may
//! go either way at each position, but the same way for both. That only adds behaviours, so a proof
//! covers the real ones.
//!
//! For example, `a*a?` and `a*` offer their ends in the same order, the longest first, so they
//! agree whatever follows. `a|ab` and `ab|a` do not: on `ab` the first returns `a` and the second
//! `ab`. But they do agree before a `c`, since no text lets both branches go on.

mod opaque;
mod product;
#[cfg(test)]
mod tests;

use self::opaque::PositionTests;
use crate::budget::Budget;
use crate::expr::{Expr, Translator};
use crate::matching::{ExprProgram, InstructionId, ModelError, OpaqueTest};
use crate::syntax::Pattern;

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
/// every text and gives its groups the same values. They are read in the dialect of `pattern`.
/// Lookarounds in them must not hold groups that matter.
pub(crate) fn same_order(
    exprs: [&Expr; 2],
    sequel: &Sequel,
    translator: &Translator,
    pattern: &Pattern,
    budget: &Budget,
) -> bool {
    let prove = || -> Result<bool, ModelError> {
        let mut program =
            ExprProgram::new(pattern.engine(), translator.character_letters(), budget);
        let mut next = InstructionId::MATCHED;
        if !sequel.is_final {
            next = program.add_test(OpaqueTest::Rest, next);
        }
        for item in sequel.following.iter().rev() {
            next = program.add(item, next)?;
        }
        let starts = [program.add(exprs[0], next)?, program.add(exprs[1], next)?];
        let tests = PositionTests::of(&mut program, translator, pattern)?;
        product::agree(&program, &tests, starts, budget)
    };
    prove().unwrap_or(false)
}
