//! The `regex` crate. `regex-syntax` parses it, so the grammar here only guides the printer.
//!
//! With Unicode off, as by `(?-u)`, a class is a set of bytes. Only `regex::bytes` lets one match
//! beyond ASCII, and a pattern where one does is read over bytes.

use super::atoms::{Assertion, Named, Property, PropertyKeys};
use super::characters::{
    Characters, ClassFolding, LINE_FEED, LINE_FEED_AND_RETURN, Unit, ascii_members,
};
use super::engine::Engine;
use super::flags::{FlagLetters, Flags, InlineFlag};
use super::grammar::{ClassSyntax, Features, Grammar};
use super::releases::Hazard;
use super::spec::{Limits, Parser, Spec};
use super::spelling::{Spelling, braced_code};
use crate::unicode::{CharSet, Folding, SURROGATES, loose, v16};

pub(super) static SPEC: Spec = Spec {
    name: "rust",
    aliases: &[],
    parser: Parser::RegexSyntax,
    flags: FlagLetters {
        given: &[
            ('i', Flags::IGNORE_CASE),
            ('m', Flags::MULTILINE),
            ('s', Flags::DOT_ALL),
            ('x', Flags::VERBOSE),
            ('U', Flags::SWAP_GREED),
            ('u', Flags::NONE),
            ('R', Flags::ANY_CRLF),
            ('b', Flags::BYTES),
        ],
        inline: &[
            InlineFlag::IGNORE_CASE,
            InlineFlag::MULTILINE,
            InlineFlag::DOT_ALL,
            InlineFlag::VERBOSE,
            InlineFlag::SWAP_GREED,
            InlineFlag::new("R", Flags::ANY_CRLF),
            InlineFlag {
                letters: "u",
                mask: Flags::ASCII,
                on: Flags::NONE,
                off: Some(Flags::ASCII),
            },
        ],
        ..FlagLetters::NONE
    },
    grammar: |_| &GRAMMAR,
    characters: Characters {
        unit: |flags| match flags.contains(Flags::BYTES | Flags::ASCII) {
            true => Unit::Byte,
            false => Unit::ScalarValue,
        },
        folding: |flags| if flags.has(Flags::ASCII) { Folding::Ascii } else { Folding::Simple16 },
        property: |name, _| property(name),
        members,
        class_folding: |name, _| match name {
            // These are already closed under folding, and large.
            Named::Digit | Named::Word | Named::Space => ClassFolding::None,
            _ => ClassFolding::BeforeNegation,
        },
        line_terminators: |flags| match flags.has(Flags::ANY_CRLF) {
            true => LINE_FEED_AND_RETURN,
            false => LINE_FEED,
        },
        ..Characters::BASE
    },
    spelling: Spelling {
        code: |code, flags| match flags.has(Flags::ASCII) && !flags.has(Flags::BYTES) {
            // Without braces it would be a byte.
            true => format!(r"\x{{{code:X}}}"),
            false => braced_code(code),
        },
        assertions: &[
            (Assertion::TextStart, r"\A"),
            (Assertion::TextEnd, r"\z"),
            (Assertion::LineStart, "(?m:^)"),
            (Assertion::LineEnd, "(?m:$)"),
            (Assertion::WordStart, r"\<"),
            (Assertion::WordEnd, r"\>"),
            (Assertion::WordStartHalf, r"\b{start-half}"),
            (Assertion::WordEndHalf, r"\b{end-half}"),
        ],
        ..Spelling::BASE
    },
    // The engine has no such limit, but `regex-syntax` takes time quadratic in the number of names.
    limits: Limits { names: 10_000, ..Limits::NONE },
    engine: Engine::AUTOMATON,
    change: |_, _| None,
    hazards: &[Hazard::AutomatonSize],
};

static GRAMMAR: Grammar = Grammar {
    features: Features::any_of(&[Features::UNSCOPED_FLAGS, Features::LAYOUT_IN_TOKENS]),
    is_layout: char::is_whitespace,
    classes: ClassSyntax::Nested,
    ..Grammar::BASE
};

fn property(name: &str) -> Option<Property> {
    static KEYS: PropertyKeys = PropertyKeys::new();
    let mut key = loose(name);
    key.retain(|character| character.is_ascii());
    KEYS.get(&key, |key| v16::property(key).is_some_and(|table| table.ranges() != [SURROGATES]))
}

fn members(name: Named, flags: Flags) -> CharSet {
    match name {
        Named::Property(key) => v16::property(key).cloned().unwrap_or_default(),
        _ if flags.has(Flags::ASCII) => ascii_members(name),
        Named::Digit => v16::class(r"\d"),
        Named::Word => v16::class(r"\w"),
        Named::Space => v16::class(r"\s"),
        _ => ascii_members(name),
    }
}
