//! What the syntax tree alone says about a pattern's cost.

use crate::syntax::{Kind, Node, Special};

/// A pattern with at most this many paths needs no automaton.
const FEW_PATHS: f64 = 1e5;

/// Whether a match attempt has so few ways to go that its cost is a small constant.
pub(super) fn has_few_paths(root: &Node) -> bool {
    paths(root) <= FEW_PATHS
}

/// An upper bound on the ways through `node`.
fn paths(node: &Node) -> f64 {
    match &node.kind {
        Kind::Recursion(_) | Kind::Special(Special::Sequence) => f64::INFINITY,
        Kind::Alternation(branches) => branches.iter().map(paths).sum(),
        Kind::Repeat(repeat) => repeat.max.map_or(f64::INFINITY, |max| {
            // `powi` may round differently from one machine to the next.
            let body = paths(&repeat.body);
            let longest: f64 = (0..max.min(64)).map(|_| body).product();
            longest * (f64::from(max.saturating_sub(repeat.min)) + 1.0)
        }),
        _ => node.children().map(paths).product(),
    }
}

/// Whether something repeats that has a choice inside it. Exponential growth needs that.
pub(super) fn repeats_a_choice(node: &Node) -> bool {
    match &node.kind {
        Kind::Recursion(_) => true,
        Kind::Repeat(repeat) if repeat.max.is_none() => paths(&repeat.body) > 1.0,
        Kind::Repeat(repeat) if repeat.max > Some(1) => {
            paths(&repeat.body) > 1.0 && paths(node) > FEW_PATHS
        }
        _ => node.children().any(repeats_a_choice),
    }
}
