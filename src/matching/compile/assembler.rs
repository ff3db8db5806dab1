//! The instructions so far, and the constructs that both front ends compile alike.

use crate::dialect::Engine;
use crate::ids::{Id, IdVec};
use crate::matching::error::Modelled;
use crate::matching::program::{
    CaptureId, Direction, Instruction, InstructionId, Loop, LoopId, Read, ReadKind, RegisterId,
    SetId,
};
use crate::syntax::Span;

pub(super) struct Assembler<'a> {
    pub(super) engine: &'a Engine,
    pub(super) instructions: IdVec<InstructionId, Instruction>,
    pub(super) loops: IdVec<LoopId, Loop>,
    pub(super) register_count: usize,
}

impl<'a> Assembler<'a> {
    /// Counters get the registers after those of `capture_count` captures.
    pub(super) fn new(engine: &'a Engine, capture_count: usize) -> Self {
        let no_loop =
            Loop { span: Span::default(), parent: LoopId::NONE, rounds: 1.0, count: None };
        Self {
            engine,
            instructions: IdVec::from_iter([
                Instruction::Fail,
                Instruction::LookEnd,
                Instruction::Matched,
            ]),
            loops: IdVec::from_iter([no_loop]),
            register_count: CaptureId::from_index(capture_count).registers().entry.index(),
        }
    }

    pub(super) fn push(&mut self, instruction: Instruction) -> InstructionId {
        self.instructions.push(instruction)
    }

    /// Makes room for the head of a loop, which can only be written after the loop's body.
    pub(super) fn reserve(&mut self) -> InstructionId {
        self.push(Instruction::Fail)
    }

    pub(super) fn add_counter(&mut self) -> RegisterId {
        self.register_count += 1;
        RegisterId::from_index(self.register_count - 1)
    }

    /// The scope inside a new loop of at most `max` rounds. `count` is [`Loop::count`].
    pub(super) fn add_loop(
        &mut self,
        span: Span,
        scope: Scope,
        max: Option<u32>,
        count: Option<u32>,
    ) -> Scope {
        let rounds = self.loops[scope.in_loop].rounds * max.map_or(f64::INFINITY, f64::from);
        let in_loop = self.loops.push(Loop { span, parent: scope.in_loop, rounds, count });
        Scope { in_loop, ..scope }
    }
}

/// What surrounds the part being compiled.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub(super) backward: bool,
    pub(super) kind: ReadKind,
    pub(super) in_loop: LoopId,
    /// How many copies the counts around it make.
    pub(super) copies: u32,
    /// How deep it is in the tree.
    pub(super) depth: usize,
    /// The outermost lookbehind, or an empty span.
    pub(super) lookbehind: Span,
    /// See [`Read::offset`].
    pub(super) offset: Option<u32>,
}

impl Scope {
    pub(super) const TOP: Self = Self {
        backward: false,
        kind: ReadKind::Match,
        in_loop: LoopId::NONE,
        copies: 1,
        depth: 0,
        lookbehind: Span { start: 0, end: 0 },
        offset: None,
    };

    pub(super) fn read(self, set: SetId) -> Read {
        let Self { backward, kind, in_loop, offset, .. } = self;
        Read { set, backward, kind, in_loop, offset }
    }

    /// The scope of a lookaround's body, and the `turn` of its [`Instruction::Look`].
    pub(super) fn looking(self, behind: bool, kind: ReadKind) -> (Self, Option<Direction>) {
        let direction = if behind { Direction::Backward } else { Direction::Forward };
        let inside = Self { backward: behind, kind, in_loop: LoopId::NONE, ..self };
        (inside, (behind != self.backward).then_some(direction))
    }
}

/// The first instruction of the code that was just added.
pub(super) type Compiled = Modelled<InstructionId>;

/// A walk over one kind of tree. Each method adds code that runs a part and goes on to `next`.
pub(super) trait FrontEnd<'a> {
    type Tree;

    fn code(&mut self) -> &mut Assembler<'a>;

    fn compile(&mut self, tree: &'a Self::Tree, scope: Scope, next: InstructionId) -> Compiled;

    fn alternation(
        &mut self,
        branches: &'a [Self::Tree],
        scope: Scope,
        next: InstructionId,
    ) -> Compiled {
        branches.iter().rev().try_fold(InstructionId::FAIL, |later, branch| {
            let first = self.compile(branch, scope, next)?;
            Ok(match later {
                InstructionId::FAIL => first,
                _ => self.code().push(Instruction::Split(first, later)),
            })
        })
    }

    fn capture(
        &mut self,
        capture: CaptureId,
        body: &'a Self::Tree,
        scope: Scope,
        next: InstructionId,
    ) -> Compiled {
        let close = self.code().push(Instruction::Close(capture, next));
        let body = self.compile(body, scope, close)?;
        Ok(self.code().push(Instruction::Open(capture, body)))
    }

    fn atomic(&mut self, body: &'a Self::Tree, scope: Scope, next: InstructionId) -> Compiled {
        let commit = self.code().push(Instruction::Commit(next));
        let body = self.compile(body, scope, commit)?;
        Ok(self.code().push(Instruction::Atomic(body)))
    }
}
