//! The library's `rewrite` and its linting, beside the commands that do the same.

use starheight::{
    Config, Dialect, Error, Keeps, LintConfig, RewriteGoal, fix_source, lint_source, rewrite,
};

use crate::support::{run, run_with_input};

#[test]
fn a_rewrite_is_that_of_the_command() {
    let mut config = Config::default();
    config.dialect = Some(Dialect::Js);
    let mut found = 0;
    for pattern in [r"^(\w+\s?)+$", r"\d+(?:_\d+)*", r"\s+$", r"(a|bc*d)*", "abc"] {
        for (goal, name) in [(RewriteGoal::Height, "height"), (RewriteGoal::Speed, "speed")] {
            for keep in [Keeps::Language, Keeps::Matches, Keeps::Captures] {
                let printed = run(&[
                    "rewrite",
                    pattern,
                    "--dialect",
                    "js",
                    "--goal",
                    name,
                    "--keep",
                    keep.name(),
                ]);
                let Some(better) = rewrite(pattern, goal, keep, &config).unwrap() else {
                    assert_eq!(printed.stdout.trim_end(), pattern);
                    continue;
                };
                assert!(
                    better.keeps >= keep && printed.stdout.trim_end() == better.pattern,
                    "{better:?}"
                );
                assert!(better.cautions.iter().all(|caution| printed.stderr.contains(caution)));
                found += 1;
            }
        }
    }
    assert!(found > 10);
    assert_eq!(
        rewrite("a(", RewriteGoal::Speed, Keeps::Language, &config).unwrap_err().span(),
        1..2
    );
}

#[test]
fn a_rewrite_keeps_the_higher_of_the_two_levels_and_names_a_start_guard() {
    let mut config = Config::default();
    (config.dialect, config.keep) = (Some(Dialect::Js), Keeps::Captures);
    let better = rewrite(r"(\s+)$", RewriteGoal::Speed, Keeps::Language, &config).unwrap().unwrap();
    assert!(
        better.keeps == Keeps::Captures && better.cautions[0].contains("inside a run"),
        "{better:?}"
    );
}

#[test]
fn the_findings_of_a_text_are_those_of_the_command() {
    let texts = [
        ("a.ts", "f('é', /^(?:a+)+$/.test(x)); const r = /^(?:b|b)+$/; log(r.source);"),
        ("a.py", "import re\nre.fullmatch('(?:a+)+', x)\nre.compile('(')"),
        ("A.java", r#"class A { boolean f(String s) { return s.matches("(?:a|b)*"); } }"#),
        ("a.html", "<input pattern='(?:a|a)+'>"),
        ("a.regex", "^(?:a+)+$\n"),
        ("a.js", "/^(?:a+)+$/.test("),
        ("a.rb", "/a/"),
    ];
    for (name, text) in texts {
        let printed =
            run_with_input(&["lint", "--stdin-filename", name, "--format", "json"], text).json();
        let of_command = printed["findings"].as_array().unwrap().iter().map(|it| {
            serde_json::json!([
                it["rule"],
                it["line"],
                it["column"],
                it["pattern"],
                it["message"],
                it["fix"]["safe"] == true
            ])
        });
        let found = lint_source(name, text, &LintConfig::default());
        let of_library = found.iter().map(|it| {
            serde_json::json!([
                it.rule,
                it.line,
                it.column,
                it.pattern,
                it.message,
                it.has_safe_fix
            ])
        });
        assert_eq!(Vec::from_iter(of_library), Vec::from_iter(of_command));
        let fixed = fix_source(name, text, &LintConfig::default());
        assert!(
            !found.is_empty() && (fixed != text) == found.iter().any(|it| it.has_safe_fix),
            "{name}"
        );
    }
}

#[test]
fn linting_a_text_reads_no_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("word.js"), "export const word = '^(?:a+)+$';").unwrap();
    let (path, text) =
        (folder.path().join("a.js"), "import { word } from './word.js'; new RegExp(word).test(x);");
    let name = path.to_str().unwrap();
    assert_eq!(run_with_input(&["lint", "--stdin-filename", name], text).status, 1);
    assert_eq!(lint_source(name, text, &LintConfig::default()), []);
}

#[test]
fn the_globs_of_a_config_are_matched_with_the_name() {
    let config =
        LintConfig::from_toml("per-file-ignores.'tests/' = ['exponential-backtracking']").unwrap();
    let counts = ["tests/a.js", "src/a.js"]
        .map(|name| lint_source(name, "/^(?:a|a)+$/.test(x)", &config).len());
    assert_eq!(counts, [0, 1]);
    assert!(matches!(LintConfig::from_toml("exclude = ['[']"), Err(Error::Config(_))));
}
