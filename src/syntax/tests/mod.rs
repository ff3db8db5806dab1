//! Tests of parsing and printing. `SYNTAX_ROUNDS=50` makes the random ones fifty times as long.

mod classes;
pub(crate) mod engines;
mod limits;
mod parsing;
mod printing;
pub(crate) mod random;
mod round_trip;
mod spelling;

use super::{Dialect, Kind, Node, Pattern, Span, parse};

#[track_caller]
fn parsed(dialect: Dialect, flags: &str, text: &str) -> Pattern {
    parse(text, Some(dialect), flags)
        .unwrap_or_else(|error| panic!("{dialect} /{text}/{flags}: {error}"))
}

fn edit_all(node: &mut Node, edit: &mut impl FnMut(&mut Node)) {
    node.children_mut().for_each(|child| edit_all(child, edit));
    edit(node);
}

/// The tree as if it had been built. Opaque leaves keep their spans, as only their text says what they are.
fn without_spans(pattern: &Pattern) -> Node {
    let mut root = pattern.root.clone();
    edit_all(&mut root, &mut |node| {
        if !matches!(node.kind, Kind::Special(_)) {
            node.span = Span::default();
        }
    });
    root
}

/// Fails with the shortest few of `faults`, if there are any.
#[track_caller]
pub(crate) fn assert_none(mut faults: Vec<String>) {
    faults.sort_by_key(|fault| (fault.len(), fault.clone()));
    faults.dedup();
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(20)].join("\n")
    );
}
