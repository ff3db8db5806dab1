//! Showing a user's text to a reader, so that it stays text.

use std::borrow::Cow;

/// Whether `character` could move a cursor, recolour a terminal or reorder a line.
fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{061C}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

/// `text` on one line, with control characters written as escapes.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return text.into();
    }
    let show = |character: char| match character {
        _ if !is_hidden(character) => character.to_string(),
        '\t' | '\n' | '\r' => character.escape_default().to_string(),
        ..'\u{100}' => format!("\\x{:02X}", u32::from(character)),
        _ => format!("\\u{{{:X}}}", u32::from(character)),
    };
    text.chars().map(show).collect::<String>().into()
}

/// `text` as a string in double quotes.
pub(crate) fn quoted(text: &str) -> String {
    let mut is_opaque = false;
    let mut escaped = String::new();
    for character in text.chars() {
        // An opaque part stands in a sample as its own text, between angle brackets.
        is_opaque = character == '⟨' || (is_opaque && character != '⟩');
        if matches!(character, '"' | '\\') && !is_opaque {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    format!("\"{}\"", visible(&escaped))
}

/// `text` with its middle left out if it has more than `limit` characters.
pub(crate) fn shortened(text: &str, limit: usize) -> Cow<'_, str> {
    let count = text.chars().count();
    if count <= limit {
        return text.into();
    }
    let (head, tail) = (limit - limit / 3, limit / 3);
    let middle = text.chars().take(head.saturating_sub(1)).chain(['…']);
    middle.chain(text.chars().skip(count - tail)).collect::<String>().into()
}

/// A count with its noun: "1 state", "2 states".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_reaches_the_terminal_as_a_command() {
        assert_eq!(visible("a\x1B[2J\n\u{9B}\u{202E}é\\w"), r"a\x1B[2J\n\x9B\u{202E}é\w");
        assert_eq!(quoted("\"\\⟨\\b⟩\t"), r#""\"\\⟨\b⟩\t""#);
    }

    #[test]
    fn shortening_keeps_both_ends() {
        assert_eq!(shortened("αβγδεζηθικ", 6), "αβγ…ικ");
        assert_eq!(shortened("αβγ", 6), "αβγ");
    }
}
