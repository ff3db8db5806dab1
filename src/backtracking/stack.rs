//! Which loops take stack. An engine that backtracks saves a frame for each round of a loop over a
//! group, and none for a loop over one class.
//!
//! That matters most where a round can be one character. `(?:[^"\\]|\\.)*` takes a frame for each
//! character of a string, and `[^"\\]*(?:\\.[^"\\]*)*` only one for each escape.

use crate::expr::most_readable;
use crate::matching::Extent;
use crate::syntax::{CharSet, Greed, GroupKind, Kind, Node, Pattern, Span};

/// Whether `node` is an unbounded repeat that saves a frame for each round.
pub(crate) fn saves_frames(pattern: &Pattern, node: &Node) -> bool {
    node.as_repeat().is_some_and(|repeat| {
        repeat.max.is_none()
            && repeat.greed != Greed::Possessive
            && !repeat.body.ungrouped().is_character()
            && !pattern.has_fixed_loop(&repeat.body)
    })
}

/// A loop that saves a frame for each character of a run.
#[derive(Clone, Debug)]
pub(crate) struct CharacterLoop {
    pub(crate) span: Span,
    /// The characters that can be a round by themselves.
    pub(crate) characters: CharSet,
    /// One of them, as text.
    #[cfg_attr(not(feature = "lint"), expect(dead_code, reason = "only lint shows it"))]
    pub(crate) sample: String,
}

/// In the order of the text.
pub(crate) fn character_loops(pattern: &Pattern) -> Vec<CharacterLoop> {
    let mut loops = Vec::new();
    pattern.root.walk(&mut |node| {
        if let Some(repeat) = node.as_repeat().filter(|_| saves_frames(pattern, node)) {
            let characters = single_characters(pattern, &repeat.body);
            if let Some((_, character)) = most_readable(&characters) {
                loops.push(CharacterLoop {
                    span: node.span,
                    characters,
                    sample: pattern.unit.spell(&[character]),
                });
            }
        }
    });
    loops
}

/// The characters of which `node` takes just one at a time from a long run.
fn single_characters(pattern: &Pattern, node: &Node) -> CharSet {
    match &node.kind {
        _ if node.is_character() => pattern.characters(node),
        Kind::Group(GroupKind::Look { .. }, _) => CharSet::default(),
        Kind::Group(_, body) => single_characters(pattern, body),
        Kind::Repeat(repeat)
            if repeat.min <= 1 && (repeat.max == Some(1) || repeat.greed == Greed::Lazy) =>
        {
            single_characters(pattern, &repeat.body)
        }
        Kind::Alternation(branches) => {
            let (mut singles, mut runs) = (CharSet::default(), CharSet::default());
            for branch in branches {
                singles = singles.union(&single_characters(pattern, branch).difference(&runs));
                runs = runs.union(&run_characters(pattern, branch));
            }
            singles
        }
        Kind::Concat(items) => of_sequence(pattern, items),
        _ => CharSet::default(),
    }
}

fn of_sequence(pattern: &Pattern, items: &[Node]) -> CharSet {
    let is_needed =
        |item: &&Node| Extent::of(item).shortest > 0 || matches!(item.kind, Kind::Backreference(_));
    let needed: Vec<&Node> = items.iter().filter(is_needed).collect();
    let singles = match needed[..] {
        [] => union(items.iter().map(|item| single_characters(pattern, item))),
        [only] => single_characters(pattern, only),
        _ => return CharSet::default(),
    };
    let runs = union(items.iter().map(|item| run_characters(pattern, item)));
    // In `(?:/[a-z]*)+` the slash divides runs, as the escape does in an unrolled loop.
    let count: u32 = singles.ranges().iter().map(|(first, last)| last - first + 1).sum();
    let is_divider = !runs.is_empty() && count <= MOST_DIVIDERS;
    if is_divider { CharSet::default() } else { singles.difference(&runs) }
}

/// Up to this many characters beside a run are taken to be rare.
const MOST_DIVIDERS: u32 = 4;

/// The characters of `node`, if it takes a whole run of them at once.
fn run_characters(pattern: &Pattern, node: &Node) -> CharSet {
    match &node.kind {
        Kind::Group(GroupKind::Look { .. }, _) => CharSet::default(),
        Kind::Group(_, body) => run_characters(pattern, body),
        Kind::Repeat(repeat)
            if repeat.max.is_none() && (repeat.min == 0 || repeat.greed != Greed::Lazy) =>
        {
            pattern.characters(repeat.body.ungrouped())
        }
        _ => CharSet::default(),
    }
}

fn union(sets: impl Iterator<Item = CharSet>) -> CharSet {
    CharSet::from_ranges(sets.flat_map(|set| set.ranges().to_vec()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{Dialect, parse};

    #[test]
    fn only_a_round_of_one_character_counts() {
        for (dialect, text, is_reported) in [
            (Dialect::Js, r#""(?:[^"\\]|\\.)*""#, true),
            (Dialect::Js, r"\d(?:_?\d)*", true),
            (Dialect::Js, r"(?:(?!-->)[^])*?", true),
            (Dialect::Js, r"(?:\w\s*)+", true),
            (Dialect::Js, r"(\w)+", true),
            (Dialect::Js, r#""[^"\\]*(?:\\.[^"\\]*)*""#, false),
            (Dialect::Js, r"[^<]*(?:<(?!/)[^<]*)*", false),
            (Dialect::Js, r"(?:\w+|\d)*", false),
            (Dialect::Js, r"(?:ab|cd)*(?:\w)*(?:a|b){1,9}", false),
            (Dialect::Php, r"(\w+)(?: \1)+", false),
            (Dialect::Java, r"(?:a|bc)*+", false),
            (Dialect::Java, r"(\w)+", false),
            (Dialect::Java, r"(?:a|bc)*", true),
        ] {
            let loops = character_loops(&parse(text, Some(dialect), "").unwrap());
            assert_eq!(!loops.is_empty(), is_reported, "{text}");
        }
    }
}
