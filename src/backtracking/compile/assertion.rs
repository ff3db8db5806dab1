//! Anchors, word boundaries and `\R`, as lookarounds of one character.

use super::{ANY, Compiler, Scope};
use crate::backtracking::Doubt;
use crate::backtracking::program::{FAIL, LOOK_END, Op, Pc, Reach};
use crate::syntax::{Assertion, CharSet, Flags};

impl Compiler<'_> {
    /// Goes to `yes` if the character before, or else the next, is in `set`.
    fn peek(&mut self, behind: bool, set: u32, scope: Scope, yes: Pc, no: Pc) -> Pc {
        let reach = if behind && set == ANY { Reach::Start } else { Reach::Near };
        let (inside, turn) = scope.looking(behind, reach);
        let body = self.push(Op::Read(inside.read(set), LOOK_END));
        self.push(Op::Look { body, yes, no, turn })
    }

    fn behind(&mut self, set: u32, scope: Scope, yes: Pc, no: Pc) -> Pc {
        self.peek(true, set, scope, yes, no)
    }

    fn ahead(&mut self, set: u32, scope: Scope, yes: Pc, no: Pc) -> Pc {
        self.peek(false, set, scope, yes, no)
    }

    pub(super) fn text_end(&mut self, scope: Scope, next: Pc) -> Pc {
        self.ahead(ANY, scope, FAIL, next)
    }

    pub(super) fn assertion(
        &mut self,
        assertion: Assertion,
        flags: Flags,
        scope: Scope,
        next: Pc,
    ) -> Result<Pc, Doubt> {
        Ok(match assertion {
            Assertion::TextStart | Assertion::SearchStart => self.behind(ANY, scope, FAIL, next),
            Assertion::TextEnd => self.text_end(scope, next),
            Assertion::TextEndOrFinalNewline => {
                let newline = self.line_terminators(flags)?;
                let (inside, turn) = scope.looking(false, Reach::Near);
                let end = self.text_end(inside, LOOK_END);
                let last = self.push(Op::Read(inside.read(newline), end));
                let body = self.push(Op::Split(end, last));
                self.push(Op::Look { body, yes: next, no: FAIL, turn })
            }
            Assertion::LineStart => {
                let newline = self.line_terminators(flags)?;
                let after_newline = match self.pattern.engine().line_starts_after_final_newline {
                    true => next,
                    false => self.ahead(ANY, scope, next, FAIL),
                };
                let start = self.behind(ANY, scope, FAIL, next);
                self.behind(newline, scope, after_newline, start)
            }
            Assertion::LineEnd => {
                let newline = self.line_terminators(flags)?;
                let end = self.text_end(scope, next);
                self.ahead(newline, scope, next, end)
            }
            Assertion::WordBoundary => self.word_edge(flags, scope, [FAIL, next, next, FAIL])?,
            Assertion::NotWordBoundary => {
                let mut between_others = next;
                if !self.pattern.engine().empty_text_has_non_boundary {
                    let before_text = self.ahead(ANY, scope, next, FAIL);
                    between_others = self.behind(ANY, scope, next, before_text);
                }
                self.word_edge(flags, scope, [next, FAIL, FAIL, between_others])?
            }
            Assertion::WordStart => self.word_edge(flags, scope, [FAIL, FAIL, next, FAIL])?,
            Assertion::WordEnd => self.word_edge(flags, scope, [FAIL, next, FAIL, FAIL])?,
            Assertion::WordStartHalf => self.word_edge(flags, scope, [FAIL, FAIL, next, next])?,
            Assertion::WordEndHalf => self.word_edge(flags, scope, [FAIL, next, FAIL, next])?,
        })
    }

    /// Goes on by which neighbours are word characters: both, the left, the right, neither.
    fn word_edge(&mut self, flags: Flags, scope: Scope, targets: [Pc; 4]) -> Result<Pc, Doubt> {
        let word = self.set(self.pattern.word_characters(flags))?;
        let after_word = self.ahead(word, scope, targets[0], targets[1]);
        let after_other = self.ahead(word, scope, targets[2], targets[3]);
        Ok(self.behind(word, scope, after_word, after_other))
    }

    fn line_terminators(&mut self, flags: Flags) -> Result<u32, Doubt> {
        if flags.has(Flags::ANY_CRLF | Flags::NEWLINE_CRLF | Flags::NEWLINE_ANY) {
            return Err(Doubt::Unmodelled);
        }
        self.set(self.pattern.line_terminators(flags))
    }

    /// `\R`, which is `(?>\r\n|\v)`. No dialect allows it in a lookbehind.
    pub(super) fn line_break(&mut self, flags: Flags, scope: Scope, next: Pc) -> Result<Pc, Doubt> {
        let breaks: &[_] = if flags.has(Flags::NARROW_LINE_BREAK) {
            &[(0xA, 0xA), (0xD, 0xD)]
        } else {
            &[(0xA, 0xD), (0x85, 0x85), (0x2028, 0x2029)]
        };
        let any = scope.read(self.set(CharSet::from_ranges(breaks.iter().copied()))?);
        let carriage_return = scope.read(self.set(CharSet::single(0xD))?);
        let line_feed = scope.read(self.set(CharSet::single(0xA))?);
        let commit = self.push(Op::Commit(next));
        let single = self.push(Op::Read(any, commit));
        let second = self.push(Op::Read(line_feed, commit));
        let pair = self.push(Op::Read(carriage_return, second));
        let body = self.push(Op::Split(pair, single));
        Ok(self.push(Op::Atomic(body)))
    }
}
