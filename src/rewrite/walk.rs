//! Finds the smallest pieces of a pattern that have to change for it to meet a goal.
//!
//! Replacing a piece by one of the same language is valid anywhere, except under a part that
//! takes the first match of its body. There the piece must keep its match order too.
//!
//! The walk goes down as long as changing the children alone will do, and else hands a run of
//! neighbours to `piece`. With a goal of height 1, `x(?:a+b?)*y` has one piece, the loop. In
//! `a+(?:,a+)*` the loop cannot come down alone, so the piece takes in the `a+` before it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use super::claims::Keeps;
use super::edit::{Edit, Quality};
use super::goal::Goal;
use super::groups::{has_group, reference_in};
use super::piece::text_length;
use super::rewriter::Rewriter;
use super::site::{Next, Site};
use crate::expr::{Expr, Shape, Subpattern, is_opaque};
use crate::syntax::{Condition, Conditional, Greed, GroupKind, Kind, Node, Repeat};

/// Each level of the walk copies what is below it, and an opaque one translates it again. These
/// are the steps that one byte of that costs.
const BYTE_COST: usize = 6;
const OPAQUE_BYTE_COST: usize = 60;
/// How many neighbours on each side may join an item. It keeps the search linear in a long
/// sequence.
const MOST_NEIGHBOURS: usize = 12;

/// Some items of a sequence, and what replaces them.
struct Window {
    items: Range<usize>,
    edit: Edit,
}

impl Rewriter<'_> {
    /// `part`, changed as little as will make it meet `goal`.
    pub(super) fn rewrite(&mut self, part: &Subpattern, goal: Goal, site: Site) -> Option<Edit> {
        if goal.is_met_by(part) {
            return Some(Edit { node: part.node.clone(), quality: Quality::UNCHANGED });
        }
        if self.is_hopeless() {
            return None;
        }
        let byte_cost = if is_opaque(part.node) { OPAQUE_BYTE_COST } else { BYTE_COST };
        self.budget.charge(byte_cost * part.node.span.range().len()).ok()?;
        if is_opaque(part.node) {
            let edit = self.rewrite_opaque(part, goal, site)?;
            self.translator.alias(self.pattern, &edit.node, &part.expr)?;
            return Some(edit);
        }
        let (whole, request) = (std::slice::from_ref(part), self.request);
        match &part.node.kind {
            Kind::Concat(_) => self.rewrite_sequence(part, goal, site),
            Kind::Group(GroupKind::Capture { index, .. }, _) => {
                // What follows a pinned group can depend on where the group ends.
                let end = if self.groups.is_pinned(*index) {
                    Next::Anything
                } else {
                    Next::GroupEnd(site.next)
                };
                self.rewrite_children(part, goal, site.before(&end))
            }
            Kind::Group(..) => self.rewrite_children(part, goal, site),
            Kind::Repeat(repeat) => {
                let (body, is_star) = (&part.children[0].expr, repeat.max.is_none());
                let in_empty_loop = site.in_empty_loop || (is_star && body.can_consume_nothing());
                let inside = Site { in_empty_loop, ..site.before(&Next::Anything) };
                let inner = goal
                    .inside_repeat(body, repeat.max)
                    .and_then(|goal| self.rewrite_children(part, goal, inside));
                let is_enough = |edit: &Edit| {
                    !is_star
                        || request.is_content_with(
                            goal,
                            edit.quality,
                            text_length(whole),
                            site.wanted,
                        )
                };
                if inner.as_ref().is_some_and(is_enough) {
                    return inner;
                }
                let edits = [self.rewrite_piece(whole, goal, site), inner];
                edits.into_iter().flatten().max_by_key(|edit| goal.merit(edit.quality))
            }
            _ => self
                .rewrite_children(part, goal, site)
                .or_else(|| self.rewrite_piece(whole, goal, site)),
        }
    }

    fn rewrite_children(&mut self, part: &Subpattern, goal: Goal, site: Site) -> Option<Edit> {
        let edits = part.children.iter().map(|child| self.rewrite(child, goal, site));
        with_children(part.node, edits.collect::<Option<_>>()?)
    }

    fn rewrite_opaque(&mut self, part: &Subpattern, goal: Goal, site: Site) -> Option<Edit> {
        let ordered = Site {
            need: site.need.max(Keeps::Matches),
            wanted: site.wanted.max(Keeps::Matches),
            ..site.before(&Next::Commit)
        };
        match &part.node.kind {
            Kind::Group(GroupKind::Look { behind, .. }, _) => {
                let has_pinned = self.groups.is_referenced_in(part.node);
                // A lookbehind may run backwards, which no proof of order models.
                let is_ordered = |node: &Node| {
                    reference_in(&node.kind).is_some()
                        || matches!(node.kind, Kind::Group(GroupKind::Atomic, _))
                };
                if *behind && (has_pinned || part.node.any(&is_ordered)) {
                    return None;
                }
                let shows_groups = has_group(part.node);
                let inside = if has_pinned
                    || (shows_groups && !behind && site.need == Keeps::Captures)
                {
                    ordered
                } else {
                    let wants_groups = shows_groups && !behind && site.wanted == Keeps::Captures;
                    let need =
                        if self.groups.has_hidden_call { Keeps::Matches } else { Keeps::Language };
                    Site {
                        need,
                        wanted: if wants_groups { Keeps::Captures } else { need },
                        ..ordered
                    }
                };
                let mut edit = self.rewrite_children(part, goal, inside)?;
                // From outside, only the groups of a lookaround show how its body matched.
                let keeps = &mut edit.quality.keeps;
                *keeps = if !shows_groups {
                    Keeps::Captures
                } else if *behind {
                    Keeps::Matches
                } else {
                    (*keeps).max(Keeps::Matches)
                };
                (*keeps >= site.need).then_some(edit)
            }
            Kind::Repeat(repeat) => self.rewrite_possessive(part, repeat, goal, ordered),
            Kind::Group(..) => self.rewrite_children(part, goal, ordered),
            _ => self.rewrite_children(part, goal, ordered.before(&Next::Anything)),
        }
    }

    /// A possessive repeat is an atomic group around the greedy one.
    fn rewrite_possessive(
        &mut self,
        part: &Subpattern,
        repeat: &Repeat,
        goal: Goal,
        site: Site,
    ) -> Option<Edit> {
        let has_atomic_rounds = self.pattern.engine().possessive_rounds_are_atomic;
        if has_atomic_rounds && repeat.min > 1 {
            return None;
        }
        let flags = part.node.flags;
        let greedy = Node::built(
            Kind::Repeat(Box::new(Repeat { greed: Greed::Greedy, ..repeat.clone() })),
            flags,
        );
        let greedy = self.translator.part(self.pattern, &greedy, &mut Expr::height)?;
        let Edit { node, quality } = self.rewrite(&greedy, goal, site)?;
        let kind = match node.kind {
            Kind::Repeat(repeat)
                if repeat.greed == Greed::Greedy && (repeat.min <= 1 || !has_atomic_rounds) =>
            {
                Kind::Repeat(Box::new(Repeat { greed: Greed::Possessive, ..*repeat }))
            }
            _ => Kind::Group(GroupKind::Atomic, Box::new(node)),
        };
        Some(Edit { node: Node::built(kind, flags), quality })
    }

    /// Rewrites each item that misses the goal, alone or with neighbours, the most urgent first.
    fn rewrite_sequence(&mut self, part: &Subpattern, goal: Goal, site: Site) -> Option<Edit> {
        let items = &part.children;
        let mut missing: Vec<usize> =
            (0..items.len()).filter(|&at| !goal.is_met_by(&items[at])).collect();
        missing.sort_by_key(|&at| Reverse(goal.urgency(&items[at])));
        // By their first items.
        let mut windows = BTreeMap::<usize, Window>::new();
        for at in missing {
            let start = windows.range(..=at).next_back().map_or(0, |(_, window)| window.items.end);
            if start > at {
                continue;
            }
            let end = windows.range(at..).next().map_or(items.len(), |(&start, _)| start);
            let Some(window) = self.rewrite_item(items, at, start..end, goal, site) else {
                return self.rewrite_piece(items, goal, site);
            };
            windows.insert(window.items.start, window);
        }
        let (mut edits, mut at) = (Vec::new(), 0);
        while at < items.len() {
            let window = windows.remove(&at).or_else(|| {
                Some(Window { items: at..at + 1, edit: self.rewrite(&items[at], goal, site)? })
            })?;
            edits.push(window.edit);
            at = window.items.end;
        }
        with_children(part.node, edits)
    }

    /// Rewrites the item `at`, with any of the neighbours in `free`.
    fn rewrite_item(
        &mut self,
        items: &[Subpattern],
        at: usize,
        free: Range<usize>,
        goal: Goal,
        site: Site,
    ) -> Option<Window> {
        let attempt = |rewriter: &mut Self, range: Range<usize>| {
            let next = Next::Parts(&items[range.end..], site.next);
            let edit = match &items[range.clone()] {
                [item] => rewriter.rewrite(item, goal, site.before(&next)),
                parts => rewriter.rewrite_piece(parts, goal, site.before(&next)),
            };
            Some(Window { items: range, edit: edit? })
        };
        let (related, request) = (related_items(items, at, &free), self.request);
        let joined = (related.len() > 1).then(|| attempt(self, related.clone())).flatten();
        // Alone, the item may keep groups that its neighbours would lose.
        let is_best = |window: &Window| {
            let (quality, length) =
                (window.edit.quality, text_length(&items[window.items.clone()]));
            quality.keeps >= site.wanted
                && request.is_content_with(goal, quality, length, site.wanted)
        };
        if joined.as_ref().is_some_and(is_best) {
            return joined;
        }
        let alone = attempt(self, at..at + 1);
        let best = [alone, joined]
            .into_iter()
            .flatten()
            .max_by_key(|window| goal.merit(window.edit.quality));
        best.or_else(|| {
            let (left, right) = (at.saturating_sub(1).max(free.start), (at + 2).min(free.end));
            let wide =
                related.start.saturating_sub(2).max(free.start)..(related.end + 2).min(free.end);
            let mut tried = vec![at..at + 1, related, 0..items.len()];
            [left..at + 1, at..right, left..right, wide].into_iter().find_map(|range| {
                let is_new = !tried.contains(&range);
                tried.push(range.clone());
                is_new.then(|| attempt(self, range)).flatten()
            })
        })
    }
}

/// The item with the neighbours that repeat a part of it, as `x+` does beside `(?:,x+)*`.
fn related_items(items: &[Subpattern], at: usize, free: &Range<usize>) -> Range<usize> {
    let mut leaves = rustc_hash::FxHashSet::default();
    items[at].expr.for_each(&mut |node| leaves.extend(node.label().map(|_| node.clone())));
    let is_related = |part: &&Subpattern| {
        let is_foreign = |node: &Expr| node.children().is_empty() && !leaves.contains(node);
        !part.expr.any(&mut |node| is_foreign(node))
    };
    let extent = |side: Vec<&Subpattern>| {
        if side.iter().any(|part| part.written_height > 0) { side.len() } else { 0 }
    };
    if !matches!(items[at].expr.shape(), Shape::Repeat { count, .. } if count.max.is_none()) {
        return at..at + 1;
    }
    let before = extent(
        items[free.start..at].iter().rev().take(MOST_NEIGHBOURS).take_while(is_related).collect(),
    );
    let after = extent(
        items[at + 1..free.end].iter().take(MOST_NEIGHBOURS).take_while(is_related).collect(),
    );
    at - before..at + 1 + after
}

/// `node` over new children, in the order of [`Node::children`].
fn with_children(node: &Node, edits: Vec<Edit>) -> Option<Edit> {
    let quality = edits.iter().map(|edit| edit.quality).fold(Quality::UNCHANGED, Quality::and);
    let mut children = edits.into_iter().map(|edit| edit.node);
    let kind = match &node.kind {
        Kind::Concat(_) => {
            let items: Vec<Node> =
                children.filter(|item| !matches!(item.kind, Kind::Empty)).collect();
            if items.is_empty() { Kind::Empty } else { Kind::Concat(items) }
        }
        Kind::Alternation(_) => Kind::Alternation(children.collect()),
        Kind::Repeat(repeat) => {
            Kind::Repeat(Box::new(Repeat { body: children.next()?, ..**repeat }))
        }
        Kind::Group(kind, _) => Kind::Group(kind.clone(), Box::new(children.next()?)),
        Kind::Conditional(conditional) => {
            let condition = match &conditional.condition {
                Condition::Look(_) => Condition::Look(children.next()?),
                other => other.clone(),
            };
            Kind::Conditional(Box::new(Conditional {
                condition,
                yes: children.next()?,
                no: children.next(),
            }))
        }
        _ => return None,
    };
    Some(Edit { node: Node { span: node.span, flags: node.flags, kind, edited: true }, quality })
}
