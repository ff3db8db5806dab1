//! Findings and fixes of patterns that are made of pieces, or known only in part.

use super::{Project, linted, rows, rules};

#[test]
fn a_finding_shows_the_whole_pattern_and_the_piece_at_fault() {
    let project = Project::new(&[
        ("parts.js", "export const WORDS = '(?:a+ ?)+';\n"),
        (
            "a.js",
            "import {WORDS} from './parts.js';\nconst END = '(?:b|b)+';\nRegExp(`^${WORDS}$`);\nRegExp(`^${END}$`);\n",
        ),
    ]);
    let report = project.json(&["--rule", "reducible-height=off"]);
    let pieces =
        |index: usize| rows(&report["findings"][index]["pieces"], &["path", "line", "text"]);
    assert_eq!([pieces(0), pieces(1)], [["parts.js 1 (?:a+ ?)+"], ["a.js 2 (?:b|b)+"]]);
    let text = project.lint(&[]).stdout;
    for part in [
        "the whole pattern is `^(?:a+ ?)+$`",
        "`(?:a+ ?)+` is written at parts.js:1:22",
        "2 | const END = '(?:b|b)+';",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn a_piece_is_edited_only_if_that_is_safe_for_each_use() {
    let uses = "RegExp(`^${P}$`).test(s);";
    for (name, source, is_fixed) in [
        ("a.js", format!("export {{}}; const P = '(?:a+)+'; {uses}"), true),
        (
            "a.js",
            format!("export {{}}; const P = '(?:a+)+'; {uses} RegExp(P + ';').test(s);"),
            true,
        ),
        (
            "a.js",
            format!("export {{}}; const P = '(?:a+)+'; {uses} RegExp(`[${{P}}]`).test(s);"),
            false,
        ),
        ("a.js", format!("export {{}}; const P = '(?:a+)+'; {uses} log(P);"), false),
        ("a.js", format!("export {{}}; const P = '(?:a+)+'; {uses} RegExp(P + other);"), false),
        ("a.js", format!("export const P = '(?:a+)+'; {uses}"), false),
        ("a.py", "import re\nP = '(?:a+)+'\nif re.fullmatch(P, s): pass".to_owned(), false),
        (
            "a.py",
            "import re\nP = 'b'\nif re.fullmatch('%s%%(?:a+)+' % P, s): pass".to_owned(),
            true,
        ),
        (
            "a.py",
            "import re\ndef ok(p, s): return bool(re.fullmatch(p, s))\nok('(?:a+)+', s)".to_owned(),
            true,
        ),
    ] {
        let project = Project::new(&[(name, &source)]);
        let report = project.json(&["--fix"]);
        assert_eq!(
            project.read(name),
            if is_fixed { source.replace("(?:a+)+", "a+") } else { source.clone() }
        );
        assert!(
            is_fixed
                || report["findings"][0]["help"].as_str().unwrap().starts_with("rewrite it as"),
            "{source}"
        );
    }
}

#[test]
fn a_pattern_with_a_hole_is_reported_for_what_no_sample_cures() {
    for (pattern, is_slow) in [
        ("^{w}(?:[a-z]+ ?)+$", true),
        ("^(?:[a-z]+ ?)+{w}$", true),
        ("^(?:a+)+;{other}", true),
        ("^(?:a+)+{other}$", false),
        ("^(?:a+{w})+$", false),
        ("^(?:x|{w})+$", false),
        ("^(?:a+)+{w}", false),
    ] {
        let report = linted(
            "a.py",
            &format!(
                "import re\ndef f(s, other):\n  w = re.escape(s)\n  re.search(f'{pattern}', s)"
            ),
            &[],
        );
        assert_eq!(
            rules(&report),
            Vec::from_iter(is_slow.then_some("exponential-backtracking")),
            "{pattern}"
        );
        assert_eq!(
            (rows(&report["patterns"], &["pattern"]).len(), report["skipped"].as_u64()),
            (0, Some(1))
        );
    }
    let report = linted("a.js", "RegExp('^(a+)+$', flags); RegExp(`^(a+)+;${word}`)", &[]);
    assert_eq!(
        rows(&report["findings"], &["pattern", "partial", "fix"]),
        ["^(a+)+$ true null", "^(a+)+;${word} true null"]
    );
}

#[test]
fn a_literal_whose_source_is_a_piece_gets_a_suggestion() {
    let report = linted("a.js", "RegExp(/^(?:a+)+/.source + 'b');", &[]);
    assert_eq!(report["findings"][0]["help"], "rewrite it as `^a+b`");
    assert!(report["findings"][0]["fix"].is_null());
}

#[test]
fn a_template_is_judged_as_the_pattern_that_it_becomes() {
    let template = "/^(?:[^()]|<self>)*;/.source";
    let source = format!("RegExp({template}.replace('<self>', '[(][)]'));");
    assert_eq!(rules(&linted("a.js", &source, &[])), [""; 0]);
    assert_eq!(
        rules(&linted("a.js", &format!("other({template})"), &[])),
        ["exponential-backtracking"]
    );
}
