//! How particular changes to a tree are printed.

use super::{parsed, without_spans};
use crate::syntax::Dialect::{Go, Js, Pcre, Python, Rust, Textbook};
use crate::syntax::*;

/// Prints `text` with each outermost node that was typed as `old` replaced by `change` of it.
fn replaced(
    dialect: Dialect,
    flags: &str,
    text: &str,
    old: &str,
    change: impl Fn(Node) -> Node,
) -> Option<String> {
    fn visit(
        pattern: &Pattern,
        node: &mut Node,
        old: &str,
        change: &impl Fn(Node) -> Node,
    ) -> bool {
        if pattern.source(node.span) == old {
            *node = change(node.clone());
            return true;
        }
        node.edited = node
            .children_mut()
            .map(|child| visit(pattern, child, old, change))
            .filter(|&changed| changed)
            .count()
            > 0;
        node.edited
    }
    let pattern = parsed(dialect, flags, text);
    let mut root = pattern.root.clone();
    assert!(visit(&pattern, &mut root, old, &change), "{text} has no {old}");
    print(&pattern, &root)
}

fn removed(node: Node) -> Node {
    Node::built(Kind::Empty, node.flags)
}

fn doubled(node: Node) -> Node {
    Node::built(Kind::Concat(vec![node.clone(), node.clone()]), node.flags)
}

fn unwrapped(node: Node) -> Node {
    node.children().next().unwrap().clone()
}

fn repeated(min: u32, max: Option<u32>) -> impl Fn(Node) -> Node {
    move |body| {
        let flags = body.flags;
        Node::built(Kind::Repeat(Box::new(Repeat { body, min, max, greed: Greed::Greedy })), flags)
    }
}

#[test]
fn tokens_do_not_run_together() {
    for (dialect, text, expected) in [
        (Js, r"(a)\1x0", r"(a)(?:\1)0"),
        (Python, r"\0x1", r"\x001"),
        (Pcre, r"\x4x1", r"\x041"),
        (Go, "a{x2}", r"a\{2}"),
        (Pcre, r"\Qaxb\E", "ab"),
        (Js, "x", "(?:)"),
        (Js, "x*", "(?:)*"),
        (Textbook, "a+x", "a+ε"),
    ] {
        assert_eq!(replaced(dialect, "", text, "x", removed).unwrap(), expected);
    }
    assert_eq!(replaced(Js, "", r"(a)\18", "8", removed).unwrap(), r"(a)\x01");
}

#[test]
fn references_follow_their_groups() {
    for (dialect, text, expected) in [
        (Js, r"(x)(b)\2", Some(r"x(b)\1")),
        (Python, "(x)(b)?(?(2)c|d)", Some("x(b)?(?(1)c|d)")),
        (Pcre, r"(a)(x)\g{-2}(?3)(b)", Some(r"(a)x\1(?2)(b)")),
        (Pcre, r"(x)(?|(a)|(b))(c)\2\3", Some(r"x(?|(a)|(b))(c)\1\2")),
        (Python, "(x)(?P<n>b)(?P=n)", Some("x(?P<n>b)(?P=n)")),
        (Js, r"(x)(b)\1", None),
    ] {
        assert_eq!(replaced(dialect, "", text, "(x)", unwrapped).as_deref(), expected);
    }
    assert_eq!(replaced(Js, "", r"(x)(b)\2\3", "(x)", doubled).unwrap(), r"(x)(x)(b)\3\x03");
    assert_eq!(replaced(Js, "", r"(x)\1", "(x)", doubled), None);
}

#[test]
fn groups_and_flags_are_added_only_where_needed() {
    for (dialect, text, group, expected) in [
        (Js, "a(?:b|c)", "(?:b|c)", "a(?:b|c)"),
        (Js, "a|(b|c)", "(b|c)", "a|b|c"),
        (Js, "(bc)*", "(bc)", "(?:bc)*"),
        (Js, r"(\w)*", r"(\w)", r"\w*"),
        (Rust, "(b+)?", "(b+)", "(?:b+)?"),
        (Pcre, "a(?i:bc)d", "(?i:bc)", "a(?i:bc)d"),
        (Pcre, "a(?i:1)d", "(?i:1)", "a1d"),
        (Go, "((?i)b)c", "((?i)b)", "(?i)b(?-i:c)"),
        (Go, "a(?U:b*)", "(?U:b*)", "a(?U:b*)"),
    ] {
        assert_eq!(replaced(dialect, "", text, group, unwrapped).unwrap(), expected);
    }
}

#[test]
fn comments_and_layout_around_a_change_are_kept() {
    let text = " # start\n(?P<n> a  (b) # inner\n | c ) + # end";
    let expected = " # start\n(?P<n> a  b # inner\n | c ) + # end";
    for dialect in [Rust, Python, Pcre] {
        assert_eq!(replaced(dialect, "x", text, "(b)", unwrapped).unwrap(), expected);
    }
}

#[test]
fn counts_are_spelled_as_the_dialect_allows() {
    assert_eq!(replaced(Textbook, "", "ab", "b", repeated(2, None)).unwrap(), "abbb*");
    assert_eq!(replaced(Textbook, "", "ab", "b", repeated(1, Some(2))).unwrap(), "ab(ε+b)");
    assert_eq!(replaced(Go, "U", "ab", "b", repeated(2, None)).unwrap(), "ab{2,}?");
    assert_eq!(replaced(Go, "", "ab", "b", repeated(1001, None)), None);
    assert_eq!(replaced(Python, "", "(?<=ab)", "b", repeated(0, None)), None);
}

#[test]
fn javascript_stays_valid_between_slashes() {
    let pattern = parsed(Js, "", r"\/\n\u2028\x2f");
    assert_eq!(print(&pattern, &without_spans(&pattern)).unwrap(), r"\/\n\u2028\/");
}
