//! Edits of a choice in which an escape can also be read as two plain characters.
//!
//! In `"(?:\\.|[^"])*"` the second branch can take a backslash, after the first has been tried. That
//! mostly leads to a place where the engine has been already. It matters only just before a quote,
//! so it can be allowed there alone: `"(?:\\.|[^"\\]|\\(?=\\?"))*"`. Match order stays as it was.

use super::Editor;
use super::repeats::following;
use crate::dialect::Features;
use crate::repair::tree::{before, choice, optional, sequence, set, with_items};
use crate::syntax::{CharSet, Greed, Node};

impl Editor<'_> {
    pub(super) fn with_narrow_fallback(&self, node: &Node) -> Option<Vec<Node>> {
        let (branches, flags) = (node.branches(), node.flags);
        let characters = |leaf: &Node| self.pattern.characters(leaf);
        let pairs = branches.iter().filter_map(|branch| match branch.bare().items() {
            [first, second] if first.is_character() && second.is_character() => {
                Some((first, second))
            }
            _ => None,
        });
        let escape = pairs.clone().next().filter(|_| self.pattern.has(Features::LOOKAROUND))?.0;
        let index =
            branches.iter().position(|branch| characters(escape).is_subset(&characters(branch)))?;
        let escapes = pairs.filter(|pair| characters(pair.0) == characters(escape));
        let escaped = escapes.fold(CharSet::default(), |all, pair| all.union(&characters(pair.1)));

        let (universe, plain) = (self.pattern.universe(), characters(&branches[index]));
        let after_loop = sequence(following(&self.pattern.root, node), flags);
        let closers = universe.difference(&plain).union(&self.first_characters(&after_loop));
        let unescaped = set(closers.union(&universe.difference(&escaped)), flags);
        let closer = set(closers, flags);
        let places = [
            sequence([optional(escape, Greed::Greedy), closer.clone()], flags),
            choice(vec![unescaped.clone(), sequence([escape.clone(), closer], flags)], flags),
            unescaped,
        ];
        let edit = |place: Node| {
            let others = set(plain.difference(&characters(escape)), branches[index].flags);
            let fallback = sequence([escape.clone(), before(&place)], flags);
            with_items(
                node,
                [&branches[..index], &[others, fallback], &branches[index + 1..]].concat(),
            )
        };
        Some(places.map(edit).to_vec())
    }
}
