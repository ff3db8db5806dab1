//! Lowering `import`, `export` and `require`. An export is an assignment to a member of `exports`.

use super::grammar::unquoted;
use crate::source::program::{Expr, ExprId, Lowering};
use crate::source::tree::CodeNode;

fn imported(out: &mut Lowering, module: &str, name: Option<&str>) -> ExprId {
    out.add(Expr::Import(module.into(), name.map(Box::from)))
}

fn bound<'t>(
    out: &mut Lowering<'_, 't>,
    local: CodeNode<'t>,
    module: &str,
    name: Option<&str>,
) -> ExprId {
    out.at(local, |out| {
        let (target, value) = (out.name(local), imported(out, module, name));
        out.assign(target, value)
    })
}

pub(super) fn import<'t>(out: &mut Lowering<'_, 't>, statement: CodeNode<'t>) -> ExprId {
    let mut steps = Vec::new();
    for clause in statement
        .children()
        .filter(|it| matches!(it.kind(), "import_clause" | "import_require_clause"))
    {
        let module = unquoted(
            clause.field("source").or(statement.field("source")).map_or("", CodeNode::text),
        );
        for part in clause.children() {
            match part.kind() {
                "identifier" => steps.push(bound(
                    out,
                    part,
                    module,
                    (clause.kind() == "import_clause").then_some("default"),
                )),
                "namespace_import" => {
                    steps.extend(part.child(0).map(|local| bound(out, local, module, None)))
                }
                "named_imports" => {
                    for (name, alias) in part
                        .children()
                        .filter_map(|it| Some((it.field("name")?, it.field("alias"))))
                    {
                        steps.push(bound(
                            out,
                            alias.unwrap_or(name),
                            module,
                            Some(unquoted(name.text())),
                        ));
                    }
                }
                _ => {}
            }
        }
    }
    out.add(Expr::Block(steps))
}

/// The module of `require("…")`.
pub(super) fn required<'t>(out: &Lowering<'_, 't>, call: CodeNode<'t>) -> Option<&'t str> {
    call.field("function").filter(|&it| it.text() == "require" && !out.is_declared(it))?;
    Some(unquoted(call.field("arguments")?.only_child().filter(|it| it.kind() == "string")?.text()))
}

/// `const { a, b: c } = require("…")`, so that the module is not loaded until a name is read.
pub(super) fn required_names<'t>(
    out: &mut Lowering<'_, 't>,
    declarator: CodeNode<'t>,
) -> Option<ExprId> {
    let module = required(out, declarator.field("value")?)?;
    let entry = |it: CodeNode<'t>| match it.kind() {
        "shorthand_property_identifier_pattern" => Some((it.text(), it)),
        _ => {
            Some((it.field_text("key"), it.field("value").filter(|it| it.kind() == "identifier")?))
        }
    };
    let entries: Vec<_> = declarator
        .field("name")
        .filter(|it| it.kind() == "object_pattern")?
        .children()
        .map(entry)
        .collect::<Option<_>>()?;
    let steps =
        entries.into_iter().map(|(name, local)| bound(out, local, module, Some(name))).collect();
    Some(out.add(Expr::Block(steps)))
}

pub(super) fn exported(out: &mut Lowering, name: &str, value: ExprId) -> ExprId {
    let exports = out.add(Expr::Global("exports".into()));
    let target = out.member(exports, unquoted(name));
    out.assign(target, value)
}

/// The assignments that `statement` makes to `exports` once the whole file has run.
pub(super) fn exports<'t>(out: &mut Lowering<'_, 't>, statement: CodeNode<'t>) -> Vec<ExprId> {
    let module = statement.field("source").map(|it| unquoted(it.text()));
    let is_default = statement.parts().any(|part| part.kind() == "default");
    let mut names: Vec<(&str, CodeNode)> = Vec::new();
    if let Some(declaration) = statement.field("declaration") {
        let declarators = declaration.children().filter(|it| it.kind() == "variable_declarator");
        let declared = declarators
            .chain([declaration])
            .filter_map(|it| it.field("name"))
            .filter(|it| it.kind().ends_with("identifier"));
        names.extend(declared.map(|name| (if is_default { "default" } else { name.text() }, name)));
    }
    let specifiers =
        statement.children().filter(|it| it.kind() == "export_clause").flat_map(CodeNode::children);
    names.extend(specifiers.filter_map(|it| {
        Some((it.field("alias").or(it.field("name"))?.text(), it.field("name")?))
    }));
    if let Some(module) = module.filter(|_| statement.parts().any(|part| part.kind() == "*")) {
        out.import_all_of(module.to_owned());
    }
    let export = |(name, local): (&str, CodeNode<'t>)| {
        out.at(local, |out| {
            let value = if let Some(module) = module {
                imported(out, module, Some(local.text()))
            } else {
                out.name(local)
            };
            exported(out, name, value)
        })
    };
    names.into_iter().map(export).collect()
}
