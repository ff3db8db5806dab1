//! Bounds from the words of a loop over a few letters.
//!
//! Allowing fewer letters raises no height, so any set of letters gives a lower bound. A lexer's
//! rule may have an automaton of thousands of states, as its branches overlap in many ways. But the
//! reason for its height is most often one pair of brackets, with a letter that may stand both
//! inside and outside them. So small sets are tried in turn, the likeliest first. A set that raises
//! the bound is then extended in the same way.
//!
//! # Example
//!
//! `(?:[^"/]|"[^"]*"|/\*[^]*?\*/|/(?:\\.|[^/])*/|/)+` has many states for what a slash may start.
//! Over `"` and `a` it has two, each with a loop on `a`. They are bideterministic, with rank 2.

use super::quotient::quotients;
use super::{BoundQuery, LowerBound};
use crate::automata::Classes;
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, cost};
use crate::expr::Expr;

/// The most letters that are added at once.
const MOST_NEW_LETTERS: usize = 4;
/// One set may take this share of the budget, so that many are tried.
const SHARE_OF_ONE_SET: u64 = 16;

pub(super) fn raise(
    bound: &mut LowerBound,
    expr: &Expr,
    query: BoundQuery,
    budget: &Budget,
) -> Budgeted<()> {
    let (nfa, quotients) = quotients(expr, bound.height, budget)?;
    let steps = budget.left() / SHARE_OF_ONE_SET;
    for (index, quotient) in quotients.iter().enumerate() {
        let letters = likeliest_first(&quotient.of_loop, budget)?;
        let ceiling = query.ceiling.min(quotient.of_loop.height());
        // Each loop gets a fair part of what is left.
        let _ = budget.within(budget.left() / (quotients.len() - index).min(2) as u64, |budget| {
            let mut chosen = Bits::default();
            while bound.height < ceiling {
                let height = bound.height;
                let others: Vec<u32> =
                    letters.iter().copied().filter(|&it| !chosen.contains(it)).collect();
                let mut raises = |letters: &Bits| {
                    budget.charge(cost::SETUP)?;
                    let _ = budget.within(steps, |budget| {
                        quotient.raise(bound, &nfa, letters, query, budget)
                    });
                    Ok(bound.height > height)
                };
                let Some(more) = find_extension(&chosen, &others, &mut raises)? else { break };
                chosen = more;
            }
            budget.check()
        });
    }
    budget.check()
}

/// One letter for each class of the loop. First is the one that the most sets have, which serves as
/// a filler. Then come those that the fewest have, as brackets do.
fn likeliest_first(of_loop: &Expr, budget: &Budget) -> Budgeted<Vec<u32>> {
    budget.charge(cost::PUSH * of_loop.length() as usize)?;
    let mut sets = Vec::new();
    of_loop.for_each(&mut |node| sets.extend(node.label()));
    sets.sort_unstable();
    sets.dedup();
    let classes = Classes::of(&sets, budget)?;
    budget.charge(sets.len() * classes.letters.len())?;
    let mut letters: Vec<u32> = classes.letters.iter().filter_map(Bits::first).collect();
    let is_spelled_out = |letter: u32| sets.contains(&Bits::single(letter));
    let uses = |letter: u32| sets.iter().filter(|set| set.contains(letter)).count();
    letters.sort_by_cached_key(|&letter| (!is_spelled_out(letter), uses(letter)));
    // The last is no literal, if any is not.
    let shift = letters.len().min(1);
    letters.rotate_right(shift);
    Ok(letters)
}

/// The first set of `chosen` and a few of `others` for which `works` holds. Those that have the
/// first of `others` count as one letter smaller.
fn find_extension(
    chosen: &Bits,
    others: &[u32],
    works: &mut impl FnMut(&Bits) -> Budgeted<bool>,
) -> Budgeted<Option<Bits>> {
    let [filler, rest @ ..] = others else { return Ok(None) };
    let mut with_filler = chosen.clone();
    with_filler.insert(*filler);
    for count in 0..MOST_NEW_LETTERS {
        for base in [&with_filler, chosen] {
            if let Some(found) = find_among(base, rest, count, works)? {
                return Ok(Some(found));
            }
        }
    }
    Ok(None)
}

/// The same with exactly `count` of `others`, those from its start first.
fn find_among(
    chosen: &Bits,
    others: &[u32],
    count: usize,
    works: &mut impl FnMut(&Bits) -> Budgeted<bool>,
) -> Budgeted<Option<Bits>> {
    if count == 0 {
        // Any language over one letter has height 1 at most.
        return Ok((chosen.len() > 1 && works(chosen)?).then(|| chosen.clone()));
    }
    for (index, &last) in others.iter().enumerate() {
        let mut more = chosen.clone();
        more.insert(last);
        if let Some(found) = find_among(&more, &others[..index], count - 1, works)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::height::Weights;
    use crate::height::cases::{eggan, expr};

    #[test]
    fn a_few_letters_show_the_height_of_a_large_loop() {
        // With this branch, the automaton of the loop has more than 2³⁰ states.
        const HUGE: &str = "-[xy]*x[xy]{30}-";
        for (text, height) in [
            (format!("(a|q[axy]*q|{HUGE})+"), 2),
            (format!("k({HUGE}|[^pq]|p[^p]+p)*k"), 2),
            (format!("({HUGE}|{})*", eggan(3).strip_suffix('*').unwrap()), 2),
            // One branch covers the others.
            (format!("([^]|q[axy]*q|{HUGE})+"), 1),
        ] {
            let expr = expr(&text);
            let query = BoundQuery { ceiling: 2, weights: &Weights::default(), wants_loops: false };
            let mut bound = LowerBound::of_shape(&expr);
            let _ = raise(&mut bound, &expr, query, &Budget::steps(3_000_000));
            assert_eq!(bound.height, height, "{text}");
        }
    }
}
