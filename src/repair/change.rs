//! Finds where two parsed patterns differ, so that a proof can leave the rest alone.
//!
//! A *piece* is a part of the old pattern and a part of the new, with all around them alike. For
//! `^(\w+\s?)+;x` and `^(\w++\s?)+;x` the pieces are the inner repeat, the round, the loop, the loop
//! with `;`, and the whole. The first three differ by themselves, and the fourth is proved equal.

use super::tree::sequence;
use crate::expr::is_opaque;
use crate::rewrite::has_group;
use crate::syntax::{GroupKind, Kind, Node, Pattern, Span};

pub(super) struct Piece {
    pub(super) sides: [Node; 2],
    /// It is inside an opaque part, where the order of its matches may count.
    pub(super) is_enclosed: bool,
    /// It is inside a lookahead, of which only success can be seen.
    pub(super) is_only_tested: bool,
}

/// From the whole inwards.
pub(super) fn pieces(patterns: [&Pattern; 2]) -> Vec<Piece> {
    let (mut pieces, mut is_enclosed) = (Vec::new(), false);
    let mut is_only_tested = false;
    let mut nodes = patterns.map(|pattern| pattern.root.bare());
    let is_same = |pair: &(&Node, &Node)| are_alike(patterns, pair.0, pair.1);
    loop {
        pieces.push(Piece { sides: nodes.map(Node::clone), is_enclosed, is_only_tested });
        let lists = match nodes.map(|node| &node.kind) {
            [Kind::Concat(_), _] | [_, Kind::Concat(_)] => nodes.map(Node::items),
            [Kind::Alternation(old), Kind::Alternation(new)] => [old, new].map(Vec::as_slice),
            [Kind::Group(GroupKind::Look { behind: true, .. }, _) | Kind::Conditional(_), _] => {
                break;
            }
            _ => match nodes.map(|node| node.children().next()) {
                [Some(old), Some(new)] if have_alike_heads(patterns, nodes[0], nodes[1]) => {
                    if is_opaque(nodes[0]) {
                        let is_look =
                            matches!(nodes[0].kind, Kind::Group(GroupKind::Look { .. }, _));
                        is_only_tested = is_look && !nodes.into_iter().any(has_group);
                        is_enclosed = true;
                    }
                    nodes = [old, new].map(Node::bare);
                    continue;
                }
                _ => break,
            },
        };
        let [old, new] = lists;
        let start = old.iter().zip(new).take_while(is_same).count();
        let rest =
            old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(is_same).count();
        let changed = lists.map(|list| &list[start..list.len() - rest]);
        if !nodes.iter().all(|node| matches!(node.kind, Kind::Alternation(_))) {
            // What follows a loop decides where it may stop, and what precedes it where it may start.
            for (before, after) in [(start, rest), (0, rest), (1, 4), (0, 2), (0, 1), (0, 0)] {
                let (start, rest) = (start.saturating_sub(before), rest.saturating_sub(after));
                let side = |list: &[Node]| {
                    sequence(list[start..list.len() - rest].to_vec(), nodes[0].flags)
                };
                pieces.push(Piece { sides: lists.map(side), is_enclosed, is_only_tested });
            }
        }
        match changed {
            [[old], [new]] => nodes = [old, new].map(Node::bare),
            _ => break,
        }
    }
    pieces
}

/// What is left of each text without the start and the end that they share.
pub(crate) fn changed_spans(old: &str, new: &str) -> [Span; 2] {
    let is_same = |(a, b): &(&u8, &u8)| a == b;
    let (old, new) = (old.as_bytes(), new.as_bytes());
    let start = old.iter().zip(new).take_while(is_same).count();
    let rest = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(is_same).count();
    [old, new].map(|text| Span { start, end: text.len() - rest })
}

/// Whether they match alike by their trees, whatever the numbers of their groups.
pub(super) fn are_alike(patterns: [&Pattern; 2], old: &Node, new: &Node) -> bool {
    let (old, new) = (old.bare(), new.bare());
    have_alike_heads(patterns, old, new) && {
        let (old, new) = (flat_children(old), flat_children(new));
        old.len() == new.len()
            && old.iter().zip(new).all(|(old, new)| are_alike(patterns, old, new))
    }
}

/// The children of `node`, with a sequence in a sequence taken apart.
fn flat_children(node: &Node) -> Vec<&Node> {
    let is_sequence = |node: &Node| matches!(node.kind, Kind::Concat(_));
    let is_nested = |child: &Node| is_sequence(node) && is_sequence(child.bare());
    let parts =
        |child| if is_nested(child) { flat_children(Node::bare(child)) } else { vec![child] };
    node.children().flat_map(parts).collect()
}

fn have_alike_heads([ours, theirs]: [&Pattern; 2], old: &Node, new: &Node) -> bool {
    let is_typed_alike =
        || old.flags == new.flags && ours.source(old.span) == theirs.source(new.span);
    match (&old.kind, &new.kind) {
        _ if old.is_character() && new.is_character() => {
            ours.characters(old) == theirs.characters(new)
        }
        (Kind::Empty, Kind::Empty)
        | (Kind::Concat(_), Kind::Concat(_))
        | (Kind::Alternation(_), Kind::Alternation(_))
        | (Kind::SetFlags(_), Kind::SetFlags(_)) => true,
        (Kind::Repeat(a), Kind::Repeat(b)) => (a.min, a.max, a.greed) == (b.min, b.max, b.greed),
        (
            Kind::Group(GroupKind::Capture { name: a, .. }, _),
            Kind::Group(GroupKind::Capture { name: b, .. }, _),
        ) => a == b,
        (Kind::Group(a, _), Kind::Group(b, _)) => a == b,
        (Kind::Assertion(a), Kind::Assertion(b)) => a == b && old.flags == new.flags,
        (Kind::Backreference(a), Kind::Backreference(b)) => a == b && old.flags == new.flags,
        (Kind::Special(_), Kind::Special(_)) | (Kind::Conditional(_), Kind::Conditional(_)) => {
            is_typed_alike()
        }
        _ => false,
    }
}
