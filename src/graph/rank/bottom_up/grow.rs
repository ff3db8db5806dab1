//! Makes the subtrees of one height that have one root, out of lower subtrees.

use std::cmp::Reverse;
use std::ops::Range;

use super::ordered::OrderedGraph;
use super::pool::Subtree;
use super::trie::{TrieEntry, Tries};
use crate::budget::cost::SETUP;
use crate::budget::{Budget, Budgeted};
use crate::graph_core::rank::row::Width;
use crate::graph_core::rank::set::Set;

/// The operations on sets that enter the root, or one possible child, in the tries.
const INDEXING: usize = 20;
/// Those that take up a partial subtree, beside the nodes of the tries that it visits.
const DECIDING: usize = 6;
/// Those that check one vertex of a finished subtree's boundary.
const CHECKING_BOUNDARY: usize = 2;

/// What the subtrees of one height are made from, and how many may be made.
pub(super) struct Level<'a, W: Width> {
    pub(super) ordered: &'a OrderedGraph<W>,
    /// Sorted by boundary.
    pub(super) pool: &'a [Subtree<W>],
    pub(super) height: u32,
    pub(super) widest_boundary: u32,
    /// How many subtrees to keep for each root and size of boundary; the largest are kept.
    pub(super) beam: usize,
    /// A root stops once it has this many subtrees.
    pub(super) room: usize,
}

pub(super) struct Grown<W> {
    pub(super) subtrees: Vec<Subtree<W>>,
    /// Whether no subtree was left out for lack of room.
    pub(super) complete: bool,
}

/// A root with some of its children. Each other neighbour is in the boundary or still undecided.
struct PartialSubtree<W> {
    /// The members and the boundary so far.
    closed: Set<W>,
    /// What lies above the children: the boundary and the root.
    above: Set<W>,
    /// How many more vertices the boundary may take.
    slack: u32,
    /// Whether a second child of the greatest height is still needed.
    needs_peer: bool,
}

struct SubtreeBuilder<'a, W: Width> {
    level: &'a Level<'a, W>,
    root: u32,
    /// The possible children, keyed by boundary, with their members as the extra.
    children: Tries<W>,
    /// Each neighbour of the root, with the children in which it is the first one.
    trees: Vec<(u32, Range<usize>)>,
    open: Vec<PartialSubtree<W>>,
    /// By the size of their boundary.
    subtrees: Vec<Vec<Subtree<W>>>,
    count: usize,
    complete: bool,
}

impl<W: Width> Level<'_, W> {
    /// `touching` are the places in the pool of the subtrees with `root` in their boundary.
    pub(super) fn grow(&self, root: u32, touching: &[u32], budget: &Budget) -> Budgeted<Grown<W>> {
        let ordered = self.ordered;
        let cost = ordered.matrix.all.cost();
        budget.charge(SETUP + cost * INDEXING * (touching.len() + 1))?;
        let fits_below = |subtree: &&Subtree<W>| {
            !subtree.members.meets(&ordered.dominators[root as usize])
                && !subtree.boundary.meets(&ordered.dominated[root as usize])
        };
        let mut children: Vec<&Subtree<W>> = Vec::with_capacity(touching.len());
        children
            .extend(touching.iter().map(|&place| &self.pool[place as usize]).filter(fits_below));
        let numbers = self.number(&children);
        let mut builder = SubtreeBuilder::new(self, root, &children, &numbers);

        let above = ordered.matrix.single(root);
        let bare = PartialSubtree {
            closed: above.clone(),
            above,
            slack: self.widest_boundary,
            needs_peer: false,
        };
        if self.height == ordered.least_height(root) {
            builder.complete_all(bare, u32::MAX, budget)?;
        } else if self.height > ordered.least_height(root) {
            for (child, &number) in children.iter().zip(&numbers).filter(|&(_, &number)| number > 0)
            {
                // With one tallest child, its root and this one could swap places.
                let start = PartialSubtree {
                    needs_peer: root < child.root,
                    ..bare.adopt(&child.boundary, &child.members)
                };
                builder.complete_all(start, number, budget)?;
            }
        }
        Ok(builder.finish())
    }

    /// Numbers the tallest children from 1 by the size of their boundary, and gives the others 0.
    /// A subtree starts from its child of greatest number, which leaves the least slack.
    fn number(&self, children: &[&Subtree<W>]) -> Vec<u32> {
        let count = children.len() as u32;
        let number = |(child, index): (&&Subtree<W>, u32)| {
            if child.height + 1 == self.height { child.boundary_size * count + index } else { 0 }
        };
        children.iter().zip(1..).map(number).collect()
    }
}

impl<W: Width> PartialSubtree<W> {
    fn adopt(&self, boundary: &Set<W>, members: &Set<W>) -> Self {
        Self {
            closed: self.closed.clone().or(boundary).or(members),
            above: self.above.clone().or(boundary),
            slack: self.slack - boundary.count_outside(&self.above),
            needs_peer: self.needs_peer,
        }
    }
}

impl<'a, W: Width> SubtreeBuilder<'a, W> {
    fn new(level: &'a Level<W>, root: u32, children: &[&Subtree<W>], numbers: &[u32]) -> Self {
        let neighbours = level.ordered.neighbours(root);
        let places: Vec<u32> = neighbours.iter().collect();
        let mut lists = vec![Vec::new(); places.len()];
        for (child, &number) in children.iter().zip(numbers) {
            if let Some(first) = child.members.clone().and(neighbours).first() {
                let (key, extra) = (child.boundary.clone(), child.members.clone());
                lists[places.partition_point(|&vertex| vertex < first)].push(TrieEntry {
                    key,
                    extra,
                    number,
                });
            }
        }
        let mut tries = Tries::with_capacity(children.len());
        let trees = places.into_iter().zip(lists.iter().map(|list| tries.add(list))).collect();
        let subtrees = (0..=level.widest_boundary).map(|_| Vec::new()).collect();
        Self {
            level,
            root,
            children: tries,
            trees,
            open: Vec::new(),
            subtrees,
            count: 0,
            complete: true,
        }
    }

    /// Decides the other neighbours in every way, with children numbered below `limit`.
    fn complete_all(
        &mut self,
        start: PartialSubtree<W>,
        limit: u32,
        budget: &Budget,
    ) -> Budgeted<()> {
        let neighbours = self.level.ordered.neighbours(self.root);
        self.open.push(start);
        while let Some(partial) = self.open.pop() {
            if self.count >= self.level.room {
                self.complete = false;
                self.open.clear();
                break;
            }
            let visits = match neighbours.clone().minus(&partial.closed).first() {
                Some(neighbour) => self.decide(partial, neighbour, limit),
                None if partial.needs_peer => 0,
                None => self.emit(partial),
            };
            budget.charge((DECIDING + visits) * neighbours.cost())?;
        }
        Ok(())
    }

    /// Puts `neighbour` into each child that can have it, and into the boundary.
    fn decide(&mut self, partial: PartialSubtree<W>, neighbour: u32, limit: u32) -> usize {
        let PartialSubtree { closed, above, slack, .. } = &partial;
        let fits = |child: &TrieEntry<W>| {
            child.number < limit
                && !child.extra.meets(closed)
                && if *slack == 0 {
                    child.key.is_within(above)
                } else {
                    child.key.count_outside(above) <= *slack
                }
        };
        let place = self.trees.partition_point(|&(vertex, _)| vertex < neighbour);
        let (mut rest, mut visits) = (self.trees[place].1.clone(), 0);
        let before = self.open.len();
        while let Some(child) = self.children.next(&mut rest, &mut visits, fits) {
            let mut next = partial.adopt(&child.key, &child.extra);
            next.needs_peer &= child.number == 0;
            if next.slack == *slack {
                // A child that adds nothing to the boundary beats every other choice.
                self.open.truncate(before);
                self.open.push(next);
                return visits;
            }
            self.open.push(next);
        }
        if *slack > 0 && !self.level.ordered.dominated[self.root as usize].contains(neighbour) {
            let (closed, above) = (partial.closed.with(neighbour), partial.above.with(neighbour));
            self.open.push(PartialSubtree { closed, above, slack: partial.slack - 1, ..partial });
        }
        visits
    }

    fn emit(&mut self, partial: PartialSubtree<W>) -> usize {
        let Level { ordered, height, widest_boundary, beam, .. } = *self.level;
        let (root, boundary_size) = (self.root, widest_boundary - partial.slack);
        let boundary = partial.above.without(root);
        let members = partial.closed.clone().minus(&boundary);
        let below = members.clone().without(root);
        let belongs_inside = |vertex: u32| {
            let neighbours = ordered.neighbours(vertex);
            // It could be a leaf below the root, and would leave the boundary or pass its place on.
            let can_sink = || height > ordered.least_height(vertex) && !neighbours.meets(&below);
            let gains = || {
                let beyond = neighbours.clone().minus(&partial.closed);
                beyond.first().is_none_or(|next| next > vertex && beyond.without(next).is_empty())
            };
            members.meets(&ordered.dominators[vertex as usize]) || (can_sink() && gains())
        };
        if !boundary.iter().any(belongs_inside) {
            let size = members.len();
            let list = &mut self.subtrees[boundary_size as usize];
            list.push(Subtree { members, boundary, size, boundary_size, root, height });
            self.count += 1;
            if list.len() / 2 >= beam {
                self.trim(boundary_size as usize);
            }
        }
        CHECKING_BOUNDARY * boundary_size as usize
    }

    fn trim(&mut self, boundary_size: usize) {
        let (list, beam) = (&mut self.subtrees[boundary_size], self.level.beam);
        if list.len() > beam {
            list.sort_by_key(|subtree| Reverse(subtree.size));
            self.count -= list.len() - beam;
            list.truncate(beam);
            self.complete = false;
        }
    }

    fn finish(mut self) -> Grown<W> {
        (0..self.subtrees.len()).for_each(|boundary_size| self.trim(boundary_size));
        Grown { subtrees: self.subtrees.into_iter().flatten().collect(), complete: self.complete }
    }
}
