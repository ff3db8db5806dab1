//! What a character is in a dialect, and which characters its classes hold.

use super::Flags;
use super::atoms::{Named, Property};
use crate::unicode::{CharSet, Folding, SURROGATES, v16};

/// A dialect's rules for characters. Each is a function of the flags in force.
pub(crate) struct Characters {
    pub(crate) unit: fn(Flags) -> Unit,
    /// How case is ignored, when it is.
    pub(crate) folding: fn(Flags) -> Folding,
    /// What the name in `\p{…}` stands for.
    pub(crate) property: fn(&str, Flags) -> Option<Property>,
    /// The members of a named class, before it is negated or folded.
    pub(crate) members: fn(Named, Flags) -> CharSet,
    pub(crate) class_folding: fn(Named, Flags) -> ClassFolding,
    /// The ranges that `.` leaves out and that multiline anchors look for.
    pub(crate) line_terminators: fn(Flags) -> &'static [(u32, u32)],
    /// `\b` counts all that `\w` matches when case is ignored, and not only its own members.
    pub(crate) folds_word_boundary: bool,
    /// `$` also holds before a line end that is the last of the text.
    pub(crate) dollar_allows_final_newline: bool,
}

impl Characters {
    /// Unicode text, with classes of ASCII.
    pub(super) const BASE: Self = Self {
        unit: |_| Unit::ScalarValue,
        folding: |_| Folding::Simple16,
        property: |_, _| None,
        members: |name, _| ascii_members(name),
        class_folding: |_, _| ClassFolding::None,
        line_terminators: |_| LINE_FEED,
        folds_word_boundary: false,
        dollar_allows_final_newline: false,
    };
}

pub(super) const LINE_FEED: &[(u32, u32)] = &[(0xA, 0xA)];
pub(super) const LINE_FEED_AND_RETURN: &[(u32, u32)] = &[(0xA, 0xA), (0xD, 0xD)];

/// What one character of the text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unit {
    Byte,
    Utf16,
    /// A code point, which may be a lone surrogate.
    CodePoint,
    ScalarValue,
}

impl Unit {
    /// Every character.
    pub(crate) fn universe(self) -> CharSet {
        match self {
            Self::Byte => CharSet::from_ranges([(0, 0xFF)]),
            Self::Utf16 => CharSet::from_ranges([(0, 0xFFFF)]),
            Self::CodePoint => CharSet::from_ranges([(0, 0x10FFFF)]),
            Self::ScalarValue => {
                CharSet::from_ranges([(0, SURROGATES.0 - 1), (SURROGATES.1 + 1, 0x10FFFF)])
            }
        }
    }

    pub(crate) fn has(self, character: u32) -> bool {
        match self {
            Self::Byte => character <= 0xFF,
            Self::Utf16 => character <= 0xFFFF,
            Self::CodePoint => character <= 0x10FFFF,
            Self::ScalarValue => char::from_u32(character).is_some(),
        }
    }

    /// The units that encode `character`.
    pub(crate) fn encode(self, character: char) -> Vec<u32> {
        match self {
            Self::Byte => character.encode_utf8(&mut [0; 4]).bytes().map(u32::from).collect(),
            Self::Utf16 => character.encode_utf16(&mut [0; 2]).iter().map(|&u| u.into()).collect(),
            Self::CodePoint | Self::ScalarValue => vec![character.into()],
        }
    }

    /// The text that `units` encode, with each unit that is part of no character as an error.
    pub(crate) fn decode(self, units: &[u32]) -> Vec<Result<char, u32>> {
        match self {
            Self::Byte => {
                let bytes: Vec<u8> = units.iter().map(|&unit| unit as u8).collect();
                let chunks = bytes.utf8_chunks().flat_map(|chunk| {
                    let strays = chunk.invalid().iter().map(|&byte| Err(byte.into()));
                    chunk.valid().chars().map(Ok).chain(strays)
                });
                chunks.collect()
            }
            Self::Utf16 => char::decode_utf16(units.iter().map(|&unit| unit as u16))
                .map(|decoded| decoded.map_err(|lone| lone.unpaired_surrogate().into()))
                .collect(),
            Self::CodePoint | Self::ScalarValue => {
                units.iter().map(|&unit| char::from_u32(unit).ok_or(unit)).collect()
            }
        }
    }

    /// That text as a string, with such a unit as `⟨\xFF⟩` or `⟨\uD800⟩`.
    pub(crate) fn spell(self, units: &[u32]) -> String {
        let spell = |decoded| match decoded {
            Ok(character) => String::from(character),
            Err(byte @ ..=0xFF) => format!("⟨\\x{byte:02X}⟩"),
            Err(surrogate) => format!("⟨\\u{surrogate:04X}⟩"),
        };
        self.decode(units).into_iter().map(spell).collect()
    }
}

/// How ignoring case changes a named class, and its negation such as `\P{Ll}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ClassFolding {
    None,
    BeforeNegation,
    AfterNegation,
}

/// The usual members of a named class where Unicode is not asked for.
pub(super) fn ascii_members(name: Named) -> CharSet {
    match name {
        Named::Digit => v16::class("[0-9]"),
        Named::Word => v16::class("[0-9A-Za-z_]"),
        Named::Space => v16::class(r"[\t-\r ]"),
        Named::HorizontalSpace => v16::class(r"[\t\p{Zs}\x{180E}]"),
        Named::VerticalSpace => v16::class(r"[\n-\r\x{85}\x{2028}\x{2029}]"),
        Named::Posix(name) => v16::class(&format!("[[:{name}:]]")),
        Named::Property(_) => CharSet::default(),
    }
}

/// The short names of Unicode's general categories.
pub(super) const CATEGORIES: &str = "C Cc Cf Cn Co Cs L LC Ll Lm Lo Lt Lu M Mc Me Mn N Nd Nl No P \
    Pc Pd Pe Pf Pi Po Ps S Sc Sk Sm So Z Zl Zp Zs";
