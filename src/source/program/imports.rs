//! Which other files may have a wrapper that this one calls.

use super::Program;
use super::expr::{Expr, ExprId};

/// An import of something that is called, inherited from or passed on to other files.
pub(crate) struct UsedImport<'p> {
    pub(crate) module: &'p str,
    pub(crate) name: Option<&'p str>,
    /// What this file calls it.
    pub(crate) local: Option<&'p str>,
}

impl Program {
    pub(crate) fn used_imports(&self) -> impl Iterator<Item = UsedImport<'_>> {
        let named = self.nodes.entries().filter_map(|(id, node)| {
            let Expr::Import(module, name) = &node.expr else { return None };
            // Compilers wrap an import in a call.
            let mut above = std::iter::successors(node.parent, |&it| self.nodes[it].parent).take(2);
            let target = above.find_map(|it| {
                if let Expr::Assign(target, _) = *self.expr(it) { Some(target) } else { None }
            });
            let is_used = match target.map(|it| self.expr(it)) {
                Some(&Expr::Variable(variable)) => {
                    let reads = &self.variables[variable].reads;
                    reads.is_empty() || reads.iter().any(|&read| self.is_called(read))
                }
                Some(_) => true,
                None => self.is_called(id),
            };
            is_used.then(|| UsedImport {
                module,
                name: name.as_deref(),
                local: target.and_then(|it| self.name_of(it)),
            })
        });
        named.chain(self.star_imports.iter().map(|module| UsedImport {
            module,
            name: None,
            local: None,
        }))
    }

    fn is_called(&self, mut id: ExprId) -> bool {
        while let Some(parent) = self.nodes[id].parent {
            match self.expr(parent) {
                Expr::Member(..) | Expr::Sequence(_) => id = parent,
                Expr::Call(call) => return call.callee == id && !call.arguments.is_empty(),
                other => return matches!(other, Expr::Class { .. } | Expr::Assign(..)),
            }
        }
        false
    }
}
