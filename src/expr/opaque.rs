//! Opaque parts: what automata cannot look into, and so read as letters of their own.

use super::Expr;
use crate::syntax::{
    Assertion, Condition, Flags, Greed, GroupKind, Kind, Node, Pattern, Reference, Special,
};

/// All that an opaque part means. Parts that are equal here are one letter.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Opaque {
    pub(crate) kind: OpaqueKind,
    pub(crate) bodies: Vec<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum OpaqueKind {
    Assertion(Assertion, Flags),
    Look {
        behind: bool,
        negated: bool,
    },
    /// An atomic group, or a possessive repeat with the greedy repeat as its body.
    Atomic,
    /// Python also makes each iteration atomic, which shows once two are required.
    PossessiveIterations,
    Backreference(Reference, Flags),
    Recursion(u32),
    IfGroupSet(Reference),
    IfLook,
    IfOther(Box<str>),
    Special(Special, Box<str>, Flags),
}

impl OpaqueKind {
    /// What kind of opaque part `node` is, if it is one.
    pub(super) fn of(pattern: &Pattern, node: &Node) -> Option<Self> {
        // A name only says more than a number where several groups may share it.
        let target = |reference: &Reference| Reference {
            group: reference.group,
            name: reference.name.clone().filter(|_| node.flags.has(Flags::DUPLICATE_NAMES)),
        };
        Some(match &node.kind {
            _ if !is_opaque(node) => return None,
            Kind::Assertion(assertion) => {
                let flags = pattern.flags_that_matter(node);
                // Other flags count only where they change a set that the assertion asks about.
                let is_same = flags == node.flags
                    || match assertion {
                        Assertion::TextStart | Assertion::TextEnd | Assertion::SearchStart => true,
                        Assertion::TextEndOrFinalNewline
                        | Assertion::LineStart
                        | Assertion::LineEnd => {
                            pattern.line_terminators(flags) == pattern.line_terminators(node.flags)
                        }
                        _ => pattern.word_characters(flags) == pattern.word_characters(node.flags),
                    };
                Self::Assertion(*assertion, if is_same { flags } else { node.flags })
            }
            &Kind::Group(GroupKind::Look { behind, negated }, _) => Self::Look { behind, negated },
            Kind::Repeat(repeat)
                if repeat.min > 1 && pattern.engine().possessive_rounds_are_atomic =>
            {
                Self::PossessiveIterations
            }
            Kind::Backreference(reference) => {
                Self::Backreference(target(reference), pattern.flags_that_matter(node))
            }
            Kind::Recursion(reference) => Self::Recursion(reference.group),
            Kind::Conditional(conditional) => match &conditional.condition {
                Condition::GroupSet(reference) => Self::IfGroupSet(target(reference)),
                Condition::Look(_) => Self::IfLook,
                Condition::Other(text) => Self::IfOther(text.clone()),
            },
            Kind::Special(special) => Self::Special(
                *special,
                pattern.source(node.span).into(),
                pattern.flags_that_matter(node),
            ),
            _ => Self::Atomic,
        })
    }
}

pub(crate) fn is_opaque(node: &Node) -> bool {
    match &node.kind {
        Kind::Empty | Kind::Literal(_) | Kind::Class(_) | Kind::Set(_) | Kind::SetFlags(_) => false,
        Kind::Concat(_) | Kind::Alternation(_) => false,
        Kind::Repeat(repeat) => repeat.greed == Greed::Possessive,
        Kind::Group(kind, _) => matches!(kind, GroupKind::Atomic | GroupKind::Look { .. }),
        Kind::Assertion(_) | Kind::Backreference(_) | Kind::Recursion(_) => true,
        Kind::Conditional(_) | Kind::Special(_) => true,
    }
}

/// The text of each opaque part that is not inside another.
pub(crate) fn opaque_parts(pattern: &Pattern) -> Vec<String> {
    fn collect(pattern: &Pattern, node: &Node, parts: &mut Vec<String>) {
        if is_opaque(node) {
            parts.push(pattern.source(node.span).to_owned());
        } else {
            let is_leaf = |node: &Node| matches!(node.kind, Kind::Literal(_) | Kind::Class(_));
            let inner = node.children().filter(|child| !is_leaf(child));
            inner.for_each(|child| collect(pattern, child, parts));
        }
    }
    let mut parts = Vec::new();
    collect(pattern, &pattern.root, &mut parts);
    parts
}
