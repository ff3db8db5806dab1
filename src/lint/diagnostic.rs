//! What a rule says of one finding, in a form that every output format can show.

use super::offer::Offer;
use crate::Backtracking;
use crate::syntax::Span;

/// The most places that one finding underlines.
pub(crate) const MOST_UNDERLINES: usize = 6;

pub(crate) struct Diagnostic {
    pub(crate) message: Vec<Phrase>,
    /// What to do about it, if there is no rewrite to offer.
    pub(crate) help: Vec<Phrase>,
    pub(crate) underline: Underline,
    /// The text that shows the regex to be slow.
    pub(crate) backtracking: Option<Backtracking>,
    /// The rewrites that would settle it, the best first. The checker makes the fix of one.
    pub(super) offers: Vec<Offer>,
}

/// A part of a message. What comes from a file can be of any length, and the output shortens it.
pub(crate) enum Phrase {
    Words(String),
    /// A text to match, shown in quotes.
    Sample(String),
    /// A part of the pattern, shown in backticks.
    Part(String),
    /// The cause of an error, which may quote the file.
    Cause(String),
}

pub(crate) enum Underline {
    Nothing,
    /// The whole range of the finding.
    Whole,
    /// These parts of the pattern, with a label on the last.
    Spans(Vec<Span>, Option<&'static str>),
}

impl Diagnostic {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self::of_phrases(vec![Phrase::Words(message.into())])
    }

    pub(super) fn of_phrases(message: Vec<Phrase>) -> Self {
        Self {
            message,
            help: Vec::new(),
            underline: Underline::Whole,
            backtracking: None,
            offers: Vec::new(),
        }
    }
}
