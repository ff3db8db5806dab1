//! Holds docs/lint-rules.md to the rules' own docs, and those docs to what the rules do.

use super::RuleId;
use crate::lint::rule::RuleInfo;
use crate::{LintConfig, lint_source};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/lint-rules.md");
const START: &str = "<!-- From here to \"Fixes\", this page is made from src/lint/rules/. -->\n\n";
const END: &str = "## Fixes\n";

fn table_row(info: &RuleInfo) -> String {
    let RuleInfo { name, summary, .. } = info;
    format!("| [`{name}`](#{name}) | {} | {summary} |\n", info.default_in_words())
}

#[test]
fn the_manual_has_the_docs_of_each_rule() {
    let page = std::fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let (head, tail) = (page.split_once(START).unwrap().0, page.split_once(END).unwrap().1);
    let rules = || RuleId::by_default_level().into_iter().map(RuleId::info);
    let rows: String = rules().map(table_row).collect();
    let sections: String = rules().map(RuleInfo::section).collect();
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
    let limit = if rule.info().requires.is_some() { "max-height = 1" } else { "" };
    let config = LintConfig::from_toml(&format!("rules.{rule} = 'warning'\n{limit}")).unwrap();
    lint_source("example.js", code, &config).iter().map(|it| it.rule.parse().unwrap()).collect()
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
