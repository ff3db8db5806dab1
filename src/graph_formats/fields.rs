//! Splits one line of an edge list into its fields.
//!
//! The `csv` crate cannot do this. Here the delimiter may be any run of white space, a comment may
//! end the line, and a quoted name may have spaces before it. An unclosed quote, or text after a
//! closing one, is refused, where that crate would go on and make a wrong name of it.

use std::borrow::Cow;

pub(super) type Fields<'a> = Vec<Cow<'a, str>>;

/// The trimmed fields of a line, up to a comment and without empty ones at the end. A field may be
/// in double quotes, and a quote in it is doubled.
pub(super) fn split(text: &str, delimiter: Option<char>) -> Result<Fields<'_>, String> {
    let parts = |character: char| delimiter.map_or(character.is_whitespace(), |d| d == character);
    let is_padding = |character: char| character.is_whitespace() && Some(character) != delimiter;
    let mut fields = Fields::new();
    let mut rest = text.trim_start_matches(is_padding);
    while !rest.is_empty() && (fields.len() < 2 || !rest.starts_with(['#', '%'])) {
        let (field, after) = match rest.strip_prefix('"') {
            Some(quoted) => unquote(quoted).ok_or("a quote is not closed")?,
            None => {
                let (field, after) = rest.split_at(rest.find(parts).unwrap_or(rest.len()));
                (field.split(" # ").next().unwrap_or(field).trim_end().into(), after)
            }
        };
        fields.push(field);
        rest = after.trim_start_matches(is_padding);
        let is_parted =
            rest.starts_with(parts) || (delimiter.is_none() && rest.len() < after.len());
        if !(is_parted || rest.is_empty() || rest.starts_with(['#', '%'])) {
            return Err("text follows a closing quote".to_owned());
        }
        rest = rest.strip_prefix(parts).unwrap_or(rest).trim_start_matches(is_padding);
    }
    while fields.last().is_some_and(|field| field.is_empty()) {
        fields.pop();
    }
    Ok(fields)
}

/// The text up to the closing quote, and what follows that.
pub(super) fn unquote(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let mut end = text.find('"')?;
    while text[end + 1..].starts_with('"') {
        end += 2 + text[end + 2..].find('"')?;
    }
    Some((text[..end].replace("\"\"", "\"").into(), &text[end + 1..]))
}
