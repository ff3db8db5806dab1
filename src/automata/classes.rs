//! The letters that one automaton tells apart. A piece of a pattern needs few of the whole's.

use crate::bits::Bits;
use crate::budget::{Budget, Budgeted};
use crate::expr::{NO_BLOCK, refine};

pub(crate) struct Classes {
    /// Disjoint sets of letters.
    pub(crate) letters: Vec<Bits>,
    /// For each label, the classes that make it up.
    pub(crate) of_label: Vec<Bits>,
}

impl Classes {
    pub(crate) fn of(labels: &[Bits], budget: &Budget) -> Budgeted<Self> {
        let size = labels.iter().filter_map(|label| label.iter().last()).max().map_or(0, |l| l + 1);
        let (class_of, count) = refine(size as usize, labels.iter().map(Bits::iter), budget)?;
        budget.charge((count + labels.len()) * (size as usize / 64 + 4))?;
        let mut letters = vec![Bits::default(); count];
        for (letter, &class) in (0..).zip(&class_of).filter(|(_, class)| **class != NO_BLOCK) {
            letters[class as usize].insert(letter);
        }
        let classes = |label: &Bits| label.iter().map(|letter| class_of[letter as usize]).collect();
        Ok(Self { letters, of_label: labels.iter().map(classes).collect() })
    }
}
