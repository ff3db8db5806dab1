//! What the trees of Rust look like. Uses are read from its tokens instead, as the
//! tree does not show what happens inside a macro.

use crate::source::grammar::{Grammar, NameRole};
use crate::source::literal::{Closer, QuotedText, Quoting, StringRules, UnicodeEscape};
use crate::source::tree::CodeNode;

const STRINGS: StringRules = StringRules {
    letters: &[('0', '\0')],
    continuation_skips_spaces: true,
    has_braced_escape: true,
    writes: UnicodeEscape::Braced,
    ..StringRules::COMMON
};

pub(super) struct RustGrammar;

impl Grammar for RustGrammar {
    fn role<'t>(&self, name: CodeNode<'t>) -> Option<NameRole<'t>> {
        let binder = binder(name);
        Some(match (name.kind(), binder.parent().kind(), binder.field_name()) {
            ("identifier", "const_item" | "static_item" | "function_item", "name") => {
                NameRole::Declares(binder.parent().parent())
            }
            ("identifier" | "shorthand_field_identifier", kind, field)
                if field == "pattern" || kind == "closure_parameters" =>
            {
                NameRole::Declares(binder.enclosing(|kind| SCOPES.contains(&kind)))
            }
            ("identifier", ..) => NameRole::Uses,
            _ => return None,
        })
    }

    fn visible_from(&self, name: CodeNode) -> usize {
        let declaration = binder(name).parent();
        match declaration.kind() {
            "let_declaration" | "let_condition" | "for_expression" => {
                declaration.field("value").unwrap_or(declaration).range().end
            }
            _ => 0,
        }
    }

    /// The modules below this file's can read even a constant that is not `pub`.
    fn is_private(&self, name: CodeNode, in_module: bool) -> bool {
        !name.parent().enclosing(|kind| kind == "block").is_root()
            || (in_module && name.parent().children().all(|it| it.kind() != "visibility_modifier"))
    }

    fn is_module(&self, root: CodeNode) -> bool {
        root.children().all(|item| item.kind() != "mod_item" || item.field("body").is_some())
    }
}

const SCOPES: [&str; 7] = [
    "block",
    "function_item",
    "closure_expression",
    "match_arm",
    "for_expression",
    "if_expression",
    "while_expression",
];

/// The whole pattern that `name` is bound in, or else `name` itself.
fn binder(name: CodeNode) -> CodeNode {
    let is_inside = |node: &CodeNode| {
        node.parent().kind().ends_with("_pattern")
            && !matches!(node.field_name(), "type" | "condition")
    };
    std::iter::successors(Some(name), |node| is_inside(node).then(|| node.parent()))
        .last()
        .unwrap_or(name)
}

pub(super) fn is_string(node: CodeNode) -> bool {
    matches!(node.kind(), "string_literal" | "raw_string_literal")
}

pub(super) fn quoted(string: CodeNode) -> Option<QuotedText> {
    let (text, start) = (string.text(), string.range().start);
    let content = start + text.find('"')? + 1..start + text.rfind('"')?;
    let quoting = Quoting {
        closer: if text.starts_with("r#") { Closer::QuoteAndHashes } else { Closer::Quote },
        is_raw: text.starts_with('r'),
        spans_lines: true,
        ..Quoting::new(&STRINGS, '"')
    };
    Some(QuotedText { content, quoting })
}
