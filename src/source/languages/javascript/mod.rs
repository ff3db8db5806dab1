//! JavaScript and TypeScript: regex literals and `RegExp(…)`.

mod grammar;
mod masking;
mod matches;

use grammar::{JavaScriptGrammar, callee, member_name, unquoted};
use masking::masked;

use crate::Dialect;
use crate::backtracking::Call;
use crate::source::code::Code;
use crate::source::grammar::Grammar;
use crate::source::language::{Language, RegexCall, RegexCalls};
use crate::source::literal::Literal;
use crate::source::tree::{CodeNode, CodeTree};
use crate::source::usage::{Facts, Usage};

/// The three differ only in their parsers.
#[derive(PartialEq, Eq)]
pub(super) enum JavaScript {
    Plain,
    TypeScript,
    Tsx,
}

impl JavaScript {
    fn parser(&self) -> tree_sitter::Language {
        match self {
            Self::Plain => tree_sitter_javascript::LANGUAGE.into(),
            Self::TypeScript => tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into(),
            Self::Tsx => tree_sitter_typescript::LANGUAGE_TSX.into(),
        }
    }
}

impl Language for JavaScript {
    fn name(&self) -> &'static str {
        if *self == Self::Plain { "JavaScript" } else { "TypeScript" }
    }

    fn dialect(&self) -> Dialect {
        Dialect::Js
    }

    fn extensions(&self) -> &'static [&'static str] {
        match self {
            Self::Plain => &["js", "mjs", "cjs", "jsx"],
            Self::TypeScript => &["ts", "mts", "cts"],
            Self::Tsx => &["tsx"],
        }
    }

    fn interpreter(&self) -> Option<&'static str> {
        (*self == Self::Plain).then_some("node")
    }

    fn may_have_regex(&self, text: &str, _wrappers: &[String]) -> bool {
        text.contains('/') || text.contains("RegExp")
    }

    fn parse<'s>(&self, text: &'s str) -> Option<CodeTree<'s>> {
        let tree = CodeTree::parse(text, self.parser())?;
        if tree.error.is_none() {
            return Some(tree);
        }
        let masked = masked(text);
        let again = (masked != text.as_bytes()).then(|| self.parser());
        // Flow's type annotations are mostly TypeScript's.
        let typed = (*self == Self::Plain).then(|| Self::Tsx.parser());
        let parsers = [again, typed].into_iter().flatten();
        let mut others = parsers.filter_map(|parser| CodeTree::parse_masked(text, &masked, parser));
        Some(others.find(|other| other.error.is_none()).unwrap_or(tree))
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &JavaScriptGrammar
    }

    fn regexes<'t>(&self, code: &Code<'t>) -> RegexCalls<'t> {
        let mut found = RegexCalls::default();
        for node in code.tree.nodes() {
            match node.kind() {
                "regex" => found.calls.push(literal(code, node)),
                "new_expression" | "call_expression"
                    if is_constructor_call(code, node) && !only_copies(code, node) =>
                {
                    found.calls.push(constructed(code, node));
                    found.reads_escaped_text |= may_recompile(code, node);
                }
                "member_expression" | "subscript_expression" => {
                    let (Some(object), name) = (node.field("object"), member_name(node)) else {
                        continue;
                    };
                    found.reads_escaped_text |= name == "source" && !is_regex(code, object);
                    // `RegExp.$1` and its kin show the groups of the last match, even of a `test`.
                    found.reads_last_match |= shows_last_match(name)
                        || (is_global(code, object, "RegExp")
                            && !matches!(name, "prototype" | "escape"));
                }
                "identifier" => {
                    found.reads_escaped_text |=
                        node.text() == "String" && node.parent().kind() == "arguments";
                }
                "shorthand_property_identifier_pattern" | "pair_pattern" => {
                    let name = unquoted(node.field("key").unwrap_or(node).text());
                    found.reads_escaped_text |= name == "source";
                    found.reads_last_match |= shows_last_match(name);
                }
                _ => {}
            }
        }
        found
    }

    fn member_usage<'t>(&self, code: &Code<'t>, member: CodeNode<'t>) -> Usage {
        let is_called = member.field_name() == "function";
        let usage = match member_name(member) {
            "source" | "toString" | "toLocaleString" | "join" => return Usage::TEXT,
            "test" if is_called => Usage::NONE,
            "exec" if is_called => matches::of_match(code, member.parent()),
            "lastIndex" => Usage::SPAN.with(Facts::HAS_START),
            "exec" | "test" | "flags" | "global" => Usage::ALL_GROUPS,
            _ => return Usage::ESCAPES,
        };
        usage.of_search().with(Facts::RESUMES)
    }

    fn argument_usage<'t>(&self, code: &Code<'t>, node: CodeNode<'t>) -> Usage {
        let (arguments, call) = (node.parent(), node.parent().parent());
        let Some(callee) = callee(call).filter(|_| arguments.child(0) == Some(node)) else {
            return Usage::PASSED_ON;
        };
        let second = arguments.child(1);
        if is_global(code, callee, "RegExp") {
            // With other flags the same text is another pattern.
            return if second.is_some() { Usage::TEXT } else { Usage::ESCAPES };
        }
        match (member_name(callee), second) {
            // A scanner's `match` consumes the span, even where its result is only tested.
            ("match", None) => matches::of_match(code, call).and(Usage::SPAN).of_search(),
            ("match", _) => Usage::ALL_GROUPS.of_search(),
            ("search", None) => Usage::SPAN.of_search(),
            ("replace" | "replaceAll", Some(replacement)) => {
                matches::of_replacement(code, replacement).of_search()
            }
            ("matchAll", _) => {
                matches::of_all_matches(code, call).of(Call::SearchAll).with(Facts::RESUMES)
            }
            ("split", _) => Usage::ALL_GROUPS.of(Call::SearchAll),
            _ if is_global(code, callee, "String") => Usage::TEXT,
            _ => Usage::PASSED_ON,
        }
    }
}

fn literal<'t>(code: &Code<'t>, regex: CodeNode<'t>) -> Option<RegexCall<'t>> {
    let pattern = code.joined(regex.range(), &[regex.field("pattern")?])?;
    Some(compiling(regex, pattern, regex.field_text("flags").to_owned()))
}

fn constructed<'t>(code: &Code<'t>, call: CodeNode<'t>) -> Option<RegexCall<'t>> {
    let [pattern, flags] = first_arguments(call);
    let flags = match flags {
        Some(flags) if flags.kind() != "undefined" => code.string(flags)?.text,
        _ => String::new(),
    };
    Some(compiling(call, code.string_or_regex(pattern?)?, flags))
}

fn compiling(regex: CodeNode, pattern: Literal, flags: String) -> RegexCall {
    // With these flags, `lastIndex` is where the match ended.
    let usage = match (flags.contains('g'), flags.contains('y')) {
        (false, false) => Usage::NONE,
        (true, _) => Usage::SPAN.with(Facts::GLOBAL),
        (false, true) => Usage::SPAN,
    };
    RegexCall { usage, ..RegexCall::compiling(regex, pattern, flags) }
}

fn first_arguments(call: CodeNode) -> [Option<CodeNode>; 2] {
    [0, 1].map(|position| call.field("arguments")?.child(position))
}

/// Whether `RegExp(…)` gives new flags to something that may be any regex.
fn may_recompile<'t>(code: &Code<'t>, call: CodeNode<'t>) -> bool {
    let [first, second] = first_arguments(call);
    let value = first.and_then(|first| code.aliases(first).last());
    let is_variable = |node: CodeNode| {
        matches!(node.kind(), "identifier" | "member_expression" | "subscript_expression")
            && member_name(node) != "source"
    };
    second.is_some() && value.is_some_and(is_variable)
}

fn is_constructor_call<'t>(code: &Code<'t>, call: CodeNode<'t>) -> bool {
    callee(call).is_some_and(|callee| is_global(code, callee, "RegExp"))
}

/// `RegExp()` and `RegExp(/a/)` bring no pattern of their own.
fn only_copies<'t>(code: &Code<'t>, call: CodeNode<'t>) -> bool {
    let [first, second] = first_arguments(call);
    second.is_none_or(|flags| flags.kind() == "undefined")
        && first.is_none_or(|first| is_regex(code, first))
}

/// Whether `node` is a regex that is found, and followed, where it is written.
fn is_regex<'t>(code: &Code<'t>, node: CodeNode<'t>) -> bool {
    code.aliases(node).any(|node| node.kind() == "regex" || is_constructor_call(code, node))
}

/// Whether `node` is the built-in `name`.
fn is_global<'t>(code: &Code<'t>, node: CodeNode<'t>, name: &str) -> bool {
    let is_built_in = |node: CodeNode<'t>| {
        // `var RegExp = context.RegExp` only gives the built-in a shorter path.
        let is_alias = |declared: &CodeNode| {
            let value = declared.parent().field("value");
            value.is_some_and(|value| member_name(value) == declared.text())
        };
        code.variables.of_name(node).declarations.iter().all(is_alias)
    };
    match node.kind() {
        "identifier" => node.text() == name && is_built_in(node),
        "member_expression" if member_name(node) == name => {
            node.field("object").is_some_and(|object| {
                matches!(object.text(), "globalThis" | "window" | "self" | "global")
            })
        }
        _ => false,
    }
}

/// Whether this is one of the properties of `RegExp` that describe the last match.
fn shows_last_match(name: &str) -> bool {
    matches!(name.as_bytes(), [b'$', b'1'..=b'9' | b'&' | b'+' | b'`'])
        || matches!(name, "lastMatch" | "lastParen" | "leftContext" | "rightContext")
}
