//! What an expression can be.

use std::rc::Rc;

use super::paths::Decision;
use super::text::Text;
use super::unknown::{ModuleId, Place, Unknown};
use crate::Dialect;
use crate::ids::define_id;
use crate::source::program::{Builtin, Constant, Exit, SinkId};

define_id! {
    /// A place in memory.
    pub(super) CellId
}
define_id! {
    /// An object, a map, a class or a module.
    pub(super) ObjectId
}
define_id! {
    /// A function, with the variables that it can see.
    pub(super) ClosureId
}

#[derive(Clone)]
pub(super) enum Value {
    /// Of a variable that has not been assigned yet.
    Unset,
    /// Of a member that the object does not have.
    Absent,
    Undefined,
    Null,
    Bool(bool),
    Integer(i64),
    Text(Rc<Text>),
    Regex(Rc<Regex>),
    /// Its cell holds `Items`.
    List(CellId),
    Items(Rc<Vec<Value>>),
    Object(ObjectId),
    Closure(ClosureId),
    Bound(Rc<Bound>),
    Builtin(Builtin),
    Sink(ModuleId, SinkId),
    /// This import, which is followed when its variable is read.
    Import(Place),
    Unknown(Rc<Unknown>),
    Either(Rc<Either>),
    /// Of a statement that leaves its block.
    Exit(Exit, Rc<Value>),
}

pub(super) struct Regex {
    pub(super) source: Rc<Text>,
    pub(super) flags: String,
    pub(super) dialect: Dialect,
}

/// A function with its `this` and its first arguments.
pub(super) struct Bound {
    pub(super) callee: Value,
    pub(super) this: Option<Value>,
    pub(super) arguments: Arguments,
}

/// One value if a condition holds, and another if not.
pub(super) struct Either {
    pub(super) decision: Decision,
    pub(super) yes: Value,
    pub(super) no: Value,
    leaves: usize,
    may_exit: bool,
}

#[derive(Clone, Default)]
pub(super) struct Arguments {
    pub(super) positional: Vec<Value>,
    pub(super) keywords: Vec<(Rc<str>, Value)>,
    /// An unknown value, if there may be more arguments.
    pub(super) others: Option<Value>,
}

/// Why an evaluation has no value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    /// This path throws, or cannot be taken.
    DeadEnd,
    Limit,
}

pub(super) type Outcome<T = Value> = Result<T, Stop>;

impl From<Text> for Value {
    fn from(text: Text) -> Self {
        Self::Text(Rc::new(text))
    }
}

impl From<&Constant> for Value {
    fn from(constant: &Constant) -> Self {
        match constant {
            Constant::Undefined => Self::Undefined,
            Constant::Null => Self::Null,
            Constant::Bool(value) => Self::Bool(*value),
            Constant::Integer(value) => Self::Integer(*value),
            Constant::Text(text) => Text::computed(&**text).into(),
        }
    }
}

impl Value {
    /// `yes` if `decision` holds, and else `no`.
    pub(super) fn either(decision: Decision, yes: &Self, no: &Self) -> Self {
        let (yes, no) = (yes.given(decision, true), no.given(decision, false));
        match (&yes, &no) {
            // A variable is not read on a path on which it has no value.
            (Self::Unset, _) => no,
            (_, Self::Unset) => yes,
            _ if yes.is_same_as(&no) => yes,
            _ => {
                let (leaves, may_exit) =
                    (yes.leaf_count() + no.leaf_count(), yes.may_exit() || no.may_exit());
                Self::Either(Rc::new(Either { decision, yes, no, leaves, may_exit }))
            }
        }
    }

    fn given(&self, decision: Decision, holds: bool) -> Self {
        match self {
            Self::Either(it) if it.decision == decision => {
                if holds { &it.yes } else { &it.no }.given(decision, holds)
            }
            _ => self.clone(),
        }
    }

    /// The same choices, with each value that they lead to replaced.
    pub(super) fn map(&self, leaf: &mut dyn FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Either(it) => Self::either(it.decision, &it.yes.map(leaf), &it.no.map(leaf)),
            _ => leaf(self),
        }
    }

    /// Each value that it may be, with the decisions that lead there.
    pub(super) fn leaves(&self) -> Vec<(Vec<(Decision, bool)>, &Self)> {
        let Self::Either(it) = self else { return vec![(Vec::new(), self)] };
        let mut leaves = Vec::new();
        for (holds, side) in [(true, &it.yes), (false, &it.no)] {
            let below = side.leaves().into_iter();
            leaves.extend(
                below.map(|(path, leaf)| ([&[(it.decision, holds)], &path[..]].concat(), leaf)),
            );
        }
        leaves
    }

    pub(super) fn leaf_count(&self) -> usize {
        if let Self::Either(it) = self { it.leaves } else { 1 }
    }

    pub(super) fn may_exit(&self) -> bool {
        match self {
            Self::Either(it) => it.may_exit,
            other => matches!(other, Self::Exit(..)),
        }
    }

    pub(super) fn always_exits(&self) -> bool {
        match self {
            Self::Either(it) => it.may_exit && it.yes.always_exits() && it.no.always_exits(),
            other => matches!(other, Self::Exit(..)),
        }
    }

    /// Whether both are surely one value.
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unset, Self::Unset)
            | (Self::Absent, Self::Absent)
            | (Self::Undefined, Self::Undefined)
            | (Self::Null, Self::Null) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => {
                Rc::ptr_eq(a, b) || (a.known().is_some() && a.known() == b.known())
            }
            (Self::Regex(a), Self::Regex(b)) => Rc::ptr_eq(a, b),
            (Self::List(a), Self::List(b)) => a == b,
            (Self::Items(a), Self::Items(b)) => Rc::ptr_eq(a, b),
            (Self::Object(a), Self::Object(b)) => a == b,
            (Self::Closure(a), Self::Closure(b)) => a == b,
            (Self::Bound(a), Self::Bound(b)) => Rc::ptr_eq(a, b),
            (Self::Builtin(a), Self::Builtin(b)) => a == b,
            (Self::Import(a), Self::Import(b)) => a == b,
            (Self::Unknown(a), Self::Unknown(b)) => a.id == b.id,
            (Self::Either(a), Self::Either(b)) => Rc::ptr_eq(a, b),
            (Self::Exit(a, first), Self::Exit(b, second)) => a == b && first.is_same_as(second),
            _ => false,
        }
    }

    /// Its string, if it is one without a hole.
    pub(super) fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { text.known() } else { None }
    }

    pub(super) fn is_nothing(&self) -> bool {
        matches!(self, Self::Undefined | Self::Null)
    }
}

impl Arguments {
    pub(super) fn of(positional: impl Into<Vec<Value>>) -> Self {
        Self { positional: positional.into(), ..Self::default() }
    }

    /// It is unknown if it is not among those that are seen, but there may be more.
    pub(super) fn get(&self, position: Option<usize>, keyword: &str) -> Option<&Value> {
        let named = || self.keywords.iter().find(|it| *it.0 == *keyword).map(|it| &it.1);
        position.and_then(|at| self.positional.get(at)).or_else(named).or(self.others.as_ref())
    }

    pub(super) fn values(&self) -> impl Iterator<Item = &Value> {
        self.positional.iter().chain(self.keywords.iter().map(|it| &it.1)).chain(&self.others)
    }
}
