//! The front end for expressions. It reads letters, writes every count out, and keeps every group.

use super::assembler::{Assembler, Compiled, FrontEnd, Scope};
use super::repeat::Repetition;
use crate::bits::Bits;
use crate::budget::Budget;
use crate::dialect::{EmptyRound, Engine};
use crate::expr::{Count, Expr, Shape};
use crate::ids::{Id, IdVec};
use crate::matching::Numbering;
use crate::matching::error::ModelError;
use crate::matching::program::{CaptureId, Instruction, InstructionId, OpaqueId, SetId};
use crate::syntax::{Greed, Span};

/// The steps that one instruction costs.
const INSTRUCTION_COST: usize = 12;
/// Caps memory when the budget is only a deadline.
const MOST_INSTRUCTIONS: usize = 1 << 22;

/// What an [`Instruction::Opaque`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum OpaqueTest {
    /// The opaque part with this letter. The program is only right if that consumes nothing.
    Letter(u32),
    /// Whether the rest of the pattern, which is not known, matches from here.
    Rest,
}

/// The code of several expressions, which share their sets, captures and tests.
pub(crate) struct ExprProgram<'a> {
    code: Assembler<'a>,
    /// The letters of each [`SetId`].
    pub(crate) sets: Numbering<Bits>,
    /// The group of each [`CaptureId`].
    pub(crate) groups: Numbering<u32>,
    pub(crate) tests: Numbering<OpaqueTest>,
    /// How many instructions have been paid for.
    charged: usize,
    budget: &'a Budget,
}

impl<'a> ExprProgram<'a> {
    /// `letters` has every letter that stands for characters.
    pub(crate) fn new(engine: &'a Engine, letters: Bits, budget: &'a Budget) -> Self {
        let code = Assembler::new(engine, 0);
        let (sets, charged) = (Numbering::from_iter([letters]), code.instructions.len());
        Self {
            code,
            sets,
            groups: Numbering::default(),
            tests: Numbering::default(),
            charged,
            budget,
        }
    }

    pub(crate) fn instructions(&self) -> &IdVec<InstructionId, Instruction> {
        &self.code.instructions
    }

    /// Adds code that runs `expr` and goes on to `next`, and returns where it starts.
    pub(crate) fn add(
        &mut self,
        expr: &'a Expr,
        next: InstructionId,
    ) -> Result<InstructionId, ModelError> {
        self.compile(expr, Scope::TOP, next)
    }

    pub(crate) fn add_test(&mut self, test: OpaqueTest, next: InstructionId) -> InstructionId {
        let test = OpaqueId::from_index(self.tests.insert_full(test).0);
        self.code.push(Instruction::Opaque(test, next))
    }

    fn capture_of(&mut self, group: u32) -> CaptureId {
        CaptureId::from_index(self.groups.insert_full(group).0)
    }

    fn repeat(
        &mut self,
        body: &'a Expr,
        count: Count,
        scope: Scope,
        next: InstructionId,
    ) -> Compiled {
        self.budget.charge(body.length() as usize)?;
        let (Count { min, max, lazy }, can_be_empty) = (count, body.can_consume_nothing());
        if can_be_empty && max.is_none() && self.code.engine.empty_round == EmptyRound::Unspecified
        {
            return Err(ModelError::Unmodelled);
        }
        let mut captures = Vec::new();
        if self.code.engine.resets_groups_each_round {
            captures.extend(body.groups().into_iter().map(|group| self.capture_of(group)));
            captures.sort_unstable();
        }
        let greed = if lazy { Greed::Lazy } else { Greed::Greedy };
        let span = Span::default();
        Repetition { body, min, max, greed, span, can_be_empty, captures, is_written_out: true }
            .compile(self, scope, next)
    }
}

impl<'a> FrontEnd<'a> for ExprProgram<'a> {
    type Tree = Expr;

    fn code(&mut self) -> &mut Assembler<'a> {
        &mut self.code
    }

    fn compile(&mut self, expr: &'a Expr, scope: Scope, next: InstructionId) -> Compiled {
        let start = match expr.shape() {
            Shape::Empty | Shape::Concat(_) => {
                let mut items = expr.children().iter().rev();
                items.try_fold(next, |next, item| self.compile(item, scope, next))?
            }
            Shape::Nothing | Shape::Union(_) => self.alternation(expr.children(), scope, next)?,
            Shape::Letters(letters) => {
                let set = SetId::from_index(self.sets.insert_full(letters.clone()).0);
                self.code.push(Instruction::Read(scope.read(set), next))
            }
            Shape::Opaque { letter, .. } => self.add_test(OpaqueTest::Letter(*letter), next),
            Shape::Capture { index, body } => {
                let capture = self.capture_of(*index);
                self.capture(capture, body, scope, next)?
            }
            Shape::Repeat { body, count } => self.repeat(body, *count, scope, next)?,
        };
        let count = self.code.instructions.len();
        let added = count - std::mem::replace(&mut self.charged, count);
        self.budget.charge(INSTRUCTION_COST * added)?;
        if count > MOST_INSTRUCTIONS { Err(ModelError::Exhausted) } else { Ok(start) }
    }
}
