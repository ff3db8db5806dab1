//! `starheight equiv`.

use std::io::{self, Write};

use indexmap::IndexSet;
use serde_json::{Value, json};

use super::options::{Common, TextOrJson};
use super::pattern::PatternForm;
use super::rewrite::levels;
use super::{Failure, Outcome};
use crate::analysis::{Difference, Doubt, FoundGroup, Searches, compare_parsed, parse_both};
use crate::display::{quoted, visible};
use crate::{Dialect, Equivalence, Keeps, Relation};

const SIDES: [&str; 2] = ["first", "second"];

/// Says whether one pattern can stand for another, or gives a text that tells them apart
#[derive(clap::Args)]
#[command(
    after_help = r"Exits with 0 if they are equal, with 1 if they differ, and with 2 if that is unknown.

Examples:
  starheight equiv '(a*b*)*' '[ab]*'
  starheight equiv --dialect js --whole '^\d+$' '[0-9]+'
  starheight equiv --dialect python --keep captures '(\w+)\s*=' '(\w+?)\s*='"
)]
pub(super) struct Arguments {
    /// A regex; - reads it from standard input
    first: String,
    /// Another, in the same dialect
    second: String,
    /// Compares only what is matched from end to end
    #[arg(long)]
    whole: bool,
    /// What must be the same: the spans that can match, also the one a search returns, also its groups
    #[arg(long, default_value = "language", value_parser = levels())]
    keep: Keeps,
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
    let equivalence = Equivalence { whole: arguments.whole, keep: arguments.keep };
    let difference = compare_parsed(patterns.each_ref(), equivalence, configs[0])
        .map_err(|doubt| Failure::new(format_args!("unknown: {}", cause(doubt, dialect))))?;
    if arguments.format == TextOrJson::Json {
        writeln!(out, "{}", as_json(difference.as_ref(), dialect))?;
    } else {
        match &difference {
            None => write_equal(equivalence, dialect, out)?,
            Some(difference) => write_difference(difference, equivalence, dialect, out)?,
        }
        let notes: IndexSet<_> = sides.iter().flat_map(|side| side.notes(Some(dialect))).collect();
        notes.iter().try_for_each(|note| writeln!(out, "note: {note}"))?;
    }
    Ok(if difference.is_some() { Outcome::Findings } else { Outcome::Clean })
}

fn cause(doubt: Doubt, dialect: Dialect) -> &'static str {
    match doubt {
        Doubt::Budget => {
            "the automata are too large for the budget, and no text was found that tells the patterns apart; raise --budget or set --timeout"
        }
        Doubt::Units => "the flags of the patterns differ on what a character is",
        Doubt::Unmodelled => {
            "no text was found that tells the patterns apart, but nothing is proved of recursion, a backreference to a group with many values, \\G, \\K, a verb or a quirk of the engine"
        }
        Doubt::Order if !dialect.engine().has_match_order => {
            "this notation has no searches, so --keep can only be language"
        }
        Doubt::Order => {
            "the patterns can match the same spans, and no search was found with two results, but the engine's order or groups are not modelled for them; without --keep they are equal"
        }
    }
}

fn as_json(difference: Option<&Difference>, dialect: Dialect) -> Value {
    json!({
        "dialect": dialect,
        "equal": difference.is_none(),
        "relation": difference.map_or(Some(Relation::Equal), |it| it.relation),
        "differs_in": difference.map(|it| it.differs_in),
        "before": difference.map(|it| &it.before),
        "witness": difference.map(|it| &it.witness),
        "after": difference.map(|it| &it.after),
        "matched_by": difference.map(|it| SIDES[it.side]),
        "searches": difference.map(|it| &it.searches),
    })
}

fn write_equal(equivalence: Equivalence, dialect: Dialect, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "equal (read as {dialect})")?;
    if equivalence.keep == Keeps::Language && !equivalence.whole && dialect.engine().has_match_order
    {
        writeln!(
            out,
            "they can match the same spans; --keep captures also compares what a search returns"
        )?;
    }
    Ok(())
}

fn write_difference(
    difference: &Difference,
    equivalence: Equivalence,
    dialect: Dialect,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Difference { before, witness, after, side, relation, .. } = difference;
    write!(out, "different (read as {dialect}): ")?;
    let text = quoted(&format!("{before}{witness}{after}"));
    if let Some(searches) = &difference.searches {
        let call = if equivalence.whole { "a full match" } else { "a search" };
        write_searches(searches, &format!("{call} of {text}"), out)?;
    } else {
        let context =
            [("after", before), ("before", after)].into_iter().filter(|it| !it.1.is_empty());
        let context: Vec<_> =
            context.map(|(place, text)| format!(" {place} {}", quoted(text))).collect();
        writeln!(
            out,
            "only the {} matches {}{}",
            SIDES[*side],
            quoted(witness),
            context.join(" and")
        )?;
    }
    let Some(relation) = relation else {
        return writeln!(out, "whether one can match all that the other can is unknown");
    };
    let meaning = match relation {
        Relation::Equal => return writeln!(out, "they can match the same spans"),
        Relation::Subset => "the second can match all that the first can, and more",
        Relation::Superset => "the first can match all that the second can, and more",
        Relation::Overlap => "they have matches in common, and each has some of its own",
        Relation::Disjoint => "they have no match in common",
    };
    writeln!(out, "{}: {meaning}", relation.name())
}

fn write_searches(searches: &Searches, call: &str, out: &mut dyn Write) -> io::Result<()> {
    let from = if searches.from > 0 { format!(" from {}", searches.from) } else { String::new() };
    writeln!(out, "{call}{from} gives two results")?;
    let sides = [&searches.first, &searches.second];
    for (side, (groups, others)) in SIDES.iter().zip(sides.iter().zip(sides.iter().rev())) {
        let Some(groups) = groups else {
            writeln!(out, "  {side:<8}no match")?;
            continue;
        };
        // The groups are of interest only where the match is the same.
        let others = others.as_deref().filter(|others| others[0] == groups[0]);
        let shown = groups.iter().enumerate().filter(|&(number, group)| {
            number == 0
                || others
                    .is_some_and(|others| others.get(number) != Some(group) || others == groups)
        });
        let shown: Vec<_> = shown.map(|(number, group)| describe(number, group.as_ref())).collect();
        writeln!(out, "  {side:<8}{}", shown.join(", "))?;
    }
    if sides[0] == sides[1] {
        writeln!(out, "the groups have different names")?;
    }
    Ok(())
}

fn describe(number: usize, group: Option<&FoundGroup>) -> String {
    let Some(FoundGroup { name, start, text, .. }) = group else {
        return format!("group {number} not set");
    };
    let label = match name {
        _ if number == 0 => String::new(),
        Some(name) => format!("group {number} ({}) ", visible(name)),
        None => format!("group {number} "),
    };
    format!("{label}{} at {start}", quoted(text))
}
