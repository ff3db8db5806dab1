//! Python: the functions of `re`, under whatever name they were imported.

mod coding;
mod grammar;
mod matches;

use encoding_rs::Encoding;
use grammar::{PythonGrammar, argument, has_unpacking, imported};

use crate::Dialect;
use crate::backtracking::Call;
use crate::source::code::Code;
use crate::source::constants::HOPS;
use crate::source::grammar::Grammar;
use crate::source::language::{Language, RegexCall, RegexCalls};
use crate::source::tree::{CodeNode, CodeTree};
use crate::source::usage::{Facts, Usage};

/// Django's `re.compile`, put off until the first use.
const KNOWN_WRAPPER: &str = "_lazy_re_compile";

/// Each flag's long name, letter and value.
const FLAGS: [(&str, &str, u32); 9] = [
    ("ASCII", "A", 256),
    ("IGNORECASE", "I", 2),
    ("MULTILINE", "M", 8),
    ("DOTALL", "S", 16),
    ("VERBOSE", "X", 64),
    ("UNICODE", "U", 32),
    ("LOCALE", "L", LOCALE),
    ("DEBUG", "", 128),
    ("NOFLAG", "", 0),
];
const LOCALE: u32 = 4;
const ASCII: u32 = 256;

pub(super) struct Python;

impl Language for Python {
    fn name(&self) -> &'static str {
        "Python"
    }

    fn dialect(&self) -> Dialect {
        Dialect::Python
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["py", "pyi", "pyw"]
    }

    fn interpreter(&self) -> Option<&'static str> {
        Some("python")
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
            || text.contains(KNOWN_WRAPPER)
            || wrappers.iter().any(|name| text.contains(name))
    }

    fn parse<'s>(&self, text: &'s str) -> Option<CodeTree<'s>> {
        CodeTree::parse(text, tree_sitter_python::LANGUAGE.into())
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &PythonGrammar
    }

    fn regexes<'t>(&self, code: &Code<'t>) -> RegexCalls<'t> {
        let mut found = RegexCalls::default();
        for node in code.tree.nodes() {
            if let Some(function) = function(code, node) {
                let pattern = argument(node, 0, "pattern");
                if !pattern.is_some_and(|pattern| is_compiled(code, pattern)) {
                    found.calls.push(pattern.and_then(|it| regex_call(code, node, function, it)));
                }
            } else if node.kind() == "attribute" && node.field_text("attribute") == "pattern" {
                let Some(object) = node.field("object") else { continue };
                found.reads_escaped_text |= !is_compiled(code, object);
                // `match.re` is the regex of any call.
                found.reads_any_text |= object.field_text("attribute") == "re";
            } else if node.kind() == "attribute" && hides_patterns(code, node) {
                found.calls.push(None);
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

    fn calls(&self) -> &'static [Call] {
        &Call::REAL
    }
}

/// Where a function of `re` takes its flags.
fn flags_position(function: &str) -> Option<usize> {
    match function {
        "compile" => Some(1),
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
    member(code, callee, HOPS).filter(|name| flags_position(name).is_some())
}

/// Whether `attribute` is `re.Scanner`, or a function of `re` that is passed on, as to `map`.
fn hides_patterns<'t>(code: &Code<'t>, attribute: CodeNode<'t>) -> bool {
    let name = attribute.field_text("attribute");
    let is_passed = attribute.parent().kind() == "argument_list" && flags_position(name).is_some();
    (is_passed || name == "Scanner") && member(code, attribute, HOPS).is_some()
}

/// The member of `re` that `node` stands for; "" for the module itself.
fn member<'t>(code: &Code<'t>, node: CodeNode<'t>, hops: usize) -> Option<&'t str> {
    let hops = hops.checked_sub(1)?;
    if node.kind() == "attribute" {
        let owner = member(code, node.field("object")?, hops)?;
        return matches!(owner, "" | "RegexFlag").then(|| node.field_text("attribute"));
    }
    let variable = (node.kind() == "identifier").then(|| code.variables.of_name(node))?;
    let earlier = variable.declarations.partition_point(|name| name.id < node.id);
    // Fallbacks, as after `except ImportError`, are among the last few.
    for name in variable.declarations[..earlier.max(1).min(variable.declarations.len())]
        .iter()
        .rev()
        .take(HOPS)
    {
        match imported(*name) {
            Some(("re", member)) => return Some(member),
            Some(_) => {}
            None if code.grammar.initial_value(*name).is_some_and(|it| it.kind() == "none") => {}
            None => return member(code, code.constant(node)?, hops),
        }
    }
    match node.text() {
        _ if !variable.declarations.is_empty() => None,
        "re" => Some(""),
        name => code.imports_all_of("re").then_some(name),
    }
}

/// Whether `node` is a regex that is found, and followed, where it is compiled.
fn is_compiled<'t>(code: &Code<'t>, node: CodeNode<'t>) -> bool {
    let value = if node.kind() == "identifier" { code.constant(node) } else { Some(node) };
    value.is_some_and(|value| function(code, value) == Some("compile"))
}

fn regex_call<'t>(
    code: &Code<'t>,
    call: CodeNode<'t>,
    function: &str,
    pattern: CodeNode<'t>,
) -> Option<RegexCall<'t>> {
    let pattern = code.string(pattern)?;
    let mut bits = match argument(call, flags_position(function)?, "flags") {
        Some(flags) => code.integer(flags, &|node| flag_value(code, node))?,
        None if has_unpacking(call) => return None,
        None => 0,
    };
    if pattern.is_bytes() {
        bits |= ASCII;
    }
    let letters = FLAGS.iter().filter(|flag| flag.2 != LOCALE && bits & flag.2 != 0);
    let bytes = pattern.is_bytes().then(|| "b".to_owned());
    let flags = letters.map(|flag| flag.1.to_ascii_lowercase()).chain(bytes).collect();
    let regex = match function {
        "compile" => RegexCall::compiling(call, pattern, flags),
        _ => RegexCall::using(call.range(), pattern, flags, call_usage(code, function, call, 1)),
    };
    let usage = if may_be_other_module(code, call) {
        regex.usage.with(Facts::OTHER_ENGINE)
    } else {
        regex.usage
    };
    Some(RegexCall { usage, unsupported: (bits & LOCALE != 0).then_some("re.LOCALE"), ..regex })
}

/// The value of `node`, if it names a flag of `re`.
fn flag_value<'t>(code: &Code<'t>, node: CodeNode<'t>) -> Option<u32> {
    let name = member(code, node, HOPS)?;
    FLAGS.iter().find(|flag| flag.0 == name || flag.1 == name).map(|flag| flag.2)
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

/// Whether the function that `call` calls may come from another module, imported under one name.
fn may_be_other_module<'t>(code: &Code<'t>, call: CodeNode<'t>) -> bool {
    let mut name = call.field("function");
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
    code.imports_all_of("regex")
}

fn may_take_text(call: CodeNode) -> bool {
    let name =
        call.field("function").map(|callee| callee.field("attribute").unwrap_or(callee).text());
    matches!(name, Some("str" | "repr" | "format" | "getattr"))
}
