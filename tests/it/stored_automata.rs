//! Automaton JSON: what `automaton` writes and `analyze --automaton` reads.

use serde_json::{Value, json};

use crate::support::{run, run_with_input};

#[test]
fn every_kind_of_automaton_reads_back_with_the_same_height() {
    for (pattern, height) in [
        ("(a(a(ab)*b)*b)*", 2),
        (r"^\w+(?:\s+\w+)*\b", 1),
        ("(?:(?=a+)b)*", 2),
        ("ab?", 0),
        ("[]", 0),
    ] {
        for kind in ["thompson", "glushkov", "dfa", "minimal", "universal"] {
            let stored =
                run(&["automaton", pattern, "--dialect", "js", "--kind", kind, "--format", "json"])
                    .stdout;
            let report =
                run_with_input(&["analyze", "--automaton", "-", "--format", "json"], stored).json();
            assert_eq!(
                json!([report["lower"], report["upper"]]),
                json!([height, height]),
                "{pattern} as {kind}"
            );
            let rewrite = report["rewrite"].as_str().unwrap_or_else(|| panic!("{report}"));
            assert_eq!(
                run(&["equiv", "--dialect", "js", pattern, rewrite]).status,
                0,
                "{pattern} as {kind}: {rewrite}"
            );
        }
    }
}

/// Users have files like this one. It must always open.
#[test]
fn version_1_of_the_automaton_json_opens() {
    let stored = r#"{"format":"starheight-automaton","version":1,"kind":"minimal","dialect":"js","flags":"",
        "states":3,"initial":[0],"accepting":[2],"transitions":[{"from":0,"to":1,"label":"^"},
        {"from":1,"to":1,"label":"\\d"},{"from":1,"to":1,"label":"x"},{"from":1,"to":2,"label":null}],
        "labels":{"\\d":{"ranges":[[48,57]]},"^":{"opaque":"^"}}}"#;
    let report =
        run_with_input(&["analyze", "--automaton", "-", "--format", "json"], stored).json();
    assert_eq!(
        json!([report["rewrite"], report["upper"], report["opaque"]]),
        json!([r"^[\dx]*", 1, ["^"]])
    );
}

#[test]
fn version_1_of_a_dependent_label_opens() {
    let stored = r#"{"version":1,"states":1,"initial":[0],"accepting":[0],
        "transitions":[{"from":0,"to":0,"label":"r"}],"labels":{"r":{"dependent":{"height":1}}}}"#;
    let report =
        run_with_input(&["analyze", "--automaton", "-", "--format", "json"], stored).json();
    assert_eq!(json!([report["lower"], report["upper"], report["opaque"]]), json!([1, 2, ["r"]]));
}

#[test]
fn a_bad_automaton_names_the_cause() {
    let with = |rest: &str| format!(r#"{{"states":1,"initial":[0],"accepting":[0],{rest}}}"#);
    for (stored, says) in [
        (
            with(r#""transitions":[{"from":0,"to":1,"label":"a"}]"#),
            "`transitions[0]` names state 1",
        ),
        (with(r#""transitions":[{"from":0,"to":0,"label":"ab"}]"#), "has the label \"ab\""),
        (with(r#""transitions":[{"from":0,"to":0}]"#), "missing field `label` at line 1"),
        (
            with(r#""transitions":[{"from":0,"to":0,"label":"x"}],"labels":{"x":{"opaque":"a*"}}"#),
            "not one opaque part",
        ),
        (with(r#""transitions":[],"version":2"#), "needs a newer starheight"),
        (with(r#""transitions":[],"labels":{"a":{"ranges":[[9,1]]}}"#), "no range of characters"),
        (
            r#"{"states":1000000000,"initial":[],"accepting":[],"transitions":[]}"#.to_owned(),
            "more than the limit",
        ),
        ("a*".to_owned(), "expected a JSON object"),
    ] {
        let result = run_with_input(&["analyze", "--automaton", "-"], stored);
        assert!(result.status == 2 && result.stderr.contains(says), "{}", result.stderr);
    }
}

fn read_back(dialect: &str, pattern: &str) -> Value {
    let stored = run(&["automaton", pattern, "--dialect", dialect, "--format", "json"]).stdout;
    let report =
        run_with_input(&["analyze", "--automaton", "-", "--format", "json"], stored).json();
    json!([report["lower"], report["upper"], report["rewrite"]])
}

#[test]
fn an_opaque_label_keeps_its_flags_and_its_height() {
    for (dialect, pattern, expected) in [
        ("python", r"(?m)a$\n^b", json!([0, 0, r"a(?m:$)\n(?m:^)b"])),
        ("python", r"(?i)(?!a)\d", json!([0, 0, r"(?i:(?!a))\d"])),
        ("pcre", "(?x)(?= a )b", json!([0, 0, "(?x:(?= a ))b"])),
        ("rust", r"(?-u:\b)a", json!([0, 0, r"(?-u:\b)a"])),
        ("pcre", "(?=(a+))c", json!([1, 1, "(?=(?:a+))c"])),
        ("pcre", "(?=(?:a+b)+)c", json!([1, 2, "(?=(?:a+b)+)c"])),
        ("js", r"(a)(?=\1)a", json!([0, 0, null])),
        ("js", r"(a)(?=\1b*)", json!([0, 1, null])),
        ("pcre", "(*CRLF)a$", json!([0, 0, null])),
    ] {
        assert_eq!(read_back(dialect, pattern), expected, "{pattern}");
    }
}

#[test]
fn an_opaque_label_is_read_only_in_its_own_dialect() {
    let stored = run(&["automaton", "a$", "--dialect", "python", "--format", "json"]).stdout;
    let result = run_with_input(&["analyze", "--automaton", "-", "--dialect", "js"], stored);
    assert!(
        result.status == 2 && result.stderr.contains("opaque part of python"),
        "{}",
        result.stderr
    );
}

#[test]
fn a_bideterministic_automaton_too_large_to_solve_gets_close_bounds() {
    let mut random = fastrand::Rng::with_seed(1);
    let transitions = ["a", "b"].into_iter().flat_map(|label| {
        let mut targets = Vec::from_iter(0..300);
        random.shuffle(&mut targets);
        (0..)
            .zip(targets)
            .map(move |(from, to)| serde_json::json!({"from": from, "to": to, "label": label}))
    });
    let transitions = Vec::from_iter(transitions);
    let stored = serde_json::json!({"states": 300, "initial": [0], "accepting": [0], "transitions": transitions});
    let automaton = starheight::Automaton::from_json(&stored.to_string()).unwrap();
    let report = automaton.analyze(&starheight::Config::default()).unwrap();
    assert_eq!(report.lower_by, starheight::LowerBy::McNaughton);
    assert!(report.upper <= 5 * report.lower, "{} to {}", report.lower, report.upper);
}
