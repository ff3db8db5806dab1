//! Small edits that no identity suggests, each kept only if the language stays the same.
//!
//! Each node is tried in turn: a branch or an optional part is dropped, or a class is widened. The
//! result is compared with the language by automata. So `(?:a|b|ab)*` loses its last branch.

use super::shorten::shorten;
use crate::automata::{Nfa, equivalent, glushkov};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted};
use crate::expr::{Count, Expr, Shape};

/// The steps that it costs to copy one character's worth of an expression.
const COPY_COST: usize = 10;

/// Drops what `expr` does not need, and widens classes to the `familiar` ones where that is
/// harmless. Stops with what it has when the budget ends.
pub(super) fn polish(expr: &Expr, language: &Nfa, familiar: &[Bits], budget: &Budget) -> Expr {
    let mut best = expr.clone();
    let mut improve = || -> Budgeted<()> {
        let mut skipped = 0;
        while let Some(node) = node_at(&best, &mut skipped.clone()) {
            budget.charge(best.length() as usize)?;
            let mut found = None;
            for edit in edits(&node, familiar) {
                budget.charge(COPY_COST * best.length() as usize)?;
                let edited = replaced(&best, &mut Some(skipped), &edit);
                if equivalent(&glushkov(&edited, budget)?, language, budget)? {
                    found = Some(edited);
                    break;
                }
            }
            match found {
                Some(edited) => best = edited,
                None => skipped += 1,
            }
        }
        best = shorten(&best, &|_| false, budget)?;
        Ok(())
    };
    let _ = improve();
    best
}

fn edits(node: &Expr, familiar: &[Bits]) -> Vec<Expr> {
    let without = |index: usize| {
        let others = node.children().iter().enumerate().filter(move |child| child.0 != index);
        others.map(|child| child.1.clone())
    };
    match node.shape() {
        Shape::Union(branches) => {
            (0..branches.len()).map(|index| Expr::union(without(index))).collect()
        }
        Shape::Repeat { body, count: Count::OPTIONAL } => vec![Expr::empty(), body.clone()],
        Shape::Repeat { count: Count::STAR, .. } => vec![Expr::empty()],
        Shape::Letters(letters) if !familiar.contains(letters) => {
            let wider = familiar.iter().filter(|wider| letters.is_subset(wider));
            wider.cloned().map(Expr::letters).collect()
        }
        _ => Vec::new(),
    }
}

/// The node that comes after `skipped` others, parents first.
fn node_at(expr: &Expr, skipped: &mut usize) -> Option<Expr> {
    let Some(rest) = skipped.checked_sub(1) else { return Some(expr.clone()) };
    *skipped = rest;
    expr.children().iter().find_map(|child| node_at(child, skipped))
}

fn replaced(expr: &Expr, skipped: &mut Option<usize>, new: &Expr) -> Expr {
    let Some(left) = *skipped else { return expr.clone() };
    *skipped = left.checked_sub(1);
    if left == 0 { new.clone() } else { expr.map_children(|child| replaced(child, skipped, new)) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::forms::cases::check;

    #[test]
    fn what_the_language_does_not_need_is_dropped() {
        let cases = [
            ("(a|b|ab)*", "[ab]*"),
            ("[ab]*(ab)?c", "[ab]*c"),
            ("(ab)*[ab]*", "[ab]*"),
            ("(b?a)*", "(b?a)*"),
        ];
        check(&cases, |expr, budget| {
            Some(polish(expr, &glushkov(expr, budget).ok()?, &[], budget))
        });
    }
}
