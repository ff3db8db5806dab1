//! What a rewrite costs at run time, beside its original.

use std::cell::OnceCell;

use super::query::{GrowthNeed, PatternQuery};
use crate::backtracking::{Call, DEFAULT_STEPS};
use crate::repair::new_stack_loop;
use crate::source::{Facts, languages};
use crate::syntax::Pattern;
use crate::{Backtracking, Growth};

/// Under each call that the code makes.
#[derive(Clone, Copy, Debug)]
pub(super) struct RewriteSpeed {
    /// It is proved to grow no faster than the original, under the calls of other files too.
    pub(super) is_no_worse: bool,
    /// It is exponential under a call under which the original is not.
    pub(super) becomes_exponential: bool,
    /// It is proved to grow more slowly under some call.
    pub(super) is_faster: bool,
    /// It is proved not to be exponential, or even to be linear.
    pub(super) is_subexponential: bool,
    pub(super) is_linear: bool,
    /// It may go round a group on a text that the original takes in a loop over one class.
    pub(super) has_new_group_loop: bool,
}

/// Compares rewrites with one original, whose own growth is worked out once.
pub(super) struct SpeedJudge<'a> {
    pub(super) query: &'a PatternQuery,
    pub(super) original: &'a Pattern,
    seen: Vec<Call>,
    /// Each call that is possible, with the original's growth under it.
    calls: Vec<(Call, OnceCell<Backtracking>)>,
}

impl<'a> SpeedJudge<'a> {
    pub(super) fn new(query: &'a PatternQuery, original: &'a Pattern) -> Self {
        let seen = query.usage.calls();
        let possible = possible_calls(query, &seen).into_iter().filter(|_| query.backtracks());
        let calls = possible.map(|call| (call, OnceCell::new())).collect();
        Self { query, original, seen, calls }
    }

    fn before<'s>(
        &'s self,
        (call, growth): &'s (Call, OnceCell<Backtracking>),
    ) -> &'s Backtracking {
        growth.get_or_init(|| self.query.growth(self.original, *call))
    }

    /// Whether a rewrite could be faster at all.
    pub(super) fn is_original_slow(&self) -> bool {
        self.calls
            .iter()
            .any(|entry| self.seen.contains(&entry.0) && self.before(entry).pump.is_some())
    }

    pub(super) fn has_new_group_loop(&self, rewritten: &Pattern) -> bool {
        new_stack_loop(self.original, rewritten, &self.query.config().start(DEFAULT_STEPS))
            .is_some()
    }

    pub(super) fn speed_of(&self, rewritten: &Pattern) -> RewriteSpeed {
        let mut speed = RewriteSpeed {
            is_no_worse: true,
            becomes_exponential: false,
            is_faster: false,
            is_subexponential: true,
            is_linear: true,
            has_new_group_loop: self.has_new_group_loop(rewritten),
        };
        for entry @ &(call, _) in &self.calls {
            let before = self.before(entry);
            // Against exponential time any degree is a gain, and only one rule asks which it is.
            if before.growth == Growth::Exponential
                && self.query.needs.growth != GrowthNeed::Degree
                && self.query.exponential(rewritten, call).is_none()
            {
                speed.is_faster |= self.seen.contains(&call);
                speed.is_linear = false;
                continue;
            }
            let after = self.query.growth(rewritten, call);
            speed.is_no_worse &= after.is_no_worse_than(before);
            speed.becomes_exponential |=
                after.growth == Growth::Exponential && before.growth != after.growth;
            if self.seen.contains(&call) {
                speed.is_faster |= is_faster(&after, before);
                speed.is_linear &= after.growth == Growth::Linear;
                speed.is_subexponential &= match after.growth {
                    Growth::Unknown => self.query.exponential(rewritten, call).is_none(),
                    growth => growth != Growth::Exponential,
                };
            }
        }
        speed
    }
}

/// Other files may call a stored regex in any way that its library has.
fn possible_calls(query: &PatternQuery, seen: &[Call]) -> Vec<Call> {
    let library =
        query.dialect.and_then(languages::of_dialect).map_or(&Call::REAL[..], |it| it.calls());
    let is_possible = |call: &Call| {
        seen.contains(call) || (query.usage.has(Facts::STORED) && library.contains(call))
    };
    Call::REAL.into_iter().filter(is_possible).collect()
}

fn is_faster(after: &Backtracking, before: &Backtracking) -> bool {
    match (after.growth, before.growth) {
        (Growth::Linear, Growth::Polynomial)
        | (Growth::Linear | Growth::Polynomial, Growth::Exponential) => true,
        _ => after.degree.is_some() && after.degree < before.degree,
    }
}
