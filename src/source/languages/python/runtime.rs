//! Python's library, and how it finds a module's file.

use std::path::{Path, PathBuf};

use crate::Dialect;
use crate::source::program::{Builtin, Constant, EscapeStyle, FlagBit, Operation, Runtime};

pub(super) static RUNTIME: Runtime = Runtime {
    function,
    method,
    constant,
    module_files,
    constructor: "__init__",
    passes_self: true,
    ..Runtime::of(Dialect::Python)
};

/// Stands for each flag that only the `regex` module has.
const OTHER_FLAG: i64 = 1 << 20;

pub(super) const FLAGS: &[(i64, FlagBit)] = &[
    (256, FlagBit::Letter('a')),
    (2, FlagBit::Letter('i')),
    (8, FlagBit::Letter('m')),
    (16, FlagBit::Letter('s')),
    (64, FlagBit::Letter('x')),
    (32, FlagBit::Letter('u')),
    (4, FlagBit::Unsupported("re.LOCALE")),
    (OTHER_FLAG, FlagBit::Unsupported("a flag of the regex module")),
];

fn constant(path: &str) -> Option<Constant> {
    let text = |text: &str| Some(Constant::Text(text.into()));
    let (module, name) = path.rsplit_once('.')?;
    Some(Constant::Integer(match (module.trim_end_matches(".RegexFlag"), name) {
        ("string", "digits") => return text("0123456789"),
        ("string", "hexdigits") => return text("0123456789abcdefABCDEF"),
        ("string", "ascii_lowercase") => return text(&String::from_iter('a'..='z')),
        ("string", "ascii_uppercase") => return text(&String::from_iter('A'..='Z')),
        ("string", "ascii_letters") => {
            return text(&String::from_iter(('a'..='z').chain('A'..='Z')));
        }
        ("string", "punctuation") => {
            return text(&String::from_iter(('!'..='~').filter(char::is_ascii_punctuation)));
        }
        ("string", "whitespace") => return text(" \t\n\r\x0B\x0C"),
        ("re" | "regex", "A" | "ASCII") => 256,
        ("re" | "regex", "I" | "IGNORECASE") => 2,
        ("re" | "regex", "M" | "MULTILINE") => 8,
        ("re" | "regex", "S" | "DOTALL") => 16,
        ("re" | "regex", "X" | "VERBOSE") => 64,
        ("re" | "regex", "U" | "UNICODE") => 32,
        ("re" | "regex", "L" | "LOCALE") => 4,
        ("re" | "regex", "NOFLAG" | "DEBUG" | "V0" | "VERSION0") => 0,
        ("regex", _) if !name.contains(char::is_lowercase) => OTHER_FLAG,
        _ => return None,
    }))
}

fn function(path: &str) -> Option<Builtin> {
    Some(Operation::plain(match path {
        "re.escape" => {
            Operation::Escape(EscapeStyle::Backslash("()[]{}?*+-|^$\\.&~# \t\n\r\x0B\x0C"))
        }
        "re.sub" => Operation::Substitute,
        "textwrap.dedent" => Operation::Dedent,
        "str" => Operation::ToText,
        "len" => Operation::Length,
        "chr" => Operation::CharOfCode,
        "ord" => Operation::CodeOfChar,
        "list" | "tuple" => Operation::ToList,
        "dict" | "collections.OrderedDict" => Operation::ToMap,
        "map" => return Some(Builtin(Operation::Map, &[1, 0])),
        "filter" => return Some(Builtin(Operation::Filter, &[1, 0])),
        "typing.cast" => return Some(Builtin(Operation::Same, &[1, 0])),
        "sorted" => Operation::Sort { in_place: false },
        "reversed" => Operation::Reverse { in_place: false },
        "range" => Operation::Range,
        "zip" => Operation::Zip,
        "enumerate" => Operation::Enumerate,
        "getattr" => Operation::GetMember,
        "callable" => Operation::IsCallable,
        "isinstance" => Operation::IsInstance,
        "locals" | "vars" => Operation::Locals,
        "globals" => Operation::Globals,
        "functools.partial" => Operation::Partial,
        "print" | "repr" | "set" | "frozenset" | "any" | "all" | "min" | "max" | "bool"
        | "hasattr" => Operation::Pure,
        _ => return None,
    }))
}

fn method(name: &str) -> Option<Builtin> {
    Some(Operation::plain(match name {
        "join" => return Some(Builtin(Operation::Join(""), &[1, 0])),
        "format" => Operation::BraceFormat,
        "split" => Operation::Split,
        "replace" => Operation::Replace,
        "sub" => Operation::Substitute,
        "strip" => Operation::Trim { start: true, end: true },
        "lstrip" => Operation::Trim { start: true, end: false },
        "rstrip" => Operation::Trim { start: false, end: true },
        "lower" => Operation::Lower,
        "upper" => Operation::Upper,
        "startswith" => Operation::StartsWith,
        "endswith" => Operation::EndsWith,
        "find" => Operation::IndexOf,
        "encode" => Operation::ToBytes(true),
        "decode" => Operation::ToBytes(false),
        "append" => Operation::Push,
        "extend" => Operation::Extend,
        "sort" => Operation::Sort { in_place: true },
        "reverse" => Operation::Reverse { in_place: true },
        "copy" => Operation::Copy,
        "keys" => Operation::Keys,
        "values" => Operation::Values,
        "items" => Operation::Entries,
        "get" => Operation::Get,
        "update" => Operation::Update,
        "index" | "count" => Operation::Pure,
        _ => return None,
    }))
}

/// A name is looked for beside the outermost package of `from`, and as a package in the folders above.
fn module_files(from: &Path, module: &str) -> Vec<PathBuf> {
    const FOLDERS_ABOVE: usize = 3;
    let name = module.trim_start_matches('.');
    let (dots, inner) = (module.len() - name.len(), name.replace('.', "/"));
    let in_folder = |folder: &Path| {
        let file = (!name.is_empty()).then(|| folder.join(format!("{inner}.py")));
        [folder.join(&inner).join("__init__.py")]
            .into_iter()
            .chain(file)
            .find(|path| path.is_file())
    };
    if dots > 0 {
        return from.ancestors().nth(dots).and_then(in_folder).into_iter().collect();
    }
    let mut roots =
        from.ancestors().skip(1).skip_while(|folder| folder.join("__init__.py").is_file());
    let beside = roots.next().map(Path::to_owned);
    let top = name.split('.').next().unwrap_or(name);
    let above =
        roots.take(FOLDERS_ABOVE).flat_map(|folder| [folder.to_owned(), folder.join("src")]);
    let packages = above.filter(|folder| folder.join(top).join("__init__.py").is_file());
    beside.into_iter().chain(packages).find_map(|folder| in_folder(&folder)).into_iter().collect()
}
