//! The ways in which strings are written. Each language gives values of these types.

/// What all the string literals of one language share.
#[derive(Debug)]
pub(crate) struct StringRules {
    /// Those of C's escapes that it has, by the character after the backslash.
    pub(crate) usual: &'static str,
    /// Its own escapes of one letter.
    pub(crate) letters: &'static [(char, char)],
    /// The line ends that a backslash removes.
    pub(crate) line_ends: &'static [char],
    /// It removes the spaces that follow them too.
    pub(crate) continuation_skips_spaces: bool,
    /// An octal escape stops before it would pass `\377`.
    pub(crate) octal_fits_a_byte: bool,
    /// `\xFF` and `\377` are bytes of the UTF-8, not characters.
    pub(crate) numbers_are_bytes: bool,
    /// `\u{1F600}`.
    pub(crate) has_braced_escape: bool,
    /// `\U0001F600`.
    pub(crate) has_long_escape: bool,
    /// `\N{DIGIT ONE}`.
    pub(crate) has_named_escape: bool,
    pub(crate) unknown_escape: UnknownEscape,
    /// `\x` may have one digit or none, and authors leave a backslash single wherever they can.
    pub(crate) is_lenient: bool,
    /// How a fix writes a character by its number.
    pub(crate) writes: UnicodeEscape,
    /// `\uD83D\uDE00` is one character.
    pub(crate) joins_surrogates: bool,
    /// A string may hold half of such a pair.
    pub(crate) has_lone_surrogates: bool,
    /// Even in a raw string, a quote after a backslash does not end the string.
    pub(crate) raw_backslash_guards_quote: bool,
    pub(crate) carriage_return: CarriageReturn,
}

impl StringRules {
    /// The rules that most languages took from C, for a language to state its differences from.
    pub(crate) const COMMON: Self = Self {
        usual: "nrtbfv\\\"'01234567xuUN",
        letters: &[],
        line_ends: &['\n', '\r'],
        continuation_skips_spaces: false,
        octal_fits_a_byte: false,
        numbers_are_bytes: false,
        has_braced_escape: false,
        has_long_escape: false,
        has_named_escape: false,
        unknown_escape: UnknownEscape::Refused,
        is_lenient: false,
        writes: UnicodeEscape::Utf16,
        joins_surrogates: true,
        has_lone_surrogates: false,
        raw_backslash_guards_quote: false,
        carriage_return: CarriageReturn::BecomesLineFeed,
    };
}

/// What `\d` is, where it is no escape of the language.
#[derive(Clone, Copy, Debug)]
pub(crate) enum UnknownEscape {
    Refused,
    /// `d`.
    DropsBackslash,
    /// `\d`.
    KeepsBackslash,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum UnicodeEscape {
    /// `\u00E9`, and `\uD83D\uDE00`.
    Utf16,
    /// `\u00E9`, and `\U0001F600`.
    Long,
    /// `\u{E9}`, and `\u{1F600}`.
    Braced,
}

/// What becomes of a carriage return that stands bare in a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CarriageReturn {
    /// So does CRLF as a whole.
    BecomesLineFeed,
    Dropped,
    Kept,
}

/// How one string is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quoting {
    pub(crate) rules: &'static StringRules,
    /// The character that would end the text.
    pub(crate) quote: char,
    pub(crate) closer: Closer,
    /// A backslash stands for itself.
    pub(crate) is_raw: bool,
    pub(crate) spans_lines: bool,
    /// Python's `b"…"`.
    pub(crate) is_bytes: bool,
    /// Python's `f"…"`.
    pub(crate) doubles_braces: bool,
    /// A quoted cell of CSV.
    pub(crate) doubles_quote: bool,
    /// JavaScript's templates, in which `${` starts code.
    pub(crate) has_dollar_holes: bool,
    /// PHP's strings in which `$name` is a variable.
    pub(crate) has_variables: bool,
    /// An attribute of HTML, in which `&amp;` is `&`.
    pub(crate) has_entities: bool,
    /// `/…/`, whose text is the pattern as it stands, and in which a class may hold the quote.
    pub(crate) is_regex_literal: bool,
}

/// What ends a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Closer {
    Quote,
    /// Python's `"""…"""`.
    ThreeQuotes,
    /// Rust's `r#"…"#`, which can hold its quote.
    QuoteAndHashes,
    /// The end of a line or a cell of a list.
    EndOfField,
    /// It takes a parser to say, as for YAML without quotes or PHP's `<<<END`.
    Context,
}

/// For the formats whose strings have no escapes.
const PLAIN: StringRules =
    StringRules { carriage_return: CarriageReturn::Kept, ..StringRules::COMMON };
const JSON: StringRules = StringRules {
    usual: "nrtbf\\\"u",
    letters: &[('/', '/')],
    has_lone_surrogates: true,
    ..StringRules::COMMON
};

impl Quoting {
    pub(crate) const JSON: Self = Self::new(&JSON, '"');

    /// A string without escapes.
    pub(crate) const fn verbatim(quote: char) -> Self {
        Self { is_raw: true, ..Self::new(&PLAIN, quote) }
    }

    /// An attribute of HTML or JSX.
    pub(crate) const fn attribute(quote: char) -> Self {
        Self { has_entities: true, ..Self::verbatim(quote) }
    }

    /// A string on one line, with escapes.
    pub(crate) const fn new(rules: &'static StringRules, quote: char) -> Self {
        Self {
            rules,
            quote,
            closer: Closer::Quote,
            is_raw: false,
            spans_lines: false,
            is_bytes: false,
            doubles_braces: false,
            doubles_quote: false,
            has_dollar_holes: false,
            has_variables: false,
            has_entities: false,
            is_regex_literal: false,
        }
    }
}
