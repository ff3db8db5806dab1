//! Spelling one character so that it means itself, whatever stands next to it.

use std::fmt::Write;

use super::members::Mode;
use super::{Dialect, Flags, textbook};

/// Whether a character can be told from others at a glance, and neither combines nor reorders.
fn is_legible(character: char) -> bool {
    match character {
        ' '..='~'
        | '\u{3041}'..='\u{3096}'
        | '\u{30A1}'..='\u{30FA}'
        | '\u{4E00}'..='\u{9FA5}'
        | '\u{AC00}'..='\u{D7A3}' => true,
        '\u{C0}'..='\u{24F}' | '\u{391}'..='\u{481}' => character.is_alphabetic(),
        _ => false,
    }
}

impl Mode {
    pub(super) fn push_character(self, out: &mut String, code: u32, in_class: bool) {
        let character = char::from_u32(code);
        if self.dialect == Dialect::Textbook {
            let letter = character.unwrap_or(char::REPLACEMENT_CHARACTER);
            if letter.is_whitespace() || textbook::RESERVED.contains(letter) {
                out.push('\\');
            }
            return out.push(letter);
        }
        match character {
            Some('\t') => out.push_str(r"\t"),
            Some('\n') => out.push_str(r"\n"),
            Some('\r') => out.push_str(r"\r"),
            Some('\x0C') => out.push_str(r"\f"),
            Some(character) if is_legible(character) => {
                if self.needs_backslash(character, in_class) {
                    out.push('\\');
                }
                out.push(character);
            }
            _ => self.push_code(out, code),
        }
    }

    fn needs_backslash(self, character: char, in_class: bool) -> bool {
        match character {
            '\\' | '[' | ']' => true,
            '/' => self.dialect == Dialect::Js,
            ' ' | '#' if !in_class || self.dialect == Dialect::Rust => {
                self.flags.has(Flags::VERBOSE)
            }
            ' ' => self.flags.has(Flags::VERBOSE_CLASSES),
            '^' => true,
            '-' => in_class,
            '(' | ')' | '{' | '}' | '|' => !in_class || self.flags.has(Flags::UNICODE_SETS),
            '.' | '*' | '+' | '?' | '$' => !in_class,
            _ => false,
        }
    }

    /// A character by its number, in a form that no following text can extend.
    pub(super) fn push_code(self, out: &mut String, code: u32) {
        let is_surrogate = char::from_u32(code).is_none();
        // Writing to a string cannot fail.
        _ = match self.dialect {
            _ if code < 0x80 || (code < 0x100 && !self.is_bytes()) => write!(out, r"\x{code:02X}"),
            Dialect::Js if code > 0xFFFF || (is_surrogate && !self.is_legacy_js()) => {
                write!(out, r"\u{{{code:X}}}")
            }
            Dialect::Python if code > 0xFFFF => write!(out, r"\U{code:08X}"),
            Dialect::Js | Dialect::Python => write!(out, r"\u{code:04X}"),
            _ => write!(out, r"\x{{{code:X}}}"),
        };
    }
}
