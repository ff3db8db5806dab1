//! The four formats.

use serde_json::json;

use super::{Project, SLOW, linted};

#[test]
fn text_underlines_the_stars_where_they_are_written() {
    let source = "import re\nWORDS = re.compile('\\\\d+(?:_|\\\\d+)*')\nre.compile(other)\n";
    let expected = r"warning[reducible-height]: stars nest 2 deep where 1 is enough
 --> a.py:2:20
  |
2 | WORDS = re.compile('\\d+(?:_|\\d+)*')
  |                                 ^ ^ these stars nest
  |
  = help: rewrite it as `\d[\d_]*`
  = note: the fix is safe, and --fix applies it

Checked 1 regex in 1 file: 1 warning.
Skipped 1 regex built at run time; --show-unresolved says where and why.
--fix would rewrite 1 regex.
";
    assert_eq!(Project::new(&[("a.py", source)]).lint(&[]).stdout, expected);
}

#[test]
fn json_has_the_documented_fields() {
    let report = linted("a.js", "x = /(?:a+)+/i", &[]);
    let pattern = json!({
        "path": "a.js", "line": 1, "column": 5, "end_line": 1, "end_column": 15,
        "pattern": "(?:a+)+", "flags": "i", "dialect": "js", "observes": "captures",
    });
    let mut listed = pattern.clone();
    listed["composed"] = false.into();
    assert_eq!(report["patterns"], json!([listed]));
    let finding = &report["findings"][0];
    pattern.as_object().unwrap().iter().for_each(|(name, value)| assert_eq!(finding[name], *value));
    assert_eq!([&finding["rule"], &finding["severity"]], ["reducible-height", "warning"]);
    assert_eq!(
        (&finding["fix"]["replacement"], &finding["fix"]["safe"]),
        (&json!("a+"), &json!(true))
    );
    let mut text = "x = /(?:a+)+/i".to_owned();
    for edit in finding["fix"]["edits"].as_array().unwrap().iter().rev() {
        let [start, end] =
            ["column", "end_column"].map(|it| edit[it].as_u64().unwrap() as usize - 1);
        text.replace_range(start..end, edit["text"].as_str().unwrap());
    }
    assert_eq!(text, "x = /a+/i");
}

#[test]
fn sarif_has_regions_rules_and_only_safe_fixes() {
    let project = Project::new(&[("my dir/a#.js", "'😀'; /(?:a+)+/; /(?:b+)+/.source")]);
    let run = &project.lint(&["--format", "sarif"]).json()["runs"][0];
    let [safe, other] = [&run["results"][0], &run["results"][1]];
    let expected = json!({
        "artifactLocation": {"uri": "my%20dir/a%23.js"},
        "region": {"startLine": 1, "startColumn": 6, "endLine": 1, "endColumn": 15},
    });
    assert_eq!(safe["locations"][0]["physicalLocation"], expected);
    let rule = &run["tool"]["driver"]["rules"][safe["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!(rule["id"], safe["ruleId"]);
    assert_eq!((safe["fixes"].is_array(), other["fixes"].is_array()), (true, false));
}

#[cfg(unix)]
#[test]
fn patterns_and_paths_stay_text() {
    let source = "RegExp('(?:a+)+%0A\\n::error::x\x1Bc\u{202E}'); // \x1B]0;title\x07\u{9B}";
    let project = Project::new(&[("a,b:\n::error::\x1B.js", source)]);
    let github =
        project.lint(&["--format", "github", "--rule", "exponential-backtracking=off"]).stdout;
    assert_eq!(github.lines().count(), 1);
    let start = r"::warning file=a%2Cb%3A%0A%3A%3Aerror%3A%3A\x1B.js,line=1,endLine=1,col=8,";
    assert!(github.starts_with(start) && github.contains(r"a+%250A\n::error::x\x1Bc"), "{github}");
    let text = project.lint(&[]).stdout;
    assert!(!text.lines().any(|line| line.trim_start().starts_with("::")), "{text}");
    assert!(!(github + &text).contains(['\x1B', '\x07', '\u{9B}', '\u{202E}']));
}

#[test]
fn a_minified_file_gets_short_snippets_and_true_columns() {
    let filler = "f(/é/);".repeat(5000);
    let long = format!("/(?:a+{})+/", "b".repeat(3000));
    let project = Project::new(&[("a.js", &format!("{filler}{SLOW};{long};{filler}"))]);
    let text = project.lint(&["--max-height", "1"]).stdout;
    assert!(text.contains("--> a.js:1:35001\n") && text.contains("/^(?:a+)+$/"), "{text}");
    assert!(text.len() < 3000, "{text}");
}

#[test]
fn output_does_not_depend_on_the_number_of_threads() {
    let project = Project::new(&[]);
    for number in 0..30 {
        project.write(&format!("{}/{number}.js", number % 4), format!("{SLOW}; /(?:x+{number})+/"));
    }
    let [one, many] = ["1", "4"].map(|jobs| project.lint(&["--jobs", jobs]).stdout);
    assert!(one.contains("Checked 60 regexes in 30 files"));
    assert_eq!(one, many);
}
