//! The tokens inside `[…]`.

use logos::Logos;

use super::build::Token;
use super::lexer::Lexer;
use crate::syntax::class::{Item, Named};
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Assertion, Dialect, Flags, Kind, NESTING_LIMIT, Span};

#[derive(Clone, Copy, Logos)]
enum Lexeme {
    #[token("[")]
    Open,
    #[token("]")]
    Close,
    #[token("-")]
    Hyphen,
    #[token("\\")]
    Backslash,
    #[regex(r"[^\[\]\\-]")]
    Character,
}

/// What came last in a class, which decides what `-` and `]` mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ClassPlace {
    Start,
    AfterMember,
    AfterDash,
    /// After something that cannot start a range.
    AfterRange,
}

/// Characters that a JavaScript `v` class reserves when they are doubled.
const DOUBLED: &str = "&!#$%*+,.:;<=>?@^`~";

impl Lexer<'_> {
    pub(super) fn open_class(&mut self) -> Result<Token, Fault> {
        if self.dialect == Dialect::Pcre {
            for (rest, edge) in [("[:<:]]", Assertion::WordStart), ("[:>:]]", Assertion::WordEnd)] {
                if self.eat(rest) {
                    return Ok(Token::Unrepeatable(self.node(Kind::Assertion(edge))));
                }
            }
            if let Some(length) = self.posix_length() {
                return Err(ErrorKind::PosixOutsideClass.at(self.start, self.position + length));
            }
        }
        if self.frames.len() + self.classes.len() > NESTING_LIMIT {
            return Err(self.fault(ErrorKind::TooDeep));
        }
        self.classes.push(self.start);
        self.class_place = ClassPlace::Start;
        self.skip_class_trivia();
        let negated = !self.quoting && self.eat("^");
        if self.flags.has(Flags::UNICODE_SETS) {
            Ok(Token::OpenClass(negated))
        } else {
            self.flat_class(negated)
        }
    }

    /// The rest of a class that cannot nest.
    fn flat_class(&mut self, negated: bool) -> Result<Token, Fault> {
        let (start, mut member_start) = (self.start, self.start);
        let (mut items, mut range_start, mut is_modelled) = (Vec::with_capacity(6), None, true);
        loop {
            let token = match self.pending.take() {
                Some(second_half) => second_half,
                None => self.class_token()?,
            };
            match token {
                Token::Member(mut item) => {
                    is_modelled &= !matches!(item, Item::Unmodelled { .. });
                    if let Some(first) = range_start.take() {
                        item = self.mode().range(
                            Span { start: member_start, end: self.position },
                            first,
                            item,
                        )?;
                    }
                    items.push(item);
                    member_start = self.start;
                }
                Token::Dash => range_start = items.pop(),
                _ => break,
            }
        }
        self.start = start;
        Ok(self.class(if is_modelled {
            Item::Bracket { negated, items }
        } else {
            Item::Unmodelled { strings: false }
        }))
    }

    #[inline]
    fn skip_class_trivia(&mut self) {
        while self.dialect == Dialect::Pcre {
            self.skip_quote_marks();
            if self.quoting
                || !self.flags.has(Flags::VERBOSE_CLASSES)
                || !(self.eat(" ") || self.eat("\t"))
            {
                break;
            }
        }
    }

    #[inline]
    pub(super) fn class_token(&mut self) -> Result<Token, Fault> {
        self.skip_class_trivia();
        self.start = self.position;
        let Some(first) = self.rest().chars().next() else {
            return Err(ErrorKind::UnclosedClass.at(self.classes[0], self.classes[0] + 1));
        };
        let token = if self.flags.has(Flags::UNICODE_SETS) {
            self.set_token(first)
        } else {
            self.plain_token(first)
        }?;
        self.class_place = match &token {
            Token::OpenClass(_) => ClassPlace::Start,
            Token::Dash => ClassPlace::AfterDash,
            // The second half of a surrogate pair follows, and may start a range.
            _ if self.pending.is_some() => ClassPlace::AfterMember,
            _ if self.class_place == ClassPlace::AfterDash => ClassPlace::AfterRange,
            Token::Member(Item::Named { .. }) if self.dialect == Dialect::Go => {
                ClassPlace::AfterRange
            }
            Token::Member(Item::Named { .. } | Item::Unmodelled { .. })
                if self.dialect == Dialect::Pcre =>
            {
                // PCRE2 looks only at the very next character for a misplaced hyphen.
                if matches!(self.rest().as_bytes(), [b'-', next, ..] if *next != b']') {
                    return Err(ErrorKind::RangeOfClass.at(self.start, self.position + 2));
                }
                ClassPlace::AfterRange
            }
            _ => ClassPlace::AfterMember,
        };
        Ok(token)
    }

    #[inline]
    fn plain_token(&mut self, first: char) -> Result<Token, Fault> {
        if self.quoting {
            self.bump();
            return Ok(self.character(first.into()));
        }
        match self.lexeme() {
            Some(Lexeme::Close)
                if self.class_place != ClassPlace::Start || self.dialect == Dialect::Js =>
            {
                self.classes.pop();
                return Ok(Token::CloseClass);
            }
            Some(Lexeme::Hyphen) if self.class_place == ClassPlace::AfterMember => {
                self.skip_class_trivia();
                if self.quoting || self.peek() != Some(b']') {
                    return Ok(Token::Dash);
                }
            }
            Some(Lexeme::Backslash) => return self.escape(),
            Some(Lexeme::Open) => {
                if let Some(length) = self.posix_length() {
                    return self.posix(length);
                }
            }
            _ => {}
        }
        Ok(self.character(first.into()))
    }

    /// If the `[` just read opens `[:name:]`, the length of the rest.
    fn posix_length(&self) -> Option<usize> {
        let rest = self.rest().as_bytes();
        match (self.dialect, *rest.first()?) {
            (Dialect::Go, b':') if self.class_place != ClassPlace::AfterDash => {
                // Go searches to the end of the pattern; a bound keeps this linear.
                rest[1..].windows(2).take(256).position(|pair| pair == b":]").map(|index| index + 3)
            }
            (Dialect::Pcre, mark @ (b':' | b'.' | b'=')) => {
                let mut index = 1;
                loop {
                    match (*rest.get(index)?, *rest.get(index + 1)?) {
                        (b'\\', b']' | b'\\') => index += 2,
                        (b']', _) => return None,
                        (b'[', next) if next == mark => return None,
                        (byte, b']') if byte == mark => return Some(index + 2),
                        _ => index += 1,
                    }
                }
            }
            _ => None,
        }
    }

    fn posix(&mut self, length: usize) -> Result<Token, Fault> {
        let inside = self.rest()[..length - 2].strip_prefix(':').unwrap_or_default();
        self.position += length;
        let (name, negated) = inside.strip_prefix('^').map_or((inside, false), |name| (name, true));
        let name = Named::posix(name).ok_or_else(|| self.fault(ErrorKind::UnknownPosixClass))?;
        Ok(Token::Member(Item::Named { name, negated, written: self.span() }))
    }

    /// A token of a JavaScript `v` class.
    fn set_token(&mut self, first: char) -> Result<Token, Fault> {
        if self.eat("\\q{") {
            return self.strings();
        }
        if self.eat("&&") {
            let tripled = self.peek() == Some(b'&');
            return if tripled {
                Err(self.fault(ErrorKind::MustEscape('&')))
            } else {
                Ok(Token::And)
            };
        }
        match self.lexeme() {
            Some(Lexeme::Open) => self.open_class(),
            Some(Lexeme::Close) => {
                self.classes.pop();
                Ok(Token::CloseClass)
            }
            Some(Lexeme::Hyphen) if self.eat("-") => Ok(Token::Minus),
            Some(Lexeme::Hyphen)
                if self.class_place == ClassPlace::AfterMember && self.peek() != Some(b']') =>
            {
                Ok(Token::Dash)
            }
            _ => self.set_character(first),
        }
    }

    /// The member that starts with `first`, which has been read.
    fn set_character(&mut self, first: char) -> Result<Token, Fault> {
        if first == '\\' {
            self.escape()
        } else if "()[]{}/-|".contains(first)
            || (DOUBLED.contains(first) && self.rest().starts_with(first))
        {
            Err(self.fault(ErrorKind::MustEscape(first)))
        } else {
            Ok(self.character(first.into()))
        }
    }

    fn strings(&mut self) -> Result<Token, Fault> {
        let start = self.start;
        let (mut strings, mut string) = (Vec::new(), Vec::new());
        loop {
            self.start = self.position;
            match self.bump().ok_or_else(|| ErrorKind::UnclosedClass.at(start, start + 3))? {
                '|' => strings.push(std::mem::take(&mut string)),
                '}' => break,
                first => match self.set_character(first)? {
                    Token::Member(Item::Character(character)) => string.push(character),
                    _ => return Err(self.invalid_escape()),
                },
            }
        }
        strings.push(string);
        self.start = start;
        Ok(Token::Member(Item::Strings(strings)))
    }
}
