//! A string, with the place where each piece of it is written.

use std::ops::Range;
use std::rc::Rc;

use super::unknown::{Place, Unknown};

/// What stands in the string for a hole.
const HOLE: &str = "\u{FFFC}";

#[derive(Clone, Default)]
pub(super) struct Text {
    string: String,
    pieces: Vec<Piece>,
    /// It is Python's `bytes`.
    pub(super) is_bytes: bool,
}

#[derive(Clone)]
pub(super) struct Piece {
    /// In bytes.
    pub(super) length: usize,
    pub(super) origin: Origin,
}

#[derive(Clone)]
pub(super) enum Origin {
    /// From this byte on in the value of this literal. If that was a format, it has these doubled.
    Written {
        literal: Place,
        offset: usize,
        doubled: &'static str,
    },
    /// Made from this expression, but not as it stands there.
    Derived(Place),
    Computed,
    /// Any text.
    Hole(Rc<Unknown>),
}

impl Origin {
    pub(super) fn place(&self) -> Option<Place> {
        match *self {
            Self::Written { literal, .. } | Self::Derived(literal) => Some(literal),
            Self::Computed | Self::Hole(_) => None,
        }
    }
}

impl Text {
    pub(super) fn new(string: String, origin: Origin) -> Self {
        let pieces =
            Vec::from_iter((!string.is_empty()).then_some(Piece { length: string.len(), origin }));
        Self { string, pieces, is_bytes: false }
    }

    pub(super) fn computed(string: impl Into<String>) -> Self {
        Self::new(string.into(), Origin::Computed)
    }

    pub(super) fn hole(unknown: Rc<Unknown>) -> Self {
        Self::new(HOLE.to_owned(), Origin::Hole(unknown))
    }

    /// The string, unless it has a hole.
    pub(super) fn known(&self) -> Option<&str> {
        self.holes().next().is_none().then_some(&self.string)
    }

    /// With a character that is not ASCII for each hole.
    pub(super) fn with_holes(&self) -> &str {
        &self.string
    }

    pub(super) fn holes(&self) -> impl Iterator<Item = &Rc<Unknown>> {
        self.pieces.iter().filter_map(|piece| {
            if let Origin::Hole(hole) = &piece.origin { Some(hole) } else { None }
        })
    }

    /// Each piece with its bytes in the string.
    pub(super) fn pieces(&self) -> impl Iterator<Item = (Range<usize>, &Origin)> {
        self.pieces.iter().scan(0, |end, piece| {
            *end += piece.length;
            Some((*end - piece.length..*end, &piece.origin))
        })
    }

    /// The steps that it takes to copy it.
    pub(super) fn cost(&self) -> usize {
        1 + self.string.len() / 32 + self.pieces.len() / 2
    }

    pub(super) fn push(&mut self, other: &Self) {
        self.string.push_str(&other.string);
        self.pieces.extend_from_slice(&other.pieces);
        self.is_bytes |= other.is_bytes;
    }

    pub(super) fn slice(&self, range: Range<usize>) -> Self {
        let cut = |(own, origin): (Range<usize>, &Origin)| {
            let (start, end) = (own.start.max(range.start), own.end.min(range.end));
            let mut origin = (start < end).then(|| origin.clone())?;
            if let Origin::Written { offset, .. } = &mut origin {
                *offset += start - own.start;
            }
            Some(Piece { length: end - start, origin })
        };
        let pieces =
            self.pieces().take_while(|piece| piece.0.start < range.end).filter_map(cut).collect();
        Self { string: self.string[range].to_owned(), pieces, is_bytes: self.is_bytes }
    }

    /// The same text, as a format in which `characters` are written twice.
    pub(super) fn as_format(&self, characters: &'static str) -> Self {
        let mut format = self.clone();
        for piece in &mut format.pieces {
            if let Origin::Written { doubled, .. } = &mut piece.origin {
                *doubled = characters;
            }
        }
        format
    }

    /// `string`, which was made from this text.
    pub(super) fn derived(&self, string: String) -> Self {
        if string == self.string {
            return self.clone();
        }
        let place = self.pieces.iter().find_map(|piece| piece.origin.place());
        Self {
            is_bytes: self.is_bytes,
            ..Self::new(string, place.map_or(Origin::Computed, Origin::Derived))
        }
    }
}
