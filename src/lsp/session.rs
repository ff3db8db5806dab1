//! What the threads share.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gen_lsp_types::{Diagnostic, PublishDiagnosticsParams, Uri};
use rustc_hash::FxHashMap;

use super::document::Document;
use super::handshake::Editor;
use super::transport::Outbox;
use crate::lint::{Overrides, VerdictCache};

pub(super) struct Session {
    pub(super) editor: Editor,
    pub(super) overrides: Overrides,
    pub(super) outbox: Outbox,
    pub(super) verdicts: Arc<VerdictCache>,
    documents: Mutex<FxHashMap<Uri, Arc<Document>>>,
    /// Counts the times that files may have come or gone.
    file_events: AtomicU64,
}

impl Session {
    pub(super) fn new(editor: Editor, overrides: Overrides, outbox: Outbox) -> Self {
        let (verdicts, documents, file_events) = Default::default();
        Self { editor, overrides, outbox, verdicts, documents, file_events }
    }

    fn lock(&self) -> MutexGuard<'_, FxHashMap<Uri, Arc<Document>>> {
        self.documents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn document(&self, uri: &Uri) -> Option<Arc<Document>> {
        self.lock().get(uri).cloned()
    }

    pub(super) fn documents(&self) -> Vec<Arc<Document>> {
        self.lock().values().cloned().collect()
    }

    /// Takes the place of any earlier version.
    pub(super) fn store(&self, document: Arc<Document>) {
        self.lock().insert(document.uri.clone(), document).inspect(|old| old.make_stale());
    }

    pub(super) fn close(&self, uri: &Uri) -> Option<Arc<Document>> {
        let mut documents = self.lock();
        let closed = documents.remove(uri)?;
        closed.make_stale();
        self.send_diagnostics(uri, None, Vec::new());
        Some(closed)
    }

    pub(super) fn close_all(&self) {
        self.lock().drain().for_each(|(_, document)| document.make_stale());
    }

    /// Sends nothing for a stale document. The lock keeps it from going stale halfway.
    pub(super) fn publish(&self, document: &Document, diagnostics: Vec<Diagnostic>) {
        let _documents = self.lock();
        if !document.is_stale() {
            self.send_diagnostics(&document.uri, Some(document.version), diagnostics);
        }
    }

    fn send_diagnostics(&self, uri: &Uri, version: Option<i32>, diagnostics: Vec<Diagnostic>) {
        let parameters = PublishDiagnosticsParams { uri: uri.clone(), version, diagnostics };
        self.outbox.notify("textDocument/publishDiagnostics", parameters);
    }

    pub(super) fn note_file_event(&self) {
        self.file_events.fetch_add(1, Ordering::Relaxed);
    }

    pub(super) fn file_events(&self) -> u64 {
        self.file_events.load(Ordering::Relaxed)
    }
}
