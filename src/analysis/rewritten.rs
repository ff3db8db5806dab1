//! A rewrite alone, for a goal and at a level.

use super::wording::cautions;
use super::{Config, Report, RewriteGoal, analyze_for_reading};
use crate::rewrite::Keeps;
use crate::syntax::{ParseError, Pattern, parse};

/// A pattern that can stand for another.
///
/// ```
/// use starheight::{Config, Keeps, RewriteGoal, rewrite};
///
/// let lowest = rewrite(r"\d+(?:_\d+)*", RewriteGoal::Height, Keeps::Captures, &Config::default())?;
/// let lowest = lowest.unwrap();
/// assert_eq!((lowest.pattern.as_str(), lowest.keeps), (r"\d(?:_?\d)*", Keeps::Captures));
/// assert!(lowest.cautions[0].contains("stack"));
/// # Ok::<(), starheight::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rewrite {
    /// In the dialect of the original, and for the same flags.
    pub pattern: String,
    /// What it is proved to keep. That may be more than was asked.
    pub keeps: Keeps,
    /// A sentence for each thing that it may cost and the original does not: time, stack, a newer
    /// engine, or another result for a search that is told to start inside a run of characters.
    pub cautions: Vec<String>,
}

/// The best pattern for `goal` that is proved to keep `keep`, and [`Config::keep`] if that is more.
/// It is `None` if nothing better than `pattern` was found.
///
/// ```
/// use starheight::{Config, Dialect, Keeps, RewriteGoal, rewrite};
///
/// let mut config = Config::default();
/// config.dialect = Some(Dialect::Python);
/// let repair = rewrite(r"^\d+\.?\d*$", RewriteGoal::Speed, Keeps::Captures, &config)?;
/// assert_eq!(repair.unwrap().pattern, r"^\d+(?:\.\d*)?$");
/// # Ok::<(), starheight::ParseError>(())
/// ```
pub fn rewrite(
    pattern: &str,
    goal: RewriteGoal,
    keep: Keeps,
    config: &Config,
) -> Result<Option<Rewrite>, ParseError> {
    let config = Config { goal, keep: keep.max(config.keep), automata: false, ..config.clone() };
    let report = rewrite_report(&parse(pattern, config.dialect, &config.flags)?, &config);
    let cautions = cautions(&report, &config);
    let found = report.rewrite.zip(report.rewrite_keeps);
    Ok(found.map(|(pattern, keeps)| Rewrite { pattern, keeps, cautions }))
}

/// The report whose rewrite is the one for the goal and the level of `config`.
pub(crate) fn rewrite_report(pattern: &Pattern, config: &Config) -> Report {
    let backtracking = config.goal == RewriteGoal::Speed;
    analyze_for_reading(pattern, &Config { needs_text: true, backtracking, ..config.clone() })
}
