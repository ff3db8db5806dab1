//! Tests of the library and the binary from outside, in one program so that it is linked once.

mod graph;
mod support;
