//! Prints a rewritten tree, and reads the text back to check that it means the same.

use super::claims::Keeps;
use super::edit::Edit;
use super::fault::{Check, passes};
use super::groups::{Groups, captures, renumber};
use crate::automata::{equivalent, glushkov};
use crate::budget::Budget;
use crate::expr::{Expr, Translator};
use crate::syntax::{Pattern, print, reparse};

/// The steps that it costs to print, parse and translate one byte.
const BYTE_COST: usize = 100;

/// The pattern that `edit` prints as, and what it keeps.
pub(super) fn finish(
    pattern: &Pattern,
    translator: &mut Translator,
    Edit { mut node, quality }: Edit,
    budget: &Budget,
) -> Option<(Pattern, Keeps)> {
    // This is linear, so it goes ahead even on the last of the budget.
    let _ = budget.charge(BYTE_COST * pattern.text.len());
    let keeps_groups = captures(&node) == captures(&pattern.root);
    if !keeps_groups {
        if Groups::of(pattern).is_tangled {
            return None;
        }
        renumber(&mut node, &|_| true)?;
    }
    let text = print(pattern, &node)?;
    let Some(reread) = reparse(pattern, &text) else {
        // The printer does not know every limit of the dialect, such as that on nesting.
        tracing::debug!(pattern = pattern.text, rewrite = text, "the dialect refuses a rewrite");
        return None;
    };
    let (meant, read) = (translator.expr(pattern, &node)?, translator.expr(&reread, &reread.root)?);
    let same_language = |ours: &Expr, theirs: &Expr| {
        equivalent(&glushkov(ours, budget)?, &glushkov(theirs, budget)?, budget)
    };
    // A notation without match order has no counts either, so its printer writes them out.
    let is_same = (meant == read && captures(&node) == captures(&reread.root))
        || (!pattern.engine().has_match_order && same_language(&meant, &read).ok()?);
    // A stale value depends on which paths failed, which no proof of match order follows.
    let keeps_groups = keeps_groups && !pattern.has_stale_groups && !reread.has_stale_groups;
    let keeps = if keeps_groups { quality.keeps } else { quality.keeps.min(Keeps::Matches) };
    passes(Check::Reread, is_same, [&pattern.text, &text]).then_some((reread, keeps))
}
