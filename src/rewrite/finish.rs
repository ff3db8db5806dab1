//! Prints a rewritten tree, and reads the text back to check that it means the same.

use super::{Edit, Groups, Keeps, captures, renumber};
use crate::automata::{equivalent, glushkov};
use crate::budget::Budget;
use crate::expr::{Expr, Translator};
use crate::syntax::{Pattern, print, reparse};

/// The pattern that `edit` prints as, and what it keeps.
pub(super) fn finish(
    pattern: &Pattern,
    translator: &mut Translator,
    Edit { mut node, quality }: Edit,
    budget: &Budget,
) -> Option<(Pattern, Keeps)> {
    // This is linear, so it goes ahead even on the last of the budget.
    let _ = budget.charge(100 * pattern.text.len());
    let keeps_groups = captures(&node) == captures(&pattern.root);
    if !keeps_groups {
        if Groups::of(pattern).is_tangled {
            return None;
        }
        renumber(&mut node, &|_| true)?;
    }
    let reread = reparse(pattern, &print(pattern, &node)?)?;
    let (meant, read) = (translator.expr(pattern, &node)?, translator.expr(&reread, &reread.root)?);
    let same_language = |ours: &Expr, theirs: &Expr| {
        equivalent(&glushkov(ours, budget)?, &glushkov(theirs, budget)?, budget)
    };
    // The textbook notation has no counts, so its printer writes them out.
    let is_same = (meant == read && captures(&node) == captures(&reread.root))
        || (!pattern.engine().has_match_order && same_language(&meant, &read) == Ok(true));
    let keeps = if keeps_groups { quality.keeps } else { quality.keeps.min(Keeps::Matches) };
    is_same.then_some((reread, keeps))
}
