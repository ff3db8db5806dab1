//! The reference matcher against known results and against regex-automata, and the rules of
//! engines.

use std::ops::Range;

use fastrand::Rng;
use regex_automata::nfa::thompson::pikevm::PikeVM;

use super::assertion::Meaning;
use super::{ModelError, search};
use crate::budget::Budget;
use crate::expr::random::words;
use crate::syntax::Dialect::{self, Java, Js, Pcre, Python, Rust};
use crate::syntax::{Assertion, CharSet, Flags, Kind, Pattern, parse};

fn parsed(text: &str, dialect: Dialect) -> Pattern {
    parse(text, Some(dialect), "").unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn groups(pattern: &Pattern, text: &str) -> Option<Vec<Option<Range<usize>>>> {
    let text: Vec<u32> = text.chars().map(u32::from).collect();
    search(pattern, &text, &Budget::unlimited()).unwrap().groups
}

/// Every text of at most `length` of these characters.
fn texts(characters: &[char], length: usize) -> Vec<String> {
    let spell = |word: Vec<u32>| word.iter().map(|&letter| characters[letter as usize]).collect();
    words(characters.len() as u32, length).into_iter().map(spell).collect()
}

#[test]
fn a_search_returns_what_each_engine_does() {
    // The match and then each group, with `-` for one that is not set.
    for (dialect, pattern, text, expected) in [
        (Js, "(a|ab)(c|bcd)?", "xabcd", "1..5 1..2 2..5"),
        (Js, "(?:|a)*", "aa", "0..2"),
        (Python, "(?:|a)*", "aa", "0..0"),
        (Js, "(a*)*", "b", "0..0 -"),
        (Pcre, "(a*)*", "b", "0..0 0..0"),
        (Js, "(?:(a)|b)*", "ab", "0..2 -"),
        (Python, "(?:(a)|b)*", "ab", "0..2 0..1"),
        (Python, "(|a){2}b", "ab", "0..2 0..1"),
        (Java, "(|a){2}b", "ab", "0..2 1..1"),
        (Java, "(|a){40}b", "ab", "0..2 1..1"),
        (Java, "$", "a\r\n", "1..1"),
        (Java, r"\r$", "\r\n", ""),
        (Java, "(?m)^", "", ""),
        (Java, r"(?m)\r^", "\r\n", ""),
        (Js, r"(a)?b\1", "b", "0..1 -"),
        (Python, r"(a)?b\1", "b", ""),
        (Js, "(?<=(a+)(a+))b", "aaab", "3..4 0..1 1..3"),
        (Js, "(?=(a+))a(?!(c))", "aa", "0..1 0..2 -"),
        (Pcre, r"(a)\Kb", "ab", "1..2 0..1"),
        (Pcre, "(a|b)(?1)", "ab", "0..2 0..1"),
        (Pcre, "a++a|(?>ab|a)b", "aab", ""),
        (Python, "(?:(a)|b){40}", &"ab".repeat(21), "0..40 38..39"),
    ] {
        let show = |span: Option<Range<usize>>| span.map_or("-".into(), |span| format!("{span:?}"));
        let found = groups(&parsed(pattern, dialect), text).unwrap_or_default();
        let found: Vec<String> = found.into_iter().map(show).collect();
        assert_eq!(found.join(" "), expected, "{pattern} on {text} in {dialect}");
    }
}

#[test]
fn a_search_says_what_it_cannot_tell() {
    let run = |pattern, dialect| search(&parsed(pattern, dialect), &[], &Budget::unlimited());
    let exactness = |pattern, dialect| {
        run(pattern, dialect).map(|found| (found.is_end_exact, found.are_groups_exact))
    };
    assert_eq!(exactness("(a*|b)*", Python), Ok((true, true)));
    assert_eq!(exactness("(a*|b)*", Rust), Ok((false, false)));
    assert_eq!(exactness("(?<=(a){2})", Js), Ok((true, true)));
    assert_eq!(exactness("(?<=(a){2})", Python), Ok((true, false)));
    assert_eq!(exactness("a(*PRUNE)b", Pcre), Err(ModelError::Unmodelled));
}

fn random_pattern(rng: &mut Rng, depth: u32) -> String {
    const LEAVES: [&str; 16] = [
        "a",
        "a",
        ".",
        r"\r",
        r"\n",
        r"\s",
        "",
        "^",
        "$",
        r"\z",
        r"\b",
        r"\B",
        r"\<",
        r"\>",
        r"\b{start-half}",
        r"\b{end-half}",
    ];
    const COUNTS: [&str; 8] = ["*", "+", "?", "??", "+?", "{2}", "{0,2}", "{1,3}?"];
    if depth == 0 {
        return LEAVES[rng.usize(..LEAVES.len())].to_owned();
    }
    let first = random_pattern(rng, depth - 1);
    match rng.u32(..6) {
        0 => format!("({first})"),
        1 | 2 => format!("(?:{first}){}", COUNTS[rng.usize(..COUNTS.len())]),
        3 => format!("(?:{first}|{})", random_pattern(rng, depth - 1)),
        _ => first + &random_pattern(rng, depth - 1),
    }
}

#[test]
fn a_search_agrees_with_regex_automata() {
    let (mut rng, texts) = (Rng::with_seed(1), texts(&['a', '\r', '\n'], 3));
    for round in 0..900 {
        let flags = ["", "(?m)", "(?mR)"][round % 3];
        let depth = rng.u32(1..5);
        let source = format!("{flags}{}", random_pattern(&mut rng, depth));
        let (pattern, engine) = (parsed(&source, Rust), PikeVM::new(&source).unwrap());
        let (mut cache, mut captures) = (engine.create_cache(), engine.create_captures());
        for text in &texts {
            engine.captures(&mut cache, text, &mut captures);
            let characters: Vec<u32> = text.chars().map(u32::from).collect();
            let found = search(&pattern, &characters, &Budget::unlimited()).unwrap();
            let spans = || captures.iter().map(|span| span.map(|span| span.range())).collect();
            let expected: Option<Vec<_>> = captures.is_match().then(spans);
            let start = |groups: &Option<Vec<Option<Range<usize>>>>| {
                Some(groups.as_ref()?[0].as_ref()?.start)
            };
            assert_eq!(start(&found.groups), start(&expected), "{source} on {text:?}");
            if found.are_groups_exact {
                assert_eq!(found.groups, expected, "{source} on {text:?}");
            }
        }
    }
}

#[test]
fn what_the_next_character_decides_is_what_the_matcher_finds() {
    let mut decided = 0;
    for (dialect, source) in [
        (Rust, "(?mR)^"),
        (Rust, "(?mR)$"),
        (Rust, r"(?m)\z"),
        (Rust, r"(?m)\<"),
        (Python, "(?m)$"),
        (Python, "(?s)$"),
        (Python, r"(?s)\B"),
        (Pcre, "(?m)^"),
        (Pcre, r"(*CR)\Z"),
    ] {
        let (pattern, mut meaning) = (parsed(source, dialect), None);
        pattern.root.walk(&mut |node| {
            if let Kind::Assertion(assertion) = node.kind {
                meaning = Some(Meaning::of(assertion, &pattern, node.flags));
            }
        });
        let (flags, assertion) = source.split_at(source.find(')').unwrap() + 1);
        for at in 0..=3 {
            let placed = parsed(&format!(r"{flags}\A(?s:.){{{at}}}{assertion}"), dialect);
            for text in texts(&['a', '\r', '\n'], 3).iter().filter(|text| text.len() >= at) {
                let next = text.chars().nth(at).map(|next| CharSet::single(next.into()));
                if let Some(holds) = meaning.as_ref().unwrap().given_next(next.as_ref()) {
                    assert_eq!(
                        groups(&placed, text).is_some(),
                        holds,
                        "{source} at {at} of {text:?}"
                    );
                    decided += 1;
                }
            }
        }
    }
    assert!(decided > 400, "{decided}");
}

#[test]
fn an_unmodelled_line_end_is_still_decided_away_from_terminators() {
    let meaning = Meaning::of(Assertion::LineEnd, &parsed("", Pcre), Flags::ANY_CRLF);
    let before = |next: char| meaning.given_next(Some(&CharSet::single(next.into())));
    assert_eq!(
        [before('a'), before('\n'), meaning.given_next(None)],
        [Some(false), None, Some(true)]
    );
}
