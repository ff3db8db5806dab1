//! Guesses at a faster pattern. Each changes one place, and none is trusted.
//!
//! | File | Changes |
//! |---|---|
//! | `repeats` | A quantifier, or the first or last round of a loop |
//! | `lists` | The branches of a choice, or neighbours in a sequence |
//! | `escapes` | A class that can also read an escape |
//! | `guards` | Where a loop may start |
//! | `pruning` | Which rounds of a loop are entered at all |
//! | `unroll` | A loop over a group, so that it goes round less often |

mod escapes;
mod guards;
mod lists;
mod pruning;
mod repeats;
mod unroll;

use super::tree::{repeat, sequence, set, with_child, with_items};
use crate::budget::{Budget, Budgeted, cost};
use crate::dialect::Features;
use crate::matching::Extent;
use crate::syntax::{CharSet, GroupKind, Kind, Node, Pattern, Span};

/// The most classes that are tried as the one to take from another.
const MOST_RIVALS: usize = 10;
/// The most that the automata of one loop may cost.
const FORM_STEPS: u64 = 6_000_000;

pub(super) struct Editor<'a> {
    pattern: &'a Pattern,
    /// Only what overlaps this is changed.
    focus: Span,
    /// The characters of the slow text's pump. A part that reads none of them is not at fault.
    pumped: CharSet,
    /// The classes that read some of those.
    rivals: Vec<CharSet>,
    allows_lookbehind: bool,
    budget: &'a Budget,
}

impl<'a> Editor<'a> {
    pub(super) fn new(
        pattern: &'a Pattern,
        focus: Span,
        pumped: CharSet,
        allows_lookbehind: bool,
        budget: &'a Budget,
    ) -> Self {
        let mut leaves = Vec::new();
        pattern.root.walk(&mut |node| leaves.extend(node.is_character().then_some(node)));
        let distance = |span: Span| {
            focus.start.saturating_sub(span.end) + span.start.saturating_sub(focus.end)
        };
        leaves.sort_by_key(|leaf| distance(leaf.span));
        let mut rivals = Vec::new();
        for characters in leaves.into_iter().map(|leaf| pattern.characters(leaf)) {
            let is_pumped = !characters.intersection(&pumped).is_empty();
            if is_pumped && rivals.len() < MOST_RIVALS && !rivals.contains(&characters) {
                rivals.push(characters);
            }
        }
        let allows_lookbehind = allows_lookbehind && pattern.has(Features::LOOKAROUND);
        Self { pattern, focus, pumped, rivals, allows_lookbehind, budget }
    }

    /// Trees that may be less ambiguous.
    pub(super) fn against_ambiguity(&self) -> Budgeted<Vec<Node>> {
        self.variants(&self.pattern.root, &|node| {
            Ok([
                self.small_edits(node),
                self.peeled(node)?,
                self.committed(node),
                self.resolved(node),
                self.reformed(node),
            ]
            .concat())
        })
    }

    /// Trees in which a loop may not start inside a run.
    pub(super) fn with_guards(&self) -> Budgeted<Vec<Node>> {
        self.variants(&self.pattern.root, &|node| Ok(self.guarded(node)))
    }

    /// Trees in which the loop that is in focus may save fewer frames.
    pub(super) fn against_frames(&self) -> Budgeted<Vec<Node>> {
        self.variants(&self.pattern.root, &|node| {
            let is_the_loop = node.span == self.focus && node.as_repeat().is_some();
            Ok(if is_the_loop {
                [self.unrolled(node), self.reformed(node)].concat()
            } else {
                Vec::new()
            })
        })
    }

    /// Every tree that `edit` makes of `node` by changing it, or one node below it.
    fn variants(
        &self,
        node: &Node,
        edit: &dyn Fn(&Node) -> Budgeted<Vec<Node>>,
    ) -> Budgeted<Vec<Node>> {
        let is_in_focus = node.span.start <= self.focus.end && self.focus.start <= node.span.end;
        if !is_in_focus || node.is_expanded() {
            return Ok(Vec::new());
        }
        let copy_cost = cost::ALLOCATION * Extent::of(node).size;
        let mut variants = edit(node)?;
        self.budget.charge(copy_cost * (1 + variants.len()))?;
        if !matches!(
            node.kind,
            Kind::Conditional(_) | Kind::Group(GroupKind::Look { behind: true, .. }, _)
        ) {
            for (index, child) in node.children().enumerate() {
                for variant in self.variants(child, edit)? {
                    self.budget.charge(copy_cost)?;
                    variants.push(self.with_runs_joined(with_child(node, index, variant)));
                }
            }
        }
        Ok(variants)
    }

    /// A sequence with `x+` where an edit has put `x*` after `x`.
    fn with_runs_joined(&self, node: Node) -> Node {
        let Kind::Concat(items) = &node.kind else { return node };
        let mut joined: Vec<Node> = Vec::new();
        for item in sequence(items.iter().cloned(), node.flags).items() {
            let is_class = |last: &mut Node, class: &Node| {
                last.is_character()
                    && self.pattern.characters(last) == self.pattern.characters(class)
            };
            let run = item
                .as_repeat()
                .filter(|run| item.span.is_empty() && (run.min, run.max) == (0, None));
            let one_or_more = run.and_then(|run| {
                Some(repeat(&joined.pop_if(|last| is_class(last, &run.body))?, 1, None, run.greed))
            });
            joined.push(one_or_more.unwrap_or_else(|| item.clone()));
        }
        with_items(&node, joined)
    }

    /// The edits that copy no large part.
    fn small_edits(&self, node: &Node) -> Vec<Node> {
        match &node.kind {
            _ if node.is_character() => self.narrowed(node),
            Kind::Repeat(repeat) => self.requantified(node, repeat),
            Kind::Alternation(branches) if self.is_pumped(node) => [
                self.disjoined(node, branches),
                self.with_narrow_fallback(node).unwrap_or_default(),
            ]
            .concat(),
            Kind::Concat(items) if self.is_pumped(node) => {
                [self.regrouped(node, items), self.with_narrow_fallback(node).unwrap_or_default()]
                    .concat()
            }
            _ => Vec::new(),
        }
    }

    /// A class without the characters that another one reads: `[^"]` less `\\`.
    fn narrowed(&self, leaf: &Node) -> Vec<Node> {
        let own = self.pattern.characters(leaf);
        let smaller = self.rivals.iter().filter(|rival| !own.is_subset(rival));
        let all = smaller.clone().fold(CharSet::default(), |all, rival| all.union(rival));
        let mut sets: Vec<CharSet> = Vec::new();
        for left in smaller.chain([&all]).map(|rival| own.difference(rival)) {
            let frees_the_pump = !own.difference(&left).intersection(&self.pumped).is_empty();
            if frees_the_pump && !left.is_empty() && !sets.contains(&left) {
                sets.push(left);
            }
        }
        sets.into_iter().map(|left| set(left, leaf.flags)).collect()
    }

    fn is_pumped(&self, node: &Node) -> bool {
        node.any(&|leaf| !self.pattern.characters(leaf).intersection(&self.pumped).is_empty())
    }
}
