//! What the commands make of literals, of bytes, and of releases that disagree.

use serde_json::json;

use crate::support::{run, run_with_input};

#[test]
fn slashes_give_the_body_and_the_flags() {
    let report =
        run(&["analyze", "--slashes", "--dialect", "js", "--format", "json", "/^(a|A)+$/i"]).json();
    assert_eq!((&report["pattern"], &report["flags"]), (&json!("^(a|A)+$"), &json!("i")));
    assert_eq!(report["backtracking"]["growth"], "exponential");
    let automaton = run(&["automaton", "--slashes", "--format", "json", "/a|A/gi"]).json();
    assert_eq!((&automaton["dialect"], &automaton["states"]), (&json!("js"), &json!(2)));
}

#[test]
fn a_literal_is_rewritten_to_a_literal() {
    for (dialect, literal, rewritten) in [
        ("js", r"/(?:\d+|\/)+/g", r"/[\d\/]+/g"),
        ("pcre", r"/(?:\d+|\/)+/", r"/[\d\/]+/"),
        ("php", r"#(?:\d+|\#)+#i", r"#[\d\#]+#i"),
        ("php", r"{(?:\d+|,)+}", r"{[\d,]+}"),
        ("js", "/a+/", "/a+/"),
    ] {
        let printed = run(&["rewrite", "--slashes", "--dialect", dialect, literal]).stdout;
        assert_eq!(printed.trim_end(), rewritten);
    }
}

#[test]
fn each_side_of_equiv_has_its_own_flags() {
    let equiv = |first, second| run(&["equiv", "--slashes", "--dialect", "js", first, second]);
    assert_eq!(equiv("/a+/i", "/[aA]+/").status, 0);
    assert!(equiv("/a+/i", "/a+/").stdout.contains(r#"only the first matches "A""#));
    assert_eq!(equiv("/./u", "/./").status, 2);
}

#[test]
fn what_is_no_literal_is_refused_with_slashes() {
    let refused = run(&["analyze", "--slashes", "a+"]);
    assert_eq!(refused.status, 2);
    assert!(refused.stderr.contains("a+ is not of the form /pattern/flags"), "{}", refused.stderr);
}

#[test]
fn only_what_looks_like_a_literal_gets_the_hint() {
    for (pattern, is_hinted) in [
        ("/^(a|A)+$/i", true),
        (r"/[/]\/a/", true),
        ("/(a/gu", true),
        ("/usr/bin", false),
        ("/a/b/", false),
        ("//", false),
        ("a/b/i", false),
    ] {
        for command in [&["analyze"][..], &["rewrite"], &["automaton"], &["equiv", "a"]] {
            let printed = run(&[command, &[pattern]].concat());
            let all = printed.stdout + &printed.stderr;
            assert_eq!(all.contains("--slashes"), is_hinted, "{command:?} {pattern}");
        }
    }
    assert_eq!(run(&["rewrite", "/a/i"]).stdout, "/a/i\n");
}

#[test]
fn bytes_are_letters_where_the_engine_reads_bytes() {
    // Each with a text that only one of the two matches, if there is one.
    for (dialect, flags, first, second, witness) in [
        ("php", "", "ä|ö", "[äö]", Some(r"⟨\xA4⟩")),
        ("php", "u", "ä|ö", "[äö]", None),
        ("php", "", "ä+", r"\xC3\xA4+", None),
        ("php", "", "ä", r"[^\s\S]", Some("ä")),
        ("python", "b", r"[^\x00-\x7f]", r"[\x80-\xff]", None),
        ("python", "", r"[^\x00-\x7f]", r"[\x80-\xff]", Some("Ā")),
        ("rust", "", r"(?-u)\xC3\xA9", "é", None),
        ("rust", "", r"(?s-u:.)", r"(?-u)[\x00-\xFF]", None),
        ("rust", "", r"(?-u:\xE9)", r"\xE9", Some(r"⟨\xE9⟩")),
    ] {
        let arguments = ["--dialect", dialect, "--flags", flags, "--format", "json", first, second];
        let answer = run(&[&["equiv"], &arguments[..]].concat()).json();
        assert_eq!(answer["witness"], json!(witness), "{dialect} {first} {second}");
    }
}

#[test]
fn a_pattern_over_bytes_is_rewritten_over_bytes() {
    for (dialect, flags, pattern, rewritten) in [
        ("rust", "", r"(?-u)(?:[\x80-\xFF]+|a)+", r"(?-u)[a\x80-\xFF]+"),
        ("python", "b", r"(?:[\x80-\xff]+|a)+", r"[a\x80-\xFF]+"),
        ("php", "", "(?:(?:é)+|a)+", "(?:é|a)+"),
    ] {
        let printed = run(&["rewrite", "--dialect", dialect, "--flags", flags, pattern]).stdout;
        assert_eq!(printed.trim_end(), rewritten);
    }
}

#[test]
fn an_automaton_over_bytes_says_so() {
    let stored = run(&["automaton", "--dialect", "rust", "--format", "json", r"(?-u)\xFF+"]);
    assert_eq!(stored.json()["flags"], "b");
    let report =
        run_with_input(&["analyze", "--automaton", "-", "--format", "json"], stored.stdout);
    let rewrite = report.json()["rewrite"].as_str().unwrap().to_owned();
    assert_eq!(
        run(&["equiv", "--dialect", "rust", &rewrite, r"(?-u)\xFF+"]).status,
        0,
        "{rewrite}"
    );
}

#[test]
fn every_command_says_where_releases_disagree() {
    let pattern = r"(?:\d+,){,2}";
    let report = run(&["analyze", "--dialect", "pcre", "--format", "json", pattern]).json();
    let note = "`{,n}` is read as in PCRE2 10.43 and later; before that, it is literal text";
    assert_eq!(report["release_differences"], json!([note]));
    for command in [&["analyze"][..], &["rewrite"], &["automaton"], &["equiv", "a"]] {
        let printed = run(&[command, &["--dialect", "pcre", pattern]].concat());
        assert!((printed.stdout + &printed.stderr).contains(note), "{command:?}");
    }
}

#[test]
fn a_rewrite_needs_no_newer_release_than_its_original() {
    for (dialect, flags, pattern, rewritten) in [
        // `\w` has these members only from PCRE2 10.43 on.
        ("php", "u", r"(?:[\p{L}\p{N}]+|[\p{Mn}\p{Pc}])+", r"[\p{L}\p{N}\p{Mn}\p{Pc}]+"),
        ("js", "", "(?i:[a-f]+)+;(?-i:x)", "(?i:[a-f]+);(?-i:x)"),
        ("python", "", r"(?:\d+)+\Z", r"\d+\Z"),
    ] {
        let printed = run(&["rewrite", "--dialect", dialect, "--flags", flags, pattern]).stdout;
        assert_eq!(printed.trim_end(), rewritten);
    }
}

#[test]
fn a_new_loop_over_a_group_gets_a_caution_where_the_stack_is_small() {
    let cautions = |dialect, pattern| {
        run(&["rewrite", "--dialect", dialect, pattern]).stderr.contains("takes stack")
    };
    assert!(cautions("java", r"\d+(?:_\d+)*") && cautions("php", r"\d+(?:_\d+)*"));
    assert!(!cautions("java", "a(?:(?:ba)+)*b") && cautions("php", "(?:(?:ab)*c?)*"));
    assert!(!cautions("java", r"(?:\d+|_)+") && !cautions("go", r"\d+(?:_\d+)*"));
}

#[test]
fn java_claims_no_groups_that_its_engine_may_leave_stale() {
    let keeps = |dialect, pattern| {
        let report = run(&["analyze", "--dialect", dialect, "--format", "json", pattern]).json();
        report["rewrite_keeps"].clone()
    };
    assert_eq!(keeps("pcre", "(?:(a)b)*(?:c+)+"), "captures");
    assert_eq!(keeps("java", "(?:(a)b)*(?:c+)+"), "matches");
    assert_eq!(keeps("java", "(ab)*(?:c+)+"), "captures");
    assert_eq!(keeps("java", "(?:^|a){2}(?:c+)+"), json!(null));
}

#[test]
fn a_slow_text_over_bytes_keeps_its_characters_whole_where_it_can() {
    let pump = |pattern| {
        let report = run(&["analyze", "--dialect", "php", "--format", "json", pattern]).json();
        report["backtracking"]["pump"].as_str().unwrap().to_owned()
    };
    assert!(pump("^(?:é|é)+$").chars().all(|character| character == 'é'));
    assert!(pump(r"^(?:\xFF+)+$").starts_with(r"⟨\xFF⟩"));
}

#[test]
fn an_opaque_part_may_be_rewritten_to_another_of_the_pattern() {
    let pattern = "(?:b++a+(?:b+)++)+";
    let report = run(&["analyze", "--dialect", "java", "--format", "json", pattern]).json();
    assert_eq!((&report["written_height"], &report["upper"]), (&json!(3), &json!(1)));
}
