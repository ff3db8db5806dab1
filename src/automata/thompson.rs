//! Thompson's construction: each operator adds a few states and ε-arcs, so the size is linear.
//!
//! Each subexpression is built from a given state and returns the state where it ends, and the
//! paths between the two read exactly its words. No arc of it enters the state that it starts from,
//! which is why a branch or a repeated body first takes an ε-arc to a state of its own: a loop that
//! went back further would let the surrounding expression repeat too. A count is written out as
//! copies.
//!
//! # Example
//!
//! `a*` has four states. The start 0 has ε-arcs to 1 and to the end 3. State 1 reads `a` into 2,
//! which has ε-arcs back to 1 and on to 3.

use super::Nfa;
use crate::budget::{Budget, Budgeted};
use crate::expr::{Expr, Shape};

pub(crate) fn thompson(expr: &Expr, budget: &Budget) -> Budgeted<Nfa> {
    let mut nfa = Nfa::default();
    let start = nfa.add_state(budget)?;
    let end = extend(&mut nfa, expr, start, budget)?;
    nfa.initial.push(start);
    nfa.accepting[end as usize] = true;
    Ok(nfa)
}

/// Adds the paths that read `expr` from `start`, and returns where they end. No arc enters `start`.
fn extend(nfa: &mut Nfa, expr: &Expr, start: u32, budget: &Budget) -> Budgeted<u32> {
    let after_epsilon = |nfa: &mut Nfa, source: u32| {
        let state = nfa.add_state(budget)?;
        nfa.add_arc(source, None, state);
        Ok(state)
    };
    let mut exits = Vec::new();
    match expr.shape() {
        Shape::Nothing => {}
        Shape::Empty => exits.push(start),
        Shape::Letters(_) | Shape::Opaque { .. } => {
            let end = nfa.add_state(budget)?;
            nfa.add_arc(start, expr.label().as_ref(), end);
            return Ok(end);
        }
        Shape::Concat(_) | Shape::Capture { .. } => {
            return expr
                .children()
                .iter()
                .try_fold(start, |at, item| extend(nfa, item, at, budget));
        }
        Shape::Union(branches) => {
            for branch in branches {
                let entry = after_epsilon(nfa, start)?;
                exits.push(extend(nfa, branch, entry, budget)?);
            }
        }
        Shape::Repeat { body, count } => {
            let copies = count.max.unwrap_or(count.min.max(1));
            let mut at = start;
            for copy in 0..copies {
                if copy >= count.min {
                    exits.push(at);
                }
                let entry = after_epsilon(nfa, at)?;
                at = extend(nfa, body, entry, budget)?;
                if count.max.is_none() && copy + 1 == copies {
                    nfa.add_arc(at, None, entry);
                }
            }
            exits.push(at);
        }
    }
    let end = nfa.add_state(budget)?;
    exits.into_iter().for_each(|exit| nfa.add_arc(exit, None, end));
    Ok(end)
}
