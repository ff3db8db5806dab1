//! What the analysis says of a pattern.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::overlap::Overlap;
use super::witness::Witness;
use crate::budget::Exhausted;
use crate::matching::ModelError;
use crate::syntax::Span;

/// How the time that a backtracking engine takes grows with the length of the text, at worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Growth {
    /// Proved for every text.
    Linear,
    /// Seen to be quadratic or worse on some texts, and proved not to be exponential.
    Polynomial,
    /// Seen to double with each pump.
    Exponential,
    /// Neither proved nor seen.
    Unknown,
}

impl Growth {
    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Polynomial => "polynomial",
            Self::Exponential => "exponential",
            Self::Unknown => "unknown",
        }
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Why the growth is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnknownReason {
    /// The budget ran out, or the pattern is too large.
    Budget,
    /// The pattern looks ambiguous, but no text was found that shows it.
    Unconfirmed,
    /// Some text is very slow, but was not seen to keep growing.
    Heavy,
    /// The pattern has a part whose meaning is not modelled, such as a backtracking verb.
    Unmodelled,
}

impl From<Exhausted> for UnknownReason {
    fn from(_: Exhausted) -> Self {
        Self::Budget
    }
}

impl From<ModelError> for UnknownReason {
    fn from(error: ModelError) -> Self {
        match error {
            ModelError::Exhausted => Self::Budget,
            ModelError::Unmodelled => Self::Unmodelled,
        }
    }
}

/// The worst case of a backtracking engine on one pattern.
///
/// If the growth is polynomial or exponential, `prefix`, then `pump` many times, then `suffix` is
/// a text that shows it. Otherwise all three are `None`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Backtracking {
    /// How time grows with the length of the text.
    pub growth: Growth,
    /// The start of a slow text.
    pub prefix: Option<String>,
    /// The part of a slow text to repeat.
    pub pump: Option<String>,
    /// The end of a slow text.
    pub suffix: Option<String>,
    /// The degree of polynomial growth, if it is known: 2 is quadratic.
    #[serde(skip)]
    pub(crate) degree: Option<u32>,
    /// The repeats that the pump goes round, in the order of the text. The loop that a search
    /// makes over starting positions has no span.
    #[serde(skip)]
    pub(crate) loops: Vec<Span>,
    /// The parts that both read the pump.
    #[serde(skip)]
    pub(crate) overlap: Option<Overlap>,
    /// The prefix, the pump and the suffix in the dialect's characters.
    #[serde(skip)]
    pub(crate) witness: Option<Box<Witness>>,
    /// Set exactly if the growth is unknown.
    #[serde(skip)]
    pub(crate) unknown_reason: Option<UnknownReason>,
}

impl Backtracking {
    pub(super) fn of(growth: Growth) -> Self {
        let (prefix, pump, suffix) = (None, None, None);
        let (degree, loops, overlap, witness, unknown_reason) = Default::default();
        Self { growth, prefix, pump, suffix, degree, loops, overlap, witness, unknown_reason }
    }

    pub(super) fn unknown(reason: UnknownReason) -> Self {
        Self { unknown_reason: Some(reason), ..Self::of(Growth::Unknown) }
    }

    /// Whether this is known to grow no faster than `original`.
    pub(crate) fn is_no_worse_than(&self, original: &Self) -> bool {
        match (self.growth, original.growth) {
            (Growth::Linear, _) | (_, Growth::Exponential) => true,
            (Growth::Polynomial, Growth::Polynomial) => {
                self.degree.is_some_and(|degree| degree <= original.degree.unwrap_or(2))
            }
            _ => false,
        }
    }
}
