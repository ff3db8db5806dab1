//! Edits of one repeat.
//!
//! | Edit | Before | After |
//! |---|---|---|
//! | Another count | `(?:.*,)*`, `(?:\w+,?)+` | `(?:.*,)?`, `(?:\w,?)+` |
//! | One count for two | `(?:\w{2,5}){1,9}` | `\w{2,45}` |
//! | Give nothing back | `\w+` | `\w++`, `\w+\b`, `\w+(?!\w)` |
//! | Peel off a round, and edit the others | `(\w+\s?)+` | `(?:\w+\s)*(\w+\s?)` |
//! | End each round where the next can start | `(?:a+b?)+;` | `(?>a+b?(?=a+\|;))+;` |
//! | Write it afresh from its automaton | `(?:b+\|ab*a)*` | `(?:b\|ab*a)*` |

use super::{Editor, FORM_STEPS};
use crate::budget::Budgeted;
use crate::dialect::Features;
use crate::matching::Extent;
use crate::repair::tree::{
    atomic, before, choice, content, not_before, optional, repeat, sequence, without_groups,
};
use crate::rewrite::{has_group, plain_forms};
use crate::syntax::{Assertion, Greed, Kind, Node, Repeat};

impl Editor<'_> {
    pub(super) fn requantified(&self, node: &Node, old: &Repeat) -> Vec<Node> {
        let Repeat { ref body, min, max, greed } = *old;
        if max == Some(min) {
            let rounds = (min > 1 && self.pattern.has(Features::ATOMIC)).then(|| atomic(body));
            return rounds.map(|body| repeat(&body, min, max, greed)).into_iter().collect();
        }
        // A divider that may be missing is often why two runs meet, and is not in the pump.
        let mut counts = vec![(1, max)];
        if self.is_pumped(node) {
            counts.extend([(min, Some(min.max(1))), (min, Some(min)), (min, Some(min + 1))]);
        }
        counts.dedup();
        counts.retain(|&count| count != (min, max) && (count.0 == min || min == 0));
        let mut edits: Vec<_> =
            counts.into_iter().map(|(min, max)| repeat(body, min, max, greed)).collect();
        edits.extend(flattened(old));
        if greed == Greed::Possessive || !self.is_pumped(node) {
            return edits;
        }
        let (run, class) = (repeat(body, min, max, Greed::Greedy), content(body));
        if self.pattern.has(Features::ATOMIC) {
            edits.push(repeat(body, min, max, Greed::Possessive));
            edits.extend(
                (!class.is_character() && max != Some(1))
                    .then(|| repeat(&atomic(body), min, max, greed)),
            );
        }
        if class.is_character() && max.is_none() {
            let boundary = self.boundary_for(class).filter(|_| min > 0);
            let look = self.pattern.has(Features::LOOKAROUND).then(|| not_before(class));
            edits.extend(boundary.or(look).map(|end| sequence([run, end], node.flags)));
        }
        edits
    }

    /// `\b`, if it means the edge of a run of `class`.
    pub(super) fn boundary_for(&self, class: &Node) -> Option<Node> {
        (self.pattern.characters(class) == self.pattern.word_characters(class.flags))
            .then(|| Node::built(Kind::Assertion(Assertion::WordBoundary), class.flags))
    }

    /// A loop over a group with its first or last round as it is, and an edit in the others.
    pub(super) fn peeled(&self, node: &Node) -> Budgeted<Vec<Node>> {
        let Some(old) = self.as_group_loop(node) else { return Ok(Vec::new()) };
        let mut peeled = Vec::new();
        for body in self.variants(&old.body, &|node| Ok(self.small_edits(node)))? {
            let last = [
                other_rounds(&without_groups(&body), old),
                repeat(&old.body, 1, Some(1), Greed::Greedy),
            ];
            let first = [without_groups(&old.body), other_rounds(&body, old)];
            peeled.extend([last, first].map(|rounds| at_least_once(rounds, old)));
        }
        Ok(peeled)
    }

    /// A loop whose rounds each stop for good at the first place from which the pattern can go on.
    pub(super) fn committed(&self, node: &Node) -> Vec<Node> {
        let Some(old) = self.as_group_loop(node).filter(|_| self.pattern.has(Features::ATOMIC))
        else {
            return Vec::new();
        };
        let (rest, round) = (following(&self.pattern.root, node), without_groups(&old.body));
        let up_to_first_needed = |items: &[Node]| {
            let optional = items.iter().take_while(|item| Extent::of(item).shortest == 0).count();
            sequence(items.iter().take(optional + 1).cloned(), node.flags)
        };
        let mut edits = Vec::new();
        for again in [up_to_first_needed(round.items()), round] {
            for end in [up_to_first_needed(&rest), sequence(rest.clone(), node.flags)] {
                let way_on = before(&choice(vec![again.clone(), end], node.flags));
                let body = atomic(&sequence([old.body.bare().clone(), way_on], node.flags));
                edits.push(repeat(&body, old.min, old.max, old.greed));
            }
        }
        edits
    }

    /// A loop over a group as other expressions for its language, and those with its last round
    /// written out for the sake of its groups.
    pub(super) fn reformed(&self, node: &Node) -> Vec<Node> {
        let Some(old) = self.as_group_loop(node) else { return Vec::new() };
        let forms = |node: &Node| {
            self.budget
                .within(FORM_STEPS, |budget| plain_forms(self.pattern, node, budget))
                .unwrap_or_default()
        };
        let mut edits = forms(node);
        if has_group(node) {
            let last = repeat(&old.body, 1, Some(1), Greed::Greedy);
            let earlier = forms(&other_rounds(&old.body, old));
            edits.extend(earlier.into_iter().map(|form| at_least_once([form, last.clone()], old)));
        }
        edits
    }

    fn as_group_loop<'n>(&self, node: &'n Node) -> Option<&'n Repeat> {
        node.as_repeat().filter(|repeat| {
            repeat.max.is_none_or(|max| max > 1)
                && repeat.greed != Greed::Possessive
                && !repeat.body.ungrouped().is_character()
                && self.is_pumped(node)
        })
    }
}

/// A repeat of a repeat as one, with the counts multiplied.
fn flattened(outer: &Repeat) -> Option<Node> {
    let inner = content(&outer.body).as_repeat()?;
    let max = outer.max.zip(inner.max).map(|(outer, inner)| outer.saturating_mul(inner));
    Some(repeat(&inner.body, outer.min.saturating_mul(inner.min), max, inner.greed))
}

/// The items that come after `target` in the sequences around it.
pub(super) fn following(node: &Node, target: &Node) -> Vec<Node> {
    let holds = |child: &Node| child.any(&|inner| std::ptr::eq(inner, target));
    let mut items = node
        .children()
        .find(|child| holds(child))
        .map_or(Vec::new(), |child| following(child, target));
    if let Kind::Concat(all) = &node.kind {
        items.extend(all.iter().skip_while(|item| !holds(item)).skip(1).cloned());
    }
    items
}

/// `body` for all the rounds of `old` but one.
fn other_rounds(body: &Node, old: &Repeat) -> Node {
    repeat(body, old.min.saturating_sub(1), old.max.map(|max| max - 1), old.greed)
}

/// `rounds` in place of `old`, which may also have had none.
fn at_least_once(rounds: [Node; 2], old: &Repeat) -> Node {
    let rounds = sequence(rounds, old.body.flags);
    if old.min == 0 { optional(&rounds, old.greed) } else { rounds }
}
