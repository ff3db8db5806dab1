//! Word boundaries in an engine where marks extend words.
//!
//! There a nonspacing mark counts as a word character if only other such marks stand between it
//! and a letter or a digit. So `e` and U+0301 make one word, though `\w` matches only the `e`.

use std::sync::LazyLock;

use super::assembler::{Compiled, Scope};
use super::pattern::PatternCompiler;
use crate::matching::program::{Instruction, InstructionId, ReadKind};
use crate::syntax::{CharSet, Flags};
use crate::unicode::v16;

static MARKS: LazyLock<CharSet> = LazyLock::new(|| v16::class(r"\p{Mn}"));
/// The engine walks back by UTF-16 units, so it stops at any character that has two.
static NARROW_MARKS: LazyLock<CharSet> = LazyLock::new(|| v16::class(r"[\p{Mn}&&\x00-\uFFFF]"));
static NARROW_BASES: LazyLock<CharSet> = LazyLock::new(|| v16::class(r"[\p{L}\d&&\x00-\uFFFF]"));

impl PatternCompiler<'_> {
    /// Goes to `yes` if the character before, or else the next, is a mark that extends a word.
    pub(super) fn mark_in_word(
        &mut self,
        behind: bool,
        flags: Flags,
        scope: Scope,
        yes: InstructionId,
        no: InstructionId,
    ) -> Compiled {
        // With Unicode's classes every mark is a word character already.
        if !self.pattern.engine().marks_extend_words || flags.has(Flags::UNICODE) {
            return Ok(no);
        }
        let (narrow_marks, bases) =
            (self.set(NARROW_MARKS.clone())?, self.set(NARROW_BASES.clone())?);
        let (inside, turn) = scope.looking(true, ReadKind::ShortLook);
        let choice = self.code.reserve();
        let mark = self.code.push(Instruction::Read(inside.read(narrow_marks), choice));
        let base = self.code.push(Instruction::Read(inside.read(bases), InstructionId::LOOK_END));
        self.code.instructions[choice] = Instruction::Split(base, mark);
        let after_marks = self.code.push(Instruction::Look { body: mark, yes, no, turn });
        if behind {
            return Ok(after_marks);
        }
        let after_word = self.peek(true, bases, scope, yes, after_marks);
        let marks = self.set(MARKS.clone())?;
        Ok(self.peek(false, marks, scope, after_word, no))
    }
}
