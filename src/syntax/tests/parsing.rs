//! What each dialect makes of particular patterns. The engines themselves gave these values.

use super::parsed;
use crate::syntax::Dialect::{self, Go, Java, Js, Pcre, Php, Python, Rust, Textbook};
use crate::syntax::{Kind, parse};

#[test]
fn written_height_depends_on_the_dialect() {
    for (dialect, flags, text, height) in [
        (Rust, "", "a++", 2),
        (Python, "", "a++", 1),
        (Python, "", "a{,}", 1),
        (Js, "", "a{,}", 0),
        (Js, "", "(?=(a+b)*)", 2),
        (Js, "", "[](a*)*]", 2),
        (Pcre, "", "[](a*)*]", 0),
        (Pcre, "", r"\Q(a*)*\E+", 1),
        (Pcre, "", "(?(?=a*)(b+)+|c)", 2),
        (Python, "x", "(a* # )*\n)", 1),
        (Rust, "x", "(a*) *", 2),
        (Go, "", "(a{2,}){1,9}", 1),
        (Java, "", "(?:a++b){2}{2,}", 1),
        (Textbook, "", "(a+b*)*+λ", 2),
    ] {
        assert_eq!(parsed(dialect, flags, text).written_height(), height, "{dialect} {text}");
    }
}

#[test]
fn a_leaf_matches_what_its_engine_says() {
    for (dialect, flags, text, members, others) in [
        (Js, "", ".", "a\u{85}", "\n\r\u{2028}😀"),
        (Js, "u", ".", "😀", "\u{2029}"),
        (Python, "", ".", "\r\u{2028}", "\n"),
        (Js, "", r"\s", "\u{FEFF}\u{A0}\x0B", "\u{85}"),
        (Go, "", r"\s", " \x0C", "\x0B\u{A0}"),
        (Python, "", r"\s", "\x1C\u{85}", "\u{FEFF}"),
        (Python, "", r"\w", "é²", "\u{301}"),
        (Python, "a", r"\w", "a_", "é"),
        (Rust, "", r"\w", "é\u{301}‿", "²"),
        (Pcre, "", r"\d", "7", "٣"),
        (Pcre, "u", r"\d", "7٣", "²"),
        (Js, "i", "k", "kK", "\u{212A}"),
        (Js, "iu", r"\w", "ſ\u{212A}", "é"),
        (Python, "i", "i", "Iİı", "j"),
        (Rust, "i", "i", "I", "İı"),
        (Js, "iu", r"\P{Ll}", "aA", ""),
        (Js, "iv", r"\P{Ll}", "1", "aA"),
        (Pcre, "i", r"\p{Lu}", "Aa", "1"),
        (Pcre, "u", r"\w", "é\u{301}‿", "-"),
        (Pcre, "", "(?[[a-z] - [aeiou] & [a-e]])", "biz", "aeA"),
        (Pcre, "ir", "k", "K", "\u{212A}"),
        (Php, "", "[ä]", "\u{C3}\u{A4}", "ä"),
        (Php, "u", "[ä]", "ä", "\u{C3}"),
        (Python, "b", r"[^\w]", "é\u{FF}", "a\u{100}"),
        (Js, "iv", "[[a-z]--k]", "aA", "kK"),
        (Js, "u", r"\p{Script=Sidetic}", "\u{10940}", "a"),
        (Go, "", r"\p{Uppercase letter}", "A", "a"),
        (Go, "", r"\p{C}", "\u{378}\u{10D50}", "a"),
        (Java, "", r"[\p{Alpha}&&[^x]]", "aX", "xé"),
        (Java, "U", r"\p{Alpha}", "aé", "1"),
        (Java, "", "[^a[b]&&[a-c]]", "cd", "ab"),
        (Java, "i", "é", "é", "É"),
        (Java, "iu", "[a-z]", "A\u{212A}", "é"),
        (Java, "iu", "[A-Z]", "a", "\u{212A}"),
        (Java, "x", "[a b#c\n]", "ab", " #c"),
        (Java, "", ".", "\x0B", "\u{85}\r"),
        (Java, "", r"\0101", "A", ""),
        (Pcre, "", r"\v", "\n\x0B\u{2028}", " "),
        (Js, "", r"[\d-x]", "1-x", "a"),
        (Js, "v", "[[a-c]&&[b-d]]", "bc", "ad&"),
        (Python, "", "[a&&b]", "a&b", ""),
        (Python, "x", "[a #]", "a #", ""),
        (Rust, "x", "[a b]", "ab", " "),
        (Js, "", r"\12", "\n", ""),
        (Go, "", r"\400", "\u{100}", ""),
        (Python, "", r"\N{DIGIT ONE}", "1", ""),
    ] {
        let pattern = parsed(dialect, flags, text);
        let set = pattern.characters(&pattern.root);
        assert!(
            members.chars().all(|member| set.contains(member.into())),
            "{dialect} {text} {flags}"
        );
        assert!(
            !others.chars().any(|other| set.contains(other.into())),
            "{dialect} {text} {flags}"
        );
    }
}

#[test]
fn a_pattern_knows_the_releases_that_it_needs() {
    // Each with the first release that reads it so, and whether older ones accept it all the same.
    for (dialect, flags, text, expected) in [
        (Js, "", "(?i:a)", Some(("ES2025", false))),
        (Js, "", "(?<n>a)|(?<n>b)", Some(("ES2025", false))),
        (Js, "v", "[[a-z]--k]", None),
        (Js, "iv", "[[a-z]--k]", Some(("Node 26", true))),
        (Python, "", r"a\z", Some(("Python 3.14", false))),
        (Python, "", r"\Ba*", Some(("Python 3.14", true))),
        (Python, "", r"\Ba+", None),
        (Pcre, "", "a{,2}", Some(("PCRE2 10.43", true))),
        (Python, "", "(?:(a)|b)*+", Some(("Python 3.14", true))),
        (Python, "", "(a*+)", None),
        (Pcre, "", "a{,}", None),
        (Pcre, "", "(?<=a|bc)", None),
        (Pcre, "", "(?<=ab?)", Some(("PCRE2 10.43", false))),
        (Pcre, "", r"[\W[:upper:]]", Some(("PCRE2 10.45", true))),
        (Php, "", r"\w", None),
        (Php, "u", r"\w", Some(("PCRE2 10.43", true))),
        (Go, "", r"\p{L}\p{Old_Italic}", None),
        (Go, "", r"\p{Letter}", Some(("Go 1.25", false))),
        (Go, "", r"\pC", Some(("Go 1.25", true))),
        (Java, "", r"\b", Some(("JDK 19", true))),
        (Java, "U", r"\b", None),
    ] {
        let changes = parsed(dialect, flags, text).changes;
        let found: Vec<_> = changes.iter().map(|it| (it.since, it.formerly.is_some())).collect();
        assert_eq!(found, Vec::from_iter(expected), "{dialect} {text} {flags}");
    }
}

#[test]
fn java_marks_what_its_loops_and_lookbehinds_do_oddly() {
    for (text, has_quirk, has_stale_groups) in [
        ("(?:^|a){2}", true, false),
        ("(?:|a){2}(?:^|a)+", false, false),
        ("(ab)*(?:(a)|b)*", false, false),
        ("(?:(a)b)*", false, true),
        ("(?:(a)*b)*", false, true),
        ("(?=(a))", false, true),
        (r"(?=(a))\1", true, true),
        ("(?<=a+)", false, false),
        ("(?<=a+b+)", true, false),
        ("(?<=(?:a|b)c*?)", true, false),
        ("(?iu)ß", true, false),
    ] {
        let pattern = parsed(Java, "", text);
        assert_eq!(
            (pattern.has_quirk, pattern.has_stale_groups),
            (has_quirk, has_stale_groups),
            "{text}"
        );
    }
}

#[test]
fn a_class_after_a_scoped_change_of_case_is_a_quirk_in_unicode_mode() {
    for (flags, text, has_quirk) in [
        ("v", "(?i:y)[ab]", true),
        ("iu", "(?-i:)x|[ab]", true),
        ("i", "(?-i:y)[ab]", false),
        ("iv", "[ab](?-i:[y])a", false),
        ("u", "(?s:y)[ab]", false),
    ] {
        assert_eq!(parsed(Js, flags, text).has_quirk, has_quirk, "{text} {flags}");
    }
}

#[test]
fn errors_name_the_cause_and_the_place() {
    for (dialect, flags, text, cause, place) in [
        (Js, "", "a(b(c)", "unclosed_group", 1..2),
        (Rust, "", "a(b", "unclosed_group", 1..2),
        (Go, "", "é)", "unopened_group", 2..3),
        (Pcre, "", "a[]", "unclosed_class", 1..2),
        (Python, "", "ab**", "nothing_to_repeat", 3..4),
        (Python, "", r"\N{-a}", "invalid_escape", 0..6),
        (Js, "", "a{3,2}", "invalid_count", 1..6),
        (Go, "", "(a{100}){11}", "invalid_count", 8..12),
        (Pcre, "", "a{65536}", "invalid_count", 1..8),
        (Js, "", "[abz-a]", "invalid_range", 3..6),
        (Pcre, "", r"[a\w-.]", "invalid_range", 2..6),
        (Js, "u", r"a\é", "invalid_escape", 1..4),
        (Js, "u", "a{", "unescaped_character", 1..2),
        (Js, "v", "[a&&b--c]", "invalid_class", 5..7),
        (Go, "", r"\p{Nope}", "unknown_property", 0..8),
        (Python, "", "a(?i)", "invalid_flags", 1..5),
        (Js, "uv", "a", "invalid_flags", 0..0),
        (Python, "", "a(?<=b+)", "invalid_lookbehind", 1..8),
        (Pcre, "", r"(a)\2", "invalid_reference", 3..5),
        (Js, "", "(?<n>a)(?<n>b)", "duplicate_name", 7..12),
        (Js, "", "(?:(?<n>a)|b)(?<n>c)", "duplicate_name", 13..18),
        (Js, "", "(?i)a", "invalid_flags", 0..4),
        (Js, "", "(?i-i:a)", "invalid_flags", 0..6),
        (Pcre, "", "(?<=a+)", "invalid_lookbehind", 0..7),
        (Pcre, "", "(?<=a{1,256})", "invalid_lookbehind", 0..13),
        (Pcre, "", "(?[[a] [b]])", "invalid_class", 7..8),
        (Php, "", r"a\x{100}", "invalid_escape", 1..8),
        (Python, "b", "aĀ", "invalid_escape", 1..3),
        (Python, "b", r"\u0041", "invalid_escape", 0..2),
        (Java, "", "a{", "unescaped_character", 1..2),
        (Java, "", "(?<=(?:a|bc)*)", "invalid_lookbehind", 0..14),
        (Java, "", "[a[b]", "unclosed_class", 0..1),
        (Js, "", "(?>a)", "unknown_group_kind", 0..3),
        (Rust, "", "(?=a)", "unsupported", 0..3),
        (Textbook, "", "a++b", "missing_operand", 2..3),
        (Textbook, "", "ab?", "unescaped_character", 2..3),
    ] {
        let error = parse(text, Some(dialect), flags).unwrap_err();
        assert_eq!(
            (error.cause(), error.span(), error.dialect()),
            (cause, place, dialect),
            "{text}"
        );
    }
}

#[test]
fn auto_takes_the_first_dialect_that_accepts() {
    let dialect = |text, flags| -> Dialect { parse(text, None, flags).unwrap().dialect };
    assert_eq!(dialect("a+", ""), Rust);
    assert_eq!(dialect(r"(a)\1", ""), Pcre);
    assert_eq!(dialect("(?<=a+)", ""), Js);
    assert_eq!(dialect("a", "g"), Js);
    // PCRE2 has come to accept these two, but not in every release.
    assert_eq!(dialect("(?a)b", ""), Python);
    assert_eq!(dialect("(?<=ab?)", ""), Js);
    assert_eq!(dialect("(?[[a] + [b]])", ""), Pcre);
    assert_eq!(parse("(?=a)[b", None, "").unwrap_err().cause(), "unclosed_class");
}

#[test]
fn references_resolve_to_group_numbers() {
    let pattern = parsed(Pcre, "", r"\k<n>(a)(?|(b)|(c))(?<n>d)\g{-2}(?+1)(e)");
    let mut groups = Vec::new();
    pattern.root.walk(&mut |node| {
        if let Kind::Backreference(reference) | Kind::Recursion(reference) = &node.kind {
            groups.push(reference.group);
        }
    });
    assert_eq!((groups, pattern.group_count), (vec![3, 2, 4], 4));
}

#[test]
fn the_quick_test_for_an_empty_class_agrees_with_its_members() {
    let rng = &mut fastrand::Rng::with_seed(6);
    let mut empty = 0;
    for dialect in Dialect::ALL.into_iter().cycle().take(3000) {
        let (pattern, _) = super::random::pattern(rng, dialect);
        pattern.root.walk(&mut |node| {
            if matches!(node.kind, Kind::Literal(_) | Kind::Class(_)) {
                let is_empty = pattern.characters(node).is_empty();
                assert_eq!(
                    pattern.matches_no_character(node),
                    is_empty,
                    "{}",
                    pattern.source(node.span)
                );
                empty += usize::from(is_empty);
            }
        });
    }
    assert!(empty > 10);
}
