//! Finding the regexes of one source file.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::evaluator::{Found, Imported, evaluate, evaluate_written_out};
use super::language::Language;
use super::project::Project;
use super::read::{ReadOptions, read};
use super::site::{FileScan, Site, Unresolved};
use super::usage::Facts;
use crate::syntax::parse;

/// Where a file is, so that its imports can be followed.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    /// Absolute.
    pub(crate) path: &'a Path,
    pub(crate) project: &'a Project,
    /// The project's own functions that take what the library's `compile` takes.
    pub(crate) wrappers: &'a [String],
    pub(crate) effort: ScanEffort<'a>,
}

/// What an editor can spare a scan.
#[derive(Clone, Copy)]
pub(crate) struct ScanEffort<'a> {
    /// Otherwise only the patterns that are written out are found, which takes no evaluation.
    pub(crate) follows_pieces: bool,
    /// Once this is true the rest of the work is passed over, and the result must be dropped.
    pub(crate) is_stale: &'a (dyn Fn() -> bool + Sync),
}

impl ScanEffort<'_> {
    pub(crate) const FULL: Self = Self { follows_pieces: true, is_stale: &|| false };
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
    let Surroundings { path, project, wrappers, effort } = around;
    let (may_have_regex, needs_program) = (
        language.may_have_regex(text, wrappers),
        effort.follows_pieces && language.may_import(text),
    );
    if !may_have_regex && !needs_program {
        return FileScan::default();
    }
    let (mut scan, program) = read(
        text,
        ReadOptions { language, parser: &project.parser, wrappers, is_embedded, needs_program },
    );
    if let Some(program) = program.filter(|_| !(effort.is_stale)()) {
        let file = Imported { path: path.to_owned(), program: Arc::new(program) };
        let evaluation = match effort.follows_pieces {
            true => evaluate(file, project, effort.is_stale),
            false => evaluate_written_out(file, project),
        };
        scan.unresolved = evaluation
            .unresolved
            .into_iter()
            .map(|(range, reason)| Unresolved { range, reason })
            .collect();
        let mut distinct = IndexMap::<_, Site, FxBuildHasher>::default();
        let mut places: FxHashSet<_> = scan.unresolved.iter().map(|it| it.range.clone()).collect();
        for found in evaluation.found {
            let (is_doubtful, is_tentative) =
                (found.is_composed && found.is_conditional, found.sink.is_tentative);
            let site = site(found, language);
            // The conditions that lead to an invalid pattern may never hold together.
            if (is_doubtful || is_tentative) && !site.literal.has_holes() && !is_valid(&site) {
                let reason = "it is invalid under conditions that may never hold".to_owned();
                let is_new = !is_tentative && places.insert(site.literal.range.clone());
                scan.unresolved
                    .extend(is_new.then_some(Unresolved { range: site.literal.range, reason }));
                continue;
            }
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
        let strings: FxHashSet<_> =
            distinct.values().flat_map(|site| site.literal.string_starts()).collect();
        for site in scan.sites.iter_mut().filter(|site| site.usage.has(Facts::NEVER_RUN)) {
            site.is_only_a_piece = !effort.follows_pieces
                || site.literal.string_starts().any(|start| strings.contains(&start));
        }
        scan.sites.extend(distinct.into_values());
    }
    if !may_have_regex && scan.sites.is_empty() {
        scan.gaps.clear();
    }
    scan.sorted()
}

fn is_valid(site: &Site) -> bool {
    site.unsupported.is_none() && parse(&site.literal.text, site.dialect, &site.flags).is_ok()
}

fn site(found: Found, language: &dyn Language) -> Site {
    let Found { sink, literal, call, flags, is_composed, .. } = found;
    let (lacks_flags, flags) = (flags.is_none(), flags.unwrap_or_default());
    let is_read_as =
        |dialect| literal.has_holes() || parse(&literal.text, Some(dialect), &flags).is_ok();
    // What the usual library refuses is meant for the one that may be imported in its place.
    let stand_in = || {
        language
            .stand_in()
            .filter(|_| sink.usage.has(Facts::OTHER_ENGINE) && !is_read_as(sink.dialect))
    };
    let variant = sink.variant.or_else(stand_in);
    let (dialect, unsupported) = match variant {
        Some(variant) if !is_read_as(sink.dialect) => match is_read_as(variant.neighbour) {
            true => (variant.neighbour, sink.unsupported),
            false => (sink.dialect, Some("syntax that only this library has")),
        },
        _ => (sink.dialect, sink.unsupported),
    };
    let usage = sink.usage.and(language.usage_of_flags(&flags));
    Site {
        literal,
        flags,
        lacks_flags,
        dialect: Some(dialect),
        variant,
        usage,
        call,
        unsupported,
        is_composed,
        is_only_a_piece: false,
    }
}
