//! The fixes of slow regexes, and the harm that they must not do.

use serde_json::Value;

use super::{Project, linted, rules};

const POLYNOMIAL: [&str; 2] = ["--rule", "polynomial-backtracking=warning"];

/// The fix of the first finding.
fn fix(name: &str, source: &str, options: &[&str]) -> Value {
    let prelude = if name.ends_with(".py") { "import re\n" } else { "" };
    linted(name, &format!("{prelude}{source}"), options)["findings"][0]["fix"].clone()
}

#[track_caller]
fn assert_unsafe(fix: &Value, cause: &str) {
    assert!(fix["safe"] == false && fix["note"].as_str().unwrap().contains(cause), "{fix}");
}

#[test]
fn a_repair_leaves_no_finding() {
    for source in [
        r"/^(?:[a-z0-9]|[0-9_])+$/.test(s)",
        r"f(/^(\w+\s?)+$/.exec(s))",
        r"s.replace(/\s+$/, '')",
        r"s.split(/\s*,\s*/)",
        r"/^\d+\.?\d*$/.test(s)",
    ] {
        let project = Project::new(&[("a.js", source)]);
        let report = project.json(&[&POLYNOMIAL[..], &["--fix"]].concat());
        assert_eq!((&report["fixed"], rules(&report)), (&1.into(), vec![]), "{source}");
    }
}

#[test]
fn every_search_of_a_call_is_judged() {
    for (name, source, is_reported) in [
        ("a.js", "s.replace(/P/, '')", false),
        ("a.js", "s.replace(/P/g, '')", true),
        ("a.js", "s.split(/P/)", true),
        ("a.py", "import re\nre.search(r'P', s)", false),
        ("a.py", "import re\nre.findall(r'P', s)", true),
    ] {
        let report = linted(name, &source.replace('P', r"^\s*|(?:\s|\r?\n)*$"), &[]);
        assert_eq!(
            rules(&report).contains(&"exponential-backtracking".into()),
            is_reported,
            "{source}"
        );
    }
}

#[test]
fn a_start_guard_is_safe_only_where_no_call_is_told_where_to_start() {
    for (name, source, is_safe) in [
        ("a.py", r"R = re.compile(r'\s+$'); R.sub('', s)", true),
        ("a.py", r"R = re.compile(r'\s+$'); R.search(s, 3)", false),
        ("a.js", r"const r = /\s+$/; r.test(s)", true),
        ("a.js", r"const r = /\s+$/g; r.test(s)", false),
        ("a.js", r"export default /\s+$/", false),
    ] {
        assert_eq!(fix(name, source, &POLYNOMIAL)["safe"], is_safe, "{source}");
    }
}

#[test]
fn a_setting_forbids_lookbehind() {
    let project = Project::new(&[("a.js", r"/\s+$/.test(s)")]);
    let has_fix = |options: &[&str]| {
        !project.json(&[&POLYNOMIAL, options].concat())["findings"][0]["fix"].is_null()
    };
    assert!(has_fix(&[]) && !has_fix(&["--no-lookbehind"]));
    project.write("starheight.toml", "lookbehind = false");
    assert!(!has_fix(&[]));
}

#[test]
fn the_note_names_the_condition_that_fails() {
    let fallback =
        "try:\n  import regex as re\nexcept ImportError:\n  import re\nre.match('(?:a+)+$', s)";
    assert_unsafe(&fix("a.py", fallback, &[]), "another module");
    let limited = r#"fn f() { regex::RegexBuilder::new("(?:a+)+").size_limit(99).build(); }"#;
    assert_unsafe(&fix("a.rs", limited, &[]), "limit");
    assert_unsafe(&fix("a.js", "export default { rule: /^(?:[^a-z]+|[A-Z]+)+$/ }", &[]), "flags");
    let template = r"export default { rules: [/^(?:[^;]|@escapes)+$/] }";
    assert_unsafe(&fix("a.js", template, &[]), "template");
    // What is left is quadratic, under a search that can start at each `<`.
    let eased = r"/<(?:\w|\d|<)*>/.test(s)";
    assert_eq!(fix("a.js", eased, &[])["safe"], true);
    assert_unsafe(&fix("a.js", eased, &POLYNOMIAL), "polynomial-backtracking would report it");
}

#[test]
fn without_a_repair_the_help_names_the_overlap() {
    let report = linted("a.js", r"/^(\w+):(?:\1|\w)+$/.test(s)", &[]);
    let finding = &report["findings"][0];
    assert!(finding["fix"].is_null());
    assert!(
        finding["help"].as_str().unwrap().starts_with(r"`\1` and `\w` overlap on "),
        "{finding}"
    );
}

#[test]
fn stack_overflow_is_on_where_the_stack_is_small() {
    let found = |dialect, options: &[&str]| {
        rules(&linted(
            "a.txt",
            r#"^"(?:[^"\\]|\\.)*""#,
            &[&["--dialect", dialect], options].concat(),
        ))
    };
    for (dialect, by_default, if_set) in [("java", 1, 1), ("php", 1, 1), ("js", 0, 1), ("go", 0, 0)]
    {
        assert_eq!(found(dialect, &[]), ["stack-overflow"][..by_default], "{dialect}");
        assert_eq!(found(dialect, &["--rule", "stack-overflow=error"]).len(), if_set, "{dialect}");
        assert!(found(dialect, &["--rule", "stack-overflow=off"]).is_empty());
    }
}
