//! A report in words: its height, its growth, and what its rewrite keeps and costs.

use crate::display::{quoted, shortened};
use indexmap::IndexSet;

use super::{Config, Report, Status};
use crate::backtracking::{Backtracking, Call, DEFAULT_STEPS, Growth, Overlap, backtracking};
use crate::repair::new_stack_loop;
use crate::rewrite::Keeps;
use crate::syntax::{Pattern, Span, parse};

/// How many characters of a part or a text are shown.
const WIDTH: usize = 48;
/// How many parts are listed.
pub(crate) const LISTED: usize = 6;

/// What the rewrite of `report` may cost that its pattern does not.
pub(crate) fn cautions(report: &Report, config: &Config) -> Vec<String> {
    let read = |text: &str| parse(text, Some(report.dialect), &report.flags).ok();
    let Some((old, new)) = read(&report.pattern).zip(report.rewrite.as_deref().and_then(read))
    else {
        return Vec::new();
    };
    let mut cautions = Vec::new();
    if config.dialect.is_none_or(|dialect| dialect.engine().backtracks) {
        cautions.extend(more_backtracking(&old, &new, config));
        cautions.extend(more_stack(&old, &new, config));
    }
    if report.repair.is_some_and(|facts| facts.start_guard) {
        cautions.push(
            "it does not start inside a run; that shows only if a call is told where to start, or other text is pasted before it".to_owned(),
        );
    }
    if report.repair.is_some_and(|facts| facts.rescans) {
        cautions.push(
            "each round of a loop looks ahead to the end of the match, so a long match takes quadratic time".to_owned(),
        );
    }
    if report.repair.is_some_and(|facts| facts.newer_syntax) {
        cautions.push(format!(
            "it has an atomic part, which older releases of {} refuse",
            report.dialect
        ));
    }
    cautions
}

fn more_stack(old: &Pattern, new: &Pattern, config: &Config) -> Option<String> {
    let span = new_stack_loop(old, new, &config.with_quarters(1).start(DEFAULT_STEPS))?;
    let outcome = match new.engine().has_small_stack {
        true => format!("{} may run out after some thousands", new.dialect),
        false => "a long text is slower and may overflow it".to_owned(),
    };
    Some(format!(
        "{} takes stack for each round where the original takes none, so {outcome}",
        shortened(new.source(span), WIDTH)
    ))
}

fn more_backtracking(old: &Pattern, new: &Pattern, config: &Config) -> Option<String> {
    let calls = [
        (Call::Search, ""),
        (Call::SearchAll, " in a loop over all matches"),
        (Call::FullMatch, " in a full match"),
    ];
    calls.into_iter().find_map(|(call, place)| {
        let worst_case =
            |pattern| backtracking(pattern, call, &config.with_share(1, 16).start(DEFAULT_STEPS));
        let after = Some(worst_case(new)).filter(|after| after.pump.is_some())?;
        let before = worst_case(old);
        let is_worse = before.growth == Growth::Linear
            || (before.growth, after.growth) == (Growth::Polynomial, Growth::Exponential)
            || before.degree.is_some_and(|degree| Some(degree) < after.degree);
        let degree = after.degree.map(|degree| format!(" (degree {degree})")).unwrap_or_default();
        is_worse.then(|| format!("the rewrite backtracks more{place}: {}{degree}", growth(&after)))
    })
}

/// The growth, with the text that shows it.
pub(crate) fn growth(backtracking: &Backtracking) -> String {
    let Backtracking {
        growth, prefix: Some(prefix), pump: Some(pump), suffix: Some(suffix), ..
    } = backtracking
    else {
        return backtracking.growth.to_string();
    };
    let [prefix, pump, suffix] =
        [prefix, pump, suffix].map(|text| quoted(&shortened(text, 2 * WIDTH)));
    let parts = [prefix, format!("{pump} × n"), suffix].into_iter().filter(|part| part != "\"\"");
    format!("{growth}, on {}", parts.collect::<Vec<_>>().join(" + "))
}

/// Which parts of `pattern` the slow text of `verdict` can go through.
pub(crate) fn overlap(pattern: &str, verdict: &Backtracking) -> Option<String> {
    let part = |span: Span| format!("`{}`", shortened(&pattern[span.range()], WIDTH));
    let pump = quoted(&shortened(verdict.pump.as_ref()?, WIDTH));
    Some(match verdict.overlap? {
        Overlap::Parts([first, second]) => {
            format!("{} and {} overlap on {pump}", part(first), part(second))
        }
        Overlap::Restarts(run) => {
            format!("a search goes through {} again from each {pump}", part(run))
        }
    })
}

pub(crate) fn what_is_kept(keeps: Keeps) -> &'static str {
    match keeps {
        Keeps::Language => "the same texts match, but the span and the groups may change",
        Keeps::Matches => "a search returns the same span, but the groups may change",
        Keeps::Captures => "a search returns the same span and the same groups",
    }
}

pub(crate) fn needed_height(report: &Report) -> String {
    if report.lower < report.written_height {
        return bounds(report);
    }
    if report.lower == 0 || report.opaque.is_empty() {
        return format!("{}: it cannot go lower", bounds(report));
    }
    format!("{}: no lower pattern keeps the parts {}", bounds(report), listed(&report.opaque))
}

pub(crate) fn bounds(report: &Report) -> String {
    let Report { lower, upper, .. } = *report;
    match report.status {
        Status::Exact => format!("{lower}, proved"),
        _ if report.is_short_of_budget => {
            format!("at least {lower} and at most {upper}; a larger --budget may settle it")
        }
        _ => format!("at least {lower} and at most {upper}; no lower pattern was proved safe"),
    }
}

pub(crate) fn listed(parts: &[String]) -> String {
    let parts: IndexSet<_> = parts.iter().collect();
    let shown = parts.iter().take(LISTED).map(|part| shortened(part, WIDTH).into_owned());
    let more = (parts.len() > LISTED).then(|| format!("and {} more", parts.len() - LISTED));
    shown.chain(more).collect::<Vec<_>>().join("  ")
}
