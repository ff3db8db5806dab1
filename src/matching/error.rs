//! Why a pattern has no model.

use crate::budget::Exhausted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModelError {
    /// The budget ran out, or the pattern is too large.
    Exhausted,
    /// The pattern has a part whose meaning is not modelled, such as a backtracking verb.
    Unmodelled,
}

impl From<Exhausted> for ModelError {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

pub(super) type Modelled<T> = Result<T, ModelError>;
