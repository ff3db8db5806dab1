//! Patterns as they stand in code, between delimiters and before their flags: `/body/flags`.

use crate::dialect::{Delimiters, Dialect};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Delimited<'a> {
    pub(crate) body: &'a str,
    pub(crate) flags: &'a str,
    open: char,
    close: char,
}

impl<'a> Delimited<'a> {
    /// Takes `text` apart, if it has that form. Some dialects allow other delimiters than slashes.
    pub(crate) fn read(text: &'a str, dialect: Option<Dialect>) -> Option<Self> {
        let allows_any = dialect.is_some_and(|it| it.spec().spelling.delimiters == Delimiters::Any);
        let text = text.trim();
        let open = text.chars().next()?;
        let close = match open {
            '/' => '/',
            _ if !allows_any || !open.is_ascii_punctuation() || open == '\\' => return None,
            _ => closer_of(open),
        };
        let (body, flags) = text[1..].rsplit_once(close)?;
        let has_letters_only = flags.bytes().all(|letter| letter.is_ascii_alphabetic());
        has_letters_only.then_some(Self { body, flags, open, close })
    }

    /// The bytes of the body and of the flags, as the engine finds them: the body ends at the first
    /// closing delimiter that has no backslash.
    #[cfg(feature = "lint")]
    pub(crate) fn body_and_flags(
        text: &str,
    ) -> Option<(std::ops::Range<usize>, std::ops::Range<usize>)> {
        let start = text.len() - text.trim_ascii_start().len();
        let open = text[start..]
            .chars()
            .next()
            .filter(|&it| it.is_ascii() && !it.is_alphanumeric() && it != '\\')?;
        let (close, mut depth, mut is_escaped) = (closer_of(open), 0_usize, false);
        for (at, character) in text.char_indices().skip_while(|it| it.0 <= start) {
            match character {
                _ if std::mem::take(&mut is_escaped) => {}
                '\\' => is_escaped = true,
                _ if character == close && depth == 0 => {
                    return Some((start + 1..at, at + 1..text.len()));
                }
                _ if character == close => depth -= 1,
                _ => depth += usize::from(character == open),
            }
        }
        None
    }

    /// Whether `text`, given as a pattern, is more likely a pasted `/body/flags`.
    pub(crate) fn is_likely(text: &str) -> bool {
        let has_flags = |dialect: &Dialect, letters: &str| {
            let spec = dialect.spec();
            spec.spelling.delimiters != Delimiters::None
                && letters.chars().all(|letter| spec.flags.given.iter().any(|it| it.0 == letter))
        };
        Delimited::read(text, None).is_some_and(|Delimited { body, flags, .. }| {
            // A path has slashes inside it, which a literal would have to escape.
            let has_bare_slash = bare_places(body, '/', true).next().is_some();
            let are_flags = Dialect::ALL.iter().any(|dialect| has_flags(dialect, flags));
            !body.is_empty() && !has_bare_slash && are_flags
        })
    }

    /// The same literal around another body.
    pub(crate) fn around(&self, body: &str, dialect: Dialect) -> String {
        let Self { open, close, flags, .. } = *self;
        let mut body = body.to_owned();
        // Brackets that balance need no escape.
        if open == close && body != self.body {
            let skips_classes = dialect.spec().spelling.delimiters == Delimiters::Slashes;
            let places: Vec<_> = bare_places(&body, close, skips_classes).collect();
            places.into_iter().rev().for_each(|place| body.insert(place, '\\'));
        }
        format!("{open}{body}{close}{flags}")
    }
}

fn closer_of(open: char) -> char {
    match open {
        '(' => ')',
        '[' => ']',
        '{' => '}',
        '<' => '>',
        _ => open,
    }
}

/// Where `delimiter` stands in `body` with no backslash, and so would end the literal.
fn bare_places(body: &str, delimiter: char, skips_classes: bool) -> impl Iterator<Item = usize> {
    let (mut is_escaped, mut in_class) = (false, false);
    body.char_indices().filter_map(move |(place, character)| {
        if std::mem::take(&mut is_escaped) {
            return None;
        }
        match character {
            '\\' => is_escaped = true,
            '[' | ']' if skips_classes => in_class = character == '[',
            _ => {}
        }
        (character == delimiter && !in_class).then_some(place)
    })
}
