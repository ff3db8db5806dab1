//! The last resort where match order must stay: each round of a loop first looks whether the match
//! can still succeed.
//!
//! An engine then never enters a round that it has to take back, so the paths that it tries are cut
//! to one, and that is the one which won before. The lookahead starts as a copy of the loop and of
//! what follows it. The copy is as slow as the original, but order does not count inside it, so any
//! other edit can then cure it:
//!
//! ```text
//! "(\\?.)*?"    "(?:(\\?.)(?=(?:\\?.)*?"))*?"    "(?:(\\?.)(?=.*?"))*?"
//! ```
//!
//! The lookahead holds wherever more rounds and the rest can match, so it refuses only paths that
//! would fail. A failed path leaves no trace, and the others stay in their order. Inside an atomic
//! part the rest ends with that part, so no path is refused that could have reached its end.
//!
//! The price is quadratic time even on a text that matches, so lint never offers this.

use super::Editor;
use crate::dialect::Features;
use crate::expr::is_opaque;
use crate::matching::Extent;
use crate::repair::tree::{before, content, repeat, sequence, with_child};
use crate::rewrite::Groups;
use crate::syntax::{Greed, GroupKind, Kind, Node, Span};

impl Editor<'_> {
    /// The pattern with a lookahead in the outermost of the `slow` loops that has none.
    pub(in crate::repair) fn with_pruned_loop(&self, slow: &[Span]) -> Option<Node> {
        self.pattern.has(Features::LOOKAROUND).then_some(())?;
        self.pruned(&self.pattern.root, slow, &[])
    }

    /// `rest` is what must match after `node`, up to the end of the round that it is in.
    fn pruned(&self, node: &Node, slow: &[Span], rest: &[Node]) -> Option<Node> {
        if !slow.iter().any(|span| span.overlaps(node.span)) || node.is_expanded() {
            return None;
        }
        let old = node.as_repeat().filter(|old| old.max != Some(1));
        if let Some(old) = old
            && slow.contains(&node.span)
            && old.greed != Greed::Possessive
            && !content(&old.body).is_character()
            && !looks_ahead_last(&old.body)
            && rest.iter().any(|item| Extent::of(item).shortest > 0 || item.any(&is_opaque))
        {
            let rounds = repeat(&old.body, 0, None, Greed::Lazy);
            let way_on = sequence([&[rounds], rest].concat(), node.flags);
            let is_copyable = !Groups::of(self.pattern).is_referenced_in(&way_on);
            let body = sequence([old.body.bare().clone(), before(&way_on)], node.flags);
            return is_copyable.then(|| repeat(&body, old.min, old.max, old.greed));
        }
        if let Kind::Conditional(_) | Kind::Group(GroupKind::Look { .. }, _) = node.kind {
            return None;
        }
        // A group gets its value only at its end, so a lookahead inside it would see an older one.
        let is_read_later = matches!(node.kind, Kind::Group(GroupKind::Capture { index, .. }, _)
            if Groups::of(self.pattern).is_pinned(index));
        let rest = if old.is_some() || is_opaque(node) || is_read_later { &[] } else { rest };
        node.children().enumerate().find_map(|(index, child)| {
            let later =
                if let Kind::Concat(items) = &node.kind { &items[index + 1..] } else { &[] };
            Some(with_child(node, index, self.pruned(child, slow, &[later, rest].concat())?))
        })
    }
}

fn looks_ahead_last(body: &Node) -> bool {
    let last = body.bare().items().last().map(|item| &item.kind);
    matches!(last, Some(Kind::Group(GroupKind::Look { behind: false, negated: false }, _)))
}
