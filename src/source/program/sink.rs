//! A call that takes a pattern: where its arguments are, and which engine runs it.

use std::ops::Range;

use crate::Dialect;
use crate::source::usage::Usage;

#[derive(Clone)]
pub(crate) struct Sink {
    pub(crate) range: Range<usize>,
    pub(crate) pattern: Argument,
    pub(crate) form: PatternForm,
    pub(crate) flags: FlagSource,
    pub(crate) dialect: Dialect,
    pub(crate) variant: Option<&'static Variant>,
    /// All that its file does with the regex.
    pub(crate) usage: Usage,
    /// The value of the call is the regex.
    pub(crate) compiles: bool,
    /// Only the name of the method says that it takes a pattern, so it may be of another class.
    /// It counts only where it is given a string that is a valid regex.
    pub(crate) is_tentative: bool,
    /// An option that changes what the pattern means, in a way that is not modelled.
    pub(crate) unsupported: Option<&'static str>,
}

/// Where an argument stands: at a position, or under a keyword.
#[derive(Clone, Copy)]
pub(crate) struct Argument(pub(crate) Option<usize>, pub(crate) &'static str);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PatternForm {
    One,
    /// A pattern or a list of them.
    List,
    /// The first item of each in a list, or the keys of a map.
    Keys,
}

#[derive(Clone)]
pub(crate) enum FlagSource {
    /// As the dialect's letters.
    Fixed(String),
    /// A string of those letters.
    Letters(Argument),
    /// An integer, with the meaning of each of its bits.
    Bits(Argument, &'static [(i64, FlagBit)]),
    /// They follow the pattern, which stands between delimiters.
    AfterDelimiter,
    /// They are set in a way that is not followed.
    Unknown,
}

#[derive(Clone, Copy)]
pub(crate) enum FlagBit {
    Letter(char),
    Unsupported(&'static str),
    /// The text is taken literally, and so is no regex.
    Literal,
}

/// A library whose syntax and engine are close to those of a dialect, but are not modelled. Its
/// patterns get no verdict of slowness and no safe fix.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub(crate) name: &'static str,
    /// It differs from its dialect in the direction of this one. So that is tried on a pattern which
    /// the first refuses, and a rewrite must hold in both.
    pub(crate) neighbour: Dialect,
}

impl FlagSource {
    pub(crate) fn argument(&self) -> Option<Argument> {
        if let Self::Letters(argument) | Self::Bits(argument, _) = self {
            Some(*argument)
        } else {
            None
        }
    }
}

impl Argument {
    pub(crate) const FIRST: Self = Self(Some(0), "");
}

impl Sink {
    /// A call that gives the regex of its first argument, with no flags.
    pub(crate) fn compiling(range: Range<usize>, dialect: Dialect) -> Self {
        Self { compiles: true, ..Self::using(range, dialect, Usage::NONE) }
    }

    /// A call of which `usage` is all that is done with that regex.
    pub(crate) fn using(range: Range<usize>, dialect: Dialect, usage: Usage) -> Self {
        Self {
            range,
            pattern: Argument::FIRST,
            form: PatternForm::One,
            flags: FlagSource::Fixed(String::new()),
            dialect,
            variant: None,
            usage,
            compiles: false,
            is_tentative: false,
            unsupported: None,
        }
    }
}
