//! Verdicts against the matcher's steps on many pumped texts.

use fastrand::Rng;

use super::super::witness::Witness;
use super::*;
use crate::matching::{MOST_STEPS, compile, run};

/// Steps at `pumps`, twice and four times as many.
fn steps(pattern: &Pattern, call: Call, witness: &Witness, pumps: usize) -> Option<[f64; 3]> {
    let budget = Budget::steps(DEFAULT_STEPS);
    let program = compile(pattern, call, 8, &budget).ok()?;
    let steps = |pumps| Some(run(pattern, &program, &witness.text(pumps), 0, &budget).ok()?.steps);
    Some([steps(pumps)?, steps(2 * pumps)?, steps(4 * pumps)?])
}

/// Whether the steps grow faster than a polynomial of this degree.
fn exceeds([few, more, most]: [f64; 3], degree: u32) -> bool {
    let ratio = f64::from(1 << degree.min(20)) * 1.4;
    most >= MOST_STEPS && degree < 8 || most - more > ratio * (more - few).abs() + 500.0
}

fn check(seed: u64, dialect: Dialect, patterns: usize) {
    let mut rng = Rng::with_seed(seed);
    let mut counts = std::collections::HashMap::new();
    for _ in 0..patterns {
        let (pattern, flags) = random::pattern(&mut rng, dialect);
        let call = Call::REAL[rng.usize(..Call::REAL.len())];
        let found = verdict(&pattern, call);
        let about = format!("{:?} with {flags:?} in {call:?}: {found:?}", pattern.text);
        *counts.entry(found.growth).or_insert(0) += 1;

        let quick = exponential(&pattern, call, &Budget::steps(DEFAULT_STEPS));
        let is_exponential = quick.is_some_and(|quick| quick.growth == Growth::Exponential);
        assert_eq!(is_exponential, found.growth == Growth::Exponential, "{about}");
        let Some(degree) = found.degree.or((found.growth == Growth::Linear).then_some(1)) else {
            continue;
        };
        for _ in 0..25 {
            let [prefix, pump, suffix] =
                [0..=2, 1..=3, 0..=2].map(|range| random::word(&mut rng, range));
            let witness = Witness { prefix, pump, suffix };
            // Counts can pass for loops on short texts, so a suspect is tried on longer ones.
            let is_faster = [6, 48, 192, 1200].into_iter().all(|pumps| {
                steps(&pattern, call, &witness, pumps).is_some_and(|steps| exceeds(steps, degree))
            });
            assert!(!is_faster, "{about} is slower on {witness:?}");
        }
    }
    let count = |growth| counts.get(&growth).copied().unwrap_or(0);
    assert!(
        count(Growth::Polynomial).min(count(Growth::Exponential)) > patterns / 100,
        "{counts:?}"
    );
    assert!(count(Growth::Unknown) < patterns / 10, "{counts:?}");
}

#[test]
fn no_text_beats_a_javascript_verdict() {
    check(1, Dialect::Js, 400);
}

#[test]
fn no_text_beats_a_python_verdict() {
    check(2, Dialect::Python, 400);
}

#[test]
fn no_text_beats_a_pcre_verdict() {
    check(3, Dialect::Pcre, 400);
}

#[test]
fn a_loop_over_all_matches_costs_what_its_searches_do() {
    let (mut rng, budget) = (Rng::with_seed(5), Budget::unlimited());
    for _ in 0..600 {
        let (pattern, _) = random::pattern(&mut rng, Dialect::Js);
        let [Ok(one), Ok(all)] =
            [Call::Search, Call::SearchAll].map(|call| compile(&pattern, call, 8, &budget))
        else {
            continue;
        };
        let text = random::word(&mut rng, 0..=12);
        let (mut from, mut sum) = (0, 0.0);
        while from <= text.len() {
            let found = search(&pattern, &text, from);
            sum += run(&pattern, &one, &text, from, &budget).unwrap().steps;
            let Some(span) = found else { break };
            from = span.end + usize::from(span.is_empty());
        }
        // The loop has a few instructions of its own at each position.
        let extra = run(&pattern, &all, &text, 0, &budget).unwrap().steps - sum;
        assert!(
            (-1.0..=10.0 * (text.len() + 1) as f64).contains(&extra),
            "{:?} on {text:?}: {extra}",
            pattern.text
        );
    }
}

fn search(pattern: &Pattern, text: &[u32], from: usize) -> Option<std::ops::Range<usize>> {
    let budget = Budget::unlimited();
    let searcher = crate::matching::Searcher::new(pattern, Call::Search, &budget).unwrap();
    searcher.find(text, from, &budget).unwrap().groups?.swap_remove(0)
}

#[test]
fn counters_match_as_copies_do() {
    let (mut rng, budget) = (Rng::with_seed(4), Budget::unlimited());
    for dialect in [Dialect::Js, Dialect::Python, Dialect::Pcre].repeat(400) {
        let (pattern, _) = random::pattern(&mut rng, dialect);
        let [Ok(counted), Ok(copied)] =
            [0, 1024].map(|copies| compile(&pattern, Call::Match, copies, &budget))
        else {
            continue;
        };
        for _ in 0..if counted.has_counters() { 10 } else { 0 } {
            let text = random::word(&mut rng, 0..=40);
            let ends = [&counted, &copied]
                .map(|program| run(&pattern, program, &text, 0, &Budget::steps(100_000)));
            if let [Ok(counted), Ok(copied)] = ends {
                assert_eq!(counted.end, copied.end, "{:?} on {text:?}", pattern.text);
            }
        }
    }
}

#[test]
fn remembered_failures_count_in_full() {
    // With `n` letters left, the loop tries both branches and each leaves `n - 1`.
    let (pattern, budget) = (parsed("(?:a|a)*b", Dialect::Js, ""), Budget::unlimited());
    let program = compile(&pattern, Call::Match, 8, &budget).unwrap();
    let mut expected = 5.0;
    for length in 0..45 {
        let text = characters(&"a".repeat(length));
        assert_eq!(run(&pattern, &program, &text, 0, &budget).unwrap().steps, expected);
        expected = 5.0 + 2.0 * expected;
    }
}
