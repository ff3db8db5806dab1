//! The dialect-free expression, over an alphabet of disjoint character classes and opaque letters.

mod alphabet;
mod opaque;
#[cfg(test)]
pub(crate) mod random;
mod translate;
mod tree;

pub(crate) use alphabet::{Alphabet, NO_BLOCK, most_readable, refine};
pub(crate) use opaque::{Opaque, OpaqueKind, is_opaque, opaque_parts};
pub(crate) use translate::{Subpattern, Translator};
pub(crate) use tree::{Count, Expr, Shape};
