//! The text of a pattern, and the pieces that it is joined from.

use std::ops::Range;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::decode::decode;
use super::quoting::Quoting;
use crate::source::text::Position;
use crate::syntax::Span;

/// A string as it stands in a file.
#[derive(Clone, Debug)]
pub(crate) struct QuotedText {
    /// The bytes between the quotes.
    pub(crate) content: Range<usize>,
    pub(crate) quoting: Quoting,
}

impl QuotedText {
    /// `None` if the language refuses an escape.
    pub(crate) fn decode(&self, source: &str) -> Option<String> {
        let (content, mut text) = (source.get(self.content.clone())?, String::new());
        if self.quoting.is_regex_literal {
            return Some(content.to_owned());
        }
        decode(content, self.quoting, &mut |character, _| text.push(character))?;
        Some(text)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub(crate) text: String,
    /// The whole expression, with its quotes.
    pub(crate) range: Range<usize>,
    /// They cover the text, in order.
    pub(crate) pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// In the pattern.
    pub(crate) bytes: Range<usize>,
    pub(crate) origin: PieceOrigin,
}

#[derive(Clone, Debug)]
pub(crate) enum PieceOrigin {
    /// It is in a string of this file.
    Written {
        string: QuotedText,
        /// Where it starts in the value of that string.
        offset: usize,
        /// The characters that the string, as a format, needs twice.
        doubled: &'static str,
        /// The string is used for nothing but patterns.
        is_editable: bool,
    },
    /// It is made from the expression at these bytes of this file.
    Derived(Range<usize>),
    Imported {
        path: PathBuf,
        place: Position,
    },
    Computed,
    /// It is known only at run time. The pattern has `${expression}` in its place.
    Hole {
        is_escaped: bool,
    },
}

/// One character of the pattern.
#[derive(Clone, Debug)]
pub(crate) struct SpelledCharacter {
    /// The bytes of the file that spell it, or else that stand for it.
    pub(crate) range: Range<usize>,
    /// Which of the literal's pieces it is in.
    pub(crate) piece: usize,
}

impl Piece {
    /// Its string, and what that doubles, if a fix may be written there.
    pub(crate) fn editable(&self) -> Option<(&QuotedText, &'static str)> {
        match &self.origin {
            PieceOrigin::Written { string, doubled, is_editable: true, .. } => {
                Some((string, doubled))
            }
            _ => None,
        }
    }
}

impl Literal {
    /// A pattern that is all of one string. `None` if the language refuses an escape.
    pub(crate) fn read(source: &str, range: Range<usize>, string: QuotedText) -> Option<Self> {
        let text = string.decode(source)?;
        Some(Self::of_one_piece(
            text,
            range,
            PieceOrigin::Written { string, offset: 0, doubled: "", is_editable: true },
        ))
    }

    /// A pattern of which it is not known how it is written.
    pub(crate) fn unspelled(text: String, range: Range<usize>) -> Self {
        Self::of_one_piece(text, range, PieceOrigin::Computed)
    }

    fn of_one_piece(text: String, range: Range<usize>, origin: PieceOrigin) -> Self {
        Self { pieces: vec![Piece { bytes: 0..text.len(), origin }], text, range }
    }

    /// Where each string of this file starts that has a piece of it.
    pub(crate) fn string_starts(&self) -> impl Iterator<Item = usize> {
        self.pieces.iter().filter_map(|piece| match &piece.origin {
            PieceOrigin::Written { string, .. } => Some(string.content.start),
            _ => None,
        })
    }

    pub(crate) fn has_holes(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece.origin, PieceOrigin::Hole { .. }))
    }

    pub(crate) fn characters(&self, source: &str) -> Vec<SpelledCharacter> {
        // For each string, the bytes that spell the character at each offset of its value.
        let mut decoded: FxHashMap<usize, Vec<Range<usize>>> = FxHashMap::default();
        let mut characters = Vec::with_capacity(self.text.len());
        for (index, piece) in self.pieces.iter().enumerate() {
            for (at, _) in self.text[piece.bytes.clone()].char_indices() {
                let range = match &piece.origin {
                    PieceOrigin::Written { string, offset, .. } => decoded
                        .entry(string.content.start)
                        .or_insert_with(|| spellings(source, string))
                        .get(offset + at),
                    PieceOrigin::Derived(range) => Some(range),
                    _ => None,
                };
                characters.push(SpelledCharacter {
                    range: range.unwrap_or(&self.range).clone(),
                    piece: index,
                });
            }
        }
        characters
    }

    /// The pieces that have some of `spans`.
    pub(crate) fn pieces_in<'a>(&'a self, spans: &'a [Span]) -> impl Iterator<Item = &'a Piece> {
        self.pieces.iter().filter(|piece| {
            spans.iter().any(|span| span.start < piece.bytes.end && piece.bytes.start < span.end)
        })
    }

    /// The bytes of the file that spell `spans` of the pattern; the whole literal for an empty one. A
    /// span is one range within the literal, and one more for each piece that is written elsewhere.
    pub(crate) fn locate(&self, source: &str, spans: &[Span]) -> Vec<Range<usize>> {
        let (characters, mut ranges) = (self.characters(source), Vec::new());
        let is_inside = |it: &SpelledCharacter| {
            self.range.start <= it.range.start && it.range.end <= self.range.end
        };
        for span in spans {
            let count = |range| self.text.get(range).map_or(0, |text: &str| text.chars().count());
            let first = count(0..span.start);
            let spelled = &characters[first..first + count(span.range())];
            let (inside, outside): (Vec<_>, Vec<_>) =
                spelled.iter().filter(|it| it.range != self.range).partition(|it| is_inside(it));
            let runs = [&inside[..]].into_iter().chain(outside.chunk_by(|a, b| a.piece == b.piece));
            let covers = runs.filter_map(|run| {
                Some(
                    run.iter().map(|it| it.range.start).min()?
                        ..run.iter().map(|it| it.range.end).max()?,
                )
            });
            let before = ranges.len();
            ranges.extend(covers);
            ranges.extend((ranges.len() == before).then(|| self.range.clone()));
        }
        let mut seen = rustc_hash::FxHashSet::default();
        ranges.retain(|range| seen.insert(range.clone()));
        ranges
    }
}

fn spellings(source: &str, string: &QuotedText) -> Vec<Range<usize>> {
    let (start, mut ranges) = (string.content.start, Vec::new());
    decode(&source[string.content.clone()], string.quoting, &mut |character, at| {
        ranges.extend(std::iter::repeat_n(start + at.start..start + at.end, character.len_utf8()));
    });
    ranges
}
