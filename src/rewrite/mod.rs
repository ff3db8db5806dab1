//! Better patterns for the same language: propose candidates, prove what each keeps, and rank them.
//!
//! What is better is decided by a [`Goal`](goal::Goal), and by nothing else. The rest is one
//! search:
//!
//! 1. `walk` finds the smallest pieces of the pattern that miss the goal.
//! 2. `forms` offers other expressions for a piece's language. None of them is trusted.
//! 3. `piece` makes candidates of them, proves what each keeps by `order`, and takes the best one
//!    that passes a comparison with the original by automata.
//! 4. `finish` prints the whole pattern and reads it back.
//!
//! For example, `^\d+(?:_\d+)*$` misses the goal of height 1 only in its outer loop. That loop
//! cannot come down alone, so `\d+` joins the piece. Its minimal automaton has one cycle through
//! all others, which gives the form `\d(?:_?\d)*`. The anchors stay as they were typed.
//!
//! `minimize` runs the search for each height from the lower bound up, and so finds upper bounds.
//! All this takes opaque parts as letters. `readings` then tries patterns with other such letters.

mod automaton;
mod build;
mod claims;
mod edit;
mod engines;
mod fault;
mod finish;
mod forms;
mod goal;
mod groups;
mod minimize;
mod order;
mod piece;
mod plain_forms;
mod readings;
mod rewriter;
mod site;
mod walk;

pub(crate) use automaton::minimize_automaton;
pub(crate) use claims::{Bounds, UpperBound};
pub use claims::{Keeps, UpperBy};
pub(crate) use engines::{release_differences, runs_faithfully};
pub(crate) use groups::{
    Groups, captures, has_group, is_dead, is_settled, reference_in, renumber, uncapture,
};
pub(crate) use minimize::{minimize, translate_with_weights};
pub(crate) use order::{Sequel, same_order};
pub(crate) use plain_forms::{plain_forms, resolved_forms};
pub(crate) use readings::{Reading, claim, lower_reading, plain_heights};
pub(crate) use rewriter::Request;
