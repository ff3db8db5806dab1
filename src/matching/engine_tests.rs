//! The reference matcher against the real engines: the same span, and the same groups.

use fastrand::Rng;

use super::random;
use super::search::{SearchResult, search};
use crate::budget::Budget;
use crate::engines::{Match, Query, Release, ask};
use crate::syntax::tests::engines::{for_each_engine, is_known_to_differ};
use crate::syntax::tests::{assert_none, random as soup};
use crate::syntax::{Dialect, Pattern};

/// A pattern, its flags and some texts.
type Case = (Pattern, &'static str, Vec<Vec<u32>>);

/// The faults of engines that docs/dialects.md lists.
pub(crate) fn meets_a_fault(pattern: &Pattern) -> bool {
    let has_variable_lookbehind =
        pattern.changes.iter().any(|it| it.subject.contains("lookbehind"));
    is_known_to_differ(pattern.dialect, &pattern.text)
        || (pattern.dialect == Dialect::Php && has_variable_lookbehind)
}

/// As much of `found` as the matcher claims to know.
fn claimed(mut found: Option<Match>, claim: &SearchResult) -> Option<Match> {
    if let Some(groups) = &mut found {
        groups.truncate(if claim.are_groups_exact { usize::MAX } else { 1 });
        groups[0] = groups[0].map(|(start, end)| (start, if claim.is_end_exact { end } else { 0 }));
    }
    found
}

fn compare(dialect: Dialect, cases: impl Iterator<Item = Case>) {
    let (mut queries, mut results) = (Vec::new(), Vec::new());
    for (pattern, flags, texts) in cases.filter(|case| !meets_a_fault(&case.0)) {
        let run = |text: Vec<u32>| {
            let result = search(&pattern, &text, &Budget::steps(1_000_000)).ok();
            Some((result.filter(|result| result.steps < 1e5)?, text))
        };
        let (ours, texts): (Vec<_>, Vec<_>) = texts.into_iter().filter_map(run).unzip();
        queries.push(Query::first_match(&pattern, flags, texts));
        results.push(ours);
    }
    let (mut faults, mut matched) = (Vec::new(), 0);
    let answers = ask(dialect.name(), Release::Current, &queries);
    // A pattern can be too large for its engine.
    for ((query, ours), theirs) in queries.iter().zip(results).zip(answers) {
        for ((text, ours), theirs) in query.texts.iter().zip(ours).zip(theirs.into_iter().flatten())
        {
            let Some([mut theirs, _]) = theirs else { continue };
            matched += theirs.len();
            let spans = ours.groups.as_ref().map(|groups| {
                groups.iter().map(|span| span.as_ref().map(|span| (span.start, span.end))).collect()
            });
            let [here, there] = [spans, theirs.pop()].map(|found| claimed(found, &ours));
            if here != there {
                let Query { pattern, flags, .. } = query;
                faults.push(format!(
                    "{pattern:?} {flags} on {text:X?}: {here:?} here, {there:?} there"
                ));
                break;
            }
        }
    }
    assert_none(faults);
    assert!(matched > queries.len(), "too few texts match for the test to mean much");
}

fn rounds(dialect: Dialect, usual: usize) -> usize {
    soup::rounds(if dialect == Dialect::Rust { usual / 10 } else { usual })
}

fn agrees_on_structure(dialect: Dialect) {
    let rng = &mut Rng::with_seed(6);
    let case = |_| {
        let (pattern, flags) = random::pattern(rng, dialect);
        (pattern, flags, (0..8).map(|_| random::word(rng, 0..=7)).collect())
    };
    compare(dialect, (0..rounds(dialect, 6000)).map(case));
}

fn agrees_on_syntax(dialect: Dialect) {
    let rng = &mut Rng::with_seed(9);
    let case = |_| {
        let (pattern, flags) = soup::pattern(rng, dialect);
        let texts = (0..8).map(|_| soup::text(rng, &pattern)).collect();
        (pattern, flags, texts)
    };
    compare(dialect, (0..rounds(dialect, 3000)).map(case));
}

for_each_engine! {
    the_matcher_agrees_on_nested_choices: agrees_on_structure,
    the_matcher_agrees_on_every_kind_of_token: agrees_on_syntax,
}
