//! From the text of a file to its regex literals, and to the program that makes its other regexes.

use super::code::Code;
use super::flow::UseFinder;
use super::language::{Language, RegexCall, RegexLiteral};
use super::literal::Literal;
use super::parser::CodeParser;
use super::program::{Lowering, Program, Sink};
use super::site::{FileScan, Gap, Site};
use super::usage::{Facts, Usage};

#[derive(Clone, Copy)]
pub(super) struct ReadOptions<'a> {
    pub(super) language: &'a dyn Language,
    pub(super) parser: &'a CodeParser,
    /// The project's own functions that take what the library's `compile` takes.
    pub(super) wrappers: &'a [String],
    /// It is a script in a page, whose markup can use its names.
    pub(super) is_embedded: bool,
    /// Otherwise there is a program only if some call takes a pattern.
    pub(super) needs_program: bool,
}

pub(super) fn read(text: &str, options: ReadOptions) -> (FileScan, Option<Program>) {
    let language = options.language;
    let Some(tree) = language.parse(text, options.parser) else {
        return (FileScan::unread(Gap::NotCode), None);
    };
    let code = Code::new(&tree, language.grammar(), options.wrappers);
    let is_module = !options.is_embedded && code.grammar.is_module(tree.root());
    let (found, mut uses) = (language.regexes(&code), UseFinder::new(&code, language, is_module));
    let in_this_file = |mut usage: Usage| {
        if found.reads_any_text || (found.reads_escaped_text && usage.has(Facts::ESCAPES)) {
            usage = usage.with(Facts::READS_TEXT);
        }
        if found.reads_last_match { usage.and(Usage::ALL_GROUPS) } else { usage }
    };
    let site = |RegexLiteral { node, pattern, flags, is_never_run }| {
        let usage = in_this_file(uses.usage(node).and(language.usage_of_flags(flags)));
        let usage = if is_never_run { usage.with(Facts::NEVER_RUN) } else { usage };
        Some(Site::new(
            Literal::read(text, node.range(), pattern)?,
            flags.to_owned(),
            Some(language.dialect()),
            usage,
        ))
    };
    let sites = found.literals.into_iter().filter_map(site).collect();
    let sink = |RegexCall { node, sink, is_followed }| {
        let usage =
            in_this_file(if is_followed { sink.usage.and(uses.usage(node)) } else { sink.usage });
        (node, Sink { usage, ..sink })
    };
    let sinks: Vec<_> = found.calls.into_iter().map(sink).collect();
    let program = (options.needs_program || !sinks.is_empty()).then(|| {
        Lowering::program(&code, (language.lower(), language.runtime()), sinks, is_module)
    });
    let gaps = Vec::from_iter(tree.error.map(|at| (at, Gap::Syntax)));
    (FileScan { sites, comments: tree.comments.clone(), gaps, ..FileScan::default() }, program)
}
