//! Other trees for the language of one part, whatever their height. None of them is checked.

use super::build::TreeBuilder;
use super::forms::{Form, Forms, Method};
use super::goal::Goal;
use crate::budget::Budget;
use crate::expr::{Expr, Translator};
use crate::syntax::{Node, Pattern};

/// Most of these go through a deterministic automaton, so their forms have one way to match a text.
const METHODS: [Method; 4] =
    [Method::Identities, Method::Outline, Method::Minimal, Method::Reversed];

/// The forms have no groups and no lazy repeats, and take opaque parts as letters.
pub(crate) fn plain_forms(pattern: &Pattern, node: &Node, budget: &Budget) -> Vec<Node> {
    let alone = pattern.with_root(node.clone());
    let Ok(mut translator) = Translator::new(&[&alone], budget) else { return Vec::new() };
    let Some(part) = translator.part(pattern, node, &mut Expr::height) else { return Vec::new() };
    let mut forms = Forms::of_expr(part.expr.plain(false), translator.letter_count());
    let mut builder = TreeBuilder::new(pattern, std::slice::from_ref(&part));
    // One way to match may take more stars than many.
    let height = part.written_height + 2;
    let tree = |method| {
        let found = budget.within(budget.left() / 2, |budget| forms.find(method, height, budget));
        let Form::Expr(expr) = found.ok()?? else { return None };
        let expr = builder.with_counts(&expr, &translator.alphabet);
        builder.length(&expr, &translator.alphabet)?;
        builder.build(&expr, Goal::Height(u32::MAX), &mut |_, _| None)
    };
    METHODS.into_iter().filter_map(tree).collect()
}
