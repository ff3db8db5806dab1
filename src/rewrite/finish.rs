//! Prints a rewritten tree, and reads the text back to check that it means the same.

use super::{Edit, Groups, Keeps, renumber};
use crate::automata::{equivalent, glushkov};
use crate::budget::Budget;
use crate::expr::{Expr, Translator};
use crate::syntax::{Dialect, GroupKind, Kind, Node, Pattern, print, reparse};

/// The text of `edit`, its written height, and what it keeps.
pub(super) fn finish(
    pattern: &Pattern,
    translator: &mut Translator,
    Edit { mut node, quality }: Edit,
    budget: &Budget,
) -> Option<(String, u32, Keeps)> {
    // This is linear, so it goes ahead even on the last of the budget.
    let _ = budget.charge(100 * pattern.text.len());
    let keeps_groups = groups(&node) == groups(&pattern.root);
    if !keeps_groups {
        // Numbers that branches share cannot be given out again.
        if Groups::of(pattern).has_branch_reset {
            return None;
        }
        renumber(&mut node, &|_| true)?;
    }
    let text = print(pattern, &node)?;
    let reread = reparse(pattern, &text)?;
    let (meant, read) = (translator.expr(pattern, &node)?, translator.expr(&reread, &reread.root)?);
    let same_language = |ours: &Expr, theirs: &Expr| {
        equivalent(&glushkov(ours, budget)?, &glushkov(theirs, budget)?, budget)
    };
    // The textbook notation has no counts, so its printer writes them out.
    let is_same = (meant == read && groups(&node) == groups(&reread.root))
        || (pattern.dialect == Dialect::Textbook && same_language(&meant, &read) == Ok(true));
    let keeps = if keeps_groups { quality.keeps } else { quality.keeps.min(Keeps::Matches) };
    is_same.then(|| (text, reread.written_height(), keeps))
}

fn groups(root: &Node) -> Vec<&GroupKind> {
    let mut groups = Vec::new();
    root.walk(&mut |node| {
        if let Kind::Group(kind @ GroupKind::Capture { .. }, _) = &node.kind {
            groups.push(kind);
        }
    });
    groups
}
