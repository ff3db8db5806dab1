//! What the syntax tree of a language looks like.
//!
//! A [`Grammar`] looks at one node and its neighbours, and says what that node is in words that all
//! languages share. It follows no name and keeps no state: `variables`, `aliases` and `flow` do
//! that, once for every language.

use super::literal::QuotedText;
use super::tree::CodeNode;
use super::usage::Usage;

pub(crate) trait Grammar {
    /// Whether nodes of this kind may name a variable or a property.
    fn is_name(&self, kind: &str) -> bool {
        kind.ends_with("identifier")
    }

    /// What this occurrence of a name does. `None` if it names no variable or property after all.
    fn role<'t>(&self, name: CodeNode<'t>) -> Option<NameRole<'t>>;

    /// Whether what is declared in `scope` can be seen from `name`, which is inside it.
    fn reaches(&self, _scope: CodeNode, _name: CodeNode) -> bool {
        true
    }

    /// The expression that the declaration of `name` gives it. `None` if there is none, or if code
    /// in another file could replace it.
    fn initial_value<'t>(&self, _name: CodeNode<'t>) -> Option<CodeNode<'t>> {
        None
    }

    /// The byte from which on the variable that `name` declares hides one of an outer scope.
    fn visible_from(&self, _name: CodeNode) -> usize {
        0
    }

    /// Whether the variable that `name` declares is out of the reach of other files. `in_module`
    /// is what [`Self::is_module`] said.
    fn is_private(&self, _name: CodeNode, _in_module: bool) -> bool {
        false
    }

    /// Whether a file keeps to itself the names at its top level that it does not export.
    fn is_module(&self, _root: CodeNode) -> bool {
        false
    }

    /// The module that `node` imports every member of, if it is such an import.
    fn glob_import<'t>(&self, _node: CodeNode<'t>) -> Option<&'t str> {
        None
    }

    /// What `expression` stands for, if its syntax says.
    fn term<'t>(&self, _expression: CodeNode<'t>) -> Option<Term<'t>> {
        None
    }

    /// Where the value of `expression` goes next.
    fn flow<'t>(&self, _expression: CodeNode<'t>) -> ValueFlow<'t> {
        ValueFlow::Ends(Usage::ESCAPES)
    }

    /// The name of a parameter of `function`. Without it, no regex is followed into a function.
    fn parameter<'t>(&self, _function: CodeNode<'t>, _position: usize) -> Option<CodeNode<'t>> {
        None
    }
}

/// What one occurrence of a name does.
pub(crate) enum NameRole<'t> {
    /// It makes a variable that lives in this node.
    Declares(CodeNode<'t>),
    Uses,
    /// It gives a variable from elsewhere a new value.
    Assigns,
    /// It is the `name` of `object.name`.
    Property,
    /// In this scope the name is that of an outer variable, as after Python's `global`.
    Shares(CodeNode<'t>),
}

/// One step back from an expression, towards the literal that it stands for.
pub(crate) enum Term<'t> {
    /// A string with no holes.
    Quoted(QuotedText),
    /// The name of a variable.
    Name,
    /// Parentheses or a cast around this.
    Same(CodeNode<'t>),
}

/// One step on from an expression that is a regex, towards its uses.
pub(crate) enum ValueFlow<'t> {
    /// This is done with it, and nothing more.
    Ends(Usage),
    /// This expression around it has the same value.
    Becomes(CodeNode<'t>),
    /// It is put in these places, and at least this is done with it.
    Stored(Vec<Holder<'t>>, Usage),
    /// It is put in this property of this object, and goes wherever that does.
    Contained(&'t str, CodeNode<'t>),
    /// It is the `regex` of this `regex.member`.
    Member(CodeNode<'t>),
    /// It is an argument of a call of this expression.
    Argument(CodeNode<'t>),
}

/// What a regex can be kept in.
pub(crate) enum Holder<'t> {
    /// The variable that this identifier stands for.
    Variable(CodeNode<'t>),
    /// The property of this name, in any object.
    Property(&'t str),
}
