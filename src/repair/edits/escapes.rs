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
        let (branches, flags) = (&with_escapes_apart(node.branches())[..], node.flags);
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
            let all = [&branches[..index], &[others, fallback], &branches[index + 1..]].concat();
            if node.branches().len() > 1 { with_items(node, all) } else { choice(all, flags) }
        };
        Some(places.map(edit).to_vec())
    }
}

/// `branches`, with each such as `\\?.` as the two that it stands for.
fn with_escapes_apart(branches: &[Node]) -> Vec<Node> {
    let apart = |branch: &Node| {
        let [escape, plain] = branch.bare().items() else { return None };
        let escape = escape.as_repeat().filter(|it| {
            (it.min, it.max, it.greed) == (0, Some(1), Greed::Greedy) && it.body.is_character()
        })?;
        Some(vec![sequence([escape.body.clone(), plain.clone()], branch.flags), plain.clone()])
    };
    branches.iter().flat_map(|branch| apart(branch).unwrap_or(vec![branch.clone()])).collect()
}
