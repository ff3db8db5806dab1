//! All that the rest of the crate may ask about a dialect.

use super::Flags;
use super::characters::Characters;
use super::engine::Engine;
use super::flags::FlagLetters;
use super::grammar::Grammar;
use super::releases::{Change, Construct, Hazard};
use super::spelling::Spelling;

/// One dialect, as data. Each has one value of this, in a file of its own.
pub(crate) struct Spec {
    /// The name on the command line and in JSON.
    pub(crate) name: &'static str,
    /// Other names that a corpus may have for it, in lower case.
    pub(crate) aliases: &'static [&'static str],
    pub(crate) parser: Parser,
    pub(crate) flags: FlagLetters,
    /// The syntax, from the flags given beside the pattern.
    pub(crate) grammar: fn(Flags) -> &'static Grammar,
    pub(crate) characters: Characters,
    pub(crate) spelling: Spelling,
    pub(crate) limits: Limits,
    pub(crate) engine: Engine,
    /// The change between releases that a construct rests on, under the flags in force there.
    pub(crate) change: fn(Construct, Flags) -> Option<&'static Change>,
    pub(crate) hazards: &'static [Hazard],
}

/// What turns the text into a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parser {
    /// The lexer that reads a [`Grammar`].
    Perl,
    RegexSyntax,
    Textbook,
}

/// The most that the engine accepts of each.
pub(crate) struct Limits {
    /// The numbers in `{n,m}`.
    pub(crate) count: u32,
    pub(crate) groups: u32,
    pub(crate) names: usize,
    /// The bytes of one name.
    pub(crate) name_length: usize,
    pub(crate) lookbehind_length: u32,
}

impl Limits {
    pub(super) const NONE: Self = Self {
        count: u32::MAX,
        groups: u32::MAX,
        names: usize::MAX,
        name_length: usize::MAX,
        lookbehind_length: u32::MAX,
    };
}
