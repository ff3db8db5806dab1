//! JavaScript, Python, PCRE2 and Go: one grammar, and a lexer that knows each dialect.
//!
//! The lexer tracks flags and group numbers, as they change what later text means. The grammar
//! builds the tree. A last pass checks what needs the whole tree: references and lookbehinds.

mod bracket;
pub(super) mod build;
mod escape;
mod group;
mod lexer;
mod reference;
mod resolve;
pub(super) mod set_class;
mod trivia;
pub(super) mod verb;

use lalrpop_util::{ParseError, lalrpop_mod};

use super::error::{ErrorKind, Fault};
use super::members::Mode;
use super::{Dialect, Flags, Pattern};
use build::{Builder, Token};
use lexer::Lexer;

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/perl.rs"
);

pub(super) fn parse(text: &str, dialect: Dialect, flags: Flags) -> Result<Pattern, Fault> {
    let builder = Builder::new(Mode { dialect, flags }, text);
    let mut lexer = Lexer::new(text, dialect, flags, &builder);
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
    if lexer.needs_resolving {
        resolve::resolve(&mut root, &lexer)?;
    }
    Ok(Pattern {
        group_count: lexer.group_count,
        quoted: lexer.quoted,
        ..Pattern::new(text, dialect, flags, root)
    })
}
