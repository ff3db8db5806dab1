//! What a pattern really matches, with every assertion given its meaning.
//!
//! The *marked language* of a pattern is the set of u ⋄ m ⋄ v such that it can match the span m in
//! the text umv. Two patterns can stand for each other exactly if theirs are equal. It is regular
//! unless there is recursion, or a backreference to a group with many values, and this module runs
//! its deterministic automaton on demand. See docs/proofs/marked-language.md.
//!
//! A state is a Boolean formula in what the pattern's reads will come to. For `(?!ab)a.` it starts
//! as "the lookahead's `a` fails, and the match's `a` succeeds". After an `a` it is "`b` fails, and
//! the dot succeeds". A `b` then makes it false, and any other letter leaves only the mark to find.
//!
//! | File | Job |
//! |---|---|
//! | `model` | The graphs of the patterns, over one alphabet |
//! | `formula` | Formulas in a normal form |
//! | `goals` | The formula of each node |
//! | `machine` | What one letter does to a formula |
//! | `language` | The automaton of what is matched from end to end |
//! | `venn` | The texts that one pattern matches and another does not |
//! | `order` | The same for the match that is returned, and its groups |

mod formula;
mod goals;
mod language;
mod machine;
mod model;
mod order;
#[cfg(test)]
mod tests;
mod venn;

pub(crate) use language::{PlainLanguage, plain_language};
pub(crate) use model::{ExactGraph, Model};
pub(crate) use order::OrderModel;
pub(crate) use venn::{MarkedText, Until, Venn, VennQuery, venn};

use crate::syntax::{Assertion, Kind, Node, Special};

/// Whether `node` has `\G` or `\K`, which make a span depend on more than its place in the text.
/// The marked language takes the first for `\A` and passes over the second. That holds for a match
/// from end to end, and is enough to show a difference, but proves no two patterns equal.
pub(crate) fn depends_on_search(node: &Node) -> bool {
    node.any(&|node| {
        matches!(
            node.kind,
            Kind::Assertion(Assertion::SearchStart) | Kind::Special(Special::ResetStart)
        )
    })
}
