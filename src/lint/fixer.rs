//! Applying the fixes of one file, and checking the result by scanning it again.
//!
//! The edits are kept only if the new text has the same regexes, each with its old text or its
//! rewrite. So an edit that would break a string, or hide the code after it, is never written.
//! All are tried at once. If that fails, a binary search finds the first that is at fault, and the
//! rest are tried without it: of five fixes with a bad third, the first two pass and three do not.

use rustc_hash::FxHashSet;

use super::Fixing;
use super::checker::Checker;
use super::edit::apply;
use super::findings::{Checked, Fix, SiteId};
use crate::source::{FileScan, Site};

/// Finding each edit that breaks a file takes several scans of it, so past this many the rest wait.
const MOST_REJECTED: usize = 16;

/// A fix clears one finding and may bring only later rules' findings, so few rounds are needed.
const MOST_ROUNDS: usize = 16;

/// Fixes until nothing is left to fix, so that a second run changes nothing. Gives the result and
/// how many regexes changed.
pub(super) fn fix_all(
    original: &Checked,
    fixing: Fixing,
    checker: &Checker,
) -> Option<(Checked, usize)> {
    let mut latest: Option<Checked> = None;
    let mut rejected = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let Some((text, found)) =
            fix_once(latest.as_ref().unwrap_or(original), fixing, checker.scan, &mut rejected)
        else {
            break;
        };
        latest = Some(checker.check(text, found));
    }
    let latest = latest?;
    let pairs = original.sites.iter().zip(&latest.sites);
    let changed = pairs.filter(|(old, new)| old.literal.text != new.literal.text).count();
    Some((latest, changed))
}

/// `rejected` are the sites whose edits have been seen to fail the second scan.
fn fix_once(
    checked: &Checked,
    fixing: Fixing,
    scan: &dyn Fn(&str) -> FileScan,
    rejected: &mut Vec<SiteId>,
) -> Option<(String, FileScan)> {
    let is_allowed = |fix: &&Fix| fix.is_safe() || (fixing.allows_unsafe && !fix.edits.is_empty());
    let mut fixes: Vec<_> = (checked.findings.iter())
        .filter_map(|finding| finding.site.zip(finding.fix.as_ref().filter(is_allowed)))
        .collect();
    fixes.sort_by_key(|(site, fix)| (*site, !fix.is_safe()));
    fixes.dedup_by_key(|(site, _)| *site);
    // Two fixes of one pattern, through pieces that it shares, have not been judged together.
    let mut changed = FxHashSet::default();
    fixes.retain(|(site, fix)| {
        let own = || fix.also_changes.iter().map(|it| it.0).chain([*site]);
        let is_alone = !rejected.contains(site) && own().all(|it| !changed.contains(&it));
        changed.extend(own().filter(|_| is_alone));
        is_alone
    });
    while rejected.len() < MOST_REJECTED {
        fixes.retain(|(site, _)| !rejected.contains(site));
        if let Some(result) = verified(checked, Some(&fixes).filter(|all| !all.is_empty())?, scan) {
            return Some(result);
        }
        let counts: Vec<usize> = (1..fixes.len()).collect();
        let good =
            counts.partition_point(|&count| verified(checked, &fixes[..count], scan).is_some());
        rejected.push(fixes[good].0);
    }
    None
}

/// The text after `fixes`, if scanning it again finds the rewrites and no other change.
pub(super) fn verified(
    checked: &Checked,
    fixes: &[(SiteId, &Fix)],
    scan: &dyn Fn(&str) -> FileScan,
) -> Option<(String, FileScan)> {
    let mut edits: Vec<_> = fixes.iter().flat_map(|(_, fix)| &fix.edits).collect();
    edits.sort_by_key(|edit| edit.range.start);
    if !edits.is_sorted_by(|one, next| one.range.end <= next.range.start) {
        return None;
    }
    let text = apply(&checked.source.text, 0, edits.into_iter());
    let found = scan(&text);
    let mut expected: Vec<_> = checked.sites.iter().map(|site| &site.literal.text).collect();
    for (site, fix) in fixes {
        expected[site.0] = &fix.offer.text;
        fix.also_changes.iter().for_each(|(other, text)| expected[other.0] = text);
    }
    // A pattern that is made of another's text changes with an unsafe fix of that one.
    let has_unsafe = fixes.iter().any(|it| !it.1.is_safe());
    let is_expected = |(site, text): (&Site, &String)| {
        site.literal.text == *text || (site.is_composed && has_unsafe)
    };
    let is_right =
        checked.has_shape_of(&found) && found.sites.iter().zip(expected).all(is_expected);
    is_right.then_some((text, found))
}
