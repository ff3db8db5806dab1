//! JavaScript and TypeScript: regex literals and `RegExp(…)`.

mod masking;
mod scoping;

pub(super) use masking::masked;

use super::flow::{Flow, Follower, HOPS, Term, constant_string};
use super::names::Names;
use super::tree::{Node, Tree};
use super::{Scan, Site};
use crate::lint::literal::{Family, Literal, Piece, Quoting};
use crate::lint::usage::Usage;
use crate::{Dialect, Keeps};

pub(super) fn may_match(source: &str) -> bool {
    source.contains('/') || source.contains("RegExp")
}

pub(super) fn scan(tree: &Tree) -> Scan {
    let names = Names::new(tree, scoping::SCOPING);
    let file = File { source: tree.source, names, follower: Follower::default() };
    let mut scan = Scan::default();
    let (mut reads_some_text, mut reads_last_match) = (false, false);
    for node in tree.nodes() {
        match node.kind() {
            "regex" => scan.add(file.literal(node)),
            "new_expression" | "call_expression"
                if file.is_constructor_call(node) && !file.only_copies(node) =>
            {
                scan.add(file.constructed(node));
                reads_some_text |= file.may_recompile(node);
            }
            "member_expression" | "subscript_expression" => {
                let (Some(object), name) = (node.field("object"), member_name(node)) else {
                    continue;
                };
                reads_some_text |= name == "source" && !file.is_regex(object);
                // `RegExp.$1` and its kin show the groups of the last match, even of a `test`.
                reads_last_match |= shows_last_match(name)
                    || (file.is_global(object, "RegExp")
                        && !matches!(name, "prototype" | "escape"));
            }
            "identifier" => {
                reads_some_text |= node.text() == "String" && node.parent().kind() == "arguments"
            }
            "shorthand_property_identifier_pattern" | "pair_pattern" => {
                let name = unquoted(node.field("key").unwrap_or(node).text());
                reads_some_text |= name == "source";
                reads_last_match |= shows_last_match(name);
            }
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
        let pattern = arguments.child(0)?;
        let term = |node| {
            let source = (node == pattern).then(|| self.source_of(node)).flatten();
            source.or_else(|| self.term(node))
        };
        Some(self.site(call, constant_string(self.source, pattern, term)?, flags))
    }

    /// Whether `RegExp(…)` gives new flags to something that may be any regex.
    fn may_recompile(&self, call: Node<'t>) -> bool {
        let [first, second] = [0, 1].map(|position| call.field("arguments")?.child(position));
        let value = first.and_then(|first| self.values(first).last());
        let is_variable = |node: Node| {
            matches!(node.kind(), "identifier" | "member_expression" | "subscript_expression")
                && member_name(node) != "source"
        };
        second.is_some() && value.is_some_and(is_variable)
    }

    /// The text of the regex literal that `node` stands for.
    fn source_of(&self, node: Node<'t>) -> Option<Term<'t>> {
        self.values(node).find(|it| it.kind() == "regex")?.field("pattern").map(Term::Named)
    }

    /// The parameter that takes the argument `node`, if this file has the function.
    fn parameter(&self, node: Node<'t>) -> Option<Node<'t>> {
        let named = self.values(callee(node.parent().parent())?).last()?;
        let function = match named.kind() {
            "identifier" => self.names.variable(named).only_declaration()?.parent(),
            _ => named,
        };
        parameter_of(function, node.parent().children().take(HOPS).position(|other| other == node)?)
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
        second.is_none_or(|flags| flags.kind() == "undefined")
            && first.is_none_or(|first| self.is_regex(first))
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
                self.source_of(node.field("object")?)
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
            Some((_, "object_pattern" | "array_pattern")) | None => Flow::Ends(Usage::ESCAPES),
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
            ("subscript_expression", "object")
                if parent.field("index").is_some_and(|index| index.kind() == "number") =>
            {
                Flow::Becomes(parent)
            }
            ("member_expression" | "subscript_expression", "object") => {
                match callback_parameter(parent) {
                    Some(item) => Flow::Stored(vec![self.names.variable(item)], Usage::ESCAPES),
                    None => Flow::Ends(method(parent)),
                }
            }
            // What is done with an array or its members is taken to be done with each.
            ("array" | "spread_element", _) => Flow::Becomes(parent),
            ("for_in_statement", "right") => store(parent.field("left")),
            ("arguments", _) => match self.parameter(node) {
                Some(name) => Flow::Stored(vec![self.names.variable(name)], Usage::ESCAPES),
                None => Flow::Ends(self.as_argument(node)),
            },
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
            // A scanner's `match` consumes the span, even where its result is only tested.
            "match" if arguments.child(1).is_none() && is_only_tested(call) => Keeps::Matches,
            "search" if arguments.child(1).is_none() => Keeps::Matches,
            "replace" | "replaceAll" if arguments.child(1).is_some_and(is_plain) => Keeps::Matches,
            "match" | "matchAll" | "replace" | "replaceAll" | "split" => Keeps::Captures,
            _ => return Usage::ESCAPES,
        })
    }
}

fn parameter_of(function: Node, position: usize) -> Option<Node> {
    let only = function.field("parameter").filter(|_| position == 0);
    let parameter = only.or_else(|| function.field("parameters")?.child(position))?;
    let name = parameter.field("pattern").or(parameter.field("left")).unwrap_or(parameter);
    (name.kind() == "identifier").then_some(name)
}

/// The `item` of `array.map(item => …)` and its kin, given `array.map`.
fn callback_parameter(member: Node) -> Option<Node> {
    let arguments = member.parent().field("arguments").filter(|_| member.role() == "function")?;
    parameter_of(arguments.child(0)?, 0)
}

/// Whether this is one of the properties of `RegExp` that describe the last match.
fn shows_last_match(name: &str) -> bool {
    matches!(name.as_bytes(), [b'$', b'1'..=b'9' | b'&' | b'+' | b'`'])
        || matches!(name, "lastMatch" | "lastParen" | "leftContext" | "rightContext")
}

/// What `regex.name` does.
fn method(member: Node) -> Usage {
    let is_called = member.role() == "function";
    match member_name(member) {
        "source" | "toString" | "toLocaleString" | "join" => Usage::TEXT,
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
