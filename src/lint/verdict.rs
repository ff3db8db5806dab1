//! What is known of a pattern, wherever it stands. Each is worked out once.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::offer::{Offer, offers};
use super::query::{GrowthNeed, PatternQuery};
use crate::analysis::analyze_parsed;
use crate::syntax::{Kind, Node, Pattern, Span, parse};
use crate::{Backtracking, Dialect, Growth, ParseError};

pub(super) struct PatternVerdict {
    pub(super) dialect: Dialect,
    /// The worst of the calls, unless all are known to be as fast as was asked.
    pub(super) slowness: Option<Backtracking>,
    /// `None` if no rule needs them, or nothing nests.
    pub(super) heights: Option<PatternHeights>,
    /// The best first.
    pub(super) offers: Vec<Offer>,
}

impl PatternVerdict {
    /// What was found of the time that it takes, if that has this growth.
    pub(super) fn slow(&self, growth: Growth) -> Option<&Backtracking> {
        self.slowness.as_ref().filter(|slow| slow.growth == growth)
    }

    /// The best rewrite that `helps`.
    pub(super) fn offer(&self, helps: impl Fn(&Offer) -> bool) -> Option<Offer> {
        self.offers.iter().find(|offer| helps(offer)).cloned()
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
pub(super) struct VerdictCache(Mutex<FxHashMap<PatternQuery, SharedVerdict>>);

impl VerdictCache {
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
    let mut verdict =
        PatternVerdict { dialect: pattern.dialect, slowness, heights: None, offers: Vec::new() };
    let written = pattern.written_height();
    if query.needs.wants_rewrites(written, verdict.slowness.is_some()) {
        let report = analyze_parsed(&pattern, &query.config());
        verdict.offers = offers(query, &pattern, &report);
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
    let verdicts = query.usage.calls().filter(|_| query.backtracks()).filter_map(of_call);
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
