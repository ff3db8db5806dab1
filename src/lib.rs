//! Proves how deeply a regular expression's stars need to nest, and rewrites it to that depth.
//!
//! ```
//! let report = starheight::analyze(r"\d+(?:_\d+)*", &starheight::Config::default())?;
//! assert_eq!((report.written_height, report.lower, report.upper), (2, 1, 1));
//! assert_eq!(report.rewrite.as_deref(), Some(r"\d(?:_?\d)*"));
//! # Ok::<(), starheight::ParseError>(())
//! ```
//!
//! [`analyze`] gives the [`Report`] of one pattern, and [`rewrite()`] a lower or a faster one.
//! [`compare`] tells whether one can stand for another, [`Automaton`] builds and reads automata, and
//! [`graph`] has the digraph algorithms underneath.
//!
//! The `lint` feature adds `lint_source` and `fix_source`, for the regexes of a source file. The
//! default `cli` feature includes it, and is otherwise only for the `starheight` command.

// Some of the core serves only the commands. The default build still checks for dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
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
#[cfg(feature = "lint")]
mod corpus;
mod dialect;
mod display;
#[cfg(test)]
#[path = "../tests/engines/search/mod.rs"]
mod engines;
mod expr;
#[cfg(feature = "lint")]
mod files;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
#[path = "graph/mod.rs"]
mod graph_core;
#[cfg(feature = "cli")]
mod graph_formats;
mod height;
mod ids;
#[cfg(feature = "lint")]
mod lint;
#[cfg(feature = "cli")]
mod lsp;
mod matching;
mod repair;
mod rewrite;
#[cfg(feature = "lint")]
mod source;
mod syntax;
mod unicode;
mod walks;

pub use analysis::{
    Automaton, AutomatonKind, Comparison, Config, Equivalence, Error, Language, Relation, Report,
    Rewrite, RewriteGoal, Status, analyze, compare, compare_by, rewrite,
};
pub use backtracking::{Backtracking, Growth};
pub use dialect::{Dialect, UnknownDialect};
pub use height::LowerBy;
#[cfg(feature = "lint")]
pub use lint::{LintConfig, LintFinding, fix_source, lint_source};
pub use rewrite::{Keeps, UpperBy};
pub use syntax::ParseError;

/// Cycle rank and related measures of digraphs, on [`petgraph`] graphs.
///
/// The cycle rank of an acyclic digraph is 0. That of a strongly connected one is 1 plus the least
/// rank left by deleting one vertex, and that of any other is the largest among its strong
/// components. It is not the cyclomatic number m − n + c, which often goes by the same name.
///
/// An undirected edge counts as an arc each way, so a loop-free undirected graph has the rank
/// treedepth − 1.
///
/// ```
/// use starheight::graph::{self, Config, petgraph::graph::UnGraph};
///
/// let path = UnGraph::<(), ()>::from_edges((1..7).map(|node| (node - 1, node)));
/// let rank = graph::rank(&path, &Config::default());
/// assert_eq!((rank.lower, rank.upper), (2, 2));
/// assert_eq!(rank.forest[0], (3.into(), None));
/// ```
pub mod graph {
    // The languages of a graph need automata, which the algorithms themselves must not know of.
    pub use crate::graph_core::*;
    pub use crate::walks::{binary_language, language};
}

#[cfg(all(doctest, feature = "lint"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
