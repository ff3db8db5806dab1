//! Finding the regexes of one file.

use std::ops::Range;

use super::code::Code;
use super::flow::UseFinder;
use super::language::{Language, RegexCall};
use super::literal::Literal;
use super::usage::{Facts, Usage};
use crate::Dialect;

/// A regex in a file.
pub(crate) struct Site {
    pub(crate) literal: Literal,
    pub(crate) flags: String,
    /// `None` in a list that does not say.
    pub(crate) dialect: Option<Dialect>,
    pub(crate) usage: Usage,
    /// The call that makes the regex, or the literal again.
    pub(crate) call: Range<usize>,
    /// An option that changes what the pattern means, in a way that is not modelled.
    pub(crate) unsupported: Option<&'static str>,
}

/// Why some of a file was not read.
#[derive(Clone, Debug)]
pub(crate) enum Gap {
    Syntax,
    /// The parser gave up.
    NotCode,
    UnknownKind,
    /// The cause, in words.
    Unreadable(String),
}

#[derive(Default)]
pub(crate) struct FileScan {
    /// In the order of the text.
    pub(crate) sites: Vec<Site>,
    /// How many patterns, or their flags, are only known at run time.
    pub(crate) skipped: usize,
    pub(crate) comments: Vec<Range<usize>>,
    /// Each with its offset in the text.
    pub(crate) gaps: Vec<(usize, Gap)>,
}

impl FileScan {
    /// For a file of which nothing was read.
    pub(crate) fn unread(gap: Gap) -> Self {
        Self { gaps: vec![(0, gap)], ..Self::default() }
    }
}

/// `wrappers` are the project's own functions that take what the library's `compile` takes.
pub(crate) fn scan(text: &str, language: &dyn Language, wrappers: &[String]) -> FileScan {
    if !language.may_have_regex(text, wrappers) {
        return FileScan::default();
    }
    let Some(tree) = language.parse(text) else { return FileScan::unread(Gap::NotCode) };
    let (sites, skipped) = sites(&Code::new(&tree, language.grammar(), wrappers), language);
    let gaps = Vec::from_iter(tree.error.map(|at| (at, Gap::Syntax)));
    FileScan { sites, skipped, comments: tree.comments, gaps }
}

/// The regexes that can be read, and how many others there are.
fn sites<'t>(code: &Code<'t>, language: &dyn Language) -> (Vec<Site>, usize) {
    let found = language.regexes(code);
    let count = found.calls.len();
    let mut uses = UseFinder::new(code, language);
    let site = |call: RegexCall<'t>| {
        let mut usage = call.usage.and(call.compiled.map_or(Usage::NONE, |it| uses.usage(it)));
        if found.reads_any_text || (found.reads_escaped_text && usage.has(Facts::ESCAPES)) {
            usage = usage.with(Facts::READS_TEXT);
        }
        if found.reads_last_match {
            usage = usage.and(Usage::ALL_GROUPS);
        }
        let RegexCall { range, pattern, flags, unsupported, .. } = call;
        let dialect = Some(language.dialect());
        Site { literal: pattern, flags, dialect, usage, call: range, unsupported }
    };
    let mut sites: Vec<_> = found.calls.into_iter().flatten().map(site).collect();
    sites.sort_by_key(|site| site.literal.range.start);
    let skipped = count - sites.len();
    (sites, skipped)
}
