//! Text that stands between tokens and matches nothing.

use super::lexer::Lexer;
use crate::dialect::{Features, Mode, Parser, Unit};
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Flags, Span};

impl Lexer<'_> {
    /// Skips comments, verbose white space and the marks `\Q` and `\E`.
    #[inline]
    pub(super) fn skip_trivia(&mut self) -> Result<(), Fault> {
        let is_marked = || {
            matches!(
                self.text.as_bytes()[self.position..],
                [b'\\', b'Q' | b'E', ..] | [b'(', b'?', b'#', ..]
            )
        };
        if self.flags.has(Flags::VERBOSE)
            || (self.has(Features::QUOTING | Features::COMMENTS) && is_marked())
        {
            self.read_trivia()
        } else {
            Ok(())
        }
    }

    fn read_trivia(&mut self) -> Result<(), Fault> {
        let in_preamble =
            self.position == self.preamble_end && self.has(Features::FLAGS_AT_START_ONLY);
        loop {
            self.skip_quote_marks();
            let start = self.position;
            if self.quoting {
                break;
            } else if self.has(Features::COMMENTS) && self.eat("(?#") {
                if !self.skip_comment(|character| character == ')') {
                    return Err(ErrorKind::UnclosedComment.at(start, start + 3));
                }
            } else if !self.skip_layout()? {
                break;
            }
        }
        if in_preamble {
            self.preamble_end = self.position;
        }
        Ok(())
    }

    /// Skips one space or `#` comment of verbose mode, and says if there was one.
    fn skip_layout(&mut self) -> Result<bool, Fault> {
        let (start, mode) = (self.position, self.mode());
        if !self.flags.has(Flags::VERBOSE) {
            return Ok(false);
        } else if !self.eat("#") {
            let is_space = self.rest().starts_with(|next| mode.is_layout(next));
            return Ok(is_space && self.bump().is_some());
        }
        let ends = mode.line_terminators();
        if self.has(Features::LAYOUT_IN_TOKENS) {
            // Here the comment stops before its end, which is then a literal unless it is a space.
            let is_end = |next: char| next == '\0' || ends.contains(next.into());
            let comment = self.rest().split(is_end).next().unwrap_or_default();
            self.position += comment.len();
            // Quoting is undone before comments are seen.
            return match comment.rsplit_once(r"\Q") {
                Some((_, quoted)) if !quoted.contains(r"\E") && !self.rest().is_empty() => {
                    Err(ErrorKind::QuoteInComment.at(start, self.position))
                }
                _ => Ok(true),
            };
        }
        let pair_only = self.flags.has(Flags::NEWLINE_CRLF);
        while self.skip_comment(|character| ends.contains(character.into()))
            && pair_only
            && !self.text[..self.position].ends_with("\r\n")
        {}
        if self.position > self.text.len() {
            self.position = self.text.len();
            return Err(ErrorKind::TrailingBackslash.at(self.position - 1, self.position));
        }
        Ok(true)
    }

    /// Reads past the comment's end, and says if there was one. Where escapes count even here, a
    /// final backslash leaves the position one past the text.
    fn skip_comment(&mut self, is_end: impl Fn(char) -> bool) -> bool {
        while let Some(character) = self.bump() {
            if is_end(character) {
                return true;
            }
            if character == '\\' && self.has(Features::ESCAPES_IN_COMMENTS) && self.bump().is_none()
            {
                self.position += 1;
                break;
            }
        }
        false
    }

    /// Skips what the dialect lets stand between two characters of one token.
    #[inline]
    pub(super) fn skip_layout_in_token(&mut self) {
        while self.has(Features::LAYOUT_IN_TOKENS) {
            let start = self.position;
            if !self.eat(r"\Q\E") && !self.skip_layout().unwrap_or(false) {
                // A comment that is refused is met again between tokens, and reported there.
                self.position = start;
                break;
            }
        }
    }

    /// The same inside braces. Says if it skipped spaces that are not verbose mode's.
    pub(super) fn skip_spaces_in_braces(&mut self) -> bool {
        self.skip_layout_in_token();
        let start = self.position;
        while self.has(Features::SPACED_BRACES) && (self.eat(" ") || self.eat("\t")) {}
        self.position > start
    }

    pub(super) fn skip_quote_marks(&mut self) {
        while self.has(Features::QUOTING) {
            let start = self.position;
            if (self.quoting || self.has(Features::LONE_END_QUOTE)) && self.eat("\\E") {
                if let (true, Some(run)) =
                    (std::mem::take(&mut self.quoting), self.quoted.last_mut())
                {
                    run.end = self.position;
                }
            } else if !self.quoting && self.eat("\\Q") {
                self.quoting = true;
                self.quoted.push(Span { start, end: self.text.len() });
            } else {
                break;
            }
        }
    }
}

impl Mode {
    /// Whether verbose mode skips `character`.
    pub(in crate::syntax) fn is_layout(self, character: char) -> bool {
        let is_split = !character.is_ascii()
            && self.unit() == Unit::Byte
            && self.spec().parser == Parser::Perl;
        !is_split && (self.grammar().is_layout)(character)
    }
}
