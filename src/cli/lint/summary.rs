//! The counts of a run.

use std::fmt;

use serde::Serialize;

use crate::display::counted;
use crate::lint::{Linted, Severity};
use crate::source::languages;

#[derive(Default, Serialize)]
pub(super) struct LintSummary {
    files: usize,
    #[serde(skip)]
    patterns: usize,
    skipped: usize,
    suppressed: usize,
    baselined: usize,
    pub(super) fixed: usize,
    #[serde(skip)]
    errors: usize,
    #[serde(skip)]
    warnings: usize,
    /// How many regexes have a safe fix, and how many only an unsafe one.
    #[serde(skip)]
    fixable: [usize; 2],
    #[serde(skip)]
    pub(super) fails: bool,
    #[serde(skip)]
    pub(super) shows_unresolved: bool,
}

impl LintSummary {
    pub(super) fn of(files: &[Linted]) -> Self {
        let mut summary = Self { files: files.len(), ..Self::default() };
        for file in files {
            let findings = &file.checked.findings;
            let errors = findings.iter().filter(|finding| finding.level == Severity::Error).count();
            summary.patterns += file.checked.site_ids().count();
            summary.skipped += file.checked.unresolved.len();
            summary.suppressed += file.checked.suppressed;
            summary.baselined += file.checked.baselined.len();
            summary.fixed += file.fixed;
            summary.errors += errors;
            summary.warnings += findings.len() - errors;
            summary.fails |= errors > 0 || (file.deny_warnings && !findings.is_empty());
            for of_site in findings.chunk_by(|one, next| one.site == next.site) {
                let fixes = of_site.iter().filter_map(|finding| finding.fix.as_ref());
                let best =
                    fixes.filter(|fix| !fix.edits.is_empty()).map(|fix| !fix.is_safe()).min();
                best.into_iter().for_each(|is_unsafe| summary.fixable[usize::from(is_unsafe)] += 1);
            }
        }
        summary
    }

    pub(super) fn of_preview(&self) -> String {
        let mut text = format!("Would fix {}", regexes(self.fixed));
        if self.errors + self.warnings > 0 {
            text += &format!(", and leave {}", self.findings());
        }
        if self.fixable[1] > 0 {
            text += &format!("; --unsafe-fixes would fix {} more", self.fixable[1]);
        }
        text + "."
    }

    fn findings(&self) -> String {
        match (self.errors, self.warnings) {
            (0, 0) => "no problems".to_owned(),
            (errors, 0) => counted(errors, "error"),
            (0, warnings) => counted(warnings, "warning"),
            (errors, warnings) => {
                format!("{} and {}", counted(errors, "error"), counted(warnings, "warning"))
            }
        }
    }
}

/// "A, B or C".
fn any_language() -> String {
    let mut names = languages::names();
    let last = names.pop().unwrap_or_default();
    format!("{} or {last}", names.join(", "))
}

fn regexes(count: usize) -> String {
    format!("{count} regex{}", if count == 1 { "" } else { "es" })
}

impl fmt::Display for LintSummary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.files == 0 {
            return write!(out, "No {} files were found.", any_language());
        }
        if self.fixed > 0 {
            writeln!(out, "Fixed {}.", regexes(self.fixed))?;
        }
        let (patterns, files) = (regexes(self.patterns), counted(self.files, "file"));
        write!(out, "Checked {patterns} in {files}: {}", self.findings())?;
        match (self.suppressed, self.baselined) {
            (0, 0) => {}
            (suppressed, 0) => write!(out, " ({suppressed} suppressed)")?,
            (0, known) => write!(out, " ({known} in the baseline)")?,
            (suppressed, known) => {
                write!(out, " ({suppressed} suppressed, {known} in the baseline)")?
            }
        }
        write!(out, ".")?;
        if self.skipped > 0 {
            write!(out, "\nSkipped {} built at run time", regexes(self.skipped))?;
            write!(
                out,
                "{}.",
                if self.shows_unresolved { "" } else { "; --show-unresolved says where and why" }
            )?;
        }
        match self.fixable {
            [0, 0] => Ok(()),
            [safe, 0] => write!(out, "\n--fix would rewrite {}.", regexes(safe)),
            [0, others] => write!(out, "\n--unsafe-fixes would rewrite {}.", regexes(others)),
            [safe, others] => {
                write!(
                    out,
                    "\n--fix would rewrite {}, and --unsafe-fixes {others} more.",
                    regexes(safe)
                )
            }
        }
    }
}
