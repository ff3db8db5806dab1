//! Fixes that another program applies.

use std::process::Command;

use super::files::savings;
use super::{Project, SLOW};
use crate::support::starheight;

#[test]
#[ignore = "needs git"]
fn git_applies_the_diff_of_any_file() {
    let mut names = vec!["a.js", "./sub/../b.js", "sub/with space.js", "é.js"];
    names.extend(
        cfg!(unix).then_some(["q\"uo\\te.js", "ta\tb.js", "li\nne.js"]).into_iter().flatten(),
    );
    for ending in ["", "\nlast();\n"] {
        let [before, after] =
            [SLOW, "/^a+$/"].map(|it| savings(&format!("// Café\n\n{it}.test(s);{ending}")));
        for (before, after) in before.iter().zip(&after) {
            let project = Project::new(&[("sub/other.js", "")]);
            names.iter().for_each(|name| project.write(name, before));
            project.write("whole.js", before);
            let mut lint = starheight(&["lint", "--diff"]);
            let patch =
                lint.args(&names).arg(project.path("whole.js")).current_dir(&project.0).output();
            project.write("patch", patch.unwrap().stdout);
            let git = Command::new("git")
                .args(["apply", "patch"])
                .current_dir(&project.0)
                .output()
                .unwrap();
            assert!(git.status.success(), "{before:?}: {}", String::from_utf8_lossy(&git.stderr));
            for name in names.iter().chain(&["whole.js"]) {
                assert_eq!(&std::fs::read(project.path(name)).unwrap(), after, "{name}");
            }
        }
    }
}

#[test]
fn a_diff_that_git_cannot_take_says_why() {
    let (project, other) = (Project::new(&[]), Project::new(&[("a.js", SLOW)]));
    let run = project.lint(&["--diff", other.path("a.js").to_str().unwrap()]);
    assert!(run.stdout.contains("+/^a+$/") && run.stderr.contains("outside the working folder"));
}

#[test]
fn the_fixes_of_sarif_can_all_be_applied() {
    let source = format!("f('😀');\rx = {SLOW}.test(s);");
    let log = Project::new(&[("a.js", &source)]).lint(&["--format", "sarif"]).json();
    let run = &log["runs"][0];
    assert!(run["newlineSequences"].as_array().unwrap().contains(&"\r".into()));
    // Two rules report the regex, and a second fix would be made in text that has changed.
    let [first, second] = &run["results"].as_array().unwrap()[..] else { panic!("{run}") };
    assert!(second["fixes"].is_null());
    let replacements = first["fixes"][0]["artifactChanges"][0]["replacements"].as_array().unwrap();
    let [replacement] = &replacements[..] else { panic!("{first}") };
    let place = |name| replacement["deletedRegion"][name].as_u64().unwrap() as usize - 1;
    let mut line = source.split('\r').nth(place("startLine")).unwrap().to_owned();
    line.replace_range(
        place("startColumn")..place("endColumn"),
        replacement["insertedContent"]["text"].as_str().unwrap(),
    );
    assert_eq!(line, "x = /^a+$/.test(s);");
}
