//! Group names and numbers, wherever they are written.

use super::build::Token;
use super::lexer::Lexer;
use crate::dialect::{Construct, Features, Unit};
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Condition, Kind, Reference};

impl Lexer<'_> {
    /// How many groups the pattern has in all, and whether any has a name.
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
        let (mut name, limit) = (String::new(), self.mode().spec().limits.name_length);
        self.skip_before(end);
        loop {
            self.skip_layout_in_token();
            if !name.is_empty() && self.eat_end(end) {
                self.note(Construct::NameLength(name.len()));
                return Ok(name.into());
            }
            let character = match self.bump() {
                Some('\\') if self.has(Features::ESCAPES_IN_NAMES) && self.eat("u") => {
                    char::from_u32(self.utf16(true)?)
                }
                character => character,
            };
            let fits = |&character: &char| {
                (character.is_ascii() || self.unit != Unit::Byte)
                    && (self.grammar.fits_name)(character, name.is_empty())
                    && name.len() + character.len_utf8() <= limit
            };
            name.push(character.filter(fits).ok_or_else(|| self.fault(ErrorKind::InvalidName))?);
        }
    }

    /// Skips the spaces that may stand inside braces, if `end` closes them.
    fn skip_before(&mut self, end: char) {
        if end == '}' {
            self.skip_spaces_in_escape();
        }
    }

    fn eat_end(&mut self, end: char) -> bool {
        let start = self.position;
        self.skip_before(end);
        let is_next = self.eat(end.encode_utf8(&mut [0; 4]));
        self.position = if is_next { self.position } else { start };
        is_next
    }

    /// Reads a group number and any `end`, if a number is next. It may be relative.
    fn number(&mut self, end: Option<char>) -> Result<Option<u32>, Fault> {
        let start = self.position;
        let may_be_relative = self.has(Features::PERL_EXTENSIONS);
        let sign = ["+", "-"].into_iter().find(|sign| may_be_relative && self.eat(sign));
        let digits = self.digits(10, usize::MAX);
        if digits.is_empty() {
            self.position = start;
            return Ok(None);
        }
        if end.is_some_and(|end| !self.eat_end(end)) {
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
        let group = self.names.get(&name).map(|named| named.first);
        if self.has(Features::NAMES_BEFORE_USE) && group.is_none() {
            return Err(self.fault(ErrorKind::UnknownGroup));
        }
        Ok(Reference { group: group.unwrap_or(0), name: Some(name) })
    }

    /// A number or a name, then `end`.
    pub(super) fn reference(&mut self, end: char) -> Result<Reference, Fault> {
        self.needs_resolving = true;
        self.skip_before(end);
        match self.number(Some(end))? {
            Some(group) => Ok(Reference { group, name: None }),
            None => self.named_reference(end),
        }
    }

    pub(super) fn backreference_to(&mut self, group: u32) -> Result<Token, Fault> {
        self.backreference(Reference { group, name: None })
    }

    pub(super) fn backreference(&mut self, reference: Reference) -> Result<Token, Fault> {
        self.needs_resolving = true;
        if self.has(Features::GROUPS_CLOSED_BEFORE_USE) {
            self.check_closed(reference.group)?;
        }
        Ok(self.leaf(Kind::Backreference(reference)))
    }

    /// Checks that `group` has ended, and ended before any enclosing lookbehind.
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
        self.skip_layout_in_token();
        let end = match self.bump().filter(|_| !self.in_class) {
            Some('<') => '>',
            Some('\'') if self.has(Features::PERL_EXTENSIONS) => '\'',
            Some('{') if self.has(Features::PERL_EXTENSIONS) => '}',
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
        let group = self.number(None)?.ok_or_else(|| self.invalid_escape())?;
        self.backreference_to(group)
    }

    /// Reads `1,<name>,…)`. What the engine does with the groups of such a list is not modelled.
    pub(super) fn group_list(&mut self) -> Result<(), Fault> {
        (self.has_quirk, self.needs_resolving) = (true, true);
        loop {
            let reference = match self.number(None)? {
                Some(group) => Reference { group, name: None },
                None if self.eat("<") => self.named_reference('>')?,
                None if self.eat("'") => self.named_reference('\'')?,
                None => return Err(self.fault(ErrorKind::InvalidName)),
            };
            self.listed_groups.push((self.span(), reference));
            match self.bump() {
                Some(',') => {}
                Some(')') => return Ok(()),
                _ => return Err(self.fault(ErrorKind::InvalidName)),
            }
        }
    }

    /// The test of a conditional, after `(?(`, unless it is a lookaround.
    pub(super) fn test(&mut self) -> Result<Condition, Fault> {
        if self.has(Features::PERL_EXTENSIONS) {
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
                !major.is_empty() && is_number(major) && !minor.is_empty() && is_number(minor)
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
        if self.has(Features::GROUPS_CLOSED_BEFORE_USE) && self.groups_before_lookbehind().is_some()
        {
            self.check_closed(reference.group)?;
        }
        Ok(Condition::GroupSet(reference))
    }
}
