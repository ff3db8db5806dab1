//! What a name stands for by its declaration alone, for recognising calls and uses before any
//! evaluation. A name is followed only if it is declared once and never assigned again.

use super::code::Code;
use super::grammar::Term;
use super::tree::CodeNode;

/// How many variables in a row a value is followed through.
pub(crate) const HOPS: usize = 6;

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
            Term::Quoted(_) => None,
        };
        std::iter::successors(Some(expression), next).take(HOPS)
    }

    /// The value of the string literal that `expression` stands for.
    pub(crate) fn string(&self, expression: CodeNode<'t>) -> Option<String> {
        let Term::Quoted(string) = self.grammar.term(self.aliases(expression).last()?)? else {
            return None;
        };
        string.decode(self.tree.source)
    }
}
