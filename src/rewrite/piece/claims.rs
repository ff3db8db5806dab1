//! What a candidate is proved to keep where it stands.

use super::PieceRewrite;
use crate::dialect::EmptyRound;
use crate::expr::{Expr, Subpattern, is_opaque};
use crate::rewrite::claims::Keeps;
use crate::rewrite::groups::has_group;
use crate::rewrite::order::{Sequel, same_order};
use crate::rewrite::rewriter::Rewriter;
use crate::rewrite::site::{Site, consumes_opaquely};
use crate::syntax::Node;

/// The most that one proof of match order may cost, unless the rewrite cannot do without it.
const ORDER_STEPS: u64 = 100_000;

impl Rewriter<'_> {
    /// Whether the proof of match order models `parts` in `site`.
    pub(super) fn can_prove_order(&self, parts: &[Subpattern], site: Site) -> bool {
        let is_modelled = |part: &Subpattern| {
            !self.groups.is_referenced_in(part.node) && !consumes_opaquely(part.node)
        };
        let engine = self.pattern.engine();
        let is_unspecified = site.in_empty_loop && engine.empty_round == EmptyRound::Unspecified;
        engine.has_match_order && !is_unspecified && parts.iter().all(is_modelled)
    }

    /// What `candidate` is proved to keep, up to `most`.
    pub(super) fn keeps(&self, piece: &PieceRewrite, candidate: &Expr, most: Keeps) -> Keeps {
        let site = piece.site;
        if most == Keeps::Language {
            return Keeps::Language;
        }
        let proves = |[ours, theirs]: [Expr; 2], sequel: &Sequel| {
            let cap = if site.need > Keeps::Language { u64::MAX } else { ORDER_STEPS };
            self.budget.within(cap.min(self.allowance()), |budget| {
                same_order([&ours, &theirs], sequel, self.translator, self.pattern, budget)
            })
        };
        let both = |change: fn(&Expr) -> Expr| [&piece.expr, candidate].map(change);
        let holds_anywhere = proves(both(Expr::without_groups), &Sequel::default());
        let (sequel, meets_groups) = site.sequel(self.groups);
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
