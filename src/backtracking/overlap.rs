//! Names the two parts of a pattern that can read the same text.
//!
//! Two threads on one pump differ at some character. The parts are the largest ones that hold one
//! of those two reads and not the other: in `(?:\\.|[^"])*` the two branches. If both threads use
//! one read, they came to it through different repeats, as in `(?:a+)+`.

use crate::syntax::{Node, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlap {
    Parts([Span; 2]),
    /// A search goes through this part again from each position.
    Restarts(Span),
}

impl Overlap {
    /// `rivals` are where the two reads are in the text of `root`, if they are.
    pub(super) fn of(root: &Node, rivals: [Option<u32>; 2]) -> Option<Self> {
        let [first, second] = rivals.map(|offset| offset.map(|at| path_to(root, at as usize)));
        let repeats = |path: &[&Node]| -> Vec<Span> {
            let is_loop = |node: &&&Node| node.as_repeat().is_some_and(|it| it.max != Some(1));
            path.iter().rev().filter(is_loop).map(|node| node.span).collect()
        };
        let (first, second) = match (first, second) {
            (Some(first), Some(second)) => (first, second),
            (first, second) => return Some(Self::Restarts(*repeats(&first.or(second)?).first()?)),
        };
        let mut parts = match first.iter().zip(&second).find(|(a, b)| a.span != b.span) {
            Some((a, b)) => [a.span, b.span],
            None => match repeats(&first)[..] {
                [inner, outer, ..] => [inner, outer],
                _ => return None,
            },
        };
        parts.sort_by_key(|span| span.end);
        Some(Self::Parts(parts))
    }
}

/// The nodes that hold `offset`, from the outside in.
fn path_to(root: &Node, offset: usize) -> Vec<&Node> {
    let path = std::iter::successors(Some(root), |&node| {
        node.children().find(|child| child.span.contains(offset))
    });
    path.collect()
}
