//! What a rewrite is for.
//!
//! The search only knows how to replace pieces soundly. It asks its goal everything else: which
//! parts need a change, which candidates are worth trying, which of two is better, and when to
//! stop. No answer here can make a rewrite wrong, as each one is proved whatever the goal.

use super::claims::Keeps;
use super::edit::Quality;
use super::forms::{Forms, Method};
use crate::budget::Budget;
use crate::expr::{Expr, Subpattern};
use crate::height::{Effort, Prover};
use crate::syntax::Pattern;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// A written height of at most this.
    Height(u32),
}

/// Which parts need a change.
impl Goal {
    /// Whether `part` can stay as it is.
    pub(super) fn is_met_by(self, part: &Subpattern) -> bool {
        match self {
            Self::Height(most) => part.written_height <= most,
        }
    }

    /// Of the items of a sequence that miss the goal, the greatest by this is rewritten first.
    pub(super) fn urgency(self, part: &Subpattern) -> impl Ord + use<> {
        match self {
            Self::Height(_) => (part.written_height, part.expr.length()),
        }
    }

    /// What `body` must meet for a repeat of it, with the upper count `max`, to meet this goal.
    /// `None` if no change of the body alone will do.
    pub(super) fn inside_repeat(self, body: &Expr, max: Option<u32>) -> Option<Self> {
        match self {
            Self::Height(most) => {
                let left = most.checked_sub(u32::from(max.is_none()))?;
                // An infinite language needs a star, however it is written.
                (left > 0 || body.height() == 0).then_some(Self::Height(left))
            }
        }
    }
}

/// Which candidates are worth trying.
impl Goal {
    /// The sources of forms, cheapest first.
    pub(super) fn methods(self) -> &'static [Method] {
        match self {
            Self::Height(_) => &Method::ALL,
        }
    }

    /// The greatest height that a form may have.
    pub(super) fn most_height(self) -> u32 {
        match self {
            Self::Height(most) => most,
        }
    }

    /// Whether a candidate is worth a proof of what it keeps.
    pub(super) fn admits(self, candidate: &Expr) -> bool {
        match self {
            Self::Height(most) => candidate.height() <= most,
        }
    }

    /// Whether the finished pattern meets the goal.
    pub(super) fn accepts(self, rewritten: &Pattern) -> bool {
        match self {
            Self::Height(most) => rewritten.written_height() <= most,
        }
    }
}

/// Which is better.
impl Goal {
    /// Greater is better.
    pub(super) fn merit(self, quality: Quality) -> impl Ord + use<> {
        match self {
            Self::Height(_) => {
                (!quality.omitted, quality.keeps, quality.unambiguous, -quality.added_length)
            }
        }
    }

    /// Once a candidate of this length will do, those longer than the result are passed over.
    pub(super) fn longest_rival(self, length: usize) -> usize {
        match self {
            Self::Height(_) => 2 * length + 16,
        }
    }
}

/// When to stop.
impl Goal {
    /// Whether a rewrite of a piece of this `length` is not worth trying to better.
    pub(super) fn is_good_enough(self, quality: Quality, length: usize, wanted: Keeps) -> bool {
        match self {
            Self::Height(_) => {
                !quality.omitted
                    && quality.keeps >= wanted.min(Keeps::Matches)
                    && quality.unambiguous
                    && quality.added_length <= 6 + length as i64 / 3
            }
        }
    }

    /// Tries to prove that no pattern for the language of `prover` meets the goal.
    pub(super) fn try_to_rule_out(self, prover: &mut Prover, effort: Effort, budget: &Budget) {
        match self {
            Self::Height(most) => prover.try_to_pass(most, effort, budget),
        }
    }

    /// Whether that has been proved.
    pub(super) fn is_ruled_out(self, prover: &Prover) -> bool {
        match self {
            Self::Height(most) => prover.bound.height > most,
        }
    }

    /// Whether it can be proved that no form of one piece meets the goal.
    pub(super) fn is_ruled_out_for(self, forms: &mut Forms, budget: &Budget) -> bool {
        match self {
            Self::Height(most) => forms.exceeds(most, budget),
        }
    }
}
