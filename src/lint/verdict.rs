//! What is known of a pattern, wherever it stands. Each is worked out once.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::offer::{Offer, lower_offers, repair_offers};
use super::query::{GrowthNeed, PatternQuery};
use crate::analysis::analyze_parsed;
use crate::backtracking::{CharacterLoop, character_loops};
use crate::repair::Aim;
use crate::syntax::{Kind, Node, Pattern, Span, parse};
use crate::{Backtracking, Dialect, Growth, Keeps, ParseError};

pub(super) struct PatternVerdict {
    pub(super) dialect: Dialect,
    /// The worst of the calls, unless all are known to be as fast as was asked.
    pub(super) slowness: Option<Backtracking>,
    /// The library that runs it, if that is not modelled and a plain engine takes exponential time.
    pub(super) doubt: Option<&'static str>,
    /// `None` if no rule needs them, or nothing nests.
    pub(super) heights: Option<PatternHeights>,
    /// Empty if no rule needs them.
    pub(super) character_loops: Vec<CharacterLoop>,
    /// Rewrites of less height, with less growth, and with no such loop. In each the best is first.
    pub(super) lower: Vec<Offer>,
    pub(super) faster: Vec<Offer>,
    pub(super) unrolled: Vec<Offer>,
}

impl PatternVerdict {
    /// What was found of the time that it takes, if that has this growth.
    pub(super) fn slow(&self, growth: Growth) -> Option<&Backtracking> {
        self.slowness.as_ref().filter(|slow| slow.growth == growth)
    }
}

pub(super) struct PatternHeights {
    pub(super) written: u32,
    pub(super) lower: u32,
    pub(super) upper: u32,
    pub(super) has_opaque_parts: bool,
    /// The quantifiers of one of the deepest nests, from the outside in.
    pub(super) stars: Vec<Span>,
}

/// `None` if the analysis panicked, which must cost no other pattern.
pub(super) type SharedVerdict = Arc<OnceLock<Option<Result<PatternVerdict, ParseError>>>>;

#[derive(Default)]
pub(crate) struct VerdictCache(Mutex<FxHashMap<PatternQuery, SharedVerdict>>);

impl VerdictCache {
    /// For a server, which sees a new pattern with each key that is pressed.
    pub(super) fn forget_if_large(&self) {
        const MOST_VERDICTS: usize = 50_000;
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() > MOST_VERDICTS {
            known.clear();
        }
    }

    /// The cell is always set.
    pub(super) fn answer(&self, query: PatternQuery) -> SharedVerdict {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let answer = known.entry(query.clone()).or_default().clone();
        drop(known);
        answer.get_or_init(|| std::panic::catch_unwind(|| verdict(&query)).ok());
        answer
    }
}

fn verdict(query: &PatternQuery) -> Result<PatternVerdict, ParseError> {
    let pattern = parse(&query.text, query.dialect, &query.flags)?;
    let slowness = slowness(query, &pattern);
    // What a plain engine does is only a bound on what another library's does.
    let doubt = query
        .variant
        .filter(|_| slowness.as_ref().is_some_and(|it| it.growth == Growth::Exponential))
        .map(|it| it.name);
    let slowness =
        slowness.filter(|slow| query.variant.is_none() || slow.growth == Growth::Unknown);
    let has_stack = query.needs.stack && query.backtracks() && query.variant.is_none();
    let mut verdict = PatternVerdict {
        dialect: pattern.dialect,
        slowness,
        doubt,
        heights: None,
        character_loops: if has_stack { character_loops(&pattern) } else { Vec::new() },
        lower: Vec::new(),
        faster: Vec::new(),
        unrolled: Vec::new(),
    };
    let is_urgent = verdict.slow(Growth::Exponential).is_some();
    let repairs = |aim, keep| repair_offers(query, &pattern, aim, keep, is_urgent);
    let observes = query.usage.observes;
    if query.needs.repairs && verdict.slowness.as_ref().is_some_and(|slow| slow.pump.is_some()) {
        verdict.faster = repairs(if has_stack { Aim::Both } else { Aim::Growth }, observes);
        let is_cured = verdict.faster.iter().any(|offer| offer.speed.is_subexponential);
        // For a regex that can hang, even a rewrite that needs changes to the code is of use.
        if !is_cured && observes > Keeps::Language && is_urgent {
            verdict.faster = repairs(Aim::Growth, Keeps::Language);
        }
    }
    if query.needs.repairs && !verdict.character_loops.is_empty() {
        verdict.unrolled = repairs(Aim::Stack, observes);
        // A group that holds only the last character is seldom meant to be read.
        if verdict.unrolled.is_empty() && observes == Keeps::Captures {
            verdict.unrolled = repairs(Aim::Stack, Keeps::Matches);
        }
    }
    let written = pattern.written_height();
    if query.needs.rewrites_above.is_some_and(|limit| written > limit) {
        let report = analyze_parsed(&pattern, &query.config());
        verdict.lower = lower_offers(query, &pattern, &report);
        verdict.heights = Some(PatternHeights {
            written,
            lower: report.lower,
            upper: report.upper,
            has_opaque_parts: !report.opaque.is_empty(),
            stars: deepest_stars(&pattern.root),
        });
    }
    Ok(verdict)
}

fn slowness(query: &PatternQuery, pattern: &Pattern) -> Option<Backtracking> {
    let of_call = |call| match query.needs.growth {
        GrowthNeed::Degree => Some(query.growth(pattern, call)),
        GrowthNeed::IsExponential => query.exponential(pattern, call),
        GrowthNeed::Nothing => None,
    };
    let severity = |verdict: &Backtracking| match verdict.growth {
        Growth::Linear => 0,
        Growth::Polynomial => 1,
        Growth::Unknown => 2,
        Growth::Exponential => 3,
    };
    let verdicts =
        query.usage.calls().into_iter().filter(|_| query.backtracks()).filter_map(of_call);
    verdicts.filter(|verdict| verdict.growth != Growth::Linear).max_by_key(severity)
}

fn deepest_stars(root: &Node) -> Vec<Span> {
    let mut stars = Vec::new();
    let (mut next, mut height) = (Some(root), root.written_height());
    while let Some(node) = next.filter(|_| height > 0) {
        if let Kind::Repeat(repeat) = &node.kind
            && repeat.max.is_none()
        {
            stars.push(Span { start: repeat.body.span.end.min(node.span.end), end: node.span.end });
            height -= 1;
        }
        next = node.children().find(|child| child.written_height() == height);
    }
    stars
}
