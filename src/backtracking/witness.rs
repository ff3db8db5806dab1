//! Slow texts: spelling them, and confirming them by the matcher's count of steps.

use super::matcher::{COUNTLESS, run};
use super::program::{NO_LOOP, Program};
use super::shape::Shape;
use super::{Backtracking, Growth};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::dialect::Shortcut;
use crate::expr::Alphabet;
use crate::syntax::{GroupKind, Kind, Node, Pattern};

/// Exponential growth must reach this many steps, which take an engine a second or more.
const SLOW: f64 = 1e9;
/// The work doubles with each pump if it grows this much from 4 pumps to 16.
const SUDDEN: f64 = 4096.0;
/// A count that multiplies the work by this much when the text doubles is as bad as no count.
const STEEP: f64 = 256.0;
/// No pattern is called linear that was seen to take this many steps a character.
const HEAVY: f64 = 1e6;
/// The usual pumps at which polynomial growth is measured.
const PUMPS: usize = 32;
/// Captures and counters make the matcher's threads differ, so that it saves less work.
const FEW_PUMPS: usize = 12;
/// Caps the memory of a run, for when the budget is only a deadline.
const LONGEST_TEXT: usize = 1 << 22;
/// How many other letters are tried at the end of a text.
const SPARE_LETTERS: usize = 6;
/// A suffix is padded if the shortest match has a length in this range.
const PADDED: std::ops::RangeInclusive<usize> = 12..=1000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Witness {
    pub(super) prefix: Vec<u32>,
    pub(super) pump: Vec<u32>,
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

    pub(super) fn text(&self, pumps: usize) -> Vec<u32> {
        [&self.prefix[..], &self.pump.repeat(pumps), &self.suffix].concat()
    }

    fn with_ending(&self, ending: &[u32]) -> Self {
        Self { suffix: [&self.suffix, ending].concat(), ..self.clone() }
    }

    /// Moves the cuts past the first character of the pump, which keeps a surrogate pair whole.
    fn rotated(&self) -> Self {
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

pub(super) struct Judge<'a> {
    pub(super) pattern: &'a Pattern,
    pub(super) program: &'a Program,
    /// A character of each letter, the most readable first.
    pub(super) characters: Vec<u32>,
    /// Whether some run took very many steps a character.
    pub(super) saw_heavy_run: bool,
}

impl Judge<'_> {
    /// The verdict, if `witness` shows the claim. Unless it `is_exact`, other endings are tried too.
    pub(super) fn confirm(
        &mut self,
        witness: &Witness,
        claim: Claim,
        is_exact: bool,
        budget: &Budget,
    ) -> Budgeted<Option<Backtracking>> {
        let strangers =
            self.characters.iter().filter(|character| !witness.pump.contains(character));
        // The least readable letter is often the one that no class has.
        let mut spare: Vec<_> =
            strangers.copied().filter(|&c| char::from_u32(c).is_some()).collect();
        spare.sort_by_key(|&c| self.program.sets.iter().filter(|set| set.contains(c)).count());
        budget.charge(4 * spare.len() * self.program.sets.len())?;
        spare.truncate(SPARE_LETTERS);
        let endings = spare.iter().filter(|_| !is_exact).map(|&end| witness.with_ending(&[end]));
        for witness in std::iter::once(witness.clone()).chain(endings) {
            if let Some(plain) = self.verdict(&witness, claim, budget)? {
                let padded = self.past_shortcuts(&witness, &spare, claim, budget);
                return Ok(Some(padded.ok().flatten().unwrap_or(plain)));
            }
        }
        Ok(None)
    }

    /// Engines refuse some texts at a glance, so the suffix gets what they look for: a character
    /// that every match needs (PCRE2), one beyond Latin-1 (V8), and the length of a match (all).
    fn past_shortcuts(
        &mut self,
        witness: &Witness,
        spare: &[u32],
        claim: Claim,
        budget: &Budget,
    ) -> Budgeted<Option<Backtracking>> {
        let firsts = self.program.sets.iter().filter_map(|set| Some(set.ranges().first()?.0));
        let wanted = match self.pattern.engine().shortcut {
            Shortcut::LastLiteral => {
                last_literal(&self.pattern.root).filter(|c| !witness.pump.contains(c))
            }
            Shortcut::Latin1Text => firsts.max().filter(|&first| first > 0xFF).map(|_| '€'.into()),
            Shortcut::None => None,
        };
        let wanted = wanted.filter(|character| !witness.suffix.contains(character));
        let shape = Shape::of(&self.pattern.root);
        let length = Some(shape.shortest as usize).filter(|length| PADDED.contains(length));
        let missing = length.filter(|_| claim == Claim::Exponential).unwrap_or(0);
        if wanted.is_none() && missing == 0 {
            return Ok(None);
        }
        budget.charge(4 * shape.size)?;
        let bare = wanted.filter(|_| missing == 0).map(|wanted| vec![wanted]);
        let filled = spare.iter().map(|&filler| {
            std::iter::repeat_n(filler, missing.max(1)).chain(wanted).collect::<Vec<_>>()
        });
        for ending in bare.into_iter().chain(filled) {
            if let Some(verdict) = self.verdict(&witness.with_ending(&ending), claim, budget)? {
                return Ok(Some(verdict));
            }
        }
        Ok(None)
    }

    fn verdict(
        &mut self,
        witness: &Witness,
        claim: Claim,
        budget: &Budget,
    ) -> Budgeted<Option<Backtracking>> {
        let mut spellings =
            std::iter::once(witness.clone()).chain(std::iter::once_with(|| witness.rotated()));
        let Some((witness, [prefix, pump, suffix])) = spellings.find_map(|witness| {
            let parts = [&witness.prefix, &witness.pump, &witness.suffix]
                .map(|part| self.pattern.spell_text(part));
            parts.iter().all(Option::is_some).then_some((witness, parts))
        }) else {
            return Ok(None);
        };
        let (growth, is_shown) = match claim {
            Claim::Exponential => (Growth::Exponential, self.doubles(&witness, budget)?),
            Claim::Polynomial { beyond } => {
                let pumps = if self.program.captures.is_empty() { PUMPS } else { FEW_PUMPS };
                let mut curves =
                    |pumps: usize, part: &Budget| self.curves(&witness, pumps.max(beyond), part);
                let seen = budget.within(budget.left() / 4 * 3, |part| curves(pumps, part));
                (Growth::Polynomial, seen.or_else(|_| curves(FEW_PUMPS, budget))?)
            }
        };
        Ok(is_shown.then(|| Backtracking { prefix, pump, suffix, ..Backtracking::of(growth) }))
    }

    fn steps(&mut self, witness: &Witness, pumps: usize, budget: &Budget) -> Budgeted<f64> {
        let length = pumps.saturating_mul(witness.pump.len());
        if length > LONGEST_TEXT {
            return Err(Exhausted);
        }
        budget.charge(8 * length)?;
        let text = witness.text(pumps);
        let steps = run(self.pattern, self.program, &text, 0, budget)?.steps;
        self.saw_heavy_run |= steps > HEAVY * text.len() as f64;
        Ok(steps)
    }

    /// Doubling the pumps multiplies a polynomial by a constant, and an exponential by itself.
    fn doubles(&mut self, witness: &Witness, budget: &Budget) -> Budgeted<bool> {
        let (mut quarter, mut half) =
            (self.steps(witness, 4, budget)?, self.steps(witness, 8, budget)?);
        for pumps in [16, 32, 64] {
            let whole = self.steps(witness, pumps, budget)?;
            let (before, after) = (half / quarter, whole / half);
            // A count can cap the work just as it becomes slow, and so hide the curve.
            let is_sudden = pumps == 16 && before * after >= SUDDEN;
            let is_steep = is_sudden || after >= STEEP || after * after >= before * before * before;
            if whole >= COUNTLESS || whole >= SLOW && is_steep {
                return Ok(true);
            }
            (quarter, half) = (half, whole);
        }
        self.overrun_counts(witness, budget)?;
        Ok(false)
    }

    /// Looks for a heavy run on longer texts, up to one that fails by being too long for the counts.
    fn overrun_counts(&mut self, witness: &Witness, budget: &Budget) -> Budgeted<()> {
        let loops = self.program.loops.iter();
        let spans = loops.filter_map(|one| {
            if one.rounds.is_finite() { Some(one.rounds) } else { one.count.map(f64::from) }
        });
        let (longest, mut pumps) = (spans.fold(0.0, f64::max) as usize, 64_usize);
        while pumps <= longest && !self.saw_heavy_run {
            pumps = pumps.saturating_mul(4).min(longest.saturating_add(1));
            self.steps(witness, pumps, budget)?;
        }
        Ok(())
    }

    /// The second difference is blind to linear cost, however large, and is `6cn²` for `cn²`.
    fn curves(&mut self, witness: &Witness, pumps: usize, budget: &Budget) -> Budgeted<bool> {
        let mut steps = [0.0; 3];
        for (doublings, steps) in steps.iter_mut().enumerate() {
            *steps = self.steps(witness, pumps.saturating_mul(1 << doublings), budget)?;
        }
        let excess = steps[2] - steps[1] - 2.0 * (steps[1] - steps[0]);
        Ok(steps[2] >= COUNTLESS || 2.0 * excess >= (pumps * pumps) as f64)
    }

    /// The spans of the loops `owners`, and of the loops around them if `with_outer`.
    pub(super) fn blame(&self, verdict: &mut Backtracking, owners: &[u32], with_outer: bool) {
        let loops = &self.program.loops;
        for &owner in owners {
            let outer = |&inner: &u32| {
                (with_outer && inner != NO_LOOP).then(|| loops[inner as usize].parent)
            };
            let spans =
                std::iter::successors(Some(owner), outer).map(|owner| loops[owner as usize].span);
            verdict.loops.extend(spans.filter(|span| !span.is_empty()));
        }
        verdict.loops.sort_unstable_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
        verdict.loops.dedup();
    }
}

/// The last literal that every match has.
fn last_literal(node: &Node) -> Option<u32> {
    match &node.kind {
        Kind::Literal(character) => Some(*character),
        Kind::Concat(nodes) => nodes.iter().rev().find_map(last_literal),
        Kind::Alternation(branches) => {
            let first = last_literal(&branches[0])?;
            branches[1..].iter().all(|branch| last_literal(branch) == Some(first)).then_some(first)
        }
        Kind::Repeat(repeat) if repeat.min > 0 => last_literal(&repeat.body),
        Kind::Group(GroupKind::Look { behind, negated }, _) if *behind || *negated => None,
        Kind::Group(_, body) => last_literal(body),
        _ => None,
    }
}
