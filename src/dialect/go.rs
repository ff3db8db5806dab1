//! Go's `regexp` package, as of Go 1.26, which has Unicode 15.

use super::atoms::{Assertion, Named, Property, PropertyKeys};
use super::characters::{Characters, ClassFolding, ascii_members};
use super::engine::Engine;
use super::flags::{FlagLetters, Flags, InlineFlag};
use super::grammar::{DigitEscape, Digits, Escape, Features, Grammar};
use super::releases::{Change, Construct, Hazard};
use super::spec::{Limits, Parser, Spec};
use super::spelling::Spelling;
use crate::unicode::{ASSIGNED_IN_15, CharSet, Folding, loose, v16, v17};

pub(super) static SPEC: Spec = Spec {
    name: "go",
    aliases: &[],
    parser: Parser::Perl,
    flags: FlagLetters {
        given: &[
            ('i', Flags::IGNORE_CASE),
            ('m', Flags::MULTILINE),
            ('s', Flags::DOT_ALL),
            ('U', Flags::SWAP_GREED),
        ],
        inline: &[
            InlineFlag::IGNORE_CASE,
            InlineFlag::MULTILINE,
            InlineFlag::DOT_ALL,
            InlineFlag::SWAP_GREED,
        ],
        ..FlagLetters::NONE
    },
    grammar: |_| &GRAMMAR,
    characters: Characters {
        folding: |_| Folding::Simple15,
        property: |name, _| property(name),
        members: |name, _| members(name),
        class_folding: |name, _| match name {
            Named::Property("gc=lc" | "gc=casedletter") => ClassFolding::None,
            _ => ClassFolding::BeforeNegation,
        },
        ..Characters::BASE
    },
    spelling: Spelling::BASE,
    limits: Limits { count: 1000, ..Limits::NONE },
    engine: Engine::AUTOMATON,
    change: |construct, _| change(construct),
    hazards: &[Hazard::MixedCaseBranches(&Change::new_meaning(
        "Go 1.26",
        "a choice between branches that start like `E` and `[Ee]`",
        "they may be confused",
    ))],
};

static GRAMMAR: Grammar = Grammar {
    features: Features::any_of(&[
        Features::ANGLE_NAMES,
        Features::P_NAMES,
        Features::SHARED_NAMES,
        Features::QUOTING,
        Features::UNSCOPED_FLAGS,
        Features::REPEATED_ANCHORS,
        Features::UNPADDED_COUNTS,
        Features::NESTED_COUNTS_MULTIPLY,
        Features::LITERAL_OPEN_BRACE,
        Features::LITERAL_CLOSERS,
        Features::HYPHEN_AFTER_CLASS,
        Features::LAX_POSIX_CLASSES,
        Features::ONE_LETTER_PROPERTIES,
        Features::CARET_PROPERTIES,
        Features::SURROGATE_ESCAPES,
    ]),
    escape,
    digit_escape,
    fits_name: |character, _| character.is_ascii_alphanumeric() || character == '_',
    ..Grammar::BASE
};

fn escape(letter: char, in_class: bool) -> Escape {
    Escape::common(letter, in_class).unwrap_or(match letter {
        'p' | 'P' => Escape::Property(letter == 'P'),
        'A' if !in_class => Escape::Assertion(Assertion::TextStart),
        'z' if !in_class => Escape::Assertion(Assertion::TextEnd),
        'a' => Escape::Character('\x07'),
        'v' => Escape::Character('\x0B'),
        'x' => Escape::Hex { fewest: 2, most: 2, braces: true },
        '\0'..='\x7F' => Escape::unless_alphanumeric(letter),
        _ => Escape::Invalid,
    })
}

/// A single digit other than 0 looks like a backreference, which Go has not.
fn digit_escape(digits: &Digits) -> Option<DigitEscape> {
    (digits.first() == b'0' || digits.octal_length(3) > 1).then(|| digits.octal(3))
}

/// A name is a category, in full or short, or a script in full. Case and separators do not count.
fn property(name: &str) -> Option<Property> {
    static KEYS: PropertyKeys = PropertyKeys::new();
    let is_spelled_plainly = |byte: u8| byte.is_ascii_alphabetic() || b" _-".contains(&byte);
    let name = loose(Some(name).filter(|name| name.bytes().all(is_spelled_plainly))?);
    // `regex-syntax` would skip an `is` before a name.
    let exists = |key: &str| !name.starts_with("is") && v16::property(key).is_some();
    let is_script =
        |key: &str| exists(key) && v17::is_full_script_name(&name) && !table(key).is_empty();
    KEYS.get(&format!("gc={name}"), exists).or_else(|| KEYS.get(&format!("sc={name}"), is_script))
}

fn table(key: &str) -> CharSet {
    let newer = || CharSet::from_ranges([(0, char::MAX.into())]).difference(&ASSIGNED_IN_15);
    let members = v16::property(key).cloned().unwrap_or_default();
    match key {
        "gc=any" | "gc=c" | "gc=other" | "gc=cn" | "gc=unassigned" => members.union(&newer()),
        _ => members.intersection(&ASSIGNED_IN_15),
    }
}

fn members(name: Named) -> CharSet {
    match name {
        Named::Property(key) => table(key),
        Named::Space => v16::class(r"[\t\n\f\r ]"),
        _ => ascii_members(name),
    }
}

fn change(construct: Construct) -> Option<&'static Change> {
    const ANGLE_NAME: Change = Change::new_syntax("Go 1.22", "`(?<name>…)`");
    const NEW_NAME: Change =
        Change::new_syntax("Go 1.25", "a property's long or loosely spelled name");
    const OTHER: Change =
        Change::new_meaning("Go 1.25", r"`\p{C}`", "it lacks the unassigned code points");
    let is_title_case = |word: &str| {
        word.starts_with(char::is_uppercase)
            && word.bytes().skip(1).all(|byte| byte.is_ascii_lowercase())
    };
    let was_known = |name: &str| match v16::property(&format!("gc={name}")) {
        Some(_) => {
            name == "Any"
                || (name.len() <= 2 && name != "Cn" && name != "Lc" && is_title_case(name))
        }
        None => name == "SignWriting" || name.split('_').all(is_title_case),
    };
    match construct {
        Construct::AngleName => Some(&ANGLE_NAME),
        Construct::PropertyName("C") => Some(&OTHER),
        Construct::PropertyName(name) if !was_known(name) => Some(&NEW_NAME),
        _ => None,
    }
}
