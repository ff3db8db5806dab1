//! Baselines: the findings that a project has accepted, so that only new ones are reported.
//!
//! A finding is known by its file, rule and pattern, and not by its line. Each entry has a count, so
//! one more copy of an accepted pattern is new.
//!
//! Invariant: a run judges only the entries that it could have found again. Those of other files, and
//! of rules that are off, are neither called stale nor dropped.

pub(crate) mod file;

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub(crate) use file::BaselineEntry;

use super::Problem;
use super::findings::{Checked, Finding};
use super::paths::{from_here, path_text};
use crate::files;

/// How often each rule and pattern is accepted in one file.
#[derive(Clone, Default)]
pub(super) struct KnownFindings(BTreeMap<(String, String), u32>);

fn key(checked: &Checked, finding: &Finding) -> (String, String) {
    (finding.rule.to_string(), checked.pattern_of(finding).to_owned())
}

impl KnownFindings {
    /// Moves the findings that are known from `findings` to `baselined`.
    pub(super) fn set_aside(&self, checked: &mut Checked) {
        let mut left = self.clone();
        for finding in std::mem::take(&mut checked.findings) {
            let is_known = left.take(&key(checked, &finding));
            if is_known { &mut checked.baselined } else { &mut checked.findings }.push(finding);
        }
    }

    fn add(&mut self, key: (String, String), count: u32) {
        let total = self.0.entry(key).or_default();
        *total = total.saturating_add(count);
    }

    fn take(&mut self, key: &(String, String)) -> bool {
        self.0.get_mut(key).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    }

    fn entries<'a>(&'a self, path: &'a str) -> impl Iterator<Item = BaselineEntry> + 'a {
        self.0.iter().filter(|(_, count)| **count > 0).map(|((rule, pattern), &count)| {
            BaselineEntry {
                path: path.to_owned(),
                rule: rule.clone(),
                pattern: pattern.clone(),
                count,
            }
        })
    }
}

pub(super) struct Baseline {
    path: PathBuf,
    /// The one that it is in, with no link on the way.
    folder: PathBuf,
    /// By each file's path from `folder`.
    files: BTreeMap<String, KnownFindings>,
    /// `None` if there is no file yet.
    stored: Option<String>,
}

impl Baseline {
    /// `path` is absolute.
    pub(super) fn read(path: &Path, may_be_missing: bool) -> Result<Self, Problem> {
        let problem = |cause: String| Problem::new(from_here(path), cause);
        let stored = match files::read_text(path) {
            Ok(text) => Some(text),
            Err(error) if error.kind() != ErrorKind::NotFound => {
                return Err(problem(error.to_string()));
            }
            Err(_) if may_be_missing => None,
            Err(_) => {
                let cause =
                    "there is no such baseline; add --update-baseline to a run of lint to write it";
                return Err(problem(cause.to_owned()));
            }
        };
        let folder = path.parent().unwrap_or(path).canonicalize();
        let folder =
            folder.map_err(|error| problem(format!("its folder cannot be read: {error}")))?;
        let mut files = BTreeMap::<_, KnownFindings>::new();
        for entry in file::parse(stored.as_deref().unwrap_or_default()).map_err(problem)? {
            files.entry(entry.path).or_default().add((entry.rule, entry.pattern), entry.count);
        }
        Ok(Self { path: path.to_owned(), folder, files, stored })
    }

    fn name_of(&self, file: &Path) -> String {
        path_text(pathdiff::diff_paths(file, &self.folder).as_deref().unwrap_or(file))
    }

    /// `file` is absolute, here and below.
    pub(super) fn known_in(&self, file: &Path) -> Option<&KnownFindings> {
        self.files.get(&self.name_of(file))
    }

    /// Removes and returns the entries of `file` that were not found, though their rule and pattern `was_sought`.
    pub(super) fn take_unmatched(
        &mut self,
        file: &Path,
        checked: &Checked,
        was_sought: impl Fn(&str, &str) -> bool,
    ) -> Vec<BaselineEntry> {
        let name = self.name_of(file);
        let Some(known) = self.files.get_mut(&name) else { return Vec::new() };
        let mut unmatched = known.clone();
        checked.baselined.iter().for_each(|finding| _ = unmatched.take(&key(checked, finding)));
        unmatched.0.retain(|(rule, pattern), count| *count > 0 && was_sought(rule, pattern));
        for (key, count) in &mut known.0 {
            *count -= unmatched.0.get(key).unwrap_or(&0);
        }
        unmatched.entries(&name).collect()
    }

    /// Removes and returns the entries of the files under `folder` that are gone.
    pub(super) fn take_deleted(&mut self, folder: &Path) -> Vec<BaselineEntry> {
        let (prefix, mut deleted) = (PathBuf::from(self.name_of(folder)), Vec::new());
        self.files.retain(|name, known| {
            let inner = Path::new(name).strip_prefix(&prefix);
            let is_under = self.folder.starts_with(folder) && !name.starts_with("../")
                || inner.is_ok_and(|inner| !inner.starts_with(".."));
            let is_gone = is_under && self.folder.join(name).try_exists().is_ok_and(|is| !is);
            deleted.extend(known.entries(name).filter(|_| is_gone));
            !is_gone
        });
        deleted
    }

    /// Takes in the new findings of `file`.
    pub(super) fn add(&mut self, file: &Path, checked: &Checked) {
        let known = self.files.entry(self.name_of(file)).or_default();
        checked.findings.iter().for_each(|finding| known.add(key(checked, finding), 1));
    }

    /// Replaces the file in one step, unless it says this already. Gives the number of findings.
    pub(super) fn write(&self) -> Result<u64, Problem> {
        let entries: Vec<_> =
            self.files.iter().flat_map(|(name, known)| known.entries(name)).collect();
        let stored = self.stored.as_deref().filter(|text| !text.trim().is_empty());
        if stored.is_none_or(|text| file::parse(text).as_ref() != Ok(&entries)) {
            let line_end = if stored.is_some_and(|it| it.contains("\r\n")) { "\r\n" } else { "\n" };
            let text = file::text(&entries).replace('\n', line_end);
            files::write_atomically(&self.path, text.as_bytes())
                .map_err(|error| Problem::new(from_here(&self.path), error))?;
        }
        Ok(entries.iter().map(|entry| u64::from(entry.count)).sum())
    }
}
