//! `starheight lint`.

mod baseline;
mod composed;
mod documents;
mod engines;
mod evaluation;
mod files;
mod fixes;
mod languages;
mod output;
mod patches;
mod repairs;
mod rules;
mod safety;
mod scanning;
mod settings;

use std::path::PathBuf;

use serde_json::Value;

use crate::support::{Run, finish, starheight};

/// Exponential, and reducible to `^a+$` with all kept.
const SLOW: &str = "/^(?:a+)+$/";

struct Project(tempfile::TempDir);

impl Project {
    fn new(files: &[(&str, &str)]) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn lint(&self, arguments: &[&str]) -> Run {
        finish(starheight(&["lint"]).args(arguments).current_dir(self.0.path()))
    }

    fn json(&self, arguments: &[&str]) -> Value {
        self.lint(&[arguments, &["--format", "json"]].concat()).json()
    }
}

/// The JSON for one file.
fn linted(name: &str, text: &str, arguments: &[&str]) -> Value {
    Project::new(&[(name, text)]).json(&[&[name], arguments].concat())
}

/// Each row as its `fields`, with a space between them.
fn rows(rows: &Value, fields: &[&str]) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let row = |row: &Value| {
        let cells = fields.iter().map(|&field| text(&row[field])).filter(|cell| !cell.is_empty());
        cells.collect::<Vec<_>>().join(" ")
    };
    rows.as_array().unwrap().iter().map(row).collect()
}

fn rules(report: &Value) -> Vec<String> {
    rows(&report["findings"], &["rule"])
}
