//! From the syntax tree to a [`Program`].
//!
//! Each part is compiled after what follows it, so that it knows where to go on.

mod assertion;
mod capture;
mod repeat;

use rustc_hash::FxHashMap;

use super::program::{
    Direction, FAIL, LOOK_END, Loop, MATCHED, NO_LOOP, Op, Pc, Program, Reach, Read,
    capture_registers,
};
use super::shape::Shape;
use super::{Call, Doubt};
use crate::budget::Budget;
use crate::syntax::{
    CharSet, Condition, Conditional, Flags, GroupKind, Kind, Node, Pattern, Span, Special,
};

const MOST_OPS: usize = 50_000;
/// Calls are written out in place only this deep in the tree, to spare the stack.
const MOST_INLINE_DEPTH: usize = 100;
/// A lookaround up to this long has [`Reach::Near`].
const NEAR: u32 = 4;
/// The index of the set of all characters.
const ANY: u32 = 0;

/// Compiles one call of `pattern`. A count is written out if that makes at most `most_copies`
/// copies of its body, and otherwise keeps a counter.
pub(super) fn compile(
    pattern: &Pattern,
    call: Call,
    most_copies: u32,
    budget: &Budget,
) -> Result<Program, Doubt> {
    let (captures, groups) = capture::survey(pattern, budget)?;
    let outside = Loop { span: Span::default(), parent: NO_LOOP, rounds: 1.0, count: None };
    let program = Program {
        ops: vec![Op::Fail, Op::LookEnd, Op::Matched],
        start: FAIL,
        sets: Vec::new(),
        loops: vec![outside],
        register_count: capture_registers(captures.len() as u32).start,
        captures,
        unset_matches: pattern.engine().unset_reference_matches,
    };
    let mut compiler = Compiler {
        pattern,
        budget,
        most_copies,
        short_count: repeat::short_count(pattern, most_copies),
        program,
        set_numbers: FxHashMap::default(),
        groups,
        inlining: vec![0],
        calls: Vec::new(),
    };
    compiler.set(pattern.universe())?;
    compiler.whole(call)?;
    Ok(compiler.program)
}

struct Compiler<'a> {
    pattern: &'a Pattern,
    budget: &'a Budget,
    most_copies: u32,
    short_count: u32,
    program: Program,
    set_numbers: FxHashMap<CharSet, u32>,
    /// The first group of each number.
    groups: Vec<Option<&'a Node>>,
    /// The groups around the part being compiled.
    inlining: Vec<u32>,
    /// Calls that have no body yet.
    calls: Vec<Pc>,
}

/// What surrounds the part being compiled.
#[derive(Clone, Copy)]
struct Scope {
    backward: bool,
    reach: Reach,
    owner: u32,
    /// How many copies the counts around it make.
    copies: u32,
    depth: usize,
    /// The outermost lookbehind, or an empty span.
    lookbehind: Span,
}

impl Scope {
    fn read(self, set: u32) -> Read {
        Read { set, backward: self.backward, reach: self.reach, owner: self.owner }
    }

    /// The scope of a lookaround's body, and its [`Op::Look::turn`].
    fn looking(self, behind: bool, reach: Reach) -> (Self, Option<Direction>) {
        let direction = if behind { Direction::Backward } else { Direction::Forward };
        let inside = Self { backward: behind, reach, owner: NO_LOOP, ..self };
        (inside, (behind != self.backward).then_some(direction))
    }
}

impl<'a> Compiler<'a> {
    fn whole(&mut self, call: Call) -> Result<(), Doubt> {
        let top = Scope {
            backward: false,
            reach: Reach::Whole,
            owner: NO_LOOP,
            copies: 1,
            depth: 0,
            lookbehind: Span::default(),
        };
        let end = if call == Call::FullMatch { self.text_end(top, MATCHED) } else { MATCHED };
        self.program.start = self.node(&self.pattern.root, top, end)?;
        if call == Call::Search && !self.pattern.flags.has(Flags::STICKY) {
            let owner = self.add_loop(Span::default(), top, None, None);
            let head = self.push(Op::Fail);
            let skip = self.push(Op::Read(Scope { owner, ..top }.read(ANY), head));
            self.program.ops[head as usize] = Op::Split(self.program.start, skip);
            self.program.start = head;
        }
        let mut bodies = FxHashMap::default();
        while let Some(call) = self.calls.pop() {
            let Op::Call { group, next, .. } = self.program.ops[call as usize] else { continue };
            let body = match bodies.get(&group) {
                Some(&body) => body,
                None => {
                    let node = self.groups[group as usize].ok_or(Doubt::Unmodelled)?;
                    let owner = self.add_loop(node.span, top, None, None);
                    let end = self.push(Op::Return { group });
                    self.inlining = vec![0, group];
                    // The caller may be a lookaround, whose success does not end the match.
                    self.node(node, Scope { owner, reach: Reach::Far, ..top }, end)?
                }
            };
            bodies.insert(group, body);
            self.program.ops[call as usize] = Op::Call { group, body, next };
        }
        Ok(())
    }

    fn push(&mut self, op: Op) -> Pc {
        self.program.ops.push(op);
        self.program.ops.len() as Pc - 1
    }

    fn set(&mut self, set: CharSet) -> Result<u32, Doubt> {
        self.budget.charge(20 + 4 * set.ranges().len())?;
        let sets = &mut self.program.sets;
        Ok(*self.set_numbers.entry(set).or_insert_with_key(|set| {
            sets.push(set.clone());
            sets.len() as u32 - 1
        }))
    }

    fn shape(&self, node: &Node) -> Result<Shape, Doubt> {
        let shape = Shape::of(node);
        self.budget.charge(4 * shape.size)?;
        Ok(shape)
    }

    fn add_loop(&mut self, span: Span, scope: Scope, max: Option<u32>, count: Option<u32>) -> u32 {
        let around = self.program.loops[scope.owner as usize].rounds;
        let rounds = around * max.map_or(f64::INFINITY, f64::from);
        self.program.loops.push(Loop { span, parent: scope.owner, rounds, count });
        self.program.loops.len() as u32 - 1
    }

    fn node(&mut self, node: &'a Node, scope: Scope, next: Pc) -> Result<Pc, Doubt> {
        self.budget.charge(12)?;
        if self.program.ops.len() > MOST_OPS {
            return Err(Doubt::Budget);
        }
        let scope = Scope { depth: scope.depth + 1, ..scope };
        match &node.kind {
            Kind::Empty | Kind::SetFlags(_) | Kind::Special(Special::ResetStart) => Ok(next),
            Kind::Literal(_) | Kind::Class(_) | Kind::Set(_) => {
                let set = self.set(self.pattern.characters(node))?;
                Ok(self.push(Op::Read(scope.read(set), next)))
            }
            Kind::Concat(nodes) => self.sequence(nodes, scope, next),
            Kind::Alternation(branches) => branches.iter().rev().try_fold(FAIL, |rest, branch| {
                let first = self.node(branch, scope, next)?;
                Ok(if rest == FAIL { first } else { self.push(Op::Split(first, rest)) })
            }),
            Kind::Repeat(repeat) => self.repeat(node.span, repeat, scope, next),
            Kind::Group(GroupKind::Plain | GroupKind::BranchReset, body) => {
                self.node(body, scope, next)
            }
            Kind::Group(GroupKind::Capture { index, .. }, body) => {
                self.capture(*index, body, scope, next)
            }
            Kind::Group(GroupKind::Atomic, body) => self.atomic(body, scope, next),
            Kind::Group(GroupKind::Look { .. }, _) => self.look(node, scope, next, FAIL),
            Kind::Assertion(assertion) => self.assertion(*assertion, node.flags, scope, next),
            Kind::Backreference(reference) => self.backreference(node, reference, scope, next),
            Kind::Recursion(reference) => self.call(reference.group, scope, next),
            Kind::Conditional(conditional) => self.conditional(node, conditional, scope, next),
            Kind::Special(Special::LineBreak) => self.line_break(node.flags, scope, next),
            Kind::Special(_) if matches!(self.pattern.source(node.span), "(*F)" | "(*FAIL)") => {
                Ok(FAIL)
            }
            Kind::Special(Special::Sequence | Special::Control) => Err(Doubt::Unmodelled),
        }
    }

    fn sequence(&mut self, mut nodes: &'a [Node], scope: Scope, mut next: Pc) -> Result<Pc, Doubt> {
        if scope.backward {
            return nodes.iter().try_fold(next, |next, node| self.node(node, scope, next));
        }
        while let [rest @ .., last] = nodes {
            if let [rest @ .., look] = rest
                && let Some(body) = self.emulated_atomic(look, last)
            {
                (next, nodes) = (self.atomic(body, scope, next)?, rest);
            } else {
                (next, nodes) = (self.node(last, scope, next)?, rest);
            }
        }
        Ok(next)
    }

    fn atomic(&mut self, body: &'a Node, scope: Scope, next: Pc) -> Result<Pc, Doubt> {
        let commit = self.push(Op::Commit(next));
        let body = self.node(body, scope, commit)?;
        Ok(self.push(Op::Atomic(body)))
    }

    fn look(&mut self, look: &'a Node, scope: Scope, holds: Pc, fails: Pc) -> Result<Pc, Doubt> {
        let Kind::Group(GroupKind::Look { behind, negated }, body) = &look.kind else {
            return Err(Doubt::Unmodelled);
        };
        let is_near = self.shape(body)?.longest.is_some_and(|longest| longest <= NEAR);
        let (inside, turn) = scope.looking(*behind, if is_near { Reach::Near } else { Reach::Far });
        let is_outermost = *behind && scope.lookbehind.is_empty();
        let inside = if is_outermost { Scope { lookbehind: look.span, ..inside } } else { inside };
        let body = self.node(body, inside, LOOK_END)?;
        let (yes, no) = if *negated { (fails, holds) } else { (holds, fails) };
        Ok(self.push(Op::Look { body, yes, no, turn }))
    }

    fn conditional(
        &mut self,
        node: &Node,
        conditional: &'a Conditional,
        scope: Scope,
        next: Pc,
    ) -> Result<Pc, Doubt> {
        if matches!(&conditional.condition, Condition::Other(test) if &**test == "DEFINE") {
            return Ok(next);
        }
        let yes = self.node(&conditional.yes, scope, next)?;
        let no = conditional.no.as_ref().map_or(Ok(next), |no| self.node(no, scope, next))?;
        match &conditional.condition {
            Condition::GroupSet(reference) => {
                let capture = self.referent(node, reference, scope)?;
                Ok(self.push(Op::IfSet { capture, yes, no }))
            }
            Condition::Look(look) => self.look(look, scope, yes, no),
            Condition::Other(_) => Err(Doubt::Unmodelled),
        }
    }

    fn call(&mut self, group: u32, scope: Scope, next: Pc) -> Result<Pc, Doubt> {
        // A call restores the captures when it returns, which a copy in place would not.
        let can_inline = self.program.captures.is_empty()
            && scope.depth < MOST_INLINE_DEPTH
            && !self.inlining.contains(&group);
        match self.groups[group as usize] {
            Some(body) if can_inline => self.node(body, scope, next),
            _ if scope.backward => Err(Doubt::Unmodelled),
            _ => {
                let call = self.push(Op::Call { group, body: FAIL, next });
                self.calls.push(call);
                Ok(call)
            }
        }
    }
}
