//! The languages that are read. A new one is a folder here, and a line of [`ALL`].

mod go;
mod java;
mod javascript;
mod php;
mod python;
mod rust;

use super::language::Language;
use crate::Dialect;

static ALL: &[&dyn Language] = &[
    &javascript::JavaScript::Plain,
    &javascript::JavaScript::TypeScript,
    &javascript::JavaScript::Tsx,
    &python::Python,
    &rust::Rust,
    &go::Go,
    &java::Java,
    &php::Php,
];

/// `extension` is in lower case, without the dot.
pub(crate) fn of_extension(extension: &str) -> Option<&'static dyn Language> {
    ALL.iter().copied().find(|language| language.extensions().contains(&extension))
}

/// The language of a script with this `#!` line. If it names two, the later of [`ALL`] counts.
pub(crate) fn of_interpreter(line: &str) -> Option<&'static dyn Language> {
    ALL.iter().copied().rfind(|language| language.interpreter().is_some_and(|it| line.contains(it)))
}

/// The language whose own library reads `dialect`.
pub(crate) fn of_dialect(dialect: Dialect) -> Option<&'static dyn Language> {
    ALL.iter().copied().find(|language| language.dialect() == dialect)
}

/// The language of a page's scripts.
pub(super) fn of_script(is_typed: bool) -> &'static dyn Language {
    if is_typed { &javascript::JavaScript::TypeScript } else { &javascript::JavaScript::Plain }
}

/// The dialect of pages and schemas.
pub(super) fn script_dialect() -> Dialect {
    of_script(false).dialect()
}

/// The name of each, once.
pub(crate) fn names() -> Vec<&'static str> {
    let mut names: Vec<_> = ALL.iter().map(|language| language.name()).collect();
    names.dedup();
    names
}
