//! A parsed file, with what has been worked out about its names.

use std::cell::OnceCell;

use super::grammar::Grammar;
use super::tree::CodeTree;
use super::variables::Variables;

pub(crate) struct Code<'t> {
    pub(crate) tree: &'t CodeTree<'t>,
    pub(crate) grammar: &'t dyn Grammar,
    pub(crate) variables: Variables<'t>,
    /// The project's own functions that take what the library's `compile` takes.
    pub(crate) wrappers: &'t [String],
    glob_imports: OnceCell<Vec<&'t str>>,
}

impl<'t> Code<'t> {
    pub(crate) fn new(
        tree: &'t CodeTree<'t>,
        grammar: &'t dyn Grammar,
        wrappers: &'t [String],
    ) -> Self {
        let variables = Variables::new(tree, grammar);
        Self { tree, grammar, variables, wrappers, glob_imports: OnceCell::new() }
    }

    /// Whether the file imports every member of `module`, as `from re import *` does.
    pub(crate) fn imports_all_of(&self, module: &str) -> bool {
        let find = || self.tree.nodes().filter_map(|node| self.grammar.glob_import(node)).collect();
        self.glob_imports.get_or_init(find).contains(&module)
    }
}
