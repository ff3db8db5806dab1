//! Readable labels for the letters of a pattern, and what each label means.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Meaning, Transition};
use crate::automata::{Dfa, Nfa, Obstacle, bideterminism_obstacle};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted};
use crate::expr::{Shape, Subpattern, Translator, is_opaque};
use crate::rewrite::{Groups, renumber};
use crate::syntax::{Condition, Kind, Node, Pattern, Special, describe_set, print};

impl Meaning {
    /// The meaning of the opaque part `node` by itself: with its flags, and without its groups.
    pub(super) fn of_opaque(pattern: &Pattern, groups: &Groups, node: &Node) -> Self {
        let depends = |node: &Node| match &node.kind {
            Kind::Conditional(conditional) => !matches!(conditional.condition, Condition::Look(_)),
            kind => matches!(
                kind,
                Kind::Backreference(_) | Kind::Recursion(_) | Kind::Special(Special::Control)
            ),
        };
        let text = (!groups.is_referenced_in(node) && !node.any(&depends)).then(|| {
            let mut alone = Node::built(Kind::Concat(vec![node.clone()]), pattern.flags);
            renumber(&mut alone, &|_| false)?;
            print(pattern, &alone)
        });
        text.flatten().map_or(Self::Dependent { height: node.written_height() }, Self::Opaque)
    }
}

/// The meaning of each opaque letter that is not inside another.
fn opaque_meanings(
    pattern: &Pattern,
    root: &Subpattern,
    budget: &Budget,
) -> Budgeted<FxHashMap<u32, Meaning>> {
    let (mut meanings, mut open, mut groups) = (FxHashMap::default(), vec![root], None);
    while let Some(part) = open.pop() {
        match *part.expr.shape() {
            Shape::Opaque { letter, .. } if is_opaque(part.node) => {
                if let Entry::Vacant(entry) = meanings.entry(letter) {
                    budget
                        .charge(2000 + 100 * part.node.span.range().len() + pattern.text.len())?;
                    let groups = groups.get_or_insert_with(|| Groups::of(pattern));
                    entry.insert(Meaning::of_opaque(pattern, groups, part.node));
                }
            }
            _ => open.extend(part.children.iter().rev()),
        }
    }
    Ok(meanings)
}

pub(super) struct Labels<'a> {
    pub(super) pattern: &'a Pattern,
    translator: &'a Translator,
    opaque: FxHashMap<u32, Meaning>,
    /// The labels that make up each set of letters: one class, and each opaque part.
    texts: FxHashMap<Bits, Vec<String>>,
    pub(super) meanings: BTreeMap<String, Meaning>,
}

impl<'a> Labels<'a> {
    /// `root` is needed only if there are opaque letters.
    pub(super) fn new(
        pattern: &'a Pattern,
        root: Option<&Subpattern>,
        translator: &'a Translator,
        budget: &Budget,
    ) -> Budgeted<Self> {
        let opaque = root
            .map(|root| opaque_meanings(pattern, root, budget))
            .transpose()?
            .unwrap_or_default();
        Ok(Self {
            pattern,
            translator,
            opaque,
            texts: FxHashMap::default(),
            meanings: BTreeMap::new(),
        })
    }

    pub(super) fn transitions(&mut self, nfa: &Nfa, budget: &Budget) -> Budgeted<Vec<Transition>> {
        let mut transitions = Vec::new();
        for (from, letters, to) in nfa.all_arcs() {
            let Some(letters) = letters else {
                transitions.push(Transition { from, to, label: None });
                continue;
            };
            budget.charge(if self.texts.contains_key(letters) { 0 } else { 2000 })?;
            for label in self.of(letters) {
                budget.charge(100 + label.len())?;
                transitions.push(Transition { from, to, label: Some(label.clone()) });
            }
        }
        Ok(transitions)
    }

    fn of(&mut self, letters: &Bits) -> &[String] {
        let Self { pattern, translator, opaque, texts, meanings } = self;
        texts.entry(letters.clone()).or_insert_with(|| {
            let set = translator.alphabet.characters(letters);
            let class = (!set.is_empty()).then(|| {
                (describe_set(&set, Some(pattern)), Meaning::Ranges(set.ranges().to_vec()))
            });
            let opaque = letters.iter().filter_map(|letter| {
                let (_, text) = translator.opaque(letter)?;
                // Scoped flags or group numbers can give one text two meanings.
                let earlier = (translator.alphabet.len()..letter)
                    .filter_map(|letter| translator.opaque(letter));
                let primes = earlier.filter(|other| other.1 == text).count();
                Some((format!("{text}{}", "′".repeat(primes)), opaque.get(&letter)?.clone()))
            });
            let named = class.into_iter().chain(opaque).map(|(mut text, meaning)| {
                while *meanings.entry(text.clone()).or_insert_with(|| meaning.clone()) != meaning {
                    text.push('′');
                }
                text
            });
            named.collect()
        })
    }

    pub(super) fn obstacle(&mut self, minimal: &Dfa) -> Option<String> {
        Some(match bideterminism_obstacle(minimal)? {
            Obstacle::AcceptingStates(count) => format!("it has {count} accepting states, not 1"),
            Obstacle::Merge { sources: [first, second], class, target } => {
                let label = self.of(&minimal.classes[class]).first()?;
                format!("states {first} and {second} both go to {target} on {label}")
            }
        })
    }
}
