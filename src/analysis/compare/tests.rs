//! Answers on random pairs, against brute force with the reference matcher and against the engines.

use fastrand::Rng;

use super::{Config, Difference, Doubt, Equivalence, Keeps, Relation, compare_parsed};
use crate::budget::Budget;
use crate::engines::{Query, Release, ask};
use crate::matching::engine_tests::meets_a_fault;
use crate::matching::marked::{MarkedText, Venn};
use crate::matching::{Call, Searcher, random};
use crate::syntax::tests::engines::for_each_engine;
use crate::syntax::tests::{assert_none, random::rounds};
use crate::syntax::{Dialect, Kind, Pattern, parse};

const CHANGES: [(&str, &str); 20] = [
    ("*", "+"),
    ("*", "*?"),
    ("+", "+?"),
    ("*", "*+"),
    ("+", "++"),
    ("?", ""),
    ("(?:", "(?>"),
    ("(?:", "("),
    ("(?=", "(?!"),
    ("(?<=", "(?="),
    (r"\b", ""),
    (r"\B", r"\b"),
    ("^", ""),
    ("$", ""),
    ("a", "[ab]"),
    ("a", "a(?!b)"),
    ("b", "(?:b|a*b)"),
    ("|", "|a|"),
    (".", "[^a]"),
    (")", ")?"),
];

struct Case {
    patterns: [Pattern; 2],
    flags: &'static str,
    equivalence: Equivalence,
    answer: Result<Option<Difference>, Doubt>,
}

impl Case {
    fn label(&self) -> String {
        let [first, second] = self.patterns.each_ref().map(|pattern| &pattern.text);
        format!(
            "{} {first:?} {second:?} {} {:?}",
            self.patterns[0].dialect, self.flags, self.equivalence
        )
    }
}

/// Pairs of a random pattern and a small change of it.
fn cases(dialect: Dialect, count: usize) -> Vec<Case> {
    let (rng, mut cases) = (&mut Rng::with_seed(22), Vec::new());
    let config = Config { budget: Some(2_000_000), ..Config::default() };
    // The wrapper that asks an engine for a span would be part of a call of the whole pattern.
    let calls_itself = |pattern: &Pattern| {
        pattern.root.any(&|node| matches!(&node.kind, Kind::Recursion(to) if to.group == 0))
    };
    while cases.len() < count {
        let (first, flags) = random::pattern(rng, dialect);
        let (old, new) = CHANGES[rng.usize(..CHANGES.len())];
        let Some((at, _)) = rng.choice(first.text.match_indices(old).collect::<Vec<_>>()) else {
            continue;
        };
        let text = [&first.text[..at], new, &first.text[at + old.len()..]].concat();
        let Ok(second) = parse(&text, Some(dialect), flags) else { continue };
        let patterns = [first, second];
        if !patterns.iter().any(|pattern| meets_a_fault(pattern) || calls_itself(pattern)) {
            let keep = [Keeps::Language, Keeps::Matches, Keeps::Captures][rng.usize(..3)];
            let equivalence = Equivalence { whole: rng.u8(..4) == 0, keep };
            let answer = compare_parsed(patterns.each_ref(), equivalence, &config);
            cases.push(Case { patterns, flags, equivalence, answer });
        }
    }
    cases
}

/// The parts that short texts reach, and whether a call finds two results in one of them.
fn brute_force(case: &Case, texts: &[Vec<u32>]) -> Option<(Venn, bool)> {
    let (budget, Equivalence { whole, keep }) = (&Budget::steps(20_000_000), case.equivalence);
    let call = if whole { Call::FullMatch } else { Call::Match };
    let [first, second] = case.patterns.each_ref().map(|it| Searcher::new(it, call, budget).ok());
    let (searchers, mut venn, mut calls_differ) = ([first?, second?], Venn::default(), false);
    for text in texts {
        for start in 0..=if whole { 0 } else { text.len() } {
            let [ours, theirs] = searchers.each_ref().map(|it| it.ends(text, start, budget).ok());
            let (ours, theirs) = (ours?, theirs?);
            for &mark in ours.iter().chain(&theirs) {
                let part = match (ours.contains(&mark), theirs.contains(&mark)) {
                    (true, true) => &mut venn.both,
                    (by_first, _) => &mut venn.only[usize::from(!by_first)],
                };
                part.get_or_insert_with(|| MarkedText { text: text.clone(), start, mark });
            }
            let [ours, theirs] = searchers.each_ref().map(|searcher| {
                let groups = searcher.find(text, start, budget).ok()?.groups?;
                Some(groups[..if keep == Keeps::Captures { groups.len() } else { 1 }].to_vec())
            });
            calls_differ |= keep > Keeps::Language && ours != theirs;
        }
    }
    Some((venn, calls_differ))
}

#[test]
fn no_short_text_contradicts_an_answer() {
    let (texts, mut faults, mut counts) = (random::all_words(4), Vec::new(), [0; 3]);
    for dialect in [Dialect::Js, Dialect::Python, Dialect::Pcre] {
        for case in cases(dialect, rounds(150)) {
            let Some((venn, calls_differ)) = brute_force(&case, &texts) else { continue };
            let relation = match &case.answer {
                Ok(None) => Some(Relation::Equal),
                Ok(Some(difference)) => difference.relation,
                Err(_) => None,
            };
            let is_right = match relation {
                Some(Relation::Equal) => venn.difference().is_none(),
                Some(Relation::Subset) => venn.only[0].is_none(),
                Some(Relation::Superset) => venn.only[1].is_none(),
                Some(Relation::Disjoint) => venn.both.is_none(),
                _ => true,
            };
            if !is_right || (calls_differ && matches!(case.answer, Ok(None))) {
                faults.push(format!("{}: {relation:?}", case.label()));
            }
            counts[case.answer.as_ref().map_or(2, |found| usize::from(found.is_some()))] += 1;
        }
    }
    assert_none(faults);
    let [equal, different, unknown] = counts;
    assert!(equal > 5 * unknown && different > 5 * unknown, "{counts:?}");
}

fn confirms_every_witness(dialect: Dialect) {
    let mut cases = cases(dialect, rounds(if dialect == Dialect::Rust { 150 } else { 600 }));
    // No driver starts a search inside a text.
    cases.retain(|case| matches!(&case.answer, Ok(Some(found)) if found.searches.as_ref().is_none_or(|it| it.from == 0)));
    fn difference(case: &Case) -> &Difference {
        case.answer.as_ref().unwrap().as_ref().unwrap()
    }
    let queries = cases.iter().flat_map(|case| {
        let Difference { before, witness, after, searches, .. } = difference(case);
        let [before, witness, after] =
            [before, witness, after].map(|text| units(text, &case.patterns[0]));
        let text = [&before[..], &witness, &after].concat();
        case.patterns.each_ref().map(|pattern| {
            let query = Query::first_match(pattern, case.flags, vec![text.clone()]);
            match searches {
                Some(_) => Query { finds_all: true, ..query },
                None => query.at_span(before.len(), after.len()),
            }
        })
    });
    let answers = ask(dialect.name(), Release::Current, &Vec::from_iter(queries));
    let mut faults = Vec::new();
    for (case, answers) in cases.iter().zip(answers.chunks(2)) {
        let [Some(first), Some(second)] = [0, 1].map(|side| answers[side].as_ref()?[0].as_ref())
        else {
            continue;
        };
        let Difference { side, differs_in, searches, .. } = difference(case);
        let results = [first, second].map(|found| {
            let groups =
                found[usize::from(searches.is_none() || case.equivalence.whole)].first()?;
            Some(&groups[..if *differs_in == Keeps::Captures { groups.len() } else { 1 }])
        });
        if results[*side].is_none() || results[0] == results[1] {
            faults.push(format!("{} on {:?}: {results:?}", case.label(), difference(case).witness));
        }
    }
    assert_none(faults);
    assert!(cases.len() > 40);
}

/// The characters of a text that was spelled for `pattern`.
fn units(spelled: &str, pattern: &Pattern) -> Vec<u32> {
    let read = |(index, piece): (usize, &str)| match index % 2 {
        0 => piece.chars().flat_map(|character| pattern.unit.encode(character)).collect(),
        _ => vec![u32::from_str_radix(&piece[2..], 16).unwrap()],
    };
    spelled.split(['⟨', '⟩']).enumerate().flat_map(read).collect()
}

for_each_engine! {
    the_engine_confirms_every_witness: confirms_every_witness,
}
