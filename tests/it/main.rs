//! Tests of the library and the binary from outside, in one program so that it is linked once.

mod commands;
mod corpus;
mod dialects;
mod differential;
#[path = "../engines/search/mod.rs"]
mod engines;
mod equiv;
mod graph;
mod install;
mod library;
mod limits;
mod lint;
mod lsp;
mod manual;
mod patterns;
mod random;
mod released;
mod rewrites;
mod samples;
mod snapshot;
mod soundness;
mod stored_automata;
mod support;
