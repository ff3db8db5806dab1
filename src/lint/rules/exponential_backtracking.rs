//! `exponential-backtracking`: a short text can hang the engine.

use super::evidence::{helpful, slow_text};
use crate::Growth;
use crate::lint::diagnostic::Diagnostic;
use crate::lint::query::{GrowthNeed, Needs};
use crate::lint::rule::{RegexFacts, Rule, RuleDocs, RuleInfo, RuleOptions};
use crate::lint::severity::Severity;

const INFO: RuleInfo = RuleInfo {
    name: "exponential-backtracking",
    default_level: Severity::Error,
    requires: None,
    exception: None,
    tags: &["security", "external/cwe/cwe-1333"],
    summary: "A short text can make the regex run for hours.",
    advice: "Let each text go round the loop in only one way: keep its branches from \
             overlapping, and put something that must match between the rounds.",
    docs: RuleDocs {
        what: r"
Reports a regex in which some text can go round a loop in more than one way, while what follows can
fail. The message gives such a text.

Nesting does not decide this: `^[a-z]+(?::[a-z]+)*$` is linear, and `^(?:\w|\d)+$` is exponential. The
flags and the call count too: in Python `(a|a)+` is quick under `match` and exponential under
`fullmatch`. A global match, replace or split is judged by all its searches.
A compiled pattern is checked for each call that its file makes, and for a search if it is
passed on or never called. The engines of Rust and Go do not backtrack, so their regexes are never
reported. A pattern list is checked unless it names one of those dialects.
",
        why: r"
The engine tries every way before it gives up, so each few characters double the time.
",
        example: r"const ok = /^(\w+\s*)+$/.test(name);",
        instead: r"const ok = /^\w[\w\s]*$/.test(name);",
        fix_safety: r"
There is a fix if a [repair](repair.md) is proved not to be exponential. It is safe under the
[usual conditions](#fixes). Otherwise the help names the two parts that overlap, and on what text.
",
    },
};

pub(super) struct ExponentialBacktracking;

impl Rule for ExponentialBacktracking {
    fn info(&self) -> &'static RuleInfo {
        &INFO
    }

    fn needs(&self, _options: RuleOptions) -> Needs {
        Needs { growth: GrowthNeed::IsExponential, repairs: true, ..Needs::NOTHING }
    }

    fn holds_for_parts(&self) -> bool {
        true
    }

    fn check_regex(&self, regex: &RegexFacts) -> Option<Diagnostic> {
        let verdict = regex.verdict.ok()?;
        let slow = verdict.slow(Growth::Exponential)?;
        Some(Diagnostic {
            offers: helpful(&verdict.faster, |offer| offer.speed.is_subexponential),
            ..slow_text(
                "matching takes exponential time on ".to_owned(),
                regex.pattern,
                slow,
                INFO.help(),
            )
        })
    }
}
