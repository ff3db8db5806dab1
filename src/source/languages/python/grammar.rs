//! What the trees of Python look like.

use crate::source::grammar::{Grammar, Holder, NameRole, Term, ValueFlow};
use crate::source::literal::{
    Closer, QuotedText, Quoting, StringRules, UnicodeEscape, UnknownEscape,
};
use crate::source::tree::CodeNode;
use crate::source::usage::Usage;

const STRINGS: StringRules = StringRules {
    letters: &[('a', '\x07')],
    has_long_escape: true,
    has_named_escape: true,
    unknown_escape: UnknownEscape::KeepsBackslash,
    writes: UnicodeEscape::Long,
    joins_surrogates: false,
    has_lone_surrogates: true,
    raw_backslash_guards_quote: true,
    ..StringRules::COMMON
};

pub(super) struct PythonGrammar;

impl Grammar for PythonGrammar {
    fn role<'t>(&self, name: CodeNode<'t>) -> Option<NameRole<'t>> {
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
        Some(match (parent.kind(), target.field_name()) {
            ("attribute", "attribute") => NameRole::Property,
            ("keyword_argument", "name") => return None,
            ("global_statement" | "nonlocal_statement", _) => NameRole::Shares(scope(name)),
            ("dotted_name", _) => {
                let is_import =
                    parent.field_name() == "name" && parent.parent().kind() != "aliased_import";
                let is_captured =
                    parent.parent().kind() == "case_pattern" && parent.only_child().is_some();
                return ((is_import || is_captured) && parent.child(0) == Some(name))
                    .then(|| NameRole::Declares(scope(name)));
            }
            ("function_definition" | "class_definition", "name") => {
                NameRole::Declares(scope(parent))
            }
            ("for_in_clause", "left") => NameRole::Declares(parent.parent()),
            ("assignment" | "augmented_assignment" | "for_statement", "left")
            | ("default_parameter" | "typed_default_parameter" | "named_expression", "name")
            | ("aliased_import", "alias")
            | ("parameters" | "lambda_parameters" | "as_pattern_target", _) => {
                NameRole::Declares(scope(name))
            }
            _ => NameRole::Uses,
        })
    }

    fn reaches(&self, outer: CodeNode, name: CodeNode) -> bool {
        // Methods do not see the names of their class.
        outer.kind() != "class_definition" || scope(name).id == outer.id
    }

    fn initial_value<'t>(&self, name: CodeNode<'t>) -> Option<CodeNode<'t>> {
        name.parent().field("right").filter(|_| name.parent().kind() == "assignment")
    }

    fn is_private(&self, name: CodeNode, _in_module: bool) -> bool {
        is_in_function(name)
    }

    fn glob_import<'t>(&self, node: CodeNode<'t>) -> Option<&'t str> {
        (node.kind() == "wildcard_import").then(|| node.parent().field_text("module_name"))
    }

    fn term<'t>(&self, node: CodeNode<'t>) -> Option<Term<'t>> {
        match node.kind() {
            "string" if node.children().all(|part| part.kind() != "interpolation") => {
                quoted(node).map(Term::Quoted)
            }
            "parenthesized_expression" => node.only_child().map(Term::Same),
            "identifier" => Some(Term::Name),
            _ => None,
        }
    }

    fn flow<'t>(&self, node: CodeNode<'t>) -> ValueFlow<'t> {
        let parent = node.parent();
        match (parent.kind(), node.field_name()) {
            ("parenthesized_expression" | "conditional_expression" | "boolean_operator", _)
            | ("attribute", "attribute")
            | ("keyword_argument", "value") => ValueFlow::Becomes(parent),
            ("attribute", "object") => ValueFlow::Member(parent),
            // What is done with the members of a list is taken to be done with each.
            ("list" | "tuple" | "set" | "dictionary", _) | ("subscript" | "pair", "value") => {
                ValueFlow::Becomes(parent)
            }
            // A function that returns a regex is followed as if it were that regex.
            ("call", "function") => ValueFlow::Becomes(parent),
            ("return_statement", _) => {
                let names = scope(parent).field("name").into_iter();
                let holders =
                    names.flat_map(|name| [Holder::Variable(name), Holder::Property(name.text())]);
                ValueFlow::Stored(holders.collect(), Usage::ESCAPES)
            }
            ("for_statement" | "for_in_clause", "right") => {
                let item = parent.field("left").map(Holder::Variable);
                ValueFlow::Stored(item.into_iter().collect(), Usage::ESCAPES)
            }
            ("interpolation", _) | ("binary_operator", "right") => ValueFlow::Ends(Usage::TEXT),
            ("argument_list", _) => {
                let callee = parent.parent().field("function");
                callee.map_or(ValueFlow::Ends(Usage::ESCAPES), ValueFlow::Argument)
            }
            ("assignment", "left") => ValueFlow::Ends(Usage::NONE),
            ("assignment", "right") if parent.parent().kind() != "assignment" => store(parent),
            _ => ValueFlow::Ends(Usage::ESCAPES),
        }
    }
}

fn is_in_function(name: CodeNode) -> bool {
    let function =
        scope(if name.parent().kind().ends_with("_definition") { name.parent() } else { name });
    // These words can hand a local name to other code.
    let may_share = || ["locals()", "vars()"].iter().any(|word| function.text().contains(word));
    function.kind() == "function_definition" && !may_share()
}

fn store(assignment: CodeNode) -> ValueFlow {
    let holders = match assignment.field("left").map(|target| (target, target.kind())) {
        Some((name, "identifier")) if scope(name).kind() == "class_definition" => {
            vec![Holder::Variable(name), Holder::Property(name.text())]
        }
        Some((name, "identifier")) => vec![Holder::Variable(name)],
        Some((target, "attribute")) => vec![Holder::Property(target.field_text("attribute"))],
        _ => return ValueFlow::Ends(Usage::ESCAPES),
    };
    ValueFlow::Stored(holders, Usage::NONE)
}

/// All that is between the quotes.
pub(super) fn quoted(string: CodeNode) -> Option<QuotedText> {
    let (opening, closing) = (string.child(0)?, string.children().last()?);
    let has = |letter: char| opening.text().contains([letter, letter.to_ascii_uppercase()]);
    let quote = opening.text().chars().last()?;
    let quotes = opening.text().matches(quote).count();
    let quoting = Quoting {
        closer: if quotes == 3 { Closer::ThreeQuotes } else { Closer::Quote },
        is_raw: has('r'),
        is_bytes: has('b'),
        doubles_braces: has('f'),
        spans_lines: quotes == 3,
        ..Quoting::new(&STRINGS, quote)
    };
    // The closing token can take in the backslashes before it.
    let end = closing.range().end.checked_sub(quotes)?;
    (!has('t') && closing.kind() == "string_end")
        .then(|| QuotedText { content: opening.range().end..end, quoting })
}

/// The function, class or module that `node` is in.
pub(super) fn scope(node: CodeNode) -> CodeNode {
    node.enclosing(|kind| matches!(kind, "function_definition" | "class_definition" | "lambda"))
}

/// The module that `name` is imported from, and its member; "" for the module itself.
pub(super) fn imported<'t>(name: CodeNode<'t>) -> Option<(&'t str, &'t str)> {
    let clause = name.parent();
    let original = clause.field("name").unwrap_or(clause).text();
    match clause.parent().kind() {
        "import_statement" => Some((original, "")),
        "import_from_statement" => Some((clause.parent().field_text("module_name"), original)),
        _ => None,
    }
}

pub(super) fn arguments(call: CodeNode) -> impl Iterator<Item = CodeNode> {
    call.field("arguments").into_iter().flat_map(CodeNode::children)
}

pub(super) fn has_unpacking(call: CodeNode) -> bool {
    arguments(call).any(|argument| argument.kind().ends_with("_splat"))
}

pub(super) fn argument<'t>(
    call: CodeNode<'t>,
    position: usize,
    keyword: &str,
) -> Option<CodeNode<'t>> {
    let is_keyword = |argument: &CodeNode| argument.kind() == "keyword_argument";
    let named = arguments(call).filter(is_keyword).find(|it| it.field_text("name") == keyword);
    named.and_then(|argument| argument.field("value")).or_else(|| {
        let is_positional = |it: &CodeNode| !is_keyword(it) && !it.kind().ends_with("_splat");
        arguments(call).take_while(is_positional).nth(position)
    })
}

/// Whether all that is asked of a value is if it is `None`.
pub(super) fn is_only_tested(mut node: CodeNode) -> bool {
    loop {
        let parent = node.parent();
        match parent.kind() {
            _ if node.field_name() == "condition" => return true,
            "not_operator" | "if_clause" => return true,
            "assert_statement" => return parent.child(0) == Some(node),
            "conditional_expression" => return parent.child(1) == Some(node),
            "comparison_operator" => return parent.children().any(|side| side.kind() == "none"),
            "argument_list" => return parent.parent().field_text("function") == "bool",
            "generator_expression" => {
                let consumer = parent.parent().field_text("function");
                return node.field_name() == "body" && matches!(consumer, "any" | "all");
            }
            "parenthesized_expression" | "boolean_operator" => node = parent,
            _ => return false,
        }
    }
}
