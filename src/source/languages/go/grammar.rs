//! What the trees of Go look like.

use crate::source::grammar::{Grammar, Holder, NameRole, ValueFlow};
use crate::source::literal::{CarriageReturn, QuotedText, Quoting, StringRules, UnicodeEscape};
use crate::source::tree::CodeNode;
use crate::source::usage::Usage;

const STRINGS: StringRules = StringRules {
    letters: &[('a', '\x07')],
    numbers_are_bytes: true,
    has_long_escape: true,
    writes: UnicodeEscape::Long,
    carriage_return: CarriageReturn::Dropped,
    ..StringRules::COMMON
};
const BACKTICKS: Quoting =
    Quoting { is_raw: true, spans_lines: true, ..Quoting::new(&STRINGS, '`') };

pub(super) struct GoGrammar;

impl Grammar for GoGrammar {
    fn role<'t>(&self, name: CodeNode<'t>) -> Option<NameRole<'t>> {
        let (parent, declaration) = (name.parent(), statement(name));
        let side = if parent == declaration { name.field_name() } else { parent.field_name() };
        Some(match (name.kind(), declaration.kind(), side) {
            ("field_identifier", "selector_expression", _) => NameRole::Property,
            ("identifier", "parameter_declaration" | "variadic_parameter_declaration", _) => {
                NameRole::Declares(parent.parent().parent())
            }
            ("identifier", "var_spec" | "const_spec" | "function_declaration", "name")
            | ("identifier", "short_var_declaration" | "range_clause", "left") => {
                NameRole::Declares(declaration.enclosing(is_scope))
            }
            ("identifier", "type_switch_statement", "alias") => NameRole::Declares(declaration),
            ("identifier", "receive_statement", "left") => NameRole::Declares(declaration.parent()),
            ("identifier", "assignment_statement", "left") => NameRole::Assigns,
            ("identifier", "unary_expression", _) if parent.field_text("operator") == "&" => {
                NameRole::Assigns
            }
            ("identifier", ..) => NameRole::Uses,
            _ => return None,
        })
    }

    fn visible_from(&self, name: CodeNode) -> usize {
        let declaration = statement(name);
        let is_local = !declaration.enclosing(is_scope).is_root()
            && !declaration.kind().contains("parameter")
            && declaration.kind() != "type_switch_statement";
        if is_local { declaration.range().end } else { 0 }
    }

    fn is_private(&self, name: CodeNode, _in_module: bool) -> bool {
        !name.enclosing(|kind| kind.starts_with("func") || kind == "method_declaration").is_root()
            && name.parent().kind() != "function_declaration"
    }

    fn flow<'t>(&self, node: CodeNode<'t>) -> ValueFlow<'t> {
        let parent = node.parent();
        match (parent.kind(), node.field_name()) {
            ("parenthesized_expression", _) | ("selector_expression", "field") => {
                ValueFlow::Becomes(parent)
            }
            ("selector_expression", _) => ValueFlow::Member(parent),
            ("argument_list", _) => {
                let callee = parent.parent().field("function");
                callee.map_or(ValueFlow::Ends(Usage::ESCAPES), ValueFlow::Argument)
            }
            ("expression_list", _) if parent.field_name() == "left" => ValueFlow::Ends(Usage::NONE),
            // A function that returns a regex is followed as if it were that regex.
            ("call_expression", "function") | ("unary_expression", _) => ValueFlow::Becomes(parent),
            ("expression_list", _) if parent.parent().kind() == "return_statement" => {
                let function = parent
                    .enclosing(|kind| kind.starts_with("func") || kind == "method_declaration");
                let names = function.field("name").into_iter();
                let holders =
                    names.flat_map(|name| [Holder::Variable(name), Holder::Property(name.text())]);
                ValueFlow::Stored(holders.collect(), Usage::ESCAPES)
            }
            ("expression_list", _) => {
                let targets = parent.parent().field("left").unwrap_or(parent.parent());
                store(targets.child(position(node)))
            }
            ("literal_element", _) if parent.parent().kind() == "keyed_element" => {
                let key = parent.parent().child(0).map_or("", CodeNode::text);
                ValueFlow::Contained(key, parent.parent().parent().parent())
            }
            // What is done with the members of a slice is taken to be done with each.
            ("literal_element", _) => ValueFlow::Becomes(parent.parent().parent()),
            ("index_expression", "operand") => ValueFlow::Becomes(parent),
            ("range_clause", "right") => {
                store(parent.field("left").and_then(|names| names.child(1)))
            }
            _ => ValueFlow::Ends(Usage::ESCAPES),
        }
    }
}

pub(super) fn quoted(string: CodeNode) -> Option<QuotedText> {
    let content = string.range().start + 1..string.range().end.checked_sub(1)?;
    Some(QuotedText {
        content,
        quoting: if string.kind() == "raw_string_literal" {
            BACKTICKS
        } else {
            Quoting::new(&STRINGS, '"')
        },
    })
}

fn store(target: Option<CodeNode>) -> ValueFlow {
    let holder = match target.map(|target| (target, target.kind())) {
        Some((name, "identifier")) => Holder::Variable(name),
        Some((target, "selector_expression")) => Holder::Property(target.field_text("field")),
        _ => return ValueFlow::Ends(Usage::ESCAPES),
    };
    ValueFlow::Stored(vec![holder], Usage::NONE)
}

/// Where `node` stands in a list of names or values.
fn position(node: CodeNode) -> usize {
    node.parent().children().take_while(|&other| other != node).count()
}

/// The declaration or assignment that has `name` on its left.
fn statement(name: CodeNode) -> CodeNode {
    name.enclosing(|kind| kind != "expression_list")
}

pub(super) fn is_scope(kind: &str) -> bool {
    matches!(kind, "block" | "if_statement" | "for_statement")
        || kind.ends_with("switch_statement")
        || kind.ends_with("_case")
}
