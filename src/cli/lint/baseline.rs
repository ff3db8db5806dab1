//! What a run says of its baseline.

use crate::display::{counted, shortened};
use crate::lint::BaselineOutcome;
use crate::lint::baseline::BaselineEntry;
use crate::lint::paths::path_text;

/// How many stale entries are listed, and how many characters of each pattern. JSON has them all.
const LISTED: usize = 20;
const WIDTH: usize = 60;

pub(super) fn lines(BaselineOutcome { path, stale, update }: &BaselineOutcome) -> Vec<String> {
    let (name, gone) = (path_text(path), stale.iter().map(|entry| entry.count as usize).sum());
    if let Some(update) = update {
        let stored = counted(update.stored as usize, "finding");
        return vec![format!("{name}: stored {stored}, {} added, {gone} removed", update.added)];
    } else if stale.is_empty() {
        return Vec::new();
    }
    let line = |BaselineEntry { path, rule, pattern, .. }: &BaselineEntry| {
        format!("  {path}: {rule} `{}`", shortened(pattern, WIDTH))
    };
    let gone = counted(gone, "stale finding");
    let title = format!(
        "note: {name} has {gone}, no longer in the code; --update-baseline drops such entries"
    );
    let more = (stale.len() > LISTED).then(|| format!("  and {} more", stale.len() - LISTED));
    [title].into_iter().chain(stale.iter().take(LISTED).map(line)).chain(more).collect()
}
