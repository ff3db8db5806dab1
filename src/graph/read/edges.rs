//! Edge lists: an arc a line, with spaces or an arrow between its ends, or as CSV or TSV.

use std::borrow::Cow;

use super::{Builder, NamedGraph, Refusal, excerpt, numbered_lines};

/// The usual titles of the two columns, in lower case and with only their letters and digits.
const COLUMN_TITLES: [[&str; 2]; 16] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["sourceid", "targetid"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["from", "to"],
    ["fromid", "toid"],
    ["fromnode", "tonode"],
    ["fromnodeid", "tonodeid"],
    ["tail", "head"],
    ["node1", "node2"],
    ["vertex1", "vertex2"],
    ["id1", "id2"],
    ["caller", "callee"],
];

/// How many lines are searched for the column titles, and sampled for the delimiter.
const SAMPLED_LINES: usize = 20;
const DELIMITERS: [Option<char>; 4] = [Some('\t'), Some(';'), Some(','), None];

type Fields<'a> = Vec<Cow<'a, str>>;

pub(super) fn read(text: &str) -> Result<NamedGraph, Refusal> {
    let is_filler =
        |character: char| matches!(character, ',' | ';' | '"') || character.is_whitespace();
    let lines = numbered_lines(text).zip(text.lines()).filter_map(|((line, trimmed), whole)| {
        let is_comment = ["#", "%", "//", "sep="].iter().any(|mark| trimmed.starts_with(mark));
        (!is_comment && !trimmed.chars().all(is_filler)).then_some((line, whole))
    });
    let sample: Vec<&str> = lines.clone().take(SAMPLED_LINES).map(|line| line.1).collect();
    let mut builder = Builder::default();
    let (skipped, layout) = match find_titles(&sample) {
        Some((index, layout)) => (index + 1, layout),
        None => (0, Layout { delimiter: find_delimiter(&sample), columns: None }),
    };
    let mut width = None;
    for (line, text) in lines.skip(skipped) {
        let added = split(text, layout.delimiter).and_then(|fields| {
            let (from, to, is_two_way) = layout.ends(&fields, &mut width, text.trim())?;
            let (from, to) = (builder.vertex(from)?, builder.vertex(to)?);
            builder.arc(from, to, is_two_way)
        });
        added.map_err(|cause| Refusal::at(line, cause))?;
    }
    Ok(builder.finish())
}

struct Layout {
    /// `None` is white space.
    delimiter: Option<char>,
    /// The columns of the two ends, where titles name them.
    columns: Option<[usize; 2]>,
}

impl Layout {
    /// The ends of the arc on a line, and whether it runs both ways. `width` is that of the first.
    fn ends<'a>(
        &self,
        fields: &'a Fields,
        width: &mut Option<usize>,
        text: &str,
    ) -> Result<(&'a str, &'a str, bool), String> {
        let expected = |what: &str| format!("expected {what}, but found {}", excerpt(text));
        let field = |column: usize| {
            let name = fields.get(column).map(|name| &**name).filter(|name| !name.is_empty());
            name.ok_or_else(|| expected("the two ends of an arc"))
        };
        if let Some([from, to]) = self.columns {
            return Ok((field(from)?, field(to)?, false));
        }
        if let [from, arrow, to] = &fields[..]
            && let "->" | "→" | "--" | "<->" = &**arrow
        {
            return Ok((from, to, matches!(&**arrow, "--" | "<->")));
        }
        let ends = (field(0)?, field(1)?, false);
        // NetworkX writes a dictionary of attributes after the ends.
        let extras = fields[2..].iter().take_while(|field| !field.starts_with('{'));
        let is_weight = |field: &Cow<str>| field.replace(',', ".").parse::<f64>().is_ok();
        if !extras.clone().all(is_weight) {
            return Err(expected("the two ends of an arc, and at most weights after them"));
        }
        // Lines of several lengths are more likely an adjacency list than arcs with weights.
        match (*width.get_or_insert(extras.clone().count() + 2), extras.count() + 2) {
            (first, this) if first == this => Ok(ends),
            (first, _) => Err(expected(&format!("{first} fields, as for the first arc"))),
        }
    }
}

/// The line that has the column titles. Whatever stands above it is a heading.
fn find_titles(sample: &[&str]) -> Option<(usize, Layout)> {
    let plain = |title: &Cow<str>| title.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    for (index, text) in sample.iter().enumerate() {
        for delimiter in DELIMITERS {
            let titles: Vec<String> =
                split(text, delimiter).unwrap_or_default().iter().map(plain).collect();
            let column = |name: &str| titles.iter().position(|title| title == name);
            let columns =
                COLUMN_TITLES.iter().find_map(|[from, to]| Some([column(from)?, column(to)?]));
            // After an arc, `from to` is another arc.
            let is_arc =
                |text: &&str| split(text, delimiter).is_ok_and(|row| row.len() == titles.len());
            if columns.is_some() && !sample[..index].iter().any(is_arc) {
                return Some((index, Layout { delimiter, columns }));
            }
        }
    }
    None
}

/// The first delimiter that splits as many lines as any other does.
fn find_delimiter(sample: &[&str]) -> Option<char> {
    let splits = |delimiter: Option<char>| {
        let is_whole = |name: &Cow<str>| {
            // In `(0,1) (0,2)` and `1 2 {'a': 1, 'b': 2}` the commas part no fields.
            delimiter.is_none()
                || name.matches(['(', '{']).count() == name.matches([')', '}']).count()
        };
        let is_arc = |fields: Fields| fields.len() > 1 && fields[..2].iter().all(is_whole);
        sample.iter().filter(|text| split(text, delimiter).is_ok_and(is_arc)).count()
    };
    let best = DELIMITERS.into_iter().rev().max_by_key(|&delimiter| splits(delimiter)).flatten();
    // A file typed by hand mixes tabs and spaces, or lines its columns up with several tabs.
    best.filter(|&delimiter| delimiter != '\t' || !sample.iter().any(|text| text.contains("\t\t")))
}

/// The trimmed fields of a line, up to a comment and without empty ones at the end. A field may be
/// in double quotes, and a quote in it is doubled.
fn split(text: &str, delimiter: Option<char>) -> Result<Fields<'_>, String> {
    let parts = |character: char| delimiter.map_or(character.is_whitespace(), |d| d == character);
    let is_padding = |character: char| character.is_whitespace() && Some(character) != delimiter;
    let mut fields = Fields::new();
    let mut rest = text.trim_start_matches(is_padding);
    while !rest.is_empty() && !(fields.len() > 1 && rest.starts_with(['#', '%'])) {
        let (field, after) = match rest.strip_prefix('"') {
            Some(quoted) => unquote(quoted).ok_or("a quote is not closed")?,
            None => {
                let (field, after) = rest.split_at(rest.find(parts).unwrap_or(rest.len()));
                (field.split(" # ").next().unwrap_or(field).trim_end().into(), after)
            }
        };
        fields.push(field);
        rest = after.trim_start_matches(is_padding);
        rest = rest.strip_prefix(parts).unwrap_or(rest).trim_start_matches(is_padding);
    }
    while fields.last().is_some_and(|field| field.is_empty()) {
        fields.pop();
    }
    Ok(fields)
}

/// The text up to the closing quote, and what follows that.
fn unquote(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let mut end = text.find('"')?;
    while text[end + 1..].starts_with('"') {
        end += 2 + text[end + 2..].find('"')?;
    }
    Some((text[..end].replace("\"\"", "\"").into(), &text[end + 1..]))
}
