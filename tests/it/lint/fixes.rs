//! What `--fix` writes.

use super::{Project, SLOW, linted, rules};

/// Asserts what `before` is fixed to, and that a second run changes nothing.
#[track_caller]
fn fixes(name: &str, before: &str, after: &str) {
    let project = Project::new(&[(name, before)]);
    for count in [usize::from(before != after), 0] {
        let report = project.json(&["--fix", name]);
        assert_eq!(project.read(name), after);
        assert_eq!(report["fixed"], count);
    }
}

#[test]
fn a_fix_is_escaped_for_its_literal() {
    fixes("a.js", r"/(?:[\x2f]+)+b/", r"/[\x2f]+b/");
    fixes("a.js", r"/(?:a+|\x2f)+/", r"/[a\/]+/");
    fixes("a.js", r"RegExp('(?:\\d+|\\x27)+')", r"RegExp('[\\d\']+')");
    fixes("a.js", r"RegExp(String.raw`(?:\d+|\x60)+`)", r"RegExp(String.raw`[\d\x60]+`)");
    fixes("a.py", r#"re.compile(r"(?:\d+|\x22)+")"#, r#"re.compile(r"[\d\"]+")"#);
    fixes("a.py", r"re.compile('\w(?:\d+)+\s')", r"re.compile('\w\d+\s')");
    fixes(
        "a.rs",
        r#"const A: X = Regex::new(r"(?:\d+|\x22)+");"#,
        r#"const A: X = Regex::new(r"[\d\x22]+");"#,
    );
    fixes("a.jsonl", r#"{"pattern": "(?:\\d+|\\x22)+"}"#, r#"{"pattern": "[\\d\"]+"}"#);
    fixes("a.csv", "id,pattern\n1,(?:\\d+|\\x2C)+\n", "id,pattern\n1,[\\d\\x2C]+\n");
}

#[test]
fn a_table_is_fixed_in_its_pattern_column() {
    fixes("a.csv", "was,pattern\n(?:a+)+,(?:a+)+\n", "was,pattern\n(?:a+)+,a+\n");
}

#[test]
fn what_is_left_of_a_literal_does_not_end_it() {
    fixes("a.js", r"RegExp(`(?:\\$+){2,}`)", r"RegExp(`\\$\{2,}`)");
    fixes("a.py", r#"re.compile("""x""(?:"+)+y""")"#, r#"re.compile("""x\"\"\"+y""")"#);
}

#[test]
fn groups_that_nothing_reads_do_not_lengthen_a_fix() {
    fixes("a.js", r"/^(\w+\s*)+$/.test(s)", r"/^\w[\w\s]*$/.test(s)");
    fixes("a.js", r"s.replace(/^(-)(\d+)*$/, '$1')", r"s.replace(/^(-)\d*$/, '$1')");
    fixes("a.js", r"s.replace(/^(-)(\d+)*$/, '$2')", r"s.replace(/^(-)(\d+)?$/, '$2')");
}

#[test]
fn a_pattern_that_becomes_empty_is_still_a_literal() {
    fixes("a.js", "x = /(?:)*/g", "x = /(?:)/g");
}

#[test]
fn only_what_must_change_does() {
    fixes(
        "a.js",
        r"RegExp('\x41' + /* why */ '(?:b+)+' + '\u0043')",
        r"RegExp('\x41' + /* why */ 'b+' + '\u0043')",
    );
    let python =
        |pattern| format!("re.compile(r'''\r\n  ^x  # start\r\n  {pattern}\r\n''' 'y', re.X)\r\n");
    fixes("a.py", &python("(?:a+)+"), &python("a+"));
    fixes("a.py", "re.compile('x(?:a'  # one\n  r'+)+y')", "re.compile('xa'  # one\n  r'+y')");
}

#[test]
fn a_literal_in_ascii_stays_in_ascii() {
    fixes("a.js", r"/(?:a+|\xe9)+/", r"/[a\xE9]+/");
    fixes("a.py", r"re.compile(b'(?:a+|\xe9)+')", r"re.compile(b'[a\\xE9]+')");
    fixes("a.js", "/(?:a+|é)+/", "/[aé]+/");
}

#[test]
fn some_rewrites_are_only_suggested() {
    for (name, source) in [
        ("a.js", "const shared = '(?:a+)+'; new RegExp(shared)"),
        ("a.js", "/(?:a+)+/; function ("),
    ] {
        let project = Project::new(&[(name, source)]);
        let finding = &project.json(&["--unsafe-fixes"])["findings"][0];
        assert!(finding["fix"].is_null());
        assert_eq!(finding["help"], "rewrite it as `a+`");
        assert_eq!(project.read(name), source);
    }
}

#[test]
fn unsafe_and_suppressed_fixes_wait() {
    let source = |text| format!("report({text}.source + 'b');\n{SLOW}; // starheight: ignore\n");
    let project = Project::new(&[("a.js", &source(SLOW))]);
    assert_eq!(project.lint(&["--fix"]).status, 1);
    assert_eq!(project.read("a.js"), source(SLOW));
    assert_eq!(project.lint(&["--fix", "--unsafe-fixes"]).status, 0);
    assert_eq!(project.read("a.js"), source("/^a+$/"));
}

#[test]
fn a_lower_form_that_is_no_improvement_is_offered_only_under_a_limit() {
    let source = "/^[a-z]+(?::[a-z]+)*$/.test(s)";
    assert_eq!(rules(&linted("a.js", source, &[])), [""; 0]);
    let report = linted("a.js", source, &["--max-height", "1"]);
    assert_eq!(rules(&report), ["max-height"]);
    let fix = &report["findings"][0]["fix"];
    assert_eq!((&fix["replacement"], &fix["safe"]), (&"^[a-z](?::?[a-z])*$".into(), &false.into()));
    assert!(fix["note"].as_str().unwrap().contains("takes stack"), "{fix}");
}

#[test]
fn rules_that_pull_apart_do_not_undo_each_other() {
    let project = Project::new(&[("a.js", r"/^\d+(?:_\d+)*$/.test(s)")]);
    let options = ["--unsafe-fixes", "--max-height", "1", "--rule", "stack-overflow=warning"];
    assert_eq!(project.json(&options)["fixed"], 1);
    let again = project.json(&options);
    assert_eq!((&again["fixed"], rules(&again)), (&0.into(), vec!["stack-overflow".to_owned()]));
}

#[test]
fn a_diff_previews_and_writes_nothing() {
    let project = Project::new(&[("a.js", &format!("f();\r\n{SLOW};\r\n"))]);
    let run = project.lint(&["--diff"]);
    let expected =
        "--- a/a.js\n+++ b/a.js\n@@ -1,2 +1,2 @@\n f();\r\n-/^(?:a+)+$/;\r\n+/^a+$/;\r\n";
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (1, expected, "Would fix 1 regex.\n"));
    assert!(project.read("a.js").contains(SLOW));
    project.lint(&["--fix"]);
    assert_eq!(project.lint(&["--diff"]).status, 0);
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept_and_a_read_only_file_is_refused() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let project = Project::new(&[("a.js", SLOW), ("locked.js", SLOW)]);
    for (name, mode) in [("a.js", 0o751), ("locked.js", 0o444)] {
        std::fs::set_permissions(project.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    symlink("a.js", project.path("link.js")).unwrap();
    let run = project.lint(&["--fix", "link.js", "locked.js"]);
    assert_eq!(
        (run.status, &*run.stderr),
        (2, "error: locked.js: not fixed: the file is read-only\n")
    );
    assert_eq!([project.read("a.js"), project.read("locked.js")], ["/^a+$/", SLOW]);
    assert_eq!(project.path("a.js").metadata().unwrap().permissions().mode() & 0o777, 0o751);
    assert!(project.path("link.js").is_symlink());
}
