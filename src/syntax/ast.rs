//! The tree that mirrors a pattern's text. One shape serves every dialect.

use std::ops::Range;
use std::sync::OnceLock;

use super::spell::Vocabulary;
use super::{CharSet, Class, Dialect, Flags};
use crate::dialect::Engine;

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
    /// Each `\Q…\E` run with its delimiters, in order.
    pub(super) quoted: Vec<Span>,
    pub(super) vocabulary: OnceLock<Vocabulary>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) span: Span,
    /// The flags in force where the node starts.
    pub(crate) flags: Flags,
    pub(crate) kind: Kind,
    /// The node stands for the one parsed at `span`, but something below it has changed.
    pub(crate) edited: bool,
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
    /// `DEFINE`, `R`, `VERSION` and the like, as written. PCRE2's script runs and non-atomic
    /// lookarounds are carried here too, as `*sr`, `*napla` and so on, with their body as `yes`.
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

impl Span {
    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl Pattern {
    pub(super) fn new(text: &str, dialect: Dialect, flags: Flags, root: Node) -> Self {
        Self {
            text: text.to_owned(),
            dialect,
            flags,
            root,
            group_count: 0,
            quoted: Vec::new(),
            vocabulary: OnceLock::new(),
        }
    }

    /// How the dialect's engine runs a pattern.
    pub(crate) fn engine(&self) -> &'static Engine {
        self.dialect.engine()
    }

    /// The text at `span`. Both halves of a surrogate pair typed as one character span all of it.
    pub(crate) fn source(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub(crate) fn written_height(&self) -> u32 {
        self.root.written_height()
    }

    /// Whether some comment of this pattern is missing from `other`.
    #[cfg(feature = "cli")]
    pub(crate) fn loses_comments_in(&self, other: &str) -> bool {
        let (mut gaps, mut end) = (Vec::new(), 0);
        self.root.walk(&mut |node| {
            if node.children().next().is_none() && !node.span.is_empty() {
                gaps.extend(self.text.get(end..node.span.start));
                end = node.span.end;
            }
        });
        gaps.push(&self.text[end..]);
        let lines = gaps.into_iter().flat_map(|gap| gap.split(['\n', ')']));
        lines
            .filter_map(|line| Some(&line[line.find('#')?..]))
            .any(|comment| !other.contains(comment))
    }
}

impl Node {
    /// A node that stands nowhere in the text.
    pub(crate) fn built(kind: Kind, flags: Flags) -> Self {
        Self::parsed(Span::default(), flags, kind)
    }

    pub(super) fn parsed(span: Span, flags: Flags, kind: Kind) -> Self {
        Self { span, flags, kind, edited: false }
    }

    /// One or more parsed nodes in sequence.
    pub(super) fn concat(nodes: Vec<Self>) -> Self {
        Self::join(nodes, Kind::Concat)
    }

    /// One or more parsed branches.
    pub(super) fn alternation(nodes: Vec<Self>) -> Self {
        Self::join(nodes, Kind::Alternation)
    }

    fn join(mut nodes: Vec<Self>, kind: fn(Vec<Self>) -> Kind) -> Self {
        if nodes.len() == 1 {
            return nodes.remove(0);
        }
        let span = Span { start: nodes[0].span.start, end: nodes[nodes.len() - 1].span.end };
        Self::parsed(span, nodes[0].flags, kind(nodes))
    }

    /// How deep unbounded repeats nest, lookarounds included.
    pub(crate) fn written_height(&self) -> u32 {
        match &self.kind {
            Kind::Literal(_) | Kind::Class(_) => 0,
            Kind::Repeat(repeat) => repeat.body.written_height() + u32::from(repeat.max.is_none()),
            Kind::Group(_, body) => body.written_height(),
            Kind::Concat(nodes) | Kind::Alternation(nodes) => {
                let inner = nodes.iter().filter(|node| !matches!(node.kind, Kind::Literal(_)));
                inner.map(Self::written_height).max().unwrap_or(0)
            }
            _ => self.children().map(Self::written_height).max().unwrap_or(0),
        }
    }

    /// The nodes directly below, in the order of the text.
    pub(crate) fn children(&self) -> impl Iterator<Item = &Self> {
        let (first, list, last): (_, &[Self], _) = match &self.kind {
            Kind::Concat(nodes) | Kind::Alternation(nodes) => (None, nodes, None),
            Kind::Repeat(repeat) => (Some(&repeat.body), &[], None),
            Kind::Group(_, body) => (Some(&**body), &[], None),
            Kind::Conditional(conditional) => {
                let Conditional { condition, yes, no } = &**conditional;
                let look = if let Condition::Look(look) = condition { Some(look) } else { None };
                (look, std::slice::from_ref(yes), no.as_ref())
            }
            _ => (None, &[], None),
        };
        first.into_iter().chain(list).chain(last)
    }

    pub(crate) fn children_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        let (first, list, last): (_, &mut [Self], _) = match &mut self.kind {
            Kind::Concat(nodes) | Kind::Alternation(nodes) => (None, nodes, None),
            Kind::Repeat(repeat) => (Some(&mut repeat.body), &mut [], None),
            Kind::Group(_, body) => (Some(&mut **body), &mut [], None),
            Kind::Conditional(conditional) => {
                let Conditional { condition, yes, no } = &mut **conditional;
                let look = if let Condition::Look(look) = condition { Some(look) } else { None };
                (look, std::slice::from_mut(yes), no.as_mut())
            }
            _ => (None, &mut [], None),
        };
        first.into_iter().chain(list).chain(last)
    }

    /// Visits this node and all below it, in the order of the text.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.children().for_each(|child| child.walk(visit));
    }
}
