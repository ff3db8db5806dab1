//! The rules. Each has a file, with its name, level, docs, check, wording and choice of fix.

mod evidence;
mod exponential_backtracking;
mod invalid_suppression;
mod manual;
mod max_height;
mod not_analyzed;
mod polynomial_backtracking;
mod reducible_height;
mod stack_overflow;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use super::rule::{Rule, RuleInfo};

/// Findings at one place come in this order. SARIF numbers the rules by it, so add to the end.
const ALL: &[&dyn Rule] = &[
    &exponential_backtracking::ExponentialBacktracking,
    &polynomial_backtracking::PolynomialBacktracking,
    &max_height::MaxHeight,
    &reducible_height::ReducibleHeight,
    &not_analyzed::NotAnalyzed,
    &invalid_suppression::InvalidSuppression,
    &stack_overflow::StackOverflow,
];

/// One of the rules. It is read and written as its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct RuleId(usize);

impl RuleId {
    pub(super) const COUNT: usize = ALL.len();

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self)
    }

    /// In the order of the manual: errors, warnings, then those that are off.
    pub(crate) fn by_default_level() -> Vec<Self> {
        let mut rules: Vec<_> = Self::all().collect();
        rules.sort_by_key(|rule| Reverse(rule.info().default_level));
        rules
    }

    /// Its place in [`Self::all`].
    pub(crate) fn index(self) -> usize {
        self.0
    }

    pub(super) fn rule(self) -> &'static dyn Rule {
        ALL[self.0]
    }

    pub(crate) fn info(self) -> &'static RuleInfo {
        self.rule().info()
    }

    pub(crate) fn name(self) -> &'static str {
        self.info().name
    }
}

impl fmt::Display for RuleId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for RuleId {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::all().find(|rule| rule.name().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            let names: Vec<_> = Self::all().map(Self::name).collect();
            format!("unknown rule `{name}`; the rules are {}", names.join(", "))
        })
    }
}

impl TryFrom<String> for RuleId {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}
