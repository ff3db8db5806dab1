//! What a pattern or its rewrite costs at run time, in words.

use super::text::{quoted, shortened};
use crate::backtracking::{Call, DEFAULT_STEPS, Overlap, backtracking};
use crate::repair::new_stack_loop;
use crate::syntax::{Pattern, Span, parse};
use crate::{Backtracking, Config, Growth, Report};

/// How many characters of a part or a text are shown.
const WIDTH: usize = 48;

/// What the rewrite of `report` may cost that its pattern does not.
pub(super) fn cautions(report: &Report, config: &Config) -> Vec<String> {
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
pub(super) fn growth(backtracking: &Backtracking) -> String {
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
pub(super) fn overlap(pattern: &str, verdict: &Backtracking) -> Option<String> {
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
