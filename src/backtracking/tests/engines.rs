//! The matcher and the slow texts against real engines.

use std::io::{Seek, Write};
use std::process::{Command, Stdio};

use fastrand::Rng;
use serde_json::{Value, json};

use super::*;
use crate::matching::{compile, run};

/// Feeds `rows` to a script under tests/engines, and returns what it prints.
fn drive(program: &str, script: &str, rows: &[Value]) -> String {
    let mut input = tempfile::tempfile().unwrap();
    let lines: Vec<_> = rows.iter().map(Value::to_string).collect();
    input.write_all(lines.join("\n").as_bytes()).unwrap();
    input.rewind().unwrap();
    let script = format!("{}/tests/engines/{script}", env!("CARGO_MANIFEST_DIR"));
    let output = Command::new(program).arg(script).stdin(input).stderr(Stdio::inherit()).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "{printed}");
    printed
}

/// How the engine's driver starts its description of the first match. `None` if that takes long.
fn expected_answer(pattern: &Pattern, text: &[u32]) -> Option<String> {
    let budget = Budget::steps(1_000_000);
    let program = compile(pattern, Call::Match, 8, &budget).ok()?;
    let spell = |part: &[u32]| {
        part.iter()
            .filter_map(|&code| char::from_u32(code))
            .collect::<String>()
            .replace('\n', r"\x{0a}")
    };
    for start in 0..=text.len() {
        let found =
            run(pattern, &program, text, start, &budget).ok().filter(|run| run.steps < 1e5)?;
        let Some(end) = found.end else { continue };
        return Some(match pattern.dialect {
            Dialect::Js => format!("{start} {}", end - start),
            Dialect::Python => format!("(({start}, {end})"),
            _ => format!(" 0: {} 0+ {}", spell(&text[start..end]), spell(&text[end..])),
        });
    }
    Some(String::new())
}

fn spans_agree(dialect: Dialect, program: &str, script: &str) {
    let mut rng = Rng::with_seed(6);
    let (mut queries, mut expected) = (Vec::new(), Vec::new());
    while queries.len() < 10_000 {
        let (pattern, flags) = random::pattern(&mut rng, dialect);
        // Python 3.11 keeps the groups of a failed iteration of a possessive repeat.
        let is_possessive = ["*+", "++", "?+", "}+"].iter().any(|mark| pattern.text.contains(mark));
        let is_faulty = dialect == Dialect::Python && is_possessive && pattern.group_count > 0;
        // PCRE2 10.42 does not always backtrack into a call of the whole pattern.
        if is_faulty || pattern.text.contains("(?0)") {
            continue;
        }
        let texts = (0..8).map(|_| random::word(&mut rng, 0..=7));
        let answered = texts.filter_map(|text| Some((expected_answer(&pattern, &text)?, text)));
        let (answers, texts): (Vec<_>, Vec<_>) = answered.unzip();
        queries.push(json!({"pattern": pattern.text, "flags": flags, "texts": texts}));
        expected.push(answers);
    }
    let printed = drive(program, script, &queries);
    assert_eq!(printed.lines().count(), queries.len());
    let mut differences = Vec::new();
    for ((query, expected), line) in queries.iter().zip(expected).zip(printed.lines()) {
        let answers: Option<Vec<String>> = serde_json::from_str(line).unwrap();
        let agrees = |(ours, theirs): (&String, &String)| {
            theirs.starts_with(ours) && theirs.is_empty() == ours.is_empty()
        };
        if answers.is_some_and(|answers| !expected.iter().zip(&answers).all(agrees)) {
            differences.push(format!("{query}: {expected:?} here, {line} there"));
        }
    }
    differences.sort_by_key(String::len);
    assert!(
        differences.is_empty(),
        "{}: {:#?}",
        differences.len(),
        &differences[..differences.len().min(8)]
    );
}

#[test]
#[ignore = "needs Node 20"]
fn the_matcher_agrees_with_node() {
    spans_agree(Dialect::Js, "node", "syntax/js.mjs");
}

#[test]
#[ignore = "needs Python 3.11"]
fn the_matcher_agrees_with_python() {
    spans_agree(Dialect::Python, "python3", "syntax/python.py");
}

#[test]
#[ignore = "needs Python and pcre2test 10.42"]
fn the_matcher_agrees_with_pcre2() {
    spans_agree(Dialect::Pcre, "python3", "syntax/pcre.py");
}

#[test]
#[ignore = "needs Node 20, Python 3.11 and pcre2test 10.42"]
fn slow_texts_are_slow() {
    let row = |&(dialect, text, flags)| {
        let found = verdict(&parsed(text, dialect, flags), Call::Search);
        json!({"pattern": text, "dialect": dialect, "flags": flags, "backtracking": found})
    };
    let rows: Vec<_> = cases::EXPONENTIAL.iter().map(row).collect();
    let printed = drive("python3", "backtracking/confirm.py", &rows);
    assert!(printed.starts_with(&format!("{0} of {0} ", rows.len())), "{printed}");
}
