//! Anchors and word boundaries as short lookarounds, one for each question of their [`Meaning`].

use super::assembler::{Compiled, Scope};
use super::pattern::PatternCompiler;
use crate::matching::assertion::{
    CARRIAGE_RETURN, CharClass, Decision, LINE_FEED, Meaning, Question,
};
use crate::matching::error::{ModelError, Modelled};
use crate::matching::program::{Instruction, InstructionId, ReadKind, SetId};
use crate::syntax::{Assertion, CharSet, Flags};

/// One assertion, while it is being compiled.
struct AssertionSite<'m> {
    meaning: &'m Meaning,
    flags: Flags,
    scope: Scope,
    next: InstructionId,
    /// The classes that it has asked about so far.
    sets: Vec<(CharClass, SetId)>,
}

impl PatternCompiler<'_> {
    pub(super) fn assertion(
        &mut self,
        assertion: Assertion,
        flags: Flags,
        scope: Scope,
        next: InstructionId,
    ) -> Compiled {
        let meaning = &Meaning::of(assertion, self.pattern, flags);
        self.decision(
            &meaning.decision,
            &mut AssertionSite { meaning, flags, scope, next, sets: Vec::new() },
        )
    }

    fn decision(&mut self, decision: &Decision, site: &mut AssertionSite) -> Compiled {
        let (question, [yes, no]) = match decision {
            Decision::Holds => return Ok(site.next),
            Decision::Fails => return Ok(InstructionId::FAIL),
            Decision::Unmodelled => return Err(ModelError::Unmodelled),
            Decision::Ask(question, branches) => (*question, &**branches),
        };
        let (yes, no) = (self.decision(yes, site)?, self.decision(no, site)?);
        match question {
            Question::Previous(class) | Question::Next(class) => {
                let (set, behind) =
                    (self.class(class, site)?, matches!(question, Question::Previous(_)));
                let no = match class {
                    CharClass::Word => {
                        self.mark_in_word(behind, site.flags, site.scope, yes, no)?
                    }
                    _ => no,
                };
                Ok(self.peek(behind, set, site.scope, yes, no))
            }
            Question::EndsAfter(words) => {
                let (inside, turn) = site.scope.looking(false, ReadKind::ShortLook);
                let end = self.text_end(inside, InstructionId::LOOK_END);
                let mut body = end;
                for word in words {
                    let mut start = end;
                    for &class in word.iter().rev() {
                        let read = inside.read(self.class(class, site)?);
                        start = self.code.push(Instruction::Read(read, start));
                    }
                    body = self.code.push(Instruction::Split(body, start));
                }
                Ok(self.code.push(Instruction::Look { body, yes, no, turn }))
            }
        }
    }

    fn class(&mut self, class: CharClass, site: &mut AssertionSite) -> Modelled<SetId> {
        if let Some(&(_, set)) = site.sets.iter().find(|(known, _)| *known == class) {
            return Ok(set);
        }
        let set = self.set(match class {
            CharClass::Any => return Ok(SetId::ANY),
            CharClass::Word => self.pattern.word_characters(site.flags),
            CharClass::Terminator => site.meaning.terminators.clone(),
            CharClass::CarriageReturn => CharSet::single(CARRIAGE_RETURN),
            CharClass::LineFeed => CharSet::single(LINE_FEED),
        })?;
        site.sets.push((class, set));
        Ok(set)
    }

    /// Goes to `yes` if the character before, or else the next, is in `set`.
    pub(super) fn peek(
        &mut self,
        behind: bool,
        set: SetId,
        scope: Scope,
        yes: InstructionId,
        no: InstructionId,
    ) -> InstructionId {
        let kind =
            if behind && set == SetId::ANY { ReadKind::TextStart } else { ReadKind::ShortLook };
        let (inside, turn) = scope.looking(behind, kind);
        let body = self.code.push(Instruction::Read(inside.read(set), InstructionId::LOOK_END));
        self.code.push(Instruction::Look { body, yes, no, turn })
    }

    pub(super) fn text_end(&mut self, scope: Scope, next: InstructionId) -> InstructionId {
        self.peek(false, SetId::ANY, scope, InstructionId::FAIL, next)
    }

    /// `\R`, which is `\r\n|\v`, and in most engines atomic.
    pub(super) fn line_break(
        &mut self,
        flags: Flags,
        scope: Scope,
        next: InstructionId,
    ) -> Compiled {
        // Read backward, the atomic choice would fall the other way.
        if scope.backward {
            return Err(ModelError::Unmodelled);
        }
        let breaks: &[_] = if flags.has(Flags::NARROW_LINE_BREAK) {
            &[(LINE_FEED, LINE_FEED), (CARRIAGE_RETURN, CARRIAGE_RETURN)]
        } else {
            &[(LINE_FEED, CARRIAGE_RETURN), (0x85, 0x85), (0x2028, 0x2029)]
        };
        let breaks = CharSet::from_ranges(breaks.iter().copied());
        let any = scope.read(self.set(breaks.intersection(&self.pattern.universe()))?);
        let carriage_return = scope.read(self.set(CharSet::single(CARRIAGE_RETURN))?);
        let line_feed = scope.read(self.set(CharSet::single(LINE_FEED))?);
        let is_atomic = self.pattern.engine().line_break_is_atomic;
        let commit = if is_atomic { self.code.push(Instruction::Commit(next)) } else { next };
        let single = self.code.push(Instruction::Read(any, commit));
        let second = self.code.push(Instruction::Read(line_feed, commit));
        let pair = self.code.push(Instruction::Read(carriage_return, second));
        let body = self.code.push(Instruction::Split(pair, single));
        Ok(if is_atomic { self.code.push(Instruction::Atomic(body)) } else { body })
    }
}
