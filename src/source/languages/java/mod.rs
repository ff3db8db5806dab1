//! Java: `java.util.regex.Pattern`, the methods of `String` that take a regex, and `@Pattern`.

mod grammar;
mod lowering;
mod matches;
mod runtime;

use grammar::JavaGrammar;
use runtime::{FLAG_NAMES, FLAGS};

use crate::backtracking::Call;
use crate::source::code::Code;
use crate::source::grammar::Grammar;
use crate::source::language::{Language, RegexCall, RegexCalls};
use crate::source::parser::CodeParser;
use crate::source::program::{Argument, FlagBit, FlagSource, Lower, Runtime, Sink};
use crate::source::tree::{CodeNode, CodeTree};
use crate::source::usage::Usage;

/// The usual methods that give a string, whatever they are called on.
const STRING_METHODS: [&str; 12] = [
    "toString",
    "trim",
    "strip",
    "substring",
    "toLowerCase",
    "toUpperCase",
    "replace",
    "replaceAll",
    "replaceFirst",
    "group",
    "getName",
    "readLine",
];

pub(super) struct Java;

impl Language for Java {
    fn name(&self) -> &'static str {
        "Java"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["java"]
    }

    fn may_have_regex(&self, text: &str, _wrappers: &[String]) -> bool {
        ["Pattern", "matches", "replaceAll", "replaceFirst", "split"]
            .iter()
            .any(|word| text.contains(word))
    }

    fn parse<'s>(&self, text: &'s str, parser: &CodeParser) -> Option<CodeTree<'s>> {
        CodeTree::parse(text, tree_sitter_java::LANGUAGE.into(), parser)
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &JavaGrammar
    }

    fn lower(&self) -> Lower {
        lowering::lower
    }

    fn runtime(&self) -> &'static Runtime {
        &runtime::RUNTIME
    }

    fn regexes<'t>(&self, code: &Code<'t>) -> RegexCalls<'t> {
        let mut found = RegexCalls::default();
        let imports: Vec<_> = code
            .tree
            .root()
            .children()
            .filter(|it| it.kind() == "import_declaration")
            .map(CodeNode::text)
            .collect();
        for node in code.tree.nodes() {
            let sink = match node.kind() {
                "method_invocation" => {
                    found.reads_escaped_text |= node.field_text("name") == "pattern"
                        && node.field("object").is_some_and(|it| !is_compiled(code, it));
                    of_pattern(code, &imports, node).or_else(|| of_string(code, node))
                }
                "method_reference" if node.child(1).is_some_and(|it| it.text() == "compile") => {
                    node.child(0)
                        .filter(|&it| is_pattern_class(code, &imports, it))
                        .map(|_| Sink::compiling(node.range(), self.dialect()))
                }
                "annotation" => of_annotation(node),
                _ => None,
            };
            found.calls.extend(sink.map(|sink| RegexCall::new(node, sink)));
        }
        found
    }

    fn member_usage<'t>(&self, code: &Code<'t>, member: CodeNode<'t>) -> Usage {
        match member.field_text("name") {
            "pattern" | "toString" => Usage::TEXT,
            "matcher" => matches::of_matcher(code, member),
            "split" | "splitAsStream" | "splitWithDelimiters" => Usage::SPAN.of(Call::SearchAll),
            "asPredicate" => Usage::NONE.of_search(),
            "asMatchPredicate" => Usage::NONE.of(Call::FullMatch),
            _ => Usage::ESCAPES,
        }
    }

    fn calls(&self) -> &'static [Call] {
        &Call::REAL
    }
}

fn is_compiled<'t>(code: &Code<'t>, node: CodeNode<'t>) -> bool {
    code.aliases(node)
        .any(|it| it.kind() == "method_invocation" && it.field_text("name") == "compile")
}

/// Other libraries have a `Pattern` too, so the imports must bring this one.
fn is_pattern_class<'t>(code: &Code<'t>, imports: &[&str], name: CodeNode<'t>) -> bool {
    let declared =
        || code.variables.of_name(name).declarations.first().map(|it| it.parent().text());
    let is_in_glob = || imports.iter().any(|it| it.contains("java.util.regex.*"));
    name.text() == "java.util.regex.Pattern"
        || (name.text() == "Pattern"
            && declared().map_or_else(is_in_glob, |path| path == "java.util.regex.Pattern"))
}

fn of_pattern<'t>(code: &Code<'t>, imports: &[&str], call: CodeNode<'t>) -> Option<Sink> {
    let name = Some(call.field_text("name")).filter(|it| matches!(*it, "compile" | "matches"))?;
    let is_imported = || {
        imports.iter().any(|it| {
            it.contains("java.util.regex.Pattern.*")
                || it.contains(&format!("java.util.regex.Pattern.{name};"))
        })
    };
    call.field("object")
        .map_or_else(is_imported, |class| is_pattern_class(code, imports, class))
        .then(|| match name {
            "compile" => Sink {
                flags: FlagSource::Bits(Argument(Some(1), ""), FLAGS),
                ..Sink::compiling(call.range(), Java.dialect())
            },
            _ => Sink::using(call.range(), Java.dialect(), Usage::NONE.of(Call::FullMatch)),
        })
}

fn of_string<'t>(code: &Code<'t>, call: CodeNode<'t>) -> Option<Sink> {
    let arguments = call.field("arguments")?;
    let usage = match (call.field_text("name"), arguments.children().count(), arguments.child(1)) {
        ("matches", 1, _) => Usage::NONE.of(Call::FullMatch),
        ("replaceAll", 2, Some(replacement)) => {
            matches::of_replacement(code, replacement).of(Call::SearchAll)
        }
        ("replaceFirst", 2, Some(replacement)) => {
            matches::of_replacement(code, replacement).of_search()
        }
        ("split" | "splitWithDelimiters", 1 | 2, limit)
            if limit.is_none_or(|it| {
                !it.kind().contains("string") && it.kind() != "character_literal"
            }) =>
        {
            Usage::SPAN.of(Call::SearchAll)
        }
        _ => return None,
    };
    let is_tentative = !is_string(code, call.field("object")?)?;
    Some(Sink { is_tentative, ..Sink::using(call.range(), Java.dialect(), usage) })
}

/// True if `receiver` is surely a string, false if it may be, and `None` if it is not.
fn is_string<'t>(code: &Code<'t>, receiver: CodeNode<'t>) -> Option<bool> {
    match receiver.kind() {
        "string_literal" => Some(true),
        "identifier" => {
            match code.variables.of_name(receiver).declarations.first().map(|it| it.parent()) {
                Some(declaration) => match declaration
                    .field("type")
                    .or(declaration.parent().field("type"))
                    .map(CodeNode::text)
                {
                    Some("String" | "java.lang.String") => Some(true),
                    Some("var") => declaration
                        .field("value")
                        .is_none_or(|it| {
                            it.kind() != "object_creation_expression" && !is_compiled(code, it)
                        })
                        .then_some(false),
                    None => {
                        matches!(declaration.kind(), "lambda_expression" | "inferred_parameters")
                            .then_some(false)
                    }
                    Some(_) => None,
                },
                // A class, or an inherited constant.
                None => (!receiver.text().starts_with(char::is_uppercase)).then_some(false),
            }
        }
        "method_invocation" => match receiver.field_text("name") {
            name if STRING_METHODS.contains(&name) => Some(true),
            // Those of `Pattern` and of Guava's `Splitter`, whose argument is the text.
            "compile"
            | "on"
            | "onPattern"
            | "trimResults"
            | "omitEmptyStrings"
            | "limit"
            | "fixedLength"
            | "withKeyValueSeparator" => None,
            name => (!name.contains("Pattern") && !name.contains("atcher")).then_some(false),
        },
        "field_access" => {
            receiver.field_text("field").contains(char::is_lowercase).then_some(false)
        }
        "parenthesized_expression" | "array_access" => Some(false),
        _ => None,
    }
}

/// Bean Validation's `@Pattern(regexp = …, flags = …)`, which must match the whole value.
fn of_annotation(annotation: CodeNode) -> Option<Sink> {
    (annotation.field_text("name").rsplit('.').next() == Some("Pattern")).then_some(())?;
    let value = |key: &str| {
        annotation
            .field("arguments")?
            .children()
            .find(|it| it.field_text("key") == key)?
            .field("value")
    };
    value("regexp")?;
    let words: Vec<_> = value("flags")
        .map_or("", CodeNode::text)
        .split(|it: char| !it.is_alphabetic() && it != '_')
        .collect();
    let (mut sink, mut letters) = (
        Sink::using(annotation.range(), Java.dialect(), Usage::NONE.of(Call::FullMatch)),
        String::new(),
    );
    for (_, &(_, meaning)) in FLAG_NAMES.iter().zip(FLAGS).filter(|it| words.contains(it.0)) {
        match meaning {
            FlagBit::Letter(letter) => letters.push(letter),
            FlagBit::Unsupported(option) => sink.unsupported = Some(option),
            FlagBit::Literal => {}
        }
    }
    Some(Sink { flags: FlagSource::Fixed(letters), ..sink })
}
