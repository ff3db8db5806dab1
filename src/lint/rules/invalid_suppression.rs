//! `invalid-suppression`: a comment that was meant to switch a rule off, and does not.

use std::ops::Range;

use crate::lint::diagnostic::{Diagnostic, Phrase};
use crate::lint::rule::{FileFacts, Rule, RuleDocs, RuleInfo};
use crate::lint::severity::Severity;

const INFO: RuleInfo = RuleInfo {
    name: "invalid-suppression",
    default_level: Severity::Warning,
    requires: None,
    exception: None,
    tags: &["maintainability"],
    summary: "A suppression comment cannot be read.",
    advice: "Write `starheight: ignore[RULE, …]` or `starheight: ignore-file[RULE, …]`.",
    docs: RuleDocs {
        what: r"
Reports a comment that starts with `starheight:`, but names an unknown rule or is malformed.
",
        why: "The part that cannot be read suppresses nothing.",
        example: r"const word = /\w+/; // starheight: ignore max-height",
        instead: r"const word = /\w+/; // starheight: ignore[max-height]",
        fix_safety: "There is no fix.",
    },
};

pub(super) struct InvalidSuppression;

impl Rule for InvalidSuppression {
    fn info(&self) -> &'static RuleInfo {
        &INFO
    }

    fn check_file(&self, file: &FileFacts) -> Vec<(Range<usize>, Diagnostic)> {
        let report = |(range, cause): &(Range<usize>, String)| {
            (range.clone(), Diagnostic::of_phrases(vec![Phrase::Cause(cause.clone())]))
        };
        file.unread_suppressions.iter().map(report).collect()
    }
}
