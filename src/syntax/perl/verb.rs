//! PCRE2's `(*…)` items and callouts.

use super::build::Token;
use super::group::OpeningKind;
use super::lexer::Lexer;
use crate::dialect::Construct;
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Flags, GroupKind, Kind, Special};

/// Settings at the start of a pattern: each one's name, the flags it clears and the flag it sets.
pub(in crate::syntax) const SETTINGS: [(&str, Flags, Flags); 11] = [
    ("UTF", Flags::BYTES, Flags::NONE),
    ("TURKISH_CASING", Flags::TURKISH_CASE, Flags::TURKISH_CASE),
    ("UCP", Flags::UNICODE, Flags::UNICODE),
    ("LF", Flags::NEWLINES, Flags::NONE),
    ("CR", Flags::NEWLINES, Flags::NEWLINE_CR),
    ("CRLF", Flags::NEWLINES, Flags::NEWLINE_CRLF),
    ("ANYCRLF", Flags::NEWLINES, Flags::ANY_CRLF),
    ("ANY", Flags::NEWLINES, Flags::NEWLINE_ANY),
    ("NUL", Flags::NEWLINES, Flags::NEWLINE_NUL),
    ("BSR_ANYCRLF", Flags::NARROW_LINE_BREAK, Flags::NARROW_LINE_BREAK),
    ("BSR_UNICODE", Flags::NARROW_LINE_BREAK, Flags::NONE),
];

impl Lexer<'_> {
    /// After `(`, with `*` next.
    pub(super) fn verb(&mut self) -> Result<Token, Fault> {
        let rest = &self.rest()[1..];
        let name = &rest[..rest
            .bytes()
            .take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
            .count()];
        self.position += 1 + name.len();
        self.note(Construct::Setting(name));
        if self.start == self.preamble_end
            && let Some(kind) = self.setting(name)
        {
            let flags = if let Kind::SetFlags(flags) = kind { flags } else { self.flags };
            let token = self.unrepeatable(kind);
            (self.flags, self.preamble_end) = (flags, self.position);
            self.unit = self.mode().unit();
            let has_more =
                self.rest().starts_with("(*") && self.rest()[2..].starts_with(char::is_uppercase);
            let lacks_utf = flags.has(Flags::BYTES) && !has_more;
            if flags.has(Flags::TURKISH_CASE) && (lacks_utf || flags.has(Flags::RESTRICTED_CASE)) {
                return Err(self.fault(ErrorKind::InvalidFlags));
            }
            return Ok(token);
        }
        let has_argument = self.eat(":");
        let look = |behind, negated| OpeningKind::Group(GroupKind::Look { behind, negated });
        let opening = match name {
            "pla" | "positive_lookahead" => look(false, false),
            "nla" | "negative_lookahead" => look(false, true),
            "plb" | "positive_lookbehind" => look(true, false),
            "nlb" | "negative_lookbehind" => look(true, true),
            "atomic" => OpeningKind::Group(GroupKind::Atomic),
            "napla" | "non_atomic_positive_lookahead" => OpeningKind::Other("*napla"),
            "naplb" | "non_atomic_positive_lookbehind" => OpeningKind::Other("*naplb"),
            "sr" | "script_run" => OpeningKind::Other("*sr"),
            "asr" | "atomic_script_run" => OpeningKind::Other("*asr"),
            "scs" | "scan_substring" if has_argument && self.eat("(") => {
                self.group_list()?;
                OpeningKind::Other("*scs")
            }
            "" | "MARK" | "ACCEPT" | "F" | "FAIL" | "COMMIT" | "PRUNE" | "SKIP" | "THEN" => {
                let argument = self.until(')').filter(|argument| match name {
                    "" | "MARK" => has_argument && matches!(argument.len(), 1..=255),
                    _ => argument.len() <= if has_argument { 255 } else { 0 },
                });
                argument.ok_or_else(|| self.fault(ErrorKind::UnknownVerb))?;
                let kind = Kind::Special(Special::Control);
                return Ok(if name == "ACCEPT" {
                    self.leaf(kind)
                } else {
                    self.unrepeatable(kind)
                });
            }
            _ => return Err(self.fault(ErrorKind::UnknownVerb)),
        };
        if has_argument { self.enter(opening) } else { Err(self.fault(ErrorKind::UnknownVerb)) }
    }

    fn setting(&mut self, name: &str) -> Option<Kind> {
        let kind = match name {
            "UTF8" => Kind::SetFlags(self.flags - Flags::BYTES),
            "CASELESS_RESTRICT" => Kind::SetFlags(self.flags | Flags::RESTRICTED_CASE),
            "NO_AUTO_POSSESS" | "NO_DOTSTAR_ANCHOR" | "NO_JIT" | "NO_START_OPT" => {
                Kind::SetFlags(self.flags)
            }
            "LIMIT_DEPTH" | "LIMIT_HEAP" | "LIMIT_MATCH" | "LIMIT_RECURSION" => (self.eat("=")
                && !self.digits(10, 10).is_empty())
            .then_some(Kind::SetFlags(self.flags))?,
            "NOTEMPTY" | "NOTEMPTY_ATSTART" => Kind::Special(Special::Control),
            _ => {
                let (_, cleared, set) = SETTINGS.into_iter().find(|setting| setting.0 == name)?;
                Kind::SetFlags(self.flags.with(cleared, false) | set)
            }
        };
        self.eat(")").then_some(kind)
    }

    /// After `(?C`.
    pub(super) fn callout(&mut self) -> Result<Token, Fault> {
        let is_valid = match self.peek() {
            Some(open) if b"`'\"^%#${".contains(&open) => {
                let end = if open == b'{' { '}' } else { char::from(open) };
                self.position += 1;
                // A doubled delimiter stands for itself.
                while self.until(end).is_some() && self.rest().starts_with(end) {
                    self.position += 1;
                }
                self.position > self.start + 4 && self.text[..self.position].ends_with(end)
            }
            _ => {
                let digits = self.digits(10, usize::MAX);
                digits.is_empty() || digits.parse::<u8>().is_ok()
            }
        };
        if !is_valid || !self.eat(")") {
            return Err(self.fault(ErrorKind::UnknownVerb));
        }
        Ok(self.unrepeatable(Kind::Special(Special::Control)))
    }
}
