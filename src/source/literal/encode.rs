//! Writing new text into a literal.
//!
//! A character is written bare if the string can hold it, and else as an escape of the string. If
//! the string has no escapes, it becomes one of the regex: in Rust, `"` is written `\"` in `"…"`
//! and `\x22` in `r"…"`. That changes the pattern's text, so the caller is given both.

use std::fmt::Write;

use super::quoting::{Closer, Quoting, UnicodeEscape};
use crate::Dialect;
use crate::syntax::spell_code;

/// How to write into one string of a literal.
pub(crate) struct LiteralWriter<'a> {
    pub(crate) quoting: Quoting,
    pub(crate) dialect: Dialect,
    /// The literal as it stands. Beyond printable ASCII only its own characters are written bare,
    /// so the file's encoding has them all.
    pub(crate) written: &'a str,
}

impl Quoting {
    /// Whether `content` can stand before `after`, which starts with the closing quote. Deleting
    /// text can join what is left into a quote or a hole, or bring a `/` out of its class.
    pub(crate) fn holds(self, content: &str, after: &str) -> bool {
        let closer = match self.closer {
            Closer::EndOfField | Closer::Context => return true,
            Closer::Quote => after.get(..1),
            Closer::ThreeQuotes => after.get(..3),
            Closer::QuoteAndHashes => {
                after.get(..1 + after[1..].bytes().take_while(|&byte| byte == b'#').count())
            }
        };
        let Some(closer) = closer else { return false };
        let has_escapes = !self.is_raw || self.rules.raw_backslash_guards_quote;
        let text = format!("{content}{closer}");
        let (mut characters, mut in_class) = (text.char_indices(), false);
        while let Some((at, character)) = characters.next() {
            match character {
                '\\' if has_escapes => _ = characters.next(),
                '[' | ']' if self.is_regex_literal => in_class = character == '[',
                '$' if self.has_dollar_holes && text[at..].starts_with("${") => break,
                _ if !in_class && text[at..].starts_with(closer) => return at == content.len(),
                _ => {}
            }
        }
        false
    }
}

impl LiteralWriter<'_> {
    /// Appends a character of a regex, or a backslash and a character, to both the `pattern` and
    /// its `source`. What the literal cannot hold becomes a regex escape.
    pub(crate) fn push(&self, token: &[char], pattern: &mut String, source: &mut String) {
        let Some(&last) = token.last() else { return };
        let Quoting { rules, quote, is_raw, doubles_quote, has_dollar_holes, .. } = self.quoting;
        let is_verbatim = is_raw && !doubles_quote;
        let ends_it = last == quote && self.quoting.closer != Closer::QuoteAndHashes;
        // Such a backslash stays in the pattern, and not every regex takes one before a backtick.
        let can_guard = is_raw && rules.raw_backslash_guards_quote && quote != '`';
        let spelled = if ends_it && can_guard {
            format!("\\{last}")
        } else if (ends_it && is_verbatim) || (!self.is_bare(last) && !self.has_escape(last)) {
            self.regex_escape(last)
        } else {
            token.iter().collect()
        };
        // The author would write `\d`, not `\\d`.
        if let ['\\', letter @ ('!'..='~')] = spelled.chars().collect::<Vec<_>>()[..]
            && rules.is_lenient
            && !rules.usual.contains(letter)
            && rules.letters.iter().all(|it| it.0 != letter)
        {
            return [pattern, source].into_iter().for_each(|text| text.push_str(&spelled));
        }
        for character in spelled.chars() {
            let opens_hole = (character == '{' && has_dollar_holes && pattern.ends_with('$'))
                || (character == '$' && self.quoting.has_variables);
            match character {
                '{' | '}' if self.quoting.doubles_braces => source.extend([character; 2]),
                '\n' if self.is_bare('\n') && self.written.contains("\r\n") => {
                    source.push_str("\r\n")
                }
                _ if doubles_quote && character == quote => source.extend([quote; 2]),
                _ if is_raw => source.push(character),
                _ if character == '\\' || character == quote || opens_hole => {
                    source.extend(['\\', character]);
                }
                _ if self.is_bare(character) => source.push(character),
                _ => self.push_string_escape(character, source),
            }
            pattern.push(character);
        }
    }

    fn is_bare(&self, character: char) -> bool {
        match character {
            ' '..='~' => true,
            '\r' => false,
            '\n' => self.quoting.spans_lines && self.written.contains('\n'),
            _ => self.written.contains(character),
        }
    }

    fn has_escape(&self, character: char) -> bool {
        let Quoting { is_raw, is_bytes, .. } = self.quoting;
        !is_raw && self.quoting.rules.usual.contains('u') && (!is_bytes || character <= '\u{FF}')
    }

    fn push_string_escape(&self, character: char, source: &mut String) {
        let code = u32::from(character);
        // Writing to a string cannot fail.
        _ = match self.quoting.rules.writes {
            _ if matches!(character, '\t' | '\n' | '\r') => {
                write!(source, "{}", character.escape_default())
            }
            _ if self.quoting.is_bytes => write!(source, "\\x{code:02X}"),
            UnicodeEscape::Braced => write!(source, "\\u{{{code:X}}}"),
            UnicodeEscape::Long if code > 0xFFFF => write!(source, "\\U{code:08X}"),
            _ => source.write_str(&utf16_escapes(character)),
        };
    }

    fn regex_escape(&self, character: char) -> String {
        match character {
            '\t' | '\n' | '\r' => character.escape_default().to_string(),
            _ => spell_code(character, self.dialect),
        }
    }
}

fn utf16_escapes(character: char) -> String {
    character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04X}")).collect()
}
