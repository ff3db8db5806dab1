//! The options that several commands share.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

use crate::analysis::RewriteGoal;
use crate::{Config, Dialect};

#[derive(Args)]
pub(super) struct Syntax {
    /// How to read a pattern; auto takes the first of rust, pcre, js and python that accepts it
    #[arg(long, value_name = "DIALECT", default_value = "auto", value_parser = dialects())]
    dialect: DialectChoice,
    /// The flags given beside the pattern, such as "iu"
    #[arg(long, value_name = "LETTERS", default_value = "", hide_default_value = true)]
    flags: String,
}

#[derive(Clone, Copy)]
struct DialectChoice(Option<Dialect>);

fn dialects() -> impl TypedValueParser<Value = DialectChoice> {
    let names = ["auto"].into_iter().chain(Dialect::ALL.map(Dialect::name));
    PossibleValuesParser::new(names)
        .map(|name| DialectChoice(name.to_ascii_lowercase().parse().ok()))
}

#[derive(Args)]
pub(super) struct Limits {
    /// The most steps of work for each pattern or graph; 0 builds no automata
    #[arg(long, value_name = "STEPS")]
    pub(super) budget: Option<u64>,
    /// Limits time in place of the default budget, so that results depend on the machine
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = threads)]
    jobs: Option<NonZeroUsize>,
}

fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a number of threads, 1 or more")
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 5 or 0.5".to_owned())
}

impl Limits {
    pub(super) fn jobs(&self) -> usize {
        /// More threads than this only cost memory.
        const MOST: usize = 256;
        let jobs = self.jobs.or_else(|| std::thread::available_parallelism().ok());
        jobs.map_or(1, NonZeroUsize::get).min(MOST)
    }
}

#[derive(Args)]
pub(super) struct Common {
    #[command(flatten)]
    syntax: Syntax,
    #[command(flatten)]
    pub(super) limits: Limits,
}

impl Common {
    pub(super) fn config(&self) -> Config {
        Config {
            dialect: self.syntax.dialect.0,
            flags: self.syntax.flags.clone(),
            budget: self.limits.budget,
            timeout: self.limits.timeout,
            ..Config::default()
        }
    }
}

#[derive(Args)]
pub(super) struct GoalOptions {
    /// What a rewrite is for
    #[arg(long, value_enum, default_value = "height")]
    goal: RewriteGoal,
    /// Keeps a rewrite for speed from bringing in a lookbehind
    #[arg(long)]
    no_lookbehind: bool,
}

impl GoalOptions {
    pub(super) fn added_to(&self, config: Config) -> Config {
        Config { goal: self.goal, allows_lookbehind: !self.no_lookbehind, ..config }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum TextOrJson {
    Text,
    #[value(alias = "jsonl")]
    Json,
}
