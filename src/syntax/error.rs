//! Why a pattern was refused, and where.

use std::ops::Range;

use super::{Dialect, LENGTH_LIMIT, NESTING_LIMIT, Span};

/// A pattern that its dialect refuses, or that passes a size limit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
pub struct ParseError {
    kind: ErrorKind,
    span: Span,
    dialect: Dialect,
}

impl ParseError {
    pub(super) fn new(fault: Fault, text: &str, dialect: Dialect) -> Self {
        let (kind, Span { mut start, end }) = *fault.0;
        let mut end = end.min(text.len());
        start = start.min(end);
        while !text.is_char_boundary(start) {
            start -= 1;
        }
        while !text.is_char_boundary(end) {
            end += 1;
        }
        Self { kind, span: Span { start, end }, dialect }
    }

    /// The bytes of the pattern at fault. It is empty if the fault is in the flags or the length.
    pub fn span(&self) -> Range<usize> {
        self.span.range()
    }

    /// The dialect that refused the pattern.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// A short, stable name for the kind of error, the same in every dialect.
    pub(crate) fn cause(&self) -> &'static str {
        self.kind.cause()
    }

    /// How far the dialect got. The one that got furthest is most likely the one that was meant.
    pub(super) fn progress(&self) -> (bool, usize) {
        match self.kind {
            ErrorKind::UnknownFlag(..) => (false, 0),
            // These come to light only at the end of the text.
            ErrorKind::UnclosedGroup | ErrorKind::UnknownGroup => (true, usize::MAX),
            _ => (true, self.span.start),
        }
    }
}

/// An error on its way out of a parser. Boxed, so that results stay small on the usual path.
#[derive(Debug)]
pub(super) struct Fault(Box<(ErrorKind, Span)>);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum ErrorKind {
    #[error("the pattern is longer than the limit of {} MiB", LENGTH_LIMIT >> 20)]
    TooLong,
    #[error("the pattern nests deeper than the limit of {NESTING_LIMIT}")]
    TooDeep,
    #[error("{1} has no flag {0:?}")]
    UnknownFlag(char, Dialect),
    #[error("the flag {0:?} is given twice")]
    RepeatedFlag(char),
    #[error("the flags {0:?} and {1:?} cannot be used together")]
    ConflictingFlags(char, char),
    #[error("these inline flags are not valid")]
    InvalidFlags,
    #[error("flags for the whole pattern must stand at its start")]
    LateFlags,
    #[error("this group is never closed")]
    UnclosedGroup,
    #[error("this `)` closes no group")]
    UnopenedGroup,
    #[error("this class is never closed")]
    UnclosedClass,
    #[error("this comment is never closed")]
    UnclosedComment,
    #[error("a `\\Q` that starts in a comment and goes on after it is not read")]
    QuoteInComment,
    #[error("{0} has no such kind of group")]
    UnknownGroupKind(Dialect),
    #[error("this is not a known verb, setting or callout")]
    UnknownVerb,
    #[error("this quantifier follows nothing that can be repeated")]
    NothingToRepeat,
    #[error("the count's minimum is above its maximum")]
    CountOrder,
    #[error("the count is above the limit of {0}")]
    CountTooLarge(u32),
    #[error("nested counts multiply to more than the limit of {0}")]
    NestedCountTooLarge(u32),
    #[error("{0:?} must be escaped here")]
    MustEscape(char),
    #[error("the pattern ends with a lone backslash")]
    TrailingBackslash,
    #[error("{0} has no such escape here")]
    InvalidEscape(Dialect),
    #[error("this number is not a character")]
    InvalidCharacter,
    #[error("this character is more than one byte")]
    NotAByte,
    #[error("unknown Unicode property")]
    UnknownProperty,
    #[error("unknown character name")]
    UnknownCharacterName,
    #[error("unknown POSIX class")]
    UnknownPosixClass,
    #[error("a POSIX class must stand inside a class, as in `[[:alpha:]]`")]
    PosixOutsideClass,
    #[error("the range's first character is above its last")]
    RangeOrder,
    #[error("a range needs a single character at each end")]
    RangeOfClass,
    #[error("a set operation needs one operand on each side; nest classes to mix operations")]
    InvalidSetOperation,
    #[error("expected a class, an escape or an operator between two of them")]
    InvalidExtendedClass,
    #[error("a class that holds strings cannot be negated")]
    NegatedStrings,
    #[error("this is not a valid group name or number")]
    InvalidName,
    #[error("this group name clashes with an earlier one")]
    DuplicateName,
    #[error("the pattern has more than the limit of {0} groups")]
    TooManyGroups(u32),
    #[error("the pattern has more than the limit of {0} group names")]
    TooManyNames(usize),
    #[error("this refers to a group that does not exist")]
    UnknownGroup,
    #[error("this refers to a group that has not ended yet")]
    OpenGroup,
    #[error("this is not a valid condition")]
    InvalidCondition,
    #[error("this conditional has too many branches")]
    TooManyBranches,
    #[error("a lookbehind must have a fixed length")]
    VariableLookbehind,
    #[error("a lookbehind must have a greatest length")]
    UnboundedLookbehind,
    #[error("this lookbehind is too long or too complicated")]
    LongLookbehind,
    #[error("`\\K` is not allowed in a lookaround")]
    ResetInLookaround,
    #[error("expected a letter, `ε`, `∅` or `(`; in textbook notation `+` is union")]
    MissingOperand,
    #[error("a label must be one character or one class")]
    NotALabel,
    #[error("rust has no {0}")]
    Unsupported(&'static str),
    /// A cause, and a message in the words of `regex-syntax`.
    #[error("{1}")]
    Rust(&'static str, String),
}

impl ErrorKind {
    fn cause(&self) -> &'static str {
        match self {
            Self::TooLong | Self::TooManyGroups(_) | Self::TooManyNames(_) => "too_long",
            Self::TooDeep => "too_deep",
            Self::UnknownFlag(..)
            | Self::RepeatedFlag(_)
            | Self::ConflictingFlags(..)
            | Self::InvalidFlags
            | Self::LateFlags => "invalid_flags",
            Self::UnclosedGroup | Self::UnclosedComment => "unclosed_group",
            Self::UnopenedGroup => "unopened_group",
            Self::UnclosedClass => "unclosed_class",
            Self::UnknownGroupKind(_) | Self::UnknownVerb => "unknown_group_kind",
            Self::NothingToRepeat => "nothing_to_repeat",
            Self::CountOrder | Self::CountTooLarge(_) | Self::NestedCountTooLarge(_) => {
                "invalid_count"
            }
            Self::MustEscape(_) => "unescaped_character",
            Self::TrailingBackslash
            | Self::InvalidEscape(_)
            | Self::InvalidCharacter
            | Self::NotAByte
            | Self::UnknownCharacterName
            | Self::ResetInLookaround => "invalid_escape",
            Self::UnknownProperty => "unknown_property",
            Self::RangeOrder | Self::RangeOfClass => "invalid_range",
            Self::UnknownPosixClass
            | Self::PosixOutsideClass
            | Self::InvalidSetOperation
            | Self::NegatedStrings
            | Self::InvalidExtendedClass
            | Self::NotALabel => "invalid_class",
            Self::InvalidName => "invalid_name",
            Self::DuplicateName => "duplicate_name",
            Self::UnknownGroup | Self::OpenGroup => "invalid_reference",
            Self::InvalidCondition | Self::TooManyBranches => "invalid_conditional",
            Self::VariableLookbehind | Self::UnboundedLookbehind | Self::LongLookbehind => {
                "invalid_lookbehind"
            }
            Self::MissingOperand => "missing_operand",
            Self::Unsupported(_) | Self::QuoteInComment => "unsupported",
            Self::Rust(cause, _) => cause,
        }
    }

    #[cold]
    pub(super) fn at(self, start: usize, end: usize) -> Fault {
        Fault(Box::new((self, Span { start, end })))
    }

    pub(super) fn over(self, span: Span) -> Fault {
        self.at(span.start, span.end)
    }
}
