//! One version of a file that is open in the editor.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gen_lsp_types::{TextDocumentItem, Uri};
use url::Url;

use crate::source::SourceText;

pub(super) struct Document {
    /// As the editor spells it.
    pub(super) uri: Uri,
    /// Absolute, and with no link on the way. `None` for a text that is no file.
    pub(super) path: Option<PathBuf>,
    /// The usual one of its language, for a name that does not tell.
    pub(super) extension: &'static str,
    pub(super) version: i32,
    pub(super) source: Arc<SourceText>,
    is_stale: AtomicBool,
}

impl Document {
    pub(super) fn new(item: TextDocumentItem) -> Self {
        Self {
            path: path_of(&item.uri.0),
            extension: extension_of(&item.language_id.to_string()),
            uri: item.uri,
            version: item.version,
            source: Arc::new(SourceText::new(item.text)),
            is_stale: AtomicBool::new(false),
        }
    }

    pub(super) fn with_text(&self, source: Arc<SourceText>, version: i32) -> Self {
        let (uri, path, is_stale) = (self.uri.clone(), self.path.clone(), AtomicBool::new(false));
        Self { uri, path, extension: self.extension, version, source, is_stale }
    }

    /// Whether it has been changed or closed since.
    pub(super) fn is_stale(&self) -> bool {
        self.is_stale.load(Ordering::Relaxed)
    }

    pub(super) fn make_stale(&self) {
        self.is_stale.store(true, Ordering::Relaxed);
    }
}

/// The file that `uri` names, which need not exist yet.
pub(super) fn path_of(uri: &str) -> Option<PathBuf> {
    let path = Url::parse(uri).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()?;
    let through = |folder: &Path| {
        let rest = path.strip_prefix(folder).ok()?;
        Some(folder.canonicalize().ok()?.components().chain(rest.components()).collect())
    };
    path.ancestors().find_map(through)
}

/// `language` is an identifier of the protocol.
fn extension_of(language: &str) -> &'static str {
    match language {
        "javascript" | "javascriptreact" => "js",
        "typescript" => "ts",
        "typescriptreact" => "tsx",
        "python" => "py",
        "rust" => "rs",
        "go" => "go",
        "java" => "java",
        "php" => "php",
        "html" => "html",
        "vue" => "vue",
        "svelte" => "svelte",
        "json" | "jsonc" => "json",
        "yaml" => "yaml",
        _ => "",
    }
}
