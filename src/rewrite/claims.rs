//! What a report says of a rewrite.

use serde::{Deserialize, Serialize};

use crate::height::LowerBound;

/// What a rewrite is proved to keep, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Keeps {
    /// Whether a text matches.
    Language,
    /// Also the span that a search returns.
    Matches,
    /// Also every group's number, name and value.
    Captures,
}

impl Keeps {
    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Language => "language",
            Self::Matches => "matches",
            Self::Captures => "captures",
        }
    }
}

/// The argument behind an upper bound. Where pieces needed different ones, it is the last here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum UpperBy {
    /// The pattern as written.
    Written,
    /// The language is finite.
    Finite,
    /// Identities such as `(x*y*)*` = `(x|y)*`.
    Identities,
    /// Eliminating the states of an automaton along its elimination forest.
    Eggan,
    /// The same, for the minimal automaton of the reversed language.
    Reversal,
    /// The same, for a part of the universal automaton.
    Universal,
    /// Any of these, after dropping, folding or moving an anchor, a lookaround or an atomic part.
    Assertions,
}

impl UpperBy {
    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Written => "written",
            Self::Finite => "finite",
            Self::Identities => "identities",
            Self::Eggan => "eggan",
            Self::Reversal => "reversal",
            Self::Universal => "universal",
            Self::Assertions => "assertions",
        }
    }
}

pub(crate) struct Bounds {
    pub(crate) lower: LowerBound,
    pub(crate) upper: UpperBound,
}

pub(crate) struct UpperBound {
    pub(crate) height: u32,
    pub(crate) by: UpperBy,
    pub(crate) rewrite: Option<(String, Keeps)>,
    /// A rewrite of this height exists, but it is too long to write, or unfit for its engine.
    pub(crate) omitted: bool,
}

impl UpperBound {
    pub(crate) fn written(height: u32) -> Self {
        Self { height, by: UpperBy::Written, rewrite: None, omitted: false }
    }
}
