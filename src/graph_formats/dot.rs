//! Graphviz's DOT language. The grammar is in `grammar/dot.lalrpop`.

use std::borrow::Cow;
use std::ops::Range;

use lalrpop_util::{ParseError, lalrpop_mod};
use logos::{Lexer, Logos, Skip};
use rustc_hash::FxHashMap;

use super::{Builder, NamedGraph, Refusal, check_arc_count, excerpt};

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/dot.rs"
);

#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(skip r"[ \t\r\n\x0B\x0C]+")]
#[logos(skip(r"(//|#)[^\n]*", allow_greedy = true))]
#[logos(skip(r"/\*", block_comment))]
#[logos(error = ())]
pub(crate) enum Token<'text> {
    #[regex(r"[A-Za-z_\u{80}-\u{10FFFF}]", word)]
    #[regex(r"-?(\.[0-9]+|[0-9]+(\.[0-9]*)?)", numeral)]
    #[token("<", html)]
    Name(&'text str),
    #[token("\"", quoted)]
    Quoted(&'text str),
    Strict,
    Graph,
    Digraph,
    Subgraph,
    Node,
    Edge,
    #[token("->")]
    Arrow,
    #[token("--")]
    Line,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("=")]
    Equals,
    #[token("+")]
    Plus,
}

const KEYWORDS: [(&str, Token); 6] = [
    ("strict", Token::Strict),
    ("graph", Token::Graph),
    ("digraph", Token::Digraph),
    ("subgraph", Token::Subgraph),
    ("node", Token::Node),
    ("edge", Token::Edge),
];

type Scanner<'text> = Lexer<'text, Token<'text>>;

fn word<'text>(lexer: &mut Scanner<'text>) -> &'text str {
    let is_inside = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    lexer.bump(lexer.remainder().bytes().take_while(is_inside).count());
    lexer.slice()
}

/// Graphviz reads `1a` as two names, with a warning. That is never what was meant.
fn numeral<'text>(lexer: &mut Scanner<'text>) -> Option<&'text str> {
    let digits = lexer.slice();
    (word(lexer) == digits).then_some(digits)
}

fn html<'text>(lexer: &mut Scanner<'text>) -> Option<&'text str> {
    let (rest, mut depth) = (lexer.remainder(), 1);
    let end = rest.bytes().position(|byte| {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>');
        depth == 0
    })?;
    lexer.bump(end + 1);
    Some(&rest[..end])
}

fn quoted<'text>(lexer: &mut Scanner<'text>) -> Option<&'text str> {
    let (rest, mut is_escaped) = (lexer.remainder(), false);
    let end = rest.bytes().position(|byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    })?;
    lexer.bump(end + 1);
    Some(&rest[..end])
}

fn block_comment(lexer: &mut Scanner) -> Result<Skip, ()> {
    lexer.bump(lexer.remainder().find("*/").ok_or(())? + 2);
    Ok(Skip)
}

/// A cause, at a byte of the text.
pub(crate) struct Fault(usize, String);

fn tokens(text: &str) -> impl Iterator<Item = Result<(usize, Token<'_>, usize), Fault>> {
    Token::lexer(text).spanned().map(|(token, span)| {
        let written = &text[span.clone()];
        let keyword = KEYWORDS.iter().find(|keyword| written.eq_ignore_ascii_case(keyword.0));
        let token = token.map_err(|()| {
            let cause = match written {
                "\"" => "a quote is not closed".to_owned(),
                "<" => "an HTML string is not closed".to_owned(),
                "/*" => "a comment is not closed".to_owned(),
                _ => format!("a name with {} must be in double quotes", excerpt(written)),
            };
            Fault(span.start, cause)
        })?;
        Ok((span.start, keyword.map_or(token, |keyword| keyword.1), span.end))
    })
}

pub(super) fn is_likely(text: &str) -> bool {
    let start: Vec<Token> = tokens(text).take(4).map_while(Result::ok).map(|at| at.1).collect();
    match start.strip_prefix(&[Token::Strict]).unwrap_or(&start) {
        [Token::Digraph, ..] => true,
        [Token::Graph, rest @ ..] => rest.contains(&Token::OpenBrace),
        _ => false,
    }
}

pub(super) fn read(text: &str) -> Result<NamedGraph, Refusal> {
    let mut collector = Collector::default();
    let Err(error) = grammar::DocumentParser::new().parse(&mut collector, tokens(text)) else {
        return Ok(collector.builder.finish());
    };
    let Fault(at, cause) = match error {
        ParseError::User { error } => error,
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            let found = excerpt(&text[start..end]);
            Fault(start, format!("expected {}, but found {found}", describe(&expected)))
        }
        ParseError::UnrecognizedEof { location, expected } => {
            Fault(location, format!("expected {}, but the file ends", describe(&expected)))
        }
        ParseError::ExtraToken { token: (at, ..) } | ParseError::InvalidToken { location: at } => {
            Fault(at, "expected the end of the file".to_owned())
        }
    };
    Err(Refusal::at(text[..at].matches('\n').count() + 1, cause))
}

/// What the parser could take next, in a few words.
fn describe(expected: &[String]) -> &'static str {
    let takes = |token: &str| expected.iter().any(|name| name.trim_matches('"') == token);
    let by_token = [
        ("digraph", "`digraph` or `graph`"),
        ("}", "a statement or `}`"),
        ("]", "an attribute or `]`"),
        ("subgraph", "a vertex or a subgraph"),
        ("{", "`{`"),
        ("[", "`[` (a vertex named like a keyword must be in double quotes)"),
        ("name", "a name"),
        ("string", "a quoted string"),
    ];
    by_token.into_iter().find(|entry| takes(entry.0)).map_or("the end of the file", |entry| entry.1)
}

/// The vertices at one end of an edge statement.
pub(crate) enum Side {
    Mentions(Range<usize>),
    Subgraph(usize),
}

#[derive(Default)]
pub(crate) struct Collector<'text> {
    is_directed: bool,
    builder: Builder,
    /// A vertex for each time that one is named, so that a subgraph is a few ranges of them.
    mentions: Vec<u32>,
    subgraphs: Vec<Vec<Range<usize>>>,
    /// A subgraph may be opened again under its name, in the same parent.
    named: FxHashMap<(Option<usize>, Cow<'text, str>), usize>,
    /// Each open subgraph, with its first mention.
    scopes: Vec<(usize, usize)>,
    /// The arcs that the statements spell out, repeats included.
    spelled: usize,
}

impl<'text> Collector<'text> {
    /// DOT drops the backslash before a quote, and an escaped line end. Other escapes stay.
    fn unquote(text: &str) -> String {
        let plain = |piece: &str| {
            piece.replace("\\\"", "\"").replace("\\\r\n", "").replace("\\\n", "").replace('\r', "")
        };
        text.split(r"\\").map(plain).collect::<Vec<_>>().join(r"\\")
    }

    fn mention(&mut self, name: &str, at: usize) -> Result<usize, Fault> {
        self.mentions.push(self.builder.vertex(name).map_err(|cause| Fault(at, cause))?);
        Ok(self.mentions.len() - 1)
    }

    fn open(&mut self, name: Option<Cow<'text, str>>) {
        let (parent, fresh) = (self.scopes.last().map(|scope| scope.0), self.subgraphs.len());
        let index = name.map_or(fresh, |name| *self.named.entry((parent, name)).or_insert(fresh));
        self.subgraphs.extend((index == fresh).then(Vec::new));
        self.scopes.push((index, self.mentions.len()));
    }

    fn close(&mut self) -> Side {
        let (index, start) = self.scopes.pop().expect("the grammar opens a subgraph first");
        let inside = start..self.mentions.len();
        self.subgraphs[index].extend((!inside.is_empty()).then_some(inside));
        Side::Subgraph(index)
    }

    fn link(&mut self, from: &Side, to: &Side, is_arrow: bool, at: usize) -> Result<(), Fault> {
        let fault = |cause: String| Fault(at, cause);
        match (self.is_directed, is_arrow) {
            (true, false) => return Err(fault("a digraph has `->`, not `--`".to_owned())),
            (false, true) => return Err(fault("`->` needs `digraph`, not `graph`".to_owned())),
            _ => {}
        }
        let [tails, heads] = [from, to].map(|side| {
            let ranges = match side {
                Side::Mentions(range) => std::slice::from_ref(range),
                Side::Subgraph(index) => &self.subgraphs[*index],
            };
            let mut vertices: Vec<u32> =
                ranges.iter().flat_map(|range| &self.mentions[range.clone()]).copied().collect();
            self.spelled += vertices.len().saturating_sub(1);
            vertices.sort_unstable();
            vertices.dedup();
            vertices
        });
        self.spelled = self.spelled.saturating_add(tails.len().saturating_mul(heads.len()));
        check_arc_count(self.spelled).map_err(fault)?;
        let mut arcs = tails.iter().flat_map(|&tail| heads.iter().map(move |&head| (tail, head)));
        arcs.try_for_each(|(tail, head)| self.builder.arc(tail, head, !is_arrow)).map_err(fault)
    }
}
