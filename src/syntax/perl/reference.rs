//! Group names and numbers, wherever they are written.

use super::build::Token;
use super::lexer::Lexer;
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Condition, Dialect, Kind, Reference, property};

const PCRE_NAME_LIMIT: usize = 32;

impl Lexer<'_> {
    /// How many groups a JavaScript pattern has in all, and whether any has a name.
    pub(super) fn census(&self) -> (u32, bool) {
        *self.census.get_or_init(|| {
            let (mut count, mut named, mut in_class) = (0, false, false);
            let mut bytes = self.text.as_bytes().iter();
            while let Some(byte) = bytes.next() {
                match (byte, bytes.as_slice()) {
                    (b'\\', _) => _ = bytes.next(),
                    (b'[' | b']', _) => in_class = *byte == b'[',
                    (b'(', _) if in_class => {}
                    (b'(', [b'?', b'<', next, ..]) if !b"=!".contains(next) => {
                        (count, named) = (count + 1, true)
                    }
                    (b'(', rest) if !rest.starts_with(b"?") => count += 1,
                    _ => {}
                }
            }
            (count, named)
        })
    }

    /// Reads a group name and the character that ends it.
    pub(super) fn name(&mut self, end: char) -> Result<Box<str>, Fault> {
        let mut name = String::new();
        loop {
            let character = match self.bump() {
                Some(character) if character == end && !name.is_empty() => return Ok(name.into()),
                Some('\\') if self.dialect == Dialect::Js && self.eat("u") => {
                    char::from_u32(self.js_code_point()?)
                }
                character => character,
            };
            name.push(
                character
                    .filter(|&character| self.fits_name(character, name.is_empty()))
                    .ok_or_else(|| self.fault(ErrorKind::InvalidName))?,
            );
            if self.dialect == Dialect::Pcre && name.len() > PCRE_NAME_LIMIT {
                return Err(self.fault(ErrorKind::InvalidName));
            }
        }
    }

    fn fits_name(&self, character: char, first: bool) -> bool {
        let is =
            |name| property::rust(name).is_some_and(|table| table.0.contains(character.into()));
        match (character, self.dialect) {
            ('a'..='z' | 'A'..='Z' | '_', _) | ('0'..='9', Dialect::Go) | ('$', Dialect::Js) => {
                true
            }
            ('0'..='9', _) | ('\u{200C}' | '\u{200D}', Dialect::Js) => !first,
            ('\0'..='\x7F', _) => false,
            (_, Dialect::Js) => is(if first { "IDS" } else { "IDC" }),
            (_, Dialect::Python) => is(if first { "XIDS" } else { "XIDC" }),
            (_, Dialect::Pcre) => is("L") || (!first && is("Nd")),
            _ => false,
        }
    }

    /// Reads a group number and `end`, if a number is next. PCRE2's may be relative.
    fn number(&mut self, end: &str) -> Result<Option<u32>, Fault> {
        let start = self.position;
        let sign =
            ["+", "-"].into_iter().find(|sign| self.dialect == Dialect::Pcre && self.eat(sign));
        let digits = self.digits(10, usize::MAX);
        if digits.is_empty() {
            self.position = start;
            return Ok(None);
        }
        if !self.eat(end) {
            return Err(self.fault(ErrorKind::InvalidName));
        }
        let number = digits.parse::<u32>().ok().and_then(|number| match sign {
            None => Some(number),
            _ if number == 0 => None,
            Some("+") => self.last_group.checked_add(number),
            _ => self.last_group.checked_sub(number - 1).filter(|&group| group > 0),
        });
        number.map(Some).ok_or_else(|| self.fault(ErrorKind::UnknownGroup))
    }

    /// A name gets its number in the last pass, as its group may come later.
    pub(super) fn named_reference(&mut self, end: char) -> Result<Reference, Fault> {
        let name = self.name(end)?;
        self.needs_resolving = true;
        let group = self.names.get(&name).copied();
        if self.dialect == Dialect::Python && group.is_none() {
            return Err(self.fault(ErrorKind::UnknownGroup));
        }
        Ok(Reference { group: group.unwrap_or(0), name: Some(name) })
    }

    /// A number or a name, then `end`.
    pub(super) fn reference(&mut self, end: char) -> Result<Reference, Fault> {
        self.needs_resolving = true;
        match self.number(end.encode_utf8(&mut [0; 4]))? {
            Some(group) => Ok(Reference { group, name: None }),
            None => self.named_reference(end),
        }
    }

    pub(super) fn backreference_to(&mut self, group: u32) -> Result<Token, Fault> {
        self.backreference(Reference { group, name: None })
    }

    pub(super) fn backreference(&mut self, reference: Reference) -> Result<Token, Fault> {
        self.needs_resolving = true;
        if self.dialect == Dialect::Python {
            self.check_closed(reference.group)?;
        }
        Ok(self.leaf(Kind::Backreference(reference)))
    }

    /// Python refers only to a group that has ended, and ended before any enclosing lookbehind.
    fn check_closed(&self, group: u32) -> Result<(), Fault> {
        if group > self.last_group {
            Err(self.fault(ErrorKind::UnknownGroup))
        } else if self.frames.iter().any(|frame| frame.capture == Some(group))
            || self.groups_before_lookbehind().is_some_and(|before| group > before)
        {
            Err(self.fault(ErrorKind::OpenGroup))
        } else {
            Ok(())
        }
    }

    fn groups_before_lookbehind(&self) -> Option<u32> {
        self.frames.iter().find_map(|frame| frame.look.filter(|look| look.0)).map(|look| look.1)
    }

    pub(super) fn k_reference(&mut self) -> Result<Token, Fault> {
        let end = match (self.bump(), self.dialect) {
            (Some('<'), _) => '>',
            (Some('\''), Dialect::Pcre) => '\'',
            (Some('{'), Dialect::Pcre) => '}',
            _ => return Err(self.invalid_escape()),
        };
        let reference = self.named_reference(end)?;
        self.backreference(reference)
    }

    pub(super) fn g_reference(&mut self) -> Result<Token, Fault> {
        for (open, end) in [("<", '>'), ("'", '\'')] {
            if self.eat(open) {
                let reference = self.reference(end)?;
                return Ok(self.leaf(Kind::Recursion(reference)));
            }
        }
        if self.eat("{") {
            let reference = self.reference('}')?;
            return self.backreference(reference);
        }
        let group = self.number("")?.ok_or_else(|| self.invalid_escape())?;
        self.backreference_to(group)
    }

    /// The test of a conditional, after `(?(`, unless it is a lookaround.
    pub(super) fn test(&mut self) -> Result<Condition, Fault> {
        if self.dialect == Dialect::Pcre {
            for (open, end) in [("<", '>'), ("'", '\'')] {
                if self.eat(open) {
                    let reference = self.named_reference(end)?;
                    let closed = self.eat(")").then_some(Condition::GroupSet(reference));
                    return closed.ok_or_else(|| self.fault(ErrorKind::InvalidCondition));
                }
            }
            let test = self.rest().split_once(')').map_or("", |(test, _)| test);
            let is_number = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
            let is_version = |version: &str| {
                let (major, minor) = version.split_once('.').unwrap_or((version, "0"));
                !major.is_empty()
                    && is_number(major)
                    && matches!(minor.len(), 1 | 2)
                    && is_number(minor)
            };
            let version = test.strip_prefix("VERSION>=").or(test.strip_prefix("VERSION="));
            let is_recursion =
                test.strip_prefix('R').is_some_and(|rest| rest.starts_with('&') || is_number(rest));
            if test == "DEFINE" || is_recursion || version.is_some_and(is_version) {
                self.position += test.len() + 1;
                self.needs_resolving = true;
                return Ok(Condition::Other(test.into()));
            }
        }
        let reference = self.reference(')')?;
        if self.dialect == Dialect::Python && self.groups_before_lookbehind().is_some() {
            self.check_closed(reference.group)?;
        }
        Ok(Condition::GroupSet(reference))
    }
}
