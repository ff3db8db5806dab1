//! Where a piece stands: what its rewrite must keep there, and what an engine does after it.

use super::claims::Keeps;
use super::groups::{Groups, has_group};
use super::order::Sequel;
use crate::expr::{Subpattern, is_opaque};
use crate::syntax::{GroupKind, Kind, Node};

/// How many bytes of the following text a proof of match order may look at.
const SEQUEL_LIMIT: usize = 400;

#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    /// A rewrite that keeps less is wrong here, or of no use.
    pub(super) need: Keeps,
    /// Keeping more than this gains nothing.
    pub(super) wanted: Keeps,
    pub(super) next: &'a Next<'a>,
    /// An unbounded repeat around it can have an empty round.
    pub(super) in_empty_loop: bool,
}

/// What comes after a piece, from the inside out.
pub(super) enum Next<'a> {
    Anything,
    /// The first way to get here is final.
    Commit,
    Parts(&'a [Subpattern<'a>], &'a Next<'a>),
    GroupEnd(&'a Next<'a>),
}

impl<'a> Site<'a> {
    /// A whole pattern may be matched in full, or be pasted into another, so anything can follow.
    pub(super) fn outermost(need: Keeps, wanted: Keeps) -> Self {
        Self { need, wanted, next: &Next::Anything, in_empty_loop: false }
    }

    pub(super) fn before<'b>(self, next: &'b Next<'b>) -> Site<'b> {
        Site { next, need: self.need, wanted: self.wanted, in_empty_loop: self.in_empty_loop }
    }

    /// What follows, and whether a group starts or ends in that.
    pub(super) fn sequel(self, groups: &Groups) -> (Sequel, bool) {
        let (mut sequel, mut has_groups, mut length) = (Sequel::default(), false, 0);
        let mut next = self.next;
        loop {
            next = match *next {
                Next::Anything => return (sequel, has_groups),
                Next::Commit => return (Sequel { is_final: true, ..sequel }, has_groups),
                Next::GroupEnd(outer) => {
                    has_groups = true;
                    outer
                }
                Next::Parts(parts, outer) => {
                    for part in parts {
                        length += part.node.span.range().len();
                        if length > SEQUEL_LIMIT
                            || groups.is_referenced_in(part.node)
                            || consumes_opaquely(part.node)
                        {
                            return (sequel, has_groups);
                        }
                        has_groups |= has_group(part.node);
                        sequel.following.push(part.expr.without_groups());
                    }
                    outer
                }
            };
        }
    }
}

/// Whether `node` has an opaque part that can consume text.
pub(super) fn consumes_opaquely(node: &Node) -> bool {
    match node.kind {
        Kind::Assertion(_) | Kind::Group(GroupKind::Look { .. }, _) => false,
        _ => is_opaque(node) || node.children().any(consumes_opaquely),
    }
}
