//! Go's library, and how it finds the files of a package.

use std::path::{Path, PathBuf};

use crate::Dialect;
use crate::source::program::{Builtin, EscapeStyle, Operation, Runtime};

pub(super) static RUNTIME: Runtime =
    Runtime { function, method, module_files, counts_bytes: true, ..Runtime::of(Dialect::Go) };

/// How a file names its own package.
pub(super) const OWN_PACKAGE: &str = ".";

fn function(path: &str) -> Option<Builtin> {
    Some(Operation::plain(match path {
        "fmt.Sprintf" => Operation::Printf,
        "regexp.QuoteMeta" => Operation::Escape(EscapeStyle::Backslash(r"\.+*?()|[]{}^$")),
        "strings.Join" => Operation::Join(""),
        "strings.Split" => Operation::Split,
        "strings.ReplaceAll" => Operation::Replace,
        "strings.Repeat" => Operation::Repeat,
        "strings.TrimSpace" | "strings.Trim" => Operation::Trim { start: true, end: true },
        "strings.ToLower" => Operation::Lower,
        "strings.ToUpper" => Operation::Upper,
        "strings.HasPrefix" => Operation::StartsWith,
        "strings.HasSuffix" => Operation::EndsWith,
        "strconv.Itoa" => Operation::ToText,
        "len" => Operation::Length,
        _ if path.starts_with("fmt.") || path.starts_with("log.") => Operation::Pure,
        _ => return None,
    }))
}

fn method(name: &str) -> Option<Builtin> {
    (name == "String").then_some(Operation::ToText.plain())
}

/// The files of the same folder, or of a package of the same module.
fn module_files(from: &Path, package: &str) -> Vec<PathBuf> {
    let in_module = |folder: &Path| {
        let manifest = Some(folder.join("go.mod")).filter(|path| path.is_file())?;
        let text = std::fs::read_to_string(manifest).ok()?;
        let module = text.lines().find_map(|line| line.trim().strip_prefix("module "))?.trim();
        Some(folder.join(package.strip_prefix(module)?.trim_start_matches('/')))
    };
    let folder = if package == OWN_PACKAGE {
        from.parent().map(Path::to_owned)
    } else {
        from.ancestors().find_map(in_module)
    };
    let entries = folder.and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let is_source = |path: &PathBuf| {
        path.to_str().is_some_and(|it| it.ends_with(".go") && !it.ends_with("_test.go"))
    };
    let mut files: Vec<_> = entries.map(|entry| entry.path()).filter(is_source).collect();
    files.sort();
    files
}
