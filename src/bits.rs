//! Sets of small integers: letters, states, cells.
//!
//! Most hold under 128 members and are made and hashed in inner loops, so they live inline. That is
//! why this is not `fixedbitset`, which puts every set on the heap. With it, proving the heights of
//! the languages of known height took 12% more instructions, and building a large DFA 7% more.

use std::marker::PhantomData;

use smallvec::SmallVec;

use crate::ids::Id;

/// A set of letters, or of other plain numbers.
pub(crate) type Bits = IdSet<u32>;

/// The members of a set that is held in one word, in ascending order.
#[inline]
pub(crate) fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let least = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(least)
    })
}

/// A set that grows as it needs to.
///
/// Invariant: the last word is not zero, so equal sets have equal words.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct IdSet<I>(SmallVec<[u64; 2]>, PhantomData<I>);

impl<I> Default for IdSet<I> {
    fn default() -> Self {
        Self(SmallVec::new(), PhantomData)
    }
}

impl<I> Clone for IdSet<I> {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0), PhantomData)
    }
}

impl<I: Id> IdSet<I> {
    pub(crate) fn single(member: I) -> Self {
        std::iter::once(member).collect()
    }

    pub(crate) fn insert(&mut self, member: I) {
        let word = member.index() / 64;
        if word >= self.0.len() {
            self.0.resize(word + 1, 0);
        }
        self.0[word] |= 1 << (member.index() % 64);
    }

    pub(crate) fn contains(&self, member: I) -> bool {
        self.0.get(member.index() / 64).is_some_and(|word| word >> (member.index() % 64) & 1 == 1)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The steps that one operation on the set costs.
    pub(crate) fn cost(&self) -> usize {
        self.0.len() + 1
    }

    pub(crate) fn first(&self) -> Option<I> {
        self.iter().next()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = I> + '_ {
        self.0
            .iter()
            .zip((0..).step_by(64))
            .flat_map(|(&word, base)| members(word).map(move |bit| I::from_index(base + bit)))
    }

    pub(crate) fn union_with(&mut self, other: &Self) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        self.0.iter_mut().zip(&other.0).for_each(|(ours, theirs)| *ours |= theirs);
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let words = self.0.iter().zip(&other.0).map(|(ours, theirs)| ours & theirs);
        Self(words.collect(), PhantomData).trimmed()
    }

    pub(crate) fn difference(&self, other: &Self) -> Self {
        let mut rest = self.clone();
        rest.0.iter_mut().zip(&other.0).for_each(|(ours, theirs)| *ours &= !theirs);
        rest.trimmed()
    }

    pub(crate) fn intersects(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(ours, theirs)| ours & theirs != 0)
    }

    pub(crate) fn is_subset(&self, other: &Self) -> bool {
        self.0.len() <= other.0.len()
            && self.0.iter().zip(&other.0).all(|(ours, theirs)| ours & !theirs == 0)
    }

    fn trimmed(mut self) -> Self {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
        self
    }
}

impl<I: Id> FromIterator<I> for IdSet<I> {
    fn from_iter<Ids: IntoIterator<Item = I>>(ids: Ids) -> Self {
        let mut bits = Self::default();
        ids.into_iter().for_each(|id| bits.insert(id));
        bits
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn agrees_with_ordered_sets() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [a, b]: [BTreeSet<u32>; 2] = [(); 2].map(|()| {
                let top = rng.u32(1..300);
                (0..rng.usize(..6)).map(|_| rng.u32(..top)).collect()
            });
            let [x, y]: [Bits; 2] = [&a, &b].map(|set| set.iter().copied().collect());
            assert!(x.iter().eq(a.iter().copied()));
            assert_eq!(x.intersection(&y), a.intersection(&b).copied().collect());
            assert_eq!(x.difference(&y), a.difference(&b).copied().collect());
            assert_eq!(x.is_subset(&y), a.is_subset(&b));
            assert_eq!(x.intersects(&y), !a.is_disjoint(&b));
        }
    }
}
