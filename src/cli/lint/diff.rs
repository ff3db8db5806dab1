//! `lint --diff`: the fixes as a patch.

use std::io::{IsTerminal, Write};

use similar::{Algorithm, TextDiff};

use super::path_text;
use crate::cli::Failure;
use crate::cli::text::{shortened, visible};
use crate::lint::Linted;

/// How much of a line a terminal is shown.
const WIDTH: usize = 1000;

pub(super) fn write(files: &[Linted], out: &mut dyn Write) -> Result<(), Failure> {
    for file in files {
        let Some([before, after]) = &file.preview else { continue };
        let path = visible(&path_text(&file.path)).into_owned();
        let diff = TextDiff::configure().algorithm(Algorithm::Patience).diff_lines(before, after);
        let [old, new] = ["a/", "b/"]
            .map(|side| format!("{}{path}", if file.path.is_absolute() { "" } else { side }));
        let patch = diff.unified_diff().header(&old, &new).to_string();
        if !std::io::stdout().is_terminal() {
            // A program that applies the patch needs it exactly.
            out.write_all(patch.as_bytes())?;
            continue;
        }
        for line in patch.lines() {
            writeln!(out, "{}", visible(&shortened(&line.replace('\t', "    "), WIDTH)))?;
        }
    }
    Ok(())
}
