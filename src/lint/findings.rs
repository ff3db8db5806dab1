//! What was found in one file.

use std::ops::Range;

use super::diagnostic::Diagnostic;
use super::edit::TextEdit;
use super::offer::Offer;
use super::rules::RuleId;
use super::severity::Severity;
use crate::Dialect;
use crate::source::{FileScan, Site, SourceText, Unresolved};

/// Which of a file's regexes, in the order of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SiteId(pub(super) usize);

pub(crate) struct Finding {
    pub(crate) rule: RuleId,
    pub(crate) level: Severity,
    /// `None` for the file itself.
    pub(crate) site: Option<SiteId>,
    pub(crate) range: Range<usize>,
    pub(crate) diagnostic: Diagnostic,
    pub(crate) fix: Option<Fix>,
}

pub(crate) struct Fix {
    /// Its text is as the literal will have it.
    pub(crate) offer: Offer,
    /// Empty if it can only be suggested.
    pub(crate) edits: Vec<TextEdit>,
    /// The other regexes that share a piece which it edits, each with its new text.
    pub(super) also_changes: Vec<(SiteId, String)>,
}

impl Fix {
    pub(crate) fn is_safe(&self) -> bool {
        self.offer.risks.is_empty() && !self.edits.is_empty()
    }
}

/// A file's text with all that was found in it.
#[derive(Default)]
pub(crate) struct Checked {
    pub(crate) source: SourceText,
    pub(super) sites: Vec<Site>,
    /// The dialect that each site was read in.
    pub(super) dialects: Vec<Dialect>,
    /// In the order of the text.
    pub(crate) findings: Vec<Finding>,
    /// Those that the baseline has, and that are therefore not among `findings`.
    pub(crate) baselined: Vec<Finding>,
    pub(crate) unresolved: Vec<Unresolved>,
    pub(super) notes: Vec<String>,
    pub(crate) suppressed: usize,
    pub(super) gap_count: usize,
}

impl Checked {
    /// Those of the regexes that are known in full.
    pub(crate) fn site_ids(&self) -> impl Iterator<Item = SiteId> {
        (0..self.sites.len()).filter(|&index| !self.sites[index].is_partial()).map(SiteId)
    }

    /// The places of the regexes that the rules were run on.
    pub(crate) fn judged_places(&self) -> impl Iterator<Item = &Range<usize>> {
        self.sites.iter().filter(|site| !site.is_only_a_piece).map(|site| &site.literal.range)
    }

    /// Whether `scan`, of an edited text, has as many regexes, unresolved places and gaps.
    pub(super) fn has_shape_of(&self, scan: &FileScan) -> bool {
        scan.sites.len() == self.sites.len()
            && scan.unresolved.len() == self.unresolved.len()
            && scan.gaps.len() == self.gap_count
    }

    pub(crate) fn site(&self, id: SiteId) -> &Site {
        &self.sites[id.0]
    }

    /// Empty for a finding about the file or a comment.
    pub(crate) fn pattern_of(&self, finding: &Finding) -> &str {
        finding.site.map_or("", |id| &self.site(id).literal.text)
    }

    pub(crate) fn dialect(&self, id: SiteId) -> Dialect {
        self.dialects[id.0]
    }
}
