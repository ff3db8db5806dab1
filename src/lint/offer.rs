//! The rewrites of a pattern that are on offer. Each rule picks its fix from these.

use super::query::{GrowthNeed, PatternQuery};
use super::risk::{Risk, holds_in_variant};
use super::speed::{RewriteSpeed, SpeedJudge};
use crate::analysis::{analyze_parsed, compare_parsed};
use crate::repair::{self, Aim, ReadGroups, Repair, RepairGoal, repairs};
use crate::rewrite::{captures, claim, renumber};
use crate::syntax::{GroupKind, Kind, Pattern, parse, print, reparse};
use crate::{Config, Equivalence, Keeps, Report, backtracking};

/// A project has many regexes, so each gets less than one that is asked about alone.
const REPAIR_STEPS: u64 = repair::DEFAULT_STEPS / 4;
/// How many repairs of one pattern are judged.
const MOST_REPAIRS: usize = 4;
/// Nobody would merge a repair of more than this many times the length, and this many bytes.
const MOST_LENGTH: (usize, usize) = (3, 40);
/// Nor one with more new lookaheads than this, unless the pattern can hang.
const MOST_LOOKAHEADS: usize = 1;

#[derive(Clone, Debug)]
pub(crate) struct Offer {
    pub(crate) text: String,
    pub(crate) height: u32,
    pub(crate) keeps: Keeps,
    /// Empty if it is safe.
    pub(crate) risks: Vec<Risk>,
    pub(super) speed: RewriteSpeed,
}

impl Offer {
    /// `suffices` says that it keeps all that the code observes, which may be only some groups.
    fn new(judge: &SpeedJudge, rewritten: &Pattern, keeps: Keeps, suffices: bool) -> Self {
        let (query, original, speed) = (judge.query, judge.original, judge.speed_of(rewritten));
        let loss = (!suffices).then(|| Risk::of_keeping(keeps));
        let risks = loss
            .into_iter()
            .chain(Risk::of_rewrite(query, [original, rewritten], keeps, speed))
            .collect();
        Self {
            text: rewritten.text.clone(),
            height: rewritten.written_height(),
            keeps,
            risks,
            speed,
        }
    }
}

/// Whether `text` is a safe fix of the pattern of `query`, whatever made it.
pub(super) fn is_safe_rewrite(query: &PatternQuery, text: &str) -> bool {
    let [Ok(old), Ok(new)] =
        [&query.text, text].map(|text| parse(text, query.dialect, &query.flags))
    else {
        return false;
    };
    let keep = query.usage.observes;
    matches!(
        compare_parsed([&old, &new], Equivalence { whole: false, keep }, &query.config()),
        Ok(None)
    ) && Offer::new(&SpeedJudge::new(query, &old), &new, keep, true).risks.is_empty()
}

/// Rewrites of less height, the fewest risks first and then the shortest. `lowest` is the report
/// for the language alone.
pub(super) fn lower_offers(query: &PatternQuery, pattern: &Pattern, lowest: &Report) -> Vec<Offer> {
    if lowest.upper == lowest.written_height {
        return Vec::new();
    }
    let observes = query.usage.observes;
    let short = |pattern: &Pattern| {
        analyze_parsed(pattern, &Config { prefers_short: true, ..query.faithful_config() })
    };
    // Each with the most that it can keep of the original.
    let mut reports = vec![(lowest.clone(), Keeps::Captures), (short(pattern), Keeps::Captures)];
    // Keeping a group that the code never looks at can double the length.
    reports
        .extend(without_unread_groups(query, pattern).map(|bare| (short(&bare), Keeps::Matches)));
    let judge = SpeedJudge::new(query, pattern);
    // Judging one is costly, and most are of no use unless the pattern is over a limit.
    let may_be_wanted = |rewritten: &Pattern| {
        query.needs.height_limit.is_some_and(|limit| lowest.written_height > limit)
            || (!judge.has_new_group_loop(rewritten)
                && (rewritten.text.chars().count() <= pattern.text.chars().count()
                    || judge.is_original_slow()))
    };
    let mut offers: Vec<Offer> = Vec::new();
    for (report, most) in reports {
        if let Some((text, keeps)) = report.rewrite.zip(report.rewrite_keeps)
            && offers.iter().all(|offer| offer.text != text || offer.keeps < observes)
            && let Some(rewritten) = reparse(pattern, &text).filter(may_be_wanted)
            && holds_in_variant(query, [pattern, &rewritten], keeps)
        {
            offers.push(Offer::new(&judge, &rewritten, keeps.min(most), keeps >= observes));
        }
    }
    offers.sort_by_key(|offer| (offer.risks.len(), offer.height, offer.text.len()));
    offers
}

/// `pattern` with no group after the last that the code reads, if that is another pattern.
fn without_unread_groups(query: &PatternQuery, pattern: &Pattern) -> Option<Pattern> {
    let is_read = |kind: &&GroupKind| matches!(kind, GroupKind::Capture { index, name } if query.usage.groups.has(*index, name.is_some()));
    let needed =
        captures(&pattern.root).iter().rposition(is_read).map_or(0, |last| last as u32 + 1);
    let mut root = (needed < pattern.group_count).then(|| pattern.root.clone())?;
    renumber(&mut root, &|number| number <= needed)?;
    reparse(pattern, &print(pattern, &root)?)
}

fn lookaheads(pattern: &Pattern) -> usize {
    let mut count = 0;
    pattern.root.walk(&mut |node| {
        count +=
            usize::from(matches!(node.kind, Kind::Group(GroupKind::Look { behind: false, .. }, _)));
    });
    count
}

/// Rewrites that reach `aim`, the fewest risks first and then the best. It `is_urgent` if the
/// pattern can hang.
pub(super) fn repair_offers(
    query: &PatternQuery,
    pattern: &Pattern,
    aim: Aim,
    keep: Keeps,
    is_urgent: bool,
) -> Vec<Offer> {
    // These make a pattern harder to read, for a gain that only the rule on polynomials asks for.
    let wants_linear = query.needs.growth == GrowthNeed::Degree;
    let goal = RepairGoal {
        aim,
        keep,
        groups: query.usage.groups,
        calls: query.usage.calls(),
        allows_lookbehind: wants_linear && query.allows_lookbehind,
        wants_linear,
        allows_pruning: false,
    };
    let found = repairs(pattern, &goal, &query.config().start(REPAIR_STEPS));
    let judge = SpeedJudge::new(query, pattern);
    let offer = |repair: &Repair| {
        let proved = if goal.groups == ReadGroups::ALL { keep } else { keep.min(Keeps::Matches) };
        let budget = query.config().start(backtracking::DEFAULT_STEPS);
        let keeps = if proved == Keeps::Captures {
            proved
        } else {
            proved.max(claim(pattern, &repair.pattern, &budget))
        };
        let mut offer =
            Offer::new(&judge, &repair.pattern, keeps, keep.max(keeps) >= query.usage.observes);
        offer.risks.extend(Risk::of_repair(query, repair));
        offer
    };
    let is_readable = |repair: &&Repair| {
        repair.pattern.text.len() <= MOST_LENGTH.0 * pattern.text.len() + MOST_LENGTH.1
            && (is_urgent || lookaheads(&repair.pattern) <= lookaheads(pattern) + MOST_LOOKAHEADS)
    };
    let mut offers: Vec<Offer> =
        found.iter().filter(is_readable).take(MOST_REPAIRS).map(offer).collect();
    offers.sort_by_key(|offer| offer.risks.len());
    offers
}
