//! `not-analyzed`: whatever the other rules could not check.

use std::ops::Range;

use super::evidence::nested_stars;
use crate::Growth;
use crate::backtracking::UnknownReason;
use crate::lint::diagnostic::{Diagnostic, Phrase, Underline};
use crate::lint::rule::{FileFacts, NoVerdict, RegexFacts, Rule, RuleDocs, RuleInfo};
use crate::lint::severity::Severity;
use crate::lint::verdict::{PatternHeights, PatternVerdict};
use crate::source::Gap;
use crate::syntax::Span;

const INFO: RuleInfo = RuleInfo {
    name: "not-analyzed",
    default_level: Severity::Warning,
    requires: None,
    exception: None,
    tags: &["maintainability"],
    summary: "A regex or a file could not be checked.",
    advice: "Correct the syntax, raise `--budget`, or check the regex by hand and suppress \
             the finding.",
    docs: RuleDocs {
        what: r"
Reports each regex or file that could not be checked:

| Cause | What to do |
|---|---|
| The pattern or its flags are invalid, or newer than the [dialect](dialects.md) | Correct it, or suppress the finding. |
| The budget ran out before backtracking or the height was settled | Raise `--budget`. |
| Counts bound the work, but at over a million steps a character | Lower the counts, or keep them from overlapping. |
| The pattern looks ambiguous, but no slow text was found | Check it by hand. |
| It would be exponential in a plain engine, but Python's `regex` or Rust's `fancy_regex` runs it | Time it, or repair it with `rewrite --goal speed`. |
| It has `re.LOCALE`, Go's POSIX syntax, Java's `CANON_EQ`, or Rust's `unicode(false)`, `octal` or `line_terminator` | Check it by hand. |
| The file has a syntax error, or syntax that tree-sitter does not know | Correct it, or suppress the finding. The regexes that were found are checked, but not fixed. |
| The file cannot be decoded, is too large or is of an unknown kind; a record of a list is damaged | See the message. |

Patterns that are known only at run time are [listed apart](lint-sources.md#unresolved-patterns).
",
        why: "With this rule on, silence means that a regex was checked.",
        example: r#"const call = new RegExp("print(");"#,
        instead: r#"const call = new RegExp("print\\(");"#,
        fix_safety: "There is no fix.",
    },
};

pub(super) struct NotAnalyzed;

impl Rule for NotAnalyzed {
    fn info(&self) -> &'static RuleInfo {
        &INFO
    }

    fn is_about_gaps(&self) -> bool {
        true
    }

    fn check_regex(&self, regex: &RegexFacts) -> Option<Diagnostic> {
        match regex.verdict {
            Ok(verdict) => unknown_growth(verdict)
                .or_else(|| regex.needs.is_height_least.then(|| unknown_height(verdict))?),
            Err(cause) => Some(no_verdict(cause)),
        }
    }

    fn check_file(&self, file: &FileFacts) -> Vec<(Range<usize>, Diagnostic)> {
        file.gaps.iter().map(|(at, gap)| (*at..*at, unread(gap))).collect()
    }
}

fn unknown_growth(verdict: &PatternVerdict) -> Option<Diagnostic> {
    if let Some(library) = verdict.doubt {
        return Some(Diagnostic::new(format!(
            "backtracking is unknown: it is exponential in a plain engine, and {library} may or may not avoid that"
        )));
    }
    let cause = match verdict.slow(Growth::Unknown)?.unknown_reason.unwrap_or(UnknownReason::Budget)
    {
        UnknownReason::Budget => "the budget ran out; a larger --budget may settle it",
        UnknownReason::Unconfirmed => "the pattern looks ambiguous, but no slow text was found",
        UnknownReason::Heavy => "some texts take over a million steps a character",
        UnknownReason::Unmodelled => "the pattern has a part that is not modelled",
    };
    Some(Diagnostic::new(format!("backtracking is unknown: {cause}")))
}

fn unknown_height(verdict: &PatternVerdict) -> Option<Diagnostic> {
    let heights @ &PatternHeights { written, lower, upper, .. } = verdict.heights.as_ref()?;
    (lower < written && upper == written).then(|| {
        let message = format!(
            "stars nest {written} deep, and whether {lower} is enough is unknown; \
             a larger --budget may settle it"
        );
        nested_stars(message, heights)
    })
}

fn no_verdict(cause: NoVerdict) -> Diagnostic {
    match cause {
        NoVerdict::Refused(error) => {
            let span = Span { start: error.span().start, end: error.span().end };
            let message =
                format!("the pattern cannot be read: {error} ({} dialect)", error.dialect());
            Diagnostic { underline: Underline::Spans(vec![span], None), ..Diagnostic::new(message) }
        }
        NoVerdict::Unsupported(option) => {
            Diagnostic::new(format!("patterns with {option} are not analysed"))
        }
        NoVerdict::Panicked => Diagnostic::new("the analysis failed, which is a bug in starheight"),
    }
}

fn unread(gap: &Gap) -> Diagnostic {
    match gap {
        Gap::Syntax => Diagnostic::new(
            "this is a syntax error, or syntax that the parser does not know; \
             some regexes may be missed",
        ),
        Gap::NotCode => Diagnostic {
            underline: Underline::Nothing,
            ..Diagnostic::new("the file could not be parsed")
        },
        Gap::UnknownKind => Diagnostic::new(
            "this kind of file is not read; if it is a list of patterns, give --dialect",
        ),
        Gap::Unreadable(cause) => Diagnostic::of_phrases(vec![Phrase::Cause(cause.clone())]),
    }
}
