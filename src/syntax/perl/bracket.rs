//! Classes that cannot nest.

use logos::Logos;

use super::build::Token;
use super::lexer::Lexer;
use crate::syntax::class::{Item, Named};
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::members::Mode;
use crate::syntax::{Assertion, Dialect, Flags, Span};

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
}

enum Step {
    Member,
    Dash,
    Close,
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

impl Lexer<'_> {
    pub(super) fn open_class(&mut self) -> Result<Token, Fault> {
        if self.dialect == Dialect::Pcre {
            for (rest, edge) in [("[:<:]]", Assertion::WordStart), ("[:>:]]", Assertion::WordEnd)] {
                if self.eat(rest) {
                    return Ok(self.assertion(edge));
                }
            }
            if let Some(length) = self.posix_length() {
                return Err(ErrorKind::PosixOutsideClass.at(self.start, self.position + length));
            }
        }
        self.in_class = true;
        self.class_place = ClassPlace::Start;
        self.skip_class_trivia();
        let negated = !self.quoting && self.eat("^");
        if self.flags.has(Flags::UNICODE_SETS) {
            self.set_class(negated)
        } else {
            self.flat_class(negated)
        }
    }

    /// The rest of a class that cannot nest.
    fn flat_class(&mut self, negated: bool) -> Result<Token, Fault> {
        let (start, mut member_start) = (self.start, self.start);
        self.members.reserve(4);
        loop {
            self.skip_class_trivia();
            self.start = self.position;
            let count = self.members.len();
            let first = self
                .rest()
                .chars()
                .next()
                .ok_or_else(|| ErrorKind::UnclosedClass.at(start, start + 1))?;
            match self.class_step(first)? {
                Step::Close => break,
                Step::Dash => self.class_place = ClassPlace::AfterDash,
                Step::Member if self.class_place == ClassPlace::AfterDash => {
                    let span = Span { start: member_start, end: self.position };
                    self.members[count - 1] =
                        self.mode().range(span, &self.members[count - 1], &self.members[count])?;
                    self.members.remove(count);
                    // What is left is the second half of a surrogate pair, and may start a range.
                    let has_more = self.members.len() > count;
                    self.class_place =
                        if has_more { ClassPlace::AfterMember } else { ClassPlace::AfterRange };
                }
                Step::Member => {
                    (member_start, self.class_place) = (self.start, self.place_after_member()?)
                }
            }
        }
        (self.start, self.in_class) = (start, false);
        let items = std::mem::take(&mut self.members);
        let is_opaque = items.iter().any(|item| matches!(item, Item::Unmodelled { .. }))
            || (self.dialect == Dialect::Pcre && pcre_misreads(&items));
        Ok(self.class(if is_opaque {
            Item::Unmodelled { strings: false }
        } else {
            Item::Bracket { negated, items }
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
    fn place_after_member(&self) -> Result<ClassPlace, Fault> {
        match (self.members.last(), self.dialect, self.rest().as_bytes()) {
            (Some(Item::Character(_)), ..) | (_, Dialect::Js | Dialect::Python, _) => {
                Ok(ClassPlace::AfterMember)
            }
            // PCRE2 looks only at the very next character for a misplaced hyphen.
            (_, Dialect::Pcre, [b'-', next, ..]) if *next != b']' => {
                Err(ErrorKind::RangeOfClass.at(self.start, self.position + 2))
            }
            _ => Ok(ClassPlace::AfterRange),
        }
    }

    #[inline]
    fn class_step(&mut self, first: char) -> Result<Step, Fault> {
        let lexeme = if self.quoting { None } else { self.lexeme() };
        match lexeme {
            Some(Lexeme::Close)
                if self.class_place != ClassPlace::Start || self.dialect == Dialect::Js =>
            {
                return Ok(Step::Close);
            }
            Some(Lexeme::Hyphen) if self.class_place == ClassPlace::AfterMember => {
                self.skip_class_trivia();
                if self.quoting || self.peek() != Some(b']') {
                    return Ok(Step::Dash);
                }
            }
            Some(Lexeme::Backslash) => return self.escape().map(|_| Step::Member),
            Some(Lexeme::Open) => {
                if let Some(length) = self.posix_length() {
                    return self.posix(length).map(|_| Step::Member);
                }
            }
            Some(_) => {}
            None => self.position += first.len_utf8(),
        }
        self.character(first.into());
        Ok(Step::Member)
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
        Ok(self.named(name, negated))
    }
}

impl Mode {
    #[inline]
    pub(super) fn range(self, span: Span, first: &Item, last: &Item) -> Result<Item, Fault> {
        match (first, last) {
            (&Item::Character(first), &Item::Character(last)) if first <= last => {
                Ok(Item::Range(first, last))
            }
            (Item::Character(_), Item::Character(_)) => Err(ErrorKind::RangeOrder.over(span)),
            (first, last) if self.is_legacy_js() => Ok(Item::Bracket {
                negated: false,
                items: vec![first.clone(), Item::Character('-'.into()), last.clone()],
            }),
            _ => Err(ErrorKind::RangeOfClass.over(span)),
        }
    }
}

/// PCRE2 10.42 is wrong above U+00FF if `\W` or its like shares a class with a POSIX class or a
/// property. Such a class is left opaque, so that a rewrite is right for every version.
fn pcre_misreads(items: &[Item]) -> bool {
    let (mut count, mut has_complement, mut has_long_name) = (0, false, false);
    for item in items {
        if let Item::Named { name, negated, .. } = item {
            count += 1;
            has_complement |= *negated
                && matches!(name, Named::Digit | Named::Word | Named::Space | Named::Posix(_));
            has_long_name |= matches!(name, Named::Posix(_) | Named::Property(_));
        }
    }
    count > 1 && has_complement && has_long_name
}
