//! Which files are read, and files as people save them.

use super::{Project, SLOW, rows, rules};
use crate::support::run_with_input;

fn paths(project: &Project, arguments: &[&str]) -> Vec<String> {
    rows(&project.json(arguments)["patterns"], &["path"])
}

#[test]
fn ignored_files_are_linted_only_when_named() {
    let names =
        [".config/a.js", "b.js", "built/a.js", "env/a.js", "node_modules/x/a.js", "z.min.js"];
    let project = Project::new(&names.map(|name| (name, "/a/")));
    for (name, text) in [(".gitignore", "built/"), (".ignore", "*.min.js"), ("env/pyvenv.cfg", "")]
    {
        project.write(name, text);
    }
    project.write("notes.txt", "a");
    assert_eq!(paths(&project, &[]), names[..2]);
    assert_eq!(paths(&project, &["--no-ignore"]), names);
    assert_eq!(paths(&project, &["--exclude", "./b.js"]), names[..1]);
    assert_eq!(
        paths(&project, &["z.min.js", "node_modules/x", "built/a.js"]),
        [names[2], names[4], names[5]]
    );
    assert_eq!(paths(&project, &["b.js", ".", "./b.js"]), names[..2]);
}

#[test]
fn an_ignore_file_above_the_repository_does_not_count() {
    let project =
        Project::new(&[(".gitignore", "*.js"), ("repo/.git/HEAD", ""), ("repo/a.js", "/a/")]);
    assert_eq!(paths(&project, &["repo"]), ["repo/a.js"]);
}

#[test]
fn a_missing_path_is_named() {
    let run = Project::new(&[]).lint(&["gone.js"]);
    assert_eq!((run.status, &*run.stdout), (2, ""));
    assert!(run.stderr.starts_with("error: gone.js: "), "{}", run.stderr);
}

#[test]
fn standard_input_and_scripts_are_read() {
    let lint = |arguments: &[&str], input| {
        run_with_input(&[&["lint", "--format=json"], arguments].concat(), input)
    };
    assert_eq!(
        rows(&lint(&["-"], "a\nb\n").json()["patterns"], &["path", "pattern"]),
        ["- a", "- b"]
    );
    let named = lint(&["--stdin-filename", "x/a.ts"], "/a/").json();
    assert_eq!(rows(&named["patterns"], &["path", "pattern", "dialect"]), ["x/a.ts a js"]);
    assert_eq!(lint(&["--fix", "-"], "").status, 2);
    let project = Project::new(&[("tool", "#!/usr/bin/env python3\nimport re\nre.compile('a')")]);
    assert_eq!(rows(&project.json(&["tool"])["patterns"], &["line", "dialect"]), ["3 python"]);
}

pub(super) fn savings(text: &str) -> Vec<Vec<u8>> {
    let wide =
        |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{FEFF}{text}");
    vec![
        text.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
        wide(u16::to_le_bytes, &marked),
        wide(u16::to_be_bytes, &marked),
        wide(u16::to_le_bytes, text),
        marked.into(),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_findings_and_survives_a_fix() {
    let config = "# Café\n[rules]\nreducible-height = 'error'\n";
    for (name, template) in [
        ("a.js", "// Café\nf('é', /P/.test(s));\n"),
        ("a.py", "import re  # Café\nif x:\n    f('é', re.compile(r'P').match(s))\n"),
        ("a.txt", "café\n\nP\n"),
    ] {
        let [before, after] = ["(?:a+)+", "a+"].map(|it| savings(&template.replace('P', it)));
        let mut reports = Vec::new();
        for ((before, after), config) in before.iter().zip(after).zip(savings(config)) {
            let project = Project::new(&[]);
            project.write(name, before);
            project.write("starheight.toml", config);
            reports.push(project.json(&[name]));
            assert_eq!(project.lint(&["--fix", name]).status, 0);
            assert_eq!(std::fs::read(project.path(name)).unwrap(), after);
        }
        assert_eq!(rows(&reports[0]["findings"], &["severity"]), ["error"]);
        assert!(reports.iter().all(|report| *report == reports[0]), "{reports:#?}");
    }
}

#[test]
fn a_declared_encoding_is_used_and_a_guessed_one_makes_a_fix_unsafe() {
    let project = Project::new(&[]);
    project.write("a.py", b"# -*- coding: cp1251 -*-\nre.compile('(?:\xE6+)+')");
    project.write("b.js", b"/(?:\xE6+)+/");
    let report = project.json(&["--fix"]);
    assert_eq!(rows(&report["patterns"], &["pattern"]), ["ж+", "(?:æ+)+"]);
    assert!(std::fs::read(project.path("a.py")).unwrap().ends_with(b"('\xE6+')"));
    assert_eq!(report["findings"][0]["fix"]["safe"], false);
}

#[test]
fn a_file_that_cannot_be_decoded_costs_no_other() {
    let project = Project::new(&[("b.js", SLOW)]);
    project.write("a.js", b"\xEF\xBB\xBF/a/;\n\xFF");
    let report = project.json(&[]);
    assert_eq!(rules(&report), ["not-analyzed", "exponential-backtracking", "reducible-height"]);
    assert!(
        report["findings"][0]["message"].as_str().unwrap().contains("line 2 is not valid UTF-8")
    );
}

#[test]
fn exclude_takes_a_full_path() {
    let project = Project::new(&[("src/a.js", SLOW), ("b.js", SLOW)]);
    let folder = project.path("src").canonicalize().unwrap();
    assert_eq!(project.json(&["--exclude", folder.to_str().unwrap()])["files"], 1);
}
