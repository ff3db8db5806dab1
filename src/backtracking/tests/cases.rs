//! Patterns whose growth is known by argument.

use super::*;
use crate::syntax::Dialect::{Js, Pcre, Python, Rust};

type Case = (Dialect, &'static str, &'static str);

const LINEAR: &[Case] = &[
    (Js, r"^[a-z]+(?::[a-z]+)*$", ""),
    (Js, r"^(?:[0-9a-f]{32})+$", ""),
    (Js, r"^(?:\w+,){5}$", ""),
    (Js, r"\w{1,64}@", ""),
    (Js, r"\d+%", "y"),
    (Js, r"^(?:a|a){1,5}$", ""),
    (Python, r"^(?://.*\n)+x", ""),
    // Nothing after the loop can fail.
    (Js, r"(?:a|a)*", ""),
    (Js, r"(?:a+)+b?", ""),
    (Js, r"^(?:\w+\s?)+[^]*$", ""),
    (Js, r"ftp://[\w.]{1,200}\.\w{2,6}\b[\w./]*", ""),
    (Js, r"(.)\1{2,}", ""),
    // An assertion leaves one way to split the text.
    (Js, r"^(?:\w+\b\s?)+$", ""),
    (Js, r"^(?:a+(?!a)b?)+$", ""),
    (Js, r"^(?:(?<!a)a+b?)+$", ""),
    (Js, r"\b\d+%", ""),
    (Js, r"(?<!\s)\s+$", ""),
    (Js, r"^(?=.*a)(?=.*b).{8,}$", ""),
    (Js, r"(?<=\s*;)x", ""),
    // Nothing is given back.
    (Python, r"^(?:\d++,?)*$", ""),
    (Pcre, r"^(?>a+|b)*$", ""),
    (Pcre, r"^(?:a|a)*+b", ""),
    (Pcre, r"^\R*x", ""),
    (Js, r"^(?:(?=(a+))\1b?)+$", ""),
    // A capture decides which way is taken.
    (Js, r#"(["'])(?:(?!\1).)*\1"#, "s"),
    (Js, r"^( *)#.*(?:\n\1 .+)*", ""),
    (Python, r"^(<)?(?:(?(1)a|b)|(?(1)b|a))*$", ""),
    (Pcre, r"^(\((?:[^()]|(?1))*\))$", ""),
    (Pcre, r"^(\d+)(?:\.(?1))*$", ""),
    // JavaScript drops an empty iteration, which the others keep as a second way out.
    (Js, r"^(?:(?:b?)*a)*$", ""),
];

const POLYNOMIAL: &[(Case, u32)] = &[
    ((Js, r"\s+$", ""), 2),
    ((Js, r"^\d*\d*$", ""), 2),
    ((Js, r"\d*\d*x", ""), 3),
    ((Python, r"^.*a.*a.*a.*b", ""), 4),
    ((Js, r"^(?:a+){5}$", ""), 5),
    ((Js, r"^(?:ab)*a(?:ba)*$", ""), 2),
    ((Rust, r"<[^>]*>", ""), 2),
    ((Pcre, r"a++b", ""), 2),
    ((Js, r"^\s*x", "m"), 2),
    // The text matches, but only after each round has read all the rest.
    ((Js, r"^(?:(?=.*b)a)*", ""), 2),
    ((Js, r"^(?:a*b|a)*", ""), 2),
    ((Js, r"(?<=b\s*)x", ""), 2),
    ((Js, r"^(a+)\1b", ""), 2),
];

pub(super) const EXPONENTIAL: &[Case] = &[
    (Js, r"^(?:a|a)*$", ""),
    (Js, r"^(a*)*$", ""),
    (Js, r"^(?:a|b|ab)*$", ""),
    (Js, r"(?:\w|\d)+;", ""),
    (Js, r"^(?:k|K)+$", "i"),
    (Js, r"^(?:\w+\s?)+?$", ""),
    (Python, r"^(?://.*\n)+x", "s"),
    (Python, r"^(?:(?:b?)*a(?:|c?))*$", ""),
    (Python, r"^(?:(?:b?)*a)*$", ""),
    (Pcre, r"(?:a+)+b", ""),
    (Pcre, r"^(?>(?:a+)+b)", ""),
    (Pcre, r"\((?:[^()]+|(?R))*\)", ""),
    (Js, r"^(?=(?:a+)+b)", ""),
    (Js, r"(?<!b(?:a|a)*)$", ""),
    (Js, r"^(\w):(?:\w|\1)*$", ""),
    (Python, r"^(\w+) (?:\1|a)*$", ""),
    // A later branch always matches, but it is tried last.
    (Js, r"^(?:(?:a+)+b|[^]*)", ""),
    // Large counts.
    (Js, r"^(?:a|a){1,100}$", ""),
    (Js, r"^(?:a+){20}$", ""),
    (Js, r"^(?:a{10,20})+$", ""),
    (Js, r"^(?:(?:a|a){7}){7}$", ""),
    (Python, r"^(?:a?){40}a{40}$", ""),
    // Engines look at the length and the characters of a text before they start.
    (Python, r"^(?:a+)+b{200}", ""),
    (Js, r"^(?:a+)+λ", ""),
    // A pump is whole characters.
    (Js, r"^(?:😀|\uD83D[^])+$", ""),
    (Js, r"^(?:😀|\p{Emoji})+$", "u"),
];

fn search(&(dialect, text, flags): &Case) -> Backtracking {
    verdict(&parsed(text, dialect, flags), Call::Search)
}

#[test]
fn linear_patterns_are_proved() {
    for case in LINEAR {
        assert_eq!(search(case), Backtracking::of(Growth::Linear), "{case:?}");
    }
}

#[test]
fn polynomial_patterns_get_their_degree() {
    for (case, degree) in POLYNOMIAL {
        let found = search(case);
        assert_eq!((found.growth, found.degree), (Growth::Polynomial, Some(*degree)), "{case:?}");
    }
}

#[test]
fn exponential_patterns_are_found() {
    for case in EXPONENTIAL {
        let found = search(case);
        assert_eq!(found.growth, Growth::Exponential, "{case:?}");
        assert!(!found.loops.is_empty(), "{case:?}");
    }
}

#[test]
fn the_cheaper_question_gets_the_same_answer() {
    let slow = POLYNOMIAL.iter().map(|(case, _)| case).chain(EXPONENTIAL);
    for case @ &(dialect, text, flags) in LINEAR.iter().chain(slow) {
        let expected = Some(search(case)).filter(|found| found.growth == Growth::Exponential);
        let heavy = (text == "^(?:a+){5}$").then(|| Backtracking::unknown(UnknownReason::Heavy));
        let budget = Budget::steps(DEFAULT_STEPS);
        let found = exponential(&parsed(text, dialect, flags), Call::Search, &budget);
        assert_eq!(found, expected.or(heavy), "{text}");
    }
}

#[test]
fn the_call_matters() {
    use Growth::{Exponential, Linear, Polynomial};
    for (text, expected) in [
        (r"\d+%", [Polynomial, Linear, Linear]),
        (r"(?:a+)+", [Linear, Linear, Exponential]),
        (r"a*a*", [Linear, Linear, Polynomial]),
    ] {
        let pattern = parsed(text, Python, "");
        let calls = [Call::Search, Call::Match, Call::FullMatch];
        assert_eq!(calls.map(|call| verdict(&pattern, call).growth), expected, "{text}");
    }
}

#[test]
fn the_loops_at_fault_are_named() {
    for (text, expected) in [
        (r"^x*-(?:a+b?)+$", &["(?:a+b?)+", "a+"][..]),
        (r"^x*-\d+\.?\d*$", &[r"\d+", r"\d*"]),
        (r"\s+$", &[r"\s+"]),
    ] {
        let pattern = parsed(text, Js, "");
        let loops = verdict(&pattern, Call::Search).loops;
        assert_eq!(loops.iter().map(|&span| pattern.source(span)).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn heavy_counts_are_not_called_linear() {
    for text in [r"^.{0,1000}.{0,1000}.{0,1000}x", r"\w{1,100000}@"] {
        assert_eq!(search(&(Js, text, "")).growth, Growth::Polynomial, "{text}");
    }
    assert_eq!(search(&(Js, r"^(?:a|a){1,24}$", "")), Backtracking::unknown(UnknownReason::Heavy));
}

#[test]
fn counts_around_an_optional_separator_are_no_cure() {
    for text in [
        r"^(?:\w{1,20}\s?){1,10}$",
        r"^(?:\d{1,3},?){1,24}$",
        r"^(?:\w{1,4} ?){1,20}$",
        r"^(?:-?[a-z]{1,30}){1,10}$",
        r"^(?:(?:ab){1,20}(?:, )?){1,12}$",
    ] {
        assert_eq!(search(&(Js, text, "")).growth, Growth::Exponential, "{text}");
    }
    for text in [
        r"^(?:\w{1,8}\s?){1,9}$",
        r"^(?:.|\s){1,255}$",
        r"^(?:[\s\S]{1,80}\n?){1,100}$",
        r"^(?:[0-9a-f]{32,40},?){1,50}$",
        r"^(?:\w{1,255}\/?){1,4}$",
        r"^\w{1,30}\s?\w{0,30}\s?\w{0,30}\s?\w{0,30}\s?\w{0,30}\s?\w{0,30}\s?\w{0,30}$",
    ] {
        assert_ne!(search(&(Js, text, "")).growth, Growth::Linear, "{text}");
    }
    for text in [r"^(?:\w{1,20}\s){1,10}$", r"^(?:\d{1,3}\.?){4}$"] {
        assert_eq!(search(&(Js, text, "")).growth, Growth::Linear, "{text}");
    }
}

#[test]
fn what_is_not_modelled_is_unknown() {
    for text in [r"(?:a+(*PRUNE))+b", r"\X+a", r"(a|(?1)b)c", r"(*CRLF)(?m)^a+$"] {
        assert_eq!(
            search(&(Pcre, text, "")),
            Backtracking::unknown(UnknownReason::Unmodelled),
            "{text}"
        );
    }
}

#[test]
fn a_pump_of_lone_surrogates_is_no_witness() {
    assert_eq!(
        search(&(Js, r"^(?:\uD800+)+$", "")),
        Backtracking::unknown(UnknownReason::Unconfirmed)
    );
}

#[test]
fn json_has_the_growth_and_the_text() {
    let json = |text| serde_json::to_string(&search(&(Js, text, ""))).unwrap();
    assert_eq!(json("a+"), r#"{"growth":"linear","prefix":null,"pump":null,"suffix":null}"#);
    assert_eq!(json("=(a|a)*;"), r#"{"growth":"exponential","prefix":"=","pump":"a","suffix":""}"#);
}

#[test]
fn no_worse_needs_a_proof() {
    let ranked = ["a+", "a+b", "a+a+b", "(?:a+)+b"].map(|text| search(&(Js, text, "")));
    for (ours, theirs) in (0..4).flat_map(|ours| (0..4).map(move |theirs| (ours, theirs))) {
        assert_eq!(ranked[ours].is_no_worse_than(&ranked[theirs]), ours <= theirs);
    }
    let unknown = Backtracking::unknown(UnknownReason::Budget);
    assert_eq!(
        ranked.each_ref().map(|it| unknown.is_no_worse_than(it)),
        [false, false, false, true]
    );
    assert_eq!(
        ranked.each_ref().map(|it| it.is_no_worse_than(&unknown)),
        [true, false, false, false]
    );
    assert!(!unknown.is_no_worse_than(&unknown));
}

#[test]
fn later_searches_count_in_a_loop_over_all_matches() {
    use Growth::{Exponential, Linear, Polynomial};
    for (dialect, text, first, all) in [
        (Dialect::Js, r"^\s*|\s*$", Linear, Polynomial),
        (Dialect::Js, r"^\s*|(?:\s|\r?\n)*$", Linear, Exponential),
        (Dialect::Js, "a*b|a", Linear, Polynomial),
        (Dialect::Js, r"\s*x|\s+", Linear, Linear),
        (Dialect::Js, r"\w+|(?:a|a)*", Linear, Linear),
        // Only Python goes on to the second branch, after the empty match.
        (Dialect::Js, "|(?:a|a)*b", Linear, Linear),
        (Dialect::Python, "|(?:a|a)*b", Linear, Exponential),
    ] {
        let pattern = parsed(text, dialect, "");
        let growths = [Call::Search, Call::SearchAll].map(|call| verdict(&pattern, call).growth);
        assert_eq!(growths, [first, all], "{text}");
    }
}

#[test]
fn a_long_row_of_choices_is_not_linear() {
    let row = |part: &str, count| part.repeat(count);
    for (text, is_heavy) in [
        (format!("^{}{}$", row("x?", 30), row("x", 30)), true),
        (format!("^{};", row("(?:a|[ab])", 40)), true),
        (format!(r"^id=\d+,(?:on|off):{}$", row(r"\w?-?", 32)), true),
        (format!("^{}$", row("(?:ab|a|b)(?:b|)", 30)), true),
        // These have as many paths, but not on one text, or never have to try them.
        (format!("^{}$", row("(?:a|b|c)", 40)), false),
        (row("x?", 40), false),
        (format!("^{}$", row("x?", 12)), false),
    ] {
        let pattern = parsed(&text, Dialect::Js, "");
        let expected = if is_heavy { Growth::Unknown } else { Growth::Linear };
        assert_eq!(verdict(&pattern, Call::Search).growth, expected, "{text}");
        let quick = exponential(&pattern, Call::Search, &Budget::steps(DEFAULT_STEPS));
        assert_eq!(quick.is_some(), is_heavy, "{text}");
    }
}

#[test]
fn the_parts_that_overlap_are_named() {
    for (text, expected) in [
        (r"^(?:\w|\d)+$", vec![r"\w", r"\d"]),
        (r"^(?:a+)+$", vec!["a+", "(?:a+)+"]),
        (r"^\d+\.?\d*$", vec![r"\d+", r"\d*"]),
        (r"\s+$", vec![r"\s+"]),
    ] {
        let pattern = parsed(text, Dialect::Js, "");
        let spans = match verdict(&pattern, Call::Search).overlap.unwrap() {
            overlap::Overlap::Parts(parts) => parts.to_vec(),
            overlap::Overlap::Restarts(part) => vec![part],
        };
        assert_eq!(Vec::from_iter(spans.into_iter().map(|span| pattern.source(span))), expected);
    }
}
