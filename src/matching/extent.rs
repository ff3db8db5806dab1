//! What the syntax tree alone says about the length and the number of a part's matches.

use std::ops::RangeInclusive;

use crate::syntax::{Condition, GroupKind, Kind, Node, Special};

/// A part with at most this many paths is quick whatever the text.
const FEW_PATHS: f64 = 40_000.0;

/// Bounds on the matches of one part of a pattern.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub(crate) shortest: u32,
    /// `None` if unbounded or not known.
    pub(crate) longest: Option<u32>,
    /// An upper bound on the ways through.
    pub(crate) paths: f64,
    /// The nodes that were measured.
    pub(crate) size: usize,
}

impl Extent {
    const EMPTY: Self = Self { shortest: 0, longest: Some(0), paths: 1.0, size: 1 };

    pub(crate) fn of(node: &Node) -> Self {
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

    pub(crate) fn repeated(self, min: u32, max: Option<u32>) -> Self {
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
    pub(crate) fn has_few_paths(self) -> bool {
        self.paths <= FEW_PATHS
    }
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
