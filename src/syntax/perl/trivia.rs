//! Text that stands between tokens and matches nothing.

use super::lexer::Lexer;
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::members::Mode;
use crate::syntax::{Dialect, Flags, Span};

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
        if self.flags.has(Flags::VERBOSE) || (self.dialect != Dialect::Js && is_marked()) {
            self.read_trivia()
        } else {
            Ok(())
        }
    }

    fn read_trivia(&mut self) -> Result<(), Fault> {
        let verbose = self.flags.has(Flags::VERBOSE);
        let in_preamble = self.position == self.preamble_end && self.dialect == Dialect::Python;
        loop {
            self.skip_quote_marks();
            let start = self.position;
            if self.quoting {
                break;
            } else if self.dialect != Dialect::Go && self.eat("(?#") {
                if !self.skip_comment(|character| character == ')') {
                    return Err(ErrorKind::UnclosedComment.at(start, start + 3));
                }
            } else if verbose && self.eat("#") {
                let ends = self.mode().line_terminators();
                let pair_only = self.flags.has(Flags::NEWLINE_CRLF);
                while self.skip_comment(|character| ends.contains(character.into()))
                    && pair_only
                    && !self.text[..self.position].ends_with("\r\n")
                {}
                if self.dialect == Dialect::Python && self.position > self.text.len() {
                    self.position = self.text.len();
                    return Err(ErrorKind::TrailingBackslash.at(self.position - 1, self.position));
                }
            } else if verbose && self.rest().starts_with(|next| self.mode().is_verbose_space(next))
            {
                self.bump();
            } else {
                break;
            }
        }
        if in_preamble {
            self.preamble_end = self.position;
        }
        Ok(())
    }

    /// Reads past the comment's end, and says if there was one. Python reads escapes even here,
    /// so a final backslash leaves the position one past the text.
    fn skip_comment(&mut self, is_end: impl Fn(char) -> bool) -> bool {
        while let Some(character) = self.bump() {
            if is_end(character) {
                return true;
            }
            if character == '\\' && self.dialect == Dialect::Python && self.bump().is_none() {
                self.position += 1;
                break;
            }
        }
        false
    }

    pub(super) fn skip_quote_marks(&mut self) {
        while matches!(self.dialect, Dialect::Pcre | Dialect::Go) {
            let start = self.position;
            if (self.quoting || self.dialect == Dialect::Pcre) && self.eat("\\E") {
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
    pub(in crate::syntax) fn is_verbose_space(self, character: char) -> bool {
        match character {
            ' ' | '\t'..='\r' => true,
            '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}'
                if self.dialect == Dialect::Pcre =>
            {
                true
            }
            _ => self.dialect == Dialect::Rust && character.is_whitespace(),
        }
    }
}
