//! Where the faulty part of a composed pattern is written.

use std::path::Path;

use super::diagnostic::{MOST_UNDERLINES, Underline};
use super::findings::{Checked, Finding};
use super::paths::{from_here, path_text};
use crate::display::{shortened, visible};
use crate::source::Position;
use crate::source::literal::PieceOrigin;

/// How many characters of a whole pattern, and of one piece, are shown.
const PATTERN_WIDTH: usize = 400;
const PIECE_WIDTH: usize = 60;

pub(crate) struct PiecePlace<'a> {
    /// `None` for the file of the finding.
    pub(crate) file: Option<&'a Path>,
    pub(crate) position: Position,
    /// What it adds to the pattern.
    pub(crate) text: &'a str,
}

impl PiecePlace<'_> {
    /// As it is shown, where the finding is in `own`.
    pub(crate) fn path(&self, own: &Path) -> String {
        path_text(self.file.map_or(own, from_here))
    }
}

/// The pieces that have some of what `finding` underlines. There are none unless the pattern is composed.
pub(crate) fn at_fault<'a>(checked: &'a Checked, finding: &'a Finding) -> Vec<PiecePlace<'a>> {
    let site = finding.site.map(|id| checked.site(id)).filter(|site| site.is_composed);
    let (Some(site), Underline::Spans(spans, _)) = (site, &finding.diagnostic.underline) else {
        return Vec::new();
    };
    let here = |at: usize| (None, checked.source.position(at));
    let places = site.literal.pieces_in(spans).filter_map(|piece| {
        let (file, position) = match &piece.origin {
            PieceOrigin::Written { string, .. } => here(string.content.start),
            PieceOrigin::Derived(range) => here(range.start),
            PieceOrigin::Imported { path, place } => (Some(path.as_path()), *place),
            PieceOrigin::Computed | PieceOrigin::Hole { .. } => return None,
        };
        Some(PiecePlace { file, position, text: &site.literal.text[piece.bytes.clone()] })
    });
    places.take(4 * MOST_UNDERLINES).collect()
}

/// What a reader cannot see at the place of `finding`: the whole pattern, and its pieces in other files.
pub(crate) fn notes(checked: &Checked, finding: &Finding) -> Vec<String> {
    let Some(site) = finding.site.map(|id| checked.site(id)) else { return Vec::new() };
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
        at_fault(checked, finding).into_iter().filter(|it| it.file.is_some()).collect();
    imported.dedup_by(|a, b| (a.file, a.position) == (b.file, b.position));
    for piece in imported.into_iter().take(MOST_UNDERLINES) {
        let (path, PiecePlace { position, text, .. }) = (piece.path(Path::new("")), piece);
        notes.push(format!(
            "`{}` is written at {path}:{}:{}",
            shortened(text, PIECE_WIDTH),
            position.line,
            position.column
        ));
    }
    notes.into_iter().map(|note| visible(&note).into_owned()).collect()
}
