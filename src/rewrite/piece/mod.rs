//! Chooses the rewrite of one piece: of those low enough, the one that keeps the most, then an
//! unambiguous one, then the shortest.

mod check;
mod claims;
mod gather;
mod variants;

use super::build::Builder;
use super::place::Place;
use super::{Edit, Keeps, Quality, Search, UpperBy};
use crate::automata::{glushkov, is_ambiguous};
use crate::expr::{Expr, Part, Shape, is_opaque};
use crate::height::Effort;
use crate::syntax::{Kind, Node};

/// Once a piece has a usable form, this is the most that one try at a better one may cost.
const REFINING_STEPS: u64 = 60_000;

struct Piece<'a> {
    parts: &'a [Part<'a>],
    expr: Expr,
    height: u32,
    place: Place<'a>,
    builder: Builder<'a>,
    candidates: Vec<Candidate>,
    /// The argument for a form that is too long to write.
    too_long: Option<UpperBy>,
}

struct Candidate {
    expr: Expr,
    length: usize,
    by: UpperBy,
    /// What it keeps and whether it is unambiguous, once that has been worked out.
    verdict: Option<(Keeps, bool)>,
}

fn text_length(parts: &[Part]) -> usize {
    parts.iter().map(|part| part.node.span.range().len().max(part.expr.length() as usize / 4)).sum()
}

impl Search<'_> {
    /// `parts`, which stand in sequence, as one node of at most `height`.
    pub(super) fn piece(&mut self, parts: &[Part], height: u32, place: Place) -> Option<Edit> {
        if self.is_hopeless() {
            return None;
        }
        let expr = Expr::concat(parts.iter().map(|part| part.expr.clone()));
        self.budget.charge(500 + 40 * expr.length() as usize).ok()?;
        let wanted =
            if self.can_prove_order(parts, place) { place.wanted } else { Keeps::Language };
        if wanted < place.need {
            self.prove_lower(Effort::Full);
            return None;
        }
        let place = Place { wanted, ..place };
        let builder = Builder::new(self.pattern, parts);
        let mut piece =
            Piece { parts, expr, height, place, builder, candidates: Vec::new(), too_long: None };
        self.gather(&mut piece);
        while let Some(best) = self.choose(&mut piece) {
            let shortest = piece.candidates.iter().map(|candidate| candidate.length).min();
            let candidate = piece.candidates.remove(best);
            if let Some(mut edit) = self.realize(&mut piece, &candidate) {
                if Some(candidate.length) > shortest {
                    edit.quality.paid_for = edit.quality.paid_for.max(edit.quality.keeps);
                }
                return Some(edit);
            }
        }
        let is_free =
            |part: &Part| !self.groups.is_referenced_in(part.node) && has_lowest_bodies(part);
        if let Some(by) = piece.too_long
            && !self.request.needs_text
            && place.need == Keeps::Language
            && parts.iter().all(is_free)
        {
            let node = Node::built(
                Kind::Concat(parts.iter().map(|part| part.node.clone()).collect()),
                parts[0].node.flags,
            );
            let quality =
                Quality { keeps: Keeps::Language, by, omitted: true, ..Quality::UNCHANGED };
            return Some(Edit { node, quality });
        }
        self.prove_lower(Effort::Full);
        None
    }

    /// Whether a rewrite of `parts` is not worth trying to better.
    pub(super) fn is_good(&self, quality: Quality, parts: &[Part], place: Place) -> bool {
        !quality.omitted
            && quality.keeps >= place.wanted.min(Keeps::Matches)
            && quality.unambiguous
            && quality.growth <= 6 + text_length(parts) as i64 / 3
    }

    fn is_pin(&self, node: &Expr) -> bool {
        matches!(*node.shape(), Shape::Capture { index, .. } if self.groups.is_pinned(index))
    }

    /// The best candidate so far. Much longer ones only count while no shorter one will do.
    fn choose(&mut self, piece: &mut Piece) -> Option<usize> {
        let mut best: Option<(usize, (Keeps, bool))> = None;
        let mut limit = usize::MAX;
        let groups = piece.expr.groups();
        for index in 0..piece.candidates.len() {
            let Candidate { expr, length, verdict, .. } = &piece.candidates[index];
            let most = if expr.groups() == groups { Keeps::Captures } else { Keeps::Matches };
            let most = most.min(piece.place.wanted);
            if *length > limit
                || most < piece.place.need
                || best.is_some_and(|best| best.1 >= (most, true))
            {
                continue;
            }
            let verdict = verdict
                .unwrap_or_else(|| (self.keeps(piece, expr, most), self.is_unambiguous(expr)));
            if verdict.0 >= piece.place.need && best.is_none_or(|best| verdict > best.1) {
                limit = limit.min(2 * length + 16);
                best = Some((index, verdict));
            }
            piece.candidates[index].verdict = Some(verdict);
        }
        best.map(|best| best.0)
    }

    fn is_unambiguous(&self, expr: &Expr) -> bool {
        let steps = REFINING_STEPS.min(self.allowance());
        self.budget.within(steps, |budget| is_ambiguous(&glushkov(expr, budget)?, budget))
            == Ok(false)
    }
}

fn quality_of(piece: &Piece, candidate: &Candidate) -> Quality {
    let (keeps, unambiguous) = candidate.verdict.unwrap_or((Keeps::Language, false));
    let growth = candidate.length as i64 - text_length(piece.parts) as i64;
    Quality { keeps, unambiguous, growth, by: candidate.by, ..Quality::UNCHANGED }
}

/// Whether every opaque part below `part` is written at the height that it counts for.
fn has_lowest_bodies(part: &Part) -> bool {
    if is_opaque(part.node) {
        return part.written_height == part.expr.height();
    }
    part.children.iter().all(has_lowest_bodies)
}
