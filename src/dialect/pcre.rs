//! PCRE2 10.47 in UTF mode, which has Unicode 16.
//!
//! The flags have PHP's letters: `u` is UCP, `D` is `DOLLAR_ENDONLY` and `A` is `ANCHORED`. The
//! rules also cover PCRE2 over bytes, for the dialect of PHP.

use super::atoms::{Assertion, Named, Property, PropertyKeys, Special};
use super::characters::{
    CATEGORIES, Characters, LINE_FEED, LINE_FEED_AND_RETURN, Unit, ascii_members,
};
use super::engine::{CrLf, EmptyRound, Engine, Shortcut};
use super::flags::{FlagLetters, Flags, InlineFlag};
use super::grammar::{
    DigitEscape, Digits, Escape, Features, Grammar, Lookbehind, is_ascii_name_character,
};
use super::releases::{Change, Construct, Hazard};
use super::spec::{Limits, Parser, Spec};
use super::spelling::Spelling;
use crate::unicode::{CharSet, Folding, loose, v16};

pub(super) static SPEC: Spec = PCRE;

pub(super) const PCRE: Spec = Spec {
    name: "pcre",
    aliases: &["pcre2"],
    parser: Parser::Perl,
    flags: FlagLetters {
        given: &[
            ('i', Flags::IGNORE_CASE),
            ('m', Flags::MULTILINE),
            ('s', Flags::DOT_ALL),
            ('x', Flags::VERBOSE),
            ('U', Flags::SWAP_GREED),
            ('J', Flags::DUPLICATE_NAMES),
            ('n', Flags::NO_AUTO_CAPTURE),
            ('D', Flags::DOLLAR_END_ONLY),
            ('A', Flags::STICKY),
            ('u', Flags::UNICODE),
            ('r', Flags::RESTRICTED_CASE),
        ],
        complete: |letters, flags| {
            flags.with(Flags::VERBOSE_CLASSES, letters.matches('x').count() > 1)
        },
        inline: &[
            InlineFlag::IGNORE_CASE,
            InlineFlag::MULTILINE,
            InlineFlag::DOT_ALL,
            InlineFlag { mask: Flags::LAYOUT, ..InlineFlag::VERBOSE },
            InlineFlag::new("xx", Flags::LAYOUT),
            InlineFlag::SWAP_GREED,
            InlineFlag::new("J", Flags::DUPLICATE_NAMES),
            InlineFlag::new("n", Flags::NO_AUTO_CAPTURE),
            InlineFlag::new("r", Flags::RESTRICTED_CASE),
            InlineFlag::new("a", ALL_ASCII),
            InlineFlag::new("aD", Flags::ASCII_DIGIT),
            InlineFlag::new("aS", Flags::ASCII_SPACE),
            InlineFlag::new("aW", Flags::ASCII_WORD),
            InlineFlag::new("aP", ASCII_POSIX),
            InlineFlag::new("aT", Flags::ASCII_POSIX_DIGIT),
        ],
        ..FlagLetters::NONE
    },
    grammar: |_| &GRAMMAR,
    characters: Characters {
        unit: |flags| if flags.has(Flags::BYTES) { Unit::Byte } else { Unit::ScalarValue },
        folding,
        property: |name, _| property(name),
        members,
        line_terminators,
        dollar_allows_final_newline: true,
        ..Characters::BASE
    },
    spelling: Spelling {
        named_group: "(?<",
        named_reference: Some((r"\k<", ">")),
        highest_plain_reference: 9,
        assertions: &[
            (Assertion::TextStart, r"\A"),
            (Assertion::TextEnd, r"\z"),
            (Assertion::TextEndOrFinalNewline, r"\Z"),
            (Assertion::LineStart, "(?m:^)"),
            (Assertion::LineEnd, "(?m:$)"),
            (Assertion::SearchStart, r"\G"),
            (Assertion::WordStart, "[[:<:]]"),
            (Assertion::WordEnd, "[[:>:]]"),
        ],
        ..Spelling::BASE
    },
    limits: Limits {
        count: 65535,
        groups: 65535,
        names: 10_000,
        name_length: 128,
        lookbehind_length: 65535,
    },
    engine: Engine {
        empty_round: EmptyRound::EndsUnboundedRepeat,
        line_starts_after_final_newline: false,
        cr_lf: CrLf::Unmodelled,
        shortcut: Shortcut::LastLiteral,
        retries_empty_matches: true,
        ..Engine::BACKTRACKING
    },
    change,
    hazards: &[Hazard::CodeSize],
};

const ASCII_POSIX: Flags = Flags::any_of(&[Flags::ASCII_POSIX, Flags::ASCII_POSIX_DIGIT]);
const ALL_ASCII: Flags =
    Flags::any_of(&[Flags::ASCII_DIGIT, Flags::ASCII_SPACE, Flags::ASCII_WORD, ASCII_POSIX]);

static GRAMMAR: Grammar = Grammar {
    features: Features::any_of(&[
        Features::LOOKAROUND,
        Features::ATOMIC,
        Features::ANGLE_NAMES,
        Features::P_NAMES,
        Features::P_REFERENCES,
        Features::CONDITIONALS,
        Features::PERL_EXTENSIONS,
        Features::COMMENTS,
        Features::QUOTING,
        Features::QUOTING_IN_CLASSES,
        Features::LONE_END_QUOTE,
        Features::LAYOUT_BEFORE_GREED,
        Features::UNSCOPED_FLAGS,
        Features::BARE_FLAG_HYPHEN,
        Features::REPEATED_LOOKAHEAD,
        Features::REPEATED_LOOKBEHIND,
        Features::COUNT_WITHOUT_MINIMUM,
        Features::SPACED_BRACES,
        Features::LITERAL_OPEN_BRACE,
        Features::LITERAL_CLOSERS,
        Features::STRICT_POSIX_CLASSES,
        Features::ONE_LETTER_PROPERTIES,
        Features::CARET_PROPERTIES,
    ]),
    escape,
    digit_escape,
    fits_name: |character, is_first| match character {
        '\0'..='\x7F' => is_ascii_name_character(character, is_first),
        _ => v16::has("L", character) || (!is_first && v16::has("Nd", character)),
    },
    is_layout: |character| {
        matches!(character, ' ' | '\t'..='\r' | '\u{85}' | '\u{200E}' | '\u{200F}')
            || matches!(character, '\u{2028}' | '\u{2029}')
    },
    lookbehind: Lookbehind::Bounded(255),
    ..Grammar::BASE
};

fn escape(letter: char, in_class: bool) -> Escape {
    let control = |next: char| {
        matches!(next, ' '..='~').then_some(u32::from(next.to_ascii_uppercase()) ^ 0x40)
    };
    Escape::common(letter, in_class).unwrap_or(match letter {
        'h' | 'H' => Escape::Class(Named::HorizontalSpace, letter == 'H'),
        'v' | 'V' => Escape::Class(Named::VerticalSpace, letter == 'V'),
        'p' | 'P' => Escape::Property(letter == 'P'),
        'N' => Escape::NotNewline,
        'a' => Escape::Character('\x07'),
        'b' => Escape::Character('\x08'),
        'e' => Escape::Character('\x1B'),
        'c' => Escape::Control { code: control, or_backslash: false },
        'o' => Escape::BracedOctal,
        'x' => Escape::Hex { fewest: 1, most: 2, braces: true },
        'g' | 'k' if in_class => Escape::Itself,
        _ if in_class => Escape::unless_alphanumeric(letter),
        'A' => Escape::Assertion(Assertion::TextStart),
        'z' => Escape::Assertion(Assertion::TextEnd),
        'Z' => Escape::Assertion(Assertion::TextEndOrFinalNewline),
        'G' => Escape::Assertion(Assertion::SearchStart),
        'K' => Escape::Special(Special::ResetStart),
        'R' => Escape::Special(Special::LineBreak),
        'X' => Escape::Special(Special::Sequence),
        'C' => Escape::AnyUnit,
        'g' => Escape::GroupReference,
        'k' => Escape::NamedReference,
        _ => Escape::unless_alphanumeric(letter),
    })
}

/// A number is a backreference if it is small, cannot be octal, or names a group already opened.
fn digit_escape(digits: &Digits) -> Option<DigitEscape> {
    let number = digits.decimal(usize::MAX);
    let is_reference = number < 10 || digits.first() >= b'8' || number <= digits.groups_before;
    Some(match digits.may_be_reference() && is_reference {
        true => digits.reference(usize::MAX),
        false => digits.octal(3),
    })
}

fn folding(flags: Flags) -> Folding {
    if flags.has(Flags::BYTES) && !flags.has(Flags::UNICODE) {
        Folding::Ascii
    } else if flags.has(Flags::RESTRICTED_CASE) {
        Folding::Restricted
    } else if flags.has(Flags::TURKISH_CASE) {
        Folding::Turkish
    } else {
        Folding::Simple16
    }
}

fn line_terminators(flags: Flags) -> &'static [(u32, u32)] {
    match flags & Flags::NEWLINES {
        Flags::ANY_CRLF | Flags::NEWLINE_CRLF => LINE_FEED_AND_RETURN,
        Flags::NEWLINE_CR => &[(0xD, 0xD)],
        Flags::NEWLINE_NUL => &[(0, 0)],
        Flags::NEWLINE_ANY if flags.has(Flags::BYTES) => &[(0xA, 0xD), (0x85, 0x85)],
        Flags::NEWLINE_ANY => &[(0xA, 0xD), (0x85, 0x85), (0x2028, 0x2029)],
        _ => LINE_FEED,
    }
}

const SPACE: &str = r"[\p{Z}\t-\r\x{85}\x{180E}]";
const WORD: &str = r"[\p{L}\p{N}\p{Mn}\p{Pc}]";
const LETTER_OR_NUMBER: &str = r"[\p{L}\p{N}]";
const BIDI_CLASSES: &str =
    "al an b bn cs en es et fsi l lre lri lro nsm on pdf pdi r rle rli rlo s ws";

fn property(name: &str) -> Option<Property> {
    static KEYS: PropertyKeys = PropertyKeys::new();
    let is_bidi_class = |value| BIDI_CLASSES.split(' ').any(|known| known == value);
    let name = loose(name).replacen(':', "=", 1);
    let bidi_class = ["bc=", "bidiclass=", "bidi"].iter().find_map(|key| name.strip_prefix(key));
    if bidi_class.is_some_and(is_bidi_class) || name == "incb" {
        return Some(Property::Unmodelled { has_strings: false });
    }
    KEYS.get(&name, |key| table(key).is_some())
}

/// The members of the property with this loose name.
fn table(name: &str) -> Option<CharSet> {
    // `regex-syntax` knows these too, and would skip an `is` before a name.
    let is_foreign = |name: &str| {
        let contributes = ["other", "oalpha", "odi", "ogrext", "oid", "olower", "omath", "oupper"];
        name.starts_with("is")
            || matches!(name, "assigned" | "hyphen" | "indicconjunctbreak")
            || contributes.iter().any(|start| name.starts_with(start))
    };
    let known =
        |key: &str, name| v16::property(&format!("{key}{name}")).filter(|_| !is_foreign(name));
    let script = |name| match name {
        "unknown" | "zzzz" => Some(v16::unknown_script()),
        _ => known("sc=", name).cloned(),
    };
    // A script's extensions always include the script itself.
    let extended = |name| {
        let own = script(name)?;
        Some(known("scx=", name).map_or_else(|| own.clone(), |more| more.union(&own)))
    };
    match name.split_once('=') {
        Some(("sc" | "script", value)) => script(value),
        Some(("scx" | "scriptextensions", value)) => extended(value),
        Some(_) => None,
        None => match name {
            "l&" => known("gc=", "lc").cloned(),
            "xan" => Some(v16::class(LETTER_OR_NUMBER)),
            "xsp" | "xps" => Some(v16::class(SPACE)),
            "xwd" => Some(v16::class(WORD)),
            "xuc" => Some(v16::class(r"[$@`\x{A0}-\x{10FFFF}]")),
            "any" | "ascii" => known("", name).cloned(),
            _ if CATEGORIES.split(' ').any(|short| short.eq_ignore_ascii_case(name)) => {
                known("gc=", name).cloned()
            }
            // Categories have no long names here.
            _ if known("gc=", name).is_some() => None,
            _ => extended(name).or_else(|| known("", name).cloned()),
        },
    }
}

/// Whether UCP is on, and no flag keeps `name` to ASCII all the same.
fn is_unicode(name: Named, flags: Flags) -> bool {
    let restriction = match name {
        Named::Digit => Flags::ASCII_DIGIT,
        Named::Space => Flags::ASCII_SPACE,
        Named::Word => Flags::ASCII_WORD,
        Named::Posix("digit" | "xdigit") => ASCII_POSIX,
        _ => Flags::ASCII_POSIX,
    };
    flags.has(Flags::UNICODE) && !flags.has(restriction)
}

fn members(name: Named, flags: Flags) -> CharSet {
    let ignores_case = flags.has(Flags::IGNORE_CASE);
    v16::class(match name {
        Named::Property("lu" | "ll" | "lt") if ignores_case => r"\p{LC}",
        Named::Property(key) => return table(key).unwrap_or_default(),
        Named::Posix("lower" | "upper") if ignores_case && !is_unicode(name, flags) => "[A-Za-z]",
        _ if !is_unicode(name, flags) => return ascii_members(name),
        Named::Digit | Named::Posix("digit") => r"\d",
        Named::Word | Named::Posix("word") => WORD,
        Named::Space | Named::Posix("space") => SPACE,
        Named::Posix("alnum") => LETTER_OR_NUMBER,
        Named::Posix("alpha") => r"\p{L}",
        Named::Posix("blank") => return ascii_members(Named::HorizontalSpace),
        Named::Posix("cntrl") => r"\p{Cc}",
        Named::Posix("graph") => r"[\pL\pM\pN\pP\pS\p{Cf}--\x{61C}\x{180E}\x{2066}-\x{2069}]",
        Named::Posix("lower") => r"\p{Ll}",
        Named::Posix("print") => r"[\pL\pM\pN\pP\pS\p{Cf}\p{Zs}--\x{61C}\x{2066}-\x{2069}]",
        Named::Posix("punct") => r"[\pP[:punct:]]",
        Named::Posix("upper") => r"\p{Lu}",
        Named::Posix("xdigit") => r"\p{Hex_Digit}",
        _ => return ascii_members(name),
    })
}

fn change(construct: Construct, flags: Flags) -> Option<&'static Change> {
    const V43: &str = "PCRE2 10.43";
    const V45: &str = "PCRE2 10.45";
    const LITERAL: &str = "it is literal text";
    const NO_MINIMUM: Change = Change::new_meaning(V43, "`{,n}`", LITERAL);
    const SPACED_COUNT: Change = Change::new_meaning(V43, "a count with spaces", LITERAL);
    const WORDS: Change = Change::new_meaning(
        V43,
        r"Unicode's `\w` or `\b`",
        "it lacks combining marks, and connectors other than `_`",
    );
    const HEX: Change = Change::new_meaning(V43, "Unicode's `[:xdigit:]`", "it is ASCII alone");
    const CASELESS: Change =
        Change::new_meaning(V45, r"`\p{Lu}` or its like with `i`", "it matches one case alone");
    const COMPLEMENT: Change = Change::new_meaning(
        V45,
        r"`\W` or its like in a class with a property",
        "it may be wrong above U+00FF",
    );
    const SPACED_ESCAPE: Change = Change::new_syntax(V43, "an escape with spaces in its braces");
    const LOOKBEHIND: Change = Change::new_syntax(V43, "a lookbehind of variable length");
    const FLAGS: Change = Change::new_syntax(V43, "`(?a)` or `(?r)`");
    const LONG_NAME: Change = Change::new_syntax("PCRE2 10.44", "a name of over 32 bytes");
    const EXTENDED: Change = Change::new_syntax(V45, "`(?[…])`");
    const SCAN: Change = Change::new_syntax(V45, "`(*scs:…)`");
    const CASING: Change = Change::new_syntax(V45, "a setting for case");
    const K_IN_CLASS: Change = Change::new_syntax(V45, r"`[\k]`");
    const RETURNS: Change = Change::new_syntax("PCRE2 10.47", "a call that returns groups");
    let ignores_case = flags.has(Flags::IGNORE_CASE);
    Some(match construct {
        Construct::Class(Named::Property("xwd")) => &WORDS,
        Construct::Class(Named::Property("lu" | "ll" | "lt")) if ignores_case => &CASELESS,
        Construct::Class(name) if is_unicode(name, flags) => match name {
            Named::Word | Named::Posix("word") => &WORDS,
            Named::Posix("xdigit") => &HEX,
            _ => return None,
        },
        Construct::Assertion(
            Assertion::WordBoundary
            | Assertion::NotWordBoundary
            | Assertion::WordStart
            | Assertion::WordEnd,
        ) if is_unicode(Named::Word, flags) => &WORDS,
        Construct::ComplementBesideProperty(name) if !flags.has(Flags::BYTES) => {
            let is_ascii =
                !is_unicode(name, flags) || matches!(name, Named::Posix("ascii" | "xdigit"));
            return is_ascii.then_some(&COMPLEMENT);
        }
        Construct::CountWithoutMinimum => &NO_MINIMUM,
        Construct::SpacedCount => &SPACED_COUNT,
        Construct::SpacedEscape => &SPACED_ESCAPE,
        Construct::VariableLookbehind => &LOOKBEHIND,
        Construct::NameLength(33..) => &LONG_NAME,
        Construct::ExtendedClass => &EXTENDED,
        Construct::CallReturningGroups => &RETURNS,
        Construct::Escape('k') => &K_IN_CLASS,
        Construct::Setting("scs" | "scan_substring") => &SCAN,
        Construct::Setting("CASELESS_RESTRICT" | "TURKISH_CASING") => &CASING,
        Construct::Setting("r" | "a" | "aD" | "aS" | "aW" | "aP" | "aT") => &FLAGS,
        _ => return None,
    })
}
