//! What a scan finds in one file.

use std::cmp::Reverse;
use std::ops::Range;

use super::literal::Literal;
use super::program::Variant;
use super::usage::Usage;
use crate::Dialect;

/// A regex in a file. One call has several if it can be given several patterns.
pub(crate) struct Site {
    pub(crate) literal: Literal,
    pub(crate) flags: String,
    /// Its flags are known only at run time.
    pub(crate) lacks_flags: bool,
    /// `None` in a list that does not say.
    pub(crate) dialect: Option<Dialect>,
    pub(crate) variant: Option<&'static Variant>,
    pub(crate) usage: Usage,
    /// The call that makes the regex, or the literal again.
    pub(crate) call: Range<usize>,
    /// An option that changes what the pattern means, in a way that is not modelled.
    pub(crate) unsupported: Option<&'static str>,
    /// It took evaluation to get its text, so a piece may be a part of other patterns too.
    pub(crate) is_composed: bool,
    /// It is never run, and is a piece of another site, which is judged in its place.
    pub(crate) is_only_a_piece: bool,
}

impl Site {
    /// For a pattern that is written out, in no call.
    pub(crate) fn new(
        literal: Literal,
        flags: String,
        dialect: Option<Dialect>,
        usage: Usage,
    ) -> Self {
        let call = literal.range.clone();
        Self {
            literal,
            flags,
            lacks_flags: false,
            dialect,
            variant: None,
            usage,
            call,
            unsupported: None,
            is_composed: false,
            is_only_a_piece: false,
        }
    }

    /// Whether some of it is known only at run time.
    pub(crate) fn is_partial(&self) -> bool {
        self.lacks_flags || self.literal.has_holes()
    }
}

/// A place where a pattern or its flags are known only at run time.
pub(crate) struct Unresolved {
    pub(crate) range: Range<usize>,
    pub(crate) reason: String,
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
    /// Both are in the order of the text.
    pub(crate) sites: Vec<Site>,
    pub(crate) unresolved: Vec<Unresolved>,
    pub(crate) comments: Vec<Range<usize>>,
    /// Each with its offset in the text.
    pub(crate) gaps: Vec<(usize, Gap)>,
    /// Where the file may not have been read as its author meant, in words.
    pub(crate) notes: Vec<String>,
}

impl FileScan {
    /// For a file of which nothing was read.
    pub(crate) fn unread(gap: Gap) -> Self {
        Self { gaps: vec![(0, gap)], ..Self::default() }
    }

    pub(super) fn sorted(mut self) -> Self {
        self.sites.sort_by_key(|site| (site.literal.range.start, Reverse(site.literal.range.end)));
        self.unresolved.sort_by_key(|place| place.range.start);
        self.comments.sort_by_key(|comment| comment.start);
        self
    }
}
