//! `starheight.toml`, and the command line on top of it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::Problem;
use super::rule::RuleOptions;
use super::rules::RuleId;
use super::severity::Severity;
use crate::source::SourceText;
use crate::{Config, Dialect, files};

const FILE_NAME: &str = "starheight.toml";

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct ConfigFile {
    max_height: Option<u32>,
    deny_warnings: bool,
    budget: Option<u64>,
    lookbehind: Option<bool>,
    exclude: Vec<String>,
    pattern_files: Vec<String>,
    dialect: Option<Dialect>,
    flags: String,
    slashes: bool,
    compile_functions: Vec<String>,
    rules: BTreeMap<RuleId, Severity>,
    per_file_ignores: BTreeMap<String, Vec<RuleId>>,
}

/// What the command line sets.
#[derive(Clone)]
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

/// Patterns as in `.gitignore`, for absolute paths.
pub(super) struct Globs {
    root: PathBuf,
    matcher: Gitignore,
}

impl Globs {
    fn new(root: &Path, patterns: &[String]) -> Result<Self, String> {
        let mut builder = GitignoreBuilder::new(".");
        builder.allow_unclosed_class(false);
        for pattern in patterns {
            let line = pattern.strip_prefix('.').filter(|rest| rest.starts_with('/'));
            builder.add_line(None, line.unwrap_or(pattern)).map_err(|error| error.to_string())?;
        }
        Ok(Self { root: root.into(), matcher: builder.build().map_err(|error| error.to_string())? })
    }

    fn relative(&self, path: &Path) -> PathBuf {
        let unrooted = || path.iter().skip(usize::from(path.has_root())).collect();
        path.strip_prefix(&self.root).map_or_else(|_| unrooted(), Path::to_owned)
    }

    fn matches(&self, path: &Path, is_folder: bool) -> bool {
        !self.matcher.is_empty() && self.matcher.matched(self.relative(path), is_folder).is_ignore()
    }

    /// Whether `path` or a folder that it is in matches.
    pub(super) fn covers(&self, path: &Path) -> bool {
        if self.matcher.is_empty() {
            return false;
        }
        let relative = self.relative(path);
        let mut places = relative.ancestors().filter(|place| !place.as_os_str().is_empty());
        let verdict = places.find_map(|place| {
            let found = self.matcher.matched(place, place != relative || path.is_dir());
            (!found.is_none()).then(|| found.is_ignore())
        });
        verdict.unwrap_or(false)
    }
}

impl Settings {
    fn new(stored: ConfigFile, root: &Path, finder: &SettingsFinder) -> Result<Self, String> {
        let given = &finder.overrides;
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
            exclude: [
                Globs::new(root, &stored.exclude)?,
                Globs::new(&finder.here, &given.exclude)?,
            ],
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

    pub(super) fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        self.exclude.iter().any(|globs| globs.matches(path, is_folder))
    }

    pub(super) fn excludes_with_folders(&self, path: &Path) -> bool {
        self.exclude.iter().any(|globs| globs.covers(path))
    }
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
    pub(super) fn new(mut overrides: Overrides) -> Result<Self, Problem> {
        let here = Path::new(".").canonicalize().map_err(|error| Problem::new(".", error))?;
        // A shell gives full paths, where a glob's `/` is the working folder.
        for glob in &mut overrides.exclude {
            if let Ok(inner) = Path::new(glob).strip_prefix(&here) {
                *glob = format!("/{}", inner.display());
            }
        }
        Globs::new(&here, &overrides.exclude).map_err(|cause| Problem::new("--exclude", cause))?;
        let mut finder = Self { overrides, here, by_folder: Mutex::default(), fallback: None };
        finder.fallback = Some(match &finder.overrides.config {
            Some(path) => finder.load(path)?,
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
        let path = folder.join(FILE_NAME);
        let found = match (folder.parent(), &self.fallback) {
            _ if searches && path.is_file() => {
                self.load(path.strip_prefix(&self.here).unwrap_or(&path))
            }
            (Some(parent), _) if searches => self.settings(parent),
            (_, Some(fallback)) => Ok(fallback.clone()),
            _ => Settings::new(ConfigFile::default(), &self.here, self)
                .map(Arc::new)
                .map_err(|cause| Problem::new(".", cause)),
        };
        cache().insert(folder.to_owned(), found.clone());
        found
    }

    fn load(&self, path: &Path) -> Found {
        let text = files::read_text(path).map_err(|error| Problem::new(path, error))?;
        // TOML allows a carriage return only before a line feed, so a lone one ends a line.
        let source = SourceText::new(text.replace("\r\n", "\n").replace('\r', "\n"));
        let stored = toml::from_str(&source.text).map_err(|error| {
            let place = source.position(error.span().map_or(0, |span| span.start));
            let (line, column) = (place.line, place.column);
            Problem::new(path, format!("line {line}, column {column}: {}", error.message()))
        })?;
        let folder = self.here.join(path).with_file_name("");
        let root = folder.canonicalize().unwrap_or(folder);
        Settings::new(stored, &root, self).map(Arc::new).map_err(|cause| Problem::new(path, cause))
    }
}
