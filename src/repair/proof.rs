//! Proves that an edited pattern keeps what it must, on the marked language.
//!
//! A piece can stand for another anywhere if it has the same ends in the same order, whatever
//! follows it. So the smallest pieces are tried first, and a long pattern seldom needs an automaton
//! of its own.
//!
//! A *start guard*, as in `(?<!\s)\s+$`, is not equal in that sense: it refuses to start inside a
//! run. It is proved instead for every start that a search, or a loop over all matches, comes to.

use super::change::{Piece, are_alike, pieces};
use super::goal::{ReadGroups, RepairGoal};
use super::tree::{atomic, optional, repeat, sequence, set, without_groups};
use crate::budget::Budget;
use crate::matching::marked::{ExactGraph, Model, OrderModel, VennQuery, depends_on_search, venn};
use crate::matching::{Call, Extent, ModelError, has_exact_end};
use crate::rewrite::{Groups, Keeps, captures, reference_in};
use crate::syntax::{CharSet, Flags, Greed, GroupKind, Kind, Node, Pattern};

/// All attempts, whatever follows them.
const ANYWHERE: VennQuery = VennQuery { starts_anywhere: true, has_rest: true, ..VennQuery::CALLS };

/// Whether `new` keeps what `goal` asks of `old`, from any start in any text.
pub(super) fn keeps(
    patterns @ [old, new]: [&Pattern; 2],
    goal: &RepairGoal,
    budget: &Budget,
) -> bool {
    let Some(read) = groups_to_compare(patterns, goal) else { return false };
    let (groups, mut tried_length) = (Groups::of(old), 0);
    let pieces = pieces(patterns);
    for (depth, piece) in pieces.iter().enumerate().rev() {
        let length = 1 + Extent::of(&piece.sides[0]).size;
        let is_whole = depth == 0;
        let is_worth_a_try = 3 * length >= 4 * tried_length && stands_alone(piece, &groups, &read);
        if !is_whole && !is_worth_a_try {
            continue;
        }
        tried_length = length;
        let is_ordered =
            (goal.keep > Keeps::Language || piece.is_enclosed) && !piece.is_only_tested;
        if piece.sides.iter().any(depends_on_search)
            || (is_ordered && !patterns.into_iter().all(has_exact_end))
        {
            return false;
        }
        let sides = [old.with_root(piece.sides[0].clone()), new.with_root(piece.sides[1].clone())];
        let inside = numbers(&piece.sides[0]);
        let read: Vec<u32> =
            read.iter().copied().filter(|number| inside.contains(number)).collect();
        let compare = |budget: &Budget| match is_ordered {
            true => have_same_results(sides.each_ref(), Call::Match, ANYWHERE, &read, budget),
            false => have_same_spans(sides.each_ref(), budget),
        };
        match budget.within(budget.left() / 3 * 2, compare) {
            Ok(true) => return true,
            // A larger piece is no easier.
            Err(ModelError::Exhausted) => return false,
            _ => {}
        }
    }
    false
}

/// Whether `new` is the tree `pruned`, which `edits::pruning` made of `old`, and the argument that
/// is given there holds for it. Automata with a lookahead in each round are too large to compare.
pub(super) fn keeps_if_pruned(patterns: [&Pattern; 2], pruned: &Node, goal: &RepairGoal) -> bool {
    are_alike(patterns, pruned, &patterns[1].root)
        && groups_to_compare(patterns, goal).is_some()
        && patterns
            .into_iter()
            .all(|it| has_exact_end(it) && !it.has_quirk && !depends_on_search(&it.root))
}

/// The numbers of the groups whose values must stay. `None` if one has moved or gone.
fn groups_to_compare(patterns: [&Pattern; 2], goal: &RepairGoal) -> Option<Vec<u32>> {
    if goal.keep < Keeps::Captures {
        return Some(Vec::new());
    }
    let [old, new] = patterns.map(|pattern| captures(&pattern.root));
    let is_read = |kind: &GroupKind| match kind {
        GroupKind::Capture { index, name } => {
            goal.groups.has(*index, name.is_some()).then_some(*index)
        }
        _ => None,
    };
    let read: Vec<u32> = old.iter().filter_map(|kind| is_read(kind)).collect();
    let kept = match goal.groups {
        ReadGroups::ALL => usize::MAX,
        _ => read.last().map_or(0, |&last| last as usize),
    };
    let may_be_stale = !read.is_empty() && patterns.iter().any(|pattern| pattern.has_stale_groups);
    (old.iter().take(kept).eq(new.iter().take(kept)) && !may_be_stale).then_some(read)
}

fn numbers(node: &Node) -> Vec<u32> {
    let number =
        |kind: &GroupKind| if let GroupKind::Capture { index, .. } = kind { *index } else { 0 };
    captures(node).into_iter().map(number).collect()
}

/// Whether the rest of the pattern means the same around either side of `piece`.
fn stands_alone(piece: &Piece, groups: &Groups, read: &[u32]) -> bool {
    let [old, new] = piece.sides.each_ref().map(numbers);
    // If the piece gains or loses a group, those from there on get other numbers.
    let first_moved = if old.len() > new.len() { old.get(new.len()) } else { new.get(old.len()) };
    let is_tied = |node: &Node| node.any(&|node| reference_in(&node.kind).is_some());
    first_moved.is_none_or(|first| !groups.has_references() && read.iter().all(|it| it < first))
        && !old.iter().any(|&number| groups.is_pinned(number))
        && !piece.sides.iter().any(is_tied)
}

fn have_same_spans(patterns: [&Pattern; 2], budget: &Budget) -> Result<bool, ModelError> {
    let [old, new] = patterns.map(|pattern| ExactGraph::new(pattern, Call::Match, budget));
    Ok(venn(&Model::of(&[&old?, &new?], budget)?, VennQuery::SPANS, budget).is_equal()?)
}

fn have_same_results(
    patterns: [&Pattern; 2],
    call: Call,
    query: VennQuery,
    groups: &[u32],
    budget: &Budget,
) -> Result<bool, ModelError> {
    let model = OrderModel::new(patterns, call, budget)?;
    Ok(model.match_difference(query, budget)?.is_none()
        && model.difference_among(groups, query, budget)?.is_none())
}

/// Whether both give the same results at the start of a text, in a search from there, and in a
/// search from where any match ends.
pub(super) fn keeps_in_searches(
    patterns: [&Pattern; 2],
    goal: &RepairGoal,
    budget: &Budget,
) -> bool {
    let [old, _] = patterns;
    let Some(read) = groups_to_compare(patterns, goal) else { return false };
    if old.flags.has(Flags::STICKY)
        || depends_on_search(&old.root)
        || Groups::of(old).has_references()
    {
        return false;
    }
    let at_start = VennQuery { has_rest: true, ..VennQuery::CALLS };
    let holds = || -> Result<bool, ModelError> {
        Ok(have_same_results(patterns, Call::Match, at_start, &read, budget)?
            && have_same_results(patterns, Call::Search, VennQuery::CALLS, &read, budget)?
            && resume_alike(patterns, &read, budget)?)
    };
    holds() == Ok(true)
}

/// Puts a match of the old pattern before a search by each, and compares what those find.
fn resume_alike(
    patterns: [&Pattern; 2],
    read: &[u32],
    budget: &Budget,
) -> Result<bool, ModelError> {
    let [old, _] = patterns;
    let (earlier, any) = (without_groups(&old.root), set(old.universe(), old.flags));
    let skip = repeat(&any, 0, None, Greed::Lazy);
    let mut leads = vec![vec![atomic(&earlier), skip.clone()]];
    if Extent::of(&old.root).shortest == 0 {
        // Where a second try at the same place can end is not worked out.
        if old.engine().retries_empty_matches {
            return Ok(false);
        }
        // After an empty match a search goes on one character later.
        leads.push(vec![only_empty(earlier), any, skip]);
    }
    let whole = 1 + patterns[0].group_count.max(patterns[1].group_count);
    for lead in leads {
        let sides = patterns.map(|pattern| {
            let kind = GroupKind::Capture { index: whole, name: None };
            let found = Node::built(Kind::Group(kind, Box::new(pattern.root.clone())), old.flags);
            let mut side =
                pattern.with_root(sequence(lead.iter().cloned().chain([found]), old.flags));
            side.group_count = whole;
            side
        });
        let model = OrderModel::new(sides.each_ref(), Call::Match, budget)?;
        let query = VennQuery { has_rest: false, ..ANYWHERE };
        if model.difference_in(whole, query, budget)?.is_some()
            || model.difference_among(read, query, budget)?.is_some()
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A tree that matches the empty text wherever `node` can, and nothing else.
fn only_empty(mut node: Node) -> Node {
    match &node.kind {
        _ if node.is_character() => return set(CharSet::default(), node.flags),
        Kind::Group(GroupKind::Look { .. }, _) => return node,
        Kind::Repeat(repeat) if repeat.min == 0 => {
            return optional(&set(CharSet::default(), node.flags), Greed::Greedy);
        }
        _ => {}
    }
    node.children_mut().for_each(|child| *child = only_empty(child.clone()));
    node
}
