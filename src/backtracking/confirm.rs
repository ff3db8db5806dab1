//! Confirms a witness by counting the reference matcher's steps on it.
//!
//! An automaton may have paths that the engine never tries, so its ambiguity is only a suspicion.
//! The witness is run with more and more pumps, and the counts must grow as is claimed. For `\s+$`,
//! twice the spaces take four times the steps. For `^(?:a|a)*$`, twice the letters square them.

use super::verdict::{Backtracking, Growth};
use super::witness::{Claim, Witness};
use crate::budget::{Budget, Budgeted, Exhausted, cost};
use crate::dialect::{Shortcut, Unit};
use crate::matching::{Extent, LoopId, MOST_STEPS, Program, run};
use crate::syntax::{GroupKind, Kind, Node, Pattern};

/// Exponential growth must reach this many steps, which take an engine a second or more.
const SLOW: f64 = 1e9;
/// The work doubles with each pump if it grows this much from 4 pumps to 16.
const SUDDEN: f64 = 4096.0;
/// A count that multiplies the work by this much when the text doubles is as bad as no
/// count.
const STEEP: f64 = 256.0;
/// No pattern is called linear that was seen to take this many steps a character.
pub(super) const HEAVY: f64 = 1e6;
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

pub(super) struct Confirmer<'a> {
    pub(super) pattern: &'a Pattern,
    pub(super) program: &'a Program,
    /// A character of each letter, the most readable first.
    pub(super) characters: Vec<u32>,
    /// Whether some run took very many steps a character.
    pub(super) saw_heavy_run: bool,
}

impl Confirmer<'_> {
    /// The verdict, if `witness` shows the claim. Unless it `is_exact`, other endings are tried
    /// too.
    pub(super) fn confirm(
        &mut self,
        witness: &Witness,
        claim: Claim,
        is_exact: bool,
        budget: &Budget,
    ) -> Budgeted<Option<Backtracking>> {
        let unpumped = self.characters.iter().filter(|character| !witness.pump.contains(character));
        // The least readable letter is often the one that no class has.
        let mut spare: Vec<_> =
            unpumped.copied().filter(|&c| char::from_u32(c).is_some()).collect();
        spare.sort_by_key(|&c| self.program.sets.iter().filter(|set| set.contains(c)).count());
        budget.charge(cost::VISIT * spare.len() * self.program.sets.len())?;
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

    /// Engines refuse some texts at a glance, so the suffix gets what they look for: the character
    /// that their [`Shortcut`] asks for, and the length of a match.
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
        let extent = Extent::of(&self.pattern.root);
        let length = Some(extent.shortest as usize).filter(|length| PADDED.contains(length));
        let missing = length.filter(|_| claim == Claim::Exponential).unwrap_or(0);
        if wanted.is_none() && missing == 0 {
            return Ok(None);
        }
        budget.charge(cost::VISIT * extent.size)?;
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
        // A cut inside a character is moved to its end. Only a byte can be shown by itself.
        let unit = self.pattern.unit;
        let is_whole = |witness: &Witness| {
            let parts = [&witness.prefix, &witness.pump, &witness.suffix];
            parts.iter().all(|part| unit.decode(part).iter().all(Result::is_ok))
        };
        let rotations = std::iter::successors(Some(witness.clone()), |last| Some(last.rotated()));
        let whole = rotations.take(unit.encode(char::MAX).len()).find(is_whole);
        let Some(witness) = whole.or_else(|| (unit == Unit::Byte).then(|| witness.clone())) else {
            return Ok(None);
        };
        let [prefix, pump, suffix] =
            [&witness.prefix, &witness.pump, &witness.suffix].map(|part| Some(unit.spell(part)));
        let (growth, is_shown) = match claim {
            Claim::Exponential => {
                (Growth::Exponential, self.grows_exponentially(&witness, budget)?)
            }
            Claim::Polynomial { beyond } => {
                let pumps = if self.program.captures.is_empty() { PUMPS } else { FEW_PUMPS };
                let mut grows_quadratically = |pumps: usize, part: &Budget| {
                    self.grows_quadratically(&witness, pumps.max(beyond), part)
                };
                let seen =
                    budget.within(budget.left() / 4 * 3, |part| grows_quadratically(pumps, part));
                (Growth::Polynomial, seen.or_else(|_| grows_quadratically(FEW_PUMPS, budget))?)
            }
        };
        let witness = Some(Box::new(witness));
        Ok(is_shown.then(|| Backtracking {
            prefix,
            pump,
            suffix,
            witness,
            ..Backtracking::of(growth)
        }))
    }

    fn steps(&mut self, witness: &Witness, pumps: usize, budget: &Budget) -> Budgeted<f64> {
        let length = pumps.saturating_mul(witness.pump.len());
        if length > LONGEST_TEXT {
            return Err(Exhausted);
        }
        budget.charge(cost::PUSH * length)?;
        let text = witness.text(pumps);
        let steps = run(self.pattern, self.program, &text, 0, budget)?.steps;
        self.saw_heavy_run |= steps > HEAVY * text.len() as f64;
        Ok(steps)
    }

    /// Doubling the pumps multiplies a polynomial by a constant, and an exponential by itself.
    fn grows_exponentially(&mut self, witness: &Witness, budget: &Budget) -> Budgeted<bool> {
        let (mut quarter, mut half) =
            (self.steps(witness, 4, budget)?, self.steps(witness, 8, budget)?);
        for pumps in [16, 32, 64] {
            let whole = self.steps(witness, pumps, budget)?;
            let (before, after) = (half / quarter, whole / half);
            // A count can cap the work just as it becomes slow, and so hide the curve.
            let is_sudden = pumps == 16 && before * after >= SUDDEN;
            let is_steep = is_sudden || after >= STEEP || after * after >= before * before * before;
            if whole >= MOST_STEPS || whole >= SLOW && is_steep {
                return Ok(true);
            }
            (quarter, half) = (half, whole);
        }
        self.overrun_counts(witness, budget)?;
        Ok(false)
    }

    /// Looks for a heavy run on longer texts, up to one that fails by being too long for the
    /// counts.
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
    fn grows_quadratically(
        &mut self,
        witness: &Witness,
        pumps: usize,
        budget: &Budget,
    ) -> Budgeted<bool> {
        let mut steps = [0.0; 3];
        for (power, steps) in steps.iter_mut().enumerate() {
            *steps = self.steps(witness, pumps.saturating_mul(1 << power), budget)?;
        }
        let excess = steps[2] - steps[1] - 2.0 * (steps[1] - steps[0]);
        Ok(steps[2] >= MOST_STEPS || 2.0 * excess >= (pumps * pumps) as f64)
    }

    /// Names the loops `pumped` in the verdict, and the loops around them if `with_outer`.
    pub(super) fn name_loops(
        &self,
        verdict: &mut Backtracking,
        pumped: &[LoopId],
        with_outer: bool,
    ) {
        let loops = &self.program.loops;
        for &one in pumped {
            let outer = |&inner: &LoopId| {
                (with_outer && inner != LoopId::NONE).then(|| loops[inner].parent)
            };
            let spans = std::iter::successors(Some(one), outer).map(|one| loops[one].span);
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
