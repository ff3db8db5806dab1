//! Rust: the constructors and builders of the `regex` crate.
//!
//! Calls are read from the tokens, since the grammar leaves all inside a macro such as
//! `lazy_static!` or `vec!` unparsed.

mod grammar;
mod imports;
mod tokens;
mod uses;

use grammar::{RustGrammar, is_string};
use imports::Imports;
use tokens::RustTokens;
use uses::NameUses;

use crate::source::code::Code;
use crate::source::grammar::Grammar;
use crate::source::language::{Language, RegexCall, RegexCalls};
use crate::source::literal::Literal;
use crate::source::tree::CodeTree;
use crate::source::usage::Facts;
use crate::{Dialect, Keeps};

pub(super) struct Rust;

impl Language for Rust {
    fn name(&self) -> &'static str {
        "Rust"
    }

    fn dialect(&self) -> Dialect {
        Dialect::Rust
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["rs"]
    }

    fn may_have_regex(&self, text: &str, _wrappers: &[String]) -> bool {
        text.contains("Regex")
    }

    fn parse<'s>(&self, text: &'s str) -> Option<CodeTree<'s>> {
        CodeTree::parse(text, tree_sitter_rust::LANGUAGE.into())
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &RustGrammar
    }

    fn regexes<'t>(&self, code: &Code<'t>) -> RegexCalls<'t> {
        let (tokens, imports) = (RustTokens::of(code.tree), Imports::of(code.tree));
        let names = NameUses::of(&tokens);
        let mut found = RegexCalls::default();
        for new in 2..tokens.nodes.len() {
            let call = [new - 1, new, new + 1].map(|at| tokens.text(at));
            if !matches!(call, ["::", "new" | "from_str" | "try_from", "("]) {
                continue;
            }
            let mut first = new - 2;
            while first >= 2 && tokens.text(first - 1) == "::" && tokens.is_name(first - 2) {
                first -= 2;
            }
            let path = (first..new).step_by(2).map(|at| tokens.text(at)).collect();
            if let Some(kind) = imports.regex_type(path, tokens.nodes[new]) {
                let constructor = Constructor { kind, first, open: new + 1 };
                found.calls.extend(constructor.regexes(code, &tokens, &names));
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

impl<'t> Constructor<'t> {
    fn regexes(
        &self,
        code: &Code<'t>,
        tokens: &RustTokens<'t>,
        names: &NameUses,
    ) -> Vec<Option<RegexCall<'t>>> {
        let Some(patterns) = self.patterns(tokens) else { return vec![None] };
        let close = tokens.closers[self.open];
        let mut after = close + 1;
        let options = if self.kind.ends_with("Builder") {
            options(tokens, &mut after)
        } else {
            Some(BuilderOptions::default())
        };
        let mut usage = uses::usage(tokens, names, self.first, after);
        if self.is_set() {
            usage.observes = Keeps::Language;
        }
        let regex = |(first, last)| {
            let BuilderOptions { flags, unsupported, has_limit } = options.clone()?;
            let usage = if has_limit { usage.with(Facts::HAS_LIMIT) } else { usage };
            let pattern = string(code, tokens, first, last)?;
            let range = tokens.range(self.first, close);
            Some(RegexCall { unsupported, ..RegexCall::using(range, pattern, flags, usage) })
        };
        patterns.into_iter().map(regex).collect()
    }

    fn is_set(&self) -> bool {
        self.kind.contains("Set")
    }

    /// The first and last token of each pattern. `None` for a set that is not given a plain list.
    fn patterns(&self, tokens: &RustTokens) -> Option<Vec<(usize, usize)>> {
        if !self.is_set() {
            return Some(tokens.items(self.open));
        }
        let is_prefix = |at: &usize| matches!(tokens.text(*at), "&" | "vec" | "!");
        let list = (self.open + 1..tokens.closers[self.open]).find(|at| !is_prefix(at))?;
        let is_plain = tokens.text(list) == "[" && tokens.text(tokens.closers[list] + 1) != ".";
        is_plain.then(|| tokens.items(list))
    }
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
            "size_limit" | "nest_limit" => {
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

/// The string that the tokens from `first` to `last` always are.
fn string<'t>(
    code: &Code<'t>,
    tokens: &RustTokens<'t>,
    mut first: usize,
    last: usize,
) -> Option<Literal> {
    first += usize::from(tokens.text(first) == "&" && first < last);
    if first == last {
        return code.string(tokens.nodes[first]);
    }
    let is_concat = [first, first + 1].map(|at| tokens.text(at)) == ["concat", "!"]
        && tokens.closers.get(first + 2) == Some(&last);
    let part = |(first, last): (usize, usize)| {
        Some(tokens.nodes[first]).filter(|&token| first == last && is_string(token))
    };
    let items = is_concat.then(|| tokens.items(first + 2))?;
    let parts: Vec<_> = items.into_iter().map(part).collect::<Option<_>>()?;
    code.joined(tokens.range(first, last), &parts)
}
