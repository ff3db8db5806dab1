//! What differs between languages as they run. Each gives one [`Runtime`].

use std::path::{Path, PathBuf};

use crate::Dialect;

pub(crate) struct Runtime {
    /// That of its regex literals, and of the library's functions that take a pattern.
    pub(crate) dialect: Dialect,
    /// A function of the library by its dotted path, such as `re.escape`.
    pub(crate) function: fn(&str) -> Option<Builtin>,
    /// A method of strings, lists, maps and regexes. Its receiver is its first argument.
    pub(crate) method: fn(&str) -> Option<Builtin>,
    /// A constant of the library by its dotted path, such as `re.VERBOSE`.
    pub(crate) constant: fn(&str) -> Option<Constant>,
    /// The files that may hold a module which the first argument imports, the likeliest first.
    pub(crate) module_files: fn(&Path, &str) -> Vec<PathBuf>,
    /// The name of the method that sets up an instance.
    pub(crate) constructor: &'static str,
    /// A method takes its instance as its first parameter, and a dictionary's keys are no members.
    pub(crate) passes_self: bool,
    /// JavaScript's objects: every key is a string, what is missing is `undefined`, an empty list
    /// is true, and a module shows only what it puts in `exports`.
    pub(crate) has_script_objects: bool,
    /// A position in a string counts bytes.
    pub(crate) counts_bytes: bool,
    /// The string "0" is false.
    pub(crate) zero_text_is_false: bool,
}

#[derive(Clone)]
pub(crate) enum Constant {
    Undefined,
    Null,
    Bool(bool),
    Integer(i64),
    /// A string that a fix cannot be written into.
    Text(Box<str>),
}

/// An operation, and which of a call's arguments it takes in turn. With none, it takes them all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Builtin(pub(crate) Operation, pub(crate) &'static [usize]);

/// What the libraries have in common. The subject is the first argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operation {
    /// The subject as it is.
    Same,
    /// Some value, and no argument is changed.
    Pure,

    // Strings.
    ToText,
    /// The same, or the items of a list joined, where that stands for a string builder.
    BuiltText,
    /// A list, and the separator. This one is used if none is given.
    Join(&'static str),
    /// With no separator, at runs of white space.
    Split,
    /// JavaScript's, whose second argument may be a regex, and whose third has `$1`.
    ReplaceInScript {
        all: bool,
    },
    /// Each occurrence of a string by a string.
    Replace,
    /// Python's `re.sub`, of a pattern, its replacement and the text.
    Substitute,
    /// Python's `textwrap.dedent`.
    Dedent,
    Trim {
        start: bool,
        end: bool,
    },
    Lower,
    Upper,
    /// From a start to an end, which count back from the end if they are negative.
    Slice,
    /// The same, where they cannot be negative.
    Substring,
    /// From a start, for a length.
    Substr,
    CharAt,
    Repeat,
    Concat,
    StartsWith,
    EndsWith,
    Contains,
    IndexOf,
    Length,
    /// `%s`, as in `Sprintf`.
    Printf,
    /// `{}`, as in Python's `format`.
    BraceFormat,
    Escape(EscapeStyle),
    /// From a string to Python's `bytes`, or back.
    ToBytes(bool),
    CharOfCode,
    CodeOfChar,
    /// Whether a regex matches a text.
    Test,

    // Lists.
    ListOf,
    ListOfLength,
    /// A new list of the subject's items, or a new map of its entries.
    Copy,
    ToList,
    /// With a function that gets the item, and in JavaScript its index.
    Map,
    Filter,
    ForEach,
    Reduce,
    Push,
    Extend,
    Sort {
        in_place: bool,
    },
    Reverse {
        in_place: bool,
    },
    Range,
    Zip,
    /// Pairs of an index or a key, and its value.
    Entries,
    /// Pairs of an index, and what a loop gives.
    Enumerate,

    // Maps and objects.
    Keys,
    Values,
    Get,
    GetMember,
    Has,
    /// Copies the entries of the others into the subject.
    Update,
    ToMap,
    DefineProperty,
    /// An empty object with the subject as its prototype.
    Inherit,
    /// The variables in sight, as a map.
    Locals,
    Globals,

    // Types and functions.
    TypeOf,
    /// `Object.prototype.toString`.
    ClassOf,
    IsList,
    IsCallable,
    IsInstance,
    Call,
    Apply,
    /// A function with its `this` and first arguments.
    Bind,
    /// The same without `this`.
    Partial,
}

/// How a function makes a text into a regex that matches it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EscapeStyle {
    /// With a backslash before each of these.
    Backslash(&'static str),
    /// Between `\Q` and `\E`.
    Quoted,
    /// PHP's, whose second argument is one more character to escape.
    Delimited,
    /// JavaScript's `RegExp.escape`, with many a `\x2d`.
    Hexadecimal,
}

impl Runtime {
    /// For a language to state its differences from.
    pub(crate) const fn of(dialect: Dialect) -> Self {
        Self {
            dialect,
            function: |_| None,
            method: |_| None,
            constant: |_| None,
            module_files: |_, _| Vec::new(),
            constructor: "constructor",
            passes_self: false,
            has_script_objects: false,
            counts_bytes: false,
            zero_text_is_false: false,
        }
    }
}

impl Operation {
    /// With the arguments in their own order.
    pub(crate) const fn plain(self) -> Builtin {
        Builtin(self, &[])
    }

    pub(crate) fn changes_its_subject(self) -> bool {
        matches!(
            self,
            Self::Push
                | Self::Extend
                | Self::Update
                | Self::DefineProperty
                | Self::Sort { in_place: true }
                | Self::Reverse { in_place: true }
        )
    }
}
