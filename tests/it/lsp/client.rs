//! A small editor, which talks to the binary.

use std::io::{BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};
use url::Url;

/// Only so that a fault fails the test, and does not hang it.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    folder: tempfile::TempDir,
    server: Child,
    input: ChildStdin,
    messages: Receiver<Value>,
    /// Those that came while it waited for others.
    pub passed_over: Vec<Value>,
    last_number: i64,
}

impl Client {
    pub fn uninitialized(files: &[(&str, &str)]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_starheight"));
        command.args(["lsp", "--stdio"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let (input, output) = (server.stdin.take().unwrap(), server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            let mut output = BufReader::new(output);
            while let Some(message) = read_message(&mut output) {
                let _ = sender.send(message);
            }
        });
        let folder = tempfile::tempdir().unwrap();
        let client =
            Self { folder, server, input, messages, passed_over: Vec::new(), last_number: 0 };
        files.iter().for_each(|(name, text)| client.write(name, text));
        client
    }

    pub fn with(files: &[(&str, &str)], capabilities: Value) -> Self {
        let mut client = Self::uninitialized(files);
        let parameters = json!({"rootUri": client.uri(""), "capabilities": capabilities});
        assert!(client.request("initialize", parameters)["result"]["capabilities"].is_object());
        client.notify("initialized", json!({}));
        client
    }

    pub fn new(files: &[(&str, &str)]) -> Self {
        Self::with(files, json!({}))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            name.into()
        } else {
            Url::from_file_path(self.path(name)).unwrap().into()
        }
    }

    pub fn send_raw(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.write_all(bytes.as_ref()).unwrap();
    }

    pub fn send_body(&mut self, body: impl AsRef<[u8]>) {
        self.send_raw(format!("Content-Length: {}\r\n\r\n", body.as_ref().len()));
        self.send_raw(body);
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send_body(
            json!({"jsonrpc": "2.0", "method": method, "params": parameters}).to_string(),
        );
    }

    fn next_number(&mut self) -> i64 {
        self.last_number += 1;
        self.last_number
    }

    /// Gives its id.
    pub fn ask(&mut self, method: &str, parameters: Value) -> i64 {
        let id = self.next_number();
        let request = json!({"jsonrpc": "2.0", "id": id, "method": method, "params": parameters});
        self.send_body(request.to_string());
        id
    }

    pub fn answer(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.ask(method, parameters);
        self.answer(id)
    }

    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.passed_over.iter().position(&is_wanted) {
            return self.passed_over.remove(index);
        }
        loop {
            match self.messages.recv_timeout(PATIENCE) {
                Ok(message) if is_wanted(&message) => return message,
                Ok(message) => self.passed_over.push(message),
                Err(error) => panic!("{error}, after {:#?}", self.passed_over),
            }
        }
    }

    /// The next that are published for `name`, and for `version` if one is given.
    pub fn diagnostics(&mut self, name: &str, version: Option<i64>) -> Vec<Value> {
        let uri = self.uri(name);
        let published = self.wait_for(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == uri
                && version.is_none_or(|version| message["params"]["version"] == version)
        });
        published["params"]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn open_as(&mut self, name: &str, language: &str, text: &str) -> Vec<Value> {
        let version = self.next_number();
        let item = json!({"uri": self.uri(name), "languageId": language, "version": version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.diagnostics(name, Some(version))
    }

    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.open_as(name, "plaintext", text)
    }

    /// Gives the new version.
    pub fn send_change(&mut self, name: &str, change: Value) -> i64 {
        let version = self.next_number();
        let document = json!({"uri": self.uri(name), "version": version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
        version
    }

    pub fn change(&mut self, name: &str, text: &str) -> Vec<Value> {
        let version = self.send_change(name, json!({"text": text}));
        self.diagnostics(name, Some(version))
    }

    /// `only` is null, or a list of kinds.
    pub fn actions(&mut self, name: &str, range: &Value, only: Value) -> Vec<Value> {
        let context = json!({"diagnostics": [], "only": only});
        let parameters =
            json!({"textDocument": {"uri": self.uri(name)}, "range": range, "context": context});
        self.request("textDocument/codeAction", parameters)["result"].as_array().unwrap().clone()
    }

    pub fn hover(&mut self, name: &str, line: u32, character: u32) -> Value {
        let position = json!({"line": line, "character": character});
        let parameters = json!({"textDocument": {"uri": self.uri(name)}, "position": position});
        self.request("textDocument/hover", parameters)["result"].take()
    }

    /// Gives the exit status.
    pub fn exit(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read_message(output: &mut impl std::io::BufRead) -> Option<Value> {
    let mut headers = String::new();
    while !headers.ends_with("\r\n\r\n") {
        output.read_line(&mut headers).ok().filter(|&read| read > 0)?;
    }
    let length = headers.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    Some(serde_json::from_reader(output.take(length)).unwrap())
}

/// `text` after the edit of `action`, whose columns count UTF-16.
pub fn applied(text: &str, action: &Value) -> String {
    let mut units: Vec<u16> = text.encode_utf16().collect();
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.flat_map(str::encode_utf16).count() + position["character"].as_u64().unwrap() as usize
    };
    let edits = action["edit"]["changes"].as_object().unwrap().values().next().unwrap();
    for edit in edits.as_array().unwrap().iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}
