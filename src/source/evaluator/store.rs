//! Memory that can be rolled back. Every write is logged, and a mark is a place in the log.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::value::{CellId, Value};
use crate::ids::IdVec;

/// It moves on with each mark.
pub(super) type Time = u32;

pub(super) struct Cell {
    pub(super) value: Value,
    /// When the scope or the object that it belongs to was made.
    pub(super) born: Time,
    pub(super) written: Time,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) time: Time,
    logged: usize,
}

/// Cells, each with some value and the time when it got that.
pub(super) type Changes = IndexMap<CellId, (Value, Time), FxBuildHasher>;

#[derive(Default)]
pub(super) struct Store {
    pub(super) cells: IdVec<CellId, Cell>,
    /// What each write replaced.
    log: Vec<(CellId, Value, Time)>,
    pub(super) now: Time,
}

impl Store {
    pub(super) fn add(&mut self, value: Value) -> CellId {
        self.add_born(value, self.now)
    }

    pub(super) fn add_born(&mut self, value: Value, born: Time) -> CellId {
        self.cells.push(Cell { value, born, written: born })
    }

    pub(super) fn get(&self, cell: CellId) -> Value {
        self.cells[cell].value.clone()
    }

    pub(super) fn set(&mut self, cell: CellId, value: Value) {
        self.restore(cell, (value, self.now));
    }

    /// Writes a value that the cell had at an earlier time.
    pub(super) fn restore(&mut self, id: CellId, (value, written): (Value, Time)) {
        let cell = &mut self.cells[id];
        self.log.push((
            id,
            std::mem::replace(&mut cell.value, value),
            std::mem::replace(&mut cell.written, written),
        ));
    }

    pub(super) fn mark(&mut self) -> Mark {
        self.now += 1;
        Mark { time: self.now, logged: self.log.len() }
    }

    /// The steps that [`Self::before`] takes.
    pub(super) fn cost_since(&self, mark: Mark) -> usize {
        (self.log.len() - mark.logged) / 4
    }

    /// The cells from before `mark` that have been written since, as they were then.
    pub(super) fn before(&self, mark: Mark) -> Changes {
        let mut changes = Changes::default();
        for (cell, value, written) in
            self.log[mark.logged..].iter().filter(|it| self.cells[it.0].born < mark.time)
        {
            changes.entry(*cell).or_insert_with(|| (value.clone(), *written));
        }
        changes
    }

    /// Takes back the writes since `mark`, and returns what they had come to.
    pub(super) fn roll_back(&mut self, mark: Mark) -> Changes {
        let mut changes = self.before(mark);
        for (&cell, old) in &mut changes {
            let new = (self.get(cell), self.cells[cell].written);
            self.restore(cell, std::mem::replace(old, new));
        }
        changes
    }

    /// Frees the log. No earlier mark may be used again.
    pub(super) fn forget_log(&mut self) {
        self.log.clear();
    }
}
