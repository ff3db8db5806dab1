//! The rewrite of a report whose goal is speed.

use serde::Serialize;

use super::config::Config;
use crate::backtracking::{self, Call, Growth, backtracking, exponential};
use crate::repair::{self, Aim, ReadGroups, Repair, RepairGoal, repairs};
use crate::rewrite::{Keeps, claim};
use crate::syntax::Pattern;

/// What is known of a rewrite for speed, beside what it keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct RepairFacts {
    /// Of a search. It is unknown only if it is proved not to be exponential.
    pub(crate) growth: Growth,
    pub(crate) start_guard: bool,
    pub(crate) more_stack: bool,
    pub(crate) newer_syntax: bool,
    pub(crate) rescans: bool,
}

/// The fastest pattern found, with what it keeps.
pub(super) fn fastest(pattern: &Pattern, config: &Config) -> Option<(String, Keeps, RepairFacts)> {
    let goal = RepairGoal {
        aim: Aim::Both,
        keep: config.keep,
        groups: ReadGroups::ALL,
        calls: vec![Call::Search],
        allows_lookbehind: config.allows_lookbehind,
        wants_linear: true,
        allows_pruning: true,
    };
    let found = repairs(pattern, &goal, &config.with_quarters(2).start(repair::DEFAULT_STEPS));
    let start = || config.with_share(1, 16).start(backtracking::DEFAULT_STEPS);
    // How the pattern is called is not known, so no other way to call it may get worse.
    let is_no_worse = |repair: &Repair| {
        [Call::FullMatch, Call::SearchAll].into_iter().all(|call| {
            let after = backtracking(&repair.pattern, call, &start());
            after.growth == Growth::Linear || {
                let before = backtracking(pattern, call, &start());
                after.is_no_worse_than(&before)
                    || (before.growth != Growth::Linear
                        && after.degree.zip(before.degree).is_none()
                        && exponential(&repair.pattern, call, &start()).is_none())
            }
        })
    };
    let best = found.into_iter().filter(Repair::is_bounded).find(is_no_worse)?;
    let keeps = match config.keep {
        Keeps::Captures => Keeps::Captures,
        keep if best.has_start_guard => keep,
        keep => keep.max(claim(pattern, &best.pattern, &start())),
    };
    let facts = RepairFacts {
        growth: best.speed.growth(),
        start_guard: best.has_start_guard,
        more_stack: best.may_take_more_stack,
        newer_syntax: best.needs_newer_engine,
        rescans: best.is_pruned,
    };
    Some((best.pattern.text, keeps, facts))
}
