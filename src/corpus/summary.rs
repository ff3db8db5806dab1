//! Counts over the rows of a corpus, in a size that does not grow with it.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::read::RecordOrigin;
use super::row::CorpusRow;
use crate::{Dialect, Growth, Keeps, Report, Status};

/// How many of the worst patterns are kept.
const WORST: usize = 10;

/// Adding rows one by one and merging the summaries of runs of them give the same result.
#[derive(Default, Serialize)]
pub(crate) struct Summary {
    /// All rows. The other counts but `errors` are of those with a report.
    pub(crate) patterns: u64,
    pub(crate) errors: u64,
    pub(crate) exact: u64,
    pub(crate) bounded: u64,
    /// Of written height 2 or more.
    pub(crate) nested: u64,
    pub(crate) nested_exact: u64,
    pub(crate) nested_reducible: u64,
    /// `upper` is below the written height.
    pub(crate) reducible: u64,
    pub(crate) dfa_built: u64,
    pub(crate) bideterministic: u64,
    /// By written height, `lower` and `upper`.
    #[serde(serialize_with = "serialize_heights")]
    pub(crate) heights: BTreeMap<(u32, u32, u32), u64>,
    pub(crate) dialects: BTreeMap<Dialect, u64>,
    pub(crate) rewrite_keeps: BTreeMap<Keeps, u64>,
    pub(crate) backtracking: BTreeMap<&'static str, u64>,
    pub(crate) errors_by_cause: BTreeMap<&'static str, Errors>,
    /// The nested or exponential patterns that rank highest, the earlier of equals first.
    pub(crate) worst: Vec<Notable>,
}

#[derive(Serialize)]
pub(crate) struct Errors {
    pub(crate) count: u64,
    pub(crate) first: RecordOrigin,
    /// Of the first.
    #[serde(skip)]
    pub(crate) explanation: String,
}

#[derive(Serialize)]
pub(crate) struct Notable {
    #[serde(flatten)]
    pub(crate) place: RecordOrigin,
    #[serde(flatten)]
    pub(crate) report: Report,
}

fn serialize_heights<S: Serializer>(
    heights: &BTreeMap<(u32, u32, u32), u64>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Heights {
        written_height: u32,
        lower: u32,
        upper: u32,
        count: u64,
    }
    let entries = heights.iter();
    serializer.collect_seq(entries.map(|(&(written_height, lower, upper), &count)| Heights {
        written_height,
        lower,
        upper,
        count,
    }))
}

fn rank(report: &Report) -> (bool, u32, u32, u32) {
    let is_exponential =
        report.backtracking.as_ref().is_some_and(|found| found.growth == Growth::Exponential);
    (is_exponential, report.written_height, report.lower, report.upper)
}

fn add_counts<K: Ord>(counts: &mut BTreeMap<K, u64>, more: impl IntoIterator<Item = (K, u64)>) {
    for (key, count) in more {
        *counts.entry(key).or_default() += count;
    }
}

impl Summary {
    pub(crate) fn analyzed(&self) -> u64 {
        self.exact + self.bounded
    }

    /// The causes of errors, the commonest first.
    pub(crate) fn causes(&self) -> Vec<(&'static str, &Errors)> {
        let mut causes: Vec<_> =
            self.errors_by_cause.iter().map(|(&cause, errors)| (cause, errors)).collect();
        causes.sort_by_key(|(_, errors)| std::cmp::Reverse(errors.count));
        causes
    }

    pub(crate) fn add(&mut self, CorpusRow { place, result, .. }: CorpusRow) {
        self.patterns += 1;
        let report = match result {
            Ok(report) => report,
            Err(refusal) => {
                let errors =
                    Errors { count: 1, first: place, explanation: refusal.reason.explanation() };
                return self.add_errors(refusal.reason.cause(), errors);
            }
        };
        let (is_exact, is_nested) = (report.status == Status::Exact, report.written_height > 1);
        let is_reducible = report.upper < report.written_height;
        self.exact += u64::from(is_exact);
        self.bounded += u64::from(!is_exact);
        self.nested += u64::from(is_nested);
        self.nested_exact += u64::from(is_nested && is_exact);
        self.nested_reducible += u64::from(is_nested && is_reducible);
        self.reducible += u64::from(is_reducible);
        self.dfa_built += u64::from(report.dfa_states.is_some());
        self.bideterministic += u64::from(report.bideterministic == Some(true));
        add_counts(&mut self.heights, [((report.written_height, report.lower, report.upper), 1)]);
        add_counts(&mut self.dialects, [(report.dialect, 1)]);
        add_counts(&mut self.rewrite_keeps, report.rewrite_keeps.map(|keeps| (keeps, 1)));
        add_counts(
            &mut self.backtracking,
            report.backtracking.as_ref().map(|found| (found.growth.name(), 1)),
        );
        if is_nested || rank(&report).0 {
            self.consider(Notable { place, report });
        }
    }

    /// Adds the summary of the rows that follow.
    pub(crate) fn merge(&mut self, later: Self) {
        self.patterns += later.patterns;
        self.exact += later.exact;
        self.bounded += later.bounded;
        self.nested += later.nested;
        self.nested_exact += later.nested_exact;
        self.nested_reducible += later.nested_reducible;
        self.reducible += later.reducible;
        self.dfa_built += later.dfa_built;
        self.bideterministic += later.bideterministic;
        add_counts(&mut self.heights, later.heights);
        add_counts(&mut self.dialects, later.dialects);
        add_counts(&mut self.rewrite_keeps, later.rewrite_keeps);
        add_counts(&mut self.backtracking, later.backtracking);
        later
            .errors_by_cause
            .into_iter()
            .for_each(|(cause, errors)| self.add_errors(cause, errors));
        later.worst.into_iter().for_each(|notable| self.consider(notable));
    }

    fn add_errors(&mut self, cause: &'static str, errors: Errors) {
        self.errors += errors.count;
        self.errors_by_cause.entry(cause).or_insert(Errors { count: 0, ..errors }).count +=
            errors.count;
    }

    fn consider(&mut self, notable: Notable) {
        let index =
            self.worst.partition_point(|other| rank(&other.report) >= rank(&notable.report));
        if index < WORST && !self.worst.iter().any(|other| other.report == notable.report) {
            self.worst.insert(index, notable);
            self.worst.truncate(WORST);
        }
    }
}
