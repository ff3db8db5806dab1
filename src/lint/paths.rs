//! How paths are shown and stored.

use std::path::{MAIN_SEPARATOR, Path};

/// With forward slashes on every system.
pub(crate) fn path_text(path: &Path) -> String {
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}

/// `path` from the working folder, if it is in there.
pub(crate) fn from_here(path: &Path) -> &Path {
    Path::new(".").canonicalize().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path)
}
