//! What each rule reports, and how it is set and suppressed.

use super::{Project, SLOW, linted, rows, rules};

const EXPONENTIAL: &str = "exponential-backtracking";
const REDUCIBLE: &str = "reducible-height";

#[test]
fn harmless_nesting_and_counts_raise_no_alarm() {
    let source = r"/^v\d{1,3}(?:\.\d{1,3}){2}$/; /^(?:\w+,){4}$/; /^(?:[0-7]{3})+$/; /a.{0,80}b/;
        /^(?<year>\d{4})$/; /<.+?>/; /^(?:x+y+z)*$/;";
    let report = linted("a.js", source, &["--rule", "reducible-height=off"]);
    assert_eq!(rules(&report), [""; 0]);
    let possessive = "import re\nre.compile(r'^(?:\\d++\\.?)*+$')";
    assert!(!rules(&linted("a.py", possessive, &[])).contains(&EXPONENTIAL.into()));
}

#[test]
fn exponential_time_is_found_at_any_height() {
    for regex in [r"/^(?:\w|\d)*;/", r"/^(?:x|[a-f]+)*;/", r"/^(a):(?:\1|\w)+$/"] {
        let report = linted("a.js", regex, &[]);
        assert_eq!(rules(&report)[0], EXPONENTIAL, "{regex}");
        assert_eq!(report["findings"][0]["backtracking"]["growth"], "exponential");
    }
}

#[test]
fn flags_and_the_call_decide_the_growth() {
    let source = r"import re
re.search(r'^(?:>.*\n)+;', s)
re.search(r'^(?:>.*\n)+;', s, re.S)
re.match(r'(a|a)+', s)
re.fullmatch(r'(a|a)+', s)
PREFIX = re.compile(r'(a|a)+')
WHOLE = re.compile(r'(a|a)+')
class C:
    INNER = re.compile(r'(a|a)+')
    def f(self): return PREFIX.match(s), WHOLE.fullmatch(s), self.INNER.fullmatch(s)
re.match(r'\d+x', s)
re.search(r'\d+x', s)
";
    let levels = ["--rule", "reducible-height=off", "--rule", "polynomial-backtracking=warning"];
    let found = rows(&linted("a.py", source, &levels)["findings"], &["line", "severity"]);
    assert_eq!(found, ["3 error", "5 error", "7 error", "9 error", "12 warning"]);
}

#[test]
fn engines_that_never_backtrack_get_no_backtracking_findings() {
    let rust = r#"fn f() { regex::Regex::new("^(?:a+)+$"); }"#;
    assert_eq!(rules(&linted("a.rs", rust, &[])), [REDUCIBLE]);
    let go = "package p\nimport \"regexp\"\nvar a = regexp.MustCompile(`^(?:a+)+$`)\n";
    assert_eq!(rules(&linted("a.go", go, &[])), [REDUCIBLE]);
    assert_eq!(rules(&linted("a.txt", "^(?:a+)+$", &["--dialect", "rust"])), [REDUCIBLE]);
    assert_eq!(rules(&linted("a.txt", "^(?:a+)+$", &[])), [EXPONENTIAL, REDUCIBLE]);
}

#[test]
fn max_height_says_whether_the_limit_can_be_reached() {
    let source = r"/(?:\d+)+/; /(?:b|ab*a)*/; /a+/";
    let report = linted("a.js", source, &["--max-height", "1", "--rule", "reducible-height=off"]);
    let expected = [
        "stars nest 2 deep, over the limit of 1; height 1 can be reached",
        "stars nest 2 deep, over the limit of 1; 1 cannot be reached: the language needs 2",
    ];
    assert_eq!(rows(&report["findings"], &["message"]), expected);
    assert_eq!(report["findings"][0]["fix"]["replacement"], r"\d+");
    assert!(report["findings"][1]["fix"].is_null());
    let unsure = linted("a.txt", "(?:b|ab*a)*", &["--max-height", "1", "--budget", "0"]);
    assert!(unsure["findings"].to_string().contains("whether 1 can be reached is unknown"));
}

#[test]
fn what_could_not_be_checked_is_never_passed() {
    let not_analyzed = |name, source: &str, options| {
        let report = linted(name, source, options);
        assert_eq!(rules(&report), ["not-analyzed"], "{source}");
        report
    };
    not_analyzed("a.js", "new RegExp('(a')", &[]);
    not_analyzed("a.js", "/a/gg", &[]);
    not_analyzed("a.js", SLOW, &["--budget", "0"]);
    not_analyzed("a.js", r"/\d+x/", &["--budget", "1", "--rule", "polynomial-backtracking=error"]);
    not_analyzed("a.rs", r#"fn f() { regex::Regex::new("(?:a+b)+"); }"#, &["--budget", "0"]);
    not_analyzed("a.kt", "class A {}", &[]);
    not_analyzed("a.ts", &"G\0\0\0\0".repeat(50), &[]);
    let broken = not_analyzed("a.py", "import re\nre.compile('a')\ndef f(:\n", &[]);
    assert_eq!(broken["findings"][0]["line"], 3);
    assert_eq!(rows(&broken["patterns"], &["pattern"]), ["a"]);
}

#[test]
fn only_errors_fail_unless_warnings_are_denied() {
    let project =
        Project::new(&[("error.js", SLOW), ("warning.js", "/(?:a+)+/"), ("ok.js", "/a/")]);
    for (arguments, status) in [
        ("ok.js --deny-warnings", 0),
        ("warning.js", 0),
        ("warning.js --deny-warnings", 1),
        ("warning.js --rule reducible-height=error", 1),
        ("warning.js --max-height 1", 1),
        ("error.js", 1),
        ("error.js --format sarif", 1),
        ("error.js --rule exponential-backtracking=warning", 0),
        ("error.js --rule exponential=off", 2),
        ("error.js missing.js", 2),
    ] {
        let arguments: Vec<_> = arguments.split(' ').collect();
        assert_eq!(project.lint(&arguments).status, status, "{arguments:?}");
    }
}

#[test]
fn a_comment_suppresses_its_rules_on_one_line() {
    let source = "\
        X; // starheight: ignore[exponential-backtracking] -- short input
        X;
        // starheight: ignore[reducible-height, exponential-backtracking]
        // Another comment.
        X;
        /* starheight: ignore */ X;
        X; '// starheight: ignore';
        <a>
          {/* starheight: ignore */}
          {X}
        </a>";
    let report = linted("a.jsx", &source.replace('X', SLOW), &[]);
    assert_eq!(rows(&report["findings"], &["line"]), ["1", "2", "2", "7", "7"]);
    assert_eq!(report["suppressed"], 7);
    let source = "import re\n# starheight: ignore-file[reducible-height]\n\
        # starheight: ignore\nre.compile(\n  '(a+)+$')\n\
        re.compile(\n  '(a+)+$'\n)  # noqa: E501  # starheight: ignore\nre.compile('(a+)+$')";
    assert_eq!(
        rows(&linted("a.py", source, &[])["findings"], &["line", "rule"]),
        [format!("9 {EXPONENTIAL}")]
    );
}

#[test]
fn a_mistaken_suppression_is_reported_and_suppresses_nothing() {
    for comment in
        ["ignore[exponential]", "ignore[max-height", "disable", "ignore max-height", "ignore[]"]
    {
        let report = linted("a.js", &format!("{SLOW} // starheight: {comment}"), &[]);
        assert_eq!(rules(&report), [EXPONENTIAL, REDUCIBLE, "invalid-suppression"], "{comment}");
    }
    assert_eq!(rules(&linted("a.js", "// Checked by starheight: fine", &[])), [""; 0]);
}

#[test]
fn the_nearest_config_holds_and_the_command_line_wins() {
    let top = "max-height = 1\nexclude = ['vendor']\npattern-files = ['*.rules']\ndialect = 'go'\n\
        compile-functions = ['lazy']\n[rules]\nexponential-backtracking = 'off'\n\
        reducible-height = 'off'\n[per-file-ignores]\n'tests/' = ['max-height']";
    let project = Project::new(&[
        ("starheight.toml", top),
        ("a.js", SLOW),
        ("b.rules", "(?:a+)+"),
        ("c.py", "util.lazy('(?:a+)+')"),
        ("tests/deep/a.js", SLOW),
        ("vendor/a.js", SLOW),
        ("sub/starheight.toml", "deny-warnings = true\nrules.exponential-backtracking = 'off'"),
        ("sub/a.js", SLOW),
    ]);
    let found = |arguments| rows(&project.json(arguments)["findings"], &["path", "rule"]);
    let expected =
        ["a.js max-height", "b.rules max-height", "c.py max-height", "sub/a.js reducible-height"];
    assert_eq!(found(&[]), expected);
    assert_eq!(found(&["--max-height", "2"]), expected[3..]);
    assert_eq!(found(&["sub", "--config", "starheight.toml"]), ["sub/a.js max-height"]);
    assert_eq!(found(&["a.js", "--no-config"]).len(), 2);
    assert_eq!(found(&["vendor/a.js"]), ["vendor/a.js max-height"]);
    assert_eq!(found(&["vendor/a.js", "--force-exclude"]), [""; 0]);
    assert_eq!(project.lint(&["sub"]).status, 1);
}

#[test]
fn a_wrong_config_stops_the_run_and_names_the_place() {
    for (config, expected) in [
        ("\nmax_height = 1", "line 2, column 1: unknown field `max_height`"),
        ("[rules]\nnested = 'off'", "line 2, column 1: unknown rule `nested`"),
        ("[rules]\nmax-height = 'loud'", "line 2, column 14: unknown level `loud`"),
        ("max-height = -1", "line 1, column 14"),
        ("exclude = ['[a']", "[a"),
    ] {
        let project =
            Project::new(&[("sub/starheight.toml", config), ("sub/a.js", ""), ("a.js", SLOW)]);
        let run = project.lint(&["--fix"]);
        assert_eq!((run.status, project.read("a.js").as_str()), (2, SLOW));
        assert!(run.stderr.contains("starheight.toml: "), "{}", run.stderr);
        assert!(run.stderr.contains(expected), "{}", run.stderr);
    }
}

#[test]
fn a_heavy_count_is_not_passed_in_silence() {
    for pattern in [
        "^(?:a|a){1,24}$",
        "^(?:a?){30}a{30}$",
        r"^(?:[a-z0-9-]{1,63}\.?){1,8}$",
        r"^(?:\w{1,50},?){1,6}$",
        r"^(?:\S+\s*){1,100}$",
        r"^(?:[^,]*,?){1,50}$",
        r"^(?:\w+\s?){1,8}$",
    ] {
        let found = rules(&linted("a.js", &format!("/{pattern}/.test(s)"), &[]));
        assert!(
            found == ["not-analyzed"] || found == ["exponential-backtracking"],
            "{pattern}: {found:?}"
        );
    }
}
