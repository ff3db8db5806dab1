//! Python: the functions of `re`, under whatever name they were imported.

mod scoping;

use super::flow::{Flow, Follower, HOPS, Term, constant_string};
use super::names::Names;
use super::tree::{Node, Tree};
use super::{Scan, Site};
use crate::backtracking::Call;
use crate::lint::literal::{Family, Literal, Quoting};
use crate::lint::usage::Usage;
use crate::{Dialect, Keeps};

/// Django's `re.compile`, put off until the first use.
const KNOWN_WRAPPER: &str = "_lazy_re_compile";

/// Each flag's long name, letter and value.
const FLAGS: [(&str, &str, u32); 9] = [
    ("ASCII", "A", 256),
    ("IGNORECASE", "I", 2),
    ("MULTILINE", "M", 8),
    ("DOTALL", "S", 16),
    ("VERBOSE", "X", 64),
    ("UNICODE", "U", 32),
    ("LOCALE", "L", LOCALE),
    ("DEBUG", "", 128),
    ("NOFLAG", "", 0),
];
const LOCALE: u32 = 4;
const ASCII: u32 = 256;

pub(super) fn may_match(source: &str, wrappers: &[String]) -> bool {
    let is_letter =
        |byte: Option<&u8>| byte.is_some_and(|&b| b.is_ascii_alphanumeric() || b == b'_');
    let bytes = source.as_bytes();
    let is_word = |at: usize| !is_letter(bytes[..at].last()) && !is_letter(bytes.get(at + 2));
    source.match_indices("re").any(|(at, _)| is_word(at))
        || source.contains(KNOWN_WRAPPER)
        || wrappers.iter().any(|name| source.contains(name))
}

pub(super) fn scan(tree: &Tree, wrappers: &[String]) -> Scan {
    let imports_all = tree.nodes().any(|node| {
        node.kind() == "wildcard_import" && node.parent().field_text("module_name") == "re"
    });
    let names = Names::new(tree, scoping::SCOPING);
    let file =
        File { source: tree.source, names, follower: Follower::default(), wrappers, imports_all };
    let mut scan = Scan::default();
    let (mut reads_some_text, mut reads_through_match) = (false, false);
    for node in tree.nodes() {
        if let Some(function) = file.function(node) {
            let pattern = argument(node, 0, "pattern");
            if !pattern.is_some_and(|pattern| file.is_compiled(pattern)) {
                scan.add(pattern.and_then(|pattern| file.site(node, function, pattern)));
            }
        } else if node.kind() == "attribute" && node.field_text("attribute") == "pattern" {
            reads_some_text |= node.field("object").is_some_and(|it| !file.is_compiled(it));
            // `match.re` is the regex of any call.
            reads_through_match |=
                node.field("object").is_some_and(|it| it.field_text("attribute") == "re");
        } else if node.kind() == "attribute" && file.hides_patterns(node) {
            scan.add(None);
        }
    }
    scan.sites.iter_mut().for_each(|site| site.usage.reads_text |= reads_through_match);
    if reads_some_text {
        scan.expose_escaping_regexes();
    }
    scan
}

struct File<'t> {
    source: &'t str,
    names: Names<'t>,
    follower: Follower,
    wrappers: &'t [String],
    /// `from re import *`.
    imports_all: bool,
}

/// Where a function of `re` takes its flags.
fn flags_position(function: &str) -> Option<usize> {
    match function {
        "compile" => Some(1),
        "search" | "match" | "fullmatch" | "findall" | "finditer" => Some(2),
        "split" => Some(3),
        "sub" | "subn" => Some(4),
        _ => None,
    }
}

impl<'t> File<'t> {
    /// The function of `re` that `call` calls, if it takes a pattern.
    fn function(&self, call: Node<'t>) -> Option<&'t str> {
        let callee = (call.kind() == "call").then(|| call.field("function"))??;
        let name = callee.field("attribute").unwrap_or(callee).text();
        if name == KNOWN_WRAPPER || self.wrappers.iter().any(|wrapper| wrapper == name) {
            return Some("compile");
        }
        self.member(callee, HOPS).filter(|name| flags_position(name).is_some())
    }

    /// Whether `attribute` is `re.Scanner`, or a function of `re` that is passed on, as to `map`.
    fn hides_patterns(&self, attribute: Node<'t>) -> bool {
        let name = attribute.field_text("attribute");
        let is_passed =
            attribute.parent().kind() == "argument_list" && flags_position(name).is_some();
        (is_passed || name == "Scanner") && self.member(attribute, HOPS).is_some()
    }

    /// The member of `re` that `node` stands for; "" for the module itself.
    fn member(&self, node: Node<'t>, hops: usize) -> Option<&'t str> {
        let hops = hops.checked_sub(1)?;
        if node.kind() == "attribute" {
            let owner = self.member(node.field("object")?, hops)?;
            return matches!(owner, "" | "RegexFlag").then(|| node.field_text("attribute"));
        }
        let variable = (node.kind() == "identifier").then(|| self.names.variable(node))?;
        let earlier = variable.declarations.partition_point(|name| name.index < node.index);
        // Fallbacks, as after `except ImportError`, are among the last few.
        for name in variable.declarations[..earlier.max(1).min(variable.declarations.len())]
            .iter()
            .rev()
            .take(HOPS)
        {
            match scoping::imported(*name) {
                Some(("re", member)) => return Some(member),
                Some(_) => {}
                None if scoping::assigned(*name).is_some_and(|it| it.kind() == "none") => {}
                None => return self.member(self.constant(node)?, hops),
            }
        }
        match node.text() {
            _ if !variable.declarations.is_empty() => None,
            "re" => Some(""),
            name => self.imports_all.then_some(name),
        }
    }

    /// The only value that a variable is ever given.
    fn constant(&self, identifier: Node<'t>) -> Option<Node<'t>> {
        scoping::assigned(self.names.variable(identifier).only_declaration()?)
    }

    /// Whether `node` is a regex that is found, and followed, where it is compiled.
    fn is_compiled(&self, node: Node<'t>) -> bool {
        let value = if node.kind() == "identifier" { self.constant(node) } else { Some(node) };
        value.is_some_and(|value| self.function(value) == Some("compile"))
    }

    fn site(&self, call: Node<'t>, function: &str, pattern: Node<'t>) -> Option<Site> {
        let literal = self.string(pattern)?;
        let mut bits = match argument(call, flags_position(function)?, "flags") {
            Some(flags) => self.flags(flags, &mut 200)?,
            None if has_unpacking(call) => return None,
            None => 0,
        };
        if literal.is_bytes() {
            // Bytes match as Latin-1 text does under this flag.
            bits |= ASCII;
        }
        let letters = FLAGS.iter().filter(|flag| flag.2 != LOCALE && bits & flag.2 != 0);
        let flags = letters.map(|flag| flag.1.to_ascii_lowercase()).collect();
        let usage = match function {
            "compile" => self.follower.usage(call, &|node| self.step(node)),
            _ => self.matching(function, call, 1),
        };
        let unsupported = (bits & LOCALE != 0).then_some("re.LOCALE");
        Some(Site {
            usage,
            unsupported,
            ..Site::new(literal, flags, Dialect::Python, call.range())
        })
    }

    fn flags(&self, node: Node<'t>, terms_left: &mut usize) -> Option<u32> {
        *terms_left = terms_left.checked_sub(1)?;
        if let Some(name) = self.member(node, HOPS) {
            return FLAGS.iter().find(|flag| flag.0 == name || flag.1 == name).map(|flag| flag.2);
        }
        let mut of = |node: Option<Node<'t>>| self.flags(node?, terms_left);
        match (node.kind(), node.field_text("operator")) {
            ("integer", _) => node.text().parse().ok(),
            ("parenthesized_expression", _) => of(node.child(0)),
            ("identifier", _) => of(self.constant(node)),
            ("binary_operator", "|") => Some(of(node.field("left"))? | of(node.field("right"))?),
            ("binary_operator", "+") => {
                of(node.field("left"))?.checked_add(of(node.field("right"))?)
            }
            _ => None,
        }
    }

    fn string(&self, expression: Node<'t>) -> Option<Literal> {
        constant_string(self.source, expression, |node| match node.kind() {
            "string" => quoted(node),
            "concatenated_string" | "parenthesized_expression" => {
                Some(Term::Joined(node.children().collect()))
            }
            "binary_operator" if node.field_text("operator") == "+" => {
                Some(Term::Joined(vec![node.field("left")?, node.field("right")?]))
            }
            "identifier" => self.constant(node).map(Term::Named),
            _ => None,
        })
    }

    /// What a call of a function or method does. `first` is its first argument after the pattern.
    fn matching(&self, function: &str, call: Node<'t>, first: usize) -> Usage {
        let result = if is_only_tested(call) { Keeps::Language } else { Keeps::Captures };
        let is_plain = |replacement: Literal| !replacement.text.contains('\\');
        match function {
            "search" => Usage::search(result),
            "match" => Usage::call(Call::Match, result),
            "fullmatch" => Usage::call(Call::FullMatch, result),
            "sub" | "subn"
                if argument(call, first, "repl")
                    .and_then(|replacement| self.string(replacement))
                    .is_some_and(is_plain) =>
            {
                Usage::search(Keeps::Matches)
            }
            "sub" | "subn" | "split" | "findall" | "finditer" => Usage::search(Keeps::Captures),
            _ => Usage::ESCAPES,
        }
    }

    fn step(&self, node: Node<'t>) -> Flow<'t> {
        let parent = node.parent();
        match (parent.kind(), node.role()) {
            ("parenthesized_expression" | "conditional_expression" | "boolean_operator", _)
            | ("attribute", "attribute")
            | ("keyword_argument", "value") => Flow::Becomes(parent),
            ("attribute", "object") => Flow::Ends(match parent.field_text("attribute") {
                "pattern" | "__repr__" | "__str__" => Usage::TEXT,
                method if parent.role() == "function" => self.matching(method, parent.parent(), 0),
                // A bound method may be called in any way.
                method => self.matching(method, parent, 0).and(Usage::STORED),
            }),
            // What is done with the members of a list is taken to be done with each.
            ("list" | "tuple", _) | ("subscript", "value") => Flow::Becomes(parent),
            ("for_statement" | "for_in_clause", "right") => {
                let item = parent.field("left").map(|item| self.names.variable(item));
                Flow::Stored(item.into_iter().collect(), Usage::ESCAPES)
            }
            ("interpolation", _) => Flow::Ends(Usage::TEXT),
            ("binary_operator", "right") => Flow::Ends(Usage::TEXT),
            ("argument_list", _) => {
                let call = parent.parent();
                Flow::Ends(match self.function(call) {
                    Some(function) => self.matching(function, call, 1),
                    None if may_take_text(call) => Usage::TEXT,
                    None => Usage::ESCAPES,
                })
            }
            ("assignment", "left") => Flow::Ends(Usage::NONE),
            ("assignment", "right") if parent.parent().kind() != "assignment" => self.store(parent),
            _ => Flow::Ends(Usage::ESCAPES),
        }
    }

    fn store(&self, assignment: Node<'t>) -> Flow<'t> {
        let holders = match assignment.field("left").map(|target| (target, target.kind())) {
            Some((name, "identifier")) if scoping::scope(name).kind() == "class_definition" => {
                vec![self.names.variable(name), self.names.property(name.text())]
            }
            Some((name, "identifier")) => vec![self.names.variable(name)],
            Some((target, "attribute")) => {
                vec![self.names.property(target.field_text("attribute"))]
            }
            _ => return Flow::Ends(Usage::ESCAPES),
        };
        Flow::Stored(holders, Usage::NONE)
    }
}

fn quoted(string: Node) -> Option<Term> {
    let (opening, closing) = (string.child(0)?, string.children().last()?);
    let has = |letter: char| opening.text().contains([letter, letter.to_ascii_uppercase()]);
    let quote = opening.text().chars().last()?;
    let quoting = Quoting {
        is_raw: has('r'),
        is_bytes: has('b'),
        doubles_braces: has('f'),
        spans_lines: opening.text().matches(quote).count() == 3,
        ..Quoting::new(Family::Python, quote)
    };
    let is_constant = !has('t') && string.children().all(|part| part.kind() != "interpolation");
    // The closing token can take in the backslashes before it.
    let end = closing.range().end.checked_sub(opening.text().matches(quote).count())?;
    (is_constant && closing.kind() == "string_end")
        .then(|| Term::Quoted(opening.range().end..end, quoting))
}

fn may_take_text(call: Node) -> bool {
    let name =
        call.field("function").map(|callee| callee.field("attribute").unwrap_or(callee).text());
    matches!(name, Some("str" | "repr" | "format" | "getattr"))
}

fn arguments(call: Node) -> impl Iterator<Item = Node> {
    call.field("arguments").into_iter().flat_map(Node::children)
}

fn has_unpacking(call: Node) -> bool {
    arguments(call).any(|argument| argument.kind().ends_with("_splat"))
}

fn argument<'t>(call: Node<'t>, position: usize, keyword: &str) -> Option<Node<'t>> {
    let is_keyword = |argument: &Node| argument.kind() == "keyword_argument";
    let named = arguments(call).filter(is_keyword).find(|it| it.field_text("name") == keyword);
    named.and_then(|argument| argument.field("value")).or_else(|| {
        let is_positional = |it: &Node| !is_keyword(it) && !it.kind().ends_with("_splat");
        arguments(call).take_while(is_positional).nth(position)
    })
}

/// Whether all that is asked of a value is if it is `None`.
fn is_only_tested(mut node: Node) -> bool {
    loop {
        let parent = node.parent();
        match parent.kind() {
            _ if node.role() == "condition" => return true,
            "not_operator" | "if_clause" => return true,
            "assert_statement" => return parent.child(0) == Some(node),
            "conditional_expression" => return parent.child(1) == Some(node),
            "comparison_operator" => return parent.children().any(|side| side.kind() == "none"),
            "argument_list" => return parent.parent().field_text("function") == "bool",
            "generator_expression" => {
                let consumer = parent.parent().field_text("function");
                return node.role() == "body" && matches!(consumer, "any" | "all");
            }
            "parenthesized_expression" | "boolean_operator" => node = parent,
            _ => return false,
        }
    }
}
