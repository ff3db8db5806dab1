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

/// A file that was asked for, and what came of it.
struct Visited<'a> {
    target: &'a LintTarget,
    /// `None` if it could not be read, or is data and no schema.
    file: Option<Linted>,
    failure: Option<Problem>,
}

/// An error comes before any file is changed.
pub(crate) fn lint(request: &LintRequest) -> Result<LintRun, Problem> {
    let walked = walk(request)?;
    let baselines = read_baselines(&walked, request.updates_baseline)?;
    let Walked { targets, folders, mut problems, mut notes } = walked;
    let pool = thread_pool(request.jobs).map_err(|error| Problem::new("--jobs", error))?;
    let (verdicts, project) = (VerdictCache::default(), Project::default());
    let visits = targets.par_iter().with_max_len(1).map(|target| {
        let baseline = target.settings.baseline.as_ref().map(|path| &baselines[path]);
        let known = baseline.and_then(|baseline| baseline.known_in(&target.absolute));
        let (file, failure) = file::lint(target, known, request.fixing, &verdicts, &project);
        Visited { target, file, failure }
    });
    let mut visited: Vec<_> = pool.install(|| visits.collect());
    let mut outcomes = Vec::new();
    for (path, mut baseline) in baselines {
        let is_own = |it: &&mut Visited| it.target.settings.baseline.as_ref() == Some(&path);
        let own: Vec<_> = visited.iter_mut().filter(is_own).collect();
        let mut stale = Vec::from_iter(folders.iter().flat_map(|it| baseline.take_deleted(&it.0)));
        stale.extend(own.iter().flat_map(|visited| take_stale(&mut baseline, visited)));
        stale.sort_by(|one, other| one.path.cmp(&other.path));
        let update = request.updates_baseline.then(|| update(&mut baseline, own));
        let update = update.and_then(|result| result.map_err(|it| problems.push(it)).ok());
        outcomes.push(BaselineOutcome { path: from_here(&path).to_owned(), stale, update });
    }
    notes.extend(visited.iter().filter(|_| request.updates_baseline).find_map(not_stored));
    let mut files = Vec::new();
    for Visited { file, failure, .. } in visited {
        notes.extend(file.iter().flat_map(|file| file.checked.notes.iter().cloned()));
        problems.extend(failure);
        files.extend(file);
    }
    Ok(LintRun { files, problems, notes, baselines: outcomes })
}

fn not_stored(Visited { target, file, .. }: &Visited) -> Option<String> {
    let has_findings = !file.as_ref()?.checked.findings.is_empty();
    let cause = "its nearest starheight.toml names no baseline";
    (has_findings && target.settings.baseline.is_none())
        .then(|| format!("the findings of {} are not stored, as {cause}", target.path.display()))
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

fn take_stale(
    baseline: &mut Baseline,
    Visited { target, file, failure }: &Visited,
) -> Vec<BaselineEntry> {
    let nothing = Default::default();
    let (checked, dialect) =
        file.as_ref().map_or((&nothing, None), |file| (&file.checked, file.dialect));
    // The patterns of a list may each have a dialect of their own.
    let dialects = || checked.dialects.iter().copied().map(Some).chain([dialect]);
    let is_on = |rule| dialects().any(|it| target.settings.checks(rule, &target.absolute, it));
    let is_unsettled = |pattern: &str| {
        let mut findings = checked.findings.iter().chain(&checked.baselined);
        findings.any(|it| it.rule.rule().is_about_gaps() && checked.pattern_of(it) == pattern)
    };
    let was_sought = |rule: &str, pattern: &str| {
        failure.is_none()
            && checked.gap_count == 0
            && rule.parse().is_ok_and(is_on)
            && !is_unsettled(pattern)
    };
    baseline.take_unmatched(&target.absolute, checked, was_sought)
}

/// Stores the new findings of `own`, which then count as known.
fn update(baseline: &mut Baseline, own: Vec<&mut Visited>) -> Result<BaselineUpdate, Problem> {
    for Visited { target, file, .. } in own.iter().map(|visited| &**visited) {
        file.iter().for_each(|file| baseline.add(&target.absolute, &file.checked));
    }
    let (stored, mut added) = (baseline.write()?, 0);
    for Linted { checked, .. } in own.into_iter().filter_map(|visited| visited.file.as_mut()) {
        added += checked.findings.len();
        checked.baselined.append(&mut checked.findings);
    }
    Ok(BaselineUpdate { stored, added })
}
