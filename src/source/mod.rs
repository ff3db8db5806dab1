//! Regexes in source code: where each one is written, and what the code does with it.
//!
//! [`scan`] takes the text of one file through these steps:
//!
//! | File | Job |
//! |---|---|
//! | `tree` | Parses the text. |
//! | `languages` | Picks out the literals and calls that make a regex. |
//! | `variables` | Tells which identifiers stand for the same variable. |
//! | `constants` | Follows a pattern back to the strings that it is made of. |
//! | `literal` | Decodes those strings, and writes new text into them. |
//! | `flow` | Follows the regex on to its uses, which add up to a [`Usage`]. |
//!
//! Only `languages` knows any one language. Each describes its tree with a `Grammar` and its regex
//! library with a [`Language`], and all the rest is shared. Nothing here knows of lint rules, and
//! nothing runs the code that it reads.

mod code;
mod constants;
mod encoding;
mod flow;
mod grammar;
mod language;
pub(crate) mod languages;
pub(crate) mod literal;
mod scan;
mod text;
mod tree;
mod usage;
mod variables;

pub(crate) use encoding::decode;
pub(crate) use language::Language;
pub(crate) use scan::{FileScan, Gap, Site, scan};
pub(crate) use text::SourceText;
pub(crate) use usage::{Facts, Usage};
