//! Pattern lists.

use std::path::Path;

use super::{Scan, Site};
use crate::lint::literal::{Family, Literal, Piece, Quoting};
use crate::lint::settings::Settings;
use crate::lint::usage::Usage;

pub(super) fn scan(_path: &Path, source: &str, settings: &Settings) -> Scan {
    let mut scan = Scan::default();
    let mut start = 0;
    for line in source.split(['\n', '\r']) {
        let range = start..start + line.len();
        start = range.end + 1;
        let piece = Piece::new(range.clone(), Quoting::new(Family::Plain, '\n'));
        let literal =
            Literal::read(source, range.clone(), vec![piece]).filter(|_| !line.is_empty());
        scan.sites.extend(literal.map(|literal| Site {
            literal,
            flags: settings.analysis.flags.clone(),
            dialect: settings.analysis.dialect,
            usage: Usage::ESCAPES,
            call: range,
            unsupported: None,
        }));
    }
    scan
}
