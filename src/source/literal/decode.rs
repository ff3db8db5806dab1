//! The characters that a string literal stands for.
//!
//! One decoder serves every language, by its `StringRules`. The content `\x41\d` is `Ad` in
//! JavaScript and `A\d` in Python, and Rust refuses it. Each character comes with the bytes that
//! spell it, here `0..4` for the `A`, so that a finding or an edit can point at it.

use std::ops::Range;

use super::quoting::{CarriageReturn, Quoting, UnknownEscape};
use crate::unicode::named_character;

/// Added to a byte that is no part of a character, and so can only be given as a regex escape.
const LONE_BYTE: u32 = 0xFFFF_FF00;

/// What a backslash and the text after it stand for.
enum Escape {
    Code(u32),
    /// One byte of the UTF-8.
    Byte(u8),
    /// A line continuation.
    Nothing,
    /// No escape, so the backslash stays.
    Backslash,
}

/// Gives `emit` each character of `content` with the bytes that spell it.
pub(super) fn decode(
    content: &str,
    quoting: Quoting,
    emit: &mut dyn FnMut(char, Range<usize>),
) -> Option<()> {
    let rules = quoting.rules;
    let (mut rest, mut is_after_backslash) = (content, false);
    while let Some(first) = rest.chars().next() {
        let start = content.len() - rest.len();
        rest = &rest[first.len_utf8()..];
        let mut skip = |next: char| rest = rest.strip_prefix(next).unwrap_or(rest);
        let code = match first {
            '\\' if !quoting.is_raw => match escaped_character(&mut rest, quoting)? {
                Some(code) => code,
                None => continue,
            },
            '&' if quoting.has_entities => entity(&mut rest)?,
            '\r' if rules.carriage_return == CarriageReturn::Dropped => continue,
            '\r' if rules.carriage_return == CarriageReturn::BecomesLineFeed => {
                skip('\n');
                '\n'.into()
            }
            _ if (quoting.doubles_braces && matches!(first, '{' | '}'))
                || (quoting.doubles_quote && first == quoting.quote) =>
            {
                skip(first);
                first.into()
            }
            _ => first.into(),
        };
        let range = start..content.len() - rest.len();
        match char::from_u32(code) {
            Some(character) => emit(character, range),
            // A Rust string cannot hold a lone surrogate, but the regex escape for one is as good.
            None if (code < 0x10000 && rules.has_lone_surrogates) || code >= LONE_BYTE => {
                let escape = match code.checked_sub(LONE_BYTE) {
                    Some(byte) => format!("\\x{byte:02X}"),
                    None => format!("\\u{code:04X}"),
                };
                let spelled = escape.chars().skip(usize::from(is_after_backslash));
                spelled.for_each(|character| emit(character, range.clone()));
            }
            None => return None,
        }
        is_after_backslash = code == u32::from('\\') && !is_after_backslash;
    }
    Some(())
}

/// Reads on from a backslash, joining the escapes that only make a character together.
fn escaped_character(rest: &mut &str, quoting: Quoting) -> Option<Option<u32>> {
    Some(Some(match escape(rest, quoting)? {
        Escape::Nothing => return Some(None),
        Escape::Backslash => '\\'.into(),
        Escape::Code(high @ 0xD800..0xDC00) if quoting.rules.joins_surrogates => {
            let mut after = rest.strip_prefix('\\').unwrap_or("");
            let Some(Escape::Code(low @ 0xDC00..0xE000)) = escape(&mut after, quoting) else {
                return Some(Some(high));
            };
            *rest = after;
            0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00)
        }
        Escape::Code(code) => (code < LONE_BYTE).then_some(code)?,
        Escape::Byte(first) => match character_of_bytes(first, rest, quoting) {
            Some((character, after)) => {
                *rest = after;
                character.into()
            }
            None => quoting.rules.is_lenient.then_some(LONE_BYTE + u32::from(first))?,
        },
    }))
}

/// The character whose UTF-8 starts with `first` and goes on in escapes, and the text after those.
fn character_of_bytes(first: u8, mut rest: &str, quoting: Quoting) -> Option<(char, &str)> {
    let mut bytes = vec![first];
    for _ in 1..first.leading_ones() {
        rest = rest.strip_prefix('\\')?;
        let Escape::Byte(next) = escape(&mut rest, quoting)? else { return None };
        bytes.push(next);
    }
    Some((str::from_utf8(&bytes).ok()?.chars().next()?, rest))
}

/// Reads on from an `&`. `None` for a name that is not among the few which a pattern needs.
fn entity(rest: &mut &str) -> Option<u32> {
    let length = rest.bytes().take_while(|it| it.is_ascii_alphanumeric() || *it == b'#').count();
    let (name, Some(after)) = (&rest[..length], rest[length..].strip_prefix(';')) else {
        return Some('&'.into());
    };
    *rest = after;
    let named =
        [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\''), ("nbsp", '\u{A0}')];
    let numbered = || match name.strip_prefix('#')? {
        hex if hex.starts_with(['x', 'X']) => u32::from_str_radix(&hex[1..], 16).ok(),
        decimal => decimal.parse().ok(),
    };
    named
        .iter()
        .find(|it| it.0 == name)
        .map(|it| it.1.into())
        .or_else(|| numbered().filter(|&code| char::from_u32(code).is_some()))
}

fn escape(rest: &mut &str, quoting: Quoting) -> Option<Escape> {
    let (rules, whole) = (quoting.rules, *rest);
    let Some(letter) = rest.chars().next() else {
        return rules.is_lenient.then_some(Escape::Backslash);
    };
    *rest = &rest[letter.len_utf8()..];
    if rules.line_ends.contains(&letter) {
        *rest = whole.strip_prefix("\r\n").unwrap_or(rest);
        if rules.continuation_skips_spaces {
            *rest = rest.trim_start_matches([' ', '\t', '\n', '\r']);
        }
        return Some(Escape::Nothing);
    }
    if let Some(&(_, meaning)) = rules.letters.iter().find(|(other, _)| *other == letter) {
        return Some(Escape::Code(meaning.into()));
    }
    let is_text = !quoting.is_bytes;
    let hex_digits = rest.bytes().take(2).take_while(u8::is_ascii_hexdigit).count();
    let is_cut_short = rules.is_lenient
        && ((letter == 'x' && hex_digits == 0) || (letter == 'u' && !rest.starts_with('{')));
    let code = match if rules.usual.contains(letter) && !is_cut_short { letter } else { ' ' } {
        'n' => 0x0A,
        'r' => 0x0D,
        't' => 0x09,
        'b' => 0x08,
        'f' => 0x0C,
        'v' => 0x0B,
        '\\' | '"' | '\'' => letter.into(),
        '0'..='7' => {
            let most = if rules.octal_fits_a_byte && letter > '3' { 2 } else { 3 };
            let digits = whole.bytes().take(most).take_while(|b| matches!(b, b'0'..=b'7')).count();
            *rest = whole;
            number(rest, digits, 8)?
        }
        'x' => number(rest, if rules.is_lenient { hex_digits } else { 2 }, 16)?,
        'u' if rules.has_braced_escape && rest.starts_with('{') => {
            u32::from_str_radix(&braced(rest)?.replace('_', ""), 16).ok()?
        }
        'u' if is_text => number(rest, 4, 16)?,
        'U' if is_text && rules.has_long_escape => number(rest, 8, 16)?,
        'N' if is_text && rules.has_named_escape => named_character(braced(rest)?)?.into(),
        _ => match rules.unknown_escape {
            UnknownEscape::Refused => return None,
            UnknownEscape::DropsBackslash => letter.into(),
            UnknownEscape::KeepsBackslash => {
                *rest = whole;
                return Some(Escape::Backslash);
            }
        },
    };
    Some(match letter {
        'x' | '0'..='7' if rules.numbers_are_bytes => Escape::Byte(code.try_into().ok()?),
        _ => Escape::Code(code),
    })
}

fn number(rest: &mut &str, digits: usize, radix: u32) -> Option<u32> {
    let (number, after) = rest.split_at_checked(digits)?;
    *rest = after;
    u32::from_str_radix(number, radix).ok()
}

fn braced<'s>(rest: &mut &'s str) -> Option<&'s str> {
    let (inside, after) = rest.strip_prefix('{')?.split_once('}')?;
    *rest = after;
    Some(inside)
}
