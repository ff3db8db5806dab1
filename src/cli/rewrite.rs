//! `starheight rewrite`.

use std::io::{IsTerminal, Write};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::options::{Common, GoalOptions, TextOrJson};
use super::pattern::PatternForm;
use super::row::write_report;
use super::{Failure, Outcome};
use crate::analysis::wording::{cautions, growth, overlap, what_is_kept};
use crate::analysis::{RewriteGoal, rewrite_report};
use crate::display::visible;
use crate::syntax::parse;
use crate::{Config, Growth, Keeps, Report, Status};

/// Prints the lowest or the fastest pattern found, or the input if nothing is better
#[derive(clap::Args)]
#[command(after_help = r"What may change is noted on standard error.

Examples:
  starheight rewrite '\w+(?:\s+\w+)*'
  starheight rewrite --dialect js --keep captures '^(\d+)(,\d+)*$'
  starheight rewrite --dialect js --goal speed --keep captures '^(\w+\s?)+$'
  starheight rewrite --dialect php --slashes '/(?:\s+|,)+/u'")]
pub(super) struct Arguments {
    /// The regex; - reads it from standard input
    pattern: String,
    /// What the rewrite must be proved to keep: whether a text matches, also the span, also the groups
    #[arg(long, default_value = "language", value_parser = levels())]
    keep: Keeps,
    #[command(flatten)]
    goal: GoalOptions,
    /// What to print: the pattern alone, or the whole report
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
    #[command(flatten)]
    form: PatternForm,
    #[command(flatten)]
    common: Common,
}

pub(super) fn levels() -> impl TypedValueParser<Value = Keeps> {
    const LEVELS: [Keeps; 3] = [Keeps::Language, Keeps::Matches, Keeps::Captures];
    let named = |name: String| {
        LEVELS
            .into_iter()
            .find(|level| level.name().eq_ignore_ascii_case(&name))
            .unwrap_or(Keeps::Captures)
    };
    PossibleValuesParser::new(LEVELS.map(Keeps::name)).map(named)
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    let config = arguments.goal.added_to(arguments.common.config());
    let config = Config { keep: arguments.keep, ..config };
    let pattern = arguments.form.read(&arguments.pattern, config)?;
    let parsed = parse(&pattern.text, pattern.config.dialect, &pattern.config.flags);
    let report = rewrite_report(&parsed.map_err(|error| pattern.refusal(&error))?, &pattern.config);
    let lowest =
        pattern.in_same_form(report.rewrite.as_deref().unwrap_or(&pattern.text), report.dialect);
    match arguments.format {
        TextOrJson::Json => write_report(Ok(&report), out)?,
        // A program that reads the output needs the pattern exactly.
        TextOrJson::Text if !std::io::stdout().is_terminal() => writeln!(out, "{lowest}")?,
        TextOrJson::Text => {
            lowest.split('\n').try_for_each(|line| writeln!(out, "{}", visible(line)))?
        }
    }
    out.flush()?;
    for note in pattern.hint().map(str::to_owned).into_iter().chain(notes(&report, &pattern.config))
    {
        writeln!(std::io::stderr(), "note: {}", visible(&note))?;
    }
    Ok(Outcome::Clean)
}

fn notes(report: &Report, config: &Config) -> Vec<String> {
    let Report { lower, upper, dialect, .. } = report;
    let mut notes = Vec::new();
    if let Some(keeps) = report.rewrite_keeps {
        notes.extend(
            (keeps < Keeps::Captures)
                .then(|| format!("keeps {}: {}", keeps.name(), what_is_kept(keeps))),
        );
        notes.extend(
            config
                .dialect
                .is_none()
                .then(|| format!("read as {dialect}; choose another with --dialect")),
        );
    }
    notes.extend(report.release_differences.iter().cloned());
    notes.extend(cautions(report, config));
    if config.goal == RewriteGoal::Speed {
        notes.extend(speed_note(report));
    } else if report.status != Status::Exact {
        let keeping = if config.keep > Keeps::Language {
            format!(" that keeps {}", config.keep.name())
        } else {
            String::new()
        };
        notes.push(format!(
            "nothing usable below height {upper} was found{keeping}; the language needs at least {lower}, and `analyze` says more"
        ));
    }
    notes
}

fn speed_note(report: &Report) -> Option<String> {
    let before = report.backtracking.as_ref()?;
    Some(match (report.repair.map(|facts| facts.growth), before.growth) {
        (Some(Growth::Linear), Growth::Linear) => {
            "the time is linear as before, with less stack".to_owned()
        }
        (Some(Growth::Unknown), Growth::Exponential) => {
            format!("the time is no longer {}", growth(before))
        }
        (Some(Growth::Polynomial), Growth::Polynomial) => {
            format!(
                "the time is still polynomial, with a lower degree or less stack; it was {}",
                growth(before)
            )
        }
        (Some(after), _) => format!("the time is {after}; it was {}", growth(before)),
        (None, Growth::Linear) => "the time is linear already".to_owned(),
        (None, _) => {
            let cause =
                overlap(&report.pattern, before).map(|it| format!("; {it}")).unwrap_or_default();
            format!("no repair was found; the time is {}{cause}", growth(before))
        }
    })
}
