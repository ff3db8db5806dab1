//! What Python reads of a match, and so which groups must keep their values.

use super::grammar::{arguments, is_only_tested, scope};
use crate::repair::ReadGroups;
use crate::source::code::Code;
use crate::source::tree::CodeNode;
use crate::source::usage::Usage;

/// A variable with more uses than this is taken to have all its groups read.
const MOST_USES: usize = 200;

/// For `result`, an expression whose value is a match or `None`.
pub(super) fn of_match<'t>(code: &Code<'t>, result: CodeNode<'t>) -> Usage {
    read_from(result, &|target| of_variable(code, target))
}

/// For the value of `finditer`.
pub(super) fn of_all_matches<'t>(code: &Code<'t>, result: CodeNode<'t>) -> Usage {
    let is_looped_over = matches!(result.parent().kind(), "for_statement" | "for_in_clause");
    let item = result.parent().field("left").filter(|_| is_looped_over);
    item.map_or(Usage::ALL_GROUPS, |item| of_variable(code, item).and(Usage::SPAN))
}

/// For the `repl` of `sub`.
pub(super) fn of_replacement<'t>(code: &Code<'t>, replacement: CodeNode<'t>) -> Usage {
    if replacement.kind() == "lambda" {
        let parameter = replacement.field("parameters").and_then(CodeNode::only_child);
        return parameter.map_or(Usage::ALL_GROUPS, |it| of_variable(code, it).and(Usage::SPAN));
    }
    let Some(literal) = code.string(replacement) else { return Usage::ALL_GROUPS };
    let named = |after: &str| {
        let digits = after.bytes().take(2).take_while(u8::is_ascii_digit).count();
        match after.strip_prefix("g<").and_then(|rest| rest.split_once('>')) {
            Some((name, _)) => name.parse().map_or(ReadGroups::NAMED, ReadGroups::numbered),
            None => after[..digits].parse().map_or(ReadGroups::NONE, ReadGroups::numbered),
        }
    };
    Usage::reading(literal.split('\\').skip(1).map(named).fold(ReadGroups::NONE, ReadGroups::and))
}

/// `assigned` says what is read through the target of an assignment.
fn read_from<'t>(mut node: CodeNode<'t>, assigned: &dyn Fn(CodeNode<'t>) -> Usage) -> Usage {
    let mut usage = Usage::NONE;
    while !is_only_tested(node) {
        let parent = node.parent();
        let target = |field| parent.field(field).map_or(Usage::ALL_GROUPS, assigned);
        match (parent.kind(), node.field_name()) {
            ("boolean_operator", "left") if parent.field_text("operator") == "and" => break,
            ("parenthesized_expression" | "boolean_operator", _) => {}
            ("named_expression", "value") => usage = usage.and(target("name")),
            ("assignment", "right") if parent.parent().kind() != "assignment" => {
                return usage.and(target("left"));
            }
            ("attribute", "object") => return usage.and(of_attribute(parent)),
            ("subscript", "value") => {
                return usage.and(Usage::reading(
                    parent.field("subscript").map_or(ReadGroups::ALL, group_named_by),
                ));
            }
            _ => return Usage::ALL_GROUPS,
        }
        node = parent;
    }
    usage
}

fn of_attribute(attribute: CodeNode) -> Usage {
    Usage::reading(match attribute.field_text("attribute") {
        "group" | "start" | "end" | "span" if attribute.field_name() == "function" => {
            let call = attribute.parent();
            arguments(call).map(group_named_by).fold(ReadGroups::NONE, ReadGroups::and)
        }
        "groupdict" => ReadGroups::NAMED,
        "string" | "pos" | "endpos" => ReadGroups::NONE,
        _ => ReadGroups::ALL,
    })
}

fn group_named_by(argument: CodeNode) -> ReadGroups {
    match argument.kind() {
        "string" => ReadGroups::NAMED,
        _ => argument.text().parse().map_or(ReadGroups::ALL, ReadGroups::numbered),
    }
}

fn of_variable<'t>(code: &Code<'t>, name: CodeNode<'t>) -> Usage {
    if name.kind() != "identifier" || scope(name).kind() == "class_definition" {
        return Usage::ALL_GROUPS;
    }
    let uses = &code.variables.of_name(name).uses;
    // A match that nothing here reads is kept for some other code.
    if uses.is_empty() || uses.len() > MOST_USES {
        return Usage::ALL_GROUPS;
    }
    uses.iter().map(|&used| read_from(used, &|_| Usage::ALL_GROUPS)).fold(Usage::NONE, Usage::and)
}
