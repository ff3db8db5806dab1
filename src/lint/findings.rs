//! Applying the rules to one file.

use std::ops::Range;

use rayon::prelude::*;

use super::edit::{Edit, edits};
use super::offer::{Offer, Risk};
use super::rules::{Level, Rule};
use super::settings::{Levels, Settings};
use super::suppress::Suppressions;
use super::verdict::{Heights, Question, Verdict, Verdicts};
use crate::backtracking::Doubt;
use crate::source::SourceText;
use crate::source::{FileScan, Gap, Site};
use crate::{Backtracking, Dialect, Growth, ParseError};

pub(crate) struct Finding {
    pub(crate) rule: Rule,
    pub(crate) level: Level,
    /// Which of the file's regexes; `None` for the file itself.
    pub(crate) site: Option<usize>,
    pub(crate) range: Range<usize>,
    pub(crate) detail: Detail,
    pub(crate) fix: Option<Fix>,
}

pub(crate) enum Detail {
    Slow(Backtracking),
    TooHigh { heights: Heights, limit: u32 },
    Reducible(Heights),
    Refused(ParseError),
    Failed,
    Unsupported(&'static str),
    SpeedUnknown(Doubt),
    HeightUnknown(Heights),
    Gap(Gap),
    BadSuppression(String),
}

pub(crate) struct Fix {
    /// Its text is as the literal will have it.
    pub(crate) offer: Offer,
    /// Empty if it can only be suggested.
    pub(crate) edits: Vec<Edit>,
}

impl Fix {
    pub(crate) fn is_safe(&self) -> bool {
        self.offer.risk.is_none() && !self.edits.is_empty()
    }
}

/// A file's text with all that was found in it.
#[derive(Default)]
pub(crate) struct Checked {
    pub(crate) source: SourceText,
    pub(crate) sites: Vec<Site>,
    /// The dialect that each site was read in.
    pub(crate) dialects: Vec<Dialect>,
    /// In the order of the text.
    pub(crate) findings: Vec<Finding>,
    pub(crate) skipped: usize,
    pub(crate) suppressed: usize,
    pub(super) gap_count: usize,
}

pub(super) struct Checker<'a> {
    pub(super) settings: &'a Settings,
    pub(super) levels: Levels,
    pub(super) verdicts: &'a Verdicts,
    pub(super) is_encoding_guessed: bool,
}

impl Checker<'_> {
    pub(super) fn check(&self, text: String, scan: FileScan) -> Checked {
        let FileScan { sites, skipped, comments, gaps } = scan;
        if sites.is_empty() && gaps.is_empty() && !text.contains("starheight:") {
            return Checked { skipped, ..Checked::default() };
        }
        let source = SourceText::new(text);
        // In a file that does not parse, the code around a regex may be misread.
        let editable =
            gaps.iter().all(|gap| !matches!(gap.1, Gap::Syntax)).then_some(&*source.text);
        let (dialects, of_sites): (Vec<_>, Vec<_>) = sites
            .par_iter()
            .enumerate()
            .map(|(index, site)| self.of_site(editable, index, site))
            .unzip();
        let mut suppressions = Suppressions::read(&source, &comments);
        let gap_count = gaps.len();
        let gaps = gaps.into_iter().map(|(at, gap)| (Rule::NotAnalyzed, at..at, Detail::Gap(gap)));
        let mistakes = std::mem::take(&mut suppressions.mistakes).into_iter();
        let mistakes = mistakes
            .map(|(range, cause)| (Rule::InvalidSuppression, range, Detail::BadSuppression(cause)));
        let of_file =
            gaps.chain(mistakes).map(|(rule, range, detail)| self.finding(rule, range, detail));
        let all = of_file.chain(of_sites.into_iter().flatten());
        let mut findings: Vec<_> = all.filter(|finding| finding.level != Level::Off).collect();
        let found = findings.len();
        findings.retain(|finding| match finding.site {
            Some(index) => !suppressions.covers_site(finding.rule, &source, &sites[index]),
            None => !suppressions.covers(finding.rule, &source, finding.range.start),
        });
        findings.sort_by_key(|finding| (finding.range.start, finding.site, finding.rule));
        let suppressed = found - findings.len();
        Checked { source, sites, dialects, findings, skipped, suppressed, gap_count }
    }

    fn finding(&self, rule: Rule, range: Range<usize>, detail: Detail) -> Finding {
        Finding { rule, level: self.levels.of(rule), site: None, range, detail, fix: None }
    }

    fn max_height(&self) -> Option<u32> {
        self.settings.max_height.filter(|_| self.levels.is_on(Rule::MaxHeight))
    }

    fn question(&self, site: &Site) -> Question {
        Question {
            text: site.literal.text.clone(),
            dialect: site.dialect,
            flags: site.flags.clone(),
            is_bytes: site.literal.is_bytes(),
            usage: site.usage,
            budget: self.settings.analysis.budget,
            timeout: self.settings.analysis.timeout,
            asks_exponential: self.levels.is_on(Rule::ExponentialBacktracking),
            asks_polynomial: self.levels.is_on(Rule::PolynomialBacktracking),
            asks_reducible: self.levels.is_on(Rule::ReducibleHeight),
            max_height: self.max_height(),
        }
    }

    fn of_site(
        &self,
        editable: Option<&str>,
        index: usize,
        site: &Site,
    ) -> (Dialect, Vec<Finding>) {
        let finding = |rule, detail| Finding {
            site: Some(index),
            ..self.finding(rule, site.literal.range.clone(), detail)
        };
        if let (Some(option), Some(dialect)) = (site.unsupported, site.dialect) {
            return (dialect, vec![finding(Rule::NotAnalyzed, Detail::Unsupported(option))]);
        }
        let answer = self.verdicts.answer(self.question(site));
        match answer.wait() {
            None => (
                site.dialect.unwrap_or(Dialect::DEFAULT),
                vec![finding(Rule::NotAnalyzed, Detail::Failed)],
            ),
            Some(Err(error)) => {
                (error.dialect(), vec![finding(Rule::NotAnalyzed, Detail::Refused(error.clone()))])
            }
            Some(Ok(verdict)) => {
                let with_fix = |(rule, detail, offer): (_, _, Option<&Offer>)| Finding {
                    fix: offer.map(|offer| self.fix(editable, site, verdict.dialect, offer)),
                    ..finding(rule, detail)
                };
                (verdict.dialect, self.broken_rules(verdict).into_iter().map(with_fix).collect())
            }
        }
    }

    /// Each with the best rewrite that would settle it.
    fn broken_rules<'v>(&self, verdict: &'v Verdict) -> Vec<(Rule, Detail, Option<&'v Offer>)> {
        let best = |helps: &dyn Fn(&Offer) -> bool| verdict.offers.iter().find(|it| helps(it));
        let mut broken = Vec::from_iter(verdict.slowness.clone().map(|slow| match slow.growth {
            Growth::Exponential => {
                let offer = best(&|offer| offer.is_subexponential);
                (Rule::ExponentialBacktracking, Detail::Slow(slow), offer)
            }
            Growth::Polynomial => {
                (Rule::PolynomialBacktracking, Detail::Slow(slow), best(&|offer| offer.is_linear))
            }
            _ => {
                (Rule::NotAnalyzed, Detail::SpeedUnknown(slow.doubt.unwrap_or(Doubt::Budget)), None)
            }
        }));
        let Some(heights) = &verdict.heights else { return broken };
        if let Some(limit) = self.max_height().filter(|&limit| heights.written > limit) {
            let detail = Detail::TooHigh { heights: heights.clone(), limit };
            broken.push((Rule::MaxHeight, detail, best(&|offer| offer.height <= limit)));
        }
        let is_unsettled = heights.lower < heights.written && heights.upper == heights.written;
        if let Some(offer) = verdict.offers.first() {
            broken.push((Rule::ReducibleHeight, Detail::Reducible(heights.clone()), Some(offer)));
        } else if is_unsettled
            && self.levels.is_on(Rule::ReducibleHeight)
            && broken.iter().all(|(rule, ..)| *rule != Rule::NotAnalyzed)
        {
            broken.push((Rule::NotAnalyzed, Detail::HeightUnknown(heights.clone()), None));
        }
        broken
    }

    fn fix(&self, editable: Option<&str>, site: &Site, dialect: Dialect, offer: &Offer) -> Fix {
        let written = editable.and_then(|source| edits(source, site, dialect, &offer.text));
        let (text, edits) = written.unwrap_or((offer.text.clone(), Vec::new()));
        let is_misread = self.is_encoding_guessed && !site.literal.text.is_ascii();
        let risk = offer.risk.or(is_misread.then_some(Risk::EncodingIsGuessed));
        Fix { offer: Offer { text, risk, ..offer.clone() }, edits }
    }
}
