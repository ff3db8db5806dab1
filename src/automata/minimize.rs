//! Hopcroft's minimisation (1971), on a partial automaton.
//!
//! It merges the states that accept the same words. They start in two *blocks*, accepting or not.
//! If a class takes some states of a block into a block S, the *splitter*, and others elsewhere,
//! then a word tells those states apart, and their block is split. When nothing splits any more,
//! every class takes each block into one block, so the blocks are the states of the result. Of the
//! two halves of a split, only the smaller has to become a new splitter: what leads into the whole
//! and not into that half leads into the other. This gives the time of O(m log n).
//!
//! States that cannot accept are dropped first. The dead state is then a block of its own, and the
//! one initial block that never serves as a splitter, so missing transitions cost nothing.
//!
//! # Example
//!
//! The subset construction gives `ab|cb` five states: the start, and one after each of `a`, `c`,
//! `ab` and `cb`. The last two accept. `b` leads into their block from the states after `a` and
//! `c` but not from the start, which is split off. Nothing else splits, so three states are left.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{ClassId, Dfa, StateId};
use crate::bits::Bits;
use crate::budget::cost::{ARC, SETUP, VISIT};
use crate::budget::{Budget, Budgeted};
use crate::ids::{Id, IdVec, define_id};

/// Setting up the tables of the refinement, and those of the result.
const TABLES: usize = 2 * SETUP;

/// The minimal automaton without a dead state. States are numbered breadth first, and classes
/// that act alike are joined.
pub(crate) fn minimize(dfa: &Dfa, budget: &Budget) -> Budgeted<Dfa> {
    budget.charge(VISIT * dfa.cost() + TABLES)?;
    let incoming = Incoming::of(dfa);
    let mut partition = Partition::of_live_states(dfa, &incoming);
    let mut splitters: Vec<BlockId> = BlockId::below(partition.blocks.len()).collect();
    // For each class, the states that it takes into the splitter.
    let mut sources = IdVec::filled(Vec::new(), dfa.classes.len());
    let (mut classes, mut touched) = (Vec::new(), Vec::new());
    while let Some(splitter) = splitters.pop() {
        for &state in partition.members(splitter) {
            budget.charge(ARC + VISIT * incoming.to(state).len())?;
            for &(source, class) in incoming.to(state) {
                if sources[class].is_empty() {
                    classes.push(class);
                }
                sources[class].push(source);
            }
        }
        for class in classes.drain(..) {
            for source in sources[class].drain(..) {
                touched.extend(partition.mark(source));
            }
            // The new block is the smaller half, which is all that Hopcroft's rule needs queued.
            splitters.extend(touched.drain(..).filter_map(|block| partition.split(block)));
        }
    }
    Ok(join_classes(&quotient(dfa, &partition)))
}

/// The source and class of the transitions into each state.
struct Incoming {
    starts: Vec<usize>,
    arcs: Vec<(StateId, ClassId)>,
}

impl Incoming {
    fn of(dfa: &Dfa) -> Self {
        let mut starts = vec![0; dfa.state_count() + 1];
        dfa.transitions().for_each(|(_, _, target)| starts[target.index()] += 1);
        (1..starts.len()).for_each(|state| starts[state] += starts[state - 1]);
        let mut arcs = vec![Default::default(); starts[dfa.state_count()]];
        for (source, class, target) in dfa.transitions() {
            starts[target.index()] -= 1;
            arcs[starts[target.index()]] = (source, class);
        }
        Self { starts, arcs }
    }

    fn to(&self, state: StateId) -> &[(StateId, ClassId)] {
        &self.arcs[self.starts[state.index()]..self.starts[state.index() + 1]]
    }
}

define_id! {
    /// A block of the [`Partition`].
    BlockId
}

impl BlockId {
    const ACCEPTING: Self = Self(0);
    const REJECTING: Self = Self(1);
    /// The block of the states that lead to no accepting one.
    const DEAD: Self = Self(u32::MAX);
}

/// A block's states are `order[start..end]`, and the marked ones `order[start..marked]`.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    marked: usize,
    end: usize,
}

struct Partition {
    order: Vec<StateId>,
    /// Where each state is in `order`.
    position: IdVec<StateId, usize>,
    block_of: IdVec<StateId, BlockId>,
    blocks: IdVec<BlockId, Block>,
}

impl Partition {
    /// The accepting states, and the others that lead to one.
    fn of_live_states(dfa: &Dfa, incoming: &Incoming) -> Self {
        let mut order: Vec<StateId> = dfa.states().filter(|&state| dfa.accepting[state]).collect();
        let accepting = order.len();
        let mut block_of = IdVec::filled(BlockId::DEAD, dfa.state_count());
        order.iter().for_each(|&state| block_of[state] = BlockId::ACCEPTING);
        let mut position = IdVec::filled(0, dfa.state_count());
        let mut next = 0;
        while let Some(&state) = order.get(next) {
            position[state] = next;
            next += 1;
            for &(source, _) in incoming.to(state) {
                if block_of[source] == BlockId::DEAD {
                    block_of[source] = BlockId::REJECTING;
                    order.push(source);
                }
            }
        }
        let blocks = [(0, accepting), (accepting, order.len())]
            .into_iter()
            .filter(|(start, end)| start < end)
            .map(|(start, end)| Block { start, marked: start, end })
            .collect();
        Self { order, position, block_of, blocks }
    }

    fn members(&self, block: BlockId) -> &[StateId] {
        let Block { start, end, .. } = self.blocks[block];
        &self.order[start..end]
    }

    /// Marks `state`, and returns its block if this is the block's first mark.
    fn mark(&mut self, state: StateId) -> Option<BlockId> {
        let id = self.block_of[state];
        let block = &mut self.blocks[id];
        let (from, to) = (self.position[state], block.marked);
        self.order.swap(from, to);
        self.position[self.order[from]] = from;
        self.position[state] = to;
        block.marked += 1;
        (to == block.start).then_some(id)
    }

    /// Moves the smaller of a block's marked and unmarked halves to a new block.
    fn split(&mut self, block: BlockId) -> Option<BlockId> {
        let Block { start, marked, end } = self.blocks[block];
        let mut halves = [(start, marked), (marked, end)];
        halves.sort_by_key(|(start, end)| end - start);
        let [small, large] = halves.map(|(start, end)| Block { start, marked: start, end });
        self.blocks[block] = large;
        if small.start == small.end {
            return None;
        }
        let new = self.blocks.push(small);
        self.order[small.start..small.end].iter().for_each(|&state| self.block_of[state] = new);
        Some(new)
    }
}

/// The automaton with a state for each block that the start leads to.
fn quotient(dfa: &Dfa, partition: &Partition) -> Dfa {
    let mut states = IdVec::filled(StateId::DEAD, partition.blocks.len());
    // For each new state, one of the old states in its block.
    let mut representatives = Vec::new();
    let mut image = |old: StateId, representatives: &mut Vec<StateId>| {
        let block = partition.block_of.get(old).copied().unwrap_or(BlockId::DEAD);
        if block == BlockId::DEAD {
            return StateId::DEAD;
        }
        if states[block] == StateId::DEAD {
            states[block] = StateId::from_index(representatives.len());
            representatives.push(old);
        }
        states[block]
    };
    image(StateId::START, &mut representatives);
    let (mut table, mut accepting) = (Vec::new(), IdVec::default());
    while let Some(&old) = representatives.get(accepting.len()) {
        accepting.push(dfa.accepting[old]);
        table.extend(dfa.row(old).iter().map(|&target| image(target, &mut representatives)));
    }
    Dfa { classes: dfa.classes.clone(), table, accepting }
}

/// Joins the classes with equal columns, and drops those that no state reads.
fn join_classes(dfa: &Dfa) -> Dfa {
    let mut columns = IndexMap::<Vec<StateId>, Bits, FxBuildHasher>::default();
    for (class, letters) in dfa.classes.entries() {
        let column: Vec<StateId> = dfa.states().map(|state| dfa.step(state, class)).collect();
        if column.iter().any(|&target| target != StateId::DEAD) {
            columns.entry(column).or_default().union_with(letters);
        }
    }
    let mut table = Vec::with_capacity(dfa.state_count() * columns.len());
    for state in dfa.states() {
        table.extend(columns.keys().map(|column| column[state.index()]));
    }
    Dfa { classes: columns.into_values().collect(), table, accepting: dfa.accepting.clone() }
}
