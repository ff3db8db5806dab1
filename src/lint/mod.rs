//! Checking the regexes of source files and pattern lists, and fixing them.
//!
//! | File | Job |
//! |---|---|
//! | `run` | A whole project, as `starheight lint` checks it. |
//! | `buffer`, `library` | One text in memory, for the language server and for the library's users. |
//! | `walk`, `kind`, `settings`, `config_file`, `globs` | Which files are read, how, and with which rules. |
//! | `file` | One file from start to end. `source` finds its regexes, or `list` if it is a list. |
//! | `query`, `verdict` | What the rules want to know of a pattern, worked out once for each. |
//! | `offer`, `speed`, `risk` | The rewrites on offer, what they cost, and whether each is safe. |
//! | `rule`, `rules` | What a rule is, and the rules, a file each. |
//! | `checker`, `suppress`, `baseline` | Running the rules, less what a comment or a baseline accepts. |
//! | `partial`, `composed` | Patterns with a part that is known only at run time; fixes of shared pieces. |
//! | `edit`, `fixer` | Writing a rewrite into its literal, and checking the result. |
//! | `suppressor`, `profile` | Writing the comment that accepts a finding; all that is known of one regex. |
//! | `wording`, `pieces`, `paths` | The lines of a finding, which every format shares. |

pub(crate) mod baseline;
mod buffer;
mod checker;
mod composed;
mod config_file;
mod diagnostic;
mod edit;
mod file;
mod findings;
mod fixer;
mod globs;
mod kind;
mod library;
mod list;
mod offer;
mod partial;
pub(crate) mod paths;
pub(crate) mod pieces;
mod profile;
mod query;
mod risk;
mod rule;
mod rules;
mod run;
mod settings;
mod severity;
mod speed;
mod suppress;
mod suppressor;
mod verdict;
mod walk;
pub(crate) mod wording;

use std::fmt::Display;
use std::path::PathBuf;

pub(crate) use buffer::{Buffer, Memory};
pub(crate) use config_file::CONFIG_NAME;
pub(crate) use diagnostic::{MOST_UNDERLINES, Underline};
pub(crate) use edit::{TextEdit, apply, edits_between};
pub(crate) use file::Linted;
pub(crate) use findings::{Checked, Finding, Fix, SiteId};
pub use library::{LintConfig, LintFinding, fix_source, lint_source};
pub(crate) use rules::RuleId;
pub(crate) use run::{BaselineOutcome, LintRun, lint};
pub(crate) use settings::Overrides;
pub(crate) use severity::Severity;
pub(crate) use verdict::VerdictCache;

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
    pub(crate) updates_baseline: bool,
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

/// The threads that checks must run on.
pub(crate) fn thread_pool(jobs: usize) -> Result<rayon::ThreadPool, rayon::ThreadPoolBuildError> {
    rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK_SIZE).build()
}
