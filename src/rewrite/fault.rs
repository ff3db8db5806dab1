//! Reports a candidate that fails its own check.
//!
//! Every method claims to keep the language, and the printer to keep the meaning. A check that
//! shows otherwise has found a fault in this crate. The candidate is dropped, so the result stays
//! true, but it may be weaker than it should be. So the fault is logged, and it stops a debug
//! build.
//!
//! A check that runs out of budget is no fault. Nor is a candidate that its dialect cannot spell,
//! or that would move a group which something refers to.

use std::fmt::Debug;

#[derive(Clone, Copy, Debug)]
pub(super) enum Check {
    /// The candidate has the language of the original.
    Language,
    /// The printed text reads back as the tree that was printed.
    Reread,
    /// The finished pattern meets the goal that each of its pieces was built for.
    Goal,
}

/// Passes on whether `check` held. `subject` says what was checked.
pub(super) fn passes(check: Check, holds: bool, subject: impl Debug) -> bool {
    if !holds {
        tracing::error!(?check, ?subject, "a rewrite failed its own check");
        debug_assert!(holds, "a rewrite failed its own check of {check:?}: {subject:?}");
    }
    holds
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg_attr(debug_assertions, should_panic(expected = "failed its own check of Language"))]
    fn a_failed_check_stops_a_debug_build() {
        assert!(passes(Check::Reread, true, "a*"));
        assert!(!passes(Check::Language, false, "a*"));
    }
}
