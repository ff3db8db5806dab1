//! Quick tests on the syntax tree, which spare most patterns an automaton.

use crate::matching::Extent;
use crate::syntax::{Assertion, GroupKind, Kind, Node, Repeat};

/// Whether something repeats often that has a choice inside it. Exponential growth needs that.
pub(super) fn repeats_a_choice(node: &Node) -> bool {
    match &node.kind {
        Kind::Recursion(_) => true,
        Kind::Repeat(repeat) if repeat.max.is_none_or(|max| max > 1) => multiplies_paths(repeat),
        _ => node.children().any(repeats_a_choice),
    }
}

/// The same, for the repeats that have an upper count above a few.
pub(super) fn counts_a_choice(node: &Node) -> bool {
    matches!(&node.kind, Kind::Repeat(repeat) if repeat.max > Some(3) && multiplies_paths(repeat))
        || node.children().any(counts_a_choice)
}

/// Whether every match starts at the start of the text, so that there is no second one.
pub(super) fn is_anchored(node: &Node) -> bool {
    match &node.kind {
        Kind::Assertion(assertion) => *assertion == Assertion::TextStart,
        Kind::Concat(items) => items
            .iter()
            .find(|item| !matches!(item.kind, Kind::SetFlags(_)))
            .is_some_and(is_anchored),
        Kind::Alternation(branches) => branches.iter().all(is_anchored),
        Kind::Group(kind, body) => !matches!(kind, GroupKind::Look { .. }) && is_anchored(body),
        _ => false,
    }
}

fn multiplies_paths(repeat: &Repeat) -> bool {
    let body = Extent::of(&repeat.body);
    body.paths > 1.0 && !body.repeated(repeat.min, repeat.max).has_few_paths()
}
