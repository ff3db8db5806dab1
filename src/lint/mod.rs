//! Finding the regexes in source code, checking them, and fixing them.
//!
//! `walk` lists the files, `scan` finds each regex and what the code does with it, `verdict`
//! analyses each distinct pattern once, `findings` applies the rules, and `file` applies the fixes.

mod edit;
mod file;
mod findings;
mod kind;
mod list;
mod offer;
mod rules;
mod settings;
mod suppress;
mod verdict;
mod walk;

use std::fmt::Display;
use std::path::PathBuf;

pub(crate) use file::Linted;
pub(crate) use findings::{Detail, Finding, Fix};
pub(crate) use offer::Risk;
use rayon::prelude::*;
pub(crate) use rules::{Level, Rule};
pub(crate) use settings::Overrides;
pub(crate) use verdict::Heights;

pub(crate) use crate::source::{Gap, SourceText};

/// Analysis recurses as deep as a pattern nests, and a waiting thread takes on other files.
const STACK_SIZE: usize = 32 << 20;

pub(crate) struct Request {
    pub(crate) paths: Vec<PathBuf>,
    /// The path that standard input is taken to have.
    pub(crate) stdin_name: Option<PathBuf>,
    pub(crate) no_ignore: bool,
    /// `exclude` holds for named paths too.
    pub(crate) force_exclude: bool,
    pub(crate) overrides: Overrides,
    pub(crate) fixing: Option<Fixing>,
    pub(crate) jobs: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Fixing {
    pub(crate) allows_unsafe: bool,
    /// Otherwise the fixes are only previewed.
    pub(crate) writes: bool,
}

/// A path that could not be read or written, or a config that is wrong.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) path: PathBuf,
    pub(crate) cause: String,
}

impl Problem {
    fn new(path: impl Into<PathBuf>, cause: impl Display) -> Self {
        Self { path: path.into(), cause: cause.to_string() }
    }
}

pub(crate) struct Run {
    /// Sorted by path.
    pub(crate) files: Vec<Linted>,
    /// Each cost one file or folder, and no other.
    pub(crate) problems: Vec<Problem>,
}

/// An error comes before any file is changed.
pub(crate) fn lint(request: &Request) -> Result<Run, Problem> {
    let mut problems = Vec::new();
    let targets = walk::targets(request, &mut problems)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(request.jobs).stack_size(STACK_SIZE);
    let pool = pool.build().map_err(|error| Problem::new("--jobs", error))?;
    let verdicts = verdict::Verdicts::default();
    let lint = |target| file::lint(target, request.fixing, &verdicts);
    let (files, failures): (Vec<_>, Vec<_>) =
        pool.install(|| targets.par_iter().with_max_len(1).map(lint).unzip());
    problems.extend(failures.into_iter().flatten());
    Ok(Run { files: files.into_iter().flatten().collect(), problems })
}
