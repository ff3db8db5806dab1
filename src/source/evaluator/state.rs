//! All that the evaluator knows while it works on one file.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::paths::{Decision, Paths};
use super::store::{Store, Time};
use super::text::Text;
use super::unknown::{Cause, MAIN, ModuleId, Place, Unknown};
use super::value::{Arguments, CellId, ClosureId, ObjectId, Outcome, Stop, Value};
use crate::ids::{IdVec, define_id};
use crate::source::program::{ExprId, FunctionId, Program, Runtime, SinkId};

define_id! {
    /// The variables of one call.
    pub(super) ScopeId
}

/// Gives the other files of the project.
pub(in crate::source) trait Loader {
    /// The files that may hold `module`, as the file `from` names it.
    fn files(&self, from: &Path, module: &str, runtime: &Runtime) -> Vec<Imported>;

    /// The names of the functions that `program` imports, and that may make a regex of an argument.
    fn imported_wrappers(&self, path: &Path, program: &Program) -> FxHashSet<Box<str>>;
}

#[derive(Clone)]
pub(in crate::source) struct Imported {
    pub(in crate::source) path: PathBuf,
    pub(in crate::source) program: Arc<Program>,
}

pub(super) struct Module {
    pub(super) file: Imported,
    /// What an import of it gives. In JavaScript that is the member `exports` of this.
    pub(super) object: Option<ObjectId>,
}

pub(super) struct Scope {
    pub(super) module: ModuleId,
    pub(super) function: FunctionId,
    /// The cell of its first variable. The others follow.
    pub(super) first_cell: u32,
    pub(super) parent: Option<ScopeId>,
    pub(super) this: Option<Value>,
    pub(super) arguments: Option<Rc<Arguments>>,
}

/// Where an expression is evaluated.
#[derive(Clone)]
pub(super) struct Frame {
    pub(super) program: Arc<Program>,
    pub(super) module: ModuleId,
    pub(super) scope: ScopeId,
}

pub(super) struct Closure {
    pub(super) function: FunctionId,
    pub(super) scope: ScopeId,
    pub(super) born: Time,
    /// The calls under way when it was made.
    pub(super) made_in: Vec<ExprId>,
    /// The class or the object that it is a method of.
    pub(super) home: Option<ObjectId>,
    pub(super) members: Option<ObjectId>,
    pub(super) was_called: bool,
    /// When it was first given to code that is not followed.
    pub(super) escaped_at: Option<Time>,
}

pub(super) struct Object {
    pub(super) kind: ObjectKind,
    pub(super) members: IndexMap<Rc<str>, CellId, FxBuildHasher>,
    pub(super) bases: Vec<Value>,
    /// It holds false while all the members are known.
    pub(super) is_open: CellId,
    pub(super) born: Time,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ObjectKind {
    Map,
    Class,
    Instance,
    Module(ModuleId),
}

/// A function that is yet to be explored.
pub(super) struct Task {
    pub(super) closure: ClosureId,
    /// A class or an instance, if it is not the closure's own home.
    pub(super) receiver: Option<ObjectId>,
    pub(super) calls: Vec<ExprId>,
}

/// One pattern that has reached a sink.
pub(super) struct Record {
    pub(super) sink: (ModuleId, SinkId),
    /// The calls of the main file that led there, the outermost first.
    pub(super) calls: Vec<ExprId>,
    pub(super) text: Rc<Text>,
    /// It reaches the sink only under some condition.
    pub(super) is_conditional: bool,
    /// As in the [`Run`] that made it.
    pub(super) explored: Option<FunctionId>,
    pub(super) has_receiver: bool,
    pub(super) flags: Result<String, Rc<Unknown>>,
    pub(super) unsupported: Option<&'static str>,
}

/// What has been seen of one function of the main file.
#[derive(Clone, Default)]
pub(super) struct Progress {
    /// It has a sink, or calls a wrapper, or a function inside it does.
    pub(super) is_wanted: bool,
    pub(super) was_entered: bool,
    pub(super) was_called: bool,
    /// Some call of it was not followed to its end.
    pub(super) has_unseen_calls: bool,
    pub(super) times_explored: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SinkProgress {
    Unreached,
    Reached,
    /// Its pattern and flags are the same wherever it is reached from.
    Settled,
}

pub(super) struct Evaluator<'a> {
    pub(super) loader: &'a dyn Loader,
    /// Whether the result is no longer wanted.
    pub(super) is_stale: &'a dyn Fn() -> bool,
    pub(super) runtime: &'static Runtime,
    pub(super) modules: IdVec<ModuleId, Module>,
    pub(super) scopes: IdVec<ScopeId, Scope>,
    pub(super) closures: IdVec<ClosureId, Closure>,
    pub(super) objects: IdVec<ObjectId, Object>,
    pub(super) store: Store,
    pub(super) paths: Paths,
    pub(super) known: Known,
    pub(super) run: Run,

    pub(super) steps: usize,
    /// Evaluation stops when `steps` falls to this.
    pub(super) floor: usize,
    /// Calls and loops leave this many steps for the code around them.
    pub(super) reserve: usize,
    /// The top levels of imported files have steps of their own, so that no call pays for one.
    pub(super) import_steps: usize,
    pub(super) depth: usize,
    /// The expression that is being worked out.
    pub(super) here: Place,
    /// How many unknown values have been made.
    pub(super) unknowns: u32,

    pub(super) wrappers: FxHashSet<Box<str>>,
    pub(super) functions: IdVec<FunctionId, Progress>,
    pub(super) sinks: IdVec<SinkId, SinkProgress>,
    pub(super) tasks: VecDeque<Task>,
    pub(super) records: Vec<Record>,
}

/// What is worked out once.
#[derive(Default)]
pub(super) struct Known {
    /// The result of an operation on an unknown value, by its id and the operation.
    pub(super) results: FxHashMap<(u32, Box<str>), Value>,
    /// The members that have been assigned in an unknown value.
    pub(super) shadows: FxHashMap<u32, ObjectId>,
    /// The number of each constant that an unknown value is compared with.
    pub(super) constants: FxHashMap<String, u32>,
    /// One decision for each condition that is made of several.
    pub(super) conditions: FxHashMap<Vec<Vec<(Decision, bool)>>, Decision>,
    pub(super) imports: FxHashMap<(ModuleId, Box<str>), Vec<ModuleId>>,
    /// Scopes in which no statement has run.
    pub(super) blank_scopes: FxHashMap<(ModuleId, FunctionId), ScopeId>,
    pub(super) instances: FxHashMap<ObjectId, Value>,
    /// The functions that have passed their limit once.
    pub(super) costly: FxHashSet<(ModuleId, FunctionId)>,
}

/// The state of one run: of a file's top level, or of one function that is explored.
#[derive(Clone, Default)]
pub(super) struct Run {
    /// What was made before this may have been changed by code that is not seen.
    pub(super) start: Time,
    /// When the explored function was given away. It may have run at any time since.
    pub(super) escaped_at: Option<Time>,
    pub(super) explored: Option<FunctionId>,
    /// The class or the instance that a method is explored for. Nothing has changed that one yet.
    pub(super) receiver: Option<ObjectId>,
    /// The calls of the main file that are under way, the outermost first.
    pub(super) calls: Vec<ExprId>,
    pub(super) active: Vec<(ModuleId, FunctionId)>,
    /// The literals that the main file has passed to another.
    pub(super) passed: Vec<Place>,
    /// Sinks are not recorded.
    pub(super) is_muted: bool,
    /// A loop is being run only to see what it changes.
    pub(super) is_rehearsal: bool,
}

impl Evaluator<'_> {
    pub(super) fn program(&self, module: ModuleId) -> Arc<Program> {
        self.modules[module].file.program.clone()
    }

    pub(super) fn frame(&self, scope: ScopeId) -> Frame {
        let module = self.scopes[scope].module;
        Frame { program: self.program(module), module, scope }
    }

    pub(super) fn charge(&mut self, steps: usize) -> Outcome<()> {
        self.steps = self.steps.saturating_sub(steps).max(self.floor.min(self.steps));
        if self.steps > self.floor { Ok(()) } else { Err(Stop::Limit) }
    }

    /// Runs `work` on at most `most` steps, and none of the reserve.
    pub(super) fn limited<T>(&mut self, most: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, most) = (self.floor, if (self.is_stale)() { 0 } else { most });
        self.floor = outer.max(self.reserve).max(self.steps.saturating_sub(most));
        let result = work(self);
        self.floor = outer;
        result
    }

    /// Runs `work` with no sink recorded.
    pub(super) fn muted<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let was_muted = std::mem::replace(&mut self.run.is_muted, true);
        let result = work(self);
        self.run.is_muted = was_muted;
        result
    }

    pub(super) fn new_unknown(&mut self, cause: Cause) -> Unknown {
        self.unknowns += 1;
        Unknown {
            id: self.unknowns,
            cause,
            origin: self.here,
            place: self.here,
            path: None,
            is_escaped: false,
        }
    }

    pub(super) fn unknown(&mut self, cause: Cause) -> Value {
        Value::Unknown(Rc::new(self.new_unknown(cause)))
    }

    /// The result of an operation on `inputs`. It has the cause of the first that is not known.
    pub(super) fn derived<'v>(&mut self, inputs: impl IntoIterator<Item = &'v Value>) -> Unknown {
        let inputs: Vec<_> = inputs.into_iter().collect();
        let source = inputs.iter().find_map(|input| match input {
            Value::Unknown(unknown) if unknown.path.is_none() => Some(unknown),
            Value::Text(text) => text.holes().next(),
            _ => None,
        });
        let is_open = |input: &&Value| {
            matches!(input, Value::Unknown(_) | Value::Either(_) | Value::Object(_))
        };
        let is_fixed = !inputs.is_empty() && !inputs.iter().any(is_open);
        let new = self.new_unknown(if is_fixed { Cause::NotModelled } else { Cause::RunTime });
        match source {
            Some(source) => Unknown { cause: source.cause, origin: source.origin, ..new },
            None => new,
        }
    }

    pub(super) fn unknown_from<'v>(
        &mut self,
        inputs: impl IntoIterator<Item = &'v Value>,
    ) -> Value {
        Value::Unknown(Rc::new(self.derived(inputs)))
    }

    /// What has been seen of `function`, if it is in the main file.
    pub(super) fn progress(
        &mut self,
        module: ModuleId,
        function: FunctionId,
    ) -> Option<&mut Progress> {
        (module == MAIN).then(|| &mut self.functions[function])
    }
}
