//! One run over a project: its files in parallel, and then its baselines.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rayon::prelude::*;

use super::baseline::{Baseline, BaselineEntry};
use super::file::{self, Linted};
use super::paths::from_here;
use super::verdict::VerdictCache;
use super::walk::{LintTarget, Walked, walk};
use super::{LintRequest, Problem, thread_pool};
use crate::source::Project;

pub(crate) struct LintRun {
    /// Sorted by path.
    pub(crate) files: Vec<Linted>,
    /// Each cost one file or folder, and no other.
    pub(crate) problems: Vec<Problem>,
    /// Where the run may not have done what was meant, in words.
    pub(crate) notes: Vec<String>,
    pub(crate) baselines: Vec<BaselineOutcome>,
}

pub(crate) struct BaselineOutcome {
    pub(crate) path: PathBuf,
    /// The entries that were looked for and not found. An update has dropped them.
    pub(crate) stale: Vec<BaselineEntry>,
    pub(crate) update: Option<BaselineUpdate>,
}

/// Counts of findings.
pub(crate) struct BaselineUpdate {
    pub(crate) stored: u64,
    pub(crate) added: usize,
}

/// An error comes before any file is changed.
pub(crate) fn lint(request: &LintRequest) -> Result<LintRun, Problem> {
    let walked = walk(request)?;
    let baselines = read_baselines(&walked, request.updates_baseline)?;
    let Walked { targets, folders, mut problems, mut notes } = walked;
    let pool = thread_pool(request.jobs).map_err(|error| Problem::new("--jobs", error))?;
    let (verdicts, project) = (VerdictCache::default(), Project::default());
    let lint = |target: &LintTarget| {
        let baseline = target.settings.baseline.as_ref().map(|path| &baselines[path]);
        let known = baseline.and_then(|baseline| baseline.known_in(&target.absolute));
        file::lint(target, known, request.fixing, &verdicts, &project)
    };
    let (files, failures): (Vec<_>, Vec<_>) =
        pool.install(|| targets.par_iter().with_max_len(1).map(lint).unzip());
    let mut files: Vec<_> = files.into_iter().zip(&failures).zip(&targets).collect();
    let mut outcomes = Vec::new();
    for (path, mut baseline) in baselines {
        let is_own = |target: &LintTarget| target.settings.baseline.as_ref() == Some(&path);
        let mut stale: Vec<_> =
            folders.iter().flat_map(|it| baseline.take_deleted(&it.0)).collect();
        for ((file, failure), target) in files.iter().filter(|it| is_own(it.1)) {
            if failure.is_none() {
                stale.extend(take_stale(&mut baseline, target, file.as_ref()));
            }
        }
        stale.sort_by(|one, other| one.path.cmp(&other.path));
        let own = files.iter_mut().filter(|it| is_own(it.1));
        let own = own.filter_map(|((file, _), target)| Some((*target, file.as_mut()?)));
        let update = request.updates_baseline.then(|| update(&mut baseline, own.collect()));
        let update = update.and_then(|result| result.map_err(|it| problems.push(it)).ok());
        outcomes.push(BaselineOutcome { path: from_here(&path).to_owned(), stale, update });
    }
    let mut uncovered = files.iter().filter(|it| it.1.settings.baseline.is_none());
    let has_findings =
        |file: &Option<Linted>| file.as_ref().is_some_and(|it| !it.checked.findings.is_empty());
    if let Some((_, target)) =
        uncovered.find(|it| request.updates_baseline && has_findings(&it.0.0))
    {
        let path = target.path.display();
        notes.push(format!("the findings of {path} are not stored, as its nearest starheight.toml names no baseline"));
    }
    let files: Vec<_> = files.into_iter().filter_map(|((file, _), _)| file).collect();
    problems.extend(failures.into_iter().flatten());
    notes.extend(files.iter().flat_map(|file| file.checked.notes.iter().cloned()));
    Ok(LintRun { files, problems, notes, baselines: outcomes })
}

/// Each config may name its own.
fn read_baselines(walked: &Walked, updates: bool) -> Result<BTreeMap<PathBuf, Baseline>, Problem> {
    let of_files = walked.targets.iter().map(|target| &target.settings);
    let mut baselines = BTreeMap::new();
    for settings in of_files.chain(walked.folders.iter().map(|folder| &folder.1)) {
        if let Some(path) = settings.baseline.as_ref().filter(|it| !baselines.contains_key(*it)) {
            baselines.insert(path.clone(), Baseline::read(path, updates)?);
        }
    }
    if updates && baselines.is_empty() {
        let cause =
            "no baseline is named; give --baseline FILE, or set `baseline` in starheight.toml";
        return Err(Problem::new("--update-baseline", cause));
    }
    Ok(baselines)
}

/// `file` is `None` for data that is no schema, or no longer one.
fn take_stale(
    baseline: &mut Baseline,
    target: &LintTarget,
    file: Option<&Linted>,
) -> Vec<BaselineEntry> {
    let nothing = Default::default();
    let (checked, dialect) = file.map_or((&nothing, None), |file| (&file.checked, file.dialect));
    // The patterns of a list may each have a dialect of their own.
    let dialects = || checked.dialects.iter().copied().map(Some).chain([dialect]);
    let is_on = |rule| dialects().any(|it| target.settings.checks(rule, &target.absolute, it));
    let is_unsettled = |pattern: &str| {
        let mut findings = checked.findings.iter().chain(&checked.baselined);
        findings.any(|it| it.rule.rule().is_about_gaps() && checked.pattern_of(it) == pattern)
    };
    let was_sought = |rule: &str, pattern: &str| {
        checked.gap_count == 0 && rule.parse().is_ok_and(is_on) && !is_unsettled(pattern)
    };
    baseline.take_unmatched(&target.absolute, checked, was_sought)
}

/// Stores the new findings of `files`, which then count as known.
fn update(
    baseline: &mut Baseline,
    files: Vec<(&LintTarget, &mut Linted)>,
) -> Result<BaselineUpdate, Problem> {
    files.iter().for_each(|(target, file)| baseline.add(&target.absolute, &file.checked));
    let (stored, mut added) = (baseline.write()?, 0);
    for (_, Linted { checked, .. }) in files {
        added += checked.findings.len();
        checked.baselined.append(&mut checked.findings);
    }
    Ok(BaselineUpdate { stored, added })
}
