//! Checking a pattern of which a part, or the flags, are known only at run time.
//!
//! Samples are put in the place of what is missing, and a finding stands only if every sample has it.
//! They are chosen to cure the fault if anything can: nothing, a letter, a character that the pattern
//! does not have, the slow text's own parts, and for a part that is not escaped, a pattern for any text.
//!
//! `^(?:a+)+;${word}` is exponential with each. `(?:a+${word})+;` is not with `x`, and
//! `^(?:a+)+${word}` is not with nothing, so those two are not reported.

use super::checker::Checker;
use super::diagnostic::{Diagnostic, Underline};
use super::query::Needs;
use super::rules::RuleId;
use crate::Dialect;
use crate::source::Site;
use crate::source::literal::{Literal, PieceOrigin};
use crate::syntax::{Span, parse, spell_code};

/// The finding is told for the first of these that gives a valid pattern. A count needs the digit.
const FIRST_SAMPLES: [&str; 2] = ["x", "1"];
const OTHER_SAMPLES: [&str; 2] = ["", "~"];
const ANY_TEXT: &str = r"[\s\S]*";
const FLAG_SAMPLES: [&str; 4] = ["i", "m", "s", "ims"];

/// A pattern with a sample in each hole.
struct Filled {
    text: String,
    /// Where each piece of the literal ends.
    ends: Vec<usize>,
}

impl Filled {
    /// `escaped` goes in the holes that take escaped text, and `other` in the rest.
    fn new(literal: &Literal, escaped: &str, other: &str) -> Self {
        let (mut text, mut ends) = (String::new(), Vec::new());
        for piece in &literal.pieces {
            text += match piece.origin {
                PieceOrigin::Hole { is_escaped } => {
                    if is_escaped {
                        escaped
                    } else {
                        other
                    }
                }
                _ => &literal.text[piece.bytes.clone()],
            };
            ends.push(text.len());
        }
        Self { text, ends }
    }

    /// The same place in the literal's own text.
    fn in_literal(&self, literal: &Literal, offset: usize) -> usize {
        let index = self.ends.partition_point(|&end| end < offset).min(self.ends.len() - 1);
        let (piece, to_end) = (&literal.pieces[index], self.ends[index].saturating_sub(offset));
        match piece.origin {
            PieceOrigin::Hole { .. } if to_end > 0 => piece.bytes.start,
            _ => piece.bytes.end - to_end,
        }
    }
}

impl Checker<'_> {
    pub(super) fn check_partial(&self, site: &Site) -> Vec<(RuleId, Diagnostic)> {
        let (literal, dialect) = (&site.literal, site.dialect.unwrap_or(Dialect::DEFAULT));
        let rules = || {
            self.levels.in_dialect(site.dialect).enabled().filter(|id| id.rule().holds_for_parts())
        };
        let needs = Needs {
            repairs: false,
            height_limit: None,
            ..rules()
                .map(|id| id.rule().needs(self.settings.options))
                .fold(Needs::NOTHING, Needs::and)
        };
        // `None` if the pattern is not valid with this sample.
        let check = |filled: &Filled, flags: &str| {
            let is_valid =
                site.unsupported.is_none() && parse(&filled.text, site.dialect, flags).is_ok();
            let mut reports =
                is_valid.then(|| self.check_pattern(site, [&filled.text, flags], needs).1)?;
            reports.retain(|report| report.0.rule().holds_for_parts());
            Some(reports)
        };
        let fill = |sample: &str| Filled::new(literal, sample, sample);
        let first = FIRST_SAMPLES
            .into_iter()
            .map(fill)
            .find_map(|filled| Some((check(&filled, &site.flags)?, filled)));
        let Some((mut reports, first)) = first else { return Vec::new() };
        reports.retain(|(rule, diagnostic)| {
            let parts = diagnostic
                .backtracking
                .iter()
                .flat_map(|slow| [&slow.pump, &slow.suffix])
                .flatten();
            let own = parts
                .map(|text| text.chars().map(|it| spell_code(it, dialect)).collect::<String>());
            let samples = OTHER_SAMPLES
                .map(str::to_owned)
                .into_iter()
                .chain(own)
                .map(|it| fill(&it))
                .chain([Filled::new(literal, "", ANY_TEXT)]);
            let has_it = |reports: Option<Vec<(RuleId, _)>>| {
                reports.is_none_or(|all| all.iter().any(|it| it.0 == *rule))
            };
            { samples }.all(|filled| has_it(check(&filled, &site.flags)))
                && FLAG_SAMPLES
                    .iter()
                    .all(|flags| !site.lacks_flags || has_it(check(&first, flags)))
        });
        for (_, diagnostic) in &mut reports {
            diagnostic.offers.clear();
            if let Underline::Spans(spans, _) = &mut diagnostic.underline {
                spans.iter_mut().for_each(|span| {
                    *span = Span {
                        start: first.in_literal(literal, span.start),
                        end: first.in_literal(literal, span.end),
                    }
                });
            }
        }
        reports
    }
}
