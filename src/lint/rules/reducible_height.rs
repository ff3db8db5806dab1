//! `reducible-height`: a pattern with less nesting matches the same texts.

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::evidence::{helpful, nested_stars};
use crate::lint::diagnostic::Diagnostic;
use crate::lint::offer::Offer;
use crate::lint::query::Needs;
use crate::lint::rule::{RegexFacts, Rule, RuleDocs, RuleInfo, RuleOptions};
use crate::lint::severity::Severity;

const INFO: RuleInfo = RuleInfo {
    name: "reducible-height",
    default_level: Severity::Warning,
    requires: None,
    exception: None,
    tags: &["maintainability"],
    summary: "The same texts can be matched with less nesting.",
    advice: "Take the rewrite. `--fix` applies it where that is safe.",
    docs: RuleDocs {
        what: r"
Reports a regex for which a pattern with less nesting matches the same texts, and is an improvement. It
must backtrack no more, loop over no group where the original loops over a class, and be no longer unless
it is faster. So `^[a-z]+(?::[a-z]+)*$` is not reported, although one star is enough for it. Nor is a
pattern whose lower form has to be spelled anew, and would be as hard to review.
",
        why: "Nesting that the language does not need can hide what a pattern accepts.",
        example: r"const isNumber = /\d(?:\d+|_)*/.test(text);",
        instead: r"const isNumber = /\d[\d_]*/.test(text);",
        fix_safety: r"
Every finding has a rewrite. It is safe under the [usual conditions](#fixes).
",
    },
};

/// A rewrite may always bring this many characters of its own.
const FEW_CHARACTERS: usize = 10;

pub(super) struct ReducibleHeight;

/// Whether `new` is no longer than `old`, and is mostly made by deleting.
fn is_simpler(old: &str, new: &str) -> bool {
    let [old, new] = [old, new].map(|text| text.chars().collect::<Vec<_>>());
    let Some(saved) = old.len().checked_sub(new.len()) else { return false };
    let changes = capture_diff_slices(Algorithm::Myers, &old, &new);
    let edits = changes.iter().filter(|change| change.tag() != DiffTag::Equal);
    edits.map(|edit| edit.new_range().len()).sum::<usize>() <= FEW_CHARACTERS.max(saved / 2)
}

impl Rule for ReducibleHeight {
    fn info(&self) -> &'static RuleInfo {
        &INFO
    }

    fn needs(&self, _options: RuleOptions) -> Needs {
        // Even one star is too many, if the language is finite.
        Needs { rewrites_above: Some(0), is_height_least: true, ..Needs::NOTHING }
    }

    fn check_regex(&self, regex: &RegexFacts) -> Option<Diagnostic> {
        let verdict = regex.verdict.ok()?;
        let offers = helpful(&verdict.lower, |Offer { text, speed, .. }| {
            speed.is_no_worse
                && !speed.has_new_group_loop
                && (speed.is_faster || is_simpler(regex.pattern, text))
        });
        let (heights, offer) = (verdict.heights.as_ref()?, offers.first()?);
        let message = match offer.height {
            0 => "the pattern matches finitely many texts, so it needs no star".to_owned(),
            enough => format!("stars nest {} deep where {enough} is enough", heights.written),
        };
        Some(Diagnostic { offers, ..nested_stars(message, heights) })
    }
}
