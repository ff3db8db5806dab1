//! `max-height`: stars nest deeper than the project's limit.

use super::evidence::{helpful, nested_stars};
use crate::lint::diagnostic::{Diagnostic, Phrase};
use crate::lint::query::Needs;
use crate::lint::rule::{RegexFacts, Rule, RuleDocs, RuleInfo, RuleOptions};
use crate::lint::severity::Severity;
use crate::lint::verdict::PatternHeights;

const INFO: RuleInfo = RuleInfo {
    name: "max-height",
    default_level: Severity::Error,
    requires: Some("--max-height"),
    exception: None,
    tags: &["maintainability"],
    summary: "Stars nest deeper than the limit.",
    advice: "Take the rewrite if there is one. Otherwise split the work between several \
             regexes, or suppress the finding.",
    docs: RuleDocs {
        what: r#"
Reports a regex whose unbounded repeats nest deeper than `--max-height N`. Counts such as `{3}` and
`{0,60}` add nothing. The message says whether the limit can be met:

| Pattern, with a limit of 1 | Message |
|---|---|
| `(?:\d+)+` | height 1 can be reached |
| `(?:b\|ab*a)*` | 1 cannot be reached: the language needs 2 |
| Any on which the budget runs out | whether 1 can be reached is unknown |

"Cannot" speaks of patterns that keep the anchors, lookarounds and backreferences that
[could not be dropped or moved](assertions.md#readings).
"#,
        why: r"
Each level of nesting makes a pattern harder to read and to review. A limit holds a project to one rule.
",
        example: r"
// With --max-height 1
const isPath = /^(?:\/[a-z]*)+$/.test(text);
",
        instead: r"const isPath = /^\/[\/a-z]*$/.test(text);",
        fix_safety: r"
There is a fix if a rewrite meets the limit. It is safe under the [usual conditions](#fixes), and
otherwise its note says what it costs, which is often stack. Where the
limit cannot be met, split the work between regexes or suppress the finding.
",
    },
};

pub(super) struct MaxHeight;

impl Rule for MaxHeight {
    fn info(&self) -> &'static RuleInfo {
        &INFO
    }

    fn needs(&self, options: RuleOptions) -> Needs {
        Needs {
            rewrites_above: options.max_height,
            height_limit: options.max_height,
            ..Needs::NOTHING
        }
    }

    fn holds_for_parts(&self) -> bool {
        true
    }

    fn check_regex(&self, regex: &RegexFacts) -> Option<Diagnostic> {
        let (verdict, limit) = (regex.verdict.ok()?, regex.options.max_height?);
        let heights = verdict.heights.as_ref().filter(|heights| heights.written > limit)?;
        if regex.is_sample {
            return Some(nested_stars(
                format!("stars nest {} deep, over the limit of {limit}", heights.written),
                heights,
            ));
        }
        let not_offered =
            "the rewrite is too long to give, or its engine would refuse or misread it";
        Some(Diagnostic {
            help: Vec::from_iter(
                (heights.upper <= limit).then(|| Phrase::Words(not_offered.to_owned())),
            ),
            offers: helpful(&verdict.lower, |offer| offer.height <= limit),
            ..nested_stars(message(heights, limit), heights)
        })
    }
}

fn message(heights: &PatternHeights, limit: u32) -> String {
    let PatternHeights { written, lower, upper, .. } = *heights;
    let outlook = if upper <= limit {
        format!("height {upper} can be reached")
    } else if lower <= limit {
        format!("whether {limit} can be reached is unknown")
    } else if heights.has_opaque_parts {
        format!(
            "{limit} cannot be reached: with its anchors and other opaque parts kept, it needs {lower}"
        )
    } else {
        format!("{limit} cannot be reached: the language needs {lower}")
    };
    format!("stars nest {written} deep, over the limit of {limit}; {outlook}")
}
