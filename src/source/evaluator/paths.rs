//! Which outcomes of unknown conditions can go together.
//!
//! Two tests of one value come out alike, and a value cannot equal two constants. So in
//! `(a ? "(" : "") + x + (a ? ")" : "")` the brackets are both there or both missing.

use rustc_hash::FxHashMap;

/// A condition whose outcome is not known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Decision {
    /// The id of an unknown value.
    pub(super) subject: u32,
    pub(super) test: Test,
    /// Both outcomes can happen. Otherwise one always does, and it is not known which.
    pub(super) is_free: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Test {
    IsTrue,
    /// It equals the constant with this number, which counts as true or not.
    Equals(u32, bool),
}

type Assumption = (Decision, bool);

#[derive(Default)]
pub(super) struct Paths {
    /// Those of the arms that are being evaluated.
    pub(super) assumed: Vec<Assumption>,
    /// Sets of assumptions that cannot all hold. One that is empty no longer counts.
    exclusions: Vec<Vec<Assumption>>,
    by_assumption: FxHashMap<Assumption, Vec<usize>>,
    /// The exclusions that end with some block, the latest last.
    passing: Vec<usize>,
}

impl Paths {
    /// Whether `assumption` can join those that are made, and the steps that it took to say.
    pub(super) fn allows(&self, assumption: Assumption) -> (bool, usize) {
        let exclusions = self.by_assumption.get(&assumption).map_or(&[][..], Vec::as_slice);
        let is_complete = |&index: &usize| {
            let all = &self.exclusions[index];
            !all.is_empty() && all.iter().all(|it| *it == assumption || self.assumed.contains(it))
        };
        let conflicts = self
            .assumed
            .iter()
            .any(|&other| conflict(assumption, other) || conflict(other, assumption));
        (
            !conflicts && !exclusions.iter().any(is_complete),
            (self.assumed.len() / 8 + 1) * (exclusions.len() / 4 + 1),
        )
    }

    /// `path` is never taken.
    pub(super) fn exclude_for_good(&mut self, path: Vec<Assumption>) {
        path.iter()
            .for_each(|&it| self.by_assumption.entry(it).or_default().push(self.exclusions.len()));
        self.exclusions.push(path);
    }

    /// From where evaluation stands, `path` does not come to what follows.
    pub(super) fn exclude(&mut self, path: Vec<Assumption>) {
        self.passing.push(self.exclusions.len());
        self.exclude_for_good(path);
    }

    /// The same for one arm, under all that is assumed.
    pub(super) fn exclude_arm(&mut self, arm: Assumption) {
        self.exclude([&self.assumed[..], &[arm]].concat());
    }

    pub(super) fn mark(&self) -> usize {
        self.passing.len()
    }

    /// Ends the exclusions that were made since `mark`.
    pub(super) fn release(&mut self, mark: usize) {
        for index in self.passing.drain(mark.min(self.passing.len())..).rev() {
            for assumption in std::mem::take(&mut self.exclusions[index]) {
                self.by_assumption.entry(assumption).or_default().pop_if(|last| *last == index);
            }
        }
    }
}

fn conflict((first, holds): Assumption, (second, also_holds): Assumption) -> bool {
    first.subject == second.subject
        && match (first.test, second.test) {
            (a, b) if a == b => holds != also_holds,
            (Test::Equals(..), Test::Equals(..)) => holds && also_holds,
            (Test::Equals(_, is_true), Test::IsTrue) => holds && is_true != also_holds,
            _ => false,
        }
}
