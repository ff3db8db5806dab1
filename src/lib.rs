//! Proves how deeply a regular expression's stars need to nest, and rewrites it to that depth.
//!
//! ```
//! let report = starheight::analyze(r"\d+(?:_\d+)*", &starheight::Config::default())?;
//! assert_eq!((report.written_height, report.lower, report.upper), (2, 1, 1));
//! assert_eq!(report.rewrite.as_deref(), Some(r"\d(?:_?\d)*"));
//! # Ok::<(), starheight::ParseError>(())
//! ```
//!
//! [`analyze`] gives the [`Report`] of one pattern, [`compare`] tells whether two have the same
//! language, [`Automaton`] builds and reads automata, and [`graph`] has the digraph algorithms
//! underneath. The default `cli` feature is only for the `starheight` command.

// Some of the core serves only the commands. The default build still checks for dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod analysis;
mod automata;
mod backtracking;
mod bits;
mod budget;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod corpus;
mod dialect;
mod expr;
#[cfg(feature = "cli")]
mod files;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
pub mod graph;
mod height;
#[cfg(feature = "cli")]
mod lint;
mod matching;
mod rewrite;
#[cfg(feature = "cli")]
mod source;
mod syntax;

pub use analysis::{
    Automaton, AutomatonKind, Comparison, Config, Error, Report, Status, analyze, compare,
};
pub use backtracking::{Backtracking, Growth};
pub use dialect::{Dialect, UnknownDialect};
pub use height::LowerBy;
pub use rewrite::{Keeps, UpperBy};
pub use syntax::ParseError;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
