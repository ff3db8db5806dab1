//! Which rewrites of a pattern are worth offering. Each rule picks its fix from these.

use super::query::PatternQuery;
use super::risk::Risk;
use super::speed::RewriteSpeed;
use crate::analysis::analyze_parsed;
use crate::rewrite::renumber;
use crate::syntax::{Pattern, print, reparse};
use crate::{Keeps, Report};

/// A rewrite may be twice as long as the original, and this many characters more.
const LENGTH_ALLOWANCE: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Offer {
    pub(crate) text: String,
    pub(crate) height: u32,
    pub(crate) keeps: Keeps,
    /// `None` if it is safe.
    pub(crate) risk: Option<Risk>,
    pub(super) speed: RewriteSpeed,
}

/// `lowest` is the report for the language alone. A safe offer comes first.
pub(super) fn offers(query: &PatternQuery, pattern: &Pattern, lowest: &Report) -> Vec<Offer> {
    if lowest.upper == lowest.written_height {
        return Vec::new();
    }
    let mut offers = Vec::from_iter(offer(query, pattern, lowest));
    if offers.first().is_none_or(|offer| offer.keeps < query.usage.observes) {
        let faithful = offer(query, pattern, &analyze_parsed(pattern, &query.faithful_config()));
        offers.splice(..0, faithful);
    }
    // Keeping a group that the code never looks at can double the length.
    let length_if_safe = |offer: &Offer| offer.risk.is_none().then_some(offer.text.len());
    let length = offers.first().and_then(length_if_safe).unwrap_or(usize::MAX);
    if length > pattern.text.len() {
        let bare = without_groups(query, pattern).and_then(|report| offer(query, pattern, &report));
        offers.splice(..0, bare.filter(|bare| length_if_safe(bare).is_some_and(|it| it < length)));
    }
    offers
}

fn without_groups(query: &PatternQuery, pattern: &Pattern) -> Option<Report> {
    let are_unused = pattern.group_count > 0 && query.usage.observes < Keeps::Captures;
    let mut root = are_unused.then(|| pattern.root.clone())?;
    renumber(&mut root, &|_| false)?;
    let report =
        analyze_parsed(&reparse(pattern, &print(pattern, &root)?)?, &query.faithful_config());
    let rewrite_keeps = report.rewrite_keeps.map(|keeps| keeps.min(Keeps::Matches));
    Some(Report { rewrite_keeps, ..report })
}

fn offer(query: &PatternQuery, original: &Pattern, report: &Report) -> Option<Offer> {
    let (text, keeps) = report.rewrite.clone().zip(report.rewrite_keeps)?;
    if text.chars().count() > 2 * original.text.chars().count() + LENGTH_ALLOWANCE {
        return None;
    }
    let rewritten = reparse(original, &text)?;
    let speed = RewriteSpeed::of(query, original, &rewritten)?;
    let risk = Risk::of_rewrite(query, original, &text, keeps, speed);
    Some(Offer { text, height: report.upper, keeps, risk, speed })
}
