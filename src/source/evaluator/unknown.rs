//! A value that is not known, and why.

use crate::ids::define_id;
use crate::source::program::{ExprId, FunctionId};

define_id! {
    /// A file. The one that is linted is the first.
    pub(super) ModuleId
}

pub(super) const MAIN: ModuleId = ModuleId(0);

/// An expression of some file.
pub(super) type Place = (ModuleId, ExprId);

#[derive(Clone)]
pub(super) struct Unknown {
    /// Two with one id are the same value, so two tests of it come out alike.
    pub(super) id: u32,
    pub(super) cause: Cause,
    /// The expression that has this cause.
    pub(super) origin: Place,
    /// The expression that gave this value.
    pub(super) place: Place,
    /// Its dotted name, if it may be a part of the library.
    pub(super) path: Option<Box<str>>,
    /// It is some text that has been escaped for a regex.
    pub(super) is_escaped: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// Of this function, which is being explored.
    Parameter(FunctionId),
    Changed,
    RunTime,
    Import,
    Limit,
    NotText,
    /// Its inputs are known, and the operation is not.
    NotModelled,
}

impl Unknown {
    /// Whether it may differ from run to run. If not, only one arm of a test of it is ever taken.
    pub(super) fn is_free(&self) -> bool {
        !matches!(self.cause, Cause::Limit | Cause::NotModelled)
    }
}

impl Cause {
    /// What follows the expression in a message.
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Parameter(_) => "is a parameter",
            Self::Changed => "may be changed at run time",
            Self::RunTime => "is known only at run time",
            Self::Import => "is not in a file of the project",
            Self::Limit => "passes the limit on steps or size",
            Self::NotModelled => "takes an operation that is not followed",
            Self::NotText => "is not known to be a string",
        }
    }
}
