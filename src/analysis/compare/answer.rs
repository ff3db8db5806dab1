//! What a comparison asks, and what it finds.

use serde::Serialize;

use crate::budget::Exhausted;
use crate::matching::ModelError;
use crate::matching::marked::Venn;
use crate::rewrite::Keeps;

/// What two patterns must have in common to count as equal.
///
/// By default, either must be able to match the same spans as the other, in any text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equivalence {
    /// Only what is matched from end to end counts, so `^a$` equals `a`.
    pub whole: bool,
    /// Above [`Keeps::Language`], a search must also return the same match, or the same groups.
    pub keep: Keeps,
}

impl Default for Equivalence {
    fn default() -> Self {
        Self { whole: false, keep: Keeps::Language }
    }
}

/// How what one pattern can match lies to what another can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Relation {
    /// They can match the same.
    Equal,
    /// The second can match all that the first can, and more.
    Subset,
    /// The first can match all that the second can, and more.
    Superset,
    /// They have matches in common, and each has some of its own.
    Overlap,
    /// Each has matches, and none in common.
    Disjoint,
}

impl Relation {
    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Equal => "equal",
            Self::Subset => "subset",
            Self::Superset => "superset",
            Self::Overlap => "overlap",
            Self::Disjoint => "disjoint",
        }
    }

    /// `None` if a part that was not found may still be there.
    pub(super) fn of(venn: &Venn) -> Option<Self> {
        Some(match (venn.only.each_ref().map(Option::is_some), venn.both.is_some()) {
            ([true, true], true) => Self::Overlap,
            _ if !venn.is_settled => return None,
            ([true, true], false) => Self::Disjoint,
            ([true, false], _) => Self::Superset,
            ([false, true], _) => Self::Subset,
            ([false, false], _) => Self::Equal,
        })
    }
}

/// How two patterns compare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// They are proved equal.
    Equal,
    /// They differ on the text `before` + `witness` + `after`.
    #[non_exhaustive]
    Different {
        /// A span that just one pattern can match there, or that just one pattern's search returns
        /// with its groups. If one pattern alone matches some string in full, it is a shortest such.
        witness: String,
        /// Whether the first pattern is the one that matches it.
        matched_by_first: bool,
        /// Whether either pattern has an anchor, a lookaround or another opaque part.
        has_opaque: bool,
        /// The text before the witness.
        before: String,
        /// The text after the witness.
        after: String,
        /// How the spans that they can match lie to each other, if that is known.
        relation: Option<Relation>,
        /// What the text shows to differ. Above [`Keeps::Language`] that is the result of a search,
        /// from the start of the text or else from the end of `before`.
        differs_in: Keeps,
    },
    /// There is neither a proof nor a text that tells them apart.
    Unknown,
}

/// Why a comparison has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    Budget,
    /// The flags differ on what a character is.
    Units,
    /// Some part has no automaton.
    Unmodelled,
    /// The engine's match order, or its groups, are not modelled for these patterns.
    Order,
}

impl From<ModelError> for Doubt {
    fn from(error: ModelError) -> Self {
        match error {
            ModelError::Exhausted => Self::Budget,
            ModelError::Unmodelled => Self::Unmodelled,
        }
    }
}

impl From<Exhausted> for Doubt {
    fn from(_: Exhausted) -> Self {
        Self::Budget
    }
}

/// A text on which two patterns differ. See [`Comparison::Different`].
pub(crate) struct Difference {
    pub(crate) before: String,
    pub(crate) witness: String,
    pub(crate) after: String,
    /// The pattern that matches the witness: 0 or 1.
    pub(crate) side: usize,
    pub(crate) relation: Option<Relation>,
    pub(crate) differs_in: Keeps,
    /// Set if the text shows two results of a search.
    pub(crate) searches: Option<Searches>,
}

#[derive(Serialize)]
pub(crate) struct Searches {
    /// Where they start, in the dialect's characters.
    pub(crate) from: usize,
    pub(crate) first: Option<Vec<Option<FoundGroup>>>,
    pub(crate) second: Option<Vec<Option<FoundGroup>>>,
}

/// The whole match, or a group that is set.
#[derive(PartialEq, Serialize)]
pub(crate) struct FoundGroup {
    pub(crate) name: Option<String>,
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) text: String,
}
