//! Lowering what stands inside a macro, which the grammar leaves as trees of tokens.
//!
//! Only the expressions that a pattern is usually made of are read there: literals, paths, calls,
//! methods, lists, sums and other macros.

use super::grammar::{is_string, quoted};
use super::imports::resolved;
use crate::source::program::{Expr, ExprId, Lowering, Operation};
use crate::source::tree::CodeNode;

/// A variable, or a name in another module or crate.
pub(super) fn path<'t>(
    out: &mut Lowering<'_, 't>,
    segments: Vec<&'t str>,
    place: CodeNode<'t>,
) -> ExprId {
    if let [name] = segments[..]
        && out.code.variables.seen_from(name, place).scope.is_some()
    {
        return out.name_seen_from(name, place);
    }
    match &resolved(out.code, segments, place)[..] {
        [module @ .., name] if !module.is_empty() => {
            out.add(Expr::Import(module.join("::").into(), Some((*name).into())))
        }
        _ => out.unknown(),
    }
}

pub(super) fn invocation<'t>(out: &mut Lowering<'_, 't>, name: &str, tree: CodeNode<'t>) -> ExprId {
    match name.rsplit("::").next() {
        Some("format") => format(out, tree),
        Some("concat") => {
            let parts = items(out, tree);
            out.add(Expr::Template(parts))
        }
        Some("vec") if tree.parts().all(|part| part.kind() != ";") => {
            let items = items(out, tree);
            out.add(Expr::List(items))
        }
        Some("panic" | "unreachable" | "todo" | "unimplemented" | "bail") => {
            let steps = vec![unread(out, tree), out.add(Expr::Throw)];
            out.add(Expr::Block(steps))
        }
        _ => unread(out, tree),
    }
}

/// Finds the sinks in `tree`. Any variable in it that is `mut` may be changed.
pub(super) fn unread<'t>(out: &mut Lowering<'_, 't>, tree: CodeNode<'t>) -> ExprId {
    out.at(tree, |out| {
        if out.is_sink(tree) {
            let (callee, arguments) = (out.unknown(), items(out, tree));
            return out.call(tree, callee, arguments, false);
        }
        let parts = tree.children().filter_map(|part| token(out, part)).collect();
        out.add(Expr::Unknown(parts))
    })
}

fn token<'t>(out: &mut Lowering<'_, 't>, token: CodeNode<'t>) -> Option<ExprId> {
    match token.kind() {
        "token_tree" | "token_repetition" => Some(unread(out, token)),
        "identifier" if out.is_declared(token) => {
            let variable = out.name(token);
            Some(if is_mutable(out, token) { out.forget(variable) } else { variable })
        }
        _ => None,
    }
}

pub(super) fn is_mutable<'t>(out: &Lowering<'_, 't>, name: CodeNode<'t>) -> bool {
    let has_mut = |it: &CodeNode| {
        it.parent()
            .children()
            .any(|it| it.kind() == "mutable_specifier" || it.text().starts_with("&mut"))
    };
    name.kind() == "identifier" && out.code.variables.of_name(name).declarations.iter().any(has_mut)
}

/// The tokens between the brackets of `tree`, split at its commas.
fn split(tree: CodeNode) -> Vec<Vec<CodeNode>> {
    let parts: Vec<_> = tree.parts().collect();
    let inside = parts.get(1..parts.len().saturating_sub(1)).unwrap_or(&[]);
    inside
        .split(|part| part.kind() == ",")
        .filter(|item| !item.is_empty())
        .map(<[_]>::to_vec)
        .collect()
}

fn items<'t>(out: &mut Lowering<'_, 't>, tree: CodeNode<'t>) -> Vec<ExprId> {
    split(tree).iter().map(|item| expression(out, item)).collect()
}

fn expression<'t>(out: &mut Lowering<'_, 't>, tokens: &[CodeNode<'t>]) -> ExprId {
    let term = |tokens: &[CodeNode<'t>]| {
        let read = tokens.first().map(|&first| {
            out.at(first, |out| {
                term(out, tokens).unwrap_or_else(|| {
                    let parts = tokens.iter().filter_map(|&it| token(out, it)).collect();
                    out.add(Expr::Unknown(parts))
                })
            })
        });
        read.unwrap_or_else(|| out.unknown())
    };
    let terms: Vec<_> = tokens.split(|it| it.kind() == "+").map(term).collect();
    let range = tokens
        .first()
        .zip(tokens.last())
        .map_or(0..0, |(first, last)| first.range().start..last.range().end);
    if let [only] = terms[..] { only } else { out.add_at(range, Expr::Sum(terms)) }
}

/// `None`, with nothing lowered, unless the tokens are a value and then calls of methods.
fn term<'t>(out: &mut Lowering<'_, 't>, all: &[CodeNode<'t>]) -> Option<ExprId> {
    let tokens = &all[all.iter().take_while(|it| matches!(it.kind(), "&" | "*")).count()..];
    let (value, methods) =
        tokens.split_at(tokens.iter().position(|it| it.kind() == ".").unwrap_or(tokens.len()));
    let is_method = |call: &[CodeNode]| matches!(call, [dot, _, tree] if dot.kind() == "." && tree.kind() == "token_tree");
    methods.chunks(3).all(is_method).then_some(())?;
    let length = value
        .iter()
        .take_while(|it| matches!(it.kind(), "identifier" | "::" | "crate" | "super" | "self"))
        .count();
    let segments =
        Vec::from_iter(value[..length].iter().map(|it| it.text()).filter(|&it| it != "::"));
    let (start, first) = (all[0].range().start, *value.first()?);
    let mut result = match (&value[length..], length) {
        // The macros of `lazy_regex` have their flags after the string.
        (&([string] | [string, _]), 0) if is_string(string) => {
            out.add_at(string.range(), Expr::Quoted(quoted(string)?))
        }
        (&[number], 0) if number.kind() == "integer_literal" => out.integer(number.text()),
        (&[tree], 0)
            if tree.kind() == "token_tree"
                && !tree.text().starts_with('{')
                && tree.parts().all(|it| it.kind() != ";") =>
        {
            let items = items(out, tree);
            if let ([only], true) = (&items[..], tree.text().starts_with('(')) {
                *only
            } else {
                out.add_at(tree.range(), Expr::List(items))
            }
        }
        ([], 1..) if !is_mutable(out, first) || methods.is_empty() => {
            out.at(first, |out| path(out, segments, first))
        }
        (&[bang, tree], 1..) if bang.kind() == "!" => {
            out.at(tree, |out| invocation(out, segments.last().unwrap_or(&""), tree))
        }
        (&[tree], 1..) if tree.kind() == "token_tree" && tree.text().starts_with('(') => {
            let (callee, arguments) = (path(out, segments, first), items(out, tree));
            out.call(tree, callee, arguments, false)
        }
        _ => return None,
    };
    for call in methods.chunks(3) {
        let (callee, arguments) = (
            out.add_at(start..call[1].range().end, Expr::Member(result, call[1].text().into())),
            items(out, call[2]),
        );
        result = out.call(call[2], callee, arguments, false);
    }
    Some(result)
}

/// `format!`, with each name that its string takes from the scope given as a keyword.
fn format<'t>(out: &mut Lowering<'_, 't>, tree: CodeNode<'t>) -> ExprId {
    let (given, mut arguments, mut named) = (split(tree), Vec::new(), Vec::new());
    for item in &given {
        arguments.push(match &item[..] {
            [name, equals, value @ ..] if equals.kind() == "=" => {
                named.push(name.text());
                let value = expression(out, value);
                out.add(Expr::Keyword(name.text().into(), value))
            }
            _ => expression(out, item),
        });
    }
    let string = given.first().map_or("", |item| item[0].text());
    for name in string.split('{').skip(1).filter_map(|field| field.split(['}', ':']).next()) {
        if name.starts_with(|it: char| it.is_alphabetic() || it == '_') && !named.contains(&name) {
            named.push(name);
            let value = path(out, vec![name], tree);
            arguments.push(out.add(Expr::Keyword(name.into(), value)));
        }
    }
    out.builtin(Operation::BraceFormat, arguments)
}
