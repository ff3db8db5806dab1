//! Upper bounds on star height, each with the pattern that shows it.
//!
//! Heights are tried from the lower bound up. `walk` finds the pieces that are too high, `piece`
//! chooses a lower form of each among those that `forms` offers, and `finish` prints the result
//! and reads it back.

mod automaton;
mod build;
mod engines;
mod finish;
mod forms;
mod groups;
mod order;
mod piece;
mod place;
mod walk;

pub(crate) use automaton::minimize_automaton;
pub(crate) use groups::{Groups, any_node, captures, is_dead, is_settled, renumber};
pub(crate) use order::{Sequel, same_order};
use place::Place;
use serde::{Deserialize, Serialize};

use crate::budget::Budget;
use crate::expr::{Part, Translator};
use crate::height::{Effort, LowerBound, Prover};
use crate::syntax::{Node, Pattern};

/// What a rewrite is proved to keep, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Keeps {
    /// Whether a text matches.
    Language,
    /// Also the span that a search returns.
    Matches,
    /// Also every group's number, name and value.
    Captures,
}

impl Keeps {
    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Language => "language",
            Self::Matches => "matches",
            Self::Captures => "captures",
        }
    }
}

/// The argument behind an upper bound. Where pieces needed different ones, it is the last here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum UpperBy {
    /// The pattern as written.
    Written,
    /// The language is finite.
    Finite,
    /// Identities such as `(x*y*)*` = `(x|y)*`.
    Identities,
    /// Eliminating the states of an automaton along its elimination forest.
    Eggan,
    /// The same, for the minimal automaton of the reversed language.
    Reversal,
    /// The same, for a part of the universal automaton.
    Universal,
}

impl UpperBy {
    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Written => "written",
            Self::Finite => "finite",
            Self::Identities => "identities",
            Self::Eggan => "eggan",
            Self::Reversal => "reversal",
            Self::Universal => "universal",
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// A rewrite that keeps less than this is of no use.
    pub(crate) keep: Keeps,
    /// A bound whose rewrite is too long to write is of no use.
    pub(crate) needs_text: bool,
    pub(crate) wants_loops: bool,
}

pub(crate) struct Bounds {
    pub(crate) lower: LowerBound,
    pub(crate) upper: UpperBound,
}

pub(crate) struct UpperBound {
    pub(crate) height: u32,
    pub(crate) by: UpperBy,
    pub(crate) rewrite: Option<(String, Keeps)>,
    /// A rewrite of this height exists, but it is too long to write, or unfit for its engine.
    pub(crate) omitted: bool,
}

impl UpperBound {
    pub(crate) fn written(height: u32) -> Self {
        Self { height, by: UpperBy::Written, rewrite: None, omitted: false }
    }
}

/// A node that has been brought down to a height.
struct Edit {
    node: Node,
    quality: Quality,
}

/// What is known of all the pieces that an edit changed.
#[derive(Clone, Copy)]
struct Quality {
    keeps: Keeps,
    by: UpperBy,
    unambiguous: bool,
    /// How many characters it adds.
    growth: i64,
    /// The most that a piece keeps at the price of not being the shortest.
    paid_for: Keeps,
    /// A piece is too long to write, and stands unchanged in the node.
    omitted: bool,
}

impl Quality {
    const UNCHANGED: Self = Self {
        keeps: Keeps::Captures,
        by: UpperBy::Written,
        unambiguous: true,
        growth: 0,
        paid_for: Keeps::Language,
        omitted: false,
    };

    fn and(self, other: Self) -> Self {
        Self {
            keeps: self.keeps.min(other.keeps),
            by: self.by.max(other.by),
            unambiguous: self.unambiguous && other.unambiguous,
            growth: self.growth + other.growth,
            paid_for: self.paid_for.max(other.paid_for),
            omitted: self.omitted || other.omitted,
        }
    }

    /// Greater is better.
    fn merit(self) -> impl Ord {
        (!self.omitted, self.keeps, self.unambiguous, -self.growth)
    }
}

struct Search<'a> {
    pattern: &'a Pattern,
    translator: &'a mut Translator,
    root: &'a Part<'a>,
    groups: Groups,
    request: Request,
    budget: &'a Budget,
    /// The steps that the height now tried must leave for those above it.
    reserve: u64,
    height: u32,
    lower: Prover,
}

/// Bounds the height of `pattern`, whose translation is `root`.
pub(crate) fn minimize(
    pattern: &Pattern,
    translator: &mut Translator,
    root: &Part,
    request: Request,
    budget: &Budget,
) -> Bounds {
    let lower = Prover::new(&root.expr, request.wants_loops);
    let (groups, height) = (Groups::of(pattern), lower.bound.height);
    let mut search =
        Search { pattern, translator, root, groups, request, budget, reserve: 0, height, lower };
    let mut upper = UpperBound::written(root.written_height);
    while search.height < upper.height {
        if let Some(found) = search.attempt() {
            upper = found;
        } else {
            search.prove_lower(Effort::Full);
            search.height = search.lower.bound.height.max(search.height + 1);
        }
    }
    Bounds { lower: search.lower.bound, upper }
}

impl Search<'_> {
    fn attempt(&mut self) -> Option<UpperBound> {
        let is_last = self.height + 1 == self.root.written_height;
        self.reserve = if is_last { 0 } else { self.budget.left() / 4 };
        if self.groups.has_control_verb {
            return None;
        }
        let floor = if self.groups.has_hidden_call { Keeps::Matches } else { Keeps::Language };
        let need = self.request.keep.max(floor);
        let wanted = if self.pattern.engine().has_match_order { Keeps::Captures } else { need };
        let mut edit = self.reach(self.root, self.height, Place::outermost(need, wanted))?;
        let keeps = edit.quality.keeps;
        if edit.quality.paid_for > keeps {
            // One piece lost what others grew longer to keep.
            edit =
                self.reach(self.root, self.height, Place::outermost(need, keeps)).unwrap_or(edit);
        }
        let by = if self.height == 0 { UpperBy::Finite } else { edit.quality.by };
        if edit.quality.omitted {
            return Some(UpperBound { height: self.height, by, rewrite: None, omitted: true });
        }
        let (rewritten, keeps) = finish::finish(self.pattern, self.translator, edit, self.budget)?;
        let height = rewritten.written_height();
        let omitted = !engines::runs_faithfully(self.pattern, &rewritten);
        let is_of_use = keeps >= self.request.keep && !(omitted && self.request.needs_text);
        let rewrite = (!omitted).then_some((rewritten.text, keeps));
        (height <= self.height && is_of_use).then_some(UpperBound { height, by, rewrite, omitted })
    }

    /// Tries to rule out the present height for the whole pattern. It waits until a piece has failed, as most
    /// patterns that can come down never need it.
    fn prove_lower(&mut self, effort: Effort) {
        self.budget.within(self.budget.left() / 3 * 2, |budget| {
            self.lower.try_to_pass(self.height, effort, budget)
        });
        self.reserve = self.reserve.min(self.budget.left() / 4);
    }

    fn is_hopeless(&self) -> bool {
        self.lower.bound.height > self.height || self.budget.left() <= self.reserve
    }

    /// The steps that the next costly thing may take.
    fn allowance(&self) -> u64 {
        self.budget.left().saturating_sub(self.reserve) / 2
    }
}
