//! A program without its registers: a graph of choices, in which every cycle reads a letter.
//!
//! A node is an instruction together with the number of fresh iterations and the text of each
//! short capture. What it cannot know, such as a counter or a long capture, becomes a node that may
//! go either way. Invariant: distinct runs of the program are distinct paths here, or else cross
//! an edge that was doubled for them.

use rustc_hash::FxHashMap;

use super::Doubt;
use super::memory::{Memories, Recall};
use super::program::{Direction, FAIL, Op, Pc, Program, Read};
use crate::bits::Bits;
use crate::budget::Budget;
use crate::expr::Alphabet;
use crate::graph::Digraph;
use crate::syntax::{CharSet, Pattern};

const MOST_NODES: usize = 60_000;
/// A backreference up to this long is spelled out letter by letter.
const SHORT_CAPTURE: u32 = 8;
const FAILURE: u32 = 0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    Fail,
    Accept,
    /// `read.set` is an index in [`Choices::letters`].
    Read(Read, u32),
    /// The first, and the second if that fails.
    Split(u32, u32),
    /// Either or both, for all that is known.
    Either(u32, u32),
    /// One of the two, as something decides that is not known here.
    OneOf(u32, u32),
    /// Goes on here, with an outcome that is not known.
    Unsure(u32),
    Look {
        body: u32,
        yes: u32,
        no: u32,
        turn: Option<Direction>,
    },
    Atomic(u32),
    Commit(u32),
}

impl Choice {
    /// The nodes that this one depends on at the same position.
    pub(super) fn inputs(self) -> impl Iterator<Item = u32> + Clone {
        let (nodes, count) = match self {
            Self::Fail | Self::Accept | Self::Read(..) => ([0; 3], 0),
            Self::Unsure(a) | Self::Atomic(a) | Self::Commit(a) => ([a, 0, 0], 1),
            Self::Split(a, b) | Self::Either(a, b) | Self::OneOf(a, b) => ([a, b, 0], 2),
            Self::Look { body, yes, no, .. } => ([yes, no, body], 3),
        };
        nodes.into_iter().take(count)
    }

    /// The nodes that can follow in the same direction.
    fn successors(self) -> impl Iterator<Item = u32> + Clone {
        let after_letter = if let Self::Read(_, next) = self { Some(next) } else { None };
        let count = if matches!(self, Self::Look { turn: Some(_), .. }) { 2 } else { 3 };
        self.inputs().take(count).chain(after_letter)
    }
}

pub(super) struct Choices {
    pub(super) nodes: Vec<Choice>,
    pub(super) start: u32,
    /// The nodes that have inputs, each after its inputs.
    pub(super) order: Vec<u32>,
    /// Whether a cycle can be reached from each node. If not, all that follows is constant work.
    pub(super) reaches_loop: Vec<bool>,
    pub(super) alphabet: Alphabet,
    /// The letters of each set. The first set has them all.
    pub(super) letters: Vec<Bits>,
}

impl Choices {
    pub(super) fn new(
        pattern: &Pattern,
        program: &Program,
        budget: &Budget,
    ) -> Result<Self, Doubt> {
        let mut builder = Builder {
            program,
            memories: Memories::new(pattern, program),
            sets: program.sets.clone(),
            singles: FxHashMap::default(),
            nodes: vec![Choice::Fail],
            plain: vec![FAILURE; program.ops.len()],
            numbers: FxHashMap::default(),
            pending: Vec::new(),
            work: 0,
        };
        let start = builder.node(Place { pc: program.start, fresh: 0, memory: 0 });
        while let Some((node, place)) = builder.pending.pop() {
            builder.nodes[node as usize] = builder.expand(place)?;
            budget.charge(40 + std::mem::take(&mut builder.work))?;
            if builder.nodes.len() > MOST_NODES {
                return Err(Doubt::Budget);
            }
        }
        let Builder { nodes, sets, .. } = builder;
        budget.charge(60 * nodes.len())?;
        let (alphabet, letters) = Alphabet::of(&sets, budget)?;
        // Only a call that can reach itself without reading makes a cycle of inputs.
        let order = inputs_first(&nodes).ok_or(Doubt::Unmodelled)?;
        Ok(Self { reaches_loop: reaches_loop(&nodes), nodes, start, order, alphabet, letters })
    }

    /// The lookarounds that change direction and then loop.
    pub(super) fn turns(&self) -> impl Iterator<Item = (u32, Direction)> {
        self.nodes.iter().filter_map(|node| match *node {
            Choice::Look { body, turn, .. } if self.reaches_loop[body as usize] => {
                Some((body, turn?))
            }
            _ => None,
        })
    }
}

fn inputs_first(nodes: &[Choice]) -> Option<Vec<u32>> {
    let mut waiting = vec![0_u32; nodes.len()];
    nodes.iter().flat_map(|node| node.inputs()).for_each(|input| waiting[input as usize] += 1);
    let mut order: Vec<_> = (0..nodes.len() as u32).filter(|&n| waiting[n as usize] == 0).collect();
    for index in 0..nodes.len() {
        for input in nodes[*order.get(index)? as usize].inputs() {
            waiting[input as usize] -= 1;
            if waiting[input as usize] == 0 {
                order.push(input);
            }
        }
    }
    order.retain(|&node| nodes[node as usize].inputs().next().is_some());
    order.reverse();
    Some(order)
}

/// Peels off the nodes whose successors are all gone; those that stay reach a cycle.
fn reaches_loop(nodes: &[Choice]) -> Vec<bool> {
    let arcs =
        (0..).zip(nodes).flat_map(|(from, node)| node.successors().map(move |to| (from, to)));
    let graph = Digraph::from_arcs(nodes.len(), arcs);
    let mut left: Vec<_> = graph.vertices().map(|node| graph.successors(node).len()).collect();
    let mut gone: Vec<_> = graph.vertices().filter(|&node| left[node as usize] == 0).collect();
    while let Some(node) = gone.pop() {
        for &before in graph.predecessors(node) {
            left[before as usize] -= 1;
            if left[before as usize] == 0 {
                gone.push(before);
            }
        }
    }
    left.into_iter().map(|left| left > 0).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    pc: Pc,
    fresh: u32,
    memory: u32,
}

struct Builder<'a> {
    program: &'a Program,
    memories: Memories,
    sets: Vec<CharSet>,
    singles: FxHashMap<u32, u32>,
    nodes: Vec<Choice>,
    /// The node of each instruction with nothing fresh or remembered, which is most of them.
    plain: Vec<u32>,
    numbers: FxHashMap<Place, u32>,
    pending: Vec<(u32, Place)>,
    /// Steps not yet charged.
    work: usize,
}

impl Builder<'_> {
    fn add(&mut self, choice: Choice) -> u32 {
        self.work += 10;
        self.nodes.push(choice);
        self.nodes.len() as u32 - 1
    }

    /// Passes the instructions that make no choice.
    fn settle(&mut self, mut place: Place) -> Place {
        loop {
            self.work += if place.memory == 0 { 2 } else { 40 };
            place.pc = match self.program.ops[place.pc as usize] {
                Op::Begin(next) => {
                    place.fresh += 1;
                    next
                }
                Op::End { consumed, .. } if place.fresh == 0 => consumed,
                Op::End { empty, .. } => {
                    place.fresh -= 1;
                    empty
                }
                Op::Increment { next, .. } => next,
                ref op @ (Op::Clear(_, next) | Op::Open(_, next) | Op::Close(_, next)) => {
                    place.memory = self.memories.after(place.memory, op);
                    next
                }
                // The last instructions of a match are the same whatever came before.
                Op::Read(..) => return Place { fresh: 0, ..place },
                Op::LookEnd | Op::Matched => return Place { fresh: 0, memory: 0, ..place },
                _ => return place,
            };
        }
    }

    fn node(&mut self, place: Place) -> u32 {
        let place = self.settle(place);
        let number = match place {
            Place { pc: FAIL, .. } => return FAILURE,
            Place { pc, fresh: 0, memory: 0 } => &mut self.plain[pc as usize],
            _ => self.numbers.entry(place).or_insert(FAILURE),
        };
        if *number == FAILURE {
            *number = self.nodes.len() as u32;
            self.nodes.push(Choice::Fail);
            self.pending.push((*number, place));
        }
        *number
    }

    fn expand(&mut self, place: Place) -> Result<Choice, Doubt> {
        let program = self.program;
        let mut to = |pc| self.node(Place { pc, ..place });
        Ok(match program.ops[place.pc as usize] {
            Op::LookEnd | Op::Matched => Choice::Accept,
            Op::Read(read, pc) => self.read(read, Place { pc, ..place }),
            Op::Split(first, second) => Choice::Split(to(first), to(second)),
            Op::Look { body, yes, no, turn } => {
                let (yes, no) = (to(yes), to(no));
                Choice::Look {
                    body: self.node(Place { pc: body, fresh: 0, ..place }),
                    yes,
                    no,
                    turn,
                }
            }
            Op::Atomic(next) => Choice::Atomic(to(next)),
            Op::Commit(next) => Choice::Commit(to(next)),
            Op::Count { min, max, lazy, idles, body, exit, .. } => {
                let (body, exit) = (to(body), to(exit));
                if idles {
                    // Empty iterations can fall between the others in many ways.
                    Choice::Either(self.add(Choice::Either(body, body)), exit)
                } else if max == Some(min) {
                    Choice::OneOf(body, exit)
                } else if min > 1 {
                    Choice::Either(body, exit)
                } else {
                    let body = self.add(Choice::OneOf(body, FAILURE));
                    if lazy { Choice::Split(exit, body) } else { Choice::Split(body, exit) }
                }
            }
            Op::Idle { exit, .. } => {
                let exit = to(exit);
                Choice::Unsure(self.add(Choice::Either(exit, exit)))
            }
            Op::Backreference { capture, read, next, .. } => {
                self.backreference(capture, read, Place { pc: next, ..place })
            }
            Op::IfSet { capture, yes, no } => {
                let pc = match self.memories.recall(place.memory, capture) {
                    Recall::Unset => no,
                    Recall::Text(_) => yes,
                    Recall::Unknown => {
                        let [yes, no] = [yes, no].map(|pc| self.node(Place { pc, ..place }));
                        return Ok(Choice::OneOf(yes, no));
                    }
                };
                Choice::Split(self.node(Place { pc, ..place }), FAILURE)
            }
            // The count of fresh iterations is carried into a call only to see if the call is empty.
            Op::Call { body, .. } => {
                Choice::Split(self.node(Place { pc: body, fresh: 1, ..place }), FAILURE)
            }
            Op::Return { .. } if place.fresh > 0 => return Err(Doubt::Unmodelled),
            Op::Return { group } => {
                self.work += program.ops.len();
                program.ops.iter().fold(Choice::Fail, |others, op| match *op {
                    Op::Call { group: called, next: pc, .. } if called == group => {
                        Choice::OneOf(self.node(Place { pc, ..place }), self.add(others))
                    }
                    _ => others,
                })
            }
            _ => Choice::Fail,
        })
    }

    fn single(&mut self, character: u32) -> u32 {
        *self.singles.entry(character).or_insert_with(|| {
            self.sets.push(CharSet::single(character));
            self.sets.len() as u32 - 1
        })
    }

    /// Inside a remembered capture, each character leads to a place of its own.
    fn read(&mut self, read: Read, next: Place) -> Choice {
        if !self.memories.records(next.memory, read) {
            return Choice::Read(read, self.node(next));
        }
        let ranges = self.program.sets[read.set as usize].ranges();
        ranges.iter().flat_map(|&(first, last)| first..=last).fold(
            Choice::Fail,
            |others, character| {
                let memory = self.memories.after_reading(next.memory, character);
                let read = Read { set: self.single(character), ..read };
                let one = Choice::Read(read, self.node(Place { memory, ..next }));
                Choice::Split(self.add(one), self.add(others))
            },
        )
    }

    fn backreference(&mut self, capture: u32, read: Read, next: Place) -> Choice {
        let facts = &self.program.captures[capture as usize];
        let consumed = Place { fresh: 0, ..next };
        let first = match self.memories.recall(next.memory, capture) {
            Recall::Unset if !self.program.unset_matches => FAILURE,
            Recall::Unset => self.node(next),
            Recall::Text(text) if text.is_empty() => self.node(next),
            Recall::Text(mut text) => {
                if !read.backward {
                    text.reverse();
                }
                text.into_iter().fold(self.node(consumed), |next, character| {
                    let set = self.single(character);
                    self.add(Choice::Read(Read { set, ..read }, next))
                })
            }
            Recall::Unknown => {
                let some = self.any_text(read, facts.shortest, facts.longest, consumed);
                let may_be_empty = facts.shortest == 0 || self.program.unset_matches;
                let empty = if may_be_empty { self.node(next) } else { FAILURE };
                let text = self.add(Choice::OneOf(some, empty));
                return Choice::OneOf(text, FAILURE);
            }
        };
        Choice::Split(first, FAILURE)
    }

    /// Reads any text that is not empty and might have a length within these bounds.
    fn any_text(&mut self, read: Read, shortest: u32, longest: Option<u32>, next: Place) -> u32 {
        let exit = self.node(next);
        match longest {
            Some(longest) if longest <= SHORT_CAPTURE => {
                (1..=longest).rev().fold(FAILURE, |more, length| {
                    let stop = if length >= shortest { exit } else { FAILURE };
                    let after = match (more, stop) {
                        (FAILURE, only) | (only, FAILURE) => only,
                        _ => self.add(Choice::OneOf(more, stop)),
                    };
                    self.add(Choice::Read(read, after))
                })
            }
            _ => {
                let letter = self.nodes.len() as u32;
                self.add(Choice::Read(read, letter + 1));
                self.add(Choice::OneOf(letter, exit));
                letter
            }
        }
    }
}
