//! Text to spanned tree and back, for every dialect.

mod ast;
mod charset;
mod dialect;

pub(crate) use ast::*;
pub(crate) use charset::CharSet;
pub use dialect::Dialect;
pub(crate) use dialect::Flags;
