use fastrand::Rng;

use super::cost::Speed;
use super::search::{is_repairable, pruned};
use super::stack::new_stack_loop;
use super::*;
use crate::budget::Budget;
use crate::matching::{Call, Searcher, random};
use crate::rewrite::Keeps;
use crate::syntax::{Dialect, Pattern, parse};

fn parsed(dialect: Dialect, text: &str) -> Pattern {
    parse(text, Some(dialect), "").unwrap()
}

fn goal(aim: Aim, keep: Keeps) -> RepairGoal {
    let (groups, calls) = (ReadGroups::ALL, vec![Call::Search]);
    RepairGoal {
        aim,
        keep,
        groups,
        calls,
        allows_lookbehind: true,
        wants_linear: true,
        allows_pruning: true,
    }
}

fn best(pattern: &Pattern, goal: &RepairGoal) -> Option<Repair> {
    repairs(pattern, goal, &Budget::steps(DEFAULT_STEPS)).into_iter().next()
}

fn check(aim: Aim, cases: &[(Dialect, &str, &str)]) {
    let repaired = |&(dialect, text, _): &(Dialect, &str, &str)| {
        best(&parsed(dialect, text), &goal(aim, Keeps::Captures))
            .map_or("-".to_owned(), |it| it.pattern.text)
    };
    let expected: Vec<_> = cases.iter().map(|case| case.2).collect();
    assert_eq!(Vec::from_iter(cases.iter().map(repaired)), expected);
}

#[test]
fn each_kind_of_ambiguity_gets_a_small_edit() {
    check(
        Aim::Growth,
        &[
            (Dialect::Js, r"^(?:[a-z0-9]|[0-9_])+$", r"^[\da-z_]+$"),
            (Dialect::Js, r"^(?:.|\s)*;", r"^[\s\S]*;"),
            (Dialect::Js, r"^(?:\w|%[0-9a-f]{2}|%)+$", r"^[\w%]+$"),
            (Dialect::Js, r"^(?:b+|ab*a)*$", r"^(?:b+(?!b)|ab*a)*$"),
            (Dialect::Js, r"^(\w+\s?)+$", r"^(\b\w+\s?)+$"),
            (Dialect::Pcre, r"^([a-z]+,?)+$", r"^([a-z]+,?)++$"),
            (Dialect::Js, r"^[a-z]([-.a-z]*[a-z])*@", r"^[a-z]([-.a-z]*[a-z])?@"),
            (Dialect::Js, r#"^"(\\[^]|[^"])*""#, r#"^"(\\[^]|[^"\\]|\\(?=\\?"))*""#),
            (Dialect::Js, r#"^"(\\?[^])*?""#, r#"^"(\\[^]|[^\\]|\\(?="))*?""#),
            (Dialect::Js, r"^\d+\.?\d*$", r"^\d+(?:\.\d*)?$"),
            (Dialect::Js, r"^\d*\.?\d+$", r"^(?:\d*\.)?\d+$"),
            (Dialect::Js, r"\s+$", r"(?<!\s)\s+$"),
            (Dialect::Js, r"\w+@", r"\b\w+@"),
            (Dialect::Js, r"\s*,\s*", r"(?:(?<!\s)\s+)?,\s*"),
            (Dialect::Js, r"^[a-z]+(?::[a-z]+)*$", "-"),
        ],
    );
}

#[test]
fn a_loop_over_single_characters_is_unrolled_or_made_possessive() {
    check(
        Aim::Stack,
        &[
            (Dialect::Js, r#""(?:[^"\\]|\\.)*""#, r#""[^"\\]*(?:\\.[^"\\]*)*""#),
            (Dialect::Java, r#""(?:[^"\\]|\\.)*""#, r#""(?:[^"\\]|\\.)*+""#),
            (Dialect::Js, r"^\d(?:_?\d)*$", r"^\d+(?:_\d+)*$"),
            (Dialect::Js, r"^(\w)+$", r"^\w*(\w)$"),
            (Dialect::Js, r"^<(?:(?!->)[^])*->", r"^<[^-]*(?:(?!->)-[^-]*)*->"),
        ],
    );
}

#[test]
fn a_loop_that_no_edit_cures_looks_ahead_in_each_round() {
    let (pattern, goal) =
        (parsed(Dialect::Js, r"^(<.+?>|.)+?;"), goal(Aim::Growth, Keeps::Captures));
    let repair = best(&pattern, &goal).unwrap();
    assert_eq!(repair.pattern.text, r"^(?:(<.+?>|.)(?=.*;))+?;");
    assert!(repair.is_pruned && repair.is_bounded());
    assert!(best(&pattern, &RepairGoal { allows_pruning: false, ..goal }).is_none());
}

#[test]
fn no_guard_refuses_a_start_at_the_end_of_a_match() {
    // In "1.23.4" the second match starts inside a run of digits.
    let repair = best(&parsed(Dialect::Js, r"\d+\.\d"), &goal(Aim::Growth, Keeps::Matches));
    assert!(repair.is_none());
    let without = RepairGoal { allows_lookbehind: false, ..goal(Aim::Growth, Keeps::Matches) };
    assert!(best(&parsed(Dialect::Js, r"\s+$"), &without).is_none());
}

#[test]
fn stack_is_new_only_where_the_original_takes_none() {
    for (old, new, is_new) in [
        (r"\d+(?:_\d+)*", r"\d(?:_?\d)*", true),
        (r"'[^'\\]*(?:\\.[^'\\]*)*'", r"'(?:[^'\\]|\\.)*'", true),
        (r"(?:\w+\s*)+", r"(?:\w\s*)+", true),
        (r"\w*(?:\w|-)*", r"(?:\w|-)*", true),
        (r"\d(?:_?\d)*", r"\d+(?:_\d+)*", false),
        (r"(?:\d+_?)+", r"(?:\d++_?)+", false),
        (r"(?:\w+\s?)+", r"(?:\w+\b\s?)+", false),
        (r"(?:a+)+;(?:a|b)*", r"a+;(?:a|b)*", false),
    ] {
        let [old, new] = [old, new].map(|text| parsed(Dialect::Pcre, text));
        let found = new_stack_loop(&old, &new, &Budget::steps(DEFAULT_STEPS));
        assert_eq!(found.is_some(), is_new, "{} to {}", old.text, new.text);
    }
}

/// The groups of each match in turn.
fn all_matches(
    searcher: &Searcher,
    text: &[u32],
    keep: Keeps,
) -> Vec<Vec<Option<std::ops::Range<usize>>>> {
    let (mut matches, mut from) = (Vec::new(), 0);
    while from <= text.len()
        && let Some(mut groups) = searcher.find(text, from, &Budget::unlimited()).unwrap().groups
    {
        let span = groups[0].clone().unwrap();
        from = if keep == Keeps::Language {
            usize::MAX
        } else {
            span.end + usize::from(span.is_empty())
        };
        groups.truncate([0, 1, usize::MAX][keep as usize]);
        matches.push(groups);
    }
    matches
}

#[test]
fn repairs_of_random_patterns_agree_with_the_reference_matcher() {
    let (mut rng, budget, mut count) = (Rng::with_seed(31), Budget::unlimited(), 0);
    let rounds = std::env::var("REPAIR_ROUNDS").map_or(150, |rounds| rounds.parse().unwrap());
    let texts = random::all_words(4);
    for round in 0..rounds {
        let dialect = [Dialect::Js, Dialect::Python, Dialect::Pcre, Dialect::Java][round % 4];
        let keep = [Keeps::Language, Keeps::Matches, Keeps::Captures][round % 3];
        let (pattern, _) = random::pattern(&mut rng, dialect);
        for repair in repairs(&pattern, &goal(Aim::Both, keep), &Budget::steps(30_000_000)) {
            count += 1;
            for call in [Call::Search, Call::FullMatch] {
                let sides = [&pattern, &repair.pattern]
                    .map(|side| Searcher::new(side, call, &budget).unwrap());
                let longer = (0..40).map(|_| random::word(&mut rng, 5..=9));
                for text in texts.iter().cloned().chain(longer) {
                    let [old, new] = sides.each_ref().map(|side| all_matches(side, &text, keep));
                    let taken = if call == Call::Search { usize::MAX } else { 1 };
                    assert!(
                        old.iter().take(taken).eq(new.iter().take(taken)),
                        "{dialect} {:?} to {:?} keeps {keep:?}, on {text:?}",
                        pattern.text,
                        repair.pattern.text
                    );
                }
            }
        }
    }
    assert!(10 * count > rounds, "only {count} repairs were compared");
}

#[test]
fn pruning_any_loop_of_a_random_pattern_keeps_every_match_and_group() {
    let (mut rng, budget, mut count) = (Rng::with_seed(32), Budget::unlimited(), 0);
    let rounds = std::env::var("REPAIR_ROUNDS").map_or(1500, |rounds| rounds.parse().unwrap());
    let texts = random::all_words(4);
    for round in 0..rounds {
        let dialect = [Dialect::Js, Dialect::Python, Dialect::Pcre, Dialect::Java][round % 4];
        let (pattern, _) = random::pattern(&mut rng, dialect);
        let mut loops = Vec::new();
        pattern.root.walk(&mut |node| loops.extend(node.as_repeat().map(|_| node.span)));
        let is_modelled = Searcher::new(&pattern, Call::Search, &budget).is_ok();
        for slow in loops.into_iter().filter(|_| is_modelled && is_repairable(&pattern)) {
            let goal = goal(Aim::Growth, Keeps::Captures);
            let Some(pruned) = pruned(&pattern, &[slow], &goal, &budget) else { continue };
            count += 1;
            let sides =
                [&pattern, &pruned].map(|it| Searcher::new(it, Call::Search, &budget).unwrap());
            let longer = (0..20).map(|_| random::word(&mut rng, 5..=9));
            let ends = |text: &Vec<u32>| {
                (0..=text.len()).all(|at| sides.iter().all(|it| it.find(text, at, &budget).is_ok()))
            };
            for text in texts.iter().cloned().chain(longer).filter(ends) {
                let [old, new] = sides.each_ref().map(|it| all_matches(it, &text, Keeps::Captures));
                assert_eq!(old, new, "{dialect} {} to {}, on {text:?}", pattern.text, pruned.text);
            }
        }
    }
    assert!(30 * count > rounds, "only {count} patterns were pruned");
}

#[test]
fn a_short_budget_gives_fewer_repairs_and_no_other() {
    let (pattern, goal) = (parsed(Dialect::Js, r"^(?:\w|\d)+$"), goal(Aim::Both, Keeps::Captures));
    let found = |bits: u32| repairs(&pattern, &goal, &Budget::steps(1 << bits));
    assert!(found(0).is_empty() && !found(26).is_empty());
    assert!((0..26).flat_map(found).all(|repair| repair.speed == Speed::Linear));
}
