//! The dialects, and the flags that change what a pattern means.

/// A regular expression syntax, with the meaning that its engine gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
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

/// The flags in force at one place in a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags(u16);

impl Flags {
    pub(crate) const IGNORE_CASE: Self = Self(1);
    pub(crate) const MULTILINE: Self = Self(1 << 1);
    pub(crate) const DOT_ALL: Self = Self(1 << 2);
    pub(crate) const VERBOSE: Self = Self(1 << 3);
    pub(crate) const SWAP_GREED: Self = Self(1 << 4);
    /// JavaScript's `y`: a search tries only its starting position.
    pub(crate) const STICKY: Self = Self(1 << 5);

    pub(crate) fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }
}
