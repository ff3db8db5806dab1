//! PHP's library, and how it finds the file of a class. A method is named as `name()`, as a class
//! may have a property of the same name.

use std::path::{Path, PathBuf};

use crate::Dialect;
use crate::source::program::{Builtin, Constant, EscapeStyle, Operation, Runtime};

pub(super) static RUNTIME: Runtime = Runtime {
    function,
    constant,
    module_files,
    constructor: "__construct()",
    counts_bytes: true,
    zero_text_is_false: true,
    ..Runtime::of(Dialect::Php)
};

fn constant(name: &str) -> Option<Constant> {
    (name == "PHP_EOL").then(|| Constant::Text("\n".into()))
}

pub(super) fn function(name: &str) -> Option<Builtin> {
    Some(Operation::plain(match name {
        "sprintf" => Operation::Printf,
        "implode" | "join" => return Some(Builtin(Operation::Join(""), &[1, 0])),
        "explode" => return Some(Builtin(Operation::Split, &[1, 0])),
        "str_replace" => return Some(Builtin(Operation::Replace, &[2, 0, 1])),
        "array_map" => return Some(Builtin(Operation::Map, &[1, 0])),
        "preg_quote" => Operation::Escape(EscapeStyle::Delimited),
        "str_repeat" => Operation::Repeat,
        "trim" => Operation::Trim { start: true, end: true },
        "ltrim" => Operation::Trim { start: true, end: false },
        "rtrim" => Operation::Trim { start: false, end: true },
        "strtolower" => Operation::Lower,
        "strtoupper" => Operation::Upper,
        "substr" => Operation::Substr,
        "strlen" | "count" => Operation::Length,
        "chr" => Operation::CharOfCode,
        "array_keys" => Operation::Keys,
        "array_values" => Operation::Values,
        "array_push" => Operation::Push,
        "is_array" | "in_array" | "array_key_exists" | "array_merge" | "isset" | "empty" => {
            Operation::Pure
        }
        _ => return None,
    }))
}

/// As an autoloader does: folders follow namespaces, from some folder that is above both files.
/// A path that `require` names is taken from the folder of `from`.
fn module_files(from: &Path, class: &str) -> Vec<PathBuf> {
    if class.ends_with(".php") {
        return vec![from.with_file_name(class.trim_start_matches('/'))];
    }
    let Some((namespace, class)) = class.split_once(' ') else { return Vec::new() };
    let (own, theirs): (Vec<_>, Vec<_>) =
        (namespace.split_terminator('\\').collect(), class.split('\\').collect());
    let shared = own.iter().zip(&theirs[..theirs.len() - 1]).take_while(|(a, b)| a == b).count();
    let folder =
        from.ancestors().nth(1 + own.len() - shared).filter(|_| shared > 0 || own.is_empty());
    Vec::from_iter(
        folder.map(|folder| folder.join(theirs[shared..].join("/")).with_extension("php")),
    )
}
