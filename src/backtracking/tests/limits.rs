//! Patterns and budgets at the extremes.

use fastrand::Rng;

use super::*;

#[test]
fn huge_patterns_end_with_an_honest_answer() {
    let nested = |open: &str, close: &str| format!("^{}a{}$", open.repeat(120), close.repeat(120));
    let words: Vec<_> = (0..100_000).map(|number| format!("w{number}x")).collect();
    for (text, truth) in [
        ("((a{1000}){1000}b*){1000,}".to_owned(), Growth::Polynomial),
        ("^(?:(?:a{60000}){60000}|a)*$".to_owned(), Growth::Exponential),
        ("^(?:(?:){60000}){60000}a*$".to_owned(), Growth::Linear),
        ("ab".repeat(500_000), Growth::Linear),
        (format!("^{}$", "a*b".repeat(300_000)), Growth::Linear),
        (format!("^(?:{})*$", words.join("|")), Growth::Linear),
        (nested("(?:", ")*"), Growth::Exponential),
        (nested("(?:", "|)+"), Growth::Exponential),
        (nested("(?>", "+)"), Growth::Linear),
        (nested("(?=", "b*)"), Growth::Linear),
    ] {
        let growth = verdict(&parsed(&text, Dialect::Pcre, ""), Call::Search).growth;
        assert!([truth, Growth::Unknown].contains(&growth), "{text:.40} is not {growth}");
    }
}

#[test]
fn a_small_budget_gives_the_same_growth_or_none() {
    let mut rng = Rng::with_seed(5);
    for dialect in [Dialect::Js, Dialect::Pcre].repeat(300) {
        let (pattern, _) = random::pattern(&mut rng, dialect);
        let full = verdict(&pattern, Call::Search).growth;
        for steps in [0, 3_000, 20_000, 100_000].into_iter().filter(|_| full != Growth::Unknown) {
            let found = backtracking(&pattern, Call::Search, &Budget::steps(steps));
            let is_honest =
                found.growth == full || found.unknown_reason == Some(UnknownReason::Budget);
            assert!(is_honest, "{:?} in {steps} steps: {found:?}", pattern.text);
        }
    }
}
