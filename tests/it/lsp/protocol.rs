//! The life of a session, and messages that break the protocol.

use serde_json::{Value, json};

use super::client::Client;
use super::{SLOW, is_exponential};
use crate::support::run_with_input;

#[test]
fn a_session_has_the_order_and_the_exit_status_of_the_protocol() {
    let mut client = Client::uninitialized(&[]);
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32002);
    let offer = client.request("initialize", json!({"capabilities": 7}));
    assert_eq!(offer["result"]["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(client.request("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    assert_eq!(client.exit(), Some(0));
    assert_eq!(Client::new(&[]).exit(), Some(1));
    for input in ["", "Content-Length: 99\r\n\r\n{", "Content-Le"] {
        let run = run_with_input(&["lsp"], input);
        assert_eq!((run.status, run.stdout + &run.stderr), (1, String::new()));
    }
}

#[test]
fn a_malformed_message_is_answered_and_the_next_is_read() {
    let mut client = Client::new(&[]);
    let deep = "[".repeat(100_000);
    let bodies: [(&[u8], i32); 8] = [
        (b"{not json", -32700),
        (b"\xFF\xFE", -32700),
        (b"", -32700),
        (deep.as_bytes(), -32700),
        (b"[]", -32600),
        (br#"{"method": 1}"#, -32600),
        (br#"{"id": 1.5, "method": "shutdown"}"#, -32600),
        (br#"{"id": "x"}"#, -32600),
    ];
    let refusal =
        |client: &mut Client| client.wait_for(|it| it["error"].is_object())["error"]["code"].take();
    for (body, code) in bodies {
        client.send_body(body);
        assert_eq!(refusal(&mut client), code, "{}", String::from_utf8_lossy(body));
    }
    for header in
        ["Content-Length: many", "Content-Length: 99999999999999", "Content-Length: -1", "Other: 2"]
    {
        client.send_raw(format!("{header}\r\n\r\n{{}}"));
        assert_eq!(refusal(&mut client), -32700, "{header}");
    }
    client.send_body(r#"{"id": null, "error": {}}"#);
    client.notify("textDocument/didOpen", json!({"textDocument": 1}));
    client.send_change("never-opened.js", json!({"text": ""}));
    assert_eq!(client.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!([]))["error"]["code"], -32602);
    assert!(is_exponential(&client.open("a.js", SLOW)));
    assert!(client.passed_over.iter().all(|it| it["method"] == "window/logMessage"));
}

#[test]
fn half_a_character_keeps_its_place() {
    let mut client = Client::new(&[]);
    let item = json!({"uri": "untitled:a", "languageId": "javascript", "version": 1, "text": format!("'§';{SLOW}")});
    let message = json!({"method": "textDocument/didOpen", "params": {"textDocument": item}});
    client.send_body(message.to_string().replace('§', r"\ud83d\\ud83d\ud83d\ude00"));
    assert_eq!(client.diagnostics("untitled:a", None)[0]["range"]["start"]["character"], 12);
}

#[test]
fn a_request_that_is_cancelled_or_overtaken_gets_no_edit() {
    let mut client = Client::new(&[]);
    let text: String =
        (1..300).map(|count| format!("/^(?:\\w+\\s*)+x{{{count}}}$/.test(x);\n")).collect();
    let range = client.open("a.js", &text)[0]["range"].take();
    let context = json!({"diagnostics": [], "only": ["source.fixAll"]});
    let parameters =
        json!({"textDocument": {"uri": client.uri("a.js")}, "range": range, "context": context});
    let [first, second] =
        [(); 2].map(|()| client.ask("textDocument/codeAction", parameters.clone()));
    client.notify("$/cancelRequest", json!({"id": second}));
    assert!(client.change("a.js", "").is_empty());
    assert_eq!(
        [first, second].map(|id| client.answer(id)["error"]["code"].take()),
        [-32801, -32800]
    );
}

#[test]
fn after_a_change_that_cannot_be_read_no_fix_is_made_for_the_old_text() {
    let mut client = Client::new(&[]);
    let range = client.open("a.js", SLOW)[0]["range"].take();
    client.send_change("a.js", json!({"txet": ""}));
    let parameters = json!({"textDocument": {"uri": client.uri("a.js")}, "range": range, "context": {"diagnostics": []}});
    assert_eq!(client.request("textDocument/codeAction", parameters)["error"]["code"], -32801);
    assert!(is_exponential(&client.change("a.js", SLOW)));
}
