//! Rust: the constructors and builders of `regex`, `regex_lite` and `fancy_regex`, and the macros of
//! `lazy_regex`.
//!
//! Calls are read from the tokens, since the grammar leaves all inside a macro such as
//! `lazy_static!` or `vec!` unparsed.

mod grammar;
mod imports;
mod lowering;
mod macros;
mod runtime;
mod tokens;
mod uses;

use grammar::{RustGrammar, is_string};
use imports::{other_engines, regex_type, resolved};
use tokens::RustTokens;
use uses::NameUses;

use crate::source::code::Code;
use crate::source::grammar::Grammar;
use crate::source::language::{Language, RegexCall, RegexCalls};
use crate::source::parser::CodeParser;
use crate::source::program::{FlagSource, Lower, PatternForm, Runtime, Sink, Variant};
use crate::source::tree::CodeTree;
use crate::source::usage::{Facts, Usage};
use crate::{Dialect, Keeps};

/// Its classes and its case folding know only ASCII.
static LITE: Variant = Variant { name: "regex_lite", neighbour: Dialect::Go };
/// It backtracks, up to a limit, for the syntax that `regex` lacks.
static FANCY: Variant = Variant { name: "fancy_regex", neighbour: Dialect::Pcre };

pub(super) struct Rust;

impl Language for Rust {
    fn name(&self) -> &'static str {
        "Rust"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["rs"]
    }

    fn may_have_regex(&self, text: &str, _wrappers: &[String]) -> bool {
        text.contains("Regex") || text.contains("regex")
    }

    fn parse<'s>(&self, text: &'s str, parser: &CodeParser) -> Option<CodeTree<'s>> {
        CodeTree::parse(text, tree_sitter_rust::LANGUAGE.into(), parser)
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &RustGrammar
    }

    fn lower(&self) -> Lower {
        lowering::lower
    }

    fn runtime(&self) -> &'static Runtime {
        &runtime::RUNTIME
    }

    fn regexes<'t>(&self, code: &Code<'t>) -> RegexCalls<'t> {
        let (tokens, others) = (RustTokens::of(code.tree), other_engines(code.tree));
        let names = NameUses::of(&tokens);
        let mut found = RegexCalls::default();
        for new in 1..tokens.nodes.len() {
            let call = [new - 1, new, new + 1].map(|at| tokens.text(at));
            if let [name, "!", "("] = call {
                found.calls.extend(lazy_macro(name, new + 1, &tokens, &names));
            }
            if !matches!(call, ["::", "new" | "from_str" | "try_from", "("]) {
                continue;
            }
            let Some(mut first) = new.checked_sub(2) else { continue };
            while first >= 2 && tokens.text(first - 1) == "::" && tokens.is_name(first - 2) {
                first -= 2;
            }
            let path = (first..new).step_by(2).map(|at| tokens.text(at)).collect();
            if let Some((engine, kind)) =
                regex_type(&resolved(code, path, tokens.nodes[new]), &others)
            {
                let variant = [&LITE, &FANCY].into_iter().find(|it| it.name == engine);
                let sink = Constructor { kind, first, open: new + 1 }.sink(&tokens, &names);
                found.calls.push(given_to(Sink { variant, ..sink }, new + 1, &tokens));
            }
        }
        found
    }
}

/// A call such as `regex::RegexSet::new(…)`.
struct Constructor<'t> {
    /// The name of the type.
    kind: &'t str,
    /// The token that its path starts at.
    first: usize,
    /// The token that opens its arguments.
    open: usize,
}

impl Constructor<'_> {
    fn sink(&self, tokens: &RustTokens, names: &NameUses) -> Sink {
        let close = tokens.closers[self.open];
        let mut after = close + 1;
        let options = if self.kind.ends_with("Builder") {
            options(tokens, &mut after)
        } else {
            Some(BuilderOptions::default())
        };
        let mut sink = Sink::compiling(tokens.range(self.first, close), Rust.dialect());
        sink.usage = uses::usage(tokens, names, self.first, after);
        if self.kind.contains("Set") {
            (sink.form, sink.usage.observes) = (PatternForm::List, Keeps::Language);
        }
        let Some(BuilderOptions { flags, unsupported, has_limit }) = options else {
            return Sink { flags: FlagSource::Unknown, ..sink };
        };
        let usage = if has_limit { sink.usage.with(Facts::HAS_LIMIT) } else { sink.usage };
        Sink { flags: FlagSource::Fixed(flags), unsupported, usage, ..sink }
    }
}

/// The node of a sink is that of its arguments, which the token `open` starts. A macro has one too.
fn given_to<'t>(sink: Sink, open: usize, tokens: &RustTokens<'t>) -> RegexCall<'t> {
    RegexCall { node: tokens.nodes[open].parent(), sink, is_followed: false }
}

/// `regex!("…"i)`, `regex_is_match!("…", text)` and their kin.
fn lazy_macro<'t>(
    name: &str,
    open: usize,
    tokens: &RustTokens<'t>,
    names: &NameUses,
) -> Option<RegexCall<'t>> {
    let (first, close) = (open - 2, tokens.closers[open]);
    let usage = match name.strip_prefix("bytes_").unwrap_or(name) {
        "regex" | "lazy_regex" => uses::usage(tokens, names, first, close + 1),
        "regex_is_match" => Usage::NONE.of_search(),
        "regex_find" => Usage::SPAN.of_search(),
        "regex_captures"
        | "regex_captures_iter"
        | "regex_if"
        | "regex_remove"
        | "regex_replace"
        | "regex_replace_all" => Usage::ALL_GROUPS.of_search(),
        _ => return None,
    };
    is_string(*tokens.nodes.get(open + 1)?).then_some(())?;
    let suffix =
        if open + 2 < close && tokens.is_name(open + 2) { tokens.text(open + 2) } else { "" };
    let flags = suffix.replace('B', "");
    Some(given_to(
        Sink {
            flags: FlagSource::Fixed(flags),
            ..Sink::using(tokens.range(first, close), Rust.dialect(), usage)
        },
        open,
        tokens,
    ))
}

/// What the calls on a builder set.
#[derive(Clone, Default)]
struct BuilderOptions {
    flags: String,
    unsupported: Option<&'static str>,
    has_limit: bool,
}

/// Reads a builder's calls, and moves `at` past its `build()`.
fn options(tokens: &RustTokens, at: &mut usize) -> Option<BuilderOptions> {
    let mut options = BuilderOptions::default();
    loop {
        let (method, open) = (tokens.method(*at)?, *at + 2);
        *at = tokens.closers[open] + 1;
        let value = tokens.text(open + 1).parse::<bool>().ok().filter(|_| *at == open + 3);
        let letter = match method {
            "build" => return Some(options),
            "dfa_size_limit" => continue,
            "size_limit" | "nest_limit" | "backtrack_limit" | "delegate_size_limit" => {
                options.has_limit = true;
                continue;
            }
            "case_insensitive" => 'i',
            "multi_line" => 'm',
            "dot_matches_new_line" => 's',
            "ignore_whitespace" => 'x',
            "swap_greed" => 'U',
            "crlf" => 'R',
            "unicode" | "octal" if value? == (method == "unicode") => continue,
            _ => {
                options.unsupported = Some(match method {
                    "unicode" => "unicode(false)",
                    "octal" => "octal(true)",
                    "line_terminator" => "line_terminator",
                    _ => return None,
                });
                continue;
            }
        };
        options.flags.retain(|other| other != letter);
        options.flags.extend(value?.then_some(letter));
    }
}
