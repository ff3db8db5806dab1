//! Objects, maps and lists: their members, and what code that is not followed may do to them.

use std::rc::Rc;

use super::state::{Evaluator, Frame, Object, ObjectKind};
use super::store::Time;
use super::text::Text;
use super::unknown::{Cause, MAIN, Unknown};
use super::value::{Arguments, Bound, ClosureId, ObjectId, Outcome, Value};
use crate::source::program::{Expr, ExprId, FunctionKind, Operation};

/// Before the digits of an integer key, where that is not the same key as its string.
const INTEGER_KEY: char = '\0';

impl Evaluator<'_> {
    pub(super) fn object(&mut self, kind: ObjectKind, bases: Vec<Value>) -> ObjectId {
        self.object_born(kind, bases, self.store.now)
    }

    fn object_born(&mut self, kind: ObjectKind, bases: Vec<Value>, born: Time) -> ObjectId {
        let is_open = self.store.add_born(Value::Bool(false), born);
        self.objects.push(Object { kind, members: Default::default(), bases, is_open, born })
    }

    /// A list of `items`, which may be unknown.
    pub(super) fn list(&mut self, items: Value) -> Value {
        Value::List(self.store.add(items))
    }

    pub(super) fn list_of(&mut self, items: Vec<Value>) -> Value {
        self.list(Value::Items(Rc::new(items)))
    }

    /// The object that `object` evaluates to, and its member `name`.
    pub(super) fn member_of(
        &mut self,
        at: &Frame,
        object: ExprId,
        name: &str,
    ) -> Outcome<(Value, Value)> {
        let receiver = self.value(at, object)?;
        let member = match at.program.expr(object) {
            Expr::Super => {
                let is_class = |value: &Value| matches!(value, Value::Object(it) if self.objects[*it].kind == ObjectKind::Class);
                let mut classes = self
                    .outward(at.scope)
                    .skip(1)
                    .filter_map(|it| it.1.this.clone().filter(is_class));
                let bases = match classes.next() {
                    Some(Value::Object(class)) => self.objects[class].bases.clone(),
                    _ => Vec::new(),
                };
                drop(classes);
                let found = self.in_bases(&bases, name)?;
                self.finished(&found, &receiver, name)?
            }
            _ => self.each(&receiver, &mut |this, leaf| this.member(leaf, name))?,
        };
        Ok((receiver, member))
    }

    /// `receiver` is no `Either`.
    pub(super) fn member(&mut self, receiver: &Value, name: &str) -> Outcome {
        let is_script = self.runtime.has_script_objects;
        let found = match (receiver, name) {
            (Value::Object(object), "prototype")
                if self.objects[*object].kind == ObjectKind::Class =>
            {
                receiver.clone()
            }
            (Value::Object(object), _)
                if self.runtime.passes_self && self.objects[*object].kind == ObjectKind::Map =>
            {
                Value::Absent
            }
            (Value::Object(object), _) => self.find(*object, name)?,
            (Value::Closure(closure), _) => {
                let members = self.members_of(*closure);
                self.find(members, name)?
            }
            (Value::Unknown(unknown), _) => return self.member_of_unknown(unknown, name),
            (Value::Text(_) | Value::List(_), "length") => {
                return self.apply(Operation::Length.plain(), Arguments::of([receiver.clone()]));
            }
            (Value::Regex(regex), "source") if is_script => self.source_of(regex).into(),
            (Value::Regex(regex), "pattern") if self.runtime.passes_self => {
                Value::Text(regex.source.clone())
            }
            (Value::Regex(regex), "flags") if is_script => {
                let mut flags = Vec::from_iter(regex.flags.chars());
                flags.sort_unstable();
                Text::computed(String::from_iter(flags)).into()
            }
            (Value::Regex(regex), "global" | "ignoreCase" | "multiline" | "unicode")
                if is_script =>
            {
                Value::Bool(regex.flags.contains(&name[..1]))
            }
            _ => Value::Absent,
        };
        self.finished(&found, receiver, name)
    }

    /// What a lookup of `name` has `found`, as `receiver` shows it.
    fn finished(&mut self, found: &Value, receiver: &Value, name: &str) -> Outcome {
        let kind = if let Value::Object(object) = receiver {
            Some(self.objects[*object].kind)
        } else {
            None
        };
        let bound = |callee: Value, this| {
            Value::Bound(Rc::new(Bound {
                callee,
                this: Some(this),
                arguments: Arguments::default(),
            }))
        };
        self.each(found, &mut |this, leaf| match leaf {
            Value::Closure(closure) => match (this.kind_of(*closure), receiver) {
                (FunctionKind::Getter, _)
                    if kind != Some(ObjectKind::Class) || !this.runtime.passes_self =>
                {
                    this.invoke(leaf, Some(receiver), Arguments::default())
                }
                (FunctionKind::ClassMethod, Value::Object(object))
                    if kind == Some(ObjectKind::Instance) =>
                {
                    Ok(bound(
                        leaf.clone(),
                        this.objects[*object].bases.first().unwrap_or(receiver).clone(),
                    ))
                }
                (FunctionKind::ClassMethod, _) => Ok(bound(leaf.clone(), receiver.clone())),
                (FunctionKind::Plain | FunctionKind::Deferred, Value::Object(object))
                    if this.runtime.passes_self
                        && kind == Some(ObjectKind::Instance)
                        && !this.objects[*object].members.contains_key(name) =>
                {
                    Ok(bound(leaf.clone(), receiver.clone()))
                }
                _ => Ok(leaf.clone()),
            },
            Value::Absent => Ok(match (this.runtime.method)(name) {
                Some(method)
                    if kind.is_none_or(|kind| kind == ObjectKind::Map)
                        && (kind.is_none()
                            || !this.runtime.has_script_objects
                            || method.0 == Operation::Has) =>
                {
                    bound(Value::Builtin(method), receiver.clone())
                }
                _ if this.runtime.has_script_objects
                    && (kind == Some(ObjectKind::Map) || name == "source")
                    && !matches!(name, "constructor" | "toString") =>
                {
                    Value::Undefined
                }
                _ => this.unknown_from([receiver]),
            }),
            Value::Unset => Ok(this.unknown(Cause::RunTime)),
            _ => Ok(leaf.clone()),
        })
    }

    /// The member `name` of `object` or of its bases. It may be `Absent`.
    pub(super) fn find(&mut self, object: ObjectId, name: &str) -> Outcome {
        self.charge(1)?;
        let Object { members, born, .. } = &self.objects[object];
        let cell = members.get(name).copied();
        let is_late = |module| self.modules[module].file.program.late_properties.contains(name);
        let is_stale = cell.map_or(*born, |cell| self.store.cells[cell].written) < self.run.start
            && self.run.receiver != Some(object)
            && (is_late(MAIN) || is_late(self.here.0));
        if is_stale {
            let changed = self.unknown(Cause::Changed);
            self.put(object, name, changed.clone());
            return Ok(changed);
        }
        let own = cell.map_or(Value::Absent, |cell| self.store.get(cell));
        self.each(&own, &mut |this, leaf| match (leaf, this.objects[object].kind) {
            (Value::Absent, ObjectKind::Module(module)) => this.beyond_module(module, name),
            (Value::Absent, _) if !this.is_closed(object) => Ok(this.unknown(Cause::Changed)),
            (Value::Absent, _) => this.in_bases(&this.objects[object].bases.clone(), name),
            _ => this.imported(leaf),
        })
    }

    fn in_bases(&mut self, bases: &[Value], name: &str) -> Outcome {
        let Some((first, others)) = bases.split_first() else { return Ok(Value::Absent) };
        let found = self.deeper(|this| {
            this.each(first, &mut |this, base| match base {
                Value::Object(base) => this.find(*base, name),
                Value::Closure(_) if name == this.runtime.constructor => Ok(base.clone()),
                Value::Closure(_) => {
                    let prototype = this.member(base, "prototype")?;
                    this.in_bases(&[prototype], name)
                }
                Value::Null => Ok(Value::Absent),
                _ => Ok(this.unknown_from([base])),
            })
        })?;
        self.each(&found, &mut |this, leaf| {
            if let Value::Absent = leaf { this.in_bases(others, name) } else { Ok(leaf.clone()) }
        })
    }

    fn is_closed(&self, object: ObjectId) -> bool {
        matches!(self.store.cells[self.objects[object].is_open].value, Value::Bool(false))
    }

    /// A function is an object too, and in JavaScript has a prototype for its instances.
    fn members_of(&mut self, closure: ClosureId) -> ObjectId {
        self.closures[closure].members.unwrap_or_else(|| {
            let born = self.closures[closure].born;
            let [members, prototype] = [ObjectKind::Instance, ObjectKind::Class]
                .map(|kind| self.object_born(kind, Vec::new(), born));
            for (object, name, value) in [
                (members, "prototype", Value::Object(prototype)),
                (prototype, "constructor", Value::Closure(closure)),
            ] {
                let cell = self.store.add_born(value, born);
                self.objects[object].members.insert(name.into(), cell);
            }
            *self.closures[closure].members.insert(members)
        })
    }

    fn member_of_unknown(&mut self, unknown: &Rc<Unknown>, name: &str) -> Outcome {
        let path = unknown.path.as_ref().map(|path| format!("{path}.{name}"));
        if let Some(value) = path.as_deref().and_then(|path| self.of_library(path)) {
            return Ok(value);
        }
        let key = (unknown.id, Box::from(name));
        let unassigned = self.known.results.get(&key).cloned().unwrap_or_else(|| {
            let new = Unknown {
                cause: unknown.cause,
                origin: unknown.origin,
                path: path.map(Into::into),
                ..self.new_unknown(unknown.cause)
            };
            self.known.results.entry(key).or_insert(Value::Unknown(Rc::new(new))).clone()
        });
        let Some(&shadow) = self.known.shadows.get(&unknown.id) else { return Ok(unassigned) };
        Ok(self
            .find(shadow, name)?
            .map(&mut |leaf| if let Value::Absent = leaf { &unassigned } else { leaf }.clone()))
    }

    fn key_of(&self, key: &Value) -> Option<Rc<str>> {
        match key {
            Value::Integer(index) if self.runtime.has_script_objects => {
                Some(index.to_string().into())
            }
            Value::Integer(index) => Some(format!("{INTEGER_KEY}{index}").into()),
            _ => key.as_str().map(Rc::from),
        }
    }

    /// `object[key]`. Neither is an `Either`.
    pub(super) fn index(&mut self, object: &Value, key: &Value) -> Outcome {
        let is_script = self.runtime.has_script_objects;
        let position = key
            .as_str()
            .and_then(|it| it.parse().ok().filter(|index: &i64| index.to_string() == it));
        match (object, key, self.key_of(key)) {
            (Value::List(_), _, _) if is_script && position.is_some() => {
                self.index(object, &Value::Integer(position.unwrap_or(0)))
            }
            (Value::List(cell), &Value::Integer(index), _) => {
                self.each(&self.store.get(*cell), &mut |this, items| {
                    let Value::Items(items) = items else { return Ok(this.unknown_from([items])) };
                    let index = if index < 0 && this.runtime.passes_self {
                        index + items.len() as i64
                    } else {
                        index
                    };
                    let item =
                        usize::try_from(index).ok().and_then(|index| items.get(index)).cloned();
                    Ok(item.unwrap_or_else(|| {
                        if is_script { Value::Undefined } else { this.unknown(Cause::RunTime) }
                    }))
                })
            }
            (Value::Text(_), Value::Integer(_), _) if !self.runtime.counts_bytes => {
                self.apply(Operation::CharAt.plain(), Arguments::of([object.clone(), key.clone()]))
            }
            (Value::Object(map), _, Some(name)) if !is_script => {
                let (found, missing) = (self.find(*map, &name)?, self.unknown(Cause::RunTime));
                Ok(found.map(&mut |leaf| {
                    if let Value::Absent = leaf { &missing } else { leaf }.clone()
                }))
            }
            (Value::Unknown(unknown), _, Some(name)) => self.member_of_unknown(unknown, &name),
            (_, _, Some(name)) if is_script => self.member(object, &name),
            _ => {
                // The result may be any member, and be called unseen.
                if let Value::Object(map) = object
                    && self.objects[*map].kind == ObjectKind::Map
                {
                    let cells: Vec<_> = self.objects[*map].members.values().copied().collect();
                    self.charge(cells.len() / 4)?;
                    let members: Vec<_> =
                        cells.into_iter().map(|cell| self.store.get(cell)).collect();
                    members
                        .iter()
                        .filter(|it| matches!(it, Value::Closure(_)))
                        .try_for_each(|it| self.escape(it))?;
                }
                Ok(self.unknown_from([key, object]))
            }
        }
    }

    /// `object[key] = value`.
    pub(super) fn set_index(&mut self, object: &Value, key: &Value, value: &Value) -> Outcome<()> {
        let set = self.each_of(&[object.clone(), key.clone()], &mut |this, pair| {
            match (&pair[0], &pair[1], this.key_of(&pair[1])) {
                (Value::Object(object), _, Some(name)) => this.put(*object, &name, value.clone()),
                (Value::Closure(closure), _, Some(name)) => {
                    let members = this.members_of(*closure);
                    this.put(members, &name, value.clone());
                }
                (Value::Unknown(unknown), _, Some(name)) => {
                    let shadow = this
                        .known
                        .shadows
                        .get(&unknown.id)
                        .copied()
                        .unwrap_or_else(|| this.object_born(ObjectKind::Map, Vec::new(), 0));
                    this.known.shadows.insert(unknown.id, shadow);
                    this.put(shadow, &name, value.clone());
                }
                (Value::List(cell), &Value::Integer(index), _) => {
                    let items = this.each(&this.store.get(*cell), &mut |this, items| {
                        let (Value::Items(items), Ok(index)) = (items, usize::try_from(index))
                        else {
                            return Ok(this.unknown(Cause::Changed));
                        };
                        this.charge(items.len() / 8)?;
                        let (Some(before), after) = (items.get(..index), items.get(index + 1..))
                        else {
                            return Ok(this.unknown(Cause::Changed));
                        };
                        Ok(Value::Items(Rc::new(
                            [before, std::slice::from_ref(value), after.unwrap_or(&[])].concat(),
                        )))
                    })?;
                    this.store.set(*cell, items);
                }
                (Value::Object(object), ..) => this.lose(*object)?,
                (object, ..) => this.escape(object)?,
            }
            Ok(Value::Undefined)
        });
        set.map(drop)
    }

    pub(super) fn put(&mut self, object: ObjectId, name: &str, value: Value) {
        if let Value::Closure(closure) = value {
            self.closures[closure].home.get_or_insert(object);
        }
        let cell = self.objects[object].members.get(name).copied().unwrap_or_else(|| {
            let cell = self.store.add_born(Value::Absent, self.objects[object].born);
            self.objects[object].members.insert(name.into(), cell);
            cell
        });
        self.store.set(cell, value);
    }

    /// The keys of `object` in the order in which a loop gives them, if they are all known.
    pub(super) fn keys(&self, object: ObjectId) -> Option<Vec<Value>> {
        self.is_closed(object).then_some(())?;
        let mut keys = Vec::new();
        for (key, &cell) in &self.objects[object].members {
            let value = &self.store.cells[cell].value;
            if !matches!(value, Value::Absent) {
                value
                    .leaves()
                    .iter()
                    .all(|leaf| !matches!(leaf.1, Value::Absent))
                    .then(|| keys.push(key))?;
            }
        }
        if self.runtime.has_script_objects {
            keys.sort_by_key(|key| {
                key.parse::<u32>().ok().filter(|it| it.to_string() == ***key).unwrap_or(u32::MAX)
            });
        }
        let value = |key: &Rc<str>| {
            key.strip_prefix(INTEGER_KEY)
                .and_then(|it| it.parse().ok())
                .map_or_else(|| Text::computed(&**key).into(), Value::Integer)
        };
        Some(keys.into_iter().map(value).collect())
    }

    /// Copies the entries of `source` into `target`.
    pub(super) fn update(&mut self, target: &Value, source: &Value) -> Outcome<()> {
        let updated = self.each_of(&[target.clone(), source.clone()], &mut |this, pair| {
            let keys = if let Value::Object(source) = pair[1] {
                this.keys(source)
            } else {
                pair[1].is_nothing().then(Vec::new)
            };
            match (keys, &pair[0]) {
                (Some(keys), target) => {
                    for key in keys {
                        let value = this.index(&pair[1], &key)?;
                        this.set_index(target, &key, &value)?;
                    }
                }
                (None, Value::Object(target)) => this.lose(*target)?,
                (None, target) => this.escape(target)?,
            }
            Ok(Value::Undefined)
        });
        updated.map(drop)
    }

    /// Any member of `object` may have been changed, and any other added.
    pub(super) fn lose(&mut self, object: ObjectId) -> Outcome<()> {
        let (changed, cells) = (
            self.unknown(Cause::Changed),
            Vec::from_iter(self.objects[object].members.values().copied()),
        );
        self.charge(cells.len())?;
        self.store.set(self.objects[object].is_open, changed);
        for cell in cells {
            let old = self.store.get(cell);
            if !matches!(old, Value::Unknown(_)) {
                self.changed(cell);
                self.escape(&old)?;
            }
        }
        Ok(())
    }

    /// `value` is given to code that is not followed, which may change it, or call it.
    ///
    /// Classes, their instances and modules are taken to stay as they are, as most functions that
    /// get one only keep it.
    pub(super) fn escape(&mut self, value: &Value) -> Outcome<()> {
        match value {
            Value::List(cell) => {
                let items = self.store.get(*cell);
                if !matches!(items, Value::Unknown(_)) {
                    self.changed(*cell);
                }
                self.deeper(|this| this.escape(&items))
            }
            Value::Items(items) => self
                .charge(items.len() / 4)
                .and_then(|()| items.iter().try_for_each(|item| self.escape(item))),
            Value::Object(object)
                if self.objects[*object].kind == ObjectKind::Map && self.is_closed(*object) =>
            {
                self.deeper(|this| this.lose(*object))
            }
            Value::Unknown(unknown) => match self
                .known
                .shadows
                .get(&unknown.id)
                .copied()
                .filter(|_| unknown.path.is_none())
            {
                Some(shadow) => self.escape(&Value::Object(shadow)),
                None => Ok(()),
            },
            Value::Closure(closure) => self.escape_closure(*closure),
            Value::Bound(bound) => self.deeper(|this| {
                [&bound.callee]
                    .into_iter()
                    .chain(&bound.this)
                    .chain(bound.arguments.values())
                    .try_for_each(|it| this.escape(it))
            }),
            Value::Sink(module, sink) => {
                let others = Some(self.unknown(Cause::RunTime));
                self.record((*module, *sink), &Arguments { others, ..Arguments::default() })
                    .map(drop)
            }
            Value::Either(it) => self
                .charge(1)
                .and_then(|()| self.escape(&it.yes))
                .and_then(|()| self.escape(&it.no)),
            _ => Ok(()),
        }
    }
}
