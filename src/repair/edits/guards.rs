//! Edits that keep a loop from starting inside a run, where an earlier start has been tried.
//!
//! | Before | After |
//! |---|---|
//! | `\s+$` | `(?<!\s)\s+$` |
//! | `\w+@` | `\b\w+@` |
//! | `\s*,` | `(?:(?<!\s)\s+)?,` |
//! | `.*;` with `s` | `^.*;` |

use super::Editor;
use crate::repair::tree::{
    characters_in, content, not_after, optional, repeat, sequence, set, with_child, with_items,
};
use crate::syntax::{Assertion, Flags, Greed, Kind, Node};

impl Editor<'_> {
    pub(super) fn guarded(&self, node: &Node) -> Vec<Node> {
        let after = |guard: Node, node: &Node| sequence([guard, node.clone()], node.flags);
        let mut edits = Vec::new();
        if std::ptr::eq(node, &self.pattern.root) {
            for branch in 0..node.branches().len().min(super::MOST_RIVALS) {
                edits.extend(self.with_guarded_branch(node, branch));
            }
        }
        let Some(run) = node.as_repeat().filter(|it| it.max != Some(1) && self.is_pumped(node))
        else {
            return edits;
        };
        let class = match content(&run.body) {
            class if class.is_character() => class.clone(),
            body => set(characters_in(self.pattern, body), node.flags),
        };
        let needed = repeat(&run.body, run.min.max(1), run.max, run.greed);
        for guard in self.guards(&class) {
            edits.push(after(guard.clone(), node));
            if run.min == 0 && run.greed != Greed::Possessive {
                edits.push(optional(&after(guard, &needed), run.greed));
            }
        }
        edits
    }

    /// A guard before all of one branch, for each class that reads the pump.
    fn with_guarded_branch(&self, root: &Node, index: usize) -> Vec<Node> {
        let branch = &root.branches()[index];
        let is_setting = |item: &&Node| matches!(item.kind, Kind::SetFlags(_));
        let (settings, items) =
            branch.items().split_at(branch.items().iter().take_while(is_setting).count());
        let Some(flags) = items.first().map(|item| item.flags).filter(|_| self.is_pumped(branch))
        else {
            return Vec::new();
        };
        let guards = self.rivals.iter().flat_map(|rival| self.guards(&set(rival.clone(), flags)));
        let guarded = |guard| {
            let branch = with_items(branch, [settings, &[guard], items].concat());
            match root.branches() {
                [_] => branch,
                _ => with_child(root, index, branch),
            }
        };
        guards.map(guarded).collect()
    }

    /// Ways to say that the last character is not in `class`.
    fn guards(&self, class: &Node) -> Vec<Node> {
        let assertion = |assertion| Node::built(Kind::Assertion(assertion), class.flags);
        let others = self.pattern.universe().difference(&self.pattern.characters(class));
        if others.is_empty() {
            return vec![assertion(Assertion::TextStart)];
        }
        let is_line = class.flags.has(Flags::MULTILINE)
            && others == self.pattern.line_terminators(class.flags);
        let line_start = is_line.then(|| assertion(Assertion::LineStart));
        let look = self.allows_lookbehind.then(|| not_after(class));
        [line_start, self.boundary_for(class), look].into_iter().flatten().collect()
    }
}
