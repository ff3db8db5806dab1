//! The README and the manual say what the program does.
//!
//! Each page is followed from top to bottom in an empty folder. A block after "Save this as `NAME`:" is
//! written there. In a `console` block, each line that starts with `$ ` is run, and must print the lines
//! below it. A picture that a command draws must be the one in docs/pictures.

use std::path::{Path, PathBuf};
use std::process::Command;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|it| it == extension)).collect()
}

fn pages() -> Vec<PathBuf> {
    ["", "docs", "docs/proofs"]
        .iter()
        .flat_map(|folder| files_in(&root().join(folder), "md"))
        .collect()
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_default().replace("\r\n", "\n")
}

fn hold(path: &Path, expected: &str) {
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, expected).unwrap();
    }
    let stored = read(path);
    let difference =
        similar::TextDiff::from_lines(stored.as_str(), expected).unified_diff().to_string();
    assert!(
        stored == expected,
        "{path:?}: run `UPDATE_DOCS=1 cargo test the_manual`\n{difference}"
    );
}

/// Both streams, as a terminal shows them.
fn output_of(command: &str, folder: &Path) -> String {
    let script = format!("exec 2>&1; starheight() {{ \"$0\" \"$@\"; }}; {command}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_starheight")]).env_remove("CLICOLOR_FORCE");
    let printed = String::from_utf8(shell.current_dir(folder).output().unwrap().stdout).unwrap();
    printed.lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

/// `page` with what its commands really print.
fn followed(page: &str, folder: &Path) -> String {
    let mut parts: Vec<String> = page.split("\n```").map(str::to_owned).collect();
    for index in (1..parts.len()).step_by(2) {
        let (language, block) = parts[index].split_once('\n').unwrap();
        let introduction = parts[index - 1].trim_end().strip_suffix("`:");
        if let Some((_, name)) = introduction.and_then(|it| it.rsplit_once("Save this as `")) {
            std::fs::write(folder.join(name), format!("{block}\n")).unwrap();
        } else if language == "console" {
            let commands = block.lines().filter_map(|line| line.strip_prefix("$ "));
            let shown: String =
                commands.map(|it| format!("$ {it}\n{}", output_of(it, folder))).collect();
            parts[index] = format!("console\n{}", shown.trim_end());
        }
    }
    parts.join("\n```")
}

#[test]
#[cfg(unix)]
fn the_manual_shows_what_its_commands_print_and_draw() {
    let (pictures, mut drawn) = (root().join("docs/pictures"), 0);
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        hold(&page, &followed(&read(&page), folder.path()));
        for picture in files_in(folder.path(), "svg") {
            hold(&pictures.join(picture.file_name().unwrap()), &read(&picture));
            drawn += 1;
        }
    }
    assert_eq!(drawn, files_in(&pictures, "svg").len());
    assert!(
        ["README.md", "docs/tutorial.md"]
            .iter()
            .all(|it| read(&root().join(it)).contains("\n$ starheight"))
    );
}

/// As GitHub makes them from headings.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        title.replace(|it: char| !it.is_alphanumeric() && it != '-', "")
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_of_the_manual_leads_somewhere() {
    let (mut count, mut broken) = (0, Vec::new());
    for page in pages() {
        // Outside code, where a pattern can look like a link.
        let text = read(&page);
        let blocks =
            text.split("\n```").step_by(2).flat_map(str::lines).filter(|it| !it.contains("``"));
        let prose: String = blocks.flat_map(|line| line.split('`').step_by(2)).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor =
                anchor.is_empty() || anchors(&read(&target)).contains(&anchor.to_owned());
            if !(link.starts_with("https://") || target.exists() && has_anchor) {
                broken.push(format!("{}: {link}", page.display()));
            }
            count += 1;
        }
    }
    assert!(count > 100 && broken.is_empty(), "{broken:#?}");
}
