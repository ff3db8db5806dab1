//! `starheight equiv`.

use std::io::Write;

use indexmap::IndexSet;
use serde_json::json;

use super::options::{Common, TextOrJson};
use super::pattern::PatternForm;
use super::text::quoted;
use super::{Failure, Outcome};
use crate::Comparison;
use crate::analysis::{compare_parsed, parse_both};

/// Says whether two patterns match the same strings from end to end
#[derive(clap::Args)]
#[command(
    after_help = r"Exits with 0 if they do, and with 1 and a shortest string that tells them apart if not.

Examples:
  starheight equiv '(a*b*)*' '[ab]*'
  starheight equiv --dialect python '\d+' '[0-9]+'"
)]
pub(super) struct Arguments {
    /// A regex; - reads it from standard input
    first: String,
    /// Another, in the same dialect
    second: String,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
    #[command(flatten)]
    form: PatternForm,
    #[command(flatten)]
    common: Common,
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    if arguments.first == "-" && arguments.second == "-" {
        return Err(Failure::new("only one pattern can come from standard input"));
    }
    let read = |argument| arguments.form.read(argument, arguments.common.config());
    let sides = [read(&arguments.first)?, read(&arguments.second)?];
    let configs = sides.each_ref().map(|side| &side.config);
    let patterns = parse_both(
        [&sides[0].text, &sides[1].text],
        configs.map(|it| &*it.flags),
        configs[0].dialect,
    )
    .map_err(|(side, error)| sides[side].refusal(&error))?;
    let dialect = patterns[0].dialect;
    let mut notes =
        sides.iter().flat_map(|side| side.notes(Some(dialect))).collect::<IndexSet<_>>();
    let comparison = compare_parsed(patterns, configs[0]).map_err(|_| {
        Failure::new(
            "unknown: the automata are too large for the budget; raise --budget or set --timeout",
        )
    })?;
    let difference = match comparison {
        Comparison::Equal => None,
        Comparison::Different { witness, matched_by_first, has_opaque } => {
            notes.extend(has_opaque.then(|| OPAQUE_NOTE.to_owned()));
            Some((witness, if matched_by_first { "first" } else { "second" }))
        }
        Comparison::Unknown => {
            return Err(Failure::new(
                "unknown: what a character is, or references, verbs or quirks of the engine, may tell the patterns apart",
            ));
        }
    };
    if arguments.format == TextOrJson::Json {
        let (witness, side) = difference.clone().unzip();
        let equal = difference.is_none();
        let answer =
            json!({"dialect": dialect, "equal": equal, "witness": witness, "matched_by": side});
        writeln!(out, "{answer}")?;
    } else {
        match &difference {
            None => writeln!(out, "equal (read as {dialect})")?,
            Some((witness, side)) => writeln!(
                out,
                "different (read as {dialect}): only the {side} matches {}",
                quoted(witness)
            )?,
        }
        notes.iter().try_for_each(|note| writeln!(out, "note: {note}"))?;
    }
    Ok(if difference.is_some() { Outcome::Findings } else { Outcome::Clean })
}

const OPAQUE_NOTE: &str = "Anchors, lookarounds and backreferences count as letters, shown in ⟨ ⟩. An engine may see no difference.";
