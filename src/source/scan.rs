//! Finding the regexes of one source file.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::evaluator::{Found, Imported, evaluate};
use super::language::Language;
use super::project::Project;
use super::read::{ReadOptions, read};
use super::site::{FileScan, Site, Unresolved};
use crate::syntax::parse;

/// Where a file is, so that its imports can be followed.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    /// Absolute.
    pub(crate) path: &'a Path,
    pub(crate) project: &'a Project,
    /// The project's own functions that take what the library's `compile` takes.
    pub(crate) wrappers: &'a [String],
}

pub(crate) fn scan(text: &str, language: &dyn Language, around: Surroundings) -> FileScan {
    scan_code(text, language, around, false)
}

pub(super) fn scan_code(
    text: &str,
    language: &dyn Language,
    around: Surroundings,
    is_embedded: bool,
) -> FileScan {
    let Surroundings { path, project, wrappers } = around;
    let (may_have_regex, needs_program) =
        (language.may_have_regex(text, wrappers), language.may_import(text));
    if !may_have_regex && !needs_program {
        return FileScan::default();
    }
    let (mut scan, program) =
        read(text, ReadOptions { language, wrappers, is_embedded, needs_program });
    if let Some(program) = program {
        let evaluation =
            evaluate(Imported { path: path.to_owned(), program: Arc::new(program) }, project);
        scan.unresolved = evaluation
            .unresolved
            .into_iter()
            .map(|(range, reason)| Unresolved { range, reason })
            .collect();
        let mut distinct = IndexMap::<_, Site, FxBuildHasher>::default();
        for site in evaluation.found.into_iter().filter_map(|found| site(found, language)) {
            let key = (
                site.literal.range.clone(),
                site.literal.text.clone(),
                site.flags.clone(),
                site.dialect,
            );
            let usage = site.usage;
            distinct
                .entry(key)
                .and_modify(|first| first.usage = first.usage.and(usage))
                .or_insert(site);
        }
        scan.sites.extend(distinct.into_values());
    }
    if !may_have_regex && scan.sites.is_empty() {
        scan.gaps.clear();
    }
    scan.sorted()
}

fn site(
    Found { sink, literal, call, flags, is_composed }: Found,
    language: &dyn Language,
) -> Option<Site> {
    let (lacks_flags, flags) = (flags.is_none(), flags.unwrap_or_default());
    let is_read_as =
        |dialect| literal.has_holes() || parse(&literal.text, Some(dialect), &flags).is_ok();
    if sink.is_tentative && !is_read_as(sink.dialect) {
        return None;
    }
    let (dialect, unsupported) = match sink.variant {
        Some(variant) if !is_read_as(sink.dialect) => match is_read_as(variant.neighbour) {
            true => (variant.neighbour, sink.unsupported),
            false => (sink.dialect, Some("syntax that only this library has")),
        },
        _ => (sink.dialect, sink.unsupported),
    };
    let usage = sink.usage.and(language.usage_of_flags(&flags));
    Some(Site {
        literal,
        flags,
        lacks_flags,
        dialect: Some(dialect),
        variant: sink.variant,
        usage,
        call,
        unsupported,
        is_composed,
    })
}
