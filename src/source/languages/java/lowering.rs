//! Java as a `Program`. A field is a variable of its class, and so is shared by its instances.

use rustc_hash::FxHashMap;

use super::grammar::{QUOTES, has_modifier, is_class, quoted};
use super::runtime::{FLAG_NAMES, LIBRARY_CLASSES};
use crate::source::literal::Quoting;
use crate::source::program::{
    Constant, Exit, Expr, ExprId, FunctionKind, Lowering, Operation, Parameter, ParameterKind,
};
use crate::source::tree::CodeNode;

pub(super) fn lower<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    match node.kind() {
        "identifier" | "type_identifier" => name(out, node),
        "string_literal" => match quoted(node) {
            Some(string) => out.add(Expr::Quoted(string)),
            None => text_block(out, node),
        },
        "character_literal" if node.text().len() > 2 => out.quoted(
            node.range().start + 1..node.range().end - 1,
            Quoting { quote: '\'', ..QUOTES },
        ),
        "decimal_integer_literal" | "hex_integer_literal" => out.integer(node.text()),
        "true" | "false" => out.constant(Constant::Bool(node.kind() == "true")),
        "null_literal" => out.constant(Constant::Null),
        "this" => out.add(Expr::This),
        "parenthesized_expression" | "expression_statement" => out.optional(node.child(0)),
        "array_creation_expression" if node.field("value").is_some() => out.field(node, "value"),
        "array_initializer" => {
            let items = out.nodes(node.children());
            out.add(Expr::List(items))
        }
        "array_access" => {
            let (array, index) = (out.field(node, "array"), out.field(node, "index"));
            out.add(Expr::Index(array, index))
        }
        "field_access" if node.field_text("object") == "this" => {
            out.name_seen_from(node.field_text("field"), node.enclosing(is_class))
        }
        "field_access" if node.text() == "java.util.regex.Pattern" => {
            out.add(Expr::Global("Pattern".into()))
        }
        "field_access" => {
            let object = out.field(node, "object");
            out.member(object, node.field_text("field"))
        }
        "method_invocation" => invocation(out, node),
        "method_reference" if out.is_sink(node) => out.passed_sink(node),
        "object_creation_expression" => creation(out, node),
        "annotation" if out.is_sink(node) => {
            let pairs = node.field("arguments").into_iter().flat_map(CodeNode::children);
            let (callee, arguments) = (
                out.unknown(),
                out.nodes(
                    pairs
                        .filter(|it| it.field_text("key") == "regexp")
                        .filter_map(|it| it.field("value")),
                ),
            );
            out.call(node, callee, arguments, false)
        }
        "binary_expression" => out.operation(node, "+"),
        "unary_expression" => {
            let operand = out.field(node, "operand");
            out.unary(node.field_text("operator"), operand)
        }
        "update_expression" => out.step(node),
        "ternary_expression" | "if_statement" => {
            out.conditional(node, ["condition", "consequence", "alternative"])
        }
        "assignment_expression" => {
            let (target, value) = (out.field(node, "left"), out.field(node, "right"));
            out.update(target, node.field_text("operator"), value)
        }
        "lambda_expression" => function(out, node, FunctionKind::Arrow),
        _ => statement(out, node),
    }
}

fn statement<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let fields = |name: &'static str| node.children().filter(move |it| it.field_name() == name);
    match node.kind() {
        "program"
        | "block"
        | "constructor_body"
        | "static_initializer"
        | "finally_clause"
        | "synchronized_statement"
        | "modifiers" => out.block(node.children()),
        "local_variable_declaration" | "field_declaration" | "constant_declaration" => {
            out.block(node.children().filter(|it| it.field_name() != "type"))
        }
        "variable_declarator" => match node.field("value") {
            Some(value) => {
                let (value, target) = (out.node(value), out.field(node, "name"));
                out.assign(target, value)
            }
            None => out.nothing(),
        },
        "import_declaration" => import(out, node),
        "class_body" => class(out, node, node),
        kind if is_class(kind) => {
            let value = node
                .field("body")
                .map(|body| class(out, node, body))
                .unwrap_or_else(|| out.unknown());
            let target = out.field(node, "name");
            out.assign(target, value)
        }
        "method_declaration" | "constructor_declaration" | "compact_constructor_declaration" => {
            function(out, node, FunctionKind::Plain)
        }
        "return_statement" => out.exit(Exit::Return, node.child(0)),
        "break_statement" if node.child(0).is_none() => out.exit(Exit::Break, None),
        "continue_statement" if node.child(0).is_none() => out.exit(Exit::Continue, None),
        "yield_statement" => {
            let steps = vec![out.optional(node.child(0)), out.exit(Exit::Break, None)];
            out.add(Expr::Block(steps))
        }
        "throw_statement" | "break_statement" | "continue_statement" => out.throw(node),
        "labeled_statement" => {
            let (body, handler) = (out.optional(node.child(1)), out.nothing());
            out.add(Expr::Try { body, handler })
        }
        "while_statement" | "do_statement" => {
            out.while_loop(node, node.kind() == "while_statement")
        }
        "for_statement" => {
            let (start, body, update) =
                (out.block(fields("init")), out.field(node, "body"), out.block(fields("update")));
            out.repeat(start, node.field("condition"), body, update)
        }
        "enhanced_for_statement" => {
            let [items, target, body] = ["value", "name", "body"].map(|name| out.field(node, name));
            out.add(Expr::ForEach { target, items, body })
        }
        "switch_expression" => {
            let subject = out.field(node, "condition");
            let cases = node
                .field("body")
                .into_iter()
                .flat_map(CodeNode::children)
                .map(|case| out.block(case.children()))
                .collect();
            let one = out.add(Expr::OneOf(cases));
            let steps = vec![subject, out.add(Expr::Breakable(one)), out.unknown()];
            out.add(Expr::Sequence(steps))
        }
        "try_statement" | "try_with_resources_statement" => {
            let body = out.block(fields("resources").chain(fields("body")));
            let handlers = node
                .children()
                .filter(|it| it.kind() == "catch_clause")
                .map(|it| out.block(it.children()))
                .collect();
            let last = out.block(node.children().filter(|it| it.kind() == "finally_clause"));
            out.try_statement(body, handlers, last)
        }
        "package_declaration"
        | "marker_annotation"
        | "generic_type"
        | "catch_type"
        | "class_literal" => out.nothing(),
        _ => out.opaque(node),
    }
}

fn name<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let text = node.text();
    let is_imported = out
        .code
        .variables
        .of_name(node)
        .declarations
        .iter()
        .all(|it| it.parent().kind() == "scoped_identifier");
    match text {
        _ if is_imported && LIBRARY_CLASSES.contains(&text) => out.add(Expr::Global(text.into())),
        _ if is_imported
            && FLAG_NAMES.contains(&text)
            && out.code.tree.source.contains("static java.util.regex.Pattern.") =>
        {
            out.add(Expr::Global(format!("Pattern.{text}").into()))
        }
        _ if !out.is_declared(node)
            && text.starts_with(char::is_uppercase)
            && text.contains(char::is_lowercase) =>
        {
            out.add(Expr::Import(text.into(), Some(text.into())))
        }
        _ => out.name(node),
    }
}

fn import<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let Some(path) = node.only_child().filter(|it| !it.text().starts_with("java")) else {
        return out.nothing();
    };
    let is_static = node.parts().any(|part| part.kind() == "static");
    let class = if is_static { path.field("scope").unwrap_or(path) } else { path };
    let mut value =
        out.add(Expr::Import(class.text().into(), Some(class.field_text("name").into())));
    if is_static {
        value = out.member(value, path.field_text("name"));
    }
    let target = out.field(path, "name");
    out.assign(target, value)
}

/// Its lines, less the indentation that they share and the spaces at their ends.
fn text_block<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let Some(inside) = node.text().strip_prefix("\"\"\"").and_then(|it| it.strip_suffix("\"\"\""))
    else {
        return out.unknown();
    };
    let (mut lines, mut start) = (Vec::new(), 0);
    for (end, _) in inside.match_indices(['\r', '\n']).chain([(inside.len(), "")]) {
        lines.extend(
            (!inside[..end].ends_with('\r') || !inside[end..].starts_with('\n'))
                .then_some((start, &inside[start..end])),
        );
        start = end + 1;
    }
    let counts = |&(index, line): &(usize, &(usize, &str))| {
        !line.1.trim().is_empty() || index + 1 == lines.len()
    };
    let indentation = lines
        .iter()
        .enumerate()
        .skip(1)
        .filter(counts)
        .map(|(_, line)| line.1.len() - line.1.trim_ascii_start().len())
        .min()
        .unwrap_or(0);
    let mut parts = Vec::new();
    for (index, &(start, line)) in lines.iter().enumerate().skip(1) {
        let line = line.trim_ascii_end();
        let goes_on = (line.len() - line.trim_end_matches('\\').len()) % 2 == 1;
        let (start, length) = (node.range().start + 3 + start, line.len() - usize::from(goes_on));
        parts.push(out.quoted(start + indentation.min(length)..start + length, QUOTES));
        parts.extend((!goes_on && index + 1 < lines.len()).then(|| out.text("\n")));
    }
    out.add(Expr::Template(parts))
}

fn arguments<'t>(out: &mut Lowering<'_, 't>, call: CodeNode<'t>) -> Vec<ExprId> {
    out.nodes(call.field("arguments").into_iter().flat_map(CodeNode::children))
}

fn invocation<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let (name, object) = (node.field_text("name"), node.field("object"));
    let receiver = match object {
        Some(object) => out.node(object),
        None => out.add(Expr::This),
    };
    let arguments = arguments(out, node);
    match (node.field_text("object"), name, &arguments[..]) {
        ("String", "join", &[separator, list]) => {
            out.builtin(Operation::Join(""), vec![list, separator])
        }
        ("String", "join", [separator, items @ ..]) => {
            let list = out.add(Expr::List(items.to_vec()));
            out.builtin(Operation::Join(""), vec![list, *separator])
        }
        (_, "equals", &[other]) => out.binary("==", receiver, other),
        _ => {
            let callee = out.member(receiver, &format!("{name}/{}", arguments.len()));
            out.call(node, callee, arguments, false)
        }
    }
}

fn creation<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let (mut arguments, kind) = (arguments(out, node), node.field_text("type"));
    let first = node.field("arguments").and_then(|it| it.child(0));
    let body = node.children().find(|it| it.kind() == "class_body");
    match (kind, first.map(CodeNode::kind)) {
        _ if body.is_some() => {
            arguments.extend(out.nodes(body));
            out.add(Expr::Unknown(arguments))
        }
        ("StringBuilder" | "StringBuffer", None | Some("decimal_integer_literal")) => {
            out.add(Expr::List(Vec::new()))
        }
        // Any other argument may be a capacity.
        ("StringBuilder" | "StringBuffer", Some("string_literal")) => {
            out.add(Expr::List(arguments))
        }
        (_, None) if kind.starts_with("ArrayList") => out.add(Expr::List(arguments)),
        _ => {
            let class = out.field(node, "type");
            out.call(node, class, arguments, true)
        }
    }
}

fn class<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>, body: CodeNode<'t>) -> ExprId {
    let bases = out.nodes(node.field("superclass").and_then(|it| it.child(0)));
    let members: Vec<_> = body
        .children()
        .flat_map(|it| {
            if it.kind() == "enum_body_declarations" { it.children().collect() } else { vec![it] }
        })
        .collect();
    let key = |member: &CodeNode| match member.kind() {
        "method_declaration" => Some(format!(
            "{}/{}",
            member.field_text("name"),
            member.field("parameters")?.children().count()
        )),
        "constructor_declaration" => Some("constructor".to_owned()),
        _ => None,
    };
    let keys: Vec<_> = members.iter().map(key).collect();
    let mut counts = FxHashMap::<_, usize>::default();
    keys.iter().flatten().for_each(|key| *counts.entry(key).or_default() += 1);
    out.class(node, bases, |out| {
        let mut steps = out.nodes(node.field("parameters"));
        for (&member, key) in
            members.iter().zip(&keys).filter_map(|(member, key)| Some((member, key.as_ref()?)))
        {
            let kind = if has_modifier(member, "static") {
                FunctionKind::ClassMethod
            } else {
                FunctionKind::Plain
            };
            let method = out.at(member, |out| function(out, member, kind));
            // It takes types to tell which overload a call means.
            let value = if counts[key] > 1 { out.add(Expr::Unknown(vec![method])) } else { method };
            steps.push(out.set_own(key, value));
        }
        steps.extend(
            out.nodes(members.iter().zip(&keys).filter(|it| it.1.is_none()).map(|it| *it.0)),
        );
        steps
    })
}

fn function<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>, kind: FunctionKind) -> ExprId {
    out.closure(node, kind, |out| {
        let written: Vec<_> = match node.field("parameters") {
            Some(only) if only.kind() == "identifier" => vec![only],
            list => list.into_iter().flat_map(CodeNode::children).collect(),
        };
        let parameter = |&it: &CodeNode<'t>| match it.kind() {
            "spread_parameter" => Parameter {
                kind: ParameterKind::Rest,
                ..Parameter::plain(
                    out.optional(it.children().last().and_then(|it| it.field("name"))),
                )
            },
            _ => Parameter::plain(out.node(it.field("name").unwrap_or(it))),
        };
        let parameters = written.iter().map(parameter).collect();
        let body = match node.field("body") {
            Some(body) if !matches!(body.kind(), "block" | "constructor_body") => {
                out.exit(Exit::Return, Some(body))
            }
            Some(body) => out.node(body),
            None => out.add(Expr::Throw),
        };
        (parameters, body)
    })
}
