//! Tests of the library and the binary from outside, in one program so that it is linked once.

mod commands;
mod differential;
mod graph;
mod patterns;
mod random;
mod samples;
mod soundness;
mod support;
