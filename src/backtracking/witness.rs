//! A text that may be slow: a prefix, a pump to repeat, and a suffix.

use crate::bits::Bits;
use crate::expr::Alphabet;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Witness {
    pub(super) prefix: Vec<u32>,
    pub(crate) pump: Vec<u32>,
    pub(super) suffix: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    /// The first character of each letter.
    Plain,
    /// A different character each time, while they last.
    Varied,
}

impl Witness {
    /// A readable text with these letters.
    pub(super) fn spell(alphabet: &Alphabet, parts: [&[Bits]; 3], spelling: Spelling) -> Self {
        let mut used = Vec::new();
        let mut spell = |letters: &Bits| {
            let (first, letter) = alphabet.sample(letters)?;
            if spelling == Spelling::Plain {
                return Some(first);
            }
            let set = alphabet.characters(&Bits::single(letter));
            let is_new = |character: &u32| set.contains(*character) && !used.contains(character);
            let character = (first..u32::from(b'~')).find(is_new).unwrap_or(first);
            used.extend(Some(character).filter(|character| !used.contains(character)));
            Some(character)
        };
        let [prefix, pump, suffix] = parts.map(|word| word.iter().filter_map(&mut spell).collect());
        Self { prefix, pump, suffix }
    }

    /// The same text from right to left.
    pub(super) fn mirrored(self) -> Self {
        let [suffix, pump, prefix] =
            [self.prefix, self.pump, self.suffix].map(|part| part.into_iter().rev().collect());
        Self { prefix, pump, suffix }
    }

    pub(crate) fn text(&self, pumps: usize) -> Vec<u32> {
        [&self.prefix[..], &self.pump.repeat(pumps), &self.suffix].concat()
    }

    pub(super) fn with_ending(&self, ending: &[u32]) -> Self {
        Self { suffix: [&self.suffix, ending].concat(), ..self.clone() }
    }

    /// Moves the cuts past the first character of the pump, which keeps a surrogate pair whole.
    pub(super) fn rotated(&self) -> Self {
        let (first, rest) = self.pump.split_at(1);
        let (prefix, pump) = ([&self.prefix, first].concat(), [rest, first].concat());
        Self { prefix, pump, suffix: [rest, &self.suffix].concat() }
    }
}

/// What a witness is meant to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    Exponential,
    /// Polynomial growth that goes on past this many pumps.
    Polynomial {
        beyond: usize,
    },
}
