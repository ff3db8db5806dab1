//! The notation of formal language theory.

use lalrpop_util::{ParseError, lalrpop_mod};
use logos::Logos;

use super::class::Item;
use super::error::{ErrorKind, Fault};
use super::{Flags, Greed, GroupKind, Kind, NESTING_LIMIT, Node, Pattern, Repeat, Span};
use crate::dialect::Mode;

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/textbook.rs"
);

/// Characters that are letters only after a backslash. The second half are operators elsewhere,
/// and reading them as letters would silently analyse something that was not meant.
pub(super) const RESERVED: &str = r"+|∪*∗·()λε∅\?[]{}.^";

#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"\s+")]
pub(super) enum Token {
    #[regex(r"[^\s+|∪*∗·()λε∅\\?\[\]{}.^]", |lexer| lexer.slice().chars().next())]
    #[regex(r"\\(?s:.)", |lexer| lexer.slice().chars().nth(1))]
    Letter(char),
    #[regex("[λε]")]
    EmptyWord,
    #[token("∅")]
    Nothing,
    #[regex("[+|∪]")]
    Union,
    #[token("·")]
    Product,
    #[regex("[*∗]")]
    Star,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

pub(super) fn parse(text: &str, mode: Mode) -> Result<Pattern, Fault> {
    // For each open group, where it starts and the depth of the deepest factor before it.
    let mut open = Vec::new();
    let (mut deepest, mut last) = (0, 0);
    let tokens = Token::lexer(text).spanned().map(|(token, range)| {
        let fault = |kind: ErrorKind| kind.at(range.start, range.end);
        let token = token.map_err(|()| match text[range.start..].chars().next() {
            Some('\\') | None => fault(ErrorKind::TrailingBackslash),
            Some(character) => fault(ErrorKind::MustEscape(character)),
        })?;
        match token {
            Token::Open => {
                open.push((range.start, deepest));
                (deepest, last) = (0, 0);
            }
            Token::Close => {
                last = deepest + 1;
                deepest = open.pop().ok_or_else(|| fault(ErrorKind::UnopenedGroup))?.1;
            }
            // A group and its first star are one level, as in the other dialects.
            Token::Star if text[..range.start].trim_end().ends_with(['*', '∗']) => last += 1,
            Token::Star => {}
            _ => last = 0,
        }
        deepest = deepest.max(last);
        if open.len() + last > NESTING_LIMIT {
            return Err(fault(ErrorKind::TooDeep));
        }
        Ok((range.start, token, range.end))
    });
    let root = grammar::ExpressionParser::new().parse(tokens);
    let root = root.map_err(|error| match (error, open.last()) {
        (ParseError::User { error }, _) => error,
        (ParseError::UnrecognizedToken { token: (start, _, end), .. }, _) => {
            ErrorKind::MissingOperand.at(start, end)
        }
        (_, Some(&(start, _))) => ErrorKind::UnclosedGroup.at(start, start + 1),
        _ => ErrorKind::MissingOperand.at(text.trim_end().len().saturating_sub(1), text.len()),
    })?;
    Ok(Pattern::new(text, mode, mode.unit(), root))
}

pub(super) fn leaf(span: Span, kind: Kind) -> Node {
    Node::parsed(span, Flags::NONE, kind)
}

pub(super) fn nothing(span: Span) -> Node {
    Node::class(Item::Bracket { negated: false, items: Vec::new() }, span, Flags::NONE)
}

pub(super) fn group(span: Span, body: Node) -> Node {
    leaf(span, Kind::Group(GroupKind::Plain, Box::new(body)))
}

pub(super) fn star(body: Node, end: usize) -> Node {
    let span = Span { start: body.span.start, end };
    leaf(span, Kind::Repeat(Box::new(Repeat { body, min: 0, max: None, greed: Greed::Greedy })))
}
