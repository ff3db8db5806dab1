//! Which spans two patterns can match: by letters, by the marked language, and last by samples.

use super::answer::{Difference, Doubt, Relation};
use super::letters::{AsLetters, compare_as_letters};
use super::samples::{for_each_sample, shrink};
use crate::budget::{Budget, Budgeted};
use crate::dialect::Unit;
use crate::expr::is_opaque;
use crate::matching::marked::{
    ExactGraph, MarkedText, Model, Until, Venn, VennQuery, depends_on_search, venn,
};
use crate::matching::{Call, Searcher};
use crate::rewrite::Keeps;
use crate::syntax::Pattern;

/// A span that only one side can match.
pub(super) struct SpanDifference {
    pub(super) side: usize,
    pub(super) found: MarkedText,
    pub(super) relation: Option<Relation>,
}

impl SpanDifference {
    fn of(venn: &Venn) -> Option<Self> {
        let (side, found) = venn.difference()?;
        Some(Self { side, found: found.clone(), relation: Relation::of(venn) })
    }

    pub(super) fn spelled(&self, unit: Unit) -> Difference {
        let [before, witness, after] = self.found.parts().map(|part| unit.spell(part));
        let Self { side, relation, .. } = *self;
        Difference {
            before,
            witness,
            after,
            side,
            relation,
            differs_in: Keeps::Language,
            searches: None,
        }
    }
}

/// `None` if they are proved equal.
pub(super) fn compare_spans(
    patterns: [&Pattern; 2],
    whole: bool,
    budget: &Budget,
) -> Result<Option<SpanDifference>, Doubt> {
    // Without opaque parts, the text around a span makes no difference.
    let is_plain = !patterns.iter().any(|pattern| pattern.root.any(&is_opaque));
    let share = if is_plain { budget.left() } else { budget.left() / 4 };
    let by_letters =
        match budget.within(share, |budget| compare_as_letters(patterns, false, budget)) {
            Ok(AsLetters::SameTree | AsLetters::SameLanguage) => return Ok(None),
            Ok(AsLetters::Different { side, text }) => {
                let found = MarkedText { start: 0, mark: text.len(), text };
                Some(SpanDifference { side, found, relation: None })
            }
            _ => None,
        };
    let share = budget.left() - budget.left() / 8;
    budget.within(share, |budget| by_marks(patterns, whole || is_plain, budget)).or_else(|doubt| {
        let by_letters = by_letters.filter(|it| can_be_written(&it.found.text, patterns[0].unit));
        by_letters.or_else(|| by_samples(patterns, whole, budget)).map(Some).ok_or(doubt)
    })
}

fn by_marks(
    patterns: [&Pattern; 2],
    whole: bool,
    budget: &Budget,
) -> Result<Option<SpanDifference>, Doubt> {
    let unit = patterns[0].unit;
    let search =
        |call, query: VennQuery, budget: &Budget| -> Result<Option<SpanDifference>, Doubt> {
            let [first, second] = patterns.map(|pattern| ExactGraph::new(pattern, call, budget));
            let model = Model::of(&[&first?, &second?], budget)?;
            let found = budget
                .within(budget.left() - budget.left() / 8, |budget| venn(&model, query, budget));
            let Some(difference) = SpanDifference::of(&found) else {
                return Ok(found.is_equal().map(|_| None)?);
            };
            let is_well_formed =
                |part: &&[u32]| unit == Unit::Byte || unit.decode(part).iter().all(Result::is_ok);
            if difference.found.parts().iter().all(is_well_formed) {
                return Ok(Some(difference));
            }
            let query = VennQuery { avoids_surrogates: true, until: Until::Difference, ..query };
            match SpanDifference::of(&venn(&model, query, budget)) {
                Some(other) => Ok(Some(SpanDifference { relation: difference.relation, ..other })),
                None if can_be_written(&difference.found.text, unit) => Ok(Some(difference)),
                None => Err(Doubt::Unmodelled),
            }
        };
    let until = Until::AllParts;
    if whole {
        return search(Call::FullMatch, VennQuery { until, ..VennQuery::CALLS }, budget);
    }
    let in_any_text = budget.within(budget.left() - budget.left() / 4, |budget| {
        search(Call::Match, VennQuery { until, ..VennQuery::SPANS }, budget)
    })?;
    match in_any_text {
        None if patterns.iter().any(|pattern| depends_on_search(&pattern.root)) => {
            Err(Doubt::Unmodelled)
        }
        // A string without a context is easier to try.
        Some(difference) if difference.found.parts()[1] != difference.found.text => {
            Ok(Some(match search(Call::FullMatch, VennQuery::CALLS, budget) {
                Ok(Some(alone)) => SpanDifference { relation: difference.relation, ..alone },
                _ => difference,
            }))
        }
        other => Ok(other),
    }
}

/// Where characters are code points, a lead surrogate before a trail would be read as one.
pub(super) fn can_be_written(text: &[u32], unit: Unit) -> bool {
    unit != Unit::CodePoint
        || !text.windows(2).any(|pair| matches!(pair, [0xD800..=0xDBFF, 0xDC00..=0xDFFF]))
}

fn by_samples(patterns: [&Pattern; 2], whole: bool, budget: &Budget) -> Option<SpanDifference> {
    let [first, second] = patterns.map(|pattern| Searcher::new(pattern, Call::Match, budget).ok());
    let searchers = [first?, second?];
    // Enters the spans of `text` in the parts that have nothing shorter.
    let enter = |text: &[u32], venn: &mut Venn| -> Budgeted<()> {
        let last_start = if whole { 0 } else { text.len() };
        for start in (0..=last_start).filter(|_| can_be_written(text, patterns[0].unit)) {
            let ends =
                [searchers[0].ends(text, start, budget)?, searchers[1].ends(text, start, budget)?];
            for &mark in ends.iter().flatten().rev().filter(|&&end| !whole || end == text.len()) {
                let part = match ends.each_ref().map(|ends| ends.binary_search(&mark).is_ok()) {
                    [true, true] => &mut venn.both,
                    [by_first, _] => &mut venn.only[usize::from(!by_first)],
                };
                if part.as_ref().is_none_or(|known| known.text.len() > text.len()) {
                    *part = Some(MarkedText { text: text.to_vec(), start, mark });
                }
            }
        }
        Ok(())
    };
    let mut found = Venn::default();
    let _ = for_each_sample(patterns, budget, |text| {
        enter(text, &mut found)?;
        Ok(Relation::of(&found).is_some())
    });
    shrink(found.difference()?.1.text.clone(), |text| {
        let _ = enter(text, &mut found);
        found.difference().is_some_and(|(_, shortest)| shortest.text == text)
    });
    SpanDifference::of(&found)
}
