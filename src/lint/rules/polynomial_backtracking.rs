//! `polynomial-backtracking`: time grows faster than the text.

use super::evidence::{helpful, slow_text};
use crate::Growth;
use crate::lint::diagnostic::Diagnostic;
use crate::lint::query::{GrowthNeed, Needs};
use crate::lint::rule::{RegexFacts, Rule, RuleDocs, RuleInfo, RuleOptions};
use crate::lint::severity::Severity;

const INFO: RuleInfo = RuleInfo {
    name: "polynomial-backtracking",
    default_level: Severity::Off,
    requires: None,
    exception: None,
    tags: &["security", "external/cwe/cwe-1333"],
    summary: "The regex can take quadratic time, or worse.",
    advice: "Anchor the pattern, keep neighbouring loops from matching the same characters, \
             or limit the length of the text.",
    docs: RuleDocs {
        what: r"
Reports a regex whose time grows with the square of the text's length, or a higher power. `\s+$` is
quadratic under a search, which starts again at each space.
",
        why: r"
A long text from a stranger can then hold up the program. The rule is off because most unanchored loops
are like this, and short texts do no harm.
",
        example: r"const isNumber = /^\d+\.?\d*$/.test(text);",
        instead: r"const isNumber = /^\d+(?:\.\d*)?$/.test(text);",
        fix_safety: r"
There is a fix if a [repair](repair.md) is proved linear. It is safe under the [usual conditions](#fixes).
It may bring in a lookbehind, as `(?<!\s)\s+$` does, unless `--no-lookbehind` or `lookbehind = false` is set.
",
    },
};

pub(super) struct PolynomialBacktracking;

impl Rule for PolynomialBacktracking {
    fn info(&self) -> &'static RuleInfo {
        &INFO
    }

    fn needs(&self, _options: RuleOptions) -> Needs {
        Needs { growth: GrowthNeed::Degree, repairs: true, ..Needs::NOTHING }
    }

    fn holds_for_parts(&self) -> bool {
        true
    }

    fn check_regex(&self, regex: &RegexFacts) -> Option<Diagnostic> {
        let verdict = regex.verdict.ok()?;
        let slow = verdict.slow(Growth::Polynomial)?;
        let growth = match slow.degree {
            Some(2) => "quadratic",
            Some(3) => "cubic",
            _ => "polynomial",
        };
        Some(Diagnostic {
            offers: helpful(&verdict.faster, |offer| offer.speed.is_linear),
            ..slow_text(
                format!("matching takes {growth} time on "),
                regex.pattern,
                slow,
                INFO.help(),
            )
        })
    }
}
