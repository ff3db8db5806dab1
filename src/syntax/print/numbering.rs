//! The numbers that groups get once some have been removed, added or moved.

use rustc_hash::FxHashMap;

use crate::syntax::{GroupKind, Kind, Node, Pattern};

/// Whether a literal typed as `text` would be a reference if the pattern had other groups.
pub(super) fn depends_on_groups(text: &str) -> bool {
    matches!(text.as_bytes(), [b'\\', b'1'..=b'9' | b'k', ..])
}

pub(super) struct Numbering {
    /// The printed number of each capture, in the order of the text.
    in_order: Vec<u32>,
    /// From a capture's index in the tree to its printed number. `None` if a reference to it
    /// would now be ambiguous.
    by_index: FxHashMap<u32, Option<u32>>,
    /// Whether an escape such as `\12` or `\g{-1}` might no longer mean what it did as typed.
    pub(super) changed: bool,
}

impl Numbering {
    pub(super) fn of(pattern: &Pattern, root: &Node) -> Self {
        let mut captures = Vec::new();
        number(root, 0, false, &mut captures);
        let (mut by_index, mut owners) = (FxHashMap::default(), FxHashMap::default());
        for &(index, printed) in &captures {
            let known = by_index.entry(index).or_insert(Some(printed));
            *known = known.filter(|&known| known == printed);
            // A branch reset may give one number to groups that had different ones.
            let owner = *owners.entry(printed).or_insert(index);
            if owner != index {
                by_index.extend([(owner, None), (index, None)]);
            }
        }
        let changed = captures.iter().any(|(index, printed)| index != printed)
            || layout(pattern, root) != layout(pattern, &pattern.root);
        let in_order = captures.into_iter().map(|(_, printed)| printed).collect();
        Self { in_order, by_index, changed }
    }

    /// The number to print for a reference to `group`. Zero is the whole pattern.
    pub(super) fn printed(&self, group: u32) -> Option<u32> {
        if group == 0 { Some(0) } else { *self.by_index.get(&group)? }
    }

    /// Whether the printed text, parsed again, numbers its groups as foreseen.
    pub(super) fn holds_in(&self, reparsed: &Node) -> bool {
        let mut numbers = Vec::with_capacity(self.in_order.len());
        reparsed.walk(&mut |node| {
            if let Kind::Group(GroupKind::Capture { index, .. }, _) = node.kind {
                numbers.push(index);
            }
        });
        numbers == self.in_order
    }
}

/// Lists each capture's index with its printed number, and returns the last number used.
fn number(node: &Node, last: u32, resets: bool, captures: &mut Vec<(u32, u32)>) -> u32 {
    match &node.kind {
        Kind::Group(GroupKind::Capture { index, .. }, body) => {
            captures.push((*index, last + 1));
            number(body, last + 1, false, captures)
        }
        Kind::Group(GroupKind::BranchReset, body) => number(body, last, true, captures),
        Kind::Alternation(branches) if resets => {
            branches.iter().map(|branch| number(branch, last, true, captures)).fold(last, u32::max)
        }
        _ => node.children().fold(last, |last, child| number(child, last, false, captures)),
    }
}

#[derive(PartialEq)]
enum Landmark {
    Capture { index: u32, is_named: bool },
    Reference { start: usize, group: u32 },
    Other { start: usize },
}

/// The groups and what depends on their numbers, in order.
fn layout(pattern: &Pattern, root: &Node) -> Vec<Landmark> {
    let mut layout = Vec::new();
    root.walk(&mut |node| {
        let start = node.span.start;
        layout.push(match &node.kind {
            Kind::Group(GroupKind::Capture { index, name }, _) => {
                Landmark::Capture { index: *index, is_named: name.is_some() }
            }
            Kind::Backreference(reference) | Kind::Recursion(reference) => {
                Landmark::Reference { start, group: reference.group }
            }
            Kind::Conditional(_) => Landmark::Other { start },
            Kind::Literal(_) | Kind::Class(_) if depends_on_groups(pattern.source(node.span)) => {
                Landmark::Other { start }
            }
            _ => return,
        });
    });
    layout
}
