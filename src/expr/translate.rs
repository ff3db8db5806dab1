//! From the syntax tree to expressions.
//!
//! The translation loses only spelling: trees with equal expressions under one translator match
//! alike, with the same spans and groups.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Alphabet, Count, Expr, Opaque, OpaqueKind};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, cost};
use crate::dialect::Unit;
use crate::syntax::{CharSet, Greed, GroupKind, Kind, Node, Pattern, Repeat};

/// The steps that it costs to work out the characters of a leaf.
const LEAF_COST: usize = 60;

/// A node of the syntax tree beside its meaning.
pub(crate) struct Subpattern<'p> {
    pub(crate) node: &'p Node,
    pub(crate) expr: Expr,
    pub(crate) written_height: u32,
    /// In the order of [`Node::children`].
    pub(crate) children: Vec<Subpattern<'p>>,
}

pub(crate) struct Translator {
    pub(crate) alphabet: Alphabet,
    /// What the characters of the alphabet are.
    pub(crate) unit: Unit,
    leaves: FxHashMap<CharSet, Expr>,
    /// The meaning of each opaque letter, and the text that first had it.
    opaque: Vec<(Opaque, String)>,
    opaque_letters: FxHashMap<Opaque, Expr>,
    synonyms: FxHashMap<Expr, Expr>,
}

impl Translator {
    /// A translator whose letters make up every set of characters in `patterns`.
    pub(crate) fn new(patterns: &[&Pattern], budget: &Budget) -> Budgeted<Self> {
        let mut sets = IndexSet::with_hasher(FxBuildHasher);
        let mut charged = Ok(());
        for pattern in patterns {
            sets.insert(pattern.universe());
            pattern.root.walk(&mut |node| {
                if charged.is_ok() && node.is_character() {
                    let set = pattern.characters(node);
                    charged = budget.charge(LEAF_COST + cost::ARC * set.ranges().len());
                    sets.insert(set);
                }
            });
        }
        charged?;
        let sets: Vec<_> = sets.into_iter().collect();
        let (alphabet, members) = Alphabet::of(&sets, budget)?;
        let leaves = sets.into_iter().zip(members.into_iter().map(Expr::letters)).collect();
        Ok(Self { leaves, ..Self::over(alphabet, patterns[0].unit) })
    }

    pub(crate) fn over(alphabet: Alphabet, unit: Unit) -> Self {
        let (leaves, opaque, opaque_letters, synonyms) = Default::default();
        Self { alphabet, unit, leaves, opaque, opaque_letters, synonyms }
    }

    /// The expression for `node`, or `None` if it has a set that is not made of whole letters.
    pub(crate) fn expr(&mut self, pattern: &Pattern, node: &Node) -> Option<Expr> {
        Some(self.part(pattern, node, &mut Expr::height)?.expr)
    }

    /// Translates `node` and all below it. `weigh` gives the height that an opaque body counts for.
    pub(crate) fn part<'p>(
        &mut self,
        pattern: &Pattern,
        node: &'p Node,
        weigh: &mut dyn FnMut(&Expr) -> u32,
    ) -> Option<Subpattern<'p>> {
        if node.is_character() {
            let expr = self.leaf(pattern.characters(node))?;
            return Some(Subpattern { node, expr, written_height: 0, children: Vec::new() });
        }
        let children = node.children().map(|child| self.part(pattern, child, weigh));
        let children: Vec<Subpattern> = children.collect::<Option<_>>()?;
        let mut exprs = children.iter().map(|child| child.expr.clone());
        let expr = match (Self::opaque_of(pattern, node, &children), &node.kind) {
            (Some(opaque), _) => self.opaque_letter(opaque, pattern.source(node.span), weigh),
            (_, Kind::Alternation(_)) => Expr::union(exprs),
            (_, Kind::Repeat(repeat)) => exprs.next()?.repeat(count_of(repeat)),
            (_, Kind::Group(GroupKind::Capture { index, .. }, _)) => exprs.next()?.capture(*index),
            (_, Kind::Group(..)) => exprs.next()?,
            _ => Expr::concat(exprs),
        };
        let is_star = matches!(&node.kind, Kind::Repeat(repeat) if repeat.max.is_none());
        let inside = children.iter().map(|child| child.written_height).max().unwrap_or(0);
        Some(Subpattern { node, expr, written_height: inside + u32::from(is_star), children })
    }

    /// Reads `node`, an opaque part whose body was rewritten, as `letter` from now on. If it is
    /// another letter already, as `(b+)++` may come to be `b++`, the two become synonyms.
    pub(crate) fn alias(&mut self, pattern: &Pattern, node: &Node, letter: &Expr) -> Option<()> {
        let children = node.children().map(|child| self.part(pattern, child, &mut Expr::height));
        let opaque = Self::opaque_of(pattern, node, &children.collect::<Option<Vec<_>>>()?)?;
        let known = self.opaque_letters.entry(opaque).or_insert_with(|| letter.clone()).clone();
        let (known, letter) = (self.without_synonyms(&known), self.without_synonyms(letter));
        if known != letter {
            self.synonyms.insert(letter, known);
        }
        Some(())
    }

    /// `expr` with one letter for all that [`Self::alias`] has shown to be the same.
    pub(crate) fn without_synonyms(&self, expr: &Expr) -> Expr {
        match self.synonyms.get(expr) {
            _ if self.synonyms.is_empty() => expr.clone(),
            Some(same) => self.without_synonyms(same),
            None => expr.map_children(|child| self.without_synonyms(child)),
        }
    }

    /// The meaning and text of `letter`, if it is opaque.
    pub(crate) fn opaque(&self, letter: u32) -> Option<(&Opaque, &str)> {
        let (opaque, text) = self.opaque.get(letter.checked_sub(self.alphabet.len())? as usize)?;
        Some((opaque, text))
    }

    /// The number of letters so far, opaque ones included.
    pub(crate) fn letter_count(&self) -> u32 {
        self.alphabet.len() + self.opaque.len() as u32
    }

    /// The letters that stand for characters.
    pub(crate) fn character_letters(&self) -> Bits {
        (0..self.alphabet.len()).collect()
    }

    fn leaf(&mut self, set: CharSet) -> Option<Expr> {
        if let Some(leaf) = self.leaves.get(&set) {
            return Some(leaf.clone());
        }
        let leaf = Expr::letters(self.alphabet.letters_of(&set)?);
        self.leaves.insert(set, leaf.clone());
        Some(leaf)
    }

    fn opaque_of(pattern: &Pattern, node: &Node, children: &[Subpattern]) -> Option<Opaque> {
        let kind = OpaqueKind::of(pattern, node)?;
        let bodies = children.iter().map(|child| match &node.kind {
            Kind::Repeat(repeat) => child.expr.clone().repeat(count_of(repeat)),
            _ => child.expr.clone(),
        });
        Some(Opaque { kind, bodies: bodies.collect() })
    }

    fn opaque_letter(
        &mut self,
        opaque: Opaque,
        text: &str,
        weigh: &mut dyn FnMut(&Expr) -> u32,
    ) -> Expr {
        if let Some(letter) = self.opaque_letters.get(&opaque) {
            return letter.clone();
        }
        let height = opaque.bodies.iter().map(weigh).max().unwrap_or(0);
        let letter = Expr::opaque(self.letter_count(), height);
        self.opaque.push((opaque.clone(), text.to_owned()));
        self.opaque_letters.insert(opaque, letter.clone());
        letter
    }
}

fn count_of(repeat: &Repeat) -> Count {
    let lazy = repeat.greed == Greed::Lazy && repeat.max != Some(repeat.min);
    Count { min: repeat.min, max: repeat.max, lazy }
}
