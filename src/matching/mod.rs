//! What an engine does with a pattern.
//!
//! The language of a pattern says which texts match. An engine also tries its choices in an order,
//! and that order decides which match it returns, what its groups hold and how long it takes. This
//! module is the one model of all that. The proof that a rewrite keeps match order and the verdict
//! on backtracking both read it, so they cannot disagree on what a pattern does.
//!
//! | File | Job |
//! |---|---|
//! | `program`, `call` | The instructions of a small backtracking machine, and the ways to run a pattern |
//! | `assertion` | What each anchor and word boundary means |
//! | `compile` | From a syntax tree or an expression to instructions |
//! | `matcher` | Runs a program on one text, and counts its steps |
//! | `choices`, `memory` | A program as a finite graph, without its registers |
//! | `contexts` | What the text on both sides of a position decides, for all texts at once |
//! | `search` | The matcher's results as an engine's users see them |
//! | `marked` | What a pattern really matches, as an automaton |
//!
//! Nothing here knows a dialect. Where engines differ, the code asks
//! [`Engine`](crate::dialect::Engine).

mod assertion;
mod call;
mod choices;
mod compile;
mod contexts;
#[cfg(test)]
pub(crate) mod engine_tests;
mod error;
mod extent;
pub(crate) mod marked;
mod matcher;
mod memory;
mod program;
#[cfg(test)]
pub(crate) mod random;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use assertion::Meaning;
pub(crate) use call::Call;
pub(crate) use choices::{Choice, ChoiceGraph, NodeId};
pub(crate) use compile::{ExprProgram, OpaqueTest, compile};
pub(crate) use contexts::{ContextId, Contexts, Outcomes};
pub(crate) use error::ModelError;
pub(crate) use extent::Extent;
pub(crate) use matcher::{MOST_STEPS, run};
pub(crate) use program::{
    CaptureId, Direction, Instruction, InstructionId, Loop, LoopId, OpaqueId, Program, Read,
    ReadKind, SetId,
};
#[cfg(test)]
pub(crate) use search::search;
pub(crate) use search::{SearchResult, Searcher, has_exact_end};

/// Numbers distinct values in the order in which they first come.
type Numbering<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
