//! Lowering PHP's functions and classes, and the names of classes.

use super::grammar::is_class;
use crate::source::program::{
    Exit, Expr, ExprId, FunctionKind, Lowering, Parameter, ParameterKind,
};
use crate::source::tree::CodeNode;

/// The class that `name` stands for. One of another file is imported as `OWN_NAMESPACE FULL_NAME`.
pub(super) fn class_named<'t>(out: &mut Lowering<'_, 't>, name: CodeNode<'t>) -> ExprId {
    match (name.kind(), name.text()) {
        (_, "parent") => out.add(Expr::Super),
        (_, "self" | "static") => out.field(name.enclosing(is_class), "name"),
        ("name", _) if out.is_declared(name) => out.name(name),
        ("name" | "qualified_name", written) => {
            let top = || out.code.tree.root().children();
            let namespace = top()
                .find(|it| it.kind() == "namespace_definition")
                .map_or("", |it| it.field_text("name"));
            let (first, rest) = written.split_at(written.find('\\').unwrap_or(written.len()));
            let clauses = top()
                .filter(|it| it.kind() == "namespace_use_declaration")
                .flat_map(CodeNode::children);
            let mut uses = clauses.filter_map(|it| Some((it.field("alias"), it.child(0)?.text())));
            let used = uses.find(|(alias, path)| {
                alias.map_or(path.rsplit('\\').next(), |it| Some(it.text())) == Some(first)
            });
            let full = match used {
                _ if first.is_empty() => written.to_owned(),
                Some((_, path)) => format!("{path}{rest}"),
                None => format!("{namespace}\\{written}"),
            };
            let full = full.trim_start_matches('\\');
            out.add(Expr::Import(
                format!("{namespace} {full}").into(),
                full.rsplit('\\').next().map(Box::from),
            ))
        }
        _ => out.node(name),
    }
}

pub(super) fn class<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let members = || node.field("body").into_iter().flat_map(CodeNode::children);
    let traits = members().filter(|it| it.kind() == "use_declaration").flat_map(CodeNode::children);
    let parents =
        node.children().filter(|it| it.kind() == "base_clause").flat_map(CodeNode::children);
    let bases = traits.chain(parents).map(|name| class_named(out, name)).collect();
    out.class(node, bases, |out| {
        let mut steps = Vec::new();
        for member in members() {
            match member.kind() {
                "method_declaration" => {
                    let method = out.at(member, |out| function(out, member));
                    steps.push(out.set_own(&format!("{}()", member.field_text("name")), method));
                }
                "property_declaration" => {
                    for property in
                        member.children().filter(|it| it.field("default_value").is_some())
                    {
                        let value = out.field(property, "default_value");
                        steps.push(
                            out.set_own(property.field_text("name").trim_start_matches('$'), value),
                        );
                    }
                }
                _ => steps.push(out.node(member)),
            }
        }
        steps
    })
}

pub(super) fn function<'t>(out: &mut Lowering<'_, 't>, node: CodeNode<'t>) -> ExprId {
    let kind = match node.kind() {
        _ if node.field_text("body").contains("yield ")
            || node.field_text("parameters").contains("&$") =>
        {
            FunctionKind::Deferred
        }
        "anonymous_function" | "arrow_function" => FunctionKind::Arrow,
        _ if node.children().any(|it| it.kind() == "static_modifier") => FunctionKind::ClassMethod,
        _ => FunctionKind::Plain,
    };
    out.closure(node, kind, |out| {
        let (mut parameters, mut steps) = (Vec::new(), Vec::new());
        for written in node.field("parameters").into_iter().flat_map(CodeNode::children) {
            let kind = if written.kind() == "variadic_parameter" {
                ParameterKind::Rest
            } else {
                ParameterKind::Plain
            };
            parameters.push(Parameter {
                target: out.field(written, "name"),
                kind,
                default: written.field("default_value").map(|it| out.node(it)),
            });
            if written.kind() == "property_promotion_parameter" {
                let value = out.field(written, "name");
                steps.push(out.set_own(written.field_text("name").trim_start_matches('$'), value));
            }
        }
        steps.push(match node.field("body") {
            Some(body) if node.kind() == "arrow_function" => out.exit(Exit::Return, Some(body)),
            Some(body) => out.node(body),
            None => out.add(Expr::Throw),
        });
        (parameters, out.add(Expr::Block(steps)))
    })
}
