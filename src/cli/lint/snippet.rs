//! A short, harmless excerpt of a file around some marked places.

use std::ops::Range;

use crate::display::visible;
use crate::source::SourceText;

/// Of a long line, this many characters are kept on each side of where a mark starts or ends.
const CONTEXT: usize = 30;
/// A line up to this many bytes long is shown whole.
const SHORT_LINE: usize = 110;

pub(super) struct Excerpt {
    pub(super) text: String,
    pub(super) first_line: usize,
    /// Where each mark is in `text`.
    pub(super) marks: Vec<Range<usize>>,
}

impl Excerpt {
    /// Lines on which no mark starts or ends are left empty, for the renderer to fold.
    pub(super) fn new(source: &SourceText, marks: &[Range<usize>]) -> Self {
        let mut ends: Vec<_> = marks.iter().flat_map(|mark| [mark.start, mark.end]).collect();
        ends.sort_unstable();
        ends.dedup();
        let first_line = source.line(ends.first().copied().unwrap_or(0));
        let (mut text, mut moved, mut line) = (String::new(), Vec::new(), first_line);
        for on_line in ends.chunk_by(|&one, &next| source.line(one) == source.line(next)) {
            let whole = source.line_around(on_line[0]);
            let gap =
                source.line(whole.start) - std::mem::replace(&mut line, source.line(whole.start));
            text.push_str(&"\n".repeat(gap));
            let is_short = whole.len() <= SHORT_LINE;
            let mut from = whole.start;
            for &end in on_line {
                let between = &source.text[from..end.min(whole.end)];
                let head = if from == whole.start { 0 } else { CONTEXT };
                push_shortened(
                    &mut text,
                    between,
                    if is_short { SHORT_LINE } else { head },
                    CONTEXT,
                );
                moved.push(text.len());
                from = end.min(whole.end);
            }
            let rest = &source.text[from..whole.end];
            push_shortened(&mut text, rest, if is_short { SHORT_LINE } else { CONTEXT }, 0);
        }
        let place = |offset| moved[ends.partition_point(|&end| end < offset)];
        let marks = marks.iter().map(|mark| place(mark.start)..place(mark.end)).collect();
        Self { text, first_line, marks }
    }
}

/// Appends the first `head` and the last `tail` characters of `part`.
fn push_shortened(text: &mut String, part: &str, head: usize, tail: usize) {
    let head_end = part.char_indices().nth(head).map_or(part.len(), |(at, _)| at);
    let tail_start = part.char_indices().rev().take(tail).last().map_or(part.len(), |(at, _)| at);
    let shown = if head_end + 3 < tail_start {
        [&part[..head_end], "...", &part[tail_start..]]
    } else {
        [part, "", ""]
    };
    text.extend(shown.map(|part| visible(&part.replace('\t', "    ")).into_owned()));
}
