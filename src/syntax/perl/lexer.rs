//! The lexer's state, and the tokens outside classes.

use std::cell::OnceCell;

use logos::Logos;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bracket::ClassPlace;
use super::build::{Builder, Quantifier, Token};
use crate::syntax::class::Item;
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::members::Mode;
use crate::syntax::{Assertion, Class, Dialect, Flags, Greed, Kind, Node, Span, Special};

#[derive(Clone, Copy, Logos)]
enum Lexeme {
    #[token("|")]
    Bar,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenClass,
    #[token(".")]
    Dot,
    #[token("^")]
    Caret,
    #[token("$")]
    Dollar,
    #[token("*")]
    Star,
    #[token("+")]
    Plus,
    #[token("?")]
    Question,
    #[regex(r"\{([0-9]+|[0-9]*,[0-9]*)\}")]
    Count,
    #[token("\\")]
    Backslash,
    #[regex(r"[\]{}]")]
    Stray,
    #[regex("[0-9A-Za-z_-]+")]
    Word,
    #[regex(r"[^|()\[\]{}.^$*+?\\0-9A-Za-z_-]")]
    Character,
}

/// A group that has not been closed yet.
pub(super) struct Frame {
    pub(super) start: usize,
    pub(super) outer_flags: Flags,
    pub(super) capture: Option<u32>,
    /// For `(?|`: the last group number before it, and the highest that any branch has reached.
    pub(super) reset: Option<(u32, u32)>,
    /// For a lookaround: whether it looks behind, and the last group number before it.
    pub(super) look: Option<(bool, u32)>,
    /// The group is the test of a conditional, so a branch starts after it.
    pub(super) is_test: bool,
}

pub(super) struct Lexer<'a> {
    builder: &'a Builder,
    pub(super) text: &'a str,
    pub(super) dialect: Dialect,
    pub(super) flags: Flags,
    /// Where the current token starts, and how far it has been read.
    pub(super) start: usize,
    pub(super) position: usize,
    pub(super) frames: SmallVec<[Frame; 4]>,
    pub(super) in_class: bool,
    /// What the open class holds so far.
    pub(super) members: Vec<Item>,
    pub(super) class_place: ClassPlace,
    /// The token that ended a run of leaves.
    pending: Option<Token>,
    pub(super) branch_is_empty: bool,
    pub(super) expects_test: bool,
    /// Where the settings at the start of the pattern end.
    pub(super) preamble_end: usize,
    pub(super) last_group: u32,
    pub(super) group_count: u32,
    pub(super) names: FxHashMap<Box<str>, u32>,
    /// JavaScript's escapes depend on all the groups: how many, and whether any has a name.
    pub(super) census: OnceCell<(u32, bool)>,
    pub(super) needs_resolving: bool,
    pub(super) quoted: Vec<Span>,
    pub(super) quoting: bool,
    /// Python's `(?a)` or `(?u)`, if either was seen.
    pub(super) global_charset: Option<char>,
}

impl Iterator for Lexer<'_> {
    type Item = Result<(usize, Token, usize), Fault>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(token) = self.pending.take() {
            return Some(Ok((self.start, token, self.position)));
        }
        // Leaves in a row make one token, which spares the parser most of its steps.
        let (start, mut run) = (self.position, None);
        loop {
            let token = match self.token() {
                Ok(token) => token,
                Err(fault) => return Some(Err(fault)),
            };
            let first_or = |place| match run {
                Some(Token::Leaves((first, _)) | Token::Unrepeatable(first)) => first,
                _ => place,
            };
            run = Some(match (token, run) {
                (Some(Token::Leaves((first, last))), _) => Token::Leaves((first_or(first), last)),
                (Some(Token::Unrepeatable(first)), _) => Token::Unrepeatable(first_or(first)),
                (_, None) => return Some(Ok((self.start, token?, self.position))),
                (_, Some(run)) => {
                    self.pending = token;
                    return Some(Ok((start, run, self.start)));
                }
            });
        }
    }
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, dialect: Dialect, flags: Flags, builder: &'a Builder) -> Self {
        Self {
            builder,
            text,
            dialect,
            flags,
            start: 0,
            position: 0,
            frames: SmallVec::new(),
            in_class: false,
            members: Vec::new(),
            class_place: ClassPlace::Start,
            pending: None,
            branch_is_empty: true,
            expects_test: false,
            preamble_end: 0,
            last_group: 0,
            group_count: 0,
            names: FxHashMap::default(),
            census: OnceCell::new(),
            needs_resolving: false,
            quoted: Vec::new(),
            quoting: false,
            global_charset: flags.has(Flags::ASCII).then_some('a'),
        }
    }

    pub(super) fn mode(&self) -> Mode {
        Mode { dialect: self.dialect, flags: self.flags }
    }

    /// JavaScript with `u` or `v`.
    pub(super) fn is_strict_js(&self) -> bool {
        self.dialect == Dialect::Js && self.flags.has(Flags::UNICODE)
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    pub(super) fn bump(&mut self) -> Option<char> {
        let character = self.rest().chars().next()?;
        self.position += character.len_utf8();
        Some(character)
    }

    #[inline]
    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let found = self.text.as_bytes()[self.position..].starts_with(prefix.as_bytes());
        self.position += if found { prefix.len() } else { 0 };
        found
    }

    /// Reads up to `end` and past it.
    pub(super) fn until(&mut self, end: char) -> Option<&'a str> {
        let (inside, _) = self.rest().split_once(end)?;
        self.position += inside.len() + end.len_utf8();
        Some(inside)
    }

    /// Reads at most `limit` digits.
    pub(super) fn digits(&mut self, radix: u32, limit: usize) -> &'a str {
        let rest = self.rest();
        let length =
            rest.bytes().take(limit).take_while(|&byte| char::from(byte).is_digit(radix)).count();
        self.position += length;
        &rest[..length]
    }

    #[inline]
    pub(super) fn lexeme<L: Logos<'a, Source = str, Extras = ()>>(&mut self) -> Option<L> {
        let mut lexer = L::lexer(self.rest());
        let lexeme = lexer.next()?.ok()?;
        self.position += lexer.span().end;
        Some(lexeme)
    }

    pub(super) fn span(&self) -> Span {
        Span { start: self.start, end: self.position }
    }

    pub(super) fn fault(&self, kind: ErrorKind) -> Fault {
        kind.over(self.span())
    }

    #[inline(always)]
    pub(super) fn push(&self, kind: Kind) -> usize {
        self.builder.push(self.span(), self.flags, kind)
    }

    #[inline(always)]
    pub(super) fn leaf(&self, kind: Kind) -> Token {
        let place = self.push(kind);
        Token::Leaves((place, place))
    }

    pub(super) fn unrepeatable(&self, kind: Kind) -> Token {
        Token::Unrepeatable(self.push(kind))
    }

    pub(super) fn assertion(&self, assertion: Assertion) -> Token {
        let kind = Kind::Assertion(assertion);
        if self.dialect == Dialect::Go { self.leaf(kind) } else { self.unrepeatable(kind) }
    }

    #[inline]
    pub(super) fn class(&self, item: Item) -> Token {
        // Where only the pair CR LF ends a line, what a dot matches depends on the next character.
        let looks_ahead = |flags: Flags| flags.has(Flags::NEWLINE_CRLF);
        match item {
            Item::Unmodelled { .. } => self.leaf(Kind::Special(Special::Sequence)),
            Item::NotNewline if looks_ahead(self.flags) => {
                self.leaf(Kind::Special(Special::Sequence))
            }
            Item::Dot if looks_ahead(self.flags) && !self.flags.has(Flags::DOT_ALL) => {
                self.leaf(Kind::Special(Special::Sequence))
            }
            _ => self.leaf(Kind::Class(Box::new(Class { written: self.span(), item }))),
        }
    }

    /// A character as a literal or a class member. Legacy JavaScript splits it into UTF-16 units.
    #[inline]
    pub(super) fn character(&mut self, character: u32) -> Token {
        if character > 0xFFFF && self.mode().is_legacy_js() {
            return self.surrogate_pair(character);
        }
        if !self.in_class {
            return self.leaf(Kind::Literal(character));
        }
        self.members.push(Item::Character(character));
        Token::Member
    }

    #[cold]
    fn surrogate_pair(&mut self, character: u32) -> Token {
        let high = self.character(0xD800 + ((character - 0x10000) >> 10));
        self.character(0xDC00 + (character & 0x3FF));
        if let Token::Leaves((place, _)) = high { Token::Leaves((place, place + 1)) } else { high }
    }

    #[inline]
    fn token(&mut self) -> Result<Option<Token>, Fault> {
        let before = self.position;
        self.skip_trivia()?;
        self.start = self.position;
        let next = self.rest().chars().next();
        if std::mem::take(&mut self.branch_is_empty)
            && next.is_none_or(|next| !self.quoting && matches!(next, '|' | ')'))
        {
            // It stands before any comment, so that one which runs to the end stays at the end.
            let span = Span { start: before, end: before };
            return Ok(Some(Token::Unrepeatable(self.builder.push(span, self.flags, Kind::Empty))));
        }
        let Some(first) = next else {
            let unclosed =
                |frame: &Frame| Err(ErrorKind::UnclosedGroup.at(frame.start, frame.start + 1));
            return self.frames.last().map_or(Ok(None), unclosed);
        };
        if self.quoting {
            self.bump();
            return Ok(Some(self.character(first.into())));
        }
        let multiline = self.flags.has(Flags::MULTILINE);
        Ok(Some(match self.lexeme().ok_or_else(|| self.fault(ErrorKind::MustEscape(first)))? {
            Lexeme::Word => self.word(),
            Lexeme::Character => self.character(first.into()),
            Lexeme::Bar => self.bar(),
            Lexeme::Open => self.open()?,
            Lexeme::Close => self.close()?,
            Lexeme::OpenClass => self.open_class()?,
            Lexeme::Backslash => self.escape()?,
            Lexeme::Dot => self.class(Item::Dot),
            Lexeme::Caret if multiline => self.assertion(Assertion::LineStart),
            Lexeme::Caret => self.assertion(Assertion::TextStart),
            Lexeme::Dollar => self.assertion(self.mode().dollar()),
            Lexeme::Star => self.quantifier(0, None)?,
            Lexeme::Plus => self.quantifier(1, None)?,
            Lexeme::Question => self.quantifier(0, Some(1))?,
            Lexeme::Count => self.count()?,
            Lexeme::Stray => self.stray(first)?,
        }))
    }

    #[inline]
    fn word(&mut self) -> Token {
        let mut stack = self.builder.stack.borrow_mut();
        let (first, flags) = (stack.len(), self.flags);
        let letters = self.span().range().zip(&self.text.as_bytes()[self.start..]);
        stack.extend(letters.map(|(start, &letter)| {
            Node::parsed(Span { start, end: start + 1 }, flags, Kind::Literal(letter.into()))
        }));
        Token::Leaves((first, stack.len() - 1))
    }

    fn stray(&mut self, character: char) -> Result<Token, Fault> {
        self.position = self.start + 1;
        if self.is_strict_js() {
            return Err(self.fault(ErrorKind::MustEscape(character)));
        }
        Ok(self.character(character.into()))
    }

    fn count(&mut self) -> Result<Token, Fault> {
        let inside = &self.text[self.start + 1..self.position - 1];
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let is_padded = |digits: &str| digits.len() > 1 && digits.starts_with('0');
        if (min.is_empty() && self.dialect != Dialect::Python)
            || (self.dialect == Dialect::Go && (is_padded(min) || is_padded(max)))
        {
            return self.stray('{');
        }
        let limit = self.dialect.count_limit();
        let number = |digits: &str| match digits.parse() {
            _ if digits.is_empty() => Ok(None),
            Ok(number) if number <= limit => Ok(Some(number)),
            _ => Err(self.fault(ErrorKind::CountTooLarge(limit))),
        };
        let (min, max) = (number(min)?.unwrap_or(0), number(max)?);
        if max.is_some_and(|max| max < min) {
            return Err(self.fault(ErrorKind::CountOrder));
        }
        self.quantifier(min, max)
    }

    fn quantifier(&mut self, min: u32, max: Option<u32>) -> Result<Token, Fault> {
        let (end, runs) = (self.position, self.quoted.len());
        if self.dialect == Dialect::Pcre {
            self.skip_trivia()?;
        }
        let swapped = self.flags.has(Flags::SWAP_GREED);
        let greed = if !self.quoting && self.eat("?") {
            if swapped { Greed::Greedy } else { Greed::Lazy }
        } else if !self.quoting
            && matches!(self.dialect, Dialect::Python | Dialect::Pcre)
            && self.eat("+")
        {
            Greed::Possessive
        } else {
            (self.position, self.quoting) = (end, false);
            self.quoted.truncate(runs);
            if swapped { Greed::Lazy } else { Greed::Greedy }
        };
        Ok(Token::Quantifier(Quantifier { min, max, greed }))
    }
}

impl Mode {
    /// What `$` means.
    pub(in crate::syntax) fn dollar(self) -> Assertion {
        match self.dialect {
            _ if self.flags.has(Flags::MULTILINE) => Assertion::LineEnd,
            Dialect::Python | Dialect::Pcre if !self.flags.has(Flags::DOLLAR_END_ONLY) => {
                Assertion::TextEndOrFinalNewline
            }
            _ => Assertion::TextEnd,
        }
    }
}
