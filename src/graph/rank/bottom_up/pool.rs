//! The pieces that a level hands on to the next.

use std::cmp::Reverse;

use super::host::Host;
use super::trie::{Entry, Tries};
use crate::budget::{Budget, Budgeted};
use crate::graph_core::rank::row::Width;
use crate::graph_core::rank::set::Set;
use crate::graph_core::workers::Workers;

/// How many pieces one job checks.
const CHUNK: usize = 1024;

/// A connected set with a tree of some height, which may become a subtree of the whole.
#[derive(Clone)]
pub(super) struct Piece<W> {
    pub(super) members: Set<W>,
    /// The neighbours of the members, all of which must end up above the root.
    pub(super) border: Set<W>,
    pub(super) size: u32,
    pub(super) border_size: u32,
    pub(super) root: u32,
    pub(super) height: u32,
}

/// Keeps the best piece for each set, unless it lies inside a piece with a smaller border.
/// The result is sorted by border.
pub(super) fn prune<W: Width>(
    host: &Host<W>,
    mut pieces: Vec<Piece<W>>,
    budget: &Budget,
    workers: &Workers,
) -> Budgeted<Vec<Piece<W>>> {
    let all = &host.matrix.all;
    budget.charge(60 * all.cost() * pieces.len())?;
    pieces.sort_unstable_by(|a, b| {
        let rank = |piece: &Piece<W>| (piece.height, Reverse(piece.root));
        b.members.cmp(&a.members).then_with(|| rank(a).cmp(&rank(b)))
    });
    pieces.dedup_by(|a, b| a.members == b.members);

    let widest = pieces.iter().map(|piece| piece.border_size).max().unwrap_or(0);
    let entry = |piece: &Piece<W>| Entry {
        key: all.clone().minus(&piece.members),
        extra: piece.border.clone(),
        number: piece.border_size,
    };
    let entries: Vec<_> =
        pieces.iter().filter(|piece| piece.border_size < widest).map(entry).collect();
    let mut outsides = Tries::with_capacity(entries.len());
    let tree = outsides.add(&entries);
    drop(entries);

    let check = |chunk: usize, budget: &Budget| {
        let is_needed = |piece: &Piece<W>| {
            let holds = |other: &Entry<W>| {
                other.number < piece.border_size && !other.key.meets(&piece.members)
            };
            let mut visits = 0;
            let needed = outsides.next(&mut tree.clone(), &mut visits, holds).is_none();
            budget.charge(visits * all.cost()).map(|()| needed)
        };
        pieces[chunk * CHUNK..].iter().take(CHUNK).map(is_needed).collect::<Budgeted<Vec<bool>>>()
    };
    let mut needed =
        workers.map(pieces.len().div_ceil(CHUNK), budget, &check)?.into_iter().flatten();
    pieces.retain(|_| needed.next() == Some(true));
    pieces.sort_unstable_by(|a, b| a.border.cmp(&b.border).then_with(|| a.members.cmp(&b.members)));
    Ok(pieces)
}
