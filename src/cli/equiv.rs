//! `starheight equiv`.

use std::io::Write;

use serde_json::json;

use super::options::{Common, TextOrJson, read_pattern};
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
    common: Common,
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    if arguments.first == "-" && arguments.second == "-" {
        return Err(Failure::new("only one pattern can come from standard input"));
    }
    let (texts, config) = (
        [read_pattern(&arguments.first)?, read_pattern(&arguments.second)?],
        arguments.common.config(),
    );
    let patterns = parse_both([&texts[0], &texts[1]], &config)
        .map_err(|(side, error)| Failure::in_pattern(&texts[side], &error))?;
    let dialect = patterns[0].dialect;
    let comparison = compare_parsed(patterns, &config).map_err(|_| {
        Failure::new(
            "unknown: the automata are too large for the budget; raise --budget or set --timeout",
        )
    })?;
    let (witness, side, has_opaque) = match comparison {
        Comparison::Different { witness, matched_by_first, has_opaque } => {
            (witness, if matched_by_first { "first" } else { "second" }, has_opaque)
        }
        Comparison::Equal => {
            match arguments.format {
                TextOrJson::Text => writeln!(out, "equal (read as {dialect})")?,
                TextOrJson::Json => writeln!(
                    out,
                    "{}",
                    json!({"dialect": dialect, "equal": true, "witness": null, "matched_by": null})
                )?,
            }
            return Ok(Outcome::Clean);
        }
        Comparison::Unknown => {
            return Err(Failure::new(
                "unknown: the patterns are equal as letters, but their references or verbs may tell them apart",
            ));
        }
    };
    if arguments.format == TextOrJson::Json {
        writeln!(
            out,
            "{}",
            json!({"dialect": dialect, "equal": false, "witness": witness, "matched_by": side})
        )?;
    } else {
        writeln!(
            out,
            "different (read as {dialect}): only the {side} matches {}",
            quoted(&witness)
        )?;
        if has_opaque {
            writeln!(
                out,
                "Anchors, lookarounds and backreferences count as letters, shown in ⟨ ⟩. An engine may see no difference."
            )?;
        }
    }
    Ok(Outcome::Findings)
}
