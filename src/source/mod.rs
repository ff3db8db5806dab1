//! Regexes in source code: where each one is written, and what the code does with it.
//!
//! [`scan`] takes the text of one file through these steps:
//!
//! | File | Job |
//! |---|---|
//! | `parser`, `tree` | Parse the text. |
//! | `variables`, `aliases` | Tell which identifiers stand for the same thing. |
//! | `languages` | Picks out the literals and calls that make a regex. |
//! | `flow` | Follows each regex on to its uses, which add up to a [`Usage`]. |
//! | `program` | Holds the file in one small language. `read` does all up to here. |
//! | `evaluator` | Works out which patterns those calls can be given. `project` gives it other files. |
//! | `literal` | Decodes strings, and writes new text into them. |
//!
//! `documents` finds the regexes of pages and schemas. Only `languages` knows any one language. Each
//! describes its tree with a `Grammar`, its meaning by lowering it to a `Program`, and its regex
//! library with a [`Language`]. All the rest is shared. Nothing here knows of lint rules, and nothing
//! runs the code that it reads.

mod aliases;
mod code;
pub(crate) mod documents;
mod encoding;
mod evaluator;
mod flow;
mod grammar;
mod language;
pub(crate) mod languages;
pub(crate) mod literal;
mod parser;
mod program;
mod project;
mod read;
mod scan;
mod site;
mod text;
mod tree;
mod usage;
mod variables;

pub(crate) use encoding::{SIZE_LIMIT, check_size, decode};
pub(crate) use language::Language;
pub(crate) use program::Variant;
pub(crate) use project::Project;
pub(crate) use scan::{ScanEffort, Surroundings, scan};
pub(crate) use site::{FileScan, Gap, Site, Unresolved};
pub(crate) use text::{Position, SourceText, Splice};
pub(crate) use usage::{Facts, Usage};
