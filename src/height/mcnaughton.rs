//! McNaughton's theorem (1967): the star height of a bideterministic language is the cycle rank
//! of its minimal automaton.
//!
//! In a bideterministic automaton no two states accept the same word. So each suffix set is one
//! state, the cell graph is the automaton itself, and each rectangle is one cell. The rectangle
//! rank is then the plain cycle rank, for which there is a much faster solver.
//!
//! # Example
//!
//! `(a(a(ab)*b)*b)*` is the balanced words that nest at most three deep. Its automaton is a path of
//! four states, with `a` one way and `b` the other. Deleting any one state leaves a cycle, so the
//! height is 2: more than 1, and less than the 3 that it is written with.

use super::{BoundQuery, EXPLAINING_STEPS, Loop, LowerBound, LowerBy, rectangles};
use crate::automata::{Dfa, SuffixSets};
use crate::budget::{Budget, Budgeted};
use crate::graph::cycle_rank;

/// `minimal` must be bideterministic, and no letter may have weight.
pub(super) fn raise(
    bound: &mut LowerBound,
    minimal: &Dfa,
    query: BoundQuery,
    budget: &Budget,
) -> Budgeted<()> {
    let rank = cycle_rank(&minimal.digraph(), budget);
    if rank.lower > bound.height {
        *bound = LowerBound::new(rank.lower, LowerBy::McNaughton);
        if query.wants_loops {
            bound.loops = loops_of_rank(minimal, rank.lower, query).unwrap_or_default();
        }
    }
    budget.check()
}

/// The rank solver keeps no witness, so the same bound is proved again by rectangles.
fn loops_of_rank(minimal: &Dfa, rank: u32, query: BoundQuery) -> Budgeted<Vec<Loop>> {
    let (mut below, budget) =
        (LowerBound::new(rank - 1, LowerBy::McNaughton), &Budget::steps(EXPLAINING_STEPS));
    rectangles::raise(
        &mut below,
        minimal,
        &SuffixSets::of(minimal, budget)?,
        BoundQuery { ceiling: rank, ..query },
        budget,
    )?;
    Ok(below.loops)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::bideterminism_obstacle;
    use crate::height::Weights;
    use crate::height::cases::{brackets, expr, minimal};

    #[test]
    fn the_cycle_rank_is_the_height() {
        for (text, height) in [
            ("(abc)*".to_owned(), 1),
            // An even number of `a`s: two states with a loop each, and a cycle through both.
            ("(b|ab*a)*".to_owned(), 2),
            // Even numbers of both letters: a two-way ring of four states.
            ("(aa|bb|(ab|ba)(aa|bb)*(ab|ba))*".to_owned(), 2),
            (brackets(2), 1),
            (brackets(3), 2),
            (brackets(6), 2),
            (brackets(7), 3),
            (brackets(15), 4),
        ] {
            let minimal = minimal(&expr(&text));
            assert_eq!(bideterminism_obstacle(&minimal), None, "{text}");
            let query =
                BoundQuery { ceiling: u32::MAX, weights: &Weights::default(), wants_loops: true };
            let mut bound = LowerBound::new(0, LowerBy::Finite);
            raise(&mut bound, &minimal, query, &Budget::unlimited()).unwrap();
            assert_eq!((bound.height, bound.by), (height, LowerBy::McNaughton), "{text}");
            assert!(!bound.loops.is_empty(), "{text}");
        }
    }
}
