//! The files that linted files import. Each is read once, whichever thread first needs it.

use std::borrow::Cow;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use super::encoding::{SIZE_LIMIT, decode};
use super::evaluator::{Imported, Loader};
use super::languages;
use super::parser::CodeParser;
use super::program::{Program, Runtime};
use super::read::{ReadOptions, read};
use super::text::SourceText;

/// Through how many files in a row a wrapper is looked for.
const MOST_DEPTH: usize = 3;

type Names = FxHashSet<Box<str>>;
type Unsaved = FxHashMap<PathBuf, Arc<SourceText>>;

/// What tells whether a file has changed.
#[derive(Clone)]
enum Revision {
    Unsaved(Arc<SourceText>),
    /// When it was written, and its length.
    Saved(Option<(SystemTime, u64)>),
}

impl Revision {
    fn of(path: &Path, unsaved: &Unsaved) -> Self {
        let saved = || path.metadata().ok().and_then(|it| Some((it.modified().ok()?, it.len())));
        unsaved.get(path).map_or_else(|| Self::Saved(saved()), |text| Self::Unsaved(text.clone()))
    }

    fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unsaved(one), Self::Unsaved(other)) => Arc::ptr_eq(one, other),
            (Self::Saved(one), Self::Saved(other)) => one == other,
            _ => false,
        }
    }
}

#[derive(Default)]
pub(crate) struct Project {
    pub(super) parser: CodeParser,
    /// No other file is read.
    is_detached: bool,
    /// The files that are open in an editor, whose text there counts.
    unsaved: Unsaved,
    programs: Cache<PathBuf, (Revision, Option<Arc<Program>>)>,
    /// By the file that names a module, and that name.
    modules: Cache<(PathBuf, Box<str>), Vec<PathBuf>>,
    /// By the file, and how many more may be followed from it.
    wrappers: Cache<(PathBuf, usize), Arc<Names>>,
}

struct Cache<K, V>(Mutex<FxHashMap<K, Arc<OnceLock<V>>>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Cache<K, V> {
    /// `work` must not need the same key again.
    fn get(&self, key: K, work: impl FnOnce() -> V) -> V {
        let cell =
            self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().clone();
        cell.get_or_init(work).clone()
    }

    fn entries(&mut self) -> &mut FxHashMap<K, Arc<OnceLock<V>>> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Project {
    /// One in which no import leads anywhere.
    pub(crate) fn detached() -> Self {
        Self { is_detached: true, ..Self::default() }
    }

    /// One for files that are parsed again after each small edit.
    pub(crate) fn for_typing() -> Self {
        Self { parser: CodeParser::incremental(), ..Self::default() }
    }

    /// Forgets each file that has changed, on disk or in the editor.
    pub(crate) fn refresh(&mut self, unsaved: Unsaved) {
        let programs = self.programs.entries();
        let count = programs.len();
        programs
            .retain(|path, it| it.get().is_some_and(|it| it.0.is(&Revision::of(path, &unsaved))));
        if programs.len() < count {
            self.wrappers.entries().clear();
        }
        self.unsaved = unsaved;
    }

    /// For when files may have come or gone.
    pub(crate) fn forget_where_modules_are(&mut self) {
        self.modules.entries().clear();
        self.wrappers.entries().clear();
    }

    /// Whether some file has been seen to import the one at `path`.
    pub(crate) fn is_imported(&mut self, path: &Path) -> bool {
        let mut modules = self.modules.entries().values().filter_map(|cell| cell.get());
        modules.any(|files| files.iter().any(|file| file == path))
    }

    fn program(&self, path: &Path) -> Option<Arc<Program>> {
        let load = || {
            let revision = Revision::of(path, &self.unsaved);
            let program = self.read_program(path, &revision);
            (revision, program)
        };
        self.programs.get(path.to_owned(), load).1
    }

    fn read_program(&self, path: &Path, revision: &Revision) -> Option<Arc<Program>> {
        let language = languages::of_extension(&path.extension()?.to_str()?.to_ascii_lowercase())?;
        let text = match revision {
            Revision::Unsaved(source) => Cow::from(&source.text),
            Revision::Saved(_) => {
                (path.metadata().ok()?.len() <= SIZE_LIMIT as u64).then_some(())?;
                decode(&std::fs::read(path).ok()?, Some(language)).ok()?.0.into()
            }
        };
        let parser = if matches!(revision, Revision::Unsaved(_)) {
            &self.parser
        } else {
            &CodeParser::default()
        };
        let options = ReadOptions {
            language,
            parser,
            wrappers: &[],
            is_embedded: false,
            needs_program: true,
        };
        let (scan, program) = (text.len() <= SIZE_LIMIT).then(|| read(&text, options))?;
        // A misread statement could give a wrong value.
        program.filter(|_| scan.gaps.is_empty()).map(Arc::new)
    }

    /// The names of the wrappers that `program` gets from other files, up to `depth` files away.
    fn wrappers_for(&self, path: &Path, program: &Program, depth: usize) -> Names {
        let (mut names, Some(depth)) = (Names::default(), depth.checked_sub(1)) else {
            return Names::default();
        };
        let mut merged = FxHashSet::default();
        for import in program.used_imports() {
            let inner = import.name.filter(|_| program.runtime.passes_self).map(|name| {
                format!(
                    "{}{}{name}",
                    import.module,
                    if import.module.ends_with('.') { "" } else { "." }
                )
            });
            let submodule = inner
                .map(|it| self.files(path, &it, program.runtime))
                .filter(|files| !files.is_empty());
            let name = import.name.filter(|&name| name != "default" && submodule.is_none());
            for file in submodule
                .unwrap_or_else(|| self.files(path, import.module, program.runtime))
                .into_iter()
                .filter(|it| it.path != path)
            {
                let theirs = self.wrappers.get((file.path.clone(), depth), || {
                    let mut names = self.wrappers_for(&file.path, &file.program, depth);
                    file.program.wrappers(&mut names);
                    Arc::new(names)
                });
                if name.map_or(!theirs.is_empty(), |name| theirs.contains(name)) {
                    names.extend(import.local.map(Box::from));
                    names.extend(
                        merged
                            .insert(file.path)
                            .then(|| theirs.iter().cloned())
                            .into_iter()
                            .flatten(),
                    );
                }
            }
        }
        names
    }
}

impl Loader for Project {
    fn files(&self, from: &Path, module: &str, runtime: &Runtime) -> Vec<Imported> {
        if self.is_detached {
            return Vec::new();
        }
        let paths = self.modules.get((from.to_owned(), module.into()), || {
            let existing =
                (runtime.module_files)(from, module).into_iter().filter(|path| path.is_file());
            existing.filter_map(|path| path.canonicalize().ok()).collect()
        });
        paths
            .into_iter()
            .filter_map(|path| Some(Imported { program: self.program(&path)?, path }))
            .collect()
    }

    fn imported_wrappers(&self, path: &Path, program: &Program) -> Names {
        self.wrappers_for(path, program, MOST_DEPTH)
    }
}
