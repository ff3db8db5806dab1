//! Go: the functions of `regexp`.

use super::flow::{Flow, Follower, Term, constant_string};
use super::names::{Names, Role, Scoping};
use super::tree::{Node, Tree};
use super::{Scan, Site};
use crate::lint::literal::{Family, Quoting};
use crate::lint::usage::Usage;
use crate::{Dialect, Keeps};

pub(super) fn scan(tree: &Tree) -> Scan {
    let is_import = |node: &Node| {
        node.kind() == "import_spec" && node.field_text("path").trim_matches(['"', '`']) == "regexp"
    };
    let name = |import| Node::field(import, "name").map_or("regexp", Node::text);
    let file = File {
        source: tree.source,
        packages: tree.nodes().filter(is_import).map(name).collect(),
        names: Names::new(tree, Scoping { role, reaches: |_, _| true }),
        follower: Follower::default(),
    };
    let mut scan = Scan::default();
    for call in tree.nodes().filter(|node| node.kind() == "call_expression") {
        if let Some(function) = file.function(call) {
            scan.add(file.site(call, function));
        }
    }
    scan
}

struct File<'t> {
    source: &'t str,
    /// The names that `regexp` is imported under.
    packages: Vec<&'t str>,
    names: Names<'t>,
    follower: Follower,
}

impl<'t> File<'t> {
    fn function(&self, call: Node<'t>) -> Option<&'t str> {
        let callee = call.field("function")?;
        let (package, first, name) = match callee.field("operand") {
            Some(operand) => (operand.text(), operand, callee.field_text("field")),
            None => (".", callee, callee.text()),
        };
        let takes_pattern = matches!(name, "Match" | "MatchString" | "MatchReader")
            || matches!(name.trim_end_matches("POSIX"), "Compile" | "MustCompile");
        // In `regexp := regexp.MustCompile(…)` the variable begins after its declaration.
        let hides = |name: &Node| statement(*name).range().end <= first.range().start;
        (takes_pattern
            && self.packages.contains(&package)
            && !self.names.variable(first).declarations.iter().any(hides))
        .then_some(name)
    }

    fn site(&self, call: Node<'t>, function: &str) -> Option<Site> {
        let pattern = call.field("arguments")?.child(0)?;
        let literal = constant_string(self.source, pattern, |node| self.term(node))?;
        let usage = if function.starts_with("Match") {
            Usage::search(Keeps::Language)
        } else {
            self.follower.usage(call, &|node| self.step(node))
        };
        let unsupported = function.ends_with("POSIX").then_some("POSIX syntax");
        let site = Site::new(literal, String::new(), Dialect::Go, call.range());
        Some(Site { usage, unsupported, ..site })
    }

    fn term(&self, node: Node<'t>) -> Option<Term<'t>> {
        let content = node.range().start + 1..node.range().end.checked_sub(1)?;
        match node.kind() {
            "interpreted_string_literal" => {
                Some(Term::Quoted(content, Quoting::new(Family::Go, '"')))
            }
            "raw_string_literal" => {
                let raw =
                    Quoting { is_raw: true, spans_lines: true, ..Quoting::new(Family::Go, '`') };
                Some(Term::Quoted(content, raw))
            }
            "parenthesized_expression" => Some(Term::Joined(node.children().collect())),
            "binary_expression" if node.field_text("operator") == "+" => {
                Some(Term::Joined(vec![node.field("left")?, node.field("right")?]))
            }
            "identifier" => {
                let name = self.names.variable(node).only_declaration()?;
                let declaration = statement(name);
                // Another file of the package may assign to a variable at the top level.
                let is_local = declaration.enclosing(is_scope).index != 0;
                let values = declaration.field("value").or(declaration.field("right"))?;
                let is_fixed = match declaration.kind() {
                    "const_spec" => true,
                    "var_spec" | "short_var_declaration" => is_local,
                    _ => false,
                };
                values.child(position(name)).filter(|_| is_fixed).map(Term::Named)
            }
            _ => None,
        }
    }

    fn step(&self, node: Node<'t>) -> Flow<'t> {
        let parent = node.parent();
        match (parent.kind(), node.role()) {
            ("parenthesized_expression", _) | ("selector_expression", "field") => {
                Flow::Becomes(parent)
            }
            ("selector_expression", _) => Flow::Ends(match parent.field_text("field") {
                "String" | "MarshalText" | "AppendText" | "LiteralPrefix" => Usage::TEXT,
                "Match" | "MatchString" | "MatchReader" => Usage::search(Keeps::Language),
                "Split"
                | "ReplaceAllLiteral"
                | "ReplaceAllLiteralString"
                | "ReplaceAllFunc"
                | "ReplaceAllStringFunc" => Usage::search(Keeps::Matches),
                name if name.starts_with("Find") && !name.contains("Submatch") => {
                    Usage::search(Keeps::Matches)
                }
                _ => Usage::ESCAPES,
            }),
            ("argument_list", _) if parent.parent().field_text("function").starts_with("fmt.") => {
                Flow::Ends(Usage::TEXT)
            }
            ("expression_list", _) if parent.role() == "left" => Flow::Ends(Usage::NONE),
            ("expression_list", _) => {
                let targets = parent.parent().field("left").unwrap_or(parent.parent());
                self.store(targets.child(position(node)))
            }
            ("literal_element", _) if parent.parent().kind() == "keyed_element" => {
                let key = parent.parent().child(0).map_or("", Node::text);
                Flow::Stored(vec![self.names.property(key)], Usage::ESCAPES)
            }
            // What is done with the members of a slice is taken to be done with each.
            ("literal_element", _) => Flow::Becomes(parent.parent().parent()),
            ("index_expression", "operand") => Flow::Becomes(parent),
            ("range_clause", "right") => {
                self.store(parent.field("left").and_then(|names| names.child(1)))
            }
            _ => Flow::Ends(Usage::ESCAPES),
        }
    }

    fn store(&self, target: Option<Node<'t>>) -> Flow<'t> {
        let holder = match target.map(|target| (target, target.kind())) {
            Some((name, "identifier")) => self.names.variable(name),
            Some((target, "selector_expression")) => {
                self.names.property(target.field_text("field"))
            }
            _ => return Flow::Ends(Usage::ESCAPES),
        };
        Flow::Stored(vec![holder], Usage::NONE)
    }
}

/// Where `node` stands in a list of names or values.
fn position(node: Node) -> usize {
    node.parent().children().take_while(|&other| other != node).count()
}

/// The declaration or assignment that has `name` on its left.
fn statement(name: Node) -> Node {
    name.enclosing(|kind| kind != "expression_list")
}

fn is_scope(kind: &str) -> bool {
    matches!(kind, "block" | "if_statement" | "for_statement")
        || kind.ends_with("switch_statement")
        || kind.ends_with("_case")
}

fn role(name: Node) -> Option<Role> {
    let (parent, declaration) = (name.parent(), statement(name));
    let side = if parent == declaration { name.role() } else { parent.role() };
    Some(match (name.kind(), declaration.kind(), side) {
        ("field_identifier", "selector_expression", _) => Role::Property,
        ("identifier", "parameter_declaration" | "variadic_parameter_declaration", _) => {
            Role::Declares(parent.parent().parent())
        }
        ("identifier", "var_spec" | "const_spec" | "function_declaration", "name")
        | ("identifier", "short_var_declaration" | "range_clause", "left") => {
            Role::Declares(declaration.enclosing(is_scope))
        }
        ("identifier", "assignment_statement", "left") => Role::Assigns,
        ("identifier", "unary_expression", _) if parent.field_text("operator") == "&" => {
            Role::Assigns
        }
        ("identifier", ..) => Role::Uses,
        _ => return None,
    })
}
