//! One file from start to end: read, check, fix, and check again.

use std::path::{Path, PathBuf};

use super::baseline::KnownFindings;
use super::checker::{Checker, Effort};
use super::findings::Checked;
use super::fixer::fix_all;
use super::kind::FileKind;
use super::verdict::VerdictCache;
use super::walk::LintTarget;
use super::{Fixing, Problem};
use crate::source::{self, FileScan, Gap, Language, Project, ScanEffort};
use crate::{Dialect, files};

pub(crate) struct Linted {
    pub(crate) path: PathBuf,
    /// That of the file's language.
    pub(crate) dialect: Option<Dialect>,
    /// After any fixes.
    pub(crate) checked: Checked,
    pub(crate) deny_warnings: bool,
    /// How many regexes were changed, or would be.
    pub(crate) fixed: usize,
    /// `None` if the file could not be decoded.
    pub(crate) encoding: Option<&'static str>,
    pub(crate) preview: Option<Preview>,
}

/// A file before and after fixes that were not written.
pub(crate) struct Preview {
    pub(crate) texts: [String; 2],
    pub(crate) bytes: [Vec<u8>; 2],
}

/// The file's result if it could be read and is of a kind that is linted, and what went wrong.
pub(super) fn lint(
    target: &LintTarget,
    known: Option<&KnownFindings>,
    fixing: Option<Fixing>,
    verdicts: &VerdictCache,
    project: &Project,
) -> (Option<Linted>, Option<Problem>) {
    let LintTarget { path, settings, .. } = target;
    let is_optional = !target.is_named && target.kind.is_some_and(FileKind::is_data);
    if is_optional && path.metadata().is_ok_and(|it| it.len() > source::SIZE_LIMIT as u64) {
        return (None, None);
    }
    let bytes = match files::read_bytes(if target.is_stdin { Path::new("-") } else { path }) {
        Ok(bytes) => bytes,
        Err(error) => return (None, Some(Problem::new(path, error))),
    };
    // A list's format goes by the name that was given, even if that is a link.
    let place = |kind| if matches!(kind, FileKind::List) { path } else { &target.absolute };
    let scan_as = |kind: FileKind, text: &str| {
        kind.scan(text, place(kind), settings, project, ScanEffort::FULL)
    };
    let by_name =
        || FileKind::of_named(path, &bytes).or(settings.analysis.dialect.map(|_| FileKind::List));
    let read = target.kind.or_else(by_name).ok_or(Gap::UnknownKind).and_then(|kind| {
        let (text, stored) = source::decode(&bytes, kind.language()).map_err(Gap::Unreadable)?;
        // A named file that is no schema is what its name or the options say, or else has no regex.
        let other = || {
            by_name().filter(|_| !is_optional).and_then(|kind| Some((kind, scan_as(kind, &text)?)))
        };
        let (kind, found) = match scan_as(kind, &text) {
            Some(found) => (kind, found),
            None if is_optional => return Err(Gap::UnknownKind),
            None => other().unwrap_or((kind, FileScan::default())),
        };
        Ok((kind, found, text, stored))
    });
    if is_optional && read.is_err() {
        return (None, None);
    }
    let kind = read.as_ref().ok().map(|it| it.0).or(target.kind);
    let levels = settings.levels(&target.absolute);
    let stored = read.as_ref().ok().map(|it| it.3);
    let (is_encoding_guessed, encoding) =
        (stored.is_some_and(|it| it.is_guessed), stored.map(|it| it.name()));
    let scan = |text: &str| kind.and_then(|kind| scan_as(kind, text)).unwrap_or_default();
    let checker = Checker {
        settings,
        levels,
        verdicts,
        known,
        effort: Effort::FULL,
        is_encoding_guessed,
        scan: &scan,
    };
    let linted = |checked| Linted {
        path: path.clone(),
        dialect: kind.and_then(FileKind::language).map(Language::dialect),
        checked,
        deny_warnings: settings.deny_warnings,
        fixed: 0,
        encoding,
        preview: None,
    };
    let (_, found, text, stored) = match read {
        Ok(read) => read,
        Err(gap) => {
            return (Some(linted(checker.check(String::new(), FileScan::unread(gap)))), None);
        }
    };
    let original = checker.check(text, found);
    let Some(fixing) = fixing else { return (Some(linted(original)), None) };
    let Some((checked, fixed)) = fix_all(&original, fixing, &checker) else {
        return (Some(linted(original)), None);
    };
    let [before, after] = [&original, &checked].map(|checked| &checked.source.text);
    let encoded = stored.encode(after).filter(|_| stored.encode(before).as_ref() == Some(&bytes));
    let write_or_preview = |new: Vec<u8>| match fixing.writes {
        true => replace(path, &bytes, &new).map(|()| None),
        false => Ok(Some(Preview {
            texts: [before, after].map(String::clone),
            bytes: [bytes.clone(), new],
        })),
    };
    match encoded.ok_or(CHANGES_BYTES.to_owned()).and_then(write_or_preview) {
        Ok(preview) => (Some(Linted { fixed, preview, ..linted(checked) }), None),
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
