//! `starheight lint`.

mod baseline;
mod diff;
mod github;
mod json;
mod sarif;
mod snippet;
mod summary;
mod terminal;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::ValueEnum;
use summary::LintSummary;

use super::options::Common;
use super::{Failure, Outcome};
use crate::Config;
use crate::display::visible;
use crate::lint::{
    self, Finding, Fixing, LintRequest, Linted, Overrides, Problem, RuleId, Severity,
};
use crate::source::languages;

/// Finds the regexes in source code, says which matter, and fixes them
#[derive(clap::Args)]
#[command(after_help = after_help())]
pub(super) struct Arguments {
    /// Files and folders; - is standard input [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    format: LintFormat,
    /// Lists the regexes that are known only at run time, and why; JSON always does
    #[arg(long)]
    show_unresolved: bool,
    /// Reports stars that nest deeper than this
    #[arg(long, value_name = "N", help_heading = "Rules")]
    max_height: Option<u32>,
    /// Sets a rule to error, warning or off; may be repeated
    #[arg(long = "rule", value_name = "RULE=LEVEL", value_parser = level, help_heading = "Rules")]
    levels: Vec<(RuleId, Severity)>,
    /// Exits with 1 for warnings too
    #[arg(long, help_heading = "Rules")]
    deny_warnings: bool,
    /// Prints what a rule reports and why, with an example
    #[arg(long, value_name = "RULE", value_parser = RuleId::from_str, help_heading = "Rules")]
    explain: Option<RuleId>,
    /// Reports only the findings that this file lacks
    #[arg(long, value_name = "FILE", help_heading = "Baseline")]
    baseline: Option<PathBuf>,
    /// Writes the present findings to the baseline, and drops those that are gone
    #[arg(long, conflicts_with = "diff", help_heading = "Baseline")]
    update_baseline: bool,
    /// Reports and fixes all findings, whatever baseline the config names
    #[arg(long, conflicts_with_all = ["baseline", "update_baseline"], help_heading = "Baseline")]
    no_baseline: bool,
    /// Applies each rewrite that keeps all the code can observe, and takes no more time or stack
    #[arg(long, help_heading = "Fixes")]
    fix: bool,
    /// Applies the other rewrites too
    #[arg(long, help_heading = "Fixes")]
    unsafe_fixes: bool,
    /// Keeps fixes from bringing in a lookbehind
    #[arg(long, help_heading = "Fixes")]
    no_lookbehind: bool,
    /// Prints the fixes as a diff, and changes no file
    #[arg(long, conflicts_with = "format", help_heading = "Fixes")]
    diff: bool,
    /// Leaves out paths that match, as a line of .gitignore does; may be repeated
    #[arg(long, value_name = "GLOB", help_heading = "Files")]
    exclude: Vec<String>,
    /// Leaves out excluded paths even when they are named
    #[arg(long, help_heading = "Files")]
    force_exclude: bool,
    /// Also reads what ignore files list, and folders such as node_modules
    #[arg(long, help_heading = "Files")]
    no_ignore: bool,
    /// Reads the patterns of lists as /pattern/flags
    #[arg(long, help_heading = "Files")]
    slashes: bool,
    /// Reads standard input as if it were this file
    #[arg(long, value_name = "PATH", help_heading = "Files")]
    stdin_filename: Option<PathBuf>,
    /// Takes this config in place of the nearest starheight.toml
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    config: Option<PathBuf>,
    /// Reads no starheight.toml
    #[arg(long, conflicts_with = "config", help_heading = "Files")]
    no_config: bool,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum LintFormat {
    Text,
    Json,
    Sarif,
    Github,
}

fn after_help() -> String {
    let width = RuleId::all().map(|rule| rule.name().len()).max().unwrap_or(0);
    let line = |rule: RuleId| {
        let info = rule.info();
        let summary = info.summary.trim_end_matches('.').to_lowercase();
        let option = info
            .requires
            .or(info.exception)
            .map(|option| format!(" ({option})"))
            .unwrap_or_default();
        format!("  {rule:width$}  {:7}  {summary}{option}\n", info.default_level.name())
    };
    let rules: String = RuleId::by_default_level().into_iter().map(line).collect();
    let languages = languages::names().join(", ");
    format!(
        "\
Reads {languages}; HTML, Vue and Svelte; JSON Schema
and OpenAPI; and pattern lists. --dialect and --flags are for the lists.

Rules:
{rules}
To silence a rule, end the line with a comment, or put one above it:
  starheight: ignore[reducible-height]

Examples:
  starheight lint .
  starheight lint --fix src
  starheight lint --baseline starheight-baseline.json --update-baseline
  starheight lint --explain exponential-backtracking
  starheight lint --max-height 1 --rule polynomial-backtracking=warning --format github
  starheight lint --dialect pcre patterns.txt"
    )
}

fn level(text: &str) -> Result<(RuleId, Severity), String> {
    let (rule, level) = text.split_once('=').ok_or("expected a form like max-height=warning")?;
    Ok((rule.parse()?, level.parse()?))
}

impl Arguments {
    fn request(&self) -> Result<LintRequest, Failure> {
        let default = if self.stdin_filename.is_some() { "-" } else { "." };
        let paths = if self.paths.is_empty() { vec![default.into()] } else { self.paths.clone() };
        let fixing = (self.fix || self.unsafe_fixes || self.diff)
            .then_some(Fixing { allows_unsafe: self.unsafe_fixes, writes: !self.diff });
        if fixing.is_some_and(|it| it.writes) && paths.iter().any(|path| path == Path::new("-")) {
            return Err(Failure::new("standard input cannot be fixed in place; use --diff"));
        }
        if self.update_baseline
            && self.stdin_filename.is_none()
            && paths.iter().any(|it| it == Path::new("-"))
        {
            return Err(Failure::new("a baseline needs a file's name; give --stdin-filename"));
        }
        Ok(LintRequest {
            paths,
            stdin_name: self.stdin_filename.clone(),
            no_ignore: self.no_ignore,
            force_exclude: self.force_exclude,
            overrides: Overrides {
                config: self.config.clone(),
                no_config: self.no_config,
                levels: self.levels.clone(),
                max_height: self.max_height,
                deny_warnings: self.deny_warnings,
                exclude: self.exclude.clone(),
                analysis: Config { allows_lookbehind: !self.no_lookbehind, ..self.common.config() },
                slashes: self.slashes,
                baseline: self.baseline.clone(),
                no_baseline: self.no_baseline,
            },
            fixing,
            updates_baseline: self.update_baseline,
            jobs: self.common.limits.jobs(),
        })
    }
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    if let Some(rule) = arguments.explain {
        write!(out, "{}", rule.info().explanation())?;
        return Ok(Outcome::Clean);
    }
    let failure = |problem: &Problem| Failure::in_file(&problem.path, &problem.cause);
    let run = lint::lint(&arguments.request()?).map_err(|problem| failure(&problem))?;
    let mut summary = LintSummary::of(&run.files);
    summary.shows_unresolved = arguments.show_unresolved;
    let written = match arguments.format {
        _ if arguments.diff => diff::write(&run.files, out),
        LintFormat::Text => terminal::write(&run.files, &summary, out),
        LintFormat::Json => json::write(&run, &summary, out),
        LintFormat::Sarif => sarif::write(&run, out),
        LintFormat::Github => github::write(&run.files, &summary, out),
    };
    // Findings still count when the reader has gone.
    written.and_then(|()| Ok(out.flush()?)).or_else(Failure::unless_closed_pipe)?;
    let notes = run.notes.iter().map(|note| format!("note: {note}"));
    let of_baselines = run.baselines.iter().flat_map(baseline::lines);
    for line in notes.chain(of_baselines).chain(arguments.diff.then(|| summary.of_preview())) {
        // Nothing is left to do if this cannot be written.
        let _ = writeln!(std::io::stderr(), "{}", visible(&line));
    }
    let rendered = run.problems.iter().filter_map(|problem| match failure(problem) {
        Failure::Rendered(message) => Some(message),
        Failure::ClosedPipe => None,
    });
    if !run.problems.is_empty() {
        return Err(Failure::Rendered(rendered.collect::<Vec<_>>().join("\n")));
    }
    let differs = arguments.diff && summary.fixed > 0;
    Ok(if summary.fails || differs { Outcome::Findings } else { Outcome::Clean })
}

/// Every finding with its file, in order.
fn findings(files: &[Linted]) -> impl Iterator<Item = (&Linted, &Finding)> {
    files.iter().flat_map(|file| file.checked.findings.iter().map(move |finding| (file, finding)))
}
