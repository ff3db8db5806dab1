//! The automaton against the reference matcher and the real engines, at every span of short texts.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::formula::Formula;
use super::goals::Ask;
use super::machine::{HistoryId, Machine, Position};
use super::{ExactGraph, Model, plain_language};
use crate::automata::minimal_dfa;
use crate::budget::Budget;
use crate::engines::{Query, Release, ask};
use crate::expr::is_opaque;
use crate::matching::engine_tests::meets_a_fault;
use crate::matching::{Call, ModelError, Searcher, random};
use crate::syntax::tests::engines::for_each_engine;
use crate::syntax::tests::{assert_none, random::rounds};
use crate::syntax::{Dialect, Pattern, parse};

type Spans = BTreeSet<(usize, usize)>;
/// A pattern, its flags, some texts and the spans of each.
type Case = (Pattern, &'static str, Vec<Vec<u32>>, Vec<Spans>);

/// The spans of each text that the automaton accepts.
fn marked_spans(pattern: &Pattern, texts: &[Vec<u32>]) -> Result<Vec<Spans>, ModelError> {
    let budget = &Budget::steps(20_000_000);
    let model = Model::of(&[&ExactGraph::new(pattern, Call::Match, budget)?], budget)?;
    let mut machine = Machine::new(&model, None, false, budget)?;
    let letter_of =
        |&character: &u32| model.alphabet.iter().find(|it| it.1.contains(character)).unwrap().0;
    let mut all = Vec::new();
    for text in texts {
        let letters: Vec<_> = text.iter().map(letter_of).collect();
        let mut histories = vec![HistoryId::START];
        for (at, &letter) in letters.iter().enumerate() {
            histories.push(machine.history_after(histories[at], letter)?);
        }
        let mut spans = Spans::new();
        for (start, end) in
            (0..=text.len()).flat_map(|end| (0..=end).map(move |start| (start, end)))
        {
            let mut formula = [machine.start(0, Ask::EndsAtMark)?];
            for (at, &history) in histories.iter().enumerate().skip(start) {
                let letter = letters.get(at).copied();
                let here = Position { history, letter, has_mark: at == end, rest_matches: true };
                formula = machine.advance(formula, here)?;
            }
            spans.extend((formula == [Formula::TRUE]).then_some((start, end)));
        }
        all.push(spans);
    }
    Ok(all)
}

/// Random patterns with opaque parts.
fn cases(dialect: Dialect, count: usize) -> Vec<Case> {
    let (rng, mut cases) = (&mut Rng::with_seed(21), Vec::new());
    while cases.len() < count {
        let (pattern, flags) = random::pattern(rng, dialect);
        let mut texts = random::all_words(3);
        texts.extend((0..12).map(|_| random::word(rng, 4..=4)));
        if pattern.root.any(&is_opaque)
            && !meets_a_fault(&pattern)
            && let Ok(spans) = marked_spans(&pattern, &texts)
        {
            cases.push((pattern, flags, texts, spans));
        }
    }
    cases
}

#[test]
fn the_reference_matcher_finds_the_same_spans() {
    let (budget, mut faults) = (&Budget::unlimited(), Vec::new());
    for dialect in [Dialect::Js, Dialect::Python, Dialect::Pcre, Dialect::Java] {
        for (pattern, flags, texts, spans) in cases(dialect, rounds(300)) {
            let searcher = Searcher::new(&pattern, Call::Match, budget).unwrap();
            for (text, spans) in texts.iter().zip(spans) {
                let from = |start| {
                    searcher
                        .ends(text, start, budget)
                        .unwrap()
                        .into_iter()
                        .map(move |end| (start, end))
                };
                if spans != (0..=text.len()).flat_map(from).collect() {
                    faults.push(format!(
                        "{dialect} {:?} {flags} on {text:X?}: {spans:?}",
                        pattern.text
                    ));
                    break;
                }
            }
        }
    }
    assert_none(faults);
}

/// An engine can match a span if it matches the whole text, with the rest of it skipped.
fn agrees_at_every_span(dialect: Dialect) {
    let (mut queries, mut expected) = (Vec::new(), Vec::new());
    for (pattern, flags, texts, spans) in
        cases(dialect, rounds(if dialect == Dialect::Rust { 60 } else { 200 }))
    {
        for (before, after) in
            (0..=4).flat_map(|before| (0..=4 - before).map(move |after| (before, after)))
        {
            let fitting = texts.iter().zip(&spans).filter(|(text, _)| text.len() >= before + after);
            let (texts, matches): (_, Vec<_>) = fitting
                .map(|(text, spans)| (text.clone(), spans.contains(&(before, text.len() - after))))
                .unzip();
            let query = Query::first_match(&pattern, flags, texts);
            queries.push(query.at_span(before, after));
            expected.push(matches);
        }
    }
    let (mut faults, mut matched) = (Vec::new(), 0);
    for ((query, ours), theirs) in
        queries.iter().zip(expected).zip(ask(dialect.name(), Release::Current, &queries))
    {
        for ((text, ours), theirs) in query.texts.iter().zip(ours).zip(theirs.into_iter().flatten())
        {
            let Some([_, whole]) = theirs else { continue };
            matched += whole.len();
            if ours == whole.is_empty() {
                faults
                    .push(format!("{:?} {} on {text:X?}: {ours} here", query.pattern, query.flags));
                break;
            }
        }
    }
    assert_none(faults);
    assert!(matched > queries.len(), "too few spans match for the test to mean much");
}

for_each_engine! {
    the_marked_language_has_the_spans_of_the_engine: agrees_at_every_span,
}

#[test]
fn the_plain_language_has_the_expected_automaton() {
    for (dialect, text, states) in [
        (Dialect::Js, "^(?:ab)*$", Ok(2)),
        (Dialect::Js, "^(?=(?:aa)*$)(?:aaa)*$", Ok(6)),
        (Dialect::Js, r"(?:\b\w+\b\s*)+", Ok(2)),
        (Dialect::Js, r#"(["'])a*\1"#, Ok(4)),
        (Dialect::Js, "a(?=b)", Ok(0)),
        (Dialect::Js, "[ab]*(?<=a(?=bb)..)", Ok(4)),
        (Dialect::Python, r"a$\n?", Ok(3)),
        (Dialect::Pcre, "a*+a", Ok(0)),
        (Dialect::Pcre, "(?>a|ab)c", Ok(3)),
        (Dialect::Pcre, "(a)?(?(1)b|c)", Ok(3)),
        (Dialect::Pcre, r"(a+)b\1", Err(ModelError::Unmodelled)),
        (Dialect::Pcre, "a(?R)?b", Err(ModelError::Unmodelled)),
        (Dialect::Pcre, "^a{60000}$", Err(ModelError::Exhausted)),
    ] {
        let budget = &Budget::unlimited();
        let language = plain_language(&parse(text, Some(dialect), "").unwrap(), budget);
        let found = language.map(|it| minimal_dfa(&it.automaton, budget).unwrap().state_count());
        assert_eq!(found, states, "{text}");
    }
}

#[test]
fn a_long_row_of_choices_does_not_use_up_the_stack() {
    let words: Vec<_> = (0..9000).map(|number| format!("{number}")).collect();
    for text in [
        format!("^(?:{})", words.join("|")),
        "^".to_owned() + &"a?".repeat(9000),
        r"\b".repeat(4000),
    ] {
        let pattern = parse(&text, Some(Dialect::Js), "").unwrap();
        let language = plain_language(&pattern, &Budget::steps(50_000_000));
        assert_eq!(language.err(), Some(ModelError::Exhausted));
    }
}
