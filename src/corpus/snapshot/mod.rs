//! The snapshot file: a line with the version, then a block of `name: value` lines for each
//! pattern.
//!
//! A block depends on nothing but its pattern, and blocks are sorted, so a change to the input
//! changes only its own lines. No value holds a line end or starts or ends with a space, so editors
//! and version control cannot damage one.

mod difference;

use std::collections::BTreeMap;
use std::fmt::Write;

pub(crate) use difference::Difference;

use super::row::{CorpusRow, Reason};
use crate::Dialect;

const VERSION: u64 = 1;
const SIGNATURE: &str = "# starheight snapshot, version ";
const ADVICE: &str =
    "# Written by `starheight snapshot --update`. A value in double quotes is a JSON string.";

/// The pattern, the dialect and the flags.
type Key = [String; 3];

/// The names and values of one pattern. A line that is not of that form has an empty name.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct SnapshotBlock(pub(crate) Vec<(String, String)>);

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Snapshot {
    blocks: BTreeMap<Key, SnapshotBlock>,
    /// Blocks of a file that repeat a pattern, as a merge may leave them.
    repeated: Vec<SnapshotBlock>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unreadable {
    #[error(
        "this is not a snapshot, which starts with `{SIGNATURE}{VERSION}`; it was left as it is"
    )]
    NotASnapshot,
    #[error(
        "this snapshot has version {0}, and this starheight reads up to {VERSION}; upgrade starheight"
    )]
    TooNew(String),
}

impl SnapshotBlock {
    /// A refused pattern is a result like any other. A damaged record is an error, as leaving it
    /// out would drop its block unnoticed.
    pub(crate) fn of(row: CorpusRow) -> Result<Self, String> {
        let mut block = Self::default();
        match &row.result {
            Ok(report) => {
                block.identify(&report.pattern, Some(report.dialect), &report.flags);
                block.push("written", report.written_height);
                if report.lower == report.upper {
                    block.push("needed", report.lower);
                } else {
                    block.push("needed", format_args!("{} to {}", report.lower, report.upper));
                }
                if let (Some(rewrite), Some(keeps)) = (&report.rewrite, report.rewrite_keeps) {
                    block.push("rewrite", rewrite);
                    block.push("keeps", keeps.name());
                } else if report.rewrite_omitted {
                    block.push("omitted", "the rewrite is too long, or unfit for its engine");
                }
            }
            Err(refusal) => {
                let (Some(pattern), Reason::Pattern(error)) = (&refusal.pattern, &refusal.reason)
                else {
                    return Err(refusal.reason.message(&row.place));
                };
                block.identify(pattern, refusal.dialect, &refusal.flags);
                block.push("error", error.cause());
            }
        }
        Ok(block)
    }

    fn identify(&mut self, pattern: &str, dialect: Option<Dialect>, flags: &str) {
        self.push("pattern", pattern);
        self.push("dialect", dialect.map_or("auto", Dialect::name));
        if !flags.is_empty() {
            self.push("flags", flags);
        }
    }

    fn push(&mut self, name: &str, value: impl ToString) {
        self.0.push((name.to_owned(), value.to_string()));
    }

    fn key(&self) -> Key {
        ["pattern", "dialect", "flags"].map(|name| self.value(name).unwrap_or_default().to_owned())
    }

    fn value(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(name, value)| match name.as_str() {
            "" => value.clone(),
            _ => format!("{:<8} {}", format!("{name}:"), spell(value)),
        })
    }
}

/// Whether a reader could miss `character`, or a tool change it.
fn needs_escape(character: char) -> bool {
    character.is_control()
        || (character.is_whitespace() && character != ' ')
        || matches!(character, '\u{AD}' | '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}')
        || matches!(character, '\u{2060}'..='\u{2069}' | '\u{FEFF}' | '\u{FFFD}'..='\u{FFFF}')
}

/// `value` as it is, so that backslashes stay single, or else as a JSON string.
fn spell(value: &str) -> String {
    if !(value.is_empty()
        || value.starts_with(['"', ' '])
        || value.ends_with(' ')
        || value.contains(needs_escape))
    {
        return value.to_owned();
    }
    let mut spelled = String::new();
    for character in serde_json::Value::from(value).to_string().chars() {
        if needs_escape(character) {
            let _ = write!(spelled, "\\u{:04x}", u32::from(character));
        } else {
            spelled.push(character);
        }
    }
    spelled
}

fn read_line(line: &str) -> Option<(&str, String)> {
    let (name, value) = line.split_once(':').filter(|(name, _)| !name.is_empty())?;
    let value = value.trim();
    Some((
        name,
        if value.starts_with('"') { serde_json::from_str(value).ok()? } else { value.to_owned() },
    ))
}

impl Snapshot {
    /// An empty file is an empty snapshot. Damage below the first line, such as the marks of a
    /// merge conflict, is kept: it shows as a difference, and an update repairs it.
    pub(crate) fn parse(text: &str) -> Result<Self, Unreadable> {
        let mut lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        let mut snapshot = Self::default();
        let Some(first) = lines.next() else { return Ok(snapshot) };
        let version = first.strip_prefix(SIGNATURE).ok_or(Unreadable::NotASnapshot)?;
        match version.parse() {
            Ok(1..=VERSION) => {}
            _ if version.starts_with(|digit| matches!(digit, '1'..='9')) => {
                return Err(Unreadable::TooNew(version.to_owned()));
            }
            _ => return Err(Unreadable::NotASnapshot),
        }
        let mut blocks: Vec<SnapshotBlock> = Vec::new();
        for line in lines.filter(|line| !line.starts_with('#')) {
            let (name, value) = read_line(line).unwrap_or_else(|| ("", line.to_owned()));
            match blocks.last_mut() {
                Some(block) if name != "pattern" => block.push(name, value),
                _ => blocks.push(SnapshotBlock(vec![(name.to_owned(), value)])),
            }
        }
        for block in blocks {
            let earlier = snapshot.blocks.insert(block.key(), block);
            snapshot.repeated.extend(earlier);
        }
        Ok(snapshot)
    }

    /// A pattern that is given twice is stored once.
    pub(crate) fn add(&mut self, block: SnapshotBlock) {
        self.blocks.entry(block.key()).or_insert(block);
    }

    pub(crate) fn count(&self) -> usize {
        self.blocks.len()
    }

    pub(crate) fn text(&self) -> String {
        let mut text = format!("{SIGNATURE}{VERSION}\n{ADVICE}\n");
        for block in self.blocks.values() {
            text.push('\n');
            text.extend(block.lines().map(|line| line + "\n"));
        }
        text
    }

    /// How `current` differs from this, in the order of the file.
    pub(crate) fn differences<'a>(&'a self, current: &'a Self) -> Vec<Difference<'a>> {
        let keys: std::collections::BTreeSet<_> =
            self.blocks.keys().chain(current.blocks.keys()).collect();
        let pairs = keys.into_iter().map(|key| Difference {
            stored: self.blocks.get(key),
            current: current.blocks.get(key),
        });
        let repeated =
            self.repeated.iter().map(|block| Difference { stored: Some(block), current: None });
        pairs.filter(|pair| pair.stored != pair.current).chain(repeated).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_reads_back_after_an_editor_has_been_at_it() {
        const PIECES: [&str; 16] = [
            "a",
            " ",
            "\"",
            "\\",
            "\n",
            "\r",
            "\t",
            "#",
            ":",
            "pattern: ",
            "\u{A0}",
            "\u{85}",
            "\u{2028}",
            "\u{FEFF}",
            "\0",
            "😀",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = || {
            (0..random.usize(..5)).map(|_| PIECES[random.usize(..PIECES.len())]).collect::<String>()
        };
        let mut snapshot = Snapshot::default();
        for _ in 0..2000 {
            let mut block = SnapshotBlock::default();
            block.identify(&text(), Some(Dialect::Js), &text());
            block.push("rewrite", text());
            snapshot.add(block);
        }
        let text = snapshot.text();
        assert!(text.lines().all(|line| line == line.trim()));
        for saved in [text.replace('\n', " \r\n"), text.replace("\n\n", "\n"), text] {
            assert_eq!(Snapshot::parse(&saved).unwrap(), snapshot);
        }
    }
}
