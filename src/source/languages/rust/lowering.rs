//! Rust as a `Program`. References are taken for the values that they point to.

use super::grammar::{is_string, quoted};
use super::imports::segments;
use super::macros::{self, is_mutable};
use crate::source::program::{
    Constant, Exit, Expr, ExprId, FunctionKind, Lowering, Operation, Parameter,
};
use crate::source::tree::CodeNode;

pub(super) fn lower<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match node.kind() {
        "identifier" | "scoped_identifier" | "shorthand_field_identifier" => {
            macros::path(out, segments(node.text()), node)
        }
        _ if is_string(node) => match quoted(node) {
            Some(string) => out.add(Expr::Quoted(string)),
            None => out.unknown(),
        },
        "char_literal" if node.text().len() == 3 => out.text(&node.text()[1..2]),
        "integer_literal" => out.integer(node.text()),
        "boolean_literal" => out.constant(Constant::Bool(node.text() == "true")),
        "macro_invocation" => match node.children().last() {
            Some(tree) => macros::invocation(out, node.field_text("macro"), tree),
            None => out.unknown(),
        },
        "token_tree" => macros::unread(out, node),
        "reference_expression" if node.children().any(|it| it.kind() == "mutable_specifier") => {
            let target = out.field(node, "value");
            let steps = vec![out.add(Expr::Unknown(vec![target])), out.forget(target)];
            out.add(Expr::Sequence(steps))
        }
        "parenthesized_expression"
        | "reference_expression"
        | "reference_pattern"
        | "mut_pattern"
        | "try_expression"
        | "else_clause"
        | "unsafe_block" => out.optional(node.children().last()),
        "generic_function" => out.field(node, "function"),
        "unary_expression" => {
            match (node.parts().next().map_or("", CodeNode::text), out.optional(node.child(0))) {
                ("*", operand) => operand,
                (operator, operand) => out.unary(operator, operand),
            }
        }
        "array_expression" | "tuple_expression" | "tuple_pattern"
            if node.field("length").is_none() && !node.text().contains("..") =>
        {
            let items = out.nodes(node.children());
            out.add(Expr::List(items))
        }
        "index_expression" => {
            let (object, index) = (out.optional(node.child(0)), out.optional(node.child(1)));
            out.add(Expr::Index(object, index))
        }
        "field_expression" => {
            let object = out.field(node, "value");
            match node
                .field("field")
                .filter(|it| it.kind() == "integer_literal")
                .map(|it| out.node(it))
            {
                Some(position) => out.add(Expr::Index(object, position)),
                None => out.member(object, node.field_text("field")),
            }
        }
        "call_expression" => call(out, node),
        "arguments" => {
            let (callee, arguments) = (out.unknown(), out.nodes(node.children()));
            out.call(node, callee, arguments, false)
        }
        "binary_expression" => out.operation(node, "+"),
        "assignment_expression" | "compound_assignment_expr" => {
            let (target, value) = (out.field(node, "left"), out.field(node, "right"));
            out.update(target, node.field_text("operator"), value)
        }
        "closure_expression" => function(out, node),
        _ => statement(out, node),
    }
}

fn statement<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match node.kind() {
        "source_file" | "declaration_list" => out.block(node.children()),
        "block" => {
            let mut steps: Vec<_> = node.children().collect();
            let last = steps.pop();
            let steps = vec![out.block(steps), out.optional(last)];
            out.add(Expr::Sequence(steps))
        }
        "expression_statement" if node.text().ends_with(';') => out.block(node.child(0)),
        "expression_statement" => out.optional(node.child(0)),
        "mod_item" | "impl_item" | "trait_item" => out.field(node, "body"),
        "let_declaration" | "const_item" | "static_item" if node.field("value").is_some() => {
            let mut value = out.field(node, "value");
            let is_global = node.kind() == "static_item"
                && node.children().any(|it| it.kind() == "mutable_specifier");
            if let Some(alternative) = node.field("alternative") {
                let parts = vec![value, out.node(alternative)];
                value = out.add(Expr::OneOf(parts));
            } else if is_global {
                value = out.add(Expr::Unknown(vec![value]));
            }
            let target = out.optional(node.field("pattern").or(node.field("name")));
            let step = out.assign(target, value);
            // A pattern that is not taken apart makes its own names unknown.
            let steps = node
                .field("pattern")
                .filter(|it| !matches!(it.kind(), "identifier" | "tuple_pattern" | "mut_pattern"))
                .map(|it| out.opaque(it))
                .into_iter()
                .chain([step])
                .collect();
            out.add(Expr::Block(steps))
        }
        "function_item" => {
            let (value, target) = (function(out, node), out.field(node, "name"));
            out.assign(target, value)
        }
        "if_expression" => out.conditional(node, ["condition", "consequence", "alternative"]),
        "match_expression" => {
            let subject = out.field(node, "value");
            let arm = |arm: CodeNode<'t>| {
                let steps = vec![out.field(arm, "pattern"), out.field(arm, "value")];
                out.add(Expr::Sequence(steps))
            };
            let arms: Vec<_> =
                node.field("body").into_iter().flat_map(CodeNode::children).map(arm).collect();
            let steps = vec![out.add(Expr::Unknown(vec![subject])), out.any_of(arms)];
            out.add(Expr::Sequence(steps))
        }
        "for_expression" => {
            let [items, target, body] =
                ["value", "pattern", "body"].map(|name| out.field(node, name));
            out.add(Expr::ForEach { target, items, body })
        }
        "while_expression" | "loop_expression" => out.while_loop(node, true),
        "return_expression" => out.exit(Exit::Return, node.child(0)),
        "break_expression" if node.child(0).is_none() => out.exit(Exit::Break, None),
        "continue_expression" if node.child(0).is_none() => out.exit(Exit::Continue, None),
        "break_expression" | "continue_expression" => out.throw(node),
        "use_declaration"
        | "attribute_item"
        | "inner_attribute_item"
        | "struct_item"
        | "enum_item"
        | "type_item" => out.nothing(),
        _ => out.opaque(node),
    }
}

fn call<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let (Some(function), Some(given)) = (node.field("function"), node.field("arguments")) else {
        return out.opaque(node);
    };
    let arguments = out.nodes(given.children());
    let receiver = function.field("value").filter(|&it| is_mutable(out, it));
    let adds_text = |method| {
        method == "push_str"
            || (method == "push" && given.child(0).is_some_and(|it| it.kind() == "char_literal"))
    };
    match (
        function.text(),
        receiver.map(|it| (out.node(it), function.field_text("field"))),
        &arguments[..],
    ) {
        ("String::new" | "String::with_capacity", ..) => out.text(""),
        ("Vec::new" | "Vec::with_capacity", ..) => out.add(Expr::List(Vec::new())),
        (_, Some((text, method)), &[added]) if adds_text(method) => out.update(text, "+=", added),
        (_, Some((list, "push")), &[added]) => {
            // On anything but a list this gives an unknown value.
            let longer = out.builtin(Operation::Push, vec![list, added]);
            out.assign(list, longer)
        }
        (_, Some((variable, method)), _)
            if !matches!(
                method,
                "as_str" | "clone" | "join" | "len" | "is_empty" | "iter" | "replace"
            ) =>
        {
            let steps = vec![out.add(Expr::Unknown(arguments)), out.forget(variable)];
            out.add(Expr::Sequence(steps))
        }
        _ => {
            let callee = out.node(function);
            out.call(given, callee, arguments, false)
        }
    }
}

fn function<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let is_async =
        node.children().any(|it| it.kind() == "function_modifiers" && it.text().contains("async"));
    out.closure(node, if is_async { FunctionKind::Deferred } else { FunctionKind::Plain }, |out| {
        let written = node
            .field("parameters")
            .into_iter()
            .flat_map(CodeNode::parts)
            .filter(|it| !matches!(it.kind(), "(" | ")" | "|" | "," | "attribute_item"));
        let parameters = written
            .map(|it| Parameter::plain(out.node(it.field("pattern").unwrap_or(it))))
            .collect();
        let body = out.field(node, "body");
        (parameters, out.add(Expr::Returning(body)))
    })
}
