//! A pattern as instructions for a backtracking machine. The matcher runs them, and the automaton
//! is read from them, so both have one idea of what a dialect means.
//!
//! Besides its position and registers, a thread knows how many of the innermost open iterations
//! have consumed nothing yet. They are called *fresh*.

use std::ops::Range;

use crate::syntax::{CharSet, Flags, Span};

/// The index of an instruction.
pub(super) type Pc = u32;

/// The first three instructions of every program.
pub(super) const FAIL: Pc = 0;
pub(super) const LOOK_END: Pc = 1;
pub(super) const MATCHED: Pc = 2;

/// The register that names the innermost open call.
pub(super) const CALL_REGISTER: u32 = 0;

/// The loop that stands for "in no repeat".
pub(super) const NO_LOOP: u32 = 0;

/// How much a character test has to do with the rest of the text. An automaton that follows the
/// tests up to some reach is smaller and less exact than one that follows more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// The test for the start of the text.
    Start,
    /// In an assertion or a short lookaround.
    Near,
    /// In any other lookaround.
    Far,
    /// In the match itself.
    Whole,
}

/// The test of one character.
#[derive(Clone, Copy, Debug)]
pub(super) struct Read {
    pub(super) set: u32,
    pub(super) backward: bool,
    pub(super) reach: Reach,
    /// The innermost loop around the test.
    pub(super) owner: u32,
}

#[derive(Clone, Debug)]
pub(super) enum Op {
    Fail,
    /// The end of a lookaround's body.
    LookEnd,
    Matched,
    Read(Read, Pc),
    /// Tries the first, and the second if that fails.
    Split(Pc, Pc),
    /// `turn` is the body's direction, if that is not the direction around it.
    Look {
        body: Pc,
        yes: Pc,
        no: Pc,
        turn: Option<Direction>,
    },
    Atomic(Pc),
    /// Drops the choices made since the matching `Atomic`.
    Commit(Pc),
    /// Opens an iteration that may consume nothing.
    Begin(Pc),
    /// Closes it.
    End {
        consumed: Pc,
        empty: Pc,
    },
    /// Decides whether a counted loop goes round again. `idles` if it can go on after an empty
    /// iteration.
    Count {
        register: u32,
        min: u32,
        max: Option<u32>,
        lazy: bool,
        idles: bool,
        body: Pc,
        exit: Pc,
    },
    /// Adds one to a counter that is below `cap`.
    Increment {
        register: u32,
        cap: u32,
        next: Pc,
    },
    /// Follows an empty iteration of a counted loop: `again` if it was one of the first `until`.
    Idle {
        register: u32,
        until: u32,
        again: Pc,
        otherwise: Pc,
        exit: Pc,
    },
    Clear(Range<u32>, Pc),
    /// Enters the capture with this index in [`Program::captures`].
    Open(u32, Pc),
    Close(u32, Pc),
    /// `read.set` holds every character that it can match.
    Backreference {
        capture: u32,
        flags: Flags,
        read: Read,
        next: Pc,
    },
    IfSet {
        capture: u32,
        yes: Pc,
        no: Pc,
    },
    Call {
        group: u32,
        body: Pc,
        next: Pc,
    },
    Return {
        group: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

#[derive(Clone, Debug)]
pub(super) struct Loop {
    pub(super) span: Span,
    pub(super) parent: u32,
    /// How often it and the loops around it can go round in all; infinite if one is unbounded.
    pub(super) rounds: f64,
    /// Its upper count, if it keeps a counter for one.
    pub(super) count: Option<u32>,
}

/// A group that a backreference or a condition reads.
#[derive(Clone, Debug)]
pub(super) struct Capture {
    pub(super) group: u32,
    /// Every character that its text can hold.
    pub(super) characters: CharSet,
    pub(super) shortest: u32,
    pub(super) longest: Option<u32>,
    pub(super) backreferences: usize,
    pub(super) ignores_case: bool,
    pub(super) in_lookaround: bool,
}

/// Where a capture was last entered, and the two ends of its text. Each holds a position plus one.
pub(super) fn capture_registers(capture: u32) -> Range<u32> {
    1 + 3 * capture..4 + 3 * capture
}

#[derive(Clone, Debug)]
pub(super) struct Program {
    pub(super) ops: Vec<Op>,
    pub(super) start: Pc,
    /// The first is every character of the dialect.
    pub(super) sets: Vec<CharSet>,
    pub(super) loops: Vec<Loop>,
    pub(super) captures: Vec<Capture>,
    pub(super) register_count: u32,
    /// JavaScript's rule: a backreference to a group that is not set matches the empty string.
    pub(super) unset_matches: bool,
}

impl Program {
    pub(super) fn has_counters(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Count { .. }))
    }
}
