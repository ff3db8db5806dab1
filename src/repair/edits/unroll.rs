//! Edits of a loop that saves a frame for each character.
//!
//! | Edit | Before | After |
//! |---|---|---|
//! | One class | `(?:.\|\n)*`, `(\w)+` | `[^]*`, `\w*(\w)` |
//! | Possessive | `(?:[^"\\]\|\\.)*` | `(?:[^"\\]\|\\.)*+` |
//! | Unroll | `(?:[^"\\]\|\\.)*` | `[^"\\]*(?:\\.[^"\\]*)*` |
//! | Unroll around a test | `(?:(?!-->)[^])*` | `[^-]*(?:(?!-->)-[^-]*)*` |
//! | Unroll around a divider | `(?:_?\d)*` | `\d*(?:_\d+)*` |

use super::Editor;
use crate::dialect::Features;
use crate::matching::Extent;
use crate::repair::tree::{
    characters_in, choice, content, optional, repeat, sequence, set, without_groups,
};
use crate::rewrite::has_group;
use crate::syntax::{CharSet, Greed, GroupKind, Kind, Node, Repeat};

fn is_one_character(node: &Node) -> bool {
    content(node).branches().iter().all(Node::is_character)
}

/// The branches of a loop's body, sorted by whether they are one class.
#[derive(Default)]
struct Rounds {
    singles: Vec<Node>,
    others: Vec<Node>,
}

impl Editor<'_> {
    pub(super) fn unrolled(&self, node: &Node) -> Vec<Node> {
        let Some(old) = node.as_repeat() else { return Vec::new() };
        let mut edits = self.unrolled_without_groups(old, old.min);
        if self.pattern.has(Features::ATOMIC) {
            edits.push(repeat(&old.body, old.min, None, Greed::Possessive));
        }
        // The groups hold the last round. A second copy of a long one is too hard to read.
        if has_group(node) && is_one_character(&old.body) {
            for earlier in self.unrolled_without_groups(old, old.min.saturating_sub(1)) {
                let rounds = sequence([earlier, old.body.bare().clone()], node.flags);
                edits.push(if old.min == 0 { optional(&rounds, old.greed) } else { rounds });
            }
        }
        edits
    }

    /// Trees for `min` or more rounds of `old`.
    fn unrolled_without_groups(&self, old: &Repeat, min: u32) -> Vec<Node> {
        let (body, mut rounds) = (without_groups(&old.body), Rounds::default());
        self.sort_rounds(&body, &mut rounds);
        let (flags, greed) = (body.flags, old.greed);
        let class = match &rounds.singles[..] {
            [] => return Vec::new(),
            [only] => only.clone(),
            _ => set(characters_in(self.pattern, &choice(rounds.singles, flags)), flags),
        };
        let run = |min| repeat(&class, min, None, greed);
        if rounds.others.is_empty() {
            return vec![run(min)];
        }
        let other = choice(rounds.others, flags);
        // `(?:\s|$)*` is no easier as `\s*(?:$\s*)*`.
        if Extent::of(&other).shortest == 0 {
            return Vec::new();
        }
        // `_\d` and then `\d*` are `_\d+`.
        let round = match other.items() {
            [divider @ .., last]
                if self.pattern.characters(last) == self.pattern.characters(&class) =>
            {
                sequence([divider, &[run(1)]].concat(), flags)
            }
            _ => sequence([other.clone(), run(0)], flags),
        };
        let needed = repeat(&body, min, Some(min), Greed::Greedy);
        vec![sequence([needed, run(0), repeat(&round, 0, None, greed)], flags)]
    }

    fn sort_rounds(&self, node: &Node, rounds: &mut Rounds) {
        let node = node.bare();
        match node.items() {
            _ if node.is_character() => rounds.singles.push(node.clone()),
            _ if node.branches().len() > 1 => {
                node.branches().iter().for_each(|it| self.sort_rounds(it, rounds))
            }
            [tests @ .., class] if class.is_character() && !tests.is_empty() => {
                let own = self.pattern.characters(class);
                let tested: Option<Vec<CharSet>> =
                    tests.iter().map(|test| self.refused_starts(test)).collect();
                if let Some(tested) = tested {
                    let free = tested.iter().fold(own.clone(), |free, it| free.difference(it));
                    // A test of one character leaves nothing for a round of its own.
                    let is_decided = tests.iter().flat_map(Node::children).all(Node::is_character);
                    let rest = set(own.difference(&free), class.flags);
                    rounds.others.extend(
                        (free != own && !is_decided)
                            .then(|| sequence([tests, &[rest]].concat(), node.flags)),
                    );
                    rounds.singles.extend((!free.is_empty()).then(|| set(free, class.flags)));
                } else if let [divider] = tests
                    && let Some(divider) = divider.as_repeat().filter(|it| it.min == 0)
                {
                    let needed = repeat(&divider.body, 1, divider.max, divider.greed);
                    rounds.others.push(sequence([needed, class.clone()], node.flags));
                    rounds.singles.push(class.clone());
                } else {
                    rounds.others.push(node.clone());
                }
            }
            _ => rounds.others.push(node.clone()),
        }
    }

    /// The next characters at which `test` may fail, if it is a negative lookahead.
    fn refused_starts(&self, test: &Node) -> Option<CharSet> {
        let Kind::Group(GroupKind::Look { behind: false, negated: true }, body) = &test.kind else {
            return None;
        };
        Some(self.first_characters(body))
    }

    pub(super) fn first_characters(&self, node: &Node) -> CharSet {
        let of_all = |nodes: &mut dyn Iterator<Item = &Node>| {
            nodes.fold(CharSet::default(), |all, node| all.union(&self.first_characters(node)))
        };
        match &content(node).kind {
            Kind::Concat(items) => {
                let optional =
                    items.iter().take_while(|item| Extent::of(item).shortest == 0).count();
                of_all(&mut items.iter().take(optional + 1))
            }
            Kind::Backreference(reference) => {
                let mut characters = CharSet::default();
                self.pattern.root.walk(&mut |group| {
                    if matches!(group.kind, Kind::Group(GroupKind::Capture { index, .. }, _) if index == reference.group) {
                        characters = characters_in(self.pattern, group);
                    }
                });
                characters
            }
            _ => {
                self.pattern.characters(content(node)).union(&of_all(&mut content(node).children()))
            }
        }
    }
}
