//! Which files are linted.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::{DirEntry, WalkBuilder};
use rustc_hash::FxHashSet;

use super::kind::FileKind;
use super::settings::{Settings, SettingsFinder};
use super::{LintRequest, Problem};

/// Folders of other people's code, and of tools.
const FOREIGN_FOLDERS: [&str; 8] =
    [".git", ".hg", ".svn", ".jj", ".tox", "node_modules", "site-packages", "__pycache__"];

pub(super) struct LintTarget {
    /// As it is shown.
    pub(super) path: PathBuf,
    pub(super) absolute: PathBuf,
    pub(super) is_stdin: bool,
    /// It was asked for by name, and not found in a folder.
    pub(super) is_named: bool,
    /// `None` if the name does not tell.
    pub(super) kind: Option<FileKind>,
    pub(super) settings: Arc<Settings>,
}

impl LintTarget {
    fn new(path: &Path, absolute: PathBuf, finder: &SettingsFinder) -> Result<Self, Problem> {
        let settings = finder.settings(absolute.parent().unwrap_or(&absolute))?;
        let is_list = || settings.pattern_files.covers(&absolute).then_some(FileKind::List);
        let own = FileKind::of_path(path);
        let kind = own.filter(|kind| kind.language().is_some()).or_else(is_list).or(own);
        let path = path.strip_prefix(".").unwrap_or(path).to_owned();
        Ok(Self { path, absolute, is_stdin: false, is_named: false, kind, settings })
    }
}

/// Each file once, sorted by path. What cannot be listed goes to `problems`.
pub(super) fn targets(
    request: &LintRequest,
    problems: &mut Vec<Problem>,
) -> Result<Vec<LintTarget>, Problem> {
    let finder = Arc::new(SettingsFinder::new(request.overrides.clone())?);
    let mut targets = Vec::new();
    for path in &request.paths {
        let is_stdin = path == Path::new("-");
        let shown = request.stdin_name.as_ref().filter(|_| is_stdin).unwrap_or(path);
        let absolute = match shown.canonicalize() {
            // A pipe has no place in the file system.
            Err(_) if is_stdin || shown.exists() => std::path::absolute(shown),
            absolute => absolute,
        };
        let absolute = absolute.map_err(|error| Problem::new(path, error))?;
        let is_folder = !is_stdin && absolute.is_dir();
        let named =
            LintTarget { is_stdin, is_named: true, ..LintTarget::new(shown, absolute, &finder)? };
        if request.force_exclude && named.settings.excludes_with_folders(&named.absolute) {
            continue;
        } else if !is_folder {
            targets.push(named);
            continue;
        }
        for entry in walker(&named.absolute, request.no_ignore, finder.clone()) {
            match entry {
                Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => {
                    let inner = entry.path().strip_prefix(&named.absolute).unwrap_or(entry.path());
                    let target = LintTarget::new(&path.join(inner), entry.into_path(), &finder)?;
                    targets.extend(target.kind.is_some().then_some(target));
                }
                // A line of an ignore file that is no glob is passed over, as git does.
                Err(error) if error.is_io() => problems.push(Problem::new(path, error)),
                _ => {}
            }
        }
    }
    targets.sort_by(|one, other| one.path.cmp(&other.path).then(other.is_named.cmp(&one.is_named)));
    let mut seen = FxHashSet::default();
    targets.retain(|target| seen.insert(target.absolute.clone()));
    Ok(targets)
}

fn walker(root: &Path, no_ignore: bool, finder: Arc<SettingsFinder>) -> ignore::Walk {
    let is_wanted = move |entry: &DirEntry| {
        let (path, is_folder) = (entry.path(), entry.file_type().is_some_and(|kind| kind.is_dir()));
        let is_foreign = || {
            FOREIGN_FOLDERS.iter().any(|name| entry.file_name() == *name)
                || path.join("pyvenv.cfg").exists()
        };
        // A config that cannot be read is reported with the first file that it governs.
        let settings = finder.settings(path.parent().unwrap_or(path));
        let is_excluded = settings.is_ok_and(|settings| settings.excludes(path, is_folder));
        !(is_excluded || (is_folder && !no_ignore && is_foreign()))
    };
    // Inside a repository, ignore files above its top do not count. Outside one, all do.
    let is_in_repository = root.ancestors().any(|folder| folder.join(".git").exists());
    WalkBuilder::new(root)
        .standard_filters(!no_ignore)
        .hidden(false)
        .require_git(is_in_repository)
        .filter_entry(is_wanted)
        .build()
}
