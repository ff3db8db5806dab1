//! What a path means in a Rust file, going by its `use` declarations.

use rustc_hash::FxHashMap;

use crate::source::tree::{CodeNode, CodeTree};

/// Crates with a `Regex` that is not the `regex` crate's.
const OTHER_ENGINES: [&str; 6] =
    ["fancy_regex", "regex_lite", "regex_automata", "onig", "pcre2", "regress"];
/// How many renamings, or segments of a path, are followed.
const DEPTH: usize = 16;

pub(super) struct Imports<'t> {
    /// For each name, the blocks and modules that define it, with the path that it stands for.
    paths: FxHashMap<&'t str, Vec<(CodeNode<'t>, Vec<&'t str>)>>,
    names_other_engine: bool,
}

impl<'t> Imports<'t> {
    pub(super) fn of(tree: &'t CodeTree<'t>) -> Self {
        let mut imports = Self { paths: FxHashMap::default(), names_other_engine: false };
        for node in tree.nodes() {
            let name = || node.field_text("name");
            match node.kind() {
                "use_declaration" => {
                    if let Some(clause) = node.field("argument") {
                        imports.add_clause(node.parent(), Vec::new(), clause);
                    }
                }
                "extern_crate_declaration" => {
                    imports.add(node.field_text("alias"), node.parent(), vec![name()]);
                }
                "struct_item" | "enum_item" | "mod_item" => {
                    imports.add(name(), node.parent(), vec!["self", name()]);
                }
                "type_item" => {
                    imports.add(name(), node.parent(), segments(node.field_text("type")))
                }
                "identifier" => imports.names_other_engine |= OTHER_ENGINES.contains(&node.text()),
                _ => {}
            }
        }
        imports
    }

    fn add(&mut self, name: &'t str, scope: CodeNode<'t>, path: Vec<&'t str>) {
        self.paths.entry(name).or_default().push((scope, path));
    }

    fn add_clause(&mut self, scope: CodeNode<'t>, mut path: Vec<&'t str>, clause: CodeNode<'t>) {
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
                self.add_clause(scope, path.clone(), item);
            }
        } else if let Some(name) =
            clause.field("alias").map(CodeNode::text).or(path.last().copied())
        {
            self.add(name, scope, path);
        }
    }

    /// The type of the `regex` crate that `path` names at `place`.
    pub(super) fn regex_type(
        &self,
        mut path: Vec<&'t str>,
        place: CodeNode<'t>,
    ) -> Option<&'t str> {
        for _ in 0..DEPTH {
            let candidates = self.paths.get(path.first()?).into_iter().flatten();
            let visible = candidates.filter(|(scope, _)| scope.contains(place));
            let Some((_, meaning)) = visible.max_by_key(|(scope, _)| scope.id) else { break };
            let is_settled = meaning.first() == path.first();
            path.splice(..1, meaning.iter().copied());
            if is_settled {
                break;
            }
        }
        let name = match path[..] {
            ["regex", name] | ["regex", "bytes", name] => name,
            // It came in by a glob.
            [name] | ["bytes", name] if !self.names_other_engine => name,
            _ => return None,
        };
        matches!(name, "Regex" | "RegexBuilder" | "RegexSet" | "RegexSetBuilder").then_some(name)
    }
}

fn segments(path: &str) -> Vec<&str> {
    path.split("::").map(str::trim).filter(|segment| !segment.is_empty()).collect()
}
