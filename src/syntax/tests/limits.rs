//! Huge and deep patterns. Test threads have 2 MB of stack, as the tool's workers do.

use super::{parsed, without_spans};
use crate::syntax::Dialect::{self, Go, Js, Pcre, Python, Rust, Textbook};
use crate::syntax::{LENGTH_LIMIT, NESTING_LIMIT, parse, print};

fn cause(dialect: Dialect, flags: &str, text: &str) -> &'static str {
    parse(text, Some(dialect), flags).map_or_else(|error| error.cause(), |_| "accepted")
}

fn nest(open: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), "a", &close.repeat(depth)].concat()
}

#[test]
fn deep_nesting_is_refused() {
    for dialect in Dialect::ALL {
        assert_eq!(cause(dialect, "", &nest("(", ")*", 50_000)), "too_deep", "{dialect}");
    }
    for (dialect, flags, open, close) in [
        (Rust, "", "", "*"),
        (Textbook, "", "", "*"),
        (Rust, "", "[", "]"),
        (Js, "v", "[", "]"),
        (Pcre, "", "(?(?=", ")b)"),
    ] {
        assert_eq!(
            cause(dialect, flags, &nest(open, close, 50_000)),
            "too_deep",
            "{dialect} {open}{close}"
        );
    }
}

#[test]
fn the_deepest_pattern_can_be_copied_printed_and_dropped() {
    for dialect in [Js, Python, Pcre, Go, Textbook] {
        let text = nest("(b|c", ")*", NESTING_LIMIT);
        let pattern = parsed(dialect, "", &text);
        assert_eq!(pattern.written_height() as usize, NESTING_LIMIT);
        assert_eq!(print(&pattern, &pattern.root).unwrap(), text);
        assert_eq!(print(&pattern, &without_spans(&pattern)).unwrap().len(), text.len());
    }
}

#[test]
fn a_long_chain_of_calls_in_a_lookbehind_is_refused() {
    let chain: String = (2..20_000).map(|next| format!("(a(?{next}))")).collect();
    assert_eq!(cause(Pcre, "", &format!("{chain}(a)(?<=(?1))")), "invalid_lookbehind");
}

#[test]
fn size_limits_are_refusals() {
    let names: String = (0..10_001).map(|index| format!("(?<n{index}>a)")).collect();
    for dialect in Dialect::ALL {
        assert_eq!(cause(dialect, "", &"a".repeat(LENGTH_LIMIT + 1)), "too_long");
    }
    assert_eq!(cause(Rust, "", &names), "too_long");
    assert_eq!(cause(Pcre, "", &names), "too_long");
    assert_eq!(cause(Js, "", &"()".repeat(40_000)), "too_long");
    assert_eq!(cause(Python, "", "a{99999999999999999999}"), "invalid_count");
}

/// Anything quadratic here would take minutes.
#[test]
fn wide_patterns_parse_and_print() {
    let references: String =
        (0..20_000).map(|index| format!("(?P<n{index}>a)(?P=n{index})")).collect();
    for (dialect, text) in [
        (Js, "ab|".repeat(100_000)),
        (Rust, "ab|".repeat(50_000)),
        (Go, "(a)".repeat(100_000)),
        (Pcre, r"\Qa\E{".repeat(50_000)),
        (Python, references),
    ] {
        let pattern = parsed(dialect, "", &text);
        assert!(print(&pattern, &pattern.root).unwrap() == text, "{dialect}");
    }
}
