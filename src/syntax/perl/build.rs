//! The grammar's tokens and actions.
//!
//! The lexer puts each node on a stack, a group as a shell with an empty body, and the grammar
//! folds them together in place. Tokens stay small that way, which halves the time to parse.

use std::cell::RefCell;
use std::mem::replace;

use crate::dialect::{Features, Grammar, Mode};
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Condition, Flags, Greed, GroupKind, Kind, Node, Repeat, Span};

/// Each number is a place on the stack.
#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) enum Token {
    /// The first and the last of a run of leaves.
    Leaves((usize, usize)),
    /// The first of a run of leaves that no quantifier may follow.
    Unrepeatable(usize),
    Quantifier(Quantifier),
    Bar,
    Open(usize),
    If(usize),
    /// A conditional whose test is the lookaround that comes next.
    IfLook(usize),
    Close,
    /// Something was added to the members of the open class. The grammar never sees this.
    Member,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct Quantifier {
    pub(super) min: u32,
    pub(super) max: Option<u32>,
    pub(super) greed: Greed,
}

pub(in crate::syntax) struct Builder {
    grammar: &'static Grammar,
    count_limit: u32,
    pub(super) stack: RefCell<Vec<Node>>,
}

/// Stands where a node will be put.
pub(super) fn gap() -> Node {
    Node::built(Kind::Empty, Flags::NONE)
}

impl Builder {
    pub(super) fn new(mode: Mode, text: &str) -> Self {
        Self {
            grammar: mode.grammar(),
            count_limit: mode.spec().limits.count,
            stack: RefCell::new(Vec::with_capacity(text.len().min(128) + 1)),
        }
    }

    #[inline(always)]
    pub(super) fn push(&self, span: Span, flags: Flags, kind: Kind) -> usize {
        let mut stack = self.stack.borrow_mut();
        stack.push(Node::parsed(span, flags, kind));
        stack.len() - 1
    }

    /// Makes one node of all from `place` up.
    #[inline]
    pub(super) fn join(&self, place: usize, kind: impl Fn(Vec<Node>) -> Kind) -> usize {
        let mut stack = self.stack.borrow_mut();
        if let [first, .., last] = &stack[place..] {
            let (span, flags) = (Span { start: first.span.start, end: last.span.end }, first.flags);
            let nodes = stack.split_off(place);
            stack.push(Node::parsed(span, flags, kind(nodes)));
        }
        place
    }

    pub(super) fn repeat(
        &self,
        place: usize,
        quantifier: Quantifier,
        span: Span,
    ) -> Result<(), Fault> {
        let Quantifier { min, max, greed } = quantifier;
        let node = &mut self.stack.borrow_mut()[place];
        if let Kind::Group(GroupKind::Look { behind, .. }, _) = node.kind
            && !self.grammar.has(if behind {
                Features::REPEATED_LOOKBEHIND
            } else {
                Features::REPEATED_LOOKAHEAD
            })
        {
            return Err(ErrorKind::NothingToRepeat.over(span));
        }
        let body = Node::parsed(node.span, node.flags, replace(&mut node.kind, Kind::Empty));
        node.kind = Kind::Repeat(Box::new(Repeat { body, min, max, greed }));
        node.span.end = span.end;
        let limit = self.count_limit;
        if self.grammar.has(Features::NESTED_COUNTS_MULTIPLY)
            && max.unwrap_or(min) > 1
            && !counts_fit(node, limit)
        {
            return Err(ErrorKind::NestedCountTooLarge(limit).over(span));
        }
        Ok(())
    }

    pub(super) fn fill_group(&self, place: usize) -> usize {
        let mut stack = self.stack.borrow_mut();
        if let Some(body) = stack.pop()
            && let Some(gap) = stack[place].children_mut().next()
        {
            *gap = body;
        }
        place
    }

    pub(super) fn fill_conditional(&self, place: usize) -> Result<usize, Fault> {
        let mut stack = self.stack.borrow_mut();
        let mut parts = stack.split_off(place + 1).into_iter();
        let Kind::Conditional(conditional) = &mut stack[place].kind else { return Ok(place) };
        if let Condition::Look(look) = &mut conditional.condition {
            *look = parts.next().unwrap_or_else(gap);
            if !matches!(look.kind, Kind::Group(GroupKind::Look { .. }, _)) {
                return Err(ErrorKind::InvalidCondition.over(look.span));
            }
        }
        (conditional.yes, conditional.no) = (parts.next().unwrap_or_else(gap), parts.next());
        match (&conditional.condition, &conditional.no) {
            (Condition::Other(test), Some(no)) if &**test == "DEFINE" => {
                Err(ErrorKind::TooManyBranches.over(no.span))
            }
            _ => Ok(place),
        }
    }

    pub(super) fn close(&self, place: usize, end: usize) -> usize {
        self.stack.borrow_mut()[place].span.end = end;
        place
    }
}

/// Whether counts multiplied along any path stay within `limit`.
fn counts_fit(node: &Node, mut limit: u32) -> bool {
    if let Kind::Repeat(repeat) = &node.kind {
        let count = repeat.max.unwrap_or(repeat.min.max(1));
        if count == 0 || count > limit {
            return count == 0;
        }
        limit /= count;
    }
    node.children().all(|child| counts_fit(child, limit))
}
