//! Following values through a file: a string back to its literals, a regex on to its uses.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::names::Variable;
use super::tree::Node;
use crate::lint::literal::{Literal, Piece, Quoting};
use crate::lint::usage::Usage;

/// How many variables in a row a value is followed through.
pub(super) const HOPS: usize = 6;
/// How many parts the constants of one pattern may have. Each can double the one before.
const BORROWED_TERMS: usize = 1000;

/// One step back from an expression that is a constant string.
pub(super) enum Term<'t> {
    /// The text between a pair of quotes.
    Quoted(Range<usize>, Quoting),
    Joined(Vec<Node<'t>>),
    /// The value of a constant.
    Named(Node<'t>),
}

/// The string that `expression` always is.
pub(super) fn constant_string<'t>(
    source: &str,
    expression: Node<'t>,
    term: impl Fn(Node<'t>) -> Option<Term<'t>>,
) -> Option<Literal> {
    let mut pieces = Vec::new();
    let mut pending: Vec<(_, Option<Range<usize>>)> = vec![(expression, None)];
    let mut terms_left = BORROWED_TERMS;
    while let Some((node, named_at)) = pending.pop() {
        terms_left = terms_left.checked_sub(usize::from(named_at.is_some()))?;
        match term(node)? {
            Term::Quoted(content, quoting) => pieces.push(Piece { content, quoting, named_at }),
            Term::Joined(parts) => {
                pending.extend(parts.into_iter().rev().map(|part| (part, named_at.clone())));
            }
            Term::Named(value) => pending.push((value, named_at.or(Some(node.range())))),
        }
    }
    Literal::read(source, expression.range(), pieces)
}

/// One step on from an expression that is a regex.
pub(super) enum Flow<'t> {
    Ends(Usage),
    /// This expression has the same value.
    Becomes(Node<'t>),
    /// It is put in these variables, and at least this is done with it.
    Stored(Vec<Rc<Variable<'t>>>, Usage),
}

/// Remembers what is done with each variable, as many regexes may be put in one.
#[derive(Default)]
pub(super) struct Follower {
    by_first_use: RefCell<FxHashMap<u32, Usage>>,
}

impl Follower {
    pub(super) fn usage<'t>(&self, regex: Node<'t>, step: &dyn Fn(Node<'t>) -> Flow<'t>) -> Usage {
        self.follow(regex, step, HOPS)
    }

    fn follow<'t>(
        &self,
        mut node: Node<'t>,
        step: &dyn Fn(Node<'t>) -> Flow<'t>,
        hops: usize,
    ) -> Usage {
        loop {
            match step(node) {
                Flow::Ends(usage) => return usage,
                Flow::Becomes(outer) if outer.index < node.index => node = outer,
                Flow::Stored(variables, usage) if hops > 0 => {
                    let each = variables.iter().map(|held| self.of_variable(held, step, hops - 1));
                    return each.fold(usage.and(Usage::STORED), Usage::and);
                }
                _ => return Usage::ESCAPES,
            }
        }
    }

    fn of_variable<'t>(
        &self,
        variable: &Variable<'t>,
        step: &dyn Fn(Node<'t>) -> Flow<'t>,
        hops: usize,
    ) -> Usage {
        let Some(key) = variable.uses.first().map(|node| node.index) else { return Usage::STORED };
        if let Some(&usage) = self.by_first_use.borrow().get(&key) {
            return usage;
        }
        // A value that comes back to the same variable is not followed round again.
        self.by_first_use.borrow_mut().insert(key, Usage::ESCAPES);
        let each = variable.uses.iter().map(|&node| self.follow(node, step, hops));
        let usage = each.fold(Usage::STORED, Usage::and);
        self.by_first_use.borrow_mut().insert(key, usage);
        usage
    }
}
