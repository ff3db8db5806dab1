//! The text of a file, and lines and columns in it.

use std::ops::Range;

/// Characters are counted ahead in blocks of this many bytes, as a minified line is long.
const BLOCK: usize = 256;

#[derive(Clone, Default)]
pub(crate) struct SourceText {
    pub(crate) text: String,
    /// Where each line but the first starts. LF, CRLF and CR each end one.
    line_starts: Vec<usize>,
    /// The characters in each block and those before it.
    character_counts: Vec<usize>,
}

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) line: usize,
    pub(crate) column: usize,
}

/// The one stretch of bytes in which two versions of a text differ.
#[derive(Clone, Copy)]
pub(crate) struct Splice {
    pub(crate) start: usize,
    pub(crate) old_end: usize,
    pub(crate) new_end: usize,
}

impl Splice {
    pub(crate) fn between(old: &[u8], new: &[u8]) -> Self {
        let is_same = |(one, other): &(&u8, &u8)| one == other;
        let start = old.iter().zip(new).take_while(is_same).count();
        let tail =
            old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(is_same).count();
        Self { start, old_end: old.len() - tail, new_end: new.len() - tail }
    }

    pub(crate) fn inserted(self) -> usize {
        self.new_end - self.start
    }

    /// Where `range` of the old text is in the new one, unless it was edited.
    pub(crate) fn moved(self, range: &Range<usize>) -> Option<Range<usize>> {
        let after = |at: usize| Some(at.checked_sub(self.old_end)? + self.new_end);
        if range.end <= self.start {
            Some(range.clone())
        } else {
            Some(after(range.start)?..after(range.end)?)
        }
    }
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl SourceText {
    pub(crate) fn new(text: String) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| match bytes[at] {
            b'\r' => bytes.get(at + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        let line_starts = (0..bytes.len()).filter(ends_line).map(|at| at + 1).collect();
        let running = bytes.chunks(BLOCK).scan(0, |total, block| {
            *total += count_characters(block);
            Some(*total)
        });
        Self { line_starts, character_counts: running.collect(), text }
    }

    pub(crate) fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) + 1
    }

    pub(crate) fn line_start(&self, line: usize) -> usize {
        let start = |index| self.line_starts.get(index).copied().unwrap_or(self.text.len());
        line.checked_sub(2).map_or(0, start)
    }

    /// The line that `offset` is on, without its end.
    pub(crate) fn line_around(&self, offset: usize) -> Range<usize> {
        let line = self.line(offset);
        let (start, end) = (self.line_start(line), self.line_start(line + 1));
        start..start + self.text[start..end].trim_end_matches(['\r', '\n']).len()
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let start = self.line_around(offset).start;
        let column = self.characters_before(offset) - self.characters_before(start) + 1;
        Position { line: self.line(offset), column }
    }

    /// The start of the character that `offset` is in.
    pub(crate) fn char_start(&self, offset: usize) -> usize {
        (0..=offset).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }

    fn characters_before(&self, offset: usize) -> usize {
        let block = offset / BLOCK;
        let earlier = block.checked_sub(1).map_or(0, |index| self.character_counts[index]);
        earlier + count_characters(&self.text.as_bytes()[block * BLOCK..offset])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_agree_with_counting_from_the_start() {
        let mut random = fastrand::Rng::with_seed(1);
        let parts = ["a", "\t", "é", "😀", &"x".repeat(300), "\n", "\r\n", "\ry"];
        let text: String = (0..400).map(|_| parts[random.usize(..parts.len())]).collect();
        let source = SourceText::new(text.clone());
        let mut expected = Position { line: 1, column: 1 };
        for (offset, character) in text.char_indices() {
            assert_eq!(source.position(offset), expected);
            expected.column += 1;
            if character == '\n' || text[offset..].starts_with("\ry") {
                expected = Position { line: expected.line + 1, column: 1 };
            }
        }
        assert_eq!(source.position(text.len()), expected);
    }
}
