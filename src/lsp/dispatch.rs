//! Taking in each message: documents are kept up to date here, and all analysis is handed on.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Weak};

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    TextDocumentContentChangeEvent, Uri,
};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value, from_value, json};

use super::checking::Change;
use super::document::Document;
use super::requests::Job;
use super::session::Session;
use crate::lint::CONFIG_NAME;
use crate::source::SourceText;

pub(super) struct Dispatcher<'s> {
    session: &'s Session,
    changes: Sender<Change>,
    jobs: Sender<Job>,
    /// The switch that cancels each request, for as long as its job lives.
    unanswered: FxHashMap<RequestId, Weak<AtomicBool>>,
    is_shut_down: bool,
}

impl<'s> Dispatcher<'s> {
    pub(super) fn new(session: &'s Session, changes: Sender<Change>, jobs: Sender<Job>) -> Self {
        Self { session, changes, jobs, unanswered: FxHashMap::default(), is_shut_down: false }
    }

    /// Closes the channels, and says whether the editor asked for `shutdown`.
    pub(super) fn finish(self) -> bool {
        self.is_shut_down
    }

    pub(super) fn take(&mut self, message: Message) -> ControlFlow<()> {
        match message {
            Message::Request(request) => self.request(request),
            Message::Notification(Notification { method, .. }) if method == "exit" => {
                return ControlFlow::Break(());
            }
            Message::Notification(Notification { method, params }) => {
                if let Err(error) = self.notification(&method, params) {
                    self.session.outbox.log(&format!("`{method}` was passed over: {error}"));
                }
            }
            Message::Response(_) => {}
        }
        ControlFlow::Continue(())
    }

    fn request(&mut self, request: Request) {
        if self.is_shut_down {
            let cause = "the server has been shut down";
            return self.session.outbox.refuse(request.id, ErrorCode::InvalidRequest, cause);
        }
        self.is_shut_down = request.method == "shutdown";
        // A request is about the text as it is now, however long it waits.
        let uri = uri_in(&request.params).or_else(|| uri_in(&request.params["data"]));
        let document = uri.and_then(|uri| self.session.document(&uri));
        let is_cancelled = Arc::new(AtomicBool::new(false));
        self.unanswered.retain(|_, switch| switch.strong_count() > 0);
        self.unanswered.insert(request.id.clone(), Arc::downgrade(&is_cancelled));
        let _ = self.jobs.send(Job { request, document, is_cancelled });
    }

    fn notification(&mut self, method: &str, mut parameters: Value) -> serde_json::Result<()> {
        match method {
            "initialized" if self.session.editor.watches_files => self.watch_files(),
            "textDocument/didOpen" => {
                let opened: DidOpenTextDocumentParams = from_value(parameters)?;
                self.session.note_file_event();
                self.store(Document::new(opened.text_document));
            }
            "textDocument/didChange" => {
                let Some(old) = uri_in(&parameters).and_then(|uri| self.session.document(&uri))
                else {
                    return Err(serde::de::Error::custom("the document is not open"));
                };
                // If the change cannot be read, the text is in doubt and no fix may be made for it.
                old.make_stale();
                let version = &mut parameters["textDocument"]["version"];
                *version = version.as_i64().unwrap_or(old.version.into()).into();
                self.edit(&old, from_value(parameters)?);
            }
            "textDocument/didClose" => {
                let closed: DidCloseTextDocumentParams = from_value(parameters)?;
                let closed = self.session.close(&closed.text_document.uri);
                closed.map(|document| self.changes.send(Change::Document(document)));
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.session.note_file_event();
                let _ = self.changes.send(Change::Files);
            }
            "$/cancelRequest" => {
                let switch = self.unanswered.get(&RequestId::deserialize(&parameters["id"])?);
                switch.and_then(Weak::upgrade).inspect(|it| it.store(true, Ordering::Relaxed));
            }
            _ => {}
        }
        Ok(())
    }

    fn store(&self, document: Document) {
        let document = Arc::new(document);
        self.session.store(document.clone());
        let _ = self.changes.send(Change::Document(document));
    }

    /// The server asks for whole texts, but takes parts too.
    fn edit(&self, old: &Document, edit: DidChangeTextDocumentParams) {
        use TextDocumentContentChangeEvent::{
            TextDocumentContentChangePartial as Part,
            TextDocumentContentChangeWholeDocument as Whole,
        };
        let mut source = old.source.clone();
        for change in edit.content_changes {
            source = Arc::new(SourceText::new(match change {
                Whole(whole) => whole.text,
                Part(part) => {
                    let bytes = self.session.editor.encoding.bytes(&source, part.range);
                    [&source.text[..bytes.start], &part.text, &source.text[bytes.end..]].concat()
                }
            }));
        }
        self.store(old.with_text(source, edit.text_document.version));
    }

    /// A baseline may have any name, but most have that word in it.
    fn watch_files(&self) {
        let watchers =
            [CONFIG_NAME, "*baseline*"].map(|it| json!({"globPattern": format!("**/{it}")}));
        let registration = json!({
            "id": "settings",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": {"watchers": watchers},
        });
        let (id, method) = ("watch".to_owned().into(), "client/registerCapability".to_owned());
        self.session.outbox.send(Request::new(
            id,
            method,
            json!({"registrations": [registration]}),
        ));
    }
}

fn uri_in(parameters: &Value) -> Option<Uri> {
    parameters["textDocument"]["uri"].as_str().map(Uri::from)
}
