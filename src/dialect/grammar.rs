//! What a dialect's text may hold. The lexer reads this, and the printer keeps within it.

use super::atoms::{Assertion, Named, Special};

/// The syntax of a dialect under some flags.
pub(crate) struct Grammar {
    pub(crate) features: Features,
    /// What a backslash and this character start, inside a class or not.
    pub(crate) escape: fn(char, bool) -> Escape,
    /// What a backslash and digits mean; `None` if they are refused.
    pub(crate) digit_escape: fn(&Digits) -> Option<DigitEscape>,
    /// Whether a character may stand in a group's name, as its first or later.
    pub(crate) fits_name: fn(char, bool) -> bool,
    /// Whether verbose mode skips a character.
    pub(crate) is_layout: fn(char) -> bool,
    pub(crate) classes: ClassSyntax,
    pub(crate) lookbehind: Lookbehind,
}

impl Grammar {
    /// What the dialects that descend from Perl share.
    pub(super) const BASE: Self = Self {
        features: Features::empty(),
        escape: |letter, in_class| Escape::common(letter, in_class).unwrap_or(Escape::Invalid),
        digit_escape: |_| None,
        fits_name: is_ascii_name_character,
        is_layout: |character| matches!(character, ' ' | '\t'..='\r'),
        classes: ClassSyntax::Flat,
        lookbehind: Lookbehind::AnyLength,
    };

    pub(crate) fn has(&self, feature: Features) -> bool {
        self.features.intersects(feature)
    }
}

pub(super) fn is_ascii_name_character(character: char, is_first: bool) -> bool {
    character.is_ascii_alphabetic() || character == '_' || (character.is_ascii_digit() && !is_first)
}

bitflags::bitflags! {
    /// The pieces of syntax, and the small rules, that only some dialects have.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Features: u64 {
        /// `(?=…)`, `(?!…)`, `(?<=…)` and `(?<!…)`.
        const LOOKAROUND = 1;
        /// `(?>…)`, and possessive repeats.
        const ATOMIC = 1 << 1;
        /// `(?<name>…)`.
        const ANGLE_NAMES = 1 << 2;
        /// `(?P<name>…)`.
        const P_NAMES = 1 << 3;
        /// `(?P=name)`.
        const P_REFERENCES = 1 << 4;
        /// `(?(1)…|…)`.
        const CONDITIONALS = 1 << 5;
        /// What Perl added late: calls, branch resets, verbs, callouts, `(?^)`, `(?[…])`, quoted
        /// names, relative numbers, and conditions that are not groups.
        const PERL_EXTENSIONS = 1 << 6;
        /// `(?#…)`.
        const COMMENTS = 1 << 7;
        /// A backslash in a comment hides the next character.
        const ESCAPES_IN_COMMENTS = 1 << 8;
        /// `\Q…\E`.
        const QUOTING = 1 << 9;
        /// That also works in a class.
        const QUOTING_IN_CLASSES = 1 << 10;
        /// `\E` without `\Q` is skipped.
        const LONE_END_QUOTE = 1 << 11;
        /// Verbose mode skips layout in classes and inside tokens, as in `a{1, 2}` and `( ?:`.
        const LAYOUT_IN_TOKENS = 1 << 12;
        /// Layout and comments may stand before the `?` or `+` that ends a quantifier.
        const LAYOUT_BEFORE_GREED = 1 << 13;

        /// `(?i)`, which holds to the end of the enclosing group.
        const UNSCOPED_FLAGS = 1 << 14;
        /// That may stand only at the start of the pattern, and only turns flags on.
        const FLAGS_AT_START_ONLY = 1 << 15;
        /// The `-` among inline flags needs no letter after it.
        const BARE_FLAG_HYPHEN = 1 << 16;
        /// No inline flag may be written twice.
        const DISTINCT_FLAGS = 1 << 17;

        /// A quantifier may follow an anchor or a word boundary.
        const REPEATED_ANCHORS = 1 << 18;
        const REPEATED_LOOKAHEAD = 1 << 19;
        const REPEATED_LOOKBEHIND = 1 << 20;
        /// `{,n}` is a count.
        const COUNT_WITHOUT_MINIMUM = 1 << 21;
        /// `{,}` is a star.
        const COUNT_WITHOUT_NUMBERS = 1 << 22;
        /// A number with a leading zero makes no count.
        const UNPADDED_COUNTS = 1 << 23;
        /// A count that follows nothing repeats the empty string.
        const COUNT_OF_NOTHING = 1 << 24;
        /// The limit on a count holds for the product of nested counts.
        const NESTED_COUNTS_MULTIPLY = 1 << 25;
        /// Spaces and tabs may stand inside braces, as in `{1, 2}` and `\x{ 41 }`.
        const SPACED_BRACES = 1 << 26;
        /// A `{` that starts no count is a literal.
        const LITERAL_OPEN_BRACE = 1 << 27;
        /// So are a lone `}` and `]`.
        const LITERAL_CLOSERS = 1 << 28;

        /// `[]` matches nothing, in place of starting a class that holds `]`.
        const EMPTY_CLASS = 1 << 29;
        /// `[\d-x]` holds a hyphen, in place of being refused.
        const HYPHEN_AFTER_CLASS = 1 << 30;
        /// So does `[x-\d]`.
        const CLASS_IN_RANGE = 1 << 31;
        /// `[:alpha:]` in a class. Its name runs to the next `:]`, however far.
        const LAX_POSIX_CLASSES = 1 << 32;
        /// The same, but what only looks like one is refused, inside a class or not.
        const STRICT_POSIX_CLASSES = 1 << 33;
        /// `\pL`.
        const ONE_LETTER_PROPERTIES = 1 << 34;
        /// `\p{^L}`.
        const CARET_PROPERTIES = 1 << 35;

        /// A reference by name must come after the start of its group.
        const NAMES_BEFORE_USE = 1 << 36;
        /// A backreference must come after the end of its group.
        const GROUPS_CLOSED_BEFORE_USE = 1 << 37;
        /// A backreference to a group that does not exist matches nothing.
        const MISSING_GROUP_FAILS = 1 << 38;
        /// `\u` escapes may stand in a group's name.
        const ESCAPES_IN_NAMES = 1 << 39;
        /// Any groups may have one name.
        const SHARED_NAMES = 1 << 40;
        /// Groups may have one name if they are in different branches.
        const NAMES_SHARED_BY_BRANCHES = 1 << 41;
        /// In a pattern over bytes, each character of the text is one byte, and not its UTF-8.
        const LATIN1_TEXT = 1 << 42;
        /// A repeat whose body has no choice is compiled to a simpler loop, with rules of its own.
        const FIXED_REPEATS = 1 << 43;
        /// An escape may name a surrogate although no text holds one.
        const SURROGATE_ESCAPES = 1 << 44;
        /// What a member of a class matches can depend on the members beside it.
        const IRREGULAR_CLASSES = 1 << 45;
    }
}

impl Features {
    /// The union of `features`, for constants.
    pub(super) const fn any_of(features: &[Self]) -> Self {
        match features {
            [] => Self::empty(),
            [first, rest @ ..] => first.union(Self::any_of(rest)),
        }
    }
}

/// How brackets are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ClassSyntax {
    /// A `[` in a class is a member.
    Flat,
    /// Classes nest, and `&&` intersects all that stands on its two sides.
    Nested,
    /// Classes nest, combine by `&&` or `--`, and may hold strings.
    Sets,
}

/// Which bodies a lookbehind may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lookbehind {
    AnyLength,
    OneLength,
    /// One length for each branch, or else no branch longer than this.
    Bounded(u32),
    /// Any for which the engine's estimate of the greatest length, in 32 bits, succeeds.
    Estimated,
}

/// What follows a backslash.
#[derive(Clone, Copy)]
pub(crate) enum Escape {
    Invalid,
    /// The escaped character.
    Itself,
    Character(char),
    /// A named class, and whether it is negated.
    Class(Named, bool),
    /// `\p{…}`, or `\P{…}` if negated.
    Property(bool),
    Assertion(Assertion),
    /// `\b`, or `\b{g}` for the edge of a grapheme.
    WordOrGraphemeBoundary,
    Special(Special),
    /// One code unit, whatever character it is part of.
    AnyUnit,
    /// Between `fewest` and `most` hexadecimal digits, or any number in braces if `braces`.
    Hex {
        fewest: usize,
        most: usize,
        braces: bool,
    },
    /// Exactly this many hexadecimal digits. Without them, the escaped character.
    HexOrItself(usize),
    /// Four hexadecimal digits, which may pair with the next such escape to make one character.
    Utf16 {
        braces: bool,
    },
    /// `\o{101}`.
    BracedOctal,
    /// `\cA`: `code` maps the next character. If it fails, the backslash may be a literal.
    Control {
        code: fn(char) -> Option<u32>,
        or_backslash: bool,
    },
    /// `\N{DIGIT ONE}`.
    CharacterName,
    /// `\N`, or `\N{U+41}`.
    NotNewline,
    /// A backreference or an octal escape: see [`Grammar::digit_escape`].
    Digits,
    /// `\k<name>`.
    NamedReference,
    /// The same if the pattern has any named group, and otherwise the escaped character.
    NamedReferenceOrItself,
    /// `\g1`, `\g{name}` or `\g<1>`.
    GroupReference,
}

impl Escape {
    /// The escapes that mean the same in every dialect of the Perl family.
    pub(super) fn common(letter: char, in_class: bool) -> Option<Self> {
        Some(match letter {
            'd' | 'D' => Self::Class(Named::Digit, letter == 'D'),
            'w' | 'W' => Self::Class(Named::Word, letter == 'W'),
            's' | 'S' => Self::Class(Named::Space, letter == 'S'),
            'b' if !in_class => Self::Assertion(Assertion::WordBoundary),
            'B' if !in_class => Self::Assertion(Assertion::NotWordBoundary),
            '0'..='9' => Self::Digits,
            't' => Self::Character('\t'),
            'n' => Self::Character('\n'),
            'f' => Self::Character('\x0C'),
            'r' => Self::Character('\r'),
            _ => return None,
        })
    }

    /// The usual rule for other escapes: ASCII letters are kept for the future.
    pub(super) fn unless_alphanumeric(letter: char) -> Self {
        if letter.is_ascii_alphanumeric() { Self::Invalid } else { Self::Itself }
    }

    pub(super) const fn hex(digits: usize) -> Self {
        Self::Hex { fewest: digits, most: digits, braces: false }
    }
}

/// All the digits that follow a backslash, and what their meaning can depend on.
pub(crate) struct Digits<'a> {
    pub(crate) text: &'a str,
    pub(crate) in_class: bool,
    /// How many groups have been opened so far.
    pub(crate) groups_before: u32,
    /// Counts the groups of the whole pattern.
    pub(crate) all_groups: &'a dyn Fn() -> u32,
}

/// What some digits mean, and how many of them.
pub(crate) enum DigitEscape {
    Backreference { group: u32, length: usize },
    Character { code: u32, length: usize },
}

impl Digits<'_> {
    pub(super) fn first(&self) -> u8 {
        self.text.as_bytes()[0]
    }

    pub(super) fn may_be_reference(&self) -> bool {
        self.first() != b'0' && !self.in_class
    }

    /// The value of the first `length` digits, or as near as 32 bits get.
    pub(super) fn decimal(&self, length: usize) -> u32 {
        self.text[..length.min(self.text.len())].parse().unwrap_or(u32::MAX)
    }

    /// The first `most` digits as a backreference.
    pub(super) fn reference(&self, most: usize) -> DigitEscape {
        DigitEscape::Backreference { group: self.decimal(most), length: most.min(self.text.len()) }
    }

    /// How many of the first `most` digits are octal.
    pub(super) fn octal_length(&self, most: usize) -> usize {
        self.text.bytes().take(most).take_while(|&digit| digit < b'8').count()
    }

    /// Up to `most` octal digits as a character. An 8 or a 9 is itself.
    pub(super) fn octal(&self, most: usize) -> DigitEscape {
        let length = self.octal_length(most);
        let code = u32::from_str_radix(&self.text[..length], 8).unwrap_or(self.first().into());
        DigitEscape::Character { code, length: length.max(1) }
    }
}
