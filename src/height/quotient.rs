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

use super::paths::shortest_path;
use super::{BoundQuery, LowerBound, LowerBy};
use crate::automata::{Nfa, glushkov_with_groups, minimal_dfa};
use crate::bits::Bits;
use crate::budget::cost::{PUSH, VISIT};
use crate::budget::{Budget, Budgeted};
use crate::expr::{Expr, Shape};

/// Finding a prefix and a suffix and copying the automaton, for each of its states and arcs.
const CUTTING_OUT: usize = 12;

pub(super) fn raise(
    bound: &mut LowerBound,
    expr: &Expr,
    query: BoundQuery,
    budget: &Budget,
) -> Budgeted<()> {
    let mut loops = Vec::new();
    let marked = mark_loops(expr, bound.height, &mut loops);
    let (nfa, groups) = glushkov_with_groups(&marked, budget)?;
    budget.charge(PUSH * nfa.cost())?;
    let reversed = nfa.reversed();
    let mut order: Vec<usize> = (0..loops.len()).collect();
    order
        .sort_by_key(|&number| (std::cmp::Reverse(loops[number].height()), loops[number].length()));
    for (number, fewest_letters) in
        [false, true].into_iter().flat_map(|few| order.iter().map(move |&n| (n, few)))
    {
        let state = groups.iter().position(|&group| group == Some(number as u32));
        let Some(state) = state.filter(|_| loops[number].height() > bound.height) else { continue };
        budget.charge(CUTTING_OUT * nfa.cost())?;
        let letters =
            if fewest_letters { typical_letters(&loops[number]) } else { loops[number].alphabet() };
        let prefix = word_to(&nfa, state as u32);
        let mut suffix = word_to(&reversed, state as u32);
        let mut between = nfa.relabelled(|_, label, _| label.intersection(&letters));
        between.initial = states_after(&nfa, &prefix, budget)?;
        between.accepting.fill(false);
        for state in states_after(&reversed, &suffix, budget)? {
            between.accepting[state as usize] = true;
        }
        suffix.reverse();

        let mut found = LowerBound::new(bound.height, LowerBy::Quotient);
        // A quotient that is still too large must leave budget for the others.
        let _ = budget.within(budget.left() / 3, |budget| {
            super::raise(&mut found, &minimal_dfa(&between.trimmed().1, budget)?, query, budget)
        });
        if found.height > bound.height {
            for found in &mut found.loops {
                found.prefix.splice(..0, prefix.iter().copied().map(Bits::single));
                found.suffix.extend(suffix.iter().copied().map(Bits::single));
            }
            *bound = LowerBound { by: LowerBy::Quotient, ..found };
        }
    }
    Ok(())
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

/// A shortest word that leads to `state`.
fn word_to(nfa: &Nfa, state: u32) -> Vec<u32> {
    let source = nfa.state_count() as u32;
    let path = shortest_path(nfa.state_count() + 1, source, state, |at| {
        let starts = nfa.initial.iter().filter(move |_| at == source).map(|&start| (None, start));
        let arcs = (at != source).then(|| nfa.arcs_from(at)).into_iter().flatten();
        starts.chain(arcs.map(|(letters, target)| (letters.and_then(Bits::first), target)))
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
