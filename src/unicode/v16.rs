//! The tables of Unicode 16, named as the Rust dialect names them.

use std::sync::{LazyLock, PoisonError, RwLock};

use regex_syntax::hir::{Class, HirKind};
use rustc_hash::FxHashMap;

use super::{CharSet, SURROGATES, loose};

/// The members of a class that this crate spells out in Rust's syntax, without surrogates.
pub(crate) fn class(class: &str) -> CharSet {
    parse(class).expect("the built-in classes are valid")
}

fn parse(class: &str) -> Option<CharSet> {
    let set = match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => CharSet::from_ranges(
            class.iter().map(|range| (range.start().into(), range.end().into())),
        ),
        HirKind::Literal(literal) => {
            CharSet::single(std::str::from_utf8(&literal.0).ok()?.chars().next()?.into())
        }
        _ => CharSet::default(),
    };
    Some(set.difference(&CharSet::from_ranges([SURROGATES])))
}

/// The members of Rust's `\p{name}`, with surrogates where Unicode counts them.
///
/// A table is built once and lives for the rest of the run. Names are normalised first, so there
/// are only so many.
pub(crate) fn property(name: &str) -> Option<&'static CharSet> {
    type Tables = FxHashMap<String, &'static CharSet>;
    static TABLES: LazyLock<RwLock<Tables>> = LazyLock::new(RwLock::default);
    let name = loose(name);
    if name.contains('}') || !name.is_ascii() {
        return None;
    }
    if let Some(&known) = TABLES.read().unwrap_or_else(PoisonError::into_inner).get(&name) {
        return Some(known);
    }
    let surrogates = CharSet::from_ranges([SURROGATES]);
    let scalars = || parse(&format!(r"\p{{{name}}}"));
    let set = match name.strip_prefix("gc=").unwrap_or(&name) {
        "cs" | "surrogate" => surrogates,
        "c" | "other" | "any" | "assigned" => scalars()?.union(&surrogates),
        _ => scalars()?,
    };
    let mut tables = TABLES.write().unwrap_or_else(PoisonError::into_inner);
    Some(*tables.entry(name).or_insert_with(|| Box::leak(Box::new(set))))
}

/// Whether `character` has the property `name`.
pub(crate) fn has(name: &str, character: char) -> bool {
    property(name).is_some_and(|members| members.contains(character.into()))
}

/// The code points that belong to no script. `regex-syntax` has no table of them.
pub(crate) fn unknown_script() -> CharSet {
    class(r"[\p{Cn}\p{Co}]").union(&CharSet::from_ranges([SURROGATES]))
}
