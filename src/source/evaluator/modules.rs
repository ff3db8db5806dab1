//! Imports, and the names that a file does not declare.
//!
//! Another file's top level is evaluated when one of its names is first read. Its own regexes are not
//! recorded, as they belong to that file.

use std::rc::Rc;

use super::state::{Evaluator, Module, ObjectKind, Run};
use super::unknown::{Cause, ModuleId, Place, Unknown};
use super::value::{Bound, ObjectId, Outcome, Stop, Value};
use crate::source::program::{Expr, Program};

/// The most steps for the top level of an imported file, beyond a few for each of its expressions.
const MODULE_STEPS: usize = 100_000;
/// What it costs to look for a module's files.
const LOOKUP_STEPS: usize = 50;

impl Evaluator<'_> {
    /// `value`, with any import in it followed.
    pub(super) fn imported(&mut self, value: &Value) -> Outcome {
        match value {
            Value::Import(place) => self.import(*place),
            Value::Either(_)
                if value.leaf_count() <= 4
                    && value.leaves().iter().any(|leaf| matches!(leaf.1, Value::Import(_))) =>
            {
                self.each(value, &mut |this, leaf| this.imported(leaf))
            }
            _ => Ok(value.clone()),
        }
    }

    pub(super) fn import(&mut self, (from, id): Place) -> Outcome {
        let program = self.program(from);
        let Expr::Import(module, name) = program.expr(id) else {
            return Ok(self.unknown(Cause::Import));
        };
        self.deeper(|this| this.import_from(from, module, name.as_deref()))
    }

    fn import_from(&mut self, from: ModuleId, module: &str, name: Option<&str>) -> Outcome {
        let candidates = self.candidates(from, module)?;
        let declares = |it: &&ModuleId| {
            name.is_some_and(|name| self.modules[**it].file.program.top_level.contains_key(name))
        };
        let is_python_like =
            self.runtime.passes_self || self.runtime.has_script_objects || name.is_none();
        let found =
            candidates.iter().find(declares).or(candidates.first().filter(|_| is_python_like));
        match (found, name) {
            (Some(&found), name) => {
                let exports = self.exports(found)?;
                let Some(name) = name else { return Ok(exports) };
                self.each(&exports, &mut |this, exports| match exports {
                    // CommonJS has no default export, and an import of that gives all.
                    Value::Object(object)
                        if name == "default"
                            && this.objects[*object].members.contains_key(name) =>
                    {
                        this.member(exports, name)
                    }
                    _ if name == "default" => Ok(exports.clone()),
                    _ => this.member(exports, name),
                })
            }
            // A Python package need not have a file of its own.
            (None, Some(name))
                if self.runtime.passes_self
                    && !self.candidates(from, &submodule(module, name))?.is_empty() =>
            {
                self.import_from(from, &submodule(module, name), None)
            }
            (None, None | Some("default")) => Ok(self.external(module, Cause::Import)),
            (None, Some(name)) => Ok(self.external(&submodule(module, name), Cause::Import)),
        }
    }

    fn candidates(&mut self, from: ModuleId, module: &str) -> Outcome<Vec<ModuleId>> {
        if let Some(known) = self.known.imports.get(&(from, module.into())) {
            return Ok(known.clone());
        }
        self.charge(LOOKUP_STEPS)?;
        let mut ids = Vec::new();
        for file in self.loader.files(&self.modules[from].file.path, module, self.runtime) {
            let known =
                self.modules.entries().find(|it| it.1.file.path == file.path).map(|it| it.0);
            ids.push(known.unwrap_or_else(|| self.modules.push(Module { file, object: None })));
        }
        self.known.imports.insert((from, module.into()), ids.clone());
        Ok(ids)
    }

    fn exports(&mut self, module: ModuleId) -> Outcome {
        let object = match self.modules[module].object {
            Some(object) => object,
            None => {
                // It is loaded once, whichever call or condition first needs it.
                let outer = (
                    std::mem::replace(&mut self.run, Run { is_muted: true, ..Run::default() }),
                    std::mem::take(&mut self.paths.assumed),
                );
                let limits = (self.steps, self.floor, self.reserve);
                let granted = self
                    .import_steps
                    .min(MODULE_STEPS + 4 * self.modules[module].file.program.nodes.len());
                (self.steps, self.floor, self.reserve, self.import_steps) =
                    (granted, 0, granted / 4, self.import_steps - granted);
                let object = self.run_file(module);
                self.import_steps += self.steps;
                (self.steps, self.floor, self.reserve) = limits;
                (self.run, self.paths.assumed) = outer;
                object
            }
        };
        if self.runtime.has_script_objects {
            self.find(object, "exports")
        } else {
            Ok(Value::Object(object))
        }
    }

    /// Evaluates the top level of `module`, and returns the object that stands for it.
    pub(super) fn run_file(&mut self, module: ModuleId) -> ObjectId {
        let object = self.object(ObjectKind::Module(module), Vec::new());
        self.modules[module].object = Some(object);
        if self.runtime.has_script_objects {
            let exports = Value::Object(self.object(ObjectKind::Module(module), Vec::new()));
            self.put(object, "exports", exports.clone());
            self.put(object, "first exports", exports);
        }
        let (scope, exclusions) = (self.new_scope(module, Program::FILE, None), self.paths.mark());
        if let Err(Stop::Limit) = self.run_body_of(object, scope) {
            self.abandon(scope);
        }
        self.paths.release(exclusions);
        object
    }

    /// A member that `module` does not assign: one that it takes from another, or a file inside it.
    pub(super) fn beyond_module(&mut self, module: ModuleId, name: &str) -> Outcome {
        let is_package =
            self.modules[module].file.path.file_stem().is_some_and(|stem| stem == "__init__");
        if is_package && !self.candidates(module, &submodule(".", name))?.is_empty() {
            return self.import_from(module, &submodule(".", name), None);
        }
        self.of_star_imports(module, name)
    }

    fn of_star_imports(&mut self, module: ModuleId, name: &str) -> Outcome {
        for star in self.program(module).star_imports.iter().rev() {
            self.charge(1)?;
            let candidates = self.candidates(module, star)?;
            let may_have = |it: &&ModuleId| {
                let program = &self.modules[**it].file.program;
                self.runtime.has_script_objects
                    || program.top_level.contains_key(name)
                    || (!program.star_imports.is_empty() && candidates.len() == 1 && **it != module)
            };
            let found = match candidates.iter().find(may_have) {
                Some(&other) => match self.exports(other)? {
                    Value::Object(exports) => self.deeper(|this| this.find(exports, name))?,
                    _ => Value::Absent,
                },
                None => self.of_library(&submodule(star, name)).unwrap_or(Value::Absent),
            };
            if !matches!(found, Value::Absent | Value::Unset) {
                return Ok(found);
            }
        }
        Ok(Value::Absent)
    }

    pub(super) fn global(&mut self, module: ModuleId, name: &str) -> Outcome {
        match (self.modules[module].object.filter(|_| self.runtime.has_script_objects), name) {
            (Some(object), "module") => return Ok(Value::Object(object)),
            (Some(object), "exports") => return self.find(object, "first exports"),
            _ => {}
        }
        let imported = if self.runtime.has_script_objects {
            Value::Absent
        } else {
            self.limited(MODULE_STEPS, |this| this.of_star_imports(module, name))
                .unwrap_or(Value::Absent)
        };
        Ok(if let Value::Absent = imported {
            self.external(name, Cause::RunTime)
        } else {
            imported
        })
    }

    /// What is known of the library's function or constant with this dotted name.
    pub(super) fn of_library(&self, path: &str) -> Option<Value> {
        if let Some(method) = path
            .split_once(".prototype.")
            .and_then(|it| (self.runtime.function)(path).or((self.runtime.method)(it.1)))
        {
            let (callee, this) = (Value::Builtin(method), Some(Value::Undefined));
            return Some(Value::Bound(Rc::new(Bound {
                callee,
                this,
                arguments: Default::default(),
            })));
        }
        (self.runtime.function)(path)
            .map(Value::Builtin)
            .or_else(|| Some(Value::from(&(self.runtime.constant)(path)?)))
    }

    /// Something from outside the project. It is the same value wherever it is named.
    fn external(&mut self, path: &str, cause: Cause) -> Value {
        self.of_library(path).unwrap_or_else(|| {
            let new = self.new_unknown(cause);
            let id = match self.known.results.get(&(0, path.into())) {
                Some(Value::Unknown(first)) => first.id,
                _ => new.id,
            };
            let value = Value::Unknown(Rc::new(Unknown { id, path: Some(path.into()), ..new }));
            self.known.results.insert((0, path.into()), value.clone());
            value
        })
    }
}

fn submodule(module: &str, name: &str) -> String {
    if module.ends_with('.') { format!("{module}{name}") } else { format!("{module}.{name}") }
}
