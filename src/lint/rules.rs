//! The rules, and how seriously each is taken.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(crate) enum Rule {
    ExponentialBacktracking,
    PolynomialBacktracking,
    MaxHeight,
    ReducibleHeight,
    NotAnalyzed,
    InvalidSuppression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Level {
    Off,
    #[serde(alias = "warn")]
    Warning,
    Error,
}

impl Rule {
    pub(crate) const ALL: [Self; 6] = [
        Self::ExponentialBacktracking,
        Self::PolynomialBacktracking,
        Self::MaxHeight,
        Self::ReducibleHeight,
        Self::NotAnalyzed,
        Self::InvalidSuppression,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::ExponentialBacktracking => "exponential-backtracking",
            Self::PolynomialBacktracking => "polynomial-backtracking",
            Self::MaxHeight => "max-height",
            Self::ReducibleHeight => "reducible-height",
            Self::NotAnalyzed => "not-analyzed",
            Self::InvalidSuppression => "invalid-suppression",
        }
    }

    pub(crate) fn default_level(self) -> Level {
        match self {
            Self::ExponentialBacktracking | Self::MaxHeight => Level::Error,
            Self::ReducibleHeight | Self::NotAnalyzed | Self::InvalidSuppression => Level::Warning,
            Self::PolynomialBacktracking => Level::Off,
        }
    }

    pub(crate) fn summary(self) -> &'static str {
        match self {
            Self::ExponentialBacktracking => "A short text can make the regex run for hours.",
            Self::PolynomialBacktracking => "The regex can take quadratic time, or worse.",
            Self::MaxHeight => "Stars nest deeper than the limit.",
            Self::ReducibleHeight => "The same texts can be matched with less nesting.",
            Self::NotAnalyzed => "A regex or a file could not be checked.",
            Self::InvalidSuppression => "A suppression comment cannot be read.",
        }
    }

    pub(crate) fn advice(self) -> &'static str {
        match self {
            Self::ExponentialBacktracking => {
                "Let each text go round the loop in only one way: keep its branches from \
                 overlapping, and put something that must match between the rounds."
            }
            Self::PolynomialBacktracking => {
                "Anchor the pattern, keep neighbouring loops from matching the same characters, \
                 or limit the length of the text."
            }
            Self::MaxHeight => {
                "Take the rewrite if there is one. Otherwise split the work between several \
                 regexes, or suppress the finding."
            }
            Self::ReducibleHeight => "Take the rewrite. `--fix` applies it where that is safe.",
            Self::NotAnalyzed => {
                "Correct the syntax, raise `--budget`, or check the regex by hand and suppress \
                 the finding."
            }
            Self::InvalidSuppression => {
                "Write `starheight: ignore[RULE, …]` or `starheight: ignore-file[RULE, …]`."
            }
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Rule {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::ALL.into_iter().find(|rule| rule.name() == name).ok_or_else(|| {
            format!("unknown rule `{name}`; the rules are {}", Self::ALL.map(Self::name).join(", "))
        })
    }
}

impl TryFrom<String> for Rule {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

impl Level {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

impl FromStr for Level {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "off" => Ok(Self::Off),
            "warning" | "warn" => Ok(Self::Warning),
            "error" => Ok(Self::Error),
            _ => Err(format!("unknown level `{name}`; the levels are error, warning and off")),
        }
    }
}
