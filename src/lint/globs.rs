//! The paths that a setting applies to.

use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// Patterns as in `.gitignore`, for absolute paths.
pub(super) struct Globs {
    root: PathBuf,
    matcher: Gitignore,
}

impl Globs {
    pub(super) fn new(root: &Path, patterns: &[String]) -> Result<Self, String> {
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

    pub(super) fn matches(&self, path: &Path, is_folder: bool) -> bool {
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
