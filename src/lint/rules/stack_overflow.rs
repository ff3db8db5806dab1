//! `stack-overflow`: a long text can use up the engine's stack.

use super::evidence::helpful;
use crate::Dialect;
use crate::lint::diagnostic::{Diagnostic, MOST_UNDERLINES, Phrase, Underline};
use crate::lint::query::Needs;
use crate::lint::rule::{RegexFacts, Rule, RuleDocs, RuleInfo, RuleOptions};
use crate::lint::severity::Severity;

const INFO: RuleInfo = RuleInfo {
    name: "stack-overflow",
    default_level: Severity::Off,
    requires: None,
    exception: Some("warning for Java and PHP"),
    tags: &["security", "external/cwe/cwe-674"],
    summary: "A long text can use up the engine's stack.",
    advice: "Let each round take a whole run of characters, or limit the length of the text.",
    docs: RuleDocs {
        what: r"
Reports a loop over a group in which a round can be a single character. A loop over one class is not
reported, nor is a possessive one, nor one whose rounds are runs with a rare divider, as in
`[^<]*(?:<(?!/)[^<]*)*`. The regexes of Rust and Go are never reported.
",
        why: r"
A backtracking engine saves a frame for each round of such a loop. Java and PHP fail on a text of some
thousands of characters, and Node on some millions. Python does not fail, but takes memory and time.
",
        example: r#"const isString = /^"(?:[^"\\]|\\.)*"$/.test(text);"#,
        instead: r#"const isString = /^"[^"\\]*(?:\\.[^"\\]*)*"$/.test(text);"#,
        fix_safety: r"
The fix is the [unrolled or possessive form](repair.md#stack). It is safe under the
[usual conditions](#fixes).
",
    },
};

pub(super) struct StackOverflow;

impl Rule for StackOverflow {
    fn info(&self) -> &'static RuleInfo {
        &INFO
    }

    fn default_level(&self, dialect: Option<Dialect>) -> Severity {
        let is_at_risk = dialect.is_some_and(|dialect| dialect.engine().has_small_stack);
        if is_at_risk { Severity::Warning } else { INFO.default_level }
    }

    fn needs(&self, _options: RuleOptions) -> Needs {
        Needs { stack: true, repairs: true, ..Needs::NOTHING }
    }

    fn holds_for_parts(&self) -> bool {
        true
    }

    fn check_regex(&self, regex: &RegexFacts) -> Option<Diagnostic> {
        let verdict = regex.verdict.ok()?;
        let loops = &verdict.character_loops;
        let message = vec![
            Phrase::Words("matching takes stack for each character of a run such as ".to_owned()),
            Phrase::Sample(loops.first()?.sample.clone()),
            Phrase::Words(" × n".to_owned()),
        ];
        let spans = loops.iter().take(MOST_UNDERLINES).map(|found| found.span).collect();
        Some(Diagnostic {
            help: vec![Phrase::Words(INFO.help())],
            underline: Underline::Spans(spans, Some("each round saves a frame")),
            offers: helpful(&verdict.unrolled, |offer| offer.speed.is_no_worse),
            ..Diagnostic::of_phrases(message)
        })
    }
}
