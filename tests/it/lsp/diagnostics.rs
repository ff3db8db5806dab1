//! What the editor is shown as the text changes.

use serde_json::{Value, json};

use super::client::Client;
use super::{EXPONENTIAL, SLOW, is_exponential, texts};
use crate::support::run_with_input;

#[test]
fn the_findings_are_those_of_lint() {
    let config = "max-height = 1\n[rules]\npolynomial-backtracking = 'warning'\n";
    let text = r#"const word = "(?:\\w+\\s*)+";
new RegExp("^" + word + "$").test(x); /\s+$/.test(x); new RegExp("(");
/\d(?:\d+|_)*/.test(x); // starheight: ignore[max-height]
/^(?:a+)+$/.test(x); // starheight: ignore[nonsense]
"#;
    let shown = Client::new(&[("starheight.toml", config)]).open("a.js", text);
    let arguments = "lint --stdin-filename a.js --format json --max-height 1 --rule polynomial-backtracking=warn";
    let linted = run_with_input(&Vec::from_iter(arguments.split(' ')), text).json();
    let of_lint = linted["findings"].as_array().unwrap().iter().map(|it| {
        json!([
            it["rule"],
            it["message"],
            it["severity"] == "error",
            it["line"],
            it["column"],
            it["end_column"]
        ])
    });
    let of_editor = shown.iter().map(|it| {
        let from_one = |end: &str, field: &str| it["range"][end][field].as_u64().unwrap() + 1;
        let message = it["message"].as_str().unwrap().lines().next();
        let place = [
            from_one("start", "line"),
            from_one("start", "character"),
            from_one("end", "character"),
        ];
        json!([it["code"], message, it["severity"] == 1, place[0], place[1], place[2]])
    });
    assert_eq!(Vec::from_iter(of_editor), Vec::from_iter(of_lint));
    assert!(shown.len() >= 8, "{shown:#?}");
}

#[test]
fn they_follow_the_unsaved_text_and_go_with_the_document() {
    let mut client = Client::new(&[("a b é.js", "// saved\n")]);
    assert!(is_exponential(&client.open("a b é.js", SLOW)));
    assert_eq!(client.change("a b é.js", "/^a+$/.test(text);"), [] as [Value; 0]);
    let range = json!({"start": {"line": 0, "character": 2}, "end": {"line": 0, "character": 3}});
    let version = client.send_change("a b é.js", json!({"range": range, "text": "(?:a|a)"}));
    assert_eq!(texts(&client.diagnostics("a b é.js", Some(version)), "code"), [EXPONENTIAL]);
    client
        .notify("textDocument/didClose", json!({"textDocument": {"uri": client.uri("a b é.js")}}));
    assert!(client.diagnostics("a b é.js", None).is_empty());
}

#[test]
fn columns_count_the_units_that_the_editor_asks_for() {
    let cases = [(json!(null), 9), (json!(["utf-8", "utf-16"]), 12), (json!(["x", "utf-32"]), 8)];
    for (encodings, start) in cases {
        let mut client = Client::with(&[], json!({"general": {"positionEncodings": encodings}}));
        let range = client.open("a.js", &format!("\r\nf('é😀');{SLOW}"))[0]["range"].take();
        let place = |column| json!({"line": 1, "character": column});
        assert_eq!(range, json!({"start": place(start), "end": place(start + 11)}), "{encodings}");
    }
}

#[test]
fn an_import_is_read_from_its_unsaved_text() {
    let [quick, slow] = ["a+", "(?:a+)+"].map(|word| format!("export const word = '{word}';"));
    let mut client = Client::new(&[("word.js", &quick)]);
    let user = "import { word } from './word.js';\nnew RegExp(`^${word}$`).test(text);";
    assert!(client.open("user.js", user).is_empty());
    client.open("word.js", &slow);
    let after_edit = client.diagnostics("user.js", None);
    assert!(after_edit[0]["message"].as_str().unwrap().contains("word.js:1:21"), "{after_edit:?}");
    // Closing it drops the edit.
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": client.uri("word.js")}}));
    assert!(client.diagnostics("user.js", None).is_empty());
    client.write("word.js", &slow);
    assert!(is_exponential(&client.change("user.js", user)));
}

#[test]
fn the_config_and_the_baseline_count_and_are_read_again() {
    let entry = json!({"path": "old.js", "rule": EXPONENTIAL, "pattern": "^(?:a+)+$"});
    let baseline = json!({"format": "starheight-baseline", "version": 1, "findings": [entry]});
    let config = "exclude = ['vendor/']\nbaseline = 'known.json'\nrules.reducible-height = 'off'";
    let mut client =
        Client::new(&[("starheight.toml", config), ("known.json", &baseline.to_string())]);
    for name in ["old.js", "vendor/a.js", "node_modules/b/a.js", "notes.md", "data.json"] {
        assert!(client.open(name, SLOW).is_empty(), "{name}");
    }
    assert_eq!(texts(&client.open("new.js", SLOW), "code"), [EXPONENTIAL]);
    client.write("starheight.toml", "");
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert!(is_exponential(&client.diagnostics("old.js", None)));
}

#[test]
fn a_wrong_config_is_shown_once_with_its_place() {
    let mut client = Client::new(&[("starheight.toml", "\nmax-hight = 1")]);
    assert!(client.open("a.js", SLOW).is_empty() && client.change("a.js", SLOW).is_empty());
    let shown: Vec<_> =
        client.passed_over.iter().filter(|it| it["method"] == "window/showMessage").collect();
    assert_eq!(shown.len(), 1);
    assert!(
        shown[0]["params"]["message"]
            .as_str()
            .unwrap()
            .contains("starheight.toml: line 2, column 1")
    );
    client.write("starheight.toml", "");
    assert!(is_exponential(&client.change("a.js", SLOW)));
}

#[test]
fn the_editor_tells_the_language_where_the_name_does_not() {
    let mut client = Client::new(&[]);
    assert!(is_exponential(&client.open_as("untitled:Untitled-1", "typescript", SLOW)));
    let python = "import re\nre.fullmatch('(?:a+)+', text)";
    assert!(is_exponential(&client.open_as("SConstruct", "python", python)));
    assert!(is_exponential(&client.open("tool", &format!("#!/usr/bin/env python3\n{python}"))));
}

#[test]
fn every_half_typed_state_of_a_file_is_answered() {
    let text = "const é = `${/^(?:😀+)+$/u.test(x)}`;\nnew RegExp('(?:' + é + ')+');\n";
    let mut client = Client::new(&[]);
    client.open("a.js", "");
    let states = text.char_indices().map(|(end, _)| client.change("a.js", &text[..end]));
    assert!(states.filter(|shown| texts(shown, "code").contains(&"not-analyzed")).count() > 10);
    assert!(is_exponential(&client.change("a.js", text)));
}

#[test]
fn versions_that_are_overtaken_are_not_checked() {
    let mut client = Client::new(&[]);
    let filler = "function f(a, b) { return a + b; }\n".repeat(2000);
    client.open("a.js", "");
    let texts = (0..200).map(|count| format!("{filler}/^(?:a+)+b{{{count}}}$/.test(text);"));
    let versions: Vec<_> =
        texts.map(|text| client.send_change("a.js", json!({"text": text}))).collect();
    assert!(is_exponential(&client.diagnostics("a.js", versions.last().copied())));
    let published =
        Vec::from_iter(client.passed_over.iter().map(|it| it["params"]["version"].as_i64()));
    assert!(published.is_sorted() && published.len() < versions.len() - 1, "{published:?}");
}

#[test]
fn a_slow_file_shows_its_literals_first_and_then_all() {
    let filler = "function f(a, b) { return a + b; }\n".repeat(30_000);
    let text = |start: &str, word: &str| {
        format!("{start}const w = '{word}';\nnew RegExp(`^${{w}}$`).test(x);\n{filler}")
    };
    let lines = |shown: Vec<Value>| {
        let errors = shown.iter().filter(|it| it["code"] == EXPONENTIAL);
        Vec::from_iter(errors.map(|it| it["range"]["start"]["line"].as_u64().unwrap()))
    };
    let mut client = Client::new(&[]);
    assert_eq!(lines(client.open("a.js", &text("", "(?:a|a)+"))), [1]);
    let version = client.send_change("a.js", json!({"text": text(SLOW, "a+")}));
    assert_eq!(lines(client.diagnostics("a.js", Some(version))), [0, 2]);
    assert_eq!(lines(client.diagnostics("a.js", Some(version))), [0]);
}
