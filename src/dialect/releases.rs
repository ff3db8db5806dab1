//! What the releases of one engine disagree on.
//!
//! A pattern is read as the newest release reads it. The lexer reports each [`Construct`] that it
//! meets, and the dialect answers with the [`Change`] that it rests on, if any. A rewrite may rest
//! on no change that its original does not, so it runs wherever the original did.

use super::atoms::{Assertion, Named};

/// Something in a pattern that some engine has not always read alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Construct<'a> {
    Class(Named),
    Assertion(Assertion),
    /// The name in `\p{…}`, as written.
    PropertyName(&'a str),
    /// The letter after a backslash, for an assertion or for the letter itself.
    Escape(char),
    /// An inline flag's letters, or the name in `(*…)`.
    Setting(&'a str),
    /// `(?i:…)`.
    ScopedFlags,
    /// `(?<name>…)`.
    AngleName,
    /// A group's name has this many bytes.
    NameLength(usize),
    SharedName,
    /// A character above U+FFFF in a class.
    WideMember(char),
    /// `{,n}`.
    CountWithoutMinimum,
    /// `{1, 2}`.
    SpacedCount,
    /// `\x{ 41 }`.
    SpacedEscape,
    VariableLookbehind,
    /// A possessive repeat with a group that captures in it.
    PossessiveGroup,
    /// `(?[…])`.
    ExtendedClass,
    /// `(?1(2,3))`.
    CallReturningGroups,
    /// `&&` or `--` in a class.
    SetOperation,
    /// The complement of this class, such as `\W`, in one class with a property or a POSIX class.
    ComplementBesideProperty(Named),
}

/// One difference between the oldest supported release and the newest.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Change {
    /// The first release that reads the construct as it is read here.
    pub(crate) since: &'static str,
    /// The construct, in a few words.
    pub(crate) subject: &'static str,
    /// What older releases make of it; `None` if they refuse it.
    pub(crate) formerly: Option<&'static str>,
    /// The releases differ on the empty text alone.
    pub(crate) needs_empty_text: bool,
}

impl Change {
    pub(super) const fn new_syntax(since: &'static str, subject: &'static str) -> Self {
        Self { since, subject, formerly: None, needs_empty_text: false }
    }

    pub(super) const fn new_meaning(
        since: &'static str,
        subject: &'static str,
        formerly: &'static str,
    ) -> Self {
        Self { formerly: Some(formerly), ..Self::new_syntax(since, subject) }
    }

    /// A sentence for users, if releases accept the construct and disagree on its meaning.
    pub(crate) fn disagreement(&self) -> Option<String> {
        let Self { since, subject, formerly, .. } = self;
        Some(format!("{subject} is read as in {since} and later; before that, {}", (*formerly)?))
    }
}

/// A limit or a fault of an engine that a right rewrite can run into. A fault that newer
/// releases have mended comes with that change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hazard {
    /// The `regex` crate's limit on the size of its automaton.
    AutomatonSize,
    /// PCRE2's limit on the size of its compiled code.
    CodeSize,
    /// `E` and `[Ee]` are taken for one when the shared start of two branches is factored out.
    MixedCaseBranches(&'static Change),
    /// Under `v`, a negated class is misread where V8 unrolls a repeat.
    RepeatedNegation(&'static Change),
    /// A loop such as `(?:[^a][^])*` may step past the end of the text.
    LoopOverPairs,
}
