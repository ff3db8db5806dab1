//! The stored form of an automaton. docs/commands.md describes it; every version must stay readable.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Automaton, AutomatonKind, Meaning, Transition};
use crate::analysis::Error;
use crate::syntax::{Dialect, parse_label};

const FORMAT: &str = "starheight-automaton";
const VERSION: u32 = 1;
const HEIGHT_LIMIT: u32 = 1000;
const STATE_LIMIT: usize = 1 << 22;

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u32>,
}

#[derive(Serialize, Deserialize)]
struct Document<'a> {
    #[serde(skip_deserializing)]
    format: &'static str,
    #[serde(skip_deserializing)]
    version: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    kind: Option<AutomatonKind>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    dialect: Option<Dialect>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    flags: Option<Cow<'a, str>>,
    states: usize,
    initial: Cow<'a, [u32]>,
    accepting: Cow<'a, [u32]>,
    transitions: Cow<'a, [Transition]>,
    #[serde(default)]
    labels: Cow<'a, BTreeMap<String, Meaning>>,
}

impl Automaton {
    /// The automaton as one line of JSON.
    pub fn to_json(&self) -> String {
        let document = Document {
            format: FORMAT,
            version: VERSION,
            kind: self.kind,
            dialect: self.syntax.as_ref().map(|syntax| syntax.0),
            flags: self.syntax.as_ref().map(|syntax| syntax.1.as_str().into()),
            states: self.states,
            initial: self.initial.as_slice().into(),
            accepting: self.accepting.as_slice().into(),
            transitions: self.transitions.as_slice().into(),
            labels: Cow::Borrowed(&self.labels),
        };
        serde_json::to_string(&document).expect("every key is a string")
    }

    /// Reads what [`Self::to_json`] writes, from this release or an earlier one.
    pub fn from_json(json: &str) -> Result<Self, Error> {
        let refuse = |error: serde_json::Error| Error::Json(error.to_string());
        let json = json.trim_start_matches('\u{FEFF}');
        if !json.trim_start().starts_with('{') {
            return Err(Error::Json(
                "expected a JSON object with `states` and `transitions`".to_owned(),
            ));
        }
        match serde_json::from_str(json).map_err(refuse)? {
            Header { format: Some(format), .. } if format != FORMAT => {
                return Err(Error::Json(format!("the format is {format:?}, not {FORMAT:?}")));
            }
            Header { version: Some(version), .. } if version > VERSION => {
                return Err(Error::Json(format!(
                    "version {version} needs a newer starheight; this one reads up to {VERSION}"
                )));
            }
            _ => {}
        }
        let document: Document = serde_json::from_str(json).map_err(refuse)?;
        let automaton = Self {
            kind: document.kind,
            syntax: document
                .dialect
                .map(|dialect| (dialect, document.flags.unwrap_or_default().into_owned())),
            states: document.states,
            initial: document.initial.into_owned(),
            accepting: document.accepting.into_owned(),
            transitions: document.transitions.into_owned(),
            labels: document.labels.into_owned(),
            obstacle: None,
        };
        automaton.check().map_err(Error::Json)?;
        Ok(automaton)
    }

    fn check(&self) -> Result<(), String> {
        if self.states > STATE_LIMIT {
            return Err(format!("{} states are more than the limit of {STATE_LIMIT}", self.states));
        }
        let known = |state: u32, place: &dyn Fn() -> String| match (state as usize) < self.states {
            true => Ok(()),
            false => Err(format!(
                "{} names state {state}, but there are {} states, numbered from 0",
                place(),
                self.states
            )),
        };
        self.initial.iter().try_for_each(|&state| known(state, &|| "`initial`".to_owned()))?;
        self.accepting.iter().try_for_each(|&state| known(state, &|| "`accepting`".to_owned()))?;
        let mut checked = rustc_hash::FxHashSet::default();
        for (index, Transition { from, to, label }) in self.transitions.iter().enumerate() {
            let place = || format!("`transitions[{index}]`");
            known(*from, &place).and(known(*to, &place))?;
            if let Some(label) = label
                .as_ref()
                .filter(|&label| !self.labels.contains_key(label) && checked.insert(label))
            {
                parse_label(label)
                    .map_err(|error| format!("{} has the label {label:?}: {error}", place()))?;
            }
        }
        for (label, meaning) in &self.labels {
            if let Meaning::Dependent { height: height @ HEIGHT_LIMIT.. } = meaning {
                return Err(format!(
                    "the label {label:?} has the height {height}, which no pattern has"
                ));
            }
            if let Meaning::Ranges(ranges) = meaning
                && let Some((first, last)) =
                    ranges.iter().find(|range| range.0 > range.1 || range.1 > char::MAX.into())
            {
                return Err(format!(
                    "the label {label:?} has [{first}, {last}], which is no range of characters"
                ));
            }
        }
        Ok(())
    }
}
