//! Makes the pieces of one height that have one root, out of lower pieces.

use std::cmp::Reverse;
use std::ops::Range;

use super::host::Host;
use super::pool::Piece;
use super::trie::{Entry, Tries};
use crate::budget::{Budget, Budgeted};
use crate::graph_core::rank::row::Width;
use crate::graph_core::rank::set::Set;

/// What the pieces of one height are made from, and how many may be made.
pub(super) struct Level<'a, W: Width> {
    pub(super) host: &'a Host<W>,
    /// Sorted by border.
    pub(super) pool: &'a [Piece<W>],
    pub(super) height: u32,
    pub(super) widest_border: u32,
    /// How many pieces to keep for each root and size of border; the largest are kept.
    pub(super) beam: usize,
    /// A root stops once it has this many pieces.
    pub(super) room: usize,
}

pub(super) struct Grown<W> {
    pub(super) pieces: Vec<Piece<W>>,
    /// Whether no piece was left out for lack of room.
    pub(super) complete: bool,
}

/// A root with some of its children. Each other neighbour is in the border or still undecided.
struct Partial<W> {
    /// The members and the border so far.
    closed: Set<W>,
    /// The border and the root.
    rim: Set<W>,
    /// How many more vertices the border may take.
    slack: u32,
    /// Whether a second child of the greatest height is still needed.
    needs_peer: bool,
}

struct Growth<'a, W: Width> {
    level: &'a Level<'a, W>,
    root: u32,
    /// The possible children, keyed by border, with their members as the extra.
    children: Tries<W>,
    /// Each neighbour of the root, with the children in which it is the first one.
    trees: Vec<(u32, Range<usize>)>,
    open: Vec<Partial<W>>,
    /// By the size of their border.
    pieces: Vec<Vec<Piece<W>>>,
    count: usize,
    complete: bool,
}

impl<W: Width> Level<'_, W> {
    /// `touching` are the places in the pool of the pieces with `root` in their border.
    pub(super) fn grow(&self, root: u32, touching: &[u32], budget: &Budget) -> Budgeted<Grown<W>> {
        let host = self.host;
        let cost = host.matrix.all.cost();
        budget.charge(100 + cost * (20 + 20 * touching.len()))?;
        let fits_below = |piece: &&Piece<W>| {
            !piece.members.meets(&host.stronger[root as usize])
                && !piece.border.meets(&host.weaker[root as usize])
        };
        let mut children: Vec<&Piece<W>> = Vec::with_capacity(touching.len());
        children
            .extend(touching.iter().map(|&place| &self.pool[place as usize]).filter(fits_below));
        let numbers = self.number(&children);
        let mut growth = Growth::new(self, root, &children, &numbers);

        let rim = host.matrix.single(root);
        let bare =
            Partial { closed: rim.clone(), rim, slack: self.widest_border, needs_peer: false };
        if self.height == host.least_height(root) {
            growth.complete_all(bare, u32::MAX, budget)?;
        } else if self.height > host.least_height(root) {
            for (child, &number) in children.iter().zip(&numbers).filter(|&(_, &number)| number > 0)
            {
                // With one tallest child, its root and this one could swap places.
                let start = Partial {
                    needs_peer: root < child.root,
                    ..bare.adopt(&child.border, &child.members)
                };
                growth.complete_all(start, number, budget)?;
            }
        }
        Ok(growth.finish())
    }

    /// Numbers the tallest children from 1 by the size of their border, and gives the others 0.
    /// A piece starts from its child of greatest number, which leaves the least slack.
    fn number(&self, children: &[&Piece<W>]) -> Vec<u32> {
        let count = children.len() as u32;
        let number = |(child, index): (&&Piece<W>, u32)| {
            if child.height + 1 == self.height { child.border_size * count + index } else { 0 }
        };
        children.iter().zip(1..).map(number).collect()
    }
}

impl<W: Width> Partial<W> {
    fn adopt(&self, border: &Set<W>, members: &Set<W>) -> Self {
        Self {
            closed: self.closed.clone().or(border).or(members),
            rim: self.rim.clone().or(border),
            slack: self.slack - border.count_outside(&self.rim),
            needs_peer: self.needs_peer,
        }
    }
}

impl<'a, W: Width> Growth<'a, W> {
    fn new(level: &'a Level<W>, root: u32, children: &[&Piece<W>], numbers: &[u32]) -> Self {
        let neighbours = level.host.neighbours(root);
        let places: Vec<u32> = neighbours.iter().collect();
        let mut lists = vec![Vec::new(); places.len()];
        for (child, &number) in children.iter().zip(numbers) {
            if let Some(first) = child.members.clone().and(neighbours).first() {
                let (key, extra) = (child.border.clone(), child.members.clone());
                lists[places.partition_point(|&vertex| vertex < first)].push(Entry {
                    key,
                    extra,
                    number,
                });
            }
        }
        let mut tries = Tries::with_capacity(children.len());
        let trees = places.into_iter().zip(lists.iter().map(|list| tries.add(list))).collect();
        let pieces = (0..=level.widest_border).map(|_| Vec::new()).collect();
        Self {
            level,
            root,
            children: tries,
            trees,
            open: Vec::new(),
            pieces,
            count: 0,
            complete: true,
        }
    }

    /// Decides the other neighbours in every way, with children numbered below `limit`.
    fn complete_all(&mut self, start: Partial<W>, limit: u32, budget: &Budget) -> Budgeted<()> {
        let neighbours = self.level.host.neighbours(self.root);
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
            budget.charge((6 + visits) * neighbours.cost())?;
        }
        Ok(())
    }

    /// Puts `neighbour` into each child that can have it, and into the border.
    fn decide(&mut self, partial: Partial<W>, neighbour: u32, limit: u32) -> usize {
        let Partial { closed, rim, slack, .. } = &partial;
        let fits = |child: &Entry<W>| {
            child.number < limit
                && !child.extra.meets(closed)
                && if *slack == 0 {
                    child.key.is_within(rim)
                } else {
                    child.key.count_outside(rim) <= *slack
                }
        };
        let place = self.trees.partition_point(|&(vertex, _)| vertex < neighbour);
        let (mut rest, mut visits) = (self.trees[place].1.clone(), 0);
        let before = self.open.len();
        while let Some(child) = self.children.next(&mut rest, &mut visits, fits) {
            let mut next = partial.adopt(&child.key, &child.extra);
            next.needs_peer &= child.number == 0;
            if next.slack == *slack {
                // A child that adds nothing to the border beats every other choice.
                self.open.truncate(before);
                self.open.push(next);
                return visits;
            }
            self.open.push(next);
        }
        if *slack > 0 && !self.level.host.weaker[self.root as usize].contains(neighbour) {
            let (closed, rim) = (partial.closed.with(neighbour), partial.rim.with(neighbour));
            self.open.push(Partial { closed, rim, slack: partial.slack - 1, ..partial });
        }
        visits
    }

    fn emit(&mut self, partial: Partial<W>) -> usize {
        let Level { host, height, widest_border, beam, .. } = *self.level;
        let (root, border_size) = (self.root, widest_border - partial.slack);
        let border = partial.rim.without(root);
        let members = partial.closed.clone().minus(&border);
        let below = members.clone().without(root);
        let belongs_inside = |vertex: u32| {
            let neighbours = host.neighbours(vertex);
            // It could be a leaf below the root, and would leave the border or pass its place on.
            let can_sink = || height > host.least_height(vertex) && !neighbours.meets(&below);
            let gains = || {
                let beyond = neighbours.clone().minus(&partial.closed);
                beyond.first().is_none_or(|next| next > vertex && beyond.without(next).is_empty())
            };
            members.meets(&host.stronger[vertex as usize]) || (can_sink() && gains())
        };
        if !border.iter().any(belongs_inside) {
            let size = members.len();
            let list = &mut self.pieces[border_size as usize];
            list.push(Piece { members, border, size, border_size, root, height });
            self.count += 1;
            if list.len() / 2 >= beam {
                self.trim(border_size as usize);
            }
        }
        2 * border_size as usize
    }

    fn trim(&mut self, border_size: usize) {
        let (list, beam) = (&mut self.pieces[border_size], self.level.beam);
        if list.len() > beam {
            list.sort_by_key(|piece| Reverse(piece.size));
            self.count -= list.len() - beam;
            list.truncate(beam);
            self.complete = false;
        }
    }

    fn finish(mut self) -> Grown<W> {
        (0..self.pieces.len()).for_each(|border_size| self.trim(border_size));
        Grown { pieces: self.pieces.into_iter().flatten().collect(), complete: self.complete }
    }
}
