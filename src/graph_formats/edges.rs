//! Edge lists: an arc a line, with spaces or an arrow between its ends, or as CSV or TSV.

use std::borrow::Cow;

use super::arrows;
use super::fields::{Fields, split};
use super::{Builder, NamedGraph, Refusal, excerpt};

/// The usual titles of the two columns, in lower case and with only their letters and digits.
const COLUMN_TITLES: [[&str; 2]; 20] = [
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
    ["parent", "child"],
    ["module", "imports"],
    ["importer", "imported"],
    ["package", "dependency"],
];

/// How many lines are searched for the column titles, and sampled for the delimiter.
const SAMPLED_LINES: usize = 20;
const DELIMITERS: [Option<char>; 4] = [Some('\t'), Some(';'), Some(','), None];

pub(super) fn read(text: &str) -> Result<NamedGraph, Refusal> {
    let is_filler =
        |character: char| matches!(character, ',' | ';' | '"') || character.is_whitespace();
    let lines = (1..).zip(text.lines()).filter(|(_, text)| !text.chars().all(is_filler));
    let sample = lines.clone().filter(|(_, text)| !is_comment(text)).take(SAMPLED_LINES);
    let (numbers, sample): (Vec<usize>, Vec<&str>) = sample.unzip();
    let banner = text.lines().next().unwrap_or("").to_ascii_lowercase();
    let is_matrix = banner.starts_with("%%matrixmarket");
    let (header, layout) = match find_titles(&sample) {
        Some((index, layout)) => (Some(index), layout),
        // The first row of a Matrix Market file is its size.
        None => (
            is_matrix.then_some(0),
            Layout { delimiter: find_delimiter(&sample), columns: None, kind: None },
        ),
    };
    let first = header.and_then(|index| numbers.get(index)).map_or(0, |number| number + 1);
    let is_symmetric = is_matrix && !banner.contains("general");
    let (mut builder, mut width) = (Builder::default(), None);
    let mut add = |(from, to, is_two_way): (&str, &str, bool)| {
        let (from, to) = (builder.vertex(from)?, builder.vertex(to)?);
        builder.arc(from, to, is_two_way || is_symmetric)
    };
    let mut read_line = |text: &str| {
        if is_comment(text) {
            return layout.check_comment(text);
        }
        if layout.may_have_arrows(text)
            && let Some(arcs) = arrows::read(text)
        {
            return arcs.iter().try_for_each(|(from, to, is_two_way)| add((from, to, *is_two_way)));
        }
        let bare =
            if layout.delimiter.is_none() { text.trim_end().trim_end_matches(';') } else { text };
        add(layout.ends(&split(bare, layout.delimiter)?, &mut width, text.trim())?)
    };
    for (line, text) in lines.filter(|&(line, _)| line >= first) {
        read_line(text).map_err(|cause| Refusal::at(line, cause))?;
    }
    Ok(builder.finish())
}

fn is_comment(text: &str) -> bool {
    let text = text.trim();
    // `//a:b //c:d` is an arc between two build targets.
    let is_target = |word: &&str| word.starts_with("//") || word.starts_with('@');
    let names_targets = || text.split([' ', '\t', ',']).filter(is_target).count() == 2;
    text.starts_with(['#', '%'])
        || text.starts_with("sep=")
        || text.strip_prefix("//").is_some_and(|rest| rest.starts_with(' ') || !names_targets())
}

struct Layout {
    /// `None` is white space.
    delimiter: Option<char>,
    /// The columns of the two ends, where titles name them.
    columns: Option<[usize; 2]>,
    /// The column that may say `undirected`.
    kind: Option<usize>,
}

impl Layout {
    /// In a table, `#general,#random` may as well be a row as a comment.
    fn check_comment(&self, text: &str) -> Result<(), String> {
        let is_filled = |fields: Fields| {
            // Tabs that indent a comment split off empty fields, and may leave no others.
            let marked = fields.iter().find(|field| !field.is_empty());
            let has_name = |column: usize| fields.get(column).is_some_and(|name| !name.is_empty());
            marked.is_some_and(|field| !field.contains(' '))
                && self.columns.is_some_and(|ends| ends.into_iter().all(has_name))
        };
        if self.delimiter.is_some() && split(text, self.delimiter).is_ok_and(is_filled) {
            return Err(format!(
                "{} could be an arc or a comment; quote the name, or put a space after the mark",
                excerpt(text)
            ));
        }
        Ok(())
    }

    /// Between delimiters, `--` is part of a name.
    fn may_have_arrows(&self, text: &str) -> bool {
        self.columns.is_none() && (self.delimiter.is_none() || arrows::is_in(text))
    }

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
            let kind = self.kind.and_then(|column| fields.get(column));
            let is_two_way = kind.is_some_and(|kind| kind.eq_ignore_ascii_case("undirected"));
            return Ok((field(from)?, field(to)?, is_two_way));
        }
        let ends = (field(0)?, field(1)?, false);
        if !text.contains('"') {
            if arrows::is_in(text) {
                return Err(expected(
                    "names with an arrow between them, in quotes if they hold spaces",
                ));
            } else if ends.0.ends_with(':') || ends.0.contains(": ") {
                return Err(expected("an arc, and not a list of neighbours after a colon"));
            }
        }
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
                return Some((index, Layout { delimiter, columns, kind: column("type") }));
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
        let plain = sample.iter().filter(|text| delimiter.is_none() || !arrows::is_in(text));
        plain.filter(|text| split(text, delimiter).is_ok_and(is_arc)).count()
    };
    let usable = DELIMITERS.into_iter().filter(|&delimiter| splits(delimiter) > 0);
    let best = usable.rev().max_by_key(|&delimiter| splits(delimiter)).flatten();
    // A file typed by hand mixes tabs and spaces, or lines its columns up with several tabs.
    best.filter(|&delimiter| delimiter != '\t' || !sample.iter().any(|text| text.contains("\t\t")))
}
