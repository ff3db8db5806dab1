//! JavaScript's library, and how it finds a module's file.

use std::path::{Path, PathBuf};

use crate::Dialect;
use crate::source::program::{Builtin, EscapeStyle, Operation, Runtime};

pub(super) static RUNTIME: Runtime = Runtime {
    function,
    method,
    module_files,
    has_script_objects: true,
    ..Runtime::of(Dialect::Js)
};

const EXTENSIONS: [&str; 8] = ["ts", "tsx", "js", "jsx", "mjs", "cjs", "mts", "cts"];

fn function(path: &str) -> Option<Builtin> {
    Some(Operation::plain(match path {
        "String" => Operation::ToText,
        "String.fromCharCode" | "String.fromCodePoint" => Operation::CharOfCode,
        "RegExp.escape" => Operation::Escape(EscapeStyle::Hexadecimal),
        "lodash.escapeRegExp"
        | "lodash/escapeRegExp"
        | "lodash-es.escapeRegExp"
        | "lodash.escaperegexp" => Operation::Escape(EscapeStyle::Backslash(r"^$\.*+?()[]{}|")),
        "Object.freeze" | "Object.seal" => Operation::Same,
        "Object.keys" => Operation::Keys,
        "Object.values" => Operation::Values,
        "Object.entries" => Operation::Entries,
        "Object.assign" => Operation::Update,
        "Object.create" => Operation::Inherit,
        "Object.hasOwn" => Operation::Has,
        "Object.defineProperty" => Operation::DefineProperty,
        "Array" => Operation::ListOfLength,
        "Object.prototype.toString" => Operation::ClassOf,
        "Array.from" => Operation::ToList,
        "Array.isArray" => Operation::IsList,
        "JSON.stringify" | "Set" | "Map" | "Boolean" => Operation::Pure,
        _ if path.starts_with("console.") => Operation::Pure,
        _ => return None,
    }))
}

fn method(name: &str) -> Option<Builtin> {
    Some(Operation::plain(match name {
        "toString" => Operation::ToText,
        "join" => Operation::Join(","),
        "split" => Operation::Split,
        "replace" => Operation::ReplaceInScript { all: false },
        "replaceAll" => Operation::ReplaceInScript { all: true },
        "trim" => Operation::Trim { start: true, end: true },
        "trimStart" => Operation::Trim { start: true, end: false },
        "trimEnd" => Operation::Trim { start: false, end: true },
        "toLowerCase" => Operation::Lower,
        "toUpperCase" => Operation::Upper,
        "slice" => Operation::Slice,
        "substring" => Operation::Substring,
        "substr" => Operation::Substr,
        "charAt" => Operation::CharAt,
        "charCodeAt" => Operation::CodeOfChar,
        "repeat" => Operation::Repeat,
        "concat" => Operation::Concat,
        "startsWith" => Operation::StartsWith,
        "endsWith" => Operation::EndsWith,
        "includes" => Operation::Contains,
        "indexOf" => Operation::IndexOf,
        "test" => Operation::Test,
        "map" => Operation::Map,
        "filter" => Operation::Filter,
        "forEach" => Operation::ForEach,
        "reduce" => Operation::Reduce,
        "push" => Operation::Push,
        "sort" => Operation::Sort { in_place: true },
        "reverse" => Operation::Reverse { in_place: true },
        "entries" => Operation::Entries,
        "hasOwnProperty" => Operation::Has,
        "some" | "every" | "find" | "findIndex" | "lastIndexOf" | "at" => Operation::Pure,
        "call" => Operation::Call,
        "apply" => Operation::Apply,
        "bind" => Operation::Bind,
        _ => return None,
    }))
}

/// Only a relative path is followed. TypeScript names a file by what it is compiled to.
fn module_files(from: &Path, module: &str) -> Vec<PathBuf> {
    if !module.starts_with('.') {
        return Vec::new();
    }
    let named = from.with_file_name(module);
    let is_typed = from.extension().is_some_and(|it| it.to_string_lossy().contains("ts"));
    let extensions =
        || EXTENSIONS.iter().cycle().skip(if is_typed { 0 } else { 2 }).take(EXTENSIONS.len());
    let added = extensions().map(|it| from.with_file_name(format!("{module}.{it}")));
    let compiled =
        extensions().filter(|_| module.ends_with("js")).map(|it| named.with_extension(it));
    let index = extensions().map(|it| named.join("index").with_extension(it));
    [named.clone()]
        .into_iter()
        .chain(added)
        .chain(compiled)
        .chain(index)
        .find(|path| path.is_file())
        .into_iter()
        .collect()
}
