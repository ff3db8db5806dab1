//! JavaScript and TypeScript: regex literals and `RegExp(…)`.

mod grammar;
mod lowering;
mod masking;
mod matches;
mod modules;
mod runtime;

use grammar::{JavaScriptGrammar, callee, member_name, regex_pattern, unquoted};
use masking::masked;

use crate::backtracking::Call;
use crate::source::code::Code;
use crate::source::grammar::Grammar;
use crate::source::language::{Language, RegexCall, RegexCalls, RegexLiteral};
use crate::source::parser::CodeParser;
use crate::source::program::{Argument, FlagSource, Lower, Runtime, Sink};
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

    /// `text.match(pattern)` and its kin, which make a regex of a string.
    fn string_method<'t>(&self, code: &Code<'t>, call: CodeNode<'t>) -> Option<RegexCall<'t>> {
        let method = call
            .field("function")
            .filter(|it| matches!(member_name(*it), "match" | "matchAll" | "search"))?;
        let pattern = call.field("arguments")?.only_child().filter(|&it| !is_regex(code, it))?;
        // A cache or a search engine is awaited, and a string is neither `this` nor imported.
        let receiver = method.field("object")?;
        let is_imported = code
            .variables
            .of_name(receiver)
            .declarations
            .iter()
            .any(|it| it.parent().kind().contains("import"));
        let is_other = is_imported
            || matches!(receiver.kind(), "this" | "super")
            || call.parent().kind() == "await_expression"
            || member_name(call.parent()) == "then";
        let flags =
            FlagSource::Fixed(if member_name(method) == "matchAll" { "g" } else { "" }.to_owned());
        let sink = Sink::using(call.range(), self.dialect(), self.argument_usage(code, pattern));
        (!is_other).then(|| RegexCall::new(call, Sink { flags, is_tentative: true, ..sink }))
    }
}

impl Language for JavaScript {
    fn name(&self) -> &'static str {
        if *self == Self::Plain { "JavaScript" } else { "TypeScript" }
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
        ["/", "RegExp", ".match", ".search", "pattern"].iter().any(|word| text.contains(word))
    }

    fn may_import(&self, text: &str) -> bool {
        ["'./", "\"./", "'..", "\".."].iter().any(|start| text.contains(start))
    }

    fn parse<'s>(&self, text: &'s str, parser: &CodeParser) -> Option<CodeTree<'s>> {
        let tree = CodeTree::parse(text, self.parser(), parser)?;
        if tree.error.is_none() {
            return Some(tree);
        }
        let masked = masked(text);
        let again = (masked != text.as_bytes()).then(|| self.parser());
        // Flow's type annotations are mostly TypeScript's.
        let typed = (*self == Self::Plain).then(|| Self::Tsx.parser());
        let grammars = [again, typed].into_iter().flatten();
        let mut others =
            grammars.filter_map(|it| CodeTree::parse_masked(text, &masked, it, parser));
        Some(others.find(|other| other.error.is_none()).unwrap_or(tree))
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &JavaScriptGrammar
    }

    fn lower(&self) -> Lower {
        lowering::lower
    }

    fn runtime(&self) -> &'static Runtime {
        &runtime::RUNTIME
    }

    /// With these flags, `lastIndex` is where the match ended.
    fn usage_of_flags(&self, flags: &str) -> Usage {
        match (flags.contains('g'), flags.contains('y')) {
            (false, false) => Usage::NONE,
            (true, _) => Usage::SPAN.with(Facts::GLOBAL),
            (false, true) => Usage::SPAN,
        }
    }

    fn regexes<'t>(&self, code: &Code<'t>) -> RegexCalls<'t> {
        let mut found = RegexCalls::default();
        for node in code.tree.nodes() {
            match node.kind() {
                "regex" => found.literals.extend(regex_pattern(node).map(|pattern| RegexLiteral {
                    node,
                    pattern,
                    flags: node.field_text("flags"),
                    is_never_run: member_name(node.parent()) == "source",
                })),
                "new_expression" | "call_expression"
                    if is_constructor_call(code, node) && !only_copies(code, node) =>
                {
                    let flags = FlagSource::Letters(Argument(Some(1), ""));
                    found.calls.push(RegexCall::new(
                        node,
                        Sink { flags, ..Sink::compiling(node.range(), self.dialect()) },
                    ));
                    found.reads_escaped_text |= may_recompile(code, node);
                }
                "call_expression" => found.calls.extend(self.string_method(code, node)),
                "jsx_attribute" if is_input_pattern(node) => {
                    let sink =
                        Sink::using(node.range(), self.dialect(), Usage::NONE.of(Call::FullMatch));
                    found.calls.push(RegexCall::new(
                        node,
                        Sink { flags: FlagSource::Fixed("v".to_owned()), ..sink },
                    ));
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

/// Whether `attribute` is the `pattern` of an `<input>`.
fn is_input_pattern(attribute: CodeNode) -> bool {
    attribute.child(0).is_some_and(|name| name.text() == "pattern")
        && attribute.child(1).is_some()
        && attribute.parent().field_text("name") == "input"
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
