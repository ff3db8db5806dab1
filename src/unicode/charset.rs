//! Sets of characters, as sorted ranges.
//!
//! A character is a `u32` and not a `char`, because some engines match lone surrogates.

/// The code points that only UTF-16 has a use for.
pub(crate) const SURROGATES: (u32, u32) = (0xD800, 0xDFFF);

/// Invariant: the ranges are inclusive, sorted, and neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct CharSet {
    ranges: Vec<(u32, u32)>,
}

impl CharSet {
    pub(crate) fn single(character: u32) -> Self {
        Self { ranges: vec![(character, character)] }
    }

    /// The union of inclusive ranges given in any order.
    pub(crate) fn from_ranges(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1.saturating_add(1);
            if joins {
                kept.1 = kept.1.max(next.1);
            }
            joins
        });
        Self { ranges }
    }

    pub(crate) fn ranges(&self) -> &[(u32, u32)] {
        &self.ranges
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    pub(crate) fn contains(&self, character: u32) -> bool {
        let index = self.ranges.partition_point(|&(_, last)| last < character);
        self.ranges.get(index).is_some_and(|&(first, _)| first <= character)
    }

    pub(crate) fn is_subset(&self, other: &Self) -> bool {
        let mut theirs = other.ranges.iter().peekable();
        self.ranges.iter().all(|&(first, last)| {
            while theirs.next_if(|range| range.1 < first).is_some() {}
            theirs.peek().is_some_and(|range| range.0 <= first && last <= range.1)
        })
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges.iter().chain(&other.ranges).copied())
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let mut ranges = Vec::new();
        let (mut ours, mut theirs) = (0, 0);
        while let (Some(a), Some(b)) = (self.ranges.get(ours), other.ranges.get(theirs)) {
            let (first, last) = (a.0.max(b.0), a.1.min(b.1));
            if first <= last {
                ranges.push((first, last));
            }
            if a.1 < b.1 {
                ours += 1;
            } else {
                theirs += 1;
            }
        }
        Self { ranges }
    }

    pub(crate) fn difference(&self, other: &Self) -> Self {
        let mut gaps = Vec::with_capacity(other.ranges.len() + 1);
        let mut next = 0;
        for &(first, last) in &other.ranges {
            if next < first {
                gaps.push((next, first - 1));
            }
            next = last + 1;
        }
        gaps.push((next, u32::MAX));
        self.intersection(&Self { ranges: gaps })
    }
}
