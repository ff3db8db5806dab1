//! What every language uses to build a [`Program`] from its tree.
//!
//! A language gives one function from a node to an expression. This keeps track of the variables,
//! the functions and the sinks, and has the shapes that several languages share.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::expr::{CallExpr, Exit, Expr, ExprId, FunctionId, Logic, Operator, SinkId, VariableId};
use super::runtime::{Constant, Operation, Runtime};
use super::sink::Sink;
use super::{ExprNode, Function, FunctionKind, Local, Parameter, Program};
use crate::ids::{Id, IdVec};
use crate::source::code::Code;
use crate::source::grammar::NameRole;
use crate::source::literal::{QuotedText, Quoting};
use crate::source::tree::{CodeNode, CodeNodeId};

/// What nests deeper than this is unknown, so that nothing later recurses without end.
const MOST_DEPTH: usize = 250;
/// A `switch` with more cases is not followed case by case.
const MOST_CASES: usize = 24;

pub(crate) type Lower = for<'a, 't> fn(&mut Lowering<'a, 't>, CodeNode<'t>) -> ExprId;

pub(crate) struct Lowering<'a, 't> {
    pub(crate) code: &'a Code<'t>,
    program: Program,
    lower: Lower,
    /// The functions that are being lowered, from the file inwards.
    open: Vec<(FunctionId, CodeNode<'t>)>,
    /// By the scope that declares each, and its name.
    variables: FxHashMap<(CodeNodeId, &'t str), VariableId>,
    /// The sinks that no expression has taken yet.
    sinks: FxHashMap<CodeNodeId, Sink>,
    /// The node that new expressions stand for.
    current: CodeNode<'t>,
    depth: usize,
    is_module: bool,
}

impl<'a, 't> Lowering<'a, 't> {
    /// `sinks` are in the order of the text.
    pub(crate) fn program(
        code: &'a Code<'t>,
        (lower, runtime): (Lower, &'static Runtime),
        sinks: Vec<(CodeNode<'t>, Sink)>,
        is_module: bool,
    ) -> Program {
        let root = code.tree.root();
        let program = Program {
            source: code.tree.source.to_owned(),
            lines: Default::default(),
            runtime,
            nodes: IdVec::default(),
            variables: IdVec::default(),
            functions: IdVec::default(),
            sinks: IdVec::default(),
            star_imports: Vec::new(),
            top_level: FxHashMap::default(),
            late_properties: Default::default(),
        };
        let nodes: Vec<_> = sinks.iter().map(|sink| sink.0).collect();
        let sinks = sinks.into_iter().map(|(node, sink)| (node.id, sink)).collect();
        let (open, variables) = (Vec::new(), FxHashMap::default());
        let mut lowering = Self {
            code,
            program,
            lower,
            open,
            variables,
            sinks,
            current: root,
            depth: 0,
            is_module,
        };
        lowering.function(root, FunctionKind::ClassBody, |lowering| {
            let body = lowering.node(root);
            // No sink is lost, even in a part that was not lowered.
            for node in nodes {
                if lowering.sinks.contains_key(&node.id) {
                    lowering.node(node);
                }
                lowering.at(node, |lowering| lowering.passed_sink(node));
            }
            (Vec::new(), body)
        });
        lowering.program.with_facts()
    }

    pub(crate) fn node(&mut self, node: CodeNode<'t>) -> ExprId {
        self.at(node, |lowering| (lowering.lower)(lowering, node))
    }

    /// Builds expressions that stand for `node`.
    pub(crate) fn at(
        &mut self,
        node: CodeNode<'t>,
        build: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        let outer = std::mem::replace(&mut self.current, node);
        self.depth += 1;
        let id = if self.depth > MOST_DEPTH { self.unknown() } else { build(self) };
        self.depth -= 1;
        self.current = outer;
        id
    }

    pub(crate) fn nodes(&mut self, nodes: impl IntoIterator<Item = CodeNode<'t>>) -> Vec<ExprId> {
        nodes.into_iter().map(|node| self.node(node)).collect()
    }

    /// The field `name` of `node`. It is undefined if there is none.
    pub(crate) fn field(&mut self, node: CodeNode<'t>, name: &str) -> ExprId {
        self.optional(node.field(name))
    }

    pub(crate) fn optional(&mut self, node: Option<CodeNode<'t>>) -> ExprId {
        match node {
            Some(node) => self.node(node),
            None => self.constant(Constant::Undefined),
        }
    }

    pub(crate) fn add(&mut self, expr: Expr) -> ExprId {
        self.add_at(self.current.range(), expr)
    }

    pub(crate) fn add_at(&mut self, range: Range<usize>, expr: Expr) -> ExprId {
        let function = self.open.last().map_or(Program::FILE, |open| open.0);
        self.program.nodes.push(ExprNode { expr, range, function, parent: None })
    }

    pub(crate) fn constant(&mut self, constant: Constant) -> ExprId {
        self.add(Expr::Constant(constant))
    }

    pub(crate) fn text(&mut self, text: &str) -> ExprId {
        self.constant(Constant::Text(text.into()))
    }

    pub(crate) fn quoted(&mut self, content: Range<usize>, quoting: Quoting) -> ExprId {
        self.add(Expr::Quoted(QuotedText { content, quoting }))
    }

    /// A string with `holes`, each of which is its place in `content` and its value.
    pub(crate) fn template(
        &mut self,
        content: Range<usize>,
        quoting: Quoting,
        holes: Vec<(Range<usize>, ExprId)>,
    ) -> ExprId {
        if holes.is_empty() {
            return self.quoted(content, quoting);
        }
        let (mut parts, mut start) = (Vec::new(), content.start);
        for (range, value) in holes {
            parts.extend([self.quoted(start..range.start, quoting), value]);
            start = range.end;
        }
        parts.push(self.quoted(start..content.end, quoting));
        self.add(Expr::Template(parts))
    }

    /// A leading zero means octal in some languages, so such a number is unknown.
    pub(crate) fn integer(&mut self, text: &str) -> ExprId {
        let digits = text.replace('_', "");
        let value = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
            Some(hex) => i64::from_str_radix(hex, 16).ok(),
            None => digits.parse().ok().filter(|_| digits == "0" || !digits.starts_with('0')),
        };
        match value {
            Some(value) => self.constant(Constant::Integer(value)),
            None => self.unknown(),
        }
    }

    pub(crate) fn unknown(&mut self) -> ExprId {
        self.add(Expr::Unknown(Vec::new()))
    }

    pub(crate) fn nothing(&mut self) -> ExprId {
        self.add(Expr::Block(Vec::new()))
    }

    /// For a node whose meaning is not modelled. Any variable that it binds becomes unknown.
    pub(crate) fn opaque(&mut self, node: CodeNode<'t>) -> ExprId {
        let part = |child: CodeNode<'t>| {
            let role =
                self.code.grammar.is_name(child.kind()).then(|| self.code.grammar.role(child));
            let id = self.node(child);
            match role.flatten() {
                Some(NameRole::Declares(_) | NameRole::Assigns) => self.forget(id),
                _ => id,
            }
        };
        let parts = node.children().map(part).collect();
        self.add(Expr::Unknown(parts))
    }

    /// Gives `target` a value that is not known.
    pub(crate) fn forget(&mut self, target: ExprId) -> ExprId {
        let value = self.unknown();
        self.assign(target, value)
    }

    pub(crate) fn assign(&mut self, target: ExprId, value: ExprId) -> ExprId {
        self.add(Expr::Assign(target, value))
    }

    pub(crate) fn member(&mut self, object: ExprId, name: &str) -> ExprId {
        self.add(Expr::Member(object, name.into()))
    }

    /// `this.name = value`.
    pub(crate) fn set_own(&mut self, name: &str, value: ExprId) -> ExprId {
        let this = self.add(Expr::This);
        let target = self.member(this, name);
        self.assign(target, value)
    }

    pub(crate) fn block(&mut self, statements: impl IntoIterator<Item = CodeNode<'t>>) -> ExprId {
        let statements = self.nodes(statements);
        self.add(Expr::Block(statements))
    }

    pub(crate) fn exit(&mut self, exit: Exit, value: Option<CodeNode<'t>>) -> ExprId {
        let value = self.optional(value);
        self.add(Expr::Exit(exit, value))
    }

    /// Evaluates the children of `node`, and ends the path.
    pub(crate) fn throw(&mut self, node: CodeNode<'t>) -> ExprId {
        let parts = vec![self.opaque(node), self.add(Expr::Throw)];
        self.add(Expr::Block(parts))
    }

    /// For a node with these three fields.
    pub(crate) fn conditional(&mut self, node: CodeNode<'t>, fields: [&str; 3]) -> ExprId {
        let [condition, yes, no] = fields.map(|name| self.field(node, name));
        self.add(Expr::If(condition, yes, no))
    }

    /// `start; while (condition) { body; update }`. With no condition it goes on until it is left.
    pub(crate) fn repeat(
        &mut self,
        start: ExprId,
        condition: Option<CodeNode<'t>>,
        body: ExprId,
        update: ExprId,
    ) -> ExprId {
        let condition = match condition {
            Some(condition) => self.node(condition),
            None => self.constant(Constant::Bool(true)),
        };
        let rounds = self.add(Expr::While { condition, body, update });
        self.add(Expr::Block(vec![start, rounds]))
    }

    /// A loop over the field `body`, which tests the field `condition` first or last.
    pub(crate) fn while_loop(&mut self, node: CodeNode<'t>, tests_first: bool) -> ExprId {
        let (nothing, body) = (self.nothing(), self.field(node, "body"));
        if tests_first {
            return self.repeat(nothing, node.field("condition"), body, nothing);
        }
        let (condition, leave) = (self.field(node, "condition"), self.exit(Exit::Break, None));
        let test = self.add(Expr::If(condition, nothing, leave));
        self.repeat(nothing, None, body, test)
    }

    /// Each case has the values that choose it, or none if it is the default, and its statements.
    pub(crate) fn switch(
        &mut self,
        subject: ExprId,
        cases: Vec<(Vec<ExprId>, ExprId)>,
        falls_through: bool,
    ) -> ExprId {
        let mut bodies: Vec<ExprId> = cases.iter().map(|case| case.1).collect();
        for index in (1..bodies.len()).rev().filter(|_| falls_through) {
            bodies[index - 1] = self.add(Expr::Block(vec![bodies[index - 1], bodies[index]]));
        }
        let (held, default) = (self.temporary(), cases.iter().position(|case| case.0.is_empty()));
        let mut chosen = default.map_or_else(|| self.nothing(), |index| bodies[index]);
        if cases.iter().map(|case| case.0.len()).sum::<usize>() > MOST_CASES {
            chosen = self.add(Expr::OneOf(bodies));
        } else {
            for (case, &body) in cases.iter().zip(&bodies).rev() {
                let test = |lowering: &mut Self, &value| {
                    lowering.add(Expr::Binary(Operator::Equal, held, value))
                };
                let tests: Vec<_> = case.0.iter().map(|value| test(self, value)).collect();
                if let Some(any) =
                    tests.into_iter().reduce(|a, b| self.add(Expr::Logic(Logic::Or, a, b)))
                {
                    chosen = self.add(Expr::If(any, body, chosen));
                }
            }
        }
        let steps = vec![self.assign(held, subject), self.add(Expr::Breakable(chosen))];
        self.add(Expr::Sequence(steps))
    }

    /// `try body`, with any one of `handlers`, and then `last`.
    pub(crate) fn try_statement(
        &mut self,
        body: ExprId,
        handlers: Vec<ExprId>,
        last: ExprId,
    ) -> ExprId {
        let handler = (!handlers.is_empty()).then(|| self.any_of(handlers));
        let tried = handler.map_or(body, |handler| self.add(Expr::Try { body, handler }));
        self.add(Expr::Block(vec![tried, last]))
    }

    /// Exactly one of `arms` runs, and gives its value.
    pub(crate) fn any_of(&mut self, arms: Vec<ExprId>) -> ExprId {
        if arms.is_empty() || arms.len() > MOST_CASES {
            return self.add(Expr::OneOf(arms));
        }
        arms[1..].iter().fold(arms[0], |others, &arm| {
            let which = self.unknown();
            self.add(Expr::If(which, others, arm))
        })
    }

    /// For an operation with the fields `left`, `operator` and `right`. A long sum is one expression.
    pub(crate) fn operation(&mut self, node: CodeNode<'t>, joiner: &str) -> ExprId {
        let is_sum = |inner: &CodeNode| {
            inner.kind() == node.kind() && inner.field_text("operator") == joiner
        };
        if !is_sum(&node) {
            let (left, right) = (self.field(node, "left"), self.field(node, "right"));
            return self.binary(node.field_text("operator"), left, right);
        }
        let sums: Vec<_> =
            std::iter::successors(Some(node), |sum| sum.field("left").filter(is_sum)).collect();
        let first = sums.last().and_then(|sum| sum.field("left"));
        let terms = self
            .nodes(first.into_iter().chain(sums.iter().rev().filter_map(|sum| sum.field("right"))));
        self.add(if joiner == "+" { Expr::Sum(terms) } else { Expr::Template(terms) })
    }

    pub(crate) fn binary(&mut self, operator: &str, left: ExprId, right: ExprId) -> ExprId {
        let runtime = self.program.runtime;
        let is_loose = runtime.has_script_objects || runtime.zero_text_is_false;
        let positive = match operator {
            "!=" => "==",
            "!==" | "is not" => "===",
            "not in" => "in",
            "<=" => ">",
            ">=" => "<",
            _ => operator,
        };
        let of = |operator| Expr::Binary(operator, left, right);
        let id = self.add(match positive {
            "+" => Expr::Sum(vec![left, right]),
            "." => Expr::Template(vec![left, right]),
            "-" => of(Operator::Subtract),
            "*" => of(Operator::Multiply),
            "%" => of(Operator::Modulo),
            "|" => of(Operator::BitOr),
            "&" => of(Operator::BitAnd),
            "<<" => of(Operator::ShiftLeft),
            "==" if is_loose => of(Operator::LooselyEqual),
            "==" | "===" | "is" => of(Operator::Equal),
            "<" => of(Operator::Less),
            ">" => of(Operator::Greater),
            "in" => of(Operator::In),
            "&&" | "and" => Expr::Logic(Logic::And, left, right),
            "||" | "or" => Expr::Logic(Logic::Or, left, right),
            "??" => Expr::Logic(Logic::OrIfNull, left, right),
            "instanceof" => return self.builtin(Operation::IsInstance, vec![left, right]),
            _ => Expr::Unknown(vec![left, right]),
        });
        if positive == operator { id } else { self.add(Expr::Not(id)) }
    }

    pub(crate) fn unary(&mut self, operator: &str, operand: ExprId) -> ExprId {
        match operator {
            "!" | "not" => self.add(Expr::Not(operand)),
            "-" => {
                let zero = self.constant(Constant::Integer(0));
                self.binary("-", zero, operand)
            }
            _ => self.add(Expr::Unknown(vec![operand])),
        }
    }

    /// `target = value`, or with an `operator` such as `+=`.
    pub(crate) fn update(&mut self, target: ExprId, operator: &str, value: ExprId) -> ExprId {
        let value = match operator.strip_suffix('=').unwrap_or(operator) {
            "" | ":" => value,
            operator => self.binary(operator, target, value),
        };
        self.assign(target, value)
    }

    /// `x++`, `--x` and their kin, which `node` is.
    pub(crate) fn step(&mut self, node: CodeNode<'t>) -> ExprId {
        let (target, held) = (self.optional(node.child(0)), self.temporary());
        let by = if node.parts().any(|part| part.kind() == "++") { 1 } else { -1 };
        let (by, back) = (self.constant(Constant::Integer(-by)), self.assign(held, target));
        let value = self.binary("-", back, by);
        let step = self.assign(target, value);
        if node.text().starts_with(['+', '-']) {
            step
        } else {
            self.add(Expr::Sequence(vec![step, held]))
        }
    }

    /// The call that `node` is.
    pub(crate) fn call(
        &mut self,
        node: CodeNode<'t>,
        callee: ExprId,
        arguments: Vec<ExprId>,
        is_new: bool,
    ) -> ExprId {
        let sink = self.take_sink(node);
        self.add(Expr::Call(Box::new(CallExpr { callee, arguments, is_new, sink })))
    }

    pub(crate) fn builtin(&mut self, operation: Operation, arguments: Vec<ExprId>) -> ExprId {
        let callee = self.add(Expr::Operation(operation));
        self.add(Expr::Call(Box::new(CallExpr { callee, arguments, is_new: false, sink: None })))
    }

    /// The sink that `node` names without calling it, if it is one.
    pub(crate) fn passed_sink(&mut self, node: CodeNode<'t>) -> ExprId {
        let sink = self.take_sink(node);
        self.add(sink.map_or(Expr::Unknown(Vec::new()), Expr::Sink))
    }

    pub(crate) fn is_sink(&self, node: CodeNode<'t>) -> bool {
        self.sinks.contains_key(&node.id)
    }

    /// The expression that is added next must be the one that uses it.
    fn take_sink(&mut self, node: CodeNode<'t>) -> Option<SinkId> {
        let user = ExprId::from_index(self.program.nodes.len());
        Some(self.program.sinks.push((self.sinks.remove(&node.id)?, user)))
    }

    /// The variable or the global that the identifier `name` stands for.
    pub(crate) fn name(&mut self, name: CodeNode<'t>) -> ExprId {
        self.name_seen_from(name.text(), name)
    }

    /// The same for a name that has no node of its own, such as one in a format string.
    pub(crate) fn name_seen_from(&mut self, name: &'t str, place: CodeNode<'t>) -> ExprId {
        let variable = self.code.variables.seen_from(name, place);
        let Some(scope) = variable.scope else { return self.add(Expr::Global(name.into())) };
        let Some(&(function, _)) =
            self.open.iter().rfind(|open| open.1.contains(scope) && open.1.contains(place))
        else {
            return self.unknown();
        };
        let id = self.variables.get(&(scope.id, name)).copied().unwrap_or_else(|| {
            let is_private = |&name: &CodeNode| self.code.grammar.is_private(name, self.is_module);
            let is_private =
                !variable.declarations.is_empty() && variable.declarations.iter().all(is_private);
            let id = self.declare(name, function, is_private);
            if scope.is_root() {
                self.program.top_level.insert(name.into(), id);
            }
            id
        });
        self.variables.insert((scope.id, name), id);
        self.add(Expr::Variable(id))
    }

    /// Whether the file declares or assigns the identifier `name`.
    pub(crate) fn is_declared(&self, name: CodeNode<'t>) -> bool {
        self.code.variables.of_name(name).scope.is_some()
    }

    /// A variable that the source does not have.
    pub(crate) fn temporary(&mut self) -> ExprId {
        let id = self.declare("", self.open.last().map_or(Program::FILE, |open| open.0), true);
        self.add(Expr::Variable(id))
    }

    fn declare(&mut self, name: &str, function: FunctionId, is_private: bool) -> VariableId {
        let locals = &mut self.program.functions[function].locals;
        let id = self.program.variables.push(Local {
            name: name.into(),
            function,
            slot: locals.len() as u32,
            is_private,
            reads: Vec::new(),
            write_count: 0,
            constant: None,
            is_mutated: false,
            is_volatile: false,
        });
        locals.push(id);
        id
    }

    pub(crate) fn import_all_of(&mut self, module: String) {
        self.program.star_imports.push(module);
    }

    /// `build` gives its parameters and its body. The variables declared within `node` are its own.
    pub(crate) fn function(
        &mut self,
        node: CodeNode<'t>,
        kind: FunctionKind,
        build: impl FnOnce(&mut Self) -> (Vec<Parameter>, ExprId),
    ) -> FunctionId {
        let id = self.program.functions.push(Function {
            kind,
            parent: self.open.last().map(|open| open.0),
            parameters: Vec::new(),
            body: ExprId(0),
            locals: Vec::new(),
            name: "".into(),
            size: 0,
            is_inline: false,
            has_own_pattern: false,
            late_writes: Vec::new(),
            callees: Vec::new(),
        });
        self.open.push((id, node));
        let (parameters, body) = build(self);
        self.open.pop();
        let function = &mut self.program.functions[id];
        (function.parameters, function.body) = (parameters, body);
        id
    }

    pub(crate) fn closure(
        &mut self,
        node: CodeNode<'t>,
        kind: FunctionKind,
        build: impl FnOnce(&mut Self) -> (Vec<Parameter>, ExprId),
    ) -> ExprId {
        let function = self.function(node, kind, build);
        self.add_at(node.range(), Expr::Function(function))
    }

    /// A class whose `body` has these statements. Its variables become members too.
    pub(crate) fn class(
        &mut self,
        body: CodeNode<'t>,
        bases: Vec<ExprId>,
        statements: impl FnOnce(&mut Self) -> Vec<ExprId>,
    ) -> ExprId {
        let body = self.function(body, FunctionKind::ClassBody, |lowering| {
            let statements = statements(lowering);
            (Vec::new(), lowering.add(Expr::Block(statements)))
        });
        self.add(Expr::Class { bases, body })
    }
}
