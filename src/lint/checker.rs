//! Running the rules that are on over one file.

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
        let (dialects, of_sites): (Vec<_>, Vec<_>) = sites
            .par_iter()
            .enumerate()
            .map(|(index, site)| self.check_site(editable, SiteId(index), site))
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

    fn needs(&self, levels: Levels) -> Needs {
        let each = levels.enabled().map(|id| id.rule().needs(self.settings.options));
        each.fold(Needs::NOTHING, Needs::and)
    }

    fn check_file(&self, file: &FileFacts) -> Vec<Finding> {
        let of_rule = |rule: RuleId| {
            let level = self.levels.of(rule);
            let found = rule.rule().check_file(file).into_iter();
            found.map(move |(range, diagnostic)| Finding {
                rule,
                level,
                site: None,
                range,
                diagnostic,
                fix: None,
            })
        };
        self.levels.enabled().flat_map(of_rule).collect()
    }

    /// Gives the dialect that the site was read in, too. `editable` is the file's text.
    fn check_site(
        &self,
        editable: Option<&str>,
        id: SiteId,
        site: &Site,
    ) -> (Dialect, Vec<Finding>) {
        let levels = self.levels.in_dialect(site.dialect);
        let (dialect, reports) = self.check_pattern(site, &site.literal.text, self.needs(levels));
        let reported: Vec<RuleId> = reports.iter().map(|report| report.0).collect();
        let finding = |(rule, mut diagnostic): (RuleId, Diagnostic)| {
            let offers = std::mem::take(&mut diagnostic.offers).into_iter();
            let fixes =
                offers.map(|offer| self.fix(editable, site, dialect, (rule, &reported), offer));
            let (level, range) = (levels.of(rule), site.literal.range.clone());
            Finding { rule, level, site: Some(id), range, diagnostic, fix: first_safe(fixes) }
        };
        (dialect, reports.into_iter().map(finding).collect())
    }

    /// What the rules that are on say of `pattern`, if it stands at `site`.
    fn check_pattern(
        &self,
        site: &Site,
        pattern: &str,
        needs: Needs,
    ) -> (Dialect, Vec<(RuleId, Diagnostic)>) {
        let answer;
        let verdict = match site.unsupported {
            Some(option) => Err(NoVerdict::Unsupported(option)),
            None => {
                answer = self.verdicts.answer(self.query(site, pattern, needs));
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
        let regex = RegexFacts { pattern, verdict, needs, options: self.settings.options };
        let of_rule = |rule: RuleId| Some((rule, rule.rule().check_regex(&regex)?));
        (dialect, self.levels.in_dialect(site.dialect).enabled().filter_map(of_rule).collect())
    }

    fn query(&self, site: &Site, pattern: &str, needs: Needs) -> PatternQuery {
        PatternQuery {
            text: pattern.to_owned(),
            dialect: site.dialect,
            flags: site.flags.clone(),
            usage: site.usage,
            budget: self.settings.analysis.budget,
            timeout: self.settings.analysis.timeout,
            allows_lookbehind: self.settings.analysis.allows_lookbehind,
            needs,
        }
    }

    /// The fix of a finding of `rule`, where the original is `reported` by these rules in all.
    fn fix(
        &self,
        editable: Option<&str>,
        site: &Site,
        dialect: Dialect,
        (rule, reported): (RuleId, &[RuleId]),
        mut offer: Offer,
    ) -> Fix {
        let needs = Needs { repairs: false, ..self.needs(self.levels.in_dialect(site.dialect)) };
        let after =
            self.check_pattern(site, &offer.text, needs).1.into_iter().map(|report| report.0);
        let brought: Vec<RuleId> = after.filter(|rule| !reported.contains(rule)).collect();
        // Trading a finding for one that comes before it could go on for ever.
        let is_backward =
            brought.iter().any(|&other| other < rule) || offer.speed.becomes_exponential;
        offer.risks.extend(
            brought
                .first()
                .filter(|_| !offer.speed.becomes_exponential)
                .map(|rule| Risk::BringsFinding(rule.name())),
        );
        offer.risks.extend(Risk::of_file(&site.literal.text, self.is_encoding_guessed));
        let written = editable
            .filter(|_| !is_backward)
            .and_then(|source| edits(source, site, dialect, &offer.text));
        let (text, edits) = written.unwrap_or((offer.text, Vec::new()));
        Fix { offer: Offer { text, ..offer }, edits }
    }
}

/// The first fix without a risk, or else the first.
fn first_safe(mut fixes: impl Iterator<Item = Fix>) -> Option<Fix> {
    let is_safe = |fix: &Fix| fix.offer.risks.is_empty();
    let first = fixes.next()?;
    Some(if is_safe(&first) { first } else { fixes.find(is_safe).unwrap_or(first) })
}
