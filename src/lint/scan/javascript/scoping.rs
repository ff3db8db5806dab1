//! Where JavaScript's and TypeScript's names are declared.

use crate::lint::scan::names::{Role, Scoping};
use crate::lint::scan::tree::Node;

pub(super) const SCOPING: Scoping = Scoping { role, reaches: |_, _| true };

fn is_function(kind: &str) -> bool {
    kind.contains("function") || kind.starts_with("method_") || kind.ends_with("_signature")
}

fn is_block(kind: &str) -> bool {
    matches!(kind, "statement_block" | "for_statement" | "for_in_statement" | "switch_body")
}

fn role(name: Node) -> Option<Role> {
    match name.kind() {
        "property_identifier" | "private_property_identifier" => {
            return (name.parent().kind() == "member_expression").then_some(Role::Property);
        }
        "identifier" | "shorthand_property_identifier" => {}
        "shorthand_property_identifier_pattern" => {}
        "type_identifier" if name.parent().kind() == "class_declaration" => {}
        _ => return None,
    }
    let mut target = name;
    while let ("array_pattern" | "object_pattern" | "rest_pattern", _)
    | ("pair_pattern", "value")
    | ("assignment_pattern" | "object_assignment_pattern", "left")
    | ("required_parameter" | "optional_parameter", "pattern") =
        (target.parent().kind(), target.role())
        && target.index != 0
    {
        target = target.parent();
    }
    let parent = target.parent();
    Some(match (parent.kind(), target.role()) {
        ("variable_declarator", "name") if parent.parent().kind() == "variable_declaration" => {
            Role::Declares(parent.enclosing(is_function))
        }
        ("variable_declarator" | "class_declaration" | "enum_declaration", "name")
        | ("function_declaration" | "generator_function_declaration", "name")
        | ("import_clause" | "namespace_import", _)
        | ("import_specifier", "alias") => Role::Declares(parent.enclosing(is_block)),
        ("import_specifier", _) if parent.field("alias").is_some() => return None,
        ("import_specifier", _) => Role::Declares(parent.enclosing(is_block)),
        ("formal_parameters", _) => Role::Declares(parent.parent()),
        ("arrow_function" | "catch_clause", "parameter")
        | ("function_expression" | "generator_function" | "class", "name") => {
            Role::Declares(parent)
        }
        ("for_in_statement", "left") => match parent.field_text("kind") {
            "" => Role::Assigns,
            "var" => Role::Declares(parent.enclosing(is_function)),
            _ => Role::Declares(parent),
        },
        ("assignment_expression" | "augmented_assignment_expression", "left")
        | ("update_expression", _) => Role::Assigns,
        _ => Role::Uses,
    })
}
