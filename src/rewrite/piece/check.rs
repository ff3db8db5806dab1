//! Builds a candidate and checks it against the piece, trusting none of the methods that made it.

use super::{PieceRewrite, REFINING_STEPS};
use crate::automata::{equivalent, glushkov};
use crate::budget::{Budget, Budgeted, Exhausted, cost};
use crate::expr::{Expr, Shape};
use crate::rewrite::edit::{Edit, Quality};
use crate::rewrite::fault::{Check, passes};
use crate::rewrite::forms::{Chunks, is_large_count};
use crate::rewrite::rewriter::Rewriter;
use crate::rewrite::site::{Next, Site};

/// Which parts a comparison takes as letters. Equality over more letters is enough, and can be far
/// cheaper, but only the exact comparison can show a difference.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Comparison {
    Exact,
    LargeCountsAsLetters,
    ClassesAndCountsAsLetters,
}

impl Comparison {
    fn is_letter(self, node: &Expr) -> bool {
        match self {
            Self::Exact => false,
            Self::LargeCountsAsLetters => is_large_count(node),
            Self::ClassesAndCountsAsLetters => {
                matches!(node.shape(), Shape::Letters(_))
                    || (node.height() == 0 && node.as_repeat().1.max > Some(2))
            }
        }
    }
}

impl Rewriter<'_> {
    /// Builds the tree for `candidate`, and checks that what was built has the piece's language.
    pub(super) fn realize(
        &mut self,
        piece: &mut PieceRewrite,
        candidate: &Expr,
        mut quality: Quality,
    ) -> Option<Edit> {
        let inside = Site { in_empty_loop: true, ..piece.site.before(&Next::Anything) };
        self.budget.charge(cost::INSERTION * candidate.length() as usize).ok()?;
        let node = piece.builder.build(candidate, piece.goal, &mut |part, goal| {
            let edit = self.rewrite(part, goal, inside)?;
            quality = quality.and(edit.quality);
            Some(edit.node)
        })?;
        let built = self.translator.expr(self.pattern, &node)?;
        let sides = [&piece.expr, &built];
        let is_sound = self.groups.stay_pinned(sides, self.translator)
            && passes(
                Check::Language,
                self.have_one_language(sides).ok()?,
                (&self.pattern.text, sides),
            );
        is_sound.then_some(Edit { node, quality })
    }

    fn have_one_language(&self, sides: [&Expr; 2]) -> Budgeted<bool> {
        let compare = |comparison: Comparison, budget: &Budget| -> Budgeted<bool> {
            let mut chunks = Chunks::new(self.translator.letter_count());
            let [ours, theirs] = sides.map(|side| {
                let side = self.translator.without_synonyms(side);
                let hidden = chunks.hide(&side, &|node| self.is_pin(node)).plain(false);
                chunks.hide(&hidden, &|node| comparison.is_letter(node))
            });
            Ok(ours == theirs
                || equivalent(&glushkov(&ours, budget)?, &glushkov(&theirs, budget)?, budget)?)
        };
        let has_counts = sides[0].any(&mut is_large_count);
        let attempts = [
            (Comparison::LargeCountsAsLetters, u64::MAX),
            (Comparison::Exact, 4 * REFINING_STEPS),
            (Comparison::ClassesAndCountsAsLetters, u64::MAX),
            (Comparison::Exact, u64::MAX),
        ];
        for (comparison, steps) in attempts.into_iter().skip(usize::from(!has_counts)) {
            let steps = steps.min(self.budget.left() / 2);
            match self.budget.within(steps, |budget| compare(comparison, budget)) {
                Ok(is_same) if is_same || comparison == Comparison::Exact => return Ok(is_same),
                _ => {}
            }
        }
        Err(Exhausted)
    }
}
