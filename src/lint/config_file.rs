//! What `starheight.toml` can say. The comments here become the descriptions of its JSON Schema.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::rules::RuleId;
use super::severity::Severity;
use crate::Dialect;
use crate::source::SourceText;

pub(crate) const CONFIG_NAME: &str = "starheight.toml";

/// The settings of `starheight lint` and `starheight lsp`, for the files in this folder and below.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(title = "starheight.toml"))]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct ConfigFile {
    /// Reports regexes whose unbounded repeats nest deeper than this.
    pub(super) max_height: Option<u32>,
    /// Makes warnings fail the run, as errors do.
    pub(super) deny_warnings: bool,
    /// The most steps of work for each analysis of a pattern.
    pub(super) budget: Option<u64>,
    /// Whether a fix may bring in a lookbehind. The default is true.
    pub(super) lookbehind: Option<bool>,
    /// The file of accepted findings, from this folder. `lint --update-baseline` writes it.
    pub(super) baseline: Option<PathBuf>,
    /// Paths to leave out, as lines of .gitignore in this folder.
    pub(super) exclude: Vec<String>,
    /// Files that are lists of patterns, as lines of .gitignore in this folder.
    pub(super) pattern_files: Vec<String>,
    /// The dialect of those lists.
    #[serde(deserialize_with = "dialect_in_any_case")]
    #[cfg_attr(test, schemars(schema_with = "tests::dialects"))]
    pub(super) dialect: Option<Dialect>,
    /// The flags of their patterns, such as "i".
    pub(super) flags: String,
    /// Reads their patterns as /pattern/flags.
    pub(super) slashes: bool,
    /// Python functions that take what re.compile takes.
    pub(super) compile_functions: Vec<String>,
    /// The level of each rule: error, warning or off.
    #[cfg_attr(test, schemars(schema_with = "tests::levels"))]
    pub(super) rules: BTreeMap<RuleId, Severity>,
    /// For each line of .gitignore, the rules that are off in the files that it matches.
    #[cfg_attr(test, schemars(schema_with = "tests::ignores"))]
    pub(super) per_file_ignores: BTreeMap<String, Vec<RuleId>>,
}

impl ConfigFile {
    /// An error is the place and the cause, in words.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        // TOML allows a carriage return only before a line feed, so a lone one ends a line.
        let source = SourceText::new(text.replace("\r\n", "\n").replace('\r', "\n"));
        toml::from_str(&source.text).map_err(|error| {
            let start = error.span().map_or(0, |span| span.start).min(source.text.len());
            let place = source.position(start);
            format!("line {}, column {}: {}", place.line, place.column, error.message())
        })
    }
}

fn dialect_in_any_case<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Dialect>, D::Error> {
    String::deserialize(input)?.to_ascii_lowercase().parse().map(Some).map_err(Error::custom)
}

#[cfg(test)]
mod tests {
    use schemars::generate::SchemaSettings;
    use schemars::{Schema, SchemaGenerator, json_schema};
    use serde_json::{Map, Value, json};

    use super::*;

    const SCHEMA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/starheight.schema.json");

    pub(super) fn dialects(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"enum": Dialect::ALL.map(Dialect::name)})
    }

    pub(super) fn levels(_: &mut SchemaGenerator) -> Schema {
        let levels = ["error", "warning", "warn", "off"];
        let level = |rule: RuleId| json!({"description": rule.info().summary, "enum": levels});
        let rules: Map<_, _> = RuleId::all().map(|rule| (rule.to_string(), level(rule))).collect();
        json_schema!({"type": "object", "properties": rules, "additionalProperties": false})
    }

    pub(super) fn ignores(_: &mut SchemaGenerator) -> Schema {
        let rules = json!({"enum": Vec::from_iter(RuleId::all().map(RuleId::name))});
        json_schema!({"type": "object", "additionalProperties": {"type": "array", "items": rules}})
    }

    /// TOML has no null, and strict validators know no format for integers.
    fn fit_for_toml(key: &mut Map<String, Value>) {
        key.retain(|name, value| name != "format" && !value.is_null());
        if let Some(Value::Array(types)) = key.get("type") {
            key["type"] = types[0].clone();
        }
    }

    #[test]
    fn the_manual_has_the_schema_of_the_config() {
        let generator = SchemaSettings::draft07().into_generator();
        let mut schema = generator.into_root_schema_for::<ConfigFile>().to_value();
        let keys = schema["properties"].as_object_mut().unwrap().values_mut();
        keys.for_each(|key| fit_for_toml(key.as_object_mut().unwrap()));
        let expected = format!("{schema:#}\n");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(SCHEMA, expected).unwrap();
        } else {
            let stored = std::fs::read_to_string(SCHEMA).unwrap().replace("\r\n", "\n");
            assert!(stored == expected, "run `UPDATE_DOCS=1 cargo test the_manual`");
        }
    }
}
