//! Proves how deeply a regular expression's stars need to nest, and rewrites it to that depth.

mod automata;
mod backtracking;
mod bits;
mod budget;
mod expr;
pub mod graph;
mod height;
mod syntax;

pub use backtracking::{Backtracking, Growth};
pub use syntax::{Dialect, ParseError, UnknownDialect};
