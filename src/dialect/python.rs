//! Python's `re` module, as of Python 3.14, which has Unicode 16.
//!
//! The flag `b` stands for a `bytes` pattern. Each character of its text is then one byte.

use super::atoms::{Assertion, Named};
use super::characters::{Characters, Unit, ascii_members};
use super::engine::Engine;
use super::flags::{FlagLetters, Flags, InlineFlag};
use super::grammar::{DigitEscape, Digits, Escape, Features, Grammar, Lookbehind};
use super::releases::{Change, Construct};
use super::spec::{Limits, Parser, Spec};
use super::spelling::Spelling;
use crate::unicode::{CharSet, Folding, v16};

pub(super) static SPEC: Spec = Spec {
    name: "python",
    aliases: &[],
    parser: Parser::Perl,
    flags: FlagLetters {
        given: &[
            ('a', Flags::ASCII),
            ('i', Flags::IGNORE_CASE),
            ('m', Flags::MULTILINE),
            ('s', Flags::DOT_ALL),
            ('x', Flags::VERBOSE),
            ('u', Flags::NONE),
            ('b', Flags::any_of(&[Flags::BYTES, Flags::ASCII])),
        ],
        rivals: &[('u', 'a'), ('u', 'b')],
        inline: &[
            InlineFlag::IGNORE_CASE,
            InlineFlag::MULTILINE,
            InlineFlag::DOT_ALL,
            InlineFlag::VERBOSE,
            InlineFlag { letters: "a", mask: Flags::ASCII, on: Flags::ASCII, off: None },
            InlineFlag { letters: "u", mask: Flags::ASCII, on: Flags::NONE, off: None },
        ],
        ..FlagLetters::NONE
    },
    grammar: |flags| if flags.has(Flags::BYTES) { &BYTES } else { &STR },
    characters: Characters {
        unit: |flags| if flags.has(Flags::BYTES) { Unit::Byte } else { Unit::CodePoint },
        folding: |flags| match flags.has(Flags::ASCII) {
            true => Folding::Ascii,
            false => Folding::AllDotsAlike,
        },
        members,
        dollar_allows_final_newline: true,
        ..Characters::BASE
    },
    spelling: Spelling {
        named_reference: Some(("(?P=", ")")),
        highest_plain_reference: 99,
        code: |code, _| match code {
            ..=0xFF => format!(r"\x{code:02X}"),
            0x100..=0xFFFF => format!(r"\u{code:04X}"),
            _ => format!(r"\U{code:08X}"),
        },
        assertions: &[
            (Assertion::TextStart, r"\A"),
            (Assertion::TextEnd, r"\Z"),
            (Assertion::TextEndOrFinalNewline, "(?-m:$)"),
            (Assertion::LineStart, "(?m:^)"),
            (Assertion::LineEnd, "(?m:$)"),
        ],
        ..Spelling::BASE
    },
    limits: Limits { count: u32::MAX - 1, ..Limits::NONE },
    engine: Engine {
        overwrites_open_groups: true,
        possessive_rounds_are_atomic: true,
        retries_empty_matches: true,
        has_atomic_parts_of_late: true,
        ..Engine::BACKTRACKING
    },
    change,
    hazards: &[],
};

static STR: Grammar = Grammar {
    features: Features::any_of(&[
        Features::LOOKAROUND,
        Features::ATOMIC,
        Features::P_NAMES,
        Features::P_REFERENCES,
        Features::CONDITIONALS,
        Features::COMMENTS,
        Features::ESCAPES_IN_COMMENTS,
        Features::UNSCOPED_FLAGS,
        Features::FLAGS_AT_START_ONLY,
        Features::REPEATED_LOOKAHEAD,
        Features::REPEATED_LOOKBEHIND,
        Features::COUNT_WITHOUT_MINIMUM,
        Features::COUNT_WITHOUT_NUMBERS,
        Features::LITERAL_OPEN_BRACE,
        Features::LITERAL_CLOSERS,
        Features::NAMES_BEFORE_USE,
        Features::GROUPS_CLOSED_BEFORE_USE,
        Features::LATIN1_TEXT,
    ]),
    escape: |letter, in_class| match letter {
        'u' => Escape::hex(4),
        'U' => Escape::hex(8),
        'N' => Escape::CharacterName,
        _ => bytes_escape(letter, in_class),
    },
    digit_escape,
    fits_name: |character, is_first| {
        (BYTES.fits_name)(character, is_first)
            || (!character.is_ascii()
                && v16::has(if is_first { "XIDS" } else { "XIDC" }, character))
    },
    lookbehind: Lookbehind::OneLength,
    ..Grammar::BASE
};

static BYTES: Grammar = Grammar { escape: bytes_escape, fits_name: Grammar::BASE.fits_name, ..STR };

fn bytes_escape(letter: char, in_class: bool) -> Escape {
    Escape::common(letter, in_class).unwrap_or(match letter {
        'A' if !in_class => Escape::Assertion(Assertion::TextStart),
        'Z' | 'z' if !in_class => Escape::Assertion(Assertion::TextEnd),
        'a' => Escape::Character('\x07'),
        'b' => Escape::Character('\x08'),
        'v' => Escape::Character('\x0B'),
        'x' => Escape::hex(2),
        _ => Escape::unless_alphanumeric(letter),
    })
}

/// Three octal digits are a character; one or two digits name a group.
fn digit_escape(digits: &Digits) -> Option<DigitEscape> {
    match digits.octal_length(3) {
        0..3 if digits.may_be_reference() => Some(digits.reference(2)),
        0 => None,
        3 if digits.first() > b'3' => None,
        _ => Some(digits.octal(3)),
    }
}

fn members(name: Named, flags: Flags) -> CharSet {
    match name {
        _ if flags.has(Flags::ASCII) => ascii_members(name),
        Named::Digit => v16::class(r"\d"),
        Named::Word => v16::class(r"[\p{L}\p{N}_]"),
        Named::Space => v16::class(r"[\s\x1C-\x1F]"),
        _ => ascii_members(name),
    }
}

fn change(construct: Construct, flags: Flags) -> Option<&'static Change> {
    const SMALL_Z: Change = Change::new_syntax("Python 3.14", r"`\z`");
    const NON_BOUNDARY: Change = Change {
        needs_empty_text: true,
        ..Change::new_meaning("Python 3.14", r"`\B`", "it fails in the empty text")
    };
    const WIDE_CAPITAL: Change = Change::new_meaning(
        "Python 3.14",
        "a capital letter above U+FFFF in a class with the `i` flag",
        "it may match nothing",
    );
    const POSSESSIVE_GROUP: Change = Change::new_meaning(
        "Python 3.14",
        "a group in a possessive repeat",
        "it may keep its value from a round that failed",
    );
    match construct {
        Construct::PossessiveGroup => Some(&POSSESSIVE_GROUP),
        Construct::WideMember(letter) if flags.has(Flags::IGNORE_CASE) && letter.is_uppercase() => {
            Some(&WIDE_CAPITAL)
        }
        Construct::Escape('z') => Some(&SMALL_Z),
        Construct::Assertion(Assertion::NotWordBoundary) => Some(&NON_BOUNDARY),
        _ => None,
    }
}
