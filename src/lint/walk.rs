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

const EXCLUDED_HERE: &str = "`exclude` in starheight.toml leaves out the working folder; name its files, or give --no-config";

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
        let kind = FileKind::under(&settings, path, &absolute);
        let path = path.strip_prefix(".").unwrap_or(path).to_owned();
        Ok(Self { path, absolute, is_stdin: false, is_named: false, kind, settings })
    }
}

#[derive(Default)]
pub(super) struct Walked {
    /// Each file once, sorted by path.
    pub(super) targets: Vec<LintTarget>,
    /// The folders that were asked for, each with the settings for what is in it.
    pub(super) folders: Vec<(PathBuf, Arc<Settings>)>,
    /// What could not be listed.
    pub(super) problems: Vec<Problem>,
    pub(super) notes: Vec<String>,
}

pub(super) fn walk(request: &LintRequest) -> Result<Walked, Problem> {
    let here = Path::new(".").canonicalize().map_err(|error| Problem::new(".", error))?;
    let finder = Arc::new(SettingsFinder::new(request.overrides.clone(), here.clone())?);
    let mut walked = Walked::default();
    let Walked { targets, folders, problems, notes } = &mut walked;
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
        let inside = finder.settings(&named.absolute)?;
        // To stand in a folder is not to name it.
        if named.absolute == here && inside.excludes_with_folders(&here) {
            notes.push(EXCLUDED_HERE.to_owned());
            continue;
        }
        folders.push((named.absolute.clone(), inside));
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
    Ok(walked)
}

/// Whether `path` is in a folder of other people's code, or of a tool.
pub(super) fn is_in_foreign_folder(path: &Path) -> bool {
    path.ancestors().skip(1).any(is_foreign)
}

fn is_foreign(folder: &Path) -> bool {
    folder.file_name().is_some_and(|own| FOREIGN_FOLDERS.iter().any(|name| own == *name))
        || folder.join("pyvenv.cfg").exists()
}

fn walker(root: &Path, no_ignore: bool, finder: Arc<SettingsFinder>) -> ignore::Walk {
    let is_wanted = move |entry: &DirEntry| {
        let (path, is_folder) = (entry.path(), entry.file_type().is_some_and(|kind| kind.is_dir()));
        // A config that cannot be read is reported with the first file that it governs.
        let settings = finder.settings(path.parent().unwrap_or(path));
        let is_excluded = settings.is_ok_and(|settings| settings.excludes(path, is_folder));
        !(is_excluded || (is_folder && !no_ignore && is_foreign(path)))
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
