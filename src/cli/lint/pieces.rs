//! Where the faulty part of a composed pattern is written.

use std::path::Path;

use super::path_text;
use crate::cli::text::{shortened, visible};
use crate::lint::{Finding, Linted, MOST_UNDERLINES, Underline};
use crate::source::Position;
use crate::source::literal::PieceOrigin;

/// How many characters of a whole pattern, and of one piece, are shown.
const PATTERN_WIDTH: usize = 400;
const PIECE_WIDTH: usize = 60;

pub(super) struct PiecePlace<'a> {
    pub(super) path: String,
    pub(super) position: Position,
    /// What it adds to the pattern.
    pub(super) text: &'a str,
    is_imported: bool,
}

/// The pieces that have some of what `finding` underlines. There are none unless the pattern is composed.
pub(super) fn at_fault<'a>(file: &'a Linted, finding: &'a Finding) -> Vec<PiecePlace<'a>> {
    let site = finding.site.map(|id| file.checked.site(id)).filter(|site| site.is_composed);
    let (Some(site), Underline::Spans(spans, _)) = (site, &finding.diagnostic.underline) else {
        return Vec::new();
    };
    let here = |at: usize| (path_text(&file.path), file.checked.source.position(at), false);
    let places = site.literal.pieces_in(spans).filter_map(|piece| {
        let (path, position, is_imported) = match &piece.origin {
            PieceOrigin::Written { string, .. } => here(string.content.start),
            PieceOrigin::Derived(range) => here(range.start),
            PieceOrigin::Imported { path, place } => (path_text(from_here(path)), *place, true),
            PieceOrigin::Computed | PieceOrigin::Hole { .. } => return None,
        };
        Some(PiecePlace {
            path,
            position,
            text: &site.literal.text[piece.bytes.clone()],
            is_imported,
        })
    });
    places.take(4 * MOST_UNDERLINES).collect()
}

fn from_here(path: &Path) -> &Path {
    Path::new(".").canonicalize().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path)
}

/// What a reader cannot see at the place of `finding`: the whole pattern, and its pieces in other files.
pub(super) fn notes(file: &Linted, finding: &Finding) -> Vec<String> {
    let Some(site) = finding.site.map(|id| file.checked.site(id)) else { return Vec::new() };
    let is_in_sight = |origin: &PieceOrigin| matches!(origin, PieceOrigin::Written { string, .. } if site.literal.range.contains(&string.content.start));
    let mut notes = Vec::new();
    if site.is_composed && !matches!(&site.literal.pieces[..], [only] if is_in_sight(&only.origin))
    {
        notes.push(format!(
            "the whole pattern is `{}`",
            shortened(&site.literal.text, PATTERN_WIDTH)
        ));
    }
    if site.is_partial() {
        let missing = if site.literal.has_holes() { "a part is" } else { "the flags are" };
        notes.push(format!("{missing} known only at run time; the fault shows with each sample that was tried there"));
    }
    let mut imported: Vec<_> =
        at_fault(file, finding).into_iter().filter(|it| it.is_imported).collect();
    imported.dedup_by(|a, b| (&a.path, a.position) == (&b.path, b.position));
    for PiecePlace { path, position, text, .. } in imported.into_iter().take(MOST_UNDERLINES) {
        notes.push(format!(
            "`{}` is written at {path}:{}:{}",
            shortened(text, PIECE_WIDTH),
            position.line,
            position.column
        ));
    }
    notes.into_iter().map(|note| visible(&note).into_owned()).collect()
}
