//! What the code around a regex does with it.
//!
//! This is the one model of uses, for every language. Each use is a small [`Usage`], and
//! [`Usage::and`] adds them up, so more uses can only ask more of a fix.

use crate::Keeps;
use crate::backtracking::Call;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Usage {
    /// The most that the code can observe of a match.
    pub(crate) observes: Keeps,
    /// The code reads the pattern's own text.
    pub(crate) reads_text: bool,
    /// It is kept under a name, so other files may use it too.
    pub(crate) is_stored: bool,
    /// It goes somewhere that is not followed.
    pub(crate) escapes: bool,
    /// Which of [`CALLS`] are seen.
    calls: [bool; 3],
}

const CALLS: [Call; 3] = [Call::Search, Call::Match, Call::FullMatch];

impl Usage {
    pub(crate) const NONE: Self = Self {
        observes: Keeps::Language,
        reads_text: false,
        is_stored: false,
        escapes: false,
        calls: [false; 3],
    };
    pub(crate) const STORED: Self =
        Self { observes: Keeps::Captures, is_stored: true, ..Self::NONE };
    pub(crate) const ESCAPES: Self = Self { escapes: true, ..Self::STORED };
    pub(crate) const TEXT: Self = Self { reads_text: true, ..Self::STORED };

    /// No call, but this much of a match can be seen.
    pub(crate) fn observing(observes: Keeps) -> Self {
        Self { observes, ..Self::NONE }
    }

    pub(crate) fn call(call: Call, observes: Keeps) -> Self {
        Self { observes, calls: CALLS.map(|other| other == call), ..Self::NONE }
    }

    pub(crate) fn search(observes: Keeps) -> Self {
        Self::call(Call::Search, observes)
    }

    /// What a fix must keep: a level of [`Keeps`], or `text`.
    pub(crate) fn name(self) -> &'static str {
        if self.reads_text { "text" } else { self.observes.name() }
    }

    /// Both uses together.
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            observes: self.observes.max(other.observes),
            reads_text: self.reads_text || other.reads_text,
            is_stored: self.is_stored || other.is_stored,
            escapes: self.escapes || other.escapes,
            calls: [0, 1, 2].map(|index| self.calls[index] || other.calls[index]),
        }
    }

    /// The calls that are seen, and a search if there may be others.
    pub(crate) fn calls(self) -> impl Iterator<Item = Call> {
        let mut calls = self.calls;
        calls[0] |= self.escapes || calls == [false; 3];
        CALLS.into_iter().zip(calls).filter_map(|(call, is_made)| is_made.then_some(call))
    }
}
