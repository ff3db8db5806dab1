//! `starheight.toml`, and the command line on top of it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::Problem;
use super::config_file::{CONFIG_NAME, ConfigFile};
use super::globs::Globs;
use super::query::Needs;
use super::rule::RuleOptions;
use super::rules::RuleId;
use super::severity::Severity;
use crate::{Config, Dialect, files};

/// What the command line sets.
#[derive(Clone, Default)]
pub(crate) struct Overrides {
    /// The one config for all files.
    pub(crate) config: Option<PathBuf>,
    pub(crate) no_config: bool,
    pub(crate) levels: Vec<(RuleId, Severity)>,
    pub(crate) max_height: Option<u32>,
    pub(crate) deny_warnings: bool,
    pub(crate) exclude: Vec<String>,
    pub(crate) analysis: Config,
    pub(crate) slashes: bool,
    pub(crate) baseline: Option<PathBuf>,
    pub(crate) no_baseline: bool,
}

pub(super) struct Settings {
    levels: Levels,
    pub(super) options: RuleOptions,
    pub(super) deny_warnings: bool,
    /// The limits, and the dialect and flags of pattern lists.
    pub(super) analysis: Config,
    /// Pattern lists have `/pattern/flags`.
    pub(super) slashes: bool,
    pub(super) compile_functions: Vec<String>,
    /// An absolute path.
    pub(super) baseline: Option<PathBuf>,
    exclude: [Globs; 2],
    pub(super) pattern_files: Globs,
    per_file_ignores: Vec<(Globs, Vec<RuleId>)>,
}

#[derive(Clone, Copy)]
pub(super) struct Levels {
    /// `None` for a rule that has its default level.
    set: [Option<Severity>; RuleId::COUNT],
    dialect: Option<Dialect>,
}

impl Levels {
    pub(super) fn of(self, rule: RuleId) -> Severity {
        self.set[rule.index()].unwrap_or_else(|| rule.rule().default_level(self.dialect))
    }

    /// The levels for a regex of `dialect`.
    pub(super) fn in_dialect(self, dialect: Option<Dialect>) -> Self {
        Self { dialect, ..self }
    }

    /// The rules that are not off.
    pub(super) fn enabled(self) -> impl Iterator<Item = RuleId> {
        RuleId::all().filter(move |&rule| self.of(rule) != Severity::Off)
    }
}

impl Settings {
    /// The paths of `stored` start at `root`, and those of `given` at `here`.
    pub(super) fn new(
        (stored, root): (ConfigFile, &Path),
        (given, here): (&Overrides, &Path),
    ) -> Result<Self, String> {
        let baseline = given.baseline.as_ref().map(|path| here.join(path));
        let baseline = baseline.or(stored.baseline.map(|path| root.join(path)));
        let mut set = [None; RuleId::COUNT];
        for (rule, level) in stored.rules.into_iter().chain(given.levels.iter().copied()) {
            set[rule.index()] = Some(level);
        }
        let mut analysis = given.analysis.clone();
        analysis.allows_lookbehind &= stored.lookbehind != Some(false);
        analysis.dialect = analysis.dialect.or(stored.dialect);
        analysis.budget = analysis.budget.or(stored.budget.filter(|_| analysis.timeout.is_none()));
        if analysis.flags.is_empty() {
            analysis.flags = stored.flags;
        }
        let ignores = stored.per_file_ignores.into_iter();
        let ignores = ignores.map(|(glob, rules)| Ok((Globs::new(root, &[glob])?, rules)));
        Ok(Self {
            levels: Levels { set, dialect: None },
            options: RuleOptions { max_height: given.max_height.or(stored.max_height) },
            deny_warnings: given.deny_warnings || stored.deny_warnings,
            analysis,
            slashes: given.slashes || stored.slashes,
            compile_functions: stored.compile_functions,
            baseline: baseline.filter(|_| !given.no_baseline).map(in_real_folder),
            exclude: [Globs::new(root, &stored.exclude)?, Globs::new(here, &given.exclude)?],
            pattern_files: Globs::new(root, &stored.pattern_files)?,
            per_file_ignores: ignores.collect::<Result<_, String>>()?,
        })
    }

    pub(super) fn levels(&self, path: &Path) -> Levels {
        let mut levels = self.levels;
        for (_, rules) in self.per_file_ignores.iter().filter(|(globs, _)| globs.covers(path)) {
            rules.iter().for_each(|&rule| levels.set[rule.index()] = Some(Severity::Off));
        }
        levels
    }

    /// Whether `rule` can report a regex of `dialect` in the file at `path`.
    pub(super) fn checks(&self, rule: RuleId, path: &Path, dialect: Option<Dialect>) -> bool {
        self.levels(path).in_dialect(dialect).of(rule) != Severity::Off
            && (rule.info().requires.is_none() || rule.rule().needs(self.options) != Needs::NOTHING)
    }

    pub(super) fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        self.exclude.iter().any(|globs| globs.matches(path, is_folder))
    }

    pub(super) fn excludes_with_folders(&self, path: &Path) -> bool {
        self.exclude.iter().any(|globs| globs.covers(path))
    }
}

/// Two configs may spell the path of one baseline differently.
fn in_real_folder(path: PathBuf) -> PathBuf {
    let folder = path.parent().filter(|_| path.is_absolute()).and_then(|it| it.canonicalize().ok());
    folder.zip(path.file_name()).map_or_else(|| path.clone(), |(folder, name)| folder.join(name))
}

type Found = Result<Arc<Settings>, Problem>;

/// Gives each folder the nearest config at or above it, or else that of the working folder.
pub(super) struct SettingsFinder {
    overrides: Overrides,
    here: PathBuf,
    by_folder: Mutex<FxHashMap<PathBuf, Found>>,
    fallback: Option<Arc<Settings>>,
}

impl SettingsFinder {
    /// `here` is the working folder, as an absolute path.
    pub(super) fn new(mut overrides: Overrides, here: PathBuf) -> Result<Self, Problem> {
        // A shell gives full paths, where a glob's `/` is the working folder.
        for glob in &mut overrides.exclude {
            if let Ok(inner) = Path::new(glob).strip_prefix(&here) {
                *glob = format!("/{}", inner.display());
            }
        }
        Globs::new(&here, &overrides.exclude).map_err(|cause| Problem::new("--exclude", cause))?;
        let mut finder = Self { overrides, here, by_folder: Mutex::default(), fallback: None };
        finder.fallback = Some(match &finder.overrides.config {
            Some(path) => finder.load(path, path)?,
            None => finder.settings(&finder.here)?,
        });
        Ok(finder)
    }

    /// The settings for what is in `folder`, an absolute path.
    pub(super) fn settings(&self, folder: &Path) -> Found {
        let cache = || self.by_folder.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = cache().get(folder) {
            return found.clone();
        }
        let searches = self.overrides.config.is_none() && !self.overrides.no_config;
        let path = folder.join(CONFIG_NAME);
        let found = match (folder.parent(), &self.fallback) {
            _ if searches && path.is_file() => {
                self.load(&path, path.strip_prefix(&self.here).unwrap_or(&path))
            }
            (Some(parent), _) if searches => self.settings(parent),
            (_, Some(fallback)) => Ok(fallback.clone()),
            _ => Settings::new((ConfigFile::default(), &self.here), (&self.overrides, &self.here))
                .map(Arc::new)
                .map_err(|cause| Problem::new(".", cause)),
        };
        cache().insert(folder.to_owned(), found.clone());
        found
    }

    fn load(&self, path: &Path, shown: &Path) -> Found {
        let text = files::read_text(path).map_err(|error| Problem::new(shown, error))?;
        let stored = ConfigFile::parse(&text).map_err(|cause| Problem::new(shown, cause))?;
        let folder = self.here.join(path).with_file_name("");
        let root = folder.canonicalize().unwrap_or(folder);
        Settings::new((stored, &root), (&self.overrides, &self.here))
            .map(Arc::new)
            .map_err(|cause| Problem::new(shown, cause))
    }
}
