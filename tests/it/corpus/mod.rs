//! `starheight corpus`.

mod bad_rows;
mod browser;
mod inputs;
mod outputs;

use serde_json::Value;

use crate::support::{Run, finish, starheight};

/// Runs `corpus` on a file called `name`, or on standard input for `-`.
fn corpus(name: &str, bytes: impl AsRef<[u8]>, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let mut command = starheight(&["corpus", name]);
    if name == "-" {
        command.write_stdin(bytes.as_ref());
    } else {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    finish(command.args(options).current_dir(&folder))
}

fn rows_with(name: &str, bytes: impl AsRef<[u8]>, options: &[&str]) -> Vec<Value> {
    let run = corpus(name, bytes, &[&["--format", "jsonl"], options].concat());
    assert_eq!(run.status, 0, "{name}: {}", run.stderr);
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn rows(name: &str, bytes: impl AsRef<[u8]>) -> Vec<Value> {
    rows_with(name, bytes, &[])
}

/// Each row's pattern, or else its error.
fn outline(name: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
    let text = |row: &Value| {
        row["error"]["message"].as_str().or(row["pattern"].as_str()).unwrap().to_owned()
    };
    rows(name, bytes).iter().map(text).collect()
}

fn json_lines(patterns: &[&str]) -> String {
    patterns
        .iter()
        .map(|pattern| format!("{}\n", serde_json::json!({ "pattern": pattern })))
        .collect()
}
