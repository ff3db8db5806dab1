//! Bounds for languages whose minimal automaton is too large.
//!
//! For words u and v, the *quotient* of L is the words w with uwv in L. Its star height is no
//! greater than that of L, as a derivative of a pattern is made of the pattern's own parts, joined
//! without new stars. Allowing fewer letters in w raises no height either: put ∅ for the others. So
//! each nested loop is cut out by a shortest word that reaches it, a shortest that leaves it, and
//! its own letters. Any lower bound for that small language holds for the whole.
//!
//! The height of the loop alone would not do, as the rest of the pattern may cover its words:
//! `(b|ab*a)*|[ab]*` has height 1. A quotient is taken of the whole language, and so sees that.
//!
//! # Example
//!
//! The minimal automaton of `[xy]*x[xy]{30}-(a*ba*c)*` has more than 2³¹ states. After a prefix
//! that ends in `-`, and over the letters `a`, `b` and `c`, what is left has three states and
//! height 2.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::paths::shortest_path;
use super::{BoundQuery, LowerBound, LowerBy};
use crate::automata::{Nfa, glushkov_with_groups, minimal_dfa};
use crate::bits::Bits;
use crate::budget::cost::{ARC, LOOKUP, PUSH, SETUP, VISIT};
use crate::budget::{Budget, Budgeted};
use crate::expr::{Expr, Shape};

/// Finding a prefix and a suffix, for each state and arc of the automaton.
const CUTTING_OUT: usize = 12;

pub(super) fn raise(
    bound: &mut LowerBound,
    expr: &Expr,
    query: BoundQuery,
    budget: &Budget,
) -> Budgeted<()> {
    let (nfa, quotients) = quotients(expr, bound.height, budget)?;
    for letters_of in [Expr::alphabet, typical_letters] {
        for quotient in &quotients {
            // A quotient that is still too large must leave budget for the others.
            let _ = budget.within(budget.left() / 3, |budget| {
                quotient.raise(bound, &nfa, &letters_of(&quotient.of_loop), query, budget)
            });
        }
    }
    budget.check()
}

/// The words that can stand between a way into one loop and a way out of it.
pub(super) struct Quotient {
    pub(super) of_loop: Expr,
    prefix: Vec<u32>,
    suffix: Vec<u32>,
    /// The states that the prefix leads to, and those that accept the suffix.
    initial: Vec<u32>,
    accepting: Vec<u32>,
}

/// An automaton for `expr`, and the quotient of each loop above `height`, the highest first.
pub(super) fn quotients(
    expr: &Expr,
    height: u32,
    budget: &Budget,
) -> Budgeted<(Nfa, Vec<Quotient>)> {
    let mut loops = Vec::new();
    let marked = mark_loops(expr, height, &mut loops);
    let (nfa, groups) = glushkov_with_groups(&marked, budget)?;
    budget.charge(PUSH * nfa.cost())?;
    let (reversed, mut quotients) = (nfa.reversed(), Vec::new());
    for (number, of_loop) in (0..).zip(loops).filter(|(number, _)| groups.contains(&Some(*number)))
    {
        budget.charge(CUTTING_OUT * nfa.cost())?;
        let is_inside = |state: u32| groups[state as usize] == Some(number);
        let (mut prefix, mut suffix) = (word_to(&nfa, is_inside), word_to(&reversed, is_inside));
        // The last letter is the loop's own, and would pick one of its branches.
        prefix.pop();
        let (initial, accepting) =
            (states_after(&nfa, &prefix, budget)?, states_after(&reversed, &suffix, budget)?);
        suffix.reverse();
        quotients.push(Quotient { of_loop, prefix, suffix, initial, accepting });
    }
    quotients.sort_by_key(|it| (std::cmp::Reverse(it.of_loop.height()), it.of_loop.length()));
    Ok((nfa, quotients))
}

impl Quotient {
    /// Raises `bound` by the quotient's words over `letters`.
    pub(super) fn raise(
        &self,
        bound: &mut LowerBound,
        nfa: &Nfa,
        letters: &Bits,
        query: BoundQuery,
        budget: &Budget,
    ) -> Budgeted<()> {
        if self.of_loop.height() <= bound.height {
            return Ok(());
        }
        let minimal = minimal_dfa(&self.over(nfa, letters, budget)?, budget)?;
        let mut found = LowerBound::new(bound.height, LowerBy::Quotient);
        let result = super::raise(&mut found, &minimal, query, budget);
        if found.height > bound.height {
            for found in &mut found.loops {
                found.prefix.splice(..0, self.prefix.iter().copied().map(Bits::single));
                found.suffix.extend(self.suffix.iter().copied().map(Bits::single));
            }
            *bound = LowerBound { by: LowerBy::Quotient, ..found };
        }
        result
    }

    /// The part of `nfa` that `letters` reach after the prefix.
    fn over(&self, nfa: &Nfa, letters: &Bits, budget: &Budget) -> Budgeted<Nfa> {
        budget.charge(SETUP + LOOKUP * self.initial.len())?;
        let mut states = IndexSet::<u32, FxBuildHasher>::from_iter(self.initial.iter().copied());
        let mut part = Nfa::with_states(states.len());
        part.initial.extend(0..states.len() as u32);
        let mut source = 0;
        while let Some(&state) = states.get_index(source) {
            part.accepting[source] = self.accepting.binary_search(&state).is_ok();
            for (label, target) in nfa.arcs_from(state) {
                budget.charge(ARC)?;
                let Some(label) = label.filter(|label| label.intersects(letters)) else { continue };
                budget.charge(LOOKUP)?;
                let (target, is_new) = states.insert_full(target);
                if is_new {
                    part.add_state(budget)?;
                }
                part.add_arc(source as u32, Some(&label.intersection(letters)), target as u32);
            }
            source += 1;
        }
        budget.charge(PUSH * part.cost())?;
        Ok(part.trimmed().1)
    }
}

/// Wraps each outermost loop higher than `height` in a group that numbers it, and drops all others.
fn mark_loops(expr: &Expr, height: u32, loops: &mut Vec<Expr>) -> Expr {
    match expr.shape() {
        _ if expr.height() <= height => expr.plain(false),
        Shape::Capture { body, .. } => mark_loops(body, height, loops),
        Shape::Repeat { count, .. } if count.max.is_none() => {
            loops.push(expr.clone());
            expr.plain(false).capture(loops.len() as u32 - 1)
        }
        _ => expr.map_children(|child| mark_loops(child, height, loops)),
    }
}

/// One letter of each set in `expr`: the one that the fewest other sets have.
fn typical_letters(expr: &Expr) -> Bits {
    let mut sets = Vec::new();
    expr.for_each(&mut |node| sets.extend(node.label()));
    sets.sort_unstable();
    sets.dedup();
    let mut uses = rustc_hash::FxHashMap::<u32, usize>::default();
    sets.iter().flat_map(Bits::iter).for_each(|letter| *uses.entry(letter).or_default() += 1);
    sets.iter().filter_map(|set| set.iter().min_by_key(|letter| uses[letter])).collect()
}

/// A shortest word that leads to a state which `is_goal`.
fn word_to(nfa: &Nfa, is_goal: impl Fn(u32) -> bool) -> Vec<u32> {
    let (source, sink) = (nfa.state_count() as u32, nfa.state_count() as u32 + 1);
    let path = shortest_path(nfa.state_count() + 2, source, sink, |at| {
        let starts = nfa.initial.iter().filter(move |_| at == source).map(|&start| (None, start));
        let arcs = (at != source).then(|| nfa.arcs_from(at)).into_iter().flatten();
        let end = (at != source && is_goal(at)).then_some((None, sink));
        starts
            .chain(end)
            .chain(arcs.map(|(letters, target)| (letters.and_then(Bits::first), target)))
    });
    path.into_iter().flatten().collect()
}

/// The states that `word` leads to, in an automaton without ε-arcs.
fn states_after(nfa: &Nfa, word: &[u32], budget: &Budget) -> Budgeted<Vec<u32>> {
    word.iter().try_fold(nfa.initial.clone(), |states, &letter| {
        let mut next = Vec::new();
        for (letters, target) in states.iter().flat_map(|&state| nfa.arcs_from(state)) {
            budget.charge(VISIT)?;
            next.extend(letters.is_some_and(|letters| letters.contains(letter)).then_some(target));
        }
        next.sort_unstable();
        next.dedup();
        Ok(next)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::height::Weights;
    use crate::height::cases::{dejean_schutzenberger, eggan, expr};

    #[test]
    fn a_loop_is_bounded_in_its_context() {
        // The minimal automaton of this has 2³¹ states.
        const HUGE: &str = "[xy]*x[xy]{30}";
        for (text, height) in [
            (format!("{HUGE}-(a*ba*c)*"), 2),
            (format!("(a*ba*c)*-{HUGE}"), 2),
            (format!("{HUGE}-{}", eggan(3)), 3),
            (format!("{HUGE}|-{}-", dejean_schutzenberger(3)), 3),
            // These loops have an equal of height 1, or another branch covers them.
            (format!("{HUGE}-(a*b)*"), 1),
            (format!("{HUGE}-((b|ab*a)*|[ab]*)"), 1),
        ] {
            let expr = expr(&text);
            let weights = &Weights::of(&expr);
            let query = BoundQuery { ceiling: expr.height(), weights, wants_loops: false };
            let mut bound = LowerBound::of_shape(&expr);
            raise(&mut bound, &expr, query, &Budget::steps(10_000_000)).unwrap();
            let by = if height > 1 { LowerBy::Quotient } else { LowerBy::Infinite };
            assert_eq!((bound.height, bound.by), (height, by), "{text}");
        }
    }
}
