//! What the syntax tree alone says about a pattern's cost.

use std::ops::RangeInclusive;

use crate::syntax::{Condition, GroupKind, Kind, Node, Repeat, Special};

/// A part with at most this many paths is quick whatever the text.
const FEW_PATHS: f64 = 40_000.0;

/// Bounds on the matches of one part of a pattern.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) shortest: u32,
    /// `None` if unbounded or not known.
    pub(super) longest: Option<u32>,
    /// An upper bound on the ways through.
    pub(super) paths: f64,
    /// The nodes that were measured.
    pub(super) size: usize,
}

impl Shape {
    const EMPTY: Self = Self { shortest: 0, longest: Some(0), paths: 1.0, size: 1 };

    pub(super) fn of(node: &Node) -> Self {
        let inside = || node.children().map(Self::of).fold(Self::EMPTY, Self::then);
        let leaf = |shortest, longest, paths| Self { shortest, longest, paths, size: 1 };
        match &node.kind {
            Kind::Literal(_) | Kind::Class(_) | Kind::Set(_) => leaf(1, Some(1), 1.0),
            Kind::Special(Special::LineBreak) => leaf(1, Some(2), 1.0),
            Kind::Backreference(_) => leaf(0, None, 1.0),
            Kind::Recursion(_) | Kind::Special(Special::Sequence) => leaf(0, None, f64::INFINITY),
            Kind::Alternation(branches) => {
                branches.iter().map(Self::of).reduce(Self::or).unwrap_or(Self::EMPTY)
            }
            Kind::Repeat(repeat) => Self::of(&repeat.body).repeated(repeat.min, repeat.max),
            Kind::Group(GroupKind::Look { .. }, _) => {
                Self { shortest: 0, longest: Some(0), ..inside() }
            }
            Kind::Conditional(conditional) => {
                let no = conditional.no.as_ref().map_or(Self::EMPTY, Self::of);
                let branches = Self::of(&conditional.yes).or(no);
                match &conditional.condition {
                    Condition::Look(look) => Self::of(look).then(branches),
                    _ => branches,
                }
            }
            _ => inside(),
        }
    }

    fn then(self, next: Self) -> Self {
        Self {
            shortest: self.shortest.saturating_add(next.shortest),
            longest: self.longest.zip(next.longest).and_then(|(a, b)| a.checked_add(b)),
            paths: self.paths * next.paths,
            size: self.size + next.size,
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.zip(other.longest).map(|(a, b)| a.max(b)),
            paths: self.paths + other.paths,
            size: self.size + other.size,
        }
    }

    pub(super) fn repeated(self, min: u32, max: Option<u32>) -> Self {
        let paths = max.map_or(f64::INFINITY, |max| {
            // `powi` may round differently from one machine to the next.
            let longest: f64 = (0..max.min(64)).map(|_| self.paths).product();
            longest * (f64::from(max.saturating_sub(min)) + 1.0)
        });
        Self {
            shortest: self.shortest.saturating_mul(min),
            longest: self.longest.zip(max).and_then(|(each, max)| each.checked_mul(max)),
            paths,
            size: self.size + 1,
        }
    }

    /// Whether one attempt to match has so few ways to go that its cost is a small constant.
    pub(super) fn has_few_paths(self) -> bool {
        self.paths <= FEW_PATHS
    }
}

/// Whether something repeats often that has a choice inside it. Exponential growth needs that.
pub(super) fn repeats_a_choice(node: &Node) -> bool {
    match &node.kind {
        Kind::Recursion(_) => true,
        Kind::Repeat(repeat) if repeat.max.is_none_or(|max| max > 1) => multiplies_paths(repeat),
        _ => node.children().any(repeats_a_choice),
    }
}

/// The same, for the repeats that have an upper count above a few.
pub(super) fn counts_a_choice(node: &Node) -> bool {
    matches!(&node.kind, Kind::Repeat(repeat) if repeat.max > Some(3) && multiplies_paths(repeat))
        || node.children().any(counts_a_choice)
}

fn multiplies_paths(repeat: &Repeat) -> bool {
    let body = Shape::of(&repeat.body);
    body.paths > 1.0 && !body.repeated(repeat.min, repeat.max).has_few_paths()
}

/// The most ways in which one path can choose among the counts in `range`.
pub(super) fn count_choices(node: &Node, range: &RangeInclusive<u32>) -> f64 {
    let inside = node.children().map(|child| count_choices(child, range));
    match &node.kind {
        Kind::Alternation(_) => inside.fold(1.0, f64::max),
        Kind::Repeat(repeat) => {
            let choices = repeat
                .max
                .filter(|max| range.contains(max))
                .map(|max| max.saturating_sub(repeat.min) + 1);
            inside.product::<f64>() * f64::from(choices.unwrap_or(1))
        }
        _ => inside.product(),
    }
}
