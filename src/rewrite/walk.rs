//! Finds the smallest pieces of a pattern that have to change for it to reach a height.
//!
//! Replacing a piece by one of the same language is valid anywhere, except under a part that
//! takes the first match of its body. There the piece must keep its match order too.

use std::ops::Range;

use super::groups::{any_node, has_group, reference_in};
use super::place::{Next, Place};
use super::{Edit, Keeps, Quality, Search};
use crate::expr::{Expr, Part, Shape, is_opaque};
use crate::syntax::{Condition, Conditional, Greed, GroupKind, Kind, Node, Repeat};

impl Search<'_> {
    /// `part` with a written height of at most `height`.
    pub(super) fn reach(&mut self, part: &Part, height: u32, place: Place) -> Option<Edit> {
        if part.written_height <= height {
            return Some(Edit { node: part.node.clone(), quality: Quality::UNCHANGED });
        }
        if self.is_hopeless() {
            return None;
        }
        // Each level walks and copies what is below it, and an opaque one translates it again.
        let steps_for_a_byte = if is_opaque(part.node) { 60 } else { 6 };
        self.budget.charge(steps_for_a_byte * part.node.span.range().len()).ok()?;
        if is_opaque(part.node) {
            let edit = self.reach_opaque(part, height, place)?;
            self.translator.alias(self.pattern, &edit.node, &part.expr)?;
            return Some(edit);
        }
        let whole = std::slice::from_ref(part);
        match &part.node.kind {
            Kind::Concat(_) => self.reach_sequence(part, height, place),
            Kind::Group(GroupKind::Capture { index, .. }, _) => {
                // What follows a pinned group can depend on where the group ends.
                let end = if self.groups.is_pinned(*index) {
                    Next::Anything
                } else {
                    Next::GroupEnd(place.next)
                };
                self.reach_children(part, height, place.before(&end))
            }
            Kind::Group(..) => self.reach_children(part, height, place),
            Kind::Repeat(repeat) => {
                let (body, is_star) = (&part.children[0].expr, repeat.max.is_none());
                let in_empty_loop = place.in_empty_loop || (is_star && body.can_consume_nothing());
                let inside = Place { in_empty_loop, ..place.before(&Next::Anything) };
                let left = height.checked_sub(u32::from(is_star));
                let left = left.filter(|&left| left > 0 || body.height() == 0);
                let inner = left.and_then(|left| self.reach_children(part, left, inside));
                let is_enough = |edit: &Edit| !is_star || self.is_good(edit.quality, whole, place);
                if inner.as_ref().is_some_and(is_enough) {
                    return inner;
                }
                better(inner, self.piece(whole, height, place))
            }
            _ => self
                .reach_children(part, height, place)
                .or_else(|| self.piece(whole, height, place)),
        }
    }

    fn reach_children(&mut self, part: &Part, height: u32, place: Place) -> Option<Edit> {
        let edits = part.children.iter().map(|child| self.reach(child, height, place));
        with_children(part.node, edits.collect::<Option<_>>()?)
    }

    fn reach_opaque(&mut self, part: &Part, height: u32, place: Place) -> Option<Edit> {
        let ordered = Place {
            need: place.need.max(Keeps::Matches),
            wanted: place.wanted.max(Keeps::Matches),
            ..place.before(&Next::Commit)
        };
        match &part.node.kind {
            Kind::Group(GroupKind::Look { behind, .. }, _) => {
                let has_pinned = self.groups.is_referenced_in(part.node);
                // A lookbehind may run backwards, which no proof of order models.
                let is_ordered = |node: &Node| {
                    reference_in(&node.kind).is_some()
                        || matches!(node.kind, Kind::Group(GroupKind::Atomic, _))
                };
                if *behind && (has_pinned || any_node(part.node, &is_ordered)) {
                    return None;
                }
                let shows_groups = has_group(part.node);
                let inside = if has_pinned
                    || (shows_groups && !behind && place.need == Keeps::Captures)
                {
                    ordered
                } else {
                    let wants_groups = shows_groups && !behind && place.wanted == Keeps::Captures;
                    let need =
                        if self.groups.has_hidden_call { Keeps::Matches } else { Keeps::Language };
                    Place {
                        need,
                        wanted: if wants_groups { Keeps::Captures } else { need },
                        ..ordered
                    }
                };
                let mut edit = self.reach_children(part, height, inside)?;
                // From outside, only the groups of a lookaround show how its body matched.
                let keeps = &mut edit.quality.keeps;
                *keeps = if !shows_groups {
                    Keeps::Captures
                } else if *behind {
                    Keeps::Matches
                } else {
                    (*keeps).max(Keeps::Matches)
                };
                (*keeps >= place.need).then_some(edit)
            }
            Kind::Repeat(repeat) => self.reach_possessive(part, repeat, height, ordered),
            Kind::Group(..) => self.reach_children(part, height, ordered),
            _ => self.reach_children(part, height, ordered.before(&Next::Anything)),
        }
    }

    /// A possessive repeat is an atomic group around the greedy one.
    fn reach_possessive(
        &mut self,
        part: &Part,
        repeat: &Repeat,
        height: u32,
        place: Place,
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
        let Edit { node, quality } = self.reach(&greedy, height, place)?;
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

    /// Brings each high item down, alone or with neighbours, the highest first.
    fn reach_sequence(&mut self, part: &Part, height: u32, place: Place) -> Option<Edit> {
        let items = &part.children;
        let mut high: Vec<usize> =
            (0..items.len()).filter(|&at| items[at].written_height > height).collect();
        high.sort_by_key(|&at| {
            std::cmp::Reverse((items[at].written_height, items[at].expr.length()))
        });
        let mut windows = std::collections::BTreeMap::<usize, (usize, Edit)>::new();
        for at in high {
            let start = windows.range(..=at).next_back().map_or(0, |(_, window)| window.0);
            if start > at {
                continue;
            }
            let end = windows.range(at..).next().map_or(items.len(), |(&start, _)| start);
            let Some((window, edit)) = self.reach_item(items, at, start..end, height, place) else {
                return self.piece(items, height, place);
            };
            windows.insert(window.start, (window.end, edit));
        }
        let (mut edits, mut at) = (Vec::new(), 0);
        while at < items.len() {
            let (end, edit) = windows
                .remove(&at)
                .or_else(|| Some((at + 1, self.reach(&items[at], height, place)?)))?;
            edits.push(edit);
            at = end;
        }
        with_children(part.node, edits)
    }

    /// Brings down the item `at`, with any of the neighbours in `free`.
    fn reach_item(
        &mut self,
        items: &[Part],
        at: usize,
        free: Range<usize>,
        height: u32,
        place: Place,
    ) -> Option<(Range<usize>, Edit)> {
        let attempt = |search: &mut Self, window: Range<usize>| {
            let next = Next::Parts(&items[window.end..], place.next);
            let edit = match &items[window.clone()] {
                [item] => search.reach(item, height, place.before(&next)),
                parts => search.piece(parts, height, place.before(&next)),
            };
            Some((window, edit?))
        };
        let related = related_window(items, at, &free);
        let joined = (related.len() > 1).then(|| attempt(self, related.clone())).flatten();
        // Alone, the item may keep groups that its neighbours would lose.
        let is_best = |(window, edit): &(Range<usize>, Edit)| {
            edit.quality.keeps >= place.wanted
                && self.is_good(edit.quality, &items[window.clone()], place)
        };
        if joined.as_ref().is_some_and(is_best) {
            return joined;
        }
        let alone = attempt(self, at..at + 1);
        let best =
            [alone, joined].into_iter().flatten().max_by_key(|found| found.1.quality.merit());
        best.or_else(|| {
            let (left, right) = (at.saturating_sub(1).max(free.start), (at + 2).min(free.end));
            let wide =
                related.start.saturating_sub(2).max(free.start)..(related.end + 2).min(free.end);
            let mut tried = vec![at..at + 1, related, 0..items.len()];
            [left..at + 1, at..right, left..right, wide].into_iter().find_map(|window| {
                let is_new = !tried.contains(&window);
                tried.push(window.clone());
                is_new.then(|| attempt(self, window)).flatten()
            })
        })
    }
}

/// The item with the neighbours that repeat a part of it, as `x+` does beside `(?:,x+)*`.
fn related_window(items: &[Part], at: usize, free: &Range<usize>) -> Range<usize> {
    /// Keeps the search linear in a long sequence.
    const REACH: usize = 12;
    let mut leaves = rustc_hash::FxHashSet::default();
    items[at].expr.for_each(&mut |node| leaves.extend(node.label().map(|_| node.clone())));
    let is_related = |part: &&Part| {
        let is_foreign = |node: &Expr| node.children().is_empty() && !leaves.contains(node);
        !part.expr.any(&mut |node| is_foreign(node))
    };
    let extent = |side: Vec<&Part>| {
        if side.iter().any(|part| part.written_height > 0) { side.len() } else { 0 }
    };
    if !matches!(items[at].expr.shape(), Shape::Repeat { count, .. } if count.max.is_none()) {
        return at..at + 1;
    }
    let before =
        extent(items[free.start..at].iter().rev().take(REACH).take_while(is_related).collect());
    let after = extent(items[at + 1..free.end].iter().take(REACH).take_while(is_related).collect());
    at - before..at + 1 + after
}

fn better(first: Option<Edit>, second: Option<Edit>) -> Option<Edit> {
    [second, first].into_iter().flatten().max_by_key(|edit| edit.quality.merit())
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
