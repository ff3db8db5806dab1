//! Keeping references pointed at their groups.
//!
//! A group that something refers to is *pinned*: a rewrite treats it as one letter, and must keep
//! exactly one copy of it, in a place where its value cannot depend on the loops around it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::expr::{Expr, OpaqueKind, Shape, Translator, is_opaque};
use crate::syntax::{Condition, GroupKind, Kind, Node, Pattern, Reference, Span, Special};

pub(crate) struct Groups {
    /// How many references each pinned group has.
    references: FxHashMap<u32, usize>,
    pub(crate) has_recursion: bool,
    /// A call inside an opaque part can make the match order of any piece count.
    pub(super) has_hidden_call: bool,
    pub(crate) has_branch_reset: bool,
    /// Shared numbers, shared names and conditions that are kept as text can point at any group, so
    /// none may be renumbered.
    pub(crate) is_tangled: bool,
    /// A verb such as `(*PRUNE)`, or a quirk of the engine, makes the language depend on the order
    /// of every choice.
    pub(crate) has_control_verb: bool,
}

impl Groups {
    pub(crate) fn of(pattern: &Pattern) -> Self {
        let references = FxHashMap::default();
        let mut groups = Self {
            references,
            has_recursion: false,
            has_hidden_call: false,
            has_branch_reset: false,
            is_tangled: false,
            has_control_verb: pattern.has_quirk,
        };
        let (mut names, mut is_tangled) = (FxHashSet::default(), false);
        pattern.root.walk(&mut |node| {
            if let Some(reference) = reference_in(&node.kind) {
                *groups.references.entry(reference.group).or_default() += 1;
            }
            match &node.kind {
                Kind::Recursion(_) => groups.has_recursion = true,
                Kind::Group(GroupKind::BranchReset, _) => groups.has_branch_reset = true,
                Kind::Group(GroupKind::Capture { name: Some(name), .. }, _) => {
                    is_tangled |= !names.insert(name)
                }
                Kind::Conditional(conditional) => {
                    is_tangled |= matches!(conditional.condition, Condition::Other(_))
                }
                Kind::Special(Special::Control) => groups.has_control_verb = true,
                _ => {}
            }
        });
        groups.has_hidden_call = groups.has_recursion && hides_call(&pattern.root);
        groups.is_tangled = is_tangled || groups.has_branch_reset;
        if groups.is_tangled {
            (1..=pattern.group_count)
                .for_each(|group| *groups.references.entry(group).or_default() += 1);
        }
        groups
    }

    pub(crate) fn has_references(&self) -> bool {
        !self.references.is_empty()
    }

    pub(crate) fn is_pinned(&self, group: u32) -> bool {
        self.references.contains_key(&group)
    }

    /// Whether `node` holds a pinned group.
    pub(crate) fn is_referenced_in(&self, node: &Node) -> bool {
        !self.references.is_empty()
            && node.any(&|node| index_of(node).is_some_and(|index| self.is_pinned(index)))
    }

    /// Whether every pinned group of `original` means the same in `rewritten`, given that both
    /// have one language when pinned groups are letters.
    pub(super) fn stay_pinned(
        &self,
        [original, rewritten]: [&Expr; 2],
        translator: &Translator,
    ) -> bool {
        let pinned = |expr: &Expr| {
            let mut pinned = Vec::new();
            for_each_deep(expr, translator, &mut |node| match *node.shape() {
                Shape::Capture { index, .. } if self.is_pinned(index) => pinned.push(index),
                _ => {}
            });
            pinned.sort_unstable();
            pinned
        };
        if self.references.is_empty() {
            return true;
        }
        let groups = pinned(original);
        groups == pinned(rewritten)
            && groups.iter().all(|&group| {
                let both = |test: &dyn Fn(&Expr) -> bool| test(original) && test(rewritten);
                both(&|expr| is_outside_repeats(expr, group, translator))
                    || (uses(original, group, translator) == self.references[&group]
                        && both(&|expr| precedes_its_uses(expr, group, translator)))
            })
    }
}

fn hides_call(node: &Node) -> bool {
    let holds_call = |child: &Node| child.any(&|node| matches!(node.kind, Kind::Recursion(_)));
    if is_opaque(node) { node.children().any(holds_call) } else { node.children().any(hides_call) }
}

/// Whether the value of `group` at each reference depends only on the letters read so far.
pub(crate) fn is_settled(expr: &Expr, group: u32, translator: &Translator) -> bool {
    is_outside_repeats(expr, group, translator) || precedes_its_uses(expr, group, translator)
}

/// Whether `group` is missing from `expr`, as it is where no match can pass through it.
pub(crate) fn is_dead(expr: &Expr, group: u32, translator: &Translator) -> bool {
    let mut is_found = false;
    for_each_deep(expr, translator, &mut |node| is_found |= is_group(node, group));
    !is_found
}

/// No repeat can then reset the group, or drop an empty iteration that set it.
fn is_outside_repeats(expr: &Expr, group: u32, translator: &Translator) -> bool {
    !expr.any(&mut |node| {
        let mut is_inside = false;
        if matches!(node.shape(), Shape::Repeat { .. }) {
            for_each_deep(node, translator, &mut |inner| is_inside |= is_group(inner, group));
        }
        is_inside
    })
}

/// Every reference then follows the group in one sequence, and sees the value just set.
fn precedes_its_uses(expr: &Expr, group: u32, translator: &Translator) -> bool {
    let total = uses(expr, group, translator);
    expr.any(&mut |node| {
        let Some(place) = node.items().iter().position(|item| is_group(item, group)) else {
            return false;
        };
        node.items()[place + 1..].iter().map(|item| uses(item, group, translator)).sum::<usize>()
            == total
    })
}

fn is_group(expr: &Expr, group: u32) -> bool {
    matches!(*expr.shape(), Shape::Capture { index, .. } if index == group)
}

fn uses(expr: &Expr, group: u32, translator: &Translator) -> usize {
    let mut count = 0;
    for_each_deep(expr, translator, &mut |node| {
        if let Shape::Opaque { letter, .. } = *node.shape()
            && let Some((opaque, _)) = translator.opaque(letter)
            && let OpaqueKind::Backreference(reference, _) | OpaqueKind::IfGroupSet(reference) =
                &opaque.kind
        {
            count += usize::from(reference.group == group);
        }
    });
    count
}

/// Visits every node, those in the bodies of opaque letters too.
fn for_each_deep(expr: &Expr, translator: &Translator, visit: &mut dyn FnMut(&Expr)) {
    expr.for_each(&mut |node| {
        visit(node);
        if let Shape::Opaque { letter, .. } = *node.shape()
            && let Some((opaque, _)) = translator.opaque(letter)
        {
            opaque.bodies.iter().for_each(|body| for_each_deep(body, translator, visit));
        }
    });
}

pub(crate) fn has_group(node: &Node) -> bool {
    node.any(&|node| index_of(node).is_some())
}

/// The numbers and names of the groups, in the order of the text.
pub(crate) fn captures(root: &Node) -> Vec<&GroupKind> {
    let mut groups = Vec::new();
    root.walk(&mut |node| {
        if let Kind::Group(kind @ GroupKind::Capture { .. }, _) = &node.kind {
            groups.push(kind);
        }
    });
    groups
}

fn index_of(node: &Node) -> Option<u32> {
    if let Kind::Group(GroupKind::Capture { index, .. }, _) = node.kind {
        Some(index)
    } else {
        None
    }
}

pub(crate) fn reference_in(kind: &Kind) -> Option<&Reference> {
    match kind {
        Kind::Backreference(reference) | Kind::Recursion(reference) => Some(reference),
        Kind::Conditional(conditional) => match &conditional.condition {
            Condition::GroupSet(reference) => Some(reference),
            _ => None,
        },
        _ => None,
    }
}

/// Numbers the groups of `root` from 1 and makes references follow. Second copies of a group, and
/// groups for which `keep` fails, stop capturing. Returns the old numbers in their new order, or
/// `None` if a reference has lost its group.
pub(crate) fn renumber(root: &mut Node, keep: &impl Fn(u32) -> bool) -> Option<Vec<u32>> {
    let (mut numbers, mut old) = (FxHashMap::from_iter([(0, 0)]), Vec::new());
    edit_each(root, &mut |node| {
        let Kind::Group(GroupKind::Capture { index, .. }, _) = &mut node.kind else { return false };
        if keep(*index) && !numbers.contains_key(index) {
            old.push(*index);
            numbers.insert(*index, old.len() as u32);
            return std::mem::replace(index, old.len() as u32) != old.len() as u32;
        }
        if let Kind::Group(kind, _) = &mut node.kind {
            (*kind, node.span) = (GroupKind::Plain, Span::default());
        }
        true
    });
    let mut is_whole = true;
    edit_each(root, &mut |node| {
        let reference = match &mut node.kind {
            Kind::Backreference(reference) | Kind::Recursion(reference) => reference,
            Kind::Conditional(conditional) => match &mut conditional.condition {
                Condition::GroupSet(reference) => reference,
                _ => return false,
            },
            _ => return false,
        };
        let number = numbers.get(&reference.group).copied();
        is_whole &= number.is_some();
        number.is_some_and(|number| std::mem::replace(&mut reference.group, number) != number)
    });
    is_whole.then_some(old)
}

/// Makes every group below `root` a plain one. References keep their numbers.
pub(crate) fn uncapture(root: &mut Node) {
    edit_each(root, &mut |node| {
        let Kind::Group(kind @ GroupKind::Capture { .. }, _) = &mut node.kind else { return false };
        (*kind, node.span) = (GroupKind::Plain, Span::default());
        true
    });
}

/// Calls `edit` in the order of the text, and marks the nodes at and above each that it changes.
fn edit_each(node: &mut Node, edit: &mut impl FnMut(&mut Node) -> bool) -> bool {
    let is_changed = edit(node);
    let is_changed =
        node.children_mut().fold(is_changed, |changed, child| edit_each(child, edit) | changed);
    node.edited |= is_changed;
    is_changed
}
