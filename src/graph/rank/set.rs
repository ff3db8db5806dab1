//! Vertex sets as bits, in a width chosen for the graph.
//!
//! The exact searches do little but copy and combine sets, so up to 256 vertices a set is an array
//! whose length the compiler knows. That is why this is neither `fixedbitset` nor the growing
//! [`IdSet`](crate::bits::IdSet). With `fixedbitset`, the search by cores took 5 times the
//! instructions, and the search by subtrees 3.5 times.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use smallvec::{SmallVec, smallvec};

use crate::bits::members;

/// The storage of a [`Set`]. Arrays keep the searches in registers, and [`Wide`] holds any graph.
pub(super) trait Words: AsRef<[u64]> + AsMut<[u64]> + Clone + Send + Sync {
    fn zeros(bits: usize) -> Self;
}

pub(super) type Wide = SmallVec<[u64; 8]>;

impl<const N: usize> Words for [u64; N] {
    fn zeros(_: usize) -> Self {
        [0; N]
    }
}

impl Words for Wide {
    fn zeros(bits: usize) -> Self {
        smallvec![0; bits.div_ceil(64)]
    }
}

/// Sets are ordered as binary numbers, with the greatest vertex as the leading bit.
#[derive(Clone)]
pub(super) struct Set<W>(W);

impl<W: Words> Set<W> {
    pub(super) fn empty(vertex_count: usize) -> Self {
        Self(W::zeros(vertex_count))
    }

    pub(super) fn of(vertex_count: usize, vertices: impl IntoIterator<Item = u32>) -> Self {
        vertices.into_iter().fold(Self::empty(vertex_count), Self::with)
    }

    /// The empty set of the same width.
    pub(super) fn cleared(&self) -> Self {
        Self::empty(64 * self.words().len())
    }

    /// The steps that one operation on the set costs.
    pub(super) fn cost(&self) -> usize {
        let words = self.words().len();
        if words <= 4 { words.div_ceil(2) } else { words }
    }

    /// The memory that the set takes, counted alike on every machine.
    pub(super) fn bytes(&self) -> usize {
        let words = self.words().len();
        8 * if words <= 4 { words } else { words + 10 }
    }

    fn words(&self) -> &[u64] {
        self.0.as_ref()
    }

    fn pairs(
        &self,
        other: &Self,
    ) -> impl DoubleEndedIterator<Item = (u64, u64)> + ExactSizeIterator {
        self.words().iter().zip(other.words()).map(|(&a, &b)| (a, b))
    }

    fn merge(mut self, other: &Self, merge: impl Fn(u64, u64) -> u64) -> Self {
        for (word, &other) in self.0.as_mut().iter_mut().zip(other.words()) {
            *word = merge(*word, other);
        }
        self
    }

    pub(super) fn contains(&self, vertex: u32) -> bool {
        self.words()[vertex as usize / 64] >> (vertex % 64) & 1 == 1
    }

    pub(super) fn insert(&mut self, vertex: u32) {
        self.0.as_mut()[vertex as usize / 64] |= 1 << (vertex % 64);
    }

    pub(super) fn remove(&mut self, vertex: u32) {
        self.0.as_mut()[vertex as usize / 64] &= !(1 << (vertex % 64));
    }

    pub(super) fn toggle(&mut self, vertex: u32) {
        self.0.as_mut()[vertex as usize / 64] ^= 1 << (vertex % 64);
    }

    pub(super) fn with(mut self, vertex: u32) -> Self {
        self.insert(vertex);
        self
    }

    pub(super) fn without(mut self, vertex: u32) -> Self {
        self.remove(vertex);
        self
    }

    pub(super) fn or(self, other: &Self) -> Self {
        self.merge(other, |a, b| a | b)
    }

    pub(super) fn and(self, other: &Self) -> Self {
        self.merge(other, |a, b| a & b)
    }

    pub(super) fn minus(self, other: &Self) -> Self {
        self.merge(other, |a, b| a & !b)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.words().iter().fold(0, |any, word| any | word) == 0
    }

    pub(super) fn meets(&self, other: &Self) -> bool {
        self.pairs(other).fold(0, |any, (a, b)| any | (a & b)) != 0
    }

    pub(super) fn is_within(&self, other: &Self) -> bool {
        self.pairs(other).fold(0, |any, (a, b)| any | (a & !b)) == 0
    }

    pub(super) fn len(&self) -> u32 {
        self.words().iter().map(|word| word.count_ones()).sum()
    }

    pub(super) fn count_within(&self, other: &Self) -> u32 {
        self.pairs(other).map(|(a, b)| (a & b).count_ones()).sum()
    }

    pub(super) fn count_outside(&self, other: &Self) -> u32 {
        self.pairs(other).map(|(a, b)| (a & !b).count_ones()).sum()
    }

    pub(super) fn first(&self) -> Option<u32> {
        self.iter().next()
    }

    /// The least vertex, given that none is below `start`.
    pub(super) fn first_from(&self, start: u32) -> Option<u32> {
        let words = self.words();
        let index = (start as usize / 64..words.len()).find(|&index| words[index] != 0)?;
        Some(64 * index as u32 + words[index].trailing_zeros())
    }

    /// The greatest vertex that only one of the sets has.
    pub(super) fn last_difference(&self, other: &Self) -> Option<u32> {
        let (index, (a, b)) = self.pairs(other).enumerate().rfind(|(_, (a, b))| a != b)?;
        Some(64 * index as u32 + (a ^ b).ilog2())
    }

    /// In ascending order.
    pub(super) fn iter(&self) -> impl Iterator<Item = u32> {
        let (mut index, mut word) = (0, self.words()[0]);
        std::iter::from_fn(move || {
            while word == 0 {
                index += 1;
                word = *self.words().get(index)?;
            }
            let bit = word.trailing_zeros();
            word &= word - 1;
            Some(64 * index as u32 + bit)
        })
    }
}

impl<const N: usize> Set<[u64; N]> {
    /// What the set has room for and does not hold, in ascending order.
    pub(super) fn into_non_members(self) -> impl Iterator<Item = u32> {
        let words = self.0.into_iter().enumerate();
        words.flat_map(|(index, word)| members(!word).map(move |bit| (64 * index + bit) as u32))
    }
}

impl<W: Words> PartialEq for Set<W> {
    fn eq(&self, other: &Self) -> bool {
        self.pairs(other).fold(0, |any, (a, b)| any | (a ^ b)) == 0
    }
}

impl<W: Words> Eq for Set<W> {}

impl<W: Words> Ord for Set<W> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.pairs(other).rfind(|(a, b)| a != b).map_or(Ordering::Equal, |(a, b)| a.cmp(&b))
    }
}

impl<W: Words> PartialOrd for Set<W> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<W: Words> Hash for Set<W> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // A multiplying hasher moves bits only upwards, so the upper half is folded in first.
        self.words().iter().for_each(|word| state.write_u64(word ^ (word >> 32)));
    }
}
