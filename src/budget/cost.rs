//! What each common kind of work costs, in steps. A charge is a sum of these, each times a count.
//!
//! A cost that belongs to one algorithm is a named constant at the top of its file. Changing a cost
//! can change which results fit in a budget, but never makes one wrong.

/// Reading or writing one word of a set or a list, in a loop that does little else.
pub(crate) const WORD: usize = 1;
/// Following one arc, or reading one entry of a table.
pub(crate) const ARC: usize = 2;
/// Looking at one node or state, with a few branches.
pub(crate) const VISIT: usize = 4;
/// Adding one item to a list, a stack or a queue.
pub(crate) const PUSH: usize = 8;
/// One look-up in a hash table.
pub(crate) const LOOKUP: usize = 20;
/// Making one small value on the heap.
pub(crate) const ALLOCATION: usize = 30;
/// Making a small value and entering it in a table.
pub(crate) const INSERTION: usize = 40;
/// Setting up the empty tables of a search.
pub(crate) const SETUP: usize = 100;
