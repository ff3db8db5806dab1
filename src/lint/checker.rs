//! Running the rules that are on over one file.

use std::ops::Range;

use rayon::prelude::*;

use super::diagnostic::Diagnostic;
use super::edit::edits;
use super::findings::{Checked, Finding, Fix, SiteId};
use super::offer::Offer;
use super::query::{Needs, PatternQuery};
use super::risk::Risk;
use super::rule::{FileFacts, NoVerdict, RegexFacts};
use super::rules::RuleId;
use super::settings::{Levels, Settings};
use super::suppress::{MARKER, Suppressions};
use super::verdict::VerdictCache;
use crate::Dialect;
use crate::source::{FileScan, Gap, Site, SourceText};

pub(super) struct Checker<'a> {
    pub(super) settings: &'a Settings,
    pub(super) levels: Levels,
    pub(super) verdicts: &'a VerdictCache,
    pub(super) is_encoding_guessed: bool,
}

impl Checker<'_> {
    pub(super) fn check(&self, text: String, scan: FileScan) -> Checked {
        let FileScan { sites, skipped, comments, gaps } = scan;
        if sites.is_empty() && gaps.is_empty() && !text.contains(MARKER) {
            return Checked { skipped, ..Checked::default() };
        }
        let source = SourceText::new(text);
        // In a file that does not parse, the code around a regex may be misread.
        let editable =
            gaps.iter().all(|gap| !matches!(gap.1, Gap::Syntax)).then_some(&*source.text);
        let needs = self.needs();
        let (dialects, of_sites): (Vec<_>, Vec<_>) = sites
            .par_iter()
            .enumerate()
            .map(|(index, site)| self.check_site(editable, needs, SiteId(index), site))
            .unzip();
        let suppressions = Suppressions::read(&source, &comments);
        let mut findings = self
            .check_file(&FileFacts { gaps: &gaps, unread_suppressions: &suppressions.mistakes });
        findings.extend(of_sites.into_iter().flatten());
        let found = findings.len();
        findings.retain(|finding| match finding.site {
            Some(SiteId(index)) => !suppressions.covers_site(finding.rule, &source, &sites[index]),
            None => !suppressions.covers(finding.rule, &source, finding.range.start),
        });
        findings.sort_by_key(|finding| (finding.range.start, finding.site, finding.rule));
        let suppressed = found - findings.len();
        Checked { source, sites, dialects, findings, skipped, suppressed, gap_count: gaps.len() }
    }

    fn needs(&self) -> Needs {
        let each = self.levels.enabled().map(|id| id.rule().needs(self.settings.options));
        each.fold(Needs::NOTHING, Needs::and)
    }

    fn finding(&self, rule: RuleId, range: Range<usize>, diagnostic: Diagnostic) -> Finding {
        Finding { rule, level: self.levels.of(rule), site: None, range, diagnostic, fix: None }
    }

    fn check_file(&self, file: &FileFacts) -> Vec<Finding> {
        let of_rule = |id: RuleId| {
            let found = id.rule().check_file(file).into_iter();
            found.map(move |(range, diagnostic)| self.finding(id, range, diagnostic))
        };
        self.levels.enabled().flat_map(of_rule).collect()
    }

    /// Gives the dialect that the site was read in, too. `editable` is the file's text.
    fn check_site(
        &self,
        editable: Option<&str>,
        needs: Needs,
        id: SiteId,
        site: &Site,
    ) -> (Dialect, Vec<Finding>) {
        let answer;
        let verdict = match site.unsupported {
            Some(option) => Err(NoVerdict::Unsupported(option)),
            None => {
                answer = self.verdicts.answer(self.query(site, needs));
                match answer.wait() {
                    Some(result) => result.as_ref().map_err(NoVerdict::Refused),
                    None => Err(NoVerdict::Panicked),
                }
            }
        };
        let dialect = match verdict {
            Ok(verdict) => verdict.dialect,
            Err(NoVerdict::Refused(error)) => error.dialect(),
            Err(_) => site.dialect.unwrap_or(Dialect::DEFAULT),
        };
        let regex = RegexFacts { verdict, needs, options: self.settings.options };
        let of_rule = |rule: RuleId| {
            let mut diagnostic = rule.rule().check_regex(&regex)?;
            let fix = diagnostic.offer.take().map(|offer| self.fix(editable, site, dialect, offer));
            let finding = self.finding(rule, site.literal.range.clone(), diagnostic);
            Some(Finding { site: Some(id), fix, ..finding })
        };
        (dialect, self.levels.enabled().filter_map(of_rule).collect())
    }

    fn query(&self, site: &Site, needs: Needs) -> PatternQuery {
        PatternQuery {
            text: site.literal.text.clone(),
            dialect: site.dialect,
            flags: site.flags.clone(),
            usage: site.usage,
            budget: self.settings.analysis.budget,
            timeout: self.settings.analysis.timeout,
            needs,
        }
    }

    fn fix(&self, editable: Option<&str>, site: &Site, dialect: Dialect, offer: Offer) -> Fix {
        let written = editable.and_then(|source| edits(source, site, dialect, &offer.text));
        let (text, edits) = written.unwrap_or((offer.text, Vec::new()));
        let risk = offer.risk.or(Risk::of_file(&site.literal.text, self.is_encoding_guessed));
        Fix { offer: Offer { text, risk, ..offer }, edits }
    }
}
