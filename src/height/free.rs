//! The free cases: a finite language has height 0, and an infinite one at least 1.
//!
//! A pattern without a star has finitely many words, and any finite language can be written out
//! without one. So it is enough to know whether the language is infinite, and no automaton is
//! needed for that. It is infinite exactly if some star repeats a non-empty word, and nothing
//! around that star makes it useless: a factor that matches nothing, or a count of zero.
//!
//! # Example
//!
//! `a*b` is infinite, so its height is at least 1, and as it is written with 1 that is exact. `()*`
//! repeats only the empty word, and `(a*){0}` never enters its star, so both have height 0.

use super::{LowerBound, LowerBy};
use crate::expr::{Expr, Shape, is_opaque};
use crate::syntax::{Kind, Node, Pattern};

/// How much a node matches, least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Extent {
    Nothing,
    EmptyWord,
    Finite,
    /// Finite over opaque letters, one of which has an infinite body.
    InfiniteBody,
    Infinite,
}

/// The bound read straight off the syntax tree. Most patterns need nothing more.
pub(crate) fn free_bound(pattern: &Pattern) -> LowerBound {
    match extent(pattern, &pattern.root) {
        Extent::Infinite => LowerBound::new(1, LowerBy::Infinite),
        Extent::InfiniteBody => LowerBound::new(1, LowerBy::OpaqueBody),
        _ => LowerBound::new(0, LowerBy::Finite),
    }
}

fn extent(pattern: &Pattern, node: &Node) -> Extent {
    // Most nodes are ASCII literals, which every dialect can match; that is not worth a call.
    let children = node.children().map(|child| match child.kind {
        Kind::Literal(..0x80) => Extent::Finite,
        _ => extent(pattern, child),
    });
    let inside = match &node.kind {
        Kind::Literal(_) | Kind::Class(_) | Kind::Set(_) => {
            return if pattern.matches_no_character(node) {
                Extent::Nothing
            } else {
                Extent::Finite
            };
        }
        Kind::Concat(_) => {
            let (least, most) = children
                .fold((Extent::Infinite, Extent::Nothing), |range, next| {
                    (range.0.min(next), range.1.max(next))
                });
            if least == Extent::Nothing { least } else { most }
        }
        Kind::Repeat(repeat) => match extent(pattern, &repeat.body) {
            _ if repeat.max == Some(0) => Extent::EmptyWord,
            Extent::Nothing if repeat.min == 0 => Extent::EmptyWord,
            body if body >= Extent::Finite && repeat.max.is_none() => Extent::Infinite,
            body => body,
        },
        _ => children.max().unwrap_or(Extent::EmptyWord),
    };
    if is_opaque(node) { inside.clamp(Extent::Finite, Extent::InfiniteBody) } else { inside }
}

/// 1 if the language of `expr` is infinite and else 0; then the same bound with weights, where
/// a letter that can repeat without end counts 1 more than its weight.
pub(super) fn shape_bound(expr: &Expr) -> (u32, u32) {
    fn visit(expr: &Expr, stars: u32, bound: &mut (u32, u32)) {
        match expr.shape() {
            Shape::Letters(_) | Shape::Opaque { .. } => {
                *bound = (bound.0.max(stars), bound.1.max(stars + expr.height()));
            }
            Shape::Repeat { body, count } if count.max.is_none() => visit(body, 1, bound),
            _ => expr.children().iter().for_each(|child| visit(child, stars, bound)),
        }
    }
    let mut bound = (0, 0);
    visit(expr, 0, &mut bound);
    bound
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::height::cases::{expr, minimal, pattern};

    #[test]
    fn the_tree_tells_whether_a_language_is_infinite() {
        for (text, is_infinite) in [
            ("", false),
            ("ab|c{2,5}", false),
            ("()*", false),
            ("[]*", false),
            ("(a*){0}", false),
            ("a*[]", false),
            ("(a[])+|b", false),
            ("a*b", true),
            ("(|a){3,}", true),
            ("[]|a+", true),
            ("([]*a)*", true),
            ("(a*ba*c)*", true),
        ] {
            // A trim automaton accepts infinitely many words exactly if it has a cycle.
            let has_cycle = !minimal(&expr(text)).digraph().cyclic_components().is_empty();
            assert_eq!(has_cycle, is_infinite, "{text}");
            let expected = if is_infinite { (1, LowerBy::Infinite) } else { (0, LowerBy::Finite) };
            for bound in [free_bound(&pattern(text)), LowerBound::of_shape(&expr(text))] {
                assert_eq!((bound.height, bound.by), expected, "{text}");
            }
        }
    }

    #[test]
    fn an_opaque_part_brings_its_weight() {
        for (text, from_tree, from_shape) in [
            (r"\ba", (0, LowerBy::Finite), (0, LowerBy::Finite)),
            ("((?=a)b)*", (1, LowerBy::Infinite), (1, LowerBy::Infinite)),
            ("(?=a*b)c", (1, LowerBy::OpaqueBody), (1, LowerBy::OpaqueBody)),
            ("((?=a*b)c){3}", (1, LowerBy::OpaqueBody), (1, LowerBy::OpaqueBody)),
            ("((?=a*b)c)*", (1, LowerBy::Infinite), (2, LowerBy::OpaqueBody)),
            ("(((?=a*b)c)*d)*", (1, LowerBy::Infinite), (2, LowerBy::OpaqueBody)),
        ] {
            let bounds = [free_bound(&pattern(text)), LowerBound::of_shape(&expr(text))];
            assert_eq!(
                bounds.map(|bound| (bound.height, bound.by)),
                [from_tree, from_shape],
                "{text}"
            );
        }
    }
}
