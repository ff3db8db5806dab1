//! Cycle rank and related measures of digraphs, on [`petgraph`] graphs.
//!
//! The cycle rank of an acyclic digraph is 0. That of a strongly connected one is 1 plus the least
//! rank left by deleting one vertex, and that of any other is the largest among its strong
//! components. It is not the cyclomatic number m − n + c, which often goes by the same name.
//!
//! An undirected edge counts as an arc each way, so a loop-free undirected graph has the rank
//! treedepth − 1.
//!
//! ```
//! use starheight::graph::{self, Config, petgraph::graph::UnGraph};
//!
//! let path = UnGraph::<(), ()>::from_edges((1..7).map(|node| (node - 1, node)));
//! let rank = graph::rank(&path, &Config::default());
//! assert_eq!((rank.lower, rank.upper), (2, 2));
//! assert_eq!(rank.forest[0], (3.into(), None));
//! ```

mod api;
mod components;
mod config;
mod digraph;
mod feedback;
mod flow;
mod forest;
mod measures;
mod rank;
#[cfg(feature = "cli")]
pub(crate) mod read;
mod separator;
mod walks;
mod word;
mod workers;

pub use api::{Bounds, CycleRank, approximate_rank, rank, rank_with_progress};
pub use config::Config;
pub(crate) use digraph::Digraph;
pub use feedback::{FeedbackSet, MinimalFeedbackSets, feedback_set, minimal_feedback_sets};
pub(crate) use forest::Forest;
pub use measures::{Measures, measures};
/// The version of petgraph whose graphs this module takes.
pub use petgraph;
pub(crate) use rank::{Rank, cycle_rank};
#[cfg(feature = "cli")]
pub(crate) use walks::Walks;
pub use walks::{binary_language, language};
