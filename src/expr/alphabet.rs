//! Letters: the coarsest disjoint classes of characters that a pattern's sets are unions of.
//!
//! However many characters `\p{L}` holds, it costs one letter until another set cuts it. For
//! example, `[a-z]` and `[m-z0-9]` give three letters: `[0-9]`, `[a-l]` and `[m-z]`.

use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, cost};
use crate::syntax::CharSet;

/// The steps that it costs to sort and find the two ends of one range.
const RANGE_COST: usize = 12;

/// Marks an element that lies in none of the sets given to [`refine`].
pub(crate) const NO_BLOCK: u32 = u32::MAX;

/// Groups the elements `0..size` by which of `sets` hold them. Returns each element's block,
/// numbered by first element, and the number of blocks.
pub(crate) fn refine<S: IntoIterator<Item = u32>>(
    size: usize,
    sets: impl IntoIterator<Item = S>,
    budget: &Budget,
) -> Budgeted<(Vec<u32>, usize)> {
    budget.charge(cost::ARC * size)?;
    let mut block_of = vec![0; size];
    // For each block, the last set that cut it and the block that the cut part became.
    let mut cuts = vec![(usize::MAX, 0)];
    for (round, set) in sets.into_iter().enumerate() {
        let mut steps = 1;
        for element in set {
            let block = block_of[element as usize] as usize;
            if cuts[block].0 != round {
                cuts[block] = (round, cuts.len() as u32);
                cuts.push((usize::MAX, 0));
                steps += cost::VISIT;
            }
            block_of[element as usize] = cuts[block].1;
            steps += 1;
        }
        budget.charge(steps)?;
    }
    let mut numbers = vec![NO_BLOCK; cuts.len()];
    let mut count = 0;
    for block in &mut block_of {
        let number = &mut numbers[*block as usize];
        if *block != 0 && *number == NO_BLOCK {
            *number = count;
            count += 1;
        }
        *block = *number;
    }
    Ok((block_of, count as usize))
}

/// The letters that stand for characters. Opaque letters are numbered after them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Alphabet {
    letters: Vec<CharSet>,
}

impl Alphabet {
    /// The alphabet of `sets`, and the letters of each.
    pub(crate) fn of(sets: &[CharSet], budget: &Budget) -> Budgeted<(Self, Vec<Bits>)> {
        let ranges = || sets.iter().flat_map(CharSet::ranges);
        budget.charge(RANGE_COST * ranges().count())?;
        let mut cuts: Vec<u32> = ranges().flat_map(|&(first, last)| [first, last + 1]).collect();
        cuts.sort();
        cuts.dedup();
        let interval = |character| cuts.partition_point(|&cut| cut < character) as u32;
        let spans: Vec<Vec<_>> = sets
            .iter()
            .map(|set| set.ranges().iter().map(|&(a, b)| interval(a)..interval(b + 1)).collect())
            .collect();
        let intervals = |set: usize| spans[set].iter().cloned().flatten();
        let (letter_of, count) = refine(cuts.len(), (0..sets.len()).map(intervals), budget)?;
        budget.charge(sets.len() * (count / u32::BITS as usize + cost::PUSH))?;

        let mut letters = vec![Vec::new(); count];
        for (bounds, &letter) in cuts.windows(2).zip(&letter_of) {
            if letter != NO_BLOCK {
                letters[letter as usize].push((bounds[0], bounds[1] - 1));
            }
        }
        let members = (0..sets.len())
            .map(|set| intervals(set).map(|index| letter_of[index as usize]).collect())
            .collect();
        Ok((Self { letters: letters.into_iter().map(CharSet::from_ranges).collect() }, members))
    }

    pub(crate) fn len(&self) -> u32 {
        self.letters.len() as u32
    }

    /// The characters of `letters`; opaque letters add none.
    pub(crate) fn characters(&self, letters: &Bits) -> CharSet {
        let sets = letters.iter().filter_map(|letter| self.letters.get(letter as usize));
        CharSet::from_ranges(sets.flat_map(|set| set.ranges().iter().copied()))
    }

    /// The letters that make up exactly `set`, if any do.
    pub(crate) fn letters_of(&self, set: &CharSet) -> Option<Bits> {
        let is_inside = |&letter: &u32| set.contains(self.letters[letter as usize].ranges()[0].0);
        let letters = (0..self.len()).filter(is_inside).collect();
        (self.characters(&letters) == *set).then_some(letters)
    }

    /// Each letter with its characters.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u32, &CharSet)> {
        (0..).zip(&self.letters)
    }

    /// The most readable character of `letters`, with its letter.
    pub(crate) fn sample(&self, letters: &Bits) -> Option<(u32, u32)> {
        let samples = letters.iter().filter_map(|letter| {
            Some((most_readable(self.letters.get(letter as usize)?)?, letter))
        });
        samples.min().map(|((_, character), letter)| (character, letter))
    }

    /// For each letter, its most readable character after a rank, which is lower if that is easier.
    pub(crate) fn samples(&self) -> Vec<(usize, u32)> {
        self.letters.iter().filter_map(most_readable).collect()
    }
}

pub(crate) fn most_readable(set: &CharSet) -> Option<(usize, u32)> {
    const PREFERRED: [(u32, u32); 8] = [
        ('a' as u32, 'z' as u32),
        ('0' as u32, '9' as u32),
        ('A' as u32, 'Z' as u32),
        (' ' as u32, '~' as u32),
        ('\t' as u32, '\n' as u32),
        (0xA1, 0xD7FF),
        (0xE000, 0x10_FFFF),
        (0, 0x10_FFFF),
    ];
    let ranges = set.ranges();
    PREFERRED.iter().enumerate().find_map(|(rank, &(low, high))| {
        let &(first, _) = ranges.get(ranges.partition_point(|range| range.1 < low))?;
        (first <= high).then_some((rank, first.max(low)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_are_the_coarsest_partition() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..200 {
            let mut range = || {
                let first = rng.u32(..30);
                (first, first + rng.u32(..8))
            };
            let sets: Vec<_> = (0..4).map(|_| CharSet::from_ranges([range(), range()])).collect();
            let (alphabet, members) = Alphabet::of(&sets, &Budget::unlimited()).unwrap();
            for (set, letters) in sets.iter().zip(&members) {
                assert_eq!(alphabet.characters(letters), *set);
                assert_eq!(alphabet.letters_of(set).as_ref(), Some(letters));
            }
            let signatures: std::collections::BTreeSet<Vec<bool>> = (0..40)
                .map(|character| sets.iter().map(|set| set.contains(character)).collect())
                .filter(|signature: &Vec<bool>| signature.contains(&true))
                .collect();
            assert_eq!(alphabet.len() as usize, signatures.len());
        }
    }
}
