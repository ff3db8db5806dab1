//! Where Python's names are bound, and to what.

use crate::lint::scan::names::{Role, Scoping};
use crate::lint::scan::tree::Node;

pub(super) const SCOPING: Scoping = Scoping {
    role,
    // Methods do not see the names of their class.
    reaches: |outer, name| outer.kind() != "class_definition" || scope(name) == outer,
};

/// The function, class or module that `node` is in.
pub(super) fn scope(node: Node) -> Node {
    node.enclosing(|kind| matches!(kind, "function_definition" | "class_definition" | "lambda"))
}

/// The value in `name = value`.
pub(super) fn assigned(name: Node) -> Option<Node> {
    name.parent().field("right").filter(|_| name.parent().kind() == "assignment")
}

/// The module that `name` is imported from, and its member; "" for the module itself.
pub(super) fn imported<'t>(name: Node<'t>) -> Option<(&'t str, &'t str)> {
    let clause = name.parent();
    let original = clause.field("name").unwrap_or(clause).text();
    match clause.parent().kind() {
        "import_statement" => Some((original, "")),
        "import_from_statement" => Some((clause.parent().field_text("module_name"), original)),
        _ => None,
    }
}

fn role(name: Node) -> Option<Role> {
    let mut target = name;
    while let "pattern_list"
    | "tuple_pattern"
    | "list_pattern"
    | "list_splat_pattern"
    | "dictionary_splat_pattern"
    | "typed_parameter" = target.parent().kind()
    {
        target = target.parent();
    }
    let parent = target.parent();
    Some(match (parent.kind(), target.role()) {
        ("attribute", "attribute") => Role::Property,
        ("keyword_argument", "name") => return None,
        ("global_statement" | "nonlocal_statement", _) => Role::Shares,
        ("dotted_name", _) => {
            let is_import = parent.role() == "name" && parent.parent().kind() != "aliased_import";
            return (is_import && parent.child(0) == Some(name))
                .then(|| Role::Declares(scope(name)));
        }
        ("function_definition" | "class_definition", "name") => Role::Declares(scope(parent)),
        ("for_in_clause", "left") => Role::Declares(parent.parent()),
        ("assignment" | "augmented_assignment" | "for_statement", "left")
        | ("default_parameter" | "typed_default_parameter" | "named_expression", "name")
        | ("aliased_import", "alias")
        | ("parameters" | "lambda_parameters" | "as_pattern_target", _) => {
            Role::Declares(scope(name))
        }
        _ => Role::Uses,
    })
}
