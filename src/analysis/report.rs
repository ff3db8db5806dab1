//! What is known of one pattern.

use serde::Serialize;

use super::speed::RepairFacts;
use super::{Explanation, Language, Status};
use crate::backtracking::Backtracking;
use crate::budget::Budget;
use crate::height::{LowerBound, LowerBy};
use crate::rewrite::{Bounds, Keeps, Reading, UpperBy, release_differences};
use crate::syntax::{Dialect, Pattern};

/// The heights of a pattern, and its rewrite. It serialises as `analyze --format json` prints it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The pattern as read; empty for an automaton.
    pub pattern: String,
    /// The dialect that it was read in.
    pub dialect: Dialect,
    /// The flags as given.
    pub flags: String,
    /// Whether `lower` and `upper` meet.
    pub status: Status,
    /// How deep unbounded repeats nest in the text.
    pub written_height: u32,
    /// No pattern for the same spans is lower than this, if it keeps the opaque parts; see `kept`.
    pub lower: u32,
    /// One is this low. It is never above `written_height`.
    pub upper: u32,
    /// The argument behind `lower`.
    pub lower_by: LowerBy,
    /// The argument behind `upper`.
    pub upper_by: UpperBy,
    /// The states of the minimal automaton, without a dead one, if it was built.
    pub dfa_states: Option<usize>,
    /// Whether that automaton is also deterministic backwards, if it was built.
    pub bideterministic: Option<bool>,
    /// The text of each anchor, lookaround, backreference or other part that counts as a letter.
    pub opaque: Vec<String>,
    /// The opaque parts that `lower` takes as letters, if the rewrite is lower for having dropped or
    /// moved some. Otherwise they are all those in `opaque`.
    pub kept: Option<Vec<String>>,
    /// What the pattern matches from end to end, if [`Config::automata`](super::Config::automata)
    /// asked for it and it could be built.
    pub language: Option<Language>,
    /// A pattern of written height `upper`, in the same dialect and for the same flags.
    pub rewrite: Option<String>,
    /// What `rewrite` is proved to keep.
    pub rewrite_keeps: Option<Keeps>,
    /// A rewrite exists, but it is too long to give, or its engine would refuse or misread it.
    pub rewrite_omitted: bool,
    /// Set if `rewrite` is for speed, and so of any height.
    pub(crate) repair: Option<RepairFacts>,
    /// A sentence for each thing in the pattern that the releases of its engine disagree on. The
    /// newest release is followed.
    pub release_differences: Vec<String>,
    /// How long a search by a backtracking engine can take, if that was asked for.
    pub backtracking: Option<Backtracking>,
    #[serde(skip)]
    pub(crate) explanation: Explanation,
    /// If the bounds are apart, more budget might bring them together.
    #[serde(skip)]
    pub(crate) is_short_of_budget: bool,
}

impl Report {
    pub(super) fn new(pattern: &Pattern, flags: &str, written_height: u32, bounds: Bounds) -> Self {
        let mut report = Self {
            pattern: pattern.text.clone(),
            dialect: pattern.dialect,
            flags: flags.to_owned(),
            status: Status::Bounded,
            written_height,
            lower: bounds.lower.height,
            upper: u32::MAX,
            lower_by: bounds.lower.by,
            upper_by: UpperBy::Written,
            dfa_states: None,
            bideterministic: None,
            opaque: Vec::new(),
            kept: None,
            language: None,
            rewrite: None,
            rewrite_keeps: None,
            rewrite_omitted: false,
            repair: None,
            release_differences: release_differences(pattern),
            backtracking: None,
            explanation: Explanation::default(),
            is_short_of_budget: true,
        };
        report.tighten(bounds);
        report
    }

    /// The language of a pattern without opaque parts, which the other fields describe already.
    pub(super) fn own_language(&self) -> Option<Language> {
        let Self { status, lower, upper, .. } = *self;
        let (dfa_states, bideterministic) = self.dfa_states.zip(self.bideterministic)?;
        Some(Language { status, lower, upper, dfa_states, bideterministic })
    }

    /// Records, and returns, whether a search that began with `granted` steps was held back by them.
    pub(super) fn note_spending(&mut self, granted: u64, budget: &Budget) -> bool {
        // No one method may take more than a share, so the whole is never quite used up.
        self.is_short_of_budget = budget.left() < granted - granted / 16 || granted < 16;
        self.is_short_of_budget
    }

    /// Takes the lower rewrite of `reading`, and the lesser of the two lower bounds.
    pub(super) fn adopt(&mut self, Reading { bounds: Bounds { lower, upper }, kept }: Reading) {
        if lower.height <= self.lower {
            (self.lower, self.lower_by, self.kept) = (lower.height, lower.by, Some(kept));
            self.explanation = Explanation::default();
        }
        self.tighten(Bounds { lower: LowerBound::new(0, LowerBy::Finite), upper });
    }

    /// Takes each of `bounds` that is better.
    pub(super) fn tighten(&mut self, Bounds { lower, upper }: Bounds) {
        if let Some((states, bideterministic)) = lower.automaton {
            (self.dfa_states, self.bideterministic) = (Some(states), Some(bideterministic));
        }
        // After a reading has been adopted, `lower` has to hold for that too.
        if lower.height > self.lower && self.upper_by != UpperBy::Assertions {
            (self.lower, self.lower_by) = (lower.height, lower.by);
        }
        if upper.height < self.upper {
            (self.upper, self.upper_by, self.rewrite_omitted) =
                (upper.height, upper.by, upper.omitted);
            (self.rewrite, self.rewrite_keeps) = upper.rewrite.unzip();
        }
        debug_assert!(self.lower <= self.upper, "the bounds of {} cross", self.pattern);
        self.status = Status::of(self.lower, self.upper);
    }
}
