//! From a syntax tree or an expression to instructions.
//!
//! Each part is compiled after what follows it, so that it knows where to go on and nothing needs
//! patching but the head of a loop. For `a|b` before `next`, the compiler makes `Read(b, next)`,
//! then `Read(a, next)`, and then returns a `Split` of the two.
//!
//! There are two front ends. `pattern` reads a whole syntax tree, over characters. `expression`
//! reads an expression, over letters. They only walk their trees: the instructions for choices and
//! groups come from `assembler`, and those for repeats from `repeat`.

mod assembler;
mod assertion;
mod capture;
mod expression;
mod marks;
mod pattern;
mod repeat;
mod survey;

pub(crate) use expression::{ExprProgram, OpaqueTest};
pub(crate) use pattern::compile;
pub(super) use {pattern::compile_keeping, survey::KeptGroups};
