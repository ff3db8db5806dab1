//! The project's own patterns, and snapshots of their heights and rewrites.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use starheight::{Config, Dialect, Keeps, analyze};

pub fn config(dialect: Dialect, flags: &str) -> Config {
    let mut config = Config::default();
    (config.dialect, config.flags) = (Some(dialect), flags.to_owned());
    config
}

fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// The patterns of each theme in corpus/.
pub fn themes() -> BTreeMap<String, Vec<(String, Config)>> {
    let mut themes = BTreeMap::<_, Vec<_>>::new();
    let folders = sorted_entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus"));
    for folder in folders.iter().filter(|path| path.is_dir() && !path.ends_with("snapshots")) {
        let theme =
            themes.entry(folder.file_name().unwrap().to_str().unwrap().to_owned()).or_default();
        for file in sorted_entries(folder) {
            let dialect = file.file_stem().unwrap().to_str().unwrap().parse().unwrap();
            for line in std::fs::read_to_string(file).unwrap().lines() {
                let (pattern, flags) = if dialect == Dialect::Js {
                    line[1..].rsplit_once('/').unwrap()
                } else {
                    (line, "")
                };
                theme.push((pattern.to_owned(), config(dialect, flags)));
            }
        }
    }
    themes
}

#[test]
fn heights_and_rewrites_match_their_snapshots() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../corpus/snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _bound = settings.bind_to_scope();
    for (theme, patterns) in themes() {
        let mut text = String::new();
        for (pattern, config) in patterns {
            let report =
                analyze(&pattern, &config).unwrap_or_else(|error| panic!("{pattern}: {error}"));
            let (lower_by, upper_by) = (report.lower_by.name(), report.upper_by.name());
            writeln!(text, "{:<12}{pattern}", format!("{} {}", report.dialect, report.flags))
                .unwrap();
            if let (Some(rewrite), Some(keeps)) = (&report.rewrite, report.rewrite_keeps) {
                writeln!(text, "  {:<10}{rewrite}", keeps.name()).unwrap();
            }
            let (written, lower, upper) = (report.written_height, report.lower, report.upper);
            writeln!(
                text,
                "  written {written}, lower {lower} by {lower_by}, upper {upper} by {upper_by}\n"
            )
            .unwrap();
        }
        insta::assert_snapshot!(theme, text);
    }
}

#[test]
fn a_rewrite_has_the_upper_height_and_is_rewritten_no_further() {
    for (pattern, mut config) in themes().into_values().flatten() {
        for keep in [Keeps::Language, Keeps::Matches, Keeps::Captures] {
            config.keep = keep;
            let report = analyze(&pattern, &config).unwrap();
            let Some(rewrite) = &report.rewrite else { continue };
            assert!(report.rewrite_keeps >= Some(keep), "{pattern}");
            let again = analyze(rewrite, &config).unwrap();
            assert_eq!((again.written_height, again.rewrite), (report.upper, None), "{pattern}");
        }
    }
}
