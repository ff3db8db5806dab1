//! What each dialect makes of particular patterns. The engines themselves gave these values.

use super::parsed;
use crate::syntax::Dialect::{self, Go, Js, Pcre, Python, Rust, Textbook};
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
        (Pcre, "i", r"\p{Lu}", "A", "a"),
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
fn a_class_on_which_engine_versions_disagree_is_opaque() {
    for (dialect, flags, text) in [(Js, "iv", "[[a-z]--k]"), (Pcre, "", r"[\W[:upper:]]")] {
        assert!(matches!(parsed(dialect, flags, text).root.kind, Kind::Special(_)), "{text}");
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
    assert_eq!(dialect("(?a)b", ""), Python);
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
