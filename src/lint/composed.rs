//! Fixes of patterns that are made of pieces. A piece may be a part of other patterns too, so the
//! file is scanned again with the edit made, and each pattern that has changed is judged.

use super::checker::{Checker, Editable};
use super::edit::{Edited, apply};
use super::findings::SiteId;
use super::offer::is_safe_rewrite;
use crate::source::Site;

/// Past this many bytes times regexes, a file is not scanned again for each of its fixes.
const MOST_RESCANNED: usize = 1 << 30;
/// An edit that changes more patterns than this is only suggested.
const MOST_CHANGED: usize = 24;

impl Checker<'_> {
    /// The other patterns that `edited` changes. `None` unless it gives `own` its rewrite, and is a
    /// safe fix of each of those.
    pub(super) fn other_changes(
        &self,
        file: Editable,
        own: SiteId,
        edited: &Edited,
    ) -> Option<Vec<(SiteId, String)>> {
        let before = file.scan;
        (file.text.len().saturating_mul(before.sites.len()) <= MOST_RESCANNED).then_some(())?;
        let after = (self.scan)(&apply(file.text, 0, edited.edits.iter()));
        let has_same_shape = after.sites.len() == before.sites.len()
            && after.unresolved.len() == before.unresolved.len()
            && after.gaps.len() == before.gaps.len();
        (has_same_shape && after.sites[own.0].literal.text == edited.pattern).then_some(())?;
        let mut changes = Vec::new();
        for (index, (old, new)) in before.sites.iter().zip(after.sites).enumerate() {
            (old.flags == new.flags && old.dialect == new.dialect).then_some(())?;
            if index != own.0 && old.literal.text != new.literal.text {
                (changes.len() < MOST_CHANGED && self.is_safe_change(old, &new.literal.text))
                    .then_some(())?;
                changes.push((SiteId(index), new.literal.text));
            }
        }
        Some(changes)
    }

    fn is_safe_change(&self, site: &Site, new: &str) -> bool {
        let old = &site.literal.text;
        let query = self.query(site, [old, &site.flags], self.needs_without_repairs(site));
        if site.is_partial() || site.unsupported.is_some() || !is_safe_rewrite(&query, new) {
            return false;
        }
        let before = self.rules_broken_by(site, old);
        self.rules_broken_by(site, new).iter().all(|rule| before.contains(rule))
    }
}
