//! The first request: what the editor can do, and what the server offers.

use std::io::BufRead;
use std::path::PathBuf;

use gen_lsp_types::TextDocumentSyncKind;
use lsp_server::{ErrorCode, Message, Response};
use serde_json::{Value, json};

use super::document::path_of;
use super::positions::PositionEncoding;
use super::transport::{Outbox, next_message};

pub(super) const QUICK_FIX: &str = "quickfix";
pub(super) const FIX_ALL: &str = "source.fixAll.starheight";

pub(super) struct Editor {
    pub(super) encoding: PositionEncoding,
    /// The folders that are open, which stand for lint's working folder.
    pub(super) roots: Vec<PathBuf>,
    pub(super) shows_markdown: bool,
    /// It refuses an edit that was made for another version of the text.
    pub(super) checks_versions: bool,
    /// It can ask for the edit of an action once that is chosen.
    pub(super) resolves_edits: bool,
    pub(super) watches_files: bool,
}

/// Waits for `initialize`, and answers it. `None` if the editor leaves first.
pub(super) fn initialize(input: &mut impl BufRead, outbox: &Outbox) -> Option<Editor> {
    loop {
        match next_message(input, outbox)? {
            Message::Request(request) if request.method == "initialize" => {
                let editor = Editor::of(&request.params);
                outbox.send(Response::new_ok(request.id, offer(editor.encoding)));
                return Some(editor);
            }
            Message::Request(request) => {
                outbox.refuse(
                    request.id,
                    ErrorCode::ServerNotInitialized,
                    "`initialize` comes first",
                );
            }
            Message::Notification(notification) if notification.method == "exit" => return None,
            _ => {}
        }
    }
}

impl Editor {
    /// Reads only what it needs, so that an oddity among the other capabilities does no harm.
    fn of(parameters: &Value) -> Self {
        let capability = |path: &str| parameters["capabilities"].pointer(path);
        let has = |path| capability(path) == Some(&Value::Bool(true));
        let words = |path| {
            capability(path)
                .and_then(Value::as_array)
                .into_iter()
                .flatten()
                .filter_map(Value::as_str)
        };
        let folders = parameters["workspaceFolders"].as_array().into_iter().flatten();
        let roots = folders.map(|folder| &folder["uri"]).chain([&parameters["rootUri"]]);
        Self {
            encoding: words("/general/positionEncodings")
                .find_map(PositionEncoding::named)
                .unwrap_or(PositionEncoding::Utf16),
            roots: roots.filter_map(|uri| path_of(uri.as_str()?)).collect(),
            shows_markdown: words("/textDocument/hover/contentFormat").any(|it| it == "markdown"),
            checks_versions: has("/workspace/workspaceEdit/documentChanges"),
            resolves_edits: has("/textDocument/codeAction/dataSupport")
                && words("/textDocument/codeAction/resolveSupport/properties")
                    .any(|it| it == "edit"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }
}

fn offer(encoding: PositionEncoding) -> Value {
    json!({
        "serverInfo": {"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": encoding.name(),
            // With whole texts, one lost change cannot put every later fix in the wrong place.
            "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::Full, "save": true},
            "hoverProvider": true,
            "codeActionProvider": {"codeActionKinds": [QUICK_FIX, FIX_ALL], "resolveProvider": true},
        },
    })
}
