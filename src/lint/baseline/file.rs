//! The file that holds a baseline. docs/baseline.md describes it.

use serde::{Deserialize, Serialize};

const FORMAT: &str = "starheight-baseline";
const VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct BaselineEntry {
    pub(crate) path: String,
    /// A later release may have rules that this one lacks.
    pub(crate) rule: String,
    pub(crate) pattern: String,
    #[serde(default = "one")]
    pub(crate) count: u32,
}

fn one() -> u32 {
    1
}

/// What every version has.
#[derive(Deserialize)]
struct Header {
    format: Option<serde_json::Value>,
    version: Option<serde_json::Value>,
}

#[derive(Deserialize)]
struct Body {
    findings: Vec<BaselineEntry>,
}

/// An error is the cause and its place, in words.
pub(crate) fn parse(text: &str) -> Result<Vec<BaselineEntry>, String> {
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    if let Some(index) = text.lines().position(|line| line.starts_with("<<<<<<<")) {
        let advice = "keep either side, and run --update-baseline";
        return Err(format!("line {}: a merge conflict starts here; {advice}", index + 1));
    }
    let header: Header =
        serde_json::from_str(text).map_err(|error| format!("this is no baseline: {error}"))?;
    if header.format.is_none_or(|format| format != FORMAT) {
        return Err(format!("this is no baseline: it lacks \"format\": \"{FORMAT}\""));
    }
    match header.version.and_then(|version| version.as_u64()) {
        Some(VERSION) => {}
        Some(version) if version > VERSION => {
            return Err(format!(
                "the baseline has version {version}, and this starheight reads up to {VERSION}; upgrade it"
            ));
        }
        _ => return Err(format!("the baseline is damaged: it lacks \"version\": {VERSION}")),
    }
    let body: Body =
        serde_json::from_str(text).map_err(|error| format!("the baseline is damaged: {error}"))?;
    Ok(body.findings)
}

/// One entry a line, so that a diff shows each change and most merges need no help.
pub(crate) fn text(entries: &[BaselineEntry]) -> String {
    let line = |entry| format!("\n    {}", serde_json::to_string(entry).unwrap_or_default());
    let lines = Vec::from_iter(entries.iter().map(line)).join(",");
    format!(
        "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n  \"findings\": [{lines}\n  ]\n}}\n"
    )
}
