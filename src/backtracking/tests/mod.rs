mod brute_force;
mod cases;
mod engines;
mod limits;

use super::*;
use crate::matching::random;
use crate::syntax::{Dialect, parse};

fn parsed(text: &str, dialect: Dialect, flags: &str) -> Pattern {
    parse(text, Some(dialect), flags).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn verdict(pattern: &Pattern, call: Call) -> Backtracking {
    backtracking(pattern, call, &Budget::steps(DEFAULT_STEPS))
}

fn characters(text: &str) -> Vec<u32> {
    text.chars().map(u32::from).collect()
}
