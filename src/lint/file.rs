//! One file from start to end: read, check, fix, and check again.

use std::path::{Path, PathBuf};

use super::edit::apply;
use super::findings::{Checked, Checker, Fix};
use super::kind::FileKind;
use super::list;
use super::verdict::Verdicts;
use super::walk::Target;
use super::{Fixing, Problem};
use crate::source::{self, FileScan, Gap, Language, Site};
use crate::{Dialect, files};

/// Finding each edit that spoils a file takes several scans of it, so past this many the rest wait.
const MOST_SPOILERS: usize = 16;

pub(crate) struct Linted {
    pub(crate) path: PathBuf,
    /// That of the file's language.
    pub(crate) dialect: Option<Dialect>,
    /// After any fixes.
    pub(crate) checked: Checked,
    pub(crate) deny_warnings: bool,
    /// How many regexes were changed, or would be.
    pub(crate) fixed: usize,
    /// The text before and after fixes that were not written.
    pub(crate) preview: Option<[String; 2]>,
}

/// The file's result if it could be read, and what went wrong.
pub(super) fn lint(
    target: &Target,
    fixing: Option<Fixing>,
    verdicts: &Verdicts,
) -> (Option<Linted>, Option<Problem>) {
    let Target { path, settings, .. } = target;
    let bytes = match files::read_bytes(if target.is_stdin { Path::new("-") } else { path }) {
        Ok(bytes) => bytes,
        Err(error) => return (None, Some(Problem::new(path, error))),
    };
    let kind = target.kind.or_else(|| FileKind::of_named(path, &bytes));
    let kind = kind.or(settings.analysis.dialect.map(|_| FileKind::List));
    let decoded = kind.ok_or(Gap::UnknownKind).and_then(|kind| {
        Ok((kind, source::decode(&bytes, kind.language()).map_err(Gap::Unreadable)?))
    });
    let levels = settings.levels(&target.absolute);
    let is_encoding_guessed = decoded.as_ref().is_ok_and(|(_, (_, stored))| stored.is_guessed);
    let checker = Checker { settings, levels, verdicts, is_encoding_guessed };
    let linted = |checked| Linted {
        path: path.clone(),
        dialect: kind.and_then(FileKind::language).map(Language::dialect),
        checked,
        deny_warnings: settings.deny_warnings,
        fixed: 0,
        preview: None,
    };
    let (kind, (text, stored)) = match decoded {
        Ok(decoded) => decoded,
        Err(gap) => {
            return (Some(linted(checker.check(String::new(), FileScan::unread(gap)))), None);
        }
    };
    let scan = |text: &str| match kind {
        FileKind::Code(language) => source::scan(text, language, &settings.compile_functions),
        FileKind::List => list::scan(path, text, settings),
    };
    let found = scan(&text);
    let original = checker.check(text, found);
    let Some(fixing) = fixing else { return (Some(linted(original)), None) };
    let Some((checked, fixed)) = fix_all(&original, fixing, &scan, &checker) else {
        return (Some(linted(original)), None);
    };
    let [before, after] = [&original, &checked].map(|checked| &checked.source.text);
    if !fixing.writes {
        let mark = stored.utf8_mark().unwrap_or("");
        let preview = Some([before, after].map(|text| format!("{mark}{text}")));
        return (Some(Linted { fixed, preview, ..linted(checked) }), None);
    }
    let encoded = stored.encode(after).filter(|_| stored.encode(before).as_ref() == Some(&bytes));
    match encoded.ok_or(CHANGES_BYTES.to_owned()).and_then(|new| replace(path, &bytes, &new)) {
        Ok(()) => (Some(Linted { fixed, ..linted(checked) }), None),
        Err(cause) => {
            (Some(linted(original)), Some(Problem::new(path, format!("not fixed: {cause}"))))
        }
    }
}

const CHANGES_BYTES: &str = "writing it in its encoding would change other bytes";

fn replace(path: &Path, old: &[u8], new: &[u8]) -> Result<(), String> {
    // An editor may have saved it since it was read.
    if !path.is_file() || files::read_bytes(path).map_err(|error| error.to_string())? != old {
        return Err("the file changed while it was checked".to_owned());
    }
    files::write_atomically(path, new).map_err(|error| error.to_string())
}

/// Fixes until nothing is left to fix, so that a second run changes nothing. That ends, since
/// each fix lowers a height. Gives the result and how many regexes changed.
fn fix_all(
    original: &Checked,
    fixing: Fixing,
    scan: &dyn Fn(&str) -> FileScan,
    checker: &Checker,
) -> Option<(Checked, usize)> {
    let mut latest: Option<Checked> = None;
    let mut spoilers = Vec::new();
    while let Some((text, found)) =
        fix_once(latest.as_ref().unwrap_or(original), fixing, scan, &mut spoilers)
    {
        latest = Some(checker.check(text, found));
    }
    let latest = latest?;
    let pairs =
        original.sites.iter().zip(&latest.sites).filter(|(old, _)| old.literal.is_editable());
    let changed = pairs.filter(|(old, new)| old.literal.text != new.literal.text).count();
    Some((latest, changed))
}

/// `spoilers` are the sites whose edits have been seen to spoil the file.
fn fix_once(
    checked: &Checked,
    fixing: Fixing,
    scan: &dyn Fn(&str) -> FileScan,
    spoilers: &mut Vec<usize>,
) -> Option<(String, FileScan)> {
    let is_allowed = |fix: &&Fix| fix.is_safe() || (fixing.allows_unsafe && !fix.edits.is_empty());
    let mut fixes: Vec<_> = (checked.findings.iter())
        .filter_map(|finding| finding.site.zip(finding.fix.as_ref().filter(is_allowed)))
        .collect();
    fixes.dedup_by_key(|(site, _)| *site);
    while spoilers.len() < MOST_SPOILERS {
        fixes.retain(|(site, _)| !spoilers.contains(site));
        if let Some(result) = verified(checked, Some(&fixes).filter(|all| !all.is_empty())?, scan) {
            return Some(result);
        }
        let counts: Vec<usize> = (1..fixes.len()).collect();
        let good =
            counts.partition_point(|&count| verified(checked, &fixes[..count], scan).is_some());
        spoilers.push(fixes[good].0);
    }
    None
}

/// The text after `fixes`, if scanning it again finds the rewrites and no other change.
fn verified(
    checked: &Checked,
    fixes: &[(usize, &Fix)],
    scan: &dyn Fn(&str) -> FileScan,
) -> Option<(String, FileScan)> {
    let edits = fixes.iter().flat_map(|(_, fix)| &fix.edits);
    if !edits.clone().is_sorted_by(|one, next| one.range.end <= next.range.start) {
        return None;
    }
    let text = apply(&checked.source.text, 0, edits);
    let found = scan(&text);
    let mut expected: Vec<_> = checked.sites.iter().map(|site| &site.literal.text).collect();
    fixes.iter().for_each(|(site, fix)| expected[*site] = &fix.offer.text);
    // A pattern that is made of other literals changes with them.
    let is_expected =
        |(site, text): (&Site, &String)| site.literal.text == *text || !site.literal.is_editable();
    let is_right = found.gaps.len() == checked.gap_count
        && found.skipped == checked.skipped
        && found.sites.len() == expected.len()
        && found.sites.iter().zip(expected).all(is_expected);
    is_right.then_some((text, found))
}
