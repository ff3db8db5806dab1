//! Answering requests, one after another.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;

use lsp_server::{ErrorCode, Request, Response};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::actions::Actions;
use super::document::Document;
use super::hover::hover;
use super::worker::Worker;
use crate::display::{shortened, visible};
use crate::lint::Buffer;
use crate::source::ScanEffort;

pub(super) struct Job {
    pub(super) request: Request,
    /// The one that it names, if that is open.
    pub(super) document: Option<Arc<Document>>,
    pub(super) is_cancelled: Arc<AtomicBool>,
}

type Answer = Result<Value, (ErrorCode, String)>;

/// Until the channel closes.
pub(super) fn run(mut worker: Worker, jobs: &Receiver<Job>) {
    for job in jobs {
        match job.answer(&mut worker) {
            Ok(result) => worker.session.outbox.send(Response::new_ok(job.request.id, result)),
            Err((code, cause)) => {
                worker.session.outbox.refuse(job.request.id, code, visible(&cause))
            }
        }
    }
}

impl Job {
    fn answer(&self, worker: &mut Worker) -> Answer {
        let editor = &worker.session.editor;
        match self.request.method.as_str() {
            "textDocument/hover" => self.run(worker, false, |document, buffer, parameters| {
                hover(editor, document, buffer, &parameters)
            }),
            "textDocument/codeAction" => self.run(worker, true, |document, buffer, parameters| {
                Actions { editor, document, buffer }.at(&parameters)
            }),
            "codeAction/resolve" => {
                let version = &self.request.params["data"]["textDocument"]["version"];
                if version.is_null() {
                    return Ok(self.request.params.clone());
                } else if self.document.as_ref().is_none_or(|it| *version != it.version) {
                    return Err(modified());
                }
                self.run(worker, true, |document, buffer, action| {
                    Actions { editor, document, buffer }.resolve(action)
                })
            }
            "shutdown" => Ok(Value::Null),
            "initialize" => Err((ErrorCode::InvalidRequest, "`initialize` comes only once".into())),
            "" => Err((ErrorCode::InvalidRequest, "a request needs a method".into())),
            other => Err((
                ErrorCode::MethodNotFound,
                format!("`{}` is not served", shortened(other, 80)),
            )),
        }
    }

    /// An answer that `has_edits` is of no use once the text has changed.
    fn run<P: DeserializeOwned + Send, R: Serialize>(
        &self,
        worker: &mut Worker,
        has_edits: bool,
        work: impl FnOnce(&Document, &Buffer, P) -> R + Send,
    ) -> Answer {
        let parameters = P::deserialize(&self.request.params)
            .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
        let Some(document) = &self.document else { return Ok(Value::Null) };
        let refusal = || match self.is_cancelled.load(Ordering::Relaxed) {
            true => Some((ErrorCode::RequestCanceled, "the request was cancelled".to_owned())),
            false => (has_edits && document.is_stale()).then(modified),
        };
        refusal().map_or(Ok(()), Err)?;
        let work = |buffer: &Buffer| json!(work(document, buffer, parameters));
        let effort = ScanEffort { is_stale: &|| refusal().is_some(), ..ScanEffort::FULL };
        // Diagnostics have shown the cause of a failure, and an editor asks at each move of the cursor.
        let result = worker.lint(document, effort, work).unwrap_or_default();
        refusal().map_or(Ok(result), Err)
    }
}

fn modified() -> (ErrorCode, String) {
    (ErrorCode::ContentModified, "the text has changed since".to_owned())
}
