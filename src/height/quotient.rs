//! Bounds for languages whose minimal automaton is too large.
//!
//! Fixing a prefix and a suffix, and allowing fewer letters between them, never raises star
//! height. So each nested loop is studied by itself, in the context of one word that reaches it.

use super::cells::shortest_path;
use super::{BoundQuery, LowerBound, LowerBy};
use crate::automata::{Nfa, glushkov_with_groups, minimal_dfa};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted};
use crate::expr::{Expr, Shape};

pub(super) fn raise(
    bound: &mut LowerBound,
    expr: &Expr,
    query: BoundQuery,
    budget: &Budget,
) -> Budgeted<()> {
    let mut loops = Vec::new();
    let marked = mark_loops(expr, bound.height, &mut loops);
    let (nfa, groups) = glushkov_with_groups(&marked, budget)?;
    budget.charge(8 * nfa.cost())?;
    let reversed = nfa.reversed();
    let mut order: Vec<usize> = (0..loops.len()).collect();
    order
        .sort_by_key(|&number| (std::cmp::Reverse(loops[number].height()), loops[number].length()));
    for (number, fewest_letters) in
        [false, true].into_iter().flat_map(|few| order.iter().map(move |&n| (n, few)))
    {
        let state = groups.iter().position(|&group| group == Some(number as u32));
        let Some(state) = state.filter(|_| loops[number].height() > bound.height) else { continue };
        budget.charge(12 * nfa.cost())?;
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
            budget.charge(4)?;
            next.extend(letters.is_some_and(|letters| letters.contains(letter)).then_some(target));
        }
        next.sort_unstable();
        next.dedup();
        Ok(next)
    })
}
