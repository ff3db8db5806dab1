//! The slow texts against real engines.

use std::io::{Seek, Write};
use std::process::{Command, Stdio};

use serde_json::json;

use super::*;
use crate::engines::{Release, program};

#[test]
#[ignore = "needs Node, Python and pcre2test"]
fn slow_texts_are_slow() {
    let mut rows = tempfile::tempfile().unwrap();
    for &(dialect, text, flags) in cases::EXPONENTIAL {
        let found = verdict(&parsed(text, dialect, flags), Call::Search);
        let row =
            json!({"pattern": text, "dialect": dialect, "flags": flags, "backtracking": found});
        writeln!(rows, "{row}").unwrap();
    }
    rows.rewind().unwrap();
    let output = Command::new(program("python", Release::Current, "python3"))
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/engines/backtracking/confirm.py"))
        .env("NODE", program("node", Release::Current, "node"))
        .env("PCRE2TEST", program("pcre", Release::Current, "pcre2test"))
        .stdin(rows)
        .stderr(Stdio::inherit())
        .output();
    let printed = String::from_utf8(output.unwrap().stdout).unwrap();
    assert!(printed.starts_with(&format!("{0} of {0} ", cases::EXPONENTIAL.len())), "{printed}");
}
