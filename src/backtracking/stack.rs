//! Which loops take stack. An engine that backtracks saves a frame for each round of a loop over a
//! group, and none for a loop over one class.

use crate::syntax::{Greed, GroupKind, Kind, Node, Pattern, Span};

/// The unbounded repeats that save a frame for each round.
pub(crate) fn loops_over_groups(pattern: &Pattern) -> Vec<Span> {
    let mut loops = Vec::new();
    pattern.root.walk(&mut |node| {
        if let Kind::Repeat(repeat) = &node.kind
            && repeat.max.is_none()
            && repeat.greed != Greed::Possessive
            && !is_one_character(&repeat.body)
            && !pattern.has_fixed_loop(&repeat.body)
        {
            loops.push(node.span);
        }
    });
    loops
}

fn is_one_character(node: &Node) -> bool {
    match &node.kind {
        Kind::Group(GroupKind::Plain, body) => is_one_character(body),
        kind => matches!(kind, Kind::Literal(_) | Kind::Class(_) | Kind::Set(_)),
    }
}
