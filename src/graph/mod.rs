//! Digraphs: cycle rank and elimination forests. Knows no regex.

mod components;
mod digraph;
mod forest;
mod rank;

pub(crate) use digraph::Digraph;
pub(crate) use forest::Forest;
pub(crate) use rank::{Rank, cycle_rank};
