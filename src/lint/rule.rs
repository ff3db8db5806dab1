//! What a rule is, and what it is shown of a regex or a file.

use std::ops::Range;

use super::diagnostic::Diagnostic;
use super::query::Needs;
use super::severity::Severity;
use super::verdict::PatternVerdict;
use crate::source::Gap;
use crate::{Dialect, ParseError};

/// A rule only reads facts. Levels, suppression and the editing of files are not its concern.
pub(super) trait Rule: Sync {
    fn info(&self) -> &'static RuleInfo;

    /// Its level for a regex of `dialect`, unless one is set.
    fn default_level(&self, _dialect: Option<Dialect>) -> Severity {
        self.info().default_level
    }

    /// What has to be worked out about each pattern while this rule is on.
    fn needs(&self, _options: RuleOptions) -> Needs {
        Needs::NOTHING
    }

    /// Whether a fault that it finds in a part of a pattern is one of the whole.
    fn holds_for_parts(&self) -> bool {
        false
    }

    /// Whether its finding means that the other rules could not do their job.
    fn is_about_gaps(&self) -> bool {
        false
    }

    fn check_regex(&self, _regex: &RegexFacts) -> Option<Diagnostic> {
        None
    }

    /// The findings that belong to no regex, each with its place.
    fn check_file(&self, _file: &FileFacts) -> Vec<(Range<usize>, Diagnostic)> {
        Vec::new()
    }
}

pub(crate) struct RuleInfo {
    pub(crate) name: &'static str,
    pub(crate) default_level: Severity,
    /// The option without which it reports nothing.
    pub(crate) requires: Option<&'static str>,
    /// Where it has another level by default, in words.
    pub(crate) exception: Option<&'static str>,
    /// By which code scanning sorts its findings.
    pub(crate) tags: &'static [&'static str],
    /// One sentence on what is wrong.
    pub(crate) summary: &'static str,
    /// One or two on what to do.
    pub(crate) advice: &'static str,
    pub(super) docs: RuleDocs,
}

impl RuleInfo {
    /// The advice as a line of help, which has no capital and no full stop.
    pub(super) fn help(&self) -> String {
        self.advice.trim_end_matches('.').to_lowercase()
    }
}

/// A rule's section of docs/lint-rules.md and of `--explain`, in Markdown.
pub(super) struct RuleDocs {
    pub(super) what: &'static str,
    pub(super) why: &'static str,
    /// JavaScript that the rule reports.
    pub(super) example: &'static str,
    /// The same, mended.
    pub(super) instead: &'static str,
    pub(super) fix_safety: &'static str,
}

/// The settings that rules read.
#[derive(Clone, Copy)]
pub(super) struct RuleOptions {
    pub(super) max_height: Option<u32>,
}

pub(super) struct RegexFacts<'a> {
    pub(super) pattern: &'a str,
    pub(super) verdict: Result<&'a PatternVerdict, NoVerdict<'a>>,
    /// Those of all the rules that are on.
    pub(super) needs: Needs,
    pub(super) options: RuleOptions,
    /// It has a sample in the place of a part that is known only at run time.
    pub(super) is_sample: bool,
}

/// Why a regex was not analysed.
#[derive(Clone, Copy)]
pub(super) enum NoVerdict<'a> {
    Refused(&'a ParseError),
    /// The call has this option, which is not modelled.
    Unsupported(&'static str),
    Panicked,
}

pub(super) struct FileFacts<'a> {
    /// Each with its offset in the text.
    pub(super) gaps: &'a [(usize, Gap)],
    /// The parts of suppression comments that could not be read, and why.
    pub(super) unread_suppressions: &'a [(Range<usize>, String)],
}
