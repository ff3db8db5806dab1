//! Sets of characters, spelled as atoms and as labels.

use fastrand::Rng;

use super::{assert_none, parsed, random};
use crate::syntax::Dialect::{Go, Java, Js, Pcre, Php, Python, Rust};
use crate::syntax::*;

fn union_of_leaves(pattern: &Pattern, mut is_chosen: impl FnMut() -> bool) -> CharSet {
    let mut set = CharSet::default();
    pattern.root.walk(&mut |node| {
        if is_chosen() {
            set = set.union(&pattern.characters(node));
        }
    });
    set
}

#[test]
fn a_union_is_spelled_as_a_person_would() {
    let mut faults = Vec::new();
    for (dialect, flags, text, expected) in [
        (Python, "", r"\w|\s", r"[\w\s]"),
        (Rust, "", r"\w|\d|-|\.", r"[\w.-]"),
        (Js, "", r#"[^"\\\n]|\n"#, r#"[^"\\]"#),
        (Js, "", r".|\s", r"[\s\S]"),
        (Go, "", r"[^\n,]|,", "."),
        (Js, "i", "[A-Z]|[0-9]|-", r"[\da-z-]"),
        (Js, "i", "A", "a"),
        (Js, "", r"[a-z]|[A-Z]|\d", r"[\dA-Za-z]"),
        (Js, "", "[a-z]|[A-Z]", "[A-Za-z]"),
        (Js, "", "a|b|c|d", "[a-d]"),
        (Js, "", "a|/", r"[a\/]"),
        (Js, "", r"\S|[ ]", r"[\S ]"),
        (Python, "", "[0-9]|_", "[0-9_]"),
        (Python, "", r"[^\W\d_]|_", r"[^\d\W]"),
        (Python, "", r"[0-9]|[+,./]|-", "[0-9+,./-]"),
        (Rust, "", r"\p{L}|\p{Nd}|'", r"[\d\p{L}']"),
        (Pcre, "", r"[[:alpha:]]|\h", r"[\hA-Za-z]"),
        (Js, "u", r"\p{Lu}|\p{L}", r"\p{L}"),
        (Python, "x", r"\ ", r"\ "),
        (Js, "", r"[a-zA-Z0-9]|a", "[a-zA-Z0-9]"),
        (Js, "", r"[a-zA-Z0-9]|\.", r"[\dA-Za-z.]"),
        (Js, "", r"[^\s<>]|<", r"[^\s>]"),
        (Js, "", r"[ \t]|\r|\n", r"[\t\n\r ]"),
    ] {
        let pattern = parsed(dialect, flags, text);
        let spelled = spell_set(&pattern, &union_of_leaves(&pattern, || true), pattern.flags);
        if spelled.as_deref() != Some(expected) {
            faults.push(format!("{dialect} {text} as {spelled:?}"));
        }
    }
    assert_none(faults);
}

#[test]
fn a_set_that_case_folding_would_widen_has_no_spelling() {
    let pattern = parsed(Js, "i", "a");
    assert_eq!(spell_set(&pattern, &CharSet::single('a'.into()), pattern.flags), None);
}

#[test]
fn spellings_and_labels_are_exact() {
    let (rng, mut faults) = (&mut Rng::with_seed(7), Vec::new());
    for dialect in
        [Rust, Js, Python, Pcre, Go, Java, Php].into_iter().cycle().take(random::rounds(2100))
    {
        let (pattern, flags) = random::pattern(rng, dialect);
        let [kept, dropped] = [2, 5].map(|odds| union_of_leaves(&pattern, || rng.u32(..odds) == 0));
        let set = if rng.bool() { kept } else { pattern.universe().difference(&kept) }
            .difference(&dropped);
        if let Some(text) = spell_set(&pattern, &set, pattern.flags)
            && !parse(&text, Some(dialect), &letters_for_unit(&pattern, flags))
                .is_ok_and(|atom| atom.characters(&atom.root) == set)
        {
            faults.push(format!("{dialect} {text:?} {flags}"));
        }
        let label = describe_set(&set, None);
        if parse_label(&label).as_ref() != Ok(&set) || label.contains(char::is_control) {
            faults.push(format!("label {label:?}"));
        }
    }
    assert_none(faults);
}

#[test]
fn a_label_is_one_character_or_class() {
    assert_eq!(parse_label("*"), Ok(CharSet::single('*'.into())));
    assert_eq!(parse_label("[a-c]"), Ok(CharSet::from_ranges([(0x61, 0x63)])));
    assert_eq!(parse_label("ab").unwrap_err().cause(), "invalid_class");
}
