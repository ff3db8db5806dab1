//! Checking the regexes of source files and pattern lists, and fixing them.
//!
//! | File | Job |
//! |---|---|
//! | `walk`, `settings`, `kind` | Which files are read, how, and with which rules. |
//! | `file` | One file from start to end. `source` finds its regexes, or `list` if it is a list. |
//! | `query`, `verdict` | What the rules want to know of a pattern, worked out once for each. |
//! | `offer`, `speed`, `risk` | The rewrites on offer, what they cost, and whether each is safe. |
//! | `rule`, `rules` | What a rule is, and the rules, a file each. |
//! | `checker`, `suppress` | Running the rules, less those that a comment switches off. |
//! | `partial`, `composed` | Patterns with a part that is known only at run time; fixes of shared pieces. |
//! | `edit`, `fixer` | Writing a rewrite into its literal, and checking the result. |

mod checker;
mod composed;
mod diagnostic;
mod edit;
mod file;
mod findings;
mod fixer;
mod kind;
mod list;
mod offer;
mod partial;
mod query;
mod risk;
mod rule;
mod rules;
mod settings;
mod severity;
mod speed;
mod suppress;
mod verdict;
mod walk;

use std::fmt::Display;
use std::path::PathBuf;

pub(crate) use diagnostic::{MOST_UNDERLINES, Phrase, Underline};
pub(crate) use edit::apply;
pub(crate) use file::Linted;
pub(crate) use findings::{Finding, Fix, SiteId};
use rayon::prelude::*;
pub(crate) use rules::RuleId;
pub(crate) use settings::Overrides;
pub(crate) use severity::Severity;

use crate::source::Project;

/// Analysis recurses as deep as a pattern nests, and a waiting thread takes on other files.
const STACK_SIZE: usize = 32 << 20;

pub(crate) struct LintRequest {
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

pub(crate) struct LintRun {
    /// Sorted by path.
    pub(crate) files: Vec<Linted>,
    /// Each cost one file or folder, and no other.
    pub(crate) problems: Vec<Problem>,
}

/// An error comes before any file is changed.
pub(crate) fn lint(request: &LintRequest) -> Result<LintRun, Problem> {
    let mut problems = Vec::new();
    let targets = walk::targets(request, &mut problems)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(request.jobs).stack_size(STACK_SIZE);
    let pool = pool.build().map_err(|error| Problem::new("--jobs", error))?;
    let (verdicts, project) = (verdict::VerdictCache::default(), Project::default());
    let lint = |target| file::lint(target, request.fixing, &verdicts, &project);
    let (files, failures): (Vec<_>, Vec<_>) =
        pool.install(|| targets.par_iter().with_max_len(1).map(lint).unzip());
    problems.extend(failures.into_iter().flatten());
    Ok(LintRun { files: files.into_iter().flatten().collect(), problems })
}
