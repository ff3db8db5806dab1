//! The dialects that descend from Perl: one parser, and a lexer that follows a [`Grammar`].
//!
//! The lexer tracks flags and group numbers, as they change what later text means. The grammar
//! builds the tree. A last pass checks what needs the whole tree: references and lookbehinds.
//!
//! [`Grammar`]: crate::dialect::Grammar

mod bracket;
pub(super) mod build;
mod count;
mod escape;
mod extended_class;
mod fixed_repeat;
mod group;
mod inline_flags;
mod lexer;
mod lookbehind;
mod nested_class;
mod reference;
mod resolve;
pub(super) mod set_class;
mod trivia;
pub(super) mod verb;

use lalrpop_util::{ParseError, lalrpop_mod};

use super::error::{ErrorKind, Fault};
use super::{Greed, GroupKind, Kind, Node, Pattern};
use crate::dialect::{Construct, Features, Flags, Mode};
use build::{Builder, Token};
use lexer::Lexer;

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/perl.rs"
);

pub(super) fn parse(text: &str, mode: Mode) -> Result<Pattern, Fault> {
    let builder = Builder::new(mode, text);
    let mut lexer = Lexer::new(text, mode, &builder);
    grammar::PatternParser::new().parse(&builder, &mut lexer).map_err(|error| match error {
        ParseError::User { error } => error,
        ParseError::UnrecognizedToken { token: (start, token, end), .. } => match token {
            Token::Quantifier(_) => ErrorKind::NothingToRepeat.at(start, end),
            Token::Bar => ErrorKind::TooManyBranches.at(start, end),
            _ => ErrorKind::InvalidCondition.at(start, end),
        },
        // The lexer balances brackets, so the text cannot end early.
        _ => ErrorKind::UnclosedGroup.at(0, text.len()),
    })?;
    let mut root = builder.stack.borrow_mut().pop().unwrap_or_else(build::gap);
    if lexer.has(Features::FIXED_REPEATS) {
        fixed_repeat::apply(&mut root, &mut lexer);
    }
    if lexer.needs_resolving {
        resolve::resolve(&mut root, &mut lexer)?;
    }
    if lexer.has_possessive && has_possessive_group(&root, false) {
        lexer.note(Construct::PossessiveGroup);
    }
    if mode.dialect.engine().leaks_scoped_case && mode.flags.has(Flags::UNICODE) {
        lexer.has_quirk |=
            !lexer.changes.is_empty() && has_class_after_scoped_case(&root, &mut false);
    }
    lexer.changes.retain(|change| !change.needs_empty_text || root.may_be_empty());
    Ok(Pattern {
        group_count: lexer.group_count,
        changes: lexer.changes,
        has_quirk: lexer.has_quirk,
        has_stale_groups: lexer.has_stale_groups,
        quoted: lexer.quoted,
        ..Pattern::new(text, mode, lexer.unit, root)
    })
}

/// `is_after` says whether a group that sets or clears `i` has ended earlier in the text.
fn has_class_after_scoped_case(node: &Node, is_after: &mut bool) -> bool {
    let is_found = match node.kind {
        Kind::Class(_) => *is_after,
        _ => node.children().any(|child| has_class_after_scoped_case(child, is_after)),
    };
    *is_after |= matches!(&node.kind, Kind::Group(_, body)
        if body.flags.has(Flags::IGNORE_CASE) != node.flags.has(Flags::IGNORE_CASE));
    is_found
}

fn has_possessive_group(node: &Node, in_possessive: bool) -> bool {
    let is_possessive = match &node.kind {
        Kind::Group(GroupKind::Capture { .. }, _) if in_possessive => return true,
        Kind::Repeat(repeat) => repeat.greed == Greed::Possessive,
        _ => false,
    };
    node.children().any(|child| has_possessive_group(child, in_possessive || is_possessive))
}
