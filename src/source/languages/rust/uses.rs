//! What Rust code does with a regex, going by the tokens near it and near its name.

use rustc_hash::FxHashSet;

use super::grammar::is_string;
use super::tokens::RustTokens;
use crate::source::usage::Usage;

/// How many tokens back the name that a regex is bound to is looked for.
const BINDING_REACH: usize = 60;

/// What is done with each name of a file, whatever it stands for.
pub(super) struct NameUses<'t> {
    printed: FxHashSet<&'t str>,
    passed_on: FxHashSet<&'t str>,
}

impl<'t> NameUses<'t> {
    pub(super) fn of(tokens: &RustTokens<'t>) -> Self {
        let is_passed =
            |&at: &usize| tokens.is_name(at) && is_argument(tokens, at, unwrapped(tokens, at + 1));
        let passed_on =
            (0..tokens.nodes.len()).filter(is_passed).map(|at| tokens.text(at)).collect();
        Self { printed: printed_names(tokens), passed_on }
    }
}

/// Whether the tokens from `first` up to `after` are given to a function that may do more than
/// wrap them.
fn is_argument(tokens: &RustTokens, first: usize, after: usize) -> bool {
    let is_list = |kind: &str| {
        matches!(
            kind,
            "arguments"
                | "array_expression"
                | "closure_expression"
                | "field_initializer_list"
                | "block"
        )
    };
    let is_whole = first > 0
        && matches!(tokens.text(first - 1), "(" | "," | "&" | "*")
        && matches!(tokens.text(after), "," | ")");
    is_whole && {
        let list = tokens.nodes[first].enclosing(is_list);
        list.kind() == "arguments"
            && !matches!(
                list.parent().field_text("function"),
                "Some" | "Ok" | "Box::new" | "Arc::new" | "Rc::new"
            )
    }
}

/// For the expression from the token `first` up to `after`.
pub(super) fn usage(tokens: &RustTokens, names: &NameUses, first: usize, after: usize) -> Usage {
    match tokens.method(unwrapped(tokens, after)) {
        Some("is_match" | "is_match_at") => Usage::NONE.of_search(),
        Some("find" | "find_at" | "find_iter" | "split" | "splitn") => Usage::SPAN.of_search(),
        Some(method) if gives_text(method) => Usage::TEXT,
        _ if holders(tokens, first).any(|name| names.printed.contains(name)) => Usage::TEXT,
        _ if is_argument(tokens, first, unwrapped(tokens, after))
            || holders(tokens, first).any(|name| names.passed_on.contains(name)) =>
        {
            Usage::PASSED_ON
        }
        _ => Usage::ESCAPES,
    }
}

/// The names that the expression at `first` may be bound to: those before a `=` or `:` nearby.
fn holders<'t>(tokens: &RustTokens<'t>, first: usize) -> impl Iterator<Item = &'t str> {
    let statement = (first.saturating_sub(BINDING_REACH)..first).rev();
    let binds = |&at: &usize| tokens.is_name(at) && matches!(tokens.text(at + 1), "=" | ":" | ")");
    statement.take_while(|&at| tokens.text(at) != ";").filter(binds).map(|at| tokens.text(at))
}

/// The names whose text is taken, as by `name.as_str()` or `"{name}"`.
fn printed_names<'t>(tokens: &RustTokens<'t>) -> FxHashSet<&'t str> {
    let mut names = FxHashSet::default();
    for (at, &token) in tokens.nodes.iter().enumerate() {
        if is_string(token) {
            let holes = token.text().split('{').skip(1);
            names.extend(holes.filter_map(|hole| hole.split(['}', ':']).next()));
        } else if tokens.is_name(at) {
            let call = token.parent().parent();
            let macro_name =
                if call.kind() == "macro_invocation" { call.field_text("macro") } else { "" };
            let is_formatted =
                ["format", "print", "write"].iter().any(|it| macro_name.contains(it))
                    && matches!(tokens.text(at + 1), "," | ")");
            let after = if tokens.text(at + 1) == "[" { tokens.closers[at + 1] } else { at } + 1;
            if is_formatted || tokens.method(unwrapped(tokens, after)).is_some_and(gives_text) {
                names.insert(token.text());
            }
        }
    }
    for at in 0..tokens.nodes.len() {
        let is_printed = names.contains(tokens.text(at)) || gives_text(tokens.text(at));
        names.extend(is_printed.then(|| collections(tokens, at)).into_iter().flatten());
    }
    names
}

/// The names that the token at `at` may be an item of, as in `for at in names`, `names.map(|at| …)`
/// or `names.map(Regex::as_str)`.
fn collections<'t>(tokens: &RustTokens<'t>, at: usize) -> Vec<&'t str> {
    let is_inside = |at: &usize| !matches!(tokens.text(*at), ";" | "{" | "}" | "");
    let near: Vec<usize> = match tokens.text(at + 1) {
        "in" => (at + 2..at + BINDING_REACH).take_while(is_inside).collect(),
        next if next == "|" || (next == ")" && gives_text(tokens.text(at))) => {
            (at.saturating_sub(BINDING_REACH)..at).rev().take_while(is_inside).collect()
        }
        _ => Vec::new(),
    };
    near.into_iter().filter(|&at| tokens.is_name(at)).map(|at| tokens.text(at)).collect()
}

/// Passes over the calls that take a regex out of a `Result`.
fn unwrapped(tokens: &RustTokens, mut at: usize) -> usize {
    loop {
        at = match tokens.method(at) {
            Some("unwrap" | "expect" | "ok" | "map_err" | "clone") => tokens.closers[at + 2] + 1,
            None if tokens.text(at) == "?" => at + 1,
            _ => return at,
        };
    }
}

fn gives_text(method: &str) -> bool {
    matches!(method, "as_str" | "to_string" | "patterns")
}
