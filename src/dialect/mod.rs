//! The dialects, and the flags that change what a pattern means.

mod engine;

use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor};
use std::str::FromStr;

pub(crate) use engine::{CrLf, EmptyRound, Engine, Shortcut};
use serde::{Deserialize, Serialize};

/// A regular expression syntax, with the meaning that its engine gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// The `regex` crate.
    Rust,
    /// ECMAScript, with Annex B unless the `u` or `v` flag is set.
    Js,
    /// Python's `re` module, on `str` patterns.
    Python,
    /// PCRE2 in UTF mode.
    Pcre,
    /// Go's `regexp` package.
    Go,
    /// The notation of formal language theory: `+` is union, `λ` or `ε` the empty word, `∅` nothing.
    Textbook,
}

impl Dialect {
    pub(crate) const ALL: [Self; 6] =
        [Self::Rust, Self::Js, Self::Python, Self::Pcre, Self::Go, Self::Textbook];

    /// The dialects that `auto` tries, in order.
    pub(crate) const AUTO: [Self; 4] = [Self::Rust, Self::Pcre, Self::Js, Self::Python];

    /// The dialect of what names none, such as the labels of an automaton.
    pub(crate) const DEFAULT: Self = Self::AUTO[0];

    /// How its engine runs a pattern.
    pub(crate) fn engine(self) -> &'static Engine {
        match self {
            Self::Rust | Self::Go => &engine::AUTOMATON,
            Self::Js => &engine::JS,
            Self::Python => &engine::PYTHON,
            Self::Pcre => &engine::PCRE,
            Self::Textbook => &engine::NONE,
        }
    }

    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rust => "rust",
            Self::Js => "js",
            Self::Python => "python",
            Self::Pcre => "pcre",
            Self::Go => "go",
            Self::Textbook => "textbook",
        }
    }

    /// The largest number allowed in `{n,m}`.
    pub(crate) fn count_limit(self) -> u32 {
        match self {
            Self::Go => 1000,
            Self::Pcre => 65535,
            Self::Python => u32::MAX - 1,
            Self::Rust | Self::Js | Self::Textbook => u32::MAX,
        }
    }

    /// The letters that may be given beside a pattern.
    pub(crate) fn flag_letters(self) -> &'static str {
        match self {
            Self::Rust => "imsxUuR",
            Self::Js => "dgimsuvy",
            Self::Python => "aimsxu",
            Self::Pcre => "imsxUJnDAu",
            Self::Go => "imsU",
            Self::Textbook => "",
        }
    }

    /// The flags that a group can switch on and off by letter.
    pub(crate) fn scoped_letters(self) -> &'static str {
        match self {
            Self::Rust => "imsxUR",
            Self::Python => "imsx",
            Self::Pcre => "imsxUJn",
            Self::Go => "imsU",
            Self::Js | Self::Textbook => "",
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A name that is not a dialect's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown dialect `{0}`: expected rust, js, python, pcre, go or textbook")]
pub struct UnknownDialect(String);

impl FromStr for Dialect {
    type Err = UnknownDialect;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = Self::ALL.into_iter().find(|dialect| dialect.name() == name);
        known.ok_or_else(|| UnknownDialect(name.to_owned()))
    }
}

/// The flags in force at one place in a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags(u32);

impl Flags {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const IGNORE_CASE: Self = Self(1);
    pub(crate) const MULTILINE: Self = Self(1 << 1);
    pub(crate) const DOT_ALL: Self = Self(1 << 2);
    pub(crate) const VERBOSE: Self = Self(1 << 3);
    pub(crate) const SWAP_GREED: Self = Self(1 << 4);
    /// JavaScript's `y` and PCRE2's `A`: a search tries only its starting position.
    pub(crate) const STICKY: Self = Self(1 << 5);
    /// JavaScript's `u` or `v`, and PCRE2's UCP.
    pub(crate) const UNICODE: Self = Self(1 << 6);
    /// JavaScript's `v`.
    pub(crate) const UNICODE_SETS: Self = Self(1 << 7);
    /// Python's `a` and Rust's `-u`.
    pub(crate) const ASCII: Self = Self(1 << 8);
    /// Rust's `R` and PCRE2's `(*ANYCRLF)`: CR, LF and the pair all end a line.
    pub(crate) const ANY_CRLF: Self = Self(1 << 9);
    /// PCRE2's `xx`.
    pub(crate) const VERBOSE_CLASSES: Self = Self(1 << 10);
    /// PCRE2's `J`.
    pub(crate) const DUPLICATE_NAMES: Self = Self(1 << 11);
    /// PCRE2's `n`.
    pub(crate) const NO_AUTO_CAPTURE: Self = Self(1 << 12);
    /// PCRE2's `D`.
    pub(crate) const DOLLAR_END_ONLY: Self = Self(1 << 13);
    pub(crate) const NEWLINE_CR: Self = Self(1 << 14);
    /// PCRE2's `(*CRLF)`: only the pair ends a line.
    pub(crate) const NEWLINE_CRLF: Self = Self(1 << 15);
    pub(crate) const NEWLINE_ANY: Self = Self(1 << 16);
    pub(crate) const NEWLINE_NUL: Self = Self(1 << 17);
    /// PCRE2's `(*BSR_ANYCRLF)`: `\R` matches only CR, LF and the pair.
    pub(crate) const NARROW_LINE_BREAK: Self = Self(1 << 18);
    /// Every flag that makes something other than LF end a line.
    pub(crate) const NEWLINES: Self = Self(Self::ANY_CRLF.0 | 0b1111 << 14);

    /// Whether any of the flags in `flag` is set.
    pub(crate) fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }

    pub(crate) fn with(self, flag: Self, on: bool) -> Self {
        Self(if on { self.0 | flag.0 } else { self.0 & !flag.0 })
    }

    /// The flag of a letter that means the same in every dialect that has it.
    pub(crate) fn of_letter(letter: char) -> Self {
        match letter {
            'i' => Self::IGNORE_CASE,
            'm' => Self::MULTILINE,
            's' => Self::DOT_ALL,
            'x' => Self::VERBOSE,
            'U' => Self::SWAP_GREED,
            'y' | 'A' => Self::STICKY,
            'v' => Self::UNICODE | Self::UNICODE_SETS,
            'a' => Self::ASCII,
            'R' => Self::ANY_CRLF,
            'J' => Self::DUPLICATE_NAMES,
            'n' => Self::NO_AUTO_CAPTURE,
            'D' => Self::DOLLAR_END_ONLY,
            _ => Self::NONE,
        }
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Flags {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitXor for Flags {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}
