//! Which characters match each other when case is ignored.
//!
//! Every engine's relation is an equivalence, so a folded set is a union of its classes.

use std::sync::LazyLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{CharSet, Dialect, Flags, property};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Folding {
    None,
    Ascii,
    /// Unicode's simple case folding.
    Simple,
    /// Simple folding, with dotted and dotless `i` joined to `i`.
    Python,
    /// ECMAScript's Canonicalize without `u`: upper case, but never into ASCII or into two units.
    Uppercase,
}

/// Every ordered pair of distinct characters that match each other, sorted.
type Pairs = Vec<(u32, u32)>;

fn cased() -> impl Iterator<Item = char> {
    let set = property::rust("Cased").map_or(&[][..], |table| table.0.ranges());
    set.iter().flat_map(|&(first, last)| first..=last).filter_map(char::from_u32)
}

static SIMPLE: LazyLock<Pairs> = LazyLock::new(|| {
    let mut pairs = Vec::new();
    for character in cased() {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
        class.case_fold_simple();
        let others = class.iter().flat_map(|range| range.start()..=range.end());
        pairs.extend(
            others
                .filter(|&other| other != character)
                .map(|other| (u32::from(character), u32::from(other))),
        );
    }
    pairs
});

static UPPERCASE: LazyLock<Pairs> = LazyLock::new(|| {
    let canonical = |character: char| {
        let mut upper = character.to_uppercase();
        match (upper.next(), upper.next()) {
            (Some(upper), None) if upper.is_ascii() == character.is_ascii() => upper,
            _ => character,
        }
    };
    let units = cased().filter(|character| character.len_utf16() == 1);
    let mut keyed: Vec<_> = units.map(|unit| (canonical(unit), u32::from(unit))).collect();
    keyed.sort_unstable();
    let mut pairs = Vec::new();
    for class in keyed.chunk_by(|a, b| a.0 == b.0) {
        for a in class {
            pairs.extend(class.iter().filter(|b| a != *b).map(|b| (a.1, b.1)));
        }
    }
    pairs.sort_unstable();
    pairs
});

const KELVIN_SIGN: u32 = 0x212A;
const LONG_S: u32 = 0x17F;
const ALL_I: [u32; 4] = [b'I' as u32, b'i' as u32, 0x130, 0x131];

impl Folding {
    pub(super) fn of(dialect: Dialect, flags: Flags) -> Self {
        match dialect {
            _ if !flags.has(Flags::IGNORE_CASE) => Self::None,
            _ if flags.has(Flags::ASCII) => Self::Ascii,
            Dialect::Js if !flags.has(Flags::UNICODE) => Self::Uppercase,
            Dialect::Python => Self::Python,
            _ => Self::Simple,
        }
    }

    /// `set` with every character that matches one of its members.
    pub(super) fn close(self, set: CharSet) -> CharSet {
        if self == Self::None {
            return set;
        }
        let mut ranges = set.ranges().to_vec();
        for &(first, last) in set.ranges() {
            // ASCII needs no table, which saves most runs from building one.
            for (low, high) in [(0x41, 0x5A), (0x61, 0x7A)] {
                if first <= high && low <= last {
                    ranges.push((first.max(low) ^ 0x20, last.min(high) ^ 0x20));
                }
            }
            if last >= 0x80 && self != Self::Ascii {
                let pairs = if self == Self::Uppercase { &*UPPERCASE } else { &*SIMPLE };
                let from = pairs.partition_point(|pair| pair.0 < first.max(0x80));
                let inside = pairs[from..].iter().take_while(|pair| pair.0 <= last);
                let outside = inside.filter(|pair| pair.1 < first || last < pair.1);
                ranges.extend(outside.map(|pair| (pair.1, pair.1)));
            }
        }
        if matches!(self, Self::Simple | Self::Python) {
            for (letter, sign) in [(u32::from(b'k'), KELVIN_SIGN), (u32::from(b's'), LONG_S)] {
                if set.contains(letter) || set.contains(letter ^ 0x20) {
                    ranges.push((sign, sign));
                }
            }
        }
        if self == Self::Python && ALL_I.iter().any(|&letter| set.contains(letter)) {
            ranges.extend(ALL_I.map(|letter| (letter, letter)));
        }
        CharSet::from_ranges(ranges)
    }
}
