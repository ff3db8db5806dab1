//! What the trees of Java look like.

use crate::source::grammar::{Grammar, Holder, NameRole, Term, ValueFlow};
use crate::source::literal::{QuotedText, Quoting, StringRules};
use crate::source::tree::CodeNode;
use crate::source::usage::Usage;

const STRINGS: StringRules = StringRules {
    usual: "nrtbf\\\"'01234567u",
    letters: &[('s', ' ')],
    octal_fits_a_byte: true,
    has_lone_surrogates: true,
    ..StringRules::COMMON
};
pub(super) const QUOTES: Quoting = Quoting::new(&STRINGS, '"');

pub(super) struct JavaGrammar;

impl Grammar for JavaGrammar {
    fn role<'t>(&self, name: CodeNode<'t>) -> Option<NameRole<'t>> {
        let parent = name.parent();
        Some(match (parent.kind(), name.field_name()) {
            ("field_access", "field") if parent.field_text("object") != "this" => {
                NameRole::Property
            }
            ("method_invocation" | "method_declaration" | "constructor_declaration", "name")
            | ("element_value_pair", "key") => return None,
            ("scoped_identifier", "name") if parent.parent().kind() == "import_declaration" => {
                NameRole::Declares(parent.parent().parent())
            }
            ("scoped_identifier" | "scoped_type_identifier", _) => return None,
            (_, "name") if is_class(parent.kind()) => {
                NameRole::Declares(parent.enclosing(is_scope))
            }
            (
                "variable_declarator"
                | "formal_parameter"
                | "catch_formal_parameter"
                | "enhanced_for_statement"
                | "resource"
                | "instanceof_expression"
                | "enum_constant",
                "name",
            )
            | ("lambda_expression", "parameters")
            | ("inferred_parameters" | "type_pattern" | "record_pattern_component", "")
                if name.kind() == "identifier" =>
            {
                NameRole::Declares(name.enclosing(is_scope))
            }
            ("assignment_expression", "left") | ("update_expression", _) => NameRole::Assigns,
            _ => NameRole::Uses,
        })
    }

    fn initial_value<'t>(&self, name: CodeNode<'t>) -> Option<CodeNode<'t>> {
        name.parent().field("value").filter(|_| name.parent().kind() == "variable_declarator")
    }

    fn visible_from(&self, name: CodeNode) -> usize {
        if is_class(name.enclosing(is_scope).kind())
            || is_class(name.parent().kind())
            || name.enclosing(is_scope).is_root()
        {
            0
        } else {
            name.range().start
        }
    }

    fn is_private(&self, name: CodeNode, _in_module: bool) -> bool {
        let scope = name.enclosing(is_scope);
        !(scope.is_root() || is_class(scope.kind()))
            || has_modifier(name.parent().parent(), "private")
    }

    fn term<'t>(&self, node: CodeNode<'t>) -> Option<Term<'t>> {
        match node.kind() {
            "string_literal" => quoted(node).map(Term::Quoted),
            "parenthesized_expression" => node.child(0).map(Term::Same),
            "identifier" => Some(Term::Name),
            _ => None,
        }
    }

    fn flow<'t>(&self, node: CodeNode<'t>) -> ValueFlow<'t> {
        let parent = node.parent();
        match (parent.kind(), node.field_name()) {
            ("parenthesized_expression", _)
            | ("ternary_expression", "consequence" | "alternative")
            | ("field_access", "field") => ValueFlow::Becomes(parent),
            ("method_invocation", "object") | ("method_reference", _) => ValueFlow::Member(parent),
            ("binary_expression", _) => ValueFlow::Ends(if parent.field_text("operator") == "+" {
                Usage::TEXT
            } else {
                Usage::NONE
            }),
            ("argument_list", _) => ValueFlow::Ends(Usage::PASSED_ON),
            ("assignment_expression", "left") => ValueFlow::Ends(Usage::NONE),
            ("variable_declarator", "value") | ("assignment_expression", "right") => {
                let target = parent.field("name").or(parent.field("left"));
                match target
                    .map(|it| it.field("field").unwrap_or(it))
                    .filter(|it| it.kind() == "identifier")
                {
                    Some(name) => {
                        // In `this.p = p` the name is taken for the parameter, so the field's uses are not seen.
                        let usage =
                            if target == Some(name) { Usage::NONE } else { Usage::PASSED_ON };
                        ValueFlow::Stored(
                            vec![Holder::Variable(name), Holder::Property(name.text())],
                            usage,
                        )
                    }
                    None => ValueFlow::Ends(Usage::ESCAPES),
                }
            }
            _ => ValueFlow::Ends(Usage::ESCAPES),
        }
    }
}

/// `None` for a text block.
pub(super) fn quoted(string: CodeNode) -> Option<QuotedText> {
    let is_plain = string.text().len() >= 2 && !string.text().starts_with("\"\"\"");
    is_plain.then(|| QuotedText {
        content: string.range().start + 1..string.range().end - 1,
        quoting: QUOTES,
    })
}

pub(super) fn has_modifier(declaration: CodeNode, word: &str) -> bool {
    declaration.child(0).is_some_and(|first| {
        first.kind() == "modifiers" && first.parts().any(|part| part.kind() == word)
    })
}

pub(super) fn is_class(kind: &str) -> bool {
    matches!(
        kind,
        "class_declaration"
            | "interface_declaration"
            | "enum_declaration"
            | "record_declaration"
            | "annotation_type_declaration"
            | "class_body"
    )
}

fn is_scope(kind: &str) -> bool {
    matches!(
        kind,
        "block"
            | "constructor_body"
            | "switch_block"
            | "for_statement"
            | "enhanced_for_statement"
            | "catch_clause"
            | "try_with_resources_statement"
            | "method_declaration"
            | "constructor_declaration"
            | "lambda_expression"
    ) || is_class(kind)
}
