//! Running the rules that are on over one file.

use rayon::prelude::*;

use super::baseline::KnownFindings;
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

/// Nobody could take a rewrite of a longer pattern back to the pieces that it is made of.
const LONG_COMPOSED: usize = 500;

pub(super) struct Checker<'a> {
    pub(super) settings: &'a Settings,
    pub(super) levels: Levels,
    pub(super) verdicts: &'a VerdictCache,
    /// What the baseline has for this file.
    pub(super) known: Option<&'a KnownFindings>,
    pub(super) effort: Effort<'a>,
    pub(super) is_encoding_guessed: bool,
    /// Scans another text as if it were this file.
    pub(super) scan: &'a (dyn Fn(&str) -> FileScan + Sync),
}

/// What an editor can spare a check.
#[derive(Clone, Copy)]
pub(super) struct Effort<'a> {
    /// Fixes take most of the time, and change no finding.
    pub(super) wants_fix: &'a (dyn Fn(&Site) -> bool + Sync),
    /// Once this is true the remaining regexes are passed over, and the result must be dropped.
    pub(super) is_stale: &'a (dyn Fn() -> bool + Sync),
}

impl Effort<'_> {
    pub(super) const FULL: Self = Self { wants_fix: &|_| true, is_stale: &|| false };
}

/// A file whose text may be edited, with what was found in it.
#[derive(Clone, Copy)]
pub(super) struct Editable<'a> {
    pub(super) text: &'a str,
    pub(super) scan: &'a FileScan,
}

impl Checker<'_> {
    pub(super) fn check(&self, text: String, scan: FileScan) -> Checked {
        let FileScan { sites, unresolved, comments, gaps, .. } = &scan;
        if sites.is_empty() && gaps.is_empty() && unresolved.is_empty() && !text.contains(MARKER) {
            return Checked::default();
        }
        let source = SourceText::new(text);
        // In a file that does not parse, the code around a regex may be misread.
        let editable = gaps
            .iter()
            .all(|gap| !matches!(gap.1, Gap::Syntax))
            .then_some(Editable { text: &source.text, scan: &scan });
        let (dialects, of_sites): (Vec<_>, Vec<_>) = sites
            .par_iter()
            .enumerate()
            .map(|(index, site)| self.check_site(editable, SiteId(index), site))
            .unzip();
        let suppressions = Suppressions::read(&source, comments);
        let mut findings =
            self.check_file(&FileFacts { gaps, unread_suppressions: &suppressions.mistakes });
        findings.extend(of_sites.into_iter().flatten());
        let found = findings.len();
        findings.retain(|finding| match finding.site {
            Some(SiteId(index)) => !suppressions.covers_site(finding.rule, &source, &sites[index]),
            None => !suppressions.covers(finding.rule, &source, finding.range.start),
        });
        findings.sort_by_key(|finding| (finding.range.start, finding.site, finding.rule));
        let suppressed = found - findings.len();
        let FileScan { sites, unresolved, gaps, notes, .. } = scan;
        let (gap_count, baselined) = (gaps.len(), Vec::new());
        let mut checked = Checked {
            source,
            sites,
            dialects,
            findings,
            baselined,
            unresolved,
            notes,
            suppressed,
            gap_count,
        };
        self.known.inspect(|known| known.set_aside(&mut checked));
        checked
    }

    pub(super) fn needs(&self, levels: Levels) -> Needs {
        let each = levels.enabled().map(|id| id.rule().needs(self.settings.options));
        each.fold(Needs::NOTHING, Needs::and)
    }

    fn needs_at(&self, site: &Site) -> Needs {
        let needs = self.needs(self.levels.in_dialect(site.dialect));
        let is_of_pieces = site.is_composed && site.literal.pieces.len() > 1;
        if is_of_pieces && site.literal.text.len() > LONG_COMPOSED {
            Needs {
                repairs: false,
                rewrites_above: needs.height_limit,
                is_height_least: false,
                ..needs
            }
        } else {
            needs
        }
    }

    /// The rules that would report `pattern` if it stood at `site`.
    pub(super) fn rules_broken_by(&self, site: &Site, pattern: &str) -> Vec<RuleId> {
        let (_, reports) =
            self.check_pattern(site, [pattern, &site.flags], self.needs_without_repairs(site));
        reports.into_iter().map(|report| report.0).collect()
    }

    pub(super) fn needs_without_repairs(&self, site: &Site) -> Needs {
        Needs { repairs: false, ..self.needs(self.levels.in_dialect(site.dialect)) }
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

    /// Gives the dialect that the site was read in, too.
    fn check_site(
        &self,
        editable: Option<Editable>,
        id: SiteId,
        site: &Site,
    ) -> (Dialect, Vec<Finding>) {
        let levels = self.levels.in_dialect(site.dialect);
        let given_dialect = site.dialect.unwrap_or(Dialect::DEFAULT);
        let wants_fix = (self.effort.wants_fix)(site);
        let (dialect, reports) = if site.is_only_a_piece || (self.effort.is_stale)() {
            (given_dialect, Vec::new())
        } else if site.is_partial() {
            (given_dialect, self.check_partial(site))
        } else {
            let needs = self.needs_at(site);
            let needs = Needs { repairs: needs.repairs && wants_fix, ..needs };
            self.check_pattern(site, [&site.literal.text, &site.flags], needs)
        };
        let reported: Vec<RuleId> = reports.iter().map(|report| report.0).collect();
        let finding = |(rule, mut diagnostic): (RuleId, Diagnostic)| {
            let offers = std::mem::take(&mut diagnostic.offers).into_iter().filter(|_| wants_fix);
            let fixes = offers
                .map(|offer| self.fix(editable, (id, site), dialect, (rule, &reported), offer));
            let (level, range) = (levels.of(rule), site.literal.range.clone());
            Finding { rule, level, site: Some(id), range, diagnostic, fix: first_safe(fixes) }
        };
        (dialect, reports.into_iter().map(finding).collect())
    }

    /// What the rules that are on say of a pattern with some flags, if it stands at `site`.
    pub(super) fn check_pattern(
        &self,
        site: &Site,
        [pattern, flags]: [&str; 2],
        needs: Needs,
    ) -> (Dialect, Vec<(RuleId, Diagnostic)>) {
        let answer;
        let verdict = match site.unsupported {
            Some(option) => Err(NoVerdict::Unsupported(option)),
            None => {
                answer = self.verdicts.answer(self.query(site, [pattern, flags], needs));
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
        let regex = RegexFacts {
            pattern,
            verdict,
            needs,
            options: self.settings.options,
            is_sample: site.is_partial(),
        };
        let of_rule = |rule: RuleId| Some((rule, rule.rule().check_regex(&regex)?));
        (dialect, self.levels.in_dialect(site.dialect).enabled().filter_map(of_rule).collect())
    }

    pub(super) fn query(
        &self,
        site: &Site,
        [pattern, flags]: [&str; 2],
        needs: Needs,
    ) -> PatternQuery {
        PatternQuery {
            text: pattern.to_owned(),
            dialect: site.dialect,
            flags: flags.to_owned(),
            variant: site.variant,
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
        editable: Option<Editable>,
        (id, site): (SiteId, &Site),
        dialect: Dialect,
        (rule, reported): (RuleId, &[RuleId]),
        mut offer: Offer,
    ) -> Fix {
        let mut brought = self.rules_broken_by(site, &offer.text);
        brought.retain(|rule| !reported.contains(rule));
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
        let written = editable.filter(|_| !is_backward).and_then(|file| {
            edits(file.text, site, dialect, &offer.text).into_iter().find_map(|edited| {
                let others = if edited.is_confirmed {
                    Vec::new()
                } else {
                    self.other_changes(file, id, &edited)?
                };
                Some((edited.pattern, edited.edits, others))
            })
        });
        let (text, edits, also_changes) = written.unwrap_or((offer.text, Vec::new(), Vec::new()));
        Fix { offer: Offer { text, ..offer }, edits, also_changes }
    }
}

/// The first fix that is safe, or else the first without a risk, or else the first.
fn first_safe(fixes: impl Iterator<Item = Fix>) -> Option<Fix> {
    let mut others = Vec::new();
    for fix in fixes {
        if fix.is_safe() {
            return Some(fix);
        }
        others.push(fix);
    }
    others.into_iter().min_by_key(|fix| !fix.offer.risks.is_empty())
}
