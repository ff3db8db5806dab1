//! Baselines: only what is new is reported.

use serde_json::json;

use super::{Project, rows};

const VERSION_1: &str = include_str!("../stored/baseline-1.json");
const UPDATE: &[&str] = &["--update-baseline"];

/// One finding each: exponential, with a safe fix.
fn slow(letter: char) -> String {
    format!("/^(?:{letter}|{letter})+$/.test(text);\n")
}

fn adopted(files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    project.write("starheight.toml", "baseline = 'known.json'");
    assert_eq!(project.lint(UPDATE).status, 0);
    project
}

fn stored(project: &Project) -> Vec<String> {
    let baseline: serde_json::Value = serde_json::from_str(&project.read("known.json")).unwrap();
    rows(&baseline["findings"], &["path", "pattern", "count"])
}

#[test]
fn the_first_version_is_written_and_read() {
    let project = Project::new(&[
        ("src/b.js", &[slow('b'), slow('é'), slow('b')].concat()),
        ("a.py", "import re\nre.compile('\"(\\n')\n"),
    ]);
    let written = project.lint(&["--baseline", "known.json", "--update-baseline"]);
    assert_eq!(
        (written.status, written.stderr.as_str()),
        (0, "known.json: stored 4 findings, 4 added, 0 removed\n")
    );
    assert_eq!(project.read("known.json"), VERSION_1);
    let utf16 = [0xFEFF].into_iter().chain(VERSION_1.encode_utf16()).flat_map(u16::to_le_bytes);
    for bytes in [VERSION_1.into(), VERSION_1.replace('\n', "\r\n").into(), Vec::from_iter(utf16)] {
        project.write("known.json", &bytes);
        let run = project.lint(&["--baseline", "known.json", "--deny-warnings"]);
        assert_eq!(
            run.stdout + &run.stderr,
            "Checked 4 regexes in 2 files: no problems (4 in the baseline).\n"
        );
        assert_eq!(project.lint(&["--baseline", "known.json", "--update-baseline"]).status, 0);
        assert_eq!(std::fs::read(project.path("known.json")).unwrap(), bytes);
    }
}

#[test]
fn a_finding_is_known_by_its_file_rule_and_pattern() {
    let project = adopted(&[("a.js", &slow('a'))]);
    project.write("a.js", format!("// moved\n\n  {}", slow('a')));
    assert_eq!(project.lint(&[]).status, 0);
    project.write("a.js", [slow('a'), slow('b'), slow('a')].concat());
    project.write("b.js", slow('a'));
    let report = project.json(&["--max-height", "0"]);
    let new = rows(&report["findings"], &["path", "line", "rule"]);
    assert_eq!(new.iter().filter(|row| row.ends_with("max-height")).count(), 4);
    let new =
        Vec::from_iter(new.iter().filter_map(|row| row.strip_suffix(" exponential-backtracking")));
    assert_eq!((new, &report["baselined"]), (vec!["a.js 2", "a.js 3", "b.js 1"], &json!(1)));
    assert_eq!(project.lint(&[]).status, 1);
    assert_eq!(project.json(&["--no-baseline"])["findings"].as_array().unwrap().len(), 4);
}

#[test]
fn stale_entries_are_reported_and_an_update_drops_them() {
    let project =
        adopted(&[("a.js", &slow('a').repeat(2)), ("b.js", &slow('b')), ("c/c.js", &slow('c'))]);
    project.write("a.js", slow('a'));
    project.write("b.js", "");
    std::fs::remove_dir_all(project.path("c")).unwrap();
    let run = project.lint(&[]);
    assert!(
        run.status == 0 && run.stderr.starts_with("note: known.json has 3 stale findings"),
        "{}",
        run.stderr
    );
    assert!(run.stderr.contains("\n  b.js: exponential-backtracking `^(?:b|b)+$`\n"));
    let stale = rows(&project.json(&[])["stale"], &["baseline", "path", "count"]);
    assert_eq!(stale, ["known.json a.js 1", "known.json b.js 1", "known.json c/c.js 1"]);
    assert_eq!(project.lint(UPDATE).stderr, "known.json: stored 1 finding, 0 added, 3 removed\n");
    assert_eq!(
        (stored(&project), project.lint(&[]).stderr),
        (vec!["a.js ^(?:a|a)+$ 1".to_owned()], String::new())
    );
}

#[test]
fn a_run_leaves_alone_what_it_did_not_look_for() {
    let project = adopted(&[("a/a.js", &slow('a')), ("b/b.js", &slow('b')), ("c.js", &slow('c'))]);
    let before = project.read("known.json");
    std::fs::remove_file(project.path("b/b.js")).unwrap();
    project.write("c.js", [0; 100]);
    let off = "exponential-backtracking=off";
    for arguments in
        [&["a"][..], &["a/a.js", "--rule", off], &["c.js", "--rule", "not-analyzed=off"]]
    {
        assert_eq!(project.json(arguments)["stale"], json!([]), "{arguments:?}");
        assert_eq!(project.lint(&[arguments, UPDATE].concat()).status, 0);
        assert_eq!(project.read("known.json"), before, "{arguments:?}");
    }
    project.write("known.json", before.replace("exponential-backtracking", "of-a-later-release"));
    project.lint(&["a", "--update-baseline"]);
    assert_eq!(project.read("known.json").matches("of-a-later-release").count(), 3);
}

#[test]
fn paths_start_at_the_baseline_wherever_lint_runs() {
    let project = Project::new(&[("src/a.js", &slow('a')), ("tools/notes", "")]);
    project.write("starheight.toml", "baseline = 'tools/known.json'");
    project.lint(UPDATE);
    assert!(project.read("tools/known.json").contains(r#""path":"../src/a.js""#));
    let in_src = || {
        crate::support::finish(
            crate::support::starheight(&["lint"]).current_dir(project.path("src")),
        )
    };
    assert_eq!((in_src().status, in_src().stderr.as_str()), (0, ""));
    std::fs::remove_file(project.path("src/a.js")).unwrap();
    assert!(
        in_src().stderr.contains("1 stale finding")
            && project.lint(&[]).stderr.contains("1 stale finding")
    );
}

#[test]
fn only_what_is_reported_is_fixed() {
    let project = adopted(&[("a.js", &slow('a'))]);
    project.write("a.js", slow('b') + &slow('a'));
    assert_eq!(project.lint(&["--fix"]).status, 0);
    assert_eq!(project.read("a.js"), format!("/^b+$/.test(text);\n{}", slow('a')));
    project.lint(&["--fix", "--no-baseline"]);
    assert_eq!(project.read("a.js"), "/^b+$/.test(text);\n/^a+$/.test(text);\n");
}

#[test]
fn a_file_that_is_no_baseline_is_refused_and_kept() {
    let project = Project::new(&[("a.js", &slow('a'))]);
    let cases = [
        (r#"{"name": "a package", "version": "1.0.0"}"#.to_owned(), "this is no baseline"),
        ("text".to_owned(), "at line 1 column"),
        (VERSION_1.replace("\"version\": 1", "\"version\": 2"), "has version 2"),
        (VERSION_1.replace("\"rule\"", "\"rlue\""), "missing field `rule` at line 5"),
        (VERSION_1.replace("  ]", "<<<<<<< ours\n  ]"), "line 8: a merge conflict"),
    ];
    for (text, cause) in cases {
        project.write("known.json", &text);
        let run = project.lint(&["--baseline", "known.json", "--update-baseline", "--fix"]);
        assert!(run.status == 2 && run.stderr.contains(cause), "{}", run.stderr);
        assert_eq!((project.read("known.json"), project.read("a.js")), (text, slow('a')));
    }
    for (arguments, advice) in
        [(&["--baseline", "typo.json"][..], "add --update-baseline"), (UPDATE, "give --baseline")]
    {
        let run = project.lint(arguments);
        assert!(run.status == 2 && run.stderr.contains(advice), "{}", run.stderr);
    }
}

#[test]
fn an_entry_that_could_not_be_checked_is_kept() {
    for (start, budget) in [("function ( { `\n", "30000000"), ("", "0")] {
        let project = adopted(&[("a.js", &slow('a'))]);
        project.write("a.js", format!("{start}{}", slow('a')));
        assert!(
            project
                .lint(&["--budget", budget, "--update-baseline"])
                .stderr
                .ends_with("0 removed\n")
        );
        project.write("a.js", slow('a'));
        assert_eq!(project.lint(&[]).status, 0, "{start}");
    }
}

#[test]
fn an_update_says_where_another_config_names_no_baseline() {
    let project = adopted(&[("inner/starheight.toml", "")]);
    project.write("inner/a.js", slow('a'));
    let run = project.lint(UPDATE);
    assert!(run.status == 1 && run.stderr.contains("inner/a.js are not stored"), "{}", run.stderr);
    project.write("inner/starheight.toml", "baseline = '../known.json'");
    project.write("b.js", slow('b'));
    assert_eq!(
        (project.lint(UPDATE).status, stored(&project).len(), project.lint(&[]).status),
        (0, 2, 0)
    );
}
