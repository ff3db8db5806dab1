//! Which identifiers of a file stand for the same variable.
//!
//! The occurrences of one name are read in the order of the text, with a stack of the open scopes
//! that declare it. Each belongs to the innermost of those that reaches it, or else to the file.
//! Scopes nest, so one pass is enough. In `let a; { let a; f(a); } g(a);` the block is on the stack
//! at `f(a)` and gone at `g(a)`, which gives two variables with one use each.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::{Grammar, NameRole};
use super::tree::{CodeNode, CodeNodeId, CodeTree};

#[derive(Default)]
pub(crate) struct Variable<'t> {
    /// Empty for a built-in.
    pub(crate) declarations: Vec<CodeNode<'t>>,
    pub(crate) uses: Vec<CodeNode<'t>>,
    is_reassigned: bool,
    /// Where it lives. `None` for a built-in.
    pub(crate) scope: Option<CodeNode<'t>>,
}

impl<'t> Variable<'t> {
    /// The one place that gives the variable a value.
    pub(crate) fn only_declaration(&self) -> Option<CodeNode<'t>> {
        (self.declarations.len() == 1 && !self.is_reassigned).then(|| self.declarations[0])
    }
}

/// All that one name stands for.
#[derive(Default)]
struct NameMeanings<'t> {
    by_occurrence: FxHashMap<CodeNodeId, Rc<Variable<'t>>>,
    /// In the order of their scopes.
    variables: Vec<Rc<Variable<'t>>>,
    /// Whatever it is a property of, this is taken for one variable.
    property: Rc<Variable<'t>>,
}

/// Names are resolved when they are asked about, as most never are.
pub(crate) struct Variables<'t> {
    tree: &'t CodeTree<'t>,
    grammar: &'t dyn Grammar,
    occurrences: OnceCell<FxHashMap<&'t str, Vec<CodeNode<'t>>>>,
    resolved: RefCell<FxHashMap<&'t str, Rc<NameMeanings<'t>>>>,
}

impl<'t> Variables<'t> {
    pub(crate) fn new(tree: &'t CodeTree<'t>, grammar: &'t dyn Grammar) -> Self {
        Self { tree, grammar, occurrences: OnceCell::new(), resolved: RefCell::default() }
    }

    pub(crate) fn of_name(&self, identifier: CodeNode<'t>) -> Rc<Variable<'t>> {
        let meanings = self.meanings(identifier.text());
        meanings.by_occurrence.get(&identifier.id).cloned().unwrap_or_default()
    }

    /// The variable that `name` stands for at `place`, which need not be an identifier.
    pub(crate) fn seen_from(&self, name: &'t str, place: CodeNode<'t>) -> Rc<Variable<'t>> {
        let meanings = self.meanings(name);
        let is_in_sight = |variable: &&Rc<Variable<'t>>| {
            variable
                .scope
                .is_some_and(|scope| scope.contains(place) && self.grammar.reaches(scope, place))
                && variable
                    .declarations
                    .first()
                    .is_none_or(|&first| self.grammar.visible_from(first) <= place.range().start)
        };
        let before = &meanings.variables[..meanings
            .variables
            .partition_point(|it| it.scope.is_none_or(|scope| scope.id <= place.id))];
        meanings
            .by_occurrence
            .get(&place.id)
            .or_else(|| before.iter().rfind(is_in_sight))
            .cloned()
            .unwrap_or_default()
    }

    pub(crate) fn of_property(&self, name: &'t str) -> Rc<Variable<'t>> {
        self.meanings(name).property.clone()
    }

    fn meanings(&self, name: &'t str) -> Rc<NameMeanings<'t>> {
        self.resolved
            .borrow_mut()
            .entry(name)
            .or_insert_with(|| Rc::new(self.resolve(name)))
            .clone()
    }

    fn occurrences(&self, name: &str) -> &[CodeNode<'t>] {
        let all = self.occurrences.get_or_init(|| {
            let mut all: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for node in self.tree.nodes().filter(|node| self.grammar.is_name(node.kind())) {
                all.entry(node.text()).or_default().push(node);
            }
            all
        });
        all.get(name).map_or(&[], Vec::as_slice)
    }

    fn resolve(&self, name: &str) -> NameMeanings<'t> {
        let with_role = |&node| Some((node, self.grammar.role(node)?));
        let roles: Vec<_> = self.occurrences(name).iter().filter_map(with_role).collect();
        let shared = |(_, role): &(_, NameRole<'t>)| {
            if let NameRole::Shares(scope) = role { Some(scope.id) } else { None }
        };
        let shared: FxHashSet<_> = roles.iter().filter_map(shared).collect();
        let declared_in = |(_, role): &(_, NameRole<'t>)| match role {
            NameRole::Declares(scope) if scope.is_root() || !shared.contains(&scope.id) => {
                Some(*scope)
            }
            _ => None,
        };
        let mut scopes: Vec<_> = roles.iter().filter_map(declared_in).collect();
        let mut visible_from = FxHashMap::default();
        for (scope, name) in roles.iter().filter_map(|it| Some((declared_in(it)?, it.0))) {
            visible_from.entry(scope.id).or_insert_with(|| self.grammar.visible_from(name));
        }
        scopes.sort_by_key(|scope| scope.id);
        scopes.dedup();
        let mut unopened = scopes.into_iter().peekable();
        let mut open: Vec<CodeNode> = Vec::new();
        let mut variables: FxHashMap<CodeNodeId, (Variable, Vec<CodeNodeId>)> =
            FxHashMap::default();
        let mut property = Variable::default();
        for occurrence in &roles {
            let (node, role) = (occurrence.0, &occurrence.1);
            if let NameRole::Property = role {
                property.uses.push(node);
                continue;
            }
            open.extend(std::iter::from_fn(|| unopened.next_if(|scope| scope.id <= node.id)));
            while open.pop_if(|scope| !scope.contains(node)).is_some() {}
            let is_home = |scope: &CodeNode<'t>| {
                scope.contains(node)
                    && self.grammar.reaches(*scope, node)
                    && visible_from[&scope.id] <= node.range().start
            };
            let scope = declared_in(occurrence).or_else(|| open.iter().copied().rfind(is_home));
            let scope = scope.unwrap_or(self.tree.root());
            let (variable, members) = variables.entry(scope.id).or_default();
            if let NameRole::Declares(_) | NameRole::Assigns = role {
                variable.scope = Some(scope);
            }
            members.push(node.id);
            match role {
                NameRole::Declares(own) if *own == scope => variable.declarations.push(node),
                NameRole::Declares(_) | NameRole::Assigns => variable.is_reassigned = true,
                NameRole::Uses => variable.uses.push(node),
                NameRole::Property | NameRole::Shares(_) => {}
            }
        }
        let mut meanings = NameMeanings { property: Rc::new(property), ..NameMeanings::default() };
        for (variable, members) in variables.into_values() {
            let variable = Rc::new(variable);
            meanings.by_occurrence.extend(members.iter().map(|&id| (id, variable.clone())));
            meanings.variables.push(variable);
        }
        meanings.variables.sort_by_key(|variable| variable.scope.map(|scope| scope.id));
        meanings
    }
}
