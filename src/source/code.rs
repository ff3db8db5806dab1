//! A parsed file, with what has been worked out about its names.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::grammar::Grammar;
use super::tree::{CodeNode, CodeTree};
use super::variables::Variables;

pub(crate) struct Code<'t> {
    pub(crate) tree: &'t CodeTree<'t>,
    pub(crate) grammar: &'t dyn Grammar,
    pub(crate) variables: Variables<'t>,
    /// The project's own functions that take what the library's `compile` takes.
    pub(crate) wrappers: &'t [String],
    glob_imports: OnceCell<Vec<&'t str>>,
    renamings: OnceCell<Renamings<'t>>,
}

/// For each name, the scopes that define it, with the path that it stands for there.
pub(crate) type Renamings<'t> = FxHashMap<&'t str, Vec<(CodeNode<'t>, Vec<&'t str>)>>;

impl<'t> Code<'t> {
    pub(crate) fn new(
        tree: &'t CodeTree<'t>,
        grammar: &'t dyn Grammar,
        wrappers: &'t [String],
    ) -> Self {
        let variables = Variables::new(tree, grammar);
        Self {
            tree,
            grammar,
            variables,
            wrappers,
            glob_imports: OnceCell::new(),
            renamings: OnceCell::new(),
        }
    }

    /// What `find` gives for this file. It is called once.
    pub(crate) fn renamings(&self, find: fn(&'t CodeTree<'t>) -> Renamings<'t>) -> &Renamings<'t> {
        self.renamings.get_or_init(|| find(self.tree))
    }

    /// Whether the file imports every member of `module`, as `from re import *` does.
    pub(crate) fn imports_all_of(&self, module: &str) -> bool {
        let find = || self.tree.nodes().filter_map(|node| self.grammar.glob_import(node)).collect();
        self.glob_imports.get_or_init(find).contains(&module)
    }
}
