//! A fault in one record. It costs that record its report, and costs no other anything.

use std::fmt::Display;

/// What is wrong with one record.
#[derive(Debug)]
pub(crate) struct Defect {
    /// A short, stable name.
    pub(crate) cause: &'static str,
    pub(crate) message: String,
}

impl Defect {
    pub(super) fn new(cause: &'static str, message: impl Display) -> Self {
        Self { cause, message: message.to_string() }
    }
}
