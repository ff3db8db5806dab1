//! What the tables of cases share: patterns as expressions, and languages of published height.

use crate::automata::{Dfa, equivalent, glushkov, minimal_dfa};
use crate::budget::Budget;
use crate::dialect::Dialect;
use crate::expr::{Expr, Translator};
use crate::syntax::{Pattern, parse};

pub(super) fn pattern(text: &str) -> Pattern {
    parse(text, Some(Dialect::Js), "").unwrap()
}

/// An opaque part weighs its written height.
pub(super) fn expr(text: &str) -> Expr {
    let (pattern, budget) = (pattern(text), Budget::unlimited());
    let mut translator = Translator::new(&[&pattern], &budget).unwrap();
    translator.part(&pattern, &pattern.root, &mut Expr::height).unwrap().expr
}

pub(super) fn minimal(expr: &Expr) -> Dfa {
    let budget = &Budget::unlimited();
    minimal_dfa(&glushkov(expr, budget).unwrap(), budget).unwrap()
}

pub(super) fn are_equal(first: &str, second: &str) -> bool {
    let (patterns, budget) = ([first, second].map(pattern), &Budget::unlimited());
    let mut translator = Translator::new(&patterns.each_ref(), budget).unwrap();
    let [first, second] = patterns.each_ref().map(|pattern| {
        glushkov(&translator.expr(pattern, &pattern.root).unwrap(), budget).unwrap()
    });
    equivalent(&first, &second, budget).unwrap()
}

/// Eggan (1963): `a*`, `(a*b*c)*`, and so on. Each is two copies of the last over letters of their
/// own, and one more letter, under a star.
pub(super) fn eggan(height: u32) -> String {
    fn build(height: u32, letters: &mut impl Iterator<Item = char>) -> String {
        if height == 0 {
            return String::new();
        }
        let (left, right) = (build(height - 1, letters), build(height - 1, letters));
        format!("({left}{right}{})*", letters.next().unwrap())
    }
    build(height, &mut ('a'..='z'))
}

/// Dejean and Schützenberger (1966): `(ab)*`, `(aa(ab)*bb(ab)*)*`, and so on, over two letters.
pub(super) fn dejean_schutzenberger(height: u32) -> String {
    (0..height).fold(String::new(), |inner, level| {
        let run = 1 << level;
        format!("(a{{{run}}}{inner}b{{{run}}}{inner})*")
    })
}

/// Balanced words of `a` and `b` that nest at most `depth` deep. The minimal automaton is a
/// bideterministic two-way path of depth + 1 states, so the height is ⌊log₂(depth + 1)⌋.
pub(super) fn brackets(depth: u32) -> String {
    (0..depth).fold(String::new(), |inner, _| format!("(a{inner}b)*"))
}
