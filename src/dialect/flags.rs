//! The flags that change what a pattern means, and the letters that a dialect has for them.

bitflags::bitflags! {
    /// The flags in force at one place in a pattern. Each is named for what it does, as one letter
    /// can mean different things in two dialects.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct Flags: u32 {
        const IGNORE_CASE = 1;
        const MULTILINE = 1 << 1;
        const DOT_ALL = 1 << 2;
        const VERBOSE = 1 << 3;
        const SWAP_GREED = 1 << 4;
        /// A search tries only its starting position.
        const STICKY = 1 << 5;
        /// JavaScript's `u` or `v`, PCRE2's UCP and Java's `U`.
        const UNICODE = 1 << 6;
        /// JavaScript's `v`.
        const UNICODE_SETS = 1 << 7;
        /// Python's `a` and Rust's `-u`.
        const ASCII = 1 << 8;
        /// Rust's `R` and PCRE2's `(*ANYCRLF)`: CR, LF and the pair all end a line.
        const ANY_CRLF = 1 << 9;
        /// PCRE2's `xx`: spaces in a class are layout too.
        const VERBOSE_CLASSES = 1 << 10;
        /// Several groups may have one name.
        const DUPLICATE_NAMES = 1 << 11;
        /// Only a group with a name captures.
        const NO_AUTO_CAPTURE = 1 << 12;
        /// `$` does not hold before a final line end.
        const DOLLAR_END_ONLY = 1 << 13;
        const NEWLINE_CR = 1 << 14;
        /// Only the pair CR LF ends a line.
        const NEWLINE_CRLF = 1 << 15;
        const NEWLINE_ANY = 1 << 16;
        const NEWLINE_NUL = 1 << 17;
        /// Only LF ends a line, in a dialect where more do by default.
        const NEWLINE_LF = 1 << 18;
        /// `\R` matches only CR, LF and the pair.
        const NARROW_LINE_BREAK = 1 << 19;
        /// The text is bytes.
        const BYTES = 1 << 20;
        /// Ignoring case goes beyond ASCII, in a dialect where by default it does not.
        const UNICODE_CASE = 1 << 21;
        /// Ignoring case never joins an ASCII character with another.
        const RESTRICTED_CASE = 1 << 22;
        const TURKISH_CASE = 1 << 23;
        /// These four keep one kind of class to ASCII under [`Self::UNICODE`].
        const ASCII_DIGIT = 1 << 24;
        const ASCII_SPACE = 1 << 25;
        const ASCII_WORD = 1 << 26;
        const ASCII_POSIX = 1 << 27;
        /// The same for `[:digit:]` and `[:xdigit:]` alone.
        const ASCII_POSIX_DIGIT = 1 << 28;
        /// A class also matches a sequence that composes to one of its members.
        const CANONICAL = 1 << 29;
    }
}

impl Flags {
    pub(crate) const NONE: Self = Self::empty();
    /// Both kinds of verbose mode.
    pub(crate) const LAYOUT: Self = Self::VERBOSE.union(Self::VERBOSE_CLASSES);
    /// Every flag that changes what ends a line.
    pub(crate) const NEWLINES: Self = Self::any_of(&[
        Self::ANY_CRLF,
        Self::NEWLINE_CR,
        Self::NEWLINE_CRLF,
        Self::NEWLINE_ANY,
        Self::NEWLINE_NUL,
        Self::NEWLINE_LF,
    ]);
    /// Every flag that changes which characters match when case is ignored.
    pub(crate) const CASE: Self = Self::any_of(&[
        Self::IGNORE_CASE,
        Self::ASCII,
        Self::UNICODE_CASE,
        Self::RESTRICTED_CASE,
        Self::TURKISH_CASE,
    ]);
    /// Every flag that changes the members of a named class, apart from case.
    pub(crate) const CLASSES: Self = Self::any_of(&[
        Self::ASCII,
        Self::UNICODE,
        Self::UNICODE_SETS,
        Self::BYTES,
        Self::ASCII_DIGIT,
        Self::ASCII_SPACE,
        Self::ASCII_WORD,
        Self::ASCII_POSIX,
        Self::ASCII_POSIX_DIGIT,
    ]);

    /// The union of `flags`, for constants.
    pub(super) const fn any_of(flags: &[Self]) -> Self {
        match flags {
            [] => Self::NONE,
            [first, rest @ ..] => first.union(Self::any_of(rest)),
        }
    }

    /// Whether any of the flags in `flag` is set.
    pub(crate) fn has(self, flag: Self) -> bool {
        self.intersects(flag)
    }

    pub(crate) fn with(self, flag: Self, on: bool) -> Self {
        if on { self | flag } else { self - flag }
    }

    /// These flags, with those in `mask` taken from `other`.
    pub(crate) fn taking(self, mask: Self, other: Self) -> Self {
        (self - mask) | (other & mask)
    }
}

/// The letters that a dialect has for flags.
pub(crate) struct FlagLetters {
    /// Those that may be given beside a pattern.
    pub(crate) given: &'static [(char, Flags)],
    pub(crate) may_repeat: bool,
    /// Pairs that may not both be given.
    pub(crate) rivals: &'static [(char, char)],
    /// The flags that result, from the letters and the union of their flags.
    pub(crate) complete: fn(&str, Flags) -> Flags,
    /// Those that stand in `(?…)`, in the order that they are printed.
    pub(crate) inline: &'static [InlineFlag],
    /// The flags that hold for the whole pattern, whatever a built node carries.
    pub(crate) fixed: Flags,
}

impl FlagLetters {
    pub(super) const NONE: Self = Self {
        given: &[],
        may_repeat: true,
        rivals: &[],
        complete: |_, flags| flags,
        inline: &[],
        fixed: Flags::NONE,
    };
}

/// Letters in `(?…)` that set the flags in `mask`.
#[derive(Clone, Copy)]
pub(crate) struct InlineFlag {
    pub(crate) letters: &'static str,
    pub(crate) mask: Flags,
    /// What they set them to before a `-`, and after one if they may stand there.
    pub(crate) on: Flags,
    pub(crate) off: Option<Flags>,
}

impl InlineFlag {
    pub(super) const IGNORE_CASE: Self = Self::new("i", Flags::IGNORE_CASE);
    pub(super) const MULTILINE: Self = Self::new("m", Flags::MULTILINE);
    pub(super) const DOT_ALL: Self = Self::new("s", Flags::DOT_ALL);
    pub(super) const VERBOSE: Self = Self::new("x", Flags::VERBOSE);
    pub(super) const SWAP_GREED: Self = Self::new("U", Flags::SWAP_GREED);

    pub(super) const fn new(letters: &'static str, flags: Flags) -> Self {
        Self { letters, mask: flags, on: flags, off: Some(Flags::NONE) }
    }
}
