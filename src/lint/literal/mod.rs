//! A pattern as it is written in a file: its text, and where each character comes from.

mod decode;
mod encode;

use std::ops::Range;

pub(super) use encode::Spelling;

use crate::syntax::Span;

/// A pattern's text stops being read here; no dialect takes so much.
const LENGTH_LIMIT: usize = 8 << 20;

/// Whose rules for escapes apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Js,
    Python,
    Rust,
    Go,
    Json,
    /// A line or a cell of a list. In a quoted cell the quote is doubled.
    Plain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Quoting {
    pub(super) family: Family,
    /// The character that would end the text.
    pub(super) quote: char,
    pub(super) is_raw: bool,
    pub(super) spans_lines: bool,
    /// Python's `b"…"`.
    pub(super) is_bytes: bool,
    /// Python's `f"…"`.
    pub(super) doubles_braces: bool,
    /// Rust's `r#"…"#`, which can hold its quote.
    pub(super) is_fenced: bool,
}

impl Quoting {
    pub(super) const SLASHES: Self = Self { is_raw: true, ..Self::new(Family::Js, '/') };

    pub(super) const fn new(family: Family, quote: char) -> Self {
        Self {
            family,
            quote,
            is_raw: false,
            spans_lines: false,
            is_bytes: false,
            doubles_braces: false,
            is_fenced: false,
        }
    }
}

/// One of the strings that are joined into a pattern.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// The bytes between the quotes.
    pub(super) content: Range<usize>,
    pub(super) quoting: Quoting,
    /// Where its name stands, if it is a constant from elsewhere in the file.
    pub(super) named_at: Option<Range<usize>>,
}

impl Piece {
    pub(super) fn new(content: Range<usize>, quoting: Quoting) -> Self {
        Self { content, quoting, named_at: None }
    }
}

/// One character of the pattern.
#[derive(Clone, Debug)]
pub(super) struct Unit {
    /// The bytes of the file that spell it.
    pub(super) range: Range<usize>,
    pub(super) piece: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub(crate) text: String,
    /// The whole expression, with its quotes.
    pub(crate) range: Range<usize>,
    /// Empty if it is not known how the text is written.
    pub(super) pieces: Vec<Piece>,
}

impl Literal {
    /// `None` if the language refuses an escape.
    pub(super) fn read(source: &str, range: Range<usize>, pieces: Vec<Piece>) -> Option<Self> {
        let mut text = String::new();
        for piece in &pieces {
            let content = source.get(piece.content.clone())?;
            if text.len() > LENGTH_LIMIT {
                break;
            } else if piece.quoting == Quoting::SLASHES {
                text.push_str(content);
            } else {
                decode::decode(content, piece.quoting, &mut |character, _| text.push(character))?;
            }
        }
        Some(Self { text, range, pieces })
    }

    pub(super) fn is_bytes(&self) -> bool {
        self.pieces.iter().any(|piece| piece.quoting.is_bytes)
    }

    /// Whether all of the text stands here, so that changing it changes nothing else.
    pub(super) fn is_editable(&self) -> bool {
        !self.pieces.is_empty() && self.pieces.iter().all(|piece| piece.named_at.is_none())
    }

    pub(super) fn units(&self, source: &str) -> Vec<Unit> {
        let mut units = Vec::with_capacity(self.text.len());
        for (index, piece) in self.pieces.iter().enumerate() {
            let start = piece.content.start;
            decode::decode(&source[piece.content.clone()], piece.quoting, &mut |_, at| {
                let range = piece.named_at.clone().unwrap_or(start + at.start..start + at.end);
                units.push(Unit { range, piece: index });
            });
        }
        units
    }

    /// The bytes of the file that spell each span of the pattern; the whole literal for an empty one.
    pub(crate) fn locate(&self, source: &str, spans: &[Span]) -> Vec<Range<usize>> {
        let units = self.units(source);
        let locate = |span: &Span| {
            let first = self.text.get(..span.start)?.chars().count();
            let spelled = units.get(first..first + self.text.get(span.range())?.chars().count())?;
            Some(spelled.first()?.range.start..spelled.last()?.range.end)
        };
        spans.iter().map(|span| locate(span).unwrap_or(self.range.clone())).collect()
    }
}
