//! What a candidate is proved to keep where it stands.

use super::Piece;
use crate::dialect::EmptyRound;
use crate::expr::{Expr, Part, is_opaque};
use crate::rewrite::groups::has_group;
use crate::rewrite::place::{Place, consumes_opaquely};
use crate::rewrite::{Keeps, Search, Sequel, same_order};
use crate::syntax::Node;

/// The most that one proof of match order may cost, unless the rewrite cannot do without it.
const ORDER_STEPS: u64 = 100_000;

impl Search<'_> {
    /// Whether the proof of match order models `parts` in `place`.
    pub(super) fn can_prove_order(&self, parts: &[Part], place: Place) -> bool {
        let is_modelled =
            |part: &Part| !self.groups.is_referenced_in(part.node) && !consumes_opaquely(part.node);
        let engine = self.pattern.engine();
        let is_unspecified = place.in_empty_loop && engine.empty_round == EmptyRound::Unspecified;
        engine.has_match_order && !is_unspecified && parts.iter().all(is_modelled)
    }

    /// What `candidate` is proved to keep, up to `most`.
    pub(super) fn keeps(&self, piece: &Piece, candidate: &Expr, most: Keeps) -> Keeps {
        let place = piece.place;
        if most == Keeps::Language {
            return Keeps::Language;
        }
        let proves = |[ours, theirs]: [Expr; 2], sequel: &Sequel| {
            let cap = if place.need > Keeps::Language { u64::MAX } else { ORDER_STEPS };
            self.budget.within(cap.min(self.allowance()), |budget| {
                same_order([&ours, &theirs], sequel, self.translator, self.pattern, budget)
            })
        };
        let both = |change: fn(&Expr) -> Expr| [&piece.expr, candidate].map(change);
        let holds_anywhere = proves(both(Expr::without_groups), &Sequel::default());
        let (sequel, meets_groups) = place.sequel(&self.groups);
        let has_sequel = sequel.is_final || !sequel.following.is_empty();
        let holds_here =
            holds_anywhere || (has_sequel && proves(both(Expr::without_groups), &sequel));
        if !holds_here {
            return Keeps::Language;
        }
        if most == Keeps::Matches || piece.parts.iter().any(|part| hides_group(part.node)) {
            return Keeps::Matches;
        }
        // Group 0 marks where the piece ends: if that is the same, so are the groups after it.
        let keeps_groups = (candidate.groups().is_empty() && (holds_anywhere || !meets_groups))
            || (holds_anywhere && proves(both(Expr::clone), &Sequel::default()))
            || (has_sequel && proves(both(|expr| expr.clone().capture(0)), &sequel));
        if keeps_groups { Keeps::Captures } else { Keeps::Matches }
    }
}

/// Whether an opaque part below `node` holds a group.
fn hides_group(node: &Node) -> bool {
    if is_opaque(node) { has_group(node) } else { node.children().any(hides_group) }
}
