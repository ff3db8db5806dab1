//! Linting one source text, for the library's users.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::buffer::{Buffer, Memory};
use super::config_file::ConfigFile;
use super::findings::{Finding, Fix};
use super::settings::{Overrides, Settings};
use super::severity::Severity;
use super::{thread_pool, wording};
use crate::Error;
use crate::source::Project;

/// Which rules are on, and how much work a pattern gets. The default is that of `starheight lint`.
///
/// ```
/// use starheight::{LintConfig, lint_source};
///
/// let code = r"text.replace(/\s+$/, '');";
/// assert!(lint_source("trim.js", code, &LintConfig::default()).is_empty());
///
/// let strict = LintConfig::from_toml("rules.polynomial-backtracking = 'error'")?;
/// assert!(lint_source("trim.js", code, &strict)[0].is_error);
/// # Ok::<(), starheight::Error>(())
/// ```
#[derive(Clone)]
pub struct LintConfig(Arc<Settings>);

impl LintConfig {
    /// Reads the text of a `starheight.toml`. Its `exclude` and `baseline` choose among files on disk,
    /// and have no effect here.
    ///
    /// ```
    /// let error = starheight::LintConfig::from_toml("max-height = 'two'").unwrap_err();
    /// assert!(error.to_string().starts_with("line 1, column 14"));
    /// ```
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        ConfigFile::parse(text).and_then(Self::of).map_err(Error::Config)
    }

    fn of(stored: ConfigFile) -> Result<Self, String> {
        let nowhere = Path::new("");
        Settings::new((stored, nowhere), (&Overrides::default(), nowhere)).map(Arc::new).map(Self)
    }
}

impl Default for LintConfig {
    fn default() -> Self {
        Self::of(ConfigFile::default()).expect("only a glob can be refused, and there is none")
    }
}

impl std::fmt::Debug for LintConfig {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("LintConfig").finish_non_exhaustive()
    }
}

/// What one rule says of one regex.
///
/// ```
/// use starheight::{LintConfig, lint_source};
///
/// let code = "import re\nok = bool(re.fullmatch(r'(?:a+)+', text))\n";
/// let finding = &lint_source("check.py", code, &LintConfig::default())[0];
/// assert_eq!((finding.line, finding.column), (2, 24));
/// assert_eq!(&code[finding.range.clone()], "r'(?:a+)+'");
/// assert_eq!((finding.rewrite.as_deref(), finding.has_safe_fix), (Some("a+"), true));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LintFinding {
    /// The name of the rule, such as `exponential-backtracking`.
    pub rule: &'static str,
    /// Otherwise it is a warning.
    pub is_error: bool,
    /// The bytes of the regex's literal in the text.
    pub range: Range<usize>,
    /// The line that those start on, from 1.
    pub line: usize,
    /// The character that they start at in that line, from 1.
    pub column: usize,
    /// The pattern as its engine gets it. Empty in a finding about the file or a comment.
    pub pattern: String,
    /// What is wrong, on one line.
    pub message: String,
    /// A pattern that the rule would not report.
    pub rewrite: Option<String>,
    /// Whether `rewrite` keeps all that the code can observe, at no cost in time or stack, and can
    /// be written into the text. [`fix_source`] does that.
    pub has_safe_fix: bool,
}

/// The findings of one source text, in order. `name` tells its language, and is what the globs of
/// `config` are matched with.
///
/// No file is read, so a pattern with an imported piece is known only in part. A text that does not
/// parse, or whose language is unknown, has a finding of the rule `not-analyzed`.
///
/// ```
/// use starheight::{LintConfig, lint_source};
///
/// let code = r"const ok = /^(\w+\s*)+$/.test(name);";
/// let findings = lint_source("name.js", code, &LintConfig::default());
/// assert_eq!(findings[0].rule, "exponential-backtracking");
/// ```
pub fn lint_source(name: &str, text: &str, config: &LintConfig) -> Vec<LintFinding> {
    let checked = with_buffer(name, text, config, |buffer| buffer.check(|_| true));
    let finding = |finding: &Finding| {
        let place = checked.source.position(finding.range.start);
        LintFinding {
            rule: finding.rule.name(),
            is_error: finding.level == Severity::Error,
            range: finding.range.clone(),
            line: place.line,
            column: place.column,
            pattern: checked.pattern_of(finding).to_owned(),
            message: wording::message(finding),
            rewrite: finding.fix.as_ref().map(|fix| fix.offer.text.clone()),
            has_safe_fix: finding.fix.as_ref().is_some_and(Fix::is_safe),
        }
    };
    checked.findings.iter().map(finding).collect()
}

/// `text` with the safe fixes of [`lint_source`] made, as by `starheight lint --fix`.
///
/// ```
/// use starheight::{LintConfig, fix_source};
///
/// let fixed = fix_source("name.js", r"/^(\w+\s*)+$/.test(name);", &LintConfig::default());
/// assert_eq!(fixed, r"/^\w[\w\s]*$/.test(name);");
/// ```
pub fn fix_source(name: &str, text: &str, config: &LintConfig) -> String {
    with_buffer(name, text, config, |buffer| buffer.fixed()).unwrap_or_else(|| text.to_owned())
}

fn with_buffer<T: Send>(
    name: &str,
    text: &str,
    config: &LintConfig,
    work: impl FnOnce(&Buffer) -> T + Send,
) -> T {
    let memory = Memory { verdicts: Arc::default(), project: Project::detached() };
    let buffer = Buffer::new(Path::new(name), text, config.0.clone(), &memory);
    // The caller's own stack may be small.
    match thread_pool(1) {
        Ok(pool) => pool.install(|| work(&buffer)),
        Err(_) => work(&buffer),
    }
}
