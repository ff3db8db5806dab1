//! Builds a candidate and checks it against the piece, trusting none of the methods that made it.

use super::{Candidate, Piece, REFINING_STEPS, quality_of};
use crate::automata::{equivalent, glushkov};
use crate::budget::{Budget, Budgeted};
use crate::expr::{Expr, Shape};
use crate::rewrite::forms::{Chunks, is_large_count};
use crate::rewrite::place::{Next, Place};
use crate::rewrite::{Edit, Search};

type IsChunk<'a> = &'a dyn Fn(&Expr) -> bool;

impl Search<'_> {
    /// Builds the tree for `candidate`, and checks that what was built has the piece's language.
    pub(super) fn realize(&mut self, piece: &mut Piece, candidate: &Candidate) -> Option<Edit> {
        let mut quality = quality_of(piece, candidate);
        let inside = Place { in_empty_loop: true, ..piece.place.before(&Next::Anything) };
        self.budget.charge(40 * candidate.expr.length() as usize).ok()?;
        let node = piece.builder.build(&candidate.expr, piece.height, &mut |part, height| {
            let edit = self.reach(part, height, inside)?;
            quality = quality.and(edit.quality);
            Some(edit.node)
        })?;
        let built = self.translator.expr(self.pattern, &node)?;
        let sides = [&piece.expr, &built];
        let is_sound =
            self.groups.stay_pinned(sides, self.translator) && self.have_one_language(sides);
        is_sound.then_some(Edit { node, quality })
    }

    fn have_one_language(&self, sides: [&Expr; 2]) -> bool {
        let compare = |is_chunk: IsChunk, budget: &Budget| -> Budgeted<bool> {
            let mut chunks = Chunks::new(self.translator.letter_count());
            let [ours, theirs] = sides.map(|side| {
                let hidden = chunks.hide(side, &|node| self.is_pin(node)).plain(false);
                chunks.hide(&hidden, &|node| is_chunk(node))
            });
            Ok(ours == theirs
                || equivalent(&glushkov(&ours, budget)?, &glushkov(&theirs, budget)?, budget)?)
        };
        // Equality with counts or classes as letters is enough, and can be far cheaper.
        let is_flat = |node: &Expr| {
            matches!(node.shape(), Shape::Letters(_))
                || (node.height() == 0 && node.as_repeat().1.max > Some(2))
        };
        let has_counts = sides[0].any(&mut is_large_count);
        let readings: [(bool, IsChunk, u64); 4] = [
            (has_counts, &is_large_count, u64::MAX),
            (true, &|_| false, 4 * REFINING_STEPS),
            (true, &is_flat, u64::MAX),
            (true, &|_| false, u64::MAX),
        ];
        readings.into_iter().filter(|reading| reading.0).any(|(_, is_chunk, steps)| {
            self.budget
                .within(steps.min(self.budget.left() / 2), |budget| compare(is_chunk, budget))
                == Ok(true)
        })
    }
}
