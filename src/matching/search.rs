//! The reference matcher as an engine's users see it.

use std::ops::Range;

use super::call::Call;
use super::compile::{KeptGroups, compile_keeping};
use super::error::ModelError;
use super::extent::Extent;
use super::matcher::{MOST_STEPS, Matcher};
use super::program::{CaptureId, Program};
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::dialect::EmptyRound;
use crate::ids::Id;
use crate::syntax::{GroupKind, Kind, Node, Pattern};

/// Counts that would make more copies than this keep a counter.
const MOST_COPIES: u32 = 8;

/// What a search finds. Positions count the dialect's characters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SearchResult {
    /// The span of the match and then of each group, by number. `None` if nothing matches.
    pub(crate) groups: Option<Vec<Option<Range<usize>>>>,
    /// The steps that an engine without shortcuts takes.
    pub(crate) steps: f64,
    /// If false, the engine's match starts at the same place but may end elsewhere, as its rule for
    /// an empty round is unspecified.
    pub(crate) is_end_exact: bool,
    /// If false, the engine's groups may differ: for that reason, as one may be stale, or as one is
    /// in a lookbehind that the engine reads forward.
    pub(crate) are_groups_exact: bool,
}

/// One call of a pattern, ready to run on many texts.
pub(crate) struct Searcher<'a> {
    pattern: &'a Pattern,
    program: Program,
}

impl<'a> Searcher<'a> {
    pub(crate) fn new(
        pattern: &'a Pattern,
        call: Call,
        budget: &Budget,
    ) -> Result<Self, ModelError> {
        let program = compile_keeping(KeptGroups::All, pattern, call, MOST_COPIES, budget)?;
        Ok(Self { pattern, program })
    }

    /// The first match of a call that starts at `from`.
    pub(crate) fn find(
        &self,
        text: &[u32],
        from: usize,
        budget: &Budget,
    ) -> Budgeted<SearchResult> {
        let pattern = self.pattern;
        let mut matcher = Matcher::new(pattern, &self.program, text, budget)?;
        let run = matcher.run(from)?;
        if run.steps >= MOST_STEPS {
            return Err(Exhausted);
        }
        budget.charge(pattern.text.len())?;
        let captures = CaptureId::below(pattern.group_count as usize + 1);
        let groups = run.end.map(|_| captures.map(|capture| matcher.span(capture)).collect());
        let (is_end_exact, are_groups_exact) = (has_exact_end(pattern), has_exact_groups(pattern));
        Ok(SearchResult { groups, steps: run.steps, is_end_exact, are_groups_exact })
    }

    /// Every position at which a call that starts at `from` can end, in ascending order.
    pub(crate) fn ends(&self, text: &[u32], from: usize, budget: &Budget) -> Budgeted<Vec<usize>> {
        Matcher::new(self.pattern, &self.program, text, budget)?.ends(from)
    }
}

/// Finds the first match of `pattern` in `text`.
#[cfg(test)]
pub(crate) fn search(
    pattern: &Pattern,
    text: &[u32],
    budget: &Budget,
) -> Result<SearchResult, ModelError> {
    Ok(Searcher::new(pattern, Call::Search, budget)?.find(text, 0, budget)?)
}

/// See [`SearchResult::is_end_exact`].
pub(crate) fn has_exact_end(pattern: &Pattern) -> bool {
    pattern.engine().empty_round != EmptyRound::Unspecified
        || !pattern.root.any(&is_loop_with_empty_round)
}

/// See [`SearchResult::are_groups_exact`].
pub(super) fn has_exact_groups(pattern: &Pattern) -> bool {
    has_exact_end(pattern)
        && !pattern.has_stale_groups
        && (pattern.engine().reads_lookbehind_backward || !has_group_in_lookbehind(pattern))
}

fn is_loop_with_empty_round(node: &Node) -> bool {
    matches!(&node.kind, Kind::Repeat(repeat)
        if repeat.max.is_none() && Extent::of(&repeat.body).shortest == 0)
}

pub(super) fn has_group_in_lookbehind(pattern: &Pattern) -> bool {
    pattern.root.any(&|node| {
        matches!(node.kind, Kind::Group(GroupKind::Look { behind: true, .. }, _))
            && node.any(&|inner| matches!(inner.kind, Kind::Group(GroupKind::Capture { .. }, _)))
    })
}
