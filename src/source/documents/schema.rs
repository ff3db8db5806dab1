//! The regexes of JSON Schema and OpenAPI: each `pattern`, and the keys of `patternProperties`.
//!
//! A document that says it is a schema is searched throughout, apart from its examples. In any other,
//! such as one file of a split OpenAPI, only a map with `type: string` or `type: object` counts.

use std::path::Path;

use super::data::{Data, Shape};
use crate::source::languages::script_dialect;
use crate::source::literal::Literal;
use crate::source::site::{FileScan, Gap, Site};
use crate::source::usage::{Facts, Usage};
use crate::syntax::parse;

/// The keywords whose values are instances, and no schemas.
const INSTANCES: [&str; 6] = ["const", "default", "enum", "example", "examples", "x-examples"];
/// The keywords whose keys are names that the author chose.
const NAMED: [&str; 8] = [
    "properties",
    "patternProperties",
    "definitions",
    "$defs",
    "dependentSchemas",
    "schemas",
    "responses",
    "parameters",
];

/// `None` if `text` is no schema, or has no pattern.
pub(super) fn scan(text: &str, path: &Path, read: fn(&str) -> Data) -> Option<FileScan> {
    let has_marks =
        ["$schema", "openapi", "swagger", "asyncapi"].iter().any(|word| text.contains(word));
    let is_named_so = path
        .file_name()
        .is_some_and(|name| name.to_string_lossy().to_lowercase().contains("schema."));
    (text.contains("pattern") && (has_marks || is_named_so || text.contains("type")))
        .then_some(())?;
    let data = read(text);
    let is_child: Vec<bool> = data.values.iter().flat_map(|value| &value.children).fold(
        vec![false; data.values.len()],
        |mut all, &child| {
            all[child] = true;
            all
        },
    );
    let roots = (0..data.values.len()).filter(|&index| !is_child[index]);
    // Each with whether it is in a document that says it is a schema, and whether its keys are names.
    let mut pending: Vec<_> =
        roots.map(|root| (root, is_named_so || says_so(&data, root), false)).collect();
    let is_schema = pending.iter().any(|it| it.1);
    let mut patterns = Vec::new();
    while let Some((index, is_sure, has_names)) = pending.pop() {
        if let Shape::List = data.values[index].shape {
            pending.extend(data.values[index].children.iter().map(|&item| (item, is_sure, false)));
        }
        let has_type = |name: &str| {
            data.get(index, "type").is_some_and(|it| {
                [it].iter()
                    .chain(&data.values[it].children)
                    .any(|&it| data.text(it).is_some_and(|it| it.text == name))
            })
        };
        for (key, value) in data.entries(index) {
            match key.text.as_str() {
                _ if has_names => {}
                "pattern" if is_sure || has_type("string") => patterns.extend(data.text(value)),
                "patternProperties" if is_sure || has_type("object") => {
                    patterns.extend(data.entries(value).map(|entry| entry.0))
                }
                keyword if INSTANCES.contains(&keyword) => continue,
                _ => {}
            }
            pending.push((value, is_sure, !has_names && NAMED.contains(&key.text.as_str())));
        }
    }
    // A pointer into `patternProperties` has a pattern's text.
    let usage = if text.contains("/patternProperties/") { Usage::TEXT } else { Usage::NONE }
        .of_search()
        .with(Facts::PORTABLE);
    let sites: Vec<_> = patterns.into_iter().map(|literal| site(literal.clone(), usage)).collect();
    let gaps = Vec::from_iter(data.error.map(|at| (at, Gap::Syntax)));
    (is_schema || !sites.is_empty())
        .then(|| FileScan { sites, comments: data.comments, gaps, ..FileScan::default() }.sorted())
}

/// A `$schema` may also name the schema that a config file follows.
fn says_so(data: &Data, root: usize) -> bool {
    let is_meta =
        |it: &Literal| it.text.contains("json-schema.org") || it.text.contains("spec.openapis.org");
    data.get(root, "$schema").and_then(|it| data.text(it)).is_some_and(is_meta)
        || ["openapi", "swagger", "asyncapi"].iter().any(|key| data.get(root, key).is_some())
}

/// The standard asks for JavaScript's `u` flag, and older schemas have patterns that it refuses.
fn site(literal: Literal, usage: Usage) -> Site {
    let flags = if parse(&literal.text, Some(script_dialect()), "u").is_ok() { "u" } else { "" };
    Site::new(literal, flags.to_owned(), Some(script_dialect()), usage)
}
