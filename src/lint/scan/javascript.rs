//! JavaScript and TypeScript: regex literals and `RegExp(…)`.

use super::flow::{Flow, Follower, HOPS, Term, constant_string};
use super::names::{Names, Role, Scoping};
use super::tree::{Node, Tree};
use super::{Scan, Site};
use crate::lint::literal::{Family, Literal, Piece, Quoting};
use crate::lint::usage::Usage;
use crate::{Dialect, Keeps};

pub(super) fn may_match(source: &str) -> bool {
    source.contains('/') || source.contains("RegExp")
}

pub(super) fn scan(tree: &Tree) -> Scan {
    let names = Names::new(tree, Scoping { role, reaches: |_, _| true });
    let file = File { source: tree.source, names, follower: Follower::default() };
    let mut scan = Scan::default();
    let (mut reads_some_text, mut reads_last_match) = (false, false);
    for node in tree.nodes() {
        match node.kind() {
            "regex" => scan.add(file.literal(node)),
            "new_expression" | "call_expression" if file.is_constructor_call(node) => {
                if !file.only_copies(node) {
                    scan.add(file.constructed(node));
                }
            }
            "member_expression" | "subscript_expression" => {
                let (Some(object), name) = (node.field("object"), member_name(node)) else {
                    continue;
                };
                reads_some_text |= name == "source" && !file.is_regex(object);
                // `RegExp.$1` and its kin show the groups of the last match, even of a `test`.
                reads_last_match |=
                    object.text() == "RegExp" && !matches!(name, "prototype" | "escape");
            }
            "shorthand_property_identifier_pattern" => reads_some_text |= node.text() == "source",
            "pair_pattern" => reads_some_text |= node.field_text("key") == "source",
            _ => {}
        }
    }
    if reads_some_text {
        scan.expose_escaping_regexes();
    }
    for site in &mut scan.sites {
        if reads_last_match {
            site.usage.observes = Keeps::Captures;
        } else if site.flags.contains(['g', 'y']) {
            // `lastIndex` is where the match ended.
            site.usage.observes = site.usage.observes.max(Keeps::Matches);
        }
    }
    scan
}

struct File<'t> {
    source: &'t str,
    names: Names<'t>,
    follower: Follower,
}

impl<'t> File<'t> {
    fn literal(&self, regex: Node<'t>) -> Option<Site> {
        let piece = Piece::new(regex.field("pattern")?.range(), Quoting::SLASHES);
        let literal = Literal::read(self.source, regex.range(), vec![piece])?;
        Some(self.site(regex, literal, regex.field_text("flags").to_owned()))
    }

    fn constructed(&self, call: Node<'t>) -> Option<Site> {
        let arguments = call.field("arguments")?;
        let flags = match arguments.child(1) {
            Some(flags) if flags.kind() != "undefined" => self.string(flags)?.text,
            _ => String::new(),
        };
        Some(self.site(call, self.string(arguments.child(0)?)?, flags))
    }

    fn site(&self, regex: Node<'t>, literal: Literal, flags: String) -> Site {
        let usage = self.follower.usage(regex, &|node| self.step(node));
        Site { usage, ..Site::new(literal, flags, Dialect::Js, regex.range()) }
    }

    fn is_constructor_call(&self, call: Node<'t>) -> bool {
        callee(call).is_some_and(|callee| self.is_global(callee, "RegExp"))
    }

    /// `RegExp()` and `RegExp(/a/)` bring no pattern of their own.
    fn only_copies(&self, call: Node<'t>) -> bool {
        let arguments = call.field("arguments");
        let [first, second] = [0, 1].map(|position| arguments?.child(position));
        second.is_none() && first.is_none_or(|first| self.is_regex(first))
    }

    fn is_global(&self, node: Node<'t>, name: &str) -> bool {
        let is_built_in = |node: Node<'t>| {
            // `var RegExp = context.RegExp` only gives the built-in a shorter path.
            let is_alias = |declared: &Node| {
                let value = declared.parent().field("value");
                value.is_some_and(|value| member_name(value) == declared.text())
            };
            self.names.variable(node).declarations.iter().all(is_alias)
        };
        match node.kind() {
            "identifier" => node.text() == name && is_built_in(node),
            "member_expression" if member_name(node) == name => {
                node.field("object").is_some_and(|object| {
                    matches!(object.text(), "globalThis" | "window" | "self" | "global")
                })
            }
            _ => false,
        }
    }

    /// The only value that a variable is ever given.
    fn constant(&self, identifier: Node<'t>) -> Option<Node<'t>> {
        let declarator = self.names.variable(identifier).only_declaration()?.parent();
        declarator.field("value").filter(|_| declarator.kind() == "variable_declarator")
    }

    /// Whether `node` is a regex that is found, and followed, where it is written.
    fn is_regex(&self, node: Node<'t>) -> bool {
        self.values(node).any(|node| node.kind() == "regex" || self.is_constructor_call(node))
    }

    /// `node`, and the expressions that it stands for in turn.
    fn values(&self, node: Node<'t>) -> impl Iterator<Item = Node<'t>> {
        let values = std::iter::successors(Some(node), |&node| match node.kind() {
            "identifier" => self.constant(node),
            _ => unwrapped(node),
        });
        values.take(HOPS)
    }

    fn string(&self, expression: Node<'t>) -> Option<Literal> {
        constant_string(self.source, expression, |node| self.term(node))
    }

    fn term(&self, node: Node<'t>) -> Option<Term<'t>> {
        let quoted = |node: Node, is_raw| {
            let quote = node.text().chars().next().filter(|_| node.text().len() >= 2)?;
            let quoting =
                Quoting { is_raw, spans_lines: quote == '`', ..Quoting::new(Family::Js, quote) };
            let is_constant = node.children().all(|part| part.kind() != "template_substitution");
            is_constant.then(|| Term::Quoted(node.range().start + 1..node.range().end - 1, quoting))
        };
        match node.kind() {
            "string" | "template_string" => quoted(node, false),
            "call_expression" if node.field_text("function") == "String.raw" => {
                quoted(node.field("arguments").filter(|it| it.kind() == "template_string")?, true)
            }
            "binary_expression" if node.field_text("operator") == "+" => {
                Some(Term::Joined(vec![node.field("left")?, node.field("right")?]))
            }
            "member_expression" if member_name(node) == "source" => {
                let regex = self.values(node.field("object")?).find(|it| it.kind() == "regex")?;
                regex.field("pattern").map(Term::Named)
            }
            "regex_pattern" => Some(Term::Quoted(node.range(), Quoting::SLASHES)),
            "identifier" => self.constant(node).map(Term::Named),
            _ => Some(Term::Joined(vec![unwrapped(node)?])),
        }
    }

    fn step(&self, node: Node<'t>) -> Flow<'t> {
        let parent = node.parent();
        let store = |target: Option<Node<'t>>| match target.map(|target| (target, target.kind())) {
            Some((name, "identifier")) => {
                Flow::Stored(vec![self.names.variable(name)], Usage::NONE)
            }
            Some((_, "object_pattern")) | None => Flow::Ends(Usage::ESCAPES),
            // The object can go anywhere with it.
            Some((target, _)) => {
                let name = target.field("property").unwrap_or(target).text();
                Flow::Stored(vec![self.names.property(unquoted(name))], Usage::ESCAPES)
            }
        };
        match (parent.kind(), node.role()) {
            _ if unwrapped(parent) == Some(node) => Flow::Becomes(parent),
            ("member_expression", "property") => Flow::Becomes(parent),
            ("ternary_expression", "consequence" | "alternative") => Flow::Becomes(parent),
            ("binary_expression", _) => match parent.field_text("operator") {
                "||" | "&&" | "??" => Flow::Becomes(parent),
                "+" | "==" | "!=" => Flow::Ends(Usage::TEXT),
                _ => Flow::Ends(Usage::STORED),
            },
            ("template_substitution" | "augmented_assignment_expression", _) => {
                Flow::Ends(Usage::TEXT)
            }
            ("member_expression" | "subscript_expression", "object") => Flow::Ends(method(parent)),
            ("array", _) if member_name(parent.parent()) == "join" => Flow::Ends(Usage::TEXT),
            ("arguments", _) => Flow::Ends(self.as_argument(node)),
            ("variable_declarator" | "public_field_definition", "value") => {
                store(parent.field("name"))
            }
            ("assignment_expression", "left") => Flow::Ends(Usage::NONE),
            ("assignment_expression", "right") => match store(parent.field("left")) {
                Flow::Stored(held, _) if parent.parent().kind() != "expression_statement" => {
                    Flow::Stored(held, Usage::ESCAPES)
                }
                flow => flow,
            },
            ("assignment_pattern", "right") => store(parent.field("left")),
            ("pair", "value") => store(parent.field("key")),
            ("field_definition", "value") => store(parent.field("property")),
            _ => Flow::Ends(Usage::ESCAPES),
        }
    }

    fn as_argument(&self, node: Node<'t>) -> Usage {
        let (arguments, call) = (node.parent(), node.parent().parent());
        let Some(callee) = callee(call).filter(|_| arguments.child(0) == Some(node)) else {
            return Usage::ESCAPES;
        };
        // With other flags the same text is another pattern.
        let is_recompiled = arguments.child(1).is_some() && self.is_global(callee, "RegExp");
        if is_recompiled || self.is_global(callee, "String") {
            return Usage::TEXT;
        }
        let is_plain = |replacement: Node<'t>| {
            self.string(replacement).is_some_and(|literal| !literal.text.contains('$'))
        };
        Usage::search(match member_name(callee) {
            "match" if arguments.child(1).is_none() && is_only_tested(call) => Keeps::Language,
            "search" if arguments.child(1).is_none() => Keeps::Matches,
            "replace" | "replaceAll" if arguments.child(1).is_some_and(is_plain) => Keeps::Matches,
            "match" | "matchAll" | "replace" | "replaceAll" | "split" => Keeps::Captures,
            _ => return Usage::ESCAPES,
        })
    }
}

/// What `regex.name` does.
fn method(member: Node) -> Usage {
    let is_called = member.role() == "function";
    match member_name(member) {
        "source" | "toString" | "toLocaleString" => Usage::TEXT,
        "test" if is_called => Usage::search(Keeps::Language),
        "exec" if is_called && is_only_tested(member.parent()) => Usage::search(Keeps::Language),
        "exec" | "test" | "lastIndex" | "flags" | "global" => Usage::search(Keeps::Captures),
        _ => Usage::ESCAPES,
    }
}

/// Whether all that is asked of a value is if it is null.
fn is_only_tested(mut node: Node) -> bool {
    loop {
        let parent = node.parent();
        let is_operation = matches!(parent.kind(), "unary_expression" | "binary_expression");
        let operator = if is_operation { parent.field_text("operator") } else { "" };
        match (parent.kind(), operator) {
            _ if node.role() == "condition" => return true,
            ("unary_expression", "!") => return true,
            ("binary_expression", "===" | "!==" | "==" | "!=") => {
                return parent.children().any(|side| side.kind() == "null");
            }
            ("binary_expression", "&&") if node.role() == "left" => return true,
            ("parenthesized_expression", _) | ("binary_expression", "&&" | "||") => node = parent,
            _ => return false,
        }
    }
}

fn callee(call: Node) -> Option<Node> {
    match call.kind() {
        "new_expression" => call.field("constructor"),
        "call_expression" => call.field("function"),
        _ => None,
    }
}

/// The `name` of `a.name` or `a["name"]`, or "".
fn member_name<'t>(member: Node<'t>) -> &'t str {
    match member.kind() {
        "member_expression" => member.field_text("property"),
        "subscript_expression" => {
            let index = member.field("index").filter(|index| index.kind() == "string");
            index.map_or("", |index| unquoted(index.text()))
        }
        _ => "",
    }
}

fn unquoted(name: &str) -> &str {
    name.trim_matches(['"', '\''])
}

/// What is inside parentheses, or under a type assertion.
fn unwrapped(node: Node) -> Option<Node> {
    match node.kind() {
        "parenthesized_expression"
        | "as_expression"
        | "satisfies_expression"
        | "non_null_expression" => node.child(0),
        "type_assertion" => node.child(1),
        _ => None,
    }
}

fn is_function(kind: &str) -> bool {
    kind.contains("function") || kind.starts_with("method_") || kind.ends_with("_signature")
}

fn is_block(kind: &str) -> bool {
    matches!(kind, "statement_block" | "for_statement" | "for_in_statement" | "switch_body")
}

fn role(name: Node) -> Option<Role> {
    match name.kind() {
        "property_identifier" | "private_property_identifier" => {
            return (name.parent().kind() == "member_expression").then_some(Role::Property);
        }
        "identifier" | "shorthand_property_identifier" => {}
        "shorthand_property_identifier_pattern" => {}
        "type_identifier" if name.parent().kind() == "class_declaration" => {}
        _ => return None,
    }
    let mut target = name;
    while let ("array_pattern" | "object_pattern" | "rest_pattern", _)
    | ("pair_pattern", "value")
    | ("assignment_pattern" | "object_assignment_pattern", "left")
    | ("required_parameter" | "optional_parameter", "pattern") =
        (target.parent().kind(), target.role())
        && target.index != 0
    {
        target = target.parent();
    }
    let parent = target.parent();
    Some(match (parent.kind(), target.role()) {
        ("variable_declarator", "name") if parent.parent().kind() == "variable_declaration" => {
            Role::Declares(parent.enclosing(is_function))
        }
        ("variable_declarator" | "class_declaration" | "enum_declaration", "name")
        | ("function_declaration" | "generator_function_declaration", "name")
        | ("import_clause" | "namespace_import", _)
        | ("import_specifier", "alias") => Role::Declares(parent.enclosing(is_block)),
        ("import_specifier", _) if parent.field("alias").is_some() => return None,
        ("import_specifier", _) => Role::Declares(parent.enclosing(is_block)),
        ("formal_parameters", _) => Role::Declares(parent.parent()),
        ("arrow_function" | "catch_clause", "parameter")
        | ("function_expression" | "generator_function" | "class", "name") => {
            Role::Declares(parent)
        }
        ("for_in_statement", "left") => match parent.field_text("kind") {
            "" => Role::Assigns,
            "var" => Role::Declares(parent.enclosing(is_function)),
            _ => Role::Declares(parent),
        },
        ("assignment_expression" | "augmented_assignment_expression", "left")
        | ("update_expression", _) => Role::Assigns,
        _ => Role::Uses,
    })
}
