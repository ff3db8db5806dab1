//! `starheight corpus`.

use std::io::Write;
use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::{Map, Value};

use super::options::Common;
use super::row::{Analyzed, Refused};
use super::{Failure, Outcome};
use crate::{Config, files};

/// Analyses every pattern in JSON Lines files
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The files; - is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// What to print
    #[arg(long, value_parser = ["jsonl"])]
    format: String,
    /// Builds the minimal DFA of every pattern
    #[arg(long)]
    automata: bool,
    /// Also works out how long a backtracking engine can take
    #[arg(long)]
    backtracking: bool,
    #[command(flatten)]
    common: Common,
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    let Arguments { automata, backtracking, .. } = *arguments;
    let config = Config { automata, backtracking, ..arguments.common.config() };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(arguments.common.limits.jobs());
    let pool = pool.stack_size(64 << 20).build().map_err(Failure::new)?;
    for path in &arguments.files {
        let text = files::read_text(path).map_err(|error| Failure::in_file(path, error))?;
        let lines: Vec<_> = text.lines().filter(|line| !line.is_empty()).collect();
        let rows: Vec<_> =
            pool.install(|| lines.par_iter().map(|line| row(line, &config)).collect());
        for row in rows {
            writeln!(out, "{}", row.map_err(|error| Failure::in_file(path, error))?)?;
        }
    }
    Ok(Outcome::Clean)
}

fn row(line: &str, config: &Config) -> serde_json::Result<Value> {
    let mut meta: Map<String, Value> = serde_json::from_str(line)?;
    let mut config = config.clone();
    let pattern: String = serde_json::from_value(meta.remove("pattern").unwrap_or_default())?;
    if let Some(flags) = meta.remove("flags") {
        config.flags = serde_json::from_value(flags)?;
    }
    if let Some(dialect) = meta.remove("dialect") {
        config.dialect = serde_json::from_value(dialect)?;
    }
    let mut row = match crate::analyze(&pattern, &config) {
        Ok(report) => serde_json::to_value(Analyzed::from(&report)),
        Err(error) => serde_json::to_value(Refused::new(&pattern, &config.flags, &error)),
    }?;
    row["meta"] = meta.into();
    Ok(row)
}
