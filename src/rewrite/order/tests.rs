//! Pairs of patterns with what the proof says of them, and the proof against the reference matcher.

use super::{Sequel, same_order};
use crate::budget::Budget;
use crate::expr::Translator;
use crate::expr::random::words;
use crate::matching::search;
use crate::rewrite::Keeps::{self, Captures, Language, Matches};
use crate::syntax::Dialect::{self, Js, Pcre, Python, Rust};
use crate::syntax::parse;

/// The dialect, the pattern before and after, what follows both, and what is proved to be kept.
const CASES: &[(Dialect, &str, &str, &str, Keeps)] = &[
    (Js, "a*a?", "a*", "", Captures),
    (Js, "a+(?:ba+)*", "a(?:b?a)*", "", Captures),
    (Js, "a*", "a*?", "", Language),
    // What follows can leave only one way.
    (Js, "a|ab", "ab|a", "", Language),
    (Js, "a|ab", "ab|a", "c", Captures),
    (Js, "a*", "a*?", "$", Captures),
    // The rule for an empty round.
    (Js, "(?:a*|b)*", "[ab]*", "", Captures),
    (Python, "(?:a*|b)*", "[ab]*", "", Language),
    (Pcre, "(?:a*|b)*", "[ab]*", "", Language),
    (Rust, "(?:a*|b)*", "[ab]*", "", Language),
    (Js, "(?:|a)?", "a?", "", Captures),
    (Python, "(?:|a)?", "a??", "", Captures),
    (Rust, "(?:|a){0,2}", "(?:|a)(?:|a)", "", Captures),
    // Groups.
    (Js, "(a)+", "a*(a)", "", Captures),
    (Js, "(a)+", "(a+)", "", Matches),
    (Js, "(?:(a)|b)+", "[ab]*(?:(a)|b)", "", Captures),
    (Python, "(?:(a)|b)+", "[ab]*(?:(a)|b)", "", Matches),
    // Assertions, as far as the next character decides them.
    (Python, "a*", "a*?", "(?m:$)", Captures),
    (Python, "[a\n]*", "[a\n]*?", "(?m:$)", Language),
    (Python, "[a\n]*", "[a\n]*?", "$", Language),
    (Python, "(?m:$)\n", "\n", "", Captures),
    (Python, "$\n", "\n", "", Language),
    (Rust, "(?mR:$)\r", "\r", "", Captures),
    (Rust, "(?mR:$)\n", "\n", "", Language),
    (Js, "a*", "a*?", "(?!a)", Captures),
    (Js, "a*", "a*?", "(?!aa)", Language),
    (Js, r"\ba|\bab", r"\bab??", "", Captures),
    // What consumes text in a way of its own is not modelled.
    (Pcre, "(?>a)a*a?", "(?>a)a*", "", Language),
];

fn proved(dialect: Dialect, texts: [&str; 3]) -> Keeps {
    let budget = Budget::unlimited();
    let patterns = texts.map(|text| parse(text, Some(dialect), "").unwrap());
    let mut translator = Translator::new(&patterns.each_ref(), &budget).unwrap();
    let [before, after, following] =
        patterns.each_ref().map(|pattern| translator.expr(pattern, &pattern.root).unwrap());
    let sequel = Sequel { following: vec![following], is_final: false };
    let holds = |exprs| same_order(exprs, &sequel, &translator, &patterns[0], &budget);
    let plain = [&before, &after].map(|expr| expr.without_groups());
    match (holds([&before, &after]), holds(plain.each_ref())) {
        (true, _) => Captures,
        (false, true) => Matches,
        (false, false) => Language,
    }
}

#[test]
fn each_pair_gets_its_claim() {
    for &(dialect, before, after, following, keeps) in CASES {
        let found = proved(dialect, [before, after, following]);
        assert_eq!(found, keeps, "{before:?} and {after:?} before {following:?} in {dialect}");
    }
}

#[test]
fn each_claim_holds_on_all_short_texts() {
    let characters = ['a', 'b', 'c', '\r', '\n'].map(u32::from);
    for &(dialect, before, after, following, keeps) in CASES.iter().filter(|case| case.4 > Language)
    {
        let patterns = [before, after]
            .map(|text| parse(&format!("(?:{text}){following}"), Some(dialect), "").unwrap());
        for word in words(characters.len() as u32, 4) {
            let text: Vec<u32> = word.iter().map(|&letter| characters[letter as usize]).collect();
            let [ours, theirs] = patterns.each_ref().map(|pattern| {
                let mut groups = search(pattern, &text, &Budget::unlimited()).unwrap().groups?;
                groups.truncate(if keeps == Captures { usize::MAX } else { 1 });
                Some(groups)
            });
            assert_eq!(ours, theirs, "{before:?} and {after:?} on {text:?}");
        }
    }
}
