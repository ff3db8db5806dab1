//! Classes that cannot nest.

use logos::Logos;

use super::build::Token;
use super::lexer::{ClassState, Lexer};
use crate::dialect::{ClassSyntax, Construct, Features, Mode, Named};
use crate::syntax::class::Item;
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Assertion, Flags, Span};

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

impl Lexer<'_> {
    pub(super) fn open_class(&mut self) -> Result<Token, Fault> {
        if self.has(Features::STRICT_POSIX_CLASSES) {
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
        let item = match self.grammar.classes {
            ClassSyntax::Flat => self.flat_class(self.flags.has(Flags::VERBOSE_CLASSES))?,
            ClassSyntax::Nested => self.nested_class()?,
            ClassSyntax::Sets => return self.set_class(),
        };
        self.in_class = false;
        Ok(self.class(item))
    }

    /// The rest of a class that cannot nest, after its `[`.
    pub(super) fn flat_class(&mut self, skips_spaces: bool) -> Result<Item, Fault> {
        self.class_state = ClassState::Start;
        self.skip_class_trivia(skips_spaces);
        let negated = !self.quoting && self.eat("^");
        let (start, mut member_start) = (self.start, self.start);
        self.members.reserve(4);
        loop {
            self.skip_class_trivia(skips_spaces);
            self.start = self.position;
            let count = self.members.len();
            let first = self
                .rest()
                .chars()
                .next()
                .ok_or_else(|| ErrorKind::UnclosedClass.at(start, start + 1))?;
            match self.class_step(first, skips_spaces)? {
                Step::Close => break,
                Step::Dash => self.class_state = ClassState::AfterDash,
                Step::Member if self.class_state == ClassState::AfterDash => {
                    let span = Span { start: member_start, end: self.position };
                    self.members[count - 1] =
                        self.mode().range(span, &self.members[count - 1], &self.members[count])?;
                    self.members.remove(count);
                    // What is left is the other units of one character, and the last may start a range.
                    let has_more = self.members.len() > count;
                    self.class_state =
                        if has_more { ClassState::AfterMember } else { ClassState::AfterRange };
                }
                Step::Member => {
                    (member_start, self.class_state) = (self.start, self.state_after_member())
                }
            }
        }
        self.start = start;
        let items = std::mem::take(&mut self.members);
        if items.iter().any(|item| matches!(item, Item::Unmodelled { .. })) {
            return Ok(Item::Unmodelled { strings: false });
        }
        if self.has(Features::STRICT_POSIX_CLASSES) {
            self.note_complements(&items);
        }
        Ok(Item::Bracket { negated, items })
    }

    /// Notes each `\W` or its like that shares the class with a POSIX class or a property.
    fn note_complements(&mut self, items: &[Item]) {
        let names = || {
            items.iter().filter_map(|item| match *item {
                Item::Named { name, negated, .. } => Some((name, negated)),
                _ => None,
            })
        };
        let is_long = |(name, _)| matches!(name, Named::Posix(_) | Named::Property(_));
        if names().nth(1).is_some() && names().any(is_long) {
            for (name, _) in names().filter(|name| name.1) {
                if matches!(name, Named::Digit | Named::Word | Named::Space | Named::Posix(_)) {
                    self.note(Construct::ComplementBesideProperty(name));
                }
            }
        }
    }

    #[inline]
    pub(super) fn skip_class_trivia(&mut self, skips_spaces: bool) {
        while self.has(Features::QUOTING_IN_CLASSES) {
            self.skip_quote_marks();
            if self.quoting || !skips_spaces || !(self.eat(" ") || self.eat("\t")) {
                break;
            }
        }
    }

    #[inline]
    fn state_after_member(&self) -> ClassState {
        let is_character = matches!(self.members.last(), Some(Item::Character(_)));
        match is_character || !self.has(Features::HYPHEN_AFTER_CLASS) {
            true => ClassState::AfterMember,
            false => ClassState::AfterRange,
        }
    }

    #[inline]
    fn class_step(&mut self, first: char, skips_spaces: bool) -> Result<Step, Fault> {
        let lexeme = if self.quoting { None } else { self.lexeme() };
        match lexeme {
            Some(Lexeme::Close)
                if self.class_state != ClassState::Start || self.has(Features::EMPTY_CLASS) =>
            {
                return Ok(Step::Close);
            }
            Some(Lexeme::Hyphen) if self.class_state == ClassState::AfterMember => {
                self.skip_class_trivia(skips_spaces);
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
        self.typed(first)?;
        Ok(Step::Member)
    }

    /// If the `[` just read opens `[:name:]`, the length of the rest.
    pub(super) fn posix_length(&self) -> Option<usize> {
        let rest = self.rest().as_bytes();
        match *rest.first()? {
            b':' if self.has(Features::LAX_POSIX_CLASSES)
                && self.class_state != ClassState::AfterDash =>
            {
                // The engine searches to the end of the pattern; a bound keeps this linear.
                rest[1..].windows(2).take(256).position(|pair| pair == b":]").map(|index| index + 3)
            }
            mark @ (b':' | b'.' | b'=') if self.has(Features::STRICT_POSIX_CLASSES) => {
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

    pub(super) fn posix(&mut self, length: usize) -> Result<Token, Fault> {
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
            (first, last) if self.grammar().has(Features::CLASS_IN_RANGE) => Ok(Item::Bracket {
                negated: false,
                items: vec![first.clone(), Item::Character('-'.into()), last.clone()],
            }),
            _ => Err(ErrorKind::RangeOfClass.over(span)),
        }
    }
}
