//! Holds docs/lint-rules.md to the rules' own docs, and those docs to what the rules do.

use super::RuleId;
use crate::Config;
use crate::lint::rule::{RuleDocs, RuleInfo};
use crate::lint::{LintRequest, Overrides, Severity, lint};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/lint-rules.md");
const START: &str = "<!-- From here to \"Fixes\", this page is made from src/lint/rules/. -->\n\n";
const END: &str = "## Fixes\n";

fn table_row(info: &RuleInfo) -> String {
    let RuleInfo { name, summary, .. } = info;
    let level = info.default_level.name();
    let condition = info.requires.map(|it| format!(", once `{it}` is set")).unwrap_or_default();
    let exception = info.exception.map(|it| format!("; {it}")).unwrap_or_default();
    format!("| [`{name}`](#{name}) | {level}{condition}{exception} | {summary} |\n")
}

fn section(info: &RuleInfo) -> String {
    let RuleDocs { what, why, example, instead, fix_safety } = info.docs;
    let [what, why, example, instead, fix_safety] =
        [what, why, example, instead, fix_safety].map(str::trim);
    format!(
        "## {}\n\n{what}\n\n**Why it matters.**\n{why}\n\n\
         **Example.**\n\n```js\n{example}\n```\n\nUse instead:\n\n```js\n{instead}\n```\n\n\
         **Fix safety.**\n{fix_safety}\n\n",
        info.name
    )
}

#[test]
fn the_manual_has_the_docs_of_each_rule() {
    let page = std::fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let (head, tail) = (page.split_once(START).unwrap().0, page.split_once(END).unwrap().1);
    let rules = || RuleId::by_default_level().into_iter().map(RuleId::info);
    let rows: String = rules().map(table_row).collect();
    let sections: String = rules().map(section).collect();
    let table = format!("| Rule | Default | Reports |\n|---|---|---|\n{rows}");
    let expected = format!("{head}{START}{table}\n{sections}{END}{tail}");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(PAGE, &expected).unwrap();
    } else {
        assert!(page == expected, "run `UPDATE_DOCS=1 cargo test the_manual`, and read the diff");
    }
}

/// The rules that report `code`, of `rule` and those that are on by default.
fn reported(rule: RuleId, code: &str) -> Vec<RuleId> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("example.js");
    std::fs::write(&path, code).unwrap();
    let overrides = Overrides {
        config: None,
        no_config: true,
        levels: vec![(rule, Severity::Warning)],
        max_height: (rule.info().requires.is_some()).then_some(1),
        deny_warnings: false,
        exclude: Vec::new(),
        analysis: Config::default(),
        slashes: false,
    };
    let request = LintRequest {
        paths: vec![path],
        stdin_name: None,
        no_ignore: false,
        force_exclude: false,
        overrides,
        fixing: None,
        jobs: 1,
    };
    let run = lint(&request).unwrap();
    run.files[0].checked.findings.iter().map(|finding| finding.rule).collect()
}

#[test]
fn each_example_is_reported_and_its_mended_form_is_clean() {
    for rule in RuleId::all() {
        let docs = &rule.info().docs;
        assert!(reported(rule, docs.example).contains(&rule), "{rule}");
        assert_eq!(reported(rule, docs.instead), [], "{rule}");
    }
}

#[test]
fn each_name_leads_back_to_its_rule() {
    for rule in RuleId::all() {
        assert_eq!(rule.name().parse(), Ok(rule));
    }
}
