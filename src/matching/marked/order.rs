//! Whether two patterns find the same match, with the same groups.
//!
//! A result is known by its boundaries. For one boundary, the texts with a mark where the first
//! match puts it are a regular language, so each boundary is one comparison.

use super::model::{Boundary, ExactGraph, Model};
use super::venn::{Mark, MarkedText, VennQuery, venn};
use crate::budget::Budget;
use crate::matching::call::Call;
use crate::matching::compile::KeptGroups;
use crate::matching::error::ModelError;
use crate::matching::search::{has_exact_end, has_exact_groups, has_group_in_lookbehind};
use crate::syntax::Pattern;

/// Two patterns with every group kept.
pub(crate) struct OrderModel<'a> {
    patterns: [&'a Pattern; 2],
    model: Model,
}

impl<'a> OrderModel<'a> {
    pub(crate) fn new(
        patterns: [&'a Pattern; 2],
        call: Call,
        budget: &Budget,
    ) -> Result<Self, ModelError> {
        let is_ordered = |pattern: &&Pattern| {
            pattern.engine().has_match_order && (call == Call::FullMatch || has_exact_end(pattern))
        };
        if !patterns.iter().all(is_ordered) {
            return Err(ModelError::Unmodelled);
        }
        let [first, second] =
            patterns.map(|pattern| ExactGraph::keeping(KeptGroups::All, pattern, call, budget));
        Ok(Self { patterns, model: Model::of(&[&first?, &second?], budget)? })
    }

    /// A shortest text in which the span of the match differs.
    pub(crate) fn match_difference(
        &self,
        query: VennQuery,
        budget: &Budget,
    ) -> Result<Option<MarkedText>, ModelError> {
        self.difference_in(0, query, budget)
    }

    /// A text in which some other group differs. Both patterns must have as many.
    pub(crate) fn group_difference(
        &self,
        query: VennQuery,
        budget: &Budget,
    ) -> Result<Option<MarkedText>, ModelError> {
        self.difference_among(&Vec::from_iter(1..=self.patterns[0].group_count), query, budget)
    }

    /// A text in which one of `groups` differs.
    pub(crate) fn difference_among(
        &self,
        groups: &[u32],
        query: VennQuery,
        budget: &Budget,
    ) -> Result<Option<MarkedText>, ModelError> {
        // A lookbehind could put a boundary before the start, where there is no mark.
        let is_modelled = |pattern: &&Pattern| {
            groups.is_empty() || (has_exact_groups(pattern) && !has_group_in_lookbehind(pattern))
        };
        if !self.patterns.iter().all(is_modelled) {
            return Err(ModelError::Unmodelled);
        }
        (groups.iter())
            .filter_map(|&group| self.difference_in(group, query, budget).transpose())
            .next()
            .transpose()
    }

    /// The same for one group, which the caller knows that every engine sets as the model does.
    pub(crate) fn difference_in(
        &self,
        group: u32,
        query: VennQuery,
        budget: &Budget,
    ) -> Result<Option<MarkedText>, ModelError> {
        for is_end in [true, false] {
            let mark = Mark::Boundary(Boundary { group, is_end });
            let found = venn(&self.model, VennQuery { mark, ..query }, budget);
            if !found.is_equal()? {
                return Ok(found.difference().map(|(_, text)| text.clone()));
            }
        }
        Ok(None)
    }
}
