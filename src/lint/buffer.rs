//! A text in memory, checked as the file that it is or would be.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::baseline::{Baseline, KnownFindings};
use super::checker::{Checker, Effort};
use super::edit::TextEdit;
use super::findings::{Checked, Finding};
use super::fixer::{fix_all, verified};
use super::kind::FileKind;
use super::profile::{Profile, site_at};
use super::settings::{Overrides, Settings, SettingsFinder};
use super::suppressor::suppression;
use super::verdict::VerdictCache;
use super::walk::is_in_foreign_folder;
use super::{Fixing, Problem};
use crate::source::{self, FileScan, Gap, Project, ScanEffort, Site};

/// What one check leaves for the next.
pub(crate) struct Memory {
    pub(crate) verdicts: Arc<VerdictCache>,
    pub(crate) project: Project,
}

pub(crate) struct Buffer<'a> {
    path: &'a Path,
    text: &'a str,
    /// `None` for a file that is not linted.
    kind: Option<FileKind>,
    settings: Arc<Settings>,
    known: Option<KnownFindings>,
    is_excluded: bool,
    memory: &'a Memory,
    pub(crate) effort: ScanEffort<'a>,
}

impl<'a> Buffer<'a> {
    /// Reads no config and no baseline.
    pub(super) fn new(
        path: &'a Path,
        text: &'a str,
        settings: Arc<Settings>,
        memory: &'a Memory,
    ) -> Self {
        let script =
            || FileKind::of_named(path, text.as_bytes()).filter(|it| it.language().is_some());
        let kind = FileKind::under(&settings, path, path).or_else(script);
        let (known, is_excluded, effort) = (None, false, ScanEffort::FULL);
        Self { path, text, kind, settings, known, is_excluded, memory, effort }
    }

    /// With the config and the baseline that `lint` would take in the folder `here`. Both paths are
    /// absolute. `extension` stands in for that of a name which does not tell the language.
    pub(crate) fn in_project(
        (path, extension): (&'a Path, &str),
        text: &'a str,
        (overrides, here): (&Overrides, PathBuf),
        memory: &'a Memory,
    ) -> Result<Self, Problem> {
        memory.verdicts.forget_if_large();
        let finder = SettingsFinder::new(overrides.clone(), here)?;
        let buffer = Self::new(path, text, finder.settings(path.parent().unwrap_or(path))?, memory);
        let baseline = buffer.settings.baseline.as_ref().map(|path| Baseline::read(path, false));
        Ok(Self {
            kind: buffer.kind.or_else(|| FileKind::of_path(&path.with_extension(extension))),
            known: baseline.transpose()?.and_then(|baseline| baseline.known_in(path).cloned()),
            is_excluded: buffer.settings.excludes_with_folders(path) || is_in_foreign_folder(path),
            ..buffer
        })
    }

    /// Whether it is of a kind that is read, and is neither excluded nor other people's code.
    pub(crate) fn is_linted(&self) -> bool {
        self.kind.is_some() && !self.is_excluded
    }

    fn scan(&self, text: &str) -> FileScan {
        match (self.kind, source::check_size(text.as_bytes())) {
            (None, _) => FileScan::unread(Gap::UnknownKind),
            (Some(kind), Err(_)) if kind.is_data() => FileScan::default(),
            (_, Err(cause)) => FileScan::unread(Gap::Unreadable(cause)),
            (Some(kind), Ok(())) => kind
                .scan(text, self.path, &self.settings, &self.memory.project, self.effort)
                .unwrap_or_default(),
        }
    }

    fn with_checker<T>(
        &self,
        wants_fix: impl Fn(&Site) -> bool + Sync,
        work: impl FnOnce(&Checker) -> T,
    ) -> T {
        work(&Checker {
            settings: &self.settings,
            levels: self.settings.levels(self.path),
            verdicts: &self.memory.verdicts,
            known: self.known.as_ref(),
            effort: Effort { wants_fix: &wants_fix, is_stale: self.effort.is_stale },
            is_encoding_guessed: false,
            scan: &|text| self.scan(text),
        })
    }

    /// All the findings. Only those whose place `wants_fix` have one.
    pub(crate) fn check(&self, wants_fix: impl Fn(&Range<usize>) -> bool + Sync) -> Checked {
        self.with_checker(
            |site| wants_fix(&site.literal.range),
            |checker| checker.check(self.text.to_owned(), self.scan(self.text)),
        )
    }

    /// The text as `lint --fix` would leave it, if that is another.
    pub(crate) fn fixed(&self) -> Option<String> {
        let (checked, fixing) =
            (self.check(|_| true), Fixing { allows_unsafe: false, writes: false });
        let (fixed, _) =
            self.with_checker(|_| true, |checker| fix_all(&checked, fixing, checker))?;
        Some(fixed.source.text)
    }

    /// Whether the text, scanned again with the fix of `finding`, has its rewrite and no other change.
    pub(crate) fn can_apply_fix(&self, checked: &Checked, finding: &Finding) -> bool {
        let fix = finding.site.zip(finding.fix.as_ref().filter(|fix| !fix.edits.is_empty()));
        fix.is_some_and(|fix| verified(checked, &[fix], &|text| self.scan(text)).is_some())
    }

    /// The comment that suppresses `finding`, if the file can have one.
    pub(crate) fn suppression(&self, checked: &Checked, finding: &Finding) -> Option<TextEdit> {
        suppression(checked, finding, &self.kind?.comments(self.path), &|text| self.scan(text))
    }

    /// What is known of the regex at `offset`, and its place. One place may have several patterns.
    pub(crate) fn profiles(&self, offset: usize) -> Option<(Range<usize>, Vec<Profile>)> {
        let scan = self.kind.map(|_| self.scan(self.text))?;
        let Some((range, indexes)) = site_at(&scan.sites, offset) else {
            let place = scan.unresolved.iter().find(|place| place.range.contains(&offset))?;
            return Some((place.range.clone(), vec![Profile::unresolved(place)]));
        };
        let literal = scan.sites[indexes[0]].literal.range.clone();
        let profiles = |checker: &Checker| {
            let checked = checker.check(self.text.to_owned(), scan);
            indexes.iter().map(|&index| checker.profile(&checked, index)).collect()
        };
        Some((range, self.with_checker(|site| site.literal.range == literal, profiles)))
    }
}
