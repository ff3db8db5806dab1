//! How a pattern is read, and how much work it gets.

use std::time::{Duration, Instant};

use crate::budget::Budget;
use crate::rewrite::Keeps;
use crate::syntax::Dialect;

/// Some tens of milliseconds.
pub(super) const DEFAULT_STEPS: u64 = 30_000_000;

/// The settings of an analysis.
///
/// ```
/// let mut config = starheight::Config::default();
/// config.dialect = Some(starheight::Dialect::Python);
/// config.flags = "is".to_owned();
/// config.keep = starheight::Keeps::Matches;
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// `None`, the default, takes the first of Rust, PCRE2, JavaScript and Python that accepts
    /// the pattern.
    pub dialect: Option<Dialect>,
    /// The letters given beside the pattern, such as `"iu"`.
    pub flags: String,
    /// The most steps to take, each a few nanoseconds of work. One budget gives one result on any
    /// machine. 0 builds no automata, and `None` is the default budget.
    pub budget: Option<u64>,
    /// The most time to take, in place of the default budget. This is the one setting that makes
    /// a result depend on the machine.
    pub timeout: Option<Duration>,
    /// Only rewrites that are proved to keep this much count. The default is the language.
    pub keep: Keeps,
    /// Builds the minimal automaton for the report even where the heights do not need it, and that
    /// of the plain language.
    pub automata: bool,
    /// Also works out how long a backtracking engine can take.
    pub backtracking: bool,
    /// Only rewrites that are short enough to write count.
    pub(crate) needs_text: bool,
    /// Keeping more than `keep` is not worth a longer rewrite.
    pub(crate) prefers_short: bool,
    /// Finds the loops behind the lower bound.
    pub(crate) explains: bool,
    pub(crate) goal: RewriteGoal,
    /// A repair may bring in a lookbehind.
    pub(crate) allows_lookbehind: bool,
}

/// What a [`rewrite`](super::rewrite()) is for.
///
/// ```
/// use starheight::{Config, Keeps, RewriteGoal, rewrite};
///
/// // One star is the least, but the two branches overlap, and that is slow.
/// let for_goal = |goal| rewrite(r"^(?:\w|\d)+$", goal, Keeps::Captures, &Config::default());
/// assert_eq!(for_goal(RewriteGoal::Height)?, None);
/// assert_eq!(for_goal(RewriteGoal::Speed)?.unwrap().pattern, r"^\w+$");
/// # Ok::<(), starheight::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum RewriteGoal {
    /// The lowest pattern
    Height,
    /// The one with the least growth, and then the least stack, at any height
    Speed,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            dialect: None,
            flags: String::new(),
            budget: None,
            timeout: None,
            keep: Keeps::Language,
            automata: false,
            backtracking: false,
            needs_text: false,
            prefers_short: false,
            explains: false,
            goal: RewriteGoal::Height,
            allows_lookbehind: true,
        }
    }
}

impl Config {
    /// Starts the clock for one job, which takes `default` steps if no limit is set.
    pub(crate) fn start(&self, default: u64) -> Budget {
        let default = if self.timeout.is_some() { u64::MAX } else { default };
        let deadline = self.timeout.and_then(|limit| Instant::now().checked_add(limit));
        Budget::new(self.budget.unwrap_or(default), deadline)
    }

    /// The same limits, with this many quarters of the timeout.
    pub(crate) fn with_quarters(&self, quarters: u32) -> Self {
        self.with_share(quarters, 4)
    }

    pub(crate) fn with_share(&self, parts: u32, of: u32) -> Self {
        let timeout = self.timeout.map(|limit| limit / of * parts);
        Self { budget: self.budget, timeout, ..Self::default() }
    }

    /// Runs `attempt`, which returns whether it is done. A search shares out steps and not
    /// seconds, so under a timeout it is run again with more and more of them.
    pub(super) fn escalate(&self, mut attempt: impl FnMut(&Budget) -> bool) {
        let whole = self.start(DEFAULT_STEPS);
        let mut steps = if self.timeout.is_some() { DEFAULT_STEPS } else { u64::MAX };
        while whole.charge(0).is_ok() {
            if whole.within(steps, &mut attempt) || steps == u64::MAX {
                break;
            }
            steps = steps.saturating_mul(4);
        }
    }
}
