//! The latest sets known to need some rank, indexed to find those inside a given set.

use crate::graph_core::rank::set::{Set, Words};

const BLOCK: usize = 256;

/// Bounds the blocks times the vertices, which keeps an index at about 256 kB.
const MOST_COLUMNS: usize = 4096;

/// Some cores of one block, by their slots in it.
type Column = Set<[u64; BLOCK / 64]>;

#[derive(Clone)]
pub(super) struct Cores<W> {
    vertex_count: usize,
    /// A ring, in which the newest core replaces the oldest.
    cores: Vec<Set<W>>,
    capacity: usize,
    added: usize,
    /// For each block and then each vertex, the cores that have the vertex.
    columns: Vec<Column>,
}

impl<W: Words> Cores<W> {
    pub(super) fn new(vertex_count: usize) -> Self {
        let capacity = BLOCK * (MOST_COLUMNS / vertex_count.max(64)).max(1);
        Self { vertex_count, cores: Vec::new(), capacity, added: 0, columns: Vec::new() }
    }

    /// The steps that [`Self::avoiding`] takes for each vertex.
    pub(super) fn cost(&self) -> usize {
        self.cores.len().div_ceil(BLOCK)
    }

    pub(super) fn add(&mut self, core: Set<W>) {
        let slot = self.added % self.capacity;
        self.added += 1;
        let start = slot / BLOCK * self.vertex_count;
        if start == self.columns.len() {
            self.columns.resize(start + self.vertex_count, Column::empty(BLOCK));
        }
        for vertex in core.iter().chain(self.cores.get(slot).into_iter().flat_map(Set::iter)) {
            self.columns[start + vertex as usize].toggle((slot % BLOCK) as u32);
        }
        match self.cores.get_mut(slot) {
            Some(oldest) => *oldest = core,
            None => self.cores.push(core),
        }
    }

    /// The cores added since this was a copy of `earlier`.
    pub(super) fn since(&self, earlier: &Self) -> Vec<Set<W>> {
        let first = earlier.added.max(self.added.saturating_sub(self.capacity));
        (first..self.added).map(|index| self.cores[index % self.capacity].clone()).collect()
    }

    /// The cores that have no vertex of `outside`.
    pub(super) fn avoiding<'a>(&'a self, outside: &Set<W>) -> impl Iterator<Item = &'a Set<W>> {
        let blocks = self.columns.chunks(self.vertex_count).zip(self.cores.chunks(BLOCK));
        blocks.flat_map(|(columns, cores)| {
            let taken = outside
                .iter()
                .fold(Column::empty(BLOCK), |taken, vertex| taken.or(&columns[vertex as usize]));
            taken.into_non_members().map_while(|slot| cores.get(slot as usize))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_latest_cores_that_avoid_a_set() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut pick = || Set::<[u64; 1]>::of(64, (0..6).map(|_| rng.u32(..64)));
        let mut cores = Cores::new(64);
        let added: Vec<_> = (0..cores.capacity + 300).map(|_| pick()).collect();
        added.iter().for_each(|core| cores.add(core.clone()));
        assert!(cores.since(&Cores::new(64)) == added[300..]);
        let outside = pick();
        let mut found: Vec<_> = cores.avoiding(&outside).collect();
        let mut expected: Vec<_> =
            added[300..].iter().filter(|core| !core.meets(&outside)).collect();
        found.sort();
        expected.sort();
        assert!(found == expected && !found.is_empty());
    }
}
