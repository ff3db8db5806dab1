//! What a search by each of two patterns returns.
//!
//! They are equal if an attempt at any position of any text gives one result. Then so does a search
//! from anywhere, and so a loop over all matches. Each difference is run before it is shown.

use super::answer::{Difference, Doubt, Equivalence, FoundGroup, Searches};
use super::letters::{AsLetters, compare_as_letters};
use super::samples::{for_each_sample, shrink};
use super::spans::can_be_written;
use crate::budget::Budget;
use crate::matching::marked::{
    ExactGraph, MarkedText, Model, OrderModel, Until, VennQuery, depends_on_search, venn,
};
use crate::matching::{Call, ModelError, SearchResult, Searcher};
use crate::rewrite::{Keeps, captures};
use crate::syntax::{Flags, GroupKind, Pattern};

/// `None` if they are proved equal. The `relation` of the result is not set.
pub(super) fn compare_searches(
    patterns: [&Pattern; 2],
    equivalence: Equivalence,
    budget: &Budget,
) -> Result<Option<Difference>, Doubt> {
    let comparer = SearchComparer { patterns, equivalence };
    if !patterns[0].engine().has_match_order {
        return Err(Doubt::Order);
    }
    if budget.within(budget.left() / 8, |budget| comparer.have_one_tree(budget)) {
        return Ok(None);
    }
    let share = budget.left() - budget.left() / 4;
    let doubt = match budget.within(share, |budget| comparer.by_marks(budget)) {
        Ok(None) => return Ok(None),
        Ok(Some(found)) => match comparer.run(&found.text, found.start, budget) {
            Some(difference) => return Ok(Some(difference)),
            None => Doubt::Order,
        },
        Err(ModelError::Unmodelled) => Doubt::Order,
        Err(ModelError::Exhausted) => Doubt::Budget,
    };
    comparer.by_samples(budget).map(Some).ok_or(doubt)
}

struct SearchComparer<'a> {
    patterns: [&'a Pattern; 2],
    equivalence: Equivalence,
}

impl SearchComparer<'_> {
    fn call(&self) -> Call {
        if self.equivalence.whole { Call::FullMatch } else { Call::Search }
    }

    fn keeps_groups(&self) -> bool {
        self.equivalence.keep == Keeps::Captures
    }

    fn groups_differ(&self) -> bool {
        let [first, second] = self.patterns.map(group_names);
        self.keeps_groups() && first != second
    }

    fn is_sticky_alike(&self) -> bool {
        let [first, second] = self.patterns.map(|pattern| pattern.flags.has(Flags::STICKY));
        first == second
    }

    fn have_one_tree(&self, budget: &Budget) -> bool {
        let may_be_stale =
            self.keeps_groups() && self.patterns.iter().any(|it| it.has_stale_groups);
        self.is_sticky_alike()
            && !self.groups_differ()
            && !may_be_stale
            && matches!(
                compare_as_letters(self.patterns, self.keeps_groups(), budget),
                Ok(AsLetters::SameTree)
            )
    }

    /// A text with two results, and where the calls start in it.
    fn by_marks(&self, budget: &Budget) -> Result<Option<MarkedText>, ModelError> {
        let from_start = || self.difference(self.call(), VennQuery::CALLS, budget);
        if self.equivalence.whole {
            return from_start();
        }
        let anywhere = VennQuery { starts_anywhere: true, ..VennQuery::CALLS };
        match self.difference(Call::Match, anywhere, budget)? {
            // A search from the start is easier to try.
            Some(attempt) => Ok(from_start().ok().flatten().or(Some(attempt))),
            None if self.patterns.iter().any(|it| depends_on_search(&it.root)) => {
                Err(ModelError::Unmodelled)
            }
            None if self.is_sticky_alike() => Ok(None),
            None => from_start(),
        }
    }

    fn difference(
        &self,
        call: Call,
        query: VennQuery,
        budget: &Budget,
    ) -> Result<Option<MarkedText>, ModelError> {
        let model = OrderModel::new(self.patterns, call, budget)?;
        let in_match = model.match_difference(query, budget)?;
        if in_match.is_some() || !self.keeps_groups() {
            return Ok(in_match);
        }
        if !self.groups_differ() {
            return model.group_difference(query, budget);
        }
        // Then any match shows it.
        let graph = ExactGraph::new(self.patterns[0], call, budget)?;
        let found = venn(
            &Model::of(&[&graph; 2], budget)?,
            VennQuery { until: Until::Agreement, ..query },
            budget,
        );
        found.is_equal()?;
        Ok(found.both)
    }

    fn by_samples(&self, budget: &Budget) -> Option<Difference> {
        let searchers = self.searchers(budget)?;
        let run = |text: &[u32]| self.run_with(&searchers, text, 0, budget);
        let mut found = None;
        let _ = for_each_sample(self.patterns, budget, |text| {
            found = run(text).map(|difference| (text.to_vec(), difference));
            Ok(found.is_some())
        });
        let (text, difference) = found?;
        run(&shrink(text, |text| run(text).is_some())).or(Some(difference))
    }

    fn searchers(&self, budget: &Budget) -> Option<[Searcher<'_>; 2]> {
        let [first, second] =
            self.patterns.map(|pattern| Searcher::new(pattern, self.call(), budget).ok());
        Some([first?, second?])
    }

    fn run(&self, text: &[u32], from: usize, budget: &Budget) -> Option<Difference> {
        self.run_with(&self.searchers(budget)?, text, from, budget)
    }

    /// What the two calls find in `text`, if an engine is sure to give two results.
    fn run_with(
        &self,
        searchers: &[Searcher; 2],
        text: &[u32],
        from: usize,
        budget: &Budget,
    ) -> Option<Difference> {
        let [first, second] = searchers.each_ref().map(|it| it.find(text, from, budget).ok());
        let (results, unit) = ([first?, second?], self.patterns[0].unit);
        let differs_in = self.what_differs(&results).filter(|_| can_be_written(text, unit))?;
        let spans = results.each_ref().map(|result| result.groups.as_ref()?[0].clone());
        // The earlier match, or the longer, is one that the other search passed over.
        let found = spans.into_iter().enumerate().filter_map(|(side, span)| Some((side, span?)));
        let (side, span) =
            found.min_by_key(|(_, span)| (span.start, std::cmp::Reverse(span.end)))?;
        let spell = |range| Some(unit.spell(text.get::<std::ops::Range<usize>>(range)?));
        let [first, second] = [0, 1].map(|side| {
            let groups =
                results[side].groups.iter().flatten().zip(group_names(self.patterns[side]));
            let shown = groups.take(if self.keeps_groups() { usize::MAX } else { 1 }).map(
                |(span, name)| {
                    let span = span.clone()?;
                    Some(FoundGroup { name, start: span.start, end: span.end, text: spell(span)? })
                },
            );
            results[side].groups.is_some().then(|| shown.collect())
        });
        Some(Difference {
            before: spell(0..span.start)?,
            after: spell(span.end..text.len())?,
            witness: spell(span)?,
            side,
            relation: None,
            differs_in,
            searches: Some(Searches { from, first, second }),
        })
    }

    fn what_differs(&self, [first, second]: &[SearchResult; 2]) -> Option<Keeps> {
        let (ours, theirs) = match (&first.groups, &second.groups) {
            (None, None) => return None,
            (Some(ours), Some(theirs)) => (ours, theirs),
            _ => return Some(Keeps::Matches),
        };
        let spans = ours[0].as_ref().zip(theirs[0].as_ref())?;
        let are_ends_exact = first.is_end_exact && second.is_end_exact;
        if spans.0.start != spans.1.start || (are_ends_exact && spans.0.end != spans.1.end) {
            return Some(Keeps::Matches);
        }
        let values_differ = first.are_groups_exact && second.are_groups_exact && ours != theirs;
        (self.groups_differ() || (self.keeps_groups() && values_differ)).then_some(Keeps::Captures)
    }
}

/// The name of each group by its number, from 0.
fn group_names(pattern: &Pattern) -> Vec<Option<String>> {
    let mut names = vec![None; pattern.group_count as usize + 1];
    for group in captures(&pattern.root) {
        if let GroupKind::Capture { index, name: Some(name) } = group {
            names[*index as usize] = Some(name.to_string());
        }
    }
    names
}
