//! Huge input ends with bounds or a clear refusal, in every command. Time is left to benchmarks.

use std::process::{Command, Stdio};

use wait4::Wait4;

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

/// The exit status of a run with no limit on its steps, and the most megabytes that it held.
fn peak_memory(command: &str, pattern: &str) -> (i32, u64) {
    // The timeout is long so that a cap ends the work, and not the clock.
    let used = Command::new(env!("CARGO_BIN_EXE_starheight"))
        .args([command, "--dialect", "js", "--timeout", "600", pattern])
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .and_then(|mut child| child.wait4())
        .unwrap();
    (used.status.code().expect("no signal ends the program"), used.rusage.maxrss >> 20)
}

#[test]
fn a_timeout_lifts_no_cap_on_memory() {
    // One has too many positions and the other too many subsets. They are only a few times too
    // many, so that without a cap this test fails before the machine does.
    for pattern in ["(?:a{16000000}b*)+", "[ab]*a[ab]{22}"] {
        // There are still bounds, but no automaton.
        for (command, expected) in [("analyze", 0), ("automaton", 2)] {
            let (status, megabytes) = peak_memory(command, pattern);
            assert!(megabytes < 500, "{command} {pattern} held {megabytes} MB");
            assert_eq!(status, expected, "{command} {pattern}");
        }
    }
    let pattern = "(?:a{4294967294}b*)+";
    let result =
        run(&["analyze", "--dialect", "js", "--timeout", "0.2", "--format", "json", pattern]);
    assert_eq!(result.json()["lower"], 1);
}

#[test]
fn nested_classes_past_the_allowance_are_opaque() {
    use starheight::{Config, Dialect, analyze};
    for (dialect, flags) in [(Dialect::Rust, ""), (Dialect::Js, "v"), (Dialect::Java, "")] {
        let mut config = Config::default();
        (config.dialect, config.flags) = (Some(dialect), flags.to_owned());
        let opaque = |pattern: String| analyze(&pattern, &config).unwrap().opaque.len();
        let class = |count| format!("[{}]", r"[^\p{L}]".repeat(count));
        assert_eq!([opaque(class(100)), opaque(class(100_000))], [0, 1], "{dialect}");
        // The allowance is for the whole pattern, and a flat class takes none of it.
        assert!(opaque((100..200).map(class).collect()) > 50, "{dialect}");
        assert_eq!(opaque(format!("[{}]", r"\p{L}".repeat(100_000))), 0, "{dialect}");
    }
}
