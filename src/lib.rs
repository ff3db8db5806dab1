//! Proves how deeply a regular expression's stars need to nest, and rewrites it to that depth.

mod budget;
mod graph;
mod syntax;
