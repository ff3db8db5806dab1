//! The checks that need the whole tree: references point at groups, and lookbehinds have a length.

use super::lexer::Lexer;
use super::lookbehind;
use crate::dialect::Features;
use crate::syntax::class::Item;
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Condition, Flags, GroupKind, Kind, Node, Reference};

pub(super) fn resolve(root: &mut Node, lexer: &mut Lexer) -> Result<(), Fault> {
    for (span, mut reference) in std::mem::take(&mut lexer.listed_groups) {
        if !find_group(&mut reference, 1, lexer) {
            return Err(ErrorKind::UnknownGroup.over(span));
        }
    }
    if lexer.has(Features::MISSING_GROUP_FAILS) {
        // A reference that will become a class must still count as a reference in a lookbehind.
        lookbehind::check(root, lexer)?;
        return resolve_references(root, lexer);
    }
    resolve_references(root, lexer)?;
    check_names(root, lexer)?;
    lookbehind::check(root, lexer)
}

/// A number that a branch reset uses again must not get another name.
fn check_names(root: &Node, lexer: &Lexer) -> Result<(), Fault> {
    if !lexer.has(Features::PERL_EXTENSIONS) {
        return Ok(());
    }
    let (mut names, mut clash) = (vec![None; lexer.group_count as usize + 1], None);
    root.walk(&mut |node| {
        if let Kind::Group(GroupKind::Capture { index, name: Some(name) }, _) = &node.kind
            && *names[*index as usize].get_or_insert(name) != name
        {
            clash = Some(node.span);
        }
    });
    clash.map_or(Ok(()), |span| Err(ErrorKind::DuplicateName.over(span)))
}

/// Gives a named reference its number, and says whether the group exists.
fn find_group(reference: &mut Reference, lowest: u32, lexer: &Lexer) -> bool {
    if let Some(name) = &reference.name {
        reference.group = lexer.names.get(name).map_or(u32::MAX, |named| named.first);
    }
    (lowest..=lexer.group_count).contains(&reference.group)
}

fn resolve_references(node: &mut Node, lexer: &Lexer) -> Result<(), Fault> {
    // A shared name means all its groups, whatever the flags are where it is used.
    let mut find = |reference: &mut Reference, lowest| {
        let named = reference.name.as_ref().and_then(|name| lexer.names.get(name));
        if lowest > 0 && named.is_some_and(|named| named.is_shared) {
            node.flags |= Flags::DUPLICATE_NAMES;
        }
        find_group(reference, lowest, lexer)
    };
    let exists = match &mut node.kind {
        Kind::Backreference(reference) => find(reference, 1),
        Kind::Recursion(reference) => find(reference, 0),
        Kind::Conditional(conditional) => match &mut conditional.condition {
            Condition::GroupSet(reference) => find(reference, 1),
            // A group that is named like a recursion test takes precedence.
            Condition::Other(test) if lexer.names.contains_key(test) && test.starts_with('R') => {
                let mut reference = Reference { group: 0, name: Some(test.clone()) };
                let exists = find(&mut reference, 1);
                conditional.condition = Condition::GroupSet(reference);
                exists
            }
            Condition::Other(test) => match test.strip_prefix('R') {
                None | Some("") => true,
                Some(rest) => match rest.strip_prefix('&') {
                    Some(name) => lexer.names.contains_key(name),
                    None => rest.parse().is_ok_and(|group: u32| group <= lexer.group_count),
                },
            },
            Condition::Look(_) => true,
        },
        _ => true,
    };
    if !exists && !lexer.has(Features::MISSING_GROUP_FAILS) {
        return Err(ErrorKind::UnknownGroup.over(node.span));
    } else if !exists {
        let nothing = Item::Bracket { negated: false, items: Vec::new() };
        *node = Node::class(nothing, node.span, node.flags);
    }
    node.children_mut().try_for_each(|child| resolve_references(child, lexer))
}
