//! PHP: the `preg_*` functions.

mod classes;
mod grammar;
mod lowering;
mod runtime;

use grammar::{PhpGrammar, function_name};

use crate::backtracking::Call;
use crate::repair::ReadGroups;
use crate::source::code::Code;
use crate::source::grammar::Grammar;
use crate::source::language::{Language, RegexCall, RegexCalls};
use crate::source::parser::CodeParser;
use crate::source::program::{Argument, FlagSource, Lower, PatternForm, Runtime, Sink};
use crate::source::tree::{CodeNode, CodeTree};
use crate::source::usage::{Facts, Usage};

pub(super) struct Php;

impl Language for Php {
    fn name(&self) -> &'static str {
        "PHP"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["php", "phtml"]
    }

    fn interpreter(&self) -> Option<&'static str> {
        Some("php")
    }

    fn may_have_regex(&self, text: &str, _wrappers: &[String]) -> bool {
        text.contains("preg_") || text.contains("PREG_")
    }

    fn parse<'s>(&self, text: &'s str, parser: &CodeParser) -> Option<CodeTree<'s>> {
        CodeTree::parse(text, tree_sitter_php::LANGUAGE_PHP.into(), parser)
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &PhpGrammar
    }

    fn lower(&self) -> Lower {
        lowering::lower
    }

    fn runtime(&self) -> &'static Runtime {
        &runtime::RUNTIME
    }

    fn regexes<'t>(&self, code: &Code<'t>) -> RegexCalls<'t> {
        let calls = code.tree.nodes().filter(|node| node.kind() == "function_call_expression");
        RegexCalls {
            calls: calls.filter_map(|call| Some(RegexCall::new(call, sink(code, call)?))).collect(),
            ..RegexCalls::default()
        }
    }
}

fn sink<'t>(code: &Code<'t>, call: CodeNode<'t>) -> Option<Sink> {
    let arguments = call.field("arguments")?;
    // A name or a spread list may stand for any argument.
    let is_plain =
        arguments.children().all(|it| it.field("name").is_none() && !it.text().starts_with("..."));
    let count = if is_plain { arguments.children().count() } else { usize::MAX };
    let replacement = || {
        arguments
            .child(1)
            .and_then(|it| code.string(it.child(0)?))
            .filter(|_| is_plain)
            .map_or(Usage::ALL_GROUPS, |it| of_replacement(&it))
    };
    let from_offset = |usage: Usage| if count > 4 { usage.with(Facts::HAS_START) } else { usage };
    let (usage, form) = match function_name(call).as_str() {
        "preg_match" => (
            from_offset(if count > 2 { Usage::ALL_GROUPS } else { Usage::NONE }).of_search(),
            PatternForm::One,
        ),
        "preg_match_all" => (
            from_offset(if count > 2 { Usage::ALL_GROUPS } else { Usage::SPAN })
                .of(Call::SearchAll),
            PatternForm::One,
        ),
        "preg_grep" => (Usage::NONE.of_search(), PatternForm::One),
        "preg_split" => (
            if count > 3 { Usage::ALL_GROUPS } else { Usage::SPAN }.of(Call::SearchAll),
            PatternForm::One,
        ),
        "preg_replace" | "preg_filter" => (replacement().of(Call::SearchAll), PatternForm::List),
        "preg_replace_callback" => (Usage::ALL_GROUPS.of(Call::SearchAll), PatternForm::List),
        "preg_replace_callback_array" => (Usage::ALL_GROUPS.of(Call::SearchAll), PatternForm::Keys),
        _ => return None,
    };
    Some(Sink {
        pattern: Argument(Some(0), "pattern"),
        form,
        flags: FlagSource::AfterDelimiter,
        ..Sink::using(call.range(), Php.dialect(), usage)
    })
}

/// For a replacement with `$1`, `${1}` or `\1`.
fn of_replacement(text: &str) -> Usage {
    let named = |after: &str| {
        let digits: String = after
            .trim_start_matches('{')
            .chars()
            .take(2)
            .take_while(char::is_ascii_digit)
            .collect();
        digits.parse().map_or(ReadGroups::NONE, ReadGroups::numbered)
    };
    Usage::reading(
        text.split(['$', '\\']).skip(1).map(named).fold(ReadGroups::NONE, ReadGroups::and),
    )
}
