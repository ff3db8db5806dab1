//! What JavaScript reads of a match, and so which groups must keep their values.

use super::grammar::{is_exported, is_only_tested, member_name, unwrapped};
use crate::repair::ReadGroups;
use crate::source::code::Code;
use crate::source::tree::CodeNode;
use crate::source::usage::Usage;

/// A variable with more uses than this is taken to have all its groups read.
const MOST_USES: usize = 200;

/// For `result`, an expression whose value is a match or null.
pub(super) fn of_match<'t>(code: &Code<'t>, result: CodeNode<'t>) -> Usage {
    read_from(result, &|target| of_target(code, target))
}

/// For the value of `matchAll`.
pub(super) fn of_all_matches<'t>(code: &Code<'t>, result: CodeNode<'t>) -> Usage {
    let item =
        result.parent().field("left").filter(|_| result.parent().kind() == "for_in_statement");
    item.map_or(Usage::ALL_GROUPS, |item| of_target(code, item).and(Usage::SPAN))
}

/// For the second argument of `replace`.
pub(super) fn of_replacement<'t>(code: &Code<'t>, replacement: CodeNode<'t>) -> Usage {
    if replacement.kind() == "arrow_function" {
        let mut parameters =
            replacement.field("parameters").into_iter().flat_map(CodeNode::children);
        let takes_only_the_match = parameters.next().is_none_or(|it| !it.text().starts_with("..."))
            && parameters.next().is_none();
        return if takes_only_the_match { Usage::SPAN } else { Usage::ALL_GROUPS };
    }
    let Some(literal) = code.string(replacement) else { return Usage::ALL_GROUPS };
    let named = |after: &str| match after.as_bytes() {
        // What two digits mean depends on how many groups there are.
        [b'0'..=b'9', b'0'..=b'9', ..] => ReadGroups::ALL,
        [digit @ b'0'..=b'9', ..] => ReadGroups::numbered((digit - b'0').into()),
        [b'<', ..] => ReadGroups::NAMED,
        _ => ReadGroups::NONE,
    };
    Usage::reading(literal.split('$').skip(1).map(named).fold(ReadGroups::NONE, ReadGroups::and))
}

/// `assigned` says what is read through the target of an assignment.
fn read_from<'t>(mut node: CodeNode<'t>, assigned: &dyn Fn(CodeNode<'t>) -> Usage) -> Usage {
    let mut usage = Usage::NONE;
    while !is_only_tested(node) {
        let parent = node.parent();
        let target = |field| parent.field(field).map_or(Usage::ALL_GROUPS, assigned);
        match (parent.kind(), node.field_name()) {
            _ if unwrapped(parent) == Some(node) => {}
            ("binary_expression", _)
                if matches!(parent.field_text("operator"), "||" | "&&" | "??") => {}
            ("assignment_expression", "right") => usage = usage.and(target("left")),
            ("variable_declarator", "value") => return usage.and(target("name")),
            ("member_expression" | "subscript_expression", "object") => {
                return usage.and(of_member(parent));
            }
            ("expression_statement", _) if node.kind() == "assignment_expression" => break,
            _ => return Usage::ALL_GROUPS,
        }
        node = parent;
    }
    usage
}

fn of_member(member: CodeNode) -> Usage {
    let number = member.field("index").and_then(|index| index.text().parse().ok());
    Usage::reading(match member_name(member) {
        "index" | "input" => ReadGroups::NONE,
        "groups" => ReadGroups::NAMED,
        _ => number.map_or(ReadGroups::ALL, ReadGroups::numbered),
    })
}

/// For a variable or a destructuring pattern that takes a match.
fn of_target<'t>(code: &Code<'t>, target: CodeNode<'t>) -> Usage {
    match target.kind() {
        "identifier" => {
            let variable = code.variables.of_name(target);
            let is_followed = !variable.declarations.is_empty()
                && !variable.declarations.iter().any(|&name| is_exported(name))
                && (1..=MOST_USES).contains(&variable.uses.len());
            let each = variable.uses.iter().map(|&used| read_from(used, &|_| Usage::ALL_GROUPS));
            if is_followed { each.fold(Usage::NONE, Usage::and) } else { Usage::ALL_GROUPS }
        }
        "array_pattern" => {
            let (mut groups, mut number) = (ReadGroups::NONE, 0);
            for part in target.parts() {
                match part.kind() {
                    "," => number += 1,
                    "[" | "]" | "comment" => {}
                    "rest_pattern" => return Usage::ALL_GROUPS,
                    _ => groups = groups.and(ReadGroups::numbered(number)),
                }
            }
            Usage::reading(groups)
        }
        _ => Usage::ALL_GROUPS,
    }
}
