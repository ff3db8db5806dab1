//! Messages in and out.
//!
//! `lsp_server` writes them. Its reader ends at the first malformed message, and allocates whatever
//! length a header claims, so reading is done here.

use std::io::{BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver, Sender};

use gen_lsp_types::MessageType;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::Serialize;
use serde_json::{Value, json};

/// The longest message, in bytes: room for the largest source file with its escapes.
const MESSAGE_LIMIT: u64 = 256 << 20;
const HEADER_LIMIT: u64 = 1 << 20;
const LENGTH_HEADER: &str = "content-length:";

pub(super) enum Outgoing {
    Message(Message),
    /// The answer to a message whose id could not be read, which [`Message`] has no form for.
    Refusal(ErrorCode, String),
}

/// Sending never waits, so an editor that is slow to read cannot stop the server from reading.
pub(super) struct Outbox(Sender<Outgoing>);

impl Outbox {
    pub(super) fn new() -> (Self, Receiver<Outgoing>) {
        let (sender, receiver) = mpsc::channel();
        (Self(sender), receiver)
    }

    pub(super) fn send(&self, message: impl Into<Message>) {
        // If the writer has ended, nobody is listening.
        let _ = self.0.send(Outgoing::Message(message.into()));
    }

    pub(super) fn notify(&self, method: &str, parameters: impl Serialize) {
        self.send(Notification::new(method.to_owned(), parameters));
    }

    pub(super) fn refuse(&self, id: RequestId, code: ErrorCode, cause: impl ToString) {
        self.send(Response::new_err(id, code as i32, cause.to_string()));
    }

    /// For the editor's log, which the user need not see.
    pub(super) fn log(&self, message: &str) {
        self.notify("window/logMessage", json!({"type": MessageType::Warning, "message": message}));
    }
}

/// Until all senders are gone, or the editor is.
pub(super) fn write_all(messages: Receiver<Outgoing>, mut output: impl Write) {
    let _ = messages.into_iter().try_for_each(|outgoing| match outgoing {
        Outgoing::Message(message) => message.write(&mut output),
        Outgoing::Refusal(code, cause) => {
            let error = json!({"code": code as i32, "message": cause});
            let body = json!({"jsonrpc": "2.0", "id": null, "error": error}).to_string();
            write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
            output.flush()
        }
    });
}

/// `None` at the end of the input. What is malformed is answered and passed over.
pub(super) fn next_message(input: &mut impl BufRead, outbox: &Outbox) -> Option<Message> {
    loop {
        let decoded = match next_length(input)? {
            Ok(length) => {
                let mut body = Vec::new();
                let read = input.take(length).read_to_end(&mut body).ok()?;
                (read as u64 == length).then(|| decode(&body))?
            }
            Err(cause) => Err((ErrorCode::ParseError, cause)),
        };
        match decoded {
            Ok(message) => return Some(message),
            Err((code, cause)) => _ = outbox.0.send(Outgoing::Refusal(code, cause)),
        }
    }
}

/// Reads up to the end of the next headers. A body has no line end of its own, so after one of
/// unknown length the next header is in the middle of a line.
fn next_length(input: &mut impl BufRead) -> Option<Result<u64, String>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(HEADER_LIMIT).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && has_header {
            let cause = format!("a message needs a Content-Length of at most {MESSAGE_LIMIT}");
            return Some(length.filter(|&length| length <= MESSAGE_LIMIT).ok_or(cause));
        } else if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse().ok();
        }
        has_header |= !line.trim().is_empty();
    }
}

fn decode(body: &[u8]) -> Result<Message, (ErrorCode, String)> {
    let text = String::from_utf8_lossy(body);
    let mut value: Value = serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)))
        .map_err(|error| (ErrorCode::ParseError, format!("the message is not JSON: {error}")))?;
    let invalid = |cause: &str| (ErrorCode::InvalidRequest, cause.to_owned());
    let params = value.get_mut("params").map(Value::take).unwrap_or_default();
    let id = value.get("id").filter(|id| !id.is_null()).cloned().map(serde_json::from_value);
    let id = id.transpose().map_err(|_| invalid("an id is a string, or an integer of 32 bits"))?;
    match (value.get("method").map(Value::as_str), id) {
        (Some(Some(method)), Some(id)) => Ok(Request { id, method: method.into(), params }.into()),
        (Some(Some(method)), None) => Ok(Notification { method: method.into(), params }.into()),
        // No answer of the editor's is needed, and none may be answered.
        (None, id) if value.get("result").or(value.get("error")).is_some() => {
            Ok(Response::new_ok(id.unwrap_or(0.into()), ()).into())
        }
        (_, Some(id)) => Ok(Request { id, method: String::new(), params }.into()),
        (_, None) => Err(invalid("a message is an object with a method, which is a string")),
    }
}

/// An editor whose strings are UTF-16 can send half a character. U+FFFD has the same length there.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (replacement, length) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (None, 12),
            (Some(0xD800..=0xDFFF), _) => (Some("\\uFFFD"), 6),
            _ => (None, if rest.starts_with("\\\\") { 2 } else { 1 }),
        };
        mended += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    mended + rest
}
