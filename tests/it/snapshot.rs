//! `starheight snapshot`.

use std::path::PathBuf;

use serde_json::json;

use crate::support::{Run, finish, starheight};

/// Every later release must read this file as it stands. Never write it again.
const VERSION_1: &str = include_str!("stored/version-1.snapshot");
const VERSION_1_INPUT: &str = include_str!("stored/version-1.jsonl");

struct Project(tempfile::TempDir);

impl Project {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn storing(bytes: impl AsRef<[u8]>) -> Self {
        let project = Self::new();
        std::fs::write(project.path(), bytes).unwrap();
        project
    }

    fn path(&self) -> PathBuf {
        self.0.path().join("heights")
    }

    fn stored(&self) -> String {
        std::fs::read_to_string(self.path()).unwrap()
    }

    fn command(&self, input: &str, options: &[&str]) -> assert_cmd::Command {
        let mut command = starheight(&["snapshot", "-", "--file", "heights"]);
        command.args(options).current_dir(&self.0).write_stdin(input);
        command
    }

    fn run(&self, input: &str, options: &[&str]) -> Run {
        finish(&mut self.command(input, options))
    }

    fn update(&self, input: &str) -> String {
        let run = self.run(input, &["--update"]);
        assert_eq!(run.status, 0, "{}", run.stderr);
        self.stored()
    }
}

#[test]
fn version_1_can_always_be_read() {
    let crlf = VERSION_1.replace("\r\n", "\n").replace('\n', "\r\n");
    let wide = format!("\u{FEFF}{crlf}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [VERSION_1.into(), format!("\u{FEFF}{crlf}").into_bytes(), wide] {
        let project = Project::storing(&bytes);
        for options in [&[][..], &["--update"]] {
            let run = project.run(VERSION_1_INPUT, options);
            assert_eq!(
                (run.status, run.stdout.as_str()),
                (0, "heights: 9 patterns, no differences\n")
            );
        }
        assert_eq!(std::fs::read(project.path()).unwrap(), bytes);
    }
}

#[test]
fn a_mismatch_prints_a_diff_and_changes_nothing() {
    let stored = Project::new().update("(?:a+)+\nb\nc\n").replace("needed:  1", "needed:  1 to 2");
    let project = Project::storing(&stored);
    let run = project.run("(?:a+)+\nb\nd \n", &[]);
    assert_eq!((run.status, project.stored()), (1, stored));
    insta::assert_snapshot!(run.stdout);

    let report = project.run("b\nc\n(?:a+)+\n", &["--format", "json"]).json();
    let difference = &report["differences"][0];
    let found = json!([
        difference["kind"],
        difference["stored"]["needed"],
        difference["current"]["needed"]
    ]);
    assert_eq!(found, json!(["changed", "1 to 2", "1"]));
}

#[test]
fn what_this_release_improves_is_told_apart_from_changed_patterns() {
    const PATTERN: &str = r"^(?:\b\w+\b\s*)+$";
    let header = "# starheight snapshot, version 1\n";
    let stored = format!("{header}\npattern: {PATTERN}\ndialect: rust\nwritten: 2\nneeded:  2\n");
    let run = Project::storing(stored).run(&format!("{PATTERN}\nb\n"), &["--format", "json"]);
    let differences = &run.json()["differences"];
    let causes = json!([differences[0]["cause"], differences[1]["cause"]]);
    assert_eq!((run.status, causes), (1, json!(["lower-rewrite", "patterns"])));
}

#[test]
fn the_diff_has_colour_only_where_it_is_wanted() {
    let project = Project::storing("");
    let has_colour = |variables: &[(&str, &str)]| {
        finish(project.command("a", &[]).env_remove("NO_COLOR").envs(variables.iter().copied()))
            .stdout
            .contains('\x1B')
    };
    assert!(!has_colour(&[]) && has_colour(&[("CLICOLOR_FORCE", "1")]));
    assert!(!has_colour(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn adding_or_reordering_leaves_other_entries_alone() {
    let project = Project::new();
    let before = project.update("c+\n(?:a+)+\n");
    assert_eq!(Project::new().update("(?:a+)+\nc+\nc+\n"), before);
    std::fs::write(project.path(), before.replace('\n', "\r\n")).unwrap();
    let added = "pattern: b\ndialect: rust\nwritten: 0\nneeded:  0\n\npattern: c+";
    assert_eq!(
        project.update("b\n(?:a+)+\nc+\n"),
        before.replace("pattern: c+", added).replace('\n', "\r\n")
    );
    assert_eq!(std::fs::read_dir(&project.0).unwrap().count(), 1);
}

#[test]
fn a_merge_conflict_is_a_difference_that_an_update_repairs() {
    let clean = Project::new().update("a\n");
    let block = &clean[clean.find("pattern: ").unwrap()..];
    for damaged in [
        format!("{clean}=======\n"),
        format!("{clean}{block}"),
        clean[..clean.len() - 4].to_owned(),
    ] {
        let project = Project::storing(damaged);
        assert_eq!(project.run("a\n", &[]).status, 1);
        assert_eq!(project.update("a\n"), clean);
    }
}

#[test]
fn what_cannot_be_understood_is_never_overwritten() {
    for (stored, input, cause) in [
        ("# starheight snapshot, version 2\n", "a", "has version 2"),
        ("Shopping list\n", "a", "not a snapshot"),
        (
            VERSION_1,
            "{\"pattern\": \"a\"}\n{\"pattern\": 1}",
            "standard input, line 2: `pattern` is a number",
        ),
    ] {
        let project = Project::storing(stored);
        for options in [&[][..], &["--update"]] {
            let run = project.run(input, options);
            assert_eq!((run.status, project.stored().as_str()), (2, stored));
            assert!(run.stderr.contains(cause), "{}", run.stderr);
        }
    }
    let project = Project::storing(VERSION_1);
    assert!(
        project
            .run("", &["./heights", "--update"])
            .stderr
            .contains("both as patterns and as the snapshot")
    );
}

#[test]
fn a_missing_snapshot_does_not_pass() {
    let project = Project::new();
    let run = project.run("a", &[]);
    assert!(run.status == 2 && run.stderr.contains("--update") && !project.path().exists());
}

mod example {
    include!("stored/with_insta.rs");
}

#[test]
fn the_manual_shows_the_tested_example() {
    assert!(include_str!("../../docs/snapshots.md").contains(include_str!("stored/with_insta.rs")));
}
