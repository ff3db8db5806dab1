//! `lint --format sarif`: SARIF 2.1.0, for code scanning.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use serde_json::{Value, json};

use super::findings;
use crate::cli::Failure;
use crate::lint::pieces::{self, PiecePlace};
use crate::lint::wording;
use crate::lint::{Finding, Fix, LintRun, Linted, Problem, RuleId, Severity, apply};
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
            "defaultEncoding": "UTF-8",
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "artifacts": Vec::from_iter(run.files.iter().filter_map(artifact)),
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

/// A file with a finding, if a reader has to be told its encoding.
fn artifact(file: &Linted) -> Option<Value> {
    let encoding =
        file.encoding.filter(|&name| name != "UTF-8" && !file.checked.findings.is_empty())?;
    Some(json!({"location": {"uri": uri(&file.path)}, "encoding": encoding}))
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
        "message": message(&[wording::message(finding)].into_iter().chain(pieces::notes(&file.checked, finding)).collect::<Vec<_>>().join("; ")),
        "locations": [{"physicalLocation": {
            "artifactLocation": location,
            "region": region(source, &finding.range),
        }}],
    });
    let related = |piece: PiecePlace| {
        json!({
            "physicalLocation": {
                "artifactLocation": {"uri": uri(Path::new(&piece.path(&file.path)))},
                "region": {"startLine": piece.position.line, "startColumn": piece.position.column},
            },
            "message": message("a piece of the pattern"),
        })
    };
    let mut pieces: Vec<Value> = Vec::new();
    for piece in pieces::at_fault(&file.checked, finding).into_iter().map(related) {
        pieces.extend((!pieces.contains(&piece)).then_some(piece));
    }
    if !pieces.is_empty() {
        result["relatedLocations"] = pieces.into();
    }
    if let Some(fix) = &finding.fix {
        result["properties"] = json!({"rewrite": fix.offer.text, "safe": fix.is_safe()});
    }
    if let Some(replacement) = fix_to_apply(file, finding).and_then(|fix| replacement(source, fix))
    {
        result["fixes"] = json!([{
            "description": {"text": "Rewrite the regex"},
            "artifactChanges": [{"artifactLocation": location, "replacements": [replacement]}],
        }]);
    }
    result
}

/// SARIF cannot mark a fix as unsafe, or as the rival of another, and a viewer may apply them all.
/// So each regex gets only the one that `--fix` would take.
fn fix_to_apply<'a>(file: &Linted, finding: &'a Finding) -> Option<&'a Fix> {
    let all = &file.checked.findings;
    let here = &all[all.partition_point(|other| other.range.start < finding.range.start)..];
    let fix = finding.fix.as_ref().filter(|fix| fix.is_safe())?;
    let first = here
        .iter()
        .find(|other| other.site == finding.site && other.fix.as_ref().is_some_and(Fix::is_safe))?;
    std::ptr::eq(first, finding).then_some(fix)
}

/// All the edits as one, so that it does not matter in which order a viewer makes them.
fn replacement(source: &SourceText, fix: &Fix) -> Option<Value> {
    let range = fix.edits.first()?.range.start..fix.edits.last()?.range.end;
    let text = apply(&source.text[range.clone()], range.start, fix.edits.iter());
    Some(json!({"deletedRegion": region(source, &range), "insertedContent": {"text": text}}))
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
    let slashed = |&byte: &u8| if std::path::is_separator(byte.into()) { b'/' } else { byte };
    let encoded: String =
        path.as_os_str().as_encoded_bytes().iter().map(slashed).map(encode).collect();
    if path.is_absolute() {
        format!("file:///{}", encoded.trim_start_matches('/'))
    } else {
        encoded
    }
}
