//! `analyze`, `rewrite`, `equiv` and `automaton`, as a user runs them.

use serde_json::{Value, json};

use crate::support::{run, run_with_input};

fn report(arguments: &[&str]) -> Value {
    run(&[&["analyze", "--format", "json"], arguments].concat()).json()
}

#[test]
fn analyze_explains_in_plain_lines() {
    let patterns = [r"(\w+\s*)+;", r"^\((?:[^()]|\([^()]*\))*\)$", r"(?:(?=\d+%)\d)+", "a{2}"];
    let texts = patterns.map(|pattern| run(&["analyze", "--dialect", "js", pattern]).stdout);
    let lines = texts.iter().flat_map(|text| {
        text.lines()
            .filter(|line| !line.starts_with("backtracking") && !line.contains("--goal speed"))
            .chain([""])
    });
    insta::assert_snapshot!(lines.collect::<Vec<_>>().join("\n"));
}

#[test]
fn the_report_has_the_documented_fields() {
    let expected = json!({
        "pattern": r"^\d+(?:_\d+)*", "dialect": "rust", "flags": "i", "status": "exact",
        "written_height": 2, "lower": 1, "upper": 1, "lower_by": "infinite", "upper_by": "eggan",
        "dfa_states": 3, "bideterministic": false, "opaque": ["^"], "kept": null,
        "language": {"status": "exact", "lower": 1, "upper": 1, "dfa_states": 2, "bideterministic": false},
        "rewrite": r"^\d(?:_?\d)*", "rewrite_keeps": "captures", "rewrite_omitted": false, "repair": null, "release_differences": [],
        "backtracking": {"growth": "linear", "prefix": null, "pump": null, "suffix": null}, "error": null,
    });
    assert_eq!(report(&["--flags", "i", r"^\d+(?:_\d+)*"]), expected);
    let refused = report(&["a(b"]);
    assert_eq!(
        (&refused["status"], &refused["error"]["start"], &refused["error"]["end"]),
        (&json!("error"), &json!(1), &json!(2))
    );
    assert!(refused.as_object().unwrap().keys().eq(expected.as_object().unwrap().keys()));
}

#[test]
fn an_error_underlines_its_place() {
    let result = run(&["analyze", "--dialect", "python", "ab[z-a]"]);
    assert_eq!((result.status, result.stdout.as_str()), (2, ""));
    assert!(result.stderr.contains("1 | ab[z-a]\n  |    ^^^"), "{}", result.stderr);
}

#[test]
fn running_out_of_budget_gives_honest_bounds() {
    let bounds = |report: Value| {
        json!([report["status"], report["lower"], report["upper"], report["dfa_states"]])
    };
    assert_eq!(bounds(report(&["--budget", "0", "(a+)+"])), json!(["bounded", 1, 2, null]));
    assert_eq!(bounds(report(&["--budget", "0", "a+"])), json!(["exact", 1, 1, null]));
    assert_eq!(bounds(report(&["--budget", "0", "(?:)*(a*){0}b"])), json!(["exact", 0, 0, null]));
    assert_eq!(bounds(report(&["--timeout", "100", "(a+)+"])), json!(["exact", 1, 1, 2]));
    let huge = report(&["--budget", "3000000", r"[ab]*a[ab]{30}\((?:[^()]|\([^()]*\))*\)"]);
    assert_eq!(huge["lower_by"], "quotient");
    assert_eq!(bounds(huge), json!(["exact", 2, 2, null]));
}

#[test]
fn rewrite_prints_only_the_pattern() {
    let lowered = run(&["rewrite", "--dialect", "js", r#""[^"\\]*(?:\\.[^"\\]*)*""#]);
    assert_eq!(lowered.stdout.trim_end(), r#""(?:[^"\\]|\\.)*""#);
    assert!(lowered.stderr.contains("takes stack for each round"), "{}", lowered.stderr);
    assert_eq!(run(&["rewrite", "--", "-a*"]).stdout, "-a*\n");
    assert_eq!(run_with_input(&["rewrite", "-"], "\u{FEFF} (?:a+)+ \r\n").stdout, " a+ \n");
}

#[test]
fn text_has_the_shortest_rewrite_and_json_the_one_that_keeps_most() {
    const PATTERN: &str = r"^(\d+)(,\d+)*$";
    let faithful = report(&["--dialect", "js", PATTERN])["rewrite"].as_str().unwrap().to_owned();
    let short = run(&["rewrite", "--dialect", "js", PATTERN]).stdout;
    assert!(short.len() < faithful.len(), "{short}");
    let text = run(&["analyze", "--dialect", "js", PATTERN]).stdout;
    assert!(text.contains(&format!("rewrite        {short}")), "{text}");
    assert!(text.contains(&format!("with groups    {faithful}")), "{text}");
}

#[test]
fn a_rewrite_for_speed_may_be_of_any_height() {
    let rewrite = |arguments: &[&str]| {
        run(&[&["rewrite", "--dialect", "js", "--goal", "speed"], arguments].concat())
    };
    let repaired = rewrite(&["--keep", "captures", r"^(\w+\s?)+$", "--format", "json"]).json();
    let facts = json!({"growth": "linear", "start_guard": false, "more_stack": false, "newer_syntax": false, "rescans": false});
    assert_eq!((&repaired["repair"], &repaired["rewrite_keeps"]), (&facts, &json!("captures")));
    assert_eq!(repaired["backtracking"]["growth"], "exponential");
    assert_eq!(rewrite(&["^a+$", "--format", "json"]).json()["rewrite"], Value::Null);

    let guarded = rewrite(&[r"\s+$"]);
    assert_eq!(guarded.stdout, "(?<!\\s)\\s+$\n");
    assert!(guarded.stderr.contains("does not start inside a run"), "{}", guarded.stderr);
    let unrepaired = rewrite(&["--no-lookbehind", r"\s+$"]);
    assert_eq!((unrepaired.status, &*unrepaired.stdout), (0, "\\s+$\n"));
    assert!(unrepaired.stderr.contains("goes through `\\s+` again"), "{}", unrepaired.stderr);
}

#[test]
fn rewrite_honours_keep() {
    let rewrite =
        |dialect, keep| run(&["rewrite", "--dialect", dialect, "--keep", keep, "(?:a*|b)*"]);
    let loose = rewrite("python", "language");
    assert_eq!(loose.stdout, "[ab]*\n");
    assert!(loose.stderr.contains("the span and the groups may change"), "{}", loose.stderr);
    // On "ab", Python leaves the loop at the empty iteration, and JavaScript goes on.
    assert_ne!(rewrite("python", "matches").stdout, "[ab]*\n");
    assert_eq!(rewrite("js", "captures").stdout, "[ab]*\n");
}

#[test]
fn the_language_is_what_a_pattern_really_matches() {
    for (pattern, states, height) in [
        ("^(?:ab)*$", 2, 1),
        ("^(?=(?:aa)*$)(?:aaa)*$", 6, 1),
        (r"a\bb", 0, 0),
        (r"(['/])a*\1", 4, 1),
        // Lookaheads give the height that no star in the text has.
        ("^(?=(?:b|ab*a)*$)(?=(?:a|ba*b)*$)[ab]*$", 4, 2),
    ] {
        let language = &report(&["--dialect", "js", pattern])["language"];
        let found = json!([language["dfa_states"], language["lower"], language["upper"]]);
        assert_eq!(found, json!([states, height, height]), "{pattern}");
    }
    assert_eq!(report(&["--dialect", "js", r"(\w+)-\1"])["language"], Value::Null);
}

#[test]
fn a_resolved_automaton_has_no_opaque_label() {
    let resolve = |pattern| run(&["automaton", "--resolve", "--format", "json", pattern]);
    let automaton = resolve(r"^(?!b)[ab]+\b$").json();
    assert_eq!(automaton["states"], 2);
    let labels = automaton["labels"].as_object().unwrap();
    assert!(!labels.is_empty() && labels.values().all(|label| label["ranges"].is_array()));
    let refused = resolve(r"\((?:a|(?0))*\)");
    assert_eq!((refused.status, refused.stdout.as_str()), (2, ""));
}

#[test]
fn automata_print_with_readable_labels() {
    let text = |kind, format| {
        run(&["automaton", r"\w+(?:\s+\w+)*\b", "--kind", kind, "--format", format]).stdout
    };
    insta::assert_snapshot!(
        [text("minimal", "text"), text("universal", "text"), text("minimal", "dot")].join("\n")
    );
}

#[test]
fn a_pattern_stays_text_in_pictures_and_terminals() {
    let pattern = "(?:(?=</text><script>\"&\x1B[[]2J)a)*";
    let [svg, dot, text] = ["svg", "dot", "text"]
        .map(|format| run(&["automaton", pattern, "--format", format]).stdout);
    assert!(svg.contains("&lt;/text&gt;&lt;script&gt;") && !svg.contains("<script"), "{svg}");
    assert!(dot.contains(r#"<script>\"&amp;\\x1B"#), "{dot}");
    let others =
        [run(&["analyze", pattern]).stdout, run(&["analyze", &format!("{pattern}(")]).stderr];
    assert!(
        [svg, dot, text]
            .iter()
            .chain(&others)
            .all(|output| !output.is_empty() && !output.contains('\x1B'))
    );
}

#[test]
fn a_rewrite_that_backtracks_more_is_warned_of() {
    let pattern = r"^(?:\S+\s+){2,}x";
    let says = |text: String| text.contains("the rewrite backtracks more");
    assert!(says(run(&["rewrite", "--dialect", "js", pattern]).stderr));
    assert!(says(run(&["analyze", "--dialect", "js", pattern]).stdout));
    assert!(!says(run(&["rewrite", "--dialect", "go", pattern]).stderr));
    assert!(!says(run(&["rewrite", "--dialect", "js", r"^\d+(?:_\d+)*$"]).stderr));
}
