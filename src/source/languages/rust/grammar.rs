//! What the trees of Rust look like, as far as its constants go.

use crate::source::grammar::{Grammar, NameRole, Term, ValueFlow};
use crate::source::literal::{Closer, Quoting, StringRules, UnicodeEscape};
use crate::source::tree::CodeNode;
use crate::source::usage::Usage;

const STRINGS: StringRules = StringRules {
    letters: &[('0', '\0')],
    continuation_skips_spaces: true,
    has_braced_escape: true,
    writes: UnicodeEscape::Braced,
    ..StringRules::COMMON
};

pub(super) struct RustGrammar;

impl Grammar for RustGrammar {
    /// A `use` can bring an item into any scope, so all of one name count as the same.
    fn role<'t>(&self, name: CodeNode<'t>) -> Option<NameRole<'t>> {
        let is_item = matches!(name.parent().kind(), "const_item" | "static_item");
        Some(if is_item && name.field_name() == "name" {
            NameRole::Declares(name.enclosing(|_| false))
        } else {
            NameRole::Uses
        })
    }

    fn initial_value<'t>(&self, name: CodeNode<'t>) -> Option<CodeNode<'t>> {
        let item = name.parent();
        item.field("value").filter(|_| item.children().all(|it| it.kind() != "mutable_specifier"))
    }

    fn term<'t>(&self, node: CodeNode<'t>) -> Option<Term<'t>> {
        match node.kind() {
            _ if is_string(node) => quoted(node),
            "macro_invocation" if node.field_text("macro") == "concat" => {
                Some(Term::Sum(node.children().last()?.children().collect()))
            }
            "identifier" => Some(Term::Name),
            _ => None,
        }
    }

    /// The tree does not show what happens inside a macro, so uses are read from the tokens.
    fn flow<'t>(&self, _node: CodeNode<'t>) -> ValueFlow<'t> {
        ValueFlow::Ends(Usage::ESCAPES)
    }
}

pub(super) fn is_string(node: CodeNode) -> bool {
    matches!(node.kind(), "string_literal" | "raw_string_literal")
}

fn quoted(string: CodeNode) -> Option<Term> {
    let (text, start) = (string.text(), string.range().start);
    let content = start + text.find('"')? + 1..start + text.rfind('"')?;
    let quoting = Quoting {
        closer: if text.starts_with("r#") { Closer::QuoteAndHashes } else { Closer::Quote },
        is_raw: text.starts_with('r'),
        spans_lines: true,
        ..Quoting::new(&STRINGS, '"')
    };
    Some(Term::Quoted(content, quoting))
}
