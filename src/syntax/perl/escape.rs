//! What follows a backslash, inside and outside classes.

use super::build::Token;
use super::lexer::Lexer;
use crate::dialect::{Construct, DigitEscape, Digits, Escape, Features, Named, Property, Unit};
use crate::syntax::class::Item;
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Assertion, Kind, Special};
use crate::unicode::named_character;

impl Lexer<'_> {
    pub(super) fn invalid_escape(&self) -> Fault {
        self.fault(ErrorKind::InvalidEscape(self.dialect))
    }

    pub(super) fn escape(&mut self) -> Result<Token, Fault> {
        let letter = self.bump().ok_or_else(|| self.fault(ErrorKind::TrailingBackslash))?;
        let code = match (self.grammar.escape)(letter, self.in_class) {
            Escape::Invalid => return Err(self.invalid_escape()),
            Escape::NamedReferenceOrItself if !self.census().1 => letter.into(),
            Escape::Itself => {
                if letter.is_ascii_alphabetic() {
                    self.note(Construct::Escape(letter));
                }
                return self.typed(letter);
            }
            Escape::Character(character) => character.into(),
            Escape::Class(name, negated) => return Ok(self.named(name, negated)),
            Escape::Property(negated) => return self.property(negated),
            Escape::Assertion(assertion) => {
                self.note(Construct::Escape(letter));
                return Ok(self.assertion(assertion));
            }
            Escape::WordOrGraphemeBoundary => return Ok(self.word_or_grapheme_boundary()),
            Escape::Special(Special::ResetStart) => return self.reset_start(),
            Escape::Special(special) => return Ok(self.leaf(Kind::Special(special))),
            Escape::AnyUnit if self.unit == Unit::Byte => {
                return Ok(self.class(Item::Range(0, 0xFF)));
            }
            Escape::AnyUnit => return Ok(self.leaf(Kind::Special(Special::Sequence))),
            Escape::Hex { braces: true, .. } if self.eat_in_token("{") => self.braced(16)?,
            Escape::Hex { fewest, most, .. } => {
                self.hex(fewest, most).ok_or_else(|| self.invalid_escape())?
            }
            Escape::HexOrItself(length) => self.hex(length, length).unwrap_or(letter.into()),
            Escape::Utf16 { braces } => self.utf16(braces)?,
            Escape::BracedOctal if self.eat("{") => self.braced(8)?,
            Escape::BracedOctal => return Err(self.invalid_escape()),
            Escape::Control { code, or_backslash } => self.control(code, or_backslash)?,
            Escape::CharacterName => self.character_name()?,
            Escape::NotNewline => return self.not_newline(),
            Escape::Digits => return self.digit_escape(),
            Escape::NamedReference | Escape::NamedReferenceOrItself => return self.k_reference(),
            Escape::GroupReference => return self.g_reference(),
        };
        self.numbered_character(code)
    }

    fn numbered_character(&mut self, code: u32) -> Result<Token, Fault> {
        let is_allowed = self.has(Features::SURROGATE_ESCAPES) && Unit::CodePoint.has(code);
        if !self.unit.has(code) && !is_allowed {
            return Err(self.fault(ErrorKind::InvalidCharacter));
        }
        Ok(self.character(code))
    }

    /// Reads `text` if it is next, after any layout.
    pub(super) fn eat_in_token(&mut self, text: &str) -> bool {
        let start = self.position;
        self.skip_layout_in_token();
        let is_next = self.eat(text);
        self.position = if is_next { self.position } else { start };
        is_next
    }

    fn item(&mut self, item: Item) -> Token {
        if !self.in_class {
            return self.class(item);
        }
        self.members.push(item);
        Token::Member
    }

    pub(super) fn named(&mut self, name: Named, negated: bool) -> Token {
        self.note(Construct::Class(name));
        self.item(Item::Named { name, negated, written: self.span() })
    }

    fn word_or_grapheme_boundary(&mut self) -> Token {
        match self.eat_in_token("{g}") {
            true => self.leaf(Kind::Special(Special::Sequence)),
            false => self.assertion(Assertion::WordBoundary),
        }
    }

    fn reset_start(&mut self) -> Result<Token, Fault> {
        if self.frames.iter().any(|frame| frame.look.is_some()) {
            return Err(self.fault(ErrorKind::ResetInLookaround));
        }
        Ok(self.unrepeatable(Kind::Special(Special::ResetStart)))
    }

    fn property(&mut self, mut negated: bool) -> Result<Token, Fault> {
        self.skip_layout_in_token();
        let start = self.position;
        let name = if self.eat("{") {
            self.skip_spaces_in_braces();
            negated ^= self.has(Features::CARET_PROPERTIES) && self.eat("^");
            self.until('}')
        } else {
            let letter = self.bump().filter(|_| self.has(Features::ONE_LETTER_PROPERTIES));
            letter.map(|_| &self.text[start..self.position])
        };
        let look_up = self.mode().spec().characters.property;
        match name.and_then(|name| Some((name, look_up(name, self.flags)?))) {
            Some((written, Property::Class(name))) => {
                self.note(Construct::PropertyName(written));
                Ok(self.named(name, negated))
            }
            Some((_, Property::Unmodelled { has_strings })) if !(has_strings && negated) => {
                Ok(self.item(Item::Unmodelled { strings: has_strings }))
            }
            _ => Err(self.fault(ErrorKind::UnknownProperty)),
        }
    }

    /// After `\N`, which needs `{name}`.
    fn character_name(&mut self) -> Result<u32, Fault> {
        let name = if self.eat_in_token("{") { self.until('}') } else { None };
        let character = named_character(name.ok_or_else(|| self.invalid_escape())?);
        character.map(u32::from).ok_or_else(|| self.fault(ErrorKind::UnknownCharacterName))
    }

    /// After `\N`, which may have a count or `{U+41}`.
    fn not_newline(&mut self) -> Result<Token, Fault> {
        let end = self.position;
        if self.eat("{") {
            self.skip_spaces_in_escape();
            if self.unit != Unit::Byte && self.eat("U+") {
                let code = self.braced(16)?;
                return self.numbered_character(code);
            }
            self.written_count().ok_or_else(|| self.invalid_escape())?;
            self.position = end;
        }
        if self.in_class { Err(self.invalid_escape()) } else { Ok(self.class(Item::NotNewline)) }
    }

    pub(super) fn skip_spaces_in_escape(&mut self) {
        if self.skip_spaces_in_braces() {
            self.note(Construct::SpacedEscape);
        }
    }

    /// Between `fewest` and `most` hexadecimal digits, or nothing is read.
    fn hex(&mut self, fewest: usize, most: usize) -> Option<u32> {
        let start = self.position;
        let digits = self.digits(16, most);
        if digits.len() < fewest {
            self.position = start;
            return None;
        }
        u32::from_str_radix(&digits, 16).ok()
    }

    /// Digits and a closing brace.
    fn braced(&mut self, radix: u32) -> Result<u32, Fault> {
        self.skip_spaces_in_escape();
        let digits = self.digits(radix, usize::MAX);
        self.skip_spaces_in_escape();
        if digits.is_empty() || !self.eat("}") {
            return Err(self.invalid_escape());
        }
        u32::from_str_radix(&digits, radix).map_err(|_| self.fault(ErrorKind::InvalidCharacter))
    }

    /// What follows `\u` where two escapes may make one character.
    pub(super) fn utf16(&mut self, braces: bool) -> Result<u32, Fault> {
        if braces && self.eat("{") {
            return self.braced(16);
        }
        let unit = self.hex(4, 4).ok_or_else(|| self.invalid_escape())?;
        let end = self.position;
        if (0xD800..0xDC00).contains(&unit)
            && self.eat_in_token("\\u")
            && let Some(low @ 0xDC00..=0xDFFF) = self.hex(4, 4)
        {
            return Ok(0x10000 + ((unit - 0xD800) << 10) + (low - 0xDC00));
        }
        self.position = end;
        Ok(unit)
    }

    fn control(&mut self, code: fn(char) -> Option<u32>, or_backslash: bool) -> Result<u32, Fault> {
        let after_letter = self.position;
        self.skip_layout_in_token();
        // Such an engine undoes quoting first, and would take what that leaves.
        let is_quote = self.has(Features::LAYOUT_IN_TOKENS) && self.rest().starts_with(r"\Q");
        match self.bump().filter(|_| !is_quote).and_then(code) {
            Some(code) => Ok(code),
            None if or_backslash => {
                // The backslash stands for itself, and the `c` is read again.
                self.position = after_letter - 1;
                Ok('\\'.into())
            }
            None => {
                self.position = after_letter;
                Err(self.invalid_escape())
            }
        }
    }

    /// A backreference or an octal escape, whose first digit has been read.
    fn digit_escape(&mut self) -> Result<Token, Fault> {
        let after_backslash = self.position - 1;
        self.position = after_backslash;
        let text = self.digits(10, usize::MAX);
        let meaning = (self.grammar.digit_escape)(&Digits {
            text: &text,
            in_class: self.in_class,
            groups_before: self.last_group,
            all_groups: &|| self.census().0,
        });
        let meaning = meaning.ok_or_else(|| self.invalid_escape())?;
        let (DigitEscape::Backreference { length, .. } | DigitEscape::Character { length, .. }) =
            meaning;
        self.position = after_backslash;
        self.digits(10, length);
        match meaning {
            DigitEscape::Backreference { group, .. } => self.backreference_to(group),
            DigitEscape::Character { code, .. } => self.numbered_character(code),
        }
    }
}
