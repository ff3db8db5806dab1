//! What a language tells the scanner: which files are its own, and which calls take a regex.

use std::ops::Range;

use encoding_rs::Encoding;

use super::code::Code;
use super::grammar::Grammar;
use super::literal::Literal;
use super::tree::{CodeNode, CodeTree};
use super::usage::Usage;
use crate::Dialect;
use crate::backtracking::Call;

pub(crate) trait Language: Sync {
    /// As the manual writes it.
    fn name(&self) -> &'static str;

    /// The dialect of its regexes.
    fn dialect(&self) -> Dialect;

    /// In lower case, without the dot.
    fn extensions(&self) -> &'static [&'static str];

    /// The word that marks the `#!` line of its scripts.
    fn interpreter(&self) -> Option<&'static str> {
        None
    }

    /// The encoding that a file names in its own text. An error is the cause, in words.
    fn declared_encoding(&self, _bytes: &[u8]) -> Result<Option<&'static Encoding>, String> {
        Ok(None)
    }

    /// A quick look for the words that any regex needs. A file without them is not parsed.
    fn may_have_regex(&self, text: &str, wrappers: &[String]) -> bool;

    /// `None` if the parser got lost.
    fn parse<'s>(&self, text: &'s str) -> Option<CodeTree<'s>>;

    fn grammar(&self) -> &'static dyn Grammar;

    /// The literals and calls that make a regex.
    fn regexes<'t>(&self, code: &Code<'t>) -> RegexCalls<'t>;

    /// What `member`, which is `regex.name`, does with the regex.
    fn member_usage<'t>(&self, _code: &Code<'t>, _member: CodeNode<'t>) -> Usage {
        Usage::ESCAPES
    }

    /// What a call does with `argument`, a regex, where the callee is not in this file.
    fn argument_usage<'t>(&self, _code: &Code<'t>, _argument: CodeNode<'t>) -> Usage {
        Usage::PASSED_ON
    }

    /// Every way in which its library can run a compiled regex.
    fn calls(&self) -> &'static [Call] {
        &[Call::Search, Call::SearchAll]
    }
}

/// A literal or a call that makes a regex.
pub(crate) struct RegexCall<'t> {
    pub(crate) range: Range<usize>,
    pub(crate) pattern: Literal,
    /// As the dialect's letters.
    pub(crate) flags: String,
    /// An option that changes what the pattern means, in a way that is not modelled.
    pub(crate) unsupported: Option<&'static str>,
    /// What the call itself does with the regex.
    pub(crate) usage: Usage,
    /// The expression whose value is the regex, if its uses are to be followed from there.
    pub(crate) compiled: Option<CodeNode<'t>>,
}

impl<'t> RegexCall<'t> {
    /// A call that gives a compiled regex.
    pub(crate) fn compiling(call: CodeNode<'t>, pattern: Literal, flags: String) -> Self {
        Self { compiled: Some(call), ..Self::using(call.range(), pattern, flags, Usage::NONE) }
    }

    /// A call of which `usage` is all that is done with the regex.
    pub(crate) fn using(
        range: Range<usize>,
        pattern: Literal,
        flags: String,
        usage: Usage,
    ) -> Self {
        Self { range, pattern, flags, unsupported: None, usage, compiled: None }
    }
}

/// The regexes of a file, and the uses that cannot be tied to any one of them.
#[derive(Default)]
pub(crate) struct RegexCalls<'t> {
    /// `None` for one whose pattern or flags are only known at run time.
    pub(crate) calls: Vec<Option<RegexCall<'t>>>,
    /// The text of some regex is read. It may be any that escapes.
    pub(crate) reads_escaped_text: bool,
    /// The text of a regex is read through one of its matches, so it may be any at all.
    pub(crate) reads_any_text: bool,
    /// The groups of the latest match are read, whichever regex made it.
    pub(crate) reads_last_match: bool,
}
