//! Places in a text as an editor counts them: lines from 0, and columns in units of its encoding.

use std::ops::Range;

use gen_lsp_types as protocol;

use crate::source::SourceText;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PositionEncoding {
    Utf8,
    Utf16,
    Utf32,
}

impl PositionEncoding {
    const ALL: [Self; 3] = [Self::Utf8, Self::Utf16, Self::Utf32];

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|encoding| encoding.name() == name)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn units(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    fn position(self, source: &SourceText, offset: usize) -> protocol::Position {
        let line = source.line_around(offset);
        let before = &source.text[line.start..source.char_start(offset.min(line.end))];
        // A minified line is long, and nearly always ASCII.
        let column = match before.is_ascii() {
            true => before.len(),
            false => before.chars().map(|character| self.units(character)).sum(),
        };
        protocol::Position { line: source.line(offset) as u32 - 1, character: column as u32 }
    }

    pub(super) fn range(self, source: &SourceText, bytes: &Range<usize>) -> protocol::Range {
        let [start, end] = [bytes.start, bytes.end].map(|offset| self.position(source, offset));
        protocol::Range { start, end }
    }

    /// A column past its line is the end of that, and one inside a character is its start.
    pub(super) fn offset(self, source: &SourceText, position: protocol::Position) -> usize {
        let start = source.line_start(position.line as usize + 1);
        let (end, mut units) = (source.line_around(start).end.max(start), 0);
        let is_reached = |&(_, character): &(usize, char)| {
            units += self.units(character);
            units > position.character as usize
        };
        source.text[start..end].char_indices().find(is_reached).map_or(end, |(at, _)| start + at)
    }

    pub(super) fn bytes(self, source: &SourceText, range: protocol::Range) -> Range<usize> {
        let [start, end] = [range.start, range.end].map(|position| self.offset(source, position));
        start.min(end)..start.max(end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_agree_with_encoding_the_line() {
        let mut random = fastrand::Rng::with_seed(3);
        let (letters, ends) = (["a", "\t", "é", "語", "😀"], ["\n", "\r\n", "\r"]);
        let (mut text, mut places) = (String::new(), Vec::new());
        for line in 0..60 {
            let start = text.len();
            for _ in 0..random.usize(1..8) {
                text += letters[random.usize(..letters.len())];
                let before = &text[start..];
                let columns = [before.len(), before.encode_utf16().count(), before.chars().count()];
                places.push((text.len(), line, columns));
            }
            text += ends[random.usize(..ends.len())];
        }
        let source = SourceText::new(text);
        for (offset, line, columns) in places {
            for (encoding, column) in PositionEncoding::ALL.into_iter().zip(columns) {
                let position = protocol::Position { line, character: column as u32 };
                assert_eq!(encoding.position(&source, offset), position);
                assert_eq!(encoding.offset(&source, position), offset);
            }
        }
    }

    #[test]
    fn a_place_that_does_not_exist_is_the_nearest_that_does() {
        let source = SourceText::new("a😀\r\nb".to_owned());
        let offset = |line, character| {
            PositionEncoding::Utf16.offset(&source, protocol::Position { line, character })
        };
        assert_eq!([offset(0, 2), offset(0, 99), offset(2, 0), offset(u32::MAX, 7)], [1, 5, 8, 8]);
    }
}
