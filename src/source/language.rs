//! What a language tells the scanner: which files are its own, and which calls take a regex.

use encoding_rs::Encoding;

use super::code::Code;
use super::grammar::Grammar;
use super::literal::QuotedText;
use super::parser::CodeParser;
use super::program::{Lower, Runtime, Sink, Variant};
use super::tree::{CodeNode, CodeTree};
use super::usage::Usage;
use crate::Dialect;
use crate::backtracking::Call;

pub(crate) trait Language: Sync {
    /// As the manual writes it.
    fn name(&self) -> &'static str;

    /// The dialect of its regexes.
    fn dialect(&self) -> Dialect {
        self.runtime().dialect
    }

    /// In lower case, without the dot.
    fn extensions(&self) -> &'static [&'static str];

    /// The word that marks the `#!` line of its scripts.
    fn interpreter(&self) -> Option<&'static str> {
        None
    }

    /// The ways to open and close a comment. One that runs to the end of the line has no closer.
    fn comments(&self) -> &'static [[&'static str; 2]] {
        &[["//", ""], ["/*", " */"]]
    }

    /// The encoding that a file names in its own text. An error is the cause, in words.
    fn declared_encoding(&self, _bytes: &[u8]) -> Result<Option<&'static Encoding>, String> {
        Ok(None)
    }

    /// A quick look for the words that any regex needs. A file without them is not parsed.
    fn may_have_regex(&self, text: &str, wrappers: &[String]) -> bool;

    /// The same for the words that it takes to use another file, which may have a wrapper.
    fn may_import(&self, _text: &str) -> bool {
        true
    }

    /// `None` if the parser got lost.
    fn parse<'s>(&self, text: &'s str, parser: &CodeParser) -> Option<CodeTree<'s>>;

    fn grammar(&self) -> &'static dyn Grammar;

    /// How a node becomes an expression for the evaluator.
    fn lower(&self) -> Lower;

    fn runtime(&self) -> &'static Runtime;

    /// The library that is often imported in place of its own.
    fn stand_in(&self) -> Option<&'static Variant> {
        None
    }

    /// What these flags add to the use of a regex.
    fn usage_of_flags(&self, _flags: &str) -> Usage {
        Usage::NONE
    }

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

/// A call that takes a pattern.
pub(crate) struct RegexCall<'t> {
    pub(crate) node: CodeNode<'t>,
    /// Its usage is what the call itself does with the regex.
    pub(crate) sink: Sink,
    /// The node's value is the regex, and its uses are to be followed from there.
    pub(crate) is_followed: bool,
}

impl<'t> RegexCall<'t> {
    pub(crate) fn new(node: CodeNode<'t>, sink: Sink) -> Self {
        Self { node, is_followed: sink.compiles, sink }
    }
}

pub(crate) struct RegexLiteral<'t> {
    pub(crate) node: CodeNode<'t>,
    pub(crate) pattern: QuotedText,
    pub(crate) flags: &'t str,
    /// Its text is taken where it stands, and nothing else is done with it.
    pub(crate) is_never_run: bool,
}

/// The regexes of a file, and the uses that cannot be tied to any one of them.
#[derive(Default)]
pub(crate) struct RegexCalls<'t> {
    pub(crate) literals: Vec<RegexLiteral<'t>>,
    /// In the order of the text.
    pub(crate) calls: Vec<RegexCall<'t>>,
    /// The text of some regex is read. It may be any that escapes.
    pub(crate) reads_escaped_text: bool,
    /// The text of a regex is read through one of its matches, so it may be any at all.
    pub(crate) reads_any_text: bool,
    /// The groups of the latest match are read, whichever regex made it.
    pub(crate) reads_last_match: bool,
}
