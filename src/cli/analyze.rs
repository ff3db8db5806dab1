//! `starheight analyze`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::options::{Common, TextOrJson};
use super::pattern::PatternForm;
use super::row::{Refused, write_report};
use super::{Failure, Outcome};
use crate::analysis::wording::{
    LISTED, bounds, cautions, growth, listed, needed_height, overlap, what_is_kept,
};
use crate::analysis::{analyze_for_reading, analyze_parsed};
use crate::display::{counted, quoted, shortened, visible};
use crate::syntax::parse;
use crate::{Automaton, Config, Growth, Keeps, Language, LowerBy, Report, files};

/// How many characters of a loop or an opaque part are shown.
const WIDTH: usize = 48;

/// Says how high a pattern's stars nest, how high they need to, why, and the rewrite
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  starheight analyze '(\w+\s*)+;'
  starheight analyze --dialect python --flags s --format json '^(?:#.*\n)+END'
  starheight analyze --dialect js --slashes '/^(a|A)+$/i'
  starheight automaton '(a(ab)*b)*' --format json | starheight analyze --automaton -")]
pub(super) struct Arguments {
    /// The regex; - reads it from standard input
    #[arg(required_unless_present = "automaton")]
    pattern: Option<String>,
    /// Analyses an NFA or DFA in place of a pattern, from the JSON that `automaton` prints
    #[arg(long, value_name = "FILE", conflicts_with_all = ["pattern", "slashes"])]
    automaton: Option<PathBuf>,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
    #[command(flatten)]
    form: PatternForm,
    #[command(flatten)]
    common: Common,
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    let is_text = arguments.format == TextOrJson::Text;
    let config = Config {
        automata: true,
        backtracking: true,
        explains: is_text,
        ..arguments.common.config()
    };
    let (report, config, hint) = if let Some(path) = &arguments.automaton {
        (analyze_file(path, &config)?, config, None)
    } else {
        let pattern =
            arguments.form.read(arguments.pattern.as_deref().unwrap_or_default(), config)?;
        let analyze = if is_text { analyze_for_reading } else { analyze_parsed };
        let parsed = parse(&pattern.text, pattern.config.dialect, &pattern.config.flags);
        match parsed.map(|parsed| analyze(&parsed, &pattern.config)) {
            Ok(report) => (report, pattern.config.clone(), pattern.hint()),
            Err(error) => {
                if !is_text {
                    let refused = Refused::new(&pattern.text, &pattern.config.flags, &error);
                    write_report(Err(&refused), out)?;
                }
                return Err(pattern.refusal(&error));
            }
        }
    };
    if is_text {
        let hint = hint.map(|hint| ("note", hint.to_owned()));
        for (label, text) in
            lines(&report, &config, arguments.automaton.is_some()).into_iter().chain(hint)
        {
            writeln!(out, "{label:<15}{}", visible(&text))?;
        }
    } else {
        write_report(Ok(&report), out)?;
    }
    Ok(Outcome::Clean)
}

fn analyze_file(path: &Path, config: &Config) -> Result<Report, Failure> {
    let json = files::read_text(path).map_err(|error| Failure::in_file(path, error))?;
    let report = Automaton::from_json(&json).and_then(|automaton| automaton.analyze(config));
    report.map_err(|error| Failure::in_file(path, error))
}

fn lines(report: &Report, config: &Config, is_automaton: bool) -> Vec<(&'static str, String)> {
    let mut lines = Vec::new();
    if is_automaton {
        lines.push(("cycle rank", format!("{}, as the automaton stands", report.written_height)));
    } else {
        let flags = if report.flags.is_empty() {
            String::new()
        } else {
            format!(", flags {}", report.flags)
        };
        let chosen = if config.dialect.is_none() { " (the first that accepts it)" } else { "" };
        lines.push(("pattern", shortened(&report.pattern, 400).into_owned()));
        lines.push(("dialect", format!("{}{chosen}{flags}", report.dialect)));
        lines.extend(report.release_differences.iter().map(|note| ("releases", note.clone())));
        lines.push(("written height", report.written_height.to_string()));
    }
    let upper = report.upper;
    lines
        .push(("needed height", if is_automaton { bounds(report) } else { needed_height(report) }));
    lines.extend(["why"].into_iter().chain(std::iter::repeat("")).zip(reasons(report)));
    let label = if is_automaton { "pattern" } else { "rewrite" };
    if let (Some(rewrite), Some(keeps)) = (&report.rewrite, report.rewrite_keeps) {
        lines.push((label, rewrite.clone()));
        if !is_automaton {
            lines.push(("keeps", format!("{}: {}", keeps.name(), what_is_kept(keeps))));
            lines.extend(cautions(report, config).into_iter().map(|caution| ("caution", caution)));
            lines.extend(with_groups(report, config).map(|rewrite| ("with groups", rewrite)));
        }
    } else if report.rewrite_omitted {
        let cause = match is_automaton {
            true => format!("has labels that cannot be written in {}", report.dialect),
            false => "its engine would refuse or misread it".to_owned(),
        };
        lines
            .push((label, format!("one of height {upper} exists, but it is too long, or {cause}")));
    }
    if !report.opaque.is_empty() {
        lines.push(("opaque parts", listed(&report.opaque)));
        lines.push(("", assumption(report)));
    }
    if let (Some(states), Some(bideterministic)) = (report.dfa_states, report.bideterministic) {
        let letters = if report.opaque.is_empty() { "" } else { ", with those parts as letters" };
        lines.push(("minimal DFA", automaton_size(states, bideterministic) + letters));
    }
    if let Some(language) = report.language.filter(|_| !report.opaque.is_empty()) {
        lines.push(("whole matches", plain_language(language)));
    }
    if let Some(backtracking) =
        report.backtracking.as_ref().filter(|_| report.dialect.engine().has_match_order)
    {
        lines.push(("backtracking", growth(backtracking)));
        let hint = "`rewrite --goal speed` looks for a repair";
        lines
            .extend(overlap(&report.pattern, backtracking).map(|it| ("", format!("{it}; {hint}"))));
        if !report.dialect.engine().backtracks && backtracking.growth != Growth::Linear {
            lines
                .push(("", "in an engine that backtracks; those of Rust and Go do not".to_owned()));
        } else if report.dialect.engine().remembers_failures
            && backtracking.growth == Growth::Exponential
        {
            let note =
                "remembers where its outermost greedy loops have failed, and so may be faster";
            lines.push(("", format!("in plain backtracking; {} {note}", report.dialect)));
        }
    }
    lines
}

/// A rewrite that is as low and keeps all that a search returns, if that of `report` does not.
fn with_groups(report: &Report, config: &Config) -> Option<String> {
    report.rewrite_keeps.filter(|&keeps| keeps < Keeps::Captures)?;
    let config = Config {
        dialect: Some(report.dialect),
        flags: report.flags.clone(),
        keep: Keeps::Captures,
        ..config.with_quarters(1)
    };
    let faithful = crate::analyze(&report.pattern, &config).ok()?;
    faithful
        .rewrite
        .filter(|it| faithful.upper == report.upper && Some(it) != report.rewrite.as_ref())
}

/// Which opaque parts the lower bound takes as letters.
fn assumption(report: &Report) -> String {
    match &report.kept {
        None => "the needed height is for patterns that keep them".to_owned(),
        Some(kept) if kept.is_empty() => "the rewrite does without them".to_owned(),
        Some(kept) => format!(
            "the rewrite moves or drops some; the needed height is for patterns that keep {}",
            listed(kept)
        ),
    }
}

fn automaton_size(states: usize, is_bideterministic: bool) -> String {
    let not = if is_bideterministic { "" } else { "not " };
    format!("{}, {not}bideterministic", counted(states, "state"))
}

fn plain_language(Language { lower, upper, dfa_states, bideterministic, .. }: Language) -> String {
    if dfa_states == 0 {
        return "none: it never matches a text from end to end".to_owned();
    }
    let height = if lower == upper { lower.to_string() } else { format!("{lower} to {upper}") };
    format!(
        "height {height} without those parts; minimal DFA of {}",
        automaton_size(dfa_states, bideterministic)
    )
}

fn reasons(report: &Report) -> Vec<String> {
    let (lower, loops) = (report.lower, &report.explanation.loops);
    let argument = match (report.lower_by, &report.explanation.heaviest) {
        (LowerBy::Finite, _) => {
            let reading =
                if report.opaque.is_empty() { "" } else { "with opaque parts as letters, " };
            return vec![format!("{reading}the language is finite, so it needs no star")];
        }
        (LowerBy::Infinite, _) => {
            return vec!["the language is infinite, so it needs a star".to_owned()];
        }
        (LowerBy::OpaqueBody, Some((part, weight))) => {
            let around = if *weight < lower { ", and one more star must repeat it" } else { "" };
            return vec![format!(
                "the body of {} needs height {weight}{around}",
                shortened(part, WIDTH)
            )];
        }
        (LowerBy::OpaqueBody, None) => {
            return vec!["the body of an opaque part needs stars of its own".to_owned()];
        }
        (LowerBy::McNaughton, _) => "McNaughton's theorem",
        (LowerBy::RectangleRank, _) => "rectangle rank",
        (LowerBy::Quotient, _) => "rectangle rank of a quotient",
    };
    let which = if loops.is_empty() { "its" } else { "these" };
    let mut reasons = vec![match lower {
        2 => format!(
            "{which} loops can follow one another without end, yet cannot share one star ({argument})"
        ),
        _ => format!(
            "{which} loops can follow one another without end, yet cannot share {} levels of stars ({argument})",
            lower - 1
        ),
    }];
    for sample in loops.iter().take(LISTED) {
        let repeat = sample
            .repeat
            .map_or("a loop".into(), |span| shortened(&report.pattern[span.range()], WIDTH));
        let [pump, whole] =
            [&sample.pump, &sample.sample].map(|text| quoted(&shortened(text, WIDTH)));
        reasons.push(format!("- {repeat} repeats {pump}, as in {whole}"));
    }
    reasons.extend((loops.len() > LISTED).then(|| format!("- and {} more", loops.len() - LISTED)));
    reasons
}
