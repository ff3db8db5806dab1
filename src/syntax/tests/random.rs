//! Seeded random patterns, flags and texts.

use std::sync::LazyLock;

use fastrand::Rng;

use crate::dialect::Unit;
use crate::syntax::{Dialect, Pattern, parse};

type Tokens = LazyLock<Vec<&'static str>>;

fn words(list: &'static str) -> Vec<&'static str> {
    list.split_ascii_whitespace().collect()
}

static PLAIN: Tokens = LazyLock::new(|| {
    let layout = vec![
        " ",
        " ",
        "\n",
        "\t",
        "\u{A0}",
        "\u{2028}",
        "#c\n",
        r"\ ",
        r"\x{ 41 }",
        r"\g{ 1 }",
        "{ 1, 2 }",
        "{1 ,}",
    ];
    [
        words(r"a a a b b A k s 0 1 2 8 _ é 😀 - , / # & : < > = ! { } ] . ^ $ \1 \0 \x4 \d \w \s"),
        layout,
    ]
    .concat()
});

static ATOMS: Tokens = LazyLock::new(|| {
    words(
        r"\D \W \S \b \B \A \z \Z \G \K \R \X \N \h \H \v \V \n \r \t \f \a \e \y \- \/ \. \\ \# \& \_ \é
        \< \> \] \[ \{ \1 \2 \8 \12 \01 \101 \400 \18 \x \x41 \xe9 \x{41} \x{D800} \x{110000} \o{101} \u \u0041
        \u{41} \u{1F600} \uD83D \uDE00 \U0001F600 \c \cA \c1 \N{U+41} \N{DASH} \N{SPACE} \pL \PL \p \p{Lu} \P{Ll}
        \p{^Lu} \p{Greek} \p{sc=Greek} \p{Any} \p{Nope} \k \k<n> \k{n} \k'm' \g \g1 \g{-1} \g{n} \g<1> \g-1
        (?P=n) (?P>n) (?&m) (?1) (?-1) (?+1) \Qa.\E \Q \E \Q(\E \b{start} \b{end-half} [[:<:]] (?#c) (?i) (?-i)
        (?x) (?-x) (?xx) (?s) (?m) (?U) (?a) (?u) (?-u) (?n) (?J) (?^) (?R) (?i-s) (?) (?-) (*F) (*ACCEPT) (*SKIP)
        (*:m) (*UCP) (*CR) (*ANYCRLF) (*CRLF) (?C1) (*UTF) (?d) (?r) (?aW) (?-aD) (?aP) (?-U) \b{g} \0101 \xff
        \p{Alpha} \p{IsAlphabetic} \p{InGreek} \p{javaLowerCase} \p{Letter} \p{greek} \p{sc=Sidetic} \p{C} \N{DASH}
        (?[[a-k]-[b]]) (?[\w&![a]+[:digit:]]) (?[(\d|[a])^\x41]) (?[a]) (?1(1)) (?R(<n>)) [ab] [^a] [a-z] [\s\S] [] [^]",
    )
});

static MEMBERS: Tokens = LazyLock::new(|| {
    words(
        r"a-z A-Z 0-9 a-b z-a - - && -- ~~ ^ [ [:alpha:] [:^digit:] [:upper:] [:nope:] [.a.] [a] [^b] \q{ab|a}
        \q{} \b \d \W \S \- \] \pL \P{Lu} \x00-\x7f \u0100-\u0200 \Q]\E \E \v [a&&[^b]] &&[^a] &&a-c & ( | $$",
    )
});

static OPENERS: Tokens = LazyLock::new(|| {
    words(
        r"( ( ( ( ( (?: (?: (?: (?= (?! (?<= (?<! (?> (?| (?<n> (?P<n> (?P<m> (?'m' (?<é> (?P<1> (?i: (?-i: (?x: (?-x:
        (?s: (?m: (?U: (?a: (?u: (?-u: (?n: (?(1) (?(n) (?(<n>) (?(?=a) (?(R) (?(DEFINE) (*pla: (*atomic: (*sr: (?* (*scs:(1) (?s-i: (?ii: (?-: (?m-: (?iu: (?d: (?r:",
    )
});

static QUANTIFIERS: Tokens = LazyLock::new(|| {
    words("* * * + + ? ? *? +? ?? *+ ++ {2} {0} {1,} {1,2} {1,2}? {,2} {,} {2,1} {02} {2}+")
});

/// How many cases a test runs, given its usual number.
pub(crate) fn rounds(usual: usize) -> usize {
    usual * std::env::var("SYNTAX_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

fn pick(rng: &mut Rng, lists: &[&Tokens]) -> &'static str {
    let list = lists[rng.usize(..lists.len())];
    list[rng.usize(..list.len())]
}

pub(crate) fn flags(rng: &mut Rng, dialect: Dialect) -> &'static str {
    let choices: &[_] = match dialect {
        Dialect::Rust => &["", "", "i", "x", "ms", "U", "mR", "b", "bi"],
        Dialect::Js => &["", "", "i", "ms", "u", "iu", "v", "iv"],
        Dialect::Python => &["", "", "i", "x", "ms", "a", "ai", "b", "bi"],
        Dialect::Pcre => &["", "", "", "i", "x", "xx", "ms", "U", "u", "iu", "n", "J", "D"],
        Dialect::Go => &["", "", "i", "ms", "U"],
        Dialect::Java => &["", "", "", "i", "x", "ms", "md", "U", "iu", "iU"],
        Dialect::Php => &["", "", "", "i", "x", "ms", "U", "u", "iu", "n", "J", "D", "ur"],
        Dialect::Textbook => &[""],
    };
    choices[rng.usize(..choices.len())]
}

/// Tokens of every dialect, in an order that is mostly, but not always, well formed.
pub(crate) fn soup(rng: &mut Rng, depth: u32) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(..5) {
        match rng.u32(..40) {
            0 => text += ["(", ")", "[", "\\", "(?", "{1, 2}"][rng.usize(..6)],
            1 => text += pick(rng, &[&OPENERS, &QUANTIFIERS, &MEMBERS]),
            2..6 => text += "|",
            6..11 => {
                text += if rng.u32(..4) == 0 { "[^" } else { "[" };
                (0..rng.usize(1..4))
                    .for_each(|_| text += pick(rng, &[&PLAIN, &PLAIN, &MEMBERS, &MEMBERS, &ATOMS]));
                text += "]";
            }
            11..21 if depth > 0 => {
                text += &[pick(rng, &[&OPENERS]), &soup(rng, depth - 1), ")"].concat()
            }
            _ => text += pick(rng, &[&PLAIN, &PLAIN, &ATOMS]),
        }
        if rng.u32(..5) == 0 {
            text += pick(rng, &[&QUANTIFIERS]);
        }
    }
    text
}

/// A pattern that parses, and its flags.
pub(crate) fn pattern(rng: &mut Rng, dialect: Dialect) -> (Pattern, &'static str) {
    let flags = flags(rng, dialect);
    let textbook = ["a", "b", "b*", "(", "(", ")", ")*", "+", "*", " ", "λ", "∅", "·", r"\+", "|"];
    let (mut valid, mut pieces) = (None, rng.usize(1..4));
    while pieces > 0 {
        let piece = match dialect {
            Dialect::Textbook => {
                (0..rng.usize(1..8)).map(|_| textbook[rng.usize(..textbook.len())]).collect()
            }
            _ => soup(rng, 2),
        };
        let text = valid.as_ref().map_or("", |pattern: &Pattern| &pattern.text).to_owned() + &piece;
        if let Ok(pattern) = parse(&text, Some(dialect), flags) {
            (valid, pieces) = (Some(pattern), pieces - 1);
        }
    }
    (valid.unwrap(), flags)
}

/// A text that is likely to match: characters drawn from the pattern's leaves, with some noise.
pub(crate) fn text(rng: &mut Rng, pattern: &Pattern) -> Vec<u32> {
    let noise = "aAbkK\u{212A}ſ018_ \n\r\t\x01\x04\x08é-#{\\😀\u{85}\u{301}".chars();
    let noise: Vec<u32> = noise.flat_map(|character| pattern.unit.encode(character)).collect();
    let mut text = Vec::new();
    pattern.root.walk(&mut |node| {
        let set = pattern.characters(node);
        let likely = noise.iter().copied().filter(|&code| set.contains(code));
        let likely: Vec<_> = likely.chain(set.ranges().first().map(|range| range.0)).collect();
        match rng.u32(..12) {
            0 => text.extend(rng.choice(&noise)),
            1 => {}
            draw => (0..1 + draw / 11).for_each(|_| text.extend(rng.choice(&likely))),
        }
    });
    // Two surrogates would be one character to the engine.
    text.dedup_by(|next, last| {
        pattern.unit == Unit::CodePoint
            && (0xD800..0xDC00).contains(last)
            && (0xDC00..0xE000).contains(next)
    });
    text.truncate(14);
    text
}
