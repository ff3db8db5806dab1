//! What follows a backslash, inside and outside classes.

use super::build::Token;
use super::lexer::Lexer;
use crate::syntax::class::{Item, Named};
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::property::{self, Lookup};
use crate::syntax::{Assertion, Dialect, Flags, Kind, Special};

impl Lexer<'_> {
    pub(super) fn invalid_escape(&self) -> Fault {
        self.fault(ErrorKind::InvalidEscape(self.dialect))
    }

    pub(super) fn escape(&mut self) -> Result<Token, Fault> {
        use Dialect::{Go, Js, Pcre, Python};
        let letter = self.bump().ok_or_else(|| self.fault(ErrorKind::TrailingBackslash))?;
        let outside = !self.in_class;
        let character = match (letter, self.dialect) {
            ('d' | 'D', _) => return Ok(self.named(Named::Digit, letter == 'D')),
            ('w' | 'W', _) => return Ok(self.named(Named::Word, letter == 'W')),
            ('s' | 'S', _) => return Ok(self.named(Named::Space, letter == 'S')),
            ('h' | 'H', Pcre) => return Ok(self.named(Named::HorizontalSpace, letter == 'H')),
            ('v' | 'V', Pcre) => return Ok(self.named(Named::VerticalSpace, letter == 'V')),
            ('p' | 'P', Js | Pcre | Go) if !self.mode().is_legacy_js() => {
                return self.property(letter == 'P');
            }
            ('b', _) if outside => return Ok(self.assertion(Assertion::WordBoundary)),
            ('B', _) if outside => return Ok(self.assertion(Assertion::NotWordBoundary)),
            ('A', Python | Pcre | Go) if outside => return Ok(self.assertion(Assertion::TextStart)),
            ('Z', Python) | ('z', Pcre | Go) if outside => {
                return Ok(self.assertion(Assertion::TextEnd));
            }
            ('Z', Pcre) if outside => return Ok(self.assertion(Assertion::TextEndOrFinalNewline)),
            ('G', Pcre) if outside => return Ok(self.assertion(Assertion::SearchStart)),
            ('K', Pcre) if outside => {
                if self.frames.iter().any(|frame| frame.look.is_some()) {
                    return Err(self.fault(ErrorKind::ResetInLookaround));
                }
                return Ok(self.unrepeatable(Kind::Special(Special::ResetStart)));
            }
            ('R', Pcre) if outside => return Ok(self.leaf(Kind::Special(Special::LineBreak))),
            ('X' | 'C', Pcre) if outside => return Ok(self.leaf(Kind::Special(Special::Sequence))),
            ('N', Pcre) if self.eat("{U+") => self.braced(16)?,
            ('N', Pcre) if outside && (self.peek() != Some(b'{') || self.count_follows()) => {
                return Ok(self.class(Item::NotNewline));
            }
            ('N', Python) => return self.character_name(),
            ('g', Pcre) if outside => return self.g_reference(),
            ('g', Pcre) => letter.into(),
            ('k', Pcre) if outside => return self.k_reference(),
            ('k', Js) if self.is_strict_js() || self.census().1 => {
                return if outside { self.k_reference() } else { Err(self.invalid_escape()) };
            }
            ('0'..='9', _) => return self.numbered(letter),
            ('b', Js | Python | Pcre) => 8,
            ('t', _) => 9,
            ('n', _) => 0xA,
            ('v', _) => 0xB,
            ('f', _) => 0xC,
            ('r', _) => 0xD,
            ('a', Python | Pcre | Go) => 7,
            ('e', Pcre) => 0x1B,
            ('c', Js | Pcre) => self.control()?,
            ('o', Pcre) if self.eat("{") => self.braced(8)?,
            ('x', Pcre | Go) if self.eat("{") => self.braced(16)?,
            ('x', Pcre) => u32::from_str_radix(self.digits(16, 2), 16).unwrap_or(0),
            ('x', _) => self.hex(2).map_or_else(|| self.identity(letter), Ok)?,
            ('u', Js) if self.is_strict_js() => self.js_code_point()?,
            ('u', Js | Python) => self.hex(4).map_or_else(|| self.identity(letter), Ok)?,
            ('U', Python) => match self.hex(8) {
                Some(0x110000..) => return Err(self.fault(ErrorKind::InvalidCharacter)),
                code => code.ok_or_else(|| self.invalid_escape())?,
            },
            _ => self.identity(letter)?,
        };
        Ok(self.character(character))
    }

    /// An escape that stands for the character itself.
    fn identity(&self, character: char) -> Result<u32, Fault> {
        let allowed = match self.dialect {
            Dialect::Js if self.is_strict_js() => {
                let in_class =
                    if self.flags.has(Flags::UNICODE_SETS) { "&-!#%,:;<=>@`~" } else { "-" };
                r"^$\.*+?()[]{}|/".contains(character)
                    || (self.in_class && in_class.contains(character))
            }
            Dialect::Js => true,
            Dialect::Go => character.is_ascii() && !character.is_ascii_alphanumeric(),
            _ => !character.is_ascii_alphanumeric(),
        };
        if allowed { Ok(character.into()) } else { Err(self.invalid_escape()) }
    }

    fn item(&mut self, item: Item) -> Token {
        if !self.in_class {
            return self.class(item);
        }
        self.members.push(item);
        Token::Member
    }

    pub(super) fn named(&mut self, name: Named, negated: bool) -> Token {
        self.item(Item::Named { name, negated, written: self.span() })
    }

    fn property(&mut self, mut negated: bool) -> Result<Token, Fault> {
        let start = self.position;
        let name = if self.eat("{") {
            negated ^= self.dialect != Dialect::Js && self.eat("^");
            self.until('}')
        } else {
            self.bump()
                .filter(|_| self.dialect != Dialect::Js)
                .map(|_| &self.text[start..self.position])
        };
        let lookup = name.and_then(|name| match self.dialect {
            Dialect::Js => property::js(name, self.flags.has(Flags::UNICODE_SETS) && !negated),
            Dialect::Go => property::go(name),
            _ => property::pcre(name),
        });
        Ok(match lookup.ok_or_else(|| self.fault(ErrorKind::UnknownProperty))? {
            Lookup::Table(table) => self.named(Named::Property(table), negated),
            Lookup::Unmodelled { strings } => self.item(Item::Unmodelled { strings }),
        })
    }

    /// Python's `\N{name}`.
    fn character_name(&mut self) -> Result<Token, Fault> {
        let name = if self.eat("{") { self.until('}') } else { None };
        let name = name.ok_or_else(|| self.invalid_escape())?;
        let character = crate::syntax::named_character(name)
            .ok_or_else(|| self.fault(ErrorKind::UnknownCharacterName))?;
        Ok(self.character(character.into()))
    }

    fn count_follows(&self) -> bool {
        let after_min = self.rest()[1..].trim_start_matches(|next: char| next.is_ascii_digit());
        let end = after_min.strip_prefix(',').unwrap_or(after_min);
        after_min.len() + 1 < self.rest().len()
            && end.trim_start_matches(|next: char| next.is_ascii_digit()).starts_with('}')
    }

    /// Exactly `length` hexadecimal digits, or nothing is read.
    fn hex(&mut self, length: usize) -> Option<u32> {
        let digits = self.digits(16, length);
        if digits.len() < length {
            self.position -= digits.len();
            return None;
        }
        u32::from_str_radix(digits, 16).ok()
    }

    /// Digits and a closing brace.
    fn braced(&mut self, radix: u32) -> Result<u32, Fault> {
        let digits = self.digits(radix, usize::MAX);
        if digits.is_empty() || !self.eat("}") {
            return Err(self.invalid_escape());
        }
        let is_valid = |&code: &u32| {
            code <= 0x10FFFF && (self.dialect != Dialect::Pcre || char::from_u32(code).is_some())
        };
        u32::from_str_radix(digits, radix)
            .ok()
            .filter(is_valid)
            .ok_or_else(|| self.fault(ErrorKind::InvalidCharacter))
    }

    /// What follows `\u` with the `u` flag, or in a group name: two escapes may make one character.
    pub(super) fn js_code_point(&mut self) -> Result<u32, Fault> {
        if self.eat("{") {
            return self.braced(16);
        }
        let unit = self.hex(4).ok_or_else(|| self.invalid_escape())?;
        let end = self.position;
        if (0xD800..0xDC00).contains(&unit)
            && self.eat("\\u")
            && let Some(low @ 0xDC00..=0xDFFF) = self.hex(4)
        {
            return Ok(0x10000 + ((unit - 0xD800) << 10) + (low - 0xDC00));
        }
        self.position = end;
        Ok(unit)
    }

    fn control(&mut self) -> Result<u32, Fault> {
        let legacy = self.mode().is_legacy_js();
        let code = match self.peek() {
            Some(byte @ b' '..=b'~') if self.dialect == Dialect::Pcre => {
                byte.to_ascii_uppercase() ^ 0x40
            }
            Some(byte) if byte.is_ascii_alphabetic() => byte % 32,
            Some(byte @ (b'0'..=b'9' | b'_')) if legacy && self.in_class => byte % 32,
            _ if legacy => {
                // The backslash stands for itself, and the `c` is read again.
                self.position -= 1;
                return Ok('\\'.into());
            }
            _ => return Err(self.invalid_escape()),
        };
        self.position += 1;
        Ok(code.into())
    }

    /// A backreference or an octal escape.
    fn numbered(&mut self, first: char) -> Result<Token, Fault> {
        let after_backslash = self.position - 1;
        self.position = after_backslash;
        let octal = self.digits(8, 3);
        self.position = after_backslash;
        let decimal = self.digits(10, if self.dialect == Dialect::Python { 2 } else { usize::MAX });
        let number = decimal.parse().unwrap_or(u32::MAX);
        let is_reference = first != '0'
            && !self.in_class
            && match self.dialect {
                Dialect::Js => self.is_strict_js() || number <= self.census().0,
                Dialect::Python => octal.len() < 3,
                Dialect::Pcre => {
                    number < 10
                        || (first >= '8' && number < 214_748_364)
                        || number <= self.last_group
                }
                _ => false,
            };
        if is_reference {
            return self.backreference_to(number);
        }
        let is_valid = match self.dialect {
            Dialect::Js => !self.is_strict_js() || decimal == "0",
            Dialect::Python => !octal.is_empty() && (octal.len() < 3 || first <= '3'),
            Dialect::Go => first == '0' || octal.len() > 1,
            _ => true,
        };
        if !is_valid {
            return Err(self.invalid_escape());
        }
        let octal = if self.dialect == Dialect::Js && first > '3' {
            &octal[..octal.len().min(2)]
        } else {
            octal
        };
        self.position = after_backslash + octal.len().max(1);
        Ok(self.character(u32::from_str_radix(octal, 8).unwrap_or(first.into())))
    }
}
