//! What is asked about one pattern.

use std::time::Duration;

use crate::backtracking::{self, Call};
use crate::source::{Usage, Variant};
use crate::syntax::Pattern;
use crate::{Backtracking, Config, Dialect};

/// All that a verdict depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct PatternQuery {
    pub(super) text: String,
    pub(super) dialect: Option<Dialect>,
    pub(super) flags: String,
    pub(super) variant: Option<&'static Variant>,
    pub(super) usage: Usage,
    pub(super) budget: Option<u64>,
    pub(super) timeout: Option<Duration>,
    pub(super) allows_lookbehind: bool,
    pub(super) needs: Needs,
}

/// What the rules want to know. Each of these costs time, so nothing else is worked out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Needs {
    pub(super) growth: GrowthNeed,
    /// Heights and rewrites, if the written height is above this.
    pub(super) rewrites_above: Option<u32>,
    /// Above this written height, a lower rewrite is wanted whatever it costs.
    pub(super) height_limit: Option<u32>,
    /// The loops that save a frame for each character.
    pub(super) stack: bool,
    /// Repairs of what `growth` and `stack` find.
    pub(super) repairs: bool,
    /// Whether any lower height will do. Bounds that leave this open are then no answer.
    pub(super) is_height_least: bool,
}

/// Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum GrowthNeed {
    Nothing,
    IsExponential,
    Degree,
}

impl Needs {
    pub(super) const NOTHING: Self = Self {
        growth: GrowthNeed::Nothing,
        rewrites_above: None,
        height_limit: None,
        stack: false,
        repairs: false,
        is_height_least: false,
    };

    /// Enough for both.
    pub(super) fn and(self, other: Self) -> Self {
        let lower = |one: Option<u32>, other| one.into_iter().chain(other).min();
        Self {
            growth: self.growth.max(other.growth),
            rewrites_above: lower(self.rewrites_above, other.rewrites_above),
            height_limit: lower(self.height_limit, other.height_limit),
            stack: self.stack || other.stack,
            repairs: self.repairs || other.repairs,
            is_height_least: self.is_height_least || other.is_height_least,
        }
    }
}

impl PatternQuery {
    pub(super) fn config(&self) -> Config {
        let (budget, timeout) = (self.budget, self.timeout);
        Config { flags: self.flags.clone(), budget, timeout, ..Config::default() }
    }

    /// For a rewrite that keeps all that the code can observe.
    pub(super) fn faithful_config(&self) -> Config {
        Config { keep: self.usage.observes, needs_text: true, ..self.config() }
    }

    /// A list that names no dialect may be meant for any engine.
    pub(super) fn backtracks(&self) -> bool {
        self.dialect.is_none_or(|dialect| dialect.engine().backtracks)
    }

    pub(super) fn growth(&self, pattern: &Pattern, call: Call) -> Backtracking {
        backtracking::backtracking(pattern, call, &self.config().start(backtracking::DEFAULT_STEPS))
    }

    pub(super) fn exponential(&self, pattern: &Pattern, call: Call) -> Option<Backtracking> {
        backtracking::exponential(pattern, call, &self.config().start(backtracking::DEFAULT_STEPS))
    }
}
