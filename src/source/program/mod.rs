//! A source file in one small language, which is all that the evaluator knows.
//!
//! Each real language is *lowered* to it. What has no counterpart here becomes [`Expr::Unknown`],
//! so a construct that a language leaves out costs a pattern, and never makes one up.
//!
//! | File | Job |
//! |---|---|
//! | `expr` | The expressions. Statements are expressions too. |
//! | `sink` | A call that takes a pattern |
//! | `runtime` | What differs between languages as they run: their library, and a few rules |
//! | `lowering` | What every language uses to build a program |
//! | `facts` | Who writes each variable, and which functions can lead to a regex |
//! | `imports` | Which other files may have a wrapper that this one calls |
//! | `reach` | Which regexes a string literal can end up in |

mod expr;
mod facts;
mod imports;
mod lowering;
mod reach;
mod runtime;
mod sink;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use expr::{
    CallExpr, Exit, Expr, ExprId, FunctionId, Logic, Operator, SinkId, VariableId,
};
pub(crate) use lowering::{Lower, Lowering};
pub(crate) use runtime::{Builtin, Constant, EscapeStyle, Operation, Runtime};
use rustc_hash::{FxHashMap, FxHashSet};
pub(crate) use sink::{Argument, FlagBit, FlagSource, PatternForm, Sink, Variant};

use super::text::{Position, SourceText};
use crate::ids::IdVec;

pub(crate) struct Program {
    pub(crate) source: String,
    /// The same with its lines, once a place in it is asked for.
    lines: OnceLock<SourceText>,
    pub(crate) runtime: &'static Runtime,
    pub(crate) nodes: IdVec<ExprId, ExprNode>,
    pub(crate) variables: IdVec<VariableId, Local>,
    /// The first is the file itself. A function comes before those inside it.
    pub(crate) functions: IdVec<FunctionId, Function>,
    /// Each with the expression that calls it, or passes it on.
    pub(crate) sinks: IdVec<SinkId, (Sink, ExprId)>,
    /// The modules that every name is imported from.
    pub(crate) star_imports: Vec<String>,
    pub(crate) top_level: FxHashMap<Box<str>, VariableId>,
    /// The properties that some function sets in an object which outlives its call.
    pub(crate) late_properties: FxHashSet<Box<str>>,
}

pub(crate) struct ExprNode {
    pub(crate) expr: Expr,
    pub(crate) range: Range<usize>,
    pub(crate) function: FunctionId,
    pub(crate) parent: Option<ExprId>,
}

/// A variable. Those of a block live as long as their function.
pub(crate) struct Local {
    pub(crate) name: Box<str>,
    pub(crate) function: FunctionId,
    /// Its place among the variables of that function.
    pub(crate) slot: u32,
    /// No other file can read it.
    pub(crate) is_private: bool,
    pub(crate) reads: Vec<ExprId>,
    pub(crate) write_count: u32,
    /// The only value that it is ever given.
    pub(crate) constant: Option<ExprId>,
    /// The list or the object in it may be changed.
    pub(crate) is_mutated: bool,
    /// An inner function, which may run at any time, assigns to it or changes what is in it.
    pub(crate) is_volatile: bool,
}

pub(crate) struct Function {
    pub(crate) kind: FunctionKind,
    pub(crate) parent: Option<FunctionId>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) body: ExprId,
    /// Its variables, by slot.
    pub(crate) locals: Vec<VariableId>,
    /// What callers call it, or "".
    pub(crate) name: Box<str>,
    /// How many expressions it has, without those of inner functions.
    pub(crate) size: usize,
    /// It is written as an argument, or is called where it stands.
    pub(crate) is_inline: bool,
    /// It is a method with a sink whose pattern may come from its instance.
    pub(crate) has_own_pattern: bool,
    /// The variables of outer functions that it, or one inside it, changes.
    pub(crate) late_writes: Vec<VariableId>,
    /// The variables of outer functions that it calls.
    pub(crate) callees: Vec<VariableId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FunctionKind {
    Plain,
    /// It has the `this` of the code around it.
    Arrow,
    /// It runs once, with the class as `this`.
    ClassBody,
    /// Its `this` is the class, however it is called.
    ClassMethod,
    /// It has no `this`.
    StaticMethod,
    /// It is called when its property is read.
    Getter,
    /// Its body runs at some later time, as that of a generator does.
    Deferred,
}

pub(crate) struct Parameter {
    pub(crate) target: ExprId,
    pub(crate) kind: ParameterKind,
    pub(crate) default: Option<ExprId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ParameterKind {
    Plain,
    KeywordOnly,
    /// A list of the other arguments.
    Rest,
    /// A map of the other keyword arguments.
    RestKeywords,
}

impl Parameter {
    pub(crate) fn plain(target: ExprId) -> Self {
        Self { target, kind: ParameterKind::Plain, default: None }
    }
}

impl Program {
    pub(crate) const FILE: FunctionId = FunctionId(0);
    /// The name of the method that gives an instance the fields that its class declares.
    pub(crate) const FIELDS: &'static str = "#fields";

    pub(crate) fn expr(&self, id: ExprId) -> &Expr {
        &self.nodes[id].expr
    }

    pub(crate) fn range(&self, id: ExprId) -> Range<usize> {
        self.nodes[id].range.clone()
    }

    pub(crate) fn position(&self, id: ExprId) -> Position {
        self.lines
            .get_or_init(|| SourceText::new(self.source.clone()))
            .position(self.nodes[id].range.start)
    }

    /// `function`, and those around it.
    pub(crate) fn ancestors(&self, function: FunctionId) -> impl Iterator<Item = FunctionId> {
        std::iter::successors(Some(function), |&inner| self.functions[inner].parent)
    }
}
