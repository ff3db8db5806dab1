//! JavaScript and TypeScript as a `Program`.

use super::grammar::{quoted, regex_pattern, unwrapped};
use super::modules;
use crate::source::literal::Quoting;
use crate::source::program::{
    Constant, Exit, Expr, ExprId, FunctionKind, Lowering, Operation, Parameter, ParameterKind,
    Program,
};
use crate::source::tree::CodeNode;

pub(super) fn lower<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match node.kind() {
        "identifier"
        | "shorthand_property_identifier"
        | "shorthand_property_identifier_pattern" => match node.text() {
            "arguments" if !out.is_declared(node) => out.add(Expr::Arguments),
            _ => out.name(node),
        },
        "string" | "template_string" => string(out, node, false),
        "number" => out.integer(node.text()),
        "true" | "false" => out.constant(Constant::Bool(node.kind() == "true")),
        "null" => out.constant(Constant::Null),
        "undefined" => out.constant(Constant::Undefined),
        "this" => out.add(Expr::This),
        "super" => out.add(Expr::Super),
        "regex" => {
            let pattern = match regex_pattern(node) {
                Some(pattern) => out.add(Expr::Quoted(pattern)),
                None => out.unknown(),
            };
            out.add(Expr::Regex(pattern, node.field_text("flags").into()))
        }
        "array" | "array_pattern" => array(out, node),
        "object" | "object_pattern" => {
            let entries = node.children().map(|it| out.at(it, |out| entry(out, it))).collect();
            out.add(Expr::Map(entries))
        }
        "spread_element" | "rest_pattern" => {
            let inner = out.optional(node.child(0));
            out.add(Expr::Spread(inner))
        }
        "assignment_pattern" | "object_assignment_pattern" => {
            let (target, default) = (out.field(node, "left"), out.field(node, "right"));
            out.add(Expr::Default(target, default))
        }
        "member_expression" => {
            let object = out.field(node, "object");
            out.member(object, node.field_text("property"))
        }
        "subscript_expression" => {
            let (object, index) = (out.field(node, "object"), out.field(node, "index"));
            out.add(Expr::Index(object, index))
        }
        "call_expression" | "new_expression" => call(out, node),
        "binary_expression" => out.operation(node, "+"),
        "unary_expression" => unary(out, node),
        "update_expression" => out.step(node),
        "ternary_expression" | "if_statement" => {
            out.conditional(node, ["condition", "consequence", "alternative"])
        }
        "assignment_expression" | "augmented_assignment_expression" => {
            let (target, value) = (out.field(node, "left"), out.field(node, "right"));
            out.update(target, node.field_text("operator"), value)
        }
        "sequence_expression" => {
            let steps = out.nodes(node.children());
            out.add(Expr::Sequence(steps))
        }
        "function_expression" | "generator_function" | "arrow_function" | "method_definition" => {
            function(out, node)
        }
        "class" => class(out, node),
        "jsx_attribute" if out.is_sink(node) => attribute(out, node),
        "expression_statement" | "else_clause" | "computed_property_name" | "jsx_expression" => {
            out.optional(node.child(0))
        }
        _ => match unwrapped(node) {
            Some(inner) => out.node(inner),
            None => statement(out, node),
        },
    }
}

fn statement<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match node.kind() {
        "program" | "statement_block" => {
            let is_hoisted = |it: &CodeNode| {
                it.kind() == "import_statement"
                    || it
                        .field("declaration")
                        .unwrap_or(*it)
                        .kind()
                        .ends_with("function_declaration")
            };
            let (hoisted, others): (Vec<_>, Vec<_>) = node.children().partition(is_hoisted);
            let mut statements = out.nodes(hoisted.into_iter().chain(others));
            for export in
                node.children().filter(|it| node.is_root() && it.kind() == "export_statement")
            {
                statements.extend(modules::exports(out, export));
            }
            out.add(Expr::Block(statements))
        }
        "lexical_declaration" | "variable_declaration" => out.block(node.children()),
        // A `var` with no value keeps the one that it has.
        "variable_declarator"
            if node.field("value").is_none() && node.parent().kind() == "variable_declaration" =>
        {
            out.nothing()
        }
        "variable_declarator" => modules::required_names(out, node).unwrap_or_else(|| {
            let (target, value) = (out.field(node, "name"), out.field(node, "value"));
            out.assign(target, value)
        }),
        "function_declaration" | "generator_function_declaration" => declared(out, node, function),
        "class_declaration" | "abstract_class_declaration" => declared(out, node, class),
        "enum_declaration" => declared(out, node, enumeration),
        "import_statement" => modules::import(out, node),
        "export_statement" => match node.field("value") {
            Some(value) => {
                let value = out.node(value);
                modules::exported(out, "default", value)
            }
            None => out.optional(node.field("declaration")),
        },
        "return_statement" => out.exit(Exit::Return, node.child(0)),
        "break_statement" | "continue_statement" if node.field("label").is_some() => {
            out.add(Expr::Throw)
        }
        "break_statement" => out.exit(Exit::Break, None),
        "continue_statement" => out.exit(Exit::Continue, None),
        "throw_statement" => out.throw(node),
        "labeled_statement" => {
            // A jump to the label ends a path, so the statement may be left at any point.
            let (body, handler) = (out.field(node, "body"), out.nothing());
            out.add(Expr::Try { body, handler })
        }
        "internal_module" => out.field(node, "body"),
        "while_statement" | "do_statement" => {
            out.while_loop(node, node.kind() == "while_statement")
        }
        "for_statement" => {
            let [start, body, update] =
                ["initializer", "body", "increment"].map(|name| out.field(node, name));
            out.repeat(
                start,
                node.field("condition").filter(|it| !matches!(it.kind(), "empty_statement" | ";")),
                body,
                update,
            )
        }
        "for_in_statement" => {
            let [target, mut items, body] =
                ["left", "right", "body"].map(|name| out.field(node, name));
            if node.field_text("operator") == "in" {
                items = out.builtin(Operation::Keys, vec![items]);
            }
            out.add(Expr::ForEach { target, items, body })
        }
        "switch_statement" => {
            let subject = out.field(node, "value");
            let case = |case: CodeNode<'t>| {
                (
                    out.nodes(case.field("value")),
                    out.block(case.children().filter(|it| it.field_name() == "body")),
                )
            };
            let cases =
                node.field("body").into_iter().flat_map(CodeNode::children).map(case).collect();
            out.switch(subject, cases, true)
        }
        "try_statement" => {
            let body = out.field(node, "body");
            let handlers = Vec::from_iter(node.field("handler").map(|clause| {
                let error = out.field(clause, "parameter");
                let steps = vec![out.forget(error), out.field(clause, "body")];
                out.add(Expr::Block(steps))
            }));
            let last = out.optional(node.field("finalizer").and_then(|it| it.field("body")));
            out.try_statement(body, handlers, last)
        }
        "interface_declaration"
        | "type_alias_declaration"
        | "ambient_declaration"
        | "function_signature"
        | "type_arguments"
        | "empty_statement" => out.nothing(),
        _ => out.opaque(node),
    }
}

fn declared<'t>(
    out: &mut Lowering<'_, 't>,
    node: CodeNode<'t>,
    value: fn(&mut Lowering<'_, 't>, CodeNode<'t>) -> ExprId,
) -> ExprId {
    let value = value(out, node);
    let Some(name) = node.field("name") else { return value };
    let target = out.at(name, |out| out.name(name));
    out.assign(target, value)
}

fn string<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>, is_raw: bool) -> ExprId {
    let Some(string) = quoted(node, is_raw) else { return out.unknown() };
    let holes = node.children().filter(|part| part.kind() == "template_substitution");
    let holes = holes.map(|hole| (hole.range(), out.optional(hole.child(0)))).collect();
    out.template(string.content, string.quoting, holes)
}

/// `[a, , b]` has three items.
fn array<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let (mut items, mut is_empty) = (Vec::new(), true);
    for part in node.parts().filter(|part| !matches!(part.kind(), "[" | "]")) {
        let is_comma = part.kind() == ",";
        items.extend((is_empty || !is_comma).then(|| out.optional((!is_comma).then_some(part))));
        is_empty = is_comma;
    }
    out.add(Expr::List(items))
}

fn key<'t>(out: &mut Lowering<'_, 't>, key: Option<CodeNode<'t>>) -> ExprId {
    match key {
        Some(name) if name.kind().contains("identifier") => {
            out.at(name, |out| out.text(name.text()))
        }
        other => out.optional(other),
    }
}

/// One entry of an object, or of a pattern that takes one apart.
fn entry<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let (name, value) = match node.kind() {
        "spread_element" | "rest_pattern" => return out.node(node),
        "pair" | "pair_pattern" | "enum_assignment" => {
            (node.field("key").or(node.field("name")), node.field("value"))
        }
        "method_definition" => (node.field("name"), Some(node)),
        _ => (node.field("left").or(Some(node)), Some(node)),
    };
    let (name, value) = (key(out, name), out.optional(value));
    out.add(Expr::Pair(name, value))
}

fn enumeration<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let members = node.field("body").into_iter().flat_map(CodeNode::children);
    let entries = members
        .map(|it| {
            if it.kind() == "enum_assignment" {
                entry(out, it)
            } else {
                let (name, value) = (key(out, Some(it)), out.unknown());
                out.add(Expr::Pair(name, value))
            }
        })
        .collect();
    out.add(Expr::Map(entries))
}

fn unary<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let operand = out.field(node, "argument");
    match node.field_text("operator") {
        // A module that can be loaded in several ways is taken to be loaded as CommonJS.
        "typeof"
            if node
                .field("argument")
                .is_some_and(|it| it.text() == "define" && !out.is_declared(it)) =>
        {
            out.text("undefined")
        }
        "typeof" => out.builtin(Operation::TypeOf, vec![operand]),
        "delete" => out.forget(operand),
        "void" => {
            let steps = vec![operand, out.constant(Constant::Undefined)];
            out.add(Expr::Sequence(steps))
        }
        operator => out.unary(operator, operand),
    }
}

fn call<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let (function, given) =
        (node.field("function").or(node.field("constructor")), node.field("arguments"));
    if let Some(template) = given.filter(|it| it.kind() == "template_string") {
        return if function.is_some_and(|it| it.text() == "String.raw") {
            string(out, template, true)
        } else {
            tagged(out, node, template)
        };
    } else if let Some(module) = modules::required(out, node) {
        return out.add(Expr::Import(module.into(), None));
    }
    let mut callee = out.optional(function);
    if function.is_some_and(|it| it.kind() == "super") {
        callee = out.member(callee, "constructor");
    }
    let arguments = out.nodes(given.into_iter().flat_map(CodeNode::children));
    // `RegExp(/a/)` is no sink, and gives the same regex.
    if let ([only], false) = (&arguments[..], out.is_sink(node))
        && function.is_some_and(|it| it.text() == "RegExp" && !out.is_declared(it))
    {
        return *only;
    }
    out.call(node, callee, arguments, node.kind() == "new_expression")
}

/// A tag is called with an object whose `raw` has the template's strings.
fn tagged<'t>(out: &mut Lowering<'_, 't>, call: CodeNode<'t>, template: CodeNode<'t>) -> ExprId {
    let Some(whole) = quoted(template, true) else { return out.opaque(call) };
    let holes: Vec<_> =
        template.children().filter(|part| part.kind() == "template_substitution").collect();
    let starts = [whole.content.start].into_iter().chain(holes.iter().map(|hole| hole.range().end));
    let ends = holes.iter().map(|hole| hole.range().start).chain([whole.content.end]);
    let raw = starts.zip(ends).map(|(start, end)| out.quoted(start..end, whole.quoting)).collect();
    let (raw, strings) = (out.add(Expr::List(raw)), out.temporary());
    let member = out.member(strings, "raw");
    let steps = vec![out.forget(strings), out.assign(member, raw), strings];
    let (callee, mut arguments) =
        (out.field(call, "function"), vec![out.add(Expr::Sequence(steps))]);
    arguments.extend(holes.iter().map(|hole| out.optional(hole.child(0))));
    out.call(call, callee, arguments, false)
}

fn attribute<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let value = match node.child(1).map(|value| (value, value.text().chars().next())) {
        Some((value, Some(quote @ ('"' | '\'')))) if value.text().len() >= 2 => {
            out.at(value, |out| {
                out.quoted(
                    value.range().start + 1..value.range().end - 1,
                    Quoting::attribute(quote),
                )
            })
        }
        _ => out.optional(node.child(1)),
    };
    let callee = out.unknown();
    out.call(node, callee, vec![value], false)
}

fn has_word(node: CodeNode, word: &str) -> bool {
    node.parts().any(|part| part.kind() == word)
}

fn function<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let kind = match node.kind() {
        "arrow_function" if !has_word(node, "async") => FunctionKind::Arrow,
        _ if ["async", "*", "set"].iter().any(|word| has_word(node, word)) => {
            FunctionKind::Deferred
        }
        _ if has_word(node, "get") => FunctionKind::Getter,
        _ if has_word(node, "static") => FunctionKind::ClassMethod,
        _ => FunctionKind::Plain,
    };
    // A function expression can call itself by a name that only it can see.
    let own_name = node.field("name").filter(|&it| {
        node.kind() == "function_expression" && !out.code.variables.of_name(it).uses.is_empty()
    });
    let held = own_name.map(|_| out.temporary());
    let closure = out.closure(node, kind, |out| {
        let written = node
            .field("parameters")
            .into_iter()
            .flat_map(CodeNode::children)
            .chain(node.field("parameter"));
        let written: Vec<_> = written.filter(|it| it.field_text("pattern") != "this").collect();
        let parameters: Vec<_> = written.iter().map(|&it| parameter(out, it)).collect();
        // TypeScript's `constructor(private name)` sets a field.
        let is_field =
            |it: &&CodeNode| has_word(**it, "accessibility_modifier") || has_word(**it, "readonly");
        let mut steps: Vec<_> = written
            .iter()
            .filter(is_field)
            .map(|it| {
                let value = out.field(*it, "pattern");
                out.set_own(it.field_text("pattern"), value)
            })
            .collect();
        if let Some((name, held)) = own_name
            .zip(held)
            .filter(|it| out.code.variables.of_name(it.0).only_declaration().is_some())
        {
            let target = out.node(name);
            steps.push(out.assign(target, held));
        }
        steps.push(match node.field("body") {
            Some(body) if body.kind() == "statement_block" => out.node(body),
            body => out.exit(Exit::Return, body),
        });
        (parameters, out.add(Expr::Block(steps)))
    });
    held.map_or(closure, |held| out.assign(held, closure))
}

fn parameter<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> Parameter {
    let target = node.field("pattern").or(node.field("left")).unwrap_or(node);
    let default = node.field("value").or(node.field("right")).map(|it| out.node(it));
    match target.kind() {
        "rest_pattern" => {
            Parameter { target: out.optional(target.child(0)), kind: ParameterKind::Rest, default }
        }
        _ => Parameter { default, ..Parameter::plain(out.node(target)) },
    }
}

fn class<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let heritage =
        node.children().find(|it| it.kind() == "class_heritage").and_then(|it| it.child(0));
    let bases = out.nodes(
        heritage
            .filter(|it| it.kind() != "implements_clause")
            .map(|it| it.field("value").filter(|_| it.kind() == "extends_clause").unwrap_or(it)),
    );
    let Some(body) = node.field("body") else { return out.unknown() };
    let set = |out: &mut Lowering<'_, 't>, member: CodeNode<'t>| {
        let value = if member.kind() == "method_definition" {
            out.node(member)
        } else {
            out.field(member, "value")
        };
        out.set_own(
            member.field("name").or(member.field("property")).map_or("", CodeNode::text),
            value,
        )
    };
    out.class(body, bases, |out| {
        let is_field =
            |it: &CodeNode| it.kind().ends_with("field_definition") && it.field("value").is_some();
        let (statics, fields): (Vec<_>, Vec<_>) =
            body.children().filter(is_field).partition(|&it| has_word(it, "static"));
        let methods = body.children().filter(|it| it.kind() == "method_definition");
        let mut steps: Vec<_> = methods.chain(statics).map(|member| set(out, member)).collect();
        steps.extend(
            body.children()
                .filter(|it| it.kind() == "class_static_block")
                .map(|it| out.field(it, "body")),
        );
        if !fields.is_empty() {
            let initialiser = out.closure(body, FunctionKind::Plain, |out| {
                let steps = fields.into_iter().map(|field| set(out, field)).collect();
                (Vec::new(), out.add(Expr::Block(steps)))
            });
            steps.push(out.set_own(Program::FIELDS, initialiser));
        }
        steps
    })
}
