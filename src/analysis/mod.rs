//! Pattern in, report out: the library's front door.

mod automaton;
mod compare;
mod config;
mod explain;
mod language;
mod report;
mod rewritten;
mod speed;
mod status;
pub(crate) mod wording;

pub use automaton::{Automaton, AutomatonKind};
pub(crate) use automaton::{Meaning, Transition};
pub use compare::{Comparison, Equivalence, Relation, compare, compare_by};
#[cfg(feature = "lint")]
pub(crate) use compare::{Difference, Doubt, FoundGroup, Searches, compare_parsed, parse_both};
pub use config::{Config, RewriteGoal};
pub(crate) use explain::Explanation;
pub use language::Language;
pub use report::Report;
pub(crate) use rewritten::rewrite_report;
pub use rewritten::{Rewrite, rewrite};
pub use status::Status;

use crate::automata::{bideterminism_obstacle, glushkov, minimal_dfa};
use crate::backtracking::{self, Call};
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::expr::{Expr, Translator, opaque_parts};
use crate::height::{LowerBound, LowerBy, free_bound};
use crate::matching::ModelError;
use crate::rewrite::{
    Bounds, Keeps, Request, UpperBound, UpperBy, lower_reading, minimize, translate_with_weights,
};
use crate::syntax::{ParseError, Pattern, parse};

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A pattern was refused.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// The budget ran out before an automaton was built.
    #[error("the automaton is too large for the budget")]
    TooLarge,
    /// The pattern has a part whose real meaning no automaton here has, such as recursion.
    #[error("the pattern has a part that cannot be resolved")]
    Unresolved,
    /// Automaton JSON was refused, for this reason.
    #[error("{0}")]
    Json(String),
    /// The text of a `starheight.toml` was refused, for this reason.
    #[error("{0}")]
    Config(String),
}

impl From<Exhausted> for Error {
    fn from(_: Exhausted) -> Self {
        Self::TooLarge
    }
}

impl From<ModelError> for Error {
    fn from(error: ModelError) -> Self {
        match error {
            ModelError::Exhausted => Self::TooLarge,
            ModelError::Unmodelled => Self::Unresolved,
        }
    }
}

/// Proves bounds on the star height of `pattern`, and rewrites it to the upper one.
///
/// Running out of budget is no error: the bounds are then further apart.
///
/// ```
/// use starheight::{Config, Keeps, Status};
///
/// let report = starheight::analyze(r"(?:[a-z]+|\d)+;", &Config::default())?;
/// assert_eq!((report.written_height, report.upper, report.status), (2, 1, Status::Exact));
/// assert_eq!(report.rewrite.as_deref(), Some(r"[\da-z]+;"));
/// assert_eq!(report.rewrite_keeps, Some(Keeps::Captures));
/// # Ok::<(), starheight::ParseError>(())
/// ```
pub fn analyze(pattern: &str, config: &Config) -> Result<Report, ParseError> {
    Ok(analyze_parsed(&parse(pattern, config.dialect, &config.flags)?, config))
}

/// [`analyze`] for a pattern that was parsed with `config.flags`.
pub(crate) fn analyze_parsed(pattern: &Pattern, config: &Config) -> Report {
    let written = pattern.written_height();
    let free = if written == 0 { LowerBound::new(0, LowerBy::Finite) } else { free_bound(pattern) };
    let mut report = Report::new(pattern, &config.flags, written, unchanged(free.clone(), written));
    report.opaque = opaque_parts(pattern);
    // Each extra job gets a quarter of a timeout, so that the heights cannot use it all up.
    let extras = u32::from(config.automata) + u32::from(config.backtracking);
    let quarters = if config.goal == RewriteGoal::Speed { 1 } else { 4 - extras };
    if free.height == 0 && written > 0 {
        // Stars that match nothing go without automata, so no budget is too small for that.
        let steps = config::DEFAULT_STEPS.max(config.budget.unwrap_or(0));
        improve(&mut report, pattern, config, &Budget::steps(steps));
    } else if free.height < written {
        config
            .with_quarters(quarters)
            .escalate(|budget| improve(&mut report, pattern, config, budget));
    }
    if config.goal == RewriteGoal::Speed {
        (report.rewrite, report.rewrite_keeps, report.rewrite_omitted) = (None, None, false);
        if let Some((text, keeps, facts)) = speed::fastest(pattern, config) {
            (report.rewrite, report.rewrite_keeps, report.repair) =
                (Some(text), Some(keeps), Some(facts));
        }
    }
    if config.automata {
        add_automata(&mut report, pattern, config);
    }
    if config.backtracking {
        let budget = config.with_quarters(1).start(backtracking::DEFAULT_STEPS);
        report.backtracking = Some(backtracking::backtracking(pattern, Call::Search, &budget));
    }
    report
}

/// Like [`analyze_parsed`], with the shortest rewrite that keeps `config.keep` in place of the one
/// that keeps the most.
pub(crate) fn analyze_for_reading(pattern: &Pattern, config: &Config) -> Report {
    let config = Config { timeout: config.timeout.map(|limit| limit / 2), ..config.clone() };
    let mut report = analyze_parsed(pattern, &config);
    if config.goal == RewriteGoal::Height
        && report.rewrite.is_some()
        && config.keep < Keeps::Captures
    {
        let plain = Config { automata: false, backtracking: false, explains: false, ..config };
        let short = analyze_parsed(pattern, &Config { prefers_short: true, ..plain.clone() });
        let length = |report: &Report| report.rewrite.as_ref().map_or(usize::MAX, String::len);
        if short.upper == report.upper
            && length(&short) < length(&report)
            && let Some(rewritten) =
                short.rewrite.as_ref().and_then(|it| crate::syntax::reparse(pattern, it))
        {
            let budget = plain.with_quarters(1).start(config::DEFAULT_STEPS);
            let proved = crate::rewrite::claim(pattern, &rewritten, &budget);
            (report.rewrite, report.rewrite_keeps) =
                (short.rewrite, short.rewrite_keeps.max(Some(proved)));
        }
    }
    report
}

fn unchanged(lower: LowerBound, written: u32) -> Bounds {
    Bounds { lower, upper: UpperBound::written(written) }
}

/// Tightens the bounds of `report`, and returns whether more budget could do no better.
fn improve(report: &mut Report, pattern: &Pattern, config: &Config, budget: &Budget) -> bool {
    let granted = budget.left();
    let Ok((mut translator, root)) = translate_with_weights(pattern, budget) else { return false };
    let Config { keep, needs_text, prefers_short, explains: wants_loops, .. } = *config;
    let request = Request { keep, needs_text, prefers_short, wants_loops };
    let bounds = minimize(pattern, &mut translator, &root, request, budget);
    if report.upper_by != UpperBy::Assertions && bounds.lower.height > report.lower {
        report.explanation = Explanation::of(&bounds.lower, Some(&root), &translator);
    }
    report.tighten(bounds);
    let is_done = report.status == Status::Exact || !report.note_spending(granted, budget);
    if report.upper > 1
        && let Some(reading) = lower_reading(pattern, report.upper, request, budget)
    {
        report.adopt(reading);
    }
    is_done || report.status == Status::Exact
}

fn translate(pattern: &Pattern, budget: &Budget) -> Budgeted<(Translator, Expr)> {
    let mut translator = Translator::new(&[pattern], budget)?;
    let expr = translator.expr(pattern, &pattern.root).ok_or(Exhausted)?;
    Ok((translator, expr))
}

fn add_automata(report: &mut Report, pattern: &Pattern, config: &Config) {
    let start = || config.with_share(1, 8).start(config::DEFAULT_STEPS);
    if report.dfa_states.is_none() {
        let _ = add_automaton(report, pattern, &start());
    }
    // What a rewrite must keep can hold `upper` above the height of the language.
    let is_described = report.opaque.is_empty()
        && !pattern.has_quirk
        && (report.status == Status::Exact || config.keep == Keeps::Language);
    report.language =
        if is_described { report.own_language() } else { Language::of(pattern, &start()) };
}

fn add_automaton(report: &mut Report, pattern: &Pattern, budget: &Budget) -> Budgeted<()> {
    let minimal = minimal_dfa(&glushkov(&translate(pattern, budget)?.1, budget)?, budget)?;
    report.dfa_states = Some(minimal.state_count());
    report.bideterministic = Some(bideterminism_obstacle(&minimal).is_none());
    Ok(())
}
