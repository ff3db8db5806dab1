//! Python: the functions of `re`, under whatever name they were imported.

mod coding;
mod frameworks;
mod grammar;
mod imports;
mod lowering;
mod masking;
mod matches;
mod runtime;

use encoding_rs::Encoding;
use grammar::{PythonGrammar, argument, has_unpacking, imported};
use imports::origin;
use runtime::FLAGS;

use crate::Dialect;
use crate::backtracking::Call;
use crate::source::aliases::HOPS;
use crate::source::code::Code;
use crate::source::grammar::Grammar;
use crate::source::language::{Language, RegexCall, RegexCalls};
use crate::source::parser::CodeParser;
use crate::source::program::{Argument, FlagSource, Lower, PatternForm, Runtime, Sink, Variant};
use crate::source::tree::{CodeNode, CodeTree};
use crate::source::usage::{Facts, Usage};

/// Django's `re.compile`, put off until the first use.
const KNOWN_WRAPPER: &str = "_lazy_re_compile";

/// The `regex` module remembers some failures, and has syntax from Perl.
static REGEX_MODULE: Variant = Variant { name: "the regex module", neighbour: Dialect::Pcre };

pub(super) struct Python;

impl Language for Python {
    fn name(&self) -> &'static str {
        "Python"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["py", "pyi", "pyw"]
    }

    fn interpreter(&self) -> Option<&'static str> {
        Some("python")
    }

    fn comments(&self) -> &'static [[&'static str; 2]] {
        &[["#", ""]]
    }

    fn declared_encoding(&self, bytes: &[u8]) -> Result<Option<&'static Encoding>, String> {
        coding::declared(bytes)
    }

    fn may_have_regex(&self, text: &str, wrappers: &[String]) -> bool {
        let is_letter =
            |byte: Option<&u8>| byte.is_some_and(|&b| b.is_ascii_alphanumeric() || b == b'_');
        let bytes = text.as_bytes();
        let is_word = |at: usize| !is_letter(bytes[..at].last()) && !is_letter(bytes.get(at + 2));
        text.match_indices("re").any(|(at, _)| is_word(at))
            || [KNOWN_WRAPPER, "regex", "Regex", "pattern", "re_path"]
                .iter()
                .any(|word| text.contains(word))
            || wrappers.iter().any(|name| text.contains(name))
    }

    fn may_import(&self, text: &str) -> bool {
        text.contains("import")
    }

    fn parse<'s>(&self, text: &'s str, parser: &CodeParser) -> Option<CodeTree<'s>> {
        let tree = CodeTree::parse(text, tree_sitter_python::LANGUAGE.into(), parser)?;
        let masked =
            tree.error.map(|_| masking::masked(text)).filter(|masked| masked != text.as_bytes());
        let again = masked.and_then(|masked| {
            CodeTree::parse_masked(text, &masked, tree_sitter_python::LANGUAGE.into(), parser)
        });
        Some(again.filter(|again| again.error.is_none()).unwrap_or(tree))
    }

    fn lower(&self) -> Lower {
        lowering::lower
    }

    fn runtime(&self) -> &'static Runtime {
        &runtime::RUNTIME
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &PythonGrammar
    }

    fn regexes<'t>(&self, code: &Code<'t>) -> RegexCalls<'t> {
        let mut found = RegexCalls::default();
        for node in code.tree.nodes() {
            if let Some(function) = function(code, node) {
                if !argument(node, 0, "pattern").is_some_and(|pattern| is_compiled(code, pattern)) {
                    found
                        .calls
                        .extend(node.field("function").map(|callee| {
                            RegexCall::new(node, sink(code, node, callee, function))
                        }));
                }
            } else if node.kind() == "call" {
                found
                    .calls
                    .extend(frameworks::sink(code, node).map(|sink| RegexCall::new(node, sink)));
            } else if node.kind() == "attribute" && node.field_text("attribute") == "pattern" {
                let Some(object) = node.field("object") else { continue };
                found.reads_escaped_text |= !is_compiled(code, object);
                // `match.re` is the regex of any call.
                found.reads_any_text |= object.field_text("attribute") == "re";
            } else if let Some(function) = passed_function(code, node) {
                let sink = sink(code, node, node, function);
                found.calls.push(RegexCall {
                    node,
                    sink: Sink { usage: sink.usage.and(Usage::ESCAPES), ..sink },
                    is_followed: false,
                });
            }
        }
        found
    }

    fn member_usage<'t>(&self, code: &Code<'t>, member: CodeNode<'t>) -> Usage {
        match member.field_text("attribute") {
            "pattern" | "__repr__" | "__str__" => Usage::TEXT,
            method if member.field_name() == "function" => {
                call_usage(code, method, member.parent(), 0)
            }
            // A bound method may be called in any way.
            method => call_usage(code, method, member, 0).and(Usage::STORED).with(Facts::HAS_START),
        }
    }

    fn argument_usage<'t>(&self, code: &Code<'t>, argument: CodeNode<'t>) -> Usage {
        let call = argument.parent().parent();
        match function(code, call) {
            Some(function) => call_usage(code, function, call, 1),
            None if may_take_text(call) => Usage::TEXT,
            None => Usage::PASSED_ON,
        }
    }

    fn stand_in(&self) -> Option<&'static Variant> {
        Some(&REGEX_MODULE)
    }

    fn calls(&self) -> &'static [Call] {
        &Call::REAL
    }
}

/// Where a function of `re` takes its flags.
fn flags_position(function: &str) -> Option<usize> {
    match function {
        "compile" | "Scanner" => Some(1),
        "search" | "match" | "fullmatch" | "findall" | "finditer" => Some(2),
        "split" => Some(3),
        "sub" | "subn" => Some(4),
        _ => None,
    }
}

/// The function of `re` that `call` calls, if it takes a pattern.
fn function<'t>(code: &Code<'t>, call: CodeNode<'t>) -> Option<&'t str> {
    let callee = (call.kind() == "call").then(|| call.field("function"))??;
    let name = callee.field("attribute").unwrap_or(callee).text();
    if name == KNOWN_WRAPPER || code.wrappers.iter().any(|wrapper| wrapper == name) {
        return Some("compile");
    }
    member(code, callee).filter(|name| flags_position(name).is_some())
}

/// The function of `re` that `node` names, if it is passed on, as to `map`.
fn passed_function<'t>(code: &Code<'t>, node: CodeNode<'t>) -> Option<&'t str> {
    let is_passed = node.kind() == "attribute" && node.parent().kind() == "argument_list";
    (is_passed && flags_position(node.field_text("attribute")).is_some())
        .then(|| member(code, node))?
}

/// The member of `re` or of `regex` that `node` stands for.
fn member<'t>(code: &Code<'t>, node: CodeNode<'t>) -> Option<&'t str> {
    origin(code, node).filter(|it| matches!(it.0.as_str(), "re" | "regex")).map(|it| it.1)
}

/// Whether `node` is a regex that is found, and followed, where it is compiled.
fn is_compiled<'t>(code: &Code<'t>, node: CodeNode<'t>) -> bool {
    let value = if node.kind() == "identifier" { code.constant(node) } else { Some(node) };
    value.is_some_and(|value| function(code, value) == Some("compile"))
}

/// For `node`, which calls or passes on `callee`, a `function` of `re`.
fn sink<'t>(code: &Code<'t>, node: CodeNode<'t>, callee: CodeNode<'t>, function: &str) -> Sink {
    let sink = match function {
        "compile" => Sink::compiling(node.range(), Python.dialect()),
        "Scanner" => Sink {
            form: PatternForm::Keys,
            ..Sink::using(node.range(), Python.dialect(), Usage::TEXT.of(Call::Match))
        },
        _ => Sink::using(node.range(), Python.dialect(), call_usage(code, function, node, 1)),
    };
    let variant = origin(code, callee).filter(|it| it.0 == "regex").map(|_| &REGEX_MODULE);
    let flags = FlagSource::Bits(Argument(flags_position(function), "flags"), FLAGS);
    let usage = if may_be_other_module(code, callee) {
        sink.usage.with(Facts::OTHER_ENGINE)
    } else {
        sink.usage
    };
    Sink { pattern: Argument(Some(0), "pattern"), flags, variant, usage, ..sink }
}

/// What a call of a function or method does. `first` is its first argument after the pattern.
fn call_usage<'t>(code: &Code<'t>, function: &str, call: CodeNode<'t>, first: usize) -> Usage {
    let usage = match function {
        "search" => matches::of_match(code, call).of_search(),
        "match" => matches::of_match(code, call).of(Call::Match),
        "fullmatch" => matches::of_match(code, call).of(Call::FullMatch),
        "finditer" => matches::of_all_matches(code, call).of(Call::SearchAll),
        "findall" => Usage::ALL_GROUPS.of(Call::SearchAll),
        "split" => return Usage::ALL_GROUPS.of(Call::SearchAll),
        "sub" | "subn" => {
            let read = argument(call, first, "repl").map(|it| matches::of_replacement(code, it));
            return read.unwrap_or(Usage::ALL_GROUPS).of(Call::SearchAll);
        }
        _ => return Usage::ESCAPES,
    };
    // Only the methods of a compiled pattern take a position.
    let has_start = first == 0 && (argument(call, 1, "pos").is_some() || has_unpacking(call));
    if has_start { usage.with(Facts::HAS_START) } else { usage }
}

/// Whether `callee` may come from another module, imported under one name.
fn may_be_other_module<'t>(code: &Code<'t>, callee: CodeNode<'t>) -> bool {
    let mut name = Some(callee);
    for _ in 0..HOPS {
        let Some(node) = name else { break };
        if let Some(object) = node.field("object") {
            name = Some(object);
            continue;
        }
        let declarations = &code.variables.of_name(node).declarations;
        let is_of_re = |name: &CodeNode| imported(*name).is_some_and(|from| from.0 == "re");
        let is_none = |name: &CodeNode| {
            code.grammar.initial_value(*name).is_some_and(|it| it.kind() == "none")
        };
        if declarations.iter().any(is_of_re) {
            return !declarations.iter().all(|name| is_of_re(name) || is_none(name));
        }
        name = code.constant(node);
    }
    code.imports_all_of("regex") && code.imports_all_of("re")
}

fn may_take_text(call: CodeNode) -> bool {
    let name =
        call.field("function").map(|callee| callee.field("attribute").unwrap_or(callee).text());
    matches!(name, Some("str" | "repr" | "format" | "getattr"))
}
