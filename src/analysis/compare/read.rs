//! Reads two patterns so that they can be compared.

use crate::dialect::Unit;
use crate::syntax::{Dialect, ParseError, Pattern, letters_for_unit, parse};

/// Parses both in one dialect, or tells which was refused.
pub(crate) fn parse_both(
    texts: [&str; 2],
    flags: [&str; 2],
    dialect: Option<Dialect>,
) -> Result<[Pattern; 2], (usize, ParseError)> {
    let both = |dialect| {
        let read =
            |side: usize| parse(texts[side], dialect, flags[side]).map_err(|error| (side, error));
        Ok([read(0)?, read(1)?])
    };
    let patterns = both(dialect)?;
    if patterns[0].dialect == patterns[1].dialect {
        return Ok(over_one_alphabet(patterns, flags));
    }
    let shared = Dialect::AUTO.into_iter().skip(1).find_map(|dialect| both(Some(dialect)).ok());
    shared.map_or_else(|| both(Some(patterns[0].dialect)), Ok)
}

/// If only one pattern is over bytes, reads the other so too where that keeps its meaning.
fn over_one_alphabet(mut patterns: [Pattern; 2], flags: [&str; 2]) -> [Pattern; 2] {
    for (ours, theirs) in [(0, 1), (1, 0)] {
        if patterns[ours].unit == Unit::Byte && patterns[theirs].unit != Unit::Byte {
            let Pattern { text, dialect, .. } = &patterns[theirs];
            let letters = letters_for_unit(&patterns[ours], flags[theirs]);
            if let Ok(reread) = parse(text, Some(*dialect), &letters) {
                patterns[theirs] = reread;
            }
        }
    }
    patterns
}
