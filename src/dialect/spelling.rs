//! How a dialect writes what the printer builds, where its grammar allows several ways.

use super::Flags;
use super::atoms::Assertion;

pub(crate) struct Spelling {
    /// What opens a named group, up to the name.
    pub(crate) named_group: &'static str,
    /// What stands before and after the name in a backreference.
    pub(crate) named_reference: Option<(&'static str, &'static str)>,
    /// The highest group that `\1`, `\2` and so on can name.
    pub(crate) highest_plain_reference: u32,
    /// A character beyond ASCII by its number, in a form that no following text can extend.
    pub(crate) code: fn(u32, Flags) -> String,
    /// The assertions that neither `^` nor `$` may be able to say, apart from `\b` and `\B`.
    pub(crate) assertions: &'static [(Assertion, &'static str)],
    /// An atom that matches nothing.
    pub(crate) nothing: &'static str,
    pub(crate) delimiters: Delimiters,
}

impl Spelling {
    pub(super) const BASE: Self = Self {
        named_group: "(?P<",
        named_reference: None,
        highest_plain_reference: 0,
        code: |code, _| braced_code(code),
        assertions: &[
            (Assertion::TextStart, r"\A"),
            (Assertion::TextEnd, r"\z"),
            (Assertion::LineStart, "(?m:^)"),
            (Assertion::LineEnd, "(?m:$)"),
        ],
        nothing: r"[^\s\S]",
        delimiters: Delimiters::None,
    };
}

/// What a pattern stands between in its own language. Where a slash can, a new one is escaped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Delimiters {
    /// It is a plain string.
    None,
    Slashes,
    /// Any punctuation, or a pair of brackets.
    Any,
}

pub(super) fn braced_code(code: u32) -> String {
    if code <= 0xFF { format!(r"\x{code:02X}") } else { format!(r"\x{{{code:X}}}") }
}
