//! Edits of a choice or a sequence.
//!
//! | Edit | Before | After |
//! |---|---|---|
//! | Join classes | `[a-z0-9]\|[0-9_]` | `[a-z0-9_]` |
//! | Drop a branch | `\w\|%\d\d\|%` | `\w\|%` |
//! | Keep a branch from what another matches | `ab\|\w` | `ab\|(?!ab)\w`, `(?>ab\|\w)` |
//! | Put a loop behind its divider | `\d+\.?\d*`, `\d*\.?\d+` | `\d+(?:\.\d*)?`, `(?:\d*\.)?\d+` |
//! | Stop at the first delimiter | `.*?,,` | `(?>.*?,,)`, `(?:(?!,,).)*,,` |

use std::ops::Range;

use super::{Editor, FORM_STEPS};
use crate::dialect::Features;
use crate::expr::is_opaque;
use crate::matching::Extent;
use crate::repair::tree::{
    atomic, characters_in, choice, content, not_before, optional, repeat, sequence, set, with_items,
};
use crate::rewrite::{has_group, resolved_forms};
use crate::syntax::{Greed, Node};

/// How many neighbours of an item an edit may take in.
const REACH: usize = 3;

impl Editor<'_> {
    pub(super) fn disjoined(&self, node: &Node, branches: &[Node]) -> Vec<Node> {
        let pumped: Vec<usize> =
            (0..branches.len()).filter(|&at| self.is_pumped(&branches[at])).collect();
        let mut edits = Vec::from_iter(self.joined(node));
        if pumped.len() > 1 && self.pattern.has(Features::ATOMIC) {
            edits.push(atomic(node));
        }
        for &index in pumped.iter().take(super::MOST_RIVALS) {
            edits.push(with_items(node, [&branches[..index], &branches[index + 1..]].concat()));
            let others = pumped.iter().filter(|&&other| other != index).take(REACH);
            for &other in others.filter(|_| self.pattern.has(Features::LOOKAROUND)) {
                let mut guarded = branches.to_vec();
                guarded[index] =
                    sequence([not_before(&branches[other]), branches[index].clone()], node.flags);
                edits.push(with_items(node, guarded));
            }
        }
        edits
    }

    /// A choice with one class in place of its branches of one character.
    pub(super) fn joined(&self, node: &Node) -> Option<Node> {
        let is_single = |branch: &&Node| content(branch).is_character();
        let singles: Vec<Node> = node.branches().iter().filter(is_single).cloned().collect();
        let first =
            node.branches().iter().position(|it| is_single(&it)).filter(|_| singles.len() > 1)?;
        let mut branches: Vec<Node> =
            node.branches().iter().filter(|it| !is_single(it)).cloned().collect();
        branches.insert(
            first,
            set(characters_in(self.pattern, &choice(singles, node.flags)), node.flags),
        );
        Some(with_items(node, branches))
    }

    pub(super) fn regrouped(&self, node: &Node, items: &[Node]) -> Vec<Node> {
        let mut edits = Vec::new();
        let mut replace = |range: Range<usize>, parts: Vec<Node>| {
            edits.push(with_items(
                node,
                [&items[..range.start], &parts, &items[range.end..]].concat(),
            ));
        };
        let is_near =
            |item: &Node| item.span.start <= self.focus.end && self.focus.start <= item.span.end;
        for (index, item) in items.iter().enumerate().filter(|(_, item)| is_near(item)) {
            let (before, after) = (&items[..index], &items[index + 1..]);
            if let Some(old) =
                item.bare().as_repeat().filter(|it| it.min == 0 && it.greed != Greed::Possessive)
            {
                let divider = [repeat(&old.body, 1, old.max, old.greed)];
                let behind =
                    |parts: &[&[Node]]| optional(&sequence(parts.concat(), node.flags), old.greed);
                for count in self.counts_of_optional(after.iter()) {
                    replace(index..index + 1 + count, vec![behind(&[&divider, &after[..count]])]);
                }
                for count in self.counts_of_optional(before.iter().rev()) {
                    replace(
                        index - count..index + 1,
                        vec![behind(&[&before[index - count..], &divider])],
                    );
                }
                if let Some([needed, rest]) = before.last().and_then(|run| self.split_run(run)) {
                    replace(index - 1..index + 1, vec![needed, behind(&[&[rest], &divider])]);
                }
                if let Some([needed, rest]) = after.first().and_then(|run| self.split_run(run)) {
                    replace(index..index + 2, vec![behind(&[&divider, &[rest]]), needed]);
                }
            }
            let Some(run) =
                content(item).as_repeat().filter(|it| it.max.is_none() && self.is_pumped(item))
            else {
                continue;
            };
            let is_fixed = |item: &&Node| Extent::of(item).longest.is_some();
            let fixed = after.iter().take_while(is_fixed).count();
            for count in [1, fixed].into_iter().filter(|count| (1..=after.len()).contains(count)) {
                let delimiter = sequence(after[..count].to_vec(), node.flags);
                if run.greed == Greed::Lazy && self.pattern.has(Features::ATOMIC) {
                    replace(
                        index..index + 1 + count,
                        vec![atomic(&sequence([item.clone(), delimiter.clone()], node.flags))],
                    );
                }
                if self.pattern.has(Features::LOOKAROUND) && !has_group(item) {
                    let body = sequence([not_before(&delimiter), run.body.clone()], node.flags);
                    replace(index..index + 1, vec![repeat(&body, run.min, None, Greed::Greedy)]);
                }
            }
        }
        edits
    }

    /// A sequence with the loop that is in focus, and the neighbours that its opaque parts may look
    /// at, written afresh without such parts.
    pub(super) fn resolved(&self, node: &Node) -> Vec<Node> {
        let items = node.items();
        let is_the_loop = |item: &Node| content(item).span == self.focus && item.any(&is_opaque);
        let Some(index) = items.iter().position(is_the_loop).filter(|_| items.len() > 1) else {
            return Vec::new();
        };
        let mut edits = Vec::new();
        for (start, end) in
            [(index, index + 1), (index, index + 2), (index.saturating_sub(1), index + 2)]
        {
            let (before, rest) = items.split_at(start);
            let Some((part, after)) = rest.split_at_checked(end - start) else { continue };
            let part = sequence(part.to_vec(), node.flags);
            let forms = self
                .budget
                .within(FORM_STEPS, |budget| resolved_forms(self.pattern, &part, budget));
            edits.extend(
                forms
                    .into_iter()
                    .flatten()
                    .map(|form| with_items(node, [before, &[form], after].concat())),
            );
        }
        edits
    }

    /// How many of the first `items` can be left out together, with a pumped one last.
    fn counts_of_optional<'n>(&self, items: impl Iterator<Item = &'n Node>) -> Vec<usize> {
        let optional = items.take(REACH).take_while(|item| Extent::of(item).shortest == 0);
        (1..)
            .zip(optional)
            .filter(|(_, item)| self.is_pumped(item))
            .map(|(count, _)| count)
            .collect()
    }

    /// `x{n,}` as `x{n}` and `x*`.
    fn split_run(&self, node: &Node) -> Option<[Node; 2]> {
        let run = node.as_repeat().filter(|it| {
            it.min > 0 && it.max.is_none() && !has_group(node) && self.is_pumped(node)
        })?;
        Some([
            repeat(&run.body, run.min, Some(run.min), Greed::Greedy),
            repeat(&run.body, 0, None, run.greed),
        ])
    }
}
