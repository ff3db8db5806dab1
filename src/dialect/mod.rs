//! The dialects. Each is one value of [`Spec`], in a file of its own.
//!
//! Code elsewhere never asks which dialect it has. It asks the `Spec` a question, such as whether
//! `a++` is possessive or what an empty round of a loop does. docs/architecture.md says how to add
//! a dialect.

// What a `Spec` is made of.
mod atoms;
mod characters;
mod engine;
mod flags;
mod grammar;
mod mode;
mod releases;
mod spec;
mod spelling;

// The dialects.
mod go;
mod java;
mod js;
mod pcre;
mod php;
mod python;
mod rust;
mod textbook;

use std::fmt;
use std::str::FromStr;

pub(crate) use atoms::{Assertion, Named, Property, Special};
pub(crate) use characters::{ClassFolding, Unit};
pub(crate) use engine::{CrLf, EmptyRound, Engine, Shortcut};
pub(crate) use flags::{Flags, InlineFlag};
pub(crate) use grammar::{ClassSyntax, DigitEscape, Digits, Escape, Features, Grammar, Lookbehind};
pub(crate) use mode::Mode;
pub(crate) use releases::{Change, Construct, Hazard};
use serde::{Deserialize, Serialize};
pub(crate) use spec::{Parser, Spec};
pub(crate) use spelling::Delimiters;

/// A regular expression syntax, with the meaning that its engine gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// The `regex` crate. A pattern that only `regex::bytes` takes is read over bytes.
    Rust,
    /// ECMAScript, with Annex B unless the `u` or `v` flag is set.
    Js,
    /// Python's `re` module, on `str` patterns, or on `bytes` patterns with the `b` flag.
    Python,
    /// PCRE2 in UTF mode.
    Pcre,
    /// Go's `regexp` package.
    Go,
    /// The notation of formal language theory: `+` is union, `λ` or `ε` the empty word, `∅` nothing.
    Textbook,
    /// Java's `java.util.regex`.
    Java,
    /// PCRE2 as PHP's `preg_*` functions call it: on bytes, unless the `u` flag is set.
    Php,
}

impl Dialect {
    pub(crate) const ALL: [Self; 8] = [
        Self::Rust,
        Self::Js,
        Self::Python,
        Self::Pcre,
        Self::Go,
        Self::Java,
        Self::Php,
        Self::Textbook,
    ];

    /// The dialects that `auto` tries, in order.
    pub(crate) const AUTO: [Self; 4] = [Self::Rust, Self::Pcre, Self::Js, Self::Python];

    /// The dialect of what names none, such as the labels of an automaton.
    pub(crate) const DEFAULT: Self = Self::AUTO[0];

    /// The mode of such a label if it names a surrogate, which the default dialect cannot.
    pub(crate) const WITH_SURROGATES: Mode = Mode { dialect: Self::Js, flags: Flags::UNICODE };

    pub(crate) fn spec(self) -> &'static Spec {
        match self {
            Self::Rust => &rust::SPEC,
            Self::Js => &js::SPEC,
            Self::Python => &python::SPEC,
            Self::Pcre => &pcre::SPEC,
            Self::Go => &go::SPEC,
            Self::Java => &java::SPEC,
            Self::Php => &php::SPEC,
            Self::Textbook => &textbook::SPEC,
        }
    }

    /// How its engine runs a pattern.
    pub(crate) fn engine(self) -> &'static Engine {
        &self.spec().engine
    }

    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// The dialect with this name or alias, in any letter case.
    pub(crate) fn loosely_named(name: &str) -> Option<Self> {
        let is_it = |known: &&str| known.eq_ignore_ascii_case(name);
        let is_named = |spec: &Spec| is_it(&spec.name) || spec.aliases.iter().any(is_it);
        Self::ALL.into_iter().find(|dialect| is_named(dialect.spec()))
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A name that is not a dialect's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown dialect `{0}`: expected {names}", names = all_names())]
pub struct UnknownDialect(String);

fn all_names() -> String {
    let [others @ .., last] = Dialect::ALL.map(Dialect::name);
    format!("{} or {last}", others.join(", "))
}

impl FromStr for Dialect {
    type Err = UnknownDialect;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = Self::ALL.into_iter().find(|dialect| dialect.name() == name);
        known.ok_or_else(|| UnknownDialect(name.to_owned()))
    }
}
