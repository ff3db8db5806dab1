//! Texts that may tell two patterns apart where no automaton can be built.
//!
//! Each is a random match of one pattern, with a few random changes. Finding nothing proves nothing.
//! The generator has a fixed seed, so one input gives one output.

use fastrand::Rng;

use crate::budget::{Budget, Budgeted, cost};
use crate::expr::Translator;
use crate::syntax::{GroupKind, Kind, Node, Pattern};

const SAMPLE_COUNT: usize = 3000;
const MOST_LENGTH: usize = 300;
/// How many rounds a repeat may take beyond those it needs.
const EXTRA_ROUNDS: u32 = 3;
/// Caps the depth in the tree, with the calls that led there.
const MOST_DEPTH: usize = 300;
/// The steps that it costs to work out the characters of a leaf, beside those for their ranges.
const LEAF_COST: usize = 60;

/// Calls `visit` on each sample, until it returns true.
pub(super) fn for_each_sample(
    patterns: [&Pattern; 2],
    budget: &Budget,
    mut visit: impl FnMut(&[u32]) -> Budgeted<bool>,
) -> Budgeted<()> {
    let characters = characters_to_try(patterns, budget)?;
    let mut rng = Rng::with_seed(0);
    for &pattern in patterns.iter().cycle().take(SAMPLE_COUNT) {
        let groups = vec![Vec::new(); pattern.group_count as usize + 1];
        budget.charge(cost::SETUP + groups.len())?;
        let (characters, rng) = (characters.as_slice(), &mut rng);
        let mut writer =
            SampleWriter { pattern, characters, rng, text: Vec::new(), groups, budget };
        writer.write(&pattern.root, 0)?;
        writer.mutate();
        if visit(&writer.text)? {
            break;
        }
    }
    Ok(())
}

/// `text` without each stretch that it does not need for `shows` to hold.
pub(super) fn shrink(mut text: Vec<u32>, mut shows: impl FnMut(&[u32]) -> bool) -> Vec<u32> {
    for length in [4, 2, 1, 1] {
        let mut at = 0;
        while at + length <= text.len() {
            let shorter = [&text[..at], &text[at + length..]].concat();
            if shows(&shorter) { text = shorter } else { at += 1 }
        }
    }
    text
}

/// Two of each letter, as a backreference can tell them apart, and those that assertions ask about.
fn characters_to_try(patterns: [&Pattern; 2], budget: &Budget) -> Budgeted<Vec<u32>> {
    let alphabet = Translator::new(&patterns, budget)?.alphabet;
    let mut characters = Vec::from(['a', ' ', '\n'].map(u32::from));
    for ((_, members), (_, first)) in alphabet.iter().zip(alphabet.samples()) {
        let other_case = char::from_u32(first).map_or(first, |it| it.to_ascii_uppercase().into());
        let some = [first, first + 1, other_case];
        characters.extend(some.into_iter().filter(|&character| members.contains(character)));
    }
    characters.sort_unstable();
    characters.dedup();
    Ok(characters)
}

struct SampleWriter<'a> {
    pattern: &'a Pattern,
    characters: &'a [u32],
    rng: &'a mut Rng,
    text: Vec<u32>,
    /// The last value of each group.
    groups: Vec<Vec<u32>>,
    budget: &'a Budget,
}

impl SampleWriter<'_> {
    /// `Rng::usize` would differ with the machine's word size.
    fn below(&mut self, count: usize) -> usize {
        self.rng.u32(..count.max(1) as u32) as usize
    }

    fn write(&mut self, node: &Node, depth: usize) -> Budgeted<()> {
        self.budget.charge(cost::VISIT)?;
        if self.text.len() > MOST_LENGTH || depth > MOST_DEPTH {
            return Ok(());
        }
        let (start, depth) = (self.text.len(), depth + 1);
        match &node.kind {
            Kind::Literal(_) | Kind::Class(_) | Kind::Set(_) => {
                let set = self.pattern.characters(node);
                self.budget.charge(LEAF_COST + set.ranges().len() + self.characters.len())?;
                let mut members =
                    self.characters.iter().filter(|&&character| set.contains(character));
                let chosen = self.below(members.clone().count());
                self.text.extend(members.nth(chosen));
            }
            Kind::Alternation(branches) => {
                let chosen = self.below(branches.len());
                self.write(&branches[chosen], depth)?;
            }
            Kind::Repeat(repeat) => {
                let most =
                    repeat.min.saturating_add(EXTRA_ROUNDS).min(repeat.max.unwrap_or(u32::MAX));
                let rounds = self.rng.u32(repeat.min..=most).min(MOST_LENGTH as u32);
                (0..rounds).try_for_each(|_| self.write(&repeat.body, depth))?;
            }
            Kind::Group(GroupKind::Capture { index, .. }, body) => {
                self.write(body, depth)?;
                self.groups[*index as usize] = self.text[start..].to_vec();
            }
            // What a lookaround asks for may be the context, or may be written by its neighbours.
            Kind::Group(GroupKind::Look { .. }, _) if self.rng.bool() => {}
            Kind::Backreference(reference) => {
                self.text.extend(self.groups.get(reference.group as usize).into_iter().flatten());
            }
            Kind::Recursion(reference) => {
                self.budget.charge(self.pattern.text.len())?;
                // A call counts as many levels, so that few nest.
                self.write(group_of(&self.pattern.root, reference.group), depth + MOST_DEPTH / 6)?;
            }
            Kind::Conditional(conditional) if self.rng.bool() => {
                self.write(&conditional.yes, depth)?
            }
            Kind::Conditional(conditional) => {
                conditional.no.iter().try_for_each(|no| self.write(no, depth))?;
            }
            _ => node.children().try_for_each(|child| self.write(child, depth))?,
        }
        Ok(())
    }

    fn mutate(&mut self) {
        while self.rng.bool() {
            let (at, chosen) = (self.below(self.text.len() + 1), self.below(self.characters.len()));
            match (self.below(4), self.characters[chosen]) {
                (0, _) if at < self.text.len() => _ = self.text.remove(at),
                (1, character) if at < self.text.len() => self.text[at] = character,
                (2, character) if self.rng.bool() => self.text.push(character),
                (2, character) => self.text.insert(0, character),
                (_, character) => self.text.insert(at, character),
            }
        }
    }
}

/// The first group with this number. Group 0 is the whole.
fn group_of(root: &Node, group: u32) -> &Node {
    let mut found = None;
    root.walk(&mut |node| {
        if matches!(node.kind, Kind::Group(GroupKind::Capture { index, .. }, _) if index == group) {
            found.get_or_insert(node);
        }
    });
    found.unwrap_or(root)
}
