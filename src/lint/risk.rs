//! Every reason why a fix may not be safe: when it holds, and how it is told.

use super::query::PatternQuery;
use super::speed::RewriteSpeed;
use crate::analysis::analyze_parsed;
use crate::rewrite::release_differences;
use crate::syntax::{Pattern, parse};
use crate::{Dialect, Keeps};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Risk {
    ReleasesDisagree,
    TextIsRead,
    MayChangeSpan,
    MayChangeGroups,
    MayBeSlower,
    LosesComments,
    DialectIsGuessed,
    EncodingIsGuessed,
}

impl Risk {
    /// The first reason not to put `rewrite`, which is proved to keep `keeps`, for `original`.
    pub(super) fn of_rewrite(
        query: &PatternQuery,
        original: &Pattern,
        rewrite: &str,
        keeps: Keeps,
        speed: RewriteSpeed,
    ) -> Option<Self> {
        if !release_differences(original).is_empty() {
            Some(Self::ReleasesDisagree)
        } else if query.usage.reads_text {
            Some(Self::TextIsRead)
        } else if keeps < query.usage.observes {
            Some(if keeps == Keeps::Language { Self::MayChangeSpan } else { Self::MayChangeGroups })
        } else if !speed.is_no_worse {
            Some(Self::MayBeSlower)
        } else if original.loses_comments_in(rewrite) {
            Some(Self::LosesComments)
        } else if query.dialect.is_none() && !all_dialects_agree(query, original, rewrite) {
            Some(Self::DialectIsGuessed)
        } else {
            None
        }
    }

    /// The reason that lies in the file around `pattern`, whatever the rewrite.
    pub(super) fn of_file(pattern: &str, is_encoding_guessed: bool) -> Option<Self> {
        (is_encoding_guessed && !pattern.is_ascii()).then_some(Self::EncodingIsGuessed)
    }

    /// It follows "the fix is unsafe: ".
    pub(crate) fn cause(self) -> &'static str {
        match self {
            Self::ReleasesDisagree => {
                "releases of the engine read the pattern differently; `starheight analyze` says how"
            }
            Self::TextIsRead => "the code may read the pattern's text",
            Self::MayChangeSpan => "the span and the groups of a match may change",
            Self::MayChangeGroups => "the groups of a match may change",
            Self::MayBeSlower => "it may backtrack more",
            Self::LosesComments => "it drops comments from the pattern",
            Self::DialectIsGuessed => "dialects read the pattern differently; give --dialect",
            Self::EncodingIsGuessed => "the file is not UTF-8, and its encoding is a guess",
        }
    }
}

/// Whether each other dialect that accepts `original` rewrites it to `text` too.
fn all_dialects_agree(query: &PatternQuery, original: &Pattern, text: &str) -> bool {
    let others = Dialect::AUTO.into_iter().skip(1);
    let readings = others.filter(|&dialect| dialect != original.dialect);
    readings.filter_map(|dialect| parse(&original.text, Some(dialect), &query.flags).ok()).all(
        |pattern| {
            analyze_parsed(&pattern, &query.faithful_config()).rewrite.as_deref() == Some(text)
        },
    )
}
