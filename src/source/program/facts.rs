//! What can be said of a program without evaluating it: who writes each variable, and which
//! functions can lead to a regex.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expr::{CallExpr, Expr, ExprId, FunctionId, SinkId, VariableId};
use super::runtime::Constant;
use super::sink::Argument;
use super::{FunctionKind, Program};
use crate::ids::{Id, IdVec};

/// How many wrappers in a row a pattern is looked for through.
const MOST_WRAPPERS: usize = 4;
/// How many expressions of an argument are searched for a parameter.
const MOST_SEARCHED: usize = 100;

impl Program {
    pub(super) fn with_facts(mut self) -> Self {
        for id in ExprId::below(self.nodes.len()) {
            let mut parts = Vec::new();
            self.expr(id).for_each_part(|part| parts.push(part));
            parts.into_iter().for_each(|part| self.nodes[part].parent = Some(id));
            self.functions[self.nodes[id].function].size += 1;
        }
        ExprId::below(self.nodes.len()).for_each(|id| self.name_function(id));
        let mut targets = FxHashSet::default();
        for function in FunctionId::below(self.functions.len()) {
            let parameters: Vec<_> =
                self.functions[function].parameters.iter().map(|it| it.target).collect();
            parameters.into_iter().for_each(|target| self.note_write(target, None, &mut targets));
        }
        for id in ExprId::below(self.nodes.len()) {
            match *self.expr(id) {
                Expr::Assign(target, value) => self.note_write(target, Some(value), &mut targets),
                Expr::ForEach { target, .. } => self.note_write(target, None, &mut targets),
                Expr::Call(_) => self.note_call(id),
                _ => {}
            }
        }
        for id in ExprId::below(self.nodes.len()) {
            if let Expr::Variable(variable) = *self.expr(id)
                && !targets.contains(&id)
            {
                self.variables[variable].reads.push(id);
            }
        }
        for sink in SinkId::below(self.sinks.len()) {
            let user = self.sinks[sink].1;
            let pattern =
                self.call_of(sink).and_then(|call| self.argument(call, self.sinks[sink].0.pattern));
            let is_own = pattern
                .or(self.nodes[user].parent)
                .is_some_and(|it| self.depends_on(it, &|id| self.is_instance(id)));
            self.functions[self.nodes[user].function].has_own_pattern |= is_own;
        }
        for (_, function) in self.functions.entries_mut() {
            for list in [&mut function.late_writes, &mut function.callees] {
                list.sort_unstable();
                list.dedup();
            }
        }
        self
    }

    fn name_function(&mut self, id: ExprId) {
        let (Expr::Function(function) | Expr::Class { body: function, .. }) = *self.expr(id) else {
            return;
        };
        match self.nodes[id].parent.map(|parent| self.expr(parent)) {
            Some(&(Expr::Assign(name, _) | Expr::Pair(name, _))) => {
                self.functions[function].name = self.name_of(name).unwrap_or("").into();
            }
            Some(Expr::Call(_) | Expr::Keyword(..) | Expr::Member(..)) => {
                self.functions[function].is_inline = true
            }
            _ => {}
        }
    }

    /// The last name in a callee, a target or a key.
    pub(crate) fn name_of(&self, id: ExprId) -> Option<&str> {
        match self.expr(id) {
            Expr::Variable(variable) => Some(&self.variables[*variable].name),
            Expr::Global(name)
            | Expr::Member(_, name)
            | Expr::Import(_, Some(name))
            | Expr::Constant(Constant::Text(name)) => Some(name),
            Expr::Sequence(steps) => self.name_of(*steps.last()?),
            _ => None,
        }
    }

    fn note_write(
        &mut self,
        target: ExprId,
        value: Option<ExprId>,
        targets: &mut FxHashSet<ExprId>,
    ) {
        let function = self.nodes[target].function;
        match self.expr(target) {
            &Expr::Variable(variable) => {
                let local = &mut self.variables[variable];
                local.write_count += 1;
                local.constant = value.filter(|_| local.write_count == 1);
                // A temporary is one expression, wherever it is read.
                targets.extend((!local.name.is_empty()).then_some(target));
                self.note_change(variable, function);
            }
            Expr::Member(object, name) => {
                let (root, name) = (self.root_of(*object), name.clone());
                let is_late = match *self.expr(root) {
                    Expr::Variable(variable) => {
                        self.variables[variable].is_mutated = true;
                        self.is_late(variable, function) || self.is_instance(root)
                    }
                    _ => self.is_instance(root),
                };
                self.late_properties.extend(is_late.then_some(name));
            }
            &Expr::Index(object, _) => self.note_mutation(object),
            &(Expr::Pair(_, inner) | Expr::Spread(inner) | Expr::Default(inner, _)) => {
                self.note_write(inner, None, targets)
            }
            Expr::List(parts) | Expr::Map(parts) => {
                parts.clone().into_iter().for_each(|part| self.note_write(part, None, targets))
            }
            _ => {}
        }
    }

    fn note_call(&mut self, id: ExprId) {
        let Expr::Call(call) = self.expr(id) else { return };
        let (callee, first, function) =
            (call.callee, call.arguments.first().copied(), self.nodes[id].function);
        match self.expr(callee) {
            Expr::Member(object, name) => {
                let may_change = match (self.runtime.method)(name) {
                    Some(known) => known.0.changes_its_subject(),
                    None => MUTATORS.contains(&&**name),
                };
                if may_change {
                    self.note_mutation(*object);
                }
            }
            Expr::Operation(operation) if operation.changes_its_subject() => {
                first.into_iter().for_each(|it| self.note_mutation(it))
            }
            &Expr::Variable(variable) if self.variables[variable].function != function => {
                self.functions[function].callees.push(variable);
            }
            _ => {}
        }
    }

    /// The list or the map that `object` stands for is changed in some place.
    fn note_mutation(&mut self, object: ExprId) {
        let (root, function) = (self.root_of(object), self.nodes[object].function);
        let mut is_late = self.is_instance(root);
        if let Expr::Variable(variable) = *self.expr(root) {
            self.variables[variable].is_mutated = true;
            is_late |= self.is_late(variable, function);
            if root == object {
                self.note_change(variable, function);
            }
        }
        if let Expr::Member(_, name) = self.expr(object)
            && is_late
        {
            self.late_properties.insert(name.clone());
        }
    }

    fn note_change(&mut self, variable: VariableId, function: FunctionId) {
        self.variables[variable].is_volatile |= self.is_late(variable, function);
        let owner = self.variables[variable].function;
        let inner: Vec<_> = self.ancestors(function).take_while(|&it| it != owner).collect();
        inner.into_iter().for_each(|it| self.functions[it].late_writes.push(variable));
    }

    /// Whether `function` may run after the one that has `variable` has gone on.
    fn is_late(&self, variable: VariableId, function: FunctionId) -> bool {
        let runs_at_once = |it: FunctionId| {
            self.functions[it].is_inline || self.functions[it].kind == FunctionKind::ClassBody
        };
        !self
            .ancestors(function)
            .take_while(|&it| it != self.variables[variable].function)
            .all(runs_at_once)
    }

    /// Whether `id` is `this` or `self`, in a method that is not the constructor.
    fn is_instance(&self, id: ExprId) -> bool {
        let function = &self.functions[self.nodes[id].function];
        let is_first_parameter = |variable| {
            function.parameters.first().is_some_and(
                |it| matches!(self.expr(it.target), Expr::Variable(own) if own == variable),
            )
        };
        let is_this = match self.expr(id) {
            Expr::This => true,
            Expr::Variable(variable) => self.runtime.passes_self && is_first_parameter(variable),
            _ => false,
        };
        // Before classes, a constructor was a function with a capital.
        let is_constructor = &*function.name == self.runtime.constructor
            || function.name.starts_with(|it: char| it.is_uppercase() || it == '#');
        is_this && !is_constructor && function.kind != FunctionKind::ClassBody
    }

    /// The `a` of `a.b[c].d`.
    pub(crate) fn root_of(&self, mut id: ExprId) -> ExprId {
        while let Expr::Member(object, _) | Expr::Index(object, _) = *self.expr(id) {
            id = object;
        }
        id
    }

    pub(crate) fn call_of(&self, sink: SinkId) -> Option<&CallExpr> {
        if let Expr::Call(call) = self.expr(self.sinks[sink].1) { Some(call) } else { None }
    }

    /// The expression that is given as `argument`, if no list is spread before it.
    pub(crate) fn argument(
        &self,
        call: &CallExpr,
        Argument(position, keyword): Argument,
    ) -> Option<ExprId> {
        let named = call.arguments.iter().find_map(|&it| match self.expr(it) {
            Expr::Keyword(name, value) if **name == *keyword => Some(*value),
            _ => None,
        });
        let is_plain = |it: &&ExprId| {
            !matches!(
                self.expr(**it),
                Expr::Keyword(..) | Expr::Spread(_) | Expr::SpreadKeywords(_)
            )
        };
        named.or_else(|| call.arguments.iter().take_while(is_plain).nth(position?).copied())
    }

    /// Whether the pattern of `sink` is made of string literals alone.
    pub(crate) fn is_written_out(&self, sink: SinkId) -> bool {
        let is_literal = |id: ExprId| match self.expr(id) {
            Expr::Sum(parts) | Expr::Template(parts) => {
                parts.iter().all(|&it| matches!(self.expr(it), Expr::Quoted(_)))
            }
            other => matches!(other, Expr::Quoted(_)),
        };
        self.call_of(sink)
            .and_then(|call| self.argument(call, self.sinks[sink].0.pattern))
            .is_some_and(is_literal)
    }

    /// Whether `id` may have another value in each call of its function.
    fn may_vary(&self, id: ExprId) -> bool {
        self.depends_on(id, &|id| match self.expr(id) {
            Expr::Variable(variable) => self.variables[*variable].function != Self::FILE,
            other => matches!(other, Expr::This | Expr::Arguments),
        })
    }

    /// Whether a part of `id` may pass `test`, or a part of a local constant in it.
    fn depends_on(&self, id: ExprId, test: &dyn Fn(ExprId) -> bool) -> bool {
        let mut pending = vec![id];
        for _ in 0..MOST_SEARCHED {
            let Some(id) = pending.pop() else { return false };
            match self.expr(id) {
                _ if test(id) => return true,
                Expr::Variable(variable) => pending.extend(
                    self.variables[*variable]
                        .constant
                        .filter(|&it| self.nodes[it].function != Self::FILE),
                ),
                other => other.for_each_part(|part| pending.push(part)),
            }
        }
        true
    }

    /// The functions that may make a regex of what they are given, and the names that they go by.
    /// `names` starts as those of other files. Names stand in for a call graph, so there are too many
    /// at worst.
    pub(crate) fn wrappers(&self, names: &mut FxHashSet<Box<str>>) -> IdVec<FunctionId, bool> {
        let mut callers: FxHashMap<&str, Vec<FunctionId>> = FxHashMap::default();
        let mut found = Vec::new();
        for node in self.nodes.iter() {
            let Expr::Call(call) = &node.expr else { continue };
            if let Some(sink) = call.sink.map(|sink| &self.sinks[sink].0) {
                let pattern = self.argument(call, sink.pattern);
                let is_wrapped = !sink.is_tentative && pattern.is_none_or(|it| self.may_vary(it));
                found.extend(is_wrapped.then_some(node.function));
            } else if call.arguments.iter().any(|&it| self.may_vary(it)) {
                let name = if let Expr::Super = self.expr(self.root_of(call.callee)) {
                    self.base_name(node.function)
                } else {
                    None
                };
                for name in name.into_iter().chain(self.name_of(call.callee)) {
                    callers.entry(name).or_default().push(node.function);
                }
            }
        }
        found.extend(
            self.sinks
                .iter()
                .filter(|it| matches!(self.expr(it.1), Expr::Sink(_)))
                .map(|it| self.nodes[it.1].function),
        );
        let mut is_wrapper = IdVec::filled(false, self.functions.len());
        for _ in 0..MOST_WRAPPERS {
            for function in found.drain(..).flat_map(|it| self.ancestors(it)) {
                if std::mem::replace(&mut is_wrapper[function], true) {
                    continue;
                }
                let name = &self.functions[function].name;
                names.extend(
                    (!name.is_empty() && **name != *self.runtime.constructor).then(|| name.clone()),
                );
            }
            self.add_other_names(names);
            callers.retain(|name, functions| {
                !names.contains(*name) || {
                    found.append(functions);
                    false
                }
            });
        }
        is_wrapper
    }

    /// The name of the first base of the class that `method` is in.
    pub(crate) fn base_name(&self, method: FunctionId) -> Option<&str> {
        let class = self.functions[method].parent?;
        let after = self.functions[class].body.index() + 1;
        match &self.nodes.get(ExprId::from_index(after))?.expr {
            Expr::Class { bases, .. } => self.name_of(*bases.first()?),
            _ => None,
        }
    }

    /// Adds the names that a wrapper is assigned to, and those of the classes that inherit from one.
    fn add_other_names(&self, names: &mut FxHashSet<Box<str>>) {
        for node in self.nodes.iter().filter(|node| node.function == Self::FILE) {
            let Expr::Assign(target, value) = node.expr else { continue };
            let is_known = |id: &ExprId| self.name_of(*id).is_some_and(|name| names.contains(name));
            let is_wrapper = match self.expr(value) {
                Expr::Class { bases, .. } => bases.iter().any(is_known),
                Expr::Call(call) => call
                    .arguments
                    .iter()
                    .any(|it| is_known(it) || matches!(self.expr(*it), Expr::Sink(_))),
                Expr::Constant(_) => false,
                _ => is_known(&value),
            };
            names.extend(self.name_of(target).filter(|_| is_wrapper).map(Box::from));
        }
    }
}

/// The usual names of the methods that change a list or a map, and are not modelled.
const MUTATORS: [&str; 13] = [
    "add",
    "addAll",
    "clear",
    "delete",
    "insert",
    "pop",
    "put",
    "remove",
    "set",
    "setdefault",
    "shift",
    "splice",
    "unshift",
];
