//! What the trees of JavaScript and TypeScript look like.

use crate::source::grammar::{Grammar, Holder, NameRole, Term, ValueFlow};
use crate::source::literal::{QuotedText, Quoting, StringRules, UnknownEscape};
use crate::source::tree::CodeNode;
use crate::source::usage::Usage;

const STRINGS: StringRules = StringRules {
    line_ends: &['\n', '\r', '\u{2028}', '\u{2029}'],
    octal_fits_a_byte: true,
    has_braced_escape: true,
    unknown_escape: UnknownEscape::DropsBackslash,
    has_lone_surrogates: true,
    raw_backslash_guards_quote: true,
    ..StringRules::COMMON
};
const SLASHES: Quoting =
    Quoting { is_raw: true, is_regex_literal: true, ..Quoting::new(&STRINGS, '/') };

pub(super) struct JavaScriptGrammar;

impl Grammar for JavaScriptGrammar {
    fn is_name(&self, kind: &str) -> bool {
        kind.ends_with("identifier") || kind == "shorthand_property_identifier_pattern"
    }

    fn role<'t>(&self, name: CodeNode<'t>) -> Option<NameRole<'t>> {
        match name.kind() {
            "property_identifier" | "private_property_identifier" => {
                return (name.parent().kind() == "member_expression").then_some(NameRole::Property);
            }
            "identifier" | "shorthand_property_identifier" => {}
            "shorthand_property_identifier_pattern" => {}
            "type_identifier" if name.parent().kind().ends_with("class_declaration") => {}
            _ => return None,
        }
        let mut target = name;
        while let ("array_pattern" | "object_pattern" | "rest_pattern", _)
        | ("pair_pattern", "value")
        | ("assignment_pattern" | "object_assignment_pattern", "left")
        | ("required_parameter" | "optional_parameter", "pattern") =
            (target.parent().kind(), target.field_name())
            && !target.is_root()
        {
            target = target.parent();
        }
        let parent = target.parent();
        Some(match (parent.kind(), target.field_name()) {
            ("variable_declarator", "name") if parent.parent().kind() == "variable_declaration" => {
                NameRole::Declares(parent.enclosing(is_function))
            }
            (
                "variable_declarator"
                | "class_declaration"
                | "abstract_class_declaration"
                | "enum_declaration",
                "name",
            )
            | ("function_declaration" | "generator_function_declaration", "name")
            | ("import_clause" | "namespace_import" | "import_require_clause", _)
            | ("import_specifier", "alias") => NameRole::Declares(parent.enclosing(is_block)),
            ("import_specifier", _) if parent.field("alias").is_some() => return None,
            ("import_specifier", _) => NameRole::Declares(parent.enclosing(is_block)),
            ("formal_parameters", _) => NameRole::Declares(parent.parent()),
            ("arrow_function" | "catch_clause", "parameter")
            | ("function_expression" | "generator_function" | "class", "name") => {
                NameRole::Declares(parent)
            }
            ("for_in_statement", "left") => match parent.field_text("kind") {
                "" => NameRole::Assigns,
                "var" => NameRole::Declares(parent.enclosing(is_function)),
                _ => NameRole::Declares(parent),
            },
            ("assignment_expression" | "augmented_assignment_expression", "left")
            | ("update_expression", _) => NameRole::Assigns,
            _ => NameRole::Uses,
        })
    }

    fn initial_value<'t>(&self, name: CodeNode<'t>) -> Option<CodeNode<'t>> {
        let declarator = name.parent();
        declarator.field("value").filter(|_| declarator.kind() == "variable_declarator")
    }

    fn is_private(&self, name: CodeNode, in_module: bool) -> bool {
        (in_module || !name.enclosing(is_function).is_root()) && !is_exported(name)
    }

    fn is_module(&self, root: CodeNode) -> bool {
        root.children().any(|it| matches!(it.kind(), "import_statement" | "export_statement"))
            || root.text().contains("require(")
    }

    fn term<'t>(&self, node: CodeNode<'t>) -> Option<Term<'t>> {
        match node.kind() {
            "string" | "template_string"
                if node.children().all(|it| it.kind() != "template_substitution") =>
            {
                quoted(node, false).map(Term::Quoted)
            }
            "identifier" => Some(Term::Name),
            _ => unwrapped(node).map(Term::Same),
        }
    }

    fn flow<'t>(&self, node: CodeNode<'t>) -> ValueFlow<'t> {
        let parent = node.parent();
        let store = |target: Option<CodeNode<'t>>| match target
            .map(|target| (target, target.kind()))
        {
            Some((name, "identifier")) => {
                ValueFlow::Stored(vec![Holder::Variable(name)], Usage::NONE)
            }
            Some((_, "object_pattern" | "array_pattern")) | None => ValueFlow::Ends(Usage::ESCAPES),
            // The object can go anywhere with it.
            Some((target, _)) => {
                let name = target.field("property").unwrap_or(target).text();
                ValueFlow::Stored(vec![Holder::Property(unquoted(name))], Usage::ESCAPES)
            }
        };
        match (parent.kind(), node.field_name()) {
            _ if unwrapped(parent) == Some(node) => ValueFlow::Becomes(parent),
            ("member_expression", "property") => ValueFlow::Becomes(parent),
            ("ternary_expression", "consequence" | "alternative") => ValueFlow::Becomes(parent),
            ("binary_expression", _) => match parent.field_text("operator") {
                "||" | "&&" | "??" => ValueFlow::Becomes(parent),
                "+" | "==" | "!=" => ValueFlow::Ends(Usage::TEXT),
                _ => ValueFlow::Ends(Usage::STORED),
            },
            ("template_substitution" | "augmented_assignment_expression", _) => {
                ValueFlow::Ends(Usage::TEXT)
            }
            ("subscript_expression", "object")
                if parent.field("index").is_some_and(|index| index.kind() == "number") =>
            {
                ValueFlow::Becomes(parent)
            }
            ("member_expression" | "subscript_expression", "object") => {
                match callback_parameter(parent) {
                    Some(item) => ValueFlow::Stored(vec![Holder::Variable(item)], Usage::ESCAPES),
                    None => ValueFlow::Member(parent),
                }
            }
            // What is done with an array or its members is taken to be done with each.
            ("array" | "spread_element", _) => ValueFlow::Becomes(parent),
            ("for_in_statement", "right") => store(parent.field("left")),
            ("arguments", _) => {
                callee(parent.parent()).map_or(ValueFlow::Ends(Usage::ESCAPES), ValueFlow::Argument)
            }
            ("variable_declarator" | "public_field_definition", "value") => {
                store(parent.field("name"))
            }
            ("assignment_expression", "left") => ValueFlow::Ends(Usage::NONE),
            ("assignment_expression", "right") => match store(parent.field("left")) {
                ValueFlow::Stored(held, _) if parent.parent().kind() != "expression_statement" => {
                    ValueFlow::Stored(held, Usage::ESCAPES)
                }
                flow => flow,
            },
            ("assignment_pattern", "right") => store(parent.field("left")),
            ("pair", "value") => {
                ValueFlow::Contained(unquoted(parent.field_text("key")), parent.parent())
            }
            ("object", _) => ValueFlow::Contained(node.text(), parent),
            // A function that returns a regex is followed as if it were that regex.
            ("call_expression", "function") | ("arrow_function", "body") => {
                ValueFlow::Becomes(parent)
            }
            ("return_statement", _) => {
                let function = parent.enclosing(is_function);
                match function.field("name") {
                    Some(name) if function.kind() == "function_declaration" => {
                        ValueFlow::Stored(vec![Holder::Variable(name)], Usage::ESCAPES)
                    }
                    Some(name) if function.kind() == "method_definition" => store(Some(name)),
                    _ => ValueFlow::Becomes(function),
                }
            }
            ("field_definition", "value") => store(parent.field("property")),
            _ => ValueFlow::Ends(Usage::ESCAPES),
        }
    }

    fn parameter<'t>(&self, function: CodeNode<'t>, position: usize) -> Option<CodeNode<'t>> {
        parameter_of(function, position)
    }
}

/// All that is between the quotes of a string or a template.
pub(super) fn quoted(string: CodeNode, is_raw: bool) -> Option<QuotedText> {
    let quote = string.text().chars().next().filter(|_| string.text().len() >= 2)?;
    let (plain, is_template) = (Quoting::new(&STRINGS, quote), quote == '`');
    let quoting =
        Quoting { is_raw, spans_lines: is_template, has_dollar_holes: is_template, ..plain };
    Some(QuotedText { content: string.range().start + 1..string.range().end - 1, quoting })
}

pub(super) fn regex_pattern(regex: CodeNode) -> Option<QuotedText> {
    Some(QuotedText { content: regex.field("pattern")?.range(), quoting: SLASHES })
}

/// Whether `name` is declared by an `export` statement.
pub(super) fn is_exported(name: CodeNode) -> bool {
    name.enclosing(|kind| {
        kind == "export_statement"
            || is_block(kind)
            || is_function(kind) && kind != "function_declaration"
    })
    .kind()
        == "export_statement"
}

fn is_function(kind: &str) -> bool {
    kind.contains("function") || kind.starts_with("method_") || kind.ends_with("_signature")
}

fn is_block(kind: &str) -> bool {
    matches!(kind, "statement_block" | "for_statement" | "for_in_statement" | "switch_body")
}

fn parameter_of(function: CodeNode, position: usize) -> Option<CodeNode> {
    let only = function.field("parameter").filter(|_| position == 0);
    let parameter = only.or_else(|| function.field("parameters")?.child(position))?;
    let name = parameter.field("pattern").or(parameter.field("left")).unwrap_or(parameter);
    (name.kind() == "identifier").then_some(name)
}

/// The `item` of `array.map(item => …)` and its kin, given `array.map`.
fn callback_parameter(member: CodeNode) -> Option<CodeNode> {
    let arguments =
        member.parent().field("arguments").filter(|_| member.field_name() == "function")?;
    parameter_of(arguments.child(0)?, 0)
}

/// Whether all that is asked of a value is if it is null.
pub(super) fn is_only_tested(mut node: CodeNode) -> bool {
    loop {
        let parent = node.parent();
        let is_operation = matches!(parent.kind(), "unary_expression" | "binary_expression");
        let operator = if is_operation { parent.field_text("operator") } else { "" };
        match (parent.kind(), operator) {
            _ if node.field_name() == "condition" => return true,
            ("unary_expression", "!") => return true,
            ("binary_expression", "===" | "!==" | "==" | "!=") => {
                return parent.children().any(|side| side.kind() == "null");
            }
            ("binary_expression", "&&") if node.field_name() == "left" => return true,
            ("parenthesized_expression", _) | ("binary_expression", "&&" | "||") => node = parent,
            _ => return false,
        }
    }
}

pub(super) fn callee(call: CodeNode) -> Option<CodeNode> {
    match call.kind() {
        "new_expression" => call.field("constructor"),
        "call_expression" => call.field("function"),
        _ => None,
    }
}

/// The `name` of `a.name` or `a["name"]`, or "".
pub(super) fn member_name<'t>(member: CodeNode<'t>) -> &'t str {
    match member.kind() {
        "member_expression" => member.field_text("property"),
        "subscript_expression" => {
            let index = member.field("index").filter(|index| index.kind() == "string");
            index.map_or("", |index| unquoted(index.text()))
        }
        _ => "",
    }
}

pub(super) fn unquoted(name: &str) -> &str {
    name.trim_matches(['"', '\''])
}

/// What is inside parentheses, or under a type assertion.
pub(super) fn unwrapped(node: CodeNode) -> Option<CodeNode> {
    match node.kind() {
        "parenthesized_expression"
        | "as_expression"
        | "satisfies_expression"
        | "non_null_expression" => node.child(0),
        "type_assertion" => node.child(1),
        _ => None,
    }
}
