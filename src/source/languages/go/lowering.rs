//! Go as a `Program`.

use super::grammar::{is_scope, quoted};
use super::runtime::OWN_PACKAGE;
use crate::source::program::{
    Constant, Exit, Expr, ExprId, FunctionKind, Lowering, Operation, Parameter, ParameterKind,
};
use crate::source::tree::CodeNode;

pub(super) fn lower<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match node.kind() {
        "identifier" => out.name(node),
        "interpreted_string_literal" | "raw_string_literal" => match quoted(node) {
            Some(string) => out.add(Expr::Quoted(string)),
            None => out.unknown(),
        },
        "int_literal" => out.integer(node.text()),
        "true" | "false" => out.constant(Constant::Bool(node.kind() == "true")),
        "nil" => out.constant(Constant::Null),
        "parenthesized_expression" | "literal_element" | "expression_statement" => {
            out.optional(node.child(0))
        }
        "expression_list" if node.only_child().is_some() => out.optional(node.child(0)),
        "expression_list" => {
            let items = out.nodes(node.children());
            out.add(Expr::List(items))
        }
        "composite_literal" => out.field(node, "body"),
        "literal_value" => composite(out, node),
        "variadic_argument" => {
            let list = out.optional(node.child(0));
            out.add(Expr::Spread(list))
        }
        "selector_expression" => match node.field("operand").and_then(|it| package(out, it)) {
            Some(package) => {
                out.add(Expr::Import(package.into(), Some(node.field_text("field").into())))
            }
            None => {
                let object = out.field(node, "operand");
                out.member(object, node.field_text("field"))
            }
        },
        "index_expression" => {
            let (object, index) = (out.field(node, "operand"), out.field(node, "index"));
            out.add(Expr::Index(object, index))
        }
        "call_expression" => {
            let mut arguments =
                out.nodes(node.field("arguments").into_iter().flat_map(CodeNode::children));
            if let ("append", Some(list)) = (node.field_text("function"), arguments.first_mut()) {
                *list = out.add(Expr::Spread(*list));
                return out.add(Expr::List(arguments));
            }
            let callee = out.field(node, "function");
            out.call(node, callee, arguments, false)
        }
        "binary_expression" => out.operation(node, "+"),
        "unary_expression" => {
            let operand = out.field(node, "operand");
            match (node.field_text("operator"), node.field("operand").map(CodeNode::kind)) {
                ("&", Some("composite_literal")) => operand,
                ("&", _) => out.forget(operand),
                (operator, _) => out.unary(operator, operand),
            }
        }
        "func_literal" | "method_declaration" => function(out, node),
        _ => statement(out, node),
    }
}

fn statement<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match node.kind() {
        "source_file" => {
            out.import_all_of(OWN_PACKAGE.to_owned());
            out.block(node.children())
        }
        "block" | "statement_list" | "const_declaration" | "var_declaration" | "var_spec_list" => {
            out.block(node.children())
        }
        "const_spec" | "var_spec" => declaration(out, node),
        "short_var_declaration" | "assignment_statement" => {
            let (target, value) = (out.field(node, "left"), out.field(node, "right"));
            out.update(target, node.field_text("operator"), value)
        }
        "inc_statement" | "dec_statement" => out.step(node),
        "function_declaration" => {
            let (value, target) = (function(out, node), out.field(node, "name"));
            out.assign(target, value)
        }
        "return_statement" => out.exit(Exit::Return, node.child(0)),
        "break_statement" if node.child(0).is_none() => out.exit(Exit::Break, None),
        "continue_statement" if node.child(0).is_none() => out.exit(Exit::Continue, None),
        "break_statement" | "continue_statement" | "goto_statement" | "fallthrough_statement" => {
            out.add(Expr::Throw)
        }
        "labeled_statement" => out.optional(node.child(1)),
        "if_statement" => {
            let steps = vec![
                out.field(node, "initializer"),
                out.conditional(node, ["condition", "consequence", "alternative"]),
            ];
            out.add(Expr::Block(steps))
        }
        "for_statement" => for_statement(out, node),
        "expression_switch_statement" | "type_switch_statement" | "select_statement" => {
            let (cases, head): (Vec<_>, Vec<_>) =
                node.children().partition(|it| it.kind().ends_with("_case"));
            let mut steps = out.nodes(head);
            let cases = cases.into_iter().map(|case| out.block(case.children())).collect();
            let one = out.add(Expr::OneOf(cases));
            steps.push(out.add(Expr::Breakable(one)));
            out.add(Expr::Block(steps))
        }
        "package_clause" | "import_declaration" | "type_declaration" => out.nothing(),
        _ => out.opaque(node),
    }
}

/// The path of the package that the identifier `name` stands for.
fn package<'t>(out: &Lowering<'_, 't>, name: CodeNode<'t>) -> Option<&'t str> {
    (name.kind() == "identifier" && !out.is_declared(name)).then_some(())?;
    let declarations = out
        .code
        .tree
        .root()
        .children()
        .take_while(|it| matches!(it.kind(), "package_clause" | "import_declaration"));
    let specs = declarations
        .flat_map(CodeNode::children)
        .flat_map(|it| it.children().chain([it]))
        .filter(|it| it.kind() == "import_spec");
    let mut paths =
        specs.map(|spec| (spec.field("name"), spec.field_text("path").trim_matches(['"', '`'])));
    paths
        .find(|(alias, path)| {
            alias.map_or(path.rsplit('/').next(), |it| Some(it.text())) == Some(name.text())
        })
        .map(|it| it.1)
}

fn composite<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let kind = node.parent().field("type").map_or("", CodeNode::kind);
    if kind != "map_type" && node.children().all(|it| it.kind() != "keyed_element") {
        let items = out.nodes(node.children());
        return out.add(Expr::List(items));
    }
    let entry = |entry: CodeNode<'t>| {
        let is_field = kind != "map_type"
            && entry
                .field("key")
                .and_then(|it| it.child(0))
                .is_some_and(|it| it.kind() == "identifier");
        let key =
            if is_field { out.text(entry.field_text("key")) } else { out.field(entry, "key") };
        let value = out.field(entry, "value");
        out.add(Expr::Pair(key, value))
    };
    let entries = node.children().map(entry).collect();
    out.add(Expr::Map(entries))
}

fn declaration<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let mut values = node.field("value").into_iter().flat_map(CodeNode::children);
    let is_shared = node.kind() == "var_spec" && node.enclosing(is_scope).is_root();
    let assign = |name: CodeNode<'t>| {
        let written = values.next();
        let mut value = match (written, node.field_text("type")) {
            (Some(value), _) => out.node(value),
            (None, "string") if node.kind() == "var_spec" => out.text(""),
            (None, kind) if kind.starts_with("[]") => out.add(Expr::List(Vec::new())),
            _ => out.unknown(),
        };
        // Another file of the package may assign to it. That is seldom done to a table or a regex.
        if is_shared
            && !written.is_some_and(|it| {
                matches!(it.kind(), "composite_literal" | "call_expression" | "func_literal")
            })
        {
            value = out.add(Expr::Unknown(vec![value]));
        }
        let target = out.node(name);
        out.assign(target, value)
    };
    let steps = node.children().filter(|it| it.field_name() == "name").map(assign).collect();
    out.add(Expr::Block(steps))
}

fn for_statement<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let head = node.child(0).filter(|it| it.field_name() != "body");
    match head.map(|head| (head, head.kind())) {
        Some((clause, "range_clause")) => {
            let (names, list) = (
                out.nodes(clause.field("left").into_iter().flat_map(CodeNode::children)),
                out.field(clause, "right"),
            );
            let (target, items, body) = (
                out.add(Expr::List(names)),
                out.builtin(Operation::Entries, vec![list]),
                out.field(node, "body"),
            );
            out.add(Expr::ForEach { target, items, body })
        }
        Some((clause, "for_clause")) => {
            let (start, body, update) = (
                out.field(clause, "initializer"),
                out.field(node, "body"),
                out.field(clause, "update"),
            );
            out.repeat(start, clause.field("condition"), body, update)
        }
        _ => {
            let (nothing, body) = (out.nothing(), out.field(node, "body"));
            out.repeat(nothing, head, body, nothing)
        }
    }
}

fn function<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    out.closure(node, FunctionKind::Plain, |out| {
        let mut parameters = Vec::new();
        for declaration in node.field("parameters").into_iter().flat_map(CodeNode::children) {
            let kind = if declaration.kind().starts_with("variadic") {
                ParameterKind::Rest
            } else {
                ParameterKind::Plain
            };
            let names = declaration.children().filter(|it| it.field_name() == "name");
            parameters.extend(names.map(|name| Parameter {
                target: out.node(name),
                kind,
                default: None,
            }));
        }
        (parameters, out.field(node, "body"))
    })
}
