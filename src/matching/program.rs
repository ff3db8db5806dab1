//! A pattern as instructions for a backtracking machine.
//!
//! A *thread* is at one instruction and one position of the text. At a `Split` it takes the first
//! way, and comes back for the second only if everything after the first fails. That is all there
//! is to match order. For example, `(?:ab)*c` is:
//!
//! ```text
//! 4: Split(6, 3)    6: Read(a, 5)    5: Read(b, 4)    3: Read(c, MATCHED)
//! ```
//!
//! Every engine has a rule for a round of a repeat that consumes nothing. So a thread also knows
//! how many of the innermost open rounds have consumed nothing yet. They are called *fresh*:
//! `BeginRound` adds one, `EndRound` takes it away, and reading a character leaves none.

use std::ops::Range;

use crate::ids::{IdVec, define_id};
use crate::syntax::{CharSet, Flags, Span};

define_id! {
    /// An instruction of a program.
    pub(crate) InstructionId
}
define_id! {
    /// A set of characters, or of letters, that a program reads.
    pub(crate) SetId
}
define_id! {
    /// One of [`Program::loops`].
    pub(crate) LoopId
}
define_id! {
    /// A group whose value a program keeps. This is not the group's number in the pattern.
    pub(crate) CaptureId
}
define_id! {
    /// One of the numbers that a thread carries. Backtracking restores them.
    pub(crate) RegisterId
}
define_id! {
    /// A test of the position that a program leaves to its reader.
    pub(crate) OpaqueId
}

/// The first three instructions of every program.
impl InstructionId {
    pub(crate) const FAIL: Self = Self(0);
    pub(crate) const LOOK_END: Self = Self(1);
    pub(crate) const MATCHED: Self = Self(2);
}

impl SetId {
    /// Every character.
    pub(crate) const ANY: Self = Self(0);
}

impl LoopId {
    /// Stands for "in no loop".
    pub(crate) const NONE: Self = Self(0);
}

impl RegisterId {
    /// Names the innermost open call. Three registers for each capture follow, then the counters.
    pub(super) const CALL: Self = Self(0);
}

/// Each holds a position plus one, or zero if it is not set.
pub(super) struct CaptureRegisters {
    /// Where the group was entered, while it is open.
    pub(super) entry: RegisterId,
    pub(super) start: RegisterId,
    pub(super) end: RegisterId,
}

impl CaptureId {
    #[inline]
    pub(super) fn registers(self) -> CaptureRegisters {
        let first = 1 + 3 * self.0;
        let (entry, start, end) = (RegisterId(first), RegisterId(first + 1), RegisterId(first + 2));
        CaptureRegisters { entry, start, end }
    }
}

/// What a character is read for. An analysis that follows only the reads up to some kind builds a
/// smaller and less exact automaton than one that follows more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ReadKind {
    /// To see whether this is the start of the text.
    TextStart,
    /// In an assertion or a short lookaround.
    ShortLook,
    /// In any other lookaround, or in a call, which a lookaround may have made.
    LongLook,
    /// In the match itself.
    Match,
}

/// The test of one character.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Read {
    pub(crate) set: SetId,
    pub(crate) backward: bool,
    pub(crate) kind: ReadKind,
    /// The innermost loop around the test.
    pub(crate) in_loop: LoopId,
    /// Where its part of the pattern starts. `None` where a search moves on to the next position.
    pub(crate) offset: Option<u32>,
}

/// An instruction. Its last [`InstructionId`] is where the thread goes on, unless it says
/// otherwise.
#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    Fail,
    /// The end of a lookaround's body.
    LookEnd,
    Matched,
    Read(Read, InstructionId),
    /// Tries the first, and the second if that fails.
    Split(InstructionId, InstructionId),
    /// Goes to `yes` if `body` reaches `LookEnd`, and else to `no`, without moving.
    Look {
        body: InstructionId,
        yes: InstructionId,
        no: InstructionId,
        /// The body's direction, if that is not the direction around it.
        turn: Option<Direction>,
    },
    /// Goes on without moving if the test holds. Only the program of an expression has these, as
    /// an expression does not look into its opaque parts.
    Opaque(OpaqueId, InstructionId),
    Atomic(InstructionId),
    /// Drops the choices made since the matching `Atomic`.
    Commit(InstructionId),
    /// Opens a round that may consume nothing.
    BeginRound(InstructionId),
    /// Closes it, and goes on by whether it did.
    EndRound {
        consumed: InstructionId,
        empty: InstructionId,
    },
    /// Decides whether a loop with a counter goes round again.
    Count {
        counter: RegisterId,
        min: u32,
        max: Option<u32>,
        lazy: bool,
        /// The loop can go on after an empty round.
        passes_empty_rounds: bool,
        body: InstructionId,
        exit: InstructionId,
    },
    /// Adds one to a counter that is below `cap`.
    Increment {
        counter: RegisterId,
        cap: u32,
        next: InstructionId,
    },
    /// Follows an empty round of a loop with a counter. It goes to `again` if that was one of the
    /// first `unchecked` rounds.
    AfterEmptyRound {
        counter: RegisterId,
        unchecked: u32,
        again: InstructionId,
        otherwise: InstructionId,
        /// Where the loop is left in the end.
        exit: InstructionId,
    },
    ResetCounter(RegisterId, InstructionId),
    Open(CaptureId, InstructionId),
    Close(CaptureId, InstructionId),
    Unset(Range<CaptureId>, InstructionId),
    Backreference {
        capture: CaptureId,
        flags: Flags,
        /// Its set holds every character that the reference can match.
        read: Read,
        next: InstructionId,
    },
    IfSet {
        capture: CaptureId,
        yes: InstructionId,
        no: InstructionId,
    },
    /// Runs the group with this number as a subroutine.
    Call {
        group: u32,
        body: InstructionId,
        next: InstructionId,
    },
    Return {
        group: u32,
    },
}

impl Instruction {
    pub(super) fn changes_captures(&self) -> bool {
        matches!(self, Self::Open(..) | Self::Close(..) | Self::Unset(..))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// A cycle of instructions, and the part of the pattern that made it.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub(crate) span: Span,
    pub(crate) parent: LoopId,
    /// How often it and the loops around it can go round in all; infinite if one is unbounded.
    pub(crate) rounds: f64,
    /// Its upper count, if it keeps a counter for one.
    pub(crate) count: Option<u32>,
}

/// A group whose value the program keeps.
#[derive(Clone, Debug)]
pub(crate) struct Capture {
    pub(super) group: u32,
    /// Every character that its text can hold.
    pub(super) characters: CharSet,
    pub(super) shortest: u32,
    pub(super) longest: Option<u32>,
    /// The flags of each backreference to it.
    pub(super) backreferences: Vec<Flags>,
    /// A backreference or a condition reads it.
    pub(super) is_read: bool,
    pub(super) in_lookaround: bool,
}

/// One call of a whole pattern.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(super) instructions: IdVec<InstructionId, Instruction>,
    pub(super) start: InstructionId,
    pub(crate) sets: IdVec<SetId, CharSet>,
    pub(crate) loops: IdVec<LoopId, Loop>,
    /// In the order of their groups.
    pub(crate) captures: IdVec<CaptureId, Capture>,
    pub(super) register_count: usize,
}

impl Program {
    pub(super) fn has_calls(&self) -> bool {
        self.instructions.iter().any(|instruction| matches!(instruction, Instruction::Call { .. }))
    }

    pub(crate) fn has_counters(&self) -> bool {
        self.instructions.iter().any(|instruction| matches!(instruction, Instruction::Count { .. }))
    }
}
