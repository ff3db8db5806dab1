//! Functions and classes: making them, calling them, and what a call that is not followed may do.

use std::rc::Rc;

use super::state::{Closure, Evaluator, Frame, ObjectKind, ScopeId, Task};
use super::unknown::{Cause, MAIN};
use super::value::{Arguments, CellId, ClosureId, ObjectId, Outcome, Stop, Value};
use crate::source::program::{
    CallExpr, Exit, Expr, ExprId, FunctionId, FunctionKind, Operation, ParameterKind, Program,
};

/// The most steps for one call, and for one that can lead to a regex.
const CALL_STEPS: usize = 10_000;
const WRAPPER_STEPS: usize = 150_000;
/// A function with more expressions is not followed if nothing is known of its arguments.
const SMALL_FUNCTION: usize = 60;
const MOST_RECURSION: usize = 12;
/// How many calls deep the variables that an unseen call may change are looked for.
const ESCAPE_DEPTH: usize = 2;

impl Evaluator<'_> {
    pub(super) fn closure(&mut self, scope: ScopeId, function: FunctionId) -> Value {
        let module = self.scopes[scope].module;
        let parent = self.program(module).functions[function].parent;
        let scope =
            self.outward(scope).find(|it| Some(it.1.function) == parent).map_or(scope, |it| it.0);
        let home = match self.scopes[scope].this {
            Some(Value::Object(class)) if self.objects[class].kind == ObjectKind::Class => {
                Some(class)
            }
            _ => None,
        };
        let (born, made_in) = (self.store.now, self.run.calls.clone());
        let closure = self.closures.push(Closure {
            function,
            scope,
            born,
            made_in: made_in.clone(),
            home,
            members: None,
            was_called: false,
            escaped_at: None,
        });
        if !self.run.is_muted && self.progress(module, function).is_some_and(|it| it.is_wanted) {
            self.tasks.push_back(Task { closure, receiver: None, calls: made_in });
        }
        Value::Closure(closure)
    }

    pub(super) fn kind_of(&self, closure: ClosureId) -> FunctionKind {
        let Closure { function, scope, .. } = self.closures[closure];
        self.modules[self.scopes[scope].module].file.program.functions[function].kind
    }

    pub(super) fn class(&mut self, at: &Frame, bases: &[ExprId], body: FunctionId) -> Outcome {
        let bases = self.values(at, bases)?;
        let class = self.object(ObjectKind::Class, bases.clone());
        let scope = self.new_scope(at.module, body, Some(at.scope));
        self.run_body_of(class, scope)?;
        self.queue_methods(&bases, class);
        Ok(Value::Object(class))
    }

    /// Runs the body of a class or of a file, whose variables are the members of `object`.
    pub(super) fn run_body_of(&mut self, object: ObjectId, scope: ScopeId) -> Outcome {
        let (at, function) = (self.frame(scope), self.scopes[scope].function);
        self.progress(at.module, function).into_iter().for_each(|it| it.was_entered = true);
        let function = &at.program.functions[function];
        if function.parent.is_some() {
            self.scopes[scope].this = Some(Value::Object(object));
        }
        for local in function
            .locals
            .iter()
            .map(|&it| &at.program.variables[it])
            .filter(|_| !self.runtime.has_script_objects)
        {
            self.objects[object]
                .members
                .insert(Rc::from(&*local.name), CellId(self.scopes[scope].first_cell + local.slot));
        }
        self.flow(&at, function.body)
    }

    pub(super) fn call_expression(&mut self, at: &Frame, call: &CallExpr) -> Outcome {
        let (receiver, callee, name) = match at.program.expr(call.callee) {
            Expr::Member(object, name) => {
                let (receiver, callee) = self.member_of(at, *object, name)?;
                (Some(receiver), callee, &**name)
            }
            _ => {
                (None, self.value(at, call.callee)?, at.program.name_of(call.callee).unwrap_or(""))
            }
        };
        let mut arguments = self.arguments(at, &call.arguments)?;
        if let Some(sink) = call.sink {
            let is_own_method = matches!(
                (&receiver, at.program.sinks[sink].0.is_tentative),
                (Some(Value::Object(_) | Value::Closure(_) | Value::Regex(_)), true)
            );
            let regex = if is_own_method {
                self.pass_over((at.module, sink))
            } else {
                self.record((at.module, sink), &arguments)?
            };
            if at.program.sinks[sink].0.compiles {
                return Ok(regex);
            }
        }
        match callee {
            Value::Builtin(it)
                if matches!(it.0, Operation::Locals | Operation::Globals)
                    && call.arguments.is_empty() =>
            {
                let file = self.outward(at.scope).last().map_or(at.scope, |it| it.0);
                self.variables_of(if it.0 == Operation::Locals { at.scope } else { file })
            }
            Value::Unknown(_) => self.unknown_call(&callee, receiver.as_ref(), name, &arguments),
            _ if call.is_new => {
                self.each(&callee, &mut |this, class| this.construct(class, arguments.clone()))
            }
            _ => {
                // In Python a method has been bound already, and a function of a module has no `self`.
                let this = receiver.as_ref().filter(|_| !self.runtime.passes_self);
                self.invoke(&callee, this, std::mem::take(&mut arguments))
            }
        }
    }

    fn arguments(&mut self, at: &Frame, given: &[ExprId]) -> Outcome<Arguments> {
        let mut arguments = Arguments::default();
        for &id in given {
            match at.program.expr(id) {
                Expr::Keyword(name, value) => {
                    arguments.keywords.push((Rc::from(&**name), self.value(at, *value)?))
                }
                Expr::Spread(list) => {
                    let list = self.value(at, *list)?;
                    self.spread(&list, &mut arguments)?;
                }
                Expr::SpreadKeywords(map) => {
                    let map = self.value(at, *map)?;
                    let keys =
                        if let Value::Object(object) = map { self.keys(object) } else { None };
                    arguments.others = arguments
                        .others
                        .or_else(|| keys.is_none().then(|| self.unknown_from([&map])));
                    for key in keys.unwrap_or_default() {
                        arguments
                            .keywords
                            .push((key.as_str().unwrap_or("").into(), self.index(&map, &key)?));
                    }
                }
                _ => match self.value(at, id)? {
                    value if arguments.others.is_some() => self.escape(&value)?,
                    value => arguments.positional.push(value),
                },
            }
        }
        Ok(arguments)
    }

    pub(super) fn spread(&mut self, list: &Value, arguments: &mut Arguments) -> Outcome<()> {
        match self.contents(list)? {
            Value::Items(items) if arguments.others.is_none() => {
                self.charge(items.len() / 4)?;
                arguments.positional.extend_from_slice(&items);
            }
            other => arguments.others = Some(self.unknown_from([&other])),
        }
        Ok(())
    }

    pub(super) fn invoke(
        &mut self,
        callee: &Value,
        this: Option<&Value>,
        mut arguments: Arguments,
    ) -> Outcome {
        self.charge(1)?;
        self.deeper(|evaluator| match callee {
            Value::Either(_) => evaluator.each(callee, &mut |evaluator, leaf| {
                evaluator.invoke(leaf, this, arguments.clone())
            }),
            Value::Closure(closure) => evaluator.call_closure(*closure, this, arguments),
            Value::Bound(bound) => {
                let receiver =
                    bound.this.iter().filter(|_| matches!(bound.callee, Value::Builtin(_)));
                arguments
                    .positional
                    .splice(..0, receiver.chain(&bound.arguments.positional).cloned());
                arguments.keywords.extend_from_slice(&bound.arguments.keywords);
                arguments.others = arguments.others.or(bound.arguments.others.clone());
                evaluator.invoke(&bound.callee, bound.this.as_ref(), arguments)
            }
            Value::Builtin(builtin) => evaluator.apply(*builtin, arguments),
            Value::Sink(module, sink) => evaluator.record((*module, *sink), &arguments),
            Value::Object(class)
                if evaluator.runtime.passes_self
                    && evaluator.objects[*class].kind == ObjectKind::Class =>
            {
                evaluator.construct(callee, arguments)
            }
            _ => evaluator.unknown_call(callee, this, "", &arguments),
        })
    }

    fn unknown_call(
        &mut self,
        callee: &Value,
        receiver: Option<&Value>,
        name: &str,
        arguments: &Arguments,
    ) -> Outcome {
        let is_library = matches!(callee, Value::Unknown(it) if it.path.is_some());
        let mut result = self.derived(receiver.into_iter().chain([callee]).filter(|_| !is_library));
        let lower = name.to_ascii_lowercase();
        // `isString("a")` has one answer, where `getenv("A")` and `now()` may have any.
        let is_of_environment = matches!(callee, Value::Unknown(it) if it.path.as_ref().is_some_and(|path| path.contains("env")));
        let given = self.derived(arguments.values());
        if is_library && !is_of_environment && !given.is_free() {
            result.cause = Cause::NotModelled;
        } else if !result.is_free() && given.origin != given.place {
            (result.cause, result.origin) = (given.cause, given.origin);
        }
        result.is_escaped =
            (lower.contains("escape") && lower.contains("reg") && !lower.contains("unescape"))
                || (name.starts_with("replace")
                    && matches!(
                        arguments.get(Some(1), "").and_then(Value::as_str),
                        Some(r"\$&" | r"\$1")
                    ));
        receiver.into_iter().chain(arguments.values()).try_for_each(|value| self.escape(value))?;
        Ok(Value::Unknown(Rc::new(result)))
    }

    /// `class` is no `Either`.
    pub(super) fn construct(&mut self, class: &Value, arguments: Arguments) -> Outcome {
        let (base, constructor) = match class {
            Value::Object(object) => (class.clone(), self.find(*object, self.runtime.constructor)?),
            Value::Closure(_) => (self.member(class, "prototype")?, class.clone()),
            _ => return self.invoke(class, None, arguments),
        };
        let object = self.object(ObjectKind::Instance, vec![base.clone()]);
        let instance = Value::Object(object);
        self.set_fields(class, &instance)?;
        let has_arguments = arguments.values().next().is_some();
        // A constructor that is not seen, such as that of a data class, may set any field.
        if let Value::Absent | Value::Unknown(_) = constructor {
            for (name, _) in &arguments.keywords {
                let changed = self.unknown(Cause::Changed);
                self.put(object, name, changed);
            }
            if matches!(constructor, Value::Absent) && !arguments.positional.is_empty() {
                self.lose(object)?;
            }
        }
        let result = if let Value::Absent = constructor {
            Value::Undefined
        } else {
            self.invoke(&constructor, Some(&instance), arguments)?
        };
        if has_arguments {
            self.queue_methods(&[base], object);
        }
        Ok(result.map(&mut |leaf| {
            if matches!(leaf, Value::Object(_) | Value::Regex(_)) && !self.runtime.passes_self {
                leaf
            } else {
                &instance
            }
            .clone()
        }))
    }

    /// Runs the initialisers of the fields that `class` and its bases declare.
    pub(super) fn set_fields(&mut self, class: &Value, instance: &Value) -> Outcome<()> {
        let Value::Object(class) = *class else { return Ok(()) };
        self.objects[class].bases.clone().iter().try_for_each(|base| {
            self.deeper(|this| this.charge(1).and_then(|()| this.set_fields(base, instance)))
        })?;
        match self.objects[class].members.get(Program::FIELDS) {
            Some(&cell) => {
                self.invoke(&self.store.get(cell), Some(instance), Arguments::default()).map(drop)
            }
            None => Ok(()),
        }
    }

    fn call_closure(
        &mut self,
        closure: ClosureId,
        this: Option<&Value>,
        arguments: Arguments,
    ) -> Outcome {
        let Closure { function: id, scope, .. } = self.closures[closure];
        let module = self.scopes[scope].module;
        let program = self.program(module);
        let function = &program.functions[id];
        let is_wanted = self.wrappers.contains(&function.name)
            || self.progress(module, id).is_some_and(|it| it.is_wanted);
        let is_blind = !arguments.positional.is_empty()
            && arguments.values().all(|it| matches!(it, Value::Unknown(_)));
        let recursion = self.run.active.iter().filter(|&&it| it == (module, id)).count();
        let is_open =
            arguments.values().any(|it| matches!(it, Value::Unknown(_) | Value::Either(_)));
        let is_followed = function.kind != FunctionKind::Deferred
            && recursion <= if is_open { 0 } else { MOST_RECURSION }
            && (is_wanted
                || function.is_inline
                || !(is_blind && function.size > SMALL_FUNCTION
                    || self.known.costly.contains(&(module, id))));
        if is_followed {
            let (mark, exclusions, outer_calls, outer_passed) = (
                self.store.mark(),
                self.paths.mark(),
                self.run.calls.clone(),
                self.run.passed.len(),
            );
            match self.here {
                // Its code stands where it was made, so the calls since then do not say where it is.
                _ if function.is_inline && module == MAIN => {
                    self.run.calls.clone_from(&self.closures[closure].made_in)
                }
                (MAIN, call) => self.run.calls.push(call),
                _ => {}
            }
            if self.here.0 == MAIN && module != MAIN {
                let texts = arguments
                    .values()
                    .filter_map(|it| if let Value::Text(text) = it { Some(text) } else { None });
                self.run.passed.extend(
                    texts.flat_map(|text| text.pieces().filter_map(|piece| piece.1.place())),
                );
            }
            let steps = self.steps;
            let enter = |evaluator: &mut Self| evaluator.enter(closure, this, arguments.clone());
            let is_first_run =
                function.is_inline && !self.closures[closure].was_called && is_wanted;
            let result = if is_first_run {
                enter(self)
            } else {
                self.limited(if is_wanted { WRAPPER_STEPS } else { CALL_STEPS }, enter)
            };
            self.run.calls = outer_calls;
            self.run.passed.truncate(outer_passed);
            if let Ok(result) = result {
                let is_seen = !self.run.is_muted && self.run.explored != Some(id);
                self.closures[closure].was_called |= is_seen;
                self.progress(module, id).into_iter().for_each(|it| it.was_called |= is_seen);
                return Ok(result);
            }
            self.paths.release(exclusions);
            self.forget_changes(mark);
            if let Err(Stop::DeadEnd) = result {
                return Ok(self.unknown(Cause::RunTime));
            }
            // A caller's limit is no fault of this function.
            self.known.costly.extend((steps - self.steps >= CALL_STEPS).then_some((module, id)));
        }
        self.escape_closure(closure)?;
        this.into_iter().chain(arguments.values()).try_for_each(|value| self.escape(value))?;
        Ok(if is_followed {
            self.unknown(Cause::Limit)
        } else {
            self.unknown_from(arguments.values())
        })
    }

    /// Binds the parameters, and runs the body.
    pub(super) fn enter(
        &mut self,
        closure: ClosureId,
        this: Option<&Value>,
        mut arguments: Arguments,
    ) -> Outcome {
        let Closure { function: id, scope: outer, .. } = self.closures[closure];
        let module = self.scopes[outer].module;
        let scope = self.new_scope(module, id, Some(outer));
        let at = self.frame(scope);
        let function = &at.program.functions[id];
        let is_seen = !self.run.is_muted;
        self.progress(module, id).into_iter().for_each(|it| it.was_entered |= is_seen);
        if self.runtime.passes_self && function.kind != FunctionKind::StaticMethod {
            arguments.positional.splice(..0, this.cloned());
        }
        if function.kind != FunctionKind::Arrow {
            self.scopes[scope].this = Some(
                this.or(arguments.positional.first().filter(|_| self.runtime.passes_self))
                    .cloned()
                    .unwrap_or_else(|| self.unknown(Cause::RunTime)),
            );
            self.scopes[scope].arguments =
                self.runtime.has_script_objects.then(|| Rc::new(arguments.clone()));
        }
        self.run.active.push((module, id));
        let flow = self.bind(&at, id, arguments).and_then(|()| self.flow(&at, function.body));
        self.run.active.pop();
        let flow = flow.inspect_err(|_| self.abandon(scope))?;
        self.bounded(flow.map(&mut |leaf| {
            if let Value::Exit(Exit::Return, value) = leaf {
                Value::clone(value)
            } else {
                Value::Undefined
            }
        }))
    }

    fn bind(&mut self, at: &Frame, function: FunctionId, mut arguments: Arguments) -> Outcome<()> {
        for (position, parameter) in at.program.functions[function].parameters.iter().enumerate() {
            let name = at.program.name_of(parameter.target).unwrap_or("");
            let named = arguments
                .keywords
                .iter()
                .position(|it| *it.0 == *name.trim_start_matches('$'))
                .map(|index| arguments.keywords.remove(index).1);
            let given = match (parameter.kind, &arguments.others) {
                (ParameterKind::Plain, _) => arguments.positional.get(position).cloned().or(named),
                (ParameterKind::KeywordOnly, _) => named,
                (ParameterKind::Rest, None) => {
                    Some(self.list_of(arguments.positional.get(position..).unwrap_or(&[]).to_vec()))
                }
                (ParameterKind::RestKeywords, None) => {
                    let map = self.object(ObjectKind::Map, Vec::new());
                    arguments
                        .keywords
                        .drain(..)
                        .for_each(|(name, value)| self.put(map, &name, value));
                    Some(Value::Object(map))
                }
                _ => None,
            };
            let given = given
                .filter(|it| !(self.runtime.has_script_objects && matches!(it, Value::Undefined)));
            let value = match (given, &arguments.others, parameter.default) {
                (Some(value), ..) => value,
                (None, None, default) => {
                    default.map_or(Ok(Value::Undefined), |it| self.value(at, it))?
                }
                (None, Some(others), default) => {
                    let mut unknown = self.derived([others]);
                    if self.run.active.len() == 1 && matches!(unknown.cause, Cause::Parameter(_)) {
                        (unknown.origin, unknown.place) =
                            ((at.module, parameter.target), (at.module, parameter.target));
                    }
                    let unknown = Value::Unknown(Rc::new(unknown));
                    match default.map(|it| self.value(at, it)).transpose()? {
                        Some(default @ (Value::Text(_) | Value::Integer(_))) => {
                            Value::either(self.new_decision(), &default, &unknown)
                        }
                        _ => unknown,
                    }
                }
            };
            self.assign(at, parameter.target, value)?;
        }
        Ok(())
    }

    /// `closure` may be called by code that is not followed.
    pub(super) fn escape_closure(&mut self, closure: ClosureId) -> Outcome<()> {
        let time = self.store.mark().time;
        self.closures[closure].escaped_at.get_or_insert(time);
        let (Closure { function, scope, .. }, is_seen) =
            (&self.closures[closure], !self.run.is_muted);
        let (module, function) = (self.scopes[*scope].module, *function);
        self.progress(module, function).into_iter().for_each(|it| it.has_unseen_calls |= is_seen);
        self.forget_writes_of(closure, ESCAPE_DEPTH)
    }

    fn forget_writes_of(&mut self, closure: ClosureId, depth: usize) -> Outcome<()> {
        let Closure { function, scope, .. } = self.closures[closure];
        let program = self.program(self.scopes[scope].module);
        let function = &program.functions[function];
        self.charge(1 + (function.late_writes.len() + function.callees.len()) / 2)?;
        for &variable in &function.late_writes {
            let Some((cell, _)) = self.cell_of(scope, &program.variables[variable]) else {
                continue;
            };
            let old = self.store.get(cell);
            if !matches!(old, Value::Unset | Value::Unknown(_)) {
                self.changed(cell);
                self.escape(&old)?;
            }
        }
        for &variable in function.callees.iter().filter(|_| depth > 0) {
            if let Some(Value::Closure(callee)) =
                self.cell_of(scope, &program.variables[variable]).map(|it| self.store.get(it.0))
            {
                self.forget_writes_of(callee, depth - 1)?;
            }
        }
        Ok(())
    }
}
