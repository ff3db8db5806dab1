//! The tree that mirrors a pattern's text. One shape serves every dialect.

use super::{CharSet, Dialect, Flags};

/// Bytes `start..end` of the pattern. A node that was built and not parsed has an empty span.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

/// A parsed pattern.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub(crate) text: String,
    pub(crate) dialect: Dialect,
    /// The flags given beside the pattern.
    pub(crate) flags: Flags,
    pub(crate) root: Node,
    pub(crate) group_count: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) span: Span,
    /// The flags in force where the node starts.
    pub(crate) flags: Flags,
    pub(crate) kind: Kind,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Empty,
    /// One character of the dialect, before case folding.
    Literal(u32),
    /// A dot, a class escape or a bracketed class, as written.
    Class(Box<Class>),
    /// Exactly these characters, whatever the flags. The printer chooses a spelling.
    Set(CharSet),
    /// Two or more nodes in sequence.
    Concat(Vec<Node>),
    /// Two or more branches, in the order they are tried.
    Alternation(Vec<Node>),
    Repeat(Box<Repeat>),
    Group(GroupKind, Box<Node>),
    /// `(?i)` and other items that match the empty string and change the flags to these.
    SetFlags(Flags),
    Assertion(Assertion),
    Backreference(Reference),
    /// A call of a group as a subroutine; group 0 is the whole pattern.
    Recursion(Reference),
    Conditional(Box<Conditional>),
    Special(Special),
}

/// A class as written. Its members are worked out on demand, as most patterns never need them.
#[derive(Clone, Debug)]
pub(crate) struct Class {}

#[derive(Clone, Debug)]
pub(crate) struct Repeat {
    pub(crate) body: Node,
    pub(crate) min: u32,
    /// `None` if unbounded.
    pub(crate) max: Option<u32>,
    /// How the repeat behaves, with [`Flags::SWAP_GREED`] already applied.
    pub(crate) greed: Greed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum GroupKind {
    /// `(?:…)`, with or without scoped flags. The body carries the flags that result.
    Plain,
    Capture {
        index: u32,
        name: Option<Box<str>>,
    },
    /// `(?|…)`: each branch numbers its groups from the same start.
    BranchReset,
    Atomic,
    Look {
        behind: bool,
        negated: bool,
    },
}

/// A test of the position, with the dialect and flags already applied where the variants differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Assertion {
    TextStart,
    TextEnd,
    /// The end, or before a final line feed.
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

/// The group that something points at. Names and relative numbers are resolved to `group`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reference {
    pub(crate) group: u32,
    /// Set if the reference was written by name; then it is printed by name.
    pub(crate) name: Option<Box<str>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Conditional {
    pub(crate) condition: Condition,
    pub(crate) yes: Node,
    pub(crate) no: Option<Node>,
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    GroupSet(Reference),
    /// A lookaround group.
    Look(Node),
    /// `DEFINE`, `R`, `VERSION` and the like, as written.
    Other(Box<str>),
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
