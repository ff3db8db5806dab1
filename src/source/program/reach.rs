//! Which regexes a string literal can end up in. A fix may edit it only if it ends up nowhere else.
//!
//! ```text
//! const WORD = "[a-z]+";          // Assigned to a private variable, which has two reads.
//! new RegExp(`^${WORD}$`);        // In a template, and then a pattern: one sink.
//! log(WORD);                      // Anything else: the string leaks, and is not edited.
//! ```

use rustc_hash::FxHashSet;

use super::expr::{CallExpr, Exit, Expr, ExprId, FunctionId, Operator, SinkId};
use super::runtime::Operation;
use super::{ParameterKind, Program};

/// How many expressions a string is followed through.
const MOST_FOLLOWED: usize = 2000;

impl Program {
    /// The sinks that the value of `literal` can be a part of. `None` if it may have another use.
    pub(crate) fn sinks_reached(&self, literal: ExprId) -> Option<Vec<SinkId>> {
        let (mut pending, mut seen, mut sinks) = (vec![literal], FxHashSet::default(), Vec::new());
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            let parent = self.nodes[id].parent.filter(|_| seen.len() < MOST_FOLLOWED)?;
            match self.expr(parent) {
                Expr::Template(_)
                | Expr::Sum(_)
                | Expr::List(_)
                | Expr::Binary(Operator::Modulo, ..)
                | Expr::Keyword(..) => pending.push(parent),
                &Expr::If(condition, ..) if condition != id => pending.push(parent),
                Expr::Member(_, name)
                    if (self.runtime.method)(name).is_some_and(|it| passes_on(it.0)) =>
                {
                    pending.push(parent)
                }
                Expr::Block(_) => {}
                Expr::Sequence(steps) => {
                    pending.extend((steps.last() == Some(&id)).then_some(parent))
                }
                &Expr::Assign(target, _) => {
                    pending.extend(self.reads_of(target)?.iter().chain([&parent]))
                }
                &Expr::ForEach { target, items, .. } if items == id => {
                    pending.extend(self.reads_of(target)?)
                }
                Expr::Exit(Exit::Return, _) | Expr::Returning(_) => {
                    pending.extend(self.calls_of(self.nodes[id].function)?)
                }
                Expr::Call(call) => match call.sink {
                    Some(sink) => {
                        let given =
                            if let Expr::Keyword(_, value) = self.expr(id) { *value } else { id };
                        (self.argument(call, self.sinks[sink].0.pattern)? == given)
                            .then(|| sinks.push(sink))?;
                    }
                    None if self.operation_of(call).is_some_and(passes_on) => pending.push(parent),
                    None => pending.extend(self.reads_of(self.parameter_for(call, id)?)?),
                },
                _ => return None,
            }
        }
        Some(sinks)
    }

    /// `None` unless `target` is a variable that only this file can read.
    fn reads_of(&self, target: ExprId) -> Option<&[ExprId]> {
        let Expr::Variable(variable) = *self.expr(target) else { return None };
        Some(&self.variables[variable])
            .filter(|local| local.is_private)
            .map(|local| &local.reads[..])
    }

    /// `None` if something may call `function` that is not seen here.
    fn calls_of(&self, function: FunctionId) -> Option<Vec<ExprId>> {
        let outer = &self.functions[self.functions[function].parent?];
        let is_it =
            |value: ExprId| matches!(*self.expr(value), Expr::Function(it) if it == function);
        let mut locals = outer.locals.iter().map(|&it| &self.variables[it]);
        let holder = locals.find(|local| local.is_private && local.constant.is_some_and(is_it))?;
        let call = |&read: &ExprId| {
            self.nodes[read]
                .parent
                .filter(|&it| matches!(self.expr(it), Expr::Call(call) if call.callee == read))
        };
        holder.reads.iter().map(call).collect()
    }

    fn parameter_for(&self, call: &CallExpr, argument: ExprId) -> Option<ExprId> {
        let Expr::Variable(callee) = *self.expr(call.callee) else { return None };
        let Expr::Function(function) = *self.expr(self.variables[callee].constant?) else {
            return None;
        };
        let is_plain =
            |it: &&ExprId| !matches!(self.expr(**it), Expr::Keyword(..) | Expr::Spread(_));
        let position = call.arguments.iter().take_while(is_plain).position(|&it| it == argument)?;
        let parameter = self.functions[function].parameters.get(position)?;
        (parameter.kind == ParameterKind::Plain).then_some(parameter.target)
    }

    fn operation_of(&self, call: &CallExpr) -> Option<Operation> {
        match self.expr(call.callee) {
            Expr::Operation(operation) => Some(*operation),
            Expr::Global(name) => (self.runtime.function)(name).map(|it| it.0),
            Expr::Member(object, name) => {
                let in_library = self
                    .name_of(*object)
                    .and_then(|it| (self.runtime.function)(&format!("{it}.{name}")));
                in_library.or((self.runtime.method)(name)).map(|it| it.0)
            }
            _ => None,
        }
    }
}

/// Whether all that `operation` does with a string is to put it in its result.
fn passes_on(operation: Operation) -> bool {
    matches!(
        operation,
        Operation::Same
            | Operation::ToText
            | Operation::Join(_)
            | Operation::Printf
            | Operation::BraceFormat
    )
}
