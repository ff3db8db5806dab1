//! Classes as written, in one shape for every dialect.

use regex_syntax::ast::ClassAsciiKind;

use super::property::Property;
use super::{Flags, Kind, Node, Span};

/// A class as written. Its members are worked out on demand, as most patterns never need them.
#[derive(Clone, Debug)]
pub(crate) struct Class {
    /// Kept apart from the node's span, so that a class is always printed as it was typed.
    pub(super) written: Span,
    pub(super) item: Item,
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    Dot,
    /// PCRE2's `\N`.
    NotNewline,
    Character(u32),
    Range(u32, u32),
    Named {
        name: Named,
        negated: bool,
        written: Span,
    },
    Bracket {
        negated: bool,
        items: Vec<Item>,
    },
    /// Two or more operands, combined from the left.
    Operation(Operator, Vec<Item>),
    /// JavaScript's `\q{…}`.
    Strings(Vec<Vec<u32>>),
    /// Something the engine knows and no table here does. It makes its whole class opaque.
    Unmodelled {
        strings: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Intersection,
    Difference,
    SymmetricDifference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Named {
    Digit,
    Word,
    Space,
    HorizontalSpace,
    VerticalSpace,
    Posix(&'static str),
    Property(Property),
}

const POSIX: [&str; 14] = [
    "alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower", "print", "punct",
    "space", "upper", "word", "xdigit",
];

impl Named {
    pub(super) fn posix(name: &str) -> Option<Self> {
        POSIX.into_iter().find(|&known| known == name).map(Self::Posix)
    }

    pub(super) fn of_ascii_kind(kind: &ClassAsciiKind) -> Option<Self> {
        let is_it = |name: &&str| ClassAsciiKind::from_name(name).as_ref() == Some(kind);
        POSIX.into_iter().find(is_it).map(Self::Posix)
    }
}

impl Item {
    pub(super) fn into_node(self, span: Span, flags: Flags) -> Node {
        Node::parsed(span, flags, Kind::Class(Box::new(Class { written: span, item: self })))
    }

    /// Whether `test` holds of this item or of one inside it.
    pub(super) fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Bracket { items, .. } | Self::Operation(_, items) => {
                    items.iter().any(|item| item.any(test))
                }
                _ => false,
            }
    }

    /// ECMAScript's MayContainStrings.
    pub(super) fn may_hold_strings(&self) -> bool {
        match self {
            Self::Strings(strings) => strings.iter().any(|string| string.len() != 1),
            Self::Unmodelled { strings } => *strings,
            Self::Bracket { negated, items } => {
                !negated && items.iter().any(Self::may_hold_strings)
            }
            Self::Operation(Operator::Intersection, items) => {
                items.iter().all(Self::may_hold_strings)
            }
            Self::Operation(_, items) => items[0].may_hold_strings(),
            _ => false,
        }
    }
}
