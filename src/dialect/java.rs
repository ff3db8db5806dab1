//! `java.util.regex`, as of JDK 25, which has Unicode 16.
//!
//! The flags have their inline letters: `d` is `UNIX_LINES`, `u` is `UNICODE_CASE`, `U` is
//! `UNICODE_CHARACTER_CLASS` and `x` is `COMMENTS`.

use super::atoms::{Assertion, Named, Property, PropertyKeys, Special};
use super::characters::{CATEGORIES, Characters, LINE_FEED, Unit, ascii_members};
use super::engine::{EmptyRound, Engine};
use super::flags::{FlagLetters, Flags, InlineFlag};
use super::grammar::{ClassSyntax, DigitEscape, Digits, Escape, Features, Grammar, Lookbehind};
use super::releases::{Change, Construct};
use super::spec::{Limits, Parser, Spec};
use super::spelling::Spelling;
use crate::unicode::{self, CharSet, Folding, SURROGATES, loose, v16};

pub(super) static SPEC: Spec = Spec {
    name: "java",
    aliases: &[],
    parser: Parser::Perl,
    flags: FlagLetters {
        given: &[
            ('i', Flags::IGNORE_CASE),
            ('d', Flags::NEWLINE_LF),
            ('m', Flags::MULTILINE),
            ('s', Flags::DOT_ALL),
            ('u', Flags::UNICODE_CASE),
            ('x', Flags::VERBOSE),
            ('U', UNICODE_CLASSES),
        ],
        inline: &[
            InlineFlag::IGNORE_CASE,
            InlineFlag::new("d", Flags::NEWLINE_LF),
            InlineFlag::MULTILINE,
            InlineFlag::DOT_ALL,
            InlineFlag::VERBOSE,
            InlineFlag::new("U", UNICODE_CLASSES),
            InlineFlag::new("u", Flags::UNICODE_CASE),
            InlineFlag::new("c", Flags::CANONICAL),
        ],
        ..FlagLetters::NONE
    },
    grammar: |_| &GRAMMAR,
    characters: Characters {
        unit: |_| Unit::CodePoint,
        folding: |flags| match flags.has(Flags::UNICODE_CASE) {
            true => Folding::UpperThenLower,
            false => Folding::Ascii,
        },
        property,
        members,
        line_terminators: |flags| match flags.has(Flags::NEWLINE_LF) {
            true => LINE_FEED,
            false => &[(0xA, 0xA), (0xD, 0xD), (0x85, 0x85), (0x2028, 0x2029)],
        },
        dollar_allows_final_newline: true,
        ..Characters::BASE
    },
    spelling: Spelling {
        named_group: "(?<",
        named_reference: Some((r"\k<", ">")),
        highest_plain_reference: u32::MAX,
        assertions: &[
            (Assertion::TextStart, r"\A"),
            (Assertion::TextEnd, r"\z"),
            (Assertion::TextEndOrFinalNewline, r"\Z"),
            (Assertion::LineStart, "(?m:^)"),
            (Assertion::LineEnd, "(?m:$)"),
            (Assertion::SearchStart, r"\G"),
        ],
        ..Spelling::BASE
    },
    limits: Limits { count: i32::MAX as u32, ..Limits::NONE },
    engine: Engine {
        empty_round: EmptyRound::EndsRepeatEvenIfRequired,
        possessive_rounds_are_atomic: true,
        line_starts_after_final_newline: false,
        empty_text_has_line_start: false,
        marks_extend_words: true,
        line_break_is_atomic: false,
        remembers_failures: true,
        has_small_stack: true,
        ..Engine::BACKTRACKING
    },
    change,
    hazards: &[],
};

const UNICODE_CLASSES: Flags = Flags::any_of(&[Flags::UNICODE, Flags::UNICODE_CASE]);

static GRAMMAR: Grammar = Grammar {
    features: Features::any_of(&[
        Features::LOOKAROUND,
        Features::ATOMIC,
        Features::ANGLE_NAMES,
        Features::QUOTING,
        Features::QUOTING_IN_CLASSES,
        Features::LAYOUT_IN_TOKENS,
        Features::LAYOUT_BEFORE_GREED,
        Features::UNSCOPED_FLAGS,
        Features::BARE_FLAG_HYPHEN,
        Features::REPEATED_ANCHORS,
        Features::REPEATED_LOOKAHEAD,
        Features::REPEATED_LOOKBEHIND,
        Features::COUNT_OF_NOTHING,
        Features::LITERAL_CLOSERS,
        Features::ONE_LETTER_PROPERTIES,
        Features::NAMES_BEFORE_USE,
        Features::MISSING_GROUP_FAILS,
        Features::FIXED_REPEATS,
        Features::IRREGULAR_CLASSES,
    ]),
    escape,
    digit_escape,
    fits_name: |character, is_first| {
        character.is_ascii_alphabetic() || (character.is_ascii_digit() && !is_first)
    },
    classes: ClassSyntax::Nested,
    lookbehind: Lookbehind::Estimated,
    ..Grammar::BASE
};

fn escape(letter: char, in_class: bool) -> Escape {
    if letter == 'b' && !in_class {
        return Escape::WordOrGraphemeBoundary;
    }
    Escape::common(letter, in_class).unwrap_or(match letter {
        'h' | 'H' => Escape::Class(Named::HorizontalSpace, letter == 'H'),
        'v' | 'V' => Escape::Class(Named::VerticalSpace, letter == 'V'),
        'p' | 'P' => Escape::Property(letter == 'P'),
        'N' => Escape::CharacterName,
        'a' => Escape::Character('\x07'),
        'e' => Escape::Character('\x1B'),
        'c' => Escape::Control { code: |next| Some(u32::from(next) ^ 0x40), or_backslash: false },
        'x' => Escape::Hex { fewest: 2, most: 2, braces: true },
        'u' => Escape::Utf16 { braces: false },
        _ if in_class => Escape::unless_alphanumeric(letter),
        'A' => Escape::Assertion(Assertion::TextStart),
        'z' => Escape::Assertion(Assertion::TextEnd),
        'Z' => Escape::Assertion(Assertion::TextEndOrFinalNewline),
        'G' => Escape::Assertion(Assertion::SearchStart),
        'R' => Escape::Special(Special::LineBreak),
        'X' => Escape::Special(Special::Sequence),
        'k' => Escape::NamedReference,
        _ => Escape::unless_alphanumeric(letter),
    })
}

/// Octal needs a leading 0. A backreference takes more digits while they name a group seen so far.
fn digit_escape(digits: &Digits) -> Option<DigitEscape> {
    if digits.first() == b'0' {
        let most = if digits.text.as_bytes().get(1) > Some(&b'3') { 3 } else { 4 };
        return (digits.octal_length(most) > 1).then(|| digits.octal(most));
    }
    let names_a_group = |&length: &usize| digits.decimal(length) <= digits.groups_before;
    let length = (2..=digits.text.len()).take_while(names_a_group).last().unwrap_or(1);
    digits.may_be_reference().then(|| digits.reference(length))
}

fn members(name: Named, flags: Flags) -> CharSet {
    match name {
        Named::Property(key) => table(key, flags).unwrap_or_default(),
        _ if !flags.has(Flags::UNICODE) => ascii_members(name),
        Named::Digit => v16::class(r"\d"),
        Named::Word => v16::class(r"\w"),
        Named::Space => v16::class(r"\s"),
        _ => ascii_members(name),
    }
}

/// The key is the name, in one letter case where its case does not count.
fn property(name: &str, flags: Flags) -> Option<Property> {
    static KEYS: PropertyKeys = PropertyKeys::new();
    let get = |key: String| KEYS.get(&key, |key| table(key, Flags::NONE).is_some());
    let script = |name: &str| {
        let is_plain = name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
        get(format!("sc={}", loose(Some(name).filter(|_| is_plain)?)))
    };
    let block = |name| get(format!("blk={}", loose(name)));
    let exact = |name| get(format!("gc={name}"));
    let unicode = |name: &str| get(format!("is={}", name.to_ascii_uppercase()));
    if let Some((kind, value)) = name.split_once('=') {
        return match kind.to_ascii_lowercase().as_str() {
            "sc" | "script" => script(value),
            "blk" | "block" => block(value),
            "gc" | "general_category" => exact(value),
            _ => None,
        };
    }
    if let Some(name) = name.strip_prefix("In") {
        block(name)
    } else if let Some(name) = name.strip_prefix("Is") {
        unicode(name).or_else(|| exact(name)).or_else(|| script(name))
    } else if POSIX.split(' ').any(|posix| posix == name) {
        get(format!("posix={name}"))
    } else if POSIX.split(' ').any(|posix| posix.eq_ignore_ascii_case(name)) {
        unicode(name).filter(|_| flags.has(Flags::UNICODE))
    } else {
        exact(name)
    }
}

const POSIX: &str = "Alnum Alpha Blank Cntrl Digit Graph Lower Print Punct Space Upper XDigit";

fn table(key: &str, flags: Flags) -> Option<CharSet> {
    let ignores_case = flags.has(Flags::IGNORE_CASE);
    match key.split_once('=')? {
        ("sc", "unknown" | "zzzz") => Some(v16::unknown_script()),
        ("sc", name) => v16::property(key).filter(|_| !name.starts_with("is")).cloned(),
        ("blk", name) => block(name),
        ("posix", name) if flags.has(Flags::UNICODE) => {
            unicode_property(&name.to_ascii_uppercase(), ignores_case)
        }
        ("is", name) => unicode_property(name, ignores_case),
        (_, name) => exact_property(name, ignores_case),
    }
}

fn block(name: &str) -> Option<CharSet> {
    let block = unicode::block(match name {
        // Unicode has since renamed these.
        "greek" => "greekandcoptic",
        "cyrillicsupplementary" => "cyrillicsupplement",
        "combiningmarksforsymbols" => "combiningdiacriticalmarksforsymbols",
        _ => name,
    })?;
    (!block.is_subset(v16::property("gc=Cn")?)).then_some(block)
}

const ANY_CASE: &str = r"[\p{Lowercase}\p{Uppercase}\p{Lt}]";

/// The properties whose names may be in any case. `name` is in capitals.
fn unicode_property(name: &str, ignores_case: bool) -> Option<CharSet> {
    Some(v16::class(match name {
        "LOWER" | "LOWERCASE" | "UPPER" | "UPPERCASE" | "TITLECASE" if ignores_case => ANY_CASE,
        "TITLECASE" => r"\p{Lt}",
        "ALNUM" => r"[\p{Alphabetic}\d]",
        "BLANK" => r"[\t\p{Zs}]",
        "GRAPH" => r"[^\p{Z}\p{Cc}\p{Cn}]",
        "PRINT" => r"[^\p{Zl}\p{Zp}\p{Cc}\p{Cn}]",
        "XDIGIT" | "HEXDIGIT" | "HEX_DIGIT" => r"[\d\p{Hex_Digit}]",
        "WORD" => r"\w",
        "ALPHA"
        | "ALPHABETIC"
        | "ASSIGNED"
        | "CNTRL"
        | "CONTROL"
        | "DIGIT"
        | "EMOJI"
        | "EMOJI_COMPONENT"
        | "EMOJI_MODIFIER"
        | "EMOJI_MODIFIER_BASE"
        | "EMOJI_PRESENTATION"
        | "EXTENDED_PICTOGRAPHIC"
        | "IDEOGRAPHIC"
        | "JOINCONTROL"
        | "JOIN_CONTROL"
        | "LETTER"
        | "LOWER"
        | "LOWERCASE"
        | "NONCHARACTERCODEPOINT"
        | "NONCHARACTER_CODE_POINT"
        | "PUNCT"
        | "PUNCTUATION"
        | "SPACE"
        | "UPPER"
        | "UPPERCASE"
        | "WHITESPACE"
        | "WHITE_SPACE" => {
            return v16::property(name).cloned();
        }
        _ => return None,
    }))
}

/// The properties whose names must be spelled exactly.
fn exact_property(name: &str, ignores_case: bool) -> Option<CharSet> {
    const IGNORABLE: &str = r"[\x00-\x08\x0E-\x1B\x7F-\x9F\p{Cf}]";
    let with_ignorable = |class| Some(v16::class(class).union(&v16::class(IGNORABLE)));
    Some(v16::class(match name {
        "Lu" | "Ll" | "Lt" if ignores_case => r"\p{LC}",
        "Lower" | "Upper" if ignores_case => "[A-Za-z]",
        _ if CATEGORIES.split(' ').any(|short| short == name) => {
            return v16::property(&format!("gc={name}")).cloned();
        }
        _ if name == "ASCII" || POSIX.split(' ').any(|posix| posix == name) => {
            return Named::posix(&name.to_ascii_lowercase()).map(ascii_members);
        }
        "LD" | "javaLetterOrDigit" => r"[\p{L}\d]",
        "L1" => r"[\x00-\xFF]",
        "all" => return Some(v16::class("(?s:.)").union(&CharSet::from_ranges([SURROGATES]))),
        "javaLowerCase" | "javaUpperCase" | "javaTitleCase" | "javaAlphabetic"
        | "javaIdeographic" | "javaDigit" | "javaLetter" => {
            return unicode_property(&name["java".len()..].to_ascii_uppercase(), ignores_case);
        }
        "javaDefined" => return unicode_property("ASSIGNED", false),
        "javaJavaIdentifierStart" => r"[\p{L}\p{Nl}\p{gc=Sc}\p{Pc}]",
        "javaJavaIdentifierPart" => {
            return with_ignorable(r"[\p{L}\p{Nl}\p{gc=Sc}\p{Pc}\d\p{Mc}\p{Mn}]");
        }
        "javaUnicodeIdentifierStart" => r"[\p{ID_Start}\x{2E2F}]",
        "javaUnicodeIdentifierPart" => return with_ignorable(r"[\p{ID_Continue}\x{2E2F}]"),
        "javaIdentifierIgnorable" => IGNORABLE,
        "javaSpaceChar" => r"\p{Z}",
        "javaWhitespace" => r"[\t-\r\x1C-\x1F\p{Z}--\xA0\x{2007}\x{202F}]",
        "javaISOControl" => r"\p{Cc}",
        "javaMirrored" => r"\p{Bidi_Mirrored}",
        _ => return None,
    }))
}

fn change(construct: Construct, flags: Flags) -> Option<&'static Change> {
    const BOUNDARY: Change = Change::new_meaning(
        "JDK 19",
        r"`\b`",
        "letters and digits beyond ASCII are part of a word",
    );
    const EMOJI: Change = Change::new_syntax("JDK 21", "a property of emoji");
    match construct {
        Construct::Assertion(Assertion::WordBoundary | Assertion::NotWordBoundary) => {
            (!flags.has(Flags::UNICODE)).then_some(&BOUNDARY)
        }
        Construct::Class(Named::Property(key)) => {
            (key.starts_with("is=EMOJI") || key == "is=EXTENDED_PICTOGRAPHIC").then_some(&EMOJI)
        }
        _ => None,
    }
}
