//! The config and its schema, `--explain`, and the notes of a run.

use std::process::Command;

use serde_json::{Value, json};

use super::{Project, SLOW, rows};
use crate::support::{finish, run, starheight};

#[test]
fn names_may_be_in_any_letter_case() {
    let config = "dialect = 'PCRE'\npattern-files = ['*.txt']\n[rules]\nExponential-Backtracking = 'WARNING'";
    let project = Project::new(&[("starheight.toml", config), ("a.txt", "^(?:a+)+$")]);
    let report = project.lint(&["--rule", "REDUCIBLE-HEIGHT=Error", "--format", "JSON"]).json();
    let found = rows(&report["findings"], &["dialect", "rule", "severity"]);
    assert_eq!(found, ["pcre exponential-backtracking warning", "pcre reducible-height error"]);
    let report =
        run(&["rewrite", "(a+)+", "--keep", "Matches", "--dialect", "JS", "--format", "Json"])
            .json();
    assert_eq!((&report["dialect"], &report["rewrite"]), (&json!("js"), &json!("a+")));
}

#[test]
fn standing_in_an_excluded_folder_does_not_name_it() {
    let project =
        Project::new(&[("starheight.toml", "exclude = ['vendor/']"), ("vendor/lib/a.js", SLOW)]);
    let lint = |folder, arguments: &[&str]| {
        finish(starheight(&["lint"]).args(arguments).current_dir(project.path(folder)))
    };
    for (folder, arguments) in [("vendor", &[][..]), ("vendor", &["."]), ("vendor/lib", &[])] {
        let run = lint(folder, arguments);
        assert!(
            run.status == 0 && run.stderr.contains("leaves out the working folder"),
            "{folder}"
        );
    }
    for (folder, named) in [("", "vendor"), ("vendor", "lib/a.js"), ("vendor", "--no-config")] {
        assert_eq!(lint(folder, &[named]).status, 1, "{named}");
    }
}

#[test]
fn white_space_at_the_end_of_a_listed_pattern_is_kept_and_noted() {
    let project = Project::new(&[("a.txt", "a\\ \nb+ \n \t\nc\\\\\u{A0}\n"), ("b.txt", " a\\ \n")]);
    let note = "note: line 2 of a.txt ends in white space, as do 2 more; that is read as a part of the pattern\n";
    for command in ["lint", "corpus"] {
        let on = |name| finish(starheight(&[command, name]).current_dir(project.path(""))).stderr;
        assert_eq!([on("a.txt"), on("b.txt")], [note, ""], "{command}");
    }
    assert_eq!(project.json(&["a.txt"])["patterns"][1]["pattern"], "b+ ");
}

#[test]
fn a_rule_is_explained_in_the_words_of_the_manual() {
    let manual = include_str!("../../../docs/lint-rules.md");
    let rules = manual
        .lines()
        .filter_map(|line| line.strip_prefix("## "))
        .filter(|name| name.contains('-'));
    assert!(rules.clone().count() >= 7);
    for rule in rules {
        let text = run(&["lint", "--explain", rule]).stdout;
        let plain = text
            .lines()
            .filter(|line| !line.contains("(docs/") && !line.contains(&format!("--rule {rule}=")));
        let own = plain.take_while(|line| !line.starts_with("A safe fix keeps"));
        assert!(
            own.clone().count() > 15 && own.clone().all(|line| manual.contains(line)),
            "{text}"
        );
        assert!(!text.contains("](#") && !text.contains("](repair"), "{text}");
    }
    let unknown = run(&["lint", "--explain", "exponential"]);
    assert!(
        unknown.status == 2 && unknown.stderr.contains("the rules are exponential-backtracking")
    );
}

#[test]
#[ignore = "needs Node, and the packages of tests/engines"]
fn a_validator_takes_the_configs_that_lint_takes() {
    let manual = include_str!("../../../docs/lint.md");
    let whole = manual.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let wrong = [
        "max-hight = 1",
        "max-height = -1",
        "exclude = 'vendor'",
        "dialect = 'perl6'",
        "rules.max-height = 'loud'",
        "rules.nonsense = 'off'",
        "per-file-ignores.a = ['nonsense']",
    ];
    let configs = [whole, "", "rules.max-height = 'warn'"].map(|it| (it, true));
    let configs: Vec<_> = configs.into_iter().chain(wrong.map(|it| (it, false))).collect();
    let values = configs.iter().map(|(text, _)| toml::from_str::<Value>(text).unwrap());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/engines/lint/schema.mjs");
    let arguments = [script, &run(&["schema"]).stdout, &Value::from_iter(values).to_string()];
    let output = Command::new("node").args(arguments).output().unwrap();
    let verdicts: Vec<bool> =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    assert_eq!(verdicts.len(), configs.len());
    for ((text, is_valid), verdict) in configs.into_iter().zip(verdicts) {
        let status = Project::new(&[("starheight.toml", text)]).lint(&["--no-baseline"]).status;
        assert_eq!((verdict, status == 0), (is_valid, is_valid), "{text}");
    }
}
