//! Which module a name comes from, going by the imports of its file.

use super::grammar::imported;
use crate::source::aliases::HOPS;
use crate::source::code::Code;
use crate::source::tree::CodeNode;

/// The modules whose names are looked for under `import *`.
const KNOWN_MODULES: [&str; 3] = ["re", "regex", "pydantic"];

/// The module that `node` is a member of, and its name there; "" for the module itself.
pub(super) fn origin<'t>(code: &Code<'t>, node: CodeNode<'t>) -> Option<(String, &'t str)> {
    origin_within(code, node, HOPS)
}

fn origin_within<'t>(
    code: &Code<'t>,
    node: CodeNode<'t>,
    hops: usize,
) -> Option<(String, &'t str)> {
    let hops = hops.checked_sub(1)?;
    if node.kind() == "attribute" {
        let (module, owner) = origin_within(code, node.field("object")?, hops)?;
        return Some((
            if owner.is_empty() { module } else { format!("{module}.{owner}") },
            node.field_text("attribute"),
        ));
    }
    let variable = (node.kind() == "identifier").then(|| code.variables.of_name(node))?;
    let earlier = variable.declarations.partition_point(|name| name.id < node.id);
    let mut latest = None;
    // Fallbacks, as after `except ImportError`, are among the last few.
    for name in variable.declarations[..earlier.max(1).min(variable.declarations.len())]
        .iter()
        .rev()
        .take(HOPS)
    {
        match imported(*name) {
            Some(("re", member)) => return Some(("re".to_owned(), member)),
            Some((module, member)) => {
                // `import a.b` binds `a`.
                let is_bare = member.is_empty() && name.parent().kind() != "aliased_import";
                latest
                    .get_or_insert((if is_bare { name.text() } else { module }.to_owned(), member));
            }
            None if code.grammar.initial_value(*name).is_some_and(|it| it.kind() == "none") => {}
            None => return latest.or_else(|| origin_within(code, code.constant(node)?, hops)),
        }
    }
    match node.text() {
        _ if !variable.declarations.is_empty() => latest,
        "re" => Some(("re".to_owned(), "")),
        name => KNOWN_MODULES
            .iter()
            .find(|module| code.imports_all_of(module))
            .map(|module| ((*module).to_owned(), name)),
    }
}
