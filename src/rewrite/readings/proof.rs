//! Proofs by the marked language: that an edit keeps the spans, and what else a rewrite keeps.

use std::cell::Cell;

use crate::budget::Budget;
use crate::matching::marked::{ExactGraph, Model, OrderModel, VennQuery, depends_on_search, venn};
use crate::matching::{Call, ModelError};
use crate::rewrite::claims::Keeps;
use crate::rewrite::groups::captures;
use crate::syntax::{Node, Pattern};

/// A pattern, or a part of one, that candidates are compared with.
pub(super) struct Original<'a> {
    pattern: &'a Pattern,
    pub(super) node: &'a Node,
    graph: ExactGraph,
    /// Once one proof has run out of steps, the next would too.
    is_too_large: Cell<bool>,
}

impl<'a> Original<'a> {
    pub(super) fn new(pattern: &'a Pattern, node: &'a Node, budget: &Budget) -> Option<Self> {
        let graph =
            graph_of(pattern, node.clone(), budget).ok().filter(|_| !depends_on_search(node))?;
        Some(Self { pattern, node, graph, is_too_large: Cell::new(false) })
    }

    /// Whether `candidate` is proved to match the same spans in every text.
    pub(super) fn equals(&self, candidate: Node, budget: &Budget) -> bool {
        let compare = || -> Result<bool, ModelError> {
            let model =
                Model::of(&[&self.graph, &graph_of(self.pattern, candidate, budget)?], budget)?;
            Ok(venn(&model, VennQuery::SPANS, budget).is_equal()?)
        };
        let result = if self.is_too_large.get() { Err(ModelError::Exhausted) } else { compare() };
        self.is_too_large.set(result == Err(ModelError::Exhausted));
        result == Ok(true)
    }
}

fn graph_of(pattern: &Pattern, root: Node, budget: &Budget) -> Result<ExactGraph, ModelError> {
    budget.charge(pattern.text.len())?;
    ExactGraph::new(&pattern.with_root(root), Call::Match, budget)
}

/// What `rewritten` is proved to keep, given that it matches the same spans as `original`. The
/// claim holds at any position, and whatever follows the pattern.
pub(crate) fn claim(original: &Pattern, rewritten: &Pattern, budget: &Budget) -> Keeps {
    let query = VennQuery { starts_anywhere: true, has_rest: true, ..VennQuery::CALLS };
    let model = OrderModel::new([original, rewritten], Call::Match, budget);
    match model {
        Ok(model)
            if !depends_on_search(&original.root)
                && model.match_difference(query, budget) == Ok(None) =>
        {
            let keeps_groups = captures(&original.root) == captures(&rewritten.root)
                && model.group_difference(query, budget) == Ok(None);
            if keeps_groups { Keeps::Captures } else { Keeps::Matches }
        }
        _ => Keeps::Language,
    }
}
