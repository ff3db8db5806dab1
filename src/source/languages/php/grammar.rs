//! What the trees of PHP look like.

use crate::source::grammar::{Grammar, NameRole, Term};
use crate::source::literal::{
    CarriageReturn, Closer, QuotedText, Quoting, StringRules, UnicodeEscape, UnknownEscape,
};
use crate::source::tree::CodeNode;

const SINGLE: StringRules = StringRules {
    usual: "\\'",
    line_ends: &[],
    unknown_escape: UnknownEscape::KeepsBackslash,
    is_lenient: true,
    carriage_return: CarriageReturn::Kept,
    ..StringRules::COMMON
};
const DOUBLE: StringRules = StringRules {
    usual: "nrtfv\\\"01234567xu",
    letters: &[('e', '\x1B'), ('$', '$')],
    numbers_are_bytes: true,
    has_braced_escape: true,
    writes: UnicodeEscape::Braced,
    ..SINGLE
};
const HEREDOC: StringRules = StringRules { usual: "nrtfv\\01234567xu", ..DOUBLE };

pub(super) struct PhpGrammar;

impl Grammar for PhpGrammar {
    /// The last is for the constant that `define` makes.
    fn is_name(&self, kind: &str) -> bool {
        matches!(kind, "variable_name" | "name" | "string_content")
    }

    fn role<'t>(&self, name: CodeNode<'t>) -> Option<NameRole<'t>> {
        let (parent, root) = (name.parent(), || name.enclosing(|_| false));
        Some(match (name.kind(), parent.kind()) {
            ("variable_name", "property_element" | "scoped_property_access_expression")
            | (_, "variable_name") => return None,
            // No variable needs a declaration, and none is seen from another function.
            ("variable_name", _) => NameRole::Declares(scope(name)),
            ("string_content", _) => defined_name(parent.parent().parent().parent())
                .filter(|&it| it == name)
                .map(|_| NameRole::Declares(root()))?,
            (_, "const_element") if parent.child(0) == Some(name) => {
                NameRole::Declares(name.enclosing(is_class))
            }
            (_, kind)
                if name.field_name() == "name"
                    && (kind == "function_definition" || is_class(kind)) =>
            {
                NameRole::Declares(root())
            }
            _ => NameRole::Uses,
        })
    }

    /// The constants of a class are named through the class.
    fn reaches(&self, scope: CodeNode, name: CodeNode) -> bool {
        !is_class(scope.kind()) || name.parent().kind() == "class_constant_access_expression"
    }

    fn is_private(&self, name: CodeNode, _in_module: bool) -> bool {
        match name.kind() {
            "variable_name" => {
                !scope(name).is_root()
                    && !["compact(", "get_defined_vars", "$$"]
                        .iter()
                        .any(|it| scope(name).text().contains(it))
            }
            _ => name
                .parent()
                .parent()
                .children()
                .any(|it| it.kind() == "visibility_modifier" && it.text() == "private"),
        }
    }

    fn term<'t>(&self, node: CodeNode<'t>) -> Option<Term<'t>> {
        let is_plain =
            node.children().all(|part| matches!(part.kind(), "string_content" | "escape_sequence"));
        quoted(node).filter(|_| is_plain).map(Term::Quoted)
    }
}

/// The function whose variable `name` is. A closure shares those that it takes from outside.
fn scope(name: CodeNode) -> CodeNode {
    let is_function = |kind: &str| {
        matches!(
            kind,
            "function_definition" | "method_declaration" | "anonymous_function" | "arrow_function"
        )
    };
    let names = |list: Option<CodeNode>| {
        list.is_some_and(|list| {
            list.children().any(|it| {
                it.field("name")
                    .or(it.child(0).filter(|_| it.kind() == "by_ref"))
                    .unwrap_or(it)
                    .text()
                    == name.text()
            })
        })
    };
    let is_own = |function: &CodeNode| match function.kind() {
        "arrow_function" => names(function.field("parameters")),
        "anonymous_function" => {
            !names(function.children().find(|it| it.kind() == "anonymous_function_use_clause"))
        }
        _ => true,
    };
    std::iter::successors(Some(name.enclosing(is_function)), |it| Some(it.enclosing(is_function)))
        .find(is_own)
        .unwrap_or(name)
}

pub(super) fn is_class(kind: &str) -> bool {
    matches!(
        kind,
        "class_declaration"
            | "trait_declaration"
            | "interface_declaration"
            | "enum_declaration"
            | "anonymous_class"
    )
}

/// The name in `define('NAME', …)`.
pub(super) fn defined_name(call: CodeNode) -> Option<CodeNode> {
    (call.kind() == "function_call_expression" && function_name(call) == "define").then_some(())?;
    call.field("arguments")?
        .child(0)?
        .child(0)?
        .only_child()
        .filter(|it| it.kind() == "string_content")
}

/// Without the backslash of the global namespace, and in lower case.
pub(super) fn function_name(call: CodeNode) -> String {
    call.field("function")
        .filter(|it| it.kind().ends_with("name") && it.kind() != "variable_name")
        .map_or("", CodeNode::text)
        .trim_start_matches('\\')
        .to_ascii_lowercase()
}

/// All that is between the quotes of a string.
pub(super) fn quoted(string: CodeNode) -> Option<QuotedText> {
    let quoting = match string.kind() {
        "string" => Quoting::new(&SINGLE, '\''),
        "encapsed_string" => Quoting { has_variables: true, ..Quoting::new(&DOUBLE, '"') },
        _ => return None,
    };
    let start = string.range().start + string.text().find(quoting.quote)? + 1;
    (start < string.range().end).then(|| QuotedText {
        content: start..string.range().end - 1,
        quoting: Quoting { spans_lines: true, ..quoting },
    })
}

/// For a line of `<<<END`, or of `<<<'END'` if it `is_raw`.
pub(super) fn document_quoting(is_raw: bool) -> Quoting {
    Quoting {
        closer: Closer::Context,
        is_raw,
        has_variables: !is_raw,
        ..Quoting::new(&HEREDOC, '\0')
    }
}
