//! Hopcroft's minimisation (1971), on a partial automaton.
//!
//! States that cannot accept are dropped first. The dead state is then a block of its own, and the
//! one initial block that never serves as a splitter, so missing transitions cost nothing.

use rustc_hash::FxHashMap;

use super::{DEAD, Dfa};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted};

/// The minimal automaton without a dead state. States are numbered breadth first, and classes
/// that act alike are joined.
pub(crate) fn minimize(dfa: &Dfa, budget: &Budget) -> Budgeted<Dfa> {
    budget.charge(4 * dfa.cost() + 200)?;
    let incoming = Incoming::of(dfa);
    let mut partition = Partition::of_live_states(dfa, &incoming);
    let mut pending: Vec<u32> = (0..partition.blocks.len() as u32).collect();
    let mut sources = vec![Vec::new(); dfa.classes.len()];
    let (mut classes, mut touched) = (Vec::new(), Vec::new());
    while let Some(splitter) = pending.pop() {
        for &state in partition.members(splitter) {
            budget.charge(2 + 4 * incoming.to(state).len())?;
            for &(source, class) in incoming.to(state) {
                if sources[class as usize].is_empty() {
                    classes.push(class);
                }
                sources[class as usize].push(source);
            }
        }
        for class in classes.drain(..) {
            for source in sources[class as usize].drain(..) {
                touched.extend(partition.mark(source));
            }
            // The new block is the smaller half, which is all that Hopcroft's rule needs queued.
            pending.extend(touched.drain(..).filter_map(|block| partition.split(block)));
        }
    }
    Ok(join_classes(&quotient(dfa, &partition)))
}

/// The source and class of the transitions into each state.
struct Incoming {
    starts: Vec<usize>,
    arcs: Vec<(u32, u32)>,
}

impl Incoming {
    fn of(dfa: &Dfa) -> Self {
        let mut starts = vec![0; dfa.state_count() + 1];
        dfa.transitions().for_each(|(_, _, target)| starts[target as usize] += 1);
        (1..starts.len()).for_each(|state| starts[state] += starts[state - 1]);
        let mut arcs = vec![(0, 0); starts[dfa.state_count()]];
        for (source, class, target) in dfa.transitions() {
            starts[target as usize] -= 1;
            arcs[starts[target as usize]] = (source, class as u32);
        }
        Self { starts, arcs }
    }

    fn to(&self, state: u32) -> &[(u32, u32)] {
        &self.arcs[self.starts[state as usize]..self.starts[state as usize + 1]]
    }
}

/// A block's states are `order[start..end]`, and the marked ones `order[start..marked]`.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    marked: usize,
    end: usize,
}

struct Partition {
    order: Vec<u32>,
    place: Vec<usize>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
}

impl Partition {
    /// The accepting states, and the others that lead to one.
    fn of_live_states(dfa: &Dfa, incoming: &Incoming) -> Self {
        let states = 0..dfa.state_count() as u32;
        let mut order: Vec<u32> = states.filter(|&state| dfa.accepting[state as usize]).collect();
        let accepting = order.len();
        let mut block_of: Vec<u32> =
            dfa.accepting.iter().map(|&accepts| if accepts { 0 } else { DEAD }).collect();
        let mut place = vec![0; dfa.state_count()];
        let mut next = 0;
        while let Some(&state) = order.get(next) {
            place[state as usize] = next;
            next += 1;
            for &(source, _) in incoming.to(state) {
                if block_of[source as usize] == DEAD {
                    block_of[source as usize] = 1;
                    order.push(source);
                }
            }
        }
        let blocks = [(0, accepting), (accepting, order.len())]
            .into_iter()
            .filter(|(start, end)| start < end)
            .map(|(start, end)| Block { start, marked: start, end })
            .collect();
        Self { order, place, block_of, blocks }
    }

    fn members(&self, block: u32) -> &[u32] {
        let Block { start, end, .. } = self.blocks[block as usize];
        &self.order[start..end]
    }

    /// Marks `state`, and returns its block if this is the block's first mark.
    fn mark(&mut self, state: u32) -> Option<u32> {
        let number = self.block_of[state as usize];
        let block = &mut self.blocks[number as usize];
        let (from, to) = (self.place[state as usize], block.marked);
        self.order.swap(from, to);
        self.place[self.order[from] as usize] = from;
        self.place[state as usize] = to;
        block.marked += 1;
        (to == block.start).then_some(number)
    }

    /// Moves the smaller of a block's marked and unmarked parts to a new block.
    fn split(&mut self, number: u32) -> Option<u32> {
        let Block { start, marked, end } = self.blocks[number as usize];
        let mut halves = [(start, marked), (marked, end)];
        halves.sort_by_key(|(start, end)| end - start);
        let [small, large] = halves.map(|(start, end)| Block { start, marked: start, end });
        self.blocks[number as usize] = large;
        if small.start == small.end {
            return None;
        }
        let new = self.blocks.len() as u32;
        self.order[small.start..small.end].iter().for_each(|&s| self.block_of[s as usize] = new);
        self.blocks.push(small);
        Some(new)
    }
}

fn quotient(dfa: &Dfa, partition: &Partition) -> Dfa {
    let mut numbers = vec![DEAD; partition.blocks.len()];
    let mut representatives = Vec::new();
    let mut number = |state: u32, representatives: &mut Vec<u32>| {
        let block = partition.block_of.get(state as usize).copied().unwrap_or(DEAD);
        let Some(number) = numbers.get_mut(block as usize) else { return DEAD };
        if *number == DEAD {
            *number = representatives.len() as u32;
            representatives.push(state);
        }
        *number
    };
    number(0, &mut representatives);
    let (mut table, mut accepting) = (Vec::new(), Vec::new());
    while let Some(&state) = representatives.get(accepting.len()) {
        accepting.push(dfa.accepting[state as usize]);
        table.extend(dfa.row(state).iter().map(|&target| number(target, &mut representatives)));
    }
    Dfa { classes: dfa.classes.clone(), table, accepting }
}

/// Joins the classes with equal columns, and drops those that no state reads.
fn join_classes(dfa: &Dfa) -> Dfa {
    let states = 0..dfa.state_count() as u32;
    let mut columns = FxHashMap::<Vec<u32>, usize>::default();
    let (mut classes, mut kept) = (Vec::<Bits>::new(), Vec::new());
    for (class, letters) in dfa.classes.iter().enumerate() {
        let column: Vec<u32> = states.clone().map(|state| dfa.row(state)[class]).collect();
        if column.iter().any(|&target| target != DEAD) {
            let joined = *columns.entry(column).or_insert_with(|| {
                classes.push(Bits::default());
                kept.push(class);
                kept.len() - 1
            });
            classes[joined].union_with(letters);
        }
    }
    let table = states.flat_map(|state| kept.iter().map(move |&class| dfa.row(state)[class]));
    Dfa { classes, table: table.collect(), accepting: dfa.accepting.clone() }
}
