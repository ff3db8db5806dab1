//! The constant evaluator: the value that an expression has in every run of the program.
//!
//! The grammar takes an expression apart one [`Term`] at a time. A name is followed only if its
//! variable is declared once and never assigned again, so it can have no other value. Anything else
//! gives `None`: a pattern may be missed, but none is made up. Limits on the number of terms end a
//! cycle of constants, and a string that doubles on each line.
//!
//! ```text
//! const DIGITS = "\\d+";
//! new RegExp("^" + DIGITS);    // Sum[Quoted ^, Name] -> Sum[Quoted ^, Quoted \\d+] -> ^\d+
//! ```
//!
//! A string keeps the place of each of its parts, so that a finding can point into them.

use std::ops::Range;

use super::code::Code;
use super::grammar::Term;
use super::literal::{Literal, QuotedText};
use super::tree::CodeNode;

/// How many variables in a row a value is followed through.
pub(crate) const HOPS: usize = 6;
/// How many terms the named constants of one string may have. Each can double the one before.
const NAMED_TERMS: usize = 1000;
/// How many terms an integer may have. They are read by recursion.
const INTEGER_TERMS: usize = 200;

/// An expression that is yet to be read, and where the name stands that led to it, if one did.
type PendingTerm<'t> = (CodeNode<'t>, Option<Range<usize>>);
/// The value of a library's constant, such as `re.VERBOSE`.
type LibraryConstants<'a, 't> = &'a dyn Fn(CodeNode<'t>) -> Option<u32>;

impl<'t> Code<'t> {
    /// The only value that the variable `name` is ever given.
    pub(crate) fn constant(&self, name: CodeNode<'t>) -> Option<CodeNode<'t>> {
        self.grammar.initial_value(self.variables.of_name(name).only_declaration()?)
    }

    /// `expression`, and those that it stands for in turn.
    pub(crate) fn aliases(&self, expression: CodeNode<'t>) -> impl Iterator<Item = CodeNode<'t>> {
        let next = |&node: &CodeNode<'t>| match self.grammar.term(node)? {
            Term::Name => self.constant(node),
            Term::Same(inner) => Some(inner),
            _ => None,
        };
        std::iter::successors(Some(expression), next).take(HOPS)
    }

    /// The string that `expression` always is.
    pub(crate) fn string(&self, expression: CodeNode<'t>) -> Option<Literal> {
        self.joined(expression.range(), &[expression])
    }

    /// The strings `parts` joined, for an expression at `range` that has no node of its own.
    pub(crate) fn joined(&self, range: Range<usize>, parts: &[CodeNode<'t>]) -> Option<Literal> {
        self.evaluate(range, parts.iter().rev().map(|&part| (part, None)).collect())
    }

    /// The pattern of an argument that may be a string or a regex literal.
    pub(crate) fn string_or_regex(&self, argument: CodeNode<'t>) -> Option<Literal> {
        match self.pattern_of(argument) {
            Some(pattern) => {
                self.evaluate(argument.range(), vec![(pattern, Some(argument.range()))])
            }
            None => self.string(argument),
        }
    }

    /// The integer that `expression` always is.
    pub(crate) fn integer(
        &self,
        expression: CodeNode<'t>,
        library: LibraryConstants<'_, 't>,
    ) -> Option<u32> {
        let mut terms_left = INTEGER_TERMS;
        self.integer_within(expression, library, &mut terms_left)
    }

    /// The pattern of the regex literal that `regex` stands for.
    fn pattern_of(&self, regex: CodeNode<'t>) -> Option<CodeNode<'t>> {
        self.aliases(regex).find_map(|alias| match self.grammar.term(alias)? {
            Term::Regex(pattern) => Some(pattern),
            _ => None,
        })
    }

    /// `pending` is a stack, with the start of the string on top.
    fn evaluate(&self, range: Range<usize>, mut pending: Vec<PendingTerm<'t>>) -> Option<Literal> {
        let (mut parts, mut terms_left) = (Vec::new(), NAMED_TERMS);
        while let Some((node, named_at)) = pending.pop() {
            terms_left = terms_left.checked_sub(usize::from(named_at.is_some()))?;
            let elsewhere = named_at.clone().or(Some(node.range()));
            match self.grammar.term(node)? {
                Term::Quoted(content, quoting) => {
                    parts.push(QuotedText { content, quoting, named_at });
                }
                Term::Same(inner) => pending.push((inner, named_at)),
                Term::Sum(terms) => {
                    pending.extend(terms.into_iter().rev().map(|term| (term, named_at.clone())));
                }
                Term::Name => pending.push((self.constant(node)?, elsewhere)),
                Term::PatternOf(regex) => pending.push((self.pattern_of(regex)?, elsewhere)),
                Term::Integer(_) | Term::BitOr(..) | Term::Regex(_) => return None,
            }
        }
        Literal::read(self.tree.source, range, parts)
    }

    fn integer_within(
        &self,
        node: CodeNode<'t>,
        library: LibraryConstants<'_, 't>,
        terms_left: &mut usize,
    ) -> Option<u32> {
        *terms_left = terms_left.checked_sub(1)?;
        if let Some(value) = library(node) {
            return Some(value);
        }
        let mut value_of = |node| self.integer_within(node, library, terms_left);
        match self.grammar.term(node)? {
            Term::Integer(value) => Some(value),
            Term::Same(inner) => value_of(inner),
            Term::Name => value_of(self.constant(node)?),
            Term::BitOr(left, right) => Some(value_of(left)? | value_of(right)?),
            Term::Sum(terms) => {
                terms.into_iter().try_fold(0_u32, |sum, term| sum.checked_add(value_of(term)?))
            }
            Term::Quoted(..) | Term::Regex(_) | Term::PatternOf(_) => None,
        }
    }
}
