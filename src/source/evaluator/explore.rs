//! What is evaluated, and in which order.
//!
//! 1. A sink whose pattern is written out is *settled* by itself. Most files need no more.
//! 2. The top level of the file runs.
//! 3. Each function that can lead to a regex is explored, with the variables that it was made in.
//! 4. A sink that none of this has reached is evaluated with the constants alone.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::results::{Evaluation, results};
use super::state::{
    Closure, Evaluator, Imported, Loader, Module, ObjectKind, Progress, Run, SinkProgress, Task,
};
use super::unknown::{Cause, MAIN};
use super::value::{Arguments, ClosureId, ObjectId, Value};
use crate::ids::{Id, IdVec};
use crate::source::program::{Expr, ExprId, FunctionId, FunctionKind, Program, SinkId};

/// The steps for one file: this many, and this many for each of its expressions.
const FILE_STEPS: (usize, usize) = (500_000, 40);
/// The steps for all the files that it imports.
const IMPORT_STEPS: usize = 2_000_000;
/// Of the latter, calls and loops leave this many for the statements around them.
const RESERVED_STEPS: usize = 12;
/// The same for one function that is explored, and for one sink by itself.
const FUNCTION_STEPS: (usize, usize) = (160_000, 20);
const SINK_STEPS: usize = 30_000;
/// How many closures of one function, or instances of its class, are explored.
const MOST_EXPLORED: usize = 400;
/// How many classes above one are searched for methods with a sink.
const MOST_BASES: usize = 8;

/// The patterns that the sinks of `file` can be given, and those of the wrappers that it calls.
/// Once it `is_stale`, no more calls, loops or functions are followed.
pub(in crate::source) fn evaluate(
    file: Imported,
    loader: &dyn Loader,
    is_stale: &dyn Fn() -> bool,
) -> Evaluation {
    let program = file.program.clone();
    let mut wrappers = loader.imported_wrappers(&file.path, &program);
    if program.sinks.is_empty() && wrappers.is_empty() {
        return Evaluation::default();
    }
    program.wrappers(&mut wrappers);
    let mut evaluator = Evaluator { is_stale, ..Evaluator::new(file, loader, wrappers) };
    evaluator.settle(&program);
    evaluator.mark_wanted(&program);
    if evaluator.functions[Program::FILE].is_wanted {
        evaluator.run_all(&program);
    }
    evaluator.refill(&program, 0);
    for sink in SinkId::below(program.sinks.len()) {
        if evaluator.sinks[sink] == SinkProgress::Unreached {
            evaluator.by_itself(&program, sink);
        }
    }
    results(&evaluator)
}

/// The first step alone.
pub(in crate::source) fn evaluate_written_out(file: Imported, loader: &dyn Loader) -> Evaluation {
    let program = file.program.clone();
    let mut evaluator = Evaluator::new(file, loader, FxHashSet::default());
    evaluator.settle(&program);
    results(&evaluator)
}

impl<'a> Evaluator<'a> {
    fn new(file: Imported, loader: &'a dyn Loader, wrappers: FxHashSet<Box<str>>) -> Self {
        let program = file.program.clone();
        Self {
            loader,
            is_stale: &|| false,
            runtime: program.runtime,
            modules: IdVec::from_iter([Module { file, object: None }]),
            scopes: IdVec::default(),
            closures: IdVec::default(),
            objects: IdVec::default(),
            store: Default::default(),
            paths: Default::default(),
            known: Default::default(),
            run: Run::default(),
            steps: 0,
            floor: 0,
            reserve: 0,
            import_steps: IMPORT_STEPS,
            depth: 0,
            here: (MAIN, program.functions[Program::FILE].body),
            unknowns: 0,
            wrappers,
            functions: IdVec::filled(Progress::default(), program.functions.len()),
            sinks: IdVec::filled(SinkProgress::Unreached, program.sinks.len()),
            tasks: Default::default(),
            records: Vec::new(),
        }
    }

    fn refill(&mut self, program: &Program, reserved: usize) {
        (self.steps, self.reserve) =
            (FILE_STEPS.0 + FILE_STEPS.1 * program.nodes.len(), reserved * program.nodes.len());
    }

    fn settle(&mut self, program: &Program) {
        self.refill(program, 0);
        for sink in SinkId::below(program.sinks.len()).filter(|&sink| program.is_written_out(sink))
        {
            let before = self.records.len();
            self.by_itself(program, sink);
            let is_settled = self.records[before..]
                .iter()
                .all(|it| it.flags.is_ok() && it.text.known().is_some());
            self.sinks[sink] =
                if is_settled { SinkProgress::Settled } else { SinkProgress::Unreached };
            self.records.truncate(if is_settled { usize::MAX } else { before });
        }
    }

    /// Evaluates the arguments of `sink` with no statement run.
    fn by_itself(&mut self, program: &Program, sink: SinkId) {
        let user = program.sinks[sink].1;
        let scope = self.blank_scope(MAIN, program.nodes[user].function);
        let at = self.frame(scope);
        (self.run, self.here) = (Run::default(), (MAIN, user));
        let value = |this: &mut Self, id: Option<ExprId>| {
            // Even when the file's steps are gone, a literal is read.
            this.steps += id.map_or(0, |id| program.range(id).len()) + SINK_STEPS / 1000;
            let most = SINK_STEPS + id.map_or(0, |id| program.range(id).len());
            id.map(|id| {
                this.muted(|this| this.limited(most, |this| this.value(&at, id))).unwrap_or_else(
                    |_| {
                        this.here.1 = id;
                        this.unknown(Cause::Limit)
                    },
                )
            })
        };
        let (call, spec) = (program.call_of(sink), &program.sinks[sink].0);
        let is_spread =
            |&id: &ExprId| matches!(program.expr(id), Expr::Spread(_) | Expr::SpreadKeywords(_));
        let mut arguments = Arguments {
            others: call
                .is_none_or(|call| call.arguments.iter().any(is_spread))
                .then(|| self.unknown(Cause::RunTime)),
            ..Arguments::default()
        };
        for argument in [Some(spec.pattern), spec.flags.argument()].into_iter().flatten() {
            let Some(value) = value(self, call.and_then(|call| program.argument(call, argument)))
            else {
                continue;
            };
            match argument.0 {
                Some(position) => {
                    arguments
                        .positional
                        .resize(position.max(arguments.positional.len()), Value::Undefined);
                    arguments.positional.push(value);
                }
                None => arguments.keywords.push((argument.1.into(), value)),
            }
        }
        self.steps += arguments
            .values()
            .map(|it| it.leaf_count() * 20 + it.as_str().map_or(0, str::len))
            .sum::<usize>();
        if self.record((MAIN, sink), &arguments).is_err() {
            self.steps += SINK_STEPS / 100;
            let others = Some(self.unknown(Cause::Limit));
            _ = self.record((MAIN, sink), &Arguments { others, ..Arguments::default() });
        }
    }

    fn mark_wanted(&mut self, program: &Program) {
        let is_wrapper =
            |id: &ExprId| program.name_of(*id).is_some_and(|name| self.wrappers.contains(name));
        let leads_to_regex = |expr: &Expr| match expr {
            Expr::Call(call) => match call.sink {
                Some(sink) => {
                    self.sinks[sink] != SinkProgress::Settled || program.sinks[sink].0.is_tentative
                }
                None => {
                    !call.arguments.is_empty()
                        && (is_wrapper(&call.callee) || call.arguments.iter().any(is_wrapper))
                }
            },
            Expr::Class { bases, .. } => bases.iter().any(is_wrapper),
            other => matches!(other, Expr::Sink(_)),
        };
        let mut functions: Vec<_> = program
            .nodes
            .iter()
            .filter(|node| leads_to_regex(&node.expr))
            .map(|node| node.function)
            .collect();
        // A method of a class that inherits from a wrapper may pass a pattern up.
        for node in program.nodes.iter() {
            if let Expr::Class { bases, body } = &node.expr
                && bases.iter().any(is_wrapper)
            {
                functions.push(*body);
            } else if let Expr::Super = node.expr
                && program.base_name(node.function).is_some_and(|name| self.wrappers.contains(name))
            {
                functions.push(node.function);
            }
        }
        functions
            .into_iter()
            .flat_map(|it| program.ancestors(it))
            .for_each(|it| self.functions[it].is_wanted = true);
    }

    fn run_all(&mut self, program: &Program) {
        self.refill(program, RESERVED_STEPS);
        self.run = Run::default();
        self.run_file(MAIN);
        // A function comes before those inside it, so each is made by its parent if that can be.
        for function in FunctionId::below(program.functions.len()) {
            let Progress { is_wanted, was_entered, times_explored, .. } = self.functions[function];
            if let Some(parent) = program.functions[function]
                .parent
                .filter(|_| is_wanted && !was_entered && times_explored == 0)
            {
                self.run = Run::default();
                let scope = self.blank_scope(MAIN, parent);
                self.closure(scope, function);
            }
            while let Some(task) = self.tasks.pop_front() {
                if (self.is_stale)() {
                    return;
                }
                self.explore(task);
            }
        }
    }

    fn explore(&mut self, Task { closure, receiver, calls }: Task) {
        let Closure { function: id, scope, home, was_called, escaped_at, .. } =
            self.closures[closure];
        let module = self.scopes[scope].module;
        let program = self.program(module);
        let function = &program.functions[id];
        // One that is made for a single use has had it.
        if receiver.is_none()
            && was_called
            && escaped_at.is_none()
            && (function.is_inline || !calls.is_empty())
        {
            return;
        }
        if let Some(progress) = self.progress(module, id) {
            progress.times_explored += 1;
            if progress.times_explored > MOST_EXPLORED {
                return;
            }
        }
        self.store.forget_log();
        let (floor, here) = (
            self.steps.saturating_sub(FUNCTION_STEPS.0 + FUNCTION_STEPS.1 * function.size),
            (module, function.body),
        );
        (self.floor, self.here) = (floor, here);
        let is_constructor = *function.name == *self.runtime.constructor;
        let this =
            receiver.or(home).filter(|_| function.kind != FunctionKind::Arrow).and_then(|object| {
                match self.objects[object].kind {
                    _ if function.kind == FunctionKind::ClassMethod => Some(Value::Object(object)),
                    ObjectKind::Instance if receiver.is_some() => Some(Value::Object(object)),
                    ObjectKind::Class if !is_constructor => Some(self.some_instance(object)),
                    kind if self.runtime.passes_self && kind != ObjectKind::Class => None,
                    _ => Some(Value::Object(
                        self.object(ObjectKind::Instance, vec![Value::Object(object)]),
                    )),
                }
            });
        let (mark, exclusions) = (self.store.mark(), self.paths.mark());
        let escaped_at = escaped_at.filter(|_| function.is_inline);
        self.run = Run {
            start: mark.time,
            escaped_at,
            explored: (module == MAIN).then_some(id),
            receiver,
            calls,
            ..Run::default()
        };
        if let Some((class, instance)) = home.zip(this.as_ref()).filter(|_| is_constructor) {
            _ = self.set_fields(&Value::Object(class), instance);
        }
        let arguments = self.any_arguments(id);
        if self.enter(closure, this.as_ref(), arguments).is_err() {
            self.recheck_sinks_of(module == MAIN, &program, id);
        }
        self.paths.release(exclusions);
        self.store.roll_back(mark);
        self.floor = 0;
    }

    /// After a function was given up, a sink in it may have patterns that were never seen.
    fn recheck_sinks_of(&mut self, is_main: bool, program: &Program, function: FunctionId) {
        let is_recorded = |sink: SinkId| {
            self.records
                .iter()
                .rev()
                .take(1000)
                .any(|it| it.sink == (MAIN, sink) && it.calls.is_empty())
        };
        let own = program
            .sinks
            .entries()
            .filter(|it| is_main && program.nodes[it.1.1].function == function);
        let unseen: Vec<_> = own
            .map(|it| it.0)
            .filter(|&sink| self.sinks[sink] == SinkProgress::Reached && !is_recorded(sink))
            .collect();
        unseen.into_iter().for_each(|sink| self.sinks[sink] = SinkProgress::Unreached);
    }

    fn any_arguments(&mut self, function: FunctionId) -> Arguments {
        Arguments {
            others: Some(Value::Unknown(Rc::new(self.new_unknown(Cause::Parameter(function))))),
            ..Arguments::default()
        }
    }

    /// An instance of `class`, as its constructor leaves one whatever it is given.
    fn some_instance(&mut self, class: ObjectId) -> Value {
        if let Some(instance) = self.known.instances.get(&class) {
            return instance.clone();
        }
        let mark = self.store.mark();
        self.run = Run { start: mark.time, is_muted: true, ..Run::default() };
        let arguments = match self.find(class, self.runtime.constructor) {
            Ok(Value::Closure(it)) if self.scopes[self.closures[it].scope].module == MAIN => {
                self.any_arguments(self.closures[it].function)
            }
            _ => Arguments { others: Some(self.unknown(Cause::RunTime)), ..Arguments::default() },
        };
        let made = self
            .construct(&Value::Object(class), arguments)
            .unwrap_or_else(|_| self.unknown(Cause::Limit));
        self.store.roll_back(mark);
        self.known.instances.entry(class).or_insert(made).clone()
    }

    /// A method with a sink may take its pattern from `receiver`, which inherits from `bases`.
    pub(super) fn queue_methods(&mut self, bases: &[Value], receiver: ObjectId) {
        if self.run.is_muted || self.here.0 != MAIN {
            return;
        }
        let (mut pending, mut methods) = (bases.to_vec(), Vec::<ClosureId>::new());
        for _ in 0..MOST_BASES {
            let Some(Value::Object(class)) = pending.pop() else { continue };
            pending.extend_from_slice(&self.objects[class].bases);
            for (name, &cell) in &self.objects[class].members {
                if let Value::Closure(method) = self.store.cells[cell].value
                    && **name != *self.runtime.constructor
                    && !self.objects[receiver].members.contains_key(name)
                    && self.reads_pattern_of_receiver(method)
                {
                    methods.push(method);
                }
            }
            self.steps = self.steps.saturating_sub(self.objects[class].members.len() / 4);
        }
        let calls = [&self.run.calls[..], &[self.here.1]].concat();
        self.tasks.extend(methods.into_iter().map(|closure| Task {
            closure,
            receiver: Some(receiver),
            calls: calls.clone(),
        }));
    }

    fn reads_pattern_of_receiver(&self, method: ClosureId) -> bool {
        let Closure { function, scope, .. } = self.closures[method];
        self.modules[self.scopes[scope].module].file.program.functions[function].has_own_pattern
    }
}
