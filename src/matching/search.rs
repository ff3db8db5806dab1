//! The reference matcher as an engine's users see it, for tests that compare the two.

use std::ops::Range;

use super::compile::{Call, KeptGroups, compile_keeping};
use super::error::ModelError;
use super::extent::Extent;
use super::matcher::{MOST_STEPS, Matcher};
use super::program::CaptureId;
use crate::budget::Budget;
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

/// Finds the first match of `pattern` in `text`.
pub(crate) fn search(
    pattern: &Pattern,
    text: &[u32],
    budget: &Budget,
) -> Result<SearchResult, ModelError> {
    let program = compile_keeping(KeptGroups::All, pattern, Call::Search, MOST_COPIES, budget)?;
    let mut matcher = Matcher::new(pattern, &program, text, budget)?;
    let run = matcher.run(0)?;
    if run.steps >= MOST_STEPS {
        return Err(ModelError::Exhausted);
    }
    let captures = CaptureId::below(pattern.group_count as usize + 1);
    let groups = run.end.map(|_| captures.map(|capture| matcher.span(capture)).collect());
    let engine = pattern.engine();
    let is_end_exact = engine.empty_round != EmptyRound::Unspecified
        || !any(&pattern.root, is_loop_with_empty_round);
    let are_groups_exact = is_end_exact
        && !pattern.has_stale_groups
        && (engine.reads_lookbehind_backward || !any(&pattern.root, is_lookbehind_with_group));
    Ok(SearchResult { groups, steps: run.steps, is_end_exact, are_groups_exact })
}

fn any(node: &Node, test: fn(&Node) -> bool) -> bool {
    test(node) || node.children().any(|child| any(child, test))
}

fn is_loop_with_empty_round(node: &Node) -> bool {
    matches!(&node.kind, Kind::Repeat(repeat)
        if repeat.max.is_none() && Extent::of(&repeat.body).shortest == 0)
}

fn is_lookbehind_with_group(node: &Node) -> bool {
    matches!(node.kind, Kind::Group(GroupKind::Look { behind: true, .. }, _))
        && any(node, |inner| matches!(inner.kind, Kind::Group(GroupKind::Capture { .. }, _)))
}
