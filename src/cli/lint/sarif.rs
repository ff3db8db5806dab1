//! `lint --format sarif`: SARIF 2.1.0, for code scanning.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use serde_json::{Value, json};

use super::{findings, path_text, wording};
use crate::cli::Failure;
use crate::lint::{Finding, LintRun, Linted, Problem, RuleId, Severity};
use crate::source::SourceText;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub(super) fn write(run: &LintRun, out: &mut dyn Write) -> Result<(), Failure> {
    let results: Vec<_> =
        findings(&run.files).map(|(file, finding)| result(file, finding)).collect();
    let log = json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": env!("CARGO_PKG_NAME"),
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Vec::from_iter(RuleId::all().map(rule)),
            }},
            "invocations": [{
                "executionSuccessful": run.problems.is_empty(),
                "toolExecutionNotifications": Vec::from_iter(run.problems.iter().map(notification)),
            }],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    });
    serde_json::to_writer_pretty(&mut *out, &log)?;
    Ok(writeln!(out)?)
}

fn rule(rule: RuleId) -> Value {
    let info = rule.info();
    let configuration = match info.default_level {
        Severity::Off => json!({"enabled": false}),
        level => json!({"level": level}),
    };
    json!({
        "id": info.name,
        "shortDescription": {"text": info.summary},
        "fullDescription": {"text": format!("{} {}", info.summary, info.advice)},
        "help": {"text": info.advice},
        "defaultConfiguration": configuration,
        "properties": {"tags": info.tags},
    })
}

fn notification(problem: &Problem) -> Value {
    json!({
        "level": "error",
        "message": message(&problem.cause),
        "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri(&problem.path)}}}],
    })
}

fn result(file: &Linted, finding: &Finding) -> Value {
    let (source, location) = (&file.checked.source, json!({"uri": uri(&file.path)}));
    let mut result = json!({
        "ruleId": finding.rule.name(),
        "ruleIndex": finding.rule.index(),
        "level": finding.level,
        "message": message(&wording::message(finding)),
        "locations": [{"physicalLocation": {
            "artifactLocation": location,
            "region": region(source, &finding.range),
        }}],
    });
    if let Some(fix) = &finding.fix {
        result["properties"] = json!({"rewrite": fix.offer.text, "safe": fix.is_safe()});
    }
    // SARIF cannot mark a fix as unsafe, and a viewer may apply any.
    if let Some(fix) = finding.fix.as_ref().filter(|fix| fix.is_safe()) {
        let replacements = fix.edits.iter().map(|edit| {
            json!({"deletedRegion": region(source, &edit.range), "insertedContent": {"text": edit.text}})
        });
        result["fixes"] = json!([{
            "description": {"text": format!("Rewrite the regex to height {}", fix.offer.height)},
            "artifactChanges": [
                {"artifactLocation": location, "replacements": Vec::from_iter(replacements)},
            ],
        }]);
    }
    result
}

/// In SARIF's plain text, braces make placeholders and square brackets make links.
fn message(text: &str) -> Value {
    let escaped =
        text.replace('{', "{{").replace('}', "}}").replace('[', "\\[").replace(']', "\\]");
    json!({"text": escaped})
}

fn region(source: &SourceText, range: &Range<usize>) -> Value {
    let (start, end) = (source.position(range.start), source.position(range.end));
    json!({
        "startLine": start.line,
        "startColumn": start.column,
        "endLine": end.line,
        "endColumn": end.column,
    })
}

fn uri(path: &Path) -> String {
    let encode = |byte: u8| match byte {
        b':' if path.is_absolute() => ":".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => char::from(byte).into(),
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = path_text(path).bytes().map(encode).collect();
    if path.is_absolute() {
        format!("file:///{}", encoded.trim_start_matches('/'))
    } else {
        encoded
    }
}
