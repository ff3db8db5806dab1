//! Following a regex through its file, to all that is done with it.
//!
//! The grammar says where a value goes, one [`ValueFlow`] at a time. A variable leads on to each of
//! its uses, in whatever order they run, and the language says what a method or a call does. The
//! result is the sum of all the ends. A path that is not understood, or is too long, ends as
//! [`Usage::ESCAPES`], so a mistake asks more of a fix and never less.
//!
//! ```text
//! const r = /a+/;    // Stored in r, which has two uses
//! r.test(s);         // Member: a search, of which only success is seen
//! log(r.source);     // Member: the text is read, so no fix is safe
//! ```

use rustc_hash::FxHashMap;

use super::aliases::HOPS;
use super::code::Code;
use super::grammar::{Holder, Term, ValueFlow};
use super::language::Language;
use super::tree::{CodeNode, CodeNodeId};
use super::usage::Usage;

/// How many arguments of a call are matched with parameters. Finding a position takes that long.
const ARGUMENTS: usize = 6;

pub(super) struct UseFinder<'a, 't> {
    code: &'a Code<'t>,
    language: &'a dyn Language,
    is_module: bool,
    /// What is done with each variable, by its first use. Many regexes may be put in one.
    known: FxHashMap<CodeNodeId, Usage>,
}

impl<'a, 't> UseFinder<'a, 't> {
    pub(super) fn new(code: &'a Code<'t>, language: &'a dyn Language, is_module: bool) -> Self {
        Self { code, language, is_module, known: FxHashMap::default() }
    }

    pub(super) fn usage(&mut self, regex: CodeNode<'t>) -> Usage {
        self.follow(regex, HOPS)
    }

    fn follow(&mut self, mut node: CodeNode<'t>, hops: usize) -> Usage {
        // Set once `node` is an object that holds the regex.
        let mut as_property: Option<Usage> = None;
        let usage = loop {
            break match self.code.grammar.flow(node) {
                // Each such step goes towards the root, so the loop ends.
                ValueFlow::Becomes(outer) if outer.id < node.id => {
                    node = outer;
                    continue;
                }
                ValueFlow::Contained(name, object) if object.id < node.id => {
                    let held = self.stored(&[Holder::Property(name)], hops);
                    as_property =
                        Some(as_property.map_or(held, |inner| inner.and(held.for_contents())));
                    node = object;
                    continue;
                }
                ValueFlow::Becomes(_) | ValueFlow::Contained(..) => Usage::ESCAPES,
                ValueFlow::Ends(usage) => usage,
                ValueFlow::Stored(holders, usage) => self.stored(&holders, hops).and(usage),
                ValueFlow::Member(member) => self.language.member_usage(self.code, member),
                ValueFlow::Argument(callee) => match self.parameter(callee, node) {
                    Some(name) => self.stored(&[Holder::Variable(name)], hops).and(Usage::ESCAPES),
                    None => self.language.argument_usage(self.code, node),
                },
            };
        };
        as_property.map_or(usage, |own| own.and(usage.for_contents()))
    }

    fn stored(&mut self, holders: &[Holder<'t>], hops: usize) -> Usage {
        let Some(hops) = hops.checked_sub(1) else { return Usage::PASSED_ON };
        holders
            .iter()
            .map(|holder| self.held(holder, hops))
            .reduce(Usage::and)
            .unwrap_or(Usage::STORED)
    }

    fn held(&mut self, holder: &Holder<'t>, hops: usize) -> Usage {
        let variable = match *holder {
            Holder::Variable(name) => self.code.variables.of_name(name),
            Holder::Property(name) => self.code.variables.of_property(name),
        };
        let Some(key) = variable.uses.first().map(|node| node.id) else { return Usage::STORED };
        if let Some(&usage) = self.known.get(&key) {
            return usage;
        }
        // A value that comes back to the same variable is not followed round again.
        self.known.insert(key, Usage::ESCAPES);
        let is_private = |&name: &CodeNode| self.code.grammar.is_private(name, self.is_module);
        let by_others = match &variable.declarations[..] {
            names @ [_, ..] if names.iter().all(is_private) => Usage::NONE,
            _ => Usage::STORED,
        };
        let each = variable.uses.iter().map(|&node| self.follow(node, hops));
        let usage = each.fold(by_others, Usage::and);
        self.known.insert(key, usage);
        usage
    }

    /// The parameter that takes `argument`, if this file has the function.
    fn parameter(&self, callee: CodeNode<'t>, argument: CodeNode<'t>) -> Option<CodeNode<'t>> {
        let Code { grammar, variables, .. } = self.code;
        let callee = self.code.aliases(callee).last()?;
        let function = match grammar.term(callee) {
            Some(Term::Name) => variables.of_name(callee).only_declaration()?.parent(),
            _ => callee,
        };
        let mut arguments = argument.parent().children().take(ARGUMENTS);
        grammar.parameter(function, arguments.position(|other| other == argument)?)
    }
}
