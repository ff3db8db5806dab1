//! The HTML report in a real browser.

use std::process::Command;

use serde_json::json;

use super::corpus;

/// tests/engines/report/check.mjs holds what is expected of these rows.
#[test]
#[ignore = "needs Chromium, Node and `npm install` in tests/engines"]
fn the_report_works_in_chromium_with_100_000_rows() {
    let markup = "</script><img src=x onerror=document.title=1><!--";
    let special = [
        json!({"pattern": markup, markup: markup}),
        json!({"pattern": "a", "dialect": markup}),
        json!({"pattern": "(?:(?:a+)+)+b", "dialect": "js"}),
        json!({"pattern": "(?:a|bc*d)*", "dialect": "python"}),
        json!({"pattern": format!(" \u{202E}{} ", "w".repeat(300))}),
    ];
    let plain = (special.len()..100_000)
        .map(|index| json!({"pattern": format!("x{index}y+"), "dialect": "js"}));
    let input: String =
        special.into_iter().chain(plain).map(|record| format!("{record}\n")).collect();
    let folder = tempfile::tempdir().unwrap();
    let [full, empty] = [("full.html", input.as_str()), ("empty.html", "")].map(|(name, input)| {
        let path = folder.path().join(name);
        std::fs::write(&path, corpus("a.jsonl", input, &["--format", "html"]).stdout).unwrap();
        path
    });
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/engines/report/check.mjs");
    let output =
        Command::new("node").arg(script).arg(full).arg(empty).arg(markup).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
