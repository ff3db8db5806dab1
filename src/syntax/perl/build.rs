//! The grammar's tokens and actions.

use std::cmp::Reverse;

use crate::syntax::class::Item;
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::members::Mode;
use crate::syntax::{
    Condition, Conditional, Dialect, Flags, Greed, GroupKind, Kind, Node, Reference, Repeat, Span,
    Special,
};

#[derive(Clone, Debug)]
pub(in crate::syntax) enum Token {
    Leaf(Node),
    /// Something that no quantifier may follow, or plain text that none does follow.
    Unrepeatable(Node),
    Quantifier(Quantifier),
    Bar,
    Open(Opening),
    If(Flags),
    GroupTest(Reference),
    OtherTest(Box<str>),
    Close,
    /// With whether the class is negated.
    OpenClass(bool),
    Member(Item),
    Dash,
    And,
    Minus,
    CloseClass,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct Quantifier {
    pub(super) span: Span,
    pub(super) min: u32,
    pub(super) max: Option<u32>,
    pub(super) greed: Greed,
}

#[derive(Clone, Debug)]
pub(in crate::syntax) struct Opening {
    pub(super) start: usize,
    pub(super) flags: Flags,
    pub(super) kind: OpeningKind,
}

#[derive(Clone, Debug)]
pub(super) enum OpeningKind {
    Group(GroupKind),
    /// A script run or a non-atomic lookaround, by its short name.
    Other(&'static str),
}

/// The actions that depend on the dialect.
#[derive(Clone, Copy)]
pub(in crate::syntax) struct Builder {
    pub(super) mode: Mode,
}

impl Builder {
    pub(super) fn repeat(&self, body: Node, quantifier: Quantifier) -> Result<Node, Fault> {
        let Quantifier { span, min, max, greed } = quantifier;
        if let (Dialect::Js, Kind::Group(GroupKind::Look { behind, .. }, _)) =
            (self.mode.dialect, &body.kind)
            && (*behind || !self.mode.is_legacy_js())
        {
            return Err(ErrorKind::NothingToRepeat.over(span));
        }
        let whole = Span { start: body.span.start, end: span.end };
        let node = Node::parsed(
            whole,
            body.flags,
            Kind::Repeat(Box::new(Repeat { body, min, max, greed })),
        );
        let limit = self.mode.dialect.count_limit();
        if self.mode.dialect == Dialect::Go && max.unwrap_or(min) > 1 && !counts_fit(&node, limit) {
            return Err(ErrorKind::NestedCountTooLarge(limit).over(span));
        }
        Ok(node)
    }

    pub(super) fn set_class(
        &self,
        span: Span,
        negated: bool,
        items: Vec<Item>,
    ) -> Result<Node, Fault> {
        let (item, flags) = (bracket(span, negated, items)?, self.mode.flags);
        Ok(if item.any(&mut |item| matches!(item, Item::Unmodelled { .. })) {
            Node::parsed(span, flags, Kind::Special(Special::Sequence))
        } else if item.may_hold_strings() {
            self.strings(span, flags, &item)
        } else {
            item.into_node(span, flags)
        })
    }

    /// A class that holds strings tries them longest first.
    fn strings(&self, span: Span, flags: Flags, item: &Item) -> Node {
        let built = |kind| Node::built(kind, flags);
        let mut strings: Vec<_> = self.mode.strings(item).into_iter().collect();
        strings.sort_by_key(|string| Reverse(string.len()));
        let has_empty = strings.pop_if(|string| string.is_empty()).is_some();
        let word = |string: Vec<u32>| {
            Node::concat(string.into_iter().map(Kind::Literal).map(built).collect())
        };
        let mut branches: Vec<_> = strings.into_iter().map(word).collect();
        let characters = self.mode.class(item);
        if !characters.is_empty() || (branches.is_empty() && !has_empty) {
            branches.push(built(Kind::Set(characters)));
        }
        if has_empty {
            branches.push(built(Kind::Empty));
        }
        Node::parsed(
            span,
            flags,
            Kind::Group(GroupKind::Plain, Box::new(Node::alternation(branches))),
        )
    }
}

impl Mode {
    #[inline]
    pub(super) fn range(self, span: Span, first: Item, last: Item) -> Result<Item, Fault> {
        match (first, last) {
            (Item::Character(first), Item::Character(last)) if first <= last => {
                Ok(Item::Range(first, last))
            }
            (Item::Character(_), Item::Character(_)) => Err(ErrorKind::RangeOrder.over(span)),
            (first, last) if self.is_legacy_js() => Ok(Item::Bracket {
                negated: false,
                items: vec![first, Item::Character('-'.into()), last],
            }),
            _ => Err(ErrorKind::RangeOfClass.over(span)),
        }
    }
}

/// Adds to a sequence. A term is itself a sequence only if it is a run of plain text.
#[inline]
pub(super) fn add_term(mut list: Node, next: Node) -> Node {
    let span = Span { start: list.span.start, end: next.span.end };
    if !matches!(list.kind, Kind::Concat(_)) {
        list = list_of(list, Kind::Concat);
    }
    match (&mut list.kind, next) {
        (Kind::Concat(nodes), Node { kind: Kind::Concat(text), .. }) => nodes.extend(text),
        (Kind::Concat(nodes), next) => nodes.push(next),
        _ => {}
    }
    list.span = span;
    list
}

#[inline]
pub(super) fn add_branch(mut list: Node, next: Node) -> Node {
    if !matches!(list.kind, Kind::Alternation(_)) {
        list = list_of(list, Kind::Alternation);
    }
    list.span.end = next.span.end;
    if let Kind::Alternation(nodes) = &mut list.kind {
        nodes.push(next);
    }
    list
}

#[inline]
fn list_of(first: Node, kind: fn(Vec<Node>) -> Kind) -> Node {
    let (span, flags, mut nodes) = (first.span, first.flags, Vec::with_capacity(8));
    nodes.push(first);
    Node::parsed(span, flags, kind(nodes))
}

pub(super) fn group(opening: Opening, body: Node, end: usize) -> Node {
    let kind = match opening.kind {
        OpeningKind::Group(kind) => Kind::Group(kind, Box::new(body)),
        OpeningKind::Other(name) => {
            let condition = Condition::Other(name.into());
            Kind::Conditional(Box::new(Conditional { condition, yes: body, no: None }))
        }
    };
    Node::parsed(Span { start: opening.start, end }, opening.flags, kind)
}

pub(super) fn conditional(
    span: Span,
    flags: Flags,
    condition: Condition,
    yes: Node,
    no: Option<Node>,
) -> Result<Node, Fault> {
    match &condition {
        Condition::Look(look) if !matches!(look.kind, Kind::Group(GroupKind::Look { .. }, _)) => {
            Err(ErrorKind::InvalidCondition.over(look.span))
        }
        Condition::Other(test) if &**test == "DEFINE" && no.is_some() => {
            Err(ErrorKind::TooManyBranches.over(span))
        }
        _ => Ok(Node::parsed(
            span,
            flags,
            Kind::Conditional(Box::new(Conditional { condition, yes, no })),
        )),
    }
}

pub(super) fn bracket(span: Span, negated: bool, items: Vec<Item>) -> Result<Item, Fault> {
    if negated && items.iter().any(Item::may_hold_strings) {
        return Err(ErrorKind::NegatedStrings.over(span));
    }
    Ok(Item::Bracket { negated, items })
}

/// Go's rule: counts multiplied along any path stay within `limit`.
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
