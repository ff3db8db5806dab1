//! Checking documents as they change.
//!
//! Working out the patterns that are made of pieces can take longer than the gap between two keys.
//! A file that has been seen to be slow is therefore checked twice. The first check judges only the
//! patterns that are written out, and shows the others as they were. The second is complete.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use gen_lsp_types::{MessageType, Uri};
use rustc_hash::FxHashMap;
use serde_json::json;

use super::diagnostics::{Shown, diagnostic};
use super::document::Document;
use super::worker::Worker;
use crate::display::visible;
use crate::lint::{Buffer, Checked};
use crate::source::ScanEffort;

/// The files that may import the one being typed in wait for a pause this long.
const PAUSE: Duration = Duration::from_millis(250);
/// A file is slow if its last complete check took longer than this, and it has this many bytes. A
/// short one is slow only for a moment, as when its imports are first read.
const SLOW: Duration = Duration::from_millis(20);
const LONG: usize = 4096;

pub(super) enum Change {
    /// This was opened, edited or closed.
    Document(Arc<Document>),
    /// A config, a baseline or an imported file may have changed on disk.
    Files,
}

/// How the last complete check of a document ended.
enum LastCheck {
    Slow(Shown),
    /// With this cause, which has been shown.
    Failed(String),
}

struct Checking<'s> {
    worker: Worker<'s>,
    last: FxHashMap<Uri, LastCheck>,
}

/// Until the channel closes.
pub(super) fn run(worker: Worker, changes: &Receiver<Change>) {
    let mut checking = Checking { worker, last: FxHashMap::default() };
    let (mut waiting, mut are_all_due) = (VecDeque::<Arc<Document>>::new(), false);
    loop {
        let change = match changes.try_recv() {
            Ok(change) => change,
            Err(_) if !waiting.is_empty() => {
                waiting.pop_front().inspect(|document| checking.check(document));
                continue;
            }
            Err(_) => match changes.recv_timeout(if are_all_due { PAUSE } else { Duration::MAX }) {
                Ok(change) => change,
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {
                    (waiting, are_all_due) = (checking.worker.session.documents().into(), false);
                    continue;
                }
            },
        };
        match change {
            Change::Document(document) => {
                are_all_due |= checking.worker.is_imported(&document);
                checking.check_briefly(&document);
                // The latest edit is the one that the user is looking at.
                waiting.retain(|other| !other.is_stale());
                waiting.push_front(document);
            }
            Change::Files => are_all_due = true,
        }
    }
}

impl Checking<'_> {
    fn check_briefly(&mut self, document: &Document) {
        let (session, encoding) = (self.worker.session, self.worker.session.editor.encoding);
        if session.document(&document.uri).is_none() {
            self.last.remove(&document.uri);
        } else if let Some(LastCheck::Slow(shown)) = self.last.get(&document.uri)
            && !document.is_stale()
            && let Ok(Some(checked)) = findings(&mut self.worker, document, false)
        {
            let fresh =
                checked.findings.iter().map(|it| diagnostic(document, encoding, &checked, it));
            session.publish(
                document,
                fresh.chain(shown.carried_over(document, encoding, &checked)).collect(),
            );
        }
    }

    fn check(&mut self, document: &Document) {
        if document.is_stale() {
            return;
        }
        let (session, start) = (self.worker.session, Instant::now());
        let checked = match findings(&mut self.worker, document, true) {
            _ if document.is_stale() => return,
            Ok(checked) => checked.unwrap_or_default(),
            Err(cause) => return self.fail(document, cause),
        };
        let shown = |finding| diagnostic(document, session.editor.encoding, &checked, finding);
        let diagnostics: Vec<_> = checked.findings.iter().map(shown).collect();
        self.last.remove(&document.uri);
        if start.elapsed() > SLOW && document.source.text.len() >= LONG {
            let shown = Shown::new(document, &checked, &diagnostics);
            self.last.insert(document.uri.clone(), LastCheck::Slow(shown));
        }
        session.publish(document, diagnostics);
    }

    /// Shows each cause once.
    fn fail(&mut self, document: &Document, cause: String) {
        let session = self.worker.session;
        if !self
            .last
            .values()
            .any(|last| matches!(last, LastCheck::Failed(shown) if *shown == cause))
        {
            let message = format!("starheight: {}", visible(&cause));
            let parameters = json!({"type": MessageType::Error, "message": message});
            session.outbox.notify("window/showMessage", parameters);
        }
        self.last.insert(document.uri.clone(), LastCheck::Failed(cause));
        session.publish(document, Vec::new());
    }
}

/// `None` for a file that is not linted.
fn findings(
    worker: &mut Worker,
    document: &Document,
    follows_pieces: bool,
) -> Result<Option<Checked>, String> {
    let effort = ScanEffort { follows_pieces, is_stale: &|| document.is_stale() };
    worker.lint(document, effort, |buffer: &Buffer| {
        buffer.is_linted().then(|| buffer.check(|_| false))
    })
}
