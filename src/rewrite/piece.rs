//! Chooses the rewrite of one piece: of those low enough, the one that keeps the most, then an
//! unambiguous one, then the shortest.

use super::build::Builder;
use super::forms::{Chunks, Form, Forms, LENGTH_LIMIT, Method, is_large_count};
use super::groups::has_group;
use super::place::{Next, Place};
use super::{Edit, Keeps, Quality, Search, Sequel, UpperBy, same_order, variants};
use crate::automata::{equivalent, glushkov, is_ambiguous};
use crate::budget::{Budget, Budgeted};
use crate::expr::{Expr, Part, Shape, is_opaque};
use crate::syntax::{Dialect, Kind, Node};

/// Once a piece has a usable form, this is the most that one try at a better one may cost.
const REFINING_STEPS: u64 = 60_000;
/// The most that one proof of match order may cost, unless the rewrite cannot do without it.
const ORDER_STEPS: u64 = 100_000;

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
        self.prove_lower();
        None
    }

    /// Whether a rewrite of `parts` is not worth trying to better.
    pub(super) fn is_good(&self, quality: Quality, parts: &[Part], place: Place) -> bool {
        !quality.omitted
            && quality.keeps >= place.wanted.min(Keeps::Matches)
            && quality.unambiguous
            && quality.growth <= 6 + text_length(parts) as i64 / 3
    }

    fn gather(&mut self, piece: &mut Piece) {
        let mut pins = Chunks::new(self.translator.letter_count());
        let pinned = pins.hide(&piece.expr, &|node| self.is_pin(node));
        if piece.place.wanted == Keeps::Captures {
            self.gather_around_groups(piece);
        }
        let mut forms = Forms::of_expr(pinned.plain(false), pins.next_letter());
        let mut shortest: Option<(Expr, UpperBy)> = None;
        for method in Method::ALL {
            let best = self.choose(piece).map(|best| quality_of(piece, &piece.candidates[best]));
            if best.is_some_and(|quality| self.is_good(quality, piece.parts, piece.place)) {
                return;
            }
            let steps = if best.is_some() {
                REFINING_STEPS.min(self.allowance())
            } else {
                self.allowance()
            };
            if method == Method::Reversed
                && best.is_none()
                && self.budget.within(steps / 2, |budget| forms.exceeds(piece.height, budget))
            {
                return;
            }
            // A method that blows up must leave enough for those after it.
            let steps = if method < Method::Universal { steps / 2 } else { steps };
            match self.budget.within(steps, |budget| forms.find(method, piece.height, budget)) {
                Ok(Some(Form::Expr(form))) => {
                    self.offer(piece, &form, &pinned, &pins, method.argument());
                    if shortest.as_ref().is_none_or(|shortest| form.length() < shortest.0.length())
                    {
                        shortest = Some((form, method.argument()));
                    }
                }
                Ok(Some(Form::TooLong)) => {
                    piece.too_long = piece.too_long.or(Some(method.argument()))
                }
                Ok(None) | Err(_) => {}
            }
        }
        let steps = (4 * REFINING_STEPS).min(self.allowance());
        if let Some((form, by)) = shortest
            && let Ok(polished) = self.budget.within(steps, |budget| forms.polish(&form, budget))
        {
            self.offer(piece, &polished, &pinned, &pins, by);
        }
    }

    /// Looks for forms in which the piece's groups stay whole.
    fn gather_around_groups(&mut self, piece: &mut Piece) {
        let is_whole = |node: &Expr| {
            self.is_pin(node)
                || (matches!(node.shape(), Shape::Capture { .. }) && node.height() < piece.height)
        };
        let mut groups = Chunks::new(self.translator.letter_count());
        let hidden = groups.hide(&piece.expr, &is_whole);
        if groups.is_empty() || !hidden.groups().is_empty() {
            return;
        }
        let mut forms = Forms::of_expr(hidden.plain(false), groups.next_letter());
        for method in [Method::Identities, Method::Outline] {
            let steps = REFINING_STEPS.min(self.allowance());
            if let Ok(Some(Form::Expr(form))) =
                self.budget.within(steps, |budget| forms.find(method, piece.height, budget))
                && groups.reveal(&form).groups() == piece.expr.groups()
            {
                return self.offer(piece, &form, &hidden, &groups, method.argument());
            }
        }
    }

    fn is_pin(&self, node: &Expr) -> bool {
        matches!(*node.shape(), Shape::Capture { index, .. } if self.groups.is_pinned(index))
    }

    /// Adds the variants of `form`, a plain form of `source`, which is the piece with `chunks` hidden.
    fn offer(
        &mut self,
        piece: &mut Piece,
        form: &Expr,
        source: &Expr,
        chunks: &Chunks,
        by: UpperBy,
    ) {
        for form in variants::with_laziness(form, source) {
            let wants_groups = piece.place.wanted == Keeps::Captures;
            let grouped = if wants_groups {
                variants::with_groups(&form, source, piece.height)
            } else {
                Vec::new()
            };
            for expr in [form].iter().chain(&grouped).map(|expr| chunks.reveal(expr)) {
                if expr.length() > LENGTH_LIMIT {
                    piece.too_long = piece.too_long.or(Some(by));
                } else if self.budget.charge(200 + 10 * expr.length() as usize).is_ok()
                    && piece.candidates.iter().all(|known| known.expr != expr)
                    && let Some(length) = piece.builder.length(&expr, &self.translator.alphabet)
                {
                    let place = piece.candidates.partition_point(|known| known.length <= length);
                    piece.candidates.insert(place, Candidate { expr, length, by, verdict: None });
                }
            }
        }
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

    /// What `candidate` is proved to keep, up to `most`.
    fn keeps(&self, piece: &Piece, candidate: &Expr, most: Keeps) -> Keeps {
        let (dialect, place) = (self.pattern.dialect, piece.place);
        let is_automaton = matches!(dialect, Dialect::Rust | Dialect::Go);
        if most == Keeps::Language
            || dialect == Dialect::Textbook
            || (is_automaton && place.in_empty_loop)
            || piece.parts.iter().any(|part| self.groups.is_referenced_in(part.node))
        {
            return Keeps::Language;
        }
        let proves = |[ours, theirs]: [Expr; 2], sequel: &Sequel| {
            let cap = if place.need > Keeps::Language { u64::MAX } else { ORDER_STEPS };
            self.budget.within(cap.min(self.allowance()), |budget| {
                same_order([&ours, &theirs], sequel, self.translator, dialect, budget)
            })
        };
        let both = |change: fn(&Expr) -> Expr| [&piece.expr, candidate].map(change);
        let holds_anywhere = proves(both(Expr::without_groups), &Sequel::default());
        let (sequel, meets_groups) = place.sequel(&self.groups);
        let has_sequel = sequel.is_final || !sequel.following.is_empty();
        if !holds_anywhere && !(has_sequel && proves(both(Expr::without_groups), &sequel)) {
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

    /// Builds the tree for `candidate`, and checks that what was built has the piece's language.
    fn realize(&mut self, piece: &mut Piece, candidate: &Candidate) -> Option<Edit> {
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
        let compare = |is_chunk: &dyn Fn(&Expr) -> bool, budget: &Budget| -> Budgeted<bool> {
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
        let readings: [(bool, &dyn Fn(&Expr) -> bool, u64); 4] = [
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

fn quality_of(piece: &Piece, candidate: &Candidate) -> Quality {
    let (keeps, unambiguous) = candidate.verdict.unwrap_or((Keeps::Language, false));
    let growth = candidate.length as i64 - text_length(piece.parts) as i64;
    Quality { keeps, unambiguous, growth, by: candidate.by, ..Quality::UNCHANGED }
}

/// Whether an opaque part below `node` holds a group.
fn hides_group(node: &Node) -> bool {
    if is_opaque(node) { has_group(node) } else { node.children().any(hides_group) }
}

/// Whether every opaque part below `part` is written at the height that it counts for.
fn has_lowest_bodies(part: &Part) -> bool {
    if is_opaque(part.node) {
        return part.written_height == part.expr.height();
    }
    part.children.iter().all(has_lowest_bodies)
}
