//! What is known of a pattern, wherever it stands. Each is worked out once.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::offer::{Offer, offers};
use crate::analysis::analyze_parsed;
use crate::backtracking::{self, Call};
use crate::source::Usage;
use crate::syntax::{Kind, Node, Pattern, Span, parse};
use crate::{Backtracking, Config, Dialect, Growth, ParseError};

/// All that a verdict depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Question {
    pub(super) text: String,
    pub(super) dialect: Option<Dialect>,
    pub(super) flags: String,
    pub(super) is_bytes: bool,
    pub(super) usage: Usage,
    pub(super) budget: Option<u64>,
    pub(super) timeout: Option<std::time::Duration>,
    pub(super) asks_exponential: bool,
    pub(super) asks_polynomial: bool,
    pub(super) asks_reducible: bool,
    pub(super) max_height: Option<u32>,
}

pub(super) struct Verdict {
    pub(super) dialect: Dialect,
    /// The worst of the calls, unless all are known to be as fast as was asked.
    pub(super) slowness: Option<Backtracking>,
    /// `None` if no rule needs them, or nothing nests.
    pub(super) heights: Option<Heights>,
    /// The best first.
    pub(super) offers: Vec<Offer>,
}

#[derive(Clone, Debug)]
pub(crate) struct Heights {
    pub(crate) written: u32,
    pub(crate) lower: u32,
    pub(crate) upper: u32,
    pub(crate) has_opaque_parts: bool,
    /// The quantifiers of one of the deepest nests, from the outside in.
    pub(crate) stars: Vec<Span>,
}

/// `None` if the analysis panicked, which must cost no other pattern.
pub(super) type Answer = Arc<OnceLock<Option<Result<Verdict, ParseError>>>>;

#[derive(Default)]
pub(super) struct Verdicts(Mutex<FxHashMap<Question, Answer>>);

impl Verdicts {
    /// The answer is always set.
    pub(super) fn answer(&self, question: Question) -> Answer {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let answer = known.entry(question.clone()).or_default().clone();
        drop(known);
        answer.get_or_init(|| std::panic::catch_unwind(|| question.verdict()).ok());
        answer
    }
}

impl Question {
    pub(super) fn config(&self) -> Config {
        let (budget, timeout) = (self.budget, self.timeout);
        Config { flags: self.flags.clone(), budget, timeout, ..Config::default() }
    }

    /// A list that names no dialect may be meant for any engine.
    pub(super) fn backtracks(&self) -> bool {
        self.dialect.is_none_or(|dialect| dialect.engine().backtracks)
    }

    pub(super) fn growth(&self, pattern: &Pattern, call: Call) -> Backtracking {
        backtracking::backtracking(pattern, call, &self.config().start(backtracking::DEFAULT_STEPS))
    }

    pub(super) fn exponential(&self, pattern: &Pattern, call: Call) -> Option<Backtracking> {
        backtracking::exponential(pattern, call, &self.config().start(backtracking::DEFAULT_STEPS))
    }

    fn verdict(&self) -> Result<Verdict, ParseError> {
        let pattern = parse(&self.text, self.dialect, &self.flags)?;
        let slowness = self.slowness(&pattern);
        let mut verdict =
            Verdict { dialect: pattern.dialect, slowness, heights: None, offers: Vec::new() };
        let written = pattern.written_height();
        let may_help = written > 1 && (self.asks_reducible || verdict.slowness.is_some());
        let may_be_finite = written == 1 && self.asks_reducible;
        if may_help || may_be_finite || self.max_height.is_some_and(|limit| written > limit) {
            let report = analyze_parsed(&pattern, &self.config());
            verdict.offers = offers(self, &pattern, &report);
            verdict.heights = Some(Heights {
                written,
                lower: report.lower,
                upper: report.upper,
                has_opaque_parts: !report.opaque.is_empty(),
                stars: deepest_stars(&pattern.root),
            });
        }
        Ok(verdict)
    }

    fn slowness(&self, pattern: &Pattern) -> Option<Backtracking> {
        let of_call = |call| match (self.asks_polynomial, self.asks_exponential) {
            (true, _) => Some(self.growth(pattern, call)),
            (false, true) => self.exponential(pattern, call),
            (false, false) => None,
        };
        let severity = |verdict: &Backtracking| match verdict.growth {
            Growth::Linear => 0,
            Growth::Polynomial => 1,
            Growth::Unknown => 2,
            Growth::Exponential => 3,
        };
        let verdicts = self.usage.calls().filter(|_| self.backtracks()).filter_map(of_call);
        verdicts.filter(|verdict| verdict.growth != Growth::Linear).max_by_key(severity)
    }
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
