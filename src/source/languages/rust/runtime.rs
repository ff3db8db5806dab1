//! Rust's library, and how it finds a module's file.

use std::path::{Path, PathBuf};

use crate::Dialect;
use crate::source::program::{Builtin, EscapeStyle, Operation, Runtime};

pub(super) static RUNTIME: Runtime =
    Runtime { function, method, module_files, counts_bytes: true, ..Runtime::of(Dialect::Rust) };

fn function(path: &str) -> Option<Builtin> {
    Some(Operation::plain(match path {
        "regex.escape" | "regex_lite.escape" | "regex_syntax.escape" => {
            Operation::Escape(EscapeStyle::Backslash(r"\.+*?()|[]{}^$#&-~"))
        }
        "String.from" => Operation::ToText,
        _ => return None,
    }))
}

fn method(name: &str) -> Option<Builtin> {
    Some(Operation::plain(match name {
        "as_str" | "to_string" => Operation::ToText,
        "as_ref" | "into" | "iter" | "into_iter" | "copied" | "cloned" | "collect" | "unwrap"
        | "expect" => Operation::Same,
        "clone" | "to_owned" | "to_vec" => Operation::Copy,
        "join" | "concat" => Operation::Join(""),
        "replace" => Operation::Replace,
        "repeat" => Operation::Repeat,
        "trim" => Operation::Trim { start: true, end: true },
        "to_lowercase" => Operation::Lower,
        "to_uppercase" => Operation::Upper,
        "len" => Operation::Length,
        "map" => Operation::Map,
        "enumerate" => Operation::Enumerate,
        "push" => Operation::Push,
        _ => return None,
    }))
}

/// `module` is a path such as `crate::a::b`, `super::a` or `self::a`.
fn module_files(from: &Path, module: &str) -> Vec<PathBuf> {
    let is_folder_file =
        from.file_stem().is_some_and(|stem| stem == "mod" || stem == "lib" || stem == "main");
    let mut folder = if is_folder_file { from.with_file_name("") } else { from.with_extension("") };
    for (index, segment) in module.split("::").enumerate() {
        match segment {
            "crate" => {
                let is_top =
                    |it: &&Path| it.join("lib.rs").is_file() || it.join("main.rs").is_file();
                folder = from.ancestors().find(is_top).map_or(folder, Path::to_owned);
            }
            "super" => _ = folder.pop(),
            "self" => {}
            _ if index == 0 => return Vec::new(),
            _ => folder.push(segment),
        }
    }
    vec![
        folder.with_extension("rs"),
        folder.join("mod.rs"),
        folder.join("lib.rs"),
        folder.join("main.rs"),
    ]
}
