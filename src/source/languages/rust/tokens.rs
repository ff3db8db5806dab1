//! A Rust file as a row of tokens, with its brackets paired.

use std::ops::Range;

use super::grammar::is_string;
use crate::source::tree::{CodeNode, CodeTree};

pub(super) struct RustTokens<'t> {
    pub(super) nodes: Vec<CodeNode<'t>>,
    /// For an opening bracket, where it closes; for any other token, itself.
    pub(super) closers: Vec<usize>,
}

impl<'t> RustTokens<'t> {
    pub(super) fn of(tree: &'t CodeTree<'t>) -> Self {
        let is_token =
            |node: &CodeNode| (node.is_leaf() || is_string(*node)) && !is_string(node.parent());
        let nodes: Vec<_> = tree.nodes().filter(is_token).collect();
        let (mut closers, mut open): (Vec<_>, _) = ((0..nodes.len()).collect(), Vec::new());
        for (at, token) in nodes.iter().enumerate() {
            match token.text() {
                "(" | "[" | "{" => open.push(at),
                ")" | "]" | "}" => closers[open.pop().unwrap_or(at)] = at,
                _ => {}
            }
        }
        Self { nodes, closers }
    }

    /// The bytes from the token `first` to the end of the token `last`.
    pub(super) fn range(&self, first: usize, last: usize) -> Range<usize> {
        self.nodes[first].range().start..self.nodes[last].range().end
    }

    pub(super) fn text(&self, at: usize) -> &'t str {
        self.nodes.get(at).map_or("", |token| token.text())
    }

    pub(super) fn is_name(&self, at: usize) -> bool {
        self.nodes[at].kind().ends_with("identifier")
            || matches!(self.text(at), "crate" | "self" | "super")
    }

    /// The `name` of a `.name(` that starts here.
    pub(super) fn method(&self, at: usize) -> Option<&'t str> {
        (self.text(at) == "." && self.text(at + 2) == "(").then(|| self.text(at + 1))
    }
}
