//! Python as a `Program`.

use super::grammar::quoted;
use crate::source::program::{
    Constant, Exit, Expr, ExprId, FunctionKind, Logic, Lowering, Operation, Parameter,
    ParameterKind,
};
use crate::source::tree::CodeNode;

/// The decorators that leave what a function returns as it is.
const TRANSPARENT: [&str; 8] = [
    "cache",
    "lru_cache",
    "wraps",
    "final",
    "override",
    "abstractmethod",
    "memoize",
    "no_type_check",
];

pub(super) fn lower<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match node.kind() {
        "identifier" => out.name(node),
        "string" => string(out, node),
        "concatenated_string" => {
            let parts = out.nodes(node.children());
            out.add(Expr::Template(parts))
        }
        "integer" => out.integer(node.text()),
        "true" | "false" => out.constant(Constant::Bool(node.kind() == "true")),
        "none" => out.constant(Constant::Null),
        "parenthesized_expression" => out.optional(node.child(0)),
        "tuple_pattern" if node.parts().all(|part| part.kind() != ",") => {
            out.optional(node.child(0))
        }
        "list" | "tuple" | "expression_list" | "pattern_list" | "tuple_pattern"
        | "list_pattern" => {
            let items = out.nodes(node.children());
            out.add(Expr::List(items))
        }
        "dictionary" => {
            let entries = out.nodes(node.children());
            out.add(Expr::Map(entries))
        }
        "pair" => {
            let (key, value) = (out.field(node, "key"), out.field(node, "value"));
            out.add(Expr::Pair(key, value))
        }
        "list_splat" | "list_splat_pattern" | "dictionary_splat" => {
            let inner = out.optional(node.child(0));
            let is_keywords =
                node.kind() == "dictionary_splat" && node.parent().kind() == "argument_list";
            out.add(if is_keywords { Expr::SpreadKeywords(inner) } else { Expr::Spread(inner) })
        }
        "keyword_argument" => {
            let value = out.field(node, "value");
            out.add(Expr::Keyword(node.field_text("name").into(), value))
        }
        "list_comprehension"
        | "generator_expression"
        | "dictionary_comprehension"
        | "set_comprehension" => comprehension(out, node),
        "attribute" if out.is_sink(node) => out.passed_sink(node),
        "attribute" => {
            let object = out.field(node, "object");
            out.member(object, node.field_text("attribute"))
        }
        "subscript" => subscript(out, node),
        "call" if node.field_text("function") == "super" => out.add(Expr::Super),
        "call" => {
            let (callee, given) = (out.field(node, "function"), node.field("arguments"));
            let arguments = match given {
                Some(list) if list.kind() == "argument_list" => out.nodes(list.children()),
                _ => out.nodes(given),
            };
            out.call(node, callee, arguments, false)
        }
        "binary_operator" | "boolean_operator" => out.operation(node, "+"),
        "comparison_operator" => comparison(out, node),
        "not_operator" | "unary_operator" => {
            let operand = out.field(node, "argument");
            out.unary(node.parts().next().map_or("", CodeNode::text), operand)
        }
        "conditional_expression" => {
            let [condition, yes, no] = [1, 0, 2].map(|position| out.optional(node.child(position)));
            out.add(Expr::If(condition, yes, no))
        }
        "assignment" if node.field("right").is_none() => annotation(out, node),
        "assignment" | "augmented_assignment" | "named_expression" => {
            let (target, value) = (
                out.optional(node.child(0)),
                out.optional(node.field("right").or(node.field("value"))),
            );
            let step = out.update(target, node.field_text("operator"), value);
            if node.field("type").is_none() {
                return step;
            }
            let steps = vec![annotation(out, node), step];
            out.add(Expr::Block(steps))
        }
        "lambda" => function(out, node, FunctionKind::Arrow),
        _ => statement(out, node),
    }
}

fn statement<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match node.kind() {
        "module"
        | "block"
        | "expression_statement"
        | "finally_clause"
        | "else_clause"
        | "with_statement" => out.block(node.children()),
        "function_definition" | "class_definition" => definition(out, node, &[]),
        "decorated_definition" => {
            let decorators: Vec<_> = node
                .children()
                .filter(|it| it.kind() == "decorator")
                .filter_map(|it| it.child(0))
                .collect();
            let mut steps = out.nodes(decorators.iter().copied().filter(|it| it.kind() == "call"));
            steps.extend(node.field("definition").map(|it| definition(out, it, &decorators)));
            out.add(Expr::Block(steps))
        }
        "import_statement" | "import_from_statement" => import(out, node),
        "return_statement" => out.exit(Exit::Return, node.child(0)),
        "break_statement" => out.exit(Exit::Break, None),
        "continue_statement" => out.exit(Exit::Continue, None),
        "raise_statement" => out.throw(node),
        "delete_statement" => {
            let target = out.optional(node.child(0));
            out.forget(target)
        }
        "if_statement" => {
            let clauses: Vec<_> =
                node.children().filter(|it| it.field_name() == "alternative").collect();
            let arms: Vec<_> = [node]
                .iter()
                .chain(&clauses)
                .map(|&it| match it.kind() {
                    "else_clause" => (None, out.node(it)),
                    _ => (Some(out.field(it, "condition")), out.field(it, "consequence")),
                })
                .collect();
            let nothing = out.nothing();
            arms.into_iter().rfold(nothing, |rest, (condition, body)| {
                condition.map_or(body, |it| out.add(Expr::If(it, body, rest)))
            })
        }
        "for_statement" | "while_statement" => {
            let rounds = if node.kind() == "while_statement" {
                out.while_loop(node, true)
            } else {
                let [target, items, body] =
                    ["left", "right", "body"].map(|name| out.field(node, name));
                out.add(Expr::ForEach { target, items, body })
            };
            let last = Vec::from_iter(node.field("alternative").map(|it| out.node(it)));
            let steps = [rounds]
                .into_iter()
                .chain((!last.is_empty()).then(|| out.add(Expr::OneOf(last))))
                .collect();
            out.add(Expr::Block(steps))
        }
        "try_statement" => {
            let clauses = |kind: &'static str| node.children().filter(move |it| it.kind() == kind);
            let body = out.block(node.field("body").into_iter().chain(clauses("else_clause")));
            let handlers = clauses("except_clause").map(|it| out.block(it.children())).collect();
            let last = out.block(clauses("finally_clause"));
            out.try_statement(body, handlers, last)
        }
        "match_statement" => {
            let subject = out.field(node, "subject");
            let cases = node
                .field("body")
                .into_iter()
                .flat_map(CodeNode::children)
                .map(|it| out.block(it.children()))
                .collect();
            let steps = vec![subject, out.add(Expr::OneOf(cases))];
            out.add(Expr::Block(steps))
        }
        "pass_statement"
        | "global_statement"
        | "nonlocal_statement"
        | "future_import_statement"
        | "type_alias_statement" => out.nothing(),
        _ => out.opaque(node),
    }
}

/// The type of a variable, if it has a call, as a field of Pydantic does.
fn annotation<'t>(out: &mut Lowering<'_, 't>, assignment: CodeNode<'t>) -> ExprId {
    let written = assignment.field("type").filter(|it| it.text().contains('('));
    out.block(written)
}

fn string<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let Some(string) = quoted(node) else { return out.opaque(node) };
    let hole = |hole: CodeNode<'t>| {
        let is_plain = hole.parts().count() == 3
            || (hole.parts().count() == 4 && hole.text().ends_with("!s}"));
        (
            hole.range(),
            if is_plain {
                out.field(hole, "expression")
            } else {
                out.at(hole, |out| out.opaque(hole))
            },
        )
    };
    let holes = node.children().filter(|part| part.kind() == "interpolation").map(hole).collect();
    out.template(string.content, string.quoting, holes)
}

fn subscript<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let (Some(key), None) = (node.child(1), node.child(2)) else { return out.opaque(node) };
    let object = out.field(node, "value");
    if key.kind() != "slice" {
        let key = out.node(key);
        return out.add(Expr::Index(object, key));
    } else if node.field_name() == "left" || node.parent().kind() == "delete_statement" {
        let key = out.unknown();
        return out.add(Expr::Index(object, key));
    }
    let parts: Vec<_> = key.parts().collect();
    let bounds =
        parts.split(|part| part.kind() == ":").map(|bound| out.optional(bound.first().copied()));
    let arguments = [object].into_iter().chain(bounds).collect();
    out.builtin(Operation::Slice, arguments)
}

/// `a < b < c` is `a < b and b < c`.
fn comparison<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let operands = out.nodes(node.children());
    let operators = node.parts().filter(|part| part.field_name() == "operators");
    let tests: Vec<_> = operators
        .zip(operands.windows(2))
        .map(|(operator, pair)| out.binary(operator.kind(), pair[0], pair[1]))
        .collect();
    tests
        .into_iter()
        .reduce(|a, b| out.add(Expr::Logic(Logic::And, a, b)))
        .unwrap_or_else(|| out.unknown())
}

/// As loops that fill a temporary.
fn comprehension<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let (result, body) = (out.temporary(), node.field("body"));
    let (empty, mut inner) = match body.filter(|it| it.kind() == "pair") {
        Some(pair) => {
            let (key, value) = (out.field(pair, "key"), out.field(pair, "value"));
            let target = out.add(Expr::Index(result, key));
            (Expr::Map(Vec::new()), out.assign(target, value))
        }
        None => {
            let item = out.optional(body);
            (Expr::List(Vec::new()), out.builtin(Operation::Push, vec![result, item]))
        }
    };
    for clause in node.children().skip(1).collect::<Vec<_>>().into_iter().rev() {
        let body = out.add(Expr::Block(vec![inner]));
        let expr = match clause.kind() {
            "if_clause" => Expr::If(out.optional(clause.child(0)), body, out.nothing()),
            _ => Expr::ForEach {
                target: out.field(clause, "left"),
                items: out.field(clause, "right"),
                body,
            },
        };
        inner = out.add(expr);
    }
    let empty = out.add(empty);
    // The order of a set is not known.
    let value = if node.kind() == "set_comprehension" { out.unknown() } else { result };
    let steps = vec![out.assign(result, empty), inner, value];
    out.add(Expr::Sequence(steps))
}

fn import<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let from = node.field("module_name").map(CodeNode::text);
    if let Some(module) = from.filter(|_| node.children().any(|it| it.kind() == "wildcard_import"))
    {
        out.import_all_of(module.to_owned());
    }
    let bind = |clause: CodeNode<'t>| {
        let local = clause.field("alias").or(clause.child(0))?;
        // `import a.b` binds `a`.
        let name = clause.field("name").unwrap_or(local).text();
        Some(out.at(local, |out| {
            let (target, value) = (
                out.name(local),
                out.add(Expr::Import(from.unwrap_or(name).into(), from.map(|_| name.into()))),
            );
            out.assign(target, value)
        }))
    };
    let steps = node.children().filter(|it| it.field_name() == "name").filter_map(bind).collect();
    out.add(Expr::Block(steps))
}

fn definition<'t>(
    out: &mut Lowering<'_, 't>,
    node: CodeNode<'t>,
    decorators: &[CodeNode<'t>],
) -> ExprId {
    let name_of = |it: &CodeNode<'t>| {
        it.field("function").unwrap_or(*it).text().rsplit('.').next().unwrap_or("")
    };
    let names: Vec<_> =
        decorators.iter().map(name_of).filter(|name| !TRANSPARENT.contains(name)).collect();
    let is_deferred = || node.text().starts_with("async") || node.text().contains("yield");
    let (value, is_known) = match (node.kind(), &names[..]) {
        // The members of an enumeration are not the values that are written.
        ("class_definition", _) => (
            class(out, node),
            !["Enum", "Flag"].iter().any(|it| node.field_text("superclasses").contains(it)),
        ),
        _ if is_deferred() && !names.contains(&"staticmethod") => {
            (function(out, node, FunctionKind::Deferred), names.is_empty())
        }
        (_, ["property" | "cached_property"]) => (function(out, node, FunctionKind::Getter), true),
        _ if names.contains(&"classmethod") => {
            (function(out, node, FunctionKind::ClassMethod), names.len() == 1)
        }
        _ if names.contains(&"staticmethod") => {
            (function(out, node, FunctionKind::StaticMethod), names.len() == 1 && !is_deferred())
        }
        _ => (function(out, node, FunctionKind::Plain), names.is_empty()),
    };
    let value = if is_known { value } else { out.add(Expr::Unknown(vec![value])) };
    let target = out.field(node, "name");
    out.assign(target, value)
}

fn class<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let bases = node.field("superclasses").into_iter().flat_map(CodeNode::children);
    let bases =
        out.nodes(bases.filter(|it| it.kind() != "keyword_argument" && it.text() != "object"));
    out.class(node, bases, |out| vec![out.field(node, "body")])
}

fn function<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>, kind: FunctionKind) -> ExprId {
    out.closure(node, kind, |out| {
        let (mut parameters, mut plain) = (Vec::new(), ParameterKind::Plain);
        for written in node.field("parameters").into_iter().flat_map(CodeNode::children) {
            let name = if written.kind().ends_with("parameter") {
                written.child(0).unwrap_or(written)
            } else {
                written
            };
            let (kind, target) = match name.kind() {
                "positional_separator" => continue,
                "keyword_separator" | "list_splat_pattern" => {
                    plain = ParameterKind::KeywordOnly;
                    let Some(target) = name.child(0) else { continue };
                    (ParameterKind::Rest, Some(target))
                }
                "dictionary_splat_pattern" => (ParameterKind::RestKeywords, name.child(0)),
                _ => (plain, Some(name)),
            };
            parameters.push(Parameter {
                target: out.optional(target),
                kind,
                default: written.field("value").map(|it| out.node(it)),
            });
        }
        (
            parameters,
            if node.kind() == "lambda" {
                out.exit(Exit::Return, node.field("body"))
            } else {
                out.field(node, "body")
            },
        )
    })
}
