//! Text to spanned tree and back, for every dialect.
//!
//! Invariant: a pattern is accepted only if its engine accepts it, and nests at most
//! [`NESTING_LIMIT`] deep, so that code which walks the tree may recurse.

mod ast;
mod charset;
mod class;
mod error;
mod fold;
mod literal;
mod members;
mod perl;
mod print;
mod property;
mod rust;
mod spell;
#[cfg(test)]
mod tests;
mod textbook;

pub(crate) use crate::dialect::{Dialect, Flags};
pub(crate) use ast::*;
pub(crate) use charset::CharSet;
pub(crate) use class::Class;
pub use error::ParseError;
use error::{ErrorKind, Fault};
pub(crate) use print::print;
pub(crate) use spell::{describe_set, spell_set};

/// The longest pattern, in bytes.
const LENGTH_LIMIT: usize = 4 << 20;
/// How deep groups, stacked repeats and classes may nest.
const NESTING_LIMIT: usize = 250;
/// The most group names in Rust and PCRE2.
const NAME_LIMIT: usize = 10_000;

/// Parses `text`. With no dialect, takes the first of Rust, PCRE2, JavaScript and Python that
/// accepts both the pattern and the flags.
pub(crate) fn parse(
    text: &str,
    dialect: Option<Dialect>,
    flags: &str,
) -> Result<Pattern, ParseError> {
    if let Some(dialect) = dialect {
        return parse_as(text, dialect, flags);
    }
    let mut best = match parse_as(text, Dialect::Rust, flags) {
        Ok(pattern) => return Ok(pattern),
        Err(error) => error,
    };
    for dialect in [Dialect::Pcre, Dialect::Js, Dialect::Python] {
        match parse_as(text, dialect, flags) {
            Ok(pattern) => return Ok(pattern),
            Err(error) if error.progress() > best.progress() => best = error,
            Err(_) => {}
        }
    }
    Err(best)
}

/// Parses `text` in the dialect of `pattern` and for its flags.
pub(crate) fn reparse(pattern: &Pattern, text: &str) -> Option<Pattern> {
    parse_with(text, pattern.dialect, pattern.flags).ok()
}

fn parse_as(text: &str, dialect: Dialect, letters: &str) -> Result<Pattern, ParseError> {
    let parsed = parse_flags(dialect, letters).and_then(|flags| parse_with(text, dialect, flags));
    parsed.map_err(|fault| ParseError::new(fault, text, dialect))
}

fn parse_with(text: &str, dialect: Dialect, flags: Flags) -> Result<Pattern, Fault> {
    match dialect {
        _ if text.len() > LENGTH_LIMIT => Err(ErrorKind::TooLong.at(0, 0)),
        Dialect::Rust => rust::parse(text, flags),
        Dialect::Textbook => textbook::parse(text),
        _ => perl::parse(text, dialect, flags),
    }
}

fn parse_flags(dialect: Dialect, letters: &str) -> Result<Flags, Fault> {
    let mut flags = Flags::NONE;
    for (index, letter) in letters.char_indices() {
        let earlier = &letters[..index];
        if !dialect.flag_letters().contains(letter) {
            return Err(ErrorKind::UnknownFlag(letter, dialect).at(0, 0));
        }
        let rival = match (dialect, letter) {
            (Dialect::Js, _) if earlier.contains(letter) => {
                return Err(ErrorKind::RepeatedFlag(letter).at(0, 0));
            }
            (Dialect::Js, 'u') => Some('v'),
            (Dialect::Python, 'u') => Some('a'),
            _ => None,
        };
        if let Some(rival) = rival.filter(|&rival| letters.contains(rival)) {
            return Err(ErrorKind::ConflictingFlags(letter, rival).at(0, 0));
        }
        flags = flags
            | match (dialect, letter) {
                (Dialect::Js | Dialect::Pcre, 'u') => Flags::UNICODE,
                (Dialect::Pcre, 'x') if flags.has(Flags::VERBOSE) => Flags::VERBOSE_CLASSES,
                _ => Flags::of_letter(letter),
            };
    }
    Ok(flags)
}

/// Reads one character or class of the Rust dialect, as [`describe_set`] writes it without a
/// pattern. Rust cannot name surrogates, so a label that does is read as JavaScript with `u`.
pub(crate) fn parse_label(text: &str) -> Result<CharSet, ParseError> {
    let mut characters = text.chars();
    if let (Some(only), None) = (characters.next(), characters.next())
        && only != '.'
    {
        return Ok(CharSet::single(only.into()));
    }
    let pattern = parse_as(text, Dialect::Rust, "").or_else(|error| {
        let names_surrogate = text.contains("\\u{D");
        names_surrogate.then(|| parse_as(text, Dialect::Js, "u").ok()).flatten().ok_or(error)
    })?;
    match pattern.root.kind {
        Kind::Literal(_) | Kind::Class(_) => Ok(pattern.characters(&pattern.root)),
        _ => Err(ParseError::new(ErrorKind::NotALabel.at(0, text.len()), text, Dialect::Rust)),
    }
}

/// The character of Python's `\N{name}`.
pub(crate) fn named_character(name: &str) -> Option<char> {
    // No name starts with a hyphen, and the lookup overflows on one that does.
    unicode_names2::character(Some(name).filter(|name| !name.starts_with('-'))?)
}
