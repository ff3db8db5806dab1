//! `lint --diff`: the fixes as a patch.
//!
//! `git apply` works on bytes, and ends a line only at a line feed. So the patch is made of each
//! file's own bytes, whatever its encoding and its line ends. A terminal is shown the text instead.

use std::io::{IsTerminal, Write};
use std::path::{Component, Path, PathBuf};

use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, ChangeTag, capture_diff_slices, group_diff_ops};

use crate::cli::Failure;
use crate::display::{shortened, visible};
use crate::lint::Linted;
use crate::lint::paths::path_text;

/// How much of a line a terminal is shown.
const WIDTH: usize = 1000;
const CONTEXT_LINES: usize = 3;

pub(super) fn write(files: &[Linted], out: &mut dyn Write) -> Result<(), Failure> {
    for file in files {
        let Some(preview) = &file.preview else { continue };
        let path = path_from_here(&file.path).unwrap_or_else(|cause| {
            let path = visible(&path_text(&file.path)).into_owned();
            // Nothing is left to do if this cannot be written.
            let _ = writeln!(
                std::io::stderr(),
                "note: git apply cannot take the patch of {path}: {cause}"
            );
            file.path.components().filter(|part| matches!(part, Component::Normal(_))).collect()
        });
        if !std::io::stdout().is_terminal() {
            out.write_all(&patch(&path, preview.bytes.each_ref().map(Vec::as_slice)))?;
            continue;
        }
        let shown = patch(&path, preview.texts.each_ref().map(String::as_bytes));
        for line in String::from_utf8_lossy(&shown).lines() {
            writeln!(out, "{}", visible(&shortened(&line.replace('\t', "    "), WIDTH)))?;
        }
    }
    Ok(())
}

/// The way from the working folder to `path`, through no link and no `..`, as git requires.
fn path_from_here(path: &Path) -> Result<PathBuf, &'static str> {
    if path == Path::new("-") {
        return Err("standard input has no name; give --stdin-filename");
    }
    let here = Path::new(".").canonicalize().map_err(|_| "the working folder cannot be read")?;
    // A name for standard input need not exist.
    let real = path.canonicalize().unwrap_or_else(|_| here.join(path));
    let inside = real
        .strip_prefix(&here)
        .map_err(|_| "it is outside the working folder; run lint from a folder that holds it")?;
    match inside.iter().any(|name| name.eq_ignore_ascii_case(".git")) {
        true => Err("it is in a .git folder"),
        false => Ok(inside.to_owned()),
    }
}

fn patch(path: &Path, sides: [&[u8]; 2]) -> Vec<u8> {
    let [old, new] =
        sides.map(|bytes| Vec::from_iter(bytes.split_inclusive(|&byte| byte == b'\n')));
    let mut patch =
        format!("--- {}\n+++ {}\n", file_name("a", path), file_name("b", path)).into_bytes();
    for hunk in group_diff_ops(capture_diff_slices(Algorithm::Patience, &old, &new), CONTEXT_LINES)
    {
        patch.extend(format!("{}\n", UnifiedHunkHeader::new(&hunk)).bytes());
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            patch.push(match change.tag() {
                ChangeTag::Equal => b' ',
                ChangeTag::Delete => b'-',
                ChangeTag::Insert => b'+',
            });
            patch.extend(change.value());
            if !change.value().ends_with(b"\n") {
                patch.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    patch
}

/// In quotes and with escapes, as git writes it, unless it is plain.
fn file_name(side: &str, path: &Path) -> String {
    let names = path.iter().flat_map(|name| b"/".iter().chain(name.as_encoded_bytes()));
    let escape = |&byte: &u8| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    let name: String = names.map(escape).collect();
    if name.contains(['\\', ' ']) { format!("\"{side}{name}\"") } else { format!("{side}{name}") }
}
