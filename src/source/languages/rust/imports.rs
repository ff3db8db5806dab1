//! What a path means in a Rust file, going by its `use` declarations.

use crate::source::code::{Code, Renamings};
use crate::source::tree::{CodeNode, CodeTree};

/// The crates whose `Regex` is that of `regex`, and those with one of their own.
const PLAIN_ENGINES: [&str; 2] = ["regex", "lazy_regex"];
const OTHER_ENGINES: [&str; 6] =
    ["regex_lite", "fancy_regex", "regex_automata", "onig", "pcre2", "regress"];
/// How many renamings, or segments of a path, are followed.
const DEPTH: usize = 16;

fn renamings<'t>(tree: &'t CodeTree<'t>) -> Renamings<'t> {
    let mut all = Renamings::default();
    for node in tree.nodes() {
        let name = || node.field_text("name");
        let (name, path) = match node.kind() {
            "use_declaration" => {
                node.field("argument")
                    .into_iter()
                    .for_each(|clause| add_clause(&mut all, node.parent(), Vec::new(), clause));
                continue;
            }
            "extern_crate_declaration" => (node.field_text("alias"), vec![name()]),
            "struct_item" | "enum_item" | "mod_item" => (name(), vec!["self", name()]),
            "type_item" => (name(), segments(node.field_text("type"))),
            _ => continue,
        };
        all.entry(name).or_default().push((node.parent(), path));
    }
    all
}

fn add_clause<'t>(
    all: &mut Renamings<'t>,
    scope: CodeNode<'t>,
    mut path: Vec<&'t str>,
    clause: CodeNode<'t>,
) {
    let written = match clause.kind() {
        "use_list" | "scoped_use_list" | "use_as_clause" => clause.field_text("path"),
        _ => clause.text(),
    };
    path.extend(segments(written));
    if path.len() > 1 {
        path.pop_if(|last| *last == "self");
    }
    if clause.kind().ends_with("use_list") {
        let items = clause.field("list").unwrap_or(clause).children();
        for item in items.filter(|item| path.len() < DEPTH && item.kind() != "use_list") {
            add_clause(all, scope, path.clone(), item);
        }
    } else if let Some(name) = clause.field("alias").map(CodeNode::text).or(path.last().copied()) {
        all.entry(name).or_default().push((scope, path));
    }
}

/// `path` as it stands at `place`, with its imports and renamings undone.
pub(super) fn resolved<'t>(
    code: &Code<'t>,
    mut path: Vec<&'t str>,
    place: CodeNode<'t>,
) -> Vec<&'t str> {
    for _ in 0..DEPTH {
        let candidates = path
            .first()
            .and_then(|first| code.renamings(renamings).get(first))
            .into_iter()
            .flatten();
        let visible = candidates.filter(|(scope, _)| scope.contains(place));
        let Some((_, meaning)) = visible.max_by_key(|(scope, _)| scope.id) else { break };
        let is_settled = meaning.first() == path.first();
        path.splice(..1, meaning.iter().copied());
        if is_settled {
            break;
        }
    }
    path
}

/// The crates with a `Regex` of their own that the file names.
pub(super) fn other_engines(tree: &CodeTree) -> Vec<&'static str> {
    let is_named = |name: &&str| {
        tree.source.contains(name)
            && tree.nodes().any(|it| it.kind() == "identifier" && it.text() == *name)
    };
    OTHER_ENGINES.into_iter().filter(is_named).collect()
}

/// The crate and the regex type of a resolved `path`, in a file that names these `others`.
pub(super) fn regex_type<'t>(
    path: &[&'t str],
    others: &[&'static str],
) -> Option<(&'t str, &'t str)> {
    let (engine, name) = match (path, others) {
        // It came in by a glob.
        (&([name] | ["bytes", name]), []) => (PLAIN_ENGINES[0], name),
        (&[name], &[only]) => (only, name),
        (&([engine, name] | [engine, "bytes", name]), _) => (engine, name),
        _ => return None,
    };
    let is_read = PLAIN_ENGINES.contains(&engine) || OTHER_ENGINES[..2].contains(&engine);
    (is_read && matches!(name, "Regex" | "RegexBuilder" | "RegexSet" | "RegexSetBuilder"))
        .then_some((engine, name))
}

pub(super) fn segments(path: &str) -> Vec<&str> {
    path.split("::").map(str::trim).filter(|segment| !segment.is_empty()).collect()
}
