//! Which identifiers of a file stand for the same variable.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tree::{Node, Tree};

/// What one occurrence of a name does.
pub(super) enum Role<'t> {
    /// It makes a variable that lives in this node.
    Declares(Node<'t>),
    Uses,
    /// It gives a variable from elsewhere a new value.
    Assigns,
    /// It is the `name` of `object.name`.
    Property,
    /// It joins scopes, as Python's `global` does. All with that name are then one variable.
    Shares,
}

/// The scoping rules of a language.
pub(super) struct Scoping {
    pub(super) role: for<'t> fn(Node<'t>) -> Option<Role<'t>>,
    /// Whether what is declared in a scope can be seen from a node inside it.
    pub(super) reaches: for<'t> fn(Node<'t>, Node<'t>) -> bool,
}

#[derive(Default)]
pub(super) struct Variable<'t> {
    /// Empty for a built-in.
    pub(super) declarations: Vec<Node<'t>>,
    pub(super) uses: Vec<Node<'t>>,
    is_reassigned: bool,
}

impl<'t> Variable<'t> {
    /// The one place that gives the variable a value.
    pub(super) fn only_declaration(&self) -> Option<Node<'t>> {
        (self.declarations.len() == 1 && !self.is_reassigned).then(|| self.declarations[0])
    }
}

/// All that one name stands for.
#[derive(Default)]
struct Meanings<'t> {
    by_occurrence: FxHashMap<u32, Rc<Variable<'t>>>,
    /// Whatever it is a property of, this is taken for one variable.
    property: Rc<Variable<'t>>,
}

/// Names are resolved when they are asked about, as most never are.
pub(super) struct Names<'t> {
    tree: &'t Tree<'t>,
    scoping: Scoping,
    occurrences: OnceCell<FxHashMap<&'t str, Vec<Node<'t>>>>,
    resolved: RefCell<FxHashMap<&'t str, Rc<Meanings<'t>>>>,
}

impl<'t> Names<'t> {
    pub(super) fn new(tree: &'t Tree<'t>, scoping: Scoping) -> Self {
        Self { tree, scoping, occurrences: OnceCell::new(), resolved: RefCell::default() }
    }

    pub(super) fn variable(&self, identifier: Node<'t>) -> Rc<Variable<'t>> {
        let meanings = self.meanings(identifier.text());
        meanings.by_occurrence.get(&identifier.index).cloned().unwrap_or_default()
    }

    pub(super) fn property(&self, name: &'t str) -> Rc<Variable<'t>> {
        self.meanings(name).property.clone()
    }

    fn meanings(&self, name: &'t str) -> Rc<Meanings<'t>> {
        self.resolved
            .borrow_mut()
            .entry(name)
            .or_insert_with(|| Rc::new(self.resolve(name)))
            .clone()
    }

    fn occurrences(&self, name: &str) -> &[Node<'t>] {
        let all = self.occurrences.get_or_init(|| {
            let mut all: FxHashMap<_, Vec<_>> = FxHashMap::default();
            let is_name = |kind: &str| kind.ends_with("identifier") || kind.ends_with("r_pattern");
            for node in self.tree.nodes().filter(|node| is_name(node.kind())) {
                all.entry(node.text()).or_default().push(node);
            }
            all
        });
        all.get(name).map_or(&[], Vec::as_slice)
    }

    fn resolve(&self, name: &str) -> Meanings<'t> {
        let with_role = |&node| Some((node, (self.scoping.role)(node)?));
        let roles: Vec<_> = self.occurrences(name).iter().filter_map(with_role).collect();
        let is_shared = roles.iter().any(|(_, role)| matches!(role, Role::Shares));
        let declared_in = |(_, role): &(_, Role<'t>)| match role {
            Role::Declares(scope) if !is_shared => Some(*scope),
            _ => None,
        };
        let mut scopes: Vec<_> = roles.iter().filter_map(declared_in).collect();
        scopes.sort_by_key(|scope| scope.index);
        scopes.dedup();
        let mut unopened = scopes.into_iter().peekable();
        let mut open: Vec<Node> = Vec::new();
        let mut variables: FxHashMap<u32, (Variable, Vec<u32>)> = FxHashMap::default();
        let mut property = Variable::default();
        for occurrence in &roles {
            let (node, role) = (occurrence.0, &occurrence.1);
            if let Role::Property = role {
                property.uses.push(node);
                continue;
            }
            open.extend(std::iter::from_fn(|| unopened.next_if(|scope| scope.index <= node.index)));
            while open.pop_if(|scope| !scope.contains(node)).is_some() {}
            let is_home =
                |scope: &Node<'t>| scope.contains(node) && (self.scoping.reaches)(*scope, node);
            let scope = declared_in(occurrence).or_else(|| open.iter().copied().rfind(is_home));
            let (variable, members) =
                variables.entry(scope.unwrap_or(self.tree.root()).index).or_default();
            members.push(node.index);
            match role {
                Role::Declares(_) => variable.declarations.push(node),
                Role::Assigns => variable.is_reassigned = true,
                Role::Uses => variable.uses.push(node),
                Role::Property | Role::Shares => {}
            }
        }
        let mut meanings = Meanings { property: Rc::new(property), ..Meanings::default() };
        for (variable, members) in variables.into_values() {
            let variable = Rc::new(variable);
            meanings.by_occurrence.extend(members.iter().map(|&index| (index, variable.clone())));
        }
        meanings
    }
}
