//! Java's library, and how it finds the file of a class. A method is named with its number of
//! arguments, as in `replace/2`, which tells most overloads apart.

use std::path::{Path, PathBuf};

use crate::Dialect;
use crate::source::program::{Builtin, Constant, EscapeStyle, FlagBit, Operation, Runtime};

pub(super) static RUNTIME: Runtime =
    Runtime { function, method, constant, module_files, ..Runtime::of(Dialect::Java) };

/// The classes whose static members are modelled.
pub(super) const LIBRARY_CLASSES: [&str; 8] =
    ["String", "Pattern", "Arrays", "List", "Integer", "Objects", "Collections", "System"];

/// The constants of `Pattern`.
pub(super) const FLAG_NAMES: [&str; 9] = [
    "CASE_INSENSITIVE",
    "UNIX_LINES",
    "MULTILINE",
    "DOTALL",
    "UNICODE_CASE",
    "COMMENTS",
    "UNICODE_CHARACTER_CLASS",
    "CANON_EQ",
    "LITERAL",
];
pub(super) const FLAGS: &[(i64, FlagBit)] = &[
    (2, FlagBit::Letter('i')),
    (1, FlagBit::Letter('d')),
    (8, FlagBit::Letter('m')),
    (32, FlagBit::Letter('s')),
    (64, FlagBit::Letter('u')),
    (4, FlagBit::Letter('x')),
    (256, FlagBit::Letter('U')),
    (128, FlagBit::Unsupported("CANON_EQ")),
    (16, FlagBit::Literal),
];

fn constant(path: &str) -> Option<Constant> {
    let name = path.strip_prefix("Pattern.")?;
    FLAG_NAMES.iter().position(|it| *it == name).map(|index| Constant::Integer(FLAGS[index].0))
}

fn function(path: &str) -> Option<Builtin> {
    Some(Operation::plain(match path.split_once('/')?.0 {
        "String.format" => Operation::Printf,
        "String.valueOf" | "Integer.toString" if path.ends_with("/1") => Operation::ToText,
        "Pattern.quote" => Operation::Escape(EscapeStyle::Quoted),
        "List.of" | "Arrays.asList" if !path.ends_with("/1") => Operation::ListOf,
        "Objects.requireNonNull" | "Collections.unmodifiableList" | "Arrays.asList" => {
            Operation::Same
        }
        name if name.starts_with("System.") => Operation::Pure,
        _ => return None,
    }))
}

fn method(name: &str) -> Option<Builtin> {
    Some(Operation::plain(match name {
        "toString/0" => Operation::BuiltText,
        "pattern/0" => Operation::ToText,
        "append/1" | "add/1" => Operation::Push,
        "concat/1" => Operation::Concat,
        "replace/2" => Operation::Replace,
        "repeat/1" => Operation::Repeat,
        "trim/0" | "strip/0" => Operation::Trim { start: true, end: true },
        "toLowerCase/0" => Operation::Lower,
        "toUpperCase/0" => Operation::Upper,
        "substring/1" | "substring/2" => Operation::Substring,
        "startsWith/1" => Operation::StartsWith,
        "endsWith/1" => Operation::EndsWith,
        "size/0" => Operation::Length,
        "forEach/1" => Operation::ForEach,
        _ if name.starts_with("formatted/") => Operation::Printf,
        _ => return None,
    }))
}

/// `class` is a full name, or a simple one for a class of the same package.
fn module_files(from: &Path, class: &str) -> Vec<PathBuf> {
    let file = format!("{}.java", class.replace('.', "/"));
    let folders = from.ancestors().skip(1).take(if class.contains('.') { usize::MAX } else { 1 });
    folders.map(|folder| folder.join(&file)).find(|path| path.is_file()).into_iter().collect()
}
