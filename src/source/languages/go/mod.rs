//! Go: the functions of `regexp`.

mod grammar;
mod lowering;
mod runtime;

use grammar::GoGrammar;

use crate::source::code::Code;
use crate::source::grammar::Grammar;
use crate::source::language::{Language, RegexCall, RegexCalls};
use crate::source::parser::CodeParser;
use crate::source::program::{Lower, Runtime, Sink};
use crate::source::tree::{CodeNode, CodeTree};
use crate::source::usage::Usage;

pub(super) struct Go;

impl Language for Go {
    fn name(&self) -> &'static str {
        "Go"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["go"]
    }

    fn may_have_regex(&self, text: &str, _wrappers: &[String]) -> bool {
        text.contains("regexp")
    }

    fn parse<'s>(&self, text: &'s str, parser: &CodeParser) -> Option<CodeTree<'s>> {
        CodeTree::parse(text, tree_sitter_go::LANGUAGE.into(), parser)
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &GoGrammar
    }

    fn lower(&self) -> Lower {
        lowering::lower
    }

    fn runtime(&self) -> &'static Runtime {
        &runtime::RUNTIME
    }

    fn regexes<'t>(&self, code: &Code<'t>) -> RegexCalls<'t> {
        let packages: Vec<_> = code.tree.nodes().filter_map(imported_name).collect();
        let calls = code.tree.nodes().filter(|node| node.kind() == "call_expression");
        let calls =
            calls.filter_map(|call| Some(regex_call(call, function(code, &packages, call)?)));
        RegexCalls { calls: calls.collect(), ..RegexCalls::default() }
    }

    fn member_usage<'t>(&self, _code: &Code<'t>, member: CodeNode<'t>) -> Usage {
        match member.field_text("field") {
            "String" | "MarshalText" | "AppendText" | "LiteralPrefix" => Usage::TEXT,
            "Match" | "MatchString" | "MatchReader" => Usage::NONE.of_search(),
            "Split"
            | "ReplaceAllLiteral"
            | "ReplaceAllLiteralString"
            | "ReplaceAllFunc"
            | "ReplaceAllStringFunc" => Usage::SPAN.of_search(),
            name if name.starts_with("Find") && !name.contains("Submatch") => {
                Usage::SPAN.of_search()
            }
            _ => Usage::ESCAPES,
        }
    }

    fn argument_usage<'t>(&self, _code: &Code<'t>, argument: CodeNode<'t>) -> Usage {
        let is_printed = argument.parent().parent().field_text("function").starts_with("fmt.");
        if is_printed { Usage::TEXT } else { Usage::PASSED_ON }
    }
}

/// The name that `node` gives to `regexp`, if it imports that.
fn imported_name<'t>(node: CodeNode<'t>) -> Option<&'t str> {
    let is_import = node.kind() == "import_spec"
        && node.field_text("path").trim_matches(['"', '`']) == "regexp";
    is_import.then(|| node.field("name").map_or("regexp", CodeNode::text))
}

/// The function of `regexp` that `call` calls, if it takes a pattern.
fn function<'t>(code: &Code<'t>, packages: &[&str], call: CodeNode<'t>) -> Option<&'t str> {
    let callee = call.field("function")?;
    let (package, first, name) = match callee.field("operand") {
        Some(operand) => (operand.text(), operand, callee.field_text("field")),
        None => (".", callee, callee.text()),
    };
    let takes_pattern = matches!(name, "Match" | "MatchString" | "MatchReader")
        || matches!(name.trim_end_matches("POSIX"), "Compile" | "MustCompile");
    (takes_pattern
        && packages.contains(&package)
        && code.variables.of_name(first).declarations.is_empty())
    .then_some(name)
}

fn regex_call<'t>(call: CodeNode<'t>, function: &str) -> RegexCall<'t> {
    let sink = match function.starts_with("Match") {
        true => Sink::using(call.range(), Go.dialect(), Usage::NONE.of_search()),
        false => Sink::compiling(call.range(), Go.dialect()),
    };
    RegexCall::new(
        call,
        Sink { unsupported: function.ends_with("POSIX").then_some("POSIX syntax"), ..sink },
    )
}
