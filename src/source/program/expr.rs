//! The expressions of a [`Program`](super::Program).

use super::runtime::{Constant, Operation};
use crate::ids::define_id;
use crate::source::literal::QuotedText;

define_id! {
    /// An expression. Its parts come before it.
    pub(crate) ExprId
}
define_id! {
    /// A variable of one file.
    pub(crate) VariableId
}
define_id! {
    /// A function, the body of a class, or a file.
    pub(crate) FunctionId
}
define_id! {
    /// A call that takes a pattern.
    pub(crate) SinkId
}

pub(crate) enum Expr {
    /// A value that is not known. The parts are evaluated, and anything may be done with them.
    Unknown(Vec<ExprId>),
    Constant(Constant),
    /// A string literal, or the text between two holes of a template.
    Quoted(QuotedText),
    /// A regex literal, with its flags.
    Regex(ExprId, Box<str>),
    /// The parts as strings, joined.
    Template(Vec<ExprId>),
    List(Vec<ExprId>),
    /// An object or a dictionary. Each entry is a `Pair` or a `Spread`.
    Map(Vec<ExprId>),
    Function(FunctionId),
    Class {
        bases: Vec<ExprId>,
        body: FunctionId,
    },
    Operation(Operation),
    /// A function that takes a pattern, and is passed on without being called.
    Sink(SinkId),

    Variable(VariableId),
    /// A name that the file does not declare.
    Global(Box<str>),
    /// A module, or one name in it.
    Import(Box<str>, Option<Box<str>>),
    This,
    /// `This`, with the methods of the base class.
    Super,
    /// The arguments of the function, as a list.
    Arguments,
    Member(ExprId, Box<str>),
    Index(ExprId, ExprId),

    /// Strings joined, or numbers added.
    Sum(Vec<ExprId>),
    Binary(Operator, ExprId, ExprId),
    Not(ExprId),
    Logic(Logic, ExprId, ExprId),
    Call(Box<CallExpr>),

    // These stand only in a list, a map, a call or the target of an assignment.
    Pair(ExprId, ExprId),
    Spread(ExprId),
    Keyword(Box<str>, ExprId),
    SpreadKeywords(ExprId),
    /// A target, and the value that it takes if none is given.
    Default(ExprId, ExprId),

    /// A target and its value. A list or a map as the target takes the value apart.
    Assign(ExprId, ExprId),
    /// Statements. It has no value.
    Block(Vec<ExprId>),
    /// The same, with the value of the last.
    Sequence(Vec<ExprId>),
    If(ExprId, ExprId, ExprId),
    While {
        condition: ExprId,
        body: ExprId,
        update: ExprId,
    },
    ForEach {
        target: ExprId,
        items: ExprId,
        body: ExprId,
    },
    /// Any one of these runs, and it is not known which.
    OneOf(Vec<ExprId>),
    /// A `break` leaves this.
    Breakable(ExprId),
    Try {
        body: ExprId,
        handler: ExprId,
    },
    Exit(Exit, ExprId),
    /// It returns the value of this body, unless that returns by itself.
    Returning(ExprId),
    /// The path ends here, as it throws, or jumps in a way that is not followed.
    Throw,
}

pub(crate) struct CallExpr {
    pub(crate) callee: ExprId,
    pub(crate) arguments: Vec<ExprId>,
    pub(crate) is_new: bool,
    pub(crate) sink: Option<SinkId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Subtract,
    Multiply,
    /// Or Python's formatting of a string.
    Modulo,
    BitOr,
    BitAnd,
    ShiftLeft,
    Equal,
    /// JavaScript's and PHP's `==`.
    LooselyEqual,
    Less,
    Greater,
    In,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Logic {
    And,
    Or,
    /// `??`.
    OrIfNull,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exit {
    Return,
    Break,
    Continue,
}

impl Expr {
    /// Visits the expressions directly below, but not the body of a function.
    pub(crate) fn for_each_part(&self, mut visit: impl FnMut(ExprId)) {
        match self {
            Self::Unknown(parts)
            | Self::Template(parts)
            | Self::List(parts)
            | Self::Map(parts)
            | Self::Class { bases: parts, .. }
            | Self::Sum(parts)
            | Self::Block(parts)
            | Self::Sequence(parts)
            | Self::OneOf(parts) => parts.iter().copied().for_each(visit),
            Self::Regex(only, _)
            | Self::Member(only, _)
            | Self::Not(only)
            | Self::Spread(only)
            | Self::Keyword(_, only)
            | Self::SpreadKeywords(only)
            | Self::Breakable(only)
            | Self::Returning(only)
            | Self::Exit(_, only) => visit(*only),
            Self::Index(a, b)
            | Self::Binary(_, a, b)
            | Self::Logic(_, a, b)
            | Self::Pair(a, b)
            | Self::Default(a, b)
            | Self::Assign(a, b)
            | Self::Try { body: a, handler: b } => [*a, *b].into_iter().for_each(visit),
            Self::If(a, b, c)
            | Self::While { condition: a, body: b, update: c }
            | Self::ForEach { target: a, items: b, body: c } => {
                [*a, *b, *c].into_iter().for_each(visit)
            }
            Self::Call(call) => {
                [&[call.callee], &call.arguments[..]].concat().into_iter().for_each(visit)
            }
            Self::Constant(_)
            | Self::Quoted(_)
            | Self::Function(_)
            | Self::Operation(_)
            | Self::Sink(_)
            | Self::Variable(_)
            | Self::Global(_)
            | Self::Import(..)
            | Self::This
            | Self::Super
            | Self::Arguments
            | Self::Throw => {}
        }
    }
}
