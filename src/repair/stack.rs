//! Whether a rewrite takes stack on a text on which its original takes none.
//!
//! The original takes none while it stays in a loop over one class. So for each such loop, and each
//! loop of the rewrite that saves frames, the question is: can one text bring both patterns to these
//! loops, and then take the second round and round on the characters of the first? If three rounds
//! are impossible, so are many. That is a test of two marked languages for a common word.
//!
//! `\d(?:_?\d)*` goes round on the digits that `\d+(?:_\d+)*` takes in one run. `(?:\d++_?)+` does
//! not, as its first round leaves no digit for the second.

use super::change::changed_spans;
use super::tree::{characters_in, repeat, sequence, set};
use crate::backtracking::saves_frames;
use crate::budget::Budget;
use crate::matching::marked::{ExactGraph, Model, Until, VennQuery, venn};
use crate::matching::{Call, Extent, ModelError};
use crate::syntax::{CharSet, Greed, GroupKind, Kind, Node, Pattern, Span};

const ROUNDS: u32 = 3;

/// A loop of `new` that may save frames where `old` saves none. `None` is a proof that it has none.
pub(crate) fn new_stack_loop(old: &Pattern, new: &Pattern, budget: &Budget) -> Option<Span> {
    let [old_change, new_change] = changed_spans(&old.text, &new.text);
    let (old_loops, new_loops) = (loops(&old.root, old_change), loops(&new.root, new_change));
    let had_frames = old_loops.iter().any(|it| it.is_changed && saves_frames(old, it.node));
    let runs: Vec<_> = old_loops.iter().filter(|it| takes_no_stack(old, it.node)).collect();
    let is_new = |round: &&Loop| {
        let is_at_stake = |run: &&&Loop| {
            (run.is_changed || (round.is_changed && !had_frames))
                && old.source(run.node.span) != new.source(round.node.span)
        };
        let mut at_stake = runs.iter().filter(is_at_stake);
        at_stake.any(|run| can_go_round(old, run.node, new, round.node, budget) != Ok(false))
    };
    let mut rounds = new_loops.iter().filter(|it| saves_frames(new, it.node));
    rounds.find(is_new).map(|round| round.node.span)
}

/// An unbounded repeat.
struct Loop<'a> {
    node: &'a Node,
    /// It, or a loop around it, is touched by the change.
    is_changed: bool,
}

fn loops(root: &Node, change: Span) -> Vec<Loop<'_>> {
    // A sign that is added to a quantifier changes the loop before it.
    let change = Span { start: change.start.saturating_sub(1), ..change };
    let (mut loops, mut changed_up_to) = (Vec::new(), 0);
    root.walk(&mut |node| {
        if node.as_repeat().is_some_and(|repeat| repeat.max.is_none()) {
            if node.span.overlaps(change) {
                changed_up_to = changed_up_to.max(node.span.end);
            }
            loops.push(Loop { node, is_changed: node.span.start < changed_up_to });
        }
    });
    loops
}

/// Some engines also need no frames for a choice of single characters, or for a fixed string.
fn takes_no_stack(pattern: &Pattern, node: &Node) -> bool {
    let is_simple = |body: &Node| {
        body.branches().iter().all(Node::is_character)
            || body.items().iter().all(Node::is_character)
    };
    !saves_frames(pattern, node)
        || node.as_repeat().is_some_and(|it| is_simple(it.body.ungrouped()))
}

fn can_go_round(
    old: &Pattern,
    run: &Node,
    new: &Pattern,
    round: &Node,
    budget: &Budget,
) -> Result<bool, ModelError> {
    budget.charge(old.text.len() + new.text.len())?;
    let Some(body) = round.as_repeat().map(|repeat| &repeat.body) else { return Ok(false) };
    let Some(confined) = confined(new, body, &characters_in(old, run)) else { return Ok(false) };
    let extent = Extent::of(&confined);
    if extent.shortest == 0 {
        return Ok(extent.longest != Some(0));
    }
    let rounds = Box::new(repeat(&confined, ROUNDS, Some(ROUNDS), Greed::Greedy));
    let look = Node::built(
        Kind::Group(GroupKind::Look { behind: false, negated: false }, rounds),
        new.flags,
    );
    let sides = [
        old.with_root(way_into(&old.root, run)),
        new.with_root(sequence([way_into(&new.root, round), look], new.flags)),
    ];
    let [first, second] = sides.each_ref().map(|side| ExactGraph::new(side, Call::Match, budget));
    let query = VennQuery { until: Until::Agreement, ..VennQuery::SPANS };
    let found = venn(&Model::of(&[&first?, &second?], budget)?, query, budget);
    Ok(found.both.is_some() || !found.is_settled)
}

/// `node` without the matches that consume a character outside `allowed`. `None` if none is left.
fn confined(pattern: &Pattern, node: &Node, allowed: &CharSet) -> Option<Node> {
    let inner = |child| confined(pattern, child, allowed);
    let kind = match &node.kind {
        _ if node.is_character() => {
            let left = pattern.characters(node).intersection(allowed);
            return (!left.is_empty()).then(|| set(left, node.flags));
        }
        Kind::Concat(items) => Kind::Concat(items.iter().map(inner).collect::<Option<_>>()?),
        Kind::Alternation(branches) => {
            let left: Vec<Node> = branches.iter().filter_map(inner).collect();
            Kind::Alternation((!left.is_empty()).then_some(left)?)
        }
        Kind::Repeat(old) => match inner(&old.body) {
            Some(body) => return Some(repeat(&body, old.min, old.max, old.greed)),
            None => (old.min == 0).then_some(Kind::Empty)?,
        },
        Kind::Group(GroupKind::Look { .. }, _) => return Some(node.clone()),
        Kind::Group(kind, body) => Kind::Group(kind.clone(), Box::new(inner(body)?)),
        _ => return Some(node.clone()),
    };
    Some(Node::built(kind, node.flags))
}

/// A tree for at least the texts after which a run of `node` can start a round of `target`.
fn way_into(node: &Node, target: &Node) -> Node {
    let holds = |child: &Node| child.any(&|inner| std::ptr::eq(inner, target));
    let before = match &node.kind {
        Kind::Concat(items) => items.iter().take_while(|item| !holds(item)).cloned().collect(),
        Kind::Repeat(it) if it.max != Some(1) => vec![repeat(&it.body, 0, None, Greed::Greedy)],
        _ => Vec::new(),
    };
    let inside = node.children().find(|child| holds(child)).map(|child| way_into(child, target));
    sequence(before.into_iter().chain(inside), node.flags)
}
