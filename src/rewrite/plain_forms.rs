//! Other trees for the language of one part, whatever their height. None of them is checked.
//!
//! Most come from a deterministic automaton, and so have one way to match a text. They have no
//! groups and no lazy repeats.

use super::build::TreeBuilder;
use super::forms::{Form, Forms, Method};
use super::goal::Goal;
use crate::automata::minimal_dfa;
use crate::budget::Budget;
use crate::expr::{Expr, Subpattern, Translator};
use crate::matching::marked::{PlainLanguage, plain_language};
use crate::syntax::{Node, Pattern};

const METHODS: [Method; 4] =
    [Method::Identities, Method::Outline, Method::Minimal, Method::Reversed];
/// One way to match may take more stars than many ways do.
const EXTRA_HEIGHT: u32 = 4;

/// With the opaque parts of `node` as letters.
pub(crate) fn plain_forms(pattern: &Pattern, node: &Node, budget: &Budget) -> Option<Vec<Node>> {
    let mut translator = Translator::new(&[&pattern.with_root(node.clone())], budget).ok()?;
    let part = translator.part(pattern, node, &mut Expr::height)?;
    let forms = Forms::of_expr(part.expr.plain(false), translator.letter_count());
    Some(trees(forms, pattern, &part, &translator, budget))
}

/// For what `node` matches from end to end, with no opaque part left.
pub(crate) fn resolved_forms(pattern: &Pattern, node: &Node, budget: &Budget) -> Option<Vec<Node>> {
    let PlainLanguage { automaton, alphabet } =
        plain_language(&pattern.with_root(node.clone()), budget).ok()?;
    let forms = Forms::of_nfa(minimal_dfa(&automaton, budget).ok()?.to_nfa(), Vec::new());
    let mut translator = Translator::over(alphabet, pattern.unit);
    let part = translator.part(pattern, node, &mut Expr::height)?;
    Some(trees(forms, pattern, &part, &translator, budget))
}

/// `part` lends its spelling.
fn trees(
    mut forms: Forms,
    pattern: &Pattern,
    part: &Subpattern,
    translator: &Translator,
    budget: &Budget,
) -> Vec<Node> {
    let mut builder = TreeBuilder::new(pattern, std::slice::from_ref(part));
    let height = part.written_height + EXTRA_HEIGHT;
    let tree = |method| {
        let found = budget.within(budget.left() / 2, |budget| forms.find(method, height, budget));
        let Form::Expr(expr) = found.ok()?? else { return None };
        let expr = builder.with_counts(&expr, &translator.alphabet);
        builder.length(&expr, &translator.alphabet)?;
        builder.build(&expr, Goal::Height(u32::MAX), &mut |_, _| None)
    };
    METHODS.into_iter().filter_map(tree).collect()
}
