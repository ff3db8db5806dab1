//! What a leaf of a pattern can mean, in words that all dialects share.

use std::sync::{LazyLock, PoisonError, RwLock};

use regex_syntax::ast::ClassAsciiKind;
use rustc_hash::FxHashSet;

/// A test of the position, with the dialect and flags already applied where the variants differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Assertion {
    TextStart,
    TextEnd,
    /// The end, or before a final line end.
    TextEndOrFinalNewline,
    LineStart,
    LineEnd,
    /// `\G`.
    SearchStart,
    WordBoundary,
    NotWordBoundary,
    WordStart,
    WordEnd,
    WordStartHalf,
    WordEndHalf,
}

/// An opaque part with no body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Special {
    /// `\K`.
    ResetStart,
    /// `\R`.
    LineBreak,
    /// `\X`, `\C` or a property of strings: consumes text in a way that is not modelled.
    Sequence,
    /// A backtracking verb or a callout: its effect depends on the order in which paths are tried.
    Control,
}

/// A class that has a name. Its members depend on the dialect and the flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Named {
    Digit,
    Word,
    Space,
    HorizontalSpace,
    VerticalSpace,
    Posix(&'static str),
    /// `\p{…}`, by a key that only its own dialect reads.
    Property(&'static str),
}

const POSIX: [&str; 14] = [
    "alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower", "print", "punct",
    "space", "upper", "word", "xdigit",
];

impl Named {
    pub(crate) fn posix(name: &str) -> Option<Self> {
        POSIX.into_iter().find(|&known| known == name).map(Self::Posix)
    }

    pub(crate) fn of_ascii_kind(kind: &ClassAsciiKind) -> Option<Self> {
        let is_it = |name: &&str| ClassAsciiKind::from_name(name).as_ref() == Some(kind);
        POSIX.into_iter().find(is_it).map(Self::Posix)
    }
}

/// What a name in `\p{…}` stands for.
#[derive(Clone, Copy)]
pub(crate) enum Property {
    Class(Named),
    /// The engine knows it, but there is no table for it here.
    Unmodelled {
        has_strings: bool,
    },
}

/// The keys of the properties of one dialect that have been seen to exist.
///
/// A key lives for the rest of the run, so names must be normalised until there are only so many.
pub(super) struct PropertyKeys(LazyLock<RwLock<FxHashSet<&'static str>>>);

impl PropertyKeys {
    pub(super) const fn new() -> Self {
        Self(LazyLock::new(RwLock::default))
    }

    /// The property with this key. `exists` is asked only about a key that is new.
    pub(super) fn get(&self, key: &str, exists: impl FnOnce(&str) -> bool) -> Option<Property> {
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).get(key).copied();
        let add = || {
            let key: &'static str = key.to_owned().leak();
            self.0.write().unwrap_or_else(PoisonError::into_inner).insert(key);
            key
        };
        let key = known.or_else(|| exists(key).then(add))?;
        Some(Property::Class(Named::Property(key)))
    }
}
