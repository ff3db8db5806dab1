//! All that is known of one regex where it stands, whether or not a rule reports it.

use std::ops::Range;

use super::checker::Checker;
use super::findings::{Checked, SiteId};
use super::offer::Offer;
use super::query::{GrowthNeed, Needs};
use super::wording::risks;
use crate::analysis::rewrite_report;
use crate::analysis::wording::{cautions, growth, needed_height, overlap, what_is_kept};
use crate::display::{shortened, visible};
use crate::source::literal::PieceOrigin;
use crate::source::{Site, Unresolved};
use crate::syntax::parse;
use crate::{Config, Keeps};

/// How many patterns of one place are described, and how many characters of each line.
const MOST_PATTERNS: usize = 3;
const WIDTH: usize = 400;

/// Lines with a label each, as `analyze` prints them.
#[derive(Default)]
pub(crate) struct Profile(pub(crate) Vec<(&'static str, String)>);

impl Profile {
    pub(super) fn unresolved(place: &Unresolved) -> Self {
        Self::default().with("unresolved", &place.reason)
    }

    fn with(mut self, label: &'static str, text: impl AsRef<str>) -> Self {
        self.0.push((label, visible(&shortened(text.as_ref(), WIDTH)).into_owned()));
        self
    }

    fn with_rewrite(self, text: &str, keeps: Keeps) -> Self {
        self.with("rewrite", text)
            .with("keeps", format!("{}: {}", keeps.name(), what_is_kept(keeps)))
    }

    fn with_offer(self, offer: &Offer) -> Self {
        let profile = self.with_rewrite(&offer.text, offer.keeps);
        match offer.risks.is_empty() {
            true => profile.with("safe here", "yes"),
            false => profile.with("safe here", format!("no: {}", risks(offer))),
        }
    }
}

/// The innermost literal around `offset`, or else a string there that is a piece of a pattern; and
/// which of `sites` it belongs to.
pub(super) fn site_at(sites: &[Site], offset: usize) -> Option<(Range<usize>, Vec<usize>)> {
    let literals = sites.iter().map(|site| (site, site.literal.range.clone()));
    let pieces = sites.iter().flat_map(|site| {
        site.literal.pieces.iter().filter_map(move |piece| match &piece.origin {
            PieceOrigin::Written { string, .. } => Some((site, string.content.clone())),
            _ => None,
        })
    });
    let has_offset = |(_, range): &(&Site, Range<usize>)| range.contains(&offset);
    let innermost = literals.filter(has_offset).min_by_key(|(_, range)| range.len());
    let (site, range) = innermost.or_else(|| { pieces }.find(has_offset))?;
    let same_place = (0..sites.len()).filter(|&at| sites[at].literal.range == site.literal.range);
    Some((range, same_place.take(MOST_PATTERNS).collect()))
}

impl Checker<'_> {
    pub(super) fn profile(&self, checked: &Checked, index: usize) -> Profile {
        let site = checked.site(SiteId(index));
        let text = &site.literal.text;
        let mut profile = Profile::default().with("pattern", text);
        if site.is_partial() {
            return profile.with("unresolved", "a part, or the flags, are known only at run time");
        } else if let Some(option) = site.unsupported {
            return profile.with("not analysed", format!("it has {option}"));
        }
        let pattern = match parse(text, site.dialect, &site.flags) {
            Ok(pattern) => pattern,
            Err(error) => return profile.with("invalid", error.to_string()),
        };
        let mut findings = checked.findings.iter().chain(&checked.baselined);
        let fix =
            findings.find_map(|it| it.fix.as_ref().filter(|_| it.site == Some(SiteId(index))));
        let needs = Needs { growth: GrowthNeed::Degree, repairs: fix.is_none(), ..Needs::NOTHING };
        let query = self.query(site, [text, &site.flags], needs);
        let config = Config { dialect: site.dialect, ..query.config() };
        let report = rewrite_report(&pattern, &config);
        profile = profile
            .with("written height", report.written_height.to_string())
            .with("needed height", needed_height(&report));
        let (backtracks, variant) = (query.backtracks(), query.variant);
        let answer = self.verdicts.answer(query);
        let verdict = answer.wait().as_ref().and_then(|result| result.as_ref().ok());
        profile = match (verdict.map(|verdict| &verdict.slowness), variant) {
            (_, Some(it)) => {
                profile.with("backtracking", format!("unknown: {} is not modelled", it.name))
            }
            _ if !backtracks => profile.with("backtracking", "none: this engine takes linear time"),
            (None, _) => profile.with("backtracking", "unknown"),
            (Some(None), _) => profile.with("backtracking", "linear"),
            (Some(Some(slow)), _) => overlap(text, slow)
                .into_iter()
                .fold(profile.with("backtracking", growth(slow)), |all, it| all.with("", it)),
        };
        let offer = fix.map(|fix| &fix.offer).or(verdict.and_then(|it| it.faster.first()));
        match (offer, report.rewrite.as_ref().zip(report.rewrite_keeps)) {
            (Some(offer), _) => profile.with_offer(offer),
            (None, Some((text, keeps))) => cautions(&report, &config)
                .into_iter()
                .fold(profile.with_rewrite(text, keeps), |all, it| all.with("caution", it)),
            (None, None) => profile,
        }
    }
}
