//! Huge input ends with bounds or a clear refusal, in every command. Time is left to benchmarks.

use crate::support::{Run, run, run_with_input};

/// Small enough for an unoptimised build, and large enough to start on the automata.
const BUDGET: [&str; 2] = ["--budget", "2000000"];

fn in_every_command(pattern: &str, dialect: &str) -> Vec<(&'static str, Run)> {
    let folder = tempfile::tempdir().unwrap();
    let [list, stored] =
        ["patterns.txt", "heights.snap"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&list, pattern).unwrap();
    let options = [&BUDGET[..], &["--dialect", dialect]].concat();
    let piped = |command: &[&str]| run_with_input(&[command, &options].concat(), pattern);
    let on_file = |command: &[&str]| run(&[command, &options].concat());
    vec![
        ("analyze", piped(&["analyze", "-"])),
        ("rewrite", piped(&["rewrite", "-"])),
        ("equiv", piped(&["equiv", "-", "a"])),
        ("automaton", piped(&["automaton", "-"])),
        ("corpus", on_file(&["corpus", &list])),
        ("snapshot", on_file(&["snapshot", &list, "--file", &stored, "--update"])),
        ("lint", on_file(&["lint", &list])),
    ]
}

#[test]
fn deep_nesting_is_refused_by_name() {
    let pattern = format!("{}a{}", "(".repeat(50_000), ")*".repeat(50_000));
    for dialect in ["auto", "js", "textbook"] {
        for (command, result) in in_every_command(&pattern, dialect) {
            let said = result.stdout + &result.stderr;
            assert!(
                command == "snapshot" || said.contains("nest"),
                "{command} as {dialect}: {said}"
            );
            assert!(
                result.status <= 2 && said.len() < 5_000,
                "{command} as {dialect} said {} bytes",
                said.len()
            );
        }
    }
}

#[test]
fn huge_patterns_get_bounds_or_a_refusal() {
    let words: Vec<String> = (0..40_000).map(|number| format!("w{number}")).collect();
    let deepest = format!("{}{}", "(?:(?=a".repeat(120), ")b+)*".repeat(120));
    for pattern in
        ["((a{1000}){1000}b*){1000,}".to_owned(), format!("(?:{}|x+)+", words.join("|")), deepest]
    {
        for (command, result) in in_every_command(&pattern, "js") {
            match command {
                "equiv" | "automaton" if result.status == 2 => {
                    assert!(result.stderr.contains("too large"), "{}", result.stderr)
                }
                _ => assert!(result.status <= 1, "{command}: {}", result.stderr),
            }
        }
    }
}

#[test]
fn a_timeout_lifts_no_cap_on_memory() {
    let pattern = "(?:a{4294967294}b*)+";
    let result =
        run(&["analyze", "--dialect", "js", "--timeout", "0.2", "--format", "json", pattern]);
    assert_eq!(result.json()["lower"], 1);
}
