//! Finding the regexes of one file.

mod flow;
mod go;
mod javascript;
mod list;
mod names;
mod python;
mod rust;
mod tree;

use std::ops::Range;
use std::path::Path;

use tree::Tree;

use super::literal::Literal;
use super::settings::Settings;
use super::usage::Usage;
use crate::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Language {
    JavaScript,
    TypeScript,
    Tsx,
    Python,
    Rust,
    Go,
    /// A pattern list, in any format of a corpus.
    List,
}

/// A regex in a file.
pub(crate) struct Site {
    pub(crate) literal: Literal,
    pub(crate) flags: String,
    /// `None` in a list that does not say.
    pub(super) dialect: Option<Dialect>,
    pub(crate) usage: Usage,
    /// The call that makes the regex, or the literal again.
    pub(super) call: Range<usize>,
    /// An option that changes what the pattern means, in a way that is not modelled.
    pub(super) unsupported: Option<&'static str>,
}

/// Why some of a file was not read.
#[derive(Clone, Debug)]
pub(crate) enum Gap {
    Syntax,
    /// The parser gave up.
    NotCode,
    UnknownKind,
    /// The cause, in words.
    Unreadable(String),
}

#[derive(Default)]
pub(super) struct Scan {
    /// In the order of the text.
    pub(super) sites: Vec<Site>,
    /// How many patterns, or their flags, are only known at run time.
    pub(super) skipped: usize,
    pub(super) comments: Vec<Range<usize>>,
    pub(super) gaps: Vec<(usize, Gap)>,
}

impl Site {
    fn new(literal: Literal, flags: String, dialect: Dialect, call: Range<usize>) -> Self {
        let (dialect, usage) = (Some(dialect), Usage::ESCAPES);
        Self { literal, flags, dialect, usage, call, unsupported: None }
    }
}

impl Scan {
    fn add(&mut self, site: Option<Site>) {
        self.skipped += usize::from(site.is_none());
        self.sites.extend(site);
    }

    /// For a file that reads the text of some regex, where it cannot be told which.
    fn expose_escaping_regexes(&mut self) {
        for site in &mut self.sites {
            site.usage.reads_text |= site.usage.escapes;
        }
    }
}

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

impl Language {
    pub(super) fn of_path(path: &Path) -> Option<Self> {
        Some(match extension(path).as_str() {
            "js" | "mjs" | "cjs" | "jsx" => Self::JavaScript,
            "ts" | "mts" | "cts" => Self::TypeScript,
            "tsx" => Self::Tsx,
            "py" | "pyi" | "pyw" => Self::Python,
            "rs" => Self::Rust,
            "go" => Self::Go,
            "regex" | "regexes" | "patterns" => Self::List,
            _ => return None,
        })
    }

    /// For a file that was asked for by name, and that [`Self::of_path`] does not know.
    pub(super) fn of_named(path: &Path, start: &[u8]) -> Option<Self> {
        let first_line = start.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let interpreter = first_line.strip_prefix(b"#!/").map(String::from_utf8_lossy);
        match (extension(path).as_str(), interpreter) {
            ("", Some(line)) if line.contains("python") => Some(Self::Python),
            ("", Some(line)) => line.contains("node").then_some(Self::JavaScript),
            ("" | "txt" | "list" | "lst" | "jsonl" | "ndjson" | "json" | "csv" | "tsv", _) => {
                Some(Self::List)
            }
            _ => None,
        }
    }

    pub(super) fn dialect(self) -> Option<Dialect> {
        match self {
            Self::JavaScript | Self::TypeScript | Self::Tsx => Some(Dialect::Js),
            Self::Python => Some(Dialect::Python),
            Self::Rust => Some(Dialect::Rust),
            Self::Go => Some(Dialect::Go),
            Self::List => None,
        }
    }
}

/// A file that lacks the words which any regex needs is not parsed.
pub(super) fn scan(path: &Path, source: &str, language: Language, settings: &Settings) -> Scan {
    let wrappers = &settings.compile_functions;
    let (may_have_regex, grammar) = match language {
        Language::List => return list::scan(path, source, settings),
        Language::JavaScript => (javascript::may_match(source), tree_sitter_javascript::LANGUAGE),
        Language::TypeScript => {
            (javascript::may_match(source), tree_sitter_typescript::LANGUAGE_TYPESCRIPT)
        }
        Language::Tsx => (javascript::may_match(source), tree_sitter_typescript::LANGUAGE_TSX),
        Language::Python => (python::may_match(source, wrappers), tree_sitter_python::LANGUAGE),
        Language::Rust => (source.contains("Regex"), tree_sitter_rust::LANGUAGE),
        Language::Go => (source.contains("regexp"), tree_sitter_go::LANGUAGE),
    };
    if !may_have_regex {
        return Scan::default();
    }
    let Some(mut tree) = Tree::parse(source, source.as_bytes(), grammar.into()) else {
        return Scan { gaps: vec![(0, Gap::NotCode)], ..Scan::default() };
    };
    if language.dialect() == Some(Dialect::Js) && tree.error.is_some() {
        let masked = javascript::masked(source);
        let again = (masked != source.as_bytes()).then_some(grammar);
        // Flow's type annotations are mostly TypeScript's.
        let typed =
            (language == Language::JavaScript).then_some(tree_sitter_typescript::LANGUAGE_TSX);
        let mut others = [again, typed]
            .into_iter()
            .flatten()
            .filter_map(|grammar| Tree::parse(source, &masked, grammar.into()));
        tree = others.find(|other| other.error.is_none()).unwrap_or(tree);
    }
    let mut scan = match language {
        Language::Python => python::scan(&tree, wrappers),
        Language::Rust => rust::scan(&tree),
        Language::Go => go::scan(&tree),
        _ => javascript::scan(&tree),
    };
    scan.sites.sort_by_key(|site| site.literal.range.start);
    scan.gaps.extend(tree.error.map(|at| (at, Gap::Syntax)));
    Scan { comments: tree.comments, ..scan }
}
