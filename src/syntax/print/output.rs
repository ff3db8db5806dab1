//! The printed text, and the seams where copied and new text could run together into one token.

use crate::dialect::{Mode, Parser, Unit};
use crate::syntax::{Flags, Pattern, Span};

/// An atom that the text after it could extend, as `0` extends `\1`.
struct OpenEnded {
    /// Where it is in the output.
    span: Span,
    /// Where it ended in the pattern, if it was copied.
    typed_end: Option<usize>,
    /// A spelling that nothing extends.
    closed: String,
}

pub(super) struct Output<'a> {
    pattern: &'a Pattern,
    text: String,
    /// Neighbouring copies are joined here first, so that a `\Q…\E` run is seen whole.
    pending: Span,
    open_ended: Vec<OpenEnded>,
}

impl<'a> Output<'a> {
    pub(super) fn new(pattern: &'a Pattern) -> Self {
        Self {
            pattern,
            text: String::with_capacity(pattern.text.len() + 16),
            pending: Span::default(),
            open_ended: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.text.len()
    }

    pub(super) fn push(&mut self, text: &str) {
        if !text.is_empty() {
            self.flush(false);
            self.text.push_str(text);
        }
    }

    /// A new backreference by number.
    pub(super) fn push_numbered(&mut self, text: &str) {
        self.push(text);
        self.mark(text.len(), None, format!("(?:{text})"));
    }

    pub(super) fn copy(&mut self, start: usize, end: usize) {
        if start == end {
            return;
        }
        if self.pending.end != start {
            self.flush(false);
            self.pending.start = start;
        }
        self.pending.end = end;
    }

    /// Copies a leaf. `character` is its value if it is a literal.
    pub(super) fn copy_atom(&mut self, span: Span, mode: Mode, character: Option<u32>) {
        self.copy(span.start, span.end);
        let text = self.pattern.source(span);
        let is_open_ended = match text.as_bytes() {
            _ if mode.spec().parser != Parser::Perl => false,
            [b'{' | b'\\']
            | [b'\\', b'0'..=b'9', ..]
            | [b'\\', b'x' | b'u' | b'N']
            | [b'\\', b'x', _]
            | [b'\\', b'g', .., b'0'..=b'9'] => true,
            [b'\\', b'u', ..] => {
                mode.unit() == Unit::CodePoint && matches!(character, Some(0xD800..0xDC00))
            }
            _ => false,
        };
        if is_open_ended && !self.is_quoted(span) {
            let mut closed = String::new();
            match character {
                Some(character @ (0x7B | 0x5C)) => {
                    mode.push_character(&mut closed, character, false)
                }
                Some(character) => mode.push_code(&mut closed, character),
                None => closed = format!("(?:{text})"),
            }
            self.flush(false);
            self.mark(text.len(), Some(span.end), closed);
        }
    }

    fn mark(&mut self, length: usize, typed_end: Option<usize>, closed: String) {
        let span = Span { start: self.text.len() - length, end: self.text.len() };
        self.open_ended.push(OpenEnded { span, typed_end, closed });
    }

    /// The `\Q…\E` runs that overlap `span`.
    fn runs(&self, span: Span) -> impl Iterator<Item = Span> + use<'a> {
        let runs = &self.pattern.quoted;
        let first = runs.partition_point(|run| run.end <= span.start);
        runs[first..].iter().copied().take_while(move |run| run.start < span.end)
    }

    pub(super) fn is_quoted(&self, span: Span) -> bool {
        self.runs(span).next().is_some()
    }

    /// Writes the pending copy. Part of a quoted run is written as escaped characters.
    fn flush(&mut self, is_last: bool) {
        let Span { mut start, end } = self.pending;
        let source = &self.pattern.text;
        for run in self.runs(self.pending) {
            let is_closed = source[run.start + 2..run.end].ends_with(r"\E");
            if start <= run.start && run.end <= end && (is_closed || is_last) {
                continue;
            }
            self.text.push_str(&source[start..run.start.max(start)]);
            let inside_end = if is_closed { run.end - 2 } else { run.end };
            let mode = self.pattern.mode(Flags::VERBOSE);
            for character in
                source.get(start.max(run.start + 2)..end.min(inside_end)).unwrap_or("").chars()
            {
                for unit in self.pattern.unit.encode(character) {
                    mode.push_character(&mut self.text, unit, false);
                }
            }
            start = run.end.min(end);
        }
        self.text.push_str(&source[start..end]);
        self.pending.start = end;
    }

    pub(super) fn finish(mut self) -> String {
        self.flush(true);
        let mut text = String::with_capacity(self.text.len());
        let mut done = 0;
        for atom in &self.open_ended {
            let spelling = &self.text[atom.span.range()];
            let now = extension(spelling, &self.text[atom.span.end..]);
            let typed =
                atom.typed_end.map_or("", |end| extension(spelling, &self.pattern.text[end..]));
            // Losing what followed matters too: JavaScript's `\1` is octal in `\18`, and a reference alone.
            if now != typed {
                text.push_str(&self.text[done..atom.span.start]);
                text.push_str(&atom.closed);
                done = atom.span.end;
            }
        }
        text + &self.text[done..]
    }
}

/// The start of `after` that could be read as part of `atom`. Empty if there is none.
fn extension<'a>(atom: &str, after: &'a str) -> &'a str {
    let run = |fits: fn(&u8) -> bool| after.bytes().take_while(fits).count();
    let characters = |count| after.chars().take(count).map(char::len_utf8).sum();
    let length = match atom.as_bytes() {
        b"{" => {
            let inside = run(|byte| byte.is_ascii_digit() || b", \t".contains(byte));
            if after[inside..].starts_with('}') { inside + 1 } else { 0 }
        }
        // The backslash of a `\c` that names no control character.
        b"\\" => return if after.is_empty() { "end" } else { &after[..characters(2)] },
        br"\N" | br"\x" if after.starts_with('{') => after.find('}').map_or(1, |end| end + 1),
        br"\N" => 0,
        [b'\\', b'u', _, ..] => {
            if after.starts_with(r"\u") {
                characters(6)
            } else {
                0
            }
        }
        [b'\\', b'x' | b'u', ..] => run(u8::is_ascii_hexdigit),
        _ => run(u8::is_ascii_digit),
    };
    &after[..length]
}
