//! The fields of a record: its pattern, dialect and flags, and the rest as `meta`.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::defect::Defect;
use crate::syntax::Delimited;
use crate::{Config, Dialect};

/// How deep `meta` may nest, so that common JSON readers can read every row.
const DEPTH_LIMIT: usize = 100;

pub(crate) struct CorpusEntry {
    /// Never `None` unless there is a defect.
    pub(crate) pattern: Option<String>,
    pub(crate) dialect: Option<Dialect>,
    pub(crate) flags: String,
    /// A JSON object on one line.
    pub(crate) meta: String,
    pub(crate) defect: Option<Defect>,
}

/// A field's value, as its format has it.
pub(super) enum FieldValue<'a> {
    Json(&'a RawValue),
    Text(Cow<'a, str>),
}

pub(super) type Field<'a> = (Cow<'a, str>, FieldValue<'a>);

impl CorpusEntry {
    pub(super) fn new(pattern: Result<String, Defect>, defaults: &Config) -> Self {
        let (pattern, defect) = match pattern {
            Ok(pattern) => (Some(pattern), None),
            Err(defect) => (None, Some(defect)),
        };
        let (dialect, flags) = (defaults.dialect, defaults.flags.clone());
        Self { pattern, dialect, flags, meta: "{}".to_owned(), defect }
    }

    /// An object with a `pattern`, or a string that is one.
    pub(super) fn of_json(text: &str, defaults: &Config) -> Self {
        // Joined files leave byte order marks, and lines cut from an array leave commas.
        let text = text.trim_start_matches('\u{FEFF}').trim_ascii_end();
        let text = text.strip_suffix(',').unwrap_or(text);
        let pattern = if text.trim_ascii_start().starts_with('{') {
            match Object::Eager.read(text).or_else(|_| Object::Lazy.read(text)) {
                Ok(fields) => return Self::of_fields(fields, defaults),
                Err(error) => Err(invalid_json(&error)),
            }
        } else {
            serde_json::from_str(text).map_err(|error| invalid_json(&error)).and_then(
                |value: &RawValue| {
                    if value.get().starts_with('"') {
                        return json_string(value.get()).map(Cow::into_owned);
                    }
                    let message =
                        format!("the record is {}, not an object or a string", kind(value));
                    Err(Defect::new("missing_pattern", message))
                },
            )
        };
        Self::new(pattern, defaults)
    }

    /// Each field is read even if another is at fault, so that the row can be recognised.
    pub(super) fn of_fields(mut fields: Vec<Field>, defaults: &Config) -> Self {
        let missing = || Defect::new("missing_pattern", "the record has no `pattern`");
        let pattern = take(&mut fields, "pattern").and_then(|text| text.ok_or_else(missing));
        let mut entry = Self::new(pattern.map(Cow::into_owned), defaults);
        let flags = take(&mut fields, "flags").map(|flags| {
            if let Some(flags) = flags {
                flags.trim().clone_into(&mut entry.flags);
            }
        });
        let dialect = take(&mut fields, "dialect").and_then(|name| {
            if let Some(name) = name.as_deref().map(str::trim).filter(|name| !name.is_empty()) {
                entry.dialect = dialect_named(name)?;
            }
            Ok(())
        });
        if dialect.is_err() {
            entry.dialect = None;
        }
        let meta = meta(&fields).map(|meta| entry.meta = meta);
        entry.defect = entry.defect.or(flags.and(dialect).and(meta).err());
        entry
    }

    /// Reads the pattern as `/pattern/flags`.
    pub(super) fn strip_slashes(&mut self) {
        let (Some(text), None) = (&self.pattern, &self.defect) else { return };
        let Some(Delimited { body: pattern, flags, .. }) = Delimited::read(text, self.dialect)
        else {
            let message = "--slashes is set, but this is not of the form /pattern/flags";
            self.defect = Some(Defect::new("missing_slashes", message));
            return;
        };
        if !flags.is_empty() {
            flags.clone_into(&mut self.flags);
        }
        self.pattern = Some(pattern.to_owned());
    }
}

fn dialect_named(name: &str) -> Result<Option<Dialect>, Defect> {
    if name.eq_ignore_ascii_case("auto") {
        return Ok(None);
    }
    let dialect = Dialect::loosely_named(name).map_or_else(|| name.parse(), Ok);
    dialect.map(Some).map_err(|error| Defect::new("unknown_dialect", error))
}

/// Removes the field `name`, or failing that one that differs in letter case, and gives its text.
/// Null counts as absent.
#[inline]
fn take<'a>(fields: &mut Vec<Field<'a>>, name: &str) -> Result<Option<Cow<'a, str>>, Defect> {
    let is_exact = fields.iter().any(|(key, _)| key == name);
    let is_meant =
        |key: &str| if is_exact { key == name } else { key.trim().eq_ignore_ascii_case(name) };
    let mut found = (0..fields.len()).filter(|&index| is_meant(&fields[index].0));
    let Some(index) = found.next() else { return Ok(None) };
    if found.next().is_some() {
        return Err(Defect::new("invalid_field", format_args!("`{name}` is given twice")));
    }
    match fields.remove(index).1 {
        FieldValue::Text(text) => Ok(Some(text)),
        FieldValue::Json(value) if value.get().starts_with('"') => {
            json_string(value.get()).map(Some)
        }
        FieldValue::Json(value) if value.get() == "null" => Ok(None),
        FieldValue::Json(value) => Err(Defect::new(
            "invalid_field",
            format_args!("`{name}` is {}, not a string", kind(value)),
        )),
    }
}

fn kind(value: &RawValue) -> &'static str {
    match value.get().as_bytes().first() {
        Some(b'{') => "an object",
        Some(b'[') => "an array",
        Some(b'n') => "null",
        Some(b't' | b'f') => "a boolean",
        _ => "a number",
    }
}

/// The text of a well-formed JSON string, which may yet name half a character.
fn json_string(literal: &str) -> Result<Cow<'_, str>, Defect> {
    if !literal.contains('\\') {
        return Ok(literal[1..literal.len() - 1].into());
    }
    serde_json::from_str::<String>(literal).map(Cow::Owned).map_err(|_| {
        let message =
            r"a string has a lone surrogate escape (\uD800 to \uDFFF), which is no character";
        Defect::new("lone_surrogate", message)
    })
}

fn invalid_json(error: &serde_json::Error) -> Defect {
    // The parser counts lines from the start of the record, not of the file.
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
    let hint = if cause == "invalid escape" { "; JSON doubles each backslash" } else { "" };
    Defect::new("invalid_json", format_args!("invalid JSON: {cause}{hint}"))
}

fn meta(fields: &[Field]) -> Result<String, Defect> {
    let mut json = String::with_capacity(48 * fields.len() + 2);
    json.push('{');
    for (index, (key, value)) in fields.iter().enumerate() {
        if index > 0 {
            json.push(',');
        }
        push_string(&mut json, key);
        json.push(':');
        match value {
            FieldValue::Text(text) => push_string(&mut json, text),
            FieldValue::Json(value) => push_compact(&mut json, value.get())?,
        }
    }
    json.push('}');
    Ok(json)
}

fn push_string(json: &mut String, text: &str) {
    if text.bytes().any(|byte| matches!(byte, ..b' ' | b'"' | b'\\')) {
        json.push_str(&serde_json::Value::from(text).to_string());
    } else {
        json.push('"');
        json.push_str(text);
        json.push('"');
    }
}

/// Copies well-formed JSON without its layout. Numbers and the order of fields stay as written.
fn push_compact(json: &mut String, mut rest: &str) -> Result<(), Defect> {
    if !rest.starts_with(['[', '{']) && !rest.as_bytes().contains(&b'\\') {
        json.push_str(rest);
        return Ok(());
    }
    let mut depth = 0;
    while let Some(&first) = rest.as_bytes().first() {
        let mut length = 1;
        match first {
            b'"' => {
                while rest.as_bytes()[length] != b'"' {
                    length += 1 + usize::from(rest.as_bytes()[length] == b'\\');
                }
                length += 1;
                push_string(json, &json_string(&rest[..length])?);
            }
            b'[' | b'{' if depth == DEPTH_LIMIT => {
                let message = format!("a field nests deeper than the limit of {DEPTH_LIMIT}");
                return Err(Defect::new("record_too_large", message));
            }
            _ if first.is_ascii_whitespace() => {}
            _ => {
                depth += usize::from(matches!(first, b'[' | b'{'));
                depth -= usize::from(matches!(first, b']' | b'}'));
                json.push(first.into());
            }
        }
        rest = &rest[length..];
    }
    Ok(())
}

/// A reader of the fields of a JSON object, which leaves them in order and unparsed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Object {
    /// Saves a pass over `pattern` by reading it as a string, and fails if it is not one.
    Eager,
    Lazy,
}

#[derive(serde::Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl Object {
    fn read(self, text: &str) -> serde_json::Result<Vec<Field<'_>>> {
        let mut deserializer = serde_json::Deserializer::from_str(text);
        let fields = deserializer.deserialize_map(self)?;
        deserializer.end().map(|()| fields)
    }
}

impl<'a> Visitor<'a> for Object {
    type Value = Vec<Field<'a>>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        let mut fields = Vec::with_capacity(8);
        while let Some(Text(key)) = map.next_key()? {
            let value = if self == Self::Eager && key == "pattern" {
                FieldValue::Text(map.next_value::<Text>()?.0)
            } else {
                FieldValue::Json(map.next_value()?)
            };
            fields.push((key, value));
        }
        Ok(fields)
    }
}
