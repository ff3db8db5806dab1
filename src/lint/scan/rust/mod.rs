//! Rust: the constructors and builders of the `regex` crate.
//!
//! Calls are read from the tokens, since the grammar leaves all inside a macro such as
//! `lazy_static!` or `vec!` unparsed.

mod imports;

use imports::Imports;
use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Term, constant_string};
use super::tree::{Node, Tree};
use super::{Scan, Site};
use crate::lint::literal::{Family, Literal, Piece, Quoting};
use crate::lint::usage::Usage;
use crate::{Dialect, Keeps};

/// How many tokens back the name that a regex is bound to is looked for.
const BINDING_REACH: usize = 60;

pub(super) fn scan(tree: &Tree) -> Scan {
    let file = File::of(tree);
    let imports = Imports::of(tree);
    let mut scan = Scan::default();
    for new in 2..file.tokens.len() {
        let call = [new - 1, new, new + 1].map(|at| file.text(at));
        if !matches!(call, ["::", "new" | "from_str" | "try_from", "("]) {
            continue;
        }
        let mut first = new - 2;
        while first >= 2 && file.text(first - 1) == "::" && file.is_name(first - 2) {
            first -= 2;
        }
        let path = (first..new).step_by(2).map(|at| file.text(at)).collect();
        if let Some(kind) = imports.regex_type(path, file.tokens[new]) {
            file.add_sites(kind, first, new + 1, &mut scan);
        }
    }
    scan
}

struct File<'t> {
    source: &'t str,
    tokens: Vec<Node<'t>>,
    /// For an opening bracket, where it closes; for any other token, itself.
    closers: Vec<usize>,
    /// The value of each `const`, unless its name is bound more than once.
    constants: FxHashMap<&'t str, Option<Node<'t>>>,
    /// The names whose text is taken, as by `name.as_str()` or `"{name}"`.
    printed: FxHashSet<&'t str>,
}

/// What the calls on a builder set.
#[derive(Default)]
struct Options {
    flags: String,
    unsupported: Option<&'static str>,
}

fn is_string(node: Node) -> bool {
    matches!(node.kind(), "string_literal" | "raw_string_literal")
}

fn gives_text(method: &str) -> bool {
    matches!(method, "as_str" | "to_string" | "patterns")
}

impl<'t> File<'t> {
    fn of(tree: &'t Tree<'t>) -> Self {
        let is_token =
            |node: &Node| (node.is_leaf() || is_string(*node)) && !is_string(node.parent());
        let tokens: Vec<_> = tree.nodes().filter(is_token).collect();
        let (mut closers, mut open): (Vec<_>, _) = ((0..tokens.len()).collect(), Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            match token.text() {
                "(" | "[" | "{" => open.push(at),
                ")" | "]" | "}" => closers[open.pop().unwrap_or(at)] = at,
                _ => {}
            }
        }
        let mut constants = FxHashMap::default();
        for item in tree.nodes().filter(|node| matches!(node.kind(), "const_item" | "static_item"))
        {
            let is_fixed = item.children().all(|part| part.kind() != "mutable_specifier");
            let entry = constants.entry(item.field_text("name"));
            entry
                .and_modify(|value| *value = None)
                .or_insert(item.field("value").filter(|_| is_fixed));
        }
        let file =
            Self { source: tree.source, tokens, closers, constants, printed: FxHashSet::default() };
        Self { printed: file.printed_names(), ..file }
    }

    fn printed_names(&self) -> FxHashSet<&'t str> {
        let mut names = FxHashSet::default();
        for (at, &token) in self.tokens.iter().enumerate() {
            if is_string(token) {
                let holes = token.text().split('{').skip(1);
                names.extend(holes.filter_map(|hole| hole.split(['}', ':']).next()));
            } else if self.is_name(at) {
                let call = token.parent().parent();
                let macro_name =
                    if call.kind() == "macro_invocation" { call.field_text("macro") } else { "" };
                let is_formatted =
                    ["format", "print", "write"].iter().any(|it| macro_name.contains(it))
                        && matches!(self.text(at + 1), "," | ")");
                let after = if self.text(at + 1) == "[" { self.closers[at + 1] } else { at } + 1;
                if is_formatted || self.method(self.unwrapped(after)).is_some_and(gives_text) {
                    names.insert(token.text());
                }
            }
        }
        for at in 0..self.tokens.len() {
            let is_printed = names.contains(self.text(at)) || gives_text(self.text(at));
            names.extend(is_printed.then(|| self.collections(at)).into_iter().flatten());
        }
        names
    }

    /// The names that the token at `at` may be an item of, as in `for at in names`, `names.map(|at| …)`
    /// or `names.map(Regex::as_str)`.
    fn collections(&self, at: usize) -> Vec<&'t str> {
        let is_inside = |at: &usize| !matches!(self.text(*at), ";" | "{" | "}" | "");
        let near: Vec<usize> = match self.text(at + 1) {
            "in" => (at + 2..at + BINDING_REACH).take_while(is_inside).collect(),
            next if next == "|" || (next == ")" && gives_text(self.text(at))) => {
                (at.saturating_sub(BINDING_REACH)..at).rev().take_while(is_inside).collect()
            }
            _ => Vec::new(),
        };
        near.into_iter().filter(|&at| self.is_name(at)).map(|at| self.text(at)).collect()
    }

    fn text(&self, at: usize) -> &'t str {
        self.tokens.get(at).map_or("", |token| token.text())
    }

    fn is_name(&self, at: usize) -> bool {
        self.tokens[at].kind().ends_with("identifier")
            || matches!(self.text(at), "crate" | "self" | "super")
    }

    /// The `name` of a `.name(` that starts here.
    fn method(&self, at: usize) -> Option<&'t str> {
        (self.text(at) == "." && self.text(at + 2) == "(").then(|| self.text(at + 1))
    }

    /// Passes over the calls that take a regex out of a `Result`.
    fn unwrapped(&self, mut at: usize) -> usize {
        loop {
            at = match self.method(at) {
                Some("unwrap" | "expect" | "ok" | "map_err") => self.closers[at + 2] + 1,
                None if self.text(at) == "?" => at + 1,
                _ => return at,
            };
        }
    }

    /// The first and last token of each item between the bracket at `open` and its closer.
    fn items(&self, open: usize) -> Vec<(usize, usize)> {
        let (mut items, mut first, mut at) = (Vec::new(), open + 1, open + 1);
        while at <= self.closers[open] {
            if at == self.closers[open] || self.text(at) == "," {
                items.extend((first < at).then(|| (first, at - 1)));
                first = at + 1;
            }
            at = self.closers[at] + 1;
        }
        items
    }

    /// Adds the patterns of the `kind::new` whose path starts at `first` and arguments at `open`.
    fn add_sites(&self, kind: &str, first: usize, open: usize, scan: &mut Scan) {
        let mut patterns = self.items(open);
        if kind.contains("Set") {
            let is_prefix = |at: &usize| matches!(self.text(*at), "&" | "vec" | "!");
            let list = (open + 1..self.closers[open]).find(|at| !is_prefix(at));
            match list.filter(|&at| self.text(at) == "[" && self.text(self.closers[at] + 1) != ".")
            {
                Some(list) => patterns = self.items(list),
                None => return scan.add(None),
            }
        }
        let mut after = self.closers[open] + 1;
        let options = if kind.ends_with("Builder") {
            self.options(&mut after)
        } else {
            Some(Options::default())
        };
        let mut usage = self.usage(first, after);
        if kind.contains("Set") {
            usage.observes = Keeps::Language;
        }
        let call = self.tokens[first].range().start..self.tokens[self.closers[open]].range().end;
        for (first, last) in patterns {
            scan.add(options.as_ref().zip(self.string(first, last)).map(|(options, literal)| {
                let site = Site::new(literal, options.flags.clone(), Dialect::Rust, call.clone());
                Site { usage, unsupported: options.unsupported, ..site }
            }));
        }
    }

    /// Reads a builder's calls, and moves `at` past its `build()`.
    fn options(&self, at: &mut usize) -> Option<Options> {
        let mut options = Options::default();
        loop {
            let (method, open) = (self.method(*at)?, *at + 2);
            *at = self.closers[open] + 1;
            let value = self.text(open + 1).parse::<bool>().ok().filter(|_| *at == open + 3);
            let letter = match method {
                "build" => return Some(options),
                "size_limit" | "dfa_size_limit" | "nest_limit" => continue,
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

    fn usage(&self, first: usize, after: usize) -> Usage {
        match self.method(self.unwrapped(after)) {
            Some("is_match" | "is_match_at") => Usage::search(Keeps::Language),
            Some("find" | "find_at" | "find_iter" | "split" | "splitn") => {
                Usage::search(Keeps::Matches)
            }
            Some(method) if gives_text(method) => Usage::TEXT,
            _ if self.holders(first).any(|name| self.printed.contains(name)) => Usage::TEXT,
            _ => Usage::ESCAPES,
        }
    }

    /// The names that the expression at `first` may be bound to: those before a `=` or `:` nearby.
    fn holders(&self, first: usize) -> impl Iterator<Item = &'t str> {
        let statement = (first.saturating_sub(BINDING_REACH)..first).rev();
        let binds = |&at: &usize| self.is_name(at) && matches!(self.text(at + 1), "=" | ":" | ")");
        statement.take_while(|&at| self.text(at) != ";").filter(binds).map(|at| self.text(at))
    }

    fn string(&self, mut first: usize, last: usize) -> Option<Literal> {
        first += usize::from(self.text(first) == "&" && first < last);
        if first == last {
            return constant_string(self.source, self.tokens[first], |node| self.term(node));
        }
        let is_concat = [first, first + 1].map(|at| self.text(at)) == ["concat", "!"]
            && self.closers.get(first + 2) == Some(&last);
        let piece = |(first, last): (usize, usize)| match self.term(self.tokens[first])? {
            Term::Quoted(content, quoting) if first == last => Some(Piece::new(content, quoting)),
            _ => None,
        };
        let items = is_concat.then(|| self.items(first + 2))?;
        let range = self.tokens[first].range().start..self.tokens[last].range().end;
        Literal::read(self.source, range, items.into_iter().map(piece).collect::<Option<_>>()?)
    }

    fn term(&self, node: Node<'t>) -> Option<Term<'t>> {
        match node.kind() {
            _ if is_string(node) => {
                let (text, start) = (node.text(), node.range().start);
                let content = start + text.find('"')? + 1..start + text.rfind('"')?;
                let (is_raw, plain) = (text.starts_with('r'), Quoting::new(Family::Rust, '"'));
                let is_fenced = text.starts_with("r#");
                Some(Term::Quoted(
                    content,
                    Quoting { is_raw, is_fenced, spans_lines: true, ..plain },
                ))
            }
            "macro_invocation" if node.field_text("macro") == "concat" => {
                let parts = node.children().last()?.children();
                Some(Term::Joined(parts.collect()))
            }
            "identifier" => (*self.constants.get(node.text())?).map(Term::Named),
            _ => None,
        }
    }
}
