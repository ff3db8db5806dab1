//! ECMAScript 2025 and later, as in Node 26, which has Unicode 17.
//!
//! Without `u` or `v` the text is UTF-16 units, and the lax syntax of Annex B applies.

use super::atoms::{Assertion, Named, Property, PropertyKeys};
use super::characters::{Characters, ClassFolding, Unit, ascii_members};
use super::engine::{CrLf, EmptyRound, Engine, Shortcut};
use super::flags::{FlagLetters, Flags, InlineFlag};
use super::grammar::{
    ClassSyntax, DigitEscape, Digits, Escape, Features, Grammar, is_ascii_name_character,
};
use super::releases::{Change, Construct, Hazard};
use super::spec::{Limits, Parser, Spec};
use super::spelling::{Delimiters, Spelling};
use crate::unicode::{CharSet, Folding, v16, v17};

pub(super) static SPEC: Spec = Spec {
    name: "js",
    aliases: &["javascript"],
    parser: Parser::Perl,
    flags: FlagLetters {
        given: &[
            ('d', Flags::NONE),
            ('g', Flags::NONE),
            ('i', Flags::IGNORE_CASE),
            ('m', Flags::MULTILINE),
            ('s', Flags::DOT_ALL),
            ('u', Flags::UNICODE),
            ('v', UNICODE_SETS),
            ('y', Flags::STICKY),
        ],
        may_repeat: false,
        rivals: &[('u', 'v')],
        inline: &[InlineFlag::IGNORE_CASE, InlineFlag::MULTILINE, InlineFlag::DOT_ALL],
        fixed: Flags::any_of(&[UNICODE_SETS, Flags::STICKY]),
        ..FlagLetters::NONE
    },
    grammar: |flags| match flags & UNICODE_SETS {
        Flags::NONE => &LEGACY,
        Flags::UNICODE => &STRICT,
        _ => &SETS,
    },
    characters: Characters {
        unit: |flags| if flags.has(Flags::UNICODE) { Unit::CodePoint } else { Unit::Utf16 },
        folding: |flags| match flags.has(Flags::UNICODE) {
            true => Folding::Simple17,
            false => Folding::Uppercase,
        },
        property,
        members: |name, _| match name {
            Named::Property(name) => table(name).unwrap_or_default(),
            Named::Space => v16::class(r"[\t-\r\p{Z}\x{FEFF}]"),
            _ => ascii_members(name),
        },
        class_folding: |name, flags| match name {
            Named::Property(_) if !flags.has(Flags::UNICODE_SETS) => ClassFolding::AfterNegation,
            _ => ClassFolding::BeforeNegation,
        },
        line_terminators: |_| &[(0xA, 0xA), (0xD, 0xD), (0x2028, 0x2029)],
        folds_word_boundary: true,
        ..Characters::BASE
    },
    spelling: Spelling {
        named_group: "(?<",
        named_reference: Some((r"\k<", ">")),
        highest_plain_reference: u32::MAX,
        code: |code, flags| match code {
            ..=0xFF => format!(r"\x{code:02X}"),
            // With `u`, the escapes of two surrogates would join.
            0xD800..=0xDFFF | 0x10000.. if flags.has(Flags::UNICODE) => format!(r"\u{{{code:X}}}"),
            _ => format!(r"\u{code:04X}"),
        },
        assertions: &[
            (Assertion::TextStart, r"(?<![\s\S])"),
            (Assertion::TextEnd, r"(?![\s\S])"),
            (Assertion::LineStart, r"(?<![^\n\r\u2028\u2029])"),
            (Assertion::LineEnd, r"(?![^\n\r\u2028\u2029])"),
        ],
        nothing: "[]",
        delimiters: Delimiters::Slashes,
    },
    limits: Limits { groups: 32767, ..Limits::NONE },
    engine: Engine {
        empty_round: EmptyRound::Fails,
        resets_groups_each_round: true,
        unset_reference_matches: true,
        reads_lookbehind_backward: true,
        cr_lf: CrLf::TwoLineEnds,
        leaks_scoped_case: true,
        shortcut: Shortcut::Latin1Text,
        ..Engine::BACKTRACKING
    },
    change,
    hazards: &[
        Hazard::RepeatedNegation(&Change::new_meaning(
            "Node 26",
            "a repeated negated class with the `v` flag",
            "it may be misread",
        )),
        Hazard::LoopOverPairs,
    ],
};

const UNICODE_SETS: Flags = Flags::any_of(&[Flags::UNICODE, Flags::UNICODE_SETS]);

const FEATURES: Features = Features::any_of(&[
    Features::LOOKAROUND,
    Features::ANGLE_NAMES,
    Features::ESCAPES_IN_NAMES,
    Features::NAMES_SHARED_BY_BRANCHES,
    Features::BARE_FLAG_HYPHEN,
    Features::DISTINCT_FLAGS,
    Features::EMPTY_CLASS,
]);

static LEGACY: Grammar = Grammar {
    features: Features::any_of(&[
        FEATURES,
        Features::REPEATED_LOOKAHEAD,
        Features::LITERAL_OPEN_BRACE,
        Features::LITERAL_CLOSERS,
        Features::CLASS_IN_RANGE,
    ]),
    escape: legacy_escape,
    digit_escape: legacy_digit_escape,
    ..STRICT
};

static STRICT: Grammar = Grammar {
    features: FEATURES,
    escape: |letter, in_class| strict_escape(letter, in_class, "-"),
    digit_escape: |digits| match digits.text {
        "0" => Some(digits.octal(1)),
        _ => digits.may_be_reference().then(|| digits.reference(usize::MAX)),
    },
    fits_name,
    ..Grammar::BASE
};

static SETS: Grammar = Grammar {
    escape: |letter, in_class| strict_escape(letter, in_class, "&-!#%,:;<=>@`~"),
    classes: ClassSyntax::Sets,
    ..STRICT
};

fn shared_escape(letter: char, in_class: bool) -> Option<Escape> {
    Escape::common(letter, in_class).or(match letter {
        'b' => Some(Escape::Character('\x08')),
        'v' => Some(Escape::Character('\x0B')),
        _ => None,
    })
}

fn control_letter(letter: char) -> Option<u32> {
    letter.is_ascii_alphabetic().then_some(u32::from(letter) % 32)
}

fn legacy_escape(letter: char, in_class: bool) -> Escape {
    let control_in_class =
        |next: char| (next.is_ascii_alphanumeric() || next == '_').then_some(u32::from(next) % 32);
    shared_escape(letter, in_class).unwrap_or(match letter {
        'c' if in_class => Escape::Control { code: control_in_class, or_backslash: true },
        'c' => Escape::Control { code: control_letter, or_backslash: true },
        'k' => Escape::NamedReferenceOrItself,
        'x' => Escape::HexOrItself(2),
        'u' => Escape::HexOrItself(4),
        _ => Escape::Itself,
    })
}

/// `class_signs` may be escaped in a class, besides the signs that may be escaped anywhere.
fn strict_escape(letter: char, in_class: bool, class_signs: &str) -> Escape {
    shared_escape(letter, in_class).unwrap_or_else(|| match letter {
        'p' | 'P' => Escape::Property(letter == 'P'),
        'c' => Escape::Control { code: control_letter, or_backslash: false },
        'k' => Escape::NamedReference,
        'x' => Escape::hex(2),
        'u' => Escape::Utf16 { braces: true },
        _ if r"^$\.*+?()[]{}|/".contains(letter) => Escape::Itself,
        _ if in_class && class_signs.contains(letter) => Escape::Itself,
        _ => Escape::Invalid,
    })
}

/// A number is a backreference if the pattern has such a group anywhere, and otherwise octal.
fn legacy_digit_escape(digits: &Digits) -> Option<DigitEscape> {
    Some(if digits.may_be_reference() && digits.decimal(usize::MAX) <= (digits.all_groups)() {
        digits.reference(usize::MAX)
    } else {
        digits.octal(if digits.first() > b'3' { 2 } else { 3 })
    })
}

fn fits_name(character: char, is_first: bool) -> bool {
    match character {
        '$' => true,
        '\0'..='\x7F' => is_ascii_name_character(character, is_first),
        '\u{200C}' | '\u{200D}' => !is_first,
        _ => v17::fits_identifier(character, is_first),
    }
}

fn property(name: &str, flags: Flags) -> Option<Property> {
    const OF_STRINGS: [&str; 7] = [
        "Basic_Emoji",
        "Emoji_Keycap_Sequence",
        "RGI_Emoji",
        "RGI_Emoji_Flag_Sequence",
        "RGI_Emoji_Modifier_Sequence",
        "RGI_Emoji_Tag_Sequence",
        "RGI_Emoji_ZWJ_Sequence",
    ];
    static KEYS: PropertyKeys = PropertyKeys::new();
    if flags.has(Flags::UNICODE_SETS) && OF_STRINGS.contains(&name) {
        return Some(Property::Unmodelled { has_strings: true });
    }
    // The standard folds this class like any other, and V8 does not.
    if name == "ASCII" && flags.contains(Flags::UNICODE_SETS | Flags::IGNORE_CASE) {
        return Some(Property::Unmodelled { has_strings: false });
    }
    KEYS.get(name, |name| table(name).is_some())
}

fn table(name: &str) -> Option<CharSet> {
    match name.split_once('=') {
        Some(("General_Category" | "gc", value)) => v17::category(value),
        Some(("Script" | "sc", value)) => v17::script(value, false),
        Some(("Script_Extensions" | "scx", value)) => v17::script(value, true),
        Some(_) => None,
        None => v17::category(name).or_else(|| v17::binary(name)),
    }
}

fn change(construct: Construct, flags: Flags) -> Option<&'static Change> {
    const SCOPED_FLAGS: Change = Change::new_syntax("ES2025", "`(?i:…)`");
    const SHARED_NAME: Change = Change::new_syntax("ES2025", "one name in several branches");
    const CASELESS_SETS: Change = Change::new_meaning(
        "Node 26",
        "`--` or `&&` with the `i` flag",
        "case may be folded only after the operation",
    );
    match construct {
        Construct::ScopedFlags => Some(&SCOPED_FLAGS),
        Construct::SharedName => Some(&SHARED_NAME),
        Construct::SetOperation if flags.has(Flags::IGNORE_CASE) => Some(&CASELESS_SETS),
        _ => None,
    }
}
