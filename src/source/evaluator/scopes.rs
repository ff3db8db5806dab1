//! Variables: where they live, and when their values can be trusted.

use std::rc::Rc;

use super::state::{Evaluator, Frame, ObjectKind, Scope, ScopeId};
use super::text::Text;
use super::unknown::{Cause, ModuleId};
use super::value::{Arguments, CellId, Outcome, Stop, Value};
use crate::source::program::{Expr, ExprId, FunctionId, Local, VariableId};

/// The most steps for a constant that is read before its statement has run.
const CONSTANT_STEPS: usize = 20_000;

impl Evaluator<'_> {
    pub(super) fn new_scope(
        &mut self,
        module: ModuleId,
        function: FunctionId,
        parent: Option<ScopeId>,
    ) -> ScopeId {
        let (first_cell, count) = (
            self.store.cells.len() as u32,
            self.modules[module].file.program.functions[function].locals.len(),
        );
        (0..count).for_each(|_| _ = self.store.add(Value::Unset));
        self.steps = self.steps.saturating_sub(count / 2);
        self.scopes.push(Scope {
            module,
            function,
            first_cell,
            parent,
            this: None,
            arguments: None,
        })
    }

    /// A scope of `function` in which nothing has run, so that only constants have values.
    pub(super) fn blank_scope(&mut self, module: ModuleId, function: FunctionId) -> ScopeId {
        if let Some(&scope) = self.known.blank_scopes.get(&(module, function)) {
            return scope;
        }
        let parent = self.program(module).functions[function]
            .parent
            .map(|parent| self.blank_scope(module, parent));
        let scope = self.new_scope(module, function, parent);
        self.known.blank_scopes.insert((module, function), scope);
        scope
    }

    /// `scope`, and those around it.
    pub(super) fn outward(&self, scope: ScopeId) -> impl Iterator<Item = (ScopeId, &Scope)> {
        std::iter::successors(Some(scope), |&inner| self.scopes[inner].parent)
            .map(|id| (id, &self.scopes[id]))
    }

    /// The cell of `local` as `scope` sees it, and the scope that has it.
    pub(super) fn cell_of(&self, scope: ScopeId, local: &Local) -> Option<(CellId, ScopeId)> {
        let (id, owner) = self.outward(scope).find(|it| it.1.function == local.function)?;
        Some((CellId(owner.first_cell + local.slot), id))
    }

    pub(super) fn read(&mut self, at: &Frame, variable: VariableId) -> Outcome {
        let local = &at.program.variables[variable];
        let Some((id, owner)) = self.cell_of(at.scope, local) else {
            return Ok(self.unknown(Cause::RunTime));
        };
        let cell = &self.store.cells[id];
        let is_from_before = cell.written < self.run.start;
        let is_too_new = local.constant.is_none()
            && self.run.escaped_at.is_some_and(|time| cell.written >= time);
        match cell.value.clone() {
            Value::Unset => self.before_assignment(owner, local, id),
            _ if is_from_before && (local.is_volatile || is_too_new) => Ok(self.changed(id)),
            value => self.imported(&value),
        }
    }

    /// An unknown value for a cell that other code may have written. It is the same throughout a run.
    pub(super) fn changed(&mut self, cell: CellId) -> Value {
        let changed = self.unknown(Cause::Changed);
        self.store.set(cell, changed.clone());
        changed
    }

    /// A constant has one value whenever it has any, so that is worked out from other constants.
    fn before_assignment(&mut self, owner: ScopeId, local: &Local, cell: CellId) -> Outcome {
        let at = self.frame(owner);
        let value = match local.constant.map(|id| (id, at.program.expr(id))) {
            Some((_, &Expr::Function(function)))
                if at.program.functions[function].parent == Some(local.function) =>
            {
                self.closure(owner, function)
            }
            Some((id, _)) if !local.is_mutated => {
                // A constant that needs itself finds this.
                let circular = self.unknown(Cause::Limit);
                self.store.set(cell, circular.clone());
                let blank = self.blank_scope(at.module, at.program.nodes[id].function);
                let blank = self.frame(blank);
                self.muted(|this| this.limited(CONSTANT_STEPS, |this| this.value(&blank, id)))
                    .unwrap_or(circular)
            }
            _ => {
                let mut parameters = at.program.functions[local.function].parameters.iter();
                let is_parameter = parameters.any(|it| matches!(*at.program.expr(it.target), Expr::Variable(id) if at.program.variables[id].slot == local.slot));
                return Ok(self.unknown(if is_parameter {
                    Cause::Parameter(local.function)
                } else {
                    Cause::Changed
                }));
            }
        };
        self.store.set(cell, value.clone());
        Ok(value)
    }

    pub(super) fn assign(&mut self, at: &Frame, target: ExprId, value: Value) -> Outcome<()> {
        match at.program.expr(target) {
            Expr::Variable(variable) => {
                match self.cell_of(at.scope, &at.program.variables[*variable]) {
                    Some((cell, _)) => self.store.set(cell, value),
                    None => self.escape(&value)?,
                }
            }
            Expr::Member(object, name) => {
                let object = self.value(at, *object)?;
                self.set_index(&object, &Text::computed(&**name).into(), &value)?;
            }
            Expr::Index(object, key) => {
                let (object, key) = (self.value(at, *object)?, self.value(at, *key)?);
                self.set_index(&object, &key, &value)?;
            }
            &Expr::Default(target, default) => {
                let is_missing = self
                    .each(&value, &mut |this, leaf| this.equal(leaf, &Value::Undefined, false))?;
                let value = self.branch(&is_missing, &mut |this, holds| {
                    if holds { this.value(at, default) } else { Ok(value.clone()) }
                })?;
                self.assign(at, target, value)?;
            }
            Expr::List(targets) | Expr::Map(targets) => self.take_apart(at, targets, &value)?,
            _ => self.escape(&value)?,
        }
        Ok(())
    }

    fn take_apart(&mut self, at: &Frame, targets: &[ExprId], whole: &Value) -> Outcome<()> {
        let mut has_rest = false;
        for (position, &target) in (0..).zip(targets) {
            let (target, key) = match *at.program.expr(target) {
                Expr::Pair(key, inner) => (inner, self.value(at, key)?),
                Expr::Spread(inner) => {
                    has_rest = true;
                    (inner, Value::Undefined)
                }
                _ => (target, Value::Integer(position)),
            };
            let part = match has_rest {
                true => self.unknown_from([whole]),
                false => self.each_of(&[whole.clone(), key], &mut |this, pair| {
                    this.index(&pair[0], &pair[1])
                })?,
            };
            self.assign(at, target, part)?;
        }
        Ok(())
    }

    pub(super) fn this(&mut self, at: &Frame) -> Value {
        let this = self.outward(at.scope).find_map(|it| it.1.this.clone());
        this.filter(|this| !this.is_nothing()).unwrap_or_else(|| self.unknown(Cause::RunTime))
    }

    pub(super) fn arguments_as_list(&mut self, at: &Frame) -> Value {
        let arguments = self.outward(at.scope).find_map(|it| it.1.arguments.clone());
        match arguments.as_deref() {
            Some(Arguments { others: Some(others), .. }) => others.clone(),
            Some(Arguments { positional, .. }) => {
                self.list(Value::Items(Rc::new(positional.clone())))
            }
            None => self.unknown(Cause::RunTime),
        }
    }

    /// The variables of `scope` as a map.
    pub(super) fn variables_of(&mut self, scope: ScopeId) -> Outcome {
        let (at, map) =
            (self.frame(scope), Value::Object(self.object(ObjectKind::Map, Vec::new())));
        for &variable in &at.program.functions[self.scopes[scope].function].locals {
            self.charge(2)?;
            let (cell, _) =
                self.cell_of(scope, &at.program.variables[variable]).ok_or(Stop::Limit)?;
            if !matches!(self.store.get(cell), Value::Unset | Value::Import(_)) {
                let value = self.read(&at, variable)?;
                self.set_index(
                    &map,
                    &Text::computed(&*at.program.variables[variable].name).into(),
                    &value,
                )?;
            }
        }
        Ok(map)
    }

    /// For a scope whose code was given up half way: only its constants stay.
    pub(super) fn abandon(&mut self, scope: ScopeId) {
        let program = self.program(self.scopes[scope].module);
        for local in program.functions[self.scopes[scope].function]
            .locals
            .iter()
            .map(|&it| &program.variables[it])
        {
            if let Some((cell, _)) = self.cell_of(scope, local)
                && (local.constant.is_none() || local.is_mutated)
            {
                let lost = self.unknown(Cause::Limit);
                self.store.set(cell, lost);
            }
        }
    }
}
