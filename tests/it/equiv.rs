//! `starheight equiv`.

use serde_json::json;

use crate::support::run;

#[test]
fn the_status_tells_the_answer() {
    for (first, second, status, says) in [
        ("(a*b*)*", "[ab]*", 0, "equal"),
        ("(ab)*", "(ab)*a?", 1, "only the second matches \"a\""),
        ("a*", "a+", 1, "only the first matches \"\""),
        ("(?=(?:a+)+)b", "(?=a+)b", 0, "equal (read as pcre)"),
        ("(?>a|ab)c", "(?>ab|a)c", 1, "only the second matches \"abc\""),
        (r"(x+)+(a)\2", r"x+(a)\1", 0, "equal"),
        (r"(a)b\1", r"a(b)\1", 1, "different"),
        (r"(?:(a)|b)*\1", r"b*(?:(a)b*)*\1", 0, "equal"),
        ("(a){0}(?1)", "(b){0}(?1)", 1, "disjoint"),
        ("(a+)-(?1)", "(aa*)-(?1)", 0, "equal"),
        ("(?|(a)|(b))(?1)", "(?|(b)|(a))(?1)", 1, "different"),
        (r"(\w+)-\1", r"(\w+)-\1\b|(\w+)-\2\B", 2, ""),
        ("(?<x>a(?(R&x)b|c))(?<y>d)(?1)", "(?<y>a(?(R&x)b|c))(?<x>d)(?1)", 2, ""),
        ("a", "(", 2, ""),
    ] {
        let result = run(&["equiv", first, second]);
        assert!(
            result.status == status && result.stdout.contains(says),
            "{first} {second}: {}{}",
            result.stdout,
            result.stderr
        );
    }
}

#[test]
fn a_witness_is_real_text_with_its_context() {
    let answer = run(&["equiv", "--dialect", "js", "--format", "json", "^a(?!b)", "^a"]).json();
    let fields = ["relation", "before", "witness", "after", "matched_by"].map(|it| &answer[it]);
    assert_eq!(json!(fields), json!(["subset", "", "a", "b", "second"]));
}

#[test]
fn options_choose_what_is_compared() {
    for (options, first, second, status) in [
        (&[][..], "^a$", "a", 1),
        (&["--whole"], "^a$", "a", 0),
        (&[], "a|ab", "ab|a", 0),
        (&["--keep", "matches"], "a|ab", "ab|a", 1),
        (&["--keep", "matches", "--whole"], "a|ab", "ab|a", 0),
        (&["--keep", "matches"], "(a+?)a*", "(a+)", 0),
        (&["--keep", "captures"], "(a+?)a*", "(a+)", 1),
        (&["--keep", "captures"], "(a+)a*", "(a+)", 0),
    ] {
        let result = run(&[&["equiv", "--dialect", "js", first, second], options].concat());
        assert_eq!(result.status, status, "{options:?} {first} {second}: {}", result.stdout);
    }
}

#[test]
fn two_results_of_a_search_are_shown() {
    let result = run(&["equiv", "--dialect", "js", "--keep", "captures", "(a+?)a*", "(a+)"]);
    insta::assert_snapshot!(result.stdout);
}
