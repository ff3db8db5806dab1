//! Checking documents as they change.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use gen_lsp_types::{Code, Diagnostic, DiagnosticSeverity, MessageType, Uri};
use rustc_hash::FxHashMap;
use serde_json::json;

use super::document::Document;
use super::positions::PositionEncoding;
use super::worker::Worker;
use crate::display::visible;
use crate::lint::{Buffer, Checked, Finding, Severity, pieces, wording};

/// The files that may import the one being typed in wait for a pause this long.
const PAUSE: Duration = Duration::from_millis(250);

pub(super) enum Change {
    /// This was opened, edited or closed.
    Document(Arc<Document>),
    /// A config, a baseline or an imported file may have changed on disk.
    Files,
}

/// Until the channel closes.
pub(super) fn run(mut worker: Worker, changes: &Receiver<Change>) {
    let (mut waiting, mut are_all_due) = (VecDeque::<Arc<Document>>::new(), false);
    let mut failures = FxHashMap::default();
    loop {
        let change = match changes.try_recv() {
            Ok(change) => change,
            Err(_) if !waiting.is_empty() => {
                if let Some(document) = waiting.pop_front().filter(|it| !it.is_stale()) {
                    check(&mut worker, &document, &mut failures);
                }
                continue;
            }
            Err(_) => match changes.recv_timeout(if are_all_due { PAUSE } else { Duration::MAX }) {
                Ok(change) => change,
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {
                    (waiting, are_all_due) = (worker.session.documents().into(), false);
                    continue;
                }
            },
        };
        match change {
            Change::Document(document) => {
                are_all_due |= worker.is_imported(&document);
                // The latest edit is the one that the user is looking at.
                waiting.retain(|other| !other.is_stale());
                waiting.push_front(document);
            }
            Change::Files => are_all_due = true,
        }
    }
}

/// `failures` has why each document could not be checked, so that a cause is shown only once.
fn check(worker: &mut Worker, document: &Document, failures: &mut FxHashMap<Uri, String>) {
    let (session, encoding) = (worker.session, worker.session.editor.encoding);
    let diagnostics = |buffer: &Buffer| {
        let checked = if buffer.is_linted() { buffer.check(|_| false) } else { Checked::default() };
        checked.findings.iter().map(|it| diagnostic(document, encoding, &checked, it)).collect()
    };
    match worker.lint(document, || document.is_stale(), diagnostics) {
        Ok(diagnostics) => {
            failures.remove(&document.uri);
            session.publish(document, diagnostics);
        }
        Err(cause) => {
            if !failures.values().any(|shown| *shown == cause) {
                let message = format!("starheight: {}", visible(&cause));
                let parameters = json!({"type": MessageType::Error, "message": message});
                session.outbox.notify("window/showMessage", parameters);
            }
            failures.insert(document.uri.clone(), cause);
            session.publish(document, Vec::new());
        }
    }
}

pub(super) fn diagnostic(
    document: &Document,
    encoding: PositionEncoding,
    checked: &Checked,
    finding: &Finding,
) -> Diagnostic {
    let lines = [wording::message(finding)].into_iter().chain(pieces::notes(checked, finding));
    let is_error = finding.level == Severity::Error;
    Diagnostic {
        range: encoding.range(&document.source, &finding.range),
        severity: Some(if is_error {
            DiagnosticSeverity::Error
        } else {
            DiagnosticSeverity::Warning
        }),
        code: Some(Code::String(finding.rule.to_string())),
        source: Some(env!("CARGO_PKG_NAME").to_owned()),
        message: lines.collect::<Vec<_>>().join("\n").into(),
        ..Diagnostic::default()
    }
}
