//! PHP as a `Program`. An array is a value, so it is copied before it is changed.

use std::ops::Range;

use super::classes::{class, class_named, function};
use super::grammar::{defined_name, document_quoting, function_name, is_class, quoted};
use super::runtime;
use crate::source::program::{Constant, Exit, Expr, ExprId, Lowering, Operation};
use crate::source::tree::CodeNode;

pub(super) fn lower<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match node.kind() {
        "variable_name" if node.text() == "$this" => out.add(Expr::This),
        "variable_name" | "name" => out.name(node),
        "string" | "encapsed_string" => string(out, node),
        "heredoc" | "nowdoc" => document(out, node),
        "integer" => out.integer(node.text()),
        "boolean" => out.constant(Constant::Bool(node.text().eq_ignore_ascii_case("true"))),
        "null" => out.constant(Constant::Null),
        "parenthesized_expression" | "expression_statement" | "error_suppression_expression" => {
            out.optional(node.child(0))
        }
        "array_creation_expression" | "list_literal" => array(out, node),
        "variadic_unpacking" => {
            let list = out.optional(node.child(0));
            out.add(Expr::Spread(list))
        }
        "argument" => match (node.field("name"), out.optional(node.children().last())) {
            (Some(name), value) => out.add(Expr::Keyword(name.text().into(), value)),
            (None, value) => value,
        },
        "by_ref" | "global_declaration" | "unset_statement" | "reference_assignment_expression" => {
            let steps =
                out.nodes(node.children()).into_iter().map(|target| out.forget(target)).collect();
            out.add(Expr::Unknown(steps))
        }
        "subscript_expression" => {
            // In a string, `$a[key]` has no quotes.
            let key = node
                .child(1)
                .filter(|it| it.kind() != "name" || node.parent().kind() != "encapsed_string");
            let (array, key) = (out.optional(node.child(0)), out.optional(key));
            out.add(Expr::Index(array, key))
        }
        "member_access_expression"
        | "nullsafe_member_access_expression"
        | "scoped_property_access_expression"
        | "class_constant_access_expression" => member(out, node),
        "function_call_expression" => call(out, node),
        "member_call_expression" | "nullsafe_member_call_expression" | "scoped_call_expression" => {
            let object = owner(out, node);
            let (callee, arguments) = (
                out.member(object, &format!("{}()", node.field_text("name"))),
                arguments(out, node),
            );
            out.call(node, callee, arguments, false)
        }
        "object_creation_expression" => {
            let (class, given) = (
                node.child(0).map(|it| class_named(out, it)).unwrap_or_else(|| out.unknown()),
                node.children().find(|it| it.kind() == "arguments"),
            );
            let arguments = out.nodes(given.into_iter().flat_map(CodeNode::children));
            out.call(node, class, arguments, true)
        }
        "binary_expression" if node.field_text("operator") == "." => out.operation(node, "."),
        "binary_expression" => {
            let (left, right) = (out.field(node, "left"), out.field(node, "right"));
            match node.field_text("operator") {
                // It joins no strings.
                "+" => out.add(Expr::Unknown(vec![left, right])),
                // These give true or false, and not one of their sides.
                operator @ ("&&" | "||" | "and" | "or") => {
                    let either = out.binary(operator, left, right);
                    let opposite = out.unary("!", either);
                    out.unary("!", opposite)
                }
                operator => out.binary(operator, left, right),
            }
        }
        "unary_op_expression" => {
            let operand = out.field(node, "argument");
            out.unary(node.field_text("operator"), operand)
        }
        "update_expression" => out.step(node),
        "conditional_expression" if node.field("body").is_some() => {
            out.conditional(node, ["condition", "body", "alternative"])
        }
        "conditional_expression" => {
            let (left, right) = (out.field(node, "condition"), out.field(node, "alternative"));
            out.binary("||", left, right)
        }
        "assignment_expression" | "augmented_assignment_expression" => assignment(out, node),
        "anonymous_function" | "arrow_function" => function(out, node),
        "anonymous_class" => class(out, node),
        _ => statement(out, node),
    }
}

fn statement<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match node.kind() {
        "program"
        | "compound_statement"
        | "colon_block"
        | "const_declaration"
        | "function_static_declaration"
        | "finally_clause"
        | "else_clause" => out.block(node.children()),
        "namespace_definition" => out.field(node, "body"),
        "const_element" | "static_variable_declaration" if node.child(1).is_some() => {
            let (value, target) = (out.optional(node.child(1)), out.optional(node.child(0)));
            out.assign(target, value)
        }
        kind if kind == "function_definition" || is_class(kind) => {
            let (value, target) = (
                if is_class(kind) { class(out, node) } else { function(out, node) },
                out.field(node, "name"),
            );
            out.assign(target, value)
        }
        "require_expression"
        | "require_once_expression"
        | "include_expression"
        | "include_once_expression" => {
            let mut last = node.child(0);
            while let Some(inner) = last.and_then(|it| {
                it.field("right")
                    .or(it.child(0).filter(|_| it.kind() == "parenthesized_expression"))
            }) {
                last = Some(inner);
            }
            last.and_then(|it| out.code.string(it))
                .filter(|path| path.ends_with(".php"))
                .into_iter()
                .for_each(|path| out.import_all_of(path));
            out.opaque(node)
        }
        "return_statement" => out.exit(Exit::Return, node.child(0)),
        "break_statement" if node.child(0).is_none() => out.exit(Exit::Break, None),
        "continue_statement" if node.child(0).is_none() => out.exit(Exit::Continue, None),
        "throw_expression" | "break_statement" | "continue_statement" | "goto_statement"
        | "exit_statement" => out.throw(node),
        "if_statement" => {
            let clauses = [node]
                .into_iter()
                .chain(node.children().filter(|it| it.field_name() == "alternative"));
            let arms: Vec<_> = clauses
                .map(|it| (it.field("condition").map(|it| out.node(it)), out.field(it, "body")))
                .collect();
            let nothing = out.nothing();
            arms.into_iter().rfold(nothing, |rest, (condition, body)| {
                condition.map_or(body, |it| out.add(Expr::If(it, body, rest)))
            })
        }
        "while_statement" | "do_statement" => {
            out.while_loop(node, node.kind() == "while_statement")
        }
        "for_statement" => {
            let (start, body) = (
                out.field(node, "initialize"),
                out.block(node.children().filter(|it| it.field_name() == "body")),
            );
            let update = out.field(node, "update");
            out.repeat(start, node.field("condition"), body, update)
        }
        "foreach_statement" => {
            let (array, is_pair) =
                (out.optional(node.child(0)), node.child(1).is_some_and(|it| it.kind() == "pair"));
            let items = out
                .builtin(if is_pair { Operation::Entries } else { Operation::Values }, vec![array]);
            let (target, body) = (out.optional(node.child(1)), out.field(node, "body"));
            out.add(Expr::ForEach { target, items, body })
        }
        "pair" => {
            let sides = out.nodes(node.children());
            out.add(Expr::List(sides))
        }
        "switch_statement" => {
            let subject = out.field(node, "condition");
            let case = |case: CodeNode<'t>| {
                (
                    out.nodes(case.field("value")),
                    out.block(case.children().filter(|it| it.field_name() != "value")),
                )
            };
            let cases =
                node.field("body").into_iter().flat_map(CodeNode::children).map(case).collect();
            out.switch(subject, cases, true)
        }
        "match_expression" => {
            let subject = out.field(node, "condition");
            let arm = |arm: CodeNode<'t>| {
                (
                    out.nodes(
                        arm.field("conditional_expressions")
                            .into_iter()
                            .flat_map(CodeNode::children),
                    ),
                    out.field(arm, "return_expression"),
                )
            };
            let arms =
                node.field("body").into_iter().flat_map(CodeNode::children).map(arm).collect();
            out.switch(subject, arms, false)
        }
        "try_statement" => {
            let body = out.field(node, "body");
            let handlers = node
                .children()
                .filter(|it| it.kind() == "catch_clause")
                .map(|it| out.field(it, "body"))
                .collect();
            let last = out.block(node.children().filter(|it| it.kind() == "finally_clause"));
            out.try_statement(body, handlers, last)
        }
        "text"
        | "text_interpolation"
        | "php_tag"
        | "namespace_use_declaration"
        | "attribute_list"
        | "qualified_name"
        | "visibility_modifier" => out.unknown(),
        // Each variable counts as declared wherever it stands, so `opaque` would forget it.
        _ => {
            let parts = out.nodes(node.children());
            out.add(Expr::Unknown(parts))
        }
    }
}

/// The variables in a string, each with its braces if it has them.
fn holes<'t>(out: &mut Lowering<'_, 't>, string: CodeNode<'t>) -> Vec<(Range<usize>, ExprId)> {
    let parts: Vec<_> = string.parts().collect();
    let is_hole = |it: &(usize, &CodeNode)| {
        !matches!(
            it.1.kind(),
            "string_content"
                | "escape_sequence"
                | "nowdoc_string"
                | "{"
                | "}"
                | "\""
                | "'"
                | "b\""
                | "b'"
        )
    };
    let hole = |(index, &part): (usize, &CodeNode<'t>)| {
        let is_braced = index > 0 && parts[index - 1].kind() == "{" && index + 1 < parts.len();
        (
            if is_braced {
                parts[index - 1].range().start..parts[index + 1].range().end
            } else {
                part.range()
            },
            out.node(part),
        )
    };
    parts.iter().enumerate().filter(is_hole).map(hole).collect()
}

fn string<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let Some(string) = quoted(node) else { return out.unknown() };
    let holes = holes(out, node);
    out.template(string.content, string.quoting, holes)
}

/// `<<<END`: its lines, less the indentation of the closing word.
fn document<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let (source, quoting) = (out.code.tree.source, document_quoting(node.kind() == "nowdoc"));
    let Some((opening, closing)) = node.field("identifier").zip(node.field("end_tag")) else {
        return out.unknown();
    };
    let inside = &source[opening.range().end..closing.range().start];
    let Some((first, last)) = inside.find('\n').zip(inside.rfind('\n')).filter(|it| it.0 < it.1)
    else {
        return out.text("");
    };
    let indentation = inside.len() - last - 1;
    let mut holes =
        node.field("value").map_or(Vec::new(), |body| holes(out, body)).into_iter().peekable();
    let (mut start, mut parts) = (opening.range().end + first + 1, Vec::new());
    for line in inside[first + 1..last]
        .strip_suffix('\r')
        .unwrap_or(&inside[first + 1..last])
        .split_inclusive('\n')
    {
        let (skipped, end) = (
            line.bytes().take(indentation).take_while(|it| b" \t".contains(it)).count(),
            start + line.len(),
        );
        let own: Vec<_> = std::iter::from_fn(|| holes.next_if(|hole| hole.0.start < end)).collect();
        if own.iter().any(|hole| hole.0.end > end) {
            return out.unknown();
        }
        parts.push(out.template(start + skipped..end, quoting, own));
        start = end;
    }
    out.add(Expr::Template(parts))
}

fn array<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let has_key = |it: CodeNode| it.parts().any(|part| part.kind() == "=>");
    let entry = |entry: CodeNode<'t>| match (entry.kind(), has_key(entry)) {
        (_, true) => {
            let (key, value) = (out.optional(entry.child(0)), out.optional(entry.child(1)));
            out.add(Expr::Pair(key, value))
        }
        ("array_element_initializer", _) => out.optional(entry.child(0)),
        _ => out.node(entry),
    };
    let entries: Vec<_> = node.children().map(entry).collect();
    let has_gap = node
        .parts()
        .zip(node.parts().skip(1))
        .any(|(a, b)| matches!(a.kind(), "(" | "[" | ",") && b.kind() == ",");
    if node.kind() == "list_literal" && (has_gap || has_key(node)) {
        let steps = entries.into_iter().map(|target| out.forget(target)).collect();
        return out.add(Expr::Unknown(steps));
    }
    out.add(if node.children().any(has_key) { Expr::Map(entries) } else { Expr::List(entries) })
}

/// The object or the class before `->` or `::`.
fn owner<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match (node.field("object"), node.child(0)) {
        (None, Some(class)) => class_named(out, class),
        (object, _) => out.optional(object),
    }
}

fn member<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let Some(name) = node.children().last() else { return out.unknown() };
    let is_own = node.child(0).is_some_and(|it| matches!(it.text(), "self" | "static"));
    if name.kind() == "name"
        && is_own
        && out.code.variables.of_name(name).scope.is_some_and(|scope| !scope.is_root())
    {
        return out.name(name);
    }
    let object = owner(out, node);
    if name.kind() == "name" || node.kind().starts_with("scoped") {
        return out.member(object, name.text().trim_start_matches('$'));
    }
    let key = out.node(name);
    out.add(Expr::Index(object, key))
}

fn arguments<'t>(out: &mut Lowering<'_, 't>, call: CodeNode<'t>) -> Vec<ExprId> {
    out.nodes(call.field("arguments").into_iter().flat_map(CodeNode::children))
}

fn call<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let (name, arguments) = (function_name(node), arguments(out, node));
    if let (Some(constant), &[_, value]) = (defined_name(node), &arguments[..]) {
        let target = out.name(constant);
        return out.assign(target, value);
    }
    let is_library = runtime::function(&name).is_some() || out.is_sink(node);
    let callee = if is_library {
        out.add(Expr::Global(name.as_str().into()))
    } else {
        out.field(node, "function")
    };
    // These take a variable by reference.
    let written = match name.as_str() {
        "preg_match" | "preg_match_all" => arguments.get(2..3),
        "settype" | "array_shift" | "array_pop" | "array_unshift" | "array_splice" => {
            arguments.get(..1)
        }
        _ => (name.contains("sort") || takes_reference(out, node)).then_some(&arguments[..]),
    };
    let written = written.unwrap_or(&[]).to_vec();
    let result = out.call(node, callee, arguments, false);
    if written.is_empty() {
        return result;
    }
    let held = out.temporary();
    let mut steps = vec![out.assign(held, result)];
    steps.extend(written.into_iter().map(|target| out.forget(target)));
    steps.push(held);
    out.add(Expr::Sequence(steps))
}

/// Whether `call` is of a function of this file that has a parameter with `&`.
fn takes_reference<'t>(out: &Lowering<'_, 't>, call: CodeNode<'t>) -> bool {
    let declarations = call
        .field("function")
        .map(|name| out.code.variables.of_name(name).declarations.clone())
        .unwrap_or_default();
    declarations.iter().any(|name| name.parent().field_text("parameters").contains('&'))
}

fn assignment<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let value = out.field(node, "right");
    let Some(item) = node.field("left").filter(|it| it.kind() == "subscript_expression") else {
        let target = out.field(node, "left");
        return match node.field_text("operator") {
            "+=" => out.forget(target),
            operator => out.update(target, operator, value),
        };
    };
    let array = out.optional(item.child(0));
    let copy = out.builtin(Operation::Copy, vec![array]);
    let change = match item.child(1).map(|key| out.node(key)) {
        Some(key) => {
            let target = out.add(Expr::Index(array, key));
            out.update(target, node.field_text("operator"), value)
        }
        None => out.builtin(Operation::Push, vec![array, value]),
    };
    let steps = vec![out.assign(array, copy), change];
    out.add(Expr::Sequence(steps))
}
